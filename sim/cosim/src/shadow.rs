//! A second model that follows a core clock by clock, and must give the same outputs.

use mqqsig_bundle::Port;

use crate::{Error, Pin, Simulator};

/// How the message of a difference starts.
pub(crate) const DIFFERS: &str = "the gates differ from the source";

/// Each of these outputs means something only while the second is high.
const QUALIFIED: [(&str, &str); 6] = [
    ("m_axis_tdata", "m_axis_tvalid"),
    ("m_axis_tlast", "m_axis_tvalid"),
    ("s_axil_rdata", "s_axil_rvalid"),
    ("s_axil_rresp", "s_axil_rvalid"),
    ("s_axil_bresp", "s_axil_bvalid"),
    ("wb_dat_o", "wb_ack_o"),
];

pub(crate) struct Shadow {
    gates: Simulator,
    /// Each input of the source, with the same input of the gates.
    inputs: Vec<(Pin, Pin)>,
    outputs: Vec<Output>,
}

struct Output {
    name: String,
    source: Pin,
    gates: Pin,
    qualifier: Option<Pin>,
}

impl Shadow {
    /// Compares the outputs among `compared`.
    pub fn new(source: &Simulator, gates: Simulator, compared: &[Port]) -> Result<Self, Error> {
        let (mut inputs, mut outputs) = (Vec::new(), Vec::new());
        for port in
            source.plain_ports().into_iter().filter(|it| it.is_input || compared.contains(it))
        {
            let pins = (source.pin(&port.name)?, gates.pin(&port.name)?);
            let qualifier =
                QUALIFIED.iter().find(|it| it.0 == port.name).and_then(|it| source.pin(it.1).ok());
            match port.is_input {
                true => inputs.push(pins),
                false => outputs.push(Output {
                    name: port.name,
                    source: pins.0,
                    gates: pins.1,
                    qualifier,
                }),
            }
        }
        Ok(Self { gates, inputs, outputs })
    }

    /// Takes the inputs that `source` has for the coming edge, compares the outputs, and makes that edge.
    pub fn follow(
        &mut self,
        source: &Simulator,
        clock: Option<Pin>,
        compares: bool,
    ) -> Result<(), Error> {
        self.inputs.iter().for_each(|&(from, to)| self.gates.set(to, source.get(from)));
        let difference = |what: &str, expected, found| Error::Check {
            what: format!("{DIFFERS} {what}"),
            expected,
            found,
        };
        let stopped = |error| match error {
            Error::Stopped(cause) => difference("and stop", "they run on".into(), cause),
            other => other,
        };
        self.gates.eval().map_err(stopped)?;
        for Output { name, source: ours, gates: theirs, qualifier } in &self.outputs {
            let (expected, found) = (source.get(*ours), self.gates.get(*theirs));
            if compares && expected != found && qualifier.is_none_or(|pin| source.bit(pin)) {
                let expected = format!("{}, as in the source", hex::encode(expected));
                return Err(difference(&format!("on {name}"), expected, hex::encode(found)));
            }
        }
        let clock = self.inputs.iter().find(|pins| Some(pins.0) == clock);
        clock.map_or(Ok(()), |pins| self.gates.tick(pins.1).map_err(stopped))
    }
}
