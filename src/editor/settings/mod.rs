//! The Settings drawer: a fold for each subject, which says what it is set to while it is shut.

mod export;
mod following;
mod method;
mod midi;
mod network;
mod relay;
mod stand;

use super::desk::Desk;
use super::files::Dialog;
use super::theme::{ALERT, GOLD, MUTED, RAISED, TEXT};
use super::widgets::{hint, row};
use crate::engine::{Request, Setup, Target};
use crate::output::Notice;
use crate::show::Way;
use egui::{Align2, FontId, RichText, Role, Sense, Shape, Ui, WidgetInfo, vec2};

#[derive(Default)]
pub(super) struct Settings {
    /// The title of the one fold that is open.
    open: Option<&'static str>,
    boards: relay::Boards,
    folder: Dialog,
}

impl Settings {
    pub fn draw(&mut self, ui: &mut Ui, desk: &Desk) {
        let mut setup = Setup::clone(&desk.status.setup);
        let Self { open, boards, folder } = self;
        let on = |is_on| if is_on { "On" } else { "Off" };

        let mode = desk.inputs.mode.to_string();
        fold(ui, open, "Following", &mode, |ui| following::draw(ui, desk));
        let lead = format!("{:.1} s ahead", setup.timing.turn_lead_s);
        fold(ui, open, "Page turns and cues", &lead, |ui| following::timing(ui, &mut setup.timing));
        let serves = on(setup.stand.is_on);
        fold(ui, open, "Music stand", serves, |ui| stand::draw(ui, &mut setup, &desk.status));
        let channel = desk.controls.midi_channel;
        let channel = channel.map_or("Off".into(), |channel| format!("Channel {}", channel + 1));
        fold(ui, open, "MIDI", &channel, |ui| midi::draw(ui, desk, &mut setup));
        let sends = setup.network.osc.is_on || setup.network.time_stamps.is_on;
        fold(ui, open, "OSC", on(sends), |ui| network::draw(ui, desk, &mut setup.network));
        let armed = on(setup.relay.is_armed);
        fold(ui, open, "USB relay", armed, |ui| relay::draw(ui, desk, &mut setup.relay, boards));
        let writes = on(!setup.export.formats.is_empty());
        fold(ui, open, "Alignment files", writes, |ui| {
            export::draw(ui, desk, &mut setup.export, folder);
        });

        let chosen = method::name(setup.follow.method);
        fold(ui, open, "Method", chosen, |ui| method::draw(ui, desk, &mut setup.follow));
        let plays = on(!setup.play_along.parts.is_empty());
        fold(ui, open, "Play along", plays, |ui| {
            method::play_along(ui, desk, &mut setup.play_along)
        });

        if setup != *desk.status.setup {
            desk.engine.set_setup(setup);
            ui.ctx().request_repaint();
        }
    }
}

fn fold(
    ui: &mut Ui,
    open: &mut Option<&'static str>,
    title: &'static str,
    summary: &str,
    body: impl FnOnce(&mut Ui),
) {
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), 34.0), Sense::click());
    response.widget_info(|| WidgetInfo::labeled(Role::Button, true, title));
    if response.clicked() {
        *open = (*open != Some(title)).then_some(title);
    }
    let is_open = *open == Some(title);
    let ink = if is_open || response.hovered() || response.has_focus() { GOLD } else { TEXT };
    let (painter, font) = (ui.painter(), FontId::proportional);
    painter.text(rect.left_center() + vec2(20.0, 0.0), Align2::LEFT_CENTER, title, font(17.0), ink);
    painter.text(rect.right_center(), Align2::RIGHT_CENTER, summary, font(14.0), MUTED);
    let chevron = [vec2(-2.5, -5.0), vec2(2.5, 0.0), vec2(-2.5, 5.0)];
    let chevron = chevron.map(|tip| if is_open { tip.yx() } else { tip });
    let chevron = chevron.map(|tip| rect.left_center() + vec2(6.0, 0.0) + tip);
    painter.add(Shape::line(chevron.to_vec(), (1.5, ink)));
    if is_open {
        ui.push_id(title, body);
        ui.add_space(8.0);
    }
    ui.painter().hline(rect.x_range(), ui.cursor().top() - 4.0, (1.0, RAISED));
}

/// Sends a turn to one output, and counts no page.
fn test_buttons(ui: &mut Ui, desk: &Desk, target: Target, [forward, back]: [bool; 2]) {
    row(ui, "Test a turn", |ui| {
        for (name, way, can) in [("Forward", Way::Forward, forward), ("Back", Way::Back, back)] {
            let button = ui.add_enabled(can, egui::Button::new(name));
            if button.accessible_name(format!("Test {}", name.to_lowercase())).clicked() {
                desk.engine.request(Request::Test(target, way));
            }
        }
    });
}

fn notice(ui: &mut Ui, notice: &Notice) {
    match notice {
        Notice::Off => {}
        Notice::Ready(text) => hint(ui, text),
        Notice::Problem(text) => _ = ui.label(RichText::new(text).small().color(ALERT)),
    }
}
