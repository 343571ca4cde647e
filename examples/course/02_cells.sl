// # 2. Cells and the Frame rule
//
// `p ↦ v` says that you own the cell at `p`, and that it holds `v`. A cell has one owner, so
// `p ↦ a * q ↦ b` also says that `p` and `q` differ. That is how the logic deals with aliasing.
//
// The built-in theorem `cell_is_exclusive` states `p ↦ v * p ↦ w ⊢ ⊥`, where `⊥` is false and gives
// any goal. To use a theorem, hand it what its left side asks for, in square brackets.

theorem one_owner(p: Val): p ↦ 1 * p ↦ 2 ⊢ ⊥
proof
  intro ⟨first, second⟩
  exact cell_is_exclusive[first, second]
qed

/// Name the two cells. Then, to prove `p ≠ q`, assume `p = q`: a second `intro`, with the pattern
/// `rfl`, does that and writes one name for both.
@[without auto outline]
theorem separate_cells_differ(p q a b: Val): p ↦ a * q ↦ b ⊢ p ≠ q
  by sorry

// ## Three commands
//
// The triple `{P} e {r. Q}` says that a program `e` which owns `P` does not go wrong, and that if it
// ends, with the result `r`, it owns `Q`. Leave out `r.` if the result does not matter. `emp` owns
// nothing. Nor does an ordinary fact such as `r = 5`, so next to one, `*` just means "and".
//
// `ref v` makes a new cell, `!p` reads a cell, and `p := w` writes one and gives the empty value `()`.
// Each has a rule that mentions only the cell that it touches:
//
//     Alloc   {emp}   ref v   {r. r ↦ v}
//     Read    {p ↦ v} !p      {r. p ↦ v * r = v}
//     Write   {p ↦ v} p := w  {r. p ↦ w * r = ()}

theorem read_five(p: Val): {p ↦ 5} !p {r. p ↦ 5 * r = 5}
  by rule Read

/// One rule is enough.
@[only rule]
theorem write_seven(p a: Val): {p ↦ a} p := 7 {p ↦ 7}
  by sorry

/// And here another.
@[only rule]
theorem allocate_zero: {emp} ref 0 {r. r ↦ 0}
  by sorry

// ## Frame
//
// A program cannot touch what it does not own. So whatever else you hold is still there afterwards:
//
//     Frame   from {P} e {Q} follows {P * R} e {Q * R}
//
// `P` is the footprint and `R` is the frame. `rule Frame(R)` takes `R` out of both conditions.
// In Hoare logic this would be unsound, as `e` might change `R` through an alias. Here `*` rules it out.

theorem write_one_of_two(p q a b: Val): {p ↦ a * q ↦ b} p := 0 {p ↦ 0 * q ↦ b}
proof
  rule Frame(q ↦ b)
  rule Write
qed

/// Frame works for any program `e` and any assertion. `intro known` names the triple on the left. Frame
/// all that it does not mention, and `exact known` ends the proof.
@[only intro rule exact]
theorem frame_anything(e: Exp, P Q R: Prop, p: Val):
  {P} e {Q} ⊢ {R * P * p ↦ 1} e {p ↦ 1 * Q * R}
  by sorry

// ## One command after another
//
// `rule Bind(λr. Q)` is Hoare's rule of sequence. `Q` is what holds after the first command, and `λr.`
// names that command's result. It leaves two goals:
//
// 1. The first command leads to `Q`.
// 2. From `Q`, the rest leads to the postcondition. Here `intro _` takes the result without naming
//    it, and `rule Let` steps over the `;`.

theorem write_twice(p a: Val): {p ↦ a} p := 1; p := 2 {p ↦ 2}
proof
  rule Bind(λr. p ↦ 1)
  { rule Write }
  { intro _ rule Let rule Write }
qed

/// What holds between the two writes? Say it in full, with the cell that has not changed.
@[only intro rule]
theorem clear_both(p q a b: Val): {p ↦ a * q ↦ b} p := 0; q := 0 {p ↦ 0 * q ↦ 0}
  by sorry

/// `auto` applies these same rules. Use it here. Then change the program to `p := 1; p := 2; !p`, as
/// if `q` were an alias of `p`, read what goes wrong, and change it back.
theorem no_interference(p q a b: Val): {p ↦ a * q ↦ b} p := 1; q := 2; !p {r. r = 1}
  by sorry
