//! The shell and a real core in Verilator, driven on the pins.

mod bench;
mod netlist;
mod verifier;

use mqqsig_hdl::Architecture;
use mqqsig_model::random::Random;
use mqqsig_model::{Key, Params, Profile, SecretKey};

use self::bench::{Bench, TAG};
use super::Pins;
use crate::protocol::*;
use crate::{Board, Design};

#[test]
fn icebreaker() {
    Bench::icebreaker().walk_through();
}

#[test]
#[ignore = "slow: scripts/test --all"]
fn ulx3s_with_the_largest_key() {
    let key = SecretKey::from_seed(Params::new(Profile::Supercop, 256).unwrap(), "alice");
    Bench::new(Board::Ulx3s85f, key).walk_through();
}

#[test]
#[ignore = "slow: scripts/test --all"]
fn hx8k_breakout_with_a_key_that_only_lookup_takes() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../../golden-model/tests/fixtures");
    let Ok(Key::Secret(key)) = Key::load(format!("{path}/not-triangular.key")) else { panic!() };
    let design = Design::new(&key, Board::Hx8kBreakout, None).unwrap();
    assert_eq!(design.architecture(), Architecture::Lookup);
    Bench::new(Board::Hx8kBreakout, key).walk_through();
}

#[test]
fn messages_of_awkward_lengths_and_of_every_byte() {
    let mut bench = Bench::icebreaker();
    let mut random = Random::new("board test", "lengths");
    for length in [0, 1, 3, 4, 5, 55, 56, 63, 64, 119, 128] {
        bench.signs(&random.bytes(length));
    }
    bench.signs(&Vec::from_iter(0..=255));
    bench.signs(&[FLAG, ESCAPE].repeat(40));
}

#[test]
fn the_sender_may_be_two_percent_off() {
    let mut bench = Bench::icebreaker();
    let message = Vec::from_iter((0..=255).rev());
    for error in [-0.02, 0.02] {
        bench.pins.set_baud(f64::from(BAUD) * (1.0 + error));
        bench.signs(&message);
    }
    // The bench does skew the line: this far off, no receiver could follow.
    for error in [-0.08, 0.08] {
        bench.pins.set_baud(f64::from(BAUD) * (1.0 + error));
        bench.pins.send(&Frame::encode(SIGN, TAG, b"too far off"));
        bench.pins.run_bits(10 * 30).unwrap();
        bench.pins.set_baud(f64::from(BAUD));
        bench.raw(&[FLAG]);
        assert!(bench.lit("led_error"));
        bench.signs(b"");
    }
}

#[test]
fn no_flipped_bit_or_lost_byte_is_signed() {
    let mut bench = Bench::icebreaker();
    let good = Frame::encode(SIGN, TAG, b"a|~");
    for index in 1..good.len() - 1 {
        for bit in 0..8 {
            let mut line = good.clone();
            line[index] ^= 1 << bit;
            bench.refuses(&line);
        }
        bench.refuses(&[&good[..index], &good[index + 1..]].concat());
        bench.signs(b"a|~");
    }
}

#[test]
fn a_frame_with_a_good_checksum_but_a_fault_on_the_line_is_not_signed() {
    let mut bench = Bench::icebreaker();
    let good = Frame::encode(SIGN, TAG, b"hello");
    for index in [10, good.len() - 1] {
        bench.pins.send(&good[..index]);
        bench.pins.send_levels([[false; 10], [true; 10]].concat());
        bench.refuses(&good[index..]);
    }
    bench.refuses(&[&good[..good.len() - 1], &[ESCAPE, FLAG]].concat());
    bench.signs(b"hello");
}

#[test]
fn a_host_may_die_at_any_byte() {
    let mut bench = Bench::icebreaker();
    let first = Frame::encode(SIGN, [9, ESCAPE, 9, 9], b"ab~");
    for sent in 1..first.len() - 1 {
        let line = [&first[..sent], &Frame::encode(SIGN, TAG, b"next")].concat();
        let mut replies = bench.replies(&line);
        replies.retain(|reply| reply.kind != DAMAGED);
        assert_eq!(replies, [bench.signature(TAG, b"next")], "after {sent} bytes");
    }
}

#[test]
fn it_recovers_from_noise() {
    let mut bench = Bench::icebreaker();
    let mut random = Random::new("board test", "noise");
    // A bit is 104 clocks, so these go from glitches to breaks of several bytes.
    for (count, longest) in [(3000, 5), (1000, 60), (1000, 300), (20, 4000)] {
        for level in [false, true].into_iter().cycle().take(count) {
            for _ in 0..=random.below(longest) {
                bench.pins.tick(Some(level)).unwrap();
            }
        }
        bench.pins.run_bits(10).unwrap();
        bench.refuses(&[0, FLAG]);
        bench.signs(b"still here");
    }
}

#[test]
fn a_flood_overruns_the_fifo_but_gets_no_wrong_signature() {
    let mut bench = Bench::icebreaker();
    // A reply is more than twice as long as its request, so the FIFO fills.
    let requests = (0..60).flat_map(|index| Frame::encode(SIGN, [index; 4], &[index]));
    let mut replies = bench.replies(&Vec::from_iter(requests));
    replies.retain(|reply| reply.kind != DAMAGED);
    assert!((256 / 12..60).contains(&replies.len()), "{} signatures", replies.len());
    for reply in replies {
        assert_eq!(reply, bench.signature(reply.tag, &reply.tag[..1]));
    }
    bench.raw(&[FLAG]);
    bench.signs(b"");
}

#[test]
fn a_pulse_comes_for_every_128_bytes() {
    let mut bench = Bench::icebreaker();
    assert_eq!(bench.raw(&[0; 127]), b"");
    assert_eq!(bench.raw(&[0; 129]), [FLAG; 2]);
}
