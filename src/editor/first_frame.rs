//! Keeps the window from staying blank on X11.
//!
//! baseview 0.4.2 draws when the X server answers its request for a frame, and asks again only
//! after an answer. It subscribes to the answers once the window is mapped, so a request before
//! that is lost for good. Ardour maps the window late enough for this.

use nice_plug_egui::baseview::{HandlerError, PlatformHandle};
use raw_window_handle::{HasDisplayHandle, HasWindowHandle, RawDisplayHandle, RawWindowHandle};
use x11rb::connection::Connection;
use x11rb::protocol::present::{ConnectionExt, EventMask};
use x11rb::xcb_ffi::XCBConnection;

/// Subscribes baseview's connection from the start. It ignores the second copy of each answer.
pub(super) fn subscribe(platform: &PlatformHandle) -> Result<(), HandlerError> {
    let display = platform.display_handle().map(|handle| handle.as_raw());
    let window = platform.window_handle().map(|handle| handle.as_raw());
    let (Ok(RawDisplayHandle::Xcb(display)), Ok(RawWindowHandle::Xcb(window))) = (display, window)
    else {
        return Ok(());
    };
    let Some(connection) = display.connection else { return Ok(()) };
    // SAFETY: `platform` keeps the connection open, and `false` leaves the closing to it.
    let x = unsafe { XCBConnection::from_raw_xcb_connection(connection.as_ptr(), false) }?;
    x.present_select_input(x.generate_id()?, window.window.get(), EventMask::COMPLETE_NOTIFY)?
        .check()?;
    Ok(())
}
