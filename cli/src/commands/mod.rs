//! The commands, one a file. The comment on each `Args` is its help.

use anyhow::Result;

mod bitstream;
mod board;
mod cache;
mod choices;
mod completions;
mod demo;
mod doctor;
mod explore;
mod export;
mod generate;
mod import;
mod inspect;
mod key_pair;
mod keygen;
mod message;
mod output;
mod prove;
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

#[derive(clap::Subcommand)]
pub enum Command {
    Keygen(keygen::Args),
    Import(import::Args),
    Export(export::Args),
    Inspect(inspect::Args),
    Sign(sign::Args),
    Verify(verify::Args),
    Vectors(vectors::Args),
    Generate(generate::Args),
    Simulate(simulate::Args),
    Prove(prove::Args),
    Synth(synth::Args),
    Explore(explore::Args),
    Bitstream(bitstream::Args),
    Board(board::Args),
    Setup(setup::Args),
    Doctor(doctor::Args),
    Cache(cache::Args),
    Demo(demo::Args),
    Completions(completions::Args),
}

impl Command {
    pub fn run(self) -> Result<Outcome> {
        match self {
            Self::Keygen(args) => keygen::run(args),
            Self::Import(args) => import::run(args),
            Self::Export(args) => export::run(args),
            Self::Inspect(args) => inspect::run(args),
            Self::Sign(args) => sign::run(args),
            Self::Verify(args) => verify::run(args),
            Self::Vectors(args) => vectors::run(args),
            Self::Generate(args) => generate::run(args),
            Self::Simulate(args) => simulate::run(args),
            Self::Prove(args) => prove::run(args),
            Self::Synth(args) => synth::run(args),
            Self::Explore(args) => explore::run(args),
            Self::Bitstream(args) => bitstream::run(args),
            Self::Board(args) => board::run(args),
            Self::Setup(args) => setup::run(args),
            Self::Doctor(args) => doctor::run(args),
            Self::Cache(args) => cache::run(args),
            Self::Demo(args) => demo::run(args),
            Self::Completions(args) => completions::run(args),
        }
    }
}
