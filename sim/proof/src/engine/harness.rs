//! A core wired to the monitor, as one circuit.

use mqqsig_bundle::CoreSpec;
use mqqsig_toolchain::WorkDir;
use mqqsig_toolchain::json::read_json;

use super::shape::Shape;
use crate::Stop;
use crate::circuit::{Circuit, Gate, Net, Pins};
use crate::read::{BESIDE, CORE, Design, instantiate};
use crate::stages::{BAD, ERROR};

/// The meaning of each bit of the monitor's `faults`. The first two are about the count of frames.
pub(super) const FAULTS: [&str; 6] = [
    "m_axis_tvalid can be high with no result due",
    "the core can hold more frames than the proof counts, and may be losing them",
    "m_axis_tvalid can fall before the beat is taken",
    "m_axis_tlast can mark the wrong beat",
    "frame_error can be high with no bad frame, or miss one",
    "the engine can stop being ready before it has a beat, and so may miss each that the hash offers",
];

/// The fault that is only a limit of the proof, since a core with a deep queue may be right.
pub(super) const TOO_MANY_FRAMES: usize = 1;

/// The fault that breaks only the contract between the hash and the engine.
pub(super) const READY_FALLS: usize = 5;

/// The joined circuit and its nets of interest. monitor.v describes the fields that have no comment here.
pub(super) struct Harness {
    pub circuit: Circuit,
    pub shape: Shape,
    pub offer: Net,
    pub choose: Net,
    pub m_ready: Net,
    pub resample: Net,
    /// The chosen frame, and what `s_axis_tdata` carries at all other times. Both are free, and end
    /// with the mark of an impossible frame if there is one.
    pub frame: Vec<Net>,
    pub other_data: Vec<Net>,
    pub s_valid: Net,
    pub s_ready: Net,
    pub m_valid: Net,
    pub m_data: Vec<Net>,
    /// `m_axis_tdata` and `m_axis_tlast`.
    pub beat: Vec<Net>,
    /// `frame_error` is high, and the hash has given no pulse.
    pub false_error: Net,
    pub started: Net,
    pub chosen: Net,
    pub entered: Net,
    pub finished: Net,
    pub stalled: Net,
    pub waiting: Net,
    /// The chosen frame's whole result, valid while its last beat is on offer, which is `complete`.
    pub result: Vec<Net>,
    pub complete: Net,
    pub due: Vec<Net>,
    pub faults: Vec<Net>,
}

