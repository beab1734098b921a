//! Lines of text as they arrive, in constant memory.

use std::io::{self, BufRead, BufReader, Read};

use encoding_rs_io::{DecodeReaderBytes, DecodeReaderBytesBuilder};

/// Reads UTF-8, or UTF-16 that has a byte-order mark, with any line ends.
pub struct Lines<R> {
    reader: BufReader<DecodeReaderBytes<R, Vec<u8>>>,
    /// The start of a line whose end has not arrived.
    open: Vec<u8>,
    /// The number of that line, from 1.
    number: usize,
    follows_return: bool,
    longest: usize,
}

impl<R: Read> Lines<R> {
    /// Reads nothing yet. A line of over `longest` bytes is an error.
    pub fn new(source: R, longest: usize) -> Self {
        let decoder = DecodeReaderBytesBuilder::new().strip_bom(true).build(source);
        let reader = BufReader::with_capacity(1 << 16, decoder);
        Self { reader, open: Vec::new(), number: 1, follows_return: false, longest }
    }

    /// Waits for input, and gives `take` each line that it completes, with its number. A line is
    /// trimmed, and one that is blank or starts with `#` is passed over. Returns whether more may follow.
    pub fn arrived<E: From<io::Error>>(
        &mut self,
        mut take: impl FnMut(usize, &[u8]) -> Result<(), E>,
    ) -> Result<bool, E> {
        let input = self.reader.fill_buf()?;
        let (count, is_end) = (input.len(), |byte: &u8| matches!(byte, b'\n' | b'\r'));
        for piece in if count == 0 { b"\n" } else { input }.split_inclusive(is_end) {
            if std::mem::replace(&mut self.follows_return, piece.ends_with(b"\r")) && piece == b"\n"
            {
                continue;
            }
            self.open.extend(piece);
            if self.open.len() > self.longest {
                let cause =
                    format!("line {}: it is longer than {} bytes", self.number, self.longest);
                return Err(io::Error::other(cause).into());
            }
            if piece.last().is_some_and(is_end) {
                if self.number == 1 {
                    crate::text::utf8(&self.open).map_err(io::Error::from)?;
                }
                // DOS ends a file with the byte 0x1a.
                match self.open.trim_ascii() {
                    b"" | b"\x1a" | [b'#', ..] => {}
                    line => take(self.number, line)?,
                }
                self.open.clear();
                self.number += 1;
            }
        }
        self.reader.consume(count);
        Ok(count > 0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lines_and_their_numbers_do_not_depend_on_how_the_input_is_cut() {
        let text = "\u{feff}one\r\n\r\n two \rthree\n\nfour";
        let wide: Vec<_> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        for bytes in [text.as_bytes(), &wide] {
            for cut in 0..bytes.len() {
                let (mut lines, mut found) =
                    (Lines::new(bytes[..cut].chain(&bytes[cut..]), 10), String::new());
                let mut take = |number, line: &[u8]| {
                    found += &format!("{number} {};", line.escape_ascii());
                    Ok::<_, io::Error>(())
                };
                while lines.arrived(&mut take).expect("no line is long") {}
                assert_eq!(found, "1 one;3 two;4 three;6 four;", "{cut}");
            }
        }
    }
}
