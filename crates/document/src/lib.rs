//! Files, imports, proof states, undo and diagnostics as data.
