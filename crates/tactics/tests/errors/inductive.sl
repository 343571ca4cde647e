// Rules that define no predicate.

inductive liar: Nat → Bool | liar_rule(n: Nat): ¬liar(n) ⇒ liar(n)
inductive greedy: Val → Prop | greedy_rule(p: Val): greedy(p) −∗ ⊥ ⊢ greedy(p)

def unless(a b: Bool): Bool := a ⇒ b
inductive hidden: Nat → Bool | hidden_rule(n: Nat): unless(hidden(n), ⊥) ⇒ hidden(n)
inductive two_sided: Nat → Bool | two_sided_rule(n: Nat): (two_sided(n) ⇔ n = 0) ⇒ two_sided(n)
inductive filtered: Val → Bool | filtered_rule(s: Trace): filter(filtered, s) = [] ⇒ filtered(0)
inductive in_argument: Bool → Bool | in_argument_rule: in_argument(in_argument(⊤))
inductive in_precondition: Val → Prop | pre_rule(f: Val): spec({in_precondition(f)} f() {emp}) ⊢ in_precondition(f)
inductive beside_the_point: Nat → Bool | other_rule(n: Nat): n = n
inductive a_number: Nat → Int
inductive stray: Nat → Bool | stray_rule(x: 'a): stray(0)
