//! What every later release must keep: format-1 key files open, and a seed gives the same key.
//!
//! If one of these fails, mend the code. Never regenerate a fixture or a pinned value.

use mqqsig_model::random::Random;
use mqqsig_model::{Key, Params, Profile, SecretKey};
use sha2::{Digest, Sha256};

const FINGERPRINT_2010: &str = "4d7f6677088beaac44832adc4a15a349007ca283b0ddfc03deacfcabf171e7ed";
const HELLO_2010: &str = "684a9d0bb87da979b122a035c07899d769be6515";

#[test]
fn format_1_secret_keys_open_and_sign_as_they_did() {
    for (profile, bits, fingerprint, hello) in [
        (Profile::Paper2010, 160, FINGERPRINT_2010, HELLO_2010),
        (
            Profile::Supercop,
            192,
            "99d6f528dc9ee82b4322e9ebffe9ca07f725a8cef22ded9b71a47f4c5d0c1839",
            "8c16d270b7fe966a922c5a8386de019a09c0d6617f9f1feb",
        ),
    ] {
        let path = format!("tests/fixtures/format-1-{profile}.key");
        let Key::Secret(key) = Key::load(path).unwrap() else { panic!("not a secret key") };
        assert_eq!(key.params(), Params::new(profile, bits).unwrap());
        assert_eq!(key.public_key().fingerprint(), fingerprint);
        assert_eq!(hex::encode(key.sign_digest(&key.params().digest(b"hello")).unwrap()), hello);
    }
}

#[test]
fn a_format_1_public_key_opens_and_verifies_as_it_did() {
    let Key::Public(key) = Key::load("tests/fixtures/format-1-2010.pub").unwrap() else {
        panic!("not a public key");
    };
    assert_eq!(key.fingerprint(), FINGERPRINT_2010);
    let signature = hex::decode(HELLO_2010).unwrap();
    assert!(key.verify_digest(&key.params().digest(b"hello"), &signature).unwrap());
}

#[test]
fn a_seed_keeps_giving_the_same_key() {
    // SHA-256 of the three seeds' raw keys, for each profile and size.
    let pinned = [
        "8ccf8df3b71d4d549378946a7041668edec08254e1bcd01a9c407bc2aef98a8b",
        "0a19171222578f797caf3ac0d90906f2c3198188fd811dc6601f68896621c52a",
        "d33aae3f1fcc7ce79e086d5f809e9c368a5256c5e8c2331c73927109e9c8a7fd",
        "b1783d3d81707ec5ebd346e06a82b7de0bdc37a785e2ec3986713dcd6b73d97c",
        "d642f4b86edb295bd5e63e12c46916e7a7c125aab28443a5f2fef19e5cfd35ec",
        "b17a9c824cf73c0483e14f777d2e728cf3f3697cc9e6e70f49ad96812654969a",
        "29e7396104e7b75cdcd8fcf9beec6e2be5edeb1a312b686efe515174526b0132",
        "9718f44a3bc6ab2bc7adb64e4b653fa75283613c0447384e8120b18bdbc61ff0",
    ];
    let hash = |params| {
        let raws = ["a lecture", "", "Ødegård"].map(|s| SecretKey::from_seed(params, s).to_raw());
        hex::encode(raws.iter().fold(Sha256::new(), Sha256::chain_update).finalize())
    };
    assert_eq!(Params::all().map(hash).collect::<Vec<_>>(), pinned);
}

#[test]
fn a_seed_keeps_giving_the_same_stream() {
    let bytes = Random::new("purpose", "seed").bytes(16);
    assert_eq!(hex::encode(bytes), "4426db5137aba72cd1f9db2941f2095e");
}
