//! Results and truths, in Lee's formats and Volti's.

use crate::score::{Score, typed_text};
use crate::time::Quarters;
use serde::Deserialize;

/// How many lines of titles and notes may stand above a header.
const MOST_TITLE_LINES: usize = 20;
const RULE: &str = "every line needs three numbers, or every line four; \
    or else the file needs a CSV header with time_s and quarter";

/// What a file says was played when.
#[derive(Debug, PartialEq)]
pub(crate) struct Table {
    pub(super) rows: Vec<Row>,
    /// Whether places are quarters; otherwise they are seconds at the written tempo.
    pub(super) in_quarters: bool,
    /// Whether the rows are a follower's frames, and not onsets.
    pub(super) is_trace: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Row {
    pub time_s: f64,
    /// When `time_s` was known.
    pub detected_s: f64,
    pub place: f64,
    pub pitch: Option<u8>,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum TableError {
    #[error("line {0}: {1}")]
    Line(u64, String),
    #[error("{0}")]
    Whole(String),
}

impl Row {
    fn onset(time_s: f64, place: f64) -> Self {
        Self { time_s, detected_s: time_s, place, pitch: None }
    }
}

fn number(line: u64, cell: &str) -> Result<f64, TableError> {
    let value = cell.trim().parse().ok().filter(|value: &f64| value.is_finite());
    value.ok_or_else(|| {
        let has_comma = cell.replacen(',', ".", 1).parse().is_ok_and(f64::is_finite);
        let advice = if has_comma { "; write it with a decimal point and no comma" } else { "" };
        let cell = &cell[..cell.floor_char_boundary(40)];
        TableError::Line(line, format!("{cell:?} is not a number{advice}"))
    })
}

/// The mark between the cells, if `line` is a header that names `time_s`.
fn delimiter_of_header(line: &str) -> Option<u8> {
    let delimiter = [b'\t', b';'].into_iter().find(|&mark| line.contains(char::from(mark)));
    let delimiter = delimiter.unwrap_or(b',');
    let mut titles = line.split(char::from(delimiter)).map(|title| title.trim_matches([' ', '"']));
    titles.any(|title| title.eq_ignore_ascii_case("time_s")).then_some(delimiter)
}

impl Table {
    /// The content decides which format this is.
    pub fn parse(bytes: &[u8]) -> Result<Self, TableError> {
        let text = typed_text(bytes);
        if text.trim_start().starts_with('{') {
            return Self::from_json(&text);
        }
        let lines = text.lines().enumerate().filter(|(_, line)| !line.trim().is_empty());
        let mut opening = lines.take(1 + MOST_TITLE_LINES);
        match opening.find_map(|(above, line)| Some((above, delimiter_of_header(line)?))) {
            Some((above, delimiter)) => Self::from_columns(&text, above, delimiter),
            None => Self::from_testbench(&text),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    /// If only one of the two counts in quarters, turns those into the score's seconds.
    pub fn share_units(&mut self, other: &mut Self, score: &Score) {
        let table = match (self.in_quarters, other.in_quarters) {
            (true, false) => self,
            (false, true) => other,
            _ => return,
        };
        table.in_quarters = false;
        for row in &mut table.rows {
            row.place = score.tempo.seconds_at(Quarters(row.place)).0;
        }
    }

    fn from_json(text: &str) -> Result<Self, TableError> {
        #[derive(Deserialize)]
        struct File {
            onsets: Vec<Onset>,
        }
        #[derive(Deserialize)]
        struct Onset {
            time_s: f64,
            quarter: f64,
        }
        let file: File = serde_json::from_str(text).map_err(|error| {
            TableError::Whole(format!("it is not an alignment in JSON: {error}"))
        })?;
        let rows =
            file.onsets.iter().map(|onset| Row::onset(onset.time_s, onset.quarter)).collect();
        Ok(Self { rows, in_quarters: true, is_trace: false })
    }

    /// `above` lines stand before the header.
    fn from_columns(text: &str, above: usize, delimiter: u8) -> Result<Self, TableError> {
        let text = &text[text.split_inclusive('\n').take(above).map(str::len).sum::<usize>()..];
        // The reader places a record at the first of the empty lines before it.
        let line_at = |at: &csv::Position| {
            let empty = text.bytes().skip(at.byte() as usize).take_while(|&byte| byte == b'\n');
            at.line() + (above + empty.count()) as u64
        };
        let unreadable = |error: csv::Error| TableError::Whole(error.to_string());
        let mut reader = csv::ReaderBuilder::new()
            .delimiter(delimiter)
            .flexible(true)
            .trim(csv::Trim::All)
            .from_reader(text.as_bytes());
        let header = reader.headers().map_err(unreadable)?.clone();
        let column = |name: &str| {
            let index = header.iter().position(|title| title.eq_ignore_ascii_case(name));
            index.ok_or_else(|| TableError::Whole(format!("it has no column `{name}`")))
        };
        let (time, quarter, is_trace) =
            (column("time_s")?, column("quarter")?, column("state").is_ok());
        let mut rows = Vec::new();
        for record in reader.records() {
            let record = record.map_err(unreadable)?;
            let line = record.position().map_or(0, line_at);
            let cell = |index| {
                record.get(index).ok_or(TableError::Line(line, "the row is cut short".into()))
            };
            if record.iter().all(str::is_empty) {
                continue;
            }
            let is_waiting = is_trace && cell(quarter)?.is_empty();
            let place = if is_waiting { -1.0 } else { number(line, cell(quarter)?)? };
            rows.push(Row::onset(number(line, cell(time)?)?, place));
        }
        Ok(Self { rows, in_quarters: true, is_trace })
    }

    fn from_testbench(text: &str) -> Result<Self, TableError> {
        let (mut rows, mut width) = (Vec::new(), None);
        for (content, line) in text.lines().zip(1..) {
            let content = content.split("//").next().unwrap_or_default();
            if rows.is_empty()
                && content
                    .trim_start()
                    .starts_with(|c: char| !c.is_ascii_digit() && !"+-.".contains(c))
            {
                return Err(TableError::Line(line, RULE.into()));
            }
            let cells = content.split_whitespace().map(|cell| number(line, cell));
            let (time, detected, place, pitch) = match cells.collect::<Result<Vec<_>, _>>()?[..] {
                [] => continue,
                [time, place, pitch] if *width.get_or_insert(3) == 3 => (time, time, place, pitch),
                [time, detected, place, pitch] if *width.get_or_insert(4) == 4 => {
                    (time, detected, place, pitch)
                }
                _ => return Err(TableError::Line(line, RULE.into())),
            };
            if pitch.fract() != 0.0 || !(0.0..128.0).contains(&pitch) {
                return Err(TableError::Line(line, format!("{pitch} is not a MIDI note")));
            }
            let [time_s, detected_s, place] = [time, detected, place].map(|ms| ms / 1000.0);
            rows.push(Row { time_s, detected_s, place, pitch: Some(pitch as u8) });
        }
        Ok(Self { rows, in_quarters: false, is_trace: false })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn encodings_line_endings_and_delimiters_make_no_difference() {
        let plain = Table::parse(b"time_s,quarter\n1.5,0\n2,1\n").unwrap();
        assert_eq!(plain.rows, [Row::onset(1.5, 0.0), Row::onset(2.0, 1.0)]);
        let utf16 =
            "\u{feff}time_s;quarter\r\n1.5;0\r\n2;1".encode_utf16().flat_map(u16::to_le_bytes);
        for other in [utf16.collect(), b"\xef\xbb\xbfQuarter\tTime_s\r0\t1.5\r1\t2\r \r".to_vec()] {
            assert_eq!(Table::parse(&other).unwrap(), plain);
        }
    }

    #[test]
    fn passes_over_what_stands_above_the_header() {
        let plain = Table::parse(b"time_s,quarter\n1.5,0").unwrap();
        for above in ["sep=;\n", "Take 2, time_s of each note\n\n", "# Piece: Minuet\n;;\n"] {
            let text = format!("{above}\"time_s\";\"quarter\"\n1.5;0");
            assert_eq!(Table::parse(text.as_bytes()).unwrap(), plain, "{above}");
        }
    }

    #[test]
    fn names_the_line_of_a_fault() {
        let fault = |text: &str| Table::parse(text.as_bytes()).unwrap_err().to_string();
        assert_eq!(fault("// GAP\n1 2 60\n1 x 60"), "line 3: \"x\" is not a number");
        assert_eq!(fault("time_s,quarter\n1,NaN"), "line 2: \"NaN\" is not a number");
        assert_eq!(fault("time_s,quarter\n1,2\n3"), "line 3: the row is cut short");
        assert_eq!(fault("Take\n\ntime_s,quarter\n1,2\n\n\n3,x"), "line 7: \"x\" is not a number");
        assert!(fault("time_s;quarter\n1,5;0").ends_with("with a decimal point and no comma"));
        assert!(fault("Time,Quarter\n1,2").ends_with("a CSV header with time_s and quarter"));
        assert_eq!(fault("1 2 60.5"), "line 1: 60.5 is not a MIDI note");
        assert!(fault("1 1 2 60\n1 2 60").starts_with("line 2: every line"));
        assert_eq!(fault("time_s,bar\n1,2"), "it has no column `quarter`");
    }
}
