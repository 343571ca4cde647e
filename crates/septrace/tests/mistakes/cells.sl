// What a beginner gets wrong in the second lesson. Each theorem has one mistake.

theorem equality_not_assumed(p q a b: Val): p ↦ a * q ↦ b ⊢ p ≠ q
proof intro ⟨f, s⟩ exact cell_is_exclusive[f, s] qed

theorem premises_in_round_brackets(p q a b: Val): p ↦ a * q ↦ b ⊢ p ≠ q
proof intro ⟨f, s⟩ intro rfl exact cell_is_exclusive(f, s) qed

theorem wrong_rule(p a: Val): {p ↦ a} p := 7 {p ↦ 7} by rule Read

theorem small_letter(p a: Val): {p ↦ a} p := 7 {p ↦ 7} by rule write

theorem no_rule_word(p a: Val): {p ↦ a} p := 7 {p ↦ 7} by Write

theorem footprint_framed(p q a b: Val): {p ↦ a * q ↦ b} p := 0 {p ↦ 0 * q ↦ b} proof rule Frame(p ↦ a) rule Write qed

theorem no_bind(p q a b: Val): {p ↦ a * q ↦ b} p := 0; q := 0 {p ↦ 0 * q ↦ 0} proof rule Write qed

theorem cell_dropped_in_bind(p q a b: Val): {p ↦ a * q ↦ b} p := 0; q := 0 {p ↦ 0 * q ↦ 0}
proof rule Bind(λr. p ↦ 0) { rule Write } { intro _ rule Let rule Write } qed

theorem bind_without_lambda(p q a b: Val): {p ↦ a * q ↦ b} p := 0; q := 0 {p ↦ 0 * q ↦ 0}
proof rule Bind(p ↦ 0 * q ↦ b) { rule Write } { intro _ rule Let rule Write } qed

theorem result_not_taken(p q a b: Val): {p ↦ a * q ↦ b} p := 0; q := 0 {p ↦ 0 * q ↦ 0}
proof rule Bind(λr. p ↦ 0 * q ↦ b) { rule Write } { rule Write } qed

theorem no_let(p q a b: Val): {p ↦ a * q ↦ b} p := 0; q := 0 {p ↦ 0 * q ↦ 0}
proof rule Bind(λr. p ↦ 0 * q ↦ b) { rule Write } { intro _ rule Write } qed

theorem false_postcondition(p q a b: Val): {p ↦ a * q ↦ b} p := 1; p := 2; !p {r. r = 1} by auto

theorem cell_not_owned(p q a: Val): {p ↦ a} q := 1 {p ↦ a} by auto

theorem short_arrow(p: Val): {p -> 1} p := 1 {p -> 1} by auto

theorem test_for_write(p: Val): {p ↦ 1} p = 2 {p ↦ 2} by auto

theorem triple_not_named(e: Exp, P Q R: Prop, p: Val):
  {P} e {Q} ⊢ {R * P * p ↦ 1} e {p ↦ 1 * Q * R} proof rule Frame(R) qed

theorem frame_with_commas(e: Exp, P Q R: Prop, p: Val):
  {P} e {Q} ⊢ {R * P * p ↦ 1} e {p ↦ 1 * Q * R} proof intro k rule Frame(R, p ↦ 1) qed

theorem same_condition_twice(p: Val): {p ↦ 0} if 0 then () end; if 0 then () end {p ↦ 2} by auto
