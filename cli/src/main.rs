//! The `mqqsig` command.

mod commands;
mod console;
mod load;

use std::process::ExitCode;

use clap::Parser;
use commands::{Command, Outcome};
use mqqsig_model::{BROKEN, CREDIT};

/// Turns an MQQ-SIG key into Verilog signer and verifier cores, and shows that they are right.
#[derive(Parser)]
#[command(name = "mqqsig", version, after_help = format!("{BROKEN}\n\n{CREDIT}"))]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

fn main() -> ExitCode {
    match Cli::parse().command.run() {
        Ok(Outcome::Success) => ExitCode::SUCCESS,
        Ok(Outcome::DoesNotHold) => ExitCode::from(1),
        Err(error) => {
            console::note(format_args!("error: {error:#}"));
            ExitCode::from(2)
        }
    }
}
