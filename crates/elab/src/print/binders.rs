//! The terms that bind variables: `λ`, the quantifiers and postconditions.

use rustc_hash::FxHashSet;
use septrace_kernel::{Builtin, Const, Term, TermKind, Type, TypeKind};
use septrace_logic::terms::{name_of, open, open_all};
use septrace_logic::{Known, KnownType, Views};

use super::annotation::{Need, coerced};
use super::layout::{Doc, Layout, Level, Piece};

/// Those of `variables`, oldest first, that `body` mentions.
fn used_in(body: Term, variables: &[Term]) -> FxHashSet<Term> {
    let oldest = variables.first().map_or(u64::MAX, |first| first.newest_variable());
    body.free_variables_since(oldest).into_iter().collect()
}

/// Whether a constant is a `∀` or an `∃`: `true` for a `∀`.
fn as_quantifier(constant: Const) -> Option<bool> {
    match (constant.builtin(), Known::of_const(constant)) {
        (Some(Builtin::Forall), _) | (_, Some(Known::PropForall | Known::SpecForall)) => Some(true),
        (Some(Builtin::Exists), _) | (_, Some(Known::PropExists | Known::SpecExists)) => {
            Some(false)
        }
        _ => None,
    }
}

/// The symbol, the limit and the rest, if `body` starts by bounding `variable`.
fn as_bounded(all: bool, variable: Term, body: Term) -> Option<(&'static str, Term, Term)> {
    let (builtin, prop, spec) = match all {
        true => (Builtin::Implies, Known::PropImplies, Known::SpecImplies),
        false => (Builtin::And, Known::PropAnd, Known::SpecAnd),
    };
    let [guard, rest] = body.as_builtin(builtin).or(body.as_known(prop)).or(body.as_known(spec))?;
    let guard = coerced(guard).unwrap_or(guard);
    let order = |builtin, symbol| {
        let [index, limit] = guard.as_builtin(builtin)?;
        let [index] = index.as_builtin(Builtin::IntOfNat)?;
        Some((symbol, [index, limit]))
    };
    let member = || Some(("∈", guard.as_known(Known::Member)?));
    let (symbol, [bounded, limit]) =
        order(Builtin::Lt, "<").or(order(Builtin::Le, "≤")).or_else(member)?;
    (bounded == variable && !limit.mentions(variable)).then_some((symbol, limit, rest))
}

/// The `p` of `∃v. p ↦ v`.
fn as_any_cell(term: Term) -> Option<Term> {
    let [function] = term.as_known(Known::PropExists)?;
    // Without its η-redex, the function is `points_to(p)`.
    function.canonical().as_known::<1>(Known::PointsTo)?;
    Some(open(function).ok()?.1.as_known::<2>(Known::PointsTo)?[0])
}

/// Inference may widen the parts of a variable's type, and take a `seq Nat` for a `seq Val`.
fn has_number_within(ty: Type) -> bool {
    let parts = |ty: Type| match ty.kind() {
        TypeKind::Var(_) => Vec::new(),
        TypeKind::Fun(from, to) => vec![*from, *to],
        TypeKind::App(_, arguments) => arguments.to_vec(),
    };
    let (mut pending, mut seen) = (parts(ty), FxHashSet::default());
    while let Some(part) = pending.pop() {
        if part == Type::nat() || part == Type::int() || KnownType::Loc.is(part) {
            return true;
        }
        pending.extend(parts(part).into_iter().filter(|inner| seen.insert(*inner)));
    }
    false
}

