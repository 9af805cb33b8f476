//! The computer's own USB devices, through hidapi. In a drill, a file takes their place.

use super::boards::{Bus, Identity, Port, RelayBoard, boards};
use crate::fault::drill_folder;
use hidapi::{HidApi, HidDevice};
use std::ffi::CString;
use std::fs::File;
use std::io::Write;

#[derive(Clone, Copy)]
pub(crate) struct Usb;

/// The relay boards that are plugged in.
pub(crate) fn list() -> Result<Vec<RelayBoard>, String> {
    boards(&Usb)
}

impl Bus for Usb {
    type Port = Handle;

    fn devices(&self) -> Result<Vec<Identity>, String> {
        if let Some(folder) = drill_folder() {
            let path = folder.join("relay").to_string_lossy().into();
            let product_name = "USBRelay2".into();
            return Ok(vec![Identity { vendor: 0x16c0, product: 0x05df, product_name, path }]);
        }
        let api =
            HidApi::new().map_err(|error| format!("the USB devices cannot be listed: {error}"))?;
        let identity = |device: &hidapi::DeviceInfo| Identity {
            vendor: device.vendor_id(),
            product: device.product_id(),
            product_name: device.product_string().unwrap_or_default().into(),
            path: device.path().to_string_lossy().into(),
        };
        Ok(api.device_list().map(identity).collect())
    }

    fn open(&self, path: &str) -> Result<Handle, String> {
        if drill_folder().is_some() {
            return File::options().append(true).open(path).map(Handle::File).map_err(words);
        }
        let path = CString::new(path).map_err(words)?;
        HidApi::new().and_then(|api| api.open_path(&path)).map(Handle::Hid).map_err(words)
    }
}

pub(crate) enum Handle {
    Hid(HidDevice),
    File(File),
}

impl Port for Handle {
    fn write(&mut self, bytes: &[u8]) -> Result<(), String> {
        match self {
            Self::Hid(device) => device.write(bytes).map(drop).map_err(words),
            Self::File(file) => file.write_all(bytes).map_err(words),
        }
    }

    fn send_feature_report(&mut self, bytes: &[u8]) -> Result<(), String> {
        match self {
            Self::Hid(device) => device.send_feature_report(bytes).map_err(words),
            Self::File(_) => self.write(bytes),
        }
    }
}

fn words(error: impl ToString) -> String {
    error.to_string()
}
