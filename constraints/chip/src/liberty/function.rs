//! Liberty's Boolean expressions. The operators, from the highest precedence, are NOT (`!` or `'`),
//! XOR (`^`), AND (`&`, `*` or a space) and OR (`|` or `+`).

/// The most characters in an expression. No real cell needs more, and the limit protects the parser's stack.
const LONGEST: usize = 2000;

/// A function of a cell's variables: its inputs, and then a flip-flop's state.
#[derive(Clone)]
pub(crate) struct Function {
    /// The truth table. Bit k of an index is the value of variable k.
    table: Vec<bool>,
    /// The expression, in the one syntax that every tool reads.
    pub text: String,
}

/// Why some text gives no [`Function`].
#[derive(Debug, PartialEq)]
pub(super) enum Unread {
    Malformed,
    /// The expression has this unknown name. That may be legal Liberty, since a cell can have internal nodes.
    Unknown(String),
}

impl Function {
    pub(super) fn variable(name: &str, number: usize, variables: usize) -> Self {
        Self {
            table: (0..1 << variables).map(|at| at >> number & 1 == 1).collect(),
            text: name.into(),
        }
    }

    /// Parses an expression. `names` gives the function that each name stands for, and must not be empty.
    pub(super) fn parse(text: &str, names: &[(String, Self)]) -> Result<Self, Unread> {
        let mut reader = Reader { rest: text, names };
        let function =
            if text.len() <= LONGEST { reader.or()? } else { return Err(Unread::Malformed) };
        if !reader.rest.trim().is_empty() {
            return Err(Unread::Malformed);
        }
        // Yosys recognises a flip-flop's pins only as `D` or `!D`, so a function of that form gets that spelling.
        let literals = names.iter().map(|it| it.1.clone()).chain(names.iter().map(|it| it.1.not()));
        Ok(literals.into_iter().find(|it| it.is(&function.table)).unwrap_or(function))
    }

    pub fn at(&self, variables: u16) -> bool {
        self.table[usize::from(variables)]
    }

    /// Whether the function's value ever depends on this variable.
    pub fn reads(&self, variable: usize) -> bool {
        (0..self.table.len()).any(|at| self.table[at] != self.table[at ^ 1 << variable])
    }

    pub(super) fn is(&self, table: &[bool]) -> bool {
        self.table == table
    }

    pub(super) fn not(&self) -> Self {
        let text = if self.text.starts_with('!') {
            self.text[1..].into()
        } else {
            format!("!{}", self.text)
        };
        Self { table: self.table.iter().map(|value| !value).collect(), text }
    }

    fn join(&self, sign: char, other: &Self, operation: fn(bool, bool) -> bool) -> Self {
        let table = self.table.iter().zip(&other.table).map(|(&a, &b)| operation(a, b)).collect();
        Self { table, text: format!("({}{sign}{})", self.text, other.text) }
    }
}

struct Reader<'a> {
    rest: &'a str,
    names: &'a [(String, Function)],
}

impl Reader<'_> {
    fn takes(&mut self, marks: &str) -> bool {
        self.rest = self.rest.trim_start();
        self.rest.strip_prefix(|c| marks.contains(c)).map(|rest| self.rest = rest).is_some()
    }

    fn or(&mut self) -> Result<Function, Unread> {
        let first = self.and()?;
        Ok(if self.takes("|+") { first.join('|', &self.or()?, |a, b| a | b) } else { first })
    }

    fn and(&mut self) -> Result<Function, Unread> {
        let first = self.xor()?;
        let goes_on = self.takes("&*") || self.rest.starts_with(|c| !"|+)".contains(c));
        Ok(if goes_on { first.join('&', &self.and()?, |a, b| a & b) } else { first })
    }

    fn xor(&mut self) -> Result<Function, Unread> {
        let first = self.operand()?;
        Ok(if self.takes("^") { first.join('^', &self.xor()?, |a, b| a ^ b) } else { first })
    }

    fn operand(&mut self) -> Result<Function, Unread> {
        let mut function = if self.takes("!") {
            self.operand()?.not()
        } else if self.takes("(") {
            Some(self.or()?).filter(|_| self.takes(")")).ok_or(Unread::Malformed)?
        } else {
            self.name()?
        };
        while self.takes("'") {
            function = function.not();
        }
        Ok(function)
    }

    fn name(&mut self) -> Result<Function, Unread> {
        let end = self.rest.find(|c: char| c.is_whitespace() || "!'^&*|+()".contains(c));
        let name;
        (name, self.rest) = self.rest.split_at(end.unwrap_or(self.rest.len()));
        let any = &self.names[0].1;
        match (name, self.names.iter().find(|it| it.0 == name.trim_matches('"'))) {
            ("", _) => Err(Unread::Malformed),
            (_, Some((_, function))) => Ok(function.clone()),
            ("0", _) => Ok(any.join('&', &any.not(), |a, b| a & b)),
            ("1", _) => Ok(any.join('|', &any.not(), |a, b| a | b)),
            _ => Err(Unread::Unknown(name.into())),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_each_spelling_with_its_precedence() {
        let names =
            [("A1", 0), ("A2", 1)].map(|(name, k)| (name.into(), Function::variable(name, k, 2)));
        for (text, expected) in [
            ("(!(A1 A2))", Ok((0b0111, "!(A1&A2)"))),
            ("A1' + A2'", Ok((0b0111, "(!A1|!A2)"))),
            ("!A1 & \"A2\"", Ok((0b0100, "(!A1&A2)"))),
            ("A1 | A2 * !A1", Ok((0b1110, "(A1|(A2&!A1))"))),
            ("A1 A1 ^ A2", Ok((0b0010, "(A1&(A1^A2))"))),
            ("!((A2)'') & 1 + 0", Ok((0b0011, "!A2"))),
            ("!(A1 A3)", Err(Unread::Unknown("A3".into()))),
            ("!(A1 A2", Err(Unread::Malformed)),
            ("A1)", Err(Unread::Malformed)),
            ("A1 &", Err(Unread::Malformed)),
            (&"(".repeat(100_000), Err(Unread::Malformed)),
        ] {
            let table = |it: &Function| (0..4).map(|at| u8::from(it.at(at)) << at).sum::<u8>();
            let found = Function::parse(text, &names).map(|it| (table(&it), it.text));
            assert_eq!(found, expected.map(|(table, text)| (table, text.into())), "{text:.40}");
        }
    }
}
