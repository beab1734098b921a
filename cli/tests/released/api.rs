//! A program written against commit 4fb78f5, which must build and behave the same in every later
//! release. **Never change it to suit the code**: it only builds if no name, type, field, variant,
//! array length or trait that rustdoc showed then has gone, and none is deprecated.
#![deny(deprecated)]
#![allow(clippy::type_complexity, dead_code)]

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::io;
use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::time::Duration;

use mqqsig_constraints::board::{Board, Polarity, UnknownBoard};
use mqqsig_constraints::{Capacity, Device, Family, UnknownDevice};
use mqqsig_hdl::block::{BlockError, Core};
use mqqsig_hdl::{Architecture, Bundle, Input, Manifest, Options, Port, Source, generate};
use mqqsig_model::signature::{Signer, Verifier};
use mqqsig_model::{BROKEN, CREDIT, FastSigner, FastVerifier, Key, Params, Profile, PublicKey};
use mqqsig_model::{SecretKey, Signature, TestVector, Warning, test_vectors};
use mqqsig_sim::{Mismatch, Pin, Simulator, proof};
use mqqsig_toolchain::{Origin, Program, Tool};
use {mqqsig_board as board, mqqsig_hdl as hdl, mqqsig_model as model};
use {mqqsig_sim as sim, mqqsig_toolchain as toolchain};

fn is_handle<T: Copy + Debug + Display + Eq + Hash + Send + Sync>() {}
fn is_value<T: Clone + Debug + Send + Sync>() {}
fn is_json<T: serde::Serialize>() {}
fn is_error<T: std::error::Error + Send + Sync + 'static>() {}

fn alice() -> SecretKey {
    SecretKey::from_seed(Params::default(), "alice")
}

#[test]
fn devices_boards_and_tools() {
    let devices: [Device; 6] = Device::ALL;
    let describe = |device: Device| {
        let Capacity { luts, flip_flops, block_rams, block_ram_bits, .. } = device.capacity();
        let family = match device.family() {
            Family::Ecp5 => "E",
            Family::Ice40 => "I",
        };
        let (package, grades): (&'static str, &'static [u8]) =
            (device.package(), device.speed_grades());
        assert_eq!((Device::from_str(device.name()).unwrap(), luts), (device, flip_flops));
        format!(
            "{device:10} {device:?} {family} {package} {luts} {block_rams} {block_ram_bits} {grades:?}"
        )
    };
    assert_eq!(
        devices.map(describe),
        [
            "ecp5-25f   Ecp5_25f E CABGA381 24288 56 18432 [6, 7, 8]",
            "ecp5-45f   Ecp5_45f E CABGA381 43848 108 18432 [6, 7, 8]",
            "ecp5-85f   Ecp5_85f E CABGA381 83640 208 18432 [6, 7, 8]",
            "ice40-hx1k Ice40Hx1k I tq144 1280 16 4096 []",
            "ice40-hx8k Ice40Hx8k I ct256 7680 32 4096 []",
            "ice40-up5k Ice40Up5k I sg48 5280 30 4096 []",
        ]
    );
    let unknown: UnknownDevice = "z80".parse::<Device>().unwrap_err();
    assert!(unknown.to_string().contains("ecp5-25f"));

    let boards: [board::Board; 3] = Board::ALL;
    assert_eq!(boards, [Board::Ulx3s85f, Board::Icebreaker, Board::Hx8kBreakout]);
    let level = |polarity| match polarity {
        Polarity::ActiveHigh => 1,
        Polarity::ActiveLow => 0,
    };
    let describe = |it: Board| {
        assert!(
            it.name().to_uppercase().parse::<Board>().unwrap() == it && it.pins().contains("clk")
        );
        (it.device(), it.clock_hz(), it.button().map(level), level(it.leds()), it.loader_name())
    };
    assert_eq!(
        boards.map(describe),
        [
            (Device::Ecp5_85f, 25_000_000_u32, Some(1), 1, "ulx3s"),
            (Device::Ice40Up5k, 12_000_000, Some(0), 0, "ice40_generic"),
            (Device::Ice40Hx8k, 12_000_000, None, 1, "ice40_generic"),
        ]
    );

    use Tool::{Cxx, Ecppack, Icepack, NextpnrEcp5, NextpnrIce40, Verilator, Yosys};
    assert_eq!(Tool::ALL, [Verilator, Cxx, Yosys, NextpnrEcp5, NextpnrIce40, Ecppack, Icepack]);
    assert_eq!(
        Tool::ALL.map(Tool::name).join(" "),
        "verilator g++ yosys nextpnr-ecp5 nextpnr-ice40 ecppack icepack"
    );
    assert_eq!((Cxx.variable(), Yosys.install_command()), ("MQQSIG_CXX", "mqqsig setup"));
    let Program { tool, path, version, origin, .. } = toolchain::find(Cxx).unwrap();
    assert!(tool == Cxx && path.is_absolute() && !version.is_empty());
    assert!(matches!(origin, Origin::Variable | Origin::Path | Origin::Setup));
    let added: Vec<Tool> = toolchain::install(&[Cxx], false, &mut |_: &str| ()).unwrap();
    assert_eq!(added, []);
    assert_ne!(toolchain::cache_dir().unwrap(), toolchain::tools_dir().unwrap());
}

