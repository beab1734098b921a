//! Options whose values help and completion list.

use std::ffi::OsStr;

use anyhow::{Context, Result};
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use mqqsig_bundle::{Architecture, HashArch, Input, Role, Wrapper};
use mqqsig_constraints::board::BoardSpec;
use mqqsig_constraints::{Target, ToolSpec};

/// Offers some names, but leaves the spellings and the refusals to a function.
#[derive(Clone)]
pub struct Choices<T>(Vec<String>, fn(&str) -> Result<T>);

impl<T> Choices<T> {
    pub fn new(names: impl IntoIterator<Item: ToString>, parse: fn(&str) -> Result<T>) -> Self {
        Self(names.into_iter().map(|name| name.to_string()).collect(), parse)
    }
}

pub fn boards() -> Choices<&'static BoardSpec> {
    Choices::new(BoardSpec::all().map(|board| board.name), |name| Ok(BoardSpec::named(name)?))
}

pub fn targets() -> Choices<&'static Target> {
    Choices::new(Target::all().map(|target| target.name), |name| Ok(Target::named(name)?))
}

pub fn tools() -> Choices<&'static ToolSpec> {
    Choices::new(ToolSpec::all().iter().map(|tool| tool.name), |name| {
        let found = ToolSpec::all().into_iter().find(|tool| tool.name == name);
        found.context("`mqqsig doctor` lists the tools")
    })
}

pub fn roles() -> impl TypedValueParser<Value = Role> {
    PossibleValuesParser::new(["signer", "verifier"]).try_map(|name| name.parse::<Role>())
}

pub fn inputs() -> Choices<Input> {
    Choices::new([Input::Digest, Input::Message], |name| Ok(name.parse()?))
}

pub fn hashes() -> Choices<HashArch> {
    Choices::new(HashArch::ALL, |name| Ok(name.parse()?))
}

pub fn wrappers() -> Choices<Wrapper> {
    Choices::new([Wrapper::AxiLite, Wrapper::Wishbone], |name| Ok(name.parse()?))
}

pub fn architectures(offered: fn(Architecture) -> bool) -> Choices<Architecture> {
    Choices::new(Architecture::ALL.iter().filter(|&&it| offered(it)), |name| Ok(name.parse()?))
}

impl<T: Clone + Send + Sync + 'static> TypedValueParser for Choices<T> {
    type Value = T;

    fn parse_ref(
        &self,
        command: &clap::Command,
        arg: Option<&clap::Arg>,
        value: &OsStr,
    ) -> Result<T, clap::Error> {
        self.1.parse_ref(command, arg, value)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(self.0.iter().map(PossibleValue::new)))
    }
}
