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

/// Nothing is added or removed after position `n`.
def unchanged(t: Trace, n: Nat): Bool := #add ∉ t[n+1..] ∧ #remove ∉ t[n+1..]

/// The paper's key property: an iterator that was made since the last change may be used.
lemma may_next(t: Trace, n: Nat, x: Val):
  t ∈ L_coll ∧ unchanged(t, n) ∧ ⟨#iterator, x⟩ ∈ t[n+1..] ⇒ t · ⟨#next, x⟩ ∈ L_coll
  by auto

theorem wrap_coll_correct(P0: Prop, ops: Val):
  Φ_coll(P0, ops) ⊢ {emp} wrap_coll(ops) {w. spec(Φ_coll(P0 * trace(ε) * inv(L_coll), w))}
proof
  intro ⟨size, add, remove, iterator, next, rfl, coll, iter, library⟩
  let coll_w(c: Val): Prop := ∃v (n: Nat). c = ⟨v, n⟩ * coll(v) *
    ∃t ∈ L_coll. trace(t) * inv(L_coll) * unchanged(t, n) * n ≤ |t|
  let iter_w(x c: Val): Prop := ∃v (n: Nat). c = ⟨v, n⟩ * iter(x, v) *
    ∃u ∈ L_coll. hist(u) * ⟨#iterator, x⟩ ∈ u[n+1..]
  outline using may_next
    ⟨λy. ∀c.
       {coll_w(c) * y = ()}
       let r = size(y) in
       {∃v (n: Nat) t. c = ⟨v, n⟩ * coll(v) * trace(t) * inv(L_coll) * t ∈ L_coll *
        unchanged(t, n) * n ≤ |t|}
       emit #size;
       {coll_w(c)}
       r
       {coll_w(c)},
     λz. ∀c.
       {coll_w(c)}
       {∃v (n: Nat) t. c = ⟨v, n⟩ * coll(v) * trace(t) * inv(L_coll) * t ∈ L_coll *
        unchanged(t, n) * n ≤ |t|}
       add(z);
       {∃v (n: Nat) t. coll(v) * trace(t) * inv(L_coll) * t ∈ L_coll * unchanged(t, n) * n ≤ |t|}
       emit #add
       {∃v (n: Nat) t. coll(v) * trace(t · #add) * inv(L_coll) * t ∈ L_coll *
        unchanged(t, n) * n ≤ |t|}
       // The new version has the position of the event just emitted.
       {∃d. coll_w(d)},
     λz. ∀c.
       {coll_w(c)}
       {∃v (n: Nat) t. c = ⟨v, n⟩ * coll(v) * trace(t) * inv(L_coll) * t ∈ L_coll *
        unchanged(t, n) * n ≤ |t|}
       remove(z);
       {∃v (n: Nat) t. coll(v) * trace(t) * inv(L_coll) * t ∈ L_coll * unchanged(t, n) * n ≤ |t|}
       emit #remove
       {∃v (n: Nat) t. coll(v) * trace(t · #remove) * inv(L_coll) * t ∈ L_coll *
        unchanged(t, n) * n ≤ |t|}
       {∃d. coll_w(d)},
     λ_. ∀c.
       {coll_w(c)}
       {∃v (n: Nat) t. c = ⟨v, n⟩ * coll(v) * trace(t) * inv(L_coll) * t ∈ L_coll *
        unchanged(t, n) * n ≤ |t|}
       let r = iterator() in
       {∃v (n: Nat) t. c = ⟨v, n⟩ * coll(v) * iter(r, v) * trace(t) *
        inv(L_coll) * t ∈ L_coll * unchanged(t, n) * n ≤ |t|}
       emit ⟨#iterator, r⟩;
       {∃v (n: Nat) t. c = ⟨v, n⟩ * coll(v) * iter(r, v) * trace(t · ⟨#iterator, r⟩) *
        inv(L_coll) * t ∈ L_coll * unchanged(t, n) * n ≤ |t|}
       // By PAllocHist, the iterator remembers the trace in which it was made.
       {coll_w(c) * iter_w(r, c)}
       r
       {r. coll_w(c) * iter_w(r, c)},
     λx. ∀c.
       {coll_w(c) * iter_w(x, c)}
       {∃v (n: Nat) t u. c = ⟨v, n⟩ * coll(v) * iter(x, v) * trace(t) * hist(u) * inv(L_coll) *
        t ∈ L_coll * u ∈ L_coll * unchanged(t, n) * n ≤ |t| * ⟨#iterator, x⟩ ∈ u[n+1..]}
       let r = next(x) in
       {∃v (n: Nat) t u. c = ⟨v, n⟩ * coll(v) * iter(x, v) * trace(t) * hist(u) * inv(L_coll) *
        t ∈ L_coll * u ∈ L_coll * unchanged(t, n) * n ≤ |t| * ⟨#iterator, x⟩ ∈ u[n+1..]}
       // By PUseHist `u ⊑ t`, so `may_next` applies.
       emit ⟨#next, x⟩;
       {∃v (n: Nat) t u. c = ⟨v, n⟩ * coll(v) * iter(x, v) * trace(t · ⟨#next, x⟩) * hist(u) *
        inv(L_coll) * t ∈ L_coll * u ∈ L_coll * unchanged(t, n) * n ≤ |t| *
        ⟨#iterator, x⟩ ∈ u[n+1..]}
       {coll_w(c) * iter_w(x, c)}
       r
       {coll_w(c) * iter_w(x, c)}⟩
    {w. spec(Φ_coll(P0 * trace(ε) * inv(L_coll), w))} by (exists coll_w, iter_w; auto)
  qed
qed
