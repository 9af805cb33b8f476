//! The settings that are not host parameters. They are saved with the project.

use crate::align::Format;
use crate::output::NetworkSetup;
use crate::output::relay::RelaySetup;
use crate::output::stand::StandSetup;
use crate::show::{CcMap, MidiSetup, Timing};
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;
use std::path::PathBuf;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Setup {
    pub cc_map: CcMap,
    pub export: ExportSetup,
    pub timing: Timing,
    pub midi: MidiSetup,
    pub network: NetworkSetup,
    pub relay: RelaySetup,
    pub stand: StandSetup,
}

/// Where and how a render's alignment is written.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct ExportSetup {
    /// `None` is [`ExportSetup::default_folder`].
    pub folder: Option<String>,
    /// With none, a render writes nothing.
    pub formats: BTreeSet<Format>,
}

impl Default for ExportSetup {
    fn default() -> Self {
        Self { folder: None, formats: [Format::Csv, Format::Json].into() }
    }
}

impl ExportSetup {
    pub fn default_folder() -> PathBuf {
        let home = match cfg!(test) {
            true => PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("target/tmp"),
            false => std::env::home_dir().unwrap_or_else(std::env::temp_dir),
        };
        home.join("Volti").join("Alignments")
    }

    pub fn folder(&self) -> PathBuf {
        self.folder.as_ref().map_or_else(Self::default_folder, PathBuf::from)
    }
}
