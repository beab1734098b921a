//! `synth` and `explore`, and the finding, installing and caching of tools.
#![allow(clippy::unwrap_used)]

#[path = "../common/mod.rs"]
mod common;
#[path = "../fakes/mod.rs"]
mod fakes;

mod chip;
mod real;
mod tools;
mod wrapped;

/// These need no outside tool.
mod fast {
    mod cache;
    mod explore;
    mod synth;
}
