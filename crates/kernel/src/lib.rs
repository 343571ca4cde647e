//! Terms, the type checker, theorems and definitions.
