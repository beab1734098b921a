//! Turns an MQQ-SIG key into Verilog.
