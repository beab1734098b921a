//! From a design to a bitstream that meets timing.

use std::fmt;
use std::time::Duration;

use mqqsig_constraints::board::BoardSpec;
use mqqsig_frontend::{View, of_sources};
use mqqsig_toolchain::synth::{Cells, Netlist, Placement, Timing, synthesise};
use mqqsig_toolchain::{Error as ToolError, YOSYS, locate};

use crate::{Design, shell};

/// Placements tried before a design is refused.
const SEEDS: u32 = 3;

/// A routed and packed design. **A signer's holds the secret key**, so `Debug` leaves out its bytes.
#[derive(Clone)]
#[non_exhaustive]
pub struct Bitstream {
    /// What a loader sends to the FPGA.
    pub bytes: Vec<u8>,
    /// Yosys's count for the whole design.
    pub cells: Cells,
    /// nextpnr's estimate, which is at least the board's clock rate.
    pub fmax_mhz: f64,
}

impl fmt::Debug for Bitstream {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut shown = f.debug_struct("Bitstream");
        shown.field("cells", &self.cells).field("fmax_mhz", &self.fmax_mhz).finish_non_exhaustive()
    }
}

/// Why a board cannot run a design.
#[derive(Debug, PartialEq)]
pub enum Refusal {
    /// For each resource that runs out, what is needed and what there is.
    TooLarge(Vec<String>),
    /// nextpnr's best estimate, in MHz.
    TooSlow(f64),
    /// The fewest hold violations of the placements that were fast enough.
    HoldViolated(u64),
}

impl Design {
    /// As [`bitstream`](Self::bitstream), for any board, giving up on a seed after `time_limit`.
    pub fn build(
        &self,
        time_limit: Duration,
        progress: &dyn Fn(&str),
    ) -> Result<Result<Bitstream, Refusal>, ToolError> {
        let board = self.board;
        let mut placement = Placement::new(board.target).expect("a board's FPGA can be routed");
        placement.time_limit = time_limit;
        // Now, so that a missing tool does not show only after a long run.
        for tool in [YOSYS, placement.router.tool, placement.router.packer.0] {
            locate(tool)?;
        }
        progress("synthesising");
        let netlist = self.netlist()?;
        let routed = meet_timing(board, |seed| {
            progress(&format!("placing and routing, seed {seed}"));
            let (routed, path) =
                netlist.bitstream(&placement, board.pins, clock_mhz(board), seed)?;
            let Timing { fmax_mhz, hold_violations, .. } = routed.timing;
            let bytes = std::fs::read(&path).map_err(ToolError::at(&path))?;
            Ok((fmax_mhz, hold_violations.unwrap_or(0), bytes))
        })?;
        Ok(routed.map(|(fmax_mhz, bytes)| Bitstream { bytes, cells: netlist.cells(), fmax_mhz }))
    }

    pub(crate) fn netlist(&self) -> Result<Netlist, ToolError> {
        let (top, sources) = (shell::top(self.board).0, std::slice::from_ref(self.source()));
        synthesise(&of_sources(top, sources, View::Synthesis)?, self.board.target.flow)
    }
}

fn clock_mhz(board: &BoardSpec) -> f64 {
    f64::from(board.clock_hz) / 1e6
}

/// The clock rate and the result of the first seed that is fast enough and has no hold violation.
/// `route` gives a seed's clock rate, its number of violations and its result.
fn meet_timing<T>(
    board: &BoardSpec,
    route: impl Fn(u32) -> Result<(f64, u64, T), ToolError>,
) -> Result<Result<(f64, T), Refusal>, ToolError> {
    let (mut best, mut violations) = (0.0_f64, Vec::new());
    for seed in 1..=SEEDS {
        match route(seed) {
            Ok((fmax_mhz, ..)) if fmax_mhz < clock_mhz(board) => best = best.max(fmax_mhz),
            Ok((fmax_mhz, 0, result)) => return Ok(Ok((fmax_mhz, result))),
            Ok((_, count, _)) => violations.push(count),
            Err(ToolError::TooLarge { shortfalls, .. }) => {
                return Ok(Err(Refusal::TooLarge(shortfalls)));
            }
            Err(error) => return Err(error),
        }
    }
    Ok(Err(violations.into_iter().min().map_or(Refusal::TooSlow(best), Refusal::HoldViolated)))
}

