//! Finds, installs and runs the outside tools.
