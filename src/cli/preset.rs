//! `volti preset`.

use super::Failure;
use super::source::Source;
use crate::plugin::vstpreset;
use std::fs;
use std::path::PathBuf;

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    score: Source,
    /// The preset to write
    #[arg(short, long, value_name = "FILE.vstpreset")]
    output: PathBuf,
}

pub(super) fn run(Args { score, output }: &Args) -> Result<(), Failure> {
    let (file, _) = score.open()?;
    if output.canonicalize().is_ok_and(|output| score.path.canonicalize().ok() == Some(output)) {
        return Err(Failure::of_file(output, "this is the score; give the preset another name"));
    }
    fs::write(output, vstpreset(&file))
        .map_err(|cause| Failure::of_file(output, format_args!("cannot be written: {cause}")))
}
