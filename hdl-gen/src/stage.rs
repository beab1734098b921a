//! Modules with one stream in and one out, and how they are wired in a row.

use crate::verilog::{Module, Pair, Port, Text, pair};

/// Which signals a stream has beside `data`, `valid` and `ready`.
#[derive(Clone, Copy)]
pub(crate) struct Stream {
    pub width: usize,
    pub last: bool,
    pub keep: bool,
    /// Marks a frame of impossible length, which a verifier must still answer.
    pub bad: bool,
    /// The bits that go along with a frame, and are read with its last beat.
    pub tag: usize,
    /// In place of `ready`, the sink gives the `ready_soon` of `verilog/hashes/ring_control.v`.
    pub is_early: bool,
}

impl Stream {
    /// A frame in each beat.
    pub fn whole(width: usize) -> Self {
        Self { width, last: false, keep: false, bad: false, tag: 0, is_early: false }
    }

    /// Frames of several beats.
    pub fn beats(width: usize) -> Self {
        Self { last: true, ..Self::whole(width) }
    }

    /// Frames of any number of bytes.
    pub fn bytes(width: usize) -> Self {
        Self { keep: true, ..Self::beats(width) }
    }

    /// Each signal's name and width.
    fn signals(self) -> Vec<(&'static str, usize)> {
        let optional = [
            ("keep", self.width / 8, self.keep),
            ("last", 1, self.last),
            ("bad", 1, self.bad),
            ("tag", self.tag, self.tag > 0),
        ];
        let optional =
            optional.into_iter().filter(|signal| signal.2).map(|(name, width, _)| (name, width));
        [("data", self.width)]
            .into_iter()
            .chain(optional)
            .chain([("valid", 1), if self.is_early { ("ready_soon", 2) } else { ("ready", 1) }])
            .collect()
    }

    /// Connects an instance's ports for this stream, which start with `side`, to wires that start with `wires`.
    pub fn wired(self, side: &str, wires: &str) -> Vec<Pair> {
        let connect = |(signal, _)| pair(format!("{side}{signal}"), format!("{wires}{signal}"));
        self.signals().into_iter().map(connect).collect()
    }

    /// The ports of a module that takes this stream, or gives it.
    pub fn ports(self, prefix: &str, taken: bool) -> Vec<Port> {
        let port = |(signal, width)| {
            let name = format!("{prefix}{signal}");
            let port = if taken == (signal == "ready") {
                Port::output(name, width)
            } else {
                Port::input(name, width)
            };
            if signal == "keep" { port.indexable() } else { port }
        };
        self.signals().into_iter().map(port).collect()
    }
}

/// One link in a core. Its ports are `clk`, `rst`, `s_*` and `m_*`.
pub(crate) struct Stage {
    /// Its own module first, then those below it.
    pub modules: Vec<Module>,
    pub parameters: Vec<Pair>,
    pub input: Stream,
    pub output: Stream,
    /// Clocks from a frame's first beat to its result's, from idle.
    pub latency: usize,
    /// Clocks for each `batch` frames, in steady state.
    pub period: usize,
    pub batch: usize,
    /// It has an `error` port, for frames of impossible length.
    pub has_error: bool,
    /// It has the `key_*` ports, with data of this width.
    pub key_width: Option<usize>,
    /// It has the ports `key_addr` and `key_data`.
    pub reads_key: bool,
    /// Synthesis must keep it apart from its neighbours.
    pub is_whole: bool,
}

impl Stage {
    pub fn new(
        module: Module,
        input: Stream,
        output: Stream,
        latency: usize,
        period: usize,
    ) -> Self {
        let (modules, parameters) = (vec![module], vec![]);
        Self {
            modules,
            parameters,
            input,
            output,
            latency,
            period,
            batch: 1,
            has_error: false,
            key_width: None,
            reads_key: false,
            is_whole: false,
        }
    }

    pub fn plain_ports(input: Stream, output: Stream) -> Vec<Port> {
        [clock_ports(), input.ports("s_", true), output.ports("m_", false)].concat()
    }

    fn suffix(&self) -> &str {
        &self.modules[0].suffix
    }
}

pub(crate) fn clock_ports() -> Vec<Port> {
    vec![Port::input("clk", 1), Port::input("rst", 1)]
}

/// The body of a module that has `ports`, under their AXI names, and runs `stages` in a row.
pub(crate) fn wire_up(stages: &[Stage], ports: &[Port]) -> Text {
    let has = |name: &str| ports.iter().any(|port| port.name == name);
    let (mut text, mut errors, mut unused) = (Text::default(), Vec::new(), Vec::new());
    // The wires of the stream that the next stage takes. A bus has no `bad`.
    let mut before: Vec<Pair> = stages[0]
        .input
        .signals()
        .iter()
        .map(|(signal, _)| pair(signal, format!("s_axis_t{signal}")))
        .collect();
    before.retain(|(_, wire)| has(wire));
    for (index, stage) in stages.iter().enumerate() {
        let (module, is_last) = (stage.suffix(), index + 1 == stages.len());
        let is_repeat = stages[..index].iter().any(|earlier| earlier.suffix() == module);
        let suffix = if is_repeat { format!("second_{module}") } else { module.into() };
        let mut connections = vec![pair("clk", "clk"), pair("rst", "rst")];
        for (signal, _) in stage.input.signals() {
            let wire =
                before.iter().position(|(given, _)| given == signal).map(|at| before.remove(at).1);
            let tied = if signal == "last" { "1'b1" } else { "1'b0" };
            connections.push(pair(format!("s_{signal}"), wire.as_deref().unwrap_or(tied)));
        }
        unused.extend(before.drain(..).map(|(_, wire)| wire));

        text.blank();
        let mut declare = |signal: &str, width| {
            let wire = Port::output(format!("{suffix}_{signal}"), width);
            text.line(format!("wire {}{};", wire.range(), wire.name));
            wire.name
        };
        for (signal, width) in stage.output.signals() {
            let port = Some(format!("m_axis_t{signal}")).filter(|port| is_last && has(port));
            let wire = port.unwrap_or_else(|| declare(signal, width));
            if is_last && !has(&wire) {
                unused.push(wire.clone());
            }
            connections.push(pair(format!("m_{signal}"), &wire));
            before.push(pair(signal, wire));
        }
        if stage.has_error {
            let wire = declare("error", 1);
            connections.push(pair("error", &wire));
            errors.push(wire);
        }
        if let Some(width) = stage.key_width {
            let signals = Stream::beats(width).signals();
            connections.extend(
                signals
                    .iter()
                    .map(|(name, _)| pair(format!("key_{name}"), format!("s_axis_key_t{name}"))),
            );
            let wire = if has("key_error") { "key_error".into() } else { declare("key_error", 1) };
            if !has("key_error") {
                unused.push(wire.clone());
            }
            connections.push(pair("key_error", wire));
        }
        if stage.reads_key {
            connections.extend(["key_addr", "key_data"].map(|port| pair(port, port)));
        }
        if stage.is_whole {
            text.line("(* keep_hierarchy = \"yes\" *)");
        }
        text.instance(module, &format!("{suffix}_stage"), &stage.parameters, &connections);
    }
    if has("frame_error") {
        text.blank().line(format!("assign frame_error = {};", errors.join(" || ")));
    } else {
        unused.extend(errors);
    }
    if !unused.is_empty() {
        text.blank().line("// These never rise in this core.");
        text.line(format!("wire unused_flags = &{{1'b0, {}}};", unused.join(", ")));
    }
    text
}
