//! The Marks drawer.

mod book;
mod exchange;
mod rows;

pub(super) use book::Book;

use super::desk::Desk;
use super::widgets::{caption, hint};
use crate::score::MarkKind;
use egui::{Button, Key, Modifiers, Ui};
use exchange::Exchange;

/// What one mark of a kind is called.
pub(super) fn noun(kind: MarkKind) -> &'static str {
    match kind {
        MarkKind::Page => "page turn",
        MarkKind::Cue => "cue",
        MarkKind::Section => "section",
    }
}

#[derive(Default)]
pub(super) struct MarksPanel {
    exchange: Exchange,
}

impl MarksPanel {
    /// Does what goes on with the drawer closed, too.
    pub fn tend(&mut self, ui: &Ui, desk: &Desk, book: &mut Book) {
        self.exchange.tend(desk, book);
        if ui.ctx().egui_wants_keyboard_input() {
            return;
        }
        let pressed = |modifiers| ui.input_mut(|input| input.consume_key(modifiers, Key::Z));
        if pressed(Modifiers::COMMAND | Modifiers::SHIFT) {
            book.redo(desk);
        } else if pressed(Modifiers::COMMAND) {
            book.undo(desk);
        }
    }

    pub fn draw(&mut self, ui: &mut Ui, desk: &Desk, book: &mut Book) {
        ui.horizontal(|ui| {
            if ui.add_enabled(book.can_undo(), Button::new("Undo")).clicked() {
                book.undo(desk);
            }
            if ui.add_enabled(book.can_redo(), Button::new("Redo")).clicked() {
                book.redo(desk);
            }
        });
        for kind in MarkKind::ALL {
            caption(ui, &format!("{}s", noun(kind)));
            rows::draw(ui, desk, book, kind);
            ui.horizontal(|ui| actions(ui, desk, book, kind));
        }
        hint(ui, "On the roll, drag a mark to move it, and right-click to add one.");
        caption(ui, "Marks file");
        self.exchange.draw(ui, desk, book);
    }
}

fn actions(ui: &mut Ui, desk: &Desk, book: &mut Book, kind: MarkKind) {
    if ui.button(format!("Add a {}", noun(kind))).on_hover_text("At the cursor's bar").clicked() {
        book.add_near(desk, kind, desk.cursor(&book.score()));
    }
    if kind == MarkKind::Page {
        let is_learning = desk.status.lesson.is_some();
        let learn = ui.add(Button::new("Learn").selected(is_learning));
        match learn.on_hover_text("Play from the start bar, and turn the pages yourself").clicked()
        {
            true if is_learning => book.finish_lesson(desk),
            true => book.begin_lesson(desk),
            false => {}
        }
    }
    if book.marks().list(kind).is_some() {
        let revert = ui.button("Revert").on_hover_text("Go back to the score's own");
        if revert.accessible_name(format!("Revert the {}s", noun(kind))).clicked() {
            book.replace(desk, book.marks().with_list(kind, None));
        }
    }
}
