//! A measure as it is written, with all parts together.

use crate::score::metre::Metre;
use crate::score::model::Note;
use crate::score::unfold::{Jump, Repeat};
use crate::time::Quarters;

/// Every place in it counts from the measure's start.
#[derive(Debug, Default)]
pub(super) struct Measure {
    /// Which `measure` element it is, from 0. All the bars of a multi-bar rest may share one.
    pub position: usize,
    /// `None` for a name such as "X1".
    pub number: Option<u32>,
    /// Left out of the count, as a pickup or the second half of a split bar is.
    pub is_implicit: bool,
    /// `None` in free time.
    pub metre: Option<Metre>,
    /// How far its notes and rests reach, apart from whole-bar rests.
    pub filled: Quarters,
    pub whole_bar_rest: Quarters,
    /// How many bars a multi-bar rest that starts here stands for.
    pub rest_bars: u32,
    pub starts_page: bool,
    pub page_number: Option<u32>,
    pub notes: Vec<WrittenNote>,
    pub directions: Vec<(Quarters, Direction)>,
    pub signs: Vec<(Quarters, Sign)>,
}

/// The place of the right barline, however long the measure turns out to be.
pub(super) const BAR_END: Quarters = Quarters(f64::INFINITY);

#[derive(Clone, Copy, Debug)]
pub(super) struct WrittenNote {
    pub note: Note,
    pub voice: u8,
    pub starts_tie: bool,
    pub stops_tie: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Direction {
    /// Quarters a minute.
    Tempo(f64),
    /// Quarters a minute, as guessed from a word such as "Adagio".
    TempoWord(f64),
    PedalUp,
    PedalDown,
    Rehearsal(String),
    /// A fermata over a rest or a barline.
    Pause,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Sign {
    Forward,
    Backward(Repeat),
    EndingStart(Vec<u32>),
    EndingStop,
    FinalBarline,
    Segno(String),
    Coda(String),
    ToCoda(String),
    Fine,
    Jump(Jump),
}

/// Rounds away the error of adding fractions, so that notes which are struck together have
/// exactly the same start. The grid holds every usual tuplet.
pub(super) fn snap(quarters: Quarters) -> Quarters {
    const GRID: f64 = (256 * 9 * 25 * 7 * 11 * 13) as f64;
    Quarters((quarters.0 * GRID).round() / GRID)
}
