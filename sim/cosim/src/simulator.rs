//! A Verilated core, driven pin by pin.
#![allow(unsafe_code, reason = "the model is C++")]

use std::ffi::{CStr, CString, c_char, c_int, c_void};
use std::path::Path;
use std::{ptr, slice};

use libloading::Library;
use mqqsig_bundle::{Port, Source};
use mqqsig_frontend::{View, of_sources};
use mqqsig_toolchain::check_interrupt;
use mqqsig_toolchain::verilog::with_plain_paths;

use crate::Error;
use crate::verilate::verilate;

/// Before an output's name, this is the name of a pin that is high while that output floats.
pub(crate) const FLOATS: &str = "mqqsig_floats_";

const _: () = assert!(cfg!(target_endian = "little"), "pins are read as little-endian bytes");

/// `Pin` in shim.cpp.
#[derive(Clone, Copy)]
#[repr(C)]
struct RawPin {
    name: *const c_char,
    value: *mut u8,
    width: u32,
    is_input: bool,
}

/// `Start` in shim.cpp.
#[repr(C)]
struct RawStart {
    seed: c_int,
    trace: *const c_char,
    folder: *const c_char,
    is_interrupted: extern "C" fn() -> bool,
}

extern "C" fn is_interrupted() -> bool {
    check_interrupt().is_err()
}

/// Is called before each edge of a clock, with whether the first reset has ended.
type Follower = Box<dyn FnMut(&Simulator, Option<Pin>, bool) -> Result<(), Error>>;

/// How a core starts.
#[derive(Clone, Copy, Default)]
pub(crate) struct Start<'a> {
    /// It draws the registers' values. With none, they start as zeros.
    pub seed: Option<u32>,
    /// The waveform's file, which needs a library that was made for tracing.
    pub trace: Option<&'a Path>,
    pub output: Destination<'a>,
}

impl Start<'_> {
    pub fn random(seed: u32) -> Self {
        Self { seed: Some(seed), ..Self::default() }
    }
}

/// Where a core's prints and files go.
#[derive(Clone, Copy, Default)]
pub(crate) enum Destination<'a> {
    #[default]
    Nowhere,
    /// Its prints are the file [`PRINTS`] there.
    Folder(&'a Path),
    /// Standard error and the working folder, as in any simulator.
    Process,
}

/// The name is shim.cpp's.
pub(crate) const PRINTS: &str = "mqqsig-prints";

/// A core's assertions, and our own checks of its outputs, count from the end of its first reset.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    PoweredUp(Pin),
    InReset(Pin),
    Running,
}

type New = unsafe extern "C" fn(*const RawStart) -> *mut c_void;
type GetPin = unsafe extern "C" fn(*mut c_void, usize) -> *const RawPin;
type Step = unsafe extern "C" fn(*mut c_void) -> *const c_char;
type Delete = unsafe extern "C" fn(*mut c_void);

/// A port of a [`Simulator`]'s top module. It means nothing to another design.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pin(usize);

/// A running core. Its registers start random and its inputs zero, so reset it first. If it has a
/// port `rst`, its assertions count from the end of its first reset.
///
/// Values are bytes as they lie on a bus: byte k is bits `8k+7` to `8k`. See `mqqsig_sim::link`
/// for an example.
pub struct Simulator {
    instance: *mut c_void,
    pins: Vec<(String, RawPin)>,
    /// The ports that are not plain inputs or outputs.
    odd_ports: Vec<String>,
    /// For each output that may float, its name and the pin that says whether it does.
    floats: Vec<(String, Pin)>,
    phase: Phase,
    /// Another model, which gets the same inputs and must give the same outputs.
    pub(crate) shadow: Option<Follower>,
    eval: Step,
    check: Step,
    close: Step,
    delete: Delete,
    /// No input has been set since the last evaluation.
    settled: bool,
}

impl Simulator {
    /// Runs Verilator on a design, or finds it in the cache, and starts it. `sources` may be a
    /// bundle's, with modules of your own around them. Files that they name are looked for in the
    /// working folder.
    pub fn build(top: &str, sources: &[Source]) -> Result<Self, Error> {
        Self::open(&verilate(&of_sources(top, sources, View::Simulation)?, false)?)
    }

