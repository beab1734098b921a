//! Cores that have been spoiled, which `simulate` must fail, and right ones that look like them.
#![allow(clippy::unwrap_used)]

mod faults;
mod memory;
mod traffic;
mod wrappers;
