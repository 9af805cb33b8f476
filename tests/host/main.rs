//! The built plugin, loaded from its bundles by a CLAP host and a VST3 host.

/// Makes two tests of each function that takes a bundle, one for each format.
macro_rules! in_both_formats {
    ($($test:ident),+ $(,)?) => {
        mod clap {
            $(#[test] fn $test() -> anyhow::Result<()> { super::$test(&$crate::rig::BUNDLES.clap) })+
        }
        mod vst3 {
            $(#[test] fn $test() -> anyhow::Result<()> { super::$test(&$crate::rig::BUNDLES.vst3) })+
        }
    };
}

mod audio;
mod conducting;
#[cfg(target_os = "linux")]
mod editor;
mod export;
mod following;
mod inputs;
mod render;
mod rig;
mod show;
mod stand;
mod state;
mod tasks;
mod transport;
mod truth;