impl<'d> Layout<'d> {
    /// Names a variable at its binder. One that has no name and no use is `_`.
    pub fn binder(&mut self, variable: Term, is_used: bool) -> Doc<'d> {
        if !is_used && name_of(variable).is_none_or(|name| name == "_") {
            return self.text("_");
        }
        let name = self.names.bind(self.env, variable);
        self.text(name)
    }

    /// `x y`, `x y: τ` or `(x: τ) y`.
    pub fn binders(
        &mut self,
        variables: &[Term],
        body: Term,
        annotate: impl Fn(Type) -> bool,
    ) -> Doc<'d> {
        let used = used_in(body, variables);
        let is_single = variables.iter().all(|variable| variable.ty() == variables[0].ty());
        let groups = self.each(variables.chunk_by(|a, b| a.ty() == b.ty()), |this, group| {
            let names = this.each(group, |this, variable| {
                this.has_room();
                this.binder(*variable, used.contains(variable))
            });
            let (names, ty) = (this.fill(names, ""), group[0].ty());
            match (annotate(ty), is_single) {
                (false, _) => names,
                (true, true) => names + ": " + this.ty(ty),
                (true, false) => (names + ": " + this.ty(ty)).parens(),
            }
        });
        self.fill(groups, "").nest(4)
    }

    /// `symbol binders. body`, where the body stops at an entailment.
    fn binding(&self, symbol: &'static str, binders: Doc<'d>, body: Piece<'d>) -> Piece<'d> {
        let doc = self.hang(self.symbol(symbol) + binders + ".", body.last(Level::Iff).doc);
        Piece { doc: doc.group(), level: Level::Prefix, open: true }
    }

    /// Any function as a λ, whether or not it is written as one.
    pub fn lambda(&mut self, function: Term, need: Need) -> Piece<'d> {
        let is_lambda = |term: Term| matches!(term.kind(), TermKind::Lam(..));
        let opened = match is_lambda(function) {
            true => open_all(function, |term| is_lambda(term).then_some(term)),
            false => open(function).map(|(variable, body)| (vec![variable], body)),
        };
        let Ok((variables, body)) = opened else { return self.ellipsis() };
        let (depth, quoting) = (self.names.depth(), self.quoting);
        let annotate = |ty| need == Need::Alone || has_number_within(ty);
        let binders = self.binders(&variables, body, |ty| !quoting && annotate(ty));
        let body = self.term(body, if need == Need::Given { need } else { Need::Alone });
        self.names.leave(depth);
        self.binding("λ", binders, body)
    }

    pub fn quantified(&mut self, term: Term) -> Option<Piece<'d>> {
        let constant = term.as_app()?.0.as_const()?;
        let all = as_quantifier(constant)?;
        if let Some(place) = as_any_cell(term) {
            let place = self.term(place, Need::Given).inner(Level::Cons);
            return Some(Piece::new(place + " " + self.symbol("↦") + " _", Level::Comparison));
        }
        let function_of = |term: Term| {
            term.as_app().filter(|(head, _)| head.as_const() == Some(constant)).map(|(_, f)| f)
        };
        let (variables, body) = open_all(term, function_of).ok()?;
        let (depth, symbol) = (self.names.depth(), if all { "∀" } else { "∃" });
        let (last, earlier) = variables.split_last()?;
        let bounded = as_bounded(all, *last, body);
        let plain = if bounded.is_some() { earlier } else { &variables };
        // A variable with no annotation and no other demand is a `Val`.
        let binders = self.binders(plain, body, |ty| !KnownType::Val.is(ty));
        let inner = match bounded {
            None => self.term(body, Need::Alone),
            Some((relation, limit, rest)) => {
                let need = if relation == "∈" { Need::sole(limit) } else { Need::Given };
                let limit = self.term(limit, need).inner(Level::Cons);
                let bound = self.binder(*last, true) + " " + self.symbol(relation) + " " + limit;
                let rest = self.term(rest, Need::Alone);
                self.binding(symbol, bound, rest)
            }
        };
        self.names.leave(depth);
        Some(if plain.is_empty() { inner } else { self.binding(symbol, binders, inner) })
    }

    /// `{P}`.
    pub fn assertion(&mut self, holds: Term) -> Doc<'d> {
        self.given(holds).align().braces().group()
    }

    /// `{r. Q}`, or `{Q}` if the result is not used.
    pub fn postcondition(&mut self, function: Term) -> Doc<'d> {
        let Ok((result, body)) = open(function) else { return self.ellipsis().doc };
        if !body.mentions(result) {
            return self.assertion(body);
        }
        let depth = self.names.depth();
        let doc = self.binder(result, true) + ". " + self.given(body).align();
        self.names.leave(depth);
        doc.braces().group()
    }
}
