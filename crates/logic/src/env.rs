//! The declarations in scope. An `Env` is persistent: a copy costs little, and undo is keeping one.

use std::any::Any;
use std::hash::Hash;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use rpds::{HashTrieMap, ListSync, VectorSync};
use rustc_hash::FxBuildHasher;
use septrace_kernel::{Const, Datatype, Definition, Term, Thm, Type, TypeConstructor};

use crate::cache::Cache;
use crate::{Error, Fact, Known, KnownType, Result};

/// A least fixed point, into `Bool` or `Prop`.
pub struct Inductive {
    pub constant: Const,
    pub arity: usize,
    /// As the user wrote them.
    pub rules: Vec<Fact>,
    /// `∀xs. p(xs) = (case₁ ∨ case₂ ∨ …)`, a case for each rule. A case is `∃ys. equations ∧ premise`,
    /// or `∃ys. equations * premise` for a `Prop`. A rule's variable that is a whole argument of its
    /// conclusion is replaced by that one of `xs`, and needs no equation.
    pub unfolding: Fact,
    pub induction: Fact,
}

/// A declared `fun`: one of the paper's external function names.
pub struct Fun {
    /// `constant = VFun(k)`, where no other `fun` of this process has the same `k`.
    pub definition: Definition,
    /// A `Val → Exp`.
    pub body: Term,
    /// The same with `EAt` markers, for errors to point at.
    pub marked_body: Term,
    /// `world() ⊢ names(constant, body)`, with that as its own hypothesis.
    pub names: Thm,
    pub recursive: bool,
}

impl Fun {
    pub fn constant(&self) -> Const {
        self.definition.constant
    }
}

/// What a declaration adds to the environment.
#[derive(Clone)]
pub enum Entry {
    /// With a subtype comes the law that says which values it has.
    OpaqueType(TypeConstructor, Option<Term>),
    OpaqueConstant(Const),
    /// Brings its constructors with it.
    Datatype(&'static Datatype),
    Definition(Definition),
    /// Brings its rules with it.
    Inductive(Arc<Inductive>),
    Fun(Arc<Fun>),
    Fact(Fact),
}

/// The file that something was declared in.
#[derive(Clone, Copy, PartialEq)]
struct Origin {
    module: u64,
    core: bool,
}

type Map<K, V> = HashTrieMap<K, V, archery::ArcTK, FxBuildHasher>;

fn map<K: Eq + Hash, V>() -> Map<K, V> {
    HashTrieMap::new_with_hasher_and_ptr_kind(FxBuildHasher)
}

#[derive(Clone)]
pub struct Env {
    origin: Origin,
    modules: Map<u64, ()>,
    entries: VectorSync<(Origin, Entry)>,
    types: Map<String, (Origin, TypeConstructor)>,
    constants: Map<String, (Origin, Const)>,
    facts: Map<String, (Origin, Fact)>,
    core_lemmas: Map<String, Fact>,
    meanings: Map<Const, Entry>,
    facts_about_funs: Map<Const, ListSync<Fact>>,
    has_funs: bool,
    hints: VectorSync<Fact>,
    hint_cache: Arc<Cache>,
}

impl Default for Env {
    fn default() -> Self {
        Env::new()
    }
}

/// Adding declarations.
impl Env {
    /// The empty environment of a new file.
    pub fn new() -> Env {
        static NEXT_MODULE: AtomicU64 = AtomicU64::new(0);
        Env {
            origin: Origin { module: NEXT_MODULE.fetch_add(1, Ordering::Relaxed), core: false },
            modules: map(),
            entries: VectorSync::new_sync(),
            types: map(),
            constants: map(),
            facts: map(),
            core_lemmas: map(),
            meanings: map(),
            facts_about_funs: map(),
            has_funs: false,
            hints: VectorSync::new_sync(),
            hint_cache: Arc::default(),
        }
    }

    /// The empty environment of a built-in theory under `core/`. What it declares becomes the
    /// [`Known`] constant or the core lemma of that name, so a process loads each such theory once.
    pub fn core() -> Env {
        let env = Env::new();
        Env { origin: Origin { core: true, ..env.origin }, ..env }
    }

    pub fn add(&mut self, entry: Entry) {
        self.record(self.origin, entry);
    }

