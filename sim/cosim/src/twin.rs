//! Shows that a `runtime` signer's ports tell nothing of its key.
//!
//! A second copy of the core starts in the same state and gets the same handshakes, with another
//! key and every data bit inverted. Whatever then differs between the two depends on a secret.

use std::collections::HashSet;

use mqqsig_bundle::CoreSpec;
use mqqsig_model::SecretKey;
use mqqsig_model::random::Random;

use super::cases::Case;
use super::drivers::{KeyMemory, Stream};
use crate::{Error, Pin, Simulator};

pub(super) struct Twin {
    core: Simulator,
    key: SecretKey,
    takes_messages: bool,
    memory: KeyMemory,
    random: Random,
    clk: Pin,
    data: Pin,
    results: Stream,
    /// The inputs that both copies share.
    inputs: Vec<Pin>,
    /// Every output but `m_axis_tdata`, with its name.
    outputs: Vec<(String, Pin)>,
    /// Each byte of the core's signatures, with the twin's in the same place. A register on the way
    /// out may show these before `m_axis_tvalid` rises, and after it falls.
    public: HashSet<(u8, u8)>,
}

/// A port that differs, with the core's value and the twin's.
pub(super) struct Leak {
    pub what: String,
    pub core: String,
    pub twin: String,
}

impl Twin {
    /// `core` comes from the same library and seed as the one under test, and has its ports.
    pub fn new(core: Simulator, spec: &CoreSpec, seed: &str) -> Result<Self, Error> {
        let (mut inputs, mut outputs) = (Vec::new(), Vec::new());
        for port in spec.ports() {
            match port.name.as_str() {
                "clk" | "key_data" | "s_axis_tdata" | "m_axis_tdata" => {}
                name if port.is_input => inputs.push(core.pin(name)?),
                name => outputs.push((name.to_owned(), core.pin(name)?)),
            }
        }
        let mut random = Random::new("mqqsig twin", seed);
        let key = SecretKey::from_seed(spec.params, &hex::encode(random.bytes(16)));
        let mut memory = KeyMemory::find(&core)?;
        memory.bytes = key.to_raw().to_vec();
        Ok(Self {
            clk: core.pin("clk")?,
            data: core.pin("s_axis_tdata")?,
            results: Stream::find(&core, "m_axis")?,
            takes_messages: spec.takes_messages(),
            public: HashSet::new(),
            core,
            key,
            memory,
            random,
            inputs,
            outputs,
        })
    }

    /// Learns the two signatures of a frame that is about to be sent.
    pub fn expect(&mut self, case: &Case) {
        let Some(signature) = &case.result else { return };
        let frame = inverted(&case.frame);
        let digest = if self.takes_messages { self.key.params().digest(&frame) } else { frame };
        let own = self.key.sign_digest(&digest).expect("a frame with a result has a whole digest");
        self.public.extend(signature.iter().copied().zip(own));
    }

    /// Takes the inputs that `core` has for the coming edge, compares the outputs, and makes that edge.
    pub fn follow(&mut self, core: &Simulator, has_frame: bool) -> Result<Option<Leak>, Error> {
        self.inputs.iter().for_each(|&pin| self.core.set(pin, core.get(pin)));
        self.core.set(self.data, &inverted(core.get(self.data)));
        self.core.eval()?;
        let leak = self.compare(core);
        // If the twin's address is outside the key, either it differs from the core's, which is a
        // leak, or the core's own check fails.
        let byte = self.memory.read(&self.core, has_frame, &mut self.random).unwrap_or(0);
        self.core.tick(self.clk)?;
        self.memory.show(&mut self.core, byte);
        Ok(leak)
    }

    fn compare(&self, core: &Simulator) -> Option<Leak> {
        let leak = |what: String, pin| {
            let [core, twin] = [core, &self.core].map(|it| hex::encode(it.get(pin)));
            Some(Leak { what, core, twin })
        };
        let differs = |(_, pin): &&(String, Pin)| core.get(*pin) != self.core.get(*pin);
        if let Some((name, pin)) = self.outputs.iter().find(differs) {
            return leak(format!("{name} depends on the key or the data"), *pin);
        }
        let data = self.results.data;
        let mut bytes = core.get(data).iter().zip(self.core.get(data));
        if core.bit(self.results.valid)
            || bytes.all(|(&ours, &its)| ours == its || self.public.contains(&(ours, its)))
        {
            return None;
        }
        leak("m_axis_tdata depends on the key or the data while m_axis_tvalid is low".into(), data)
    }
}

fn inverted(bytes: &[u8]) -> Vec<u8> {
    bytes.iter().map(|byte| !byte).collect()
}
