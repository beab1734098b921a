//! The fast paths beside the plain model, at n = 160 in profile `2010`.
//!
//! Times are CPU time, as `openssl speed`'s are, so that other jobs on the machine count for little.
#![allow(clippy::unwrap_used)]

use std::hint::black_box;
use std::time::Duration;

use cpu_time::ProcessTime;
use criterion::{Criterion, SamplingMode};
use mqqsig_model::random::Random;
use mqqsig_model::{FastSigner, FastVerifier, Params, SecretKey};

/// Enough different inputs that neither the caches nor the branch predictor learn them.
const INPUTS: usize = 1 << 14;
const BATCH: usize = 1024;

/// Times `work`, which is given a different number at each call. It does `operations` at a time,
/// and the time reported is that of one.
fn measure<R>(criterion: &mut Criterion, name: &str, operations: u32, work: impl Fn(usize) -> R) {
    let mut calls = 0;
    let mut group = criterion.benchmark_group("160");
    group.sampling_mode(SamplingMode::Flat).bench_function(name, |bencher| {
        bencher.iter_custom(|iterations| {
            let start = ProcessTime::now();
            for _ in 0..iterations {
                calls += 1;
                black_box(work(black_box(calls)));
            }
            start.elapsed() / operations
        });
    });
    group.finish();
}

fn main() {
    let criterion = &mut Criterion::default()
        .sample_size(20)
        .nresamples(2000)
        .warm_up_time(Duration::from_millis(200))
        .measurement_time(Duration::from_secs(1))
        .configure_from_args();

    let params = Params::default();
    let key = SecretKey::from_seed(params, "benchmark");
    let public = key.public_key_fast();
    let (signer, verifier) = (FastSigner::new(&key), FastVerifier::new(&public));
    let bytes = Random::new("benchmark", "digests").bytes(20 * INPUTS);
    let (digests, _) = bytes.as_chunks::<20>();
    let signatures = signer.sign_digests(digests).unwrap();
    let pair = |i: usize| (&digests[i % INPUTS], &signatures[i % INPUTS]);

    measure(criterion, "sign", 1, |i| signer.sign_digest(pair(i).0).unwrap());
    measure(criterion, "sign-batch", BATCH as u32, |i| {
        signer.sign_digests(&digests[i * BATCH % INPUTS..][..BATCH]).unwrap()
    });
    measure(criterion, "verify", 1, |i| {
        assert!(verifier.verify_digest(pair(i).0, pair(i).1).unwrap());
    });
    // A new key each time, because the number of draws that a key takes varies widely.
    let secret = || SecretKey::generate(params).unwrap();
    measure(criterion, "key-pair", 1, |_| secret().public_key_fast());
    measure(criterion, "new-signer", 1, |_| FastSigner::new(&key));
    measure(criterion, "new-verifier", 1, |_| FastVerifier::new(&public));

    measure(criterion, "plain-sign", 1, |i| key.sign_digest(pair(i).0).unwrap());
    measure(criterion, "plain-verify", 1, |i| {
        assert!(public.verify_digest(pair(i).0, pair(i).1).unwrap());
    });
    measure(criterion, "plain-key-pair", 1, |_| secret().public_key());
    criterion.final_summary();
}
