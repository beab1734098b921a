//! One digest, as people and hash tools write it.

use crate::text::{NotHex, decode, groups, hex};

/// The bytes that SHA-1, SHA-2, SHA-3 and their like give. They include every n/8.
const LENGTHS: [usize; 6] = [20, 24, 28, 32, 48, 64];

/// Why some text is not one digest.
#[derive(Debug, thiserror::Error)]
pub enum NotADigest {
    /// It has other characters, or half a byte.
    #[error(transparent)]
    Hex(#[from] NotHex),
    /// A hash tool wrote it for more than one file.
    #[error("it has several lines; give one file's line")]
    Lines,
    /// It is several hashes in a row.
    #[error(
        "it reads as a list of {count} digests of {bytes} bytes; give one, and if it is one, give it unbroken"
    )]
    List {
        /// The hashes.
        count: usize,
        /// The length of each.
        bytes: usize,
    },
    /// It has this many bytes.
    #[error("it has {0} bytes, and a hash gives 20, 24, 28, 32, 48 or 64")]
    Length(usize),
}

/// Hex in which only a line break may fall inside a byte. A digest has no fixed length, so bytes
/// that lost their leading zero (`0x1, 0x2`) would otherwise pass as a different digest.
fn whole_bytes(text: &str) -> Result<Vec<u8>, NotHex> {
    let bytes = hex(text)?;
    let mut digits = 0;
    for (place, group) in text.lines().flat_map(|line| groups(line).enumerate()) {
        if place > 0 && digits % 2 == 1 {
            let byte = digits / 2 + 1;
            return Err(NotHex(format!("byte {byte} has one digit; write two for each byte")));
        }
        digits += group.len();
    }
    Ok(bytes.to_vec())
}

/// Parses a digest: hex, or a whole line from `sha256sum`, `sha256sum --tag` or `openssl dgst`.
pub fn parse(text: &str) -> Result<Vec<u8>, NotADigest> {
    let text = text.trim_matches(|c: char| c.is_whitespace() || c == '\u{feff}');
    let mut lines = filled_lines(text);
    let (first, has_more) = (lines.next().unwrap_or_default(), lines.next().is_some());
    // Two on a line are a hash and a file that is named by one, or a long hash with a gap.
    let is_pair = !has_more && !text.contains(',') && groups(text).count() == 2;
    if !is_pair && let Some(list) = as_list(text) {
        return Err(list);
    }
    let hash = match hash_in_line(first) {
        Some(_) if has_more => return Err(NotADigest::Lines),
        hash => whole_bytes(hash.unwrap_or(text))?,
    };
    // A caller that knows n has a better message for one that is too short.
    match hash.len() {
        length if length < LENGTHS[0] || LENGTHS.contains(&length) => Ok(hash),
        length => Err(NotADigest::Length(length)),
    }
}

fn filled_lines(text: &str) -> impl Iterator<Item = &str> {
    text.split(['\n', '\r']).filter(|line| !line.trim().is_empty())
}

/// The refusal of a text whose lines, or whose words, are each a whole hash of one length.
fn as_list(text: &str) -> Option<NotADigest> {
    let of = |parts: &mut dyn Iterator<Item = &str>| {
        let lengths: Option<Vec<_>> = parts.map(|part| Some(hex(part).ok()?.len())).collect();
        let lengths = lengths.filter(|it| it.len() > 1 && LENGTHS.contains(&it[0]))?;
        let (count, bytes) = (lengths.len(), lengths[0]);
        lengths.iter().all(|&it| it == bytes).then_some(NotADigest::List { count, bytes })
    };
    of(&mut filled_lines(text)).or_else(|| of(&mut groups(text)))
}

/// Parses a file that holds what [`parse`] takes, or a hash's raw bytes.
pub fn parse_file(bytes: &[u8]) -> Result<Vec<u8>, NotADigest> {
    let is_hash_length = LENGTHS.contains(&bytes.len());
    // 48 and 64 are also the lengths of a hash's hex. Random bytes are never all hex digits.
    let is_ascii_text = bytes.iter().all(|b| b.is_ascii_graphic() || b.is_ascii_whitespace());
    let parsed = match decode(bytes) {
        Some(text) => parse(&text),
        // The file name in a hash tool's line may be in any code page.
        None => parse(&String::from_utf8_lossy(bytes)),
    };
    match parsed {
        Err(_) if is_hash_length && !is_ascii_text => Ok(bytes.to_vec()),
        parsed => parsed,
    }
}

/// The hash in a line that also names a file.
fn hash_in_line(line: &str) -> Option<&str> {
    // sha256sum starts a line with a backslash when it has escaped the file's name.
    let line = line.strip_prefix('\\').unwrap_or(line).trim_end();
    let (first, rest) = line.split_at(line.find(|c: char| !c.is_ascii_hexdigit())?);
    // A whole hash and then sha256sum's separator: what follows is a name, even if it reads as hex.
    let separated = first.len() >= 40 && (rest.starts_with("  ") || rest.starts_with(" *"));
    // A shell that splits words leaves one space, which could also be a gap in the hex.
    // It is one only if the two parts make a longer hash: a name such as 2024-01-15 is hex too.
    let is_longer_hash = || hex(line).is_ok_and(|all| matches!(all.len(), 48 | 64));
    let squeezed = first.len() >= 64 && rest.starts_with([' ', '\t']) && !is_longer_hash();
    if separated || squeezed {
        return Some(first);
    }
    let (tag, hash) = line.rsplit_once("= ")?;
    tag.trim_end().ends_with(')').then_some(hash)
}
