//! The one description of a core that every tool takes.

use mqqsig_files::Access;
use mqqsig_model::{Key, Params, PublicKey};

use crate::adopt::Adopted;
use crate::engine::{Architecture, Engine, KeySource, Knob, Role};
use crate::error::Error;
use crate::hash::{Hash, HashCircuit};
use crate::ports::{self, Input, Port};
use crate::wrapper::Peripheral;

/// A core, as its manifest describes it.
#[derive(Clone, Debug, PartialEq)]
pub struct CoreSpec {
    /// The top module.
    pub top: String,
    /// The key's profile and size.
    pub params: Params,
    /// The width of `s_axis_tdata`.
    pub bus_width: usize,
    /// The SHA-256 of the raw public key that the core was made with. It is zero if there was none.
    pub fingerprint: [u8; 32],
    /// Who wrote the Verilog, and all that follows from that.
    pub origin: Origin,
}

/// Where a core's Verilog comes from.
#[derive(Clone, Debug, PartialEq)]
pub enum Origin {
    /// From `generate`, though it may have been edited since.
    Generated(Generated),
    /// From the user.
    Adopted(Adopted),
}

/// The parts of a generated core, and its timing. With a hash, the timing is that of a [short](crate::SHORT) message.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Generated {
    /// What signs or verifies.
    pub engine: Engine,
    /// A core takes messages if it has a hash, and digests if it has none.
    pub hash: Option<Hash>,
    /// What puts the core on a processor's bus.
    pub peripheral: Option<Peripheral>,
    /// Clock edges from taking a frame's first beat to handing over its result's, from idle.
    pub latency: usize,
    /// Clocks a frame, in steady state.
    pub interval: f64,
    /// Results that leave together, on consecutive clocks, in steady state.
    pub batch: usize,
}

impl CoreSpec {
    /// Its parts, if it was generated.
    pub fn generated(&self) -> Option<Generated> {
        match self.origin {
            Origin::Generated(generated) => Some(generated),
            Origin::Adopted(_) => None,
        }
    }

    /// What is known of it, if it was adopted.
    pub fn adopted(&self) -> Option<&Adopted> {
        match &self.origin {
            Origin::Generated(_) => None,
            Origin::Adopted(adopted) => Some(adopted),
        }
    }

    /// The same, to be changed.
    pub fn adopted_mut(&mut self) -> Option<&mut Adopted> {
        match &mut self.origin {
            Origin::Generated(_) => None,
            Origin::Adopted(adopted) => Some(adopted),
        }
    }

    /// Its engine, if it was generated.
    pub fn engine(&self) -> Option<Engine> {
        Some(self.generated()?.engine)
    }

    /// A knob's value, if it was generated with an engine that takes that knob.
    pub fn knob(&self, knob: Knob) -> Option<usize> {
        self.engine()?.knob(knob)
    }

    /// The rounds of its hash that are built, if it was generated with whole rounds.
    pub fn hash_rounds(&self) -> Option<usize> {
        self.hash()?.rounds()
    }

    /// Its hash's circuit, if it was generated with one.
    pub fn hash(&self) -> Option<HashCircuit> {
        Some(self.generated()?.hash?.circuit)
    }

    /// Its bus wrapper, if it was generated with one.
    pub fn peripheral(&self) -> Option<Peripheral> {
        self.generated()?.peripheral
    }

    /// The name of its engine, or `custom`.
    pub fn architecture(&self) -> Architecture {
        match &self.origin {
            Origin::Generated(generated) => generated.engine.architecture(),
            Origin::Adopted(adopted) => adopted.role.custom(),
        }
    }

    /// What it does.
    pub fn role(&self) -> Role {
        Role::of(self.architecture())
    }

    /// Whether it is a signer.
    pub fn signs(&self) -> bool {
        self.role() == Role::Signer
    }

    /// What it is given.
    pub fn input(&self) -> Input {
        match &self.origin {
            Origin::Generated(Generated { hash: Some(_), .. }) => Input::Message,
            Origin::Generated(Generated { hash: None, .. }) => Input::Digest,
            Origin::Adopted(adopted) => adopted.input,
        }
    }

    /// Whether it hashes what it is given.
    pub fn takes_messages(&self) -> bool {
        self.input() == Input::Message
    }

    /// Whether a byte whose `tkeep` is low is skipped in any beat.
    pub fn skips_null_bytes(&self) -> bool {
        match &self.origin {
            Origin::Generated(generated) => generated.hash.is_some_and(|it| it.skips_null_bytes),
            Origin::Adopted(_) => self.takes_messages() && self.bus_width <= 32,
        }
    }

    /// Where it gets its key.
    pub fn key(&self) -> KeySource {
        match &self.origin {
            Origin::Generated(generated) => generated.engine.key(),
            Origin::Adopted(adopted) => adopted.key(),
        }
    }

    /// The top module's ports.
    pub fn ports(&self) -> Vec<Port> {
        let Self { params, bus_width, .. } = *self;
        match &self.origin {
            Origin::Generated(_) => ports::generated(self.key(), self.input(), params, bus_width),
            Origin::Adopted(adopted) => adopted.ports(params, bus_width),
        }
    }

    /// Whether the top module has a port of this name.
    pub fn has_port(&self, name: &str) -> bool {
        self.ports().iter().any(|port| port.name == name)
    }

    /// Who may read its files, and whatever is made from them.
    pub fn access(&self) -> Access {
        if self.architecture().is_secret() { Access::Owner } else { Access::Anyone }
    }

    /// The plain model's public key, if `key` is this core's. It is slow to derive, so that is done once.
    pub fn public_key(&self, key: &Key) -> Result<PublicKey, Error> {
        let public = key.public_key().into_owned();
        self.check_key(&Key::Public(public.clone())).map(|()| public)
    }

    pub(crate) fn check_key(&self, key: &Key) -> Result<(), Error> {
        let (ours, theirs) = (self.params, key.params());
        if ours != theirs {
            return Err(Error::WrongKey(format!("it has {theirs}, and the bundle has {ours}")));
        }
        if !self.key().is_built_in() {
            return Ok(());
        }
        let (ours, theirs) = (hex::encode(self.fingerprint), key.public_key().fingerprint());
        if ours != theirs {
            return Err(Error::WrongKey(format!(
                "its fingerprint is {theirs:.16}…, and the bundle's is {ours:.16}…"
            )));
        }
        Ok(())
    }

    /// A key's fingerprint, as [`Self::fingerprint`] holds it.
    pub fn fingerprint_of(key: &PublicKey) -> [u8; 32] {
        hex::FromHex::from_hex(key.fingerprint()).expect("it is a SHA-256 in hex")
    }
}
