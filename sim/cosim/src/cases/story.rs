//! How a verifier's frame was made, in the words of a mismatch.

use std::fmt;

use mqqsig_bundle::Input;

#[derive(Clone, Copy)]
pub(crate) struct Story {
    pub(super) kind: Kind,
    pub(super) input: Input,
    pub(super) signature_bytes: usize,
}

/// A bit is numbered here as on the bus, with bit 0 the lowest of byte 0.
#[derive(Clone, Copy)]
pub(super) enum Kind {
    Valid,
    /// There was no secret key to sign the message with.
    Unsigned,
    /// A valid frame with this bit flipped.
    Flipped(usize),
    /// The signature is that of the message's digest with this bit flipped.
    NearMiss(usize),
    Gap,
    WrongLength,
}

impl Story {
    /// The frame's signature and what follows it, in hex.
    pub fn parts(&self, frame: &[u8]) -> Vec<(&'static str, String)> {
        let (signature, signed) = frame.split_at(self.signature_bytes.min(frame.len()));
        vec![("signature", hex::encode(signature)), (self.signed(), hex::encode(signed))]
    }

    fn signed(&self) -> &'static str {
        if self.input == Input::Message { "message" } else { "digest" }
    }
}

impl fmt::Display for Story {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // The scheme numbers a byte's bits from the highest.
        let in_scheme = |bit: usize| bit ^ 7;
        match self.kind {
            Kind::Valid => write!(f, "a valid pair"),
            Kind::Unsigned => write!(f, "a message with a signature that is not its own"),
            Kind::Flipped(bit) => {
                let (part, bit) = match bit.checked_sub(8 * self.signature_bytes) {
                    Some(later) => (self.signed(), later),
                    None => ("signature", bit),
                };
                write!(f, "a valid pair with {part} bit {} flipped", in_scheme(bit))
            }
            Kind::NearMiss(bit) => {
                write!(
                    f,
                    "the signature of the message's digest with bit {} flipped",
                    in_scheme(bit)
                )
            }
            Kind::Gap => write!(f, "a valid pair with a null byte before its end"),
            Kind::WrongLength => write!(f, "a frame of an impossible length"),
        }
    }
}

#[test]
fn a_flipped_bit_has_its_number_in_the_scheme() {
    let told = |kind, input| Story { kind, input, signature_bytes: 20 }.to_string();
    assert_eq!(told(Kind::Flipped(160), Input::Digest), "a valid pair with digest bit 7 flipped");
    assert_eq!(
        told(Kind::Flipped(159), Input::Digest),
        "a valid pair with signature bit 152 flipped"
    );
    assert_eq!(told(Kind::Flipped(175), Input::Message), "a valid pair with message bit 8 flipped");
}
