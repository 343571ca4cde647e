//! Compiles the arms of a `match` to nested `case`s, and finds missing and unreachable arms.

use septrace_kernel::{Builtin, Term, Type, with_stack};
use septrace_logic::terms::name_of;
use septrace_logic::{Error, Known, Views};

use crate::coercion;

/// The rows that the compilation of one `match` may look at. Its result can be exponential.
const MAX_STEPS: usize = 2_000_000;

/// A checked pattern.
pub(super) enum Shape {
    /// Matches everything, and perhaps names it.
    Any(Option<Term>),
    /// A constructor's position in its datatype, and a pattern for each field.
    Constructed(usize, Vec<Shape>),
    /// Matches what equals this term. Different literals are different values.
    Literal(Term),
}

impl Drop for Shape {
    /// `[a, b, c, …]` nests as deep as it is long.
    fn drop(&mut self) {
        if let Shape::Constructed(_, fields) = self {
            let fields = std::mem::take(fields);
            with_stack(|| drop(fields));
        }
    }
}

pub(super) struct Case {
    pub shape: Shape,
    pub body: Term,
}

pub(super) enum Failure {
    /// A value that no arm matches. Its variables are called `_`.
    Missing(Term),
    Unreachable(usize),
    Refused(Error),
}

impl<E: Into<Error>> From<E> for Failure {
    fn from(error: E) -> Self {
        Failure::Refused(error.into())
    }
}

/// An arm that may still match.
#[derive(Clone)]
struct Row<'a> {
    arm: usize,
    /// The terms still to be examined, from the left.
    tests: Vec<(Term, &'a Shape)>,
    bindings: Vec<(Term, Term)>,
}

impl<'a> Row<'a> {
    /// Adds tests at a position, and settles at once those that cannot fail.
    fn insert(&mut self, position: usize, tests: impl Iterator<Item = (Term, &'a Shape)>) {
        let (mut kept, mut pending) = (Vec::new(), tests.collect::<Vec<_>>());
        pending.reverse();
        while let Some((term, shape)) = pending.pop() {
            match (shape, term.as_known::<2>(Known::Pair)) {
                (Shape::Any(variable), _) => self.bindings.extend(variable.map(|x| (x, term))),
                // The kernel sees that recursion is structural only in a `case` on a parameter.
                (Shape::Constructed(_, fields), Some(parts)) => {
                    pending.extend(parts.into_iter().zip(fields).rev());
                }
                _ => kept.push((term, shape)),
            }
        }
        self.tests.splice(position..position, kept);
    }

    /// What is left of the row once `term` is known to be a constructor with these fields.
    fn given_constructor(&self, term: Term, index: usize, fields: &[Term]) -> Option<Row<'a>> {
        let mut row = self.clone();
        let is_settled =
            |test: &(Term, &Shape)| test.0 == term && matches!(test.1, Shape::Constructed(..));
        while let Some(position) = row.tests.iter().position(is_settled) {
            match row.tests.remove(position).1 {
                Shape::Constructed(own, parts) if *own == index => {
                    row.insert(position, fields.iter().copied().zip(parts));
                }
                _ => return None,
            }
        }
        Some(row)
    }

    /// What is left of the row once it is known whether `term` equals `literal`.
    fn given_literal(&self, term: Term, literal: Term, equal: bool) -> Option<Row<'a>> {
        let mut row = Row { tests: Vec::new(), bindings: self.bindings.clone(), ..*self };
        for test in &self.tests {
            match test.1 {
                Shape::Literal(own) if test.0 == term && (equal || *own == literal) => {
                    (equal && *own == literal).then_some(())?;
                }
                _ => row.tests.push(*test),
            }
        }
        Some(row)
    }
}

struct Compiler<'a> {
    examined: Term,
    cases: &'a [Case],
    reached: Vec<bool>,
    /// What the enclosing tests have found each term to be, for the example of a missing case.
    found: Vec<(Term, Term)>,
    steps: usize,
}

/// `cases` is not empty, and all their bodies have one type.
pub(super) fn compile(examined: Term, cases: &[Case]) -> Result<Term, Failure> {
    let mut rows = Vec::new();
    for (arm, case) in cases.iter().enumerate() {
        let mut row = Row { arm, tests: Vec::new(), bindings: Vec::new() };
        row.insert(0, [(examined, &case.shape)].into_iter());
        rows.push(row);
    }
    let reached = vec![false; cases.len()];
    let mut compiler = Compiler { examined, cases, reached, found: Vec::new(), steps: 0 };
    let term = compiler.decide(&rows)?;
    match compiler.reached.iter().position(|reached| !reached) {
        Some(arm) => Err(Failure::Unreachable(arm)),
        None => Ok(term),
    }
}

