//! The values of a wrapper's registers, for its Verilog, its driver and its datasheet.

use mqqsig_model::Profile;

use mqqsig_bundle::{CoreSpec, KeySource};

/// What a core's registers depend on.
pub(super) struct Registers {
    pub id: u32,
    /// The value of the KIND register, which tells apart cores that have the same key, or no key.
    pub kind: usize,
    /// A frame's only length, or with message input its shortest.
    pub frame_bytes: usize,
    /// The raw secret key's length, if the wrapper holds the key.
    pub key_bytes: Option<usize>,
}

impl Registers {
    pub fn of(spec: &CoreSpec) -> Self {
        let holds_key = spec.key() == KeySource::Memory;
        // The fingerprint is all zeros for a core that has no key.
        let id = u32::from_le_bytes(std::array::from_fn(|k| spec.fingerprint[k]));
        let parts = [!spec.signs(), !spec.takes_messages()];
        let flags = [
            !spec.signs(),
            spec.takes_messages(),
            holds_key,
            spec.params.profile() == Profile::Supercop,
        ];
        let flags: usize = (0..).zip(flags).map(|(bit, flag)| usize::from(flag) << bit).sum();
        Self {
            id,
            kind: spec.params.bytes() << 8 | flags,
            frame_bytes: parts.map(usize::from).iter().sum::<usize>() * spec.params.bytes(),
            key_bytes: holds_key.then_some(spec.params.secret_key_bytes()),
        }
    }
}
