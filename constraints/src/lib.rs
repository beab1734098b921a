//! The FPGA devices and boards that mqqsig knows.

pub mod board;
mod device;

pub use device::{Capacity, Device, Family, UnknownDevice};
