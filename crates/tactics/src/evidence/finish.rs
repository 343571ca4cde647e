//! From evidence with unknowns in it to a theorem, and the premises that are still owed.

use septrace_kernel::{Term, Thm, with_stack};
use septrace_logic::reduction::{convert, prove_equal};
use septrace_logic::rewrite::tidy_numbers;
use septrace_logic::terms::star_operands;
use septrace_logic::{order, world};
use septrace_syntax::ast::FactReference;

use super::{Evidence, Finder, Premise, Supply};
use crate::failure::{Failed, Outcome};

pub(crate) struct Derived {
    /// For a `Bool`, its proof. For a `Prop`, `spent ⊢ claim`, where `spent` is made of `uses`,
    /// persistent facts and `debts`.
    pub theorem: Thm,
    pub spatial: bool,
    pub uses: Vec<String>,
    /// `Bool`s, which are hypotheses of the theorem.
    pub conditions: Vec<Owed>,
    pub debts: Vec<Owed>,
}

pub(crate) struct Owed {
    pub statement: Term,
    /// The user wrote `_` for it.
    pub is_hole: bool,
}

/// The premises without a proof, of the evidence and of those that it is given.
fn open_premises(evidence: &Evidence) -> Vec<&Premise> {
    let (mut found, mut pending) = (Vec::new(), Vec::from_iter(evidence.premises.iter().rev()));
    while let Some(premise) = pending.pop() {
        match &premise.supply {
            Supply::Given(given) => pending.extend(given.premises.iter().rev()),
            _ => found.push(premise),
        }
    }
    found
}

