//! Builds, installs and tries out the plugin.

fn main() {}
