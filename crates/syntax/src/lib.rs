//! The grammar, and the syntax tree with spans.
