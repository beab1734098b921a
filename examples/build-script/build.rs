use mqqsig_hdl::{Architecture, Options, generate};
use mqqsig_model::{Key, Params, SecretKey};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    // Or `Key::load("alice.key")?`, with a `rerun-if-changed` line for that file.
    let key = Key::Secret(SecretKey::from_seed(Params::default(), "example"));
    mqqsig_sim::link(&generate(&key, &Options::new(Architecture::Algebraic))?)?;
    println!("cargo::rerun-if-changed=build.rs");
    Ok(())
}