    /// Adds all that `other` declares or imports. This file's own names stay in front.
    pub fn import(&mut self, other: &Env) {
        if self.entries.is_empty() {
            *self = Env { origin: self.origin, ..other.clone() };
        } else if !self.modules.contains_key(&other.origin.module) {
            let present = self.modules.clone();
            for (origin, entry) in &other.entries {
                if !present.contains_key(&origin.module) {
                    self.record(*origin, entry.clone());
                }
            }
        }
    }

    /// Like [`Env::import`], but every name that is in scope keeps its meaning.
    pub fn import_behind(&mut self, other: &Env) {
        let before = self.clone();
        self.import(other);
        if self.entries.len() > before.entries.len() {
            restore(&mut self.types, &before.types);
            restore(&mut self.constants, &before.constants);
            restore(&mut self.facts, &before.facts);
        }
    }

    fn record(&mut self, origin: Origin, entry: Entry) {
        if !self.modules.contains_key(&origin.module) {
            self.modules.insert_mut(origin.module, ());
        }
        match &entry {
            Entry::OpaqueType(constructor, _) => self.name_type(origin, *constructor),
            Entry::OpaqueConstant(constant) => self.name_constant(origin, *constant, &entry),
            Entry::Datatype(datatype) => {
                self.name_type(origin, datatype.type_constructor);
                for constructor in &datatype.constructors {
                    self.name_constant(origin, constructor.constant, &entry);
                }
            }
            Entry::Definition(definition) => {
                self.name_constant(origin, definition.constant, &entry)
            }
            Entry::Inductive(inductive) => {
                self.name_constant(origin, inductive.constant, &entry);
                inductive.rules.iter().for_each(|rule| self.name_fact(origin, rule));
            }
            Entry::Fun(fun) => {
                self.name_constant(origin, fun.constant(), &entry);
                self.has_funs = true;
            }
            Entry::Fact(fact) => self.name_fact(origin, fact),
        }
        self.entries.push_back_mut((origin, entry));
    }

    fn name_type(&mut self, origin: Origin, constructor: TypeConstructor) {
        if origin.core {
            KnownType::register(constructor);
        }
        bind(&mut self.types, self.origin, constructor.name(), (origin, constructor));
    }

    fn name_constant(&mut self, origin: Origin, constant: Const, entry: &Entry) {
        if origin.core {
            Known::register(constant);
        }
        self.meanings.insert_mut(constant, entry.clone());
        bind(&mut self.constants, self.origin, constant.name(), (origin, constant));
    }

    fn name_fact(&mut self, origin: Origin, fact: &Fact) {
        bind(&mut self.facts, self.origin, fact.name(), (origin, fact.clone()));
        if origin.core {
            self.core_lemmas.insert_mut(fact.name().to_owned(), fact.clone());
        }
        if fact.info().failed {
            return;
        }
        if !fact.info().hints.is_empty() {
            self.hints.push_back_mut(fact.clone());
            self.hint_cache = Arc::default();
        }
        if self.has_funs {
            for fun in self.funs_in(fact.statement()) {
                let earlier = self.facts_about_funs.get(&fun).cloned().unwrap_or_default();
                self.facts_about_funs.insert_mut(fun, earlier.push_front(fact.clone()));
            }
        }
    }

    /// The `fun`s that a term mentions, also inside the `def`s of values that it mentions.
    fn funs_in(&self, term: Term) -> Vec<Const> {
        let (mut funs, mut opened, mut pending) = (Vec::new(), Vec::new(), vec![term]);
        while let Some(term) = pending.pop() {
            term.walk(|part| {
                match part.as_const().and_then(|constant| self.meanings.get(&constant)) {
                    Some(Entry::Fun(fun)) if !funs.contains(&fun.constant()) => {
                        funs.push(fun.constant());
                    }
                    Some(Entry::Definition(definition))
                        if Known::of_const(definition.constant).is_none()
                            && !opened.contains(&definition.constant) =>
                    {
                        opened.push(definition.constant);
                        pending.push(definition.equation.conclusion());
                    }
                    _ => {}
                }
                true
            });
        }
        funs
    }
}

fn bind<T>(names: &mut Map<String, (Origin, T)>, here: Origin, name: &str, value: (Origin, T)) {
    if value.0 == here || names.get(name).is_none_or(|(origin, _)| *origin != here) {
        names.insert_mut(name.to_owned(), value);
    }
}

fn restore<T: Clone>(names: &mut Map<String, T>, earlier: &Map<String, T>) {
    earlier.iter().for_each(|(name, value)| names.insert_mut(name.clone(), value.clone()));
}

/// Looking things up.
impl Env {
    pub fn type_constructor(&self, name: &str) -> Option<TypeConstructor> {
        self.types.get(name).map(|(_, constructor)| *constructor)
    }

