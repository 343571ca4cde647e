// True statements that would be false if they were read in a slightly different way.

theorem numeral_pattern: ∃x. match x with | 0 => ⊥ | _ => x + 1 = 0 end by exists -1; auto

theorem variable_named_snd: {emp} let snd = (λp. 0) in snd(⟨1, 2⟩) {r. r = 0} by auto
theorem named_after_its_use: {emp} let fst = fst(⟨1, 2⟩) in fst {r. r = 1} by auto
fun fst(p) := 7
theorem own_fst: {emp} fst(⟨1, 2⟩) {r. r = 7} by auto
theorem patterns_still_project: {emp} let ⟨a, b⟩ = ⟨1, 2⟩ in a {r. r = 1} by auto
