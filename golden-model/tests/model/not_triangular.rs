//! `fixtures/not-triangular.key` is what its name says.
//!
//! Its quasigroup is p + q + γ(p, q) behind random changes of basis. γ is triangular except on two
//! pairs of bits, each read as GF(4). When p's top bit is set, γ multiplies q's first pair by ω;
//! when q's is, p's second pair. 1 + ω is invertible, so this is a quasigroup, yet no power of ω is 0.

use mqqsig_model::Key;

/// In a triangular form, every γ(p, ·) and γ(·, q) would reach 0 within eight steps.
#[test]
fn the_key_is_valid_and_its_gamma_is_nilpotent_on_neither_side() {
    let Key::Secret(key) = Key::load("tests/fixtures/not-triangular.key").unwrap() else {
        panic!("the fixture is a secret key");
    };
    assert_eq!(key.warnings(), []);

    let c = key.multiply(0, 0);
    let (mut x_of, mut y_of) = ([0; 256], [0; 256]);
    for byte in 0..=255 {
        x_of[usize::from(key.multiply(byte, 0) ^ c)] = byte;
        y_of[usize::from(key.multiply(0, byte) ^ c)] = byte;
    }
    let gamma = |p: u8, q: u8| key.multiply(x_of[usize::from(p)], y_of[usize::from(q)]) ^ c ^ p ^ q;
    let pairs = || (0..=255).flat_map(|p| (0..=255).map(move |q| (p, q)));
    assert!(pairs().any(|(p, q)| (0..8).fold(q, |q, _| gamma(p, q)) != 0));
    assert!(pairs().any(|(p, q)| (0..8).fold(p, |p, _| gamma(p, q)) != 0));
}
