//! `volti preset`.

use super::{Failure, warn};
use crate::plugin::vstpreset;
use crate::score::ScoreFile;
use std::fs;
use std::path::PathBuf;

#[derive(clap::Args)]
pub(super) struct Args {
    /// A MusicXML or MIDI file
    score: PathBuf,
    /// The preset to write
    #[arg(short, long, value_name = "FILE.vstpreset")]
    output: PathBuf,
}

pub(super) fn run(Args { score, output }: &Args) -> Result<(), Failure> {
    let file = ScoreFile::read(score)?;
    warn(score, file.parse()?.warnings());
    if output.canonicalize().is_ok_and(|output| score.canonicalize().ok() == Some(output)) {
        return Err(Failure::of_file(output, "this is the score; give the preset another name"));
    }
    fs::write(output, vstpreset(&file))
        .map_err(|cause| Failure::of_file(output, format_args!("cannot be written: {cause}")))
}
