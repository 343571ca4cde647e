//! Each test tries a way in which some prover has been made to prove a falsehood.

use num_bigint::BigInt;
use septrace_kernel::Builtin::{Add, And, Eq, Forall, Lt, Not};
use septrace_kernel::{
    Const, Datatype, Definition, Error, Law, Subtype, Term, TermKind, Thm, Type, TypeConstructor,
};

use crate::{app, assume, eq, int, lam, op, succ, variables};

fn define(parameters: &[Type], constructors: &[&[Type]]) -> Result<&'static Datatype, Error> {
    let constructors: Vec<_> = constructors.iter().map(|fields| ("C", fields.to_vec())).collect();
    Datatype::define("T", parameters, Type::var("self"), &constructors)
}

fn of(datatype: &Datatype, argument: Type) -> Type {
    datatype.type_constructor.apply(&[argument]).unwrap()
}

#[test]
fn a_type_variable_hidden_in_a_definition() {
    let a = Type::var("a");
    let [x, y] = variables(a);
    let [c] = variables(Type::bool());
    let singleton = Term::forall(&[x, y], eq(x, y)).unwrap();
    assert_eq!(Definition::new(c, &[], singleton).err(), Some(Error::HiddenTypeVariable(a)));
    assert_eq!(define(&[], &[&[a]]).err(), Some(Error::HiddenTypeVariable(a)));

    let property = lam(&[c], eq(c, singleton));
    let inhabited = Thm::refl(singleton).unwrap().exists_intro(property, singleton).unwrap();
    assert!(Subtype::define("T", "wrap", "unwrap", &inhabited).unwrap().ty.variables() == [a]);
}

#[test]
fn a_free_variable_in_a_definition() {
    let [c, x] = variables(Type::int());
    assert_eq!(Definition::new(c, &[], x).err(), Some(Error::FreeVariable(x)));
}

#[test]
fn capture_when_a_type_is_instantiated() {
    let pairs = [(Type::var("a"), Type::int())];
    let [general] = variables(Type::var("a"));
    let special = general.substitute_types(&pairs).unwrap();
    let constant_function = lam(&[general], special).substitute_types(&pairs).unwrap();
    assert_eq!(app(constant_function, &[int(1)]), special);
}

#[test]
fn capture_when_a_variable_is_replaced() {
    let [x, y] = variables(Type::int());
    assert_eq!(app(lam(&[y], x).substitute(&[(x, y)]).unwrap(), &[int(1)]), y);
}

#[test]
fn a_bound_variable_that_escapes() {
    let [p, q] = variables(Type::bool());
    let TermKind::Lam(_, _, loose) = lam(&[p], p).kind() else { panic!("not a λ") };
    assert!(Thm::assume(loose).is_err());
    assert!(Thm::refl(loose).is_err());
    assert!(Term::lam(q, loose).is_err());
    assert!(lam(&[p], q).substitute(&[(q, loose)]).is_err());
    assert!(assume(op(Forall, &[lam(&[p], q)])).specialize(&[loose]).is_err());
}

#[test]
fn alpha_equivalence_that_is_not_symmetric() {
    let (x, y) = (Term::var("x", Type::int()), Term::var("y", Type::int()));
    let terms = [lam(&[x, y], x), lam(&[x, x], x), lam(&[y, x], y), lam(&[x, y], y)];
    for (i, left) in terms.iter().enumerate() {
        for (j, right) in terms.iter().enumerate() {
            assert_eq!(left == right, i % 2 == j % 2);
        }
    }
}

#[test]
fn eta_that_drops_a_variable_in_use() {
    let [x, y] = variables(Type::int());
    assert_eq!(lam(&[x, y], op(Add, &[x, y])), Add.term());
    assert_ne!(lam(&[x, y], op(Add, &[y, x])), Add.term());
    assert_ne!(lam(&[x], op(Add, &[x, x])), op(Add, &[x]));
}

#[test]
fn a_name_that_is_declared_again() {
    let [c] = variables(Type::int());
    let [one, two] = [1, 2].map(|n| Definition::new(c, &[], int(n)).unwrap().equation);
    assert!(one.sym().unwrap().trans(&two).is_err());
    assert!(define(&[], &[&[]]).unwrap().ty != define(&[], &[&[]]).unwrap().ty);
}

#[test]
fn a_built_in_recognised_by_its_name() {
    let [p, q] = variables(Type::bool());
    let imitation = |real: Term| Const::opaque(real.as_const().unwrap().name(), real.ty()).term();
    assert!(assume(app(imitation(And.term()), &[p, q])).and_elim().is_err());
    assert!(assume(app(imitation(Eq.at(Type::bool())), &[p, q])).sym().is_err());
    assert!(assume(imitation(Term::boolean(false))).by_contradiction(p).is_err());
    assert!(Thm::evaluate(app(imitation(Add.term()), &[int(1), int(1)])).is_err());
    let other_bool = TypeConstructor::opaque("Bool", 0).apply(&[]).unwrap();
    assert!(Thm::assume(Term::var("p", other_bool)).is_err());
}

#[test]
fn a_constant_at_a_type_that_is_not_an_instance() {
    let mixed = Type::curried(&[Type::int(), Type::bool()], Type::bool());
    assert!(Eq.constant().at(mixed).is_err());
}

