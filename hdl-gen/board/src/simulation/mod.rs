//! A board in Verilator, behind a pseudo-terminal.

mod pins;
#[cfg(test)]
mod tests;

use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use mqqsig_toolchain::platform::terminal;
use serialport::SerialPort;

use self::pins::Pins;
use crate::{BAUD, Design, Error};

/// How long an idle simulation waits for the host before it asks whether to go on.
const NAP: Duration = Duration::from_millis(50);

/// The design that a bitstream would hold, clock by clock.
///
/// What a program writes to [`port`](Self::port) drives the `rx` pin bit by bit, and what the `tx`
/// pin sends comes back, both at the baud rate that the program has set. The clock stops while
/// both pins are idle. A verifier, which is slow to simulate, is built for 16 clocks a bit.
pub struct Simulation {
    pins: Pins,
    near: Box<dyn SerialPort>,
    /// The host's end, held open so that the near end does not hang up between hosts.
    far: Box<dyn SerialPort>,
    port: PathBuf,
}

impl Simulation {
    /// Builds the design with Verilator, or finds it in the cache, and makes a pseudo-terminal.
    pub fn new(design: &Design) -> Result<Self, Error> {
        let pins = Pins::of(design)?;
        let [near, mut far] = terminal().map_err(Error::Terminal)?;
        far.set_baud_rate(BAUD).map_err(|error| Error::Terminal(error.into()))?;
        let port = far.name().expect("the far end of a pair has a path").into();
        Ok(Self { pins, near, far, port })
    }

    /// The pseudo-terminal, which stands for the board's serial port.
    pub fn port(&self) -> &Path {
        &self.port
    }

    /// Runs for as long as `go_on` holds. It is asked many times a second.
    pub fn serve(&mut self, mut go_on: impl FnMut() -> bool) -> Result<(), Error> {
        while go_on() {
            let count = self.take_from_host().map_err(Error::Terminal)?;
            if !self.pins.is_idle() {
                match self.pins.run_bits(10 * count.max(1)) {
                    // Ctrl-C stops the core's clock too, and is then no failure.
                    Err(_) if !go_on() => break,
                    ran => ran?,
                }
                self.give_to_host().map_err(Error::Terminal)?;
            }
        }
        Ok(())
    }

    /// Queues a few bytes for the `rx` pin, and returns how many.
    fn take_from_host(&mut self) -> io::Result<usize> {
        // A host that is killed leaves the terminal marked as taken. A real port forgets that on
        // its last close, but this one stays open; serialport clears the mark when it closes a copy.
        drop(self.far.try_clone()?);

        let mut bytes = [0; 16];
        self.near.set_timeout(if self.pins.is_idle() { NAP } else { Duration::ZERO })?;
        let count = unless_stalled(self.near.read(&mut bytes))?;
        // A rate of 0 means "hang up", and at a very low one these bytes would take minutes.
        self.pins.set_baud(f64::from(self.far.baud_rate()?.max(9600)));
        self.pins.send(&bytes[..count]);
        Ok(count)
    }

    /// As on a real line, what nobody reads is lost. A write of more than a byte could block.
    fn give_to_host(&mut self) -> io::Result<()> {
        self.near.set_timeout(Duration::ZERO)?;
        for byte in self.pins.take_heard() {
            unless_stalled(self.near.write(&[byte]))?;
        }
        Ok(())
    }
}

fn unless_stalled(moved: io::Result<usize>) -> io::Result<usize> {
    moved.or_else(|error| match error.kind() {
        io::ErrorKind::TimedOut | io::ErrorKind::Interrupted => Ok(0),
        _ => Err(error),
    })
}
