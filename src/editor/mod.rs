//! The plugin's window: its life cycle here, and what it shows in [`view`].

mod chooser;
mod desk;
mod example;
mod files;
#[cfg(target_os = "linux")]
mod first_frame;
mod lookout;
mod marks;
mod meter;
mod notices;
mod progress;
mod readout;
mod roll;
mod settings;
#[cfg(test)]
mod tests;
mod theme;
mod transport;
mod view;
mod widgets;

use crate::engine::Engine;
use crate::fault::{contain, lock};
use crate::project::Inputs;
use desk::Desk;
use egui::{Context, Ui};
use lookout::{Lookout, Sight};
use nice_plug::context::gui::GuiContext;
use nice_plug::editor::ResizeHint;
use nice_plug::editor::dpi::LogicalSize;
use nice_plug_egui::baseview::{HandlerError, WindowWaker};
use nice_plug_egui::{
    EguiEditor, EguiEditorState, EguiNiceSettings, Frame, NiceEguiApp, RepaintNotifier,
    create_egui_editor,
};
use std::sync::{Arc, Mutex, MutexGuard, Weak};
use std::task::{Wake, Waker};
use std::time::Duration;
use view::View;

const SIZE: LogicalSize<f32> = LogicalSize::new(980.0, 640.0);
const SMALLEST: LogicalSize<f32> = LogicalSize::new(760.0, 500.0);
/// How soon a change of parameter by the host shows, and how often the idle window wakes for that.
const PARAMETER_POLL: Duration = Duration::from_millis(50);

/// Tells the host that its project needs saving. The host may save at once.
type OnEdit = Arc<dyn Fn() + Send + Sync>;

pub(crate) fn create(
    engine: Arc<Engine>,
    inputs: Arc<Inputs>,
    on_edit: OnEdit,
) -> Option<EguiEditor<Window>> {
    let settings = EguiNiceSettings {
        title: "Volti".into(),
        resize_hint: ResizeHint::resizable().with_min_logical_size(SMALLEST),
        repaint_poll_interval: PARAMETER_POLL,
        ..EguiNiceSettings::default()
    };
    let state = EguiEditorState::from_size(SIZE, 1.0);
    create_egui_editor(
        state,
        RepaintNotifier::new(),
        settings,
        Window::new(engine, inputs, on_edit),
    )
}

/// It lives as long as the plugin, and is opened and closed any number of times.
pub(crate) struct Window(Arc<Mutex<Contents>>);

struct Contents {
    engine: Arc<Engine>,
    inputs: Arc<Inputs>,
    on_edit: OnEdit,
    opening: Option<Opening>,
    view: View,
}

/// What is there only while the window is open.
struct Opening {
    host: GuiContext,
    waker: Waker,
    sight: Arc<Mutex<Sight>>,
    lookout: Option<Lookout>,
}

impl Window {
    fn new(engine: Arc<Engine>, inputs: Arc<Inputs>, on_edit: OnEdit) -> Self {
        Self(Arc::new(Mutex::new(Contents {
            engine,
            inputs,
            on_edit,
            opening: None,
            view: View::default(),
        })))
    }

    /// It stays open for as long as `egui` lives.
    fn open(&self, egui: &Context, host: GuiContext, waker: Waker) {
        let sight = Arc::default();
        let closer = Closer { contents: Arc::downgrade(&self.0), sight: Arc::clone(&sight) };
        egui.data_mut(|data| data.insert_temp(egui::Id::unique("closer"), Arc::new(closer)));
        theme::install(egui);
        let mut contents = lock(&self.0);
        // What was heard while nobody looked is no news.
        contents.engine.take_peak();
        contents.opening = Some(Opening { host, waker, sight, lookout: None });
    }

    fn post_lookout(&self) -> std::io::Result<()> {
        let Contents { engine, opening, .. } = &mut *lock(&self.0);
        if let Some(Opening { waker, sight, lookout, .. }) = opening {
            *lookout = Some(Lookout::start(engine.clone(), sight.clone(), waker.clone())?);
        }
        Ok(())
    }

    fn draw(&self, ui: &mut Ui) {
        lock(&self.0).with_desk(|view, desk, sight| {
            let meter = lock(sight).draw(desk.engine, &desk.status, ui.input(|input| input.time));
            view.draw(ui, desk, &meter);
        });
        // A drag is one edit, as a host may keep a step of undo for each.
        if !ui.input(|input| input.pointer.any_down()) {
            announce_edit(lock(&self.0), false);
        }
    }
}

fn announce_edit(contents: MutexGuard<Contents>, is_coming: bool) {
    let is_edited = contents.inputs.project.take_edit();
    let on_edit = contents.on_edit.clone();
    drop(contents);
    if is_edited || is_coming {
        on_edit();
    }
}

impl Contents {
    fn with_desk(&mut self, work: impl FnOnce(&mut View, &Desk, &Mutex<Sight>)) {
        let Some(Opening { host, waker, sight, .. }) = &self.opening else { return };
        let desk = Desk::new(&self.engine, &self.inputs, host.param_setter(), waker);
        if let Err(fault) = contain(|| work(&mut self.view, &desk, sight)) {
            self.engine.report(fault);
        }
    }
}

/// Ends an opening when it is dropped, as the framework never calls `editor_closed`.
struct Closer {
    contents: Weak<Mutex<Contents>>,
    /// Tells its own opening from a later one.
    sight: Arc<Mutex<Sight>>,
}

impl Drop for Closer {
    fn drop(&mut self) {
        let Some(contents) = self.contents.upgrade() else { return };
        let mut contents = lock(&contents);
        if contents.opening.as_ref().is_some_and(|now| Arc::ptr_eq(&now.sight, &self.sight)) {
            contents.with_desk(|view, desk, _| view.close(desk));
            contents.opening = None;
            let is_loading = contents.engine.status().loading.is_some();
            announce_edit(contents, is_loading);
        }
    }
}

struct Redraw(WindowWaker);

impl Wake for Redraw {
    fn wake(self: Arc<Self>) {
        self.0.request_redraw();
    }
}

impl NiceEguiApp for Window {
    fn build(
        &mut self,
        egui: Context,
        host: GuiContext,
        frame: &mut Frame,
    ) -> Result<(), HandlerError> {
        // This fails on a server without the Present extension, where baseview draws by a timer.
        #[cfg(target_os = "linux")]
        let _ = first_frame::subscribe(&frame.baseview_window().platform_handle());
        self.open(&egui, host, Arc::new(Redraw(frame.baseview_window().waker())).into());
        Ok(self.post_lookout()?)
    }

    fn ui(&mut self, ui: &mut Ui, _: &mut Frame) {
        self.draw(ui);
    }
}
