// # 1. Entailment and the separating conjunction
//
// In Hoare logic an assertion is a fact about the whole state. In separation logic it also says
// what you own. Such an assertion has the type `Prop`, and an ordinary fact is a `Bool`.
//
// - `P * Q` says that what you own falls into two separate parts: `P` holds of one, `Q` of the other.
// - `P ⊢ Q` says that whoever has `P` has `Q`.
//
// An exercise is a theorem that ends in `by sorry`. Put a proof in place of those two words, save
// the file, and run `septrace learn` again. If a symbol is hard to type, use its ASCII spelling:
//
//     ⊢  |-      ∧  /\      ∨  \/      ⇒  ==>     −∗  -*     ↦  |->    λ  \
//     ∀  forall  ∃  exists  ≠  !=      ≤  <=      ⊥  false   ⟨a, b⟩  <<a, b>>
//
// ## Naming what you have
//
// The theorem below holds for any assertions `P` and `Q`. Its proof is a list of tactics between
// `proof` and `qed`. Each tactic changes the goal, which is what remains to be proved.
//
// `intro` gives names to the left side of `⊢`, and the pattern `⟨p, q⟩` names the two parts of a `*`.
// `exact q` says that `q` is just what the goal asks for. What is left over is dropped.

theorem keep_second(P Q: Prop): P * Q ⊢ Q
proof
  intro ⟨p, q⟩
  exact q
qed

// Whenever you are unsure what the goal is, end the proof there with `qed`: the error shows it.
// The line `@[only …]` above an exercise lists the tactics that it allows.

/// Follow `keep_second`, from `proof` to `qed`. A pattern can have three names.
@[only intro exact]
theorem keep_middle(P Q R: Prop): P * Q * R ⊢ Q
  by sorry

// ## Sharing it out
//
// To prove `A * B` you must divide what you own. `split with q` gives `q` to the left side and all
// else to the right. That leaves two goals, and each tactic works on the first that is still open.

theorem exchange(P Q: Prop): P * Q ⊢ Q * P
proof
  intro ⟨p, q⟩
  split with q
  exact q
  exact p
qed

/// `*` groups to the left, so the first split is between `R * P` and `Q`: write `split with r, p`.
@[only intro split exact]
theorem rotate(P Q R: Prop): P * Q * R ⊢ R * P * Q
  by sorry

// `P ∧ Q` says that `P` and `Q` both hold of the same resources. So there is nothing to divide:
// plain `split` gives everything to both sides.

/// Prove this. Then see where the same proof breaks if the goal is `P * P`.
@[only intro split exact]
theorem both_at_once(P: Prop): P ⊢ P ∧ P
  by sorry

// ## Alternatives and witnesses
//
// The pattern `(p | q)` makes a goal for each side of a `∨` that you have. `left` and `right`
// choose the side of a `∨` that you will prove. Braces are optional, and keep each goal's proof apart.

theorem either_way(P Q: Prop): P ∨ Q ⊢ Q ∨ P
proof
  intro (p | q)
  { right exact p }
  { left exact q }
qed

/// Patterns nest: start with `intro ⟨p, (q | r)⟩`.
@[only intro left right split exact]
theorem distribute(P Q R: Prop): P * (Q ∨ R) ⊢ P * Q ∨ P * R
  by sorry

// The pattern `⟨x, p⟩` opens an `∃` that you have. The tactic `exists x` gives a witness for one that
// you must prove. Here `x` is a `Val`, which is any value that a program can compute.

theorem same_witness(P Q: Val → Prop): ∃x. P(x) * Q(x) ⊢ ∃x. Q(x)
proof
  intro ⟨x, p, q⟩
  exists x
  exact q
qed

/// The `∃` is the left part of a `*`, so its pattern goes inside another.
@[only intro exists split exact]
theorem widen_scope(P: Val → Prop, Q: Prop): (∃x. P(x)) * Q ⊢ ∃x. P(x) * Q
  by sorry

// ## The magic wand
//
// `P −∗ Q` is a trade that can be made once: hand over `P`, and get `Q`. `apply` makes the trade,
// so that the goal `Q` becomes `P`. To prove a wand, `intro` its left side.

theorem trade(P Q: Prop): P * (P −∗ Q) ⊢ Q
proof
  intro ⟨p, offer⟩
  apply offer
  exact p
qed

/// Two trades make one. After the first `intro`, the goal is a wand.
@[only intro apply exact]
theorem trade_twice(P Q R: Prop): (P −∗ Q) * (Q −∗ R) ⊢ P −∗ R
  by sorry

// ## Leaving it to the machine
//
// The tactic `auto` finds proofs like these, and from lesson 3 on it will do such steps for you.
// A proof that is a single tactic can be written `by auto`, with no `proof` and `qed`.

/// Write `by auto`. Then put a second `Q` on the right, read the counterexample, and take it out again.
theorem shuffle(P Q R S: Prop): (P * Q) * (R * S) ⊢ S * Q * P
  by sorry
