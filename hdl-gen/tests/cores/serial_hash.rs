//! What the serial hash's datasheet says of its input, timed in Icarus.

use std::fs;
use std::process::Command;

use mqqsig_hdl::{Architecture, HashArch, Input, Options, generate};
use mqqsig_model::{Key, Params, SecretKey};

fn pauses_cost_what_the_datasheet_says(profile: &str, lap: usize) {
    let key = SecretKey::from_seed(Params::new(profile.parse().unwrap(), 160).unwrap(), "k");
    let mut options = Options::new(Architecture::Compact);
    (options.input, options.hash_arch) = (Input::Message, Some(HashArch::Serial));
    (options.name, options.bus_width) = (Some("c".into()), Some(8));
    let (bundle, dir) =
        (generate(&Key::Secret(key), &options).unwrap(), tempfile::tempdir().unwrap());
    bundle.write(&dir, false).unwrap();
    let shell = |line: &str| {
        let run = Command::new("sh").args(["-c", line]).current_dir(&dir).output().unwrap();
        assert!(run.status.success(), "{run:?}");
        String::from_utf8(run.stdout).unwrap()
    };

    let (word, wait) = (lap / 8, 4 * lap + 7);
    let datasheet = fs::read_to_string(dir.path().join("DATASHEET.md")).unwrap();
    for claim in [
        format!("costs {lap} clocks for every {lap} or fewer"),
        format!("{word} bytes of the message, the first {lap} clocks of a gap cost nothing"),
        format!("first beat {wait} clocks after it is first offered"),
    ] {
        assert!(datasheet.contains(&claim), "{claim}: {datasheet}");
    }

    fs::write(dir.path().join("pauses.v"), include_str!("serial_hash.v")).unwrap();
    shell("iverilog -g2005 -s pauses -o pauses.vvp *.v");
    let latency = bundle.manifest().latency;
    for (at, gap, nulls, laps) in [
        (1, 1, "", 1),
        (2, lap, "+nulls", 1),
        (3, lap + 1, "", 2),
        (word, lap, "", 0),
        (2 * word, lap + 1, "+nulls", 1),
    ] {
        let said = shell(&format!("vvp -n pauses.vvp +at={at} +gap={gap} {nulls}"));
        let expected = format!("{wait} {}", latency + laps * lap);
        assert_eq!(said.lines().next(), Some(&*expected), "{gap} clocks before byte {at}");
    }
}

#[test]
fn sha_256_goes_in_laps_of_32() {
    pauses_cost_what_the_datasheet_says("2010", 32);
}

#[test]
fn sha_512_goes_in_laps_of_64() {
    pauses_cost_what_the_datasheet_says("supercop", 64);
}
