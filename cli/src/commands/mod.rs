//! The commands, one a file. The comment on each `Args` is its help.

use anyhow::Result;
use mqqsig_toolchain::platform::check_supported as tools;

mod adopt;
mod batch;
mod bitstream;
mod board;
mod cache;
mod choices;
mod completions;
mod cycles;
mod demo;
mod doctor;
mod explore;
mod export;
mod generate;
mod import;
mod inspect;
mod key_pair;
mod keygen;
mod lengths;
mod message;
mod output;
mod prove;
mod provenance;
mod setup;
mod sign;
mod simulate;
mod synth;
mod vectors;
mod verify;

/// What a command found, when it ran to its end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// Exit status 0.
    Success,
    /// Exit status 1: checked, and it does not hold.
    DoesNotHold,
}

impl Outcome {
    pub fn of(holds: bool) -> Self {
        if holds { Self::Success } else { Self::DoesNotHold }
    }
}

/// Each command's module has its `Args` and its `run`. The help lists them in this order.
/// `needs tools` marks a command that does not work on Windows.
macro_rules! commands {
    ($($name:ident $module:ident $(needs $tools:ident)?),*) => {
        #[derive(clap::Subcommand)]
        pub enum Command { $($name($module::Args)),* }

        impl Command {
            pub fn run(self) -> Result<Outcome> {
                match self { $(Self::$name(args) => { $($tools()?;)? $module::run(args) }),* }
            }
        }
    };
}

commands! {
    Keygen keygen, Import import, Export export, Inspect inspect, Sign sign, Verify verify,
    Vectors vectors, Generate generate,
    Adopt adopt needs tools, Simulate simulate needs tools, Prove prove needs tools,
    Synth synth needs tools, Explore explore needs tools, Bitstream bitstream needs tools,
    Board board,
    Setup setup needs tools, Doctor doctor needs tools, Cache cache needs tools, Demo demo needs tools,
    Completions completions
}
