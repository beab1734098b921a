//! `scripts/circles.py`, on a crate whose imports are known.

use crate::common::Scratch;

#[test]
fn a_circle_is_refused_through_a_folder_and_a_name_that_is_exported_again() {
    let scratch = Scratch::new();
    scratch.shell("mkdir -p src/wrap").ok();
    scratch.write("src/lib.rs", "mod emit;\nmod wrap;\npub use emit::{Seed, generate};");
    scratch.write("src/emit.rs", "use crate::wrap::Core;");
    scratch.write("src/wrap/mod.rs", "mod sheet;\npub struct Core;");
    let check = concat!("python3 '", env!("CARGO_MANIFEST_DIR"), "/../scripts/circles.py' src");

    scratch.write("src/wrap/sheet.rs", "use super::Core;\n// use crate::Seed;");
    scratch.shell(check).ok();
    for import in ["use crate::{wrap::Core, Seed};", "fn f() { super::super::emit::generate() }"] {
        scratch.write("src/wrap/sheet.rs", import);
        let said = scratch.shell(check).exits(1).stdout;
        assert!(said.contains("emit -> wrap") && said.contains("wrap -> emit"), "{said}");
    }
}
