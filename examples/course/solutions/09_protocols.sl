// Solutions to ../09_protocols.sl.

def lock_spec(acquire release: Val, free held: Prop): Spec :=
  {free} acquire() {held} ∧ {held} release() {free}

def is_lock(start: Prop, ops: Val): Spec :=
  ∃acquire release. ops = ⟨acquire, release⟩ ∧
  ∃free held: Prop. valid(start ⇒ free) ∧ lock_spec(acquire, release, free, held)

@[only outline, annotated]
theorem careful_client(acquire release: Val, free held: Prop):
  lock_spec(acquire, release, free, held) ⊢ {free} acquire(); release(); acquire() {held}
outline
  {free} acquire(); {held} release(); {free} acquire() {held}
qed

def in_turn(t: Trace): Bool :=
  ∀i. 1 ≤ i ≤ |t| ⇒ t[i] = if i mod 2 = 1 then #acquire else #release end

theorem in_turn_examples: in_turn([#acquire, #release]) ∧ ¬in_turn([#acquire, #acquire])
  by auto

theorem in_turn_grows(t: Trace):
  in_turn(t) ⇒ (|t| mod 2 = 0 ⇒ in_turn(t · #acquire)) ∧ (|t| mod 2 = 1 ⇒ in_turn(t · #release))
  by auto

fun wrap(acquire, release) := ⟨λ_. acquire(); emit #acquire, λ_. release(); emit #release⟩

def logged(state: Prop, parity: Int): Prop :=
  ∃t. state * trace(t) * inv(in_turn) * in_turn(t) * |t| mod 2 = parity

theorem logged_at_start(free: Prop): free * trace(ε) * inv(in_turn) ⊢ logged(free, 0)
  by auto

@[only outline, annotated]
theorem acquire_logged(acquire: Val, free held: Prop):
  {free} acquire() {held} ⊢ {logged(free, 0)} acquire(); emit #acquire {logged(held, 1)}
outline using in_turn_grows
  {logged(free, 0)}
  acquire();
  {logged(held, 0)}
  emit #acquire
  {logged(held, 1)}
qed

@[only outline, annotated]
theorem wrap_spec(acquire release: Val, free held: Prop):
  lock_spec(acquire, release, free, held) ⊢
  {emp} wrap(acquire, release)
  {w. ∃a r. w = ⟨a, r⟩ * spec(lock_spec(a, r, logged(free, 0), logged(held, 1)))}
outline using in_turn_grows
  ⟨λ_. {logged(free, 0)} acquire(); {logged(held, 0)} emit #acquire {logged(held, 1)},
   λ_. {logged(held, 1)} release(); {logged(free, 1)} emit #release {logged(free, 0)}⟩
qed

theorem wrap_is_lock(start: Prop, ops: Val):
  is_lock(start, ops) ⊢ {emp} wrap(ops) {w. spec(is_lock(start * trace(ε) * inv(in_turn), w))}
proof
  intro ⟨acquire, release, rfl, free, held, starts, lock⟩
  have wrapped := wrap_spec[lock]
  have begins: valid(start * trace(ε) * inv(in_turn) ⇒ logged(free, 0)) by auto
  auto
qed
