//! What a user can choose about a core.

use mqqsig_bundle::{Architecture, Engine, HashArch, HashCircuit, Input, Knob, Wrapper};

/// The choices for [`generate`](crate::generate). `None` takes the default.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// The circuit.
    pub architecture: Architecture,
    /// The top module's name, and the start of all others: `mqqsig_signer` or `mqqsig_verifier`.
    pub name: Option<String>,
    /// Digests or messages.
    pub input: Input,
    /// 8, 32, or the bits of a whole digest frame. For messages, also 64, 128, 256, 512 or 1024.
    pub bus_width: Option<usize>,
    /// Levels of logic between registers, 1 to 64, in a core that is one pipeline.
    pub levels: Option<usize>,
    /// `folded` and `streamed`: signatures that share a pass over the key, 1 to 64.
    pub lanes: Option<usize>,
    /// `folded`: the most monomials a clock, a multiple of 12 up to 240. Fewer take less logic.
    pub slots: Option<usize>,
    /// With message input, the hash's circuit. The default is the basic one.
    pub hash_arch: Option<HashArch>,
    /// With a basic or deep hash, how many of its rounds are built: a divisor of 64 for SHA-256, or
    /// of 80 for SHA-512. The default is 1.
    pub hash_rounds: Option<usize>,
    /// With the deep hash, lets many messages take turns in it, so that those of up to this many bytes
    /// pass at its full rate. Longer ones still work.
    pub interleave: Option<usize>,
    /// A processor bus to add a module and a C driver for.
    pub wrapper: Option<Wrapper>,
}

/// Options that have been checked, and given their defaults.
pub(crate) struct Settings<'a> {
    pub engine: Engine,
    pub hash: Option<HashCircuit>,
    pub name: String,
    pub bus_width: usize,
    /// The options that give this core again.
    pub flags: String,
    /// An engine that takes long to build calls this with the steps done and their total.
    pub progress: &'a dyn Fn(usize, usize),
}

impl Options {
    /// The defaults for an architecture.
    pub fn new(architecture: Architecture) -> Self {
        let (input, [bus_width, levels, lanes, slots, hash_rounds]) = (Input::Digest, [None; 5]);
        let (name, hash_arch, interleave, wrapper) = (None, None, None, None);
        Self {
            architecture,
            name,
            input,
            bus_width,
            levels,
            lanes,
            slots,
            hash_arch,
            hash_rounds,
            interleave,
            wrapper,
        }
    }
}

/// A knob's field.
pub fn knob(options: &mut Options, knob: Knob) -> &mut Option<usize> {
    match knob {
        Knob::Levels => &mut options.levels,
        Knob::Lanes => &mut options.lanes,
        Knob::Slots => &mut options.slots,
    }
}

/// A knob's value, if it is set.
pub(crate) fn given(options: &Options, knob: Knob) -> Option<usize> {
    match knob {
        Knob::Levels => options.levels,
        Knob::Lanes => options.lanes,
        Knob::Slots => options.slots,
    }
}

/// The knobs that are set and the hash's options, each after a space, as the command line takes them.
pub fn knob_flags(options: &Options) -> String {
    let flag = |&name| given(options, name).map(|value| format!(" --{name} {value}"));
    let rounds = options.hash_rounds.filter(|&it| it > 1).map(|it| format!(" --hash-rounds {it}"));
    let arch = options.hash_arch.filter(|&it| it != HashArch::Basic);
    let arch = arch.map(|it| format!(" --hash-arch {it}"));
    let interleave = options.interleave.map(|bytes| format!(" --interleave {bytes}"));
    Knob::ALL.iter().filter_map(flag).chain(arch).chain(rounds).chain(interleave).collect()
}

impl Settings<'_> {
    /// The value of a knob that the architecture takes.
    pub fn get(&self, knob: Knob) -> usize {
        self.engine.knob(knob).expect("the engine takes the knob")
    }
}
