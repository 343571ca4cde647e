// The tactics of an outline's steps.

theorem unknown_lemma(p: Val): {p ↦ 0} p := 1 {p ↦ 1} outline using nothing_like_it p := 1 qed

theorem failed_steps(p: Val): {p ↦ 0} p := 1 {p ↦ _}
outline
  {p ↦ 0}
  {p ↦ 0 * emp} by (left)
  p := 1
  {p ↦ 1}
  {p ↦ _} by (exists 1)
qed
