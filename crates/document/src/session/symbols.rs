//! Typing symbols by their LaTeX names.

use septrace_syntax::continues_name;

#[rustfmt::skip]
pub(crate) const SYMBOLS: &[(&str, &str)] = &[
    ("forall", "∀"), ("exists", "∃"), ("lambda", "λ"), ("top", "⊤"), ("bot", "⊥"),
    ("vdash", "⊢"), ("entails", "⊢"), ("dashv", "⊣"), ("equiv", "⊣⊢"), ("implies", "⇒"),
    ("Rightarrow", "⇒"), ("iff", "⇔"), ("and", "∧"), ("land", "∧"), ("wedge", "∧"),
    ("or", "∨"), ("lor", "∨"), ("vee", "∨"), ("not", "¬"), ("neg", "¬"),
    ("ast", "*"), ("wand", "−∗"), ("mapsto", "↦"), ("to", "→"), ("leftarrow", "←"),
    ("ne", "≠"), ("neq", "≠"), ("le", "≤"), ("leq", "≤"), ("ge", "≥"),
    ("geq", "≥"), ("in", "∈"), ("notin", "∉"), ("sqsubseteq", "⊑"), ("prefixof", "⊑"),
    ("cdot", "·"), ("times", "×"), ("langle", "⟨"), ("rangle", "⟩"), ("epsilon", "ε"),
    ("alpha", "α"), ("beta", "β"), ("gamma", "γ"), ("delta", "δ"), ("sigma", "σ"),
    ("tau", "τ"), ("phi", "φ"), ("psi", "ψ"), ("Phi", "Φ"), ("Psi", "Ψ"),
    ("Theta", "Θ"), ("Gamma", "Γ"),
];

/// Replaces each `\name` by its symbol. The backslash of `/\` starts no name.
pub(super) fn expand(text: &str) -> String {
    let mut parts = text.split('\\');
    let mut expanded = parts.next().unwrap_or_default().to_string();
    for part in parts {
        let rest = part.trim_start_matches(|c| c != '_' && continues_name(c));
        let name = &part[..part.len() - rest.len()];
        match SYMBOLS.iter().find(|(known, _)| *known == name && !expanded.ends_with('/')) {
            Some((_, symbol)) => expanded.extend([symbol, rest]),
            None => expanded.extend(["\\", part]),
        }
    }
    expanded
}

#[test]
fn only_whole_known_names_are_expanded() {
    assert_eq!(expand(r"\forall x. \Phi_a(x) /\top \/ \tops \x"), r"∀ x. Φ_a(x) /\top \/ \tops \x");
}
