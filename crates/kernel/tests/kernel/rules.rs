//! Accepted and refused uses of each rule.

use septrace_kernel::Builtin::{And, Choose, Exists, Implies, Not, Or};
use septrace_kernel::{Datatype, Definition, Error, Result, Subtype, Term, Thm, Type};

use crate::{app, assume, eq, int, lam, op, succ, variables};

#[track_caller]
fn gives(result: Result<Thm>, hypotheses: &[Term], conclusion: Term) {
    let theorem = result.unwrap();
    assert_eq!(theorem.conclusion(), conclusion);
    assert_eq!(theorem.hypotheses().len(), hypotheses.len());
    assert!(hypotheses.iter().all(|hypothesis| theorem.has_hypothesis(*hypothesis)));
}

#[test]
fn structural_rules() {
    let [p, q] = variables(Type::bool());
    let both = op(And, &[p, q]);
    gives(Thm::assume(p), &[p], p);
    assert!(Thm::assume(int(1)).is_err());
    let left = assume(both).and_elim().unwrap().0;
    gives(assume(p).cut(&left), &[both], p);
    gives(assume(q).cut(&left), &[q], q);
    gives(assume(p).restated(p), &[p], p);
    assert!(assume(p).restated(q).is_err());
    gives(left.substitute(&[(p, q), (q, p)]), &[op(And, &[q, p])], q);
    assert!(left.substitute(&[(p, int(1))]).is_err());
    assert!(left.substitute(&[(both, p)]).is_err());
}

#[test]
fn instantiating_a_type_changes_the_hypotheses_too() {
    let [x, y] = variables(Type::var("a"));
    let pairs = [(Type::var("a"), Type::int())];
    let instance = eq(x, y).substitute_types(&pairs).unwrap();
    assert_eq!(instance.as_eq().unwrap().0.ty(), Type::int());
    gives(assume(eq(x, y)).substitute_types(&pairs), &[instance], instance);
}

#[test]
fn assumptions_are_never_lost() {
    let [p] = variables(Type::bool());
    let absurd = Thm::axiom("oops", Term::boolean(false)).unwrap();
    let derived = absurd.by_contradiction(p).unwrap().generalize(&[p]).unwrap();
    let derived = assume(derived.conclusion()).cut(&derived).unwrap().discharge(p).unwrap();
    assert_eq!(derived.assumptions().iter().map(|a| a.name()).collect::<Vec<_>>(), ["oops"]);
    let inhabited = absurd.by_contradiction(op(Exists, &[lam(&[p], Term::boolean(false))]));
    let empty = Subtype::define("Empty", "wrap", "unwrap", &inhabited.unwrap()).unwrap();
    assert_eq!(empty.wrap_unwrap.assumptions().len(), 1);
    assert_eq!(empty.unwrap_wrap.assumptions().len(), 1);
}

#[test]
fn equality() {
    let [x, y, z] = variables(Type::int());
    let [f, g] = variables(Type::fun(Type::int(), Type::int()));
    let [p, q] = variables(Type::bool());
    let (xy, yz, fg) = (eq(x, y), eq(y, z), eq(f, g));
    gives(Thm::refl(x), &[], eq(x, x));
    gives(assume(xy).sym(), &[xy], eq(y, x));
    assert!(assume(p).sym().is_err());
    gives(assume(xy).trans(&assume(yz)), &[xy, yz], eq(x, z));
    assert!(assume(yz).trans(&assume(xy)).is_err());
    gives(assume(fg).congruence(&assume(xy)), &[fg, xy], eq(app(f, &[x]), app(g, &[y])));
    assert!(assume(fg).congruence(&assume(eq(p, q))).is_err());
    gives(assume(xy).abstraction(z), &[xy], eq(lam(&[z], x), lam(&[z], y)));
    assert_eq!(assume(xy).abstraction(x).err(), Some(Error::NotArbitrary(x)));
    assert!(assume(xy).abstraction(int(0)).is_err());
    gives(assume(eq(p, q)).eq_mp(&assume(p)), &[eq(p, q), p], q);
    assert!(assume(eq(p, q)).eq_mp(&assume(q)).is_err());
    let (pq, qp) = (op(Implies, &[p, q]), op(Implies, &[q, p]));
    gives(assume(pq).iff_intro(&assume(qp)), &[pq, qp], eq(p, q));
    assert!(assume(pq).iff_intro(&assume(pq)).is_err());
}

