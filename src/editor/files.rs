//! Paths from the user: by the system's dialog, or typed.

use rfd::FileHandle;
use std::path::PathBuf;
use std::pin::Pin;
use std::task::{Context, Poll, Waker};
use std::time::{Duration, Instant};

/// A dialog that is over this soon was never seen.
const UNSEEN: Duration = Duration::from_millis(700);

type Answer = Pin<Box<dyn Future<Output = Option<FileHandle>> + Send>>;

/// Polled with each frame, so that an open dialog holds up neither the window nor the host.
#[derive(Default)]
pub(super) struct Dialog {
    open: Option<(Answer, Instant)>,
    has_failed: bool,
}

impl Dialog {
    pub fn is_open(&self) -> bool {
        self.open.is_some()
    }

    pub fn ask(&mut self, answer: impl Future<Output = Option<FileHandle>> + Send + 'static) {
        self.open = Some((Box::pin(answer), Instant::now()));
        self.has_failed = false;
    }

    pub fn chosen(&mut self) -> Option<PathBuf> {
        let (answer, asked) = self.open.as_mut()?;
        let Poll::Ready(file) = answer.as_mut().poll(&mut Context::from_waker(Waker::noop()))
        else {
            return None;
        };
        self.has_failed = file.is_none() && asked.elapsed() < UNSEEN;
        self.open = None;
        file.map(|file| file.path().to_owned())
    }

    pub fn explain_failure(&self, ui: &mut egui::Ui) {
        if self.has_failed {
            super::widgets::hint(ui, "The system's file dialog did not open. Type the path.");
        }
    }
}

/// Takes a path as a file manager copies it, in quotes, or as a shell takes it, from `~`.
pub(super) fn typed_path(text: &str) -> PathBuf {
    let text = text.trim().trim_matches(['"', '\'']);
    match text.strip_prefix("~/").zip(std::env::home_dir()) {
        Some((rest, home)) => home.join(rest),
        None => text.into(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn takes_a_path_in_quotes_or_from_the_home_folder() {
        assert_eq!(
            typed_path(" \"/scores/Für Elise.mxl\"\n"),
            PathBuf::from("/scores/Für Elise.mxl")
        );
        assert_eq!(typed_path("~/a.mid"), std::env::home_dir().unwrap().join("a.mid"));
    }
}
