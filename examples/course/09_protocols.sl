// # 9. A trace property from a specification
//
// Here is a specification of a lock. It does not say what `free` and `held` are, so a client can get
// them only by calling the library.

def lock_spec(acquire release: Val, free held: Prop): Spec :=
  {free} acquire() {held} ∧ {held} release() {free}

/// `ops` is a lock, which starts out free for whoever owns `start`. `valid(P)` is the `Spec` that `P`
/// holds whatever is owned.
def is_lock(start: Prop, ops: Val): Spec :=
  ∃acquire release. ops = ⟨acquire, release⟩ ∧
  ∃free held: Prop. valid(start ⇒ free) ∧ lock_spec(acquire, release, free, held)

/// First, be a client. Then try to release twice, and see what is missing.
@[only outline, annotated]
theorem careful_client(acquire release: Val, free held: Prop):
  lock_spec(acquire, release, free, held) ⊢ {free} acquire(); release(); acquire() {held}
  by sorry

// It seems that every verified client must acquire and release in turn. But the specification does
// not mention the order of calls. This lesson proves it, by the method of Birkedal, Dinsdale-Young,
// Jaber, Svendsen and Tzevelekos in "Trace Properties from Separation Logic Specifications":
//
// 1. Write the property as a language of traces.
// 2. Wrap the library, so that each call emits an event.
// 3. Show that the wrapped library meets the same specification, with that language as the invariant.
//
// A client's proof works for any library that meets the specification. So it works for the wrapped
// one, and the client keeps to the language. Its proof need not be looked at again.
//
// ## The language
//
// Positions count from 1, so the odd ones are acquisitions.

def in_turn(t: Trace): Bool :=
  ∀i. 1 ≤ i ≤ |t| ⇒ t[i] = if i mod 2 = 1 then #acquire else #release end

/// Test a definition before you rely on it. `auto` can do this and the next.
theorem in_turn_examples: in_turn([#acquire, #release]) ∧ ¬in_turn([#acquire, #acquire])
  by sorry

/// The side conditions of the two `emit`s to come.
theorem in_turn_grows(t: Trace):
  in_turn(t) ⇒ (|t| mod 2 = 0 ⇒ in_turn(t · #acquire)) ∧ (|t| mod 2 = 1 ⇒ in_turn(t · #release))
  by sorry

// ## The wrapper

fun wrap(acquire, release) := ⟨λ_. acquire(); emit #acquire, λ_. release(); emit #release⟩

// The idea of the proof is to give `free` and `held` new meanings. Each is the old one, together
// with the trace and what is known of it in that state: its length is even, or it is odd.

def logged(state: Prop, parity: Int): Prop :=
  ∃t. state * trace(t) * inv(in_turn) * in_turn(t) * |t| mod 2 = parity

/// The empty trace will do at the start.
theorem logged_at_start(free: Prop): free * trace(ε) * inv(in_turn) ⊢ logged(free, 0)
  by sorry

/// Between the call and the event, the lock is held but the length is still even. Which resources
/// are the frame of the call?
@[only outline, annotated]
theorem acquire_logged(acquire: Val, free held: Prop):
  {free} acquire() {held} ⊢ {logged(free, 0)} acquire(); emit #acquire {logged(held, 1)}
  by sorry

/// Give each `λ` its triple, as in lesson 7.
@[only outline, annotated]
theorem wrap_spec(acquire release: Val, free held: Prop):
  lock_spec(acquire, release, free, held) ⊢
  {emp} wrap(acquire, release)
  {w. ∃a r. w = ⟨a, r⟩ * spec(lock_spec(a, r, logged(free, 0), logged(held, 1)))}
  by sorry

/// The theorem, in four tactics. `intro ⟨acquire, release, rfl, free, held, starts, lock⟩` opens the
/// specification, and `have wrapped := wrap_spec[lock]` adds the last exercise to what is known.
/// `have begins: valid(… ⇒ …) by auto` adds that the new start gives the new `free`. `auto` does the rest.
theorem wrap_is_lock(start: Prop, ops: Val):
  is_lock(start, ops) ⊢ {emp} wrap(ops) {w. spec(is_lock(start * trace(ε) * inv(in_turn), w))}
  by sorry

// That is the whole method. The paper's own libraries are built in, from a file to an iterator:
// `septrace repl paper/file` opens the first.
