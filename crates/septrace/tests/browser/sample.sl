// # Sample </title><script>document.title = "run"</script>
//
// <img src=x onerror="document.title = 'run'"> and [a link](javascript:alert(1)) stay text.

fun swap(p, q) := let x = !p in p := !q; q := x

theorem swapped(p q a b: Val): {p ↦ a * q ↦ b} swap(p, q) {p ↦ b * q ↦ a}
outline
  {p ↦ a * q ↦ b}
  let x = !p in /* </pre><b>bold</b> */
  {p ↦ a * q ↦ b * x = a}
  p := !q;
  {p ↦ b * q ↦ b * x = a}
  q := x
  {p ↦ b * q ↦ a}
qed

// A tree with a shared leaf and a way back to the root, a ring too long for a phone, and a shared tail.

theorem shapes(root a b c d x y u v w: Val):
  root ↦ ⟨a, 1, b⟩ * a ↦ ⟨c, 2, d⟩ * b ↦ ⟨d, 3, ()⟩ * c ↦ ⟨root, 4, c⟩ * d ↦ ⟨(), 5, ()⟩ *
  x ↦ ⟨1000000, 2000000, 3000000, y⟩ * y ↦ ⟨4000000, 5000000, 6000000, x⟩ *
  u ↦ w * v ↦ ⟨6, w⟩ * w ↦ ⟨7, 8, ()⟩ ⊢ ⊤
proof
  intro all
  auto
qed

theorem aliased(p q: Val):
  {(p ↦ 0 ∧ q ↦ 0) * trace(ε) * inv(λt. ⊤)} p := ⟨1, q⟩; emit #go; q := 2 {p ↦ ⟨1, q⟩}
  by auto

// Loops, two arrows between one pair of states, a state on the way back, and arrows that skip a row.

protocol line
  initial idle
  dial: idle → ringing if 1, engaged if 2, idle
  answer: ringing → talking
  give_up: ringing → engaged
  speak: talking → talking
  listen: talking → talking
  hold: talking → waiting
  resume: waiting → talking
  hang_up: talking → idle
  hang_up: waiting → idle
  hang_up: engaged → idle
  redial: engaged → ringing
end