    /// Loads a library that `verilate` made, for a user's own test.
    #[doc(hidden)]
    pub fn open(path: &Path) -> Result<Self, Error> {
        Self::start(path, Start { output: Destination::Process, ..Start::random(1) })
    }

    pub(crate) fn start(path: &Path, start: Start) -> Result<Self, Error> {
        let refuse =
            |cause: &dyn ToString| Error::Load { path: path.into(), cause: cause.to_string() };
        let for_c = |path: Option<&Path>| {
            let text = path.map(|path| CString::new(path.as_os_str().as_encoded_bytes()));
            text.transpose().map_err(|error| refuse(&error))
        };
        let folder = match start.output {
            Destination::Nowhere => Some(Path::new("")),
            Destination::Folder(folder) => Some(folder),
            Destination::Process => None,
        };
        let paths = [for_c(start.trace)?, for_c(folder)?];
        // SAFETY: the library is shim.cpp, whose functions have these types. It is never unloaded,
        // since Verilator leaves thread-local destructors behind, so its functions stay valid.
        let symbols = || unsafe {
            let library = &*Box::leak(Box::new(Library::new(path)?));
            let (new, pin) =
                (*library.get::<New>(b"mqqsig_new")?, *library.get::<GetPin>(b"mqqsig_pin")?);
            let step = |name: &[u8]| library.get::<Step>(name).map(|it| *it);
            let steps = [step(b"mqqsig_eval")?, step(b"mqqsig_check")?, step(b"mqqsig_close")?];
            Ok((new, pin, steps, *library.get::<Delete>(b"mqqsig_delete")?))
        };
        let (new, pin, [eval, check, close], delete) =
            symbols().map_err(|error: libloading::Error| refuse(&error))?;

        let seed = start.seed.map_or(0, |seed| (seed >> 1).max(1).cast_signed());
        let [trace, folder] =
            paths.each_ref().map(|it| it.as_deref().map_or(ptr::null(), CStr::as_ptr));
        // SAFETY: the paths outlive the call, and each pin is null or lives with the instance.
        let (instance, all): (_, Vec<(String, RawPin)>) = unsafe {
            let instance = new(&RawStart { seed, trace, folder, is_interrupted });
            let pins = (0..).map_while(|index| pin(instance, index).as_ref());
            (
                instance,
                pins.map(|pin| (CStr::from_ptr(pin.name).to_string_lossy().into(), *pin)).collect(),
            )
        };
        let (odd, pins): (Vec<_>, Vec<_>) = all.into_iter().partition(|it| it.1.value.is_null());
        let watched = |(index, (name, _)): (usize, &(String, _))| {
            Some((name.strip_prefix(FLOATS)?.to_owned(), Pin(index)))
        };
        let rst = pins.iter().position(|(name, pin)| name == "rst" && pin.is_input);
        let mut simulator = Self {
            instance,
            odd_ports: odd.into_iter().map(|it| it.0).collect(),
            floats: pins.iter().enumerate().filter_map(watched).collect(),
            pins,
            phase: rst.map_or(Phase::Running, |index| Phase::PoweredUp(Pin(index))),
            shadow: None,
            eval,
            check,
            close,
            delete,
            settled: false,
        };
        if simulator.phase == Phase::Running {
            // A failure of the start shows again at the first evaluation.
            let _ = simulator.call(check);
        }
        for index in 0..simulator.pins.len() {
            if simulator.pins[index].1.is_input {
                simulator.set(Pin(index), &[]);
            }
        }
        Ok(simulator)
    }

    /// The port with this name.
    pub fn pin(&self, name: &str) -> Result<Pin, Error> {
        let index = self.pins.iter().position(|(known, _)| known == name);
        index.map(Pin).ok_or_else(|| Error::Port(format!("port {name}")))
    }

    /// A port's width in bits.
    pub fn width(&self, pin: Pin) -> usize {
        self.pins[pin.0].1.width as usize
    }

    /// The top module's ports, which must all be plain.
    pub(crate) fn ports(&self) -> Result<Vec<Port>, Error> {
        if let Some(name) = self.odd_ports.first() {
            return Err(Error::OddPort(format!(
                "the port {name}, which is an inout, an unpacked array or the like"
            )));
        }
        Ok(self.plain_ports())
    }

