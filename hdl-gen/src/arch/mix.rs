//! The linear layer as gates, for all signers.

use mqqsig_model::SecretKey;

use crate::netlist::{Net, Netlist, XorNetwork};
use crate::verilog::bus_bit;

/// S⁻¹, with bits numbered as on the bus.
pub(super) struct Mix {
    network: XorNetwork,
    /// S⁻¹·v, which turns S⁻¹·X into the signature.
    pub offset: Vec<u8>,
}

/// The name of a block's bit.
pub(super) fn bit_name(vector: &str, index: usize) -> String {
    format!("{vector}{}_bit{}", index / 8, index % 8)
}

impl Mix {
    pub fn new(key: &SecretKey) -> Self {
        let n = key.params().bits();
        let column = |index: usize| {
            let mut unit = vec![0; n / 8];
            unit[index / 8] = 1 << (index % 8);
            key.times_s_inverse(&unit)
        };
        let columns: Vec<Vec<u8>> = (0..n).map(column).collect();
        let network = XorNetwork::new(n, |row, column| bus_bit(&columns[column], row));
        Self { network, offset: key.times_s_inverse(key.v()) }
    }

    /// Y = S⁻¹·digest.
    pub fn digest(&self, netlist: &mut Netlist, digest: &[Net]) -> Vec<Net> {
        netlist.far(|netlist| self.network.build(netlist, digest, |i| bit_name("y", i), |_| false))
    }

    /// The signature, S⁻¹·(X + v).
    pub fn signature(&self, netlist: &mut Netlist, x: &[Net]) -> Vec<Net> {
        let invert = |i| bus_bit(&self.offset, i);
        netlist.far(|netlist| self.network.build(netlist, x, |i| bit_name("signature", i), invert))
    }
}
