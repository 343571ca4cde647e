// The whole chain for appendix A: strings that are linked lists of words, a client that knows only
// `Φ_str`, and the theorem that the two together send nothing tainted to the database.
//
//     septrace run examples/sanitisation.sl --monitor L_str

import semantics
import paper/sanitisation
import std/list

// ## The library

/// Puts a copy of the list `p` in front of `q`.
fun copy_onto(p, q) :=
  if p = () then q else let ⟨word, rest⟩ = !p in ref ⟨word, copy_onto(rest, q)⟩ end

lemma copy_onto_spec(p q: Val, xs ys: seq Val):
  {list(p, xs) * list(q, ys)} copy_onto(p, q) {r. list(p, xs) * list(r, xs ++ ys)}
  by induction xs; auto

/// Overwrites each quotation mark in a list.
fun escape(p) :=
  if p ≠ () then
    let ⟨word, rest⟩ = !p in
    if word = #quote then p := ⟨#escaped_quote, rest⟩ end;
    escape(rest)
  end

lemma escape_spec(p: Val, xs: seq Val): {list(p, xs)} escape(p) {∃ys. list(p, ys) * #quote ∉ ys}
  by induction xs; auto

/// The user always types an attack, and the database is the list of all the words sent to it.
fun new_strings() :=
  let database = ref () in
  ⟨λ_. ref ⟨#quote, ref ⟨#drop_table, ()⟩⟩,
   λword. ref ⟨word, ()⟩,
   λs. escape(s),
   λ(a, b). copy_onto(a, copy_onto(b, ())),
   λs. database := copy_onto(s, !database)⟩

def string(s: Val): Prop := ∃words. list(s, words)
def stored(database: Val): Prop := ∃p. database ↦ p * string(p)

/// The library keeps no record of taint, so its `safe` says nothing. The policy holds all the
/// same, because a client that knows only `Φ_str` cannot tell.
theorem new_strings_correct: {emp} new_strings() {ops. ∃P0: Prop. P0 * spec(Φ_str(P0, ops))}
outline
  let database = ref () in
  ⟨λ_. {emp} ref ⟨#quote, ref ⟨#drop_table, ()⟩⟩ {r. list(r, [#quote, #drop_table])},
   λword. {emp} ref ⟨word, ()⟩ {r. list(r, [word])},
   λs. {string(s)} escape(s) {string(s)},
   λ(a, b).
     {string(a) * string(b)} copy_onto(a, copy_onto(b, ())) {r. string(a) * string(b) * string(r)},
   λs.
     {stored(database) * string(s)}
     database := copy_onto(s, !database)
     {stored(database) * string(s)}⟩
  {ops. ∃P0: Prop. P0 * spec(Φ_str(P0, ops))}
    by (exists database ↦ (), stored(database), string, λs. emp; auto)
qed

// ## The client

/// Sends a query that is made of a keyword and two fields from the user.
fun submit_form(input, constant, sanitize, concat, sink) :=
  let query = ref constant(#insert) in
  let fields = ref 2 in
  while !fields > 0 do
    let field = input() in
    sanitize(field);
    query := concat(!query, field);
    fields := !fields - 1
  end;
  sink(!query)

theorem submit_form_correct(P0: Prop, ops: Val): Φ_str(P0, ops) ⊢ {P0} submit_form(ops) {⊤}
proof
  intro ⟨input, constant, sanitize, concat, sink, rfl, R, str, safe, library⟩
  outline
    {R}
    let query = ref constant(#insert) in
    let fields = ref 2 in
    while !fields > 0 invariant {∃s (n: Int). R * query ↦ s * str(s) * safe(s) * fields ↦ n} do
      let field = input() in
      sanitize(field);
      query := concat(!query, field);
      fields := !fields - 1
    end;
    sink(!query)
  qed
qed

// ## The two linked

/// No run gets stuck, and every trace is in `L_str`.
theorem nothing_tainted_is_sent: obeys(`(submit_form(wrap_str(new_strings()))), L_str)
  by apply linking(Φ_str); auto using new_strings_correct, wrap_str_correct, submit_form_correct

fun main() := submit_form(wrap_str(new_strings()))