    pub(crate) fn plain_ports(&self) -> Vec<Port> {
        let port = |(name, pin): &(String, RawPin)| match pin.is_input {
            true => Port::input(name, pin.width as usize),
            false => Port::output(name, pin.width as usize),
        };
        self.pins.iter().filter(|it| !it.0.starts_with(FLOATS)).map(port).collect()
    }

    pub(crate) fn is_input(&self, pin: Pin) -> bool {
        self.pins[pin.0].1.is_input
    }

    /// Drives an input. A value is cut or filled with zeros to the port's width.
    pub fn set(&mut self, pin: Pin, value: &[u8]) {
        let width = self.width(pin);
        // SAFETY: the model has room for `width` bits there, and nothing else borrows them.
        let bytes =
            unsafe { slice::from_raw_parts_mut(self.pins[pin.0].1.value, width.div_ceil(8)) };
        let given = value.len().min(bytes.len());
        bytes[..given].copy_from_slice(&value[..given]);
        bytes[given..].fill(0);
        bytes[bytes.len() - 1] &= 0xff >> (8 * bytes.len() - width);
        self.settled = false;
    }

    /// Drives an input of one bit.
    pub fn set_bit(&mut self, pin: Pin, value: bool) {
        // SAFETY: every pin has a byte at least, and nothing else borrows it.
        unsafe { self.pins[pin.0].1.value.write(value.into()) };
        self.settled = false;
    }

    /// A port's value, as of the last [`eval`](Self::eval) or [`tick`](Self::tick).
    pub fn get(&self, pin: Pin) -> &[u8] {
        // SAFETY: the model has room for the width there, and changes it only under `&mut self`.
        unsafe { slice::from_raw_parts(self.pins[pin.0].1.value, self.width(pin).div_ceil(8)) }
    }

    /// A port's lowest bit.
    pub fn bit(&self, pin: Pin) -> bool {
        self.get(pin)[0] & 1 == 1
    }

    /// Lets the outputs follow the inputs, with no clock edge.
    pub fn eval(&mut self) -> Result<(), Error> {
        if matches!(self.phase, Phase::InReset(rst) if !self.bit(rst)) {
            self.phase = Phase::Running;
            self.call(self.check)?;
        }
        self.settled = true;
        self.call(self.eval)
    }

    /// One rising edge of `clock`. Afterwards the outputs show what follows that edge.
    pub fn tick(&mut self, clock: Pin) -> Result<(), Error> {
        if !self.settled {
            self.eval()?;
        }
        self.check_outputs(Some(clock))?;
        if let Phase::PoweredUp(rst) = self.phase
            && self.bit(rst)
        {
            self.phase = Phase::InReset(rst);
        }
        self.set_bit(clock, true);
        self.eval()?;
        self.set_bit(clock, false);
        Ok(())
    }

    /// Checks that no output floats, and takes the shadow through the coming edge of `clock`.
    pub(crate) fn check_outputs(&mut self, clock: Option<Pin>) -> Result<(), Error> {
        let is_running = self.phase == Phase::Running;
        if let Some((name, _)) = self.floats.iter().find(|it| is_running && self.bit(it.1)) {
            let (expected, found) = ("0 or 1".into(), "z".into());
            return Err(Error::Check { what: format!("{name} floats"), expected, found });
        }
        if let Some(mut shadow) = self.shadow.take() {
            shadow(self, clock, is_running)?;
            self.shadow = Some(shadow);
        }
        Ok(())
    }

    /// Writes the rest of the waveform.
    pub(crate) fn close(mut self) -> Result<(), Error> {
        self.call(self.close)
    }

    fn call(&mut self, step: Step) -> Result<(), Error> {
        // SAFETY: the instance is live, and answers null or a string that it owns.
        match unsafe { step(self.instance).as_ref().map(|text| CStr::from_ptr(text)) } {
            None => Ok(()),
            Some(failure) => {
                check_interrupt()?;
                Err(Error::Stopped(with_plain_paths(&failure.to_string_lossy())))
            }
        }
    }
}

impl Drop for Simulator {
    fn drop(&mut self) {
        // SAFETY: the instance is live, and is not used again.
        unsafe { (self.delete)(self.instance) }
    }
}
