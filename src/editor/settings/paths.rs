//! A setting that is a path: typed, or chosen in a dialog.

use crate::editor::files::{Dialog, typed_path};
use crate::editor::widgets::field;
use egui::{Button, Ui};
use std::path::PathBuf;

/// Returns a path that has been typed, which may be empty. `ask` is to open the dialog.
pub(super) fn draw(
    ui: &mut Ui,
    name: &str,
    (shown, hint): (&str, &str),
    dialog: &mut Dialog,
    ask: impl FnOnce(&mut Dialog),
) -> Option<PathBuf> {
    let row = ui.horizontal(|ui| {
        let typed = field(ui, name, shown, hint, ui.available_width() - 96.0);
        let choose = ui.add_enabled(!dialog.is_open(), Button::new("Choose…"));
        if choose.accessible_name(format!("Choose: {name}")).clicked() {
            ask(dialog);
        }
        typed
    });
    if row.inner.is_some() {
        dialog.say_no_more();
    }
    dialog.explain(ui);
    row.inner.map(|typed| typed_path(&typed))
}

/// As it is saved; an empty path is none.
pub(super) fn saved(path: PathBuf) -> Option<String> {
    Some(path.display().to_string()).filter(|path| !path.is_empty())
}
