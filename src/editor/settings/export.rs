//! Where and how alignments are written.

use crate::align::Format;
use crate::editor::desk::Desk;
use crate::editor::files::{Dialog, typed_path};
use crate::editor::widgets::{caption, field, hint, switch};
use crate::engine::ExportSetup;
use clap::ValueEnum;
use egui::{Button, Label, RichText, Ui};
use rfd::AsyncFileDialog;

pub(super) fn draw(ui: &mut Ui, desk: &Desk, setup: &mut ExportSetup, dialog: &mut Dialog) {
    let status = &desk.status.export;
    hint(ui, "Each render writes the time of every note that was played.");
    let again = if status.unwritten > 0 { " (try again)" } else { "" };
    if ui.button(format!("Write alignment now{again}")).clicked() {
        desk.engine.write_alignment();
    }
    if status.is_busy {
        hint(ui, "Aligning…");
    } else if let Some(file) = &status.last_file {
        let text = RichText::new(format!("Last written: {}", file.display())).small();
        ui.add(Label::new(text).selectable(true));
    }
    caption(ui, "Folder");
    ui.horizontal(|ui| folder(ui, &mut setup.folder, dialog));
    dialog.explain_failure(ui);
    caption(ui, "Formats");
    for &format in Format::value_variants() {
        let mut is_on = setup.formats.remove(&format);
        switch(ui, &mut is_on, format.title());
        setup.formats.extend(is_on.then_some(format));
    }
}

fn folder(ui: &mut Ui, folder: &mut Option<String>, dialog: &mut Dialog) {
    let default = ExportSetup::default_folder().display().to_string();
    let (shown, width) = (folder.as_deref().unwrap_or_default(), ui.available_width() - 100.0);
    let typed = field(ui, "Alignment folder", shown, &default, width);
    if ui.add_enabled(!dialog.is_open(), Button::new("Choose…")).clicked() {
        dialog.ask(AsyncFileDialog::new().set_title("A folder for alignments").pick_folder());
    }
    if let Some(path) = typed.map(|typed| typed_path(&typed)).or_else(|| dialog.chosen()) {
        *folder = Some(path.display().to_string()).filter(|path| !path.is_empty());
    }
}
