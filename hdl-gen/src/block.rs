//! A generated core as a block in a [rust_hdl](https://docs.rs/rust-hdl/0.46.0) design.
//!
//! ```
//! use mqqsig_hdl::block::Core;
//! use mqqsig_hdl::{Architecture, Options, generate};
//! use mqqsig_model::{Key, Params, SecretKey};
//! use rust_hdl_core::prelude::*;
//!
//! let key = Key::Secret(SecretKey::from_seed(Params::default(), "example"));
//! let bundle = generate(&key, &Options::new(Architecture::Compact))?;
//! let mut signer = Core::<8, 8>::new(&bundle)?;
//! signer.connect_all();
//! assert!(generate_verilog(&signer).contains(&bundle.manifest().top));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use rust_hdl_core::prelude::*;
use sha2::{Digest, Sha256};

use crate::Bundle;

/// Why a bundle cannot be the block that was asked for.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum BlockError {
    /// One of [`Core`]'s widths is not the port's.
    #[error("the core's {port} has {core} bits, but the block's has {block}")]
    Width {
        /// The port's name.
        port: String,
        /// Its width in the bundle.
        core: usize,
        /// Its width in the block's type.
        block: usize,
    },
    /// rust_hdl holds Verilog as a `String`.
    #[error("{0} is not UTF-8 text")]
    Encoding(String),
}

/// Any core, with the widths of `s_axis_tdata`, `m_axis_tdata`, `s_axis_tkeep` and
/// `s_axis_key_tdata` in its type.
///
/// An input that the core lacks need not be driven. Of the outputs that it lacks, `m_axis_tlast`
/// is always 1, since every frame is then one beat, and the others are always 0.
///
/// The design's Verilog includes the core's, so **with a signer that holds a key, it is that key**.
/// As with all wrapped Verilog, rust_hdl's own simulator sees outputs that never change: use Verilator.
#[allow(missing_docs)]
pub struct Core<const IN: usize, const OUT: usize, const KEEP: usize = 1, const KEY: usize = 1> {
    /// The port `clk`, under the name that rust_hdl's `clock!` drives.
    pub clock: Signal<In, Clock>,
    /// The port `rst`: synchronous, and active high.
    pub reset: Signal<In, Bit>,
    pub s_axis_tdata: Signal<In, Bits<IN>>,
    pub s_axis_tkeep: Signal<In, Bits<KEEP>>,
    pub s_axis_tlast: Signal<In, Bit>,
    pub s_axis_tvalid: Signal<In, Bit>,
    pub s_axis_tready: Signal<Out, Bit>,
    pub s_axis_key_tdata: Signal<In, Bits<KEY>>,
    pub s_axis_key_tlast: Signal<In, Bit>,
    pub s_axis_key_tvalid: Signal<In, Bit>,
    pub s_axis_key_tready: Signal<Out, Bit>,
    pub m_axis_tdata: Signal<Out, Bits<OUT>>,
    pub m_axis_tlast: Signal<Out, Bit>,
    pub m_axis_tvalid: Signal<Out, Bit>,
    pub m_axis_tready: Signal<In, Bit>,
    pub frame_error: Signal<Out, Bit>,
    pub key_error: Signal<Out, Bit>,
    pub key_addr: Signal<Out, Bits<10>>,
    pub key_data: Signal<In, Bits<8>>,
    top: String,
    ports: Vec<String>,
    sources: String,
}

/// Runs `$action!` on the names of the signals.
macro_rules! with_signals {
    ($action:ident) => {
        $action!(
            clock reset s_axis_tdata s_axis_tkeep s_axis_tlast s_axis_tvalid s_axis_tready
            s_axis_key_tdata s_axis_key_tlast s_axis_key_tvalid s_axis_key_tready
            m_axis_tdata m_axis_tlast m_axis_tvalid m_axis_tready frame_error key_error
            key_addr key_data
        )
    };
}

