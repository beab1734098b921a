//! A Liberty file's text, unpacked and decoded.

use std::borrow::Cow;
use std::fs::File;
use std::io::ErrorKind::OutOfMemory;
use std::io::{BufRead, BufReader, Read};
use std::path::Path;

use flate2::bufread::MultiGzDecoder;
use mqqsig_files::text;

use super::error::Unreadable;

/// The most bytes that a file may unpack to, with the files that it includes.
pub(super) const LARGEST: u64 = 1 << 30;

/// Reads a plain or gzipped file, and subtracts its unpacked size from `room`, the bytes that are still allowed.
pub(super) fn read(path: &Path, room: &mut u64) -> Result<String, Unreadable> {
    let file = File::open(path)?;
    let size = file.metadata()?.len();
    if size > *room {
        return Err(Unreadable::TooLarge);
    }
    let (mut file, mut bytes) = (BufReader::new(file), Vec::new());
    match file.fill_buf()? {
        [0x1f, 0x8b, ..] => {
            let unpacked = MultiGzDecoder::new(file).take(*room + 1).read_to_end(&mut bytes);
            unpacked.map_err(|error| match error.kind() {
                OutOfMemory => Unreadable::NoMemory,
                _ => Unreadable::DamagedGzip(error),
            })?
        }
        [0xfd, b'7', b'z', ..]
        | [b'B', b'Z', b'h', ..]
        | [0x28, 0xb5, 0x2f, ..]
        | [b'P', b'K', 3, ..] => {
            return Err(Unreadable::NotGzip);
        }
        _ => {
            bytes.try_reserve_exact(size as usize).map_err(|_| Unreadable::NoMemory)?;
            file.take(*room + 1).read_to_end(&mut bytes)?
        }
    };
    *room = room.checked_sub(bytes.len() as u64).ok_or(Unreadable::TooLarge)?;
    bytes.shrink_to_fit();

    if let Cow::Owned(decoded) = text::utf8(&bytes)? {
        bytes = decoded;
    }
    // Other encodings differ from UTF-8 only in comments, such as a copyright sign in Latin-1.
    Ok(String::from_utf8(bytes).unwrap_or_else(|error| {
        // Bytes outside ASCII become spaces in place, since a copy would double the memory that the text takes.
        let mut bytes = error.into_bytes();
        bytes.iter_mut().filter(|byte| !byte.is_ascii()).for_each(|byte| *byte = b' ');
        String::from_utf8(bytes).expect("it is ASCII")
    }))
}
