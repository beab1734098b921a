//! The model against answers from the designers' code and from a second implementation.

use mqqsig_model::{Params, PublicKey, SecretKey};
use serde_json::Value;

fn bytes(value: &Value) -> Vec<u8> {
    hex::decode(value.as_str().unwrap()).unwrap()
}

#[test]
fn every_known_answer_is_reproduced() {
    for params in Params::all() {
        let path = format!("tests/answers/{}-{}.json", params.profile(), params.bits());
        let answers: Value = serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap();
        let raw = bytes(&answers["secret_key"]);
        let key = SecretKey::from_raw(params.profile(), &raw).unwrap();
        assert_eq!(*key.to_raw(), raw);

        let public = key.public_key();
        assert_eq!(public.as_raw().len(), answers["public_key_bytes"], "{params}");
        assert_eq!(public.fingerprint(), answers["public_key_sha256"], "{params}");
        assert_eq!(PublicKey::from_raw(params.profile(), public.as_raw()).unwrap(), public);

        let [messages, digests] =
            ["messages", "digests"].map(|list| answers[list].as_array().unwrap());
        assert_eq!((messages.len(), digests.len()), (18, 8));
        for case in messages {
            let message = bytes(&case["message"]);
            assert_eq!(params.digest(&message), bytes(&case["digest"]));
            assert_eq!(params.digest_reader(&message[..]).unwrap(), bytes(&case["digest"]));
        }
        for case in messages.iter().chain(digests) {
            let (digest, mut signature) = (bytes(&case["digest"]), bytes(&case["signature"]));
            assert_eq!(key.sign_digest(&digest).unwrap(), signature, "{params}");
            assert!(public.verify_digest(&digest, &signature).unwrap());
            signature[3] ^= 4;
            assert!(!public.verify_digest(&digest, &signature).unwrap());
        }
    }
}
