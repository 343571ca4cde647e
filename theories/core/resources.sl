// What `auto` knows about cells and traces.

import core/sequents

@[forward]
lemma cell_has_address(p v: Val): p ↦ v ⊢ ∃l: Loc. p = l by exact cell_is_location

@[forward]
lemma one_trace(t u: Trace): trace(t) * trace(u) ⊢ ⊥ by exact trace_is_exclusive

@[forward]
lemma one_invariant(I J: Trace → Bool): inv(I) * inv(J) ⊢ I = J by exact inv_agrees

@[forward]
lemma history_is_prefix(t u: Trace): trace(t) * hist(u) ⊢ u ⊑ t
  by exact entails_trans[PUseHist, star_right]

@[forward]
lemma histories_agree(t u: Trace): hist(t) * hist(u) ⊢ t ⊑ u ∨ u ⊑ t by exact hist_comparable

@[forward]
lemma cells_differ(p q v w: Val): p ↦ v * q ↦ w ⊢ p ≠ q
proof
  cases p = q
  subst; exact entails_trans[cell_is_exclusive, false_elim]
  apply pure_intro; assumption
qed

@[split]
lemma history_now(t: Trace): trace(t) ⊢ trace(t) * hist(t) by exact PAllocHist

@[fold]
lemma history_empty: ⊤ ⊢ hist(ε) by exact hist_empty

@[fold]
lemma history_earlier(t u: Trace): hist(t) * u ⊑ t ⊢ hist(u)
  by apply star_pure_assume; exact hist_prefix

@[forward]
lemma one_content(p v w: Val): p ↦ v ∧ p ↦ w ⊢ v = w by exact cell_agrees

/// Two cells that are joined by `∧` are one cell, or are separate.
lemma cells_overlap(p q v w: Val): p ↦ v ∧ q ↦ w ⊢ p ↦ v * p = q * v = w ∨ p ↦ v * q ↦ w
proof
  cases p = q as same
  { apply entails_trans[_, or_left]; auto }
  { exact entails_trans[cells_apart[same], or_right] }
qed
