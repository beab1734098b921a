//! Key files and raw keys: a refusal is one line, and whatever is accepted is a working key.
#![no_main]

use mqqsig_files::text;
use mqqsig_model::{Error, FastSigner, Key, Params, Profile};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    judge(Key::from_json(bytes));
    if let Ok(raw) = text::raw_or_hex(bytes, Key::is_raw_length) {
        judge(Key::from_raw(Profile::Paper2010, &raw));
        judge(Key::from_raw(Profile::Supercop, &raw));
    }
    // Public keys are too long to mutate well, so a marked input is filled up to one with zeros.
    if let [b'P', b'U', b'B', size, start @ ..] = bytes
        && let Some(params) = Params::all().nth(usize::from(*size))
    {
        let mut raw = start.to_vec();
        raw.resize(params.key_rows() * params.key_row_bytes(), 0);
        judge(Key::from_raw(params.profile(), &raw));
    }
});

fn judge(parsed: Result<Key, Error>) {
    let key = match parsed {
        Ok(key) => key,
        Err(error) => return assert!(!error.to_string().contains(char::is_control), "{error:?}"),
    };
    let again = Key::from_json(key.to_json().as_bytes()).unwrap();
    assert!(again.params() == key.params() && again.to_raw() == key.to_raw());

    if let Key::Secret(key) = key {
        key.warnings();
        // Enough digests for the bit-sliced path, which depends on the quasigroup's shape.
        let digests: Vec<[u8; 32]> = (0..32).map(|i| [7 * i; 32]).collect();
        let batch = FastSigner::new(&key).sign_digests(&digests).unwrap();
        assert_eq!(*batch[31], key.sign_digest(&digests[31]).unwrap());
    }
}
