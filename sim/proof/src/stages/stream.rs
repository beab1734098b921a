//! The contract of a stream between two stages.
//!
//! A row makes one [`Stream`] for each link between stages, and the proofs of both stages get that same value. So what
//! one side assumes is what the other claims. `streams.sv` has the rules that the fields select.

use mqqsig_bundle::Port;

/// How a stream's beats make frames.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Framing {
    /// Each beat is a frame, and there is no `last`.
    OneBeat,
    /// Each frame has this many beats.
    Fixed(usize),
    /// Any number of bytes, with null bytes anywhere.
    Sparse,
    /// A frame has any number of bytes, with null bytes only after its last real byte.
    Dense,
    /// SHA-2's words, sixteen to a block.
    Words,
    /// SHA-2's blocks. The sink gives `ready_soon` in place of `ready`. It takes nothing on the clock
    /// after it takes a block, unless that block ended a message.
    Blocks,
    /// SHA-2's blocks, of which the sink takes every one. A block may come three or four clocks after `ready` was high.
    Credited,
}

/// What a stream's sink promises about `ready`, while nothing after it stalls.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Sink {
    /// The sink takes a beat that stays on offer, but may wait for `valid` before it raises `ready`.
    Patient,
    /// The sink raises `ready` whether or not a beat is on offer.
    Eager,
    /// The sink is eager, and stays ready until it has taken a beat. So the source may withdraw a beat.
    Steady,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Stream {
    /// The bits in `data`.
    pub width: usize,
    pub framing: Framing,
    /// The bits in `tag`, or 0 if the stream has no tag.
    pub tag: usize,
    /// Whether the stream has the signal `bad`, which marks an impossible frame of one beat.
    pub has_bad: bool,
    pub sink: Sink,
}

impl Stream {
    /// A stream as in AXI4-Stream: the source holds each beat until it is taken, and the sink is patient.
    pub fn new(width: usize, framing: Framing) -> Self {
        Self { width, framing, tag: 0, has_bad: false, sink: Sink::Patient }
    }

    /// The beats in a frame, or 0 if their number varies.
    pub fn beats(self) -> usize {
        match self.framing {
            Framing::OneBeat => 1,
            Framing::Fixed(beats) => beats,
            Framing::Sparse
            | Framing::Dense
            | Framing::Words
            | Framing::Blocks
            | Framing::Credited => 0,
        }
    }

    /// The name and width of each signal.
    pub fn signals(self) -> Vec<(&'static str, usize)> {
        let has_keep = matches!(self.framing, Framing::Sparse | Framing::Dense);
        let all = [
            ("data", self.width),
            ("keep", if has_keep { self.width / 8 } else { 0 }),
            ("last", usize::from(self.framing != Framing::OneBeat)),
            ("bad", usize::from(self.has_bad)),
            ("tag", self.tag),
            ("valid", 1),
            if self.framing == Framing::Blocks { ("ready_soon", 2) } else { ("ready", 1) },
        ];
        all.into_iter().filter(|signal| signal.1 > 0).collect()
    }

    pub fn has(self, signal: &str) -> bool {
        self.signals().iter().any(|it| it.0 == signal)
    }

    /// A stage's ports for this stream. They start with `s_` if the stage takes the stream, and `m_` if it gives it.
    pub fn ports(self, is_taken: bool) -> Vec<Port> {
        let port = |(signal, width): (&str, usize)| {
            let name = format!("{}_{signal}", if is_taken { "s" } else { "m" });
            let is_input = is_taken != signal.starts_with("ready");
            if is_input { Port::input(name, width) } else { Port::output(name, width) }
        };
        self.signals().into_iter().map(port).collect()
    }

    /// The name in `streams.sv` of the promise that the stream's sink makes.
    pub fn sink_name(self) -> &'static str {
        match self.sink {
            Sink::Patient => "PATIENT",
            Sink::Eager => "EAGER",
            Sink::Steady => "STEADY",
        }
    }

    /// The parameters of the module `contract` in `streams.sv`.
    pub fn parameters(self) -> String {
        let (framing, beats) = match self.framing {
            Framing::OneBeat => ("ONE_BEAT", 1),
            Framing::Fixed(beats) => ("FIXED", beats),
            Framing::Sparse => ("SPARSE", 1),
            Framing::Dense => ("DENSE", 1),
            Framing::Words => ("SHA_WORDS", 16),
            Framing::Blocks => ("SHA_BLOCKS", 1),
            Framing::Credited => ("CREDITED", 1),
        };
        let (Self { width, tag, .. }, sink) = (self, self.sink_name());
        format!(".WIDTH({width}), .FRAMING({framing}), .BEATS({beats}), .TAG({tag}), .SINK({sink})")
    }

    /// Verilog that holds a stage's stream to this contract, and declares the wires that
    /// `contract` gives. A signal that the stream lacks is a constant.
    pub fn bound(self, is_taken: bool) -> String {
        let (side, kind, name) =
            if is_taken { ("s", "ASSUME", "in") } else { ("m", "CLAIM", "out") };
        let or = |signal, absent: &str| {
            if self.has(signal) { format!("{side}_{signal}") } else { absent.to_owned() }
        };
        let (width, lanes) = (self.width, self.width / 8);
        let (last, keep) = (or("last", "1'b1"), or("keep", &format!("{{{lanes}{{1'b1}}}}")));
        let tag = or("tag", &or("bad", "1'b0"));
        let mut text = format!(
            "wire [{width}-1:0] {side}_bytes;\nwire [7:0] {side}_count, {side}_index;\n\
             wire [{width}+{lanes}+{}:0] {side}_beat;\nwire {side}_marked;\n",
            self.tag.max(1)
        );
        if self.framing == Framing::Blocks {
            text += &format!(
                "wire {side}_ready;\n\
                 early_ready early (clk, rst, {side}_valid, {side}_last, {side}_ready_soon, {side}_ready);\n"
            );
        }
        text + &format!(
            "contract #(.KIND({kind}), {}) {name} (clk, rst, {side}_valid, {side}_ready, {last}, {keep}, {side}_data, {tag},\n    \
             {side}_bytes, {side}_count, {side}_index, {side}_beat, {side}_marked);\n",
            self.parameters()
        )
    }
}
