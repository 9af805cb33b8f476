//! What a reader had to guess or leave out.

/// More than this many would bury the first, which usually explains the rest.
const MAX_LISTED: usize = 50;

/// Collects warnings, each only once.
#[derive(Debug, Default)]
pub(super) struct Warnings {
    listed: Vec<String>,
    has_more: bool,
}

impl Warnings {
    pub fn add(&mut self, warning: impl Into<String>) {
        let warning = warning.into();
        if self.listed.contains(&warning) {
            return;
        }
        if self.listed.len() < MAX_LISTED {
            self.listed.push(warning);
        } else {
            self.has_more = true;
        }
    }

    pub fn into_list(mut self) -> Vec<String> {
        if self.has_more {
            self.listed.push(format!("only the first {MAX_LISTED} warnings are listed"));
        }
        self.listed
    }
}
