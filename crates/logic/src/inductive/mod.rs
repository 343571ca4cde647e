//! Inductive predicates, as least fixed points by Knaster–Tarski.

mod clause;
mod fixed_point;
mod lattice;
mod monotone;
mod unfolding;

use std::sync::Arc;

use septrace_kernel::{Term, Thm};

use crate::connective::Logic;
use crate::terms::name_of;
use crate::{Env, Error, Fact, FactInfo, Inductive};
use clause::Clause;
use fixed_point::FixedPoint;
use lattice::Lattice;

/// `∀parameters. statement`, which concludes the predicate that is being defined.
pub struct Rule {
    pub info: FactInfo,
    pub parameters: Vec<Term>,
    pub statement: Term,
}

/// Why some rules define no predicate.
#[derive(Debug)]
pub struct Refusal {
    /// The position of the rule at fault, if one is.
    pub rule: Option<usize>,
    pub code: &'static str,
    pub message: String,
    pub help: Option<String>,
}

impl Refusal {
    fn new(code: &'static str, message: String, help: &str) -> Refusal {
        Refusal { rule: None, code, message, help: (!help.is_empty()).then(|| help.to_owned()) }
    }
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Refusal {
        match error {
            Error::Kernel(septrace_kernel::Error::HiddenTypeVariable(_)) => {
                let message = "a rule has a type variable that the predicate's type has not";
                Refusal::new("hidden-type-variable", message.to_owned(), "")
            }
            _ => Refusal::new("inductive", error.to_string(), ""),
        }
    }
}

impl From<septrace_kernel::Error> for Refusal {
    fn from(error: septrace_kernel::Error) -> Refusal {
        Error::Kernel(error).into()
    }
}

/// Defines the least predicate that is closed under `rules`. The variable `itself` gives its name
/// and type, and stands for it in the rules.
///
/// That the rules are monotone is proved at once. The other proofs wait until they are needed.
pub fn define(env: &Env, itself: Term, rules: Vec<Rule>) -> Result<Inductive, Refusal> {
    let name = name_of(itself).unwrap_or_default();
    let (mut parameters, mut result) = (Vec::new(), itself.ty());
    while let Some((from, to)) = result.as_fun() {
        parameters.push(Term::var("a", from));
        result = to;
    }
    let logic = Logic::of(result).filter(|logic| *logic != Logic::Spec).ok_or_else(|| {
        let message = format!("the type of `{name}` has to end in `Bool` or `Prop`");
        Refusal::new("inductive-type", message, "")
    })?;
    let other = Term::var("P", itself.ty());
    let lattice = Lattice { env: env.clone(), is_prop: logic == Logic::Prop };
    let mut clauses = Vec::new();
    for (index, rule) in rules.iter().enumerate() {
        let clause = Clause::read(&lattice, rule, [itself, other], &parameters);
        clauses.push(clause.map_err(|refusal| Refusal { rule: Some(index), ..refusal })?);
    }
    let point = Arc::new(FixedPoint::new(lattice, [itself, other], parameters, clauses)?);
    let lazy = |info, statement, prove: Box<Proof>| {
        let point = point.clone();
        Fact::lazy(info, statement, move || prove(&point))
    };
    let mut facts = Vec::new();
    for (index, rule) in rules.into_iter().enumerate() {
        let statement = Term::forall(&rule.parameters, rule.statement)?;
        let statement = statement.substitute(&[(itself, point.predicate)])?;
        facts.push(lazy(rule.info, statement, Box::new(move |point| point.written_rule(index))));
    }
    let named = |suffix| FactInfo::named(&format!("{name}_{suffix}"));
    Ok(Inductive {
        constant: point.definition.constant,
        arity: point.parameters.len(),
        rules: facts,
        unfolding: lazy(
            named("unfolding"),
            point.unfolding_statement()?,
            Box::new(FixedPoint::unfolding),
        ),
        induction: lazy(
            named("induction"),
            point.induction_statement()?,
            Box::new(FixedPoint::induction),
        ),
    })
}

type Proof = dyn Fn(&FixedPoint) -> crate::Result<Thm> + Send + Sync;
