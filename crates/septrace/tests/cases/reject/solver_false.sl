// Each statement is false, and close to one that the solver proves.

lemma swapped_quantifiers(R: Val → Val → Bool): (∀y. ∃x. R(x, y)) ⇒ ∃x. ∀y. R(x, y) by auto
lemma chain_backwards(P: Int → Bool): P(0) ∧ (∀n: Int. P(n) ⇒ P(n + 1)) ⇒ P(-1) by auto
lemma injective(f: Int → Int, a b: Int): f(a) = f(b) ⇒ a = b by auto
lemma smaller_natural(n: Nat): ∃m: Nat. m < n by auto
lemma strict_means(a b: Int): 2 × a × b < a × a + b × b by auto
lemma scaling(a b c: Int): a ≤ b ⇒ a × c ≤ b × c by auto
lemma exact_division(a b: Int): (a × b) div b = a by auto
lemma no_triples(a b c: Nat): a > 0 ∧ b > 0 ⇒ a × a + b × b ≠ c × c by auto

lemma position_is_member(s: Trace, i: Nat): i ≤ |s| ⇒ s[i] ∈ s by auto
lemma last_event(t: Trace, v: Val): (t · v)[|t|] = v by auto
lemma parts_agree(s t u v: Trace): s ++ t = u ++ v ⇒ s = u by auto
lemma suffix_of_snoc(s: Trace, a: Val, n: Nat): (s · a)[n + 1..] = s[n + 1..] · a by auto
lemma prefixes_compare(s t u: Trace): u ⊑ s ∧ u ⊑ t ⇒ s ⊑ t ∨ t ⊑ s by auto
lemma rev_distributes(s t: Trace): rev(s ++ t) = rev(s) ++ rev(t) by auto
lemma same_positions(s t: Trace): (∀i: Nat. s[i] = t[i]) ⇒ s = t by auto
lemma filter_keeps(p: Val → Bool, s: Trace): |filter(p, s)| = |s| by induction s; auto

def noclose(t: Trace, n m: Nat): Bool := ∀k: Nat. n < k < m ⇒ t[k] ≠ #close
def isopen(t: Trace, n: Nat): Bool := ∃m < n. t[m] = #open ∧ noclose(t, m, n)
def L_file(t: Trace): Bool :=
  (∀e ∈ t. e ∈ [#open, #close, #read]) ∧ (∀n: Nat. t[n] = #read ∨ t[n] = #close ⇒ isopen(t, n))

lemma read_at_any_time(t: Trace): L_file(t) ⇒ L_file(t · #read) by auto
lemma read_after_close(t: Trace): L_file(t) ∧ isopen(t, |t| + 1) ⇒ L_file(t · #close · #read)
  by auto
lemma suffix_closed(s t: Trace): L_file(s ++ t) ⇒ L_file(t) by auto

inductive pairs: Trace → Bool
  | pairs_none: pairs(ε)
  | pairs_more(s: Trace): pairs(s) ⇒ pairs(s · #a · #b)

lemma half_a_pair(s: Trace): pairs(s) ⇒ pairs(s · #a) by auto

def insert(x: Int, s: seq Int): seq Int :=
  match s with | [] => [x] | y :: rest => if x ≤ y then x :: s else y :: insert(x, rest) end end

lemma insert_at_the_front(x: Int, s: seq Int): insert(x, s) = x :: s by induction s; auto
