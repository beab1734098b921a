//! A Verilated core, driven pin by pin.
#![allow(unsafe_code, reason = "the model is C++")]

use std::ffi::{CStr, CString, c_char, c_int, c_void};
use std::path::Path;
use std::{ptr, slice};

use libloading::Library;
use mqqsig_hdl::{Port, Source};
use mqqsig_toolchain::Error as ToolError;

use crate::Error;
use crate::verilate::verilate;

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

type New = unsafe extern "C" fn(c_int, *const c_char) -> *mut c_void;
type GetPin = unsafe extern "C" fn(*mut c_void, usize) -> *const RawPin;
type Step = unsafe extern "C" fn(*mut c_void) -> *const c_char;
type Delete = unsafe extern "C" fn(*mut c_void);

/// A port of a [`Simulator`]'s top module. It means nothing to another design.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pin(usize);

/// A running core. Its registers start random and its inputs zero, so reset it first.
///
/// Values are bytes as they lie on a bus: byte k is bits `8k+7` to `8k`. See `mqqsig_sim::link`
/// for an example.
pub struct Simulator {
    instance: *mut c_void,
    pins: Vec<(String, RawPin)>,
    eval: Step,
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
        let design = Source::gather(top, sources, Path::new(".")).map_err(ToolError::from)?;
        Self::open(&verilate(&design, false)?, 1, None)
    }

    /// Loads a library that `verilate` made. `trace` needs one made for tracing.
    #[doc(hidden)]
    pub fn open(path: &Path, seed: u32, trace: Option<&Path>) -> Result<Self, Error> {
        let refuse =
            |cause: &dyn ToString| Error::Load { path: path.into(), cause: cause.to_string() };
        let trace = trace.map(|path| CString::new(path.as_os_str().as_encoded_bytes()));
        let trace = trace.transpose().map_err(|error| refuse(&error))?;
        // SAFETY: the library is shim.cpp, whose functions have these types. It is never unloaded,
        // since Verilator leaves thread-local destructors behind, so its functions stay valid.
        let symbols = || unsafe {
            let library = &*Box::leak(Box::new(Library::new(path)?));
            let (new, pin) =
                (*library.get::<New>(b"mqqsig_new")?, *library.get::<GetPin>(b"mqqsig_pin")?);
            let (eval, close) =
                (*library.get::<Step>(b"mqqsig_eval")?, *library.get::<Step>(b"mqqsig_close")?);
            Ok((new, pin, eval, close, *library.get::<Delete>(b"mqqsig_delete")?))
        };
        let (new, pin, eval, close, delete) =
            symbols().map_err(|error: libloading::Error| refuse(&error))?;

        // Verilator takes a seed of zero to mean an unrepeatable one.
        let seed = (seed >> 1).max(1).cast_signed();
        // SAFETY: the path outlives the call, and each pin is null or lives with the instance.
        let (instance, pins) = unsafe {
            let instance = new(seed, trace.as_deref().map_or(ptr::null(), CStr::as_ptr));
            let pins = (0..).map_while(|index| pin(instance, index).as_ref());
            (
                instance,
                pins.map(|pin| (CStr::from_ptr(pin.name).to_string_lossy().into(), *pin)).collect(),
            )
        };
        let mut simulator = Self { instance, pins, eval, close, delete, settled: false };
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

    pub(crate) fn ports(&self) -> Vec<Port> {
        let port = |(name, pin): &(String, RawPin)| match pin.is_input {
            true => Port::input(name, pin.width as usize),
            false => Port::output(name, pin.width as usize),
        };
        self.pins.iter().map(port).collect()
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
        self.settled = true;
        self.call(self.eval)
    }

    /// One rising edge of `clock`. Afterwards the outputs show what follows that edge.
    pub fn tick(&mut self, clock: Pin) -> Result<(), Error> {
        if !self.settled {
            self.eval()?;
        }
        self.set_bit(clock, true);
        self.eval()?;
        self.set_bit(clock, false);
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
            Some(failure) => Err(Error::Stopped(failure.to_string_lossy().into())),
        }
    }
}

impl Drop for Simulator {
    fn drop(&mut self) {
        // SAFETY: the instance is live, and is not used again.
        unsafe { (self.delete)(self.instance) }
    }
}
