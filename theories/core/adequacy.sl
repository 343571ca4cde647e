// What a triple says about runs. Like those of `core/rules.sl`, the axioms of this file are part of
// the built-in logic, and `theories/model/` proves them.

import core/rules
import core/steps

/// The functions of `γ` exist.
def defines(γ: Table(Int, Val → Exp)): Spec :=
  ∀(f: Int) (body: Val → Exp). binds(γ, f, body) ⇒ names(VFun(f), body)

/// `e` never gets stuck, and its trace is in `L` after every step, if it starts with the functions
/// that exist. In a theorem those are the declared `fun`s. A theorem holds under every invariant,
/// so the `inv(L)` costs it nothing: `Runs` makes that precise.
def obeys(e: Exp, L: Trace → Bool): Spec :=
  valid(inv(L) ⇒ spec(∃γ: Table(Int, Val → Exp). defines(γ) ∧ runs_within(γ, e, L)))

/// The paper's Corollary 1, for every prefix of every run.
axiom Adequacy(e: Exp, L: Trace → Bool): L(ε) ⇒ ({trace(ε) * inv(L)} e {⊤} ⊢ obeys(e, L))

/// `obeys` asks for no functions but those that were assumed.
axiom Runs(γ: Table(Int, Val → Exp), e: Exp, L: Trace → Bool):
  (defines(γ) ⊢ obeys(e, L)) ⇒ runs_within(γ, e, L)
