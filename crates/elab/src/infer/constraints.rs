//! Unknown types, the demands on them, and the choice of a type for each.
//!
//! A demand that cannot be met is dropped. The second pass then finds the fault between two known
//! types, where it can be explained.

use rustc_hash::{FxHashMap, FxHashSet};
use septrace_kernel::{Type, TypeKind, with_stack};
use septrace_logic::{KnownType, Unifier};

use crate::coercion::Base;

/// What an unknown type belongs to. When two are merged, the later role here wins.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Role {
    /// Takes the least type that fits.
    Inner,
    /// A λ's variable: the least type that its arguments fit, or else as `Quantified`.
    Parameter,
    /// Takes the greatest type that its uses allow, and is never a formula.
    Quantified,
}

struct Unknown {
    ty: Type,
    role: Role,
    value: Option<Type>,
    /// The coercions that wait for its value.
    waiting: Vec<usize>,
}

/// `element ∈ collection`, where the collection may be a sequence or a predicate.
pub(super) struct Membership {
    pub element: Type,
    pub collection: Type,
    pub result: Type,
}

#[derive(Default)]
pub(crate) struct Constraints {
    unknowns: Vec<Unknown>,
    index: FxHashMap<Type, usize>,
    coercions: Vec<(Type, Type)>,
    woken: Vec<usize>,
    memberships: Vec<Membership>,
    /// The types of the `()`s, each `Val` unless it has to be `Unit`.
    units: Vec<Type>,
    /// Whether a type that nothing decides is left to the caller's unifier.
    leaves_open: bool,
    resolved: FxHashMap<Type, Type>,
}

/// Collecting.
impl Constraints {
    pub(super) fn fresh(&mut self, role: Role) -> Type {
        // No user can write this name.
        let ty = Type::var(&format!("%{}", self.unknowns.len()));
        self.declare(ty, role);
        ty
    }

    fn declare(&mut self, ty: Type, role: Role) {
        self.index.insert(ty, self.unknowns.len());
        self.unknowns.push(Unknown { ty, role, value: None, waiting: Vec::new() });
    }

    /// Treats the unifier's unknowns in `ty` as unknowns here.
    pub(super) fn adopt_unknowns(&mut self, ty: Type) {
        for variable in ty.variables().into_iter().filter(|variable| is_foreign(*variable)) {
            self.declare(variable, Role::Inner);
            self.leaves_open = true;
        }
    }

    pub(super) fn hole(&mut self) -> Type {
        self.leaves_open = true;
        self.fresh(Role::Inner)
    }

    pub(super) fn unit(&mut self) -> Type {
        let ty = self.fresh(Role::Inner);
        self.units.push(ty);
        ty
    }

    /// The type with unknowns replaced at its root, as far as they have values.
    pub(super) fn root(&self, mut ty: Type) -> Type {
        while let Some(value) = self.unknown(ty).and_then(|index| self.unknowns[index].value) {
            ty = value;
        }
        ty
    }

    fn unknown(&self, ty: Type) -> Option<usize> {
        if ty.has_variables() { self.index.get(&ty).copied() } else { None }
    }

    /// Whether no coercion starts or ends at this root.
    fn is_rigid(&self, root: Type) -> bool {
        self.unknown(root).is_none() && Base::of(root).is_none()
    }

    pub(super) fn coerce(&mut self, from: Type, to: Type) {
        let (from, to) = (self.root(from), self.root(to));
        if self.is_rigid(from) || self.is_rigid(to) {
            return self.unify(from, to);
        }
        let ends = [self.unknown(from), self.unknown(to)];
        if from != to && ends != [None, None] {
            for end in ends.into_iter().flatten() {
                self.unknowns[end].waiting.push(self.coercions.len());
            }
            self.coercions.push((from, to));
        }
    }

    pub(super) fn unify(&mut self, a: Type, b: Type) {
        let (mut pending, mut seen) = (vec![(a, b)], FxHashSet::default());
        loop {
            while let Some((a, b)) = pending.pop() {
                let (a, b) = (self.root(a), self.root(b));
                match (self.unknown(a), self.unknown(b)) {
                    _ if a == b => {}
                    (Some(first), Some(second)) => self.merge(first, second),
                    (Some(unknown), None) => self.assign(unknown, b),
                    (None, Some(unknown)) => self.assign(unknown, a),
                    (None, None) if !seen.insert((a, b)) => {}
                    (None, None) => match (a.kind(), b.kind()) {
                        (TypeKind::Fun(p, q), TypeKind::Fun(r, s)) => {
                            pending.extend([(*q, *s), (*p, *r)]);
                        }
                        (TypeKind::App(f, left), TypeKind::App(g, right)) if f == g => {
                            pending.extend(left.iter().copied().zip(right.iter().copied()).rev());
                        }
                        _ => {}
                    },
                }
            }
            let Some(coercion) = self.woken.pop() else { return };
            pending.push(self.coercions[coercion]);
        }
    }

