//! The key commands, `generate`, and the examples in the manual. Its fast tests run on Windows too.
#![allow(clippy::unwrap_used)]
#![cfg_attr(windows, allow(unused, reason = "the tests that need Unix are left out"))]

#[path = "../common/mod.rs"]
mod common;

mod batch;
mod generate;
mod manual;

/// These need no outside tool.
mod fast {
    mod files_read;
    mod files_written;
    mod keys;
    mod keys_refused;
    mod options;
}
