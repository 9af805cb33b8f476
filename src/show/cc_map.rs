//! Which MIDI controller carries which value.

use serde::{Deserialize, Serialize};

/// A controller number for each value, or `None` to leave the value out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct CcMap {
    pub progress_coarse: Option<u8>,
    pub progress_fine: Option<u8>,
    pub bar_coarse: Option<u8>,
    pub bar_fine: Option<u8>,
    pub beat: Option<u8>,
    pub phase: Option<u8>,
    pub page: Option<u8>,
    pub tempo: Option<u8>,
    pub confidence: Option<u8>,
}

impl CcMap {
    /// Higher numbers are channel mode messages, such as All Notes Off, and are never sent.
    pub const HIGHEST: u8 = 119;

    /// Every number with its name for people.
    pub fn entries(&mut self) -> [(&'static str, &mut Option<u8>); 9] {
        [
            ("Progress, coarse", &mut self.progress_coarse),
            ("Progress, fine", &mut self.progress_fine),
            ("Bar over 128", &mut self.bar_coarse),
            ("Bar modulo 128", &mut self.bar_fine),
            ("Beat", &mut self.beat),
            ("Phase in the beat", &mut self.phase),
            ("Page", &mut self.page),
            ("Tempo", &mut self.tempo),
            ("Confidence", &mut self.confidence),
        ]
    }
}

impl Default for CcMap {
    fn default() -> Self {
        Self {
            progress_coarse: Some(20),
            progress_fine: Some(52),
            bar_coarse: Some(21),
            bar_fine: Some(53),
            beat: Some(22),
            phase: Some(23),
            page: Some(24),
            tempo: Some(25),
            confidence: Some(26),
        }
    }
}
