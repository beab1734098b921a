//! A core's cycle counts in a report: a generated core's from its manifest, and a custom core's as measured.

use std::fmt::{self, Display};

use anyhow::Result;
use mqqsig_bundle::{Bundle, CoreSpec, MeasuredTiming, set_timing};
use mqqsig_cosim::{Error, custom};
use serde::Serialize;

pub const SIDE_CHANNEL: &str = "frames of one length take different times, which is a side channel";

/// Both counts are `null` for a custom core that could not be timed.
#[derive(Serialize)]
pub struct Cycles {
    pub latency: Option<usize>,
    pub interval: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    timing: Option<MeasuredTiming>,
    #[serde(skip)]
    is_upper_bound: bool,
}

impl Cycles {
    pub fn of(spec: &CoreSpec) -> Self {
        Self {
            latency: spec.timing().map(|it| it.latency),
            interval: spec.timing().map(|it| it.interval),
            timing: spec.adopted().and_then(|it| it.timing.clone()),
            is_upper_bound: spec.interleaving().is_some(),
        }
    }

    /// For a core that does not keep the timing that its manifest gives.
    pub fn forget(&mut self) {
        (self.latency, self.interval, self.timing) = (None, None, None);
    }

    /// A warning about a custom core's timing, if it needs one.
    pub fn side_channel(&self) -> Option<&'static str> {
        self.timing.as_ref().filter(|it| it.varies).map(|_| SIDE_CHANNEL)
    }
}

impl Display for Cycles {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.timing, self.latency.zip(self.interval)) {
            (Some(timing), _) => f.write_str(&measured(timing)),
            (None, Some((latency, interval))) => {
                let bound = if self.is_upper_bound { "at most " } else { "" };
                write!(
                    f,
                    "latency {bound}{latency}, interval {}",
                    (interval * 100.0).round() / 100.0
                )
            }
            (None, None) => f.write_str("timing not measured"),
        }
    }
}

pub fn measured(timing: &MeasuredTiming) -> String {
    let MeasuredTiming { least_latency: least, most_latency: most, interval, .. } = timing;
    let latency = if least == most { most.to_string() } else { format!("{least} to {most}") };
    format!("latency {latency}, mean interval {interval}, as simulated on random frames")
}

/// Times a custom core as it is now. If it does not answer its frames it has no timing, and this says why.
pub fn measure(bundle: &mut Bundle) -> Result<Option<String>> {
    let timing = match custom::measure(bundle) {
        Err(Error::Bundle(error)) => Err(error)?,
        measured => measured?,
    };
    let warning = timing.as_ref().err().map(|mismatch| {
        let cause =
            mismatch.likely_cause.as_ref().map(|cause| format!("; {cause}")).unwrap_or_default();
        format!(
            "the timing could not be measured: {}{cause}. `mqqsig simulate` says more",
            mismatch.summary()
        )
    });
    set_timing(bundle, timing.ok());
    Ok(warning)
}
