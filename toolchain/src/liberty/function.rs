//! Evaluates a pin's `function`. From the tightest: `!` and `'`, `^`, `&` `*` or a space, `|` `+`.

/// No gate of two inputs needs more characters. The limit protects the stack.
const LONGEST: usize = 500;

/// Bit 2b + a is the value for inputs a and b. `None` if it is no function of these two pins.
pub(super) fn truth_table(text: &str, pins: [&str; 2]) -> Option<u8> {
    let mut reader = Reader { rest: (text.len() <= LONGEST).then_some(text)?, pins };
    let table = reader.or()?;
    reader.rest.trim().is_empty().then_some(table & 0b1111)
}

struct Reader<'a> {
    rest: &'a str,
    pins: [&'a str; 2],
}

impl Reader<'_> {
    fn takes(&mut self, marks: &str) -> bool {
        self.rest = self.rest.trim_start();
        self.rest.strip_prefix(|c| marks.contains(c)).map(|rest| self.rest = rest).is_some()
    }

    fn or(&mut self) -> Option<u8> {
        let first = self.and()?;
        Some(if self.takes("|+") { first | self.or()? } else { first })
    }

    fn and(&mut self) -> Option<u8> {
        let first = self.xor()?;
        let goes_on = self.takes("&*") || self.rest.starts_with(|c| !"|+)".contains(c));
        Some(if goes_on { first & self.and()? } else { first })
    }

    fn xor(&mut self) -> Option<u8> {
        let first = self.operand()?;
        Some(if self.takes("^") { first ^ self.xor()? } else { first })
    }

    fn operand(&mut self) -> Option<u8> {
        let table = if self.takes("!") {
            !self.operand()?
        } else if self.takes("(") {
            self.or().filter(|_| self.takes(")"))?
        } else {
            let name = self.rest.split(|c: char| !c.is_alphanumeric() && c != '_').next()?;
            self.rest = &self.rest[name.len()..];
            [0b1010, 0b1100][self.pins.iter().position(|pin| *pin == name)?]
        };
        Some(if self.takes("'") { !table } else { table })
    }
}

#[cfg(test)]
mod tests {
    use super::truth_table;

    #[test]
    fn reads_each_spelling_with_its_precedence() {
        for (text, table) in [
            ("(!(A1 A2))", Some(0b0111)),
            ("A1' + A2'", Some(0b0111)),
            ("!A1 & A2", Some(0b0100)),
            ("A1 | A2 * !A1", Some(0b1110)),
            ("A1 A1 ^ A2", Some(0b0010)),
            ("!(A1 A3)", None),
            ("!(A1 A2", None),
            ("A1)", None),
        ] {
            assert_eq!(truth_table(text, ["A1", "A2"]), table, "{text}");
        }
    }
}
