//! Every fast path that this processor can run, against the plain model.

use super::cpu::Cpu;
use super::sliced::SlicedSigner;
use super::{FastSigner, FastVerifier};
use crate::gf2::flip;
use crate::random::Random;
use crate::{Key, Params, PublicKey, SecretKey};

/// A key of each profile and size, and one with no triangular form.
fn keys() -> impl Iterator<Item = SecretKey> {
    let Ok(Key::Secret(odd)) = Key::load("tests/fixtures/not-triangular.key") else {
        panic!("the fixture is a secret key");
    };
    Params::all().map(|params| SecretKey::from_seed(params, "fast")).chain([odd])
}

/// All zeros, all ones, and random vectors up to `count`.
fn vectors(params: Params, count: usize) -> Vec<Vec<u8>> {
    let mut random = Random::new("test", "vectors");
    let edges = [0, 0xff].map(|byte| vec![byte; params.bytes()]);
    edges.into_iter().chain((2..count).map(|_| random.bytes(params.bytes()))).collect()
}

#[test]
fn signers_match_the_model_singly_and_in_batches() {
    for key in keys() {
        let mut digests = vectors(key.params(), 530);
        // Longer hashes, both inside a group of 256 and in the remainder.
        [5, 529].into_iter().for_each(|i| digests[i].extend([0xa5; 13]));
        let expected: Vec<_> = digests.iter().map(|d| key.sign_digest(d).unwrap()).collect();
        for cpu in Cpu::all() {
            let signer = FastSigner::for_cpu(&key, cpu);
            let singly: Vec<_> = digests.iter().map(|d| signer.sign_digest(d).unwrap()).collect();
            for (signature, expected) in singly.iter().zip(&expected) {
                assert_eq!(**signature, **expected, "{key:?}, {cpu:?}");
            }
            for count in [0, 1, 31, 32, 255, 256, 257, 300, 530] {
                let batch = signer.sign_digests(&digests[..count]).unwrap();
                assert_eq!(batch, singly[..count], "{key:?}, {cpu:?}, {count} digests");
            }
        }
    }
}

/// The batch test would pass through the fallback too.
#[test]
fn every_generated_key_is_sliced() {
    let sliced: Vec<bool> = keys().map(|key| SlicedSigner::new(&key).is_some()).collect();
    assert_eq!(sliced, [true, true, true, true, true, true, true, true, false]);
}

#[test]
fn a_short_digest_anywhere_fails_its_batch() {
    let key = SecretKey::from_seed(Params::default(), "fast");
    let expected = key.sign_digest(&[0; 19]).unwrap_err().to_string();
    for cpu in Cpu::all() {
        let signer = FastSigner::for_cpu(&key, cpu);
        for place in [0, 255, 259] {
            let mut digests = vectors(key.params(), 260);
            digests[place].pop();
            assert_eq!(signer.sign_digests(&digests).unwrap_err().to_string(), expected);
        }
    }
}

#[test]
fn public_keys_match_the_model() {
    for key in keys() {
        assert_eq!(key.public_key_fast(), key.public_key());
    }
}

/// Random coefficients, since a verifier must not rely on the structure of a real key.
#[test]
fn verifiers_match_the_model() {
    for params in Params::all() {
        let (width, unchecked) = (params.polynomials() / 8, params.bits() / 4);
        let rows = Random::new("test", "rows").bytes(params.monomials() * width);
        let key = PublicKey::from_rows(params, rows.chunks(width));
        let verifiers: Vec<_> = Cpu::all().map(|cpu| FastVerifier::for_cpu(&key, cpu)).collect();
        for (bit, signature) in vectors(params, params.bits()).iter().enumerate() {
            let digest = [vec![0; unchecked / 8], key.evaluate(signature).unwrap()].concat();
            let mut spoiled = digest.clone();
            flip(&mut spoiled, bit);
            for (verifier, cpu) in verifiers.iter().zip(Cpu::all()) {
                let verdict = |digest| verifier.verify_digest(digest, signature).unwrap();
                assert!(verdict(&digest), "{params}, {cpu:?}");
                assert_eq!(verdict(&spoiled), bit < unchecked, "{params}, {cpu:?}, bit {bit}");
            }
        }
    }
}
