//! A generated core as a block in a `rust_hdl` design.
