// Appendix A: a string that came from the user reaches the sink only after it is sanitised.
//
// `esafe(s, t)` reads off the trace that `s` is untainted. It stays true as the trace grows, so
// the wrapped `safe` need only remember, by `hist`, some earlier trace in which it held.

inductive esafe: Val → Trace → Bool
  | esafe_constant(s: Val, t: Trace): esafe(s, t · ⟨#constant, s⟩)
  | esafe_sanitize(s: Val, t: Trace): esafe(s, t · ⟨#sanitize, s⟩)
  | esafe_concat(s a b: Val, t: Trace): esafe(a, t) ∧ esafe(b, t) ⇒ esafe(s, t · ⟨#concat, s, a, b⟩)
  | esafe_later(s e: Val, t: Trace): esafe(s, t) ⇒ esafe(s, t · e)

def allocs(s: Val, t: Trace, n: Nat): Bool :=
  t[n] = ⟨#constant, s⟩ ∨ t[n] = ⟨#input, s⟩ ∨ ∃a b. t[n] = ⟨#concat, s, a, b⟩

def notfresh(t: Trace): Bool := ∃(n m: Nat) s. n ≠ m ∧ allocs(s, t, n) ∧ allocs(s, t, m)

def L_str(t: Trace): Bool := (∀(n: Nat) s. t[n] = ⟨#sink, s⟩ ⇒ esafe(s, t)) ∨ notfresh(t)

def Φ_str(P0: Prop, ops: Val): Spec :=
  ∃input constant sanitize concat sink. ops = ⟨input, constant, sanitize, concat, sink⟩ ∧
  ∃(R: Prop) (str safe: Val → Prop).
    valid(P0 ⇒ R) ∧
    valid(∀s. safe(s) ⇒ safe(s) * safe(s)) ∧
    {R} input() {r. R * str(r)} ∧
    (∀s. {R} constant(s) {r. R * str(r) * safe(r)}) ∧
    (∀s. {R * str(s)} sanitize(s) {R * str(s) * safe(s)}) ∧
    (∀a b. {R * str(a) * str(b)} concat(a, b) {r. R * str(a) * str(b) * str(r)}) ∧
    (∀a b. {R * str(a) * str(b) * safe(a) * safe(b)} concat(a, b)
           {r. R * str(a) * str(b) * str(r) * safe(r)}) ∧
    (∀s. {R * str(s) * safe(s)} sink(s) {R * str(s)})

fun wrap_str(input, constant, sanitize, concat, sink) :=
  ⟨λ_. let r = input() in emit ⟨#input, r⟩; r,
   λy. let r = constant(y) in emit ⟨#constant, r⟩; r,
   λy. sanitize(y); emit ⟨#sanitize, y⟩,
   λ(a, b). let r = concat(a, b) in emit ⟨#concat, r, a, b⟩; r,
   λy. sink(y); emit ⟨#sink, y⟩⟩

lemma esafe_grows(s: Val, t u: Trace): esafe(s, t) ⇒ esafe(s, t ++ u)
  by induction u from end; auto using esafe_later

lemma notfresh_grows(t u: Trace): notfresh(t) ⇒ notfresh(t ++ u) by auto

/// The paper's crucial property.
@[forward] lemma stays_safe(s: Val, t u: Trace):
  u ⊑ t ⇒ esafe(s, u) ∨ notfresh(u) ⇒ esafe(s, t) ∨ notfresh(t)
  by auto using esafe_grows, notfresh_grows

/// Only an event of the sink can take a trace out of the language.
@[forward] lemma L_str_extends(t: Trace, e: Val):
  L_str(t) ∧ (∀s. e = ⟨#sink, s⟩ ⇒ esafe(s, t) ∨ notfresh(t)) ⇒ L_str(t · e)
  by auto using esafe_later, notfresh_grows

theorem wrap_str_correct(P0: Prop, ops: Val):
  Φ_str(P0, ops) ⊢ {emp} wrap_str(ops) {w. spec(Φ_str(P0 * trace(ε) * inv(L_str), w))}
proof
  intro ⟨input, constant, sanitize, concat, sink, rfl, R, str, safe, library⟩
  let R_w: Prop := ∃t ∈ L_str. R * trace(t) * inv(L_str)
  let safe_w(s: Val): Prop := ∃u ∈ L_str. safe(s) * hist(u) * (esafe(s, u) ∨ notfresh(u))
  outline
    ⟨λ_.
       {R_w}
       let r = input() in
       {R * str(r) * ∃t ∈ L_str. trace(t) * inv(L_str)}
       emit ⟨#input, r⟩;
       {R_w * str(r)}
       r
       {r. R_w * str(r)},
     λy.
       {R_w}
       let r = constant(y) in
       {R * str(r) * safe(r) * ∃t ∈ L_str. trace(t) * inv(L_str)}
       emit ⟨#constant, r⟩;
       {R * str(r) * safe(r) * ∃t ∈ L_str. trace(t) * inv(L_str) * hist(t) * esafe(r, t)}
       {R_w * str(r) * safe_w(r)}
       r
       {r. R_w * str(r) * safe_w(r)},
     λs.
       {R_w * str(s)}
       sanitize(s);
       {R * str(s) * safe(s) * ∃t ∈ L_str. trace(t) * inv(L_str)}
       emit ⟨#sanitize, s⟩
       {R * str(s) * safe(s) * ∃t ∈ L_str. trace(t) * inv(L_str) * hist(t) * esafe(s, t)}
       {R_w * str(s) * safe_w(s)},
     // `concat` has two triples. This is the one for safe strings, and the last step of the whole
     // outline proves the other from the same code.
     λ(a, b).
       {R_w * str(a) * str(b) * safe_w(a) * safe_w(b)}
       {R * str(a) * str(b) * safe(a) * safe(b) * ∃t u v ∈ L_str. trace(t) * inv(L_str) *
        hist(u) * hist(v) * (esafe(a, u) ∨ notfresh(u)) * (esafe(b, v) ∨ notfresh(v))}
       let s = concat(a, b) in
       {R * str(a) * str(b) * str(s) * safe(s) * ∃t u v ∈ L_str. trace(t) * inv(L_str) *
        hist(u) * hist(v) * (esafe(a, u) ∨ notfresh(u)) * (esafe(b, v) ∨ notfresh(v))}
       emit ⟨#concat, s, a, b⟩;
       {R * str(a) * str(b) * str(s) * safe(s) * ∃t ∈ L_str. trace(t) * inv(L_str) *
        (esafe(s, t) ∨ notfresh(t))}
       // The paper leaves out that assertion. PAllocHist gives the next, with `t` for `u`.
       {R * str(a) * str(b) * str(s) * safe(s) * ∃t u ∈ L_str. trace(t) * inv(L_str) *
        hist(u) * (esafe(s, u) ∨ notfresh(u))}
       {R_w * str(a) * str(b) * str(s) * safe_w(s)}
       s
       {s. R_w * str(a) * str(b) * str(s) * safe_w(s)},
     λs.
       {R_w * str(s) * safe_w(s)}
       {R * str(s) * safe(s) * ∃t u ∈ L_str. trace(t) * inv(L_str) *
        safe(s) * hist(u) * (esafe(s, u) ∨ notfresh(u))}
       sink(s);
       {R * str(s) * ∃t u ∈ L_str. trace(t) * inv(L_str) *
        safe(s) * hist(u) * (esafe(s, u) ∨ notfresh(u))}
       emit ⟨#sink, s⟩
       {R * str(s) * ∃t ∈ L_str. trace(t · ⟨#sink, s⟩) * inv(L_str) * t · ⟨#sink, s⟩ ∈ L_str}
       {R_w * str(s)}⟩
    {w. spec(Φ_str(P0 * trace(ε) * inv(L_str), w))} by (exists R_w, str, safe_w; auto)
  qed
qed
