//! Each check that importing a raw key makes.

use mqqsig_model::{Error, Key, Params, Profile, SecretKey, Warning};

use Profile::{Paper2010, Supercop};

const N: usize = 160;
/// Where each permutation starts in a raw secret key.
const SIGMA_1: usize = 81;
const SIGMA_K: usize = 81 + N;

fn key(profile: Profile) -> SecretKey {
    SecretKey::from_seed(Params::new(profile, N).unwrap(), "import")
}

fn edited(profile: Profile, edit: impl FnOnce(&mut [u8])) -> Vec<u8> {
    let mut raw = key(profile).to_raw().to_vec();
    edit(&mut raw);
    raw
}

#[track_caller]
fn assert_refused(profile: Profile, raw: &[u8], cause: &str) {
    let error = Key::from_raw(profile, raw).unwrap_err();
    assert!(matches!(error, Error::InvalidKey(_) | Error::OtherProfile { .. }), "{error:?}");
    assert!(error.to_string().contains(cause), "{error}");
}

/// Swaps `value` into a position, so that `sigma` stays a permutation.
fn place(sigma: &mut [u8], position: usize, value: u8) {
    sigma.swap(position, sigma.iter().position(|&v| v == value).unwrap());
}

/// The 81 bytes of x * y = x + y.
fn addition() -> [u8; 81] {
    let mut q = [0; 81];
    for i in 0..8 {
        (q[9 * 8 + i], q[9 * i + 8]) = (0x80 >> i, 0x80 >> i);
    }
    q
}

#[test]
fn a_wrong_length_is_named() {
    for length in [0, 80, 400, 402, 594, 4096, 193_214, 193_216] {
        assert_refused(Paper2010, &vec![0; length], &length.to_string());
    }
}

#[test]
fn both_permutations_are_checked() {
    for profile in [Paper2010, Supercop] {
        for (start, cause) in [(SIGMA_1, "σ1 is not a permutation"), (SIGMA_K, "σK is not a perm")]
        {
            assert_refused(profile, &edited(profile, |raw| raw[start] = raw[start + 9]), cause);
            assert_refused(profile, &edited(profile, |raw| raw[start + 5] = N as u8), cause);
        }
    }
}

#[test]
fn a_singular_linear_layer_is_refused() {
    // About two pairs of permutations in three are singular, so a few swaps find one.
    let singular = (1..20)
        .map(|i| edited(Supercop, |raw| raw.swap(SIGMA_K, SIGMA_K + i)))
        .find(|raw| Key::from_raw(Supercop, raw).is_err());
    assert_refused(Supercop, &singular.unwrap(), "S⁻¹ is singular");
}

#[test]
fn the_quasigroup_is_checked_on_both_sides() {
    // q[9b + a] is the coefficient of x[a]·y[b]. x[0]·y[1] in output bit 1 spoils only the rows with
    // x[0] set, and its mirror image only the columns.
    for index in [9, 1] {
        let mut q = addition();
        q[index] = 0x40;
        let raw = edited(Paper2010, |raw| raw[..81].copy_from_slice(&q));
        assert_refused(Paper2010, &raw, "not a quasigroup");
    }
}

#[test]
fn the_side_conditions_of_2010_are_checked() {
    for position in [0, 39, 96, 135] {
        let raw = edited(Paper2010, |raw| place(&mut raw[SIGMA_1..SIGMA_K], position, 7));
        assert_refused(Paper2010, &raw, "a rotation of σ1 has a value below 8");
    }
    let raw = edited(Paper2010, |raw| place(&mut raw[SIGMA_K..], 7, 7));
    assert_refused(Paper2010, &raw, "σK has a value below 8");
    for rotation in [0, 32, 96, 128] {
        let raw = edited(Paper2010, |raw| {
            let clash = raw[SIGMA_1 + 20 + rotation];
            place(&mut raw[SIGMA_K..], 20, clash);
        });
        assert_refused(Paper2010, &raw, "Latin rectangle");
    }
}

#[test]
fn a_secret_key_of_the_other_profile_is_always_pointed_out() {
    let mut warned = 0;
    for params in Params::all() {
        for seed in ["a", "b", "c"] {
            let other = if params.profile() == Supercop { Paper2010 } else { Supercop };
            match SecretKey::from_raw(other, &SecretKey::from_seed(params, seed).to_raw()) {
                Err(Error::OtherProfile { profile, .. }) => assert_eq!(profile, params.profile()),
                // supercop has no side conditions, so a 2010 key can pass as one.
                Ok(key) => {
                    assert_eq!(key.warnings(), [Warning::LooksLike2010], "{params}");
                    warned += 1;
                }
                Err(error) => panic!("{params}: {error}"),
            }
        }
    }
    assert!(warned > 0);
}

#[test]
fn low_rank_is_only_a_warning() {
    assert_eq!(key(Paper2010).warnings(), []);
    let raw = edited(Paper2010, |raw| raw[..81].copy_from_slice(&addition()));
    let weak = SecretKey::from_raw(Paper2010, &raw).unwrap();
    assert_eq!(weak.warnings(), [Warning::LowRank]);
    let signature = weak.sign_digest(&[9; 20]).unwrap();
    assert!(weak.public_key().verify_digest(&[9; 20], &signature).unwrap());
}

#[test]
fn a_public_key_has_its_padding_checksum_and_profile_checked() {
    let raw = key(Supercop).public_key_fast().as_raw().to_vec();
    let last = raw.len() - 1;
    for (index, cause) in
        [(15, "padding"), (100, "checksum"), (last - 1, "checksum"), (last, "checksum")]
    {
        let mut damaged = raw.clone();
        damaged[index] ^= 1;
        assert_refused(Supercop, &damaged, cause);
    }
    assert_refused(Paper2010, &raw, "looks like a key of profile supercop");
    let raw_2010 = key(Paper2010).public_key_fast();
    assert_refused(Supercop, raw_2010.as_raw(), "looks like a key of profile 2010");
}
