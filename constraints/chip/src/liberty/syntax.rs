//! Liberty's syntax: `kind (names) { … }`, `name : value;` and `name (values);`.

use std::path::Path;
use std::rc::Rc;

use mqqsig_files::text::shown;
use mqqsig_toolchain::check_interrupt;

use super::error::Error;
use super::group::{Group, Place, excerpt};
use super::source;

/// The deepest nesting of groups and included files. Real libraries nest about six deep. The limit
/// protects the stack, and ends a cycle of includes.
const DEEPEST: usize = 32;
/// The prefixes of groups that are parsed but not kept: current-source and noise models, which are
/// most of a large file.
const UNUSED: [&str; 7] = [
    "output_current",
    "receiver_capacitance",
    "ccsn_",
    "input_ccb",
    "output_ccb",
    "dynamic_current",
    "ecsm_",
];

/// Calls `visit` with each cell of a file, and the `library` group that it is in. Returns those
/// groups, which lack their cells.
///
/// A tree takes several times the memory of its text, so only one cell is held at a time. A cell may
/// come before its library's units and templates, so the text is read twice.
pub(super) fn each_cell(
    path: &Path,
    mut visit: impl FnMut(&Group, &Group) -> Result<(), Error>,
) -> Result<Vec<Group>, Error> {
    let mut room = source::LARGEST;
    let text = source::read(path, &mut room)
        .map_err(|cause| Error::Unreadable { path: path.into(), cause })?;
    let found = libraries(&text, path, room, &mut |_, _| Ok(()))?;
    libraries(&text, path, room, &mut |number, cell| visit(&found[number], cell))?;
    Ok(found)
}

/// Parses every `library` group in a text. `visit` gets each cell, with the index of the cell's library.
fn libraries(
    text: &str,
    path: &Path,
    mut room: u64,
    visit: &mut dyn FnMut(usize, &Group) -> Result<(), Error>,
) -> Result<Vec<Group>, Error> {
    let mut reader = Reader::new(text, path, &mut room);
    let mut found = Vec::new();
    loop {
        match reader.token()? {
            Token::Mark(';') => {}
            Token::End if !found.is_empty() => return Ok(found),
            Token::Word("library") if reader.peek()? == Token::Mark('(') => {
                let number = found.len();
                reader.statement("library", &mut found, 0, &mut |cell| visit(number, cell))?;
            }
            _ if found.is_empty() => {
                return Err(reader
                    .fault("it is not a Liberty library, which starts with `library (NAME) {`"));
            }
            _ => return Err(reader.fault("this follows the `}` that closes the library")),
        }
    }
}

/// The callback that gets each cell. Cells are not kept in the tree.
type Cells<'a> = &'a mut dyn FnMut(&Group) -> Result<(), Error>;

#[derive(Clone, Copy, PartialEq)]
enum Token<'a> {
    Mark(char),
    Word(&'a str),
    /// A string, without its quotes.
    Quoted(&'a str),
    End,
}

struct Reader<'a> {
    file: Rc<Path>,
    rest: &'a str,
    /// The line number at the start of `rest`.
    line: usize,
    /// The bytes that included files may still take.
    room: &'a mut u64,
}

impl<'a> Reader<'a> {
    fn new(text: &'a str, file: &Path, room: &'a mut u64) -> Self {
        Self { file: file.into(), rest: text, line: 1, room }
    }

    fn place(&self) -> Place {
        Place { file: self.file.clone(), line: self.line }
    }

    fn fault(&self, cause: &str) -> Error {
        self.place().fault(cause)
    }

    /// Reads statements until the token `end`. Returns false if the text ends first.
    fn statements(
        &mut self,
        into: &mut Vec<Group>,
        end: Token,
        depth: usize,
        cells: Cells,
    ) -> Result<bool, Error> {
        loop {
            match self.token()? {
                token if token == end => return Ok(true),
                Token::End => return Ok(false),
                Token::Mark(';') => {}
                Token::Mark(mark) => return Err(self.fault(&format!("`{mark}` is out of place"))),
                Token::Word(kind) | Token::Quoted(kind) => {
                    self.statement(kind, into, depth, cells)?
                }
            }
        }
    }

    fn statement(
        &mut self,
        kind: &str,
        into: &mut Vec<Group>,
        depth: usize,
        cells: Cells,
    ) -> Result<(), Error> {
        let place = self.place();
        if depth > DEEPEST {
            return Err(place.fault("groups or included files are nested too deeply"));
        }
        let (values, may_have_parts) = match self.token()? {
            Token::Mark(':' | '=') => (vec![self.value()?], false),
            Token::Mark('(') => (self.list(&place)?, true),
            _ => return Err(place.fault(format!("`:` or `(` is missing after {}", excerpt(kind)))),
        };
        let mut group = Group { kind: kind.into(), values, parts: Vec::new(), place };
        if may_have_parts && self.peek()? == Token::Mark('{') {
            self.token()?;
            check_interrupt()?;
            if !self.statements(&mut group.parts, Token::Mark('}'), depth + 1, cells)? {
                return Err(group
                    .place
                    .fault(format!("the file ends inside this {kind:.40} group")));
            }
        } else if depth == 0 {
            return Err(group.place.fault("`{` is missing after the library's name"));
        }
        if kind == "include_file" {
            let path = mqqsig_files::parent(&self.file).join(group.text());
            let text = source::read(&path, self.room)
                .map_err(|error| group.place.fault(format!("{:.200}: {error}", shown(&path))))?;
            Reader::new(&text, &path, self.room).statements(into, Token::End, depth + 1, cells)?;
        } else if kind == "cell" && may_have_parts {
            cells(&group)?;
        } else if !UNUSED.iter().any(|start| kind.starts_with(start)) {
            into.push(group);
        }
        Ok(())
    }

