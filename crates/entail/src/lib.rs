//! Resource contexts and the e-graph entailment simplifier.
