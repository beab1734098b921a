//! Liberty's syntax: `kind (names) { … }`, `name : value;` and `name (values);`.

/// Real libraries nest about six deep. The limit protects the stack.
const DEEPEST: usize = 32;
const MARKS: &str = "(){}:;,";

/// A group, with its simple attributes and the groups inside it.
#[derive(Default)]
pub(super) struct Group<'a> {
    kind: &'a str,
    pub names: Vec<&'a str>,
    values: Vec<(&'a str, &'a str)>,
    groups: Vec<Group<'a>>,
}

impl<'a> Group<'a> {
    pub fn name(&self) -> &'a str {
        self.names.first().copied().unwrap_or_default()
    }

    pub fn value(&self, name: &str) -> Option<&'a str> {
        self.values.iter().find(|it| it.0 == name).map(|it| it.1)
    }

    pub fn groups(&self, kind: &'static str) -> impl Iterator<Item = &Self> {
        self.groups.iter().filter(move |group| group.kind == kind)
    }
}

/// The `library` group that a file starts with. The error says where the text is something else.
pub(super) fn library(text: &str) -> Result<Group<'_>, String> {
    let mut reader = Reader { text, rest: text };
    let mut file = Group::default();
    if reader.token() == Ok("library") {
        reader.statement("library", &mut file, 0)?;
    }
    file.groups.pop().ok_or("it does not start with `library (NAME) {`".into())
}

#[derive(Clone, Copy)]
struct Reader<'a> {
    text: &'a str,
    rest: &'a str,
}

impl<'a> Reader<'a> {
    /// Adds to `parent` the statement whose first word was `word`.
    fn statement(
        &mut self,
        word: &'a str,
        parent: &mut Group<'a>,
        depth: usize,
    ) -> Result<(), String> {
        match self.token()? {
            _ if depth > DEEPEST => return Err(self.fault("groups are nested too deeply")),
            ":" => {
                parent.values.push((word, self.token()?.trim_matches('"')));
                // The rest of an expression such as `0.3 * VDD`. The semicolon may be missing.
                let end = self.rest.find([';', '\n', '}', '/', '"']).unwrap_or(0);
                self.rest = &self.rest[end..];
            }
            "(" => {
                let mut group = Group { kind: word, ..Group::default() };
                while let Some(name) = self.before(")")? {
                    group.names.extend((name != ",").then(|| name.trim_matches('"')));
                }
                if { *self }.token()? == "{" {
                    self.token()?;
                    while let Some(word) = self.before("}")? {
                        if word != ";" {
                            self.statement(word, &mut group, depth + 1)?;
                        }
                    }
                    parent.groups.push(group);
                }
            }
            _ => return Err(self.fault("`:` or `(` is missing")),
        }
        Ok(())
    }

    /// The next token, unless it is `end`.
    fn before(&mut self, end: &str) -> Result<Option<&'a str>, String> {
        self.token().map(|token| (token != end).then_some(token))
    }

    /// A mark, a word, or a string with its quotes.
    fn token(&mut self) -> Result<&'a str, String> {
        let is_blank = |c: char| c.is_whitespace() || c == '\\';
        loop {
            let rest = self.rest.trim_start_matches(is_blank);
            let through = |skip: usize, end: &str| Some(skip + rest[skip..].find(end)? + end.len());
            let length = match rest.as_bytes() {
                [b'/', b'*', ..] => through(2, "*/"),
                [b'/', b'/', ..] => through(2, "\n"),
                [b'"', ..] => through(1, "\""),
                _ => rest.find(|c| is_blank(c) || MARKS.contains(c)).map(|length| length.max(1)),
            };
            let (token, rest) = rest.split_at(length.ok_or("it ends inside its library")?);
            self.rest = rest;
            if !token.starts_with("/*") && !token.starts_with("//") {
                return Ok(token);
            }
        }
    }

    fn fault(&self, what: &str) -> String {
        let read = &self.text[..self.text.len() - self.rest.len()];
        format!("{what} on line {}", read.lines().count())
    }
}
