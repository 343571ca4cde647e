//! What the `@[…]` before a theorem asks for.

use septrace_logic::Hint;
use septrace_syntax::{ast, closest};

use crate::Diagnostic;
use crate::restriction::{self, Restriction};

const HINTS: &[(&str, Hint)] = &[
    ("rewrite", Hint::Rewrite),
    ("forward", Hint::Forward),
    ("fold", Hint::Fold),
    ("split", Hint::Split),
    ("join", Hint::Join),
];

pub(crate) struct Attributes {
    pub hints: Vec<Hint>,
    /// Multiplies the file's step budget.
    pub budget: u64,
    pub restriction: Restriction,
}

impl Attributes {
    /// A wrong attribute is reported and left out.
    pub(crate) fn read(declaration: &ast::Declaration, errors: &mut Vec<Diagnostic>) -> Attributes {
        let mut attributes =
            Attributes { hints: Vec::new(), budget: 1, restriction: Restriction::default() };
        let is_fact = matches!(
            declaration.kind,
            ast::DeclarationKind::Theorem(_) | ast::DeclarationKind::Axiom(_)
        );
        for attribute in &declaration.attributes {
            let outcome = match is_fact {
                true => attributes.add(attribute),
                false => Err("an attribute can stand only before a theorem or an axiom".into()),
            };
            let error = |message| Diagnostic::error("attribute", attribute.name.span, message);
            errors.extend(outcome.err().map(error));
        }
        attributes
    }

    fn add(&mut self, attribute: &ast::Attribute) -> Result<(), String> {
        let name = attribute.name.text.as_str();
        match (HINTS.iter().find(|(known, _)| *known == name), &attribute.arguments[..]) {
            (Some((_, hint)), []) => self.hints.push(*hint),
            (Some(_), _) => {
                return Err(format!("`{name}` takes no argument; put a comma after it"));
            }
            (None, arguments) if name == "budget" => {
                self.budget = match arguments {
                    [factor] => factor.text.parse().ok().filter(|&factor| factor > 0),
                    _ => None,
                }
                .ok_or("`budget` takes one number from 1 up, as in `@[budget 10]`")?;
            }
            (None, _) if restriction::ATTRIBUTES.contains(&name) => {
                self.restriction.add(attribute)?;
            }
            (None, _) => {
                let known: Vec<_> = HINTS
                    .iter()
                    .map(|(name, _)| *name)
                    .chain(["budget"])
                    .chain(restriction::ATTRIBUTES)
                    .collect();
                return Err(match closest(name, &known) {
                    Some(meant) => format!("`{name}` is not an attribute; did you mean `{meant}`?"),
                    None => format!("`{name}` is not an attribute; they are {}", known.join(", ")),
                });
            }
        }
        Ok(())
    }
}
