//! The FPGA devices and boards that mqqsig knows.