#[cfg(test)]
mod tests {
    use mqqsig_model::{Params, Profile, SecretKey};

    use super::*;
    use crate::Board;

    fn design(board: &'static BoardSpec) -> Design {
        Design::for_board(&SecretKey::from_seed(Params::default(), "alice"), board, None).unwrap()
    }

    /// nextpnr passes over a pin that the top module lacks, and says nothing.
    #[test]
    fn the_ulx3s_top_module_has_every_pin_and_never_drives_the_esp32() {
        let board = Board::Ulx3s85f.spec();
        let text = String::from_utf8(design(board).source().text.to_vec()).unwrap();
        assert!(text.is_ascii() && board.pins.is_ascii());
        let (_, top) = text.split_once(&format!("module {} (", shell::top(board).0)).unwrap();
        for line in board.pins.lines().filter(|line| line.starts_with("LOCATE")) {
            assert!(top.contains(&format!(" wire {}", line.split('"').nth(1).unwrap())), "{line}");
        }
        for (port, site) in [("wifi_l2", "L2"), ("wifi_f1", "F1")] {
            let pin = format!(
                "{port:?} SITE {site:?};\nIOBUF PORT {port:?} IO_TYPE=LVCMOS33 PULLMODE=UP;"
            );
            assert!(board.pins.contains(&pin) && top.contains(&format!("input  wire {port}")));
        }
    }

    #[test]
    #[ignore = "places and routes a whole board"]
    fn the_routed_ulx3s_pulls_up_both_esp32_pins() {
        let board = Board::Ulx3s85f.spec();
        let (netlist, target) =
            (design(board).netlist().unwrap(), Placement::new(board.target).unwrap());
        let (routed, _) = netlist.bitstream(&target, board.pins, clock_mhz(board), 1).unwrap();
        let layout = std::fs::read_to_string(routed.log.with_file_name("layout")).unwrap();
        // Where Project Trellis keeps the settings of L2 and of F1.
        for (tile, pin) in [("MIB_R87C0:", "PIOD"), ("MIB_R48C0:", "PIOB")] {
            let settings = layout.split(".tile ").find(|text| text.starts_with(tile)).unwrap();
            for setting in ["BASE_TYPE INPUT_LVCMOS33", "PULLMODE UP"] {
                assert!(settings.contains(&format!("{pin}.{setting}")), "{settings}");
            }
        }
    }

    /// With no carry cells, SHA-512's adders are the slowest that a board has.
    #[test]
    #[ignore = "places and routes two whole boards"]
    fn each_tang_nano_meets_its_clock_with_sha_512() {
        let key = SecretKey::from_seed(Params::new(Profile::Supercop, 160).unwrap(), "alice");
        // The JTAG code of each part, which a loader compares with the board's.
        for (name, code) in [("tang-nano-9k", 0x1100_481B), ("tang-nano-20k", 0x0000_081B)] {
            let design = Design::for_board(&key, BoardSpec::named(name).unwrap(), None).unwrap();
            let bitstream = design.build(Duration::MAX, &|_| {}).unwrap().unwrap();
            let check = format!("\n{:032b}{code:032b}\n", 0x0600_0000);
            assert!(String::from_utf8(bitstream.bytes).unwrap().contains(&check), "{name}");
        }
    }

    #[test]
    fn a_placement_that_misses_the_clock_is_never_used() {
        let with = |rates: [f64; 3]| {
            meet_timing(Board::Icebreaker.spec(), |seed| Ok((rates[seed as usize - 1], 0, seed)))
        };
        assert_eq!(with([11.99, 12.0, 30.0]).unwrap(), Ok((12.0, 2)));
        assert_eq!(with([11.0, 11.99, 10.0]).unwrap(), Err(Refusal::TooSlow(11.99)));
    }

    #[test]
    fn a_placement_that_violates_a_hold_time_is_never_used() {
        let with = |runs: [(f64, u64); 3]| {
            meet_timing(Board::Icebreaker.spec(), |seed| {
                let (mhz, violations) = runs[seed as usize - 1];
                Ok((mhz, violations, seed))
            })
        };
        assert_eq!(with([(30.0, 1), (11.0, 0), (20.0, 0)]).unwrap(), Ok((20.0, 3)));
        assert_eq!(with([(30.0, 5), (11.0, 0), (20.0, 2)]).unwrap(), Err(Refusal::HoldViolated(2)));
    }
}
