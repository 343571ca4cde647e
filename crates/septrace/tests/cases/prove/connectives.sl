// Entailments with ∧, ⇒, ¬, ∀ and wands, on either side.

theorem and_modus_ponens(P Q: Prop): P ∧ (P ⇒ Q) ⊢ Q by auto
theorem no_contradiction(P: Prop): P ∧ ¬P ⊢ ⊥ by auto
theorem double_negation_in(P: Prop): P ⊢ ¬¬P by auto
theorem triple_negation(P: Prop): ¬¬¬P ⊢ ¬P by auto
theorem contraposition(P Q: Prop): P ⇒ Q ⊢ ¬Q ⇒ ¬P by auto
theorem implications_compose(P Q R: Prop): (P ⇒ Q) ∧ (Q ⇒ R) ⊢ P ⇒ R by auto
theorem currying(P Q R: Prop): P ∧ Q ⇒ R ⊣⊢ P ⇒ Q ⇒ R by auto
theorem de_morgan(P Q: Prop): ¬(P ∨ Q) ⊣⊢ ¬P ∧ ¬Q by auto
theorem and_over_or(P Q R: Prop): P ∧ (Q ∨ R) ⊣⊢ P ∧ Q ∨ P ∧ R by auto
theorem or_over_and(P Q R: Prop): P ∨ Q ∧ R ⊣⊢ (P ∨ Q) ∧ (P ∨ R) by auto
theorem star_over_and(P Q R: Prop): P * (Q ∧ R) ⊢ P * Q ∧ P * R by auto
theorem and_commutes(P Q: Prop): P ∧ Q ⊢ Q ∧ P by auto
theorem iff_is_symmetric(P Q: Prop): P ⇔ Q ⊢ Q ⇔ P by auto
theorem wand_currying(P Q R: Prop): P * Q −∗ R ⊣⊢ P −∗ Q −∗ R by auto
theorem wand_frames(P Q R: Prop): P −∗ Q ⊢ P * R −∗ Q * R by auto
theorem wand_keeps(P Q R: Prop): (P −∗ Q) * R ⊢ P −∗ Q * R by auto
theorem wand_of_or(P Q R: Prop): P ∨ Q −∗ R ⊣⊢ (P −∗ R) ∧ (Q −∗ R) by auto
theorem wand_to_and(P Q R: Prop): P −∗ Q ∧ R ⊣⊢ (P −∗ Q) ∧ (P −∗ R) by auto
theorem wand_of_emp(P: Prop): emp −∗ P ⊣⊢ P by auto
theorem two_wands(P Q R S: Prop): P * Q ⊢ (R −∗ P * R) * (S −∗ S * Q) by auto
theorem wand_gives_more(P Q R S: Prop): P * (P −∗ Q * R) * (R −∗ S) ⊢ S * Q by auto
theorem wand_takes_wand(P Q R: Prop): ((P −∗ Q) −∗ R) * Q ⊢ R by auto
theorem wand_gives_choice(P Q R: Prop): P * (P −∗ Q ∨ R) ⊢ R ∨ Q by auto
theorem update_a_cell(p: Val, Q: Prop): p ↦ 1 * (p ↦ 1 −∗ Q) ⊢ Q by auto
theorem forall_is_used(P: Val → Prop, a: Val): (∀x. P(x)) ⊢ P(a) ∧ P(()) by auto
theorem forall_wand(P Q: Val → Prop, a: Val): P(a) * (∀x. P(x) −∗ Q(x)) ⊢ ∃y. Q(y) by auto
theorem forall_moves_out(P: Prop, Q: Val → Prop): P * (∀x. Q(x)) ⊢ ∀y. P * Q(y) by auto
theorem forall_and(P Q: Val → Prop): (∀x. P(x) ∧ Q(x)) ⊣⊢ (∀y. P(y)) ∧ (∀z. Q(z)) by auto
theorem exists_or(P Q: Val → Prop): (∃x. P(x) ∨ Q(x)) ⊣⊢ (∃y. P(y)) ∨ (∃z. Q(z)) by auto
theorem exists_wand(P: Val → Prop, Q: Prop): (∃x. P(x)) −∗ Q ⊣⊢ ∀y. P(y) −∗ Q by auto
theorem quantifiers_swap(R: Val → Val → Prop): ∃y. ∀x. R(x, y) ⊢ ∀a. ∃b. R(a, b) by auto
theorem false_absorbs(P Q: Prop): P * ⊥ ⊢ Q by auto
theorem from_hypotheses(P Q R: Prop): (P ⊢ Q) ⇒ (Q ⊢ R) ⇒ (P * P ⊢ R * Q) by auto
theorem from_equivalence(P Q R: Prop): (P ⊣⊢ Q * R) ⇒ (P ⊢ R) ∧ (R * Q ⊢ P) by auto
theorem pure_case_split(P: Prop, a b: Val): P ⊢ a = b * P ∨ a ≠ b * P by auto
theorem pure_disjunction(p q r a: Val): (r = p ∨ r = q) * p ↦ a * q ↦ a ⊢ r ↦ a by auto
theorem pure_implication(P: Prop, n: Int): (n > 0 ⇒ P) * n = 3 ⊢ P by auto
theorem conditional(P Q: Prop, b: Bool): if b then P else Q end ⊢ P ∨ Q by auto
theorem conditional_goal(P: Prop, b: Bool): P ⊢ if b then P else P * ⊤ end by auto
theorem one_content(p a b: Val): p ↦ a ∧ p ↦ b ⊢ a = b by auto
theorem three_cells(p q r: Val): p ↦ _ * q ↦ _ * r ↦ _ ⊢ p ≠ q ∧ q ≠ r ∧ p ≠ r by auto
theorem some_other_cell(p q r: Val): p ↦ 0 * q ↦ 0 ⊢ ∃x. x ↦ 0 * x ≠ r by auto
theorem cell_not_twice(p a: Val): p ↦ a ⊢ p ↦ a −∗ ⊥ by auto
theorem even_content(p: Val, n: Int): p ↦ 4 × n + 2 ⊢ ∃k: Int. p ↦ 2 × k by auto
theorem natural_content(p: Val, n: Int): p ↦ n * n > 0 ⊢ ∃k: Nat. p ↦ k + 1 by auto
theorem some_assertion(P Q: Prop): P * Q ⊢ ∃R: Prop. R * Q by auto
theorem histories_compare(t u: Trace): hist(t) * hist(u) * |t| = |u| ⊢ t = u by auto
theorem invariants_agree(I J: Trace → Bool, t: Trace): inv(I) * inv(J) * I(t) ⊢ J(t) by auto
theorem empty_history: emp ⊢ hist(ε) by auto
theorem older_history(t u: Trace): trace(t ++ u) ⊢ hist(t) * trace(t ++ u) by auto
theorem spec_duplicates(S: Spec): spec(S) ⊢ spec(S) * spec(S) by auto
theorem spec_modus_ponens(S T: Spec): S ∧ (S ⇒ T) ⊢ T by auto
theorem spec_or_commutes(S T: Spec): S ∨ T ⊢ T ∨ S by auto
theorem spec_identity(S: Spec): S ⇒ S by auto
theorem spec_forall(S: Val → Spec): ∀x. spec(S(x)) ⊣⊢ spec(∀y. S(y)) by auto
theorem valid_composes(P Q R: Prop): valid(P ⇒ Q) ∧ valid(Q ⇒ R) ⊢ valid(P ⇒ R) by auto
theorem valid_twice(P: Prop): spec(valid(P)) ⊢ P * P by auto
theorem duplicable(P: Prop): spec(valid(P ⇒ P * P)) * P ⊢ P * P * P by auto

theorem frame_rule(P R: Prop, Q: Val → Prop, e: Exp): {P} e {r. Q(r)} ⊢ {R * P} e {r. R * Q(r)} by auto
theorem sequence_rule(P Q R: Prop, a b: Exp): {P} a {Q} ∧ {Q} b {R} ⊢ {P} a; b {R} by auto
theorem consequence_rule(P P' Q: Prop, e: Exp): (P ⊢ P') ⇒ ({P'} e {Q} ⊢ {P} e {Q ∨ P}) by auto
theorem disjunction_rule(P Q R: Prop, e: Exp): {P} e {R} ∧ {Q} e {R} ⊢ {P ∨ Q} e {R} by auto
theorem exists_rule(P: Val → Prop, Q: Prop, e: Exp): (∀x. {P(x)} e {Q}) ⊢ {∃y. P(y)} e {Q} by auto
theorem false_precondition(e: Exp): {⊥} e {⊥} by auto
theorem whole_program(f g: Val, P Q: Prop): {P} f(); g() {Q} ⊢ {P * P} (f(); g()); (f(); g()) {Q * Q} by auto
theorem invariant_is_assumed(t: Trace, I: Trace → Bool): {trace(t) * inv(I)} () {I(t)} by auto