impl Harness {
    /// The top module may have more ports than the manifest. An extra input may take any value.
    pub fn new(
        work: &WorkDir,
        design: &Design,
        spec: &CoreSpec,
        shape: Shape,
    ) -> Result<Self, Stop> {
        let (monitor, mut circuit): (Design, _) =
            (read_json(&work.path().join(BESIDE))?, Circuit::new());
        let mut free = |count| (0..count).map(|_| circuit.add(Gate::Free)).collect::<Vec<_>>();
        let width = shape.width_in + usize::from(shape.has_mark);
        let (frame, other_data) = (free(shape.beats_in * width), free(width));
        let has_error = design.modules.get(CORE).is_some_and(|top| top.ports.contains_key(ERROR));
        let hash_error = if has_error { free(1)[0] } else { Net::ZERO };
        let mut pins: Pins =
            ["clk", "offer", "choose", "m_ready", "resample"].map(|name| (name, free(1))).into();
        for (name, port) in monitor.modules.values().flat_map(|module| &module.ports) {
            pins.entry(name).or_insert_with(|| circuit.wires(port.bits.len()));
        }
        instantiate(&monitor, &mut circuit, "monitor", pins.clone())?;
        let pin = |name: &str| pins[name][0];

        let mut s_data = other_data.clone();
        for (&sending, beat) in pins["sending"].iter().zip(frame.chunks(width)) {
            s_data = s_data.iter().zip(beat).map(|(&a, &b)| circuit.mux(sending, a, b)).collect();
        }
        let (m_data, error) = (circuit.wires(shape.width_out), circuit.wires(1));
        let mut core = Pins::from([
            ("rst", vec![!pin("started")]),
            (BAD, s_data.split_off(shape.width_in)),
            (ERROR, vec![hash_error]),
            ("frame_error", error.clone()),
            ("s_axis_tdata", s_data),
            ("m_axis_tdata", m_data.clone()),
        ]);
        for (port, name, absent) in [
            ("clk", "clk", None),
            ("s_axis_tvalid", "s_valid", None),
            ("s_axis_tlast", "s_last", None),
            ("s_axis_tready", "s_ready", None),
            ("m_axis_tvalid", "m_valid", None),
            ("m_axis_tready", "m_ready", None),
            ("m_axis_tlast", "m_last", Some(Net::ONE)),
        ] {
            if spec.ports().iter().any(|known| known.name == port) {
                core.insert(port, vec![pin(name)]);
            } else {
                circuit.drive(&[pin(name)], absent.as_slice())?;
            }
        }
        instantiate(design, &mut circuit, CORE, core)?;
        if circuit.has_loose_ram {
            return Err(Stop::gave_up("the engine shares a module that has a RAM with a stage"));
        }
        // `frame_error` must be the hash's pulse, and nothing else.
        let stray = match spec.ports().iter().any(|port| port.name == "frame_error") {
            true => circuit.xor(&[error[0], hash_error]),
            false => Net::ZERO,
        };
        circuit.drive(&[pin("frame_error")], &[stray])?;
        let false_error = circuit.and(stray, !hash_error);
        let mut result = Vec::new();
        for &sampling in &pins["sampling"][..shape.beats_out - 1] {
            for &bit in &m_data {
                let held = circuit.add(Gate::Free);
                let next = circuit.mux(sampling, held, bit);
                circuit.gates[held.gate()] = Gate::Register { next, clock: pin("clk") };
                result.push(held);
            }
        }
        result.extend(&m_data);

        let harness = Self {
            circuit,
            shape,
            offer: pin("offer"),
            choose: pin("choose"),
            m_ready: pin("m_ready"),
            resample: pin("resample"),
            frame,
            other_data,
            s_valid: pin("s_valid"),
            s_ready: pin("s_ready"),
            m_valid: pin("m_valid"),
            beat: [&m_data[..], &[pin("m_last")]].concat(),
            false_error,
            m_data,
            started: pin("started"),
            chosen: pin("chosen"),
            entered: pin("entered"),
            finished: pin("finished"),
            stalled: pin("stalled"),
            waiting: pin("waiting"),
            result,
            complete: pin("complete"),
            due: pins["due"].clone(),
            faults: pins["faults"].clone(),
        };
        harness.sorted(pin("clk"))
    }

    fn sorted(mut self, mut clk: Net) -> Result<Self, Stop> {
        let mut roots = vec![&mut clk, &mut self.offer, &mut self.choose, &mut self.m_ready];
        roots.extend([&mut self.s_valid, &mut self.s_ready, &mut self.m_valid, &mut self.started]);
        roots.extend([&mut self.chosen, &mut self.finished, &mut self.stalled, &mut self.waiting]);
        roots.extend(self.frame.iter_mut().chain(&mut self.other_data).chain(&mut self.m_data));
        roots.extend([&mut self.entered, &mut self.complete, &mut self.resample]);
        roots.extend(self.beat.iter_mut().chain([&mut self.false_error]));
        roots.extend(self.result.iter_mut().chain(&mut self.due).chain(&mut self.faults));
        self.circuit = self.circuit.sorted(&mut roots)?;
        self.circuit.check_clock(clk).map(|()| self)
    }

    /// Returns nets that are all 1 exactly when `due` is `frames`.
    pub fn due_is(&self, frames: usize) -> Vec<Net> {
        self.due.iter().enumerate().map(|(k, &bit)| bit ^ (frames >> k & 1 == 0)).collect()
    }

    /// The nets that the rules of the handshake read.
    pub fn handshake(&self) -> Vec<Net> {
        let nets =
            [self.started, self.chosen, self.stalled, self.waiting, self.finished, self.complete];
        [&nets[..], &self.faults, &[self.m_valid, self.false_error]].concat()
    }
}
