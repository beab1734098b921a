//! `mqqsig completions`.

use anyhow::Result;
use clap::CommandFactory;
use clap_complete::Shell;

use super::Outcome;
use crate::{Cli, console};

/// Print a shell's completion script
#[derive(clap::Args)]
#[command(after_help = "Examples:
  source <(mqqsig completions bash)
  mqqsig completions fish > ~/.config/fish/completions/mqqsig.fish")]
pub struct Args {
    /// The shell
    shell: Shell,
}

pub fn run(args: Args) -> Result<Outcome> {
    // Through a buffer, because clap_complete panics when a write fails.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "mqqsig", &mut script);
    console::stream(|stdout| stdout.write_all(&script))?;
    Ok(Outcome::Success)
}
