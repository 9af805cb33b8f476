//! Builds, installs and hosts the plugin, for `cargo xtask` and for the tests.

pub mod bundle;
pub mod compare;
pub mod demo;
pub mod engraver;
pub mod example;
pub mod host;
pub mod install;
pub mod preset;
