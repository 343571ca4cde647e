//! What the printer prints elaborates back to the same term.
//!
//! The terms are built at random in the kernel, so they include much that no text elaborates to
//! without annotations. They leave out only the forms that the printer's documentation excepts.

use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};
use septrace_elab::{Elaborator, PrintOptions, Printer, Scope};
use septrace_kernel::{Builtin, Const, Term, Type};
use septrace_logic::{Entry, Env, Known, KnownType, Views, terms};
use septrace_syntax::parse_term;

use crate::support::{core, declare, show, ty};

const DECLARATIONS: &str = "
    type Option('a) := | None | Some('a)
    def rev(n: Nat): Nat := n
    def x1: Int := 1
    type Loc := | Here
    fun f(a) := a";

const TYPES: [&str; 19] = [
    "Bool",
    "Bool",
    "Nat",
    "Int",
    "Val",
    "Val",
    "Prop",
    "Prop",
    "Spec",
    "Exp",
    "Loc",
    "Unit",
    "Trace",
    "seq Nat",
    "seq Int",
    "Option(Int)",
    "Int × Val",
    "Val → Prop",
    "hidden'Loc",
];

/// Few, so that they clash with each other and with constants.
const NAMES: [&str; 8] = ["x", "x", "y", "_", "trace", "None", "succ", "f"];

struct Generator {
    random: TestRng,
    types: Vec<Type>,
    constants: Vec<Const>,
    variables: Vec<Term>,
}

impl Generator {
    fn new(env: &Env) -> Generator {
        use Builtin::*;
        let builtins = [
            True, False, Not, And, Or, Implies, Eq, Eq, Forall, Exists, Choose, Ite, Add, Sub, Neg,
            Mul, Div, Mod, Le, Lt, IntOfNat, IntOfNat, NatOfInt,
        ];
        let mut constants = builtins.map(Builtin::constant).to_vec();
        for entry in env.entries() {
            match entry {
                Entry::OpaqueConstant(constant) => constants.push(*constant),
                Entry::Definition(definition) => constants.push(definition.constant),
                Entry::Fun(fun) => constants.push(fun.constant()),
                Entry::Datatype(datatype) => {
                    constants.extend(datatype.constructors.iter().map(|c| c.constant));
                    constants.push(datatype.case);
                }
                _ => {}
            }
        }
        constants.push(septrace_kernel::Datatype::nat().case);
        let markers =
            [Known::EAt, Known::EAssert, Known::EEnsure, Known::EInvariant, Known::EGhost];
        constants.retain(|constant| !markers.iter().any(|marker| marker.is(*constant)));
        let types: Vec<Type> = TYPES.iter().map(|text| ty(env, text)).collect();
        let random = TestRng::from_seed(RngAlgorithm::ChaCha, &[7; 32]);
        Generator { random, types, constants, variables: Vec::new() }
    }

    fn below(&mut self, limit: usize) -> usize {
        self.random.next_u32() as usize % limit
    }

    fn any_type(&mut self) -> Type {
        let index = self.below(self.types.len());
        self.types[index]
    }

    fn variable(&mut self, ty: Type) -> Term {
        Term::var(NAMES[self.below(NAMES.len())], ty)
    }

    fn term(&mut self, ty: Type, depth: usize) -> Term {
        for _ in 0..400 {
            if let Some(term) = self.attempt(ty, depth).filter(|term| !is_excepted(*term)) {
                return term;
            }
        }
        let free = self.variable(ty);
        self.variables.insert(0, free);
        free
    }

    fn attempt(&mut self, ty: Type, depth: usize) -> Option<Term> {
        match self.below(60) {
            0..=2 if ty == Type::int() => Term::int(self.below(5) as i32 - 1).ok(),
            0 if ty == Type::nat() => Builtin::NatOfInt.of(&[Term::int(self.below(3)).ok()?]).ok(),
            0 if KnownType::Val.is(ty) => terms::tag("open").ok(),
            0..=30 if ty.as_fun().is_some() => {
                let (from, to) = ty.as_fun()?;
                let variable = self.variable(from);
                self.variables.push(variable);
                let body = self.term(to, depth);
                self.variables.pop();
                Term::lam(variable, body).ok()
            }
            3..=9 if !self.variables.is_empty() => {
                // The newest is the likeliest, so that binders are used.
                let count = self.variables.len();
                let index = self.below(count).max(self.below(count));
                Some(self.variables[index]).filter(|variable| variable.ty() == ty)
            }
            _ => self.application(ty, depth),
        }
    }

