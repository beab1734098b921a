//! Text as people save it: any Unicode encoding, and hex in its many spellings.

use std::path::Path;

use serde::de::DeserializeOwned;
use zeroize::Zeroizing;

/// Why some text is not hexadecimal bytes.
#[derive(Debug, thiserror::Error)]
#[error("not hex: {0}")]
pub struct NotHex(pub(crate) String);

/// Decodes UTF-8, UTF-16 or UTF-32, with or without a byte-order mark. `None` for other bytes.
pub fn decode(bytes: &[u8]) -> Option<Zeroizing<String>> {
    // Without a mark, the zero bytes of the first character, which is ASCII, give the encoding.
    let (width, big_endian) = match bytes {
        [0xff, 0xfe, 0, 0, ..] | [1..=127, 0, 0, 0, ..] => (4, false),
        [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 1..=127, ..] => (4, true),
        [0xff, 0xfe, ..] | [1..=127, 0, ..] => (2, false),
        [0xfe, 0xff, ..] | [0, 1..=127, ..] => (2, true),
        _ => (1, false),
    };
    if !bytes.len().is_multiple_of(width) {
        return None;
    }
    let units = bytes.chunks(width).map(|unit| {
        let push = |value: u32, &byte: &u8| value << 8 | u32::from(byte);
        if big_endian { unit.iter().fold(0, push) } else { unit.iter().rev().fold(0, push) }
    });
    let mut text = Zeroizing::new(String::with_capacity(bytes.len()));
    match width {
        1 => text.push_str(str::from_utf8(bytes).ok()?),
        2 => {
            for character in char::decode_utf16(units.map(|unit| unit as u16)) {
                text.push(character.ok()?);
            }
        }
        _ => {
            for unit in units {
                text.push(char::from_u32(unit)?);
            }
        }
    }
    // Besides blank space: the mark itself, and the end-of-file character of DOS.
    let padding = |c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{1a}');
    Some(Zeroizing::new(text.trim_matches(padding).to_owned()))
}

/// Parses hex in either case, with `0x`, blank space, colons, dashes or commas between bytes.
pub fn hex(text: &str) -> Result<Zeroizing<Vec<u8>>, NotHex> {
    let mut digits = Zeroizing::new(Vec::with_capacity(text.len()));
    for character in groups(text).flat_map(str::chars) {
        let digit = character.to_digit(16);
        digits.push(digit.ok_or_else(|| NotHex(format!("it holds {character:?}")))? as u8);
    }
    if digits.len() % 2 == 1 {
        return Err(NotHex(format!("it has an odd number of digits, {}", digits.len())));
    }
    Ok(Zeroizing::new(digits.chunks(2).map(|pair| pair[0] << 4 | pair[1]).collect()))
}

/// The runs of digits between separators, without their `0x`.
pub(crate) fn groups(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| c.is_whitespace() || matches!(c, ':' | '-' | ',' | '\u{feff}'))
        .map(|group| group.strip_prefix("0x").or(group.strip_prefix("0X")).unwrap_or(group))
        .filter(|group| !group.is_empty())
}

/// The content of a file that holds either raw bytes or their hex. `is_raw_length` tells the
/// lengths that the raw form can have.
pub fn raw_or_hex(
    bytes: &[u8],
    is_raw_length: impl Fn(usize) -> bool,
) -> Result<Zeroizing<Vec<u8>>, NotHex> {
    let printable =
        |text: &Zeroizing<String>| text.chars().all(|c| c.is_whitespace() || !c.is_control());
    match decode(bytes).filter(printable) {
        Some(text) if !is_raw_length(bytes.len()) => hex(&text),
        _ => Ok(Zeroizing::new(bytes.to_vec())),
    }
}

/// Why a versioned JSON file was refused.
#[derive(Debug)]
pub enum JsonFault {
    /// Its `format` is above the newest known.
    Newer(u64),
    /// Anything else.
    Malformed(String),
}

/// Parses a JSON object whose `format` field is 1 to `newest`. The version is read first, so that
/// a newer file is named as such whatever its other fields are.
pub fn versioned_json<T: DeserializeOwned>(bytes: &[u8], newest: u64) -> Result<T, JsonFault> {
    #[derive(serde::Deserialize)]
    struct Version {
        format: u64,
    }
    let malformed = |cause: &str| JsonFault::Malformed(cause.to_owned());
    let text = decode(bytes).ok_or_else(|| malformed("it is not Unicode text"))?;
    if text.is_empty() {
        return Err(malformed("it is empty"));
    }
    if !text.starts_with('{') {
        return Err(malformed("it is not a JSON object"));
    }
    if depth(&text) > MAX_JSON_DEPTH {
        return Err(malformed(&format!(
            "it nests deeper than the limit of {MAX_JSON_DEPTH} levels"
        )));
    }
    let json = |error: serde_json::Error| malformed(&brief(&error));
    match serde_json::from_str::<Version>(&text).map_err(json)?.format {
        0 => Err(malformed("there is no format 0")),
        format if format > newest => Err(JsonFault::Newer(format)),
        _ => serde_json::from_str(&text).map_err(json),
    }
}

/// The error on one line. serde quotes a misplaced value whole, and that may be a secret key.
fn brief(error: &serde_json::Error) -> String {
    let message = Zeroizing::new(error.to_string());
    if message.len() > 160 {
        return format!("a wrong value at line {} column {}", error.line(), error.column());
    }
    escaped(&message)
}

/// The user's own text, safe for a one-line message.
pub fn escaped(text: &str) -> String {
    let escape = |c: char| if c.is_control() { c.escape_debug().to_string() } else { c.into() };
    text.chars().map(escape).collect()
}

/// The same for a path.
pub fn shown(path: &Path) -> String {
    escaped(&path.to_string_lossy())
}

const MAX_JSON_DEPTH: usize = 64;

/// The deepest nesting. serde_json's own limit does not cover the fields that it skips.
fn depth(json: &str) -> usize {
    let (mut now, mut deepest, mut in_string) = (0usize, 0, false);
    let mut bytes = json.bytes();
    while let Some(byte) = bytes.next() {
        match byte {
            b'"' => in_string = !in_string,
            b'\\' => drop(bytes.next()),
            b'[' | b'{' if !in_string => now += 1,
            b']' | b'}' if !in_string => now = now.saturating_sub(1),
            _ => {}
        }
        deepest = deepest.max(now);
    }
    deepest
}
