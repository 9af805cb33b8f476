//! Builds the plugin and packs it as CLAP and VST3 bundles.

use anyhow::{Context, Result, ensure};
use std::env::consts::{DLL_PREFIX, DLL_SUFFIX, EXE_SUFFIX};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

const PACKAGE: &str = "volti";

/// Where the two bundles are.
#[derive(Clone, Debug)]
pub struct Bundles {
    /// `Volti.clap`
    pub clap: PathBuf,
    /// `Volti.vst3`
    pub vst3: PathBuf,
}

impl Bundles {
    /// Where [`pack`] puts them.
    pub fn under(target: &Path) -> Self {
        let folder = target.join("bundled");
        Self { clap: folder.join("Volti.clap"), vst3: folder.join("Volti.vst3") }
    }
}

/// What a release build leaves.
pub struct Built {
    /// The plugin.
    pub bundles: Bundles,
    /// The `volti` command.
    pub command: PathBuf,
}

/// Moves to the workspace's folder, makes a release build and packs it.
pub fn build() -> Result<Built> {
    env::set_current_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(".."))?;
    let target = cargo_metadata::MetadataCommand::new().no_deps().exec()?.target_directory;
    let engraver = crate::engraver::fetch(target.as_std_path()).inspect_err(|cause| {
        eprintln!("xtask: the music stand will show a piano roll and no notation: {cause:#}");
    });
    let status = Command::new(env::var_os("CARGO").unwrap_or("cargo".into()))
        .envs(engraver.map(|script| ("VOLTI_ENGRAVER", script)))
        .args(["build", "--release", "--package", PACKAGE])
        .status()
        .context("cannot run cargo")?;
    ensure!(status.success(), "the plugin did not build");
    let release = target.as_std_path().join("release");
    let bundles = pack(&library_in(&release), target.as_std_path())?;
    Ok(Built { bundles, command: release.join(format!("{PACKAGE}{EXE_SUFFIX}")) })
}

/// The plugin's library in one of Cargo's output folders.
pub fn library_in(folder: &Path) -> PathBuf {
    folder.join(format!("{DLL_PREFIX}{PACKAGE}{DLL_SUFFIX}"))
}

/// Packs a library into `target/bundled`. The current folder must hold `bundler.toml`.
pub fn pack(library: &Path, target: &Path) -> Result<Bundles> {
    // The bundler takes all that it finds in a profile's folder, and would pass off the command as
    // a stand-alone plugin. So it is shown a folder with only the library.
    const PROFILE: &str = "packing";
    let folder = target.join(PROFILE);
    fs::create_dir_all(&folder).with_context(|| format!("cannot create {}", folder.display()))?;
    fs::copy(library, library_in(&folder))
        .with_context(|| format!("cannot copy {}", library.display()))?;
    nice_plug_xtask::bundle(target, PACKAGE, &[format!("--profile={PROFILE}")], false)?;
    fs::remove_dir_all(folder)?;
    Ok(Bundles::under(target))
}
