// The operations on sequences, with no induction.

lemma empty_by_length(s: Trace): |s| = 0 ⇒ s = ε by auto
lemma single_by_length(s: Trace): |s| = 1 ⇒ s = [s[1]] by auto
lemma snoc_is_longer(s: Trace, a: Val): s · a ≠ s ∧ s · a ≠ ε by auto
lemma regroup(s t: Trace, a b: Val): s · a · b ++ t = s ++ (a :: b :: t) by auto
lemma cancel_right(s t u: Trace): s ++ u = t ++ u ⇒ s = t by auto
lemma two_events(s t: Trace, a b c d: Val): s · a · b = t ++ [c, d] ⇒ s = t ∧ a = c ∧ b = d by auto
lemma literal_operations: rev([1, 2, 3]) = [3, 2, 1] ∧ [1, 2, 3][2] = 2 ∧
  [1, 2, 3, 4][2..3] = [2, 3]
  by auto
lemma literal_members(e: Val): e ∈ [#a, #b] ⇒ e ≠ #c by auto
lemma literal_fold: fold(map(λx: Int. x × x, filter(λx: Int. x > 1, [1, 2, 3])), 0, λa b: Int. a + b) = 13
  by auto

lemma position_is_member(s: Trace, i: Int): 1 ≤ i ≤ |s| ⇒ s[i] ∈ s by auto
lemma member_is_somewhere(s: Trace, a: Val): a ∈ s ⇒ ∃i ≤ |s|. s[i] = a by auto
lemma event_is_inside(s: Trace, i: Int): s[i] = #open ⇒ 1 ≤ i ≤ |s| ∧ #open ∈ s by auto
lemma all_members(s: Trace, P: Val → Bool): (∀e ∈ s. P(e)) ⇔ ∀i: Nat. 1 ≤ i ≤ |s| ⇒ P(s[i]) by auto
lemma all_of_a_part(s t: Trace, a: Val): (∀e ∈ s · a ++ t. e = #x) ⇒ a = #x ∧ ∀e ∈ t. e = #x by auto
lemma all_positions_of_the_tail(s: seq Int, a: Int):
  (∀i: Int. 1 ≤ i ≤ |a :: s| ⇒ (a :: s)[i] > 0) ⇒ a > 0 ∧ ∀i: Int. 1 ≤ i ≤ |s| ⇒ s[i] > 0
  by auto
lemma equal_everywhere(s t: Trace): |s| = |t| ∧ (∀i: Nat. s[i] = t[i]) ⇒ s = t by auto
lemma has_no_members(s: Trace): (∀e. e ∉ s) ⇒ s = ε by auto
lemma has_a_last(s: Trace): s ≠ ε ⇒ s = s[1..|s| - 1] · s[|s|] by auto

lemma halves(s: Trace, n: Nat): s[1..n] ++ s[n + 1..] = s by auto
lemma suffix_of_snoc(s: Trace, a: Val, n: Nat): n ≤ |s| ⇒ (s · a)[n + 1..] = s[n + 1..] · a by auto
lemma new_events(s t: Trace): (s ++ t)[|s| + 1..] = t ∧ (s ++ t)[1..|s|] = s by auto
lemma slice_length(s: Trace, i j: Nat): 1 ≤ i ≤ j ≤ |s| ⇒ |s[i..j]| = j - i + 1 by auto
lemma slice_position(s: Trace, i j k: Nat): 1 ≤ i ≤ k ≤ j ⇒ s[i..j][k - i + 1] = s[k] by auto
lemma slice_grows(s: Trace, n: Nat): n < |s| ⇒ s[1..n + 1] = s[1..n] · s[n + 1] by auto
lemma slice_shrinks(s: Trace, n: Nat): 1 ≤ n ≤ |s| ⇒ s[n..] = s[n] :: s[n + 1..] by auto
lemma slices_join(s: Trace, i j: Nat): i ≤ j ⇒ s[1..i] ++ s[i + 1..j] = s[1..j] by auto
lemma absent_from_suffix(s: Trace, n k: Nat): #add ∉ s[n + 1..] ∧ n < k ⇒ s[k] ≠ #add by auto
lemma absent_at_each(s: Trace, n: Nat): (∀k: Nat. n < k ⇒ s[k] ≠ #add) ⇒ #add ∉ s[n + 1..] by auto
lemma shorter_suffix(s: Trace, m n: Nat, a: Val): m ≤ n ∧ a ∈ s[n..] ⇒ a ∈ s[m..] by auto

lemma prefix_of_more(s t: Trace, a b: Val): s ⊑ t ⇒ s ⊑ t · a · b by auto
lemma prefix_of_less(s t: Trace, a: Val): s · a ⊑ t ⇒ s ⊑ t ∧ t[|s| + 1] = a ∧ a ∈ t by auto
lemma prefix_of_snoc(s t: Trace, a: Val): s ⊑ t · a ⇒ s ⊑ t ∨ s = t · a by auto
lemma prefix_of_nothing(s: Trace): s ⊑ ε ⇒ s = ε by auto
lemma prefixes_compare(s t u: Trace): s ⊑ u ∧ t ⊑ u ⇒ s ⊑ t ∨ t ⊑ s by auto
lemma prefix_by_witness(s t: Trace): s ⊑ t ⇔ ∃u. t = s ++ u by auto
lemma prefix_by_slice(s t: Trace): s ⊑ t ⇔ t[1..|s|] = s by auto
lemma prefix_grows(s t: Trace): s ⊑ t ∧ s ≠ t ⇒ s · t[|s| + 1] ⊑ t by auto

lemma reversal_step(xs ys zs: Trace, x: Val):
  rev(xs) = rev(x :: zs) ++ ys ⇒ rev(xs) = rev(zs) ++ (x :: ys)
  by auto
lemma reversal_moves(s t: Trace): rev(s) = t ⇒ s = rev(t) by auto
lemma visited_so_far(α β γ: Trace, a: Val): α = rev(β) ++ (a :: γ) ⇒ rev(a :: β) ⊑ α by auto
lemma first_is_last(s: Trace): rev(s)[1] = s[|s|] by auto
lemma map_identity(s: Trace): map(λx. x, s) = s by auto
lemma map_agrees(f g: Val → Int, s: Trace): (∀x ∈ s. f(x) = g(x)) ⇒ map(f, s) = map(g, s) by auto
lemma map_member(f: Val → Int, s: Trace, a: Val): a ∈ s ⇒ f(a) ∈ map(f, s) by auto
lemma filter_twice(p: Val → Bool, s: Trace): filter(p, filter(p, s)) = filter(p, s) by auto
lemma count_snoc(s: Trace): |filter(λe. e = #a, s · #a · #b)| = |filter(λe. e = #a, s)| + 1 by auto
lemma fold_snoc(s: Trace, a: Val, f: Int → Val → Int): fold(s · a, 0, f) = f(fold(s, 0, f), a)
  by auto

lemma cancel_in_groups(s t u v w: Trace): s ++ t ++ u = s ++ v ++ w ⇒ t ++ u = v ++ w by auto
lemma prefix_in_groups(s t u: Trace, a: Val): t ⊑ u ⇒ s · a ++ t ⊑ s ++ (a :: u) · a by auto
lemma two_readings(a b c d e u: Trace): u = a ++ b ∧ u = c ++ d ⇒ e ++ a ++ b = e ++ c ++ d by auto
lemma many_events(t: Trace):
  t · 1 · 2 · 3 · 4 · 5 · 6 · 7 · 8 · 9 · 10 · 11 · 12 = t ++ [1, 2, 3, 4, 5, 6] ++
  [7, 8, 9, 10, 11, 12]
  by auto
lemma first_of_many(t u: Trace):
  u = t · 1 · 2 · 3 · 4 · 5 · 6 · 7 · 8 · 9 · 10 · 11 · 12 ⇒ t ⊑ u ∧ u[|t| + 1] = 1 ∧ |u| = |t| + 12
  by auto
lemma own_slice(s t: Trace, n: Nat): n ≤ |s| ∧ s = s[1..n] ++ t ⇒ t = s[n + 1..] by auto
