//! Refuses a design that is too large, before any time goes into placing it.

use std::collections::BTreeMap;

use mqqsig_constraints::Device;

use super::{Cells, Netlist, Target};
use crate::{Error, cached, places, process};

impl Cells {
    /// Fails with [`Error::DoesNotFit`] if the device has too few of any.
    pub fn check_fit(self, device: Device) -> Result<(), Error> {
        let has = device.capacity();
        let needs = [
            ("LUT4", self.luts, has.luts),
            ("flip-flops", self.flip_flops, has.flip_flops),
            ("block RAMs", self.block_rams, has.block_rams),
        ];
        refuse(device, needs, "")
    }
}

impl Netlist {
    /// Checks Yosys's counts, and then nextpnr's after packing, which are higher where a LUT and a
    /// flip-flop cannot share a place. Returns the logic cells used. `note` says what was counted.
    pub(super) fn check_packed(&self, target: &Target, note: &str) -> Result<u64, Error> {
        let (router, device) = (target.router(), target.device);
        let mut args = device.nextpnr_args(None);
        let (identity, selection) = (crate::find(router)?.identity(), args.join(" "));
        let key = [self.id(), identity.as_bytes(), selection.as_bytes()];
        let folder = cached("packed", &key, |work| {
            args.extend(["--pack-only", "--json", self.lend(work)?].map(String::from));
            let log = work.run(router, &args)?;
            let _ = std::fs::remove_dir_all(work.path().join("src"));
            if !usage(&places::read_text(&log)?).contains_key(LOGIC_CELLS) {
                return Err(process::failure(
                    router.name(),
                    "reported no utilisation".into(),
                    &log,
                ));
            }
            Ok(())
        })?;
        let log = places::read_text(&folder.join(format!("{router}.log")))?;
        let usage = usage(&log);
        refuse(device, usage.iter().map(|(name, (used, has))| (*name, *used, *has)), note)?;
        Ok(usage.get(LOGIC_CELLS).map_or(0, |(used, _)| *used))
    }
}

/// A nearly full device can have enough cells and still no legal way to arrange them.
pub(super) fn unplaced(device: Device, error: Error) -> Error {
    let signs =
        ["Unable to find legal placement", "Unable to place cell", "Failed to expand region"];
    match &error {
        Error::Failed { lines, log, .. } if signs.iter().any(|it| lines.concat().contains(it)) => {
            let need = format!("more room than nextpnr could find (log: {})", log.display());
            Error::DoesNotFit { device, shortfalls: vec![need] }
        }
        _ => error,
    }
}

fn refuse<'a>(
    device: Device,
    needs: impl IntoIterator<Item = (&'a str, u64, u64)>,
    note: &str,
) -> Result<(), Error> {
    let short = needs.into_iter().filter(|(_, needs, has)| needs > has);
    let shortfalls: Vec<_> = short
        .map(|(name, needs, has)| format!("{needs} {name}{note}, and the device has {has}"))
        .collect();
    if shortfalls.is_empty() { Ok(()) } else { Err(Error::DoesNotFit { device, shortfalls }) }
}

const LOGIC_CELLS: &str = "logic cells";

/// Used and available, from nextpnr's lines such as `Info:   ICESTORM_LC:  536/ 1280  41%`.
fn usage(log: &str) -> BTreeMap<&str, (u64, u64)> {
    let table = log.lines().skip_while(|line| !line.contains("Device utilisation")).skip(1);
    let rows = table.map_while(|line| {
        let (name, counts) = line.strip_prefix("Info:")?.split_once(':')?;
        let (used, rest) = counts.split_once('/')?;
        let name = match name.trim() {
            "ICESTORM_LC" | "TRELLIS_COMB" => LOGIC_CELLS,
            "ICESTORM_RAM" | "DP16KD" => "block RAMs",
            "TRELLIS_FF" => "flip-flops",
            other => other,
        };
        Some((name, (used.trim().parse().ok()?, rest.split_whitespace().next()?.parse().ok()?)))
    });
    rows.collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_full_device_fits_and_one_cell_more_does_not() {
        let full = Cells { luts: 1280, flip_flops: 1280, block_rams: 16, multipliers: 0 };
        full.check_fit(Device::Ice40Hx1k).unwrap();
        let refusal = Cells { block_rams: 17, ..full }.check_fit(Device::Ice40Hx1k).unwrap_err();
        let expected = "it does not fit ice40-hx1k: it needs 17 block RAMs, and the device has 16";
        assert_eq!(refusal.to_string(), expected);
    }
}
