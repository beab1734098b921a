//! The boards and their pins.
