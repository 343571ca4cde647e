// The logic of "Trace Properties from Separation Logic Specifications", by Birkedal,
// Dinsdale-Young, Jaber, Svendsen and Tzevelekos.
//
// The axioms of this file and of `core/adequacy.sl` are all that a `proved` theorem may rest on,
// besides the kernel's own logic. `theories/model/` proves each of them. Those with a capital letter
// that the paper also has keep its names.

import core/sequence
import core/program

// ## Assertions

/// An assertion about resources: part of the heap, and rights to the trace.
axiom type Prop

axiom def entails: Prop → Prop → Bool
axiom def pure: Bool → Prop
axiom def prop_and: Prop → Prop → Prop
axiom def prop_or: Prop → Prop → Prop
axiom def prop_implies: Prop → Prop → Prop
axiom def prop_forall: ('a → Prop) → Prop
axiom def prop_exists: ('a → Prop) → Prop
axiom def star: Prop → Prop → Prop
axiom def wand: Prop → Prop → Prop
axiom def points_to: Val → Val → Prop

/// The trace so far is exactly this one, and the holder alone may extend it.
axiom def trace: Trace → Prop

/// This is a prefix of the trace so far.
axiom def hist: Trace → Prop

/// Every trace, at every step, has to be in this language.
axiom def inv: (Trace → Bool) → Prop

/// The logic is affine, so to own nothing is to assert nothing.
def emp: Prop := pure(⊤)

def prop_not(P: Prop): Prop := prop_implies(P, pure(⊥))
def prop_iff(P Q: Prop): Prop := prop_and(prop_implies(P, Q), prop_implies(Q, P))
def equivalent(P Q: Prop): Bool := entails(P, Q) ∧ entails(Q, P)

/// `P` uses up nothing, so it can be had beside anything else, as often as needed.
def persistent(P: Prop): Bool := ∀Q: Prop. (P ∧ Q ⊢ P * Q)

// ## Specifications

/// A statement about programs. It depends on no resources.
axiom type Spec

axiom def spec: Spec → Prop
axiom def valid: Prop → Spec
axiom def triple: Prop → Exp → (Val → Prop) → Spec

/// The function environment maps this name to this body.
axiom def names: Val → (Val → Exp) → Spec

// `spec` embeds specifications in assertions, so they can borrow their connectives from there.
def spec_entails(S T: Spec): Bool := spec(S) ⊢ spec(T)
def spec_equivalent(S T: Spec): Bool := spec_entails(S, T) ∧ spec_entails(T, S)
def spec_pure(b: Bool): Spec := valid(pure(b))
def spec_and(S T: Spec): Spec := valid(spec(S) ∧ spec(T))
def spec_or(S T: Spec): Spec := valid(spec(S) ∨ spec(T))
def spec_implies(S T: Spec): Spec := valid(spec(S) ⇒ spec(T))
def spec_not(S: Spec): Spec := spec_implies(S, spec_pure(⊥))
def spec_iff(S T: Spec): Spec := spec_and(spec_implies(S, T), spec_implies(T, S))
def spec_forall(S: 'a → Spec): Spec := valid(∀x: 'a. spec(S(x)))
def spec_exists(S: 'a → Spec): Spec := valid(∃x: 'a. spec(S(x)))

/// The paper's judgement `Θ | P ⊢ Q`.
def entails_in(Θ: Spec, P Q: Prop): Bool := spec(Θ) * P ⊢ Q

// ## Intuitionistic higher-order logic

axiom entails_refl(P: Prop): P ⊢ P
axiom entails_trans(P Q R: Prop): (P ⊢ Q) ⇒ (Q ⊢ R) ⇒ (P ⊢ R)
axiom entails_antisym(P Q: Prop): (P ⊢ Q) ⇒ (Q ⊢ P) ⇒ P = Q

axiom pure_intro(P: Prop, b: Bool): b ⇒ (P ⊢ b)
axiom pure_elim(b: Bool, P: Prop): (b ⇒ (pure(⊤) ⊢ P)) ⇒ (pure(b) ⊢ P)

axiom and_intro(P Q R: Prop): (P ⊢ Q) ⇒ (P ⊢ R) ⇒ (P ⊢ Q ∧ R)
axiom and_left(P Q: Prop): P ∧ Q ⊢ P
axiom and_right(P Q: Prop): P ∧ Q ⊢ Q

axiom or_left(P Q: Prop): P ⊢ P ∨ Q
axiom or_right(P Q: Prop): Q ⊢ P ∨ Q
axiom or_elim(P Q R: Prop): (P ⊢ R) ⇒ (Q ⊢ R) ⇒ (P ∨ Q ⊢ R)

axiom implies_intro(P Q R: Prop): (P ∧ Q ⊢ R) ⇒ (P ⊢ Q ⇒ R)
axiom implies_elim(P Q R: Prop): (P ⊢ Q ⇒ R) ⇒ (P ∧ Q ⊢ R)

axiom forall_intro(P: Prop, Q: 'a → Prop): (∀x: 'a. (P ⊢ Q(x))) ⇒ (P ⊢ ∀x: 'a. Q(x))
axiom forall_elim(P: 'a → Prop, a: 'a): ∀x: 'a. P(x) ⊢ P(a)

axiom exists_intro(P: 'a → Prop, a: 'a): P(a) ⊢ ∃x: 'a. P(x)
axiom exists_elim(P: 'a → Prop, Q: Prop): (∀x: 'a. (P(x) ⊢ Q)) ⇒ (∃x: 'a. P(x) ⊢ Q)

// ## Separation

axiom star_comm(P Q: Prop): P * Q ⊢ Q * P
axiom star_assoc(P Q R: Prop): (P * Q) * R ⊢ P * (Q * R)
axiom star_mono(P Q R S: Prop): (P ⊢ R) ⇒ (Q ⊢ S) ⇒ (P * Q ⊢ R * S)
axiom star_unit(P: Prop): P ⊢ P * ⊤
axiom star_left(P Q: Prop): P * Q ⊢ P

axiom wand_intro(P Q R: Prop): (P * Q ⊢ R) ⇒ (P ⊢ Q −∗ R)
axiom wand_elim(P Q R: Prop): (P ⊢ Q −∗ R) ⇒ (P * Q ⊢ R)

axiom cell_is_location(p v: Val): p ↦ v ⊢ ∃l: Loc. p = l
axiom cell_is_exclusive(p v w: Val): p ↦ v * p ↦ w ⊢ ⊥
axiom cell_agrees(p v w: Val): p ↦ v ∧ p ↦ w ⊢ v = w
axiom cells_apart(p q v w: Val): p ≠ q ⇒ (p ↦ v ∧ q ↦ w ⊢ p ↦ v * q ↦ w)

// ## Between the two logics

axiom Hyp(Θ S: Spec): Θ ∧ S ⊢ S
axiom Valid(Θ: Spec, P: Prop): (spec(Θ) ⊢ P) ⇒ (Θ ⊢ valid(P))
axiom PSpec(Θ S: Spec, P: Prop): spec(Θ ∧ S) * P ⊢ spec(S)
axiom PValid(Q: Prop): spec(valid(Q)) ⊢ Q

axiom spec_persists(S: Spec): persistent(spec(S))
axiom spec_true: ⊤ ⊢ spec(valid(⊤))
axiom spec_and_intro(S T: Spec): spec(S) ∧ spec(T) ⊢ spec(S ∧ T)
axiom spec_implies_intro(S T: Spec): spec(S) ⇒ spec(T) ⊢ spec(S ⇒ T)
axiom spec_forall_intro(S: 'a → Spec): ∀x: 'a. spec(S(x)) ⊢ spec(∀x: 'a. S(x))

// ## Traces

axiom PAllocHist(t: Trace): trace(t) ⊢ trace(t) * hist(t)
axiom PUseHist(t u: Trace): trace(t) * hist(u) ⊢ trace(t) * u ⊑ t
axiom PHistDupl(t: Trace): hist(t) ⊢ hist(t) * hist(t)
axiom PInvDupl(I: Trace → Bool): inv(I) ⊢ inv(I) * inv(I)

axiom trace_is_exclusive(t u: Trace): trace(t) * trace(u) ⊢ ⊥
axiom hist_persists(t: Trace): persistent(hist(t))
axiom hist_empty: ⊤ ⊢ hist(ε)
axiom hist_prefix(t u: Trace): u ⊑ t ⇒ (hist(t) ⊢ hist(u))
axiom hist_comparable(t u: Trace): hist(t) * hist(u) ⊢ t ⊑ u ∨ u ⊑ t
axiom inv_persists(I: Trace → Bool): persistent(inv(I))
axiom inv_agrees(I J: Trace → Bool): inv(I) * inv(J) ⊢ I = J

// ## The structure of triples

axiom Frame(P R: Prop, e: Exp, Q: Val → Prop): {P} e {r. Q(r)} ⊢ {P * R} e {r. Q(r) * R}

axiom Csq(P P': Prop, e: Exp, Q' Q: Val → Prop):
  valid(P ⇒ P') ∧ {P'} e {r. Q'(r)} ∧ valid(∀r. Q'(r) ⇒ Q(r)) ⊢ {P} e {r. Q(r)}

axiom Bind(K: EvalContext, P: Prop, e: Exp, Q R: Val → Prop):
  {P} e {x. Q(x)} ∧ (∀x. {Q(x)} $(plug(K, EVal(x))) {r. R(r)}) ⊢ {P} $(plug(K, e)) {r. R(r)}

axiom SpecOut(S: Spec, P: Prop, e: Exp, Q: Val → Prop):
  S ⇒ {P} e {r. Q(r)} ⊢ {P * spec(S)} e {r. Q(r)}

axiom ExistsOut(P: 'a → Prop, e: Exp, Q: Val → Prop):
  ∀x: 'a. {P(x)} e {r. Q(r)} ⊢ {∃x: 'a. P(x)} e {r. Q(r)}

/// A program only ever runs in a state whose trace meets the invariant.
axiom InvOut(t: Trace, I: Trace → Bool, P: Prop, e: Exp, Q: Val → Prop):
  I(t) ⇒ {trace(t) * inv(I) * P} e {r. Q(r)} ⊢ {trace(t) * inv(I) * P} e {r. Q(r)}

// ## Commands

axiom Ret(v: Val): {⊤} v {r. r = v}

axiom Let(v: Val, body: Val → Exp, P: Prop, Q: Val → Prop):
  {P} $(body(v)) {r. Q(r)} ⊢ {P} let x = v in $(body(x)) {r. Q(r)}

axiom IfTrue(n: Int, yes no: Exp, P: Prop, Q: Val → Prop):
  n > 0 ⇒ ({P} yes {r. Q(r)} ⊢ {P} if n then yes else no end {r. Q(r)})

axiom IfFalse(yes no: Exp, P: Prop, Q: Val → Prop):
  {P} no {r. Q(r)} ⊢ {P} if 0 then yes else no end {r. Q(r)}

/// `v` is a condition: `P` if it holds, and `Q` if it fails.
def branches(v: Val, P Q: Prop): Prop := (∃n: Int. v = n ∧ n > 0) * P ∨ v = 0 * Q

axiom While(test body: Exp, I B: Prop, Q: Val → Prop):
  {I} test {v. branches(v, B, Q(()))} ∧ {B} body {I} ⊢ {I} while test do body end {r. Q(r)}

axiom Unary(op: UnaryOp, v w: Val): unary_gives(op, v, w) ⇒ {⊤} $(EUnary(op, EVal(v))) {r. r = w}

axiom Binary(op: BinaryOp, a b w: Val):
  binary_gives(op, a, b, w) ⇒ {⊤} $(EBinary(op, EVal(a), EVal(b))) {r. r = w}

/// With `Call`, this gives the paper's `Abs` for any number of triples and ghost variables.
axiom Name(body: Val → Exp): {⊤} λx. $(body(x)) {f. spec(names(f, body))}

axiom Call(f v: Val, body: Val → Exp, P: Prop, Q: Val → Prop):
  names(f, body) ∧ {P} $(body(v)) {r. Q(r)} ⊢ {P} f(v) {r. Q(r)}

axiom Alloc(v: Val): {⊤} ref v {r. r ↦ v}
axiom Read(l v: Val): {l ↦ v} !l {r. l ↦ v * r = v}
axiom Write(l v w: Val): {l ↦ v} l := w {r. l ↦ w * r = ()}

axiom Emit(t: Trace, I: Trace → Bool, v: Val):
  I(t · v) ⇒ {trace(t) * inv(I)} emit v {r. trace(t · v) * r = ()}
