//! Judges a core against the golden model.

pub mod proof;