#[test]
fn cyclic_definitions() {
    let [liar] = variables(Type::bool());
    assert_eq!(Definition::new(liar, &[], op(Not, &[liar])).err(), Some(Error::NotStructural));

    let nat = Datatype::nat();
    let [f] = variables(Type::fun(nat.ty, Type::bool()));
    let [n, m] = variables(nat.ty);
    let case = nat.case.instance(&[(nat.case_result, Type::bool())]);
    let denies = |argument| op(Not, &[app(f, &[argument])]);
    let split = |value, step| app(case, &[value, Term::boolean(true), lam(&[m], step)]);
    assert!(Definition::new(f, &[n], split(n, denies(m))).is_ok());
    for body in [
        denies(n),
        split(n, denies(n)),
        split(n, denies(succ(m))),
        split(succ(n), denies(m)),
        split(n, op(Not, &[op(Forall, &[f])])),
        Term::forall(&[m], denies(m)).unwrap(),
    ] {
        assert_eq!(Definition::new(f, &[n], body).err(), Some(Error::NotStructural), "{body:?}");
    }
}

#[test]
fn recursion_that_shrinks_a_different_parameter_in_each_call() {
    let nat = Datatype::nat();
    let [f] = variables(Type::curried(&[nat.ty, nat.ty], Type::bool()));
    let [a, b, m] = variables(nat.ty);
    let case = nat.case.instance(&[(nat.case_result, Type::bool())]);
    let second = app(case, &[b, Term::boolean(true), lam(&[m], app(f, &[succ(a), m]))]);
    let body = app(case, &[a, second, lam(&[m], op(Not, &[app(f, &[m, succ(b)])]))]);
    assert_eq!(Definition::new(f, &[a, b], body).err(), Some(Error::NotStructural));
}

#[test]
fn a_repeated_parameter() {
    let [x] = variables(Type::int());
    let [f] = variables(Type::curried(&[Type::int(); 2], Type::int()));
    assert_eq!(Definition::new(f, &[x, x], x).err(), Some(Error::NotArbitrary(x)));
    assert!(Definition::new(f, &[x, int(0)], x).is_err());
    let a = Type::var("a");
    for parameters in [[a, a], [a, Type::int()], [a, Type::var("self")]] {
        assert_eq!(define(&parameters, &[&[]]).err(), Some(Error::BadTypeParameters));
    }
}

#[test]
fn empty_datatypes() {
    let (a, itself) = (Type::var("a"), Type::var("self"));
    let boxed = define(&[a], &[&[a]]).unwrap();
    let list = define(&[a], &[&[], &[a, itself]]).unwrap();
    let nonempty_list = define(&[a], &[&[a], &[a, itself]]).unwrap();
    assert_eq!(define(&[], &[]).err(), Some(Error::EmptyType));
    let twice_boxed = of(boxed, of(boxed, itself));
    for field in [itself, Type::fun(Type::int(), itself), twice_boxed, of(nonempty_list, itself)] {
        assert_eq!(define(&[], &[&[field]]).err(), Some(Error::EmptyType), "{field:?}");
    }
    assert!(define(&[], &[&[of(list, itself)]]).is_ok());
}

#[test]
fn datatypes_that_are_not_strictly_positive() {
    let (a, itself) = (Type::var("a"), Type::var("self"));
    let set = |element| Type::fun(element, Type::bool());
    let boxed = define(&[a], &[&[a]]).unwrap();
    let boxed_set = define(&[a], &[&[set(a)]]).unwrap();
    let indirect = define(&[a], &[&[of(boxed_set, a)]]).unwrap();
    let unknown = TypeConstructor::opaque("U", 1).apply(&[itself]).unwrap();
    for field in [
        set(itself),
        set(set(itself)),
        of(boxed, set(itself)),
        of(boxed_set, itself),
        of(indirect, itself),
        unknown,
    ] {
        let refusal = define(&[], &[&[], &[field]]).err();
        assert_eq!(refusal, Some(Error::NotStrictlyPositive("C")), "{field:?}");
    }
    assert!(define(&[], &[&[], &[Type::fun(Type::nat(), itself)]]).is_ok());
}

#[test]
fn literals_that_overflow() {
    let sum = Thm::evaluate(op(Add, &[int(i64::MAX), int(1)])).unwrap().sides().unwrap().1;
    assert_eq!(sum.as_int(), Some(&(BigInt::from(1) << 63)));
    assert_eq!(
        Thm::evaluate(op(Lt, &[sum, int(0)])).unwrap().sides().unwrap().1,
        Term::boolean(false)
    );
    assert_ne!(Term::int(BigInt::from(1) << 64).unwrap(), int(0));
}

#[test]
fn equality_that_trusts_a_hash() {
    // Enough terms that any 32 bits of their hashes collide.
    let [x] = variables(Type::int());
    let mut serials: Vec<u64> = (0..200_000).map(|n| op(Add, &[x, int(n)]).serial()).collect();
    serials.sort_unstable();
    serials.dedup();
    assert_eq!(serials.len(), 200_000);
}

#[test]
fn threads_share_one_kernel() {
    let work = || (Law::NatSign.theorem().unwrap().conclusion(), Term::var("x", Type::nat()));
    let [(law, x), (same_law, y)] =
        [std::thread::spawn(work), std::thread::spawn(work)].map(|thread| thread.join().unwrap());
    assert_eq!(law, same_law);
    assert_ne!(x, y);
}
