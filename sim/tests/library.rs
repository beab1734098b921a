//! `simulate` and `Simulator` as a program uses them.
#![allow(clippy::unwrap_used)]

use std::fs;

use mqqsig_hdl::{Architecture, Bundle, generate};
use mqqsig_model::{Key, Params, SecretKey};
use mqqsig_sim::{Error, Options, Simulator, simulate};

fn compact() -> (Bundle, Key) {
    let key = Key::Secret(SecretKey::from_seed(Params::default(), "alice"));
    (generate(&key, &mqqsig_hdl::Options::new(Architecture::Compact)).unwrap(), key)
}

#[test]
fn a_right_core_passes_and_a_spoiled_one_gives_a_mismatch_and_no_error() {
    let ((bundle, key), dir) = (compact(), tempfile::tempdir().unwrap());
    let mut options = Options::default();
    (options.count, options.seed) = (Some(20), Some("1".into()));
    assert!(simulate(&bundle, &key, &options, &mut |_| ()).unwrap().passed);

    bundle.write(&dir, false).unwrap();
    let path = dir.path().join("mqqsig_signer_mix.v");
    let text = fs::read_to_string(&path).unwrap();
    let (start, rest) = text.split_at(text.find("\nmodule ").unwrap());
    fs::write(&path, start.to_owned() + &rest.replace(" ^ ", " | ")).unwrap();
    let report = simulate(&Bundle::load(&dir).unwrap(), &key, &options, &mut |_| ()).unwrap();
    assert_eq!(report.mismatch.unwrap().what, "a result is wrong");
}

#[test]
fn a_pin_that_the_core_lacks_is_named() {
    let core = Simulator::build("mqqsig_signer", compact().0.sources()).unwrap();
    assert!(
        matches!(core.pin("s_axis_tkeep"), Err(Error::Port(port)) if port.contains("s_axis_tkeep"))
    );
}
