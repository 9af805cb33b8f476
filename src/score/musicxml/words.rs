//! Directions that are given only as text.

use super::measure::Sign;
use crate::score::unfold::{Jump, Until};

/// A text as lower-case words between single spaces, so that "D.C." reads " d c ".
pub(super) struct Words(String);

impl Words {
    pub fn new(text: &str) -> Self {
        let text = text.to_lowercase();
        // The coda and segno symbols, in Unicode and in SMuFL fonts.
        let text = text.replace(['𝄌', '\u{e048}'], " coda ").replace(['𝄋', '\u{e047}'], " segno ");
        let words = text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
        Self(words.fold(" ".into(), |all, word| all + word + " "))
    }

    pub fn sign(&self) -> Option<Sign> {
        if self.has_any(&["d c", "dc", "da capo", "dacapo"]) {
            Some(Sign::Jump(self.jump(None)))
        } else if self.has_any(&["d s", "ds", "d s s", "dal segno", "del segno"]) {
            Some(Sign::Jump(self.jump(Some(String::new()))))
        } else if self.has_any(&["to coda", "to the coda", "al coda", "alla coda", "zur coda"]) {
            Some(Sign::ToCoda(String::new()))
        } else {
            match self.0.trim() {
                "fine" | "fin" | "il fine" => Some(Sign::Fine),
                "coda" | "coda coda" => Some(Sign::Coda(String::new())),
                "segno" => Some(Sign::Segno(String::new())),
                _ => None,
            }
        }
    }

    /// A jump with whatever these words say about how it goes on.
    pub fn jump(&self, segno: Option<String>) -> Jump {
        let coda = self.has_any(&["coda"]).then_some(Until::Coda);
        Jump {
            segno,
            until: coda.or(self.has_any(&["fine"]).then_some(Until::Fine)),
            with_repeats: self.0.contains(" con r") || self.0.contains(" with rep"),
        }
    }

    /// A usual number of beats a minute for the first tempo word.
    pub fn tempo(&self) -> Option<f64> {
        self.0.split(' ').find_map(|word| match word {
            "grave" => Some(40.0),
            "largo" | "lento" => Some(50.0),
            "adagio" | "larghetto" => Some(60.0),
            "andante" => Some(76.0),
            "andantino" => Some(84.0),
            "moderato" => Some(100.0),
            "allegretto" => Some(108.0),
            "allegro" => Some(126.0),
            "vivace" => Some(144.0),
            "presto" | "prestissimo" => Some(168.0),
            _ => None,
        })
    }

    fn has_any(&self, phrases: &[&str]) -> bool {
        phrases.iter().any(|phrase| self.0.contains(&format!(" {phrase} ")))
    }
}
