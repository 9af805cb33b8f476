//! The signs that send a player elsewhere.

/// The signs on one bar, or on one piece of a bar that a repeat sign divides.
#[derive(Clone, Debug, Default, PartialEq)]
pub(in crate::score) struct Signs {
    /// The printed number, for warnings.
    pub bar: u32,
    pub is_upbeat: bool,

    // At its start.
    pub forward: bool,
    /// A bracket opens, for these passes. It may name none.
    pub ending: Option<Vec<u32>>,
    /// Segnos and codas have names, which are empty where the file gives none.
    pub segno: Option<String>,
    pub coda: Option<String>,

    // At its end.
    pub closes_ending: bool,
    pub backward: Option<Repeat>,
    pub to_coda: Option<String>,
    pub fine: bool,
    pub jump: Option<Jump>,
    pub final_barline: bool,
}

/// A backward repeat sign.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::score) struct Repeat {
    /// How often the section is played in all.
    pub times: u32,
    /// Whether it is also taken after a D.C. or D.S.
    pub after_jump: bool,
}

/// A D.C. or D.S.
#[derive(Clone, Debug, Default, PartialEq)]
pub(in crate::score) struct Jump {
    /// `None` for D.C.
    pub segno: Option<String>,
    /// `None` if the jump does not say: then a Fine or a coda sign is obeyed if there is one.
    pub until: Option<Until>,
    pub with_repeats: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::score) enum Until {
    Fine,
    Coda,
}

impl Signs {
    /// A final barline ends a movement, unless it only belongs to a Fine or a repeat.
    pub(super) fn ends_movement(&self) -> bool {
        self.final_barline && !self.fine && self.backward.is_none()
    }
}
