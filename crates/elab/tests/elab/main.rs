//! Tests of the elaborator and the printer, through their public interface.

mod errors;
mod matching;
mod outlines;
mod printing;
mod round_trip;
mod scale;
mod support;
mod terms;
