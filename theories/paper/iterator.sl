// Section 5.2: once a collection changes, the iterators made before are never used again.
//
// The specification gives the collection an abstract version, which `add` and `remove` replace and
// `next` must share with its iterator. A wrapped version also holds the position `n` of the last
// change in the trace. The collection knows that nothing has changed since `n`, and an iterator
// that it was made after `n`.

def coll_event(e: Val): Bool :=
  e ∈ [#size, #add, #remove] ∨ ∃x. e = ⟨#iterator, x⟩ ∨ e = ⟨#next, x⟩

def L_coll(t: Trace): Bool :=
  (∀e ∈ t. coll_event(e)) ∧
  (∀(i: Nat) x. t[i] = ⟨#next, x⟩ ⇒
    ∃j < i. t[j] = ⟨#iterator, x⟩ ∧ ∀k: Nat. j < k < i ⇒ t[k] ∉ [#add, #remove])

def Φ_coll(P0: Prop, ops: Val): Spec :=
  ∃size add remove iterator next. ops = ⟨size, add, remove, iterator, next⟩ ∧
  ∃(coll: Val → Prop) (iter: Val → Val → Prop).
    valid(P0 ⇒ ∃c. coll(c)) ∧
    (∀c. {coll(c)} size() {coll(c)}) ∧
    (∀c x. {coll(c)} add(x) {∃d. coll(d)}) ∧
    (∀c x. {coll(c)} remove(x) {∃d. coll(d)}) ∧
    (∀c. {coll(c)} iterator() {r. coll(c) * iter(r, c)}) ∧
    (∀c x. {coll(c) * iter(x, c)} next(x) {coll(c) * iter(x, c)})

fun wrap_coll(size, add, remove, iterator, next) :=
  ⟨λy. let r = size(y) in emit #size; r,
   λy. add(y); emit #add,
   λy. remove(y); emit #remove,
   λ_. let r = iterator() in emit ⟨#iterator, r⟩; r,
   λy. let r = next(y) in emit ⟨#next, y⟩; r⟩

theorem wrap_coll_correct(P0: Prop, ops: Val):
  Φ_coll(P0, ops) ⊢ {emp} wrap_coll(ops) {w. spec(Φ_coll(P0 * trace(ε) * inv(L_coll), w))}
proof
  intro ⟨size, add, remove, iterator, next, rfl, coll, iter, library⟩
  let unchanged(t: Trace, n: Nat): Bool := n ≤ |t| ∧ #add ∉ t[n+1..] ∧ #remove ∉ t[n+1..]
  let since(t: Trace, n: Nat): Prop := trace(t) * inv(L_coll) * t ∈ L_coll * unchanged(t, n)
  let made(x: Val, n: Nat): Prop := ∃u ∈ L_coll. hist(u) * ⟨#iterator, x⟩ ∈ u[n+1..]
  let coll_w(c: Val): Prop := ∃v (n: Nat) t. c = ⟨v, n⟩ * coll(v) * since(t, n)
  let iter_w(x c: Val): Prop := ∃v (n: Nat). c = ⟨v, n⟩ * iter(x, v) * made(x, n)
  outline
    ⟨λy. ∀c.
       {coll_w(c) * y = ()}
       let r = size(y) in
       {∃v (n: Nat) t. c = ⟨v, n⟩ * coll(v) * since(t, n)}
       emit #size;
       {coll_w(c)}
       r
       {coll_w(c)},
     λy. ∀c.
       {coll_w(c)}
       {∃v (n: Nat) t. c = ⟨v, n⟩ * coll(v) * since(t, n)}
       add(y);
       {∃v (n: Nat) t. coll(v) * since(t, n)}
       emit #add
       {∃v t. coll(v) * since(t · #add, |t · #add|)}
       {∃d. coll_w(d)},
     λy. ∀c.
       {coll_w(c)}
       {∃v (n: Nat) t. c = ⟨v, n⟩ * coll(v) * since(t, n)}
       remove(y);
       {∃v (n: Nat) t. coll(v) * since(t, n)}
       emit #remove
       {∃v t. coll(v) * since(t · #remove, |t · #remove|)}
       {∃d. coll_w(d)},
     λ_. ∀c.
       {coll_w(c)}
       {∃v (n: Nat) t. c = ⟨v, n⟩ * coll(v) * since(t, n)}
       let r = iterator() in
       {∃v (n: Nat) t. c = ⟨v, n⟩ * coll(v) * iter(r, v) * since(t, n)}
       emit ⟨#iterator, r⟩;
       {∃v (n: Nat) t. c = ⟨v, n⟩ * coll(v) * iter(r, v) * since(t · ⟨#iterator, r⟩, n) * n ≤ |t|}
       {coll_w(c) * iter_w(r, c)}
       r
       {r. coll_w(c) * iter_w(r, c)},
     λx. ∀c.
       {coll_w(c) * iter_w(x, c)}
       {∃v (n: Nat) t. c = ⟨v, n⟩ * coll(v) * iter(x, v) * since(t, n) * made(x, n)}
       let r = next(x) in
       {∃v (n: Nat) t. c = ⟨v, n⟩ * coll(v) * iter(x, v) * since(t, n) * made(x, n)}
       emit ⟨#next, x⟩;
       {∃v (n: Nat) t. c = ⟨v, n⟩ * coll(v) * iter(x, v) * since(t · ⟨#next, x⟩, n) * made(x, n)}
       {coll_w(c) * iter_w(x, c)}
       r
       {coll_w(c) * iter_w(x, c)}⟩
    {w. spec(Φ_coll(P0 * trace(ε) * inv(L_coll), w))} by (exists coll_w, iter_w; auto)
  qed
qed
