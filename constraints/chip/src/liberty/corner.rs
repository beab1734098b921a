//! A library's corner: the process, voltage and temperature for which its figures hold.

use super::error::Error;
use super::group::Group;
use super::table::Units;

/// Each condition's name in a scaling factor, and its attribute in `operating_conditions`.
const CONDITIONS: [[&str; 2]; 3] =
    [["process", "process"], ["volt", "voltage"], ["temp", "temperature"]];

/// The attributes that say how delays and slews are measured, each with its default value.
const THRESHOLDS: [(&str, f64); 5] = [
    ("input_threshold_pct_rise", 50.0),
    ("output_threshold_pct_rise", 50.0),
    ("slew_lower_threshold_pct_rise", 20.0),
    ("slew_upper_threshold_pct_rise", 80.0),
    ("slew_derate_from_library", 1.0),
];

/// A library's `process`, `voltage` or `temperature`: the value in its default operating
/// conditions, or else the nominal value.
pub(super) fn condition(library: &Group, name: &str) -> Result<Option<f64>, Error> {
    let chosen = library.value("default_operating_conditions");
    let chosen = chosen.and_then(|it| library.named("operating_conditions", it));
    let value = chosen.map(|it| it.number(name)).transpose()?.flatten();
    Ok(value.or(library.number(&format!("nom_{name}"))?))
}

/// The factor that scales a cell's figure from the nominal conditions to the default operating conditions. For example,
/// the `figure` `cell_rise` is scaled by `k_process_cell_rise`, `k_volt_cell_rise` and `k_temp_cell_rise`.
pub(super) fn derating(library: &Group, cell: &Group, figure: &str) -> Result<f64, Error> {
    let own = cell.value("scaling_factors").and_then(|it| library.named("scaling_factors", it));
    let mut factor = 1.0;
    for [short, name] in CONDITIONS {
        if let Some(slope) = own.unwrap_or(library).number(&format!("k_{short}_{figure}"))?
            && let Some(nominal) = library.number(&format!("nom_{name}"))?
        {
            factor *= 1.0 + slope * (condition(library, name)?.unwrap_or(nominal) - nominal);
        }
    }
    Ok(factor)
}

/// Describes how these libraries' conditions or thresholds differ, if they do. Their cells then do
/// not belong in one chip.
pub(super) fn disagreement(libraries: &[Group]) -> Option<String> {
    let differs = |name: &str, value: &dyn Fn(&Group) -> Option<f64>| {
        let mut given = libraries.iter().filter_map(|it| Some((it.text(), value(it)? as f32)));
        let (first, a) = given.next()?;
        let (second, b) = given.find(|it| it.1 != a)?;
        Some(format!("{name} is {a} in {first:.80} and {b} in {second:.80}"))
    };
    let conditions = CONDITIONS.iter().filter_map(|[_, name]| {
        differs(name, &|library| {
            let unit = if *name == "voltage" { Units::of(library).ok()?.volts } else { 1.0 };
            Some(condition(library, name).ok()?? * unit)
        })
    });
    let thresholds = THRESHOLDS.iter().filter_map(|(name, usual)| {
        differs(name, &|library| Some(library.number(name).ok()?.unwrap_or(*usual)))
    });
    let all: Vec<_> = conditions.chain(thresholds).collect();
    (!all.is_empty()).then(|| all.join(", "))
}
