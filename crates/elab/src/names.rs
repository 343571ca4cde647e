//! What a name refers to, and what to say when it refers to nothing.

use rustc_hash::{FxHashMap, FxHashSet};
use septrace_kernel::{Builtin, Const, Datatype};
use septrace_logic::{Entry, Env, KnownType};
use septrace_syntax::ast::{Name, UnaryOperator};
use septrace_syntax::{Span, closest};
use unicode_normalization::UnicodeNormalization;

use crate::{Diagnostic, Result, Scope};

/// Written before a name, it reaches the declaration that the name hides.
pub(crate) const HIDDEN: &str = "hidden'";

/// The kernel's constants that have no notation. Any declaration hides them.
const NAMED_BUILTINS: [Builtin; 3] = [Builtin::IntOfNat, Builtin::NatOfInt, Builtin::Choose];

/// The names bound around the place that a walk has reached.
pub(crate) struct Locals<T> {
    meanings: FxHashMap<String, Vec<T>>,
    order: Vec<String>,
}

impl<T: Copy> Locals<T> {
    pub fn new() -> Self {
        Locals { meanings: FxHashMap::default(), order: Vec::new() }
    }

    pub fn bind(&mut self, name: &Name, meaning: T) {
        if !name.is_wildcard() {
            self.meanings.entry(name.text.clone()).or_default().push(meaning);
            self.order.push(name.text.clone());
        }
    }

    pub fn get(&self, name: &str) -> Option<T> {
        self.meanings.get(name)?.last().copied()
    }

    /// Outermost first.
    pub fn names(&self) -> &[String] {
        &self.order
    }

    pub fn depth(&self) -> usize {
        self.order.len()
    }

    /// Forgets the names bound since [`Locals::depth`] gave `depth`.
    pub fn leave(&mut self, depth: usize) {
        for name in self.order.drain(depth..) {
            self.meanings.get_mut(&name).and_then(Vec::pop);
        }
    }

    /// What a name refers to that is neither bound here nor in `scope`.
    pub fn constant(&self, env: &Env, scope: &Scope, name: &Name) -> Result<Const> {
        let is_local = |name: &str| self.get(name).is_some() || scope.get(name).is_some();
        constant_behind(env, &name.text, is_local).ok_or_else(|| {
            if !self.meanings.contains_key(&name.text) {
                return unknown_name(env, scope, &self.order, name);
            }
            let message = format!("unknown name `{0}`: the `{0}` bound earlier does not reach here", name.text);
            Diagnostic::new(name.span, "unknown-name", message).with_help(
                "a binder stops at `⊢` and at a closing bracket, and a `let` at the end of its block; \
                 to cover an entailment, write `∀x. (P ⊢ Q)`",
            )
        })
    }

    /// The name that the program's `fst(e)` or `snd(e)` at `span` calls, if a variable or a declared
    /// value hides the built-in operator.
    pub fn own_projection(
        &self,
        env: &Env,
        scope: &Scope,
        operator: UnaryOperator,
        span: Span,
    ) -> Option<Name> {
        let text = match operator {
            UnaryOperator::Fst => "fst",
            UnaryOperator::Snd => "snd",
            _ => return None,
        };
        let is_value =
            |constant: Const| KnownType::Val.is(constant.ty()) || KnownType::Exp.is(constant.ty());
        let is_own = self.get(text).is_some()
            || scope.get(text).is_some()
            || env.constant(text).is_some_and(is_value);
        let span = Span { end: span.start + text.len(), ..span };
        is_own.then(|| Name { text: text.into(), span })
    }
}

pub(crate) fn constant(env: &Env, name: &str) -> Option<Const> {
    constant_behind(env, name, |_| false)
}

/// The constant of a name that is not itself local. A local name is the first layer that
/// [`HIDDEN`] goes behind.
fn constant_behind(env: &Env, name: &str, is_local: impl Fn(&str) -> bool) -> Option<Const> {
    env.constant(name).or_else(|| {
        let plain = name.trim_start_matches(HIDDEN);
        match (name.len() - plain.len()) / HIDDEN.len() {
            0 => builtin(name),
            layers => namesakes(env, plain).get(layers - usize::from(is_local(plain))).copied(),
        }
    })
}

