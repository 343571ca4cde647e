//! Random calls of the public functions. All that they prove must hold in a finite model, where
//! `'a` has three values and `⊥` does not hold.

use proptest::prelude::*;
use proptest::test_runner::{RngAlgorithm, TestRng};
use septrace_kernel::Builtin::{self, *};
use septrace_kernel::{Result, Term, TermKind, Thm, Type, TypeKind};

/// The values of a type are numbered from 0. A function's number has its results for digits.
fn cardinality(ty: Type) -> Option<u64> {
    match ty.kind() {
        TypeKind::Var(_) => Some(3),
        TypeKind::App(..) => Some(2),
        TypeKind::Fun(from, to) => {
            cardinality(*to)?.checked_pow(cardinality(*from)?.try_into().ok()?)
        }
    }
}

struct Model {
    free: Vec<(Term, u64)>,
    bound: Vec<u64>,
}

impl Model {
    /// `None` if some type is too large.
    fn value(&mut self, term: Term, arguments: &[u64]) -> Option<u64> {
        let mut ty = term.ty();
        for _ in arguments {
            ty = ty.as_fun()?.1;
        }
        if let Some((from, to)) = ty.as_fun() {
            cardinality(ty)?;
            return (0..cardinality(from)?).try_rfold(0, |digits, x| {
                Some(digits * cardinality(to)? + self.value(term, &[arguments, &[x]].concat())?)
            });
        }
        let table = match term.kind() {
            TermKind::App(function, argument) => {
                let argument = self.value(argument, &[])?;
                return self.value(function, &[&[argument], arguments].concat());
            }
            TermKind::Lam(_, _, body) => {
                self.bound.push(arguments[0]);
                let result = self.value(body, &arguments[1..]);
                self.bound.pop();
                return result;
            }
            TermKind::Const(constant) => {
                return built_in(constant.builtin()?, term.ty(), arguments);
            }
            TermKind::Bound(index) => self.bound[self.bound.len() - 1 - index as usize],
            TermKind::Var(..) => self.free.iter().find(|pair| pair.0 == term)?.1,
            TermKind::Int(_) => return None,
        };
        look_up(table, term.ty(), arguments)
    }
}

fn look_up(table: u64, ty: Type, arguments: &[u64]) -> Option<u64> {
    let [first, rest @ ..] = arguments else { return Some(table) };
    let to = ty.as_fun()?.1;
    let base = cardinality(to)?;
    look_up(table / base.checked_pow(*first as u32)? % base, to, rest)
}

fn built_in(builtin: Builtin, ty: Type, arguments: &[u64]) -> Option<u64> {
    Some(match (builtin, arguments) {
        (True, []) => 1,
        (False, []) => 0,
        (Not, [p]) => 1 - p,
        (And, [p, q]) => p & q,
        (Or, [p, q]) => p | q,
        (Implies, [p, q]) => (p <= q).into(),
        (Eq, [x, y]) => (x == y).into(),
        (Forall, [set]) => (set + 1 == cardinality(ty.as_fun()?.0)?).into(),
        (Exists, [set]) => (*set != 0).into(),
        (Choose, [set, rest @ ..]) => {
            look_up(set.checked_ilog2().unwrap_or(0).into(), ty.as_fun()?.1, rest)?
        }
        _ => return None,
    })
}

struct Pool {
    random: TestRng,
    variables: Vec<Term>,
    terms: Vec<Term>,
    theorems: Vec<Thm>,
}

fn pick<T: Clone>(random: &mut TestRng, items: &[T]) -> T {
    items[random.next_u64() as usize % items.len()].clone()
}

impl Pool {
    fn new(seed: u8) -> Pool {
        let (a, bool) = (Type::var("a"), Type::bool());
        let types = [bool, bool, a, a, Type::fun(a, bool), Type::fun(bool, bool)];
        let variables = types.map(|ty| Term::var("x", ty)).to_vec();
        let terms = [&variables[..], &[False.term(), Not.term()]].concat();
        let random = TestRng::from_seed(RngAlgorithm::ChaCha, &[seed; 32]);
        Pool { random, variables, terms, theorems: vec![Thm::truth()] }
    }

