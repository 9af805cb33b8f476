//! What the engine has to say.

use crate::engine::{Controls, Status};
use crate::follow::State;
use egui::{Color32, ProgressBar, RichText, Ui};

const FIGURE_POINTS: f32 = 56.0;
const ATTENTION: Color32 = Color32::from_rgb(255, 190, 70);

pub(super) fn title(ui: &mut Ui, status: &Status) {
    let title = match &status.loaded {
        _ if status.loading => "Opening the score…",
        Some(loaded) => loaded.score.title(),
        None => "No score yet",
    };
    ui.heading(RichText::new(title).strong());
}

pub(super) fn position(ui: &mut Ui, status: &Status, controls: &Controls) {
    let reading = status.reading.filter(|_| status.loaded.is_some());
    let figures = reading.map(|reading| reading.position).map(|position| {
        [position.bar, position.beat as u32, position.page, position.tempo_bpm.round() as u32]
    });
    ui.columns(4, |columns| {
        for (index, name) in ["Bar", "Beat", "Page", "Tempo"].into_iter().enumerate() {
            let figure = figures.map_or("–".into(), |figures| figures[index].to_string());
            columns[index].vertical_centered(|ui| {
                ui.label(name);
                ui.label(RichText::new(figure).size(FIGURE_POINTS).strong());
            });
        }
    });
    let progress = reading.map_or(0.0, |reading| reading.progress as f32);
    ui.add(ProgressBar::new(progress).desired_height(6.0));
    ui.label(RichText::new(state(status, controls)).size(16.0).strong());
}

fn state(status: &Status, controls: &Controls) -> String {
    let position = match status.reading {
        _ if status.loaded.is_none() => return "Open a MusicXML or MIDI file to follow.".into(),
        _ if !controls.listening => return "Not listening: Follow is off or Bypass is on".into(),
        None => return "Waiting for audio from the host".into(),
        Some(reading) => reading.position,
    };
    let state = match position.state {
        State::Waiting => "Waiting for the first note".into(),
        State::Following => format!("Following, {:.0}% sure", position.confidence * 100.0),
        State::Searching => "Searching for the player".into(),
        State::Finished => "Finished".into(),
    };
    if status.rendering { format!("{state} (rendering)") } else { state }
}

pub(super) fn problems(ui: &mut Ui, status: &Status, controls: &Controls) {
    let (bar, dropped_s, faults) = (controls.start_bar, status.dropped.0, status.faults);
    let no_such_bar =
        status.loaded.as_ref().is_some_and(|loaded| loaded.score.start_of_bar(bar).is_none());
    let problems = [
        status.problem.clone(),
        status.export.problem.clone(),
        status.network.problem(),
        status.relay.problem(),
        (bar > 0 && no_such_bar)
            .then(|| format!("This score has no bar {bar}, so Volti starts at the beginning.")),
        (dropped_s > 0.0).then(|| {
            format!(
                "The computer was too busy, and the follower missed {dropped_s:.2} s. \
                 The sound was not affected."
            )
        }),
        (faults > 0).then(|| format!("Errors that Volti has recovered from: {faults}")),
    ];
    for problem in problems.into_iter().flatten() {
        ui.colored_label(ATTENTION, problem);
    }
}

pub(super) fn warnings(ui: &mut Ui, status: &Status) {
    let warnings = status.loaded.as_ref().map_or(&[][..], |loaded| loaded.score.warnings());
    if !warnings.is_empty() {
        ui.collapsing(format!("Warnings about this score ({})", warnings.len()), |ui| {
            for warning in warnings {
                ui.label(warning);
            }
        });
    }
}