    /// Reads the value after an attribute's colon. It may be an expression with no quotes, and may lack its semicolon.
    fn value(&mut self) -> Result<String, Error> {
        let mut words = Vec::new();
        loop {
            let before = (self.rest, self.line);
            let token = self.token()?;
            let starts_statement = !words.is_empty()
                && self.line > before.1
                && matches!(token, Token::Word(word) if word.starts_with(char::is_alphabetic))
                && matches!(self.peek()?, Token::Mark(':' | '(' | '='));
            match token {
                Token::Mark('{') => return Err(self.fault("`;` is missing before this group")),
                Token::Mark(';' | '}') | Token::End => (self.rest, self.line) = before,
                _ if starts_statement => (self.rest, self.line) = before,
                _ => {
                    words.push(text(token));
                    continue;
                }
            }
            return Ok(words.join(" "));
        }
    }

    /// Reads the values after an opening bracket, up to the closing bracket.
    fn list(&mut self, start: &Place) -> Result<Vec<String>, Error> {
        let (mut values, mut open) = (Vec::new(), 1);
        while open > 0 {
            match self.token()? {
                Token::Mark('(') => open += 1,
                Token::Mark(')') => open -= 1,
                Token::End => return Err(start.fault("the file ends inside these brackets")),
                Token::Mark('{' | '}' | ';') => return Err(start.fault("`)` is missing")),
                Token::Mark(_) => {}
                token => values.push(text(token)),
            }
        }
        Ok(values)
    }

    fn peek(&mut self) -> Result<Token<'a>, Error> {
        let before = (self.rest, self.line);
        let token = self.token();
        (self.rest, self.line) = before;
        token
    }

    fn token(&mut self) -> Result<Token<'a>, Error> {
        // A line's continuation, a byte-order mark and DOS's end-of-file character all count as white space.
        let is_blank = |c: char| c.is_whitespace() || matches!(c, '\\' | '\u{feff}' | '\u{1a}');
        let is_mark = |c: char| matches!(c, '(' | ')' | '{' | '}' | ':' | ';' | ',' | '=');
        loop {
            self.take(self.rest.find(|c| !is_blank(c)).unwrap_or(self.rest.len()));
            let rest = self.rest;
            let Some(first) = rest.chars().next() else { return Ok(Token::End) };
            if let Some(comment) = rest.strip_prefix("/*") {
                let end = comment
                    .find("*/")
                    .ok_or_else(|| self.fault("the file ends inside this comment"))?;
                self.take(end + 4);
            } else if rest.starts_with("//") {
                self.take(rest.find(['\r', '\n']).unwrap_or(rest.len()));
            } else if first == '"' {
                // A backslash escapes a quote, unless that quote ends the statement.
                let is_end =
                    |&at: &usize| !rest[..at].ends_with('\\') || rest[at..].starts_with("\";");
                let end = rest.match_indices('"').map(|it| it.0).skip(1).find(is_end);
                let end = end.ok_or_else(|| self.fault("the file ends inside this string"))?;
                return Ok(Token::Quoted(&self.take(end + 1)[1..end]));
            } else if is_mark(first) {
                self.take(1);
                return Ok(Token::Mark(first));
            } else {
                let ends = |&(at, c): &(usize, char)| {
                    let starts_comment =
                        || rest[at..].starts_with("/*") || rest[at..].starts_with("//");
                    is_blank(c) || is_mark(c) || c == '"' || (c == '/' && starts_comment())
                };
                return Ok(Token::Word(
                    self.take(rest.char_indices().find(ends).map_or(rest.len(), |it| it.0)),
                ));
            }
        }
    }

    fn take(&mut self, length: usize) -> &'a str {
        let taken;
        (taken, self.rest) = self.rest.split_at(length);
        let mut last = 0;
        for byte in taken.bytes() {
            self.line += usize::from(byte == b'\r' || (byte == b'\n' && last != b'\r'));
            last = byte;
        }
        taken
    }
}

/// The text that a token adds to a value. In a string, a backslash joins two lines or escapes a quote.
fn text(token: Token) -> String {
    match token {
        Token::Mark(mark) => mark.into(),
        Token::End => String::new(),
        Token::Word(word) => word.into(),
        Token::Quoted(string) => {
            let mut pieces = string.split('\\');
            let first = pieces.next().unwrap_or_default().to_owned();
            pieces.fold(first, |joined, piece| {
                let after = piece.trim_start_matches([' ', '\t']);
                let next_line = after.strip_prefix("\r\n").or(after.strip_prefix(['\r', '\n']));
                joined + next_line.unwrap_or(piece)
            })
        }
    }
}
