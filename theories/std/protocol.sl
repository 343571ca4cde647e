// What the expansion of every `protocol` declaration rests on.

import semantics

/// `wrapped` calls `operation`, emits an event that may depend on the result, and gives the result.
def wraps(wrapped operation: Val, event: Val → Val): Spec :=
  names(wrapped, λx. `(let r = operation(x) in emit $(event(r)); r))

// In these lemmas `W` says what each wrapper does, `A` has the library's triples, and `B` has the
// wrapped ones. The first moves `W` and `A` into the goal, and the others take it apart from the
// right. That needs no hypotheses, so a step takes no longer in a larger protocol.

lemma suffices(W A B: Spec): W ⇒ A ⇒ (W ⇒ A ⇒ B) ⇒ B
  by auto

/// The last triple needs only the last wrapper.
lemma last_transition(W A B b: Spec, g f: Val, event: Val → Val, P: Prop, Q: Val → Prop):
  (W ∧ wraps(g, f, event) ⇒ A ⇒ B) ⇒
  (wraps(g, f, event) ⇒ (∀x. {P} f(x) {r. Q(r)}) ⇒ b) ⇒
  W ∧ wraps(g, f, event) ⇒ A ∧ (∀x. {P} f(x) {r. Q(r)}) ⇒ B ∧ b
  by auto

/// No triple is left for the last wrapper.
lemma last_operation(W w C: Spec): (W ⇒ C) ⇒ W ∧ w ⇒ C
  by auto
