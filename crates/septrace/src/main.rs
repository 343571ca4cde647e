//! A proof assistant for trace properties in separation logic.

fn main() {}
