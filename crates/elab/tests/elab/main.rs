//! Tests of the elaborator and the printer, through their public interface.

mod round_trip;
mod support;
