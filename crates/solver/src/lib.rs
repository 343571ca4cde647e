//! The solver for pure facts.
