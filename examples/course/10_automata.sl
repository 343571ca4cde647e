// # 10. Protocols as automata
//
// Lesson 9 went from a specification to a trace property by hand. When the property is a finite
// automaton, a `protocol` declaration does all of that. Here is a turnstile, whose `pay` gives 1
// if it takes the coin and 0 if it does not.

protocol turnstile
  initial barred
  pay: barred → free if 1, barred if 0
  pass: free → barred
end

// This declares what you wrote by hand for the lock, and proves it:
//
// - `L_turnstile`, the language, and `state_turnstile(t)`, the state after the trace `t`;
// - `Φ_turnstile(P0, ops)`, the specification, with a triple for each transition;
// - `wrap_turnstile`, the wrapper, and the theorem `wrap_turnstile_correct`;
// - `linking_turnstile`, which joins a library and a client.
//
// To read them, open this file in the REPL and type `:print turnstile`.
//
// ## The language

/// The event of `pay` carries its result, since the next state depends on it. Use `auto`.
theorem turnstile_examples:
  L_turnstile([⟨#pay, 0⟩, ⟨#pay, 1⟩, #pass]) ∧ ¬L_turnstile([⟨#pay, 0⟩, #pass])
  by sorry

/// `auto` can do this too: it is a fact about the last step of the automaton.
theorem passing_bars(t: Trace): L_turnstile(t · #pass) ⇒ state_turnstile(t · #pass) = #barred
  by sorry

// ## Clients

fun try_once(pay, pass) := if pay(50) then pass() end

/// `auto` follows the state through the code. Then take the `if` away for a moment, so that the
/// client passes whatever `pay` gives, and read the error.
theorem try_once_correct(P0: Prop, ops: Val): Φ_turnstile(P0, ops) ⊢ {P0} try_once(ops) {⊤}
  by sorry

fun insist(pay, pass) := while pay(50) = 0 do () end; pass()

/// A loop needs an invariant, and so the states need names. Start with
/// `intro ⟨pay, pass, rfl, barred, free, library⟩`, and go on with an outline.
theorem insist_correct(P0: Prop, ops: Val): Φ_turnstile(P0, ops) ⊢ {P0} insist(ops) {⊤}
  by sorry

// ## A library
//
// This one keeps the credit in a cell, and lets someone through once there is 100.

fun new_turnstile() :=
  let credit = ref 0 in
  ⟨λ_. credit := !credit + 50; !credit ≥ 100,
   λ_. credit := !credit - 100⟩

/// Give each `λ` a triple, as in lesson 7. Then say what the states mean: end the outline with the
/// postcondition and `by (exists START, BARRED, FREE; auto)`, where each is about `credit`.
theorem new_turnstile_correct:
  {emp} new_turnstile() {ops. ∃P0: Prop. P0 * spec(Φ_turnstile(P0, ops))}
  by sorry

// ## The two linked

/// No run gets stuck, and nobody passes without paying. Apply `linking_turnstile`, and give `auto`
/// the two theorems above.
theorem nobody_rides_free: obeys(`(insist(wrap_turnstile(new_turnstile()))), L_turnstile)
  by sorry

/// Watch it happen: `septrace run 10_automata.sl --monitor L_turnstile`.
fun main() := insist(wrap_turnstile(new_turnstile()))

// That is the end of the course. Try a protocol of your own: a library that you know, with the
// rules that its manual gives in words.
