//! `simulate --lengths`: the figures for a user's own mix, and the files that it refuses.

use serde_json::json;

use crate::common::Scratch;

const SIMULATE: &str = "simulate core --key alice.key --count 1 --seed 1 --lengths mix.txt";

/// With one round, a block takes 65 clocks. These lengths have 1, 2 and 24 blocks, and a mean of 540 bytes.
#[test]
fn a_mix_gets_the_rate_that_its_blocks_give_however_the_file_was_saved() {
    let scratch = Scratch::with_key();
    scratch.run("generate signer alice.key --out core --input message").ok();
    scratch.write("mix.txt", "20\n100\n1500\n");
    let load = scratch.run(&format!("{SIMULATE} --json")).ok().json()["lengths"].clone();
    assert_eq!([&load["packet_cycles"], &load["bits_per_cycle"]], [&json!(585.0), &json!(7.38)]);
    let latency = |field: &str| load[field].as_u64().unwrap();
    assert!((87 + 23 * 65..87 + 25 * 65).contains(&latency("most_latency")), "{load}");
    assert!((585..latency("most_latency")).contains(&latency("mean_latency")), "{load}");

    let saved = "\u{feff}# from a capture\r\n 20\r\n\r\n100\t\r\n1500";
    scratch.write("mix.txt", saved.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
    let said = scratch.run(SIMULATE).ok().stdout;
    assert!(said.contains("your lengths: 585.0 clocks a packet, or 7.4 bits a clock"), "{said}");
}

/// These need no outside tool.
mod fast {
    use super::*;

    #[test]
    fn a_line_that_is_not_one_whole_number_is_refused() {
        let scratch = Scratch::with_key();
        scratch.run("generate signer alice.key --out core --arch compact").ok();
        for (text, words) in [
            ("64\n1,500\n", "line 2: \"1,500\" is not a number of bytes"),
            ("1.500\n", "line 1: \"1.500\" is not a number of bytes"),
            ("64 7\n", "one whole number a line"),
            ("-1\n", "line 1"),
            ("64\n1000001\n", "line 2: a message of 1000001 bytes is too long to simulate"),
            ("# nothing\n", "mix.txt: it has no length"),
            ("64\n", "core: lengths apply only to a core that takes messages"),
        ] {
            scratch.write("mix.txt", text);
            scratch.run(SIMULATE).refused(&[words]);
        }
    }
}
