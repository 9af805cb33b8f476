//! Switching the outputs on, and trying them.

use crate::engine::{Engine, Request, Setup, Status, Target};
use crate::show::Way;
use egui::Ui;

pub(super) fn draw(ui: &mut Ui, engine: &Engine, setup: &mut Setup, status: &Status) {
    ui.collapsing("Page turns and cues", |ui| {
        ui.label(format!("Page {} lies open.", status.open_page.max(1) + status.pages_ahead));
        ui.horizontal(|ui| {
            ui.checkbox(&mut setup.network.osc.is_on, "Send OSC to");
            ui.text_edit_singleline(&mut setup.network.osc.address);
        });
        ui.checkbox(&mut setup.relay.is_armed, "Arm the relay");
        ui.horizontal(|ui| {
            for (name, target) in [
                ("Test MIDI", Target::Midi),
                ("Test OSC", Target::Network),
                ("Test relay", Target::Relay),
            ] {
                if ui.button(name).clicked() {
                    engine.request(Request::Test(target, Way::Forward));
                }
            }
        });
    });
}
