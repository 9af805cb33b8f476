//! The choice of parts to listen for.

use crate::engine::{Engine, Status};
use crate::score::ScoreFile;
use egui::{Checkbox, Ui};

pub(super) fn draw(ui: &mut Ui, engine: &Engine, status: &Status) {
    let Some(loaded) = status.loaded.clone().filter(|loaded| loaded.score.parts.len() > 1) else {
        return;
    };
    let mut listened = loaded.score.listened.clone();
    let count = listened.iter().filter(|&&is_on| is_on).count();
    ui.collapsing("Parts to listen for", |ui| {
        for (is_on, name) in listened.iter_mut().zip(&loaded.score.parts) {
            let is_the_last = *is_on && count == 1;
            ui.add_enabled(!status.loading && !is_the_last, Checkbox::new(is_on, name));
        }
    });
    if listened != loaded.score.listened {
        let numbers = (1_usize..).zip(listened).filter(|&(_, is_on)| is_on);
        let parts = numbers.map(|(number, _)| number.to_string()).collect();
        engine.open(move || Ok(ScoreFile { parts, ..loaded.file.clone() }));
    }
}