impl Compiler<'_> {
    fn decide(&mut self, rows: &[Row]) -> Result<Term, Failure> {
        self.steps += rows.iter().map(|row| 1 + row.tests.len()).sum::<usize>() + 20;
        if self.steps > MAX_STEPS {
            return Err(septrace_kernel::Error::TooLarge.into());
        }
        let Some(first) = rows.first() else {
            return Err(Failure::Missing(self.example(self.examined)?));
        };
        match first.tests.first() {
            None => {
                self.reached[first.arm] = true;
                Ok(self.cases[first.arm].body.substitute(&first.bindings)?)
            }
            Some((term, Shape::Literal(literal))) => self.compare(rows, *term, *literal),
            Some((term, _)) => self.split(rows, *term),
        }
    }

    fn decide_given(&mut self, rows: &[Row], term: Term, value: Term) -> Result<Term, Failure> {
        self.found.push((term, value));
        let result = with_stack(|| self.decide(rows));
        self.found.pop();
        result
    }

    fn compare(&mut self, rows: &[Row], term: Term, literal: Term) -> Result<Term, Failure> {
        let given = |literal, equal| -> Vec<Row> {
            rows.iter().filter_map(|row| row.given_literal(term, literal, equal)).collect()
        };
        if term.ty() == Type::bool() {
            let [yes, no] = [true, false].map(Term::boolean);
            let yes = self.decide_given(&given(yes, true), term, yes)?;
            let no = self.decide_given(&given(no, true), term, no)?;
            return Ok(Builtin::Ite.of(&[term, yes, no])?);
        }
        let number = |side| Ok::<_, Error>(coercion::coerce(side, Type::int())?.unwrap_or(side));
        let test = number(term)?.equals(number(literal)?)?;
        let yes = self.decide_given(&given(literal, true), term, literal)?;
        let no = with_stack(|| self.decide(&given(literal, false)))?;
        Ok(Builtin::Ite.of(&[test, yes, no])?)
    }

    fn split(&mut self, rows: &[Row], term: Term) -> Result<Term, Failure> {
        let datatype = term.ty().datatype().expect("a constructor pattern examines a datatype");
        let mut types = Vec::new();
        datatype.ty.matches(term.ty(), &mut types);
        let mut arguments = vec![term];
        for (index, constructor) in datatype.constructors.iter().enumerate() {
            let field = |(position, ty): (usize, &Type)| {
                Term::var(field_name(rows, term, index, position), ty.substitute(&types))
            };
            let fields: Vec<Term> = constructor.fields.iter().enumerate().map(field).collect();
            let left: Vec<Row> =
                rows.iter().filter_map(|row| row.given_constructor(term, index, &fields)).collect();
            let value = constructor.constant.instance(&types).apply(&fields)?;
            arguments.push(Term::lams(&fields, self.decide_given(&left, term, value)?)?);
        }
        types.push((datatype.case_result, self.cases[0].body.ty()));
        Ok(datatype.case.instance(&types).apply(&arguments)?)
    }

    fn example(&self, term: Term) -> Result<Term, Error> {
        let value = match self.found.iter().find(|(examined, _)| *examined == term) {
            Some((_, value)) if value.newest_variable() == 0 => return Ok(*value),
            Some((_, value)) => *value,
            None if term.as_known::<2>(Known::Pair).is_some() => term,
            None => return Ok(Term::var("_", term.ty())),
        };
        let (head, fields) = value.spine();
        let fields = fields.into_iter().map(|field| with_stack(|| self.example(field)));
        Ok(head.apply(&fields.collect::<Result<Vec<_>, _>>()?)?)
    }
}

/// The first name that an arm gives to a field of one constructor of `term`.
fn field_name(rows: &[Row], term: Term, constructor: usize, position: usize) -> &'static str {
    let name = |test: &(Term, &Shape)| match test.1 {
        Shape::Constructed(index, fields) if test.0 == term && *index == constructor => {
            let Shape::Any(variable) = fields[position] else { return None };
            name_of(variable?)
        }
        _ => None,
    };
    rows.iter().flat_map(|row| &row.tests).find_map(name).unwrap_or("_")
}
