//! A statement, taken apart into what the search chooses and what it evaluates.

use rustc_hash::FxHashSet;
use septrace_kernel::{Builtin, Term, TermKind, Type, with_stack};
use septrace_logic::terms::{open, open_foralls};
use septrace_logic::{Env, Known, Result, Views, world};

/// How many definitions and `∃`s are opened.
const MOST_TO_OPEN: u32 = 64;

const LARGEST_TO_OPEN: u32 = 20_000;

/// `∀variables. premises ⇒ conclusion`. Each part is a function of the variables.
pub struct Problem {
    pub variables: Vec<Term>,
    pub premises: Term,
    pub conclusion: Conclusion,
}

pub enum Conclusion {
    Pure(Term),
    /// Its world is chosen along with the variables.
    Entailment(Term, Term),
}

/// The two sides of an entailment of any kind, as `Prop`s.
fn sides(term: Term) -> Result<Option<[Term; 2]>> {
    let spec = |s| Known::Spec.of(&[s]);
    Ok(if let Some([s, t]) = term.as_known(Known::SpecEntails) {
        Some([spec(s)?, spec(t)?])
    } else if let Some([context, p, q]) = term.as_known(Known::EntailsIn) {
        Some([Known::Star.of(&[spec(context)?, p])?, q])
    } else {
        term.as_known(Known::Entails)
    })
}

/// Makes the `∃`s of an entailment's left side into variables of the problem, so that one search
/// chooses a library's predicates together with its functions.
struct Opener<'a> {
    env: &'a Env,
    variables: &'a mut Vec<Term>,
    steps_left: u32,
}

impl Opener<'_> {
    fn open(&mut self, term: Term) -> Result<Term> {
        let (head, mut arguments) = term.spine();
        match (term.known_head(), &arguments[..]) {
            _ if self.steps_left == 0 || term.size() > LARGEST_TO_OPEN => Ok(term),
            (Some(Known::Star | Known::PropAnd | Known::SpecAnd | Known::Spec), _) => {
                for argument in &mut arguments {
                    *argument = with_stack(|| self.open(*argument))?;
                }
                Ok(head.apply(&arguments)?)
            }
            (Some(Known::PropExists | Known::SpecExists), [function]) => {
                self.steps_left -= 1;
                let (variable, body) = open(*function)?;
                self.variables.push(variable);
                self.open(body)
            }
            (None, _) => Ok(self.open_definition(head, &arguments)?.unwrap_or(term)),
            _ => Ok(term),
        }
    }

    fn open_definition(&mut self, head: Term, arguments: &[Term]) -> Result<Option<Term>> {
        let definition = head.as_const().and_then(|constant| self.env.definition(constant));
        let is_plain = |it: &&septrace_kernel::Definition| {
            it.decreasing.is_none() && it.arity == arguments.len() && it.constant.term() == head
        };
        let Some(definition) = definition.filter(is_plain) else { return Ok(None) };
        self.steps_left -= 1;
        self.open(definition.equation.specialize(arguments)?.sides()?.1).map(Some)
    }
}

impl Problem {
    pub fn new(env: &Env, statement: Term) -> Result<Problem> {
        let types = statement.type_variables().into_iter().map(|ty| (ty, Type::int()));
        let mut rest = statement.substitute_types(&types.collect::<Vec<_>>())?;
        let (mut variables, mut premises) = (rest.free_variables(), Vec::new());
        variables.retain(|variable| world() != Ok(*variable));
        loop {
            let (more, body) = open_foralls(rest)?;
            variables.extend(more);
            rest = body;
            let Some([premise, conclusion]) = body.as_builtin(Builtin::Implies) else { break };
            premises.push(premise);
            rest = conclusion;
        }
        let premises = premises.into_iter().try_rfold(Term::boolean(true), |all, p| p.and(all))?;
        let mut opener = Opener { env, variables: &mut variables, steps_left: MOST_TO_OPEN };
        let sides = sides(rest)?.map(|[p, q]| opener.open(p).map(|p| [p, q])).transpose()?;
        let parts = sides.map_or(vec![premises, rest], |[p, q]| vec![premises, p, q]);
        let used: FxHashSet<_> = parts.iter().flat_map(|part| part.free_variables()).collect();
        variables.retain(|variable| used.contains(variable));
        let close = |part| Term::lams(&variables, part);
        let conclusion = match sides {
            Some([p, q]) => Conclusion::Entailment(close(p)?, close(q)?),
            None => Conclusion::Pure(close(rest)?),
        };
        Ok(Problem { premises: close(premises)?, conclusion, variables })
    }

    /// The λs that the conclusion itself has. Their variables mean something to its reader.
    pub fn binders(&self) -> FxHashSet<u64> {
        let (Conclusion::Entailment(p, q) | Conclusion::Pure(p @ q)) = self.conclusion;
        let mut binders = FxHashSet::default();
        for side in [p, q] {
            side.walk(|part| {
                binders
                    .extend(matches!(part.kind(), TermKind::Lam(..)).then(|| part.exact_serial()));
                true
            });
        }
        binders
    }
}
