//! A netlist's power, measured on frames that come back to back, with the sink always ready.

use std::collections::VecDeque;

use mqqsig_bundle::frames::{Beat, beats};
use mqqsig_bundle::{CoreSpec, KeySource, SHORT};
use mqqsig_model::random::Random;
use mqqsig_model::{Key, SecretKey};
use mqqsig_toolchain::check_interrupt;

use crate::{Circuit, Unmeasured};

/// The least number of clocks to measure over. The measurement also lasts a whole number of batches.
const LEAST_CLOCKS: f64 = 500.0;

/// What a core draws at full pace.
pub struct Power {
    /// The mean power, including leakage.
    pub milliwatts: f64,
    /// The energy for one signature or verdict.
    pub nanojoules: f64,
    /// The number of signatures or verdicts that were measured.
    pub operations: usize,
}

/// Runs the netlist of the core that `spec` describes, with a clock of `mhz`.
pub fn measure(circuit: &mut Circuit, spec: &CoreSpec, mhz: f64) -> Result<Power, Unmeasured> {
    let Counted { operations, clocks, picojoules } = run(circuit, spec)?;
    // A picojoule a microsecond is a microwatt, and a milliwatt for a microsecond is a nanojoule.
    let milliwatts = picojoules / clocks as f64 * mhz / 1e3 + circuit.leakage_mw();
    let nanojoules = milliwatts * clocks as f64 / operations as f64 / mhz;
    if !nanojoules.is_finite() {
        return Err(Unmeasured::Lacks("the library's tables give no finite energy".into()));
    }
    Ok(Power { milliwatts, nanojoules, operations })
}

/// What was counted, from the end of the first batch's results, when the core is full.
struct Counted {
    operations: usize,
    clocks: usize,
    picojoules: f64,
}

fn run(circuit: &mut Circuit, spec: &CoreSpec) -> Result<Counted, Unmeasured> {
    let untimed = || Unmeasured::Lacks("the core's cycle counts could not be measured".into());
    let (params, timing) = (spec.params, spec.timing().ok_or_else(untimed)?);
    let mut random = Random::new("mqqsig power", "");
    let signature = if spec.signs() { 0 } else { params.bytes() };
    let length = signature + if spec.takes_messages() { SHORT } else { params.bytes() };

    // A core that is given its key at run time draws much the same with any key.
    let key = || SecretKey::from_seed(params, "mqqsig power");
    let (memory, rows) = match spec.key() {
        KeySource::Memory => (Key::Secret(key()).to_raw().to_vec(), Vec::new()),
        KeySource::Stream => (
            Vec::new(),
            beats(key().public_key().as_raw(), 8 * params.key_row_bytes(), &mut random),
        ),
        KeySource::Secret | KeySource::Public => (Vec::new(), Vec::new()),
    };
    let mut frames = Source { port: "s_axis", beats: VecDeque::new() };
    let mut key_rows = Source { port: "s_axis_key", beats: VecDeque::new() };

    circuit.set("rst", &[1]);
    circuit.set("m_axis_tready", &[1]);
    circuit.tick();
    circuit.set("rst", &[0]);

    let period = timing.interval * timing.batch as f64;
    let operations = timing.batch * (LEAST_CLOCKS / period).ceil() as usize;
    let patience = 4.0 * (timing.latency as f64 + 2.0 * period + LEAST_CLOCKS);
    let (mut results, mut start) = (0, (0, 0.0));
    for clock in 0..patience as usize {
        check_interrupt()?;
        // The reset acts on the first of these edges, so until then the outputs mean nothing.
        if clock > 0 && is_high(circuit, "m_axis_tvalid") && circuit.get("m_axis_tlast") != [0] {
            results += 1;
            if results == timing.batch {
                start = (clock, circuit.picojoules());
            } else if results == timing.batch + operations {
                return Ok(Counted {
                    operations,
                    clocks: clock - start.0,
                    picojoules: circuit.picojoules() - start.1,
                });
            }
        }
        frames.step(circuit, || beats(&random.bytes(length), spec.bus_width, &mut random));
        key_rows.step(circuit, || rows.clone());
        let address =
            circuit.get("key_addr").iter().rfold(0, |high, &byte| high << 8 | usize::from(byte));
        circuit.set("key_data", memory.get(address..=address).unwrap_or_default());
        circuit.tick();
    }
    Err(Unmeasured::Lacks("the netlist does not answer its frames; try `mqqsig simulate`".into()))
}

fn is_high(circuit: &Circuit, port: &str) -> bool {
    circuit.get(port) == [1]
}

/// A stream that always has a beat on offer.
struct Source {
    port: &'static str,
    beats: VecDeque<Beat>,
}

impl Source {
    /// Sets the stream's inputs for the cycle after the coming edge.
    fn step(&mut self, circuit: &mut Circuit, next_frame: impl FnOnce() -> Vec<Beat>) {
        let port = |name| format!("{}_t{name}", self.port);
        if is_high(circuit, &port("valid")) && !is_high(circuit, &port("ready")) {
            return;
        }
        if self.beats.is_empty() {
            self.beats = next_frame().into();
        }
        if let Some(beat) = self.beats.pop_front() {
            circuit.set(&port("data"), &beat.data);
            circuit.set(&port("keep"), &beat.keep.to_le_bytes());
            circuit.set(&port("last"), &[beat.last.into()]);
            circuit.set(&port("valid"), &[1]);
        }
    }
}
