//! Proof states and tactics.
