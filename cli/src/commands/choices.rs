//! Options whose values help and completion list.

use std::error::Error;
use std::ffi::OsStr;
use std::fmt::Display;
use std::str::FromStr;

use clap::builder::{PossibleValue, TypedValueParser};
use mqqsig_board::Board;
use mqqsig_hdl::{Architecture, Input};

/// Offers these values, but parses with `FromStr`, which keeps its spellings and its refusals.
#[derive(Clone)]
pub struct Choices<T>(pub Vec<T>);

pub fn boards() -> Choices<Board> {
    Choices(Board::ALL.into())
}

pub fn inputs() -> Choices<Input> {
    Choices(vec![Input::Digest, Input::Message])
}

pub fn architectures() -> Choices<Architecture> {
    Choices(Architecture::ALL.into())
}

pub fn signers() -> Choices<Architecture> {
    Choices(Architecture::ALL.iter().copied().filter(|it| it.is_signer()).collect())
}

impl<T> TypedValueParser for Choices<T>
where
    T: FromStr<Err: Error + Send + Sync> + Display + Clone + Send + Sync + 'static,
{
    type Value = T;

    fn parse_ref(
        &self,
        command: &clap::Command,
        arg: Option<&clap::Arg>,
        value: &OsStr,
    ) -> Result<T, clap::Error> {
        T::from_str.parse_ref(command, arg, value)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(self.0.iter().map(|value| PossibleValue::new(value.to_string()))))
    }
}