impl Finder<'_> {
    /// With nothing `wanted`, a `Bool` is generalised over the unknowns that are left.
    pub fn finish(
        &mut self,
        evidence: &Evidence,
        wanted: Option<Term>,
        reference: &FactReference,
    ) -> Outcome<Derived> {
        let name = &reference.name.text;
        self.settle(name)?;
        if let Some(unknown) = evidence.world {
            self.matcher.unifier.unify(unknown, world()?);
        }
        // Resources say more about the unknowns than facts do, so they are matched first.
        let mut open = open_premises(evidence);
        open.sort_by_key(|premise| premise.spatial.is_none());
        for premise in open {
            match premise.spatial {
                Some((spent, needed)) => {
                    let held: Vec<_> = self
                        .goal
                        .visible()
                        .flat_map(|held| star_operands(held.statement))
                        .collect();
                    self.match_parts(&star_operands(self.matcher.resolve(needed)?), &held)?;
                    self.matcher.unifier.unify(spent, needed);
                }
                None if wanted.is_some() => self.guess_from_facts(premise.statement)?,
                None => {}
            }
        }
        self.settle(name)?;
        let (uses, conditions, debts) = (Vec::new(), Vec::new(), Vec::new());
        let mut derived =
            Derived { theorem: Thm::truth(), spatial: evidence.spatial, uses, conditions, debts };
        derived.theorem = self.join(evidence, wanted, &mut derived)?;
        if wanted.is_none() && !derived.spatial {
            self.generalise(&mut derived)?;
        }
        let owed = derived.conditions.iter().chain(&derived.debts).map(|owed| owed.statement);
        for part in owed.chain([derived.theorem.conclusion()]) {
            if let Some(unknown) = self.matcher.open_in(part)?.first() {
                let shown = self.goal.show(*unknown);
                let message = format!("nothing says what `{shown}` is in this use of `{name}`");
                return Err(Failed::new("undetermined", message)
                    .at(reference.span)
                    .note("it is needed for", self.goal.show_formula(part))
                    .help(format!(
                        "give it as an argument, with `_` for the others: `{name}(_, …)`"
                    )));
            }
        }
        let mut seen = rustc_hash::FxHashSet::default();
        if let Some(twice) = derived.uses.iter().find(|name| !seen.insert(*name)) {
            let message = format!("`{twice}` is a resource, so it cannot be used twice");
            return Err(Failed::new("resource-reused", message).at(reference.span));
        }
        Ok(derived)
    }

    fn settle(&mut self, name: &str) -> Outcome<()> {
        if self.matcher.settle()? {
            return Ok(());
        }
        Err(Failed::new("mismatch", format!("no instance of `{name}` was found that fits here"))
            .with_goal(self.goal)
            .help(format!("give its functions and predicates as arguments: `{name}(…)`")))
    }

    fn guess_from_facts(&mut self, premise: Term) -> Outcome<()> {
        let premise = self.matcher.resolve(premise)?;
        if self.matcher.open_in(premise)?.is_empty() || self.matcher.unifier.is_open(premise.head())
        {
            return Ok(());
        }
        let newest_first = self.goal.facts.iter().rev().map(|fact| fact.statement);
        let facts: Vec<_> = newest_first.collect();
        self.match_parts(&septrace_logic::terms::conjuncts(premise), &facts).map(|_| ())
    }

    /// Unifies each of `needed` with a different one of `available`, where it can. Gives those
    /// of each that are left.
    pub fn match_parts(
        &mut self,
        needed: &[Term],
        available: &[Term],
    ) -> Outcome<(Vec<Term>, Vec<Term>)> {
        let (mut unmatched, mut available) = (Vec::new(), available.to_vec());
        for part in needed {
            let part = self.matcher.resolve(*part)?;
            let mut found = available.iter().position(|other| *other == part);
            if found.is_none() && !self.matcher.unifier.is_open(part.head()) {
                for (index, other) in available.iter().enumerate() {
                    if self.matcher.unify(part, *other)? {
                        found = Some(index);
                        break;
                    }
                }
            }
            match found {
                Some(index) => drop(available.remove(index)),
                None => unmatched.push(part),
            }
        }
        Ok((unmatched, available))
    }

    fn join(
        &self,
        evidence: &Evidence,
        wanted: Option<Term>,
        derived: &mut Derived,
    ) -> Outcome<Thm> {
        let (env, matcher) = (&self.goal.env, &self.matcher);
        let first_condition = derived.conditions.len();
        let mut theorem = matcher.unifier.resolve_theorem(&evidence.theorem)?;
        derived.uses.extend(evidence.uses.iter().cloned());
        for premise in &evidence.premises {
            let needed = matcher.resolve(premise.spatial.map_or(premise.statement, |(_, a)| a))?;
            let owed = Owed { statement: needed, is_hole: matches!(premise.supply, Supply::Hole) };
            match &premise.supply {
                Supply::Given(given) => {
                    theorem =
                        theorem.cut(&with_stack(|| self.join(given, Some(needed), derived))?)?;
                }
                _ if premise.spatial.is_some() => {
                    theorem = theorem.cut(&order::refl(env, needed)?)?;
                    derived.debts.push(owed);
                }
                _ => derived.conditions.push(owed),
            }
        }
        if !evidence.binders.is_empty() {
            let binders = evidence.binders.iter().map(|x| matcher.resolve(*x));
            let binders = binders.collect::<Result<Vec<_>, _>>()?;
            for owed in &mut derived.conditions[first_condition..] {
                owed.statement = Term::forall(&binders, owed.statement)?;
                theorem = theorem.cut(&Thm::assume(owed.statement)?.specialize(&binders)?)?;
            }
            theorem = theorem.generalize(&binders)?;
        }
        let claim = if evidence.spatial { order::sides(&theorem)?.1 } else { theorem.conclusion() };
        let equation = match wanted.map(|wanted| matcher.resolve(wanted)).transpose()? {
            Some(wanted) if !evidence.spatial => {
                return Ok(convert(env, &theorem, wanted, self.budget)?);
            }
            Some(wanted) => prove_equal(env, claim, wanted, self.budget)?,
            None => tidy_numbers(claim, self.budget)?,
        };
        Ok(match equation {
            Some(equation) if evidence.spatial => order::then_equal(&theorem, &equation)?,
            Some(equation) => equation.eq_mp(&theorem)?,
            None => theorem,
        })
    }

    fn generalise(&self, derived: &mut Derived) -> Outcome<()> {
        let is_open = |owed: &mut Owed| !self.matcher.unifier.open_in(owed.statement).is_empty();
        let open: Vec<_> = derived.conditions.extract_if(.., is_open).collect();
        for owed in open.iter().rev() {
            derived.theorem = derived.theorem.discharge(owed.statement)?;
        }
        let mut unknowns = self.matcher.open_in(derived.theorem.conclusion())?;
        unknowns.sort_by_key(|unknown| unknown.newest_variable());
        derived.theorem = derived.theorem.generalize(&unknowns)?;
        Ok(())
    }
}
