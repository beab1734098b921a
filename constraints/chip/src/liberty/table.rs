//! A library's units, and its tables of delay and energy.
//!
//! Once read, everything is in nanoseconds, picofarads, volts, picojoules and milliwatts.

use super::error::Error;
use super::group::{Group, LARGEST, excerpt};

/// For each of a table's two axes, the names that Liberty may give to that axis's variable.
pub(super) type Axes = [&'static [&'static str]; 2];
pub(super) const SLEW_AND_LOAD: Axes =
    [&["input_net_transition", "input_transition_time"], &["total_output_net_capacitance"]];
pub(super) const CLOCK_AND_DATA: Axes =
    [&["related_pin_transition"], &["constrained_pin_transition"]];

/// The size of each of a library's own units, in nanoseconds, picofarads, volts and milliwatts.
pub(super) struct Units {
    pub ns: f64,
    pub pf: f64,
    pub volts: f64,
    /// The unit of leakage power, if the library gives it. Liberty has no default for this unit.
    pub mw: Option<f64>,
}

impl Units {
    pub fn of(library: &Group) -> Result<Self, Error> {
        let unit = |name: &str, symbol: char, ours: f64| {
            let Some(attribute) = library.part(name) else { return Ok(None) };
            let text = attribute.values.concat().replace(' ', "").to_ascii_lowercase();
            let worth = text.strip_suffix(symbol).and_then(|text| {
                let prefix = text.chars().last().and_then(|last| "munpf".find(last));
                let number: f64 =
                    text[..text.len() - usize::from(prefix.is_some())].parse().ok()?;
                Some(number * 1e-3_f64.powi(prefix.map_or(0, |at| at as i32 + 1)) / ours)
            });
            let worth = worth.filter(|worth| (1.0 / LARGEST..=LARGEST).contains(worth));
            worth.map(Some).ok_or_else(|| {
                let text = excerpt(&text);
                attribute.place.fault(format!("{name} has {text}, which is no such unit"))
            })
        };
        Ok(Self {
            ns: unit("time_unit", 's', 1e-9)?.unwrap_or(1.0),
            pf: unit("capacitive_load_unit", 'f', 1e-12)?.unwrap_or(1.0),
            volts: unit("voltage_unit", 'v', 1.0)?.unwrap_or(1.0),
            mw: unit("leakage_power_unit", 'w', 1e-3)?,
        })
    }
}

/// A lookup table of two variables. Each axis has two points or more, in rising order.
#[derive(Clone)]
pub(crate) struct Table {
    pub(super) axes: [Vec<f64>; 2],
    /// A row for each point of the first axis.
    pub(super) rows: Vec<Vec<f64>>,
}

impl Table {
    /// Reads a table, and multiplies each value by `scale`. The result is constant along an axis that the library's
    /// table lacks. Any further variable, such as another output's load, stays at its first point.
    pub(super) fn read(
        group: &Group,
        template: Option<&Group>,
        wanted: Axes,
        units: &Units,
        scale: f64,
    ) -> Result<Self, Error> {
        let fault = |cause: String| group.place.fault(format!("{} {cause}", group.kind));
        if template.is_none() && !matches!(group.text(), "scalar" | "") {
            return Err(fault(format!(
                "needs the template {}, which is missing",
                excerpt(group.text())
            )));
        }
        let values = group.part("values").map(Group::numbers).transpose()?.unwrap_or_default();
        let (mut axes, mut strides, mut size) = ([vec![0.0, 1.0], vec![0.0, 1.0]], [0; 2], 1_usize);
        for number in (1..=3).rev() {
            let Some(template) = template else { break };
            let Some(variable) = template.value(&format!("variable_{number}")) else { continue };
            let name = format!("index_{number}");
            let index = group.part(&name).or(template.part(&name));
            let points = index.map(Group::numbers).transpose()?.unwrap_or_default();
            if points.is_empty() || !points.is_sorted_by(|a, b| a < b) {
                return Err(fault(format!("needs an {name} that rises")));
            }
            let axis = wanted.iter().position(|names| names.contains(&variable));
            if let Some(axis) = axis.filter(|_| points.len() > 1) {
                let unit = if variable.ends_with("capacitance") { units.pf } else { units.ns };
                (axes[axis], strides[axis]) = (points.iter().map(|it| it * unit).collect(), size);
            }
            size = size.saturating_mul(points.len());
        }
        if values.len() != size {
            return Err(fault(format!(
                "has {} values, and its indices call for {size}",
                values.len()
            )));
        }
        let value = |i, k| values[i * strides[0] + k * strides[1]] * scale;
        let row = |i| (0..axes[1].len()).map(|k| value(i, k)).collect();
        Ok(Self { rows: (0..axes[0].len()).map(row).collect(), axes })
    }

    /// Resamples the tables at the same points, three or more on each axis, as ABC needs. Each
    /// table still gives the same function.
    pub(super) fn align(mut tables: Vec<&mut Self>) {
        let axes = [0, 1].map(|axis| {
            let mut points: Vec<_> = tables.iter().flat_map(|it| it.axes[axis].clone()).collect();
            points.sort_by(f64::total_cmp);
            points.dedup_by_key(|point| *point as f32);
            if let [low, high] = points[..] {
                points.insert(1, (low + high) / 2.0);
            }
            points
        });
        for table in &mut tables {
            let row = |&first| axes[1].iter().map(|&second| table.at(first, second)).collect();
            **table = Self { rows: axes[0].iter().map(row).collect(), axes: axes.clone() };
        }
    }

    /// The table's value, by bilinear interpolation between its points and extrapolation beyond
    /// them, as in timing tools.
    pub fn at(&self, first: f64, second: f64) -> f64 {
        let locate = |axis: &[f64], x: f64| {
            let at = axis.partition_point(|&point| point < x).clamp(1, axis.len() - 1) - 1;
            (at, (x - axis[at]) / (axis[at + 1] - axis[at]))
        };
        let ((i, s), (k, t)) = (locate(&self.axes[0], first), locate(&self.axes[1], second));
        let along = |row: &[f64]| row[k] + t * (row[k + 1] - row[k]);
        (1.0 - s) * along(&self.rows[i]) + s * along(&self.rows[i + 1])
    }
}
