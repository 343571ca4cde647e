// Exercises on trace protocols, each with a slip that makes it false.

// Only the owner releases a lock, and a run may end with the lock held.

def lock_step(s e: Val): Val :=
  match e with
  | ⟨op, who⟩ =>
      if op = #acquire ∧ s = #free then ⟨#held, who⟩
      else if op = #release ∧ s = ⟨#held, who⟩ then #free
      else #error end end
  | _ => #error
  end
def lock_state(t: Trace): Val := fold(t, #free, lock_step)
def L_lock(t: Trace): Bool := lock_state(t) ≠ #error

lemma anyone_releases(t: Trace, a b: Val): lock_state(t) = ⟨#held, a⟩ ⇒ t · ⟨#release, b⟩ ∈ L_lock
  by auto
lemma lock_runs_compose(s t: Trace): s ∈ L_lock ∧ t ∈ L_lock ⇒ s ++ t ∈ L_lock by auto

// A count of zero is final.

def count(e: Val, t: Trace): Nat := |filter(λx. x = e, t)|
def refs(t: Trace): Int := 1 + count(#retain, t) - count(#drop, t)
def L_refs(t: Trace): Bool := ∀s e. s · e ⊑ t ⇒ refs(s) > 0
def counted(p: Val, n: Int): Prop := ∃t. trace(t) * inv(L_refs) * p ↦ n * refs(t) = n
fun drop_ref(p) := emit #drop; p := !p - 1; !p = 0

lemma retain_revives(t: Trace): t ∈ L_refs ∧ refs(t) ≥ 0 ⇒ t · #retain ∈ L_refs by auto
theorem drop_without_a_reference(p: Val, n: Nat): {counted(p, n)} drop_ref(p) {counted(p, n - 1)}
  by auto

// A request may have been acknowledged already.

def L_ack(t: Trace): Bool :=
  ∀(i: Nat) x. t[i] = ⟨#ack, x⟩ ⇒ ⟨#req, x⟩ ∈ t[1..i - 1] ∧ ⟨#ack, x⟩ ∉ t[1..i - 1]

lemma ack_any_request(t: Trace, x: Val): t ∈ L_ack ∧ ⟨#req, x⟩ ∈ t ⇒ t · ⟨#ack, x⟩ ∈ L_ack by auto

// A capability may have been revoked since it was granted.

def granted_back(r: Trace, c: Val): Bool :=
  match r with
  | [] => ⊥
  | e :: rest => e = ⟨#grant, c⟩ ∨ (e ≠ ⟨#revoke, c⟩ ∧ granted_back(rest, c))
  end
def uses_back(r: Trace): Bool :=
  match r with
  | [] => ⊤
  | e :: rest => uses_back(rest) ∧ ∀c. e = ⟨#use, c⟩ ⇒ granted_back(rest, c)
  end
def granted(t: Trace, c: Val): Bool := granted_back(rev(t), c)
def L_cap(t: Trace): Bool := uses_back(rev(t))

lemma once_granted(t: Trace, c: Val): t ∈ L_cap ∧ ⟨#grant, c⟩ ∈ t ⇒ t · ⟨#use, c⟩ ∈ L_cap by auto
theorem stale_capability(h t: Trace, c: Val):
  {trace(t) * inv(L_cap) * hist(h) * granted(h, c)} emit ⟨#use, c⟩ {⊤}
  by auto

// A buffer may be full, and a queue gives up its oldest element.

def level(t: Trace): Int :=
  match t with
  | [] => 0
  | e :: rest => level(rest) + if e = #put then 1 else if e = #take then -1 else 0 end end
  end
def bounded(cap: Nat, t: Trace): Bool := ∀n ≤ |t|. 0 ≤ level(t[1..n]) ≤ cap
inductive queue_after: Trace → seq Val → Bool
  | queue_new: queue_after(ε, ε)
  | queue_enq(t q: Trace, v: Val): queue_after(t, q) ⇒ queue_after(t · ⟨#enq, v⟩, q · v)
  | queue_deq(t q: Trace, v: Val): queue_after(t, v :: q) ⇒ queue_after(t · ⟨#deq, v⟩, q)

lemma put_when_full(cap: Nat, t: Trace): bounded(cap, t) ∧ level(t) ≤ cap ⇒ bounded(cap, t · #put)
  by auto
lemma queue_is_a_stack(t q: Trace, v: Val): queue_after(t, q · v) ⇒ queue_after(t · ⟨#deq, v⟩, q)
  by auto

// A new cell differs from the other cells, not from all that the trace mentions.

def L_fresh(t: Trace): Bool := ∀(i j: Nat) p. t[i] = ⟨#new, p⟩ ∧ t[j] = ⟨#new, p⟩ ⇒ i = j
theorem fresh_forever(t: Trace): {trace(t) * inv(L_fresh)} let p = ref 0 in emit ⟨#new, p⟩ {⊤}
  by auto

// A history gives only a lower bound.

def L_grow(t: Trace): Bool :=
  ∀(i j: Nat) (a b: Int). i < j ∧ t[i] = ⟨#value, a⟩ ∧ t[j] = ⟨#value, b⟩ ⇒ a ≤ b
def at_most(t: Trace, n: Int): Bool := ∀a: Int. ⟨#value, a⟩ ∈ t ⇒ a ≤ n
def counter(p: Val, n: Int): Prop := ∃t. p ↦ n * trace(t) * inv(L_grow) * at_most(t, n)
def seen(n: Int): Prop := ∃h. hist(h) * ⟨#value, n⟩ ∈ h
theorem seen_is_current(p: Val, m n: Int): counter(p, n) * seen(m) ⊢ m = n by auto

// A node that has not voted has not agreed.

def L_vote(nodes: seq Val, t: Trace): Bool :=
  (∀i: Nat. t[i] = #commit ⇒ ∀n ∈ nodes. ∃j < i. t[j] = ⟨#yes, n⟩) ∧
  ¬(#commit ∈ t ∧ #abort ∈ t) ∧
  (∀n. ¬(⟨#yes, n⟩ ∈ t ∧ ⟨#no, n⟩ ∈ t))

lemma commit_unopposed(nodes t: Trace):
  L_vote(nodes, t) ∧ (∀n ∈ nodes. ⟨#no, n⟩ ∉ t) ∧ #abort ∉ t ⇒ L_vote(nodes, t · #commit)
  by auto
