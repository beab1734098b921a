//! The public interface: RustCrypto's traits, wrong lengths, and what `Debug` shows.

use mqqsig_model::signature::{Signer, Verifier};
use mqqsig_model::{Error, FastSigner, FastVerifier, Key, Params, SecretKey, Signature};

#[test]
fn every_signer_and_verifier_agrees_through_the_traits() {
    for params in Params::all() {
        let key = SecretKey::from_seed(params, "traits");
        let public = key.public_key_fast();
        let signature: Signature = key.sign(b"hello");
        assert_eq!(*signature, key.sign_digest(&params.digest(b"hello")).unwrap());
        assert_eq!(FastSigner::new(&key).sign(b"hello"), signature);

        let other_length = if params.bytes() == 20 { 24 } else { 20 };
        let other_size = Signature::try_from(&[0; 32][..other_length]).unwrap();
        let verifiers: [&dyn Verifier<Signature>; 2] = [&public, &FastVerifier::new(&public)];
        for verifier in verifiers {
            assert!(verifier.verify(b"hello", &signature).is_ok());
            assert!(verifier.verify(b"hello\n", &signature).is_err());
            assert!(verifier.verify(b"hello", &other_size).is_err());
        }
    }
}

#[test]
fn a_signature_has_one_of_four_lengths() {
    let accepted = (0..300).filter(|&length| Signature::try_from(&vec![1; length][..]).is_ok());
    assert_eq!(accepted.collect::<Vec<_>>(), [20, 24, 28, 32]);
}

#[test]
fn wrong_lengths_are_errors_and_not_verdicts() {
    let key = SecretKey::from_seed(Params::default(), "lengths");
    let public = key.public_key_fast();
    let (signer, verifier) = (FastSigner::new(&key), FastVerifier::new(&public));
    let fault = |error| match error {
        Error::Length { what, found, needed: 20 } => (what, found),
        other => panic!("{other}"),
    };
    assert_eq!(fault(key.sign_digest(&[0; 19]).unwrap_err()), ("digest", 19));
    assert_eq!(fault(signer.sign_digest(&[]).unwrap_err()), ("digest", 0));
    for (digest, signature, expected) in
        [(19, 20, ("digest", 19)), (20, 19, ("signature", 19)), (32, 21, ("signature", 21))]
    {
        let (digest, signature) = (vec![0; digest], vec![0; signature]);
        assert_eq!(fault(public.verify_digest(&digest, &signature).unwrap_err()), expected);
        assert_eq!(fault(verifier.verify_digest(&digest, &signature).unwrap_err()), expected);
    }
}

#[test]
fn a_verifier_ignores_the_first_quarter_of_the_digest() {
    let key = SecretKey::from_seed(Params::default(), "quarter");
    let mut sibling = [7; 20];
    sibling[..5].fill(0);
    let signature = key.sign_digest(&sibling).unwrap();
    assert_ne!(signature, key.sign_digest(&[7; 20]).unwrap());
    assert!(key.public_key_fast().verify_digest(&[7; 20], &signature).unwrap());
}

#[test]
fn debug_shows_nothing_that_depends_on_the_secret() {
    let shown = |seed| {
        let key = SecretKey::from_seed(Params::default(), seed);
        format!("{:?} {:#?}", FastSigner::new(&key), Key::Secret(key))
    };
    assert_eq!(shown("one"), shown("another"));
}
