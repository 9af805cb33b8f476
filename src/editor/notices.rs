//! What must be seen whichever drawer is open: problems, and a lesson under way.

use super::desk::Desk;
use super::example::Offer;
use super::marks::Book;
use super::theme::{self, ALERT, BLUE};
use egui::{Align, Color32, Label, Layout, RichText, ScrollArea, Ui};

pub(super) fn draw(ui: &mut Ui, desk: &Desk, book: Option<&mut Book>, offer: &mut Offer) {
    let height = ui.available_height() * 0.3;
    ScrollArea::vertical().id_salt("notices").max_height(height).show(ui, |ui| {
        if let Some(problem) = &desk.status.problem
            && banner(ui, ALERT, problem, Some("Dismiss"))
        {
            desk.engine.dismiss_problem();
        }
        if let Some(book) = book {
            about_marks(ui, desk, book);
        }
        for problem in lasting_problems(desk) {
            banner(ui, ALERT, &problem, None);
        }
        if desk.status.lesson.is_none() {
            offer.draw(ui, desk);
        }
    });
}

fn about_marks(ui: &mut Ui, desk: &Desk, book: &mut Book) {
    if book.refusal.as_ref().is_some_and(|refusal| banner(ui, ALERT, refusal, Some("Dismiss"))) {
        book.refusal = None;
    }
    if let Some(lesson) = &desk.status.lesson {
        let count = lesson.turns.len();
        let text = format!("Learning: play, and turn each page yourself. Turns so far: {count}");
        if banner(ui, BLUE, &text, Some("Finish")) {
            book.finish_lesson(desk);
        }
    }
}

fn lasting_problems(Desk { status, controls, .. }: &Desk) -> impl Iterator<Item = String> {
    let (bar, dropped_s, faults) = (controls.start_bar, status.dropped.0, status.faults);
    let no_such_bar =
        status.loaded.as_ref().is_some_and(|loaded| loaded.score.start_of_bar(bar).is_none());
    let problems = [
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
    problems.into_iter().flatten()
}

/// Returns whether its button was pressed.
pub(super) fn banner(ui: &mut Ui, colour: Color32, text: &str, button: Option<&str>) -> bool {
    let frame = theme::panel(colour.gamma_multiply(0.14), 12, 6).corner_radius(6);
    let shown = frame.show(ui, |ui| {
        let size = egui::vec2(ui.available_width(), theme::CONTROL_HEIGHT);
        ui.allocate_ui_with_layout(size, Layout::right_to_left(Align::Min), |ui| {
            let is_pressed = button.is_some_and(|button| ui.button(button).clicked());
            ui.vertical(|ui| {
                ui.add_space(5.0);
                ui.add(Label::new(RichText::new(text).color(colour)).wrap());
            });
            is_pressed
        })
    });
    shown.inner.inner
}
