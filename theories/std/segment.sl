// List segments: `ls(x, z)` is a chain of cells from `x` that stops when it first comes to `z`.

inductive ls: Val → Val → Prop
  | ls_empty(x: Val): emp ⊢ ls(x, x)
  | ls_cell(x y z: Val): x ≠ z * x ↦ y * ls(y, z) ⊢ ls(x, z)

// A chain that passes `z` early has a segment to `z` at its front, and the logic is affine, so the
// rest may be dropped. That is why these two have no side condition.

@[fold]
lemma ls_cons(x y z: Val): x ↦ y * ls(y, z) ⊢ ls(x, z) by auto

@[join]
lemma ls_join(x y z: Val): ls(x, y) * ls(y, z) ⊢ ls(x, z)
  by intro ⟨front, back⟩; revert back; induction front; auto

// A segment that is not empty owns the cell at its start.

@[forward]
lemma ls_from_unit(y: Val): ls((), y) ⊢ y = () by auto

@[forward]
lemma ls_from_cell(x y v: Val): ls(x, y) * x ↦ v ⊢ x = y by auto

@[forward]
lemma ls_same_start(x y z: Val): ls(x, y) * ls(x, z) ⊢ x = y ∨ x = z by auto
