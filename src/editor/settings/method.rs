//! The method of following, tapping, and playing along.

use crate::editor::desk::Desk;
use crate::editor::files::typed_path;
use crate::editor::widgets::{caption, field, hint, number, row, switch};
use crate::engine::{FollowSetup, Request};
use crate::follow::Method;
use crate::show::PlayAlong;
use egui::{ComboBox, Ui};

const METHODS: [(Method, &str); 8] = [
    (Method::Beam, "Volti"),
    (Method::Dixon, "Dixon"),
    (Method::Arzt, "Arzt"),
    (Method::Anytime, "Any-time"),
    (Method::Nmf, "NMF"),
    (Method::Cqt, "Constant-Q"),
    (Method::CqtFft, "Constant-Q by FFT"),
    (Method::Conductor, "Conductor"),
];
const PATH_WIDTH: f32 = 170.0;

pub(super) fn name(method: Method) -> &'static str {
    METHODS.iter().find(|entry| entry.0 == method).map_or("", |entry| entry.1)
}

pub(super) fn draw(ui: &mut Ui, desk: &Desk, setup: &mut FollowSetup) {
    row(ui, "Follow by", |ui| {
        let menu =
            ComboBox::from_id_salt("method").selected_text(name(setup.method)).show_ui(ui, |ui| {
                for (method, name) in METHODS {
                    ui.selectable_value(&mut setup.method, method, name);
                }
            });
        menu.response.accessible_name("Method of following");
    });
    if ui.button("Tap a beat").clicked() {
        desk.engine.request(Request::Tap);
    }
    hint(ui, "Taps take over from any method, until they stop and it is sure again.");
    if matches!(setup.method, Method::Arzt | Method::Anytime) {
        switch(ui, &mut setup.refinements.cheaper_diagonals, "Cheaper diagonals");
        switch(ui, &mut setup.refinements.backward_forward, "Backward-forward strategy");
        switch(ui, &mut setup.refinements.onset_search, "Onset search");
    }
    if !matches!(setup.method, Method::Beam | Method::Conductor) {
        caption(ui, "Compare with");
        sources(ui, desk, setup);
    }
}

fn sources(ui: &mut Ui, desk: &Desk, setup: &mut FollowSetup) {
    let font = setup.sound_font.clone().unwrap_or_default();
    if let Some(typed) =
        row(ui, "SoundFont", |ui| field(ui, "SoundFont", &font, "The built-in piano", PATH_WIDTH))
    {
        setup.sound_font =
            Some(typed_path(&typed).display().to_string()).filter(|path| !path.is_empty());
    }
    let take = setup.rehearsal.as_ref().map_or("", |take| &take.name).to_owned();
    match row(ui, "Earlier take", |ui| {
        field(ui, "Earlier take", &take, "Path of a recording", PATH_WIDTH)
    }) {
        Some(typed) if typed.trim().is_empty() => setup.rehearsal = None,
        Some(typed) if typed != take => {
            desk.engine.rehearse(typed_path(&typed), desk.controls.settings.transpose)
        }
        _ => {}
    }
}

pub(super) fn play_along(ui: &mut Ui, desk: &Desk, setup: &mut PlayAlong) {
    hint(ui, "These parts go out as MIDI notes, in time with the player or the taps.");
    let names = desk.status.loaded.iter().flat_map(|loaded| &loaded.score.parts);
    for (name, part) in names.zip(1..) {
        let mut is_on = setup.parts.contains(&part);
        if switch(ui, &mut is_on, &format!("Play {part}: {name}")).changed() {
            setup.parts.retain(|&other| other != part);
            setup.parts.extend(is_on.then_some(part));
        }
    }
    row(ui, "On channel", |ui| number(ui, "Play-along channel", &mut setup.channel, 1..=16, ""));
}
