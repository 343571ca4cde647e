// Resources: a part of the heap, and a right to the trace. They form a partial commutative monoid,
// whose multiplication is written as a relation: `join(a, b, c)` says that `a • b` is `c`.

import core/sequence_lemmas
import core/program

// ## The heap

type Cell := | Absent | Owned(Val)

def join_cells(a b c: Cell): Bool := a = Absent ∧ c = b ∨ b = Absent ∧ c = a

def join_heaps(a b c: Loc → Cell): Bool := ∀l: Loc. join_cells(a(l), b(l), c(l))

lemma join_heaps_assoc(a b c ab abc: Loc → Cell):
  join_heaps(a, b, ab) ⇒ join_heaps(ab, c, abc) ⇒
  ∃bc. join_heaps(b, c, bc) ∧ join_heaps(a, bc, abc)
  by intro first second; exists λl: Loc. if b(l) = Absent then c(l) else b(l) end; auto

// ## The trace

/// To know a prefix of the trace, or to own all of it.
type Right := | Knows(Trace) | Owns(Trace)

def join_rights(a b c: Right): Bool :=
  match (a, b) with
  | (Knows(t), Knows(u)) => u ⊑ t ∧ c = a ∨ t ⊑ u ∧ c = b
  | (Owns(t), Knows(u)) => u ⊑ t ∧ c = a
  | (Knows(t), Owns(u)) => t ⊑ u ∧ c = b
  | (Owns(_), Owns(_)) => ⊥
  end

/// The trace that a right speaks of.
def seen(a: Right): Trace := match a with | Knows(t) => t | Owns(t) => t end

lemma prefixes_compare(t u w: Trace): t ⊑ w ⇒ u ⊑ w ⇒ t ⊑ u ∨ u ⊑ t
  by induction w; cases t; cases u; auto

lemma join_rights_comm(a b c: Right): join_rights(a, b, c) ⇒ join_rights(b, a, c)
  by cases a; cases b; auto

lemma join_rights_assoc(a b c ab abc: Right):
  join_rights(a, b, ab) ⇒ join_rights(ab, c, abc) ⇒
  ∃bc. join_rights(b, c, bc) ∧ join_rights(a, bc, abc)
proof
  intro first second
  exists if b = Owns(seen(b)) ∨ c = Knows(seen(c)) ∧ seen(c) ⊑ seen(b) then b else c end
  have compare := prefixes_compare(seen(b), seen(c), seen(a))
  cases a; cases b; cases c; auto
qed

// ## Both together

type Resource := | Resource(Loc → Cell, Right)

def cells(m: Resource): Loc → Cell := match m with | Resource(h, _) => h end

def rights(m: Resource): Right := match m with | Resource(_, a) => a end

def join(a b c: Resource): Bool :=
  join_heaps(cells(a), cells(b), cells(c)) ∧ join_rights(rights(a), rights(b), rights(c))

/// Only to know that the trace starts with `t`. With `ε`, this is the unit.
def knowing(t: Trace): Resource := Resource(λ_. Absent, Knows(t))

theorem join_comm(a b c: Resource): join(a, b, c) ⇒ join(b, a, c) by auto using join_rights_comm

theorem join_assoc(a b c ab abc: Resource):
  join(a, b, ab) ⇒ join(ab, c, abc) ⇒ ∃bc. join(b, c, bc) ∧ join(a, bc, abc)
proof
  intro ⟨heaps, traces⟩ ⟨more_heaps, more_traces⟩
  obtain ⟨h, _⟩ := join_heaps_assoc[heaps, more_heaps]
  obtain ⟨x, _⟩ := join_rights_assoc[traces, more_traces]
  exists Resource(h, x)
  auto
qed

lemma join_knowing(m: Resource, t: Trace): t ⊑ seen(rights(m)) ⇒ join(m, knowing(t), m)
  by cases rights(m); auto

theorem join_unit(m: Resource): join(m, knowing(ε), m) by apply join_knowing; auto

theorem join_unique(a b c d: Resource): join(a, b, c) ⇒ join(a, b, d) ⇒ c = d
proof
  intro first second
  have heaps: cells(c) = cells(d) by extensionality; auto
  have traces: rights(c) = rights(d) by cases rights(a); cases rights(b); auto
  cases c; cases d; auto
qed

// ## The order

def part(a c: Resource): Bool := ∃b. join(a, b, c)

lemma part_refl(m: Resource): part(m, m) by exists knowing(ε); exact join_unit

lemma part_left(a b c: Resource): join(a, b, c) ⇒ part(a, c) by intro h; exists b; exact h

lemma part_right(a b c: Resource): join(a, b, c) ⇒ part(b, c)
  by intro h; exact part_left[join_comm[h]]

lemma part_trans(a b c: Resource): part(a, b) ⇒ part(b, c) ⇒ part(a, c)
proof
  intro ⟨x, first⟩ ⟨y, second⟩
  obtain ⟨z, _, whole⟩ := join_assoc[first, second]
  exact part_left[whole]
qed

lemma part_cell(a b: Resource, l: Loc, v: Val):
  part(a, b) ⇒ cells(a, l) = Owned(v) ⇒ cells(b, l) = Owned(v)
  by intro ⟨x, heaps, _⟩; auto

lemma part_owns(a b: Resource, t: Trace): part(a, b) ⇒ rights(a) = Owns(t) ⇒ rights(b) = Owns(t)
  by intro ⟨x, _, traces⟩; cases rights(x); auto

lemma part_seen(a b: Resource): part(a, b) ⇒ seen(rights(a)) ⊑ seen(rights(b))
  by intro ⟨x, _, traces⟩; cases rights(a); cases rights(x); auto
