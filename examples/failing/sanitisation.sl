// A client that sanitises its input too late, when the query already has a copy of it. Its proof
// fails at `sink`, which needs `safe(query)`.
//
//     septrace run examples/failing/sanitisation.sl --monitor L_str

import ../sanitisation

fun sanitise_too_late(input, constant, sanitize, concat, sink) :=
  let keyword = constant(#insert) in
  let field = input() in
  let query = concat(keyword, field) in
  sanitize(field);
  sink(query)

theorem sanitise_too_late_correct(P0: Prop, ops: Val):
  Φ_str(P0, ops) ⊢ {P0} sanitise_too_late(ops) {⊤}
proof
  intro ⟨input, constant, sanitize, concat, sink, rfl, R, str, safe, library⟩
  outline
    {R}
    let keyword = constant(#insert) in
    let field = input() in
    let query = concat(keyword, field) in
    {R * str(field) * str(query)}
    sanitize(field);
    {R * str(field) * safe(field) * str(query)}
    sink(query)
  qed
qed

fun main() := sanitise_too_late(wrap_str(new_strings()))
