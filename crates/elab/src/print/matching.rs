//! `case`s as a `match`, with nested patterns where those compile to the same `case`s.

use indexmap::IndexMap;
use rustc_hash::FxHashSet;
use septrace_kernel::{Term, Type, with_stack};
use septrace_logic::constructors::as_case;
use septrace_logic::terms::open;
use septrace_logic::{Known, Views};

use super::annotation::Need;
use super::layout::{Layout, Level, Piece};
use super::terms::{as_successors, nested_parts};

/// One `match` gets at most about this many arms from the `case`s inside it.
const MAX_NESTED_ARMS: usize = 32;

struct Arm {
    /// Constructors applied to variables, or nothing for `_`.
    pattern: Option<Term>,
    /// The variables of the pattern that stand after its last constructor, from the left.
    /// Patterns are compiled from the left, so only these can be examined next.
    trailing: Vec<Term>,
    body: Term,
}

/// An arm for each branch, but one `_` for the largest set of branches that are the same.
fn arms_of(examined: Term, branches: &[Term]) -> Option<Vec<Arm>> {
    let constructors = &examined.ty().datatype()?.constructors;
    (branches.len() == constructors.len()).then_some(())?;
    let mut arms = Vec::new();
    for (constructor, branch) in constructors.iter().zip(branches) {
        let (mut fields, mut body) = (Vec::new(), *branch);
        for _ in &constructor.fields {
            let (field, rest) = open(body).ok()?;
            fields.push(field);
            body = rest;
        }
        let types: Vec<Type> = fields.iter().map(|field| field.ty()).collect();
        let function = constructor.constant.at(Type::curried(&types, examined.ty())).ok()?;
        arms.push(Arm { pattern: Some(function.apply(&fields).ok()?), trailing: fields, body });
    }
    // The first arm stays in any case, since `match x with | _ => …` would examine nothing.
    let all_alike = arms.iter().all(|arm| arm.body == arms[0].body);
    let mut counts: IndexMap<Term, usize> = IndexMap::new();
    for arm in &arms[usize::from(all_alike)..] {
        *counts.entry(arm.body).or_default() += 1;
    }
    if let Some((body, _)) = counts.into_iter().filter(|(_, n)| *n > 1).max_by_key(|(_, n)| *n) {
        match all_alike {
            true => arms.truncate(1),
            false => arms.retain(|arm| arm.body != body),
        }
        arms.push(Arm { pattern: None, trailing: Vec::new(), body });
    }
    Some(arms)
}

/// The arms that stand for this one, if its body does nothing but examine one of its variables.
fn refine(arm: &Arm) -> Option<Vec<Arm>> {
    let (examined, branches) = as_case(arm.body)?;
    let position = arm.trailing.iter().position(|variable| *variable == examined)?;
    branches.iter().all(|branch| !branch.mentions(examined)).then_some(())?;
    let merge = |inner: Arm| {
        let pattern = arm.pattern?.substitute(&[(examined, inner.pattern?)]).ok()?;
        let trailing = [&inner.trailing, &arm.trailing[position + 1..]].concat();
        Some(Arm { pattern: Some(pattern), trailing, body: inner.body })
    };
    arms_of(examined, &branches)?.into_iter().map(merge).collect()
}

impl<'d> Layout<'d> {
    pub fn matching(&mut self, examined: Term, branches: &[Term]) -> Option<Piece<'d>> {
        let (mut arms, mut index) = (arms_of(examined, branches)?, 0);
        while index < arms.len() && arms.len() < MAX_NESTED_ARMS {
            match refine(&arms[index]) {
                Some(finer) => drop(arms.splice(index..=index, finer)),
                None => index += 1,
            }
        }
        let mut need = self.first_need(&arms.iter().map(|arm| arm.body).collect::<Vec<_>>());
        let head = self.text("match ") + self.term(examined, Need::Alone).doc.align() + " with";
        let lines = self.each(arms, |this, Arm { pattern, body, .. }| {
            let depth = this.names.depth();
            let pattern = match pattern {
                Some(pattern) => {
                    this.pattern(pattern, &body.free_variables().into_iter().collect()).doc
                }
                None => this.text("_"),
            };
            let body = this.term(body, std::mem::replace(&mut need, Need::Given)).doc;
            this.names.leave(depth);
            this.hang(this.text("| ") + pattern + " =>", body).group()
        });
        let doc = lines.into_iter().fold(head, |all, line| all + self.line() + line);
        Some(Piece::atom((doc + self.line() + "end").group()))
    }

    fn pattern(&mut self, pattern: Term, used: &FxHashSet<Term>) -> Piece<'d> {
        let inside = |this: &mut Self, part: Term| with_stack(|| this.pattern(part, used));
        let (head, fields) = pattern.spine();
        let Some(constructor) = head.as_const() else {
            let is_used = used.contains(&pattern);
            return Piece::atom(if is_used { self.binder(pattern, true) } else { self.text("_") });
        };
        if let Some((start, count)) = as_successors(pattern) {
            let start = start.map(|start| inside(self, start).doc + " + ");
            return Piece::atom(self.text("") + start + count.to_string());
        }
        let known = Known::of_const(constructor);
        let (mut parts, last) = known.map_or((Vec::new(), pattern), |k| nested_parts(pattern, k));
        let (open, close) = match known {
            Some(Known::Unit | Known::VUnit) => return Piece::atom(self.text("()")),
            Some(Known::Nil | Known::Cons) if last.as_known::<0>(Known::Nil).is_some() => {
                ("[", "]")
            }
            Some(Known::Cons) => {
                let first = inside(self, fields[0]).inner(Level::Atom);
                return Piece::new(first + " :: " + inside(self, fields[1]).doc, Level::Cons);
            }
            Some(Known::Pair) => ("(", ")"),
            Some(Known::VPair) => ("⟨", "⟩"),
            _ => {
                let name = Piece::atom(self.text(self.names.constant(self.env, constructor, true)));
                let fields: Vec<_> = fields.into_iter().map(|x| inside(self, x).doc).collect();
                return if fields.is_empty() { name } else { self.call(name, fields) };
            }
        };
        parts.extend((open != "[").then_some(last));
        let parts = parts.into_iter().map(|part| inside(self, part).doc).collect();
        self.list(open, parts, close)
    }
}
