//! The first pass: checks that every name is known, and finds the types that the text leaves out.
//!
//! It never reports a type error. It notes a type for each binder, polymorphic constant and
//! literal, and with those the second pass (`build`) can check each term from the bottom up.

mod constraints;
mod patterns;
mod programs;
mod shadowing;

use rustc_hash::FxHashMap;
use septrace_kernel::{Type, with_stack};
use septrace_logic::{Env, KnownType};
use septrace_syntax::Span;
use septrace_syntax::ast::{
    self, BinderGroup, Bound, Level, Link, Name, Operator, Quantifier, TermKind,
};

use crate::coercion::{self, Base};
use crate::diagnostic::At;
use crate::names::{self, Locals};
use crate::{Diagnostic, Result, Scope, types};
use constraints::{Constraints, Membership, Role};
use shadowing::Shadowing;

/// Identifies a node of the tree. A node may share its address with its first part, never its size.
type Key = (usize, usize);

fn key<T>(node: &T) -> Key {
    (std::ptr::from_ref(node).addr(), size_of::<T>())
}

/// The types that the first pass found.
pub(crate) struct Inferred {
    constraints: Constraints,
    notes: FxHashMap<Key, Type>,
}

impl Inferred {
    /// The type noted for a node of the tree that the first pass walked.
    pub fn of<T>(&mut self, node: &T) -> Type {
        let noted = *self.notes.get(&key(node)).expect("both passes walk the same tree");
        self.constraints.resolve(noted)
    }
}

pub(crate) struct Inference<'a> {
    env: &'a Env,
    scope: &'a Scope,
    /// Each name's type, and the number that [`Shadowing`] knows its binder by.
    locals: Locals<(Type, usize)>,
    constraints: Constraints,
    notes: FxHashMap<Key, Type>,
    shadowing: Shadowing,
}

/// Entry points.
impl<'a> Inference<'a> {
    pub fn new(env: &'a Env, scope: &'a Scope) -> Self {
        let (constraints, notes, shadowing) = Default::default();
        Inference { env, scope, locals: Locals::new(), constraints, notes, shadowing }
    }

    /// The types, and the warnings about shadowed names.
    pub fn finish(mut self) -> (Inferred, Vec<Diagnostic>) {
        self.constraints.solve();
        (Inferred { constraints: self.constraints, notes: self.notes }, self.shadowing.finish())
    }

    /// A term whose expected type may hold unknowns of the caller's. Notes that type for `slot`.
    pub fn expect<T>(&mut self, term: &ast::Term, expected: Type, slot: &T) -> Result<()> {
        self.constraints.adopt_unknowns(expected);
        self.note(slot, expected);
        self.check(term, expected)
    }

    /// Binds the parameters of a declaration, and gives their types.
    pub fn parameters(&mut self, groups: &[BinderGroup]) -> Result<Vec<Type>> {
        names::all_distinct(groups.iter().flat_map(|group| &group.names), "one parameter list")?;
        self.binders(groups, Role::Quantified, &mut Vec::new())
    }

    /// Binds the name of what is being declared, behind the `parameters` already bound.
    pub fn itself(&mut self, name: &Name, parameters: &[Type], result: Type) {
        let ty = Type::curried(parameters, result);
        match self.locals.get(&name.text) {
            Some(_) => drop(self.note(name, ty)),
            None => self.bind(name, ty),
        }
    }

    pub fn check(&mut self, term: &ast::Term, expected: Type) -> Result<()> {
        let found = self.term(term)?;
        self.constraints.coerce(found, expected);
        Ok(())
    }

    pub fn term(&mut self, term: &ast::Term) -> Result<Type> {
        with_stack(|| self.infer(term))
    }
}

