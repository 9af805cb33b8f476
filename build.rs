//! The build script of `volti`: embeds the engraver that `VOLTI_ENGRAVER` names, or none.

use std::path::PathBuf;
use std::{env, fs};

fn main() -> Result<(), String> {
    println!("cargo::rerun-if-env-changed=VOLTI_ENGRAVER");
    let script = match env::var_os("VOLTI_ENGRAVER").filter(|path| !path.is_empty()) {
        Some(path) => {
            println!("cargo::rerun-if-changed={}", path.display());
            fs::read(&path)
                .map_err(|cause| format!("VOLTI_ENGRAVER: {}: {cause}", path.display()))?
        }
        None => Vec::new(),
    };
    let out = PathBuf::from(env::var_os("OUT_DIR").ok_or("OUT_DIR is not set")?);
    fs::write(out.join("engraver.js"), script).map_err(|cause| cause.to_string())
}
