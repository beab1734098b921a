//! The device table against the real nextpnr.

use mqqsig_constraints::{Device, Family};
use mqqsig_toolchain::WorkDir;
use mqqsig_toolchain::synth::Target;

#[test]
fn nextpnr_knows_each_device_and_agrees_on_its_capacity() {
    let work = WorkDir::new("test").unwrap();
    work.write("empty.json", r#"{"modules": {"top": {}}}"#).unwrap();
    for device in Device::ALL {
        let mut args = device.nextpnr_args(device.speed_grades().last().copied());
        args.extend(["--json", "empty.json", "--pack-only"].map(String::from));
        let log = work.run(Target::new(device).router(), &args).unwrap();
        let log = std::fs::read_to_string(log).unwrap();
        let available = |cell: &str| {
            let line = log.lines().find(|line| line.contains(&format!(" {cell}:"))).unwrap();
            line.split('/').nth(1).unwrap().split_whitespace().next().unwrap().parse::<u64>()
        };
        let cells = match device.family() {
            Family::Ecp5 => ["TRELLIS_COMB", "TRELLIS_FF", "DP16KD"],
            Family::Ice40 => ["ICESTORM_LC", "ICESTORM_LC", "ICESTORM_RAM"],
        };
        let has = device.capacity();
        assert_eq!(cells.map(available), [has.luts, has.flip_flops, has.block_rams].map(Ok));
    }
}
