// What `auto` knows about sequences. docs/solver.md says how a hint's form decides when it is used.
//
// The hints come in two tiers. Plain rewrites push an operation inwards, always end, and run at
// once. Those that make new terms, which are the ones with a `mentioned` premise or with an
// `outside` value that no trigger supplies, wait until the first tier has failed.

import core/data
import core/sequence

/// As a hint's first premise, this names the terms that `auto` waits for before it uses the hint.
def mentioned(x: 'a): Bool := ⊤

// Appending

@[rewrite] lemma append_nil(s: seq 'a): s ++ [] = s by induction s; auto

lemma append_assoc(s t u: seq 'a): (s ++ t) ++ u = s ++ (t ++ u) by induction s; auto

// Sequences are grouped to the left, so that a trace `t · a · b` stays as it is.
@[rewrite] lemma append_append(s t u: seq 'a): s ++ (t ++ u) = s ++ t ++ u by induction s; auto

@[rewrite] lemma append_cons(s t: seq 'a, x: 'a): t ≠ [] ⇒ s ++ (x :: t) = s · x ++ t
  by induction s; auto

@[rewrite] lemma length_append(s t: seq 'a): |s ++ t| = |s| + |t| by induction s; auto

@[forward] lemma append_has_length(s t: seq 'a): mentioned(s ++ t) ⇒ |s ++ t| = |s| + |t| by auto

@[forward] lemma append_is_empty(s t: seq 'a): s ++ t = [] ⇒ s = [] ∧ t = [] by induction s; auto

@[forward] lemma append_cancel_left(s t u: seq 'a): s ++ t = s ++ u ⇒ t = u by induction s; auto

@[forward] lemma append_injective(s t u v: seq 'a):
  mentioned(s ++ t) ⇒ s ++ t = u ++ v ∧ |s| = |u| ⇒ s = u ∧ t = v
  by induction s; auto

@[forward] lemma snoc_injective(s t: seq 'a, x y: 'a): s · x = t · y ⇒ s = t ∧ x = y by auto

lemma has_a_last(s: seq 'a): s ≠ [] ⇒ ∃(t: seq 'a) (x: 'a). s = t · x by induction s; auto

@[forward] lemma snoc_splits(s t u: seq 'a, x: 'a):
  mentioned(s · x) ⇒ s · x = t ++ u ∧ 0 < |u| ⇒ ∃v: seq 'a. u = v · x ∧ s = t ++ v
proof
  have last := has_a_last(u)
  auto
qed

// Positions

@[rewrite] lemma at_outside(outside: 'a, s: seq 'a, i: Int):
  i < 1 ∨ |s| < i ⇒ at(outside, s, i) = outside
  by induction s; auto

@[rewrite] lemma at_append(outside: 'a, s t: seq 'a, i: Int):
  at(outside, s ++ t, i) = if i ≤ |s| then at(outside, s, i) else at(outside, t, i - |s|) end
  by induction s; auto

@[forward] lemma at_inside(outside other: 'a, s: seq 'a, i: Int):
  mentioned(at(outside, s, i)) ⇒ 1 ≤ i ≤ |s| ⇒ at(outside, s, i) = at(other, s, i)
  by induction s; auto

@[forward] lemma head_position(outside x: 'a, s: seq 'a):
  mentioned(x :: s) ⇒ at(outside, x :: s, 1) = x
  by auto

@[forward] lemma position_in_tail(outside x: 'a, s: seq 'a, i: Int):
  mentioned(x :: s) ∧ mentioned(at(outside, s, i)) ⇒
  1 ≤ i ≤ |s| ⇒ at(outside, x :: s, i + 1) = at(outside, s, i)
  by auto

lemma sequence_extensionality(outside: 'a, s t: seq 'a):
  |s| = |t| ∧ (∀i: Int. 1 ≤ i ≤ |s| ⇒ at(outside, s, i) = at(outside, t, i)) ⇒ s = t
  by induction s; auto

// Membership

@[rewrite] lemma member_append(x: 'a, s t: seq 'a): x ∈ s ++ t ⇔ x ∈ s ∨ x ∈ t by induction s; auto

@[forward] lemma at_is_member(outside: 'a, s: seq 'a, i: Int):
  mentioned(at(outside, s, i)) ⇒ 1 ≤ i ≤ |s| ⇒ at(outside, s, i) ∈ s
  by induction s; auto

@[forward] lemma member_has_position(outside x: 'a, s: seq 'a):
  x ∈ s ⇒ ∃i: Int. 1 ≤ i ≤ |s| ∧ at(outside, s, i) = x
  by induction s; auto

lemma member_splits(x: 'a, s: seq 'a): x ∈ s ⇒ ∃t u: seq 'a. s = t · x ++ u by induction s; auto

// Slices

@[rewrite] lemma take_none(s: seq 'a, n: Int): n ≤ 0 ⇒ take(s, n) = [] by induction s; auto

@[rewrite] lemma drop_none(s: seq 'a, n: Int): n ≤ 0 ⇒ drop(s, n) = s by induction s; auto

@[rewrite] lemma take_all(s: seq 'a, n: Int): |s| ≤ n ⇒ take(s, n) = s by induction s; auto

@[rewrite] lemma drop_all(s: seq 'a, n: Int): |s| ≤ n ⇒ drop(s, n) = [] by induction s; auto

@[forward] lemma length_take(s: seq 'a, n: Int): 0 ≤ n ≤ |s| ⇒ |take(s, n)| = n by induction s; auto

@[forward] lemma length_drop(s: seq 'a, n: Int): 0 ≤ n ≤ |s| ⇒ |drop(s, n)| = |s| - n
  by induction s; auto

@[rewrite] lemma take_append(s t: seq 'a, n: Int): take(s ++ t, n) = take(s, n) ++ take(t, n - |s|)
  by induction s; auto

@[rewrite] lemma drop_append(s t: seq 'a, n: Int): drop(s ++ t, n) = drop(s, n) ++ drop(t, n - |s|)
  by induction s; auto

@[rewrite] lemma take_then_drop(s: seq 'a, n: Int): take(s, n) ++ drop(s, n) = s
  by induction s; auto

@[rewrite] lemma take_take(s: seq 'a, m n: Int): take(take(s, m), n) = take(s, min(m, n))
  by induction s; auto

@[rewrite] lemma drop_drop(s: seq 'a, m n: Int):
  0 ≤ m ∧ 0 ≤ n ⇒ drop(drop(s, m), n) = drop(s, m + n)
  by induction s; auto

@[rewrite] lemma at_take(outside: 'a, s: seq 'a, n i: Int):
  at(outside, take(s, n), i) = if i ≤ n then at(outside, s, i) else outside end
  by induction s; auto

@[rewrite] lemma at_drop(outside: 'a, s: seq 'a, n i: Int):
  0 ≤ n ∧ 1 ≤ i ⇒ at(outside, drop(s, n), i) = at(outside, s, n + i)
  by induction s; auto

@[forward] lemma member_of_take(x: 'a, s: seq 'a, n: Int): x ∈ take(s, n) ⇒ x ∈ s
  by induction s; auto

@[forward] lemma member_of_drop(x: 'a, s: seq 'a, n: Int): x ∈ drop(s, n) ⇒ x ∈ s
  by induction s; auto

@[forward] lemma take_one_more(outside: 'a, s: seq 'a, m n: Int):
  mentioned(take(s, m)) ∧ mentioned(take(s, n)) ⇒
  0 ≤ m < |s| ∧ m < n ≤ m + 1 ⇒ take(s, n) = take(s, m) · at(outside, s, n)
  by induction s; auto

@[forward] lemma drop_one_more(outside: 'a, s: seq 'a, m n: Int):
  mentioned(drop(s, m)) ∧ mentioned(drop(s, n)) ⇒
  0 ≤ m < |s| ∧ m < n ≤ m + 1 ⇒ drop(s, m) = at(outside, s, n) :: drop(s, n)
  by induction s; auto

@[forward] lemma take_up_to_head(s rest: seq 'a, x: 'a, m n: Int):
  mentioned(take(s, n)) ∧ mentioned(drop(s, m)) ⇒ drop(s, m) = x :: rest ⇒
  0 ≤ m < n ≤ m + 1 ⇒ take(s, n) = take(s, m) · x
  by induction s; auto

// Prefixes

@[rewrite] lemma prefix_refl(s: seq 'a): s ⊑ s by induction s; auto

lemma prefix_append(s t: seq 'a): s ⊑ s ++ t by induction s; auto

@[rewrite] lemma prefix_of_longer(s t u: seq 'a): s ⊑ t ⇒ s ⊑ t ++ u by induction s; auto

@[rewrite] lemma prefix_cancel(s t u: seq 'a): s ++ t ⊑ s ++ u ⇔ t ⊑ u by induction s; auto

@[rewrite] lemma prefix_take(s: seq 'a, n: Int): take(s, n) ⊑ s by induction s; auto

@[forward] lemma prefix_has_rest(s t: seq 'a): s ⊑ t ⇒ ∃u: seq 'a. t = s ++ u by induction s; auto

@[forward] lemma prefix_is_take(s t: seq 'a): mentioned(s ⊑ t) ⇒ take(t, |s|) = s ⇒ s ⊑ t by auto

@[forward] lemma prefix_of_snoc(s t: seq 'a, x: 'a): s ⊑ t · x ⇒ s ⊑ t ∨ s = t · x
  by induction s; auto

lemma prefix_trans(s t u: seq 'a): s ⊑ t ∧ t ⊑ u ⇒ s ⊑ u by auto

// Reversal

@[rewrite, forward] lemma length_rev(s: seq 'a): |rev(s)| = |s| by induction s; auto

@[rewrite] lemma rev_append(s t: seq 'a): rev(s ++ t) = rev(t) ++ rev(s) by induction s; auto

@[rewrite] lemma rev_rev(s: seq 'a): rev(rev(s)) = s by induction s; auto

@[rewrite] lemma member_rev(x: 'a, s: seq 'a): x ∈ rev(s) ⇔ x ∈ s by induction s; auto

@[rewrite] lemma at_rev(outside: 'a, s: seq 'a, i: Int):
  at(outside, rev(s), i) = at(outside, s, |s| + 1 - i)
  by induction s; auto

@[forward] lemma rev_injective(s t: seq 'a): rev(s) = rev(t) ⇒ s = t by auto using rev_rev

/// What `induction s from end` uses.
lemma induction_from_end(P: seq 'a → Bool):
  P([]) ⇒ (∀(s: seq 'a) (x: 'a). P(s) ⇒ P(s · x)) ⇒ ∀s: seq 'a. P(s)
proof
  intro empty longer s
  have reversed: ∀t: seq 'a. P(rev(t)) by (intro t; induction t; auto)
  have twice := reversed(rev(s))
  auto
qed

// Mapping, filtering and folding

@[rewrite, forward] lemma length_map(f: 'a → 'b, s: seq 'a): |map(f, s)| = |s| by induction s; auto

@[rewrite] lemma map_append(f: 'a → 'b, s t: seq 'a): map(f, s ++ t) = map(f, s) ++ map(f, t)
  by induction s; auto

@[rewrite] lemma map_rev(f: 'a → 'b, s: seq 'a): map(f, rev(s)) = rev(map(f, s))
  by induction s; auto

@[rewrite] lemma map_map(f: 'b → 'c, g: 'a → 'b, s: seq 'a):
  map(f, map(g, s)) = map(λx: 'a. f(g(x)), s)
  by induction s; auto

@[rewrite] lemma at_map(outside: 'b, other: 'a, f: 'a → 'b, s: seq 'a, i: Int):
  1 ≤ i ≤ |s| ⇒ at(outside, map(f, s), i) = f(at(other, s, i))
  by induction s; auto

@[rewrite] lemma member_map(y: 'b, f: 'a → 'b, s: seq 'a): y ∈ map(f, s) ⇔ ∃x ∈ s. y = f(x)
  by induction s; auto

@[forward] lemma length_filter(p: 'a → Bool, s: seq 'a): |filter(p, s)| ≤ |s| by induction s; auto

@[rewrite] lemma filter_append(p: 'a → Bool, s t: seq 'a):
  filter(p, s ++ t) = filter(p, s) ++ filter(p, t)
  by induction s; auto

@[rewrite] lemma filter_rev(p: 'a → Bool, s: seq 'a): filter(p, rev(s)) = rev(filter(p, s))
  by induction s; auto

@[rewrite] lemma member_filter(x: 'a, p: 'a → Bool, s: seq 'a): x ∈ filter(p, s) ⇔ x ∈ s ∧ p(x)
  by induction s; auto

@[forward] lemma filter_all(p: 'a → Bool, s: seq 'a):
  mentioned(filter(p, s)) ⇒ (∀x ∈ s. p(x)) ⇒ filter(p, s) = s
  by induction s; auto

@[forward] lemma filter_none(p: 'a → Bool, s: seq 'a):
  mentioned(filter(p, s)) ⇒ (∀x ∈ s. ¬p(x)) ⇒ filter(p, s) = []
  by induction s; auto

@[forward] lemma member_passes(p: 'a → Bool, s: seq 'a, x: 'a):
  mentioned(filter(p, s)) ⇒ x ∈ s ⇒ p(x) ⇒ 0 < |filter(p, s)|
  by induction s; auto

@[forward] lemma filter_take(p: 'a → Bool, s: seq 'a, n: Int):
  mentioned(filter(p, take(s, n))) ∧ mentioned(filter(p, s)) ⇒
  filter(p, take(s, n)) ⊑ filter(p, s)
  by induction s; auto

@[forward] lemma filter_drop(p: 'a → Bool, s: seq 'a, n: Int):
  mentioned(filter(p, drop(s, n))) ∧ mentioned(filter(p, s)) ⇒
  |filter(p, drop(s, n))| ≤ |filter(p, s)|
  by induction s; auto

@[rewrite] lemma fold_append(s t: seq 'a, z: 'b, f: 'b → 'a → 'b):
  fold(s ++ t, z, f) = fold(t, fold(s, z, f), f)
  by induction s; auto

// From the positions and members of a part to those of the whole, and the other way for slices.
// These give a quantifier over positions or members the terms that it waits for.

@[forward] lemma differ_at_a_position(outside: 'a, s t: seq 'a):
  s ≠ t ⇒ |s| ≠ |t| ∨ ∃i: Int. 1 ≤ i ≤ |s| ∧ at(outside, s, i) ≠ at(outside, t, i)
  by auto using sequence_extensionality

@[forward] lemma regroup_to_the_right(s t u: seq 'a):
  mentioned(s ++ t ++ u) ⇒ s ++ t ++ u = s ++ (t ++ u)
  by auto

@[forward] lemma slices_meet(s: seq 'a, m n: Int):
  mentioned(take(s, m)) ∧ mentioned(drop(s, n)) ⇒ m ≤ n ≤ m ⇒ take(s, m) ++ drop(s, n) = s
  by auto using take_then_drop

@[forward] lemma head_is_member(x: 'a, s: seq 'a): mentioned(x :: s) ⇒ x ∈ x :: s by auto

@[forward] lemma position_in_front(outside: 'a, s t: seq 'a, i: Int):
  mentioned(s ++ t) ∧ mentioned(at(outside, s, i)) ⇒
  1 ≤ i ≤ |s| ⇒ at(outside, s ++ t, i) = at(outside, s, i)
  by auto

@[forward] lemma position_in_back(outside: 'a, s t: seq 'a, i: Int):
  mentioned(s ++ t) ∧ mentioned(at(outside, t, i)) ⇒
  1 ≤ i ≤ |t| ⇒ at(outside, s ++ t, |s| + i) = at(outside, t, i)
  by auto

@[forward] lemma position_in_take(outside: 'a, s: seq 'a, n i: Int):
  mentioned(take(s, n)) ∧ mentioned(at(outside, s, i)) ⇒
  1 ≤ i ≤ n ⇒ at(outside, take(s, n), i) = at(outside, s, i)
  by auto

@[forward] lemma position_in_drop(outside: 'a, s: seq 'a, n i: Int):
  mentioned(drop(s, n)) ∧ mentioned(at(outside, s, i)) ⇒
  0 ≤ n < i ⇒ at(outside, drop(s, n), i - n) = at(outside, s, i)
  by auto

@[forward] lemma position_in_rev(outside: 'a, s: seq 'a, i: Int):
  mentioned(rev(s)) ∧ mentioned(at(outside, s, i)) ⇒
  at(outside, rev(s), |s| + 1 - i) = at(outside, s, i)
  by auto

@[forward] lemma member_into_map(f: 'a → 'b, s: seq 'a, x: 'a):
  mentioned(map(f, s)) ⇒ x ∈ s ⇒ f(x) ∈ map(f, s)
  by auto

@[forward] lemma member_into_filter(p: 'a → Bool, s: seq 'a, x: 'a):
  mentioned(filter(p, s)) ⇒ x ∈ s ⇒ p(x) ⇒ x ∈ filter(p, s)
  by auto
