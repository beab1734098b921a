//! Looks for a failing input by running the circuit on bits, against the golden model.
//!
//! The proof only suggests inputs. None is reported unless it fails here.

use mqqsig_bundle::Input;
use mqqsig_model::random::Random;

use super::harness::Harness;
use super::spec::{Model, bit};
use crate::circuit::Net;
use crate::{Counterexample, Error};

/// The most gates that one run evaluates, and the most cycles that it waits for a result.
const EFFORT: usize = 1 << 27;
const SILENCE: usize = 1 << 13;

/// Every fourth span of this many cycles is one stall, which backs up to the start of a pipeline.
const LONG_STALL: usize = 256;

/// Tries each suspect alone, and then `count` random frames in a row.
pub(super) fn search(
    harness: &Harness,
    model: Model,
    mut suspects: Vec<Vec<u8>>,
    count: usize,
) -> Result<Option<Counterexample>, Error> {
    let mut random = Random::new("mqqsig prove", "");
    let frame = |k: usize| {
        let mut frame = random.bytes(harness.frame.len() / 8);
        // Half of a verifier's frames are valid.
        if let (Model::Verifier(key), 0) = (model, k % 2) {
            let tail = key.evaluate(&frame[..key.params().bytes()]).expect("it has the key's size");
            frame.splice(frame.len() - tail.len().., tail);
        }
        frame
    };
    let frames: Vec<_> = (0..count).map(frame).collect();
    suspects.extend_from_slice(&frames[..2]);
    let lone = suspects.chunks(1).map(|frame| (frame, true));
    for (frames, alone) in lone.chain([(&frames[..], false)]) {
        if let Some(found) = run(harness, model, frames, alone, &mut random)? {
            return Ok(Some(found));
        }
    }
    Ok(None)
}

/// Resets the circuit from a random state and sends it `frames`. Unless `alone`, the source pauses
/// and the sink stalls at random.
fn run(
    harness: &Harness,
    model: Model,
    frames: &[Vec<u8>],
    alone: bool,
    random: &mut Random,
) -> Result<Option<Counterexample>, Error> {
    let (gates, shape) = (&harness.circuit.gates, harness.shape);
    let registers: Vec<(usize, Net)> =
        (0..gates.len()).filter_map(|at| Some((at, harness.circuit.next(at)?))).collect();
    let mut bits: Vec<bool> = gates.iter().map(|_| random.byte() & 1 == 1).collect();
    let get = |bits: &[bool], net: Net| bits[net.gate()] ^ net.inverted();
    bits[harness.started.gate()] = harness.started.inverted();
    let (mut sent, mut received, mut result, mut last_beat) = (0, 0, Vec::new(), 0);
    let expected: Vec<_> = frames.iter().map(|frame| model.result(frame)).collect();
    let mut wrong_beat = None;
    for cycle in 0..(EFFORT / gates.len()).max(256) {
        mqqsig_toolchain::check_interrupt()?;
        let frame = frames.get(sent / shape.beats_in).filter(|_| cycle > 0);
        let mut driven = vec![
            (harness.choose, false),
            (harness.offer, frame.is_some() && (alone || random.below(4) > 0)),
            (harness.m_ready, alone || (cycle / LONG_STALL % 4 != 1 && random.below(2) > 0)),
        ];
        let first = sent % shape.beats_in * shape.width_in;
        driven.extend(
            (first..)
                .zip(&harness.other_data)
                .map(|(k, &net)| (net, frame.is_some_and(|f| k < 8 * f.len() && bit(f, k)))),
        );
        driven.into_iter().for_each(|(net, value)| bits[net.gate()] = value);
        // An `x` keeps the random value that it started with.
        for (at, gate) in gates.iter().enumerate() {
            bits[at] = gate.evaluate(|net| get(&bits, net)).unwrap_or(bits[at]);
        }

        let both = |a, b| cycle > 0 && get(&bits, a) && get(&bits, b);
        sent += usize::from(both(harness.s_valid, harness.s_ready));
        if both(harness.m_valid, Net::ONE) {
            let byte = |nets: &[Net]| {
                nets.iter().rfold(0, |byte, &net| byte << 1 | u8::from(get(&bits, net)))
            };
            let beat: Vec<u8> = harness.m_data.chunks(8).map(byte).collect();
            // A beat that is wrong while it waits counts as wrong, even if it is right when taken.
            if !expected[received][result.len()..].starts_with(&beat) {
                wrong_beat.get_or_insert(beat.clone());
            }
            if get(&bits, harness.m_ready) {
                result.extend(wrong_beat.take().unwrap_or(beat));
                last_beat = cycle;
            }
        }
        if 8 * result.len() == shape.beats_out * shape.width_out {
            let (input, found) = (&frames[received], std::mem::take(&mut result));
            let expected = &expected[received];
            if found != *expected {
                let signature = if shape.is_signer { 0 } else { input.len() / 2 };
                let [input, expected, found] = [input, expected, &found].map(hex::encode);
                let layout = (signature, Input::Digest);
                return Ok(Some(Counterexample { input, expected, found, alone, layout }));
            }
            received += 1;
        }
        if received == frames.len() || cycle > last_beat + SILENCE {
            break;
        }
        let next: Vec<bool> = registers.iter().map(|&(_, next)| get(&bits, next)).collect();
        registers.iter().zip(next).for_each(|(&(at, _), value)| bits[at] = value);
    }
    Ok(None)
}
