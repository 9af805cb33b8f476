//! The layout: a header, the stage, the everyday controls and a drawer for the rest.

use super::chooser::Chooser;
use super::desk::Desk;
use super::marks::{Book, MarksPanel};
use super::meter::Meter;
use super::roll::Roll;
use super::settings::Settings;
use super::theme::{self, GOLD, PANEL, STAGE};
use super::{notices, progress, readout, transport};
use egui::{Align, Button, CentralPanel, Label, Layout, Panel, RichText, ScrollArea, Ui};

const DRAWER_WIDTH: f32 = 372.0;

#[derive(Clone, Copy, Debug, PartialEq, Hash)]
enum Drawer {
    Score,
    Marks,
    Settings,
}

#[derive(Default)]
pub(super) struct View {
    drawer: Option<Drawer>,
    chooser: Chooser,
    /// There while a score is.
    book: Option<Book>,
    marks: MarksPanel,
    roll: Roll,
    settings: Settings,
}

impl View {
    pub fn draw(&mut self, ui: &mut Ui, desk: &Desk, meter: &Meter) {
        self.catch_up(ui, desk);
        let bar = |panel: Panel| panel.resizable(false).frame(theme::panel(PANEL, 18, 10));
        bar(Panel::top("header")).show(ui, |ui| self.header(ui, desk));
        if self.book.is_some() {
            bar(Panel::bottom("transport")).show(ui, |ui| transport::draw(ui, desk));
        }
        if let Some(drawer) = self.drawer {
            let panel = Panel::right("drawer").resizable(false).exact_size(DRAWER_WIDTH);
            panel.frame(theme::panel(PANEL, 0, 0)).show(ui, |ui| {
                ScrollArea::vertical().id_salt(drawer).auto_shrink(false).show(ui, |ui| {
                    theme::panel(PANEL, 18, 12).show(ui, |ui| self.drawer(ui, desk, drawer));
                });
            });
        }
        CentralPanel::default().frame(theme::panel(STAGE, 18, 14)).show(ui, |ui| {
            notices::draw(ui, desk, self.book.as_mut(), &mut self.chooser.offer);
            self.stage(ui, desk, meter);
        });
    }

    /// A lesson ends with the window, as nothing else would show that pages are not being turned.
    pub fn close(&mut self, desk: &Desk) {
        if let Some(book) = &mut self.book {
            book.finish_lesson(desk);
        }
        self.roll = Roll::default();
    }

    fn catch_up(&mut self, ui: &Ui, desk: &Desk) {
        self.chooser.tend(desk);
        self.settings.tend(desk);
        Book::keep_up(&mut self.book, &desk.status);
        match &mut self.book {
            Some(book) => self.marks.tend(ui, desk, book),
            None => self.drawer = self.drawer.filter(|&drawer| drawer == Drawer::Settings),
        }
    }

    fn header(&mut self, ui: &mut Ui, desk: &Desk) {
        let score = desk.status.loaded.as_ref().map(|loaded| &loaded.score);
        let score_tab = match score.map_or(0, |score| score.warnings().len()) {
            0 => "Score".into(),
            1 => "Score: 1 warning".into(),
            count => format!("Score: {count} warnings"),
        };
        let tabs =
            [(Drawer::Settings, "Settings"), (Drawer::Marks, "Marks"), (Drawer::Score, &score_tab)];
        ui.horizontal(|ui| {
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                for (drawer, name) in tabs.into_iter().take(if score.is_some() { 3 } else { 1 }) {
                    let is_open = self.drawer == Some(drawer);
                    if ui.add(Button::new(name).selected(is_open)).clicked() {
                        self.drawer = (!is_open).then_some(drawer);
                    }
                }
                ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                    ui.label(RichText::new("Volti").heading().italics().color(GOLD));
                    ui.add_space(8.0);
                    let is_of_marks = self.book.as_ref().is_some_and(Book::is_applying);
                    if let Some(loading) = desk.status.loading.as_ref().filter(|_| !is_of_marks) {
                        progress::draw(ui, desk, loading);
                    } else if let Some(score) = score {
                        ui.add(Label::new(RichText::new(score.title()).size(18.0)).truncate());
                    }
                });
            });
        });
    }

    fn drawer(&mut self, ui: &mut Ui, desk: &Desk, drawer: Drawer) {
        match (drawer, &mut self.book) {
            (Drawer::Score, _) => self.chooser.panel(ui, desk),
            (Drawer::Marks, Some(book)) => self.marks.draw(ui, desk, book),
            (Drawer::Marks, None) => {}
            (Drawer::Settings, _) => self.settings.draw(ui, desk),
        }
    }

    fn stage(&mut self, ui: &mut Ui, desk: &Desk, meter: &Meter) {
        let Some(book) = &mut self.book else {
            return self.chooser.welcome(ui, desk, meter);
        };
        let score = book.score();
        readout::draw(ui, desk, &score, meter);
        if self.roll.draw(ui, desk, book).wants_marks {
            self.drawer = Some(Drawer::Marks);
        }
    }
}