#[test]
fn connectives() {
    let [p, q, r] = variables(Type::bool());
    let (pq, either, not_p) = (op(Implies, &[p, q]), op(Or, &[p, q]), op(Not, &[p]));
    gives(Ok(Thm::truth()), &[], Term::boolean(true));
    gives(assume(p).discharge(p), &[], op(Implies, &[p, p]));
    gives(assume(q).discharge(p), &[q], pq);
    gives(assume(pq).mp(&assume(p)), &[pq, p], q);
    assert!(assume(pq).mp(&assume(q)).is_err());
    gives(assume(p).and_intro(&assume(q)), &[p, q], op(And, &[p, q]));
    gives(Ok(assume(op(And, &[p, q])).and_elim().unwrap().1), &[op(And, &[p, q])], q);
    assert!(assume(either).and_elim().is_err());
    let (left, right) = (assume(p).or_intro_left(q), assume(q).or_intro_right(p));
    let (left, right) = (left.unwrap(), right.unwrap());
    gives(assume(either).or_elim(&left, &right), &[either], either);
    gives(assume(either).or_elim(&right, &left), &[either, p, q], either);
    assert!(assume(either).or_elim(&assume(p), &assume(q)).is_err());
    assert!(assume(p).or_intro_left(int(0)).is_err());
    let absurd = assume(not_p).not_elim(&assume(p)).unwrap();
    assert!(assume(not_p).not_elim(&assume(q)).is_err());
    gives(absurd.not_intro(p), &[not_p], not_p);
    gives(absurd.by_contradiction(p), &[p], p);
    gives(absurd.by_contradiction(r), &[p, not_p], r);
    assert!(assume(p).not_intro(p).is_err());
    assert!(assume(not_p).by_contradiction(p).is_err());
}

#[test]
fn quantifiers() {
    let [x, y] = variables(Type::int());
    let [p] = variables(Type::fun(Type::int(), Type::bool()));
    let (px, some) = (app(p, &[x]), op(Exists, &[p]));
    let all = Term::forall(&[x], px).unwrap();
    gives(assume(all).specialize(&[y]).unwrap().generalize(&[y]), &[all], all);
    assert!(assume(px).generalize(&[x]).is_err());
    assert!(assume(all).specialize(&[x, y]).is_err());
    assert!(assume(all).specialize(&[px]).is_err());
    assert!(assume(some).specialize(&[x]).is_err());
    let witnessed = assume(px).exists_intro(p, x).unwrap();
    assert!(assume(px).exists_intro(p, y).is_err());
    gives(assume(some).exists_elim(x, &witnessed), &[some], some);
    assert!(assume(some).exists_elim(x, &assume(px)).is_err());
    let with_more = witnessed.and_intro(&assume(eq(x, y))).unwrap().and_elim().unwrap().0;
    assert!(assume(some).exists_elim(x, &with_more).is_err());
    let differs = op(Exists, &[lam(&[y], op(Not, &[eq(y, x)]))]);
    let absurd = assume(op(Not, &[eq(x, x)])).not_elim(&Thm::refl(x).unwrap()).unwrap();
    assert!(assume(differs).exists_elim(x, &absurd).is_err());
    gives(assume(some).choice(), &[some], app(p, &[op(Choose, &[p])]));
    assert!(assume(all).choice().is_err());
}

#[test]
fn a_recursive_definition_gives_its_equation() {
    let nat = Datatype::nat();
    let [double] = variables(Type::fun(nat.ty, nat.ty));
    let [n, m] = variables(nat.ty);
    let case = nat.case.instance(&[(nat.case_result, nat.ty)]);
    let body = |f| app(case, &[n, n, lam(&[m], succ(succ(app(f, &[m]))))]);
    let definition = Definition::new(double, &[n], body(double)).unwrap();
    let constant = definition.constant.term();
    assert_eq!(definition.decreasing, Some(0));
    gives(definition.equation.specialize(&[n]), &[], eq(app(constant, &[n]), body(constant)));
}

#[test]
fn a_subtype_needs_a_closed_proof_that_it_has_a_value() {
    let [x, y] = variables(Type::int());
    let witnessed = |value| Thm::refl(value).unwrap().exists_intro(lam(&[x], eq(x, value)), value);
    let define = |proof: &Thm| Subtype::define("T", "wrap", "unwrap", proof);
    let inhabited = witnessed(int(1)).unwrap();
    assert!(define(&inhabited).is_ok());
    assert!(define(&witnessed(y).unwrap()).is_err());
    assert!(define(&assume(inhabited.conclusion())).is_err());
    assert!(define(&Thm::truth()).is_err());
}
