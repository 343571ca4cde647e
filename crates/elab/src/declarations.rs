//! Declarations to entries of the environment.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use septrace_kernel::{
    Const, Datatype, Definition, Error, Subtype, Term, Thm, Type, TypeConstructor,
};
use septrace_logic::{Entry, Fact, FactInfo, Fun, Known, KnownType, inductive, statement, world};
use septrace_syntax::ast::{self, Name};

use crate::build::Markers;
use crate::diagnostic::At;
use crate::types::{self, Recursive};
use crate::{Diagnostic, Elaborator, Printer, Result, names, recursion};

/// The statement of a theorem or an axiom.
#[derive(Clone)]
pub struct Statement {
    /// Free variables, in the order written.
    pub parameters: Vec<Term>,
    /// A `Bool` or a `Spec`, in which the parameters are free.
    pub body: Term,
    /// The closed `Bool` to prove: `logic::statement::meaning` of the two above.
    pub meaning: Term,
}

impl Elaborator<'_> {
    pub fn claim(&mut self, claim: &ast::Claim) -> Result<Statement> {
        let (parameters, body) = self.parameters_and_body(claim)?;
        let meaning = statement::meaning(self.env, &parameters, body).at(claim.statement.span)?;
        Ok(Statement { parameters, body, meaning })
    }

    fn parameters_and_body(&mut self, claim: &ast::Claim) -> Result<(Vec<Term>, Term)> {
        self.run(
            |first| {
                first.parameters(&claim.parameters)?;
                first.term(&claim.statement).map(drop)
            },
            |second| {
                Ok((second.parameters(&claim.parameters)?, second.statement(&claim.statement)?))
            },
        )
    }

    pub fn axiom_type(&mut self, name: &Name, parameters: &[Name]) -> Result<Entry> {
        names::all_distinct(parameters, "one parameter list")?;
        Ok(Entry::OpaqueType(TypeConstructor::opaque(&name.text, parameters.len()), None))
    }

    pub fn axiom_def(&mut self, name: &Name, ty: &ast::Type) -> Result<Entry> {
        Ok(Entry::OpaqueConstant(Const::opaque(&name.text, self.ty(ty)?)))
    }

    pub fn datatype(&mut self, declaration: &ast::TypeDeclaration) -> Result<Entry> {
        let ast::TypeDeclaration { name, parameters, constructors } = declaration;
        names::all_distinct(parameters, "one parameter list")?;
        all_declared_once(constructors.iter().map(|constructor| &constructor.name))?;
        let parameters: Vec<Type> = parameters.iter().map(|name| Type::var(&name.text)).collect();
        // No user can write this name, so it differs from the parameters.
        let own = Recursive { name: &name.text, parameters: &parameters, itself: Type::var("·") };
        let mut declared = Vec::new();
        for constructor in constructors {
            let field = |ty| types::elaborate_within(self.env, Some(&own), ty);
            let fields = constructor.fields.iter().map(field).collect::<Result<_>>()?;
            declared.push((constructor.name.text.as_str(), fields));
        }
        let text = &name.text;
        match Datatype::define(text, &parameters, own.itself, &declared) {
            Err(Error::EmptyType) => {
                let message =
                    format!("`{text}` has no values: every constructor needs a `{text}` already");
                Err(Diagnostic::new(name.span, "empty-type", message)
                    .with_help(format!("add a constructor with no `{text}` among its arguments")))
            }
            Err(Error::NotStrictlyPositive(culprit)) => {
                let at = constructors.iter().find(|constructor| constructor.name.text == culprit);
                let message = format!(
                    "`{text}` is not strictly positive: `{culprit}` has it to the left of an `→`, \
                     directly or inside another type"
                );
                let help = "such a type would be larger than itself, which is a contradiction";
                let span = at.map_or(name.span, |constructor| constructor.name.span);
                Err(Diagnostic::new(span, "not-positive", message).with_help(help))
            }
            other => other.map(Entry::Datatype).at(name.span),
        }
    }

    /// The type, its two conversions, and the laws that they undo each other.
    pub fn subtype(&mut self, declaration: &ast::Subtype) -> Result<Vec<Entry>> {
        let ast::Subtype { name, wrap, unwrap, inhabited } = declaration;
        let refusal = || {
            let message = format!(
                "`{}` must be a theorem of the form `∃x. p(x)`, with no parameters and no use of a `fun`",
                inhabited.text
            );
            Diagnostic::new(inhabited.span, "empty-type", message)
                .with_help(format!("`{}` then has a value for each such `x`", name.text))
        };
        let proof = self.env.fact(&inhabited.text).ok_or_else(refusal)?;
        let proof = proof.theorem().at(inhabited.span)?;
        let defined =
            Subtype::define(&name.text, &wrap.text, &unwrap.text, &proof).map_err(|_| refusal())?;
        let (constructor, _) = defined.ty.as_app().ok_or_else(refusal)?;
        let law = |outer: &Name, inner: &Name, theorem| {
            Entry::Fact(Fact::local(&format!("{}_{}", outer.text, inner.text), theorem))
        };
        Ok(vec![
            Entry::OpaqueType(constructor, Some(defined.unwrap_wrap.conclusion())),
            Entry::OpaqueConstant(defined.wrap),
            Entry::OpaqueConstant(defined.unwrap),
            law(wrap, unwrap, defined.wrap_unwrap),
            law(unwrap, wrap, defined.unwrap_wrap),
        ])
    }

    pub fn def(&mut self, def: &ast::Def) -> Result<Entry> {
        let (name, result) = (&def.name, self.ty(&def.result)?);
        let (itself, parameters, body) = self.run(
            |first| {
                let parameters = first.parameters(&def.parameters)?;
                first.itself(name, &parameters, result);
                first.check(&def.body, result)
            },
            |second| {
                let parameters = second.parameters(&def.parameters)?;
                let itself = Term::var(&name.text, second.inferred.of(name));
                second.bind_behind(name, itself);
                Ok((itself, parameters, second.check(&def.body, result)?))
            },
        )?;
        let mut defined = Definition::new(itself, &parameters, body);
        if matches!(defined, Err(Error::NotStructural)) {
            let body = recursion::name_rebuilt_parts(itself, body).at(def.body.span)?;
            defined = Definition::new(itself, &parameters, body);
        }
        let text = &name.text;
        match defined {
            Err(Error::NotStructural) => {
                let message = format!(
                    "`{text}` might never end: no one parameter is smaller in all its recursive calls"
                );
                let help = "`match` on a parameter, and call it only on the parts that the pattern \
                            names: on `m` in the arm `m + 1`, or on `rest` in the arm `x :: rest`";
                Err(Diagnostic::new(name.span, "not-structural", message).with_help(help))
            }
            Err(Error::HiddenTypeVariable(variable)) => {
                let variable = Printer::new(self.env).ty(variable);
                let message = format!(
                    "the body of `{text}` mentions `{variable}`, but its parameters and result do not"
                );
                let help = format!("add a parameter whose type mentions `{variable}`");
                Err(Diagnostic::new(name.span, "hidden-type-variable", message).with_help(help))
            }
            other => other.map(Entry::Definition).at(name.span),
        }
    }

    pub fn inductive(&mut self, declaration: &ast::Inductive) -> Result<Entry> {
        let ast::Inductive { name, ty, rules } = declaration;
        all_declared_once([name].into_iter().chain(rules.iter().map(|rule| &rule.name)))?;
        let itself = Term::var(&name.text, self.ty(ty)?);
        let stated = self.knowing(name, itself, |this| {
            let state = |rule: &ast::Claim| {
                let (parameters, statement) =
                    this.parameters_and_body(rule).map_err(as_rule_error)?;
                Ok(inductive::Rule {
                    info: FactInfo::named(&rule.name.text),
                    parameters,
                    statement,
                })
            };
            rules.iter().map(state).collect()
        })?;
        match inductive::define(self.env, itself, stated) {
            Ok(defined) => Ok(Entry::Inductive(Arc::new(defined))),
            Err(inductive::Refusal { rule, code, message, help }) => {
                let span = rule.map_or(name.span, |index| rules[index].statement.span);
                Err(Diagnostic { span, code, message, help })
            }
        }
    }

    pub fn fun(&mut self, fun: &ast::Fun) -> Result<Entry> {
        // Two bodies for one number would make the theorems' silent hypothesis false.
        static NEXT: AtomicU64 = AtomicU64::new(0);
        let span = fun.name.span;
        let number = Term::int(NEXT.fetch_add(1, Ordering::Relaxed)).at(span)?;
        let variable = Term::var(&fun.name.text, KnownType::Val.ty().at(span)?);
        let value = Known::VFun.of(&[number]).at(span)?;
        let definition = Definition::new(variable, &[], value).at(span)?;
        let itself = definition.constant.term();
        let (body, marked_body) = self.knowing(&fun.name, itself, |this| {
            this.run(
                |first| {
                    first.program_pattern(&fun.pattern)?;
                    first.program(&fun.body)
                },
                |second| {
                    let plain = second.abstraction(&fun.pattern, &[], &fun.body)?;
                    second.markers = Markers::Spans;
                    Ok((plain, second.abstraction(&fun.pattern, &[], &fun.body)?))
                },
            )
        })?;
        // With a type variable, one name would have a body for each of its instances.
        if let Some(variable) = body.type_variables().first() {
            let (name, variable) = (&fun.name.text, Printer::new(self.env).ty(*variable));
            let message = format!(
                "the body of `{name}` mentions `{variable}`, but a `fun` has no type variables"
            );
            return Err(Diagnostic::new(span, "hidden-type-variable", message));
        }
        let mut recursive = false;
        body.walk(|part| {
            recursive |= part == itself;
            !recursive
        });
        let named = Known::Names.of(&[itself, body]).at(span)?;
        let hypothesis = Known::SpecEntails.of(&[world().at(span)?, named]).at(span)?;
        let names = Thm::assume(hypothesis).at(span)?;
        Ok(Entry::Fun(Arc::new(Fun { definition, body, marked_body, names, recursive })))
    }

    /// Runs `elaborate` with `name` standing for `term`.
    fn knowing<T>(
        &mut self,
        name: &Name,
        term: Term,
        elaborate: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let outer = self.scope.clone();
        self.scope.bind(&name.text, term);
        let result = elaborate(self);
        self.scope = outer;
        result
    }
}

/// A rule that is a `Prop` was meant as an entailment, and `valid(…)` would not mend it.
fn as_rule_error(error: Diagnostic) -> Diagnostic {
    match error.code {
        "not-a-statement" => error.with_help(
            "a rule for a Prop is an entailment, `H ⊢ p(…)`, or `emp ⊢ p(…)` if it needs nothing",
        ),
        _ => error,
    }
}

fn all_declared_once<'n>(declared: impl Iterator<Item = &'n Name> + Clone) -> Result<()> {
    names::all_distinct(declared.clone(), "").map_err(|error| {
        let name = declared.clone().find(|name| name.span == error.span).map_or("", |n| &n.text);
        Diagnostic {
            code: "declared-twice",
            message: format!("`{name}` is declared twice"),
            ..error
        }
    })
}
