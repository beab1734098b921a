//! The file of `simulate --lengths`: a number of bytes on each line.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use mqqsig_cosim::{Error, LONGEST_MESSAGE};
use mqqsig_files::lines::Lines;

use super::message::{open, source};

/// The most bytes in a line, which may be a comment.
const LONGEST_LINE: usize = 8192;

pub fn read(path: &Path) -> Result<Vec<usize>> {
    let (mut lines, mut lengths) = (Lines::new(open(path)?, LONGEST_LINE), Vec::new());
    let mut take = |number, line: &[u8]| {
        lengths.push(length(line).with_context(|| format!("line {number}"))?);
        anyhow::Ok(())
    };
    while lines.arrived(&mut take).with_context(|| source(path))? {}
    ensure!(!lengths.is_empty(), "{}: it has no length", source(path));
    Ok(lengths)
}

fn length(line: &[u8]) -> Result<usize> {
    let text = String::from_utf8_lossy(line);
    let length = text.parse().ok().with_context(|| {
        format!("{text:?} is not a number of bytes; write one whole number a line, such as 1500, with no separator")
    })?;
    ensure!(length <= LONGEST_MESSAGE, Error::TooLong(length));
    Ok(length)
}
