//! What `synth --liberty` says of a library, beside its figures.

use super::{TINY, TOGGLE, edited, osu018, tiny_with};

#[test]
fn dont_use_warns_of_a_pattern_that_matches_nothing_and_needs_a_library() {
    let scratch = edited(TOGGLE);
    scratch.write("more.lib", tiny_with("cell (inv)", "cell (spare) { area : 1; } cell (inv)"));
    let run =
        scratch.run("synth core --liberty more.lib --dont-use INV --dont-use sp* --json").ok();
    assert_eq!(run.stderr, "warning: --dont-use \"INV\" matches no cell\n");
    assert_eq!(run.json()["unused_cells"]["spare"], "it matches sp*");
    scratch.run("synth core --device ecp5-85f --dont-use inv").refused(&["cannot be used with"]);
}

#[test]
fn libraries_of_different_corners_get_a_warning() {
    let scratch = edited(TOGGLE);
    let (gates, flip_flops) = TINY.split_once("/* flip-flops */").unwrap();
    let head = TINY[..TINY.find("cell (inv)").unwrap()].replace("tiny", "regs");
    scratch.write("gates.lib", format!("{gates} nom_temperature : 25; }}"));
    for (conditions, difference) in [
        ("nom_voltage : 2000; voltage_unit : 1mV; nom_temperature : 25;", ""),
        ("nom_voltage : 1.8;", "voltage is 2 in tiny and 1.8 in regs"),
        ("nom_temperature : -40;", "temperature is 25 in tiny and -40 in regs"),
        ("slew_lower_threshold_pct_rise : 10;", "slew_lower_threshold_pct_rise is 20 in tiny"),
    ] {
        scratch.write("regs.lib", format!("{head} {conditions} {flip_flops}"));
        let run = scratch.run("synth core --no-route --liberty gates.lib --liberty regs.lib").ok();
        assert!(
            run.stderr.contains(difference) && run.stderr.is_empty() == difference.is_empty(),
            "{run:?}"
        );
    }
}

#[test]
fn a_large_library_needs_three_times_its_size_and_says_so_if_it_lacks_that() {
    let scratch = edited(TOGGLE);
    let osu018 = osu018();
    let (head, cells) =
        osu018.trim_end().trim_end_matches('}').split_at(osu018.find("cell (").unwrap());
    // The last copy repeats a name, which ends the run once all the others have been read.
    let copies = (0..=150).map(|k| cells.replace("cell (", &format!("cell (c{}", k % 150)));
    let text = format!("{head}{}}}", copies.collect::<String>());
    scratch.write("large.lib", &text);
    scratch.shell("gzip -1k large.lib").ok();
    for (share, words) in
        [(3.0, "is also on line"), (0.1, "out of memory: a library needs about 3 times")]
    {
        let kilobytes = 40_000 + (share * text.len() as f64 / 1024.0) as usize;
        for file in ["large.lib", "large.lib.gz"] {
            let line = format!("ulimit -v {kilobytes}; \"$MQQSIG\" synth core --liberty {file}");
            scratch.shell(&line).refused(&[words]);
        }
    }
}
