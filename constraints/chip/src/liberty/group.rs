//! A Liberty file as a tree, in which every part knows its line.

use std::path::Path;
use std::rc::Rc;

use super::error::Error;

/// The largest number that is accepted. No real library exceeds it, and it keeps every sum and product finite.
pub(super) const LARGEST: f64 = 1e15;

#[derive(Clone)]
pub(super) struct Place {
    pub file: Rc<Path>,
    pub line: usize,
}

impl Place {
    pub fn fault(&self, cause: impl AsRef<str>) -> Error {
        Error::Malformed {
            path: self.file.to_path_buf(),
            line: self.line,
            cause: cause.as_ref().into(),
        }
    }
}

/// The start of a text, in quotes, for an error.
pub(super) fn excerpt(text: &str) -> String {
    let start = format!("{text:.80}");
    format!("{start:?}{}", if start.len() < text.len() { "…" } else { "" })
}

/// A Liberty group, `kind (values) { parts }`. An attribute, `kind : value;` or `kind (values);`,
/// is a group with no parts.
pub(super) struct Group {
    pub kind: String,
    pub values: Vec<String>,
    pub parts: Vec<Group>,
    pub place: Place,
}

impl Group {
    /// A group's name, or an attribute's value.
    pub fn text(&self) -> &str {
        self.values.first().map_or("", |text| text.trim())
    }

    pub fn all<'a>(&'a self, kind: &'a str) -> impl Iterator<Item = &'a Self> {
        self.parts.iter().filter(move |part| part.kind == kind)
    }

    /// The last part of this kind, since a repeated attribute replaces the earlier one.
    pub fn part(&self, kind: &str) -> Option<&Self> {
        self.parts.iter().rfind(|part| part.kind == kind)
    }

    /// The group of this kind that has this name.
    pub fn named(&self, kind: &str, name: &str) -> Option<&Self> {
        self.parts.iter().rfind(|part| part.kind == kind && part.text() == name)
    }

    pub fn value(&self, kind: &str) -> Option<&str> {
        self.part(kind).map(Self::text)
    }

    pub fn is(&self, kind: &str) -> bool {
        self.value(kind).is_some_and(|value| value.eq_ignore_ascii_case("true"))
    }

    pub fn number(&self, kind: &str) -> Result<Option<f64>, Error> {
        self.part(kind).map(|part| part.parse(part.text())).transpose()
    }

    /// All the numbers in an attribute such as `values ("1, 2", "3, 4")`.
    pub fn numbers(&self) -> Result<Vec<f64>, Error> {
        let words = self.values.iter().flat_map(|it| it.split([',', ' ', '\t', '\r', '\n']));
        words.filter(|word| !word.is_empty()).map(|word| self.parse(word)).collect()
    }

    pub fn parse(&self, word: &str) -> Result<f64, Error> {
        let cause = match word.parse::<f64>() {
            Ok(number) if number.abs() <= LARGEST => return Ok(number),
            Ok(number) if number.is_finite() => "too large for any unit",
            Ok(_) | Err(_) => "not a number",
        };
        Err(self.place.fault(format!("{} has {}, which is {cause}", self.kind, excerpt(word))))
    }
}
