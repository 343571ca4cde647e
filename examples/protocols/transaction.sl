// A database transaction. A write may be refused, and then the transaction is doomed: it cannot
// be committed, and has to be rolled back.
//
//     septrace run examples/protocols/transaction.sl --monitor L_transaction

protocol transaction
  initial idle
  begin: idle → active
  read: active → active
  write: active → active if #ok, doomed if #refused
  commit: active → idle
  rollback: active → idle
  rollback: doomed → idle
end

// ## The library

/// A database of one value, which must not be 0. `draft` holds `()` outside a transaction and in a
/// doomed one, so `read` and `commit` then get stuck.
fun new_database() :=
  let stored = ref 1 in
  let draft = ref () in
  ⟨λ_. draft := ⟨#draft, !stored⟩,
   λ_. snd(!draft),
   λv. if v = 0 then draft := (); #refused else draft := ⟨#draft, v⟩; #ok end,
   λ_. stored := snd(!draft); draft := (),
   λ_. draft := ()⟩

def settled(stored draft: Val): Prop := ∃v. stored ↦ v * v ≠ 0 * draft ↦ ()

def drafting(stored draft: Val): Prop := ∃v w. stored ↦ v * v ≠ 0 * draft ↦ ⟨#draft, w⟩ * w ≠ 0

theorem new_database_correct:
  {emp} new_database() {ops. ∃P0: Prop. P0 * spec(Φ_transaction(P0, ops))}
outline
  let stored = ref 1 in
  let draft = ref () in
  ⟨λ_. {settled(stored, draft)} draft := ⟨#draft, !stored⟩ {drafting(stored, draft)},
   λ_. {drafting(stored, draft)} snd(!draft) {drafting(stored, draft)},
   λv.
     {drafting(stored, draft)}
     if v = 0 then draft := (); #refused else draft := ⟨#draft, v⟩; #ok end
     {r. r = #ok * drafting(stored, draft) ∨ r = #refused * settled(stored, draft)},
   λ_. {drafting(stored, draft)} stored := snd(!draft); draft := () {settled(stored, draft)},
   λ_. {drafting(stored, draft) ∨ settled(stored, draft)} draft := () {settled(stored, draft)}⟩
  {ops. ∃P0: Prop. P0 * spec(Φ_transaction(P0, ops))}
    // `P0`, and then `idle`, `active` and `doomed`.
    by (exists stored ↦ 1 * draft ↦ (),
          settled(stored, draft), drafting(stored, draft), settled(stored, draft);
        auto)
qed

// ## The client

/// Stores `v` if the database takes it, and says whether it did.
fun store(⟨begin, read, write, commit, rollback⟩, v) :=
  begin();
  if write(v) = #ok then commit(); true else rollback(); false end

/// Gives the value that is stored after a good write and a bad one.
fun session(ops) :=
  let ⟨begin, read, write, commit, rollback⟩ = ops in
  store(ops, 42);
  store(ops, 0);
  begin();
  let v = read() in
  rollback();
  v

theorem session_correct(P0: Prop, ops: Val): Φ_transaction(P0, ops) ⊢ {P0} session(ops) {⊤}
  by auto

// ## The two linked

theorem session_keeps_to_the_protocol:
  obeys(`(session(wrap_transaction(new_database()))), L_transaction)
  by apply linking_transaction; auto using new_database_correct, session_correct

fun main() := session(wrap_transaction(new_database()))

/// What the language promises, in words of the trace alone: a rollback follows a refused write.
theorem refusal_is_final(t: Trace, e: Val):
  L_transaction(t · ⟨#write, #refused⟩ · e) ⇒ e = #rollback
  by auto
