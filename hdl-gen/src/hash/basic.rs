//! The basic hash: a round a clock.

use super::description::{HashDescription, USUAL};
use super::unrolled::{self, Front, Ring};
use super::{Hash, Request};
use crate::verilog::embedded;

pub(super) const DESCRIPTION: HashDescription = USUAL;

pub(super) fn hash(request: Request, rounds: usize) -> Hash {
    unrolled::hash(request, rounds, |passes| Ring {
        modules: embedded!(hashes: ring round t2 add),
        // An extra place with no round keeps the entry's multiplexer off a round's path. A ring of
        // one round goes without, since the extra place would double the time of a long message.
        least_length: if rounds == 1 || passes == 1 { rounds } else { rounds + 1 },
        lag: 1,
        chaining: 2,
        front: Front::Short,
    })
}
