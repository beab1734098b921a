//! A generated signer as a block in your own rust_hdl design: a beacon that signs a serial number.

use std::error::Error;

use mqqsig_hdl::block::Core;
use mqqsig_hdl::{Architecture, Input, Options, Source, generate};
use mqqsig_model::{Key, Params, SecretKey};
use mqqsig_sim::Simulator;
use rust_hdl_core::prelude::*;
use rust_hdl_widgets::prelude::*;

/// Signs 0, 1, 2, … as messages of four bytes, and gives each signature out a word a clock.
#[derive(LogicBlock)]
struct Beacon {
    clock: Signal<In, Clock>,
    word: Signal<Out, Bits<32>>,
    word_valid: Signal<Out, Bit>,
    power_on: AutoReset,
    serial: DFF<Bits<32>>,
    /// 32 bits in, 32 bits out, and four bits of `s_axis_tkeep`.
    signer: Core<32, 32, 4>,
}

impl Logic for Beacon {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, serial);
        clock!(self, clock, power_on, signer);
        self.signer.reset.next = self.power_on.reset.val();

        self.signer.s_axis_tdata.next = self.serial.q.val();
        self.signer.s_axis_tkeep.next = 0b1111.into();
        self.signer.s_axis_tlast.next = true;
        self.signer.s_axis_tvalid.next = !self.power_on.reset.val();
        if !self.power_on.reset.val() && self.signer.s_axis_tready.val() {
            self.serial.d.next = self.serial.q.val() + 1;
        }

        self.signer.m_axis_tready.next = true;
        self.word.next = self.signer.m_axis_tdata.val();
        self.word_valid.next = !self.power_on.reset.val() && self.signer.m_axis_tvalid.val();
    }
}

/// The whole design as Verilog, with the top module `top`. This text is the secret key.
fn verilog(key: &SecretKey) -> Result<String, Box<dyn Error>> {
    let mut options = Options::new(Architecture::Compact);
    options.input = Input::Message;
    options.bus_width = Some(32);
    let bundle = generate(&Key::Secret(key.clone()), &options)?;
    let mut beacon = Beacon {
        clock: Signal::default(),
        word: Signal::default(),
        word_valid: Signal::default(),
        power_on: AutoReset::default(),
        serial: DFF::default(),
        signer: Core::new(&bundle)?,
    };
    beacon.connect_all();
    Ok(generate_verilog(&beacon))
}

#[allow(clippy::print_stdout)]
fn main() -> Result<(), Box<dyn Error>> {
    let params = Params::default();
    let key = SecretKey::from_seed(params, "beacon");

    // rust_hdl's own simulator cannot run wrapped Verilog, so Verilator does.
    let mut beacon = Simulator::build("top", &[Source::new("beacon.v", verilog(&key)?)])?;
    let (clock, word, valid) =
        (beacon.pin("clock")?, beacon.pin("word")?, beacon.pin("word_valid")?);
    let mut stream = Vec::new();
    for _ in 0..2000 {
        beacon.tick(clock)?;
        if beacon.bit(valid) {
            stream.extend_from_slice(beacon.get(word));
        }
    }

    let public_key = key.public_key_fast();
    let signatures = stream.chunks_exact(params.bytes());
    assert!(signatures.len() >= 10);
    for (serial, signature) in (0_u32..).zip(signatures) {
        assert!(public_key.verify_digest(&params.digest(&serial.to_le_bytes()), signature)?);
        println!("{serial:2} {} valid", hex::encode(signature));
    }
    Ok(())
}

#[test]
fn the_beacon_signs_each_serial_number() {
    main().unwrap();
}
