//! Limits on input. Past them, text is refused with an error.

/// Bytes in one file.
pub const FILE_BYTES: usize = 64 << 20;

/// How deep brackets, binders and prefix operators may nest. Runs of statements or of binary
/// operators do not nest.
pub const NESTING: usize = 1_000;

/// Digits in one numeral.
pub const NUMERAL_DIGITS: usize = 100_000;
