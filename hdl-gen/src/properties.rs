//! The properties that `prove` holds the modules to. Each file lies beside its module, and is in no bundle.

use crate::verilog::embedded;

macro_rules! files {
    ($($folder:ident: $($name:ident)*;)*) => {
        &[$($((concat!(stringify!($name), ".sv"), embedded!($folder / $name, ".sv")),)*)*]
    };
}

/// Each file's name and text.
pub const PROPERTIES: &[(&str, &str)] = files!(
    shell: pack unpack gather squeeze split trim strip halve skid narrow;
    engines: runtime streamed;
    hashes: pad sha2 blocks ring_control ring round digests serial serial_words;
    hashes: deep_ring deep_rounds deep_schedule deep_round carry_save deep_word delay;
    hashes: feed interleave interleave_turns interleave_starts turn_ring line wide_ram starts queue;
    buses: registers axil wb;
);