fn builtin(name: &str) -> Option<Const> {
    NAMED_BUILTINS.into_iter().map(Builtin::constant).find(|constant| constant.name() == name)
}

/// All the constants of one name: the visible one, then the hidden ones from the newest.
pub(crate) fn namesakes(env: &Env, name: &str) -> Vec<Const> {
    let declared = env.entries().rev().flat_map(|entry| match entry {
        Entry::OpaqueType(..) | Entry::Fact(_) => Vec::new(),
        Entry::OpaqueConstant(constant) => vec![*constant],
        Entry::Datatype(datatype) => datatype.constructors.iter().map(|c| c.constant).collect(),
        Entry::Definition(definition) => vec![definition.constant],
        Entry::Inductive(inductive) => vec![inductive.constant],
        Entry::Fun(fun) => vec![fun.constant()],
    });
    let visible = env.constant(name);
    let hidden = declared.filter(|other| other.name() == name && Some(*other) != visible);
    visible.into_iter().chain(hidden).chain(builtin(name)).collect()
}

/// The datatype that a name is a constructor of, and the constructor's position in it.
pub(crate) fn constructor(env: &Env, name: &str) -> Option<(&'static Datatype, usize)> {
    let constant = constant(env, name)?;
    let Entry::Datatype(datatype) = env.declaration(constant)? else { return None };
    Some((datatype, datatype.constructors.iter().position(|c| c.constant == constant)?))
}

fn unknown_name(env: &Env, scope: &Scope, locals: &[String], name: &Name) -> Diagnostic {
    let text = name.text.as_str();
    let error = |message: String| Diagnostic::new(name.span, "unknown-name", message);
    if name.is_wildcard() {
        return error("`_` names nothing, so it has no value here".to_owned());
    }
    if env.fact(text).is_some() {
        return error(format!("`{text}` is a theorem, so it cannot stand in a term or a program"))
            .with_help(format!("use it in a proof, as in `auto using {text}`"));
    }
    if env.type_constructor(text).is_some() || crate::types::BUILT_IN.contains(&text) {
        return error(format!("`{text}` is a type, so it cannot stand in a term or a program"));
    }
    let near = locals.iter().map(String::as_str).chain(scope.iter().map(|(name, _)| name));
    // Every name of one letter is close to every other.
    let is_apt = |other: &&str| {
        text.chars().count() > 1
            || other.eq_ignore_ascii_case(text)
            || text.nfkc().eq(other.chars())
    };
    let suggestion = closest(text, &near.collect::<Vec<_>>())
        .or_else(|| {
            closest(text, &env.constant_names().chain(["true", "false", "ε"]).collect::<Vec<_>>())
        })
        .filter(is_apt);
    match suggestion {
        Some(other) => error(format!("unknown name `{text}`; did you mean `{other}`?")),
        None if ["r", "res", "result", "ret"].contains(&text) => error(format!(
            "unknown name `{text}`"
        ))
        .with_help(format!("a postcondition names the program's result itself: `{{{text}. …}}`")),
        None => error(format!("unknown name `{text}`")).with_help(
            "a name must be a parameter, be bound around this place, or be declared further up",
        ),
    }
}

/// Refuses the second use of any name. `place` completes "bound twice in …".
pub(crate) fn all_distinct<'n>(
    names: impl IntoIterator<Item = &'n Name>,
    place: &str,
) -> Result<()> {
    let mut seen = FxHashSet::default();
    match names.into_iter().find(|name| !name.is_wildcard() && !seen.insert(&name.text)) {
        Some(name) => {
            let message = format!("`{}` is bound twice in {place}", name.text);
            Err(Diagnostic::new(name.span, "bound-twice", message).with_help("rename one of them"))
        }
        None => Ok(()),
    }
}
