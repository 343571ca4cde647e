// Exercises on trace protocols, with languages written by hand in several styles.

// A lock with an owner, as an automaton.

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

lemma lock_acquire(t: Trace, a: Val):
  lock_state(t) = #free ⇒ lock_state(t · ⟨#acquire, a⟩) = ⟨#held, a⟩
  by auto
lemma lock_stranger(t: Trace, a b: Val):
  lock_state(t) = ⟨#held, a⟩ ∧ a ≠ b ⇒ t · ⟨#release, b⟩ ∉ L_lock
  by auto
lemma lock_error_stays(t: Trace): fold(t, #error, lock_step) = #error by induction t; auto
lemma lock_prefix_closed(s t: Trace): s ⊑ t ∧ t ∈ L_lock ⇒ s ∈ L_lock
  by auto using lock_error_stays

fun with_lock(who, p) := emit ⟨#acquire, who⟩; p := !p + 1; emit ⟨#release, who⟩
theorem with_lock_spec(who p: Val, n: Int, t: Trace):
  {trace(t) * inv(L_lock) * lock_state(t) = #free * p ↦ n}
  with_lock(who, p)
  {∃u. trace(u) * lock_state(u) = #free * p ↦ n + 1}
  by auto

// A reference count, by counting events. Nothing happens once it is zero.

def count(e: Val, t: Trace): Nat := |filter(λx. x = e, t)|
def refs(t: Trace): Int := 1 + count(#retain, t) - count(#drop, t)
def L_refs(t: Trace): Bool := ∀s e. s · e ⊑ t ⇒ refs(s) > 0

lemma refs_retain(t: Trace):
  t ∈ L_refs ∧ refs(t) > 0 ⇒ t · #retain ∈ L_refs ∧ refs(t · #retain) = refs(t) + 1
  by auto
lemma refs_zero_is_final(s t: Trace): t ∈ L_refs ∧ s ⊑ t ∧ refs(s) = 0 ⇒ s = t by auto

def counted(p: Val, n: Int): Prop := ∃t. trace(t) * inv(L_refs) * p ↦ n * refs(t) = n
fun drop_ref(p) := emit #drop; p := !p - 1; !p = 0
theorem drop_ref_spec(p: Val, n: Int):
  {counted(p, n) * n > 0} drop_ref(p) {r. counted(p, n - 1) * (r = 1 ⇔ n = 1)}
  by auto

fun drop_all(p) := while !p > 0 do drop_ref(p) end
theorem drop_all_spec(p: Val, n: Nat): {counted(p, n)} drop_all(p) {counted(p, 0)}
outline
  while !p > 0 invariant {∃k: Int. counted(p, k) * k ≥ 0} do drop_ref(p) end
qed

// A request is acknowledged at most once, and only after it is made.

def L_ack(t: Trace): Bool :=
  ∀(i: Nat) x. t[i] = ⟨#ack, x⟩ ⇒ ⟨#req, x⟩ ∈ t[1..i - 1] ∧ ⟨#ack, x⟩ ∉ t[1..i - 1]

lemma ack_request(t: Trace, x: Val): t ∈ L_ack ⇒ t · ⟨#req, x⟩ ∈ L_ack by auto
lemma ack_once(t: Trace, x: Val, i j: Nat): t ∈ L_ack ∧ t[i] = ⟨#ack, x⟩ ∧ t[j] = ⟨#ack, x⟩ ⇒ i = j
  by auto

def below(t: Trace, n: Int): Bool := ∀k: Int. ⟨#ack, k⟩ ∈ t ⇒ k < n
fun serve(p, n) := while !p < n do emit ⟨#req, !p⟩; emit ⟨#ack, !p⟩; p := !p + 1 end
theorem serve_spec(p: Val, n: Nat):
  {trace(ε) * inv(L_ack) * p ↦ 0} serve(p, n) {∃t. trace(t) * ∀k < n. ⟨#ack, k⟩ ∈ t}
outline
  while !p < n
  invariant {∃t (i: Nat). trace(t) * inv(L_ack) * p ↦ i * below(t, i) * ∀k < i. ⟨#ack, k⟩ ∈ t}
  do emit ⟨#req, !p⟩; emit ⟨#ack, !p⟩; p := !p + 1 end
qed

// Transactions, as a grammar.

inductive writes: Trace → Bool
  | writes_none: writes(ε)
  | writes_more(k v: Val, t: Trace): writes(t) ⇒ writes(t · ⟨#write, k, v⟩)
inductive settled: Trace → Bool
  | settled_none: settled(ε)
  | settled_commit(t w: Trace): settled(t) ∧ writes(w) ⇒ settled(t · #begin ++ w · #commit)
  | settled_abort(t w: Trace): settled(t) ∧ writes(w) ⇒ settled(t · #begin ++ w · #abort)
def in_txn(t: Trace): Bool := ∃s w. t = s · #begin ++ w ∧ settled(s) ∧ writes(w)

lemma txn_begin(t: Trace): settled(t) ⇒ in_txn(t · #begin) by auto
lemma txn_write(t: Trace, k v: Val): in_txn(t) ⇒ in_txn(t · ⟨#write, k, v⟩) by auto
lemma txn_commit(t: Trace): in_txn(t) ⇒ settled(t · #commit) by auto
lemma txn_no_bare_commit: ¬settled([#commit]) by auto

// Capabilities, by recursion from the latest event.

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

lemma cap_use(t: Trace, c: Val): t ∈ L_cap ∧ granted(t, c) ⇒ t · ⟨#use, c⟩ ∈ L_cap by auto
lemma cap_revoked(t: Trace, c: Val): t · ⟨#revoke, c⟩ · ⟨#use, c⟩ ∉ L_cap by auto
lemma cap_survives(t u: Trace, c: Val): granted(t, c) ∧ ⟨#revoke, c⟩ ∉ u ⇒ granted(t ++ u, c)
  by induction u; auto

fun use_often(c, n) := if n > 0 then emit ⟨#use, c⟩; use_often(c, n - 1) end
theorem use_often_spec(c: Val, n: Nat, t: Trace):
  {trace(t) * inv(L_cap) * granted(t, c)} use_often(c, n) {∃u. trace(u) * granted(u, c)}
  by induction n; auto

// A bounded buffer, by the level at every prefix.

def level(t: Trace): Int :=
  match t with
  | [] => 0
  | e :: rest => level(rest) + if e = #put then 1 else if e = #take then -1 else 0 end end
  end
def bounded(cap: Nat, t: Trace): Bool := ∀n ≤ |t|. 0 ≤ level(t[1..n]) ≤ cap

@[rewrite] lemma level_append(s t: Trace): level(s ++ t) = level(s) + level(t) by induction s; auto
lemma buffer_put(cap: Nat, t: Trace): bounded(cap, t) ∧ level(t) < cap ⇒ bounded(cap, t · #put)
  by auto

fun fill(p, cap) := while !p < cap do emit #put; p := !p + 1 end
theorem fill_spec(p: Val, cap: Nat, t: Trace):
  {trace(t) * inv(bounded(cap)) * p ↦ level(t)} fill(p, cap) {∃u. trace(u) * level(u) = cap}
outline
  while !p < cap
  invariant {∃u. trace(u) * inv(bounded(cap)) * p ↦ level(u) * bounded(cap, u)}
  do emit #put; p := !p + 1 end
qed

// A queue, by a relation between the trace and the contents.

inductive queue_after: Trace → seq Val → Bool
  | queue_new: queue_after(ε, ε)
  | queue_enq(t q: Trace, v: Val): queue_after(t, q) ⇒ queue_after(t · ⟨#enq, v⟩, q · v)
  | queue_deq(t q: Trace, v: Val): queue_after(t, v :: q) ⇒ queue_after(t · ⟨#deq, v⟩, q)
def L_queue(t: Trace): Bool := ∃q. queue_after(t, q)

lemma queue_prefix_closed(t u: Trace): t ++ u ∈ L_queue ⇒ t ∈ L_queue by induction u; auto
lemma queue_no_overtaking(a b: Val): [⟨#enq, a⟩, ⟨#enq, b⟩, ⟨#deq, b⟩] ∈ L_queue ⇒ a = b by auto
lemma queue_enqueue_many(t q vs: Trace):
  queue_after(t, q) ⇒ queue_after(t ++ map(λv. ⟨#enq, v⟩, vs), q ++ vs)
  by induction vs; auto

// Allocation, by every way to split the trace.

def heap_step(live: seq Val, e: Val): seq Val :=
  match e with
  | ⟨op, p⟩ => if op = #malloc then p :: live
               else if op = #free then filter(λx. x ≠ p, live) else live end end
  | _ => live
  end
def live(t: Trace): seq Val := fold(t, ε, heap_step)
def L_heap(t: Trace): Bool :=
  ∀s u p. (t = s · ⟨#free, p⟩ ++ u ⇒ p ∈ live(s)) ∧ (t = s · ⟨#malloc, p⟩ ++ u ⇒ p ∉ live(s))

lemma heap_free(t: Trace, p: Val): t ∈ L_heap ∧ p ∈ live(t) ⇒ t · ⟨#free, p⟩ ∈ L_heap by auto
lemma heap_scratch(t: Trace, p: Val): p ∉ live(t) ⇒ live(t · ⟨#malloc, p⟩ · ⟨#free, p⟩) = live(t)
  by auto

def L_fresh(t: Trace): Bool := ∀(i j: Nat) p. t[i] = ⟨#new, p⟩ ∧ t[j] = ⟨#new, p⟩ ⇒ i = j
theorem two_fresh_cells:
  {trace(ε) * inv(L_fresh)}
  let p = ref 0 in emit ⟨#new, p⟩; let q = ref 0 in emit ⟨#new, q⟩
  {∃t. trace(t) * |t| = 2}
  by auto

// Queries are made only by the user who is logged in.

type Phase := | Anonymous | Active(Val) | Broken
def advance(s: Phase, e: Val): Phase :=
  match s with
  | Anonymous => match e with | ⟨op, u⟩ => if op = #login then Active(u) else Broken end
                 | _ => Broken end
  | Active(u) => if e = #logout then Anonymous else if e = ⟨#query, u⟩ then s else Broken end end
  | Broken => Broken
  end
def run(s: Phase, t: Trace): Phase := match t with | [] => s | e :: r => run(advance(s, e), r) end
def L_login(t: Trace): Bool := run(Anonymous, t) ≠ Broken

@[rewrite] lemma run_append(s: Phase, t u: Trace): run(s, t ++ u) = run(run(s, t), u)
  by induction t; auto
lemma run_logged_in(s: Phase, t: Trace, u: Val):
  run(s, t) = Active(u) ⇒ s = Active(u) ∨ ⟨#login, u⟩ ∈ t
  by induction t; auto

def at_phase(s: Phase): Prop := ∃t. trace(t) * inv(L_login) * run(Anonymous, t) = s
fun as_user(u, f) := emit ⟨#login, u⟩; let r = f() in emit #logout; r
theorem as_user_spec(u f: Val, P: Prop, Q: Val → Prop):
  {at_phase(Active(u)) * P} f() {r. at_phase(Active(u)) * Q(r)} ⊢
  {at_phase(Anonymous) * P} as_user(u, f) {r. at_phase(Anonymous) * Q(r)}
  by auto

// A counter that only grows. A history is a lower bound for ever.

def L_grow(t: Trace): Bool :=
  ∀(i j: Nat) (a b: Int). i < j ∧ t[i] = ⟨#value, a⟩ ∧ t[j] = ⟨#value, b⟩ ⇒ a ≤ b
def at_most(t: Trace, n: Int): Bool := ∀a: Int. ⟨#value, a⟩ ∈ t ⇒ a ≤ n
def counter(p: Val, n: Int): Prop := ∃t. p ↦ n * trace(t) * inv(L_grow) * at_most(t, n)
def seen(n: Int): Prop := ∃h. hist(h) * ⟨#value, n⟩ ∈ h
fun bump(p) := p := !p + 1; emit ⟨#value, !p⟩; !p
theorem bump_spec(p: Val, n: Int):
  {counter(p, n)} bump(p) {r. r = n + 1 * counter(p, n + 1) * seen(n + 1)}
  by auto
theorem seen_is_lower_bound(p: Val, m n: Int): counter(p, n) * seen(m) ⊢ m ≤ n by auto
theorem seen_together(m n: Int):
  seen(m) * seen(n) ⊢ ∃h. hist(h) * ⟨#value, m⟩ ∈ h * ⟨#value, n⟩ ∈ h
  by auto
theorem grows_across_a_call(f p: Val, n: Int):
  {∃k: Int. counter(p, k)} f() {∃k: Int. counter(p, k)} ⊢
  {counter(p, n)} bump(p); f() {∃k: Int. counter(p, k) * k > n}
  by auto

// Two-phase commit.

def L_vote(nodes: seq Val, t: Trace): Bool :=
  (∀i: Nat. t[i] = #commit ⇒ ∀n ∈ nodes. ∃j < i. t[j] = ⟨#yes, n⟩) ∧
  ¬(#commit ∈ t ∧ #abort ∈ t) ∧
  (∀n. ¬(⟨#yes, n⟩ ∈ t ∧ ⟨#no, n⟩ ∈ t))

lemma vote_veto(nodes t: Trace, n: Val): L_vote(nodes, t) ∧ n ∈ nodes ∧ ⟨#no, n⟩ ∈ t ⇒ #commit ∉ t
  by auto
theorem vote_agreement(nodes g h t: Trace):
  trace(t) * L_vote(nodes, t) * hist(g) * hist(h) * #commit ∈ g ⊢ #abort ∉ h
  by auto

fun vote(n, ok) := if ok then emit ⟨#yes, n⟩ else emit ⟨#no, n⟩ end
fun coordinate(a, b) := vote(1, a); vote(2, b); if a and b then emit #commit else emit #abort end
theorem coordinate_spec(a b: Nat):
  {trace(ε) * inv(L_vote([1, 2]))} coordinate(a, b) {∃t. trace(t) * (#commit ∈ t ⇔ a > 0 ∧ b > 0)}
  by auto

def linked(p: Val, xs: seq Val): Prop :=
  match xs with | [] => p = () | x :: rest => ∃q. p ↦ ⟨x, q⟩ * linked(q, rest) end
fun collect(p) := if p ≠ () then let ⟨n, q⟩ = !p in emit ⟨#yes, n⟩; collect(q) end
theorem collect_spec(p: Val, nodes xs t: Trace):
  {linked(p, xs) * trace(t) * inv(L_vote(nodes)) * ∀n. ⟨#no, n⟩ ∉ t}
  collect(p)
  {linked(p, xs) * trace(t ++ map(λn. ⟨#yes, n⟩, xs))}
  by induction xs; auto

// A wrapper lemma: a ticket is shown only after it is issued.

def L_ticket(t: Trace): Bool := ∀(i: Nat) k. t[i] = ⟨#show, k⟩ ⇒ ∃j < i. t[j] = ⟨#issue, k⟩
def ticket_ops(office: Prop, ticket: Val → Prop, ops: Val): Spec :=
  ∃issue show. ops = ⟨issue, show⟩ ∧
    {office} issue() {k. office * ticket(k)} ∧
    (∀k. {office * ticket(k)} show(k) {office * ticket(k)})
def Φ_ticket(P0: Prop, ops: Val): Spec :=
  ∃(office: Prop) (ticket: Val → Prop). valid(P0 ⇒ office) ∧ ticket_ops(office, ticket, ops)
def traced(office: Prop): Prop := office * ∃t. trace(t) * inv(L_ticket)
def issued(ticket: Val → Prop, k: Val): Prop := ticket(k) * ∃h. hist(h) * ⟨#issue, k⟩ ∈ h
fun wrap_ticket(issue, show) :=
  ⟨λ_. let k = issue() in emit ⟨#issue, k⟩; k, λk. show(k); emit ⟨#show, k⟩⟩
theorem wrap_ticket_ops(office: Prop, ticket: Val → Prop, ops: Val):
  ticket_ops(office, ticket, ops) ⊢
  {emp} wrap_ticket(ops) {w. spec(ticket_ops(traced(office), issued(ticket), w))}
  by auto
theorem wrap_ticket_correct(P0: Prop, ops: Val):
  Φ_ticket(P0, ops) ⊢ {emp} wrap_ticket(ops) {w. spec(Φ_ticket(P0 * trace(ε) * inv(L_ticket), w))}
  by auto using wrap_ticket_ops

// A witness that is one rule away from what is known.

inductive copied: Trace → Trace → Bool
  | copied_none: copied(ε, ε)
  | copied_more(t q: Trace, v: Val): copied(t, q) ⇒ copied(t · v, q · v)

lemma copy_goes_on(t q: Trace, v: Val): copied(t, q) ⇒ ∃r. copied(t · v, r) by auto

inductive in_pairs: Trace → Bool
  | in_pairs_none: in_pairs(ε)
  | in_pairs_more(t: Trace): in_pairs(t) ⇒ in_pairs(t · #a · #b)

lemma pair_can_be_completed(t: Trace): in_pairs(t) ⇒ ∃u. t · #a ⊑ u ∧ in_pairs(u) by auto

// A member is followed through `filter` and `map`.
lemma selected_and_mapped(s: Trace, p: Val → Bool, f: Val → Val, x: Val):
  x ∈ s ∧ p(x) ∧ (∀y ∈ map(f, filter(p, s)). y = 0) ⇒ f(x) = 0
  by auto
