//! The three ways to a score: a dialog, a typed path and the example.

use crate::engine::Engine;
use crate::score::{self, ScoreFile};
use egui::{Button, Key, TextEdit, Ui};
use rfd::{AsyncFileDialog, FileHandle};
use std::path::PathBuf;
use std::pin::Pin;
use std::task::{Context, Poll, Waker};

const EXTENSIONS: [&str; 7] = ["musicxml", "mxl", "xml", "mid", "midi", "kar", "rmi"];

#[derive(Default)]
pub(super) struct Chooser {
    typed: String,
    /// Polled with each frame, so that an open dialog holds up neither the window nor the host.
    dialog: Option<Pin<Box<dyn Future<Output = Option<FileHandle>> + Send>>>,
}

impl Chooser {
    pub fn draw(&mut self, ui: &mut Ui, engine: &Engine) {
        ui.horizontal(|ui| {
            if ui.add_enabled(self.dialog.is_none(), Button::new("Open a score…")).clicked() {
                let dialog = AsyncFileDialog::new()
                    .set_title("Open a score")
                    .add_filter("MusicXML or MIDI", &EXTENSIONS)
                    .add_filter("All files", &["*"]);
                self.dialog = Some(Box::pin(dialog.pick_file()));
            }
            if ui.button("Use the example").clicked() {
                engine.open(|| Ok(score::example()));
            }
            let field = TextEdit::singleline(&mut self.typed)
                .hint_text("or type a path and press Enter")
                .desired_width(f32::INFINITY);
            let entered = ui.add(field).lost_focus() && ui.input(|i| i.key_pressed(Key::Enter));
            if entered && !self.typed.trim().is_empty() {
                open(engine, typed_path(&self.typed));
            }
        });
        if let Some(path) = self.chosen() {
            open(engine, path);
        }
    }

    fn chosen(&mut self) -> Option<PathBuf> {
        let dialog = self.dialog.as_mut()?.as_mut();
        let Poll::Ready(file) = dialog.poll(&mut Context::from_waker(Waker::noop())) else {
            return None;
        };
        self.dialog = None;
        file.map(|file| file.path().to_owned())
    }
}

fn open(engine: &Engine, path: PathBuf) {
    engine.open(move || ScoreFile::read(&path));
}

/// Takes a path as a file manager copies it, in quotes, or as a shell takes it, from `~`.
fn typed_path(text: &str) -> PathBuf {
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
