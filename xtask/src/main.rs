//! `cargo xtask`: arguments and printing.

use anyhow::{Result, bail};
use std::io::{self, IsTerminal};
use std::process::ExitCode;
use xtask::{bundle, demo, engraver, example, install, preset};

const USAGE: &str = "\
Usage: cargo xtask COMMAND

  demo     Build the plugin, play the example through it and show what the host receives
  bundle   Build Volti.clap and Volti.vst3 in target/bundled
  install  Build them and copy them to your plugin folders
  engraver Fetch the music stand's engraver, and print the path for VOLTI_ENGRAVER
  compare  CORPUS RENDERED [METHOD...]: measure the methods on every suite of a corpus";

fn main() -> ExitCode {
    let closed_pipe = |error: &io::Error| error.kind() == io::ErrorKind::BrokenPipe;
    match run() {
        Err(error) if !error.downcast_ref().is_some_and(closed_pipe) => {
            eprintln!("xtask: {error:#}");
            ExitCode::FAILURE
        }
        _ => ExitCode::SUCCESS,
    }
}

fn run() -> Result<()> {
    let args: Vec<_> = std::env::args().skip(1).collect();
    match args.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["bundle"] => {
            bundle::build()?;
        }
        ["demo"] => {
            let built = bundle::build()?;
            let state = preset::state(&built.command, &example::score())?;
            let out = io::stdout();
            demo::run(&built.bundles.clap, &state, out.is_terminal(), &mut out.lock())?;
        }
        ["compare", corpus, rendered, ref methods @ ..] => {
            // Building moves to the workspace's folder.
            let (corpus, rendered) = (std::path::absolute(corpus)?, std::path::absolute(rendered)?);
            xtask::compare::run(
                &bundle::build()?.command,
                &corpus,
                &rendered,
                methods,
                &mut io::stdout(),
            )?;
        }
        ["install"] => {
            let folders = install::Folders::of_user()?;
            let installed = install::install(&bundle::build()?.bundles, &folders)?;
            println!("Installed {}", installed.clap.display());
            println!("Installed {}", installed.vst3.display());
            println!("Rescan the plugins in your DAW, then insert Volti on the piano's track.");
        }
        ["engraver"] => {
            let target = cargo_metadata::MetadataCommand::new().no_deps().exec()?.target_directory;
            println!("{}", engraver::fetch(target.as_std_path())?.display());
        }
        [] | ["help" | "--help" | "-h"] => println!("{USAGE}"),
        _ => bail!("`{}` is not a command\n\n{USAGE}", args.join(" ")),
    }
    Ok(())
}
