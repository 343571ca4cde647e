// Rewriting, substitution, cases and induction.

type Tree := | Leaf | Node(Tree, Int, Tree)

def size(t: Tree): Nat := match t with | Leaf => 0 | Node(l, _, r) => size(l) + 1 + size(r) end
def mirror(t: Tree): Tree := match t with | Leaf => Leaf | Node(l, x, r) => Node(mirror(r), x, mirror(l)) end
def double(n: Nat): Nat := match n with | 0 => 0 | m + 1 => double(m) + 2 end
def twice(f: Int → Int, x: Int): Int := f(f(x))

theorem rewrite_both_ways(f: Val → Val, a b: Val): a = b ⇒ f(a) = b ⇒ f(b) = a
  by intro same h; rewrite same at h; rewrite h, ←same; reflexivity

theorem rewrite_under_binders(f g: Int → Int): (∀x. f(x) = g(x)) ⇒ (∀y. g(y) > 0) ⇒ ∀z. f(z) > 0
  by intro same h; rewrite same; exact h

theorem rewrite_leaves_conditions(f: Int → Int): (∀x. x > 0 ⇒ f(x) = 1) ⇒ f(2) = 1
proof
  intro h
  rewrite h
  reflexivity
  simp
qed

theorem rewrite_equivalence(P Q R: Prop): (P ⊣⊢ Q) ⇒ (P * R ⊢ Q * R)
  by intro same; rewrite same; reflexivity

theorem unfolding(x: Int): twice(λy. y + 1, x) = x + 2 by unfold twice; reflexivity
theorem unfolding_computes(t: Tree): size(Node(t, 1, t)) = size(t) + 1 + size(t) by unfold size; reflexivity
theorem simp_computes: double(3) = 6 ∧ mirror(Node(Leaf, 1, Leaf)) ≠ Leaf by simp
theorem simp_unfolds(x: Int): twice(λy. y, x) = x by simp using twice
theorem simp_at(a b: Val, s: Trace): a :: s = [b] ⇒ s = [] by intro h; simp at h; exact h
theorem simp_closes_absurd(a: Val, b: Bool): [a] = [] ⇒ b by intro h; simp at h
theorem simp_uses_the_library(s: Trace): s ++ [] = s by simp

theorem subst_by_name(a b c: Val): a = b ⇒ b = c ⇒ a = c by intro h k; subst h; subst c; reflexivity
theorem subst_all(a b c d: Val): ⟨a, b⟩ = ⟨c, d⟩ ⇒ ⟨b, a⟩ = ⟨d, c⟩ by intro h; subst; reflexivity
theorem tags_differ(b: Bool): #open = #close ⇒ b by intro rfl
theorem subst_nat(m n: Nat): m = n + 1 ⇒ double(m) = double(n) + 2 by intro rfl; simp

theorem functions(f: Int → Int): (λx: Int. f(x + 0)) = f by extensionality; intro x; simp
theorem assertions(P Q: Prop): (P * Q) = (Q * P) by extensionality; exact star_comm

theorem cases_on_bool(a: Bool): a ∨ ¬a by cases a as h; (left; exact h) <|> (right; exact h)

theorem cases_on_value(t: Tree): t = Leaf ∨ ∃l r: Tree. ∃x: Int. t = Node(l, x, r)
proof
  cases t
  { left; reflexivity }
  right; exists t1, t2, x; reflexivity
qed

theorem cases_on_term(s: Trace): rev(s) = [] ∨ ∃x. x ∈ rev(s)
proof
  cases rev(s) as (⟨empty⟩ | ⟨x, rest, shape⟩)
  { left; exact empty }
  right; exists x; rewrite shape; simp
qed

theorem structural(t: Tree): mirror(mirror(t)) = t
proof
  induction t
  reflexivity
  simp using ih, ih1
qed

theorem on_numbers(n: Nat): double(n) = 2 × n
proof
  induction n as (_ | ⟨m, smaller⟩)
  simp
  simp; rewrite smaller; reflexivity
qed

def onto(s t: Trace): Trace := match s with | [] => t | x :: rest => onto(rest, x :: t) end

theorem others_are_generalised(s t: Trace): |onto(s, t)| = |s| + |t| by induction s; auto

theorem facts_come_along(s: Trace, n: Int): n > 0 ⇒ |s| + n > 0
proof
  intro positive
  induction s
  auto
  have shorter := ih(n)[positive]
  auto
qed

theorem on_a_bound_variable: ∀n: Nat. double(n) ≥ n by induction n; auto

theorem by_twos(p: Nat → Bool): p(0) ⇒ p(1) ⇒ (∀n: Nat. p(n) ⇒ p(n + 2)) ⇒ ∀n: Nat. p(n)
proof
  intro first second step
  have both: ∀n: Nat. p(n) ∧ p(n + 1) by induction n; auto
  exact both
qed

theorem using_a_rule(n: Nat): n + 1 > 0 by induction n using by_twos; auto

theorem from_the_end(t: Trace): |rev(t)| = |t| by induction t from end; auto

theorem rewrite_matches_sums(f: Int → Int, n: Nat): (∀k: Nat. f(k) = 0) ⇒ f(n + 1) = 0
  by intro h; rewrite h; reflexivity

type Wide := | Tip | Fan(Nat → Wide)

def finite(w: Wide): Bool := match w with | Tip => ⊤ | Fan(f) => ∀n: Nat. finite(f(n)) end

theorem on_functions(w: Wide): finite(w) by induction w; simp; exact ih

theorem local_definitions_survive(t: Trace): ∀n: Nat. n + |t| ≥ |t|
proof
  let total: Nat := |t|
  induction n
  auto
  have same: total = |t| by reflexivity
  auto
qed

theorem already_simple: ⊤ by simp
