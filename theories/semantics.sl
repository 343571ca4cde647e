// From triples to runs: the paper's Theorem 2. The step relation is in `core/steps.sl`, and `obeys`
// is in `core/adequacy.sl`.

import core/steps
import core/adequacy

/// Theorem 2. The client knows only `Φ`, and yet the linked program keeps to `L`.
theorem linking(Φ: Prop → Val → Spec, L: Trace → Bool, init wrap client: Val):
  L(ε) ⇒
  {emp} init() {ops. ∃P0: Prop. P0 * spec(Φ(P0, ops))} ⇒
  (∀(P0: Prop) ops. Φ(P0, ops) ⇒ {emp} wrap(ops) {w. spec(Φ(P0 * trace(ε) * inv(L), w))}) ⇒
  (∀(P0: Prop) ops. Φ(P0, ops) ⇒ {P0} client(ops) {⊤}) ⇒
  obeys(`(client(wrap(init()))), L)
proof
  intro empty initialises wraps verified
  apply Adequacy[empty]
  auto
qed
