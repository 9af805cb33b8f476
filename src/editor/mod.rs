//! The plugin's window: its life cycle here, and what it shows in [`view`].

mod chooser;
mod desk;
mod files;
mod marks;
mod meter;
mod notices;
mod readout;
mod roll;
mod settings;
#[cfg(test)]
mod tests;
mod theme;
mod transport;
mod view;
mod widgets;

use crate::engine::{Engine, contain};
use crate::plugin::Inputs;
use desk::Desk;
use egui::{Context, Ui};
use nice_plug::context::gui::GuiContext;
use nice_plug::editor::ResizeHint;
use nice_plug::editor::dpi::LogicalSize;
use nice_plug_egui::baseview::HandlerError;
use nice_plug_egui::{
    EguiEditor, EguiEditorState, EguiNiceSettings, Frame, NiceEguiApp, RepaintNotifier,
    create_egui_editor,
};
use std::sync::Arc;
use std::time::Duration;
use view::View;

const SIZE: LogicalSize<f32> = LogicalSize::new(980.0, 640.0);
const SMALLEST: LogicalSize<f32> = LogicalSize::new(760.0, 500.0);
/// How soon a change of parameter by the host shows, and how often the idle window wakes for that.
const PARAMETER_POLL: Duration = Duration::from_millis(50);

pub(crate) fn create(engine: Arc<Engine>, inputs: Arc<Inputs>) -> Option<EguiEditor<Window>> {
    let settings = EguiNiceSettings {
        title: "Volti".into(),
        resize_hint: ResizeHint::resizable().with_min_logical_size(SMALLEST),
        repaint_poll_interval: PARAMETER_POLL,
        ..EguiNiceSettings::default()
    };
    let state = EguiEditorState::from_size(SIZE, 1.0);
    create_egui_editor(state, RepaintNotifier::new(), settings, Window::new(engine, inputs))
}

pub(crate) struct Window {
    engine: Arc<Engine>,
    inputs: Arc<Inputs>,
    /// There while the window is open.
    host: Option<GuiContext>,
    view: View,
}

impl Window {
    fn new(engine: Arc<Engine>, inputs: Arc<Inputs>) -> Self {
        Self { engine, inputs, host: None, view: View::default() }
    }

    fn open(&mut self, host: GuiContext) {
        self.host = Some(host);
        // What was heard while nobody looked is no news.
        self.engine.take_peak();
    }

    fn with_desk(&mut self, work: impl FnOnce(&mut View, &Desk)) {
        let Some(host) = &self.host else { return };
        let desk = Desk::new(&self.engine, &self.inputs, host.param_setter());
        if let Err(fault) = contain(|| work(&mut self.view, &desk)) {
            self.engine.report(fault);
        }
    }

    fn draw(&mut self, ui: &mut Ui) {
        self.with_desk(|view, desk| view.draw(ui, desk));
    }
}

impl NiceEguiApp for Window {
    fn build(
        &mut self,
        egui: Context,
        host: GuiContext,
        _: &mut Frame,
    ) -> Result<(), HandlerError> {
        theme::install(&egui);
        self.open(host);
        Ok(())
    }

    fn ui(&mut self, ui: &mut Ui, _: &mut Frame) {
        self.draw(ui);
    }

    fn editor_closed(&mut self) {
        self.with_desk(View::close);
        self.host = None;
    }
}