#[test]
fn a_core_is_generated_simulated_and_proved() {
    use Architecture::{Algebraic, Compact, Folded, Lookup, Parallel, Streamed};
    let all: &[Architecture] = Architecture::ALL;
    assert_eq!([Compact, Folded, Streamed].map(|it| it as u8), [2, 3, 5]);
    for (it, signs) in [Algebraic, Lookup, Compact, Folded, Parallel, Streamed]
        .iter()
        .zip([true, true, true, false, false, false])
    {
        assert!(all.contains(it) && it.to_string().parse::<Architecture>().unwrap() == *it);
        assert_eq!((it.is_signer(), it.role() == "signer"), (signs, signs));
    }
    assert_eq!(format!("{Lookup:8}|{}", Input::default()), "lookup  |digest");
    assert_eq!("message".parse::<Input>().unwrap(), Input::Message);

    let (key, mut options) = (Key::Secret(alice()), Options::new(Compact));
    (options.name, options.input, options.bus_width) = (Some("old".into()), Input::Digest, Some(8));
    (options.levels, options.lanes, options.slots) = (Some(2), None, None);
    let refusal = generate(&key, &options).unwrap_err();
    assert!(matches!(refusal, hdl::Error::Option { option: "--levels", cause: _ }));
    options.levels = None;
    let folder = tempfile::tempdir().unwrap();
    generate(&key, &options).unwrap().write(folder.path(), false).unwrap();
    let bundle = Bundle::load(folder.path()).unwrap();
    bundle.check_key(&key).unwrap();
    assert_eq!(bundle.edited().map(|Source { name, text: _, .. }| name).next(), None);

    let manifest = Manifest::from_json(&serde_json::to_vec(bundle.manifest()).unwrap()).unwrap();
    let Manifest { format, generator: _, top, files, architecture, input, profile, bits, .. } =
        &manifest;
    assert_eq!((*format, &**top, &*files[0], *bits), (1_u64, "old", "old.v", 160_usize));
    assert_eq!(
        (*architecture, *input, *profile),
        (Compact, Input::Digest, manifest.params().profile())
    );
    let Manifest { bus_width, levels, lanes, slots, latency, interval, batch, .. } = manifest;
    assert_eq!((bus_width, latency, interval, batch), (8, 43, 63.0, 1));
    assert_eq!([levels, lanes, slots, manifest.block_bytes, manifest.block_cycles], [None; 5]);
    assert_eq!((manifest.result_cycle(1), manifest.fingerprint.len()), (106, 64));
    let ports = manifest.ports();
    assert_eq!([&ports[0], &ports[10]], [&Port::input("clk", 1), &Port::output("frame_error", 1)]);
    assert!(
        ports.len() == 11 && ports[2].is_input && ports[2].width == 8 && ports[1].name == "rst"
    );
    let misfit = Core::<8, 32, 1, 1>::new(&bundle).err();
    assert!(matches!(misfit, Some(BlockError::Width { port: _, core: 8, block: 32 })));

    let mut options = sim::Options::default();
    (options.count, options.seed, options.trace) = (Some(20), Some("1".into()), None::<PathBuf>);
    let report: sim::Report = sim::simulate(&bundle, &key, &options, &mut |_: &str| ()).unwrap();
    let sim::Report { passed, checked, timed, bad_frames, resets, cycles, .. } = report;
    assert!(passed && checked >= 20 && timed > 0 && bad_frames + resets < cycles);
    assert!(report.seed == "1" && !report.verilator.is_empty() && report.mismatch.is_none());

    let mut core = Simulator::build("old", bundle.sources()).unwrap();
    let [clk, rst, ready]: [Pin; 3] =
        ["clk", "rst", "s_axis_tready"].map(|it| core.pin(it).unwrap());
    core.set(rst, &[1]);
    core.tick(clk).unwrap();
    core.set_bit(rst, false);
    core.eval().unwrap();
    assert_eq!((core.bit(ready), core.get(ready), core.width(ready)), (true, &[1][..], 1));

    let mut options = proof::Options::default();
    options.mapped = false;
    let report: proof::Report = proof::prove(&bundle, &key, &options, &mut |_: &str| ()).unwrap();
    assert!(report.proved && !report.mapped && report.to_string().starts_with("proved: old"));
    assert!(report.top == "old" && report.architecture == Compact && report.reason.is_none());
    assert!(!report.claims.is_empty() && !report.not_covered.is_empty());
    assert_eq!(report.counterexample, None::<proof::Counterexample>);
}

