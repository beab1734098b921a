//! Measures a custom core's latency and interval.

use mqqsig_bundle::{CoreSpec, MeasuredTiming, SHORT, Sha2};

use crate::bench::{Bench, Stop};
use crate::cases::{Case, Cases};

/// The clocks that each of the two measurements may take, unless its fewest frames take more.
const BUDGET: usize = 200_000;
/// The most results that the interval is measured on, and the most frames that a core may hold.
const MOST_RESULTS: usize = 100_000;

/// A copy of an adopted core's description with the timing that a bench finds, by which a plan can size its traffic.
pub(crate) fn timed(bench: &mut Bench, cases: &mut Cases) -> Result<CoreSpec, Stop> {
    let (mut spec, timing) = (bench.spec.clone(), time(bench, cases)?);
    let mut block_cycles = None;
    if spec.takes_messages() {
        let length = SHORT + 4 * Sha2::of(spec.params).block_bytes();
        let (latency, _) = after_reset(bench, [cases.good(length)])?;
        block_cycles = Some(latency.saturating_sub(timing.most_latency).div_ceil(4));
    }
    if let Some(adopted) = spec.adopted_mut() {
        (adopted.timing, adopted.block_cycles) = (Some(timing), block_cycles);
    }
    Ok(spec)
}

pub(super) fn time(bench: &mut Bench, cases: &mut Cases) -> Result<MeasuredTiming, Stop> {
    cases.secret().iter().for_each(|key| bench.store_key(&key.to_raw()));
    // Each run starts from a reset, so only its data can make it differ from another. A second
    // frame shows how long the core stays busy after a result.
    let (mut runs, start) = (Vec::new(), bench.report.cycles);
    while runs.len() < 8 || runs.len() < 64 && bench.report.cycles - start < BUDGET {
        runs.push(after_reset(bench, [cases.timed(), cases.timed()])?);
    }
    let interval = mean_gap(&steady_state(bench, cases)?);

    let latencies = || runs.iter().map(|run| run.0);
    let mut timing = MeasuredTiming::default();
    timing.least_latency = latencies().min().unwrap_or(0);
    timing.most_latency = latencies().max().unwrap_or(0);
    timing.interval = (100.0 * interval).round() / 100.0;
    (timing.varies, timing.frames) = (runs.iter().any(|run| *run != runs[0]), runs.len());
    Ok(timing)
}

/// The clocks on which results end, while frames never stop coming. The first quarter is left out,
/// since the core is still filling.
///
/// A core that works on many frames at once gives their results in a burst. So the run has many times
/// as many results as the core was ever seen to hold.
fn steady_state(bench: &mut Bench, cases: &mut Cases) -> Result<Vec<usize>, Stop> {
    bench.reset_for(1)?;
    let (start, before) = (bench.report.cycles, bench.answered());
    let (mut ends, mut most_held) = (Vec::new(), 0);
    loop {
        if bench.waiting() == 0 {
            bench.send(cases.timed(), None);
        }
        bench.step()?;
        let clocks = bench.report.cycles - start;
        ends.resize(bench.answered() - before, clocks);
        most_held = most_held.max(bench.in_flight());
        let least = if clocks > BUDGET { 16 } else { 512 };
        if ends.len() >= least.max(8 * most_held) || ends.len() >= MOST_RESULTS {
            return Ok(ends.split_off(ends.len() / 4));
        }
        if most_held > MOST_RESULTS {
            return Err(bench.swallowed());
        }
    }
}

/// The mean number of clocks between results, over whole bursts: from the first long gap to the last.
/// If the long gaps are too rare for that, it is the mean of all the gaps.
fn mean_gap(ends: &[usize]) -> f64 {
    let gap = |index: &usize| ends[*index] - ends[index - 1];
    let longest = (1..ends.len()).map(|index| gap(&index)).max().unwrap_or(0);
    let mut long = (1..ends.len()).filter(|index| 10 * gap(index) >= 9 * longest);
    let bursts =
        long.next().zip(long.next_back()).filter(|(first, last)| 2 * (last - first) >= ends.len());
    let (first, last) = bursts.unwrap_or((0, ends.len() - 1));
    (ends[last] - ends[first]) as f64 / (last - first) as f64
}

/// Resets the core, and sends frames back to back. Gives the first one's latency, and the clocks from
/// the reset to the end of each result.
pub(super) fn after_reset(
    bench: &mut Bench,
    frames: impl IntoIterator<Item = Case>,
) -> Result<(usize, Vec<usize>), Stop> {
    bench.reset_for(1)?;
    let (start, before) = (bench.report.cycles, bench.answered());
    frames.into_iter().for_each(|case| bench.send(case, None));
    let (mut latency, mut ends) = (None, Vec::new());
    while bench.is_busy() {
        bench.step()?;
        latency = latency.or(bench.latency());
        ends.resize(bench.answered() - before, bench.report.cycles - start);
    }
    Ok((latency.unwrap_or(0), ends))
}

#[test]
fn the_mean_gap_is_over_whole_bursts() {
    let ends: Vec<_> = (0..103).map(|index| index / 16 * 1600 + index % 16).collect();
    assert_eq!(
        [mean_gap(&ends), mean_gap(&ends[7..]), mean_gap(&[0, 1, 2, 12, 13])],
        [100.0, 100.0, 3.25]
    );
}
