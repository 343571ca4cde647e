//! Declarations as text, made from what the kernel holds and not from their source.

use septrace_elab::Printer;
use septrace_kernel::{Datatype, Definition, Term};
use septrace_logic::terms::open_foralls;
use septrace_logic::{Entry, Fact, Fun, Known, Views, world};

/// `head body` on one line if that fits, and otherwise with the body indented below.
fn hang(head: &str, body: &str, printer: &Printer) -> String {
    let length = head.chars().count() + body.chars().count();
    match length < printer.options.width && !body.contains('\n') {
        true => format!("{head} {body}"),
        false => format!("{head}\n  {}", body.replace('\n', "\n  ")),
    }
}

/// `(x y: Val, P: Prop)`, or nothing if there are no variables.
fn parameters(variables: &[Term], printer: &mut Printer) -> String {
    let mut group = |same: &[Term]| {
        let names: Vec<_> = same.iter().map(|variable| printer.name(*variable)).collect();
        format!("{}: {}", names.join(" "), printer.ty(same[0].ty()))
    };
    let groups: Vec<_> = variables.chunk_by(|a, b| a.ty() == b.ty()).map(&mut group).collect();
    if groups.is_empty() { String::new() } else { format!("({})", groups.join(", ")) }
}

/// `name(parameters): statement`.
pub(crate) fn claim(fact: &Fact, printer: &mut Printer) -> String {
    let statement = fact.info().written.unwrap_or(fact.statement());
    let (variables, body) = open_foralls(statement).unwrap_or((Vec::new(), statement));
    let body = match body.as_known(Known::SpecEntails) {
        Some([left, specification]) if world().is_ok_and(|world| world == left) => specification,
        _ => body,
    };
    let head = format!("{}{}:", fact.name(), parameters(&variables, printer));
    hang(&head, &printer.term(body), printer)
}

fn datatype(datatype: &Datatype, printer: &Printer) -> String {
    let list = |name: &str, types: &[septrace_kernel::Type]| {
        let types: Vec<_> = types.iter().map(|ty| printer.ty(*ty)).collect();
        if types.is_empty() { name.to_string() } else { format!("{name}({})", types.join(", ")) }
    };
    let cases = datatype
        .constructors
        .iter()
        .map(|case| format!("| {}", list(case.constant.name(), &case.fields)));
    let head = format!("type {} :=", list(datatype.type_constructor.name(), &datatype.parameters));
    hang(&head, &cases.collect::<Vec<_>>().join(" "), printer)
}

fn definition(definition: &Definition, printer: &mut Printer) -> Option<String> {
    let (variables, equation) = open_foralls(definition.equation.conclusion()).ok()?;
    let (_, body) = equation.as_eq()?;
    let (name, parameters) = (definition.constant.name(), parameters(&variables, printer));
    let head = format!("def {name}{parameters}: {} :=", printer.ty(body.ty()));
    Some(hang(&head, &printer.term(body), printer))
}

fn fun(fun: &Fun, printer: &mut Printer) -> Option<String> {
    let lambda = printer.program(Known::ELam.of(&[fun.body]).ok()?);
    let (pattern, body) = lambda.strip_prefix('λ')?.split_once('.')?;
    let pattern = pattern
        .strip_prefix(['⟨', '('])
        .and_then(|it| it.strip_suffix(['⟩', ')']))
        .unwrap_or(pattern);
    let head =
        format!("fun {}({}) :=", fun.constant().name(), if pattern == "_" { "" } else { pattern });
    Some(if body.starts_with('\n') || !body.contains('\n') {
        head + body
    } else {
        hang(&head, body.trim(), printer)
    })
}

/// Each rule gets a new printer, so that its variables keep their names.
pub(crate) fn entry<'a>(entry: &Entry, new_printer: impl Fn() -> Printer<'a>) -> String {
    let printer = &mut new_printer();
    let opaque = |constant: septrace_kernel::Const, printer: &Printer| {
        format!("{}: {}", constant.name(), printer.ty(constant.ty()))
    };
    match entry {
        Entry::OpaqueType(constructor, _) => format!("axiom type {}", constructor.name()),
        Entry::OpaqueConstant(constant) => format!("axiom def {}", opaque(*constant, printer)),
        Entry::Datatype(it) => datatype(it, printer),
        Entry::Definition(it) => {
            definition(it, printer).unwrap_or_else(|| opaque(it.constant, printer))
        }
        Entry::Fun(it) => fun(it, printer).unwrap_or_else(|| opaque(it.constant(), printer)),
        Entry::Inductive(inductive) => {
            let head = format!("inductive {}", opaque(inductive.constant, printer));
            let rule =
                |rule| format!("\n  | {}", claim(rule, &mut new_printer()).replace('\n', "\n    "));
            head + &inductive.rules.iter().map(rule).collect::<String>()
        }
        Entry::Fact(fact) => {
            let comment = fact.info().documentation.iter().flat_map(|text| text.lines());
            comment.map(|line| format!("/// {line}\n")).collect::<String>() + &claim(fact, printer)
        }
    }
}
