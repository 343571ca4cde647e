// Solutions to ../02_cells.sl.

@[without auto outline]
theorem separate_cells_differ(p q a b: Val): p ↦ a * q ↦ b ⊢ p ≠ q
proof
  intro ⟨first, second⟩
  intro rfl
  exact cell_is_exclusive[first, second]
qed

@[only rule]
theorem write_seven(p a: Val): {p ↦ a} p := 7 {p ↦ 7}
  by rule Write

@[only rule]
theorem allocate_zero: {emp} ref 0 {r. r ↦ 0}
  by rule Alloc

@[only intro rule exact]
theorem frame_anything(e: Exp, P Q R: Prop, p: Val):
  {P} e {Q} ⊢ {R * P * p ↦ 1} e {p ↦ 1 * Q * R}
proof
  intro known
  rule Frame(R * p ↦ 1)
  exact known
qed

@[only intro rule]
theorem clear_both(p q a b: Val): {p ↦ a * q ↦ b} p := 0; q := 0 {p ↦ 0 * q ↦ 0}
proof
  rule Bind(λr. p ↦ 0 * q ↦ b)
  { rule Frame(q ↦ b) rule Write }
  { intro _ rule Let rule Frame(p ↦ 0) rule Write }
qed

theorem no_interference(p q a b: Val): {p ↦ a * q ↦ b} p := 1; q := 2; !p {r. r = 1}
  by auto
