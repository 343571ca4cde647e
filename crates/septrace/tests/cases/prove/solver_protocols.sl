// Trace languages in many styles: by position, by prefix, by splitting and by counting.

def once(t: Trace): Bool := ∀(i j: Nat) x. t[i] = ⟨#spend, x⟩ ∧ t[j] = ⟨#spend, x⟩ ⇒ i = j
lemma spend(t: Trace, x: Val): once(t) ∧ ⟨#spend, x⟩ ∉ t ⇒ once(t · ⟨#spend, x⟩) by auto

def init_first(t: Trace): Bool := t = ε ∨ (t[1] = #init ∧ #init ∉ t[2..])
lemma init_use(t: Trace): init_first(t) ∧ t ≠ ε ⇒ init_first(t · #use) by auto
lemma init_use2(t: Trace): init_first(t) ∧ #init ∈ t ⇒ init_first(t · #use) ∧ #init ∈ t · #use
  by auto

def nothing_after(t: Trace): Bool := ∀i: Nat. t[i] = #stop ⇒ i = |t|
lemma stop(t: Trace, e: Val): #stop ∉ t ⇒ nothing_after(t · e) by auto

def alternates(t: Trace): Bool :=
  ∀i: Nat. (t[i] = #lock ∧ i > 1 ⇒ t[i - 1] = #unlock) ∧ (t[i] = #unlock ⇒ t[i - 1] = #lock)
lemma alt_lock(t: Trace):
  alternates(t) ∧ (t = ε ∨ t[|t|] = #unlock) ⇒
  alternates(t · #lock) ∧ (t · #lock)[|t · #lock|] = #lock
  by auto

def held(t: Trace, l: Val, n: Nat): Bool :=
  ∃m < n. t[m] = ⟨#acq, l⟩ ∧ ∀k: Nat. m < k < n ⇒ t[k] ≠ ⟨#rel, l⟩
def mutex(t: Trace): Bool :=
  ∀(n: Nat) l. (t[n] = ⟨#acq, l⟩ ⇒ ¬held(t, l, n)) ∧ (t[n] = ⟨#rel, l⟩ ⇒ held(t, l, n))
lemma mutex_acq(t: Trace, l: Val):
  mutex(t) ∧ ¬held(t, l, |t| + 1) ⇒ mutex(t · ⟨#acq, l⟩) ∧ held(t · ⟨#acq, l⟩, l, |t| + 2)
  by auto
lemma mutex_rel(t: Trace, l: Val):
  mutex(t) ∧ held(t, l, |t| + 1) ⇒ mutex(t · ⟨#rel, l⟩) ∧ ¬held(t · ⟨#rel, l⟩, l, |t| + 2)
  by auto
lemma mutex_other(t: Trace, l k: Val):
  l ≠ k ⇒ (held(t · ⟨#rel, k⟩, l, |t| + 2) ⇔ held(t, l, |t| + 1))
  by auto

def payloads(tag: Val, t: Trace): Trace :=
  match t with | [] => []
  | ⟨a, v⟩ :: r => if a = tag then v :: payloads(tag, r) else payloads(tag, r) end
  | _ :: r => payloads(tag, r) end
@[rewrite]
lemma payloads_append(tag: Val, s t: Trace):
  payloads(tag, s ++ t) = payloads(tag, s) ++ payloads(tag, t)
  by induction s; auto

def fifo(t: Trace): Bool := ∀u. u ⊑ t ⇒ payloads(#deq, u) ⊑ payloads(#enq, u)
def holds(t q: Trace): Bool := fifo(t) ∧ payloads(#enq, t) = payloads(#deq, t) ++ q
lemma fifo_enq(t q: Trace, v: Val): holds(t, q) ⇒ holds(t · ⟨#enq, v⟩, q · v) by auto
lemma fifo_deq(t q: Trace, v: Val): holds(t, v :: q) ⇒ holds(t · ⟨#deq, v⟩, q) by auto

def count(e: Val, t: Trace): Nat :=
  match t with | [] => 0 | x :: r => (if x = e then 1 else 0 end) + count(e, r) end
@[rewrite]
lemma count_append(e: Val, s t: Trace): count(e, s ++ t) = count(e, s) + count(e, t)
  by induction s; auto

def dyck(t: Trace): Bool := ∀n: Nat. count(#dec, t[1..n]) ≤ count(#inc, t[1..n])
lemma dyck_inc(t: Trace): dyck(t) ⇒ dyck(t · #inc) by auto
lemma dyck_dec(t: Trace): dyck(t) ∧ count(#dec, t) < count(#inc, t) ⇒ dyck(t · #dec) by auto

def dyck2(t: Trace): Bool := ∀n ≤ |t|. count(#dec, t[1..n]) ≤ count(#inc, t[1..n])
lemma dyck2_inc(t: Trace): dyck2(t) ⇒ dyck2(t · #inc) by auto

def reads_last(t: Trace): Bool :=
  ∀(i: Nat) v. t[i] = ⟨#get, v⟩ ⇒ ∃j < i. t[j] = ⟨#set, v⟩ ∧ ∀(k: Nat) w. j < k < i ⇒
  t[k] ≠ ⟨#set, w⟩
def current(t: Trace, v: Val): Bool :=
  ∃j ≤ |t|. t[j] = ⟨#set, v⟩ ∧ ∀(k: Nat) w. j < k ⇒ t[k] ≠ ⟨#set, w⟩
lemma cell_get(t: Trace, v: Val):
  reads_last(t) ∧ current(t, v) ⇒ reads_last(t · ⟨#get, v⟩) ∧ current(t · ⟨#get, v⟩, v)
  by auto
lemma cell_set(t: Trace, v: Val):
  reads_last(t) ⇒ reads_last(t · ⟨#set, v⟩) ∧ current(t · ⟨#set, v⟩, v)
  by auto

def auth(t: Trace): Bool := ∀s u. s · ⟨#access, u⟩ ⊑ t ⇒ ⟨#login, u⟩ ∈ s
lemma auth_access(t: Trace, u: Val): auth(t) ∧ ⟨#login, u⟩ ∈ t ⇒ auth(t · ⟨#access, u⟩) by auto
lemma auth_login(t: Trace, u: Val): auth(t) ⇒ auth(t · ⟨#login, u⟩) by auto

def open_now(t: Trace): Bool := ∃s u. t = s · #open ++ u ∧ #close ∉ u
lemma open_open(t: Trace): open_now(t · #open) by auto
lemma open_read(t: Trace): open_now(t) ⇒ open_now(t · #read) by auto
lemma open_close(t: Trace): ¬open_now(t · #close) by auto

def counts_up(t: Trace): Bool := ∀i: Nat. 1 ≤ i ≤ |t| ⇒ t[i] = i
lemma count_up(t: Trace, n: Int): counts_up(t) ∧ n = |t| ⇒ counts_up(t · (n + 1)) by auto

def rising(t: Trace): Bool := ∀i: Nat. 1 ≤ i < |t| ⇒ ∃a b: Int. t[i] = a ∧ t[i + 1] = b ∧ a < b
lemma rise(t: Trace, n: Int): rising(t · n) ⇒ rising(t · n · (n + 1)) by auto

def only_pos(t: Trace): Bool := ∀e ∈ t. ∃n: Int. e = ⟨#dep, n⟩ ∧ n > 0
lemma pos(t: Trace, n: Int): only_pos(t) ∧ n ≥ 0 ⇒ only_pos(t · ⟨#dep, n + 1⟩) by auto
