//! Names, type inference, coercions and the printer.
