// Trace languages, and the events that keep a trace within them.

// A file is read or closed only while it is open.

def noclose(t: Trace, n m: Nat): Bool := ∀k: Nat. n < k < m ⇒ t[k] ≠ #close
def isopen(t: Trace, n: Nat): Bool := ∃m < n. t[m] = #open ∧ noclose(t, m, n)
def L_file(t: Trace): Bool :=
  (∀e ∈ t. e ∈ [#open, #close, #read]) ∧ (∀n: Nat. t[n] = #read ∨ t[n] = #close ⇒ isopen(t, n))

lemma file_start: L_file(ε) by auto
lemma file_open(t: Trace): L_file(t) ⇒ L_file(t · #open) ∧ isopen(t · #open, |t · #open| + 1)
  by auto
lemma file_read(t: Trace):
  L_file(t) ∧ isopen(t, |t| + 1) ⇒ L_file(t · #read) ∧ isopen(t · #read, |t · #read| + 1)
  by auto
lemma file_close(t: Trace): L_file(t) ∧ isopen(t, |t| + 1) ⇒ L_file(t · #close) by auto
lemma file_prefix_closed(s t: Trace): s ⊑ t ∧ L_file(t) ⇒ L_file(s) by auto
lemma file_session: L_file([#open, #read, #read, #close]) by auto
lemma file_misuse: ¬L_file([#open, #close, #read]) by auto

// Whatever is popped was pushed.

def L_pushed(t: Trace): Bool := ∀(i: Nat) v. t[i] = ⟨#pop, v⟩ ∧ v ≠ () ⇒ ∃j < i. t[j] = ⟨#push, v⟩
def all_pushed(t α: Trace): Bool := L_pushed(t) ∧ ∀a ∈ α. ⟨#push, a⟩ ∈ t

lemma stack_push(t α: Trace, a: Val): all_pushed(t, α) ⇒ all_pushed(t · ⟨#push, a⟩, a :: α) by auto
lemma stack_pop(t α: Trace, a: Val): all_pushed(t, a :: α) ⇒ all_pushed(t · ⟨#pop, a⟩, α) by auto
lemma stack_pop_nothing(t: Trace): all_pushed(t, ε) ⇒ all_pushed(t · ⟨#pop, ()⟩, ε) by auto

// An iterator is used only while its collection is unchanged.

def coll_event(e: Val): Bool := e ∈ [#size, #add, #remove] ∨ ∃x. e = ⟨#iterator, x⟩ ∨ e = ⟨#next, x⟩
def L_coll(t: Trace): Bool :=
  (∀e ∈ t. coll_event(e)) ∧
  (∀(i: Nat) x. t[i] = ⟨#next, x⟩ ⇒
    ∃j < i. t[j] = ⟨#iterator, x⟩ ∧ ∀k: Nat. j < k < i ⇒ t[k] ∉ [#add, #remove])
def unchanged(t: Trace, n: Nat): Bool := n ≤ |t| ∧ #add ∉ t[n + 1..] ∧ #remove ∉ t[n + 1..]

lemma coll_size(t: Trace, n: Nat):
  L_coll(t) ∧ unchanged(t, n) ⇒ L_coll(t · #size) ∧ unchanged(t · #size, n)
  by auto
lemma coll_add(t: Trace): L_coll(t) ⇒ L_coll(t · #add) ∧ unchanged(t · #add, |t| + 1) by auto
lemma coll_iterator(t: Trace, n: Nat, r: Val):
  L_coll(t) ∧ unchanged(t, n) ⇒
  L_coll(t · ⟨#iterator, r⟩) ∧ ⟨#iterator, r⟩ ∈ (t · ⟨#iterator, r⟩)[n + 1..]
  by auto
lemma coll_next(t u: Trace, n: Nat, x: Val):
  L_coll(t) ∧ unchanged(t, n) ∧ u ⊑ t ∧ ⟨#iterator, x⟩ ∈ u[n + 1..] ⇒
  L_coll(t · ⟨#next, x⟩) ∧ unchanged(t · ⟨#next, x⟩, n)
  by auto

// No tainted string reaches the sink.

inductive esafe: Val → Trace → Bool
  | esafe_constant(s: Val, t: Trace): esafe(s, t · ⟨#constant, s⟩)
  | esafe_sanitize(s: Val, t: Trace): esafe(s, t · ⟨#sanitize, s⟩)
  | esafe_concat(s a b: Val, t: Trace): esafe(a, t) ∧ esafe(b, t) ⇒ esafe(s, t · ⟨#concat, s, a, b⟩)
  | esafe_later(s e: Val, t: Trace): esafe(s, t) ⇒ esafe(s, t · e)

def allocs(s: Val, t: Trace, n: Nat): Bool :=
  t[n] = ⟨#constant, s⟩ ∨ t[n] = ⟨#input, s⟩ ∨ ∃a b. t[n] = ⟨#concat, s, a, b⟩
def notfresh(t: Trace): Bool := ∃(n m: Nat) s. n ≠ m ∧ allocs(s, t, n) ∧ allocs(s, t, m)
def L_str(t: Trace): Bool := (∀(n: Nat) s. t[n] = ⟨#sink, s⟩ ⇒ esafe(s, t)) ∨ notfresh(t)

lemma notfresh_stays(t: Trace, e: Val): notfresh(t) ⇒ notfresh(t · e) by auto
lemma str_input(t: Trace, r: Val): L_str(t) ⇒ L_str(t · ⟨#input, r⟩) by auto
lemma str_sink(t: Trace, s: Val): L_str(t) ∧ esafe(s, t) ⇒ L_str(t · ⟨#sink, s⟩) by auto
lemma nothing_is_safe_at_first(s: Val): ¬esafe(s, ε) by auto
lemma input_is_not_safe(s: Val): ¬esafe(s, [⟨#input, s⟩]) by auto
lemma safe_in_a_literal(a b c: Val):
  esafe(c, [⟨#constant, a⟩, ⟨#sanitize, b⟩, ⟨#concat, c, a, b⟩, #other])
  by auto
lemma esafe_append(s: Val, t u: Trace): esafe(s, t) ⇒ esafe(s, t ++ u) by induction u; auto
lemma esafe_prefix(s: Val, t u: Trace): t ⊑ u ∧ esafe(s, t) ⇒ esafe(s, u) by auto using esafe_append

// Calls are bracketed.

inductive op_calls: Trace → Bool
  | op_calls_none: op_calls(ε)
  | op_calls_more(s: Trace): op_calls(s) ⇒ op_calls(s · ⟨#call, #op⟩ · ⟨#ret, #op⟩)

inductive balanced: Trace → Bool
  | balanced_none: balanced(ε)
  | balanced_more(t s: Trace, f: Val): balanced(t) ∧ op_calls(s) ⇒
      balanced(t · ⟨#call, #withRes, f⟩ · ⟨#call, f⟩ ++ s · ⟨#ret, f⟩ · ⟨#ret, #withRes, f⟩)

def L_brac(t: Trace): Bool := ∃u. t ⊑ u ∧ balanced(u)

lemma regrouped_bracket(t s: Trace, f: Val): balanced(t) ∧ op_calls(s) ⇒
  balanced(t ++ [⟨#call, #withRes, f⟩, ⟨#call, f⟩] ++ (s ++
  [⟨#call, #op⟩, ⟨#ret, #op⟩, ⟨#ret, f⟩]) · ⟨#ret, #withRes, f⟩)
  by auto
lemma empty_bracket(t: Trace, f: Val):
  balanced(t) ⇒ balanced(t · ⟨#call, #withRes, f⟩ · ⟨#call, f⟩ · ⟨#ret, f⟩ · ⟨#ret, #withRes, f⟩)
  by auto
lemma balanced_is_legal(t: Trace): balanced(t) ⇒ L_brac(t) by auto
lemma brackets_prefix_closed(t: Trace, e: Val): L_brac(t · e) ⇒ L_brac(t) by auto
lemma no_return_first(f: Val): ¬balanced([⟨#ret, f⟩]) by auto

// A lock is taken and released in turn.

def occurrences(e: Val, t: Trace): Nat := |filter(λx. x = e, t)|
def excess(t: Trace): Int := occurrences(#lock, t) - occurrences(#unlock, t)
def L_lock(t: Trace): Bool := ∀u. u ⊑ t ⇒ 0 ≤ excess(u) ≤ 1

lemma lock_start: L_lock(ε) by auto
lemma lock_acquire(t: Trace): L_lock(t) ∧ excess(t) = 0 ⇒ L_lock(t · #lock) ∧ excess(t · #lock) = 1
  by auto
lemma lock_release(t: Trace):
  L_lock(t) ∧ excess(t) > 0 ⇒ L_lock(t · #unlock) ∧ excess(t · #unlock) = 0
  by auto

def L_turns(t: Trace): Bool :=
  ∀i: Nat. 1 ≤ i ≤ |t| ⇒ t[i] = if i mod 2 = 1 then #ping else #pong end

lemma turns(t: Trace): L_turns(t) ∧ |t| mod 2 = 0 ⇒ L_turns(t · #ping · #pong) by auto

// A transaction, as an automaton.

type State := | Idle | Active | Broken

def step(s: State, e: Val): State :=
  match s with
  | Idle => if e = #begin then Active else Broken end
  | Active => if e = #write then Active else if e = #commit then Idle else Broken end end
  | Broken => Broken
  end

def state(t: Trace): State := fold(t, Idle, step)

lemma transaction(t: Trace): state(t) = Idle ⇒ state(t · #begin · #write · #commit) = Idle by auto
lemma never_mends(t: Trace): fold(t, Broken, step) = Broken by induction t; auto
lemma transactions_prefix_closed(s t: Trace): s ⊑ t ∧ state(t) ≠ Broken ⇒ state(s) ≠ Broken
  by auto using never_mends

// Tickets rise, every request is answered at once, and nothing is used after it is freed.

def L_tickets(t: Trace): Bool :=
  ∀(i j: Nat) (m n: Int). i < j ∧ t[i] = ⟨#ticket, m⟩ ∧ t[j] = ⟨#ticket, n⟩ ⇒ m < n
def below(t: Trace, c: Int): Bool := ∀n: Int. ⟨#ticket, n⟩ ∈ t ⇒ n < c

lemma ticket(t: Trace, c: Int):
  L_tickets(t) ∧ below(t, c) ⇒ L_tickets(t · ⟨#ticket, c⟩) ∧ below(t · ⟨#ticket, c⟩, c + 1)
  by auto

def L_answered(t: Trace): Bool :=
  ∀(i: Nat) x. t[i] = ⟨#request, x⟩ ∧ i < |t| ⇒ t[i + 1] = ⟨#reply, x⟩
def quiet(t: Trace): Bool := ∀x. t[|t|] ≠ ⟨#request, x⟩

lemma answer(t: Trace, x: Val):
  L_answered(t) ∧ quiet(t) ⇒
  L_answered(t · ⟨#request, x⟩ · ⟨#reply, x⟩) ∧ quiet(t · ⟨#request, x⟩ · ⟨#reply, x⟩)
  by auto

def L_memory(t: Trace): Bool := ∀s u p. t = s · ⟨#use, p⟩ ++ u ⇒ ⟨#free, p⟩ ∉ s
def L_memory_by_slice(t: Trace): Bool := ∀(i: Nat) p. t[i] = ⟨#use, p⟩ ⇒ ⟨#free, p⟩ ∉ t[1..i - 1]

lemma use_by_slice(t: Trace, p: Val):
  L_memory_by_slice(t) ∧ ⟨#free, p⟩ ∉ t ⇒ L_memory_by_slice(t · ⟨#use, p⟩)
  by auto
lemma use_by_splitting(t: Trace, p: Val): L_memory(t) ∧ ⟨#free, p⟩ ∉ t ⇒ L_memory(t · ⟨#use, p⟩)
  by auto

// Counting events, and a witness that is one more than a known count.

lemma counted_if_present(t: Trace): #a ∈ t ⇒ |filter(λe. e = #a, t)| > 0 by auto
lemma count_so_far(p: Val → Bool, t: Trace, i: Nat): |filter(p, t[1..i])| ≤ |filter(p, t)| by auto
lemma count_to_come(p: Val → Bool, t: Trace, i: Nat): |filter(p, t[i..])| ≤ |filter(p, t)| by auto

def beats(n: Nat): Trace := match n with | 0 => [] | k + 1 => beats(k) · #beat end

lemma one_more_beat(n: Nat): ∃m: Nat. beats(n) · #beat = beats(m) by auto
theorem two_more_beats:
  {∃n: Nat. trace(beats(n)) * inv(λt. ∃k: Nat. t = beats(k))}
  emit #beat; emit #beat
  {∃m: Nat. trace(beats(m))}
  by auto