    fn merge(&mut self, first: usize, second: usize) {
        // The caller's own unknown must stay the root. Otherwise the busier one does.
        let weight = |index: usize| {
            let unknown = &self.unknowns[index];
            (is_foreign(unknown.ty), unknown.waiting.len(), std::cmp::Reverse(index))
        };
        let (kept, lost) =
            if weight(first) > weight(second) { (first, second) } else { (second, first) };
        self.unknowns[lost].value = Some(self.unknowns[kept].ty);
        let waiting = std::mem::take(&mut self.unknowns[lost].waiting);
        self.unknowns[kept].waiting.extend(waiting);
        self.unknowns[kept].role = self.unknowns[kept].role.max(self.unknowns[lost].role);
    }

    fn assign(&mut self, unknown: usize, root: Type) {
        if self.open_unknowns(root).contains(&unknown) {
            return;
        }
        self.unknowns[unknown].value = Some(root);
        if self.is_rigid(root) {
            self.woken.append(&mut self.unknowns[unknown].waiting);
        }
    }

    fn open_unknowns(&self, ty: Type) -> Vec<usize> {
        let (mut found, mut pending, mut seen) = (Vec::new(), vec![ty], FxHashSet::default());
        while let Some(ty) = pending.pop().map(|ty| self.root(ty)) {
            if ty.has_variables() && seen.insert(ty) {
                match ty.kind() {
                    TypeKind::Var(_) => found.extend(self.unknown(ty)),
                    TypeKind::Fun(from, to) => pending.extend([*from, *to]),
                    TypeKind::App(_, arguments) => pending.extend(arguments),
                }
            }
        }
        found
    }

    /// Called when a λ's body has been read, and its arguments have not. What coerces to a part of
    /// its variable's type so far is then no argument but a literal, as in `λs. s = [0]`, and must
    /// not narrow it.
    pub(super) fn disregard_literals(&mut self, variable: Type) {
        let mut parts = self.open_unknowns(variable);
        // After `0 ∈ s` it is still open whether `s` is a sequence, but its elements are parts too.
        for Membership { element, collection, .. } in &self.memberships {
            if self.unknown(self.root(*collection)).is_some_and(|it| parts.contains(&it)) {
                parts.extend(self.open_unknowns(*element));
            }
        }
        for part in parts {
            let Unknown { ty, waiting, .. } = &self.unknowns[part];
            if waiting.iter().any(|coercion| self.root(self.coercions[*coercion].1) == *ty) {
                self.unknowns[part].role = Role::Quantified;
            }
        }
    }

    pub(super) fn member(&mut self, membership: Membership) {
        match self.unknown(self.root(membership.collection)) {
            Some(_) => self.memberships.push(membership),
            None => self.decide(&membership),
        }
    }

    fn decide(&mut self, &Membership { element, collection, result }: &Membership) {
        if self.root(collection).as_fun().is_some() {
            self.unify(collection, Type::fun(element, result));
        } else if let Ok(sequence) = KnownType::Seq.apply(&[element]) {
            self.unify(collection, sequence);
            self.unify(result, Type::bool());
        }
    }
}

/// Choosing.
impl Constraints {
    /// Gives every unknown a value.
    pub(super) fn solve(&mut self) {
        for membership in std::mem::take(&mut self.memberships) {
            self.decide(&membership);
        }
        // The first core theories are read before there is a `Val`.
        let default = KnownType::Val.ty().unwrap_or(Type::int());
        for unit in std::mem::take(&mut self.units) {
            self.unify(unit, default);
        }
        self.spread_roles();
        let mut bounds = Bounds::of(self);
        let mut open: Vec<usize> =
            (0..self.unknowns.len()).filter(|i| self.unknowns[*i].value.is_none()).collect();
        open.sort_by_key(|index| std::cmp::Reverse(self.unknowns[*index].role));
        for &index in &open {
            if let Some(base) = bounds.choice(index, self.unknowns[index].role, self.leaves_open) {
                bounds.raise(index, base);
            }
        }
        for &index in &open {
            self.unknowns[index].value = bounds.lower[index].map(|b| b.ty().unwrap_or(default));
        }
        if self.leaves_open {
            self.leave_open();
        }
    }

    /// The parts of a variable's type are chosen as the variable's type is.
    fn spread_roles(&mut self) {
        for index in 0..self.unknowns.len() {
            let Unknown { ty, role, value, .. } = self.unknowns[index];
            if role != Role::Inner && value.is_some() {
                for part in self.open_unknowns(ty) {
                    self.unknowns[part].role = self.unknowns[part].role.max(role);
                }
            }
        }
    }