    pub fn constant(&self, name: &str) -> Option<Const> {
        self.constants.get(name).map(|(_, constant)| *constant)
    }

    pub fn fact(&self, name: &str) -> Option<&Fact> {
        self.facts.get(name).map(|(_, fact)| fact)
    }

    /// Whether this file itself declares a type of this name.
    pub fn declares_type(&self, name: &str) -> bool {
        self.types.get(name).is_some_and(|(origin, _)| *origin == self.origin)
    }

    /// Whether this file itself declares a constant or a fact of this name.
    pub fn declares(&self, name: &str) -> bool {
        self.constants.get(name).is_some_and(|(origin, _)| *origin == self.origin)
            || self.facts.get(name).is_some_and(|(origin, _)| *origin == self.origin)
    }

    /// Everything declared or imported, shadowed or not, oldest first.
    pub fn entries(&self) -> impl DoubleEndedIterator<Item = &Entry> {
        self.entries.iter().map(|(_, entry)| entry)
    }

    /// The names of types, in no fixed order.
    pub fn type_names(&self) -> impl Iterator<Item = &str> {
        self.types.keys().map(String::as_str)
    }

    /// The names of constants, in no fixed order.
    pub fn constant_names(&self) -> impl Iterator<Item = &str> {
        self.constants.keys().map(String::as_str)
    }

    /// The names of facts, in no fixed order.
    pub fn fact_names(&self) -> impl Iterator<Item = &str> {
        self.facts.keys().map(String::as_str)
    }

    /// A lemma of the built-in `core/` theories, even if the user has shadowed its name.
    pub fn core_fact(&self, name: &'static str) -> Result<&Fact> {
        self.core_lemmas.get(name).ok_or(Error::NotYetDeclared(name))
    }

    /// Whether a fact belongs to the built-in `core/` theories.
    pub fn is_core(&self, fact: &Fact) -> bool {
        self.core_lemmas.get(fact.name()) == Some(fact)
    }

    pub fn core_lemma(&self, name: &'static str) -> Result<Thm> {
        self.core_fact(name)?.theorem()
    }

    /// A core lemma with `'a` replaced by `a`.
    pub fn core_lemma_at(&self, name: &'static str, a: Type) -> Result<Thm> {
        Ok(self.core_lemma(name)?.substitute_types(&[(Type::var("a"), a)])?)
    }

    /// The declaration that a constant comes from.
    pub fn declaration(&self, constant: Const) -> Option<&Entry> {
        self.meanings.get(&constant)
    }

    /// The law of a subtype. Any other type has none.
    pub fn subtype_law(&self, constructor: TypeConstructor) -> Option<Term> {
        self.entries.iter().find_map(|(_, entry)| match entry {
            Entry::OpaqueType(own, law) if *own == constructor => *law,
            _ => None,
        })
    }

    /// The definition of a `def`. A `fun` or an `inductive` has none.
    pub fn definition(&self, constant: Const) -> Option<&Definition> {
        match self.meanings.get(&constant)? {
            Entry::Definition(definition) => Some(definition),
            _ => None,
        }
    }

    pub fn inductive(&self, constant: Const) -> Option<&Arc<Inductive>> {
        match self.meanings.get(&constant)? {
            Entry::Inductive(inductive) => Some(inductive),
            _ => None,
        }
    }

    pub fn fun(&self, constant: Const) -> Option<&Arc<Fun>> {
        match self.meanings.get(&constant)? {
            Entry::Fun(fun) => Some(fun),
            _ => None,
        }
    }

    pub fn has_funs(&self) -> bool {
        self.has_funs
    }

    /// The facts that mention a `fun` and whose proofs did not fail, newest first.
    pub fn facts_about(&self, fun: Const) -> impl Iterator<Item = &Fact> {
        self.facts_about_funs.get(&fun).into_iter().flatten()
    }

    /// The facts that are marked as hints and whose proofs did not fail, oldest first.
    pub fn hints(&self) -> impl DoubleEndedIterator<Item = &Fact> {
        self.hints.iter()
    }

    /// The value of type `T` that belongs to the present hints. `make` must depend on them alone.
    pub fn hint_index<T: Any + Send + Sync>(&self, make: impl FnOnce() -> T) -> Arc<T> {
        self.hint_cache.get_or_make(make)
    }
}
