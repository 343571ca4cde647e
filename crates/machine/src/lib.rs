//! The interpreter for programs and executable definitions.
