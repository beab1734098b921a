//! The C drivers, compiled strictly and run against their cores in Verilator.

use std::collections::BTreeSet;
use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

use mqqsig_cosim::Simulator;
use mqqsig_hdl::Bundle;
use mqqsig_model::{Params, SecretKey};
use mqqsig_testing::{Core, Folder};

const STRICT: &str = "-Wall -Wextra -Wpedantic -Wconversion -Wshadow -Wcast-qual -Werror";

/// Writes a core on Wishbone into the folder `name`.
fn generate(scratch: &Folder, name: &str, options: &str) -> Bundle {
    let bundle = Core::new(&format!("{options} --name {name} --wrapper wishbone")).bundle();
    bundle.write(scratch.path(name), false).unwrap();
    bundle
}

/// A folder whose `all.c` includes every kind of driver.
fn every_kind() -> Folder {
    let scratch = Folder::default();
    let mut program = String::new();
    for arch in ["compact", "runtime", "folded"] {
        for input in ["digest", "message"] {
            let name = format!("{:x<64}", format!("{arch}_{input}"));
            generate(&scratch, &name, &format!("{arch} --input {input}"));
            let driver = scratch.text(&format!("{name}/{name}.h"));
            assert_eq!(driver.lines().find(|line| line.len() > 200), None);
            program += &format!("#include \"{name}/{name}.h\"\n").repeat(2);
        }
    }
    scratch.write("all.c", program);
    scratch
}

#[test]
#[ignore = "needs gcc-avr: scripts/test --all"]
fn every_kind_of_driver_compiles_where_a_pointer_and_an_int_have_16_bits() {
    every_kind().shell(&format!("avr-gcc -std=c99 -ffreestanding {STRICT} -Os -c all.c")).ok();
}

#[test]
fn every_kind_of_driver_is_freestanding_c99_and_cpp_in_short_lines() {
    let scratch = every_kind();
    // Only the compiler's own headers can be found, and the object may need nothing from a library.
    let alone =
        "-ffreestanding -nostdinc -isystem $(gcc -print-file-name=include) -fno-stack-protector";
    for compiler in ["gcc -std=c99", "g++ -xc++ -std=c++11"] {
        let line = format!("{compiler} {STRICT} {alone} -O2 -fkeep-inline-functions -c all.c");
        assert_eq!(scratch.shell(&format!("{line} && nm -u all.o")).ok().stdout, "");
    }
}

/// A core on Wishbone.
struct Device(Simulator);

impl Device {
    fn new(scratch: &Folder, name: &str, options: &str) -> Self {
        let bundle = generate(scratch, name, options);
        let mut device = Self(Simulator::build(&format!("{name}_wb"), bundle.sources()).unwrap());
        device.reset();
        device
    }

    fn reset(&mut self) {
        self.run(1, &[("rst", 1)]);
        self.run(0, &[("rst", 0), ("wb_sel_i", 0xf), ("wb_cyc_i", 1)]);
    }

    fn run(&mut self, clocks: usize, inputs: &[(&str, u32)]) {
        for (name, value) in inputs {
            self.0.set(self.0.pin(name).unwrap(), &value.to_le_bytes());
        }
        (0..clocks).for_each(|_| self.0.tick(self.0.pin("clk").unwrap()).unwrap());
    }

    fn get(&self, name: &str) -> u32 {
        let bytes = self.0.get(self.0.pin(name).unwrap());
        bytes.iter().rev().fold(0, |word, &byte| word << 8 | u32::from(byte))
    }

    /// As fast as the bus allows, which is the hardest case for the driver's limit on polls.
    fn access(&mut self, writes: bool, address: u32, data: u32) -> u32 {
        let request = [("wb_we_i", writes.into()), ("wb_adr_i", address), ("wb_dat_i", data)];
        self.run(0, &request);
        self.run(2, &[("wb_stb_i", 1)]);
        assert_eq!(self.get("wb_ack_o") + self.get("wb_err_o"), 1);
        let data = self.get("wb_dat_o");
        self.run(1, &[]);
        self.run(0, &[("wb_stb_i", 0)]);
        data
    }
}

/// The drivers `signer.h` and `verifier.h` that commit 606452e wrote, beside two of its bundles.
const RELEASED: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../cli/tests/fixtures/606452e.tar.gz");

