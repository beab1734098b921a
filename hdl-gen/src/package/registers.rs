//! The values of a wrapper's registers, for its Verilog, its driver and its datasheet.

use mqqsig_model::Profile;

use crate::{Input, KeySource, Manifest};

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
    pub fn of(manifest: &Manifest) -> Self {
        let holds_key = manifest.architecture.describe().key == KeySource::Memory;
        // The fingerprint is all zeros for a core that has no key.
        let id = u32::from_str_radix(&manifest.fingerprint[..8], 16).expect("it is hex");
        let parts = [!manifest.architecture.is_signer(), manifest.input == Input::Digest];
        let flags = [
            !manifest.architecture.is_signer(),
            manifest.input == Input::Message,
            holds_key,
            manifest.profile == Profile::Supercop,
        ];
        let flags: usize = (0..).zip(flags).map(|(bit, flag)| usize::from(flag) << bit).sum();
        Self {
            id: id.swap_bytes(),
            kind: manifest.params().bytes() << 8 | flags,
            frame_bytes: parts.map(usize::from).iter().sum::<usize>() * manifest.params().bytes(),
            key_bytes: holds_key.then_some(manifest.params().secret_key_bytes()),
        }
    }
}