    fn leave_open(&mut self) {
        self.unknowns.iter_mut().for_each(|unknown| unknown.waiting.clear());
        for (from, to) in std::mem::take(&mut self.coercions) {
            if [from, to].iter().any(|end| self.unknown(self.root(*end)).is_some()) {
                self.unify(from, to);
            }
        }
        for unknown in &mut self.unknowns {
            if unknown.value.is_none() && !is_foreign(unknown.ty) {
                unknown.value = Unifier::fresh_types(&[unknown.ty]).first().map(|pair| pair.1);
            }
        }
    }

    /// After [`Constraints::solve`], the type with all its unknowns replaced.
    pub(super) fn resolve(&mut self, ty: Type) -> Type {
        let root = self.root(ty);
        if !root.has_variables() {
            return root;
        }
        if let Some(done) = self.resolved.get(&root) {
            return *done;
        }
        let mut inside = |part: &Type| with_stack(|| self.resolve(*part));
        let result = match root.kind() {
            TypeKind::Var(_) => root,
            TypeKind::Fun(from, to) => Type::fun(inside(from), inside(to)),
            TypeKind::App(head, arguments) => {
                head.apply(&arguments.iter().map(inside).collect::<Vec<_>>()).unwrap_or(root)
            }
        };
        self.resolved.insert(root, result);
        result
    }
}

/// Whether this is an unknown of the caller's [`Unifier`].
fn is_foreign(ty: Type) -> bool {
    matches!(ty.kind(), TypeKind::Var(name) if name.starts_with('?'))
}

/// For each unknown, what has to coerce to it and what it has to coerce to.
struct Bounds {
    lower: Vec<Option<Base>>,
    upper: Vec<Option<Base>>,
    above: Vec<Vec<usize>>,
    below: Vec<Vec<usize>>,
}

impl Bounds {
    fn of(constraints: &Constraints) -> Bounds {
        let size = constraints.unknowns.len();
        let mut bounds = Bounds {
            lower: vec![None; size],
            upper: vec![None; size],
            above: vec![Vec::new(); size],
            below: vec![Vec::new(); size],
        };
        let (mut floors, mut ceilings) = (Vec::new(), Vec::new());
        for (from, to) in &constraints.coercions {
            let (from, to) = (constraints.root(*from), constraints.root(*to));
            match (constraints.unknown(from), constraints.unknown(to)) {
                (Some(from), Some(to)) => {
                    bounds.above[from].push(to);
                    bounds.below[to].push(from);
                }
                (Some(from), None) => ceilings.extend(Base::of(to).map(|base| (from, base))),
                (None, Some(to)) => floors.extend(Base::of(from).map(|base| (to, base))),
                (None, None) => {}
            }
        }
        floors.into_iter().for_each(|(index, base)| bounds.raise(index, base));
        ceilings.into_iter().for_each(|(index, base)| bounds.cap(index, base));
        bounds
    }

    fn raise(&mut self, start: usize, base: Base) {
        let mut pending = vec![(start, base)];
        while let Some((index, base)) = pending.pop() {
            let old = self.lower[index];
            if let Some(new) = old.map_or(Some(base), |old| old.join(base))
                && Some(new) != old
            {
                self.lower[index] = Some(new);
                pending.extend(self.above[index].iter().map(|next| (*next, new)));
            }
        }
    }

    fn cap(&mut self, start: usize, base: Base) {
        let mut pending = vec![(start, base)];
        while let Some((index, base)) = pending.pop() {
            let old = self.upper[index];
            if let Some(new) = old.map_or(Some(base), |old| old.meet(base))
                && Some(new) != old
                && self.lower[index].is_none_or(|lower| lower.coerces_to(new))
            {
                self.upper[index] = Some(new);
                pending.extend(self.below[index].iter().map(|next| (*next, new)));
            }
        }
    }

    /// A type for an unknown that is not simply to take its lower bound.
    fn choice(&self, index: usize, role: Role, may_stay_open: bool) -> Option<Base> {
        let (lower, upper) = (self.lower[index], self.upper[index]);
        let value = upper.filter(|base| !base.is_formula()).unwrap_or(Base::Val);
        match (role, lower) {
            (Role::Quantified, _) | (Role::Parameter, None) => Some(value),
            (_, Some(_)) => None,
            (Role::Inner, None) => upper
                .or_else(|| self.above[index].iter().find_map(|next| self.lower[*next]))
                .or((!may_stay_open).then_some(Base::Val)),
        }
    }
}
