//! The `volti` command.

fn main() -> std::process::ExitCode {
    volti::run_command()
}
