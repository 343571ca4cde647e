// Rewriting that finds nothing, or does not stop.

theorem no_occurrence(a b c: Val): a = b ⇒ c = 1 by intro h; rewrite h
theorem open_right_side(f: Val → Val): (∀x y. f(x) = y) ⇒ f(1) = 2 by intro h; rewrite h
theorem a_resource_is_no_rule(P Q: Prop): P ⊢ Q by intro h; rewrite h
theorem nothing_to_unfold(s: Trace): s = s by unfold rev
theorem not_a_def(s: Trace): s = s by unfold trace
theorem already_simple(a: Bool): a by simp
theorem goes_round(f: Val → Val → Val): (∀x y. f(x, y) = f(y, x)) ⇒ f(1, 2) = 3 by intro h; simp using h
theorem grows(f: Val → Val, a: Val): a = f(a) ⇒ a = 3 by intro h; simp using h
theorem repeats(f: Val → Val → Val): (∀x y. f(x, y) = f(y, x)) ⇒ f(1, 2) = 3 by intro h; repeat rewrite h
