//! Symbolic execution and the outline checker.
