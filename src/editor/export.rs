//! Where and how alignments are written.

use crate::align::Format;
use crate::engine::{Engine, ExportSetup, ExportStatus};
use clap::ValueEnum;
use egui::{TextEdit, Ui};

pub(super) fn draw(ui: &mut Ui, engine: &Engine, setup: &mut ExportSetup, status: &ExportStatus) {
    ui.collapsing("Alignment files", |ui| {
        let mut folder = setup.folder.clone().unwrap_or_default();
        let default = ExportSetup::default_folder().display().to_string();
        ui.add(TextEdit::singleline(&mut folder).hint_text(default).desired_width(f32::INFINITY));
        setup.folder = Some(folder).filter(|folder| !folder.is_empty());
        ui.horizontal_wrapped(|ui| {
            for &format in Format::value_variants() {
                let mut is_on = setup.formats.remove(&format);
                ui.checkbox(&mut is_on, format.title());
                setup.formats.extend(is_on.then_some(format));
            }
        });
        if ui
            .button(if status.unwritten > 0 {
                "Write alignment now (try again)"
            } else {
                "Write alignment now"
            })
            .clicked()
        {
            engine.write_alignment();
        }
        if status.is_busy {
            ui.label("Aligning…");
        } else if let Some(file) = &status.last_file {
            ui.label(format!("Last written: {}", file.display()));
        }
    });
}
