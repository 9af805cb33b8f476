//! The computer's own USB devices, through hidapi.

use super::boards::{Bus, Identity, Port, RelayBoard, boards};
use hidapi::{HidApi, HidDevice};
use std::ffi::CString;

#[derive(Clone, Copy)]
pub(crate) struct Usb;

/// The relay boards that are plugged in.
pub(crate) fn list() -> Result<Vec<RelayBoard>, String> {
    boards(&Usb)
}

impl Bus for Usb {
    type Port = HidDevice;

    fn devices(&self) -> Result<Vec<Identity>, String> {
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

    fn open(&self, path: &str) -> Result<HidDevice, String> {
        let path = CString::new(path).map_err(|error| error.to_string())?;
        HidApi::new().and_then(|api| api.open_path(&path)).map_err(|error| error.to_string())
    }
}

impl Port for HidDevice {
    fn write(&mut self, bytes: &[u8]) -> Result<(), String> {
        HidDevice::write(self, bytes).map(drop).map_err(|error| error.to_string())
    }

    fn send_feature_report(&mut self, bytes: &[u8]) -> Result<(), String> {
        HidDevice::send_feature_report(self, bytes).map_err(|error| error.to_string())
    }
}
