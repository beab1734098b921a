//! Proves a core right for every input.
