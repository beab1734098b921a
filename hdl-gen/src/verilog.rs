//! Verilog text: ports, modules, instances, literals and ROMs.

use std::fmt::Display;

pub(crate) use mqqsig_bundle::Port;

/// Stands for the core's name in every text, until the bundle is put together.
pub(crate) const PREFIX: &str = "MQQ";

/// Where lists wrap. It leaves room for the longest name under the limit of 200 characters a line.
const WRAP: usize = 110;

/// The lines of a module's body.
#[derive(Default)]
pub(crate) struct Text(pub String);

impl Text {
    pub fn line(&mut self, line: impl AsRef<str>) -> &mut Self {
        for line in line.as_ref().lines() {
            self.0.extend([if line.is_empty() { "" } else { "    " }, line, "\n"]);
        }
        self
    }

    pub fn blank(&mut self) -> &mut Self {
        self.0.push('\n');
        self
    }

    /// `items` with commas between them, wrapped.
    pub fn list(
        &mut self,
        open: &str,
        items: impl Iterator<Item = String>,
        close: &str,
    ) -> &mut Self {
        let (mut line, mut items) = (open.to_owned(), items.peekable());
        while let Some(item) = items.next() {
            if line.len() + item.len() > WRAP {
                self.line(std::mem::replace(&mut line, "    ".into()).trim_end());
            }
            line.extend([item.as_str(), if items.peek().is_some() { ", " } else { close }]);
        }
        self.line(line)
    }

    /// An instance of the module with this suffix.
    pub fn instance(
        &mut self,
        module: &str,
        name: &str,
        parameters: &[Pair],
        ports: &[Pair],
    ) -> &mut Self {
        let list = |pairs: &[Pair]| {
            let pairs: Vec<_> =
                pairs.iter().map(|(name, value)| format!("    .{name}({value})")).collect();
            pairs.join(",\n")
        };
        let parameters = if parameters.is_empty() {
            String::new()
        } else {
            format!("#(\n{}\n) ", list(parameters))
        };
        let module = module_name(PREFIX, module);
        self.line(format!("{module} {parameters}{name} (\n{}\n);", list(ports)))
    }
}

/// A parameter or a port, and what it is given.
pub(crate) type Pair = (String, String);

pub(crate) fn pair(name: impl Display, value: impl Display) -> Pair {
    (name.to_string(), value.to_string())
}

/// A module's source, without the header that every file gets.
pub(crate) struct Module {
    /// What follows the core's name and an underscore. The top module has none.
    pub suffix: String,
    pub source: String,
}

/// The module in `verilog/FOLDER/SUFFIX.v`, or after `FOLDER:` a list of them.
macro_rules! embedded {
    ($folder:ident: $($suffix:ident)*) => {
        vec![$($crate::verilog::embedded!($folder / $suffix)),*]
    };
    ($folder:ident / $suffix:ident) => {
        $crate::verilog::Module {
            suffix: stringify!($suffix).into(),
            source: $crate::verilog::embedded!($folder / $suffix, ".v").into(),
        }
    };
    ($folder:ident / $name:ident, $extension:literal) => {
        include_str!(concat!(
            env!("CARGO_MANIFEST_DIR"),
            "/verilog/",
            stringify!($folder),
            "/",
            stringify!($name),
            $extension
        ))
    };
}
pub(crate) use embedded;

impl Module {
    pub fn new(suffix: &str, purpose: &str, ports: &[Port], body: Text) -> Self {
        let declare = |port: &Port| {
            let direction = if port.is_input { "input " } else { "output" };
            format!("    {direction} wire {}{}", port.range(), port.name)
        };
        let ports = ports.iter().map(declare).collect::<Vec<_>>().join(",\n");
        let mut module = Self { suffix: suffix.into(), source: String::new() };
        let (name, body) = (module.name(PREFIX), body.0.trim_start_matches('\n'));
        module.source =
            format!("{}module {name} (\n{ports}\n);\n{body}endmodule\n", comment(purpose));
        module
    }

    pub fn name(&self, core: &str) -> String {
        module_name(core, &self.suffix)
    }

    /// A ROM that answers on the clock after `address`. Words are given low byte first.
    ///
    /// As a memory, each word is one `initial` statement. That needs no file beside the Verilog, and
    /// Yosys slows down with the square of the writes in one block.
    pub fn rom(suffix: &str, purpose: &str, width: usize, words: &[Vec<u8>]) -> Self {
        let line =
            |(at, word): (usize, &Vec<u8>)| format!("`mqqsig_word({at}, {})\n", literal(word));
        let values = [
            ("width", width.to_string()),
            ("msb", (width - 1).to_string()),
            ("last", (words.len() - 1).to_string()),
            ("words", words.iter().enumerate().map(line).collect()),
        ];
        let mut body = Text::default();
        body.line(fill(include_str!("../templates/rom.vh"), &values));
        let address = Port::input("address", address_bits(words.len()));
        let ports =
            [Port::input("clk", 1), Port::input("enable", 1), address, Port::output("data", width)];
        Self::new(suffix, purpose, &ports, body)
    }
}

fn module_name(core: &str, suffix: &str) -> String {
    if suffix.is_empty() { core.to_owned() } else { format!("{core}_{suffix}") }
}

pub(crate) fn address_bits(words: usize) -> usize {
    words.next_power_of_two().ilog2() as usize
}

/// The hex digits of a number whose lowest byte is the first.
pub(crate) fn digits(bytes: &[u8]) -> String {
    hex::encode(bytes.iter().rev().copied().collect::<Vec<_>>())
}

/// Bytes as they lie on a bus, the first lowest. Long ones are split, since tools cap a literal.
pub(crate) fn literal(bytes: &[u8]) -> String {
    let part = |bytes: &[u8]| format!("{}'h{}", 8 * bytes.len(), digits(bytes));
    if bytes.len() <= 48 {
        return part(bytes);
    }
    format!("{{\n    {}}}", bytes.chunks(60).rev().map(part).collect::<Vec<_>>().join(",\n    "))
}

pub(crate) fn flag(value: bool) -> &'static str {
    if value { "1'b1" } else { "1'b0" }
}

/// A paragraph as `//` lines. Any further lines of the text follow as a list.
pub(crate) fn comment(prose: &str) -> String {
    let mut lines = prose.lines();
    let (mut text, mut line) = (String::new(), String::from("//"));
    for word in lines.next().unwrap_or_default().split_whitespace() {
        if line.len() + word.len() >= 100 {
            text.extend([&std::mem::replace(&mut line, "//".into()), "\n"]);
        }
        line.extend([" ", word]);
    }
    lines.fold(text + &line, |text, item| text + "\n//   " + item.trim()) + "\n"
}

/// Bit `index` of bytes on a bus. The scheme numbers each byte's bits the other way.
pub(crate) fn bus_bit(bytes: &[u8], index: usize) -> bool {
    bytes[index / 8] >> (index % 8) & 1 == 1
}

/// Replaces each `@name@` in a template.
pub(crate) fn fill(template: &str, values: &[(&str, String)]) -> String {
    values.iter().fold(template.to_owned(), |text, (name, value)| {
        text.replace(&format!("@{name}@"), value.trim_end())
    })
}