    /// Also takes terms apart, which can free a bound variable.
    fn term(&mut self) -> Result<Term> {
        let random = &mut self.random;
        let (s, t) = (pick(random, &self.terms), pick(random, &self.terms));
        let x = pick(random, &self.variables);
        match (random.next_u32() % 8, s.kind()) {
            (0, _) => s.app(t),
            (1, _) => Term::lam(x, s),
            (2, _) => pick(random, &[And, Or, Implies, Eq]).of(&[s, t]),
            (3, _) => pick(random, &[Not, Forall, Exists, Choose]).of(&[s]),
            (4, _) => s.substitute(&[(x, t)]),
            (_, TermKind::App(function, argument)) => Ok(pick(random, &[function, argument])),
            (_, TermKind::Lam(_, _, body)) => Ok(body),
            _ => Ok(pick(random, &self.theorems).conclusion()),
        }
    }

    fn theorem(&mut self, rule: usize) -> Result<Thm> {
        let random = &mut self.random;
        let [a, b, c] = std::array::from_fn(|_| pick(random, &self.theorems));
        let (t, x) = (pick(random, &self.terms), pick(random, &self.variables));
        let hypothesis = pick(random, &[a.hypotheses(), vec![t]].concat());
        // Most rules fail on unrelated premises, so these are made to fit.
        let parts = a.conclusion().spine().1;
        let first = parts.first().copied().unwrap_or(t);
        match rule {
            0 => Thm::assume(t),
            1 => Thm::refl(t),
            2 => a.sym(),
            3 => a.trans(&b),
            4 => a.congruence(&b),
            5 => a.abstraction(x),
            6 => a.eq_mp(&Thm::assume(first)?),
            7 => {
                a.iff_intro(&Thm::assume(pick(random, &[parts, vec![t]].concat()).implies(first)?)?)
            }
            8 => a.discharge(hypothesis),
            9 => a.mp(&Thm::assume(first)?),
            10 => a.and_intro(&b),
            11 => a.and_elim().map(|(left, right)| pick(random, &[left, right])),
            12 => a.or_intro_left(t),
            13 => a.or_intro_right(t),
            14 => a.or_elim(&b, &pick(random, &[b.clone(), c])),
            15 => a.not_intro(hypothesis),
            16 => Thm::assume(a.conclusion().negated()?)?.not_elim(&a),
            17 => a.by_contradiction(hypothesis.as_builtin(Not).map_or(t, |[p]| p)),
            18 => a.generalize(&[x]),
            19 => a.specialize(&[t]),
            20 => a.exists_intro(Term::lam(x, a.conclusion())?, x),
            21 => a.exists_elim(x, &pick(random, &[b, Thm::assume(first.app(x)?)?])),
            22 => a.choice(),
            23 => a.substitute(&[(x, t)]),
            24 => a.substitute_types(&[(Type::var("a"), t.ty())]),
            _ => a.cut(&b),
        }
    }

    /// Whether the theorem could be evaluated. It panics if the theorem is false.
    fn check(&mut self, theorem: &Thm) -> Option<()> {
        let sequent = |claim, hypothesis| Implies.of(&[hypothesis, claim]).unwrap();
        let claim = theorem.hypotheses().into_iter().fold(theorem.conclusion(), sequent);
        if claim.size() > 90 {
            return None;
        }
        for _ in 0..12 {
            let choose = |x: Term| Some((x, self.random.next_u64() % cardinality(x.ty())?));
            let free = claim.free_variables().into_iter().map(choose).collect::<Option<_>>()?;
            assert_eq!(Model { free, bound: Vec::new() }.value(claim, &[])?, 1, "{claim:?}");
        }
        Some(())
    }
}

#[test]
fn nothing_false_is_proved() {
    let mut uses = [0; 26];
    for seed in 0..40 {
        let mut pool = Pool::new(seed);
        for step in 0..2000 {
            if let Some(term) = pool.term().ok().filter(|term| term.size() < 20) {
                pool.terms.extend((!pool.terms.contains(&term)).then_some(term));
            }
            let rule = step % uses.len();
            let Ok(theorem) = pool.theorem(rule) else { continue };
            if pool.check(&theorem).is_some() {
                uses[rule] += 1;
                pool.theorems.extend((theorem.conclusion().size() < 24).then_some(theorem));
            }
        }
    }
    assert!(uses.iter().all(|count| *count > 0), "a rule was never used: {uses:?}");
}
