//! Options whose values the help lists and a shell completes.

use std::ffi::OsStr;
use std::marker::PhantomData;
use std::str::FromStr;

use clap::builder::{PossibleValue, TypedValueParser};
use mqqsig_hdl::Input;

pub const INPUTS: [Input; 2] = [Input::Digest, Input::Message];

/// Offers some names, and leaves it to `T` to parse one and to explain a wrong one.
#[derive(Clone)]
pub struct Offered<T>(Vec<String>, PhantomData<T>);

impl<T> Offered<T> {
    pub fn among(names: impl IntoIterator<Item = impl ToString>) -> Self {
        Self(names.into_iter().map(|name| name.to_string()).collect(), PhantomData)
    }
}

impl<T> TypedValueParser for Offered<T>
where
    T: FromStr<Err: std::error::Error + Send + Sync> + Clone + Send + Sync + 'static,
{
    type Value = T;

    fn parse_ref(
        &self,
        command: &clap::Command,
        arg: Option<&clap::Arg>,
        value: &OsStr,
    ) -> Result<T, clap::Error> {
        (|text: &str| text.parse::<T>()).parse_ref(command, arg, value)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(self.0.iter().map(PossibleValue::new)))
    }
}