#[test]
fn two_drivers_sign_and_verify_in_one_program_and_so_do_the_released_ones() {
    let scratch = Folder::default();
    scratch.write("raw.key", SecretKey::from_seed(Params::default(), "alice").to_raw());
    for length in [0, 1, 2, 3, 4, 131] {
        let message: Vec<u8> = (0..length).map(|k| (length + 37 * k) as u8).collect();
        scratch.write(&format!("{length}.digest"), Params::default().digest(&message));
    }
    let mut devices = [
        Device::new(&scratch, "signer", "runtime --input message"),
        Device::new(&scratch, "verifier", "folded --lanes 2"),
    ];
    serve(&scratch, include_str!("driver.c"), &mut devices);
    let offered = declarations(&scratch);

    scratch
        .shell(&format!("tar -xzf '{RELEASED}' && mv signer.h signer && mv verifier.h verifier"))
        .ok();
    devices.iter_mut().for_each(Device::reset);
    serve(&scratch, include_str!("driver.c"), &mut devices);
    let released = declarations(&scratch);
    assert!(released.len() > 50, "{released:?}");
    assert_eq!(released.difference(&offered).next(), None);
}

/// The two drivers' macros with their values, and their functions with their types.
fn declarations(scratch: &Folder) -> BTreeSet<String> {
    scratch.write("both.c", "#include \"signer/signer.h\"\n#include \"verifier/verifier.h\"\n");
    let list = "gcc -fsyntax-only -aux-info calls both.c && sed 's|/\\*[^*]*\\*/||' calls && gcc -E -dM both.c";
    let text = scratch.shell(list).ok().stdout;
    let is_ours =
        |line: &&str| ["signer_", "verifier_"].iter().any(|it| line.to_lowercase().contains(it));
    text.lines().filter(is_ours).map(String::from).collect()
}

/// The first three have one ID, and so have the others.
#[test]
#[ignore = "slow: scripts/test --all"]
fn a_driver_refuses_a_core_of_another_kind() {
    let scratch = Folder::default();
    let cores = [
        ("signer_digest", "compact"),
        ("signer_message", "compact --input message"),
        ("verifier", "folded --lanes 2"),
        ("signer_160", "runtime"),
        ("signer_192", "runtime --bits 192"),
        ("signer_supercop", "runtime --profile supercop"),
    ];
    let mut devices = cores.map(|(name, options)| Device::new(&scratch, name, options));
    let (mut program, mut checks) =
        (include_str!("driver.c").split("#define").next().unwrap().to_owned(), String::new());
    for (place, (name, _)) in cores.iter().enumerate() {
        let upper = name.to_uppercase();
        program += &format!(
            "#define {upper}_READ(at) bus('r', at, 0)\n#define {upper}_WRITE(at, word) bus('w', at, word)\n\
             #include \"{name}/{name}.h\"\n"
        );
        for other in 0..cores.len() {
            let result = if other == place { "OK" } else { "ERROR_ID" };
            checks += &format!(
                "assert({name}_init(&({name}_device){{0}}, 0x{other}000) == {upper}_{result});\n"
            );
        }
    }
    serve(
        &scratch,
        &format!("{program}#include <assert.h>\nint main(void) {{\n{checks}}}\n"),
        &mut devices,
    );
}

/// Runs a C program, which must succeed, with a device at each multiple of 0x1000. Just after the
/// last device lies a copy of it whose STATUS reads 0.
fn serve(scratch: &Folder, source: &str, devices: &mut [Device]) {
    scratch.write("driver.c", source);
    let checks = "-fsanitize=address,undefined -fno-sanitize-recover=all";
    scratch.shell(&format!("gcc -std=c99 {STRICT} {checks} -o program driver.c")).ok();

    let mut command = Command::new(scratch.path("program"));
    command.current_dir(scratch.path(".")).env("ASAN_OPTIONS", "detect_leaks=0");
    let mut program = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let mut answers = program.stdin.take().unwrap();
    for line in BufReader::new(program.stdout.take().unwrap()).lines().take(200_000) {
        let line = line.unwrap();
        let [address, data] = [1, 2].map(|k| line.split(' ').nth(k).unwrap().parse().unwrap());
        let (place, last) = (address as usize / 0x1000, devices.len() - 1);
        let device = &mut devices[place.min(last)];
        let answer = match (&line[..1], address % 0x1000) {
            (_, 4) if place > last => 0,
            ("i", _) => {
                device.run(1000, &[]);
                device.get("irq")
            }
            (kind, _) => device.access(kind == "w", address, data),
        };
        writeln!(answers, "{answer}").unwrap();
    }
    drop(answers);
    assert!(program.wait().unwrap().success());
}
