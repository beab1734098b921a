//! `cache`, `cache clean` and the size limit, with fake tools.

use serde_json::Value;

use crate::common::Run;
use crate::fakes::{Fakes, HANG, eventually};

const SYNTH: &str = "synth core --device ice40-hx1k";

fn with_core() -> Fakes {
    let fakes = Fakes::new();
    fakes.run("generate signer alice.key --arch compact --out core").ok();
    fakes
}

fn report(fakes: &Fakes) -> Value {
    fakes.run("cache --json").ok().json()
}

/// The files in the cache that hold anything, without the lists of entries in use.
fn files(fakes: &Fakes) -> String {
    fakes.shell("find cache -type f -size +0 ! -name 'lease.*' | LC_ALL=C sort").ok().stdout
}

#[test]
fn the_size_is_shown_and_clean_removes_results_logs_and_what_a_killed_run_left() {
    let fakes = with_core();
    assert_eq!(fakes.run("cache clean --json").ok().json()["removed_bytes"], 0);
    assert!(fakes.run("cache").ok().stdout.ends_with("holds   0 entries (0 B)\nlimit   4.00 GB\n"));
    assert!(!fakes.path("cache").exists());

    fakes.run(SYNTH).ok();
    fakes.write("nextpnr.hook", "echo ERROR: no; exit 1");
    fakes.run(&format!("{SYNTH} --seeds 2")).exits(2);
    fakes.write("nextpnr.hook", HANG);
    fakes.stop(&format!("{SYNTH} --seeds 2"), "KILL");
    let held = files(&fakes);
    assert!(["/routed/", "/logs/", "/work/"].iter().all(|it| held.contains(it)), "{held}");

    let before = report(&fakes);
    let bytes: u64 = held.lines().map(|file| fakes.path(file).metadata().unwrap().len()).sum();
    assert_eq!(before["bytes"], bytes);
    assert_eq!(before["entries"], held.matches("/.contents").count());
    let cleaned = fakes.run("cache clean --json").ok().json();
    assert_eq!(
        [&cleaned["removed_bytes"], &cleaned["removed_entries"]],
        [&before["bytes"], &before["entries"]]
    );
    assert_eq!(files(&fakes), "");
}

#[test]
fn the_users_own_files_are_left_alone() {
    let fakes = with_core();
    let hashed = "0123456789abcdef0123456789abcdef";
    let logs = (0..60).map(|n| format!("logs/yosys-{n:06}.log"));
    let others = ["notes", "work/routed-thesis/a", "locks/bike", &format!("routed/{hashed}/a")];
    for file in logs.chain(others.map(String::from)) {
        let path = fakes.path("cache").join(file);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, "mine").unwrap();
    }
    fakes.shell("chmod -R go= cache && touch -t 200001010000 cache/work/*").ok();
    let mine = files(&fakes);

    Run::of(fakes.command(SYNTH).env("MQQSIG_CACHE_LIMIT", "0")).ok();
    fakes.write("nextpnr.hook", "echo ERROR: no; exit 1");
    fakes.run(&format!("{SYNTH} --seeds 2")).exits(2);
    assert_ne!(files(&fakes), mine);
    fakes.run("cache clean").ok();
    assert_eq!(files(&fakes), mine);
}

#[test]
fn the_default_cache_loses_an_earlier_releases_logs_too() {
    let fakes = Fakes::new();
    fakes.shell("mkdir -p mqqsig/logs && echo key >mqqsig/logs/yosys-Ab12Cd.log").ok();
    let mut clean = fakes.command("cache clean");
    Run::of(clean.env_remove("MQQSIG_CACHE_DIR").env("XDG_CACHE_HOME", fakes.path(""))).ok();
    assert!(fakes.list("mqqsig/logs").is_empty());
}

#[test]
fn what_a_running_command_uses_survives_clean_and_the_limit() {
    let fakes = with_core();
    fakes.write(
        "nextpnr.hook",
        r#": >"$FAKES/waiting"; until [ -e "$FAKES/go" ]; do sleep 0.05; done"#,
    );
    let running = fakes.spawn(SYNTH);
    eventually("nextpnr starts", || fakes.path("waiting").exists());
    fakes.remove("nextpnr.hook");
    let in_use = files(&fakes);

    fakes.run("generate signer alice.key --arch compact --bus-width 32 --out other").ok();
    let mut other = fakes.command("synth other --device ice40-hx1k");
    let other = Run::of(other.env("MQQSIG_CACHE_LIMIT", "0"));
    let clean = fakes.run("cache clean");
    let left = files(&fakes);
    fakes.write("go", "");

    other.ok();
    assert!(clean.ok().stderr.contains("warning: running commands still use"));
    assert_eq!(left, in_use);
    assert!(running.wait_with_output().unwrap().status.success());
}

#[test]
fn the_limit_removes_the_least_recently_used() {
    let fakes = with_core();
    let route = |name: &str, limit: u64| {
        let before = fakes.calls("nextpnr");
        let mut synth = fakes.command(&format!("{SYNTH} --nextpnr-arg={name}"));
        Run::of(synth.env("MQQSIG_CACHE_LIMIT", limit.to_string())).ok();
        fakes.calls("nextpnr") > before
    };
    let ample = 1 << 30;
    assert!(route("a", ample) && route("b", ample) && !route("a", ample));
    let limit = report(&fakes)["bytes"].as_u64().unwrap();
    assert!(route("c", limit));
    assert!(report(&fakes)["bytes"].as_u64().unwrap() <= limit);
    assert!(!route("a", limit) && !route("c", limit) && route("b", limit));
}

#[test]
fn the_limit_takes_units_and_a_bad_one_is_refused() {
    let fakes = with_core();
    let with = |line, limit| Run::of(fakes.command(line).env("MQQSIG_CACHE_LIMIT", limit));
    for (limit, bytes) in [("500MB", 500_000_000_u64), ("2 GiB", 2 << 30), ("1.5g", 1_500_000_000)]
    {
        assert_eq!(with("cache --json", limit).ok().json()["limit_bytes"], bytes);
    }
    for limit in ["lots", "-1", "1,5GB"] {
        with(SYNTH, limit).refused(&["MQQSIG_CACHE_LIMIT", limit, "not a size"]);
    }
    let mut clean = fakes.command("cache clean");
    Run::of(clean.env("MQQSIG_CACHE_DIR", "alice.pub")).refused(&["alice.pub", "Not a directory"]);
}