    fn application(&mut self, ty: Type, depth: usize) -> Option<Term> {
        let index = self.below(self.constants.len());
        let constant = self.constants[index];
        let (mut parameters, mut result, mut pairs) = (Vec::new(), constant.ty(), Vec::new());
        while !result.matches(ty, &mut pairs) {
            let (from, to) = result.as_fun()?;
            parameters.push(from);
            (result, pairs) = (to, Vec::new());
        }
        // A constant whose result is any type would crowd out the others.
        let is_general = result.variables() == [result];
        if depth == 0 && !parameters.is_empty() || is_general && self.below(6) > 0 {
            return None;
        }
        for variable in constant.ty().variables() {
            if pairs.iter().all(|pair| pair.0 != variable) {
                pairs.push((variable, self.any_type()));
            }
        }
        let arguments: Vec<Term> =
            parameters.iter().map(|ty| self.term(ty.substitute(&pairs), depth - 1)).collect();
        constant.instance(&pairs).apply(&arguments).ok()
    }
}

/// The forms that only substitution makes.
fn is_excepted(term: Term) -> bool {
    let is_arithmetic = |term: Term| term.as_builtin::<1>(Builtin::NatOfInt).is_some();
    let is_value = |term: Term| term.as_known::<1>(Known::EVal).is_some();
    let (head, arguments) = term.spine();
    match (head.as_const().and_then(Const::builtin), arguments.as_slice()) {
        (Some(Builtin::IntOfNat), [n]) => {
            is_arithmetic(*n) || n.head().as_const() == Some(Builtin::Ite.constant())
        }
        (Some(Builtin::Eq), sides) => sides.iter().any(|side| is_arithmetic(*side)),
        (_, [operator, a, b]) if operator.known_head() == Some(Known::OpPair) => {
            is_value(*a) && is_value(*b)
        }
        (_, [examined, ..]) => {
            terms::name_of(head) == Some("case") && examined.known_head() == Some(Known::Pair)
        }
        _ => false,
    }
}

#[test]
fn random_terms_parse_back() {
    let mut env = core();
    declare(&mut env, DECLARATIONS).unwrap();
    let mut generator = Generator::new(&env);
    let mut failures = Vec::new();
    // Set this variable for a longer run.
    let rounds: usize = std::env::var("ROUND_TRIPS").map_or(3_000, |n| n.parse().unwrap());
    for round in 0..rounds {
        generator.variables.clear();
        for _ in 0..8 {
            let ty = generator.any_type();
            let variable = generator.variable(ty);
            generator.variables.push(variable);
        }
        let ty = generator.any_type();
        let term = generator.term(ty, 1 + round % 4);
        let (ascii, width) = (round % 3 == 0, [100, 30][round % 2]);
        let options = PrintOptions { ascii, width, size_limit: usize::MAX, outlines: false };
        let mut printer = Printer::new(&env).with_options(options);
        let text = printer.term(term);
        assert!(!ascii || text.is_ascii(), "{text}");
        let mut scope = Scope::default();
        term.free_variables().into_iter().for_each(|x| scope.bind(&printer.name(x), x));
        let outcome =
            parse_term(&text).map(|tree| Elaborator::in_scope(&env, &scope).term(&tree, Some(ty)));
        let problem = match outcome {
            Ok(Ok(back)) if back == term => continue,
            Ok(Ok(back)) => format!("gives {back:?}"),
            Ok(Err(error)) => show(&text, &error),
            Err(error) => error.message,
        };
        failures.push(format!("{text}\n  from  {term:?}\n  {problem}"));
    }
    failures.sort_by_key(String::len);
    let count = failures.len();
    failures.truncate(12);
    assert!(count == 0, "{count} failures, of which the shortest are\n{}", failures.join("\n\n"));
}
