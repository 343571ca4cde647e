//! Written types to kernel types.

use septrace_kernel::{Type, TypeConstructor, with_stack};
use septrace_logic::{Entry, Env, KnownType};
use septrace_syntax::ast::{self, Name, TypeKind};
use septrace_syntax::{Span, closest};

use crate::diagnostic::{At, count};
use crate::names::HIDDEN;
use crate::{Diagnostic, Result};

/// The types that no theory declares.
pub const BUILT_IN: [&str; 4] = ["Bool", "Nat", "Int", "Trace"];

/// A type that is being declared, and so is not yet in the environment.
pub(crate) struct Recursive<'a> {
    pub name: &'a str,
    pub parameters: &'a [Type],
    pub itself: Type,
}

pub(crate) fn elaborate(env: &Env, ty: &ast::Type) -> Result<Type> {
    elaborate_within(env, None, ty)
}

pub(crate) fn elaborate_within(env: &Env, own: Option<&Recursive>, ty: &ast::Type) -> Result<Type> {
    let inside = |part: &ast::Type| with_stack(|| elaborate_within(env, own, part));
    match &ty.kind {
        TypeKind::Variable(name) => {
            let variable = Type::var(&name.text);
            match own {
                Some(own) if !own.parameters.contains(&variable) => {
                    let (name, owner) = (&name.text, own.name);
                    let message = format!("`'{name}` is not a parameter of the type `{owner}`");
                    Err(Diagnostic::new(ty.span, "hidden-type-variable", message)
                        .with_help(format!("list it after the name: `type {owner}('{name})`")))
                }
                _ => Ok(variable),
            }
        }
        TypeKind::Seq(element) => KnownType::Seq.apply(&[inside(element)?]).at(ty.span),
        TypeKind::Product(a, b) => KnownType::Pair.apply(&[inside(a)?, inside(b)?]).at(ty.span),
        TypeKind::Function(from, to) => Ok(Type::fun(inside(from)?, inside(to)?)),
        TypeKind::Named(name, arguments) => {
            let arguments = arguments.iter().map(inside).collect::<Result<Vec<_>>>()?;
            match own.filter(|own| own.name == name.text) {
                Some(own) => recursive_use(own, &arguments, ty.span),
                None => named(env, name, &arguments, ty.span),
            }
        }
    }
}

fn recursive_use(own: &Recursive, arguments: &[Type], span: Span) -> Result<Type> {
    expect_arguments(own.name, own.parameters.len(), arguments, span)?;
    if arguments != own.parameters {
        let message = format!(
            "inside its own declaration, `{}` must be given its own parameters, in order",
            own.name
        );
        return Err(Diagnostic::new(span, "type-arguments", message));
    }
    Ok(own.itself)
}

fn named(env: &Env, name: &Name, arguments: &[Type], span: Span) -> Result<Type> {
    let plain = name.text.trim_start_matches(HIDDEN);
    let layers = (name.text.len() - plain.len()) / HIDDEN.len();
    let declared = env.type_constructor(&name.text).or_else(|| match layers {
        0 => built_in(plain),
        _ => namesakes(env, plain).get(layers).copied(),
    });
    match declared {
        Some(constructor) => {
            expect_arguments(&name.text, constructor.arity(), arguments, span)?;
            constructor.apply(arguments).at(span)
        }
        None if name.text == "Trace" => {
            expect_arguments(&name.text, 0, arguments, span)?;
            KnownType::Seq.apply(&[KnownType::Val.ty().at(span)?]).at(span)
        }
        None => Err(unknown_type(env, name)),
    }
}

fn built_in(name: &str) -> Option<TypeConstructor> {
    let constructors = [Type::bool(), Type::nat(), Type::int()].map(Type::as_app);
    constructors.into_iter().flatten().map(|(own, _)| own).find(|own| own.name() == name)
}

/// All the types of one name: the visible one, then the hidden ones from the newest.
fn namesakes(env: &Env, name: &str) -> Vec<TypeConstructor> {
    let declared = env.entries().rev().filter_map(|entry| match entry {
        Entry::OpaqueType(constructor, _) => Some(*constructor),
        Entry::Datatype(datatype) => Some(datatype.type_constructor),
        _ => None,
    });
    let visible = env.type_constructor(name);
    let hidden = declared.filter(|other| other.name() == name && Some(*other) != visible);
    visible.into_iter().chain(hidden).chain(built_in(name)).collect()
}

/// The name that reaches a type, even if a later type hides it.
pub(crate) fn name_of(env: &Env, constructor: TypeConstructor) -> String {
    let name = constructor.name();
    let layers = match env.type_constructor(name).is_none_or(|visible| visible == constructor) {
        true => None,
        false => namesakes(env, name).iter().position(|other| *other == constructor),
    };
    HIDDEN.repeat(layers.unwrap_or(0)) + name
}

fn expect_arguments(name: &str, wanted: usize, arguments: &[Type], span: Span) -> Result<()> {
    if arguments.len() == wanted {
        return Ok(());
    }
    let (wanted, given) = (count(wanted, "argument"), count(arguments.len(), "argument"));
    let message = format!("the type `{name}` takes {wanted}, but is given {given}");
    Err(Diagnostic::new(span, "type-arguments", message))
}

fn unknown_type(env: &Env, name: &Name) -> Diagnostic {
    let text = &name.text;
    let error = |message| Diagnostic::new(name.span, "unknown-type", message);
    let candidates: Vec<&str> = env.type_names().chain(BUILT_IN).collect();
    match closest(text, &candidates) {
        Some(other) => error(format!("unknown type `{text}`; did you mean `{other}`?")),
        None if text.chars().count() == 1 => error(format!("unknown type `{text}`"))
            .with_help(format!("a type variable starts with a quote: `'{text}`")),
        None => error(format!("unknown type `{text}`")).with_help(
            "the built-in types are Unit, Bool, Nat, Int, Val, Exp, Loc, Prop, Spec and Trace",
        ),
    }
}
