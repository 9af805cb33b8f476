//! Page turns, cues and section starts as they come up in playing.

use super::model::{Landmark, Score};
use crate::time::Quarters;

/// Each list is in playing order, with an entry for every pass.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Timeline {
    /// Every change of page, also back for a repeat. The opening page is that of the first bar.
    pub turns: Vec<PageTurn>,
    pub cues: Vec<Landmark>,
    pub sections: Vec<Landmark>,
}

/// The place where the music goes on on another page.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct PageTurn {
    pub start: Quarters,
    pub page: u32,
    /// The page is to be turned right here, and not some time ahead.
    pub is_exact: bool,
}

impl Timeline {
    /// From the score's own page breaks, and its rehearsal marks or MIDI markers.
    pub(super) fn as_written(score: &Score) -> Self {
        let turns = score.bars.windows(2).filter(|pair| pair[0].page != pair[1].page);
        let turns = turns.map(|pair| PageTurn {
            start: pair[1].start,
            page: pair[1].page,
            is_exact: false,
        });
        // Every part or track may carry the same mark.
        let mut cues = score.landmarks.clone();
        cues.sort_by(|a, b| a.start.0.total_cmp(&b.start.0).then_with(|| a.name.cmp(&b.name)));
        cues.dedup();
        Self { turns: turns.collect(), sections: cues.clone(), cues }
    }
}
