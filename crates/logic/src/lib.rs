//! The environment, derived rules, rewriting and inductive predicates.
