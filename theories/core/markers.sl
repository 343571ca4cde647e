// An outline is a program with these markers in it. Each is the identity on programs, so the marked
// program is provably the plain one. The number says where in the source the marker stands.

import core/rules

/// `{P} rest`
def EAssert(place: Int, P: Prop, rest: Exp): Exp := rest

/// `block {r. Q(r)}`
def EEnsure(place: Int, block: Exp, Q: Val → Prop): Exp := block

/// `while test invariant {I} do body end`
def EInvariant(place: Int, I: Prop, test body: Exp): Exp := EWhile(test, body)

/// A statement, a call or a command, for errors to point at.
def EAt(place: Int, e: Exp): Exp := e

/// Some value of the type.
axiom def arbitrary: 'a

/// `∀β. body`, at the start of a λ. Only assertions can mention `β`, so any value will do.
def EGhost(body: 'a → Exp): Exp := body(arbitrary)

/// The goal at an assertion: first reach `P`, then prove `G` from `P` alone.
def checkpoint(place: Int, P G: Prop): Prop := G
