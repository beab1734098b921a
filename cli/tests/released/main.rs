//! Programs and files of earlier releases, which must keep working.
#![allow(clippy::unwrap_used)]

#[path = "../common/mod.rs"]
mod common;

mod api;
mod files;
mod registers;
mod wrappers;
