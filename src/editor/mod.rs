//! The plugin's window.

mod chooser;
mod export;
mod outputs;
mod parts;
mod readout;
mod settings;
mod stand;

use crate::engine::{Engine, Setup, contain};
use crate::plugin::Inputs;
use chooser::Chooser;
use egui::{CentralPanel, Context, ScrollArea, Theme, Ui};
use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::LogicalSize;
use nice_plug_egui::baseview::HandlerError;
use nice_plug_egui::{
    EguiEditor, EguiEditorState, EguiNiceSettings, Frame, NiceEguiApp, RepaintNotifier,
    create_egui_editor,
};
use std::sync::Arc;
use std::time::Duration;

const SIZE: LogicalSize<f32> = LogicalSize::new(560.0, 480.0);
const REFRESH_WHILE_MOVING: Duration = Duration::from_millis(40);
const REFRESH_AT_REST: Duration = Duration::from_millis(200);

pub(crate) fn create(engine: Arc<Engine>, inputs: Arc<Inputs>) -> Option<EguiEditor<Window>> {
    create_egui_editor(
        EguiEditorState::from_size(SIZE, 1.0),
        RepaintNotifier::new(),
        EguiNiceSettings { title: "Volti".into(), ..EguiNiceSettings::default() },
        Window { engine, inputs, host: None, chooser: Chooser::default() },
    )
}

pub(crate) struct Window {
    engine: Arc<Engine>,
    inputs: Arc<Inputs>,
    /// There while the window is open.
    host: Option<GuiContext>,
    chooser: Chooser,
}

impl Window {
    fn draw(&mut self, ui: &mut Ui) {
        let (status, controls) = (self.engine.status(), self.inputs.controls());
        ui.spacing_mut().item_spacing = egui::vec2(8.0, 8.0);
        readout::title(ui, &status);
        self.chooser.draw(ui, &self.engine);
        ui.separator();
        readout::position(ui, &status, &controls);
        readout::problems(ui, &status, &controls);
        ui.separator();
        if let Some(host) = &self.host {
            settings::inputs(ui, &self.inputs, &host.param_setter());
        }
        parts::draw(ui, &self.engine, &status);
        let mut setup = Setup::clone(&status.setup);
        settings::cc_map(ui, &mut setup.cc_map);
        outputs::draw(ui, &self.engine, &mut setup, &status);
        ui.collapsing("Music stand", |ui| stand::draw(ui, &mut setup, &status));
        export::draw(ui, &self.engine, &mut setup.export, &status.export);
        if setup != *status.setup {
            self.engine.set_setup(setup);
        }
        readout::warnings(ui, &status);

        let moving = status.reading.is_some_and(|reading| reading.position.quarter.is_some());
        ui.ctx().request_repaint_after(if moving { REFRESH_WHILE_MOVING } else { REFRESH_AT_REST });
    }
}

impl NiceEguiApp for Window {
    fn build(
        &mut self,
        egui: Context,
        host: GuiContext,
        _: &mut Frame,
    ) -> Result<(), HandlerError> {
        egui.set_theme(Theme::Dark);
        self.host = Some(host);
        Ok(())
    }

    fn ui(&mut self, ui: &mut Ui, _: &mut Frame) {
        let drawn = contain(|| {
            CentralPanel::default().show(ui, |ui| {
                ScrollArea::vertical().auto_shrink(false).show(ui, |ui| self.draw(ui));
            });
        });
        if let Err(fault) = drawn {
            self.engine.report(fault);
        }
    }

    fn editor_closed(&mut self) {
        self.host = None;
    }
}
