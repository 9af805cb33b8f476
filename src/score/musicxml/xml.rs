//! From bytes to an XML tree, and short ways to read that tree.

use crate::score::error::Cause;
use crate::score::limits::{Limit, MAX_XML_ATTRIBUTES, MAX_XML_DEPTH, MAX_XML_NODES};
use crate::score::text;
use encoding_rs::{Encoding, UTF_8};
use roxmltree::{Document, Error, Node, ParsingOptions};

/// The text of an XML file in any encoding.
pub(in crate::score) fn decode(bytes: &[u8]) -> String {
    text::decode(bytes, declared_encoding(bytes))
}

/// A legacy encoding named in the declaration. One that is legible as ASCII cannot be UTF-16.
fn declared_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(200)]);
    let (declaration, _) = head.split_once("?>")?;
    let name = declaration.split_once("encoding")?.1.split(['"', '\'']).nth(1)?;
    Encoding::for_label_no_replacement(name.as_bytes()).filter(|e| e.output_encoding() != UTF_8)
}

/// Nothing that the text refers to is fetched, its DTD included.
pub(super) fn parse(text: &str) -> Result<Document<'_>, Cause> {
    if text.contains("<!ENTITY") {
        // A small file could expand to gigabytes, and no notation program writes them.
        return Err(Cause::Unsupported("XML entity declarations; export the score again".into()));
    }
    let nodes_limit = nodes_allowed(text)?;
    let options = ParsingOptions { allow_dtd: true, nodes_limit, ..Default::default() };
    let document =
        Document::parse_with_options(text.trim_start(), options).map_err(|error| match error {
            Error::NodesLimitReached => Limit::XmlNodes.into(),
            Error::UnclosedRootNode | Error::UnexpectedEndOfStream => {
                Cause::Malformed("its XML is cut short".into())
            }
            error => {
                let error = error.to_string().replace(char::is_control, " ");
                Cause::Malformed(format!("its XML is not well formed ({error:.200})"))
            }
        })?;
    if is_deeper_than(document.root(), MAX_XML_DEPTH) {
        return Err(Limit::XmlDepth.into());
    }
    Ok(document)
}

/// How many nodes the attributes leave room for, since the parser sets those no limit. This look
/// at the bytes also refuses what is far beyond a limit, before a tree takes time and memory.
fn nodes_allowed(text: &str) -> Result<u32, Limit> {
    /// Comments may hold what looks like open tags, so the exact depth is left to the tree.
    const SURELY_TOO_DEEP: u32 = 10_000;
    let (mut elements, mut attributes, mut in_tag, mut depth) = (0, 0, 0, 0_u32);
    let mut before = 0;
    for byte in text.bytes().filter(|byte| !byte.is_ascii_whitespace()) {
        match (before, byte) {
            (b'<', b'/') | (b'/', b'>') => depth = depth.saturating_sub(1),
            (b'<', b'!' | b'?') => in_tag = 0,
            (b'<', _) => (elements, depth, in_tag) = (elements + 1, depth + 1, 0),
            (b'=', b'"' | b'\'') => (attributes, in_tag) = (attributes + 1, in_tag + 1),
            _ => {}
        }
        if in_tag > MAX_XML_ATTRIBUTES {
            return Err(Limit::XmlAttributes);
        } else if depth > SURELY_TOO_DEEP {
            return Err(Limit::XmlDepth);
        } else if elements + attributes > MAX_XML_NODES {
            return Err(Limit::XmlNodes);
        }
        before = byte;
    }
    Ok(MAX_XML_NODES - attributes)
}

fn is_deeper_than(node: Node, depth: usize) -> bool {
    node.children().any(|child| depth == 0 || is_deeper_than(child, depth - 1))
}

/// Reading an element's children by name.
pub(super) trait Element<'a>: Copy {
    fn name(self) -> &'a str;
    fn all(self, name: &str) -> impl Iterator<Item = Self>;
    /// Its own text, trimmed.
    fn content(self) -> &'a str;
    /// Whether an attribute is "yes".
    fn says_yes(self, attribute: &str) -> bool;

    fn child(self, name: &str) -> Option<Self> {
        self.all(name).next()
    }

    fn has(self, name: &str) -> bool {
        self.child(name).is_some()
    }

    fn text_of(self, name: &str) -> Option<&'a str> {
        self.child(name).map(Self::content)
    }

    fn number_of(self, name: &str) -> Option<f64> {
        self.text_of(name).and_then(number)
    }
}

impl<'a> Element<'a> for Node<'a, 'a> {
    fn name(self) -> &'a str {
        self.tag_name().name()
    }

    fn all(self, name: &str) -> impl Iterator<Item = Self> {
        self.children().filter(move |child| child.name() == name)
    }

    fn content(self) -> &'a str {
        let texts = self.children().filter(Node::is_text).filter_map(|text| text.text());
        texts.map(str::trim).find(|text| !text.is_empty()).unwrap_or_default()
    }

    fn says_yes(self, attribute: &str) -> bool {
        self.attribute(attribute) == Some("yes")
    }
}

/// A finite decimal number.
pub(super) fn number(text: &str) -> Option<f64> {
    text.trim().parse().ok().filter(|number: &f64| number.is_finite())
}

/// The whole numbers in a text such as "1, 2" or "3+2".
pub(super) fn whole_numbers(text: &str) -> impl Iterator<Item = u32> {
    text.split(|c: char| !c.is_ascii_digit()).filter_map(|digits| digits.parse().ok())
}