/// What needs a board, a build script or a failure is only compiled.
fn signatures(design: &board::Design, bundle: &Bundle) -> Result<(), Box<dyn std::error::Error>> {
    let board::Bitstream { bytes, cells, fmax_mhz, .. } = design.bitstream(&|_: &str| ())?;
    let _: (Vec<u8>, f64) = (bytes, fmax_mhz);
    let _: [u64; 4] = [cells.luts, cells.flip_flops, cells.block_rams, cells.multipliers];
    let mut simulation = board::Simulation::new(design)?;
    simulation.serve(|| false)?;
    let port: &Path = simulation.port();
    let mut connection = board::Connection::open(port, Duration::ZERO)?;
    let board::Signed { digest, signature, .. } = connection.sign(io::empty())?;
    let _: (Vec<u8>, Vec<u8>, &board::Identity) = (digest, signature, connection.identity());
    let _ = |Mismatch { cycle, what, input, expected, found, .. }| -> (usize, Option<String>, [String; 3]) {
        (cycle, input, [what, expected, found])
    };
    let _ = |proof::Counterexample { input, expected, found, alone, .. }| -> ([String; 3], bool) {
        ([input, expected, found], alone)
    };
    let block = Core::<8, 8>::new(bundle)?;
    let _ = (block.clock, block.reset, block.s_axis_tkeep, block.m_axis_tlast, block.key_error);
    Ok(sim::link(bundle)?)
}

fn traits() {
    let _ = [is_handle::<Device>, is_handle::<Board>, is_handle::<Tool>, is_handle::<Profile>];
    let _ = [is_handle::<Architecture>, is_handle::<Input>, is_handle::<Params>];
    let _ = [is_value::<Bundle>, is_value::<Options>, is_value::<Key>, is_value::<Program>];
    let _ = [is_value::<board::Design>, is_value::<board::Bitstream>, is_value::<Capacity>];
    let _ = [is_json::<Origin>, is_json::<sim::Report>, is_json::<proof::Report>, is_json::<Input>];
    let _ = [is_error::<model::Error>, is_error::<hdl::Error>, is_error::<toolchain::Error>];
    let _ = [is_error::<sim::Error>, is_error::<proof::Error>, is_error::<board::Error>];
    let _ = [is_error::<UnknownBoard>, is_error::<BlockError>, is_error::<board::LinkError>];
}

fn variants(a: model::Error, b: hdl::Error, c: toolchain::Error, d: sim::Error, e: board::Error) {
    use {
        board::Error as B, hdl::Error as H, model::Error as M, sim::Error as S,
        toolchain::Error as T,
    };
    let _ = [M::Profile, M::InvalidKey, M::KeyFile, M::Hex];
    let _ = [M::Size(0), M::SignatureSize(0), M::Checksum, M::NewerFormat(0_u64)];
    let _ = matches!(
        a,
        M::Length { what: "", found: 0, needed: 0 }
            | M::OtherProfile { cause: _, profile: Profile::Supercop }
    );
    let _ = ([H::Manifest, H::WrongKey], H::Io, H::NotTriangular(Architecture::Compact));
    let _ = matches!(
        b,
        H::NeedsSecretKey | H::NewerFormat(0) | H::Exists | H::File { path: _, cause: _ }
    );
    let _ = matches!(
        c,
        T::Missing { tool: Tool::Yosys, cause: _, .. }
            | T::Variable { variable: "", path: _, cause: _, .. }
            | T::Failed { name: _, ending: _, lines: _, log: _, .. }
            | T::OutOfTime { name: _, seconds: 0_u64, log: _, .. }
            | T::DoesNotFit { device: Device::Ecp5_25f, shortfalls: _, .. }
            | T::Io { path: _, cause: _, .. }
            | T::NoPython
            | T::NoHome("")
            | T::Interrupted
    );
    let _ =
        ([S::Port, S::Stopped], S::from(T::NoPython), S::from(H::Exists), S::NeedsSecretKey(""));
    let _ =
        matches!(d, S::Tool(_) | S::Bundle(_) | S::Load { path: _, cause: _, .. } | S::NoOutDir);
    let _ = (proof::Error::Key(H::Exists), proof::Error::Mapped(Architecture::Lookup));
    let _ = (proof::Error::Tool(T::NoPython), BlockError::Encoding(String::new()));
    let _ = (B::Core(H::Exists), B::Tool(T::NoPython), B::Simulator(S::NoOutDir), B::Terminal);
    let _ = matches!(
        e,
        B::TooSlow { board: Board::Icebreaker, fmax_mhz: 0.0_f64, .. }
            | B::DoesNotFit { board: Board::Icebreaker, architecture: _, shortfalls: _, .. }
    );
    use board::LinkError as L;
    let _ = ([L::NotAPort, L::Garbled, L::Damaged, L::Foreign], L::Open, L::Silent(Duration::ZERO));
    let _ = [L::Port, L::Message, L::Spool, L::Randomness];
}

