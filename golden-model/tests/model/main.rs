//! The model against known answers, and its key files in every spelling.
#![allow(clippy::unwrap_used)]

mod bad_key_files;
mod bad_raw_keys;
mod interface;
mod known_answers;
mod not_triangular;
mod properties;
mod spellings;
mod stability;