impl Inference<'_> {
    fn note<T>(&mut self, node: &T, ty: Type) -> Type {
        self.notes.insert(key(node), ty);
        ty
    }

    fn fresh(&mut self) -> Type {
        self.constraints.fresh(Role::Inner)
    }

    fn bind(&mut self, name: &Name, ty: Type) {
        self.note(name, ty);
        self.locals.bind(name, (ty, self.shadowing.new_binder()));
    }

    /// Binds a variable of the logic, which should not hide a name that the statement uses.
    fn bind_watched(&mut self, name: &Name, ty: Type) {
        self.shadowing.hides(name, self.locals.get(&name.text).map(|(_, binder)| binder));
        self.bind(name, ty);
    }

    fn check_base(&mut self, term: &ast::Term, base: Base) -> Result<()> {
        self.check(term, base.ty().at(term.span)?)
    }

    /// A type that all of `parts` coerce to.
    fn common(&mut self, parts: &[Type]) -> Type {
        let known = |ty: &Type| Some(self.constraints.root(*ty)).filter(|ty| !ty.has_variables());
        let joined = parts.iter().map(known).reduce(|a, b| coercion::join(a?, b?));
        joined.flatten().unwrap_or_else(|| self.above(parts))
    }

    /// A new unknown that all of `parts` coerce to. The context may make it larger than they need.
    fn above(&mut self, parts: &[Type]) -> Type {
        let ty = self.fresh();
        parts.iter().for_each(|part| self.constraints.coerce(*part, ty));
        ty
    }

    fn each<'t>(&mut self, terms: impl IntoIterator<Item = &'t ast::Term>) -> Result<Vec<Type>> {
        terms.into_iter().map(|term| self.term(term)).collect()
    }

    /// Demands that `ty` is a sequence, and gives the type of its elements.
    fn element_of(&mut self, ty: Type, span: Span) -> Result<Type> {
        if let Some([element]) = KnownType::Seq.arguments_of(self.constraints.root(ty)) {
            return Ok(*element);
        }
        let element = self.fresh();
        self.constraints.unify(ty, KnownType::Seq.apply(&[element]).at(span)?);
        Ok(element)
    }

    fn name(&mut self, name: &Name) -> Result<Type> {
        let local = self.locals.get(&name.text);
        self.shadowing.uses(name, local.map(|(_, binder)| binder));
        if let Some(ty) = local.map(|(ty, _)| ty).or(self.scope.get(&name.text).map(|t| t.ty())) {
            return Ok(ty);
        }
        let constant = self.locals.constant(self.env, self.scope, name)?;
        if coercion::is_min_or_max(constant) {
            // As a function, it is the one on `Int`s unless `Nat`s are asked for.
            let number = self.constraints.fresh(Role::Quantified);
            self.constraints.coerce(number, Type::int());
            return Ok(Type::curried(&[self.note(name, number); 2], number));
        }
        if !constant.ty().has_variables() {
            return Ok(constant.ty());
        }
        let ty = self.instance(constant.ty());
        Ok(self.note(name, ty))
    }

    fn instance(&mut self, generic: Type) -> Type {
        let pairs: Vec<_> = generic.variables().into_iter().map(|v| (v, self.fresh())).collect();
        generic.substitute(&pairs)
    }

    fn infer(&mut self, term: &ast::Term) -> Result<Type> {
        let span = term.span;
        Ok(match &term.kind {
            TermKind::Name(name) => self.name(name)?,
            TermKind::Hole => {
                let ty = self.constraints.hole();
                self.note(term, ty)
            }
            TermKind::Number(_) => Type::nat(),
            TermKind::Tag(_) => Base::Val.ty().at(span)?,
            TermKind::Bool(_) => Type::bool(),
            TermKind::Unit => {
                let ty = self.constraints.unit();
                self.note(term, ty)
            }
            TermKind::Annotated(inner, ty) => {
                let ty = types::elaborate(self.env, ty)?;
                self.check(inner, ty)?;
                ty
            }
            TermKind::Pair(parts) => {
                let parts = self.each(parts)?;
                let parts = parts.into_iter().map(|part| self.above(&[part])).collect();
                let ty = product(parts, span)?;
                self.note(term, ty)
            }
            TermKind::ValuePair(parts) => {
                parts.iter().try_for_each(|part| self.check_base(part, Base::Val))?;
                Base::Val.ty().at(span)?
            }
            TermKind::Sequence(items) => {
                let items = self.each(items)?;
                let element = self.above(&items);
                KnownType::Seq.apply(&[self.note(term, element)]).at(span)?
            }
            TermKind::Length(sequence) => {
                let ty = self.term(sequence)?;
                self.element_of(ty, span)?;
                Type::nat()
            }
            TermKind::If(test, yes, no) => {
                self.check(test, Type::bool())?;
                let branches = self.each([&**yes, no])?;
                self.common(&branches)
            }
            TermKind::Match(examined, arms) => self.arms(examined, arms)?,
            TermKind::Triple(triple) => {
                self.check_base(&triple.pre, Base::Prop)?;
                self.program(&triple.program)?;
                self.postcondition(triple.result.as_ref(), &triple.post)?;
                Base::Spec.ty().at(span)?
            }
            TermKind::Quote(program) => {
                self.program(program)?;
                KnownType::Exp.ty().at(span)?
            }
            TermKind::Apply(function, arguments) => self.apply(function, arguments)?,
            TermKind::Index(sequence, position) => {
                let ty = self.term(sequence)?;
                self.check(position, Type::int())?;
                self.element_of(ty, span)?
            }
            TermKind::Slice(sequence, first, last) => {
                let ty = self.term(sequence)?;
                self.element_of(ty, span)?;
                std::iter::once(first).chain(last).try_for_each(|n| self.check(n, Type::int()))?;
                ty
            }
            TermKind::Not(inner) => {
                let inner = self.term(inner)?;
                self.common(&[Type::bool(), inner])
            }
            TermKind::Negate(inner) => {
                self.check(inner, Type::int())?;
                Type::int()
            }
            TermKind::Chain(first, links) => self.chain(first, links)?,
            TermKind::Binder(quantifier, groups, body) => self.binder(*quantifier, groups, body)?,
        })
    }

    fn postcondition(&mut self, result: Option<&Name>, post: &ast::Term) -> Result<()> {
        let depth = self.locals.depth();
        if let Some(name) = result {
            self.bind_watched(name, Base::Val.ty().at(name.span)?);
        }
        self.check_base(post, Base::Prop)?;
        self.locals.leave(depth);
        Ok(())
    }

    fn apply(&mut self, function: &ast::Term, arguments: &[ast::Term]) -> Result<Type> {
        let mut ty = self.term(function)?;
        if arguments.len() == 2 && self.is_min_or_max(function) {
            let operands = self.each(arguments)?;
            return Ok(self.arithmetic(&operands));
        }
        for argument in arguments {
            let (from, to) = self.constraints.root(ty).as_fun().unwrap_or_else(|| {
                let (from, to) = (self.fresh(), self.fresh());
                self.constraints.unify(ty, Type::fun(from, to));
                (from, to)
            });
            self.check(argument, from)?;
            ty = to;
        }
        Ok(ty)
    }

    fn is_min_or_max(&self, function: &ast::Term) -> bool {
        let TermKind::Name(Name { text, .. }) = &function.kind else { return false };

        self.locals.get(text).is_none()
            && self.scope.get(text).is_none()
            && names::constant(self.env, text).is_some_and(coercion::is_min_or_max)
    }

    /// The type of a sum, which is `Nat` if all its operands are.
    fn arithmetic(&mut self, operands: &[Type]) -> Type {
        operands.iter().for_each(|operand| self.constraints.coerce(*operand, Type::int()));
        self.common(&[&[Type::nat()], operands].concat())
    }

    fn chain(&mut self, first: &ast::Term, links: &[Link]) -> Result<Type> {
        let span = first.span;
        let Some(link) = links.first() else { return self.term(first) };
        if link.operator == Operator::PointsTo {
            self.check_base(first, Base::Val)?;
            if !matches!(link.operand.kind, TermKind::Hole) {
                self.check_base(&link.operand, Base::Val)?;
            }
            return Base::Prop.ty().at(span);
        }
        let mut operands = self.each(operands_of(first, links))?;
        let has = |operator| links.iter().any(|link| link.operator == operator);
        Ok(match link.operator.level() {
            Level::Entailment => {
                if operands_of(first, links).all(|side| side.kind == TermKind::Hole) {
                    operands.push(Base::Prop.ty().at(span)?);
                }
                self.common(&operands);
                Type::bool()
            }
            Level::Iff | Level::Implies | Level::Or | Level::And | Level::Star => {
                let spatial = has(Operator::Star) || has(Operator::Wand);
                let least = if spatial { Base::Prop.ty().at(span)? } else { Type::bool() };
                operands.insert(0, least);
                self.common(&operands)
            }
            Level::Comparison => self.comparison(link.operator, &operands, span)?,
            Level::Cons => {
                let (heads, tail) = (&operands[..links.len()], operands[links.len()]);
                let element = self.element_of(tail, span)?;
                heads.iter().for_each(|head| self.constraints.coerce(*head, element));
                tail
            }
            Level::Append => {
                let element = self.element_of(operands[0], span)?;
                for (link, operand) in links.iter().zip(&operands[1..]) {
                    let wanted =
                        if link.operator == Operator::Snoc { element } else { operands[0] };
                    self.constraints.coerce(*operand, wanted);
                }
                operands[0]
            }
            Level::Sum | Level::Product => {
                operands.extend(has(Operator::Sub).then(Type::int));
                self.arithmetic(&operands)
            }
        })
    }

    fn comparison(&mut self, operator: Operator, operands: &[Type], span: Span) -> Result<Type> {
        match operator {
            Operator::Eq | Operator::Ne => drop(self.common(operands)),
            Operator::In | Operator::NotIn => {
                let element = self.above(&operands[..1]);
                return Ok(self.member(element, operands[1]));
            }
            Operator::Prefix => {
                self.element_of(operands[0], span)?;
                self.constraints.unify(operands[1], operands[0]);
            }
            _ => operands.iter().for_each(|ty| self.constraints.coerce(*ty, Type::int())),
        }
        Ok(Type::bool())
    }

    fn member(&mut self, element: Type, collection: Type) -> Type {
        let result = self.fresh();
        self.constraints.member(Membership { element, collection, result });
        result
    }

    fn binder(
        &mut self,
        kind: Quantifier,
        groups: &[BinderGroup],
        body: &ast::Term,
    ) -> Result<Type> {
        let depth = self.locals.depth();
        let role = if kind == Quantifier::Lambda { Role::Parameter } else { Role::Quantified };
        let mut parts = vec![Type::bool()];
        let variables = self.binders(groups, role, &mut parts)?;
        let found = self.term(body)?;
        self.locals.leave(depth);
        if kind == Quantifier::Lambda {
            variables.iter().for_each(|variable| self.constraints.disregard_literals(*variable));
            let result = self.above(&[found]);
            return Ok(Type::curried(&variables, self.note(&groups[0], result)));
        }
        parts.push(found);
        Ok(self.common(&parts))
    }

    /// Binds variables and gives their types. Adds the types of their bounds' tests to `guards`.
    fn binders(
        &mut self,
        groups: &[BinderGroup],
        role: Role,
        guards: &mut Vec<Type>,
    ) -> Result<Vec<Type>> {
        let mut variables = Vec::new();
        for group in groups {
            let mut ty = group.ty.as_ref().map(|ty| types::elaborate(self.env, ty)).transpose()?;
            match &group.bound {
                Some(Bound::In(collection)) => {
                    let collection = self.term(collection)?;
                    // A predicate may take any type, and the least one would weaken a `∀`.
                    let is_predicate = self.constraints.root(collection).as_fun().is_some();
                    let element = match ty {
                        None if is_predicate => self.constraints.fresh(role),
                        _ => self.above(ty.as_slice()),
                    };
                    guards.push(self.member(element, collection));
                    ty = ty.or(Some(element));
                }
                Some(Bound::Below(limit) | Bound::AtMost(limit)) => {
                    self.check(limit, Type::int())?;
                    ty = ty.or(Some(Type::nat()));
                }
                None => {}
            }
            for name in &group.names {
                let ty = ty.unwrap_or_else(|| self.constraints.fresh(role));
                self.bind_watched(name, ty);
                variables.push(ty);
            }
        }
        Ok(variables)
    }
}

/// The operands of a chain, from the left.
pub(crate) fn operands_of<'t>(
    first: &'t ast::Term,
    links: &'t [Link],
) -> impl Iterator<Item = &'t ast::Term> {
    std::iter::once(first).chain(links.iter().map(|link| &link.operand))
}

/// `a × (b × …)`, for one or more types.
fn product(mut parts: Vec<Type>, span: Span) -> Result<Type> {
    let last = parts.pop().expect("a tuple has parts");
    parts.into_iter().try_rfold(last, |rest, part| KnownType::Pair.apply(&[part, rest]).at(span))
}
