//! Tests of the solver on kernel terms. Those that need sequences are `.sl` cases of the binary.

mod brute_force;
