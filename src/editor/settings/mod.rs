//! The Settings drawer: a fold for each subject, which says what it is set to while it is shut.

mod export;
mod following;
mod method;
mod midi;
mod network;
mod paths;
mod relay;
mod stand;

use super::desk::Desk;
use super::files::Dialog;
use super::theme::{ALERT, GOLD, MUTED, RAISED, TEXT};
use super::widgets::{hint, row};
use crate::engine::{Request, Setup, Target};
use crate::output::Notice;
use crate::show::Way;
use egui::{Align, Align2, FontId, Rect, RichText, Role, Sense, Shape, Ui, WidgetInfo, vec2};

#[derive(Default)]
pub(super) struct Settings {
    open: Option<OpenFold>,
    boards: relay::Boards,
    dialogs: Dialogs,
}

struct OpenFold {
    title: &'static str,
    /// As it was last drawn; 0 at first.
    height: f32,
}

#[derive(Default)]
struct Dialogs {
    folder: Dialog,
    sound_font: Dialog,
    take: Dialog,
}

impl Settings {
    /// Takes a dialog's answer, also with the drawer closed.
    pub fn tend(&mut self, desk: &Desk) {
        let Dialogs { folder, sound_font, take } = &mut self.dialogs;
        let [folder, sound_font, take] =
            [folder, sound_font, take].map(|dialog| dialog.chosen(desk.waker));
        if folder.is_some() || sound_font.is_some() {
            let mut setup = Setup::clone(&desk.status.setup);
            setup.export.folder = folder.and_then(paths::saved).or(setup.export.folder);
            setup.follow.sound_font = sound_font.and_then(paths::saved).or(setup.follow.sound_font);
            desk.engine.set_setup(setup);
        }
        if let Some(path) = take {
            desk.engine.rehearse(path, desk.controls.settings.transpose);
        }
    }

    pub fn draw(&mut self, ui: &mut Ui, desk: &Desk) {
        let mut setup = Setup::clone(&desk.status.setup);
        let Self { open, boards, dialogs } = self;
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
            export::draw(ui, desk, &mut setup.export, &mut dialogs.folder);
        });

        let chosen = method::name(setup.follow.method);
        fold(ui, open, "Method", chosen, |ui| method::draw(ui, desk, &mut setup.follow, dialogs));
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
    open: &mut Option<OpenFold>,
    title: &'static str,
    summary: &str,
    body: impl FnOnce(&mut Ui),
) {
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), 34.0), Sense::click());
    response.widget_info(|| WidgetInfo::labeled(Role::Button, true, title));
    let is_open = open.as_ref().is_some_and(|open| open.title == title);
    let ink = if is_open || response.hovered() || response.has_focus() { GOLD } else { TEXT };
    let (painter, font) = (ui.painter(), FontId::proportional);
    painter.text(rect.left_center() + vec2(20.0, 0.0), Align2::LEFT_CENTER, title, font(17.0), ink);
    painter.text(rect.right_center(), Align2::RIGHT_CENTER, summary, font(14.0), MUTED);
    let chevron = [vec2(-2.5, -5.0), vec2(2.5, 0.0), vec2(-2.5, 5.0)];
    let chevron = chevron.map(|tip| if is_open { tip.yx() } else { tip });
    let chevron = chevron.map(|tip| rect.left_center() + vec2(6.0, 0.0) + tip);
    painter.add(Shape::line(chevron.to_vec(), (1.5, ink)));
    if let Some(open) = open.as_mut().filter(|_| is_open) {
        ui.push_id(title, body);
        ui.add_space(8.0);
        open.reveal(ui, rect.with_max_y(ui.cursor().top()));
    }
    if response.clicked() {
        *open = (!is_open).then_some(OpenFold { title, height: 0.0 });
    }
    ui.painter().hline(rect.x_range(), ui.cursor().top() - 4.0, (1.0, RAISED));
}

impl OpenFold {
    /// Scrolls to a fold that has just opened, or has grown and still fits.
    fn reveal(&mut self, ui: &Ui, whole: Rect) {
        let before = std::mem::replace(&mut self.height, whole.height());
        let fits = self.height < ui.clip_rect().height();
        if before == 0.0 || fits && self.height > before + 1.0 {
            ui.scroll_to_rect(whole, (!fits).then_some(Align::TOP));
        }
    }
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