/// These need no outside tool.
mod fast {
    use super::*;

    #[test]
    fn keys_and_signatures() {
        let params = Params::new("2010".parse().unwrap(), 160).unwrap();
        let sizes = [params.bits(), params.bytes(), params.polynomials(), params.key_row_bytes()];
        assert_eq!(
            (sizes, params.key_rows(), Params::all().count()),
            ([160, 20, 120, 15], 12_881, 8)
        );
        assert!(params.profile() == Profile::Paper2010 && params.profile() != Profile::Supercop);

        let key = SecretKey::from_raw(params.profile(), &alice().to_raw()).unwrap();
        let public = PublicKey::from_raw(params.profile(), key.public_key_fast().as_raw()).unwrap();
        assert!(public == key.public_key() && public.fingerprint().starts_with("6368cb77"));
        assert!(
            !key.warnings()
                .iter()
                .any(|it| matches!(it, Warning::LowRank | Warning::LooksLike2010))
        );
        let digest: Vec<u8> = params.digest(b"hi");
        assert_eq!(params.digest_reader(&b"hi"[..]).unwrap(), digest);
        let signature: Vec<u8> = key.sign_digest(&digest).unwrap();
        assert_eq!(hex::encode(&signature), "6c27b3a7f77a972dfbd62b5fc45f2070747b232e");
        assert_eq!(public.evaluate(&signature).unwrap(), digest[5..]);

        let (signer, verifier) = (FastSigner::new(&key), FastVerifier::new(&public));
        let typed = Signature::try_from(&signature[..]).unwrap();
        assert!(signer.sign_digests(&[&digest]).unwrap()[0] == typed && typed.as_ref() == &*typed);
        assert!(
            signer.sign_digest(&digest).unwrap() == typed && signer.params() == verifier.params()
        );
        assert!(verifier.verify_digest(&digest, &typed).unwrap());
        verifier.verify(b"hi", &key.sign(b"hi")).unwrap();
        public.verify(b"hi", &signer.sign(b"hi")).unwrap();
        for TestVector { digest, signature, valid, .. } in test_vectors(&key, "s").take(2) {
            assert_eq!(public.verify_digest(&digest, &signature).unwrap(), valid);
        }

        let file = Key::from_json(Key::Public(public.clone()).to_json().as_bytes()).unwrap();
        match Key::from_raw(file.params().profile(), &file.to_raw()).unwrap() {
            Key::Public(read) => assert_eq!(read, *file.public_key()),
            Key::Secret(_) => panic!("it is public"),
        }
        assert!(matches!(Key::load("/nowhere"), Err(model::Error::Io(_))));
        assert_ne!(*SecretKey::generate(params).unwrap().to_raw(), *key.to_raw());
        assert!(CREDIT.contains("Ødegård") && BROKEN.contains("broken"));
    }

    #[test]
    fn a_design_for_a_board() {
        let design = board::Design::new(&alice(), Board::Icebreaker, None).unwrap();
        assert_eq!(
            (design.board(), design.architecture()),
            (Board::Icebreaker, Architecture::Compact)
        );
        let identity: &board::Identity = design.identity();
        assert!(identity.is(&alice().public_key_fast()) && identity.params == Params::default());
        assert_eq!((&*design.source().name, identity.fingerprint.len()), ("mqqsig_board.v", 64));
        let refusal = board::Design::new(&alice(), Board::Icebreaker, Some(Architecture::Folded));
        assert!(matches!(refusal, Err(board::Error::NotASigner(Architecture::Folded))));
        assert_eq!(board::BAUD, 115_200_u32);
    }
}