impl<const IN: usize, const OUT: usize, const KEEP: usize, const KEY: usize>
    Core<IN, OUT, KEEP, KEY>
{
    /// Wraps a bundle whose ports have this type's widths.
    pub fn new(bundle: &Bundle) -> Result<Self, BlockError> {
        let mut ports = Vec::new();
        for port in bundle.spec().ports() {
            let name = port.name;
            let block = match name.as_str() {
                "s_axis_tdata" => IN,
                "m_axis_tdata" => OUT,
                "s_axis_tkeep" => KEEP,
                "s_axis_key_tdata" => KEY,
                "key_addr" => 10,
                "key_data" => 8,
                _ => 1,
            };
            if port.width != block {
                return Err(BlockError::Width { port: name, core: port.width, block });
            }
            ports.push(name);
        }
        let mut sources = String::new();
        for source in bundle.sources() {
            let text = str::from_utf8(&source.text);
            sources += text.map_err(|_| BlockError::Encoding(source.name.clone()))?;
            sources += "\n";
        }
        let top = bundle.manifest().top.clone();
        macro_rules! build {
            ($($signal:ident)*) => { Self { $($signal: Signal::default(),)* top, ports, sources } };
        }
        Ok(with_signals!(build))
    }

    /// Whether the core has the port behind one of this block's signals.
    fn has(&self, signal: &str) -> bool {
        self.ports.iter().any(|port| signal_of(port) == signal)
    }
}

impl<const IN: usize, const OUT: usize, const KEEP: usize, const KEY: usize> Logic
    for Core<IN, OUT, KEEP, KEY>
{
    fn update(&mut self) {}

    fn connect(&mut self) {
        self.s_axis_tready.connect();
        self.s_axis_key_tready.connect();
        self.m_axis_tdata.connect();
        self.m_axis_tlast.connect();
        self.m_axis_tvalid.connect();
        self.frame_error.connect();
        self.key_error.connect();
        self.key_addr.connect();
    }

    fn hdl(&self) -> Verilog {
        let wire = |port: &String| format!("    .{port}({})", signal_of(port));
        let wires: Vec<_> = self.ports.iter().map(wire).collect();
        let mut code = format!("{} core (\n{}\n);\n", self.top, wires.join(",\n"));
        let ties =
            [("m_axis_tlast", 1), ("s_axis_key_tready", 0), ("frame_error", 0), ("key_error", 0)];
        for (port, value) in ties {
            if !self.has(port) {
                code += &format!("assign {port} = 1'b{value};\n");
            }
        }
        if !self.has("key_addr") {
            code += "assign key_addr = 10'd0;\n";
        }
        // rust_hdl writes the sources once for each instance. The guard goes by content, so two
        // different cores of one name still clash, and neither silently becomes the other.
        let guard = format!("MQQSIG_{}", hex::encode_upper(&Sha256::digest(&self.sources)[..8]));
        let cores = format!("`ifndef {guard}\n`define {guard}\n{}`endif\n", self.sources);
        Verilog::Wrapper(Wrapper { code, cores })
    }
}

// Not derived, because an input that the core lacks must be left out unless the design drives it.
impl<const IN: usize, const OUT: usize, const KEEP: usize, const KEY: usize> Block
    for Core<IN, OUT, KEEP, KEY>
{
    fn connect_all(&mut self) {
        self.connect();
    }

    fn update_all(&mut self) {
        macro_rules! update {
            ($($signal:ident)*) => { $(self.$signal.update_all();)* };
        }
        with_signals!(update);
    }

    fn has_changed(&self) -> bool {
        macro_rules! any {
            ($($signal:ident)*) => { $(self.$signal.has_changed())||* };
        }
        with_signals!(any)
    }

    fn accept(&self, name: &str, probe: &mut dyn Probe) {
        macro_rules! visit {
            ($($signal:ident)*) => {$(
                if self.has(stringify!($signal)) || self.$signal.connected() {
                    self.$signal.accept(stringify!($signal), probe);
                }
            )*};
        }
        probe.visit_start_scope(name, self);
        with_signals!(visit);
        probe.visit_end_scope(name, self);
    }
}

fn signal_of(port: &str) -> &str {
    match port {
        "clk" => "clock",
        "rst" => "reset",
        _ => port,
    }
}
