//! Terms in a form that is quick to evaluate: each constant is looked up once.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use septrace_kernel::{Builtin, Const, Datatype, Term, TermKind, Type, with_stack};
use septrace_logic::terms::open_foralls;
use septrace_logic::{Entry, Env, Known, KnownType, Result, world};

use crate::value::{Symbol, UNKNOWN, Value};

pub(crate) enum Code {
    Constant(Value),
    Variable(usize),
    Lambda(Rc<Lambda>),
    /// The function that an equation of [`Compiler::globals`] defines.
    Global(usize),
    Operation(Operation, Operands),
}

pub(crate) struct Lambda {
    pub term: Term,
    pub body: Rc<Code>,
}

pub(crate) struct Operands(pub Vec<Rc<Code>>);

impl Drop for Operands {
    fn drop(&mut self) {
        with_stack(|| self.0.clear());
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Operation {
    /// Of the first operand to the others.
    Apply,
    Builtin(Builtin),
    Construct(Symbol),
    /// On a value of this type.
    Case(Type),
    Successor,
    /// A `Bool` predicate, with the global that unfolds it.
    Inductive(usize),
    /// Done directly, so that a hole for the position splits at the ends of the sequence.
    At,
    Entails,
}

/// `∀parameters. constant(parameters) = body`, at the type of one use, compiled when first run.
struct Global {
    equation: Term,
    known: Option<Known>,
    code: Option<Rc<Code>>,
}

pub(crate) struct Compiler {
    pub env: Env,
    /// Keeps the `EAt` markers, which are otherwise the identity.
    pub keep_places: bool,
    done: FxHashMap<u64, Rc<Code>>,
    globals: Vec<Global>,
    positions: FxHashMap<Term, usize>,
}

pub(crate) fn is_assertion(ty: Type) -> bool {
    KnownType::Prop.is(ty) || KnownType::Spec.is(ty)
}

/// The types of all the parameters, and of the result.
pub(crate) fn signature(mut ty: Type) -> (Vec<Type>, Type) {
    let mut parameters = Vec::new();
    while let Some((from, to)) = ty.as_fun() {
        parameters.push(from);
        ty = to;
    }
    (parameters, ty)
}

pub(crate) fn symbol(head: Term) -> Symbol {
    let constant = head.as_const();
    let position = |datatype: &Datatype| {
        datatype.constructors.iter().position(|c| Some(c.constant) == constant)
    };
    let index = signature(head.ty()).1.datatype().and_then(position).map(|index| index as u32);
    Symbol { head, known: constant.and_then(Known::of_const), index }
}

fn unknown() -> Rc<Code> {
    Rc::new(Code::Constant(Value::Pending(UNKNOWN)))
}

impl Compiler {
    pub fn new(env: &Env) -> Compiler {
        let (done, globals, positions) = Default::default();
        Compiler { env: env.clone(), keep_places: false, done, globals, positions }
    }

    pub fn compile(&mut self, term: Term) -> Rc<Code> {
        if let Some(code) = self.done.get(&term.exact_serial()) {
            return code.clone();
        }
        let code = with_stack(|| self.translate(term)).unwrap_or_else(|_| unknown());
        self.done.insert(term.exact_serial(), code.clone());
        code
    }

    fn translate(&mut self, term: Term) -> Result<Rc<Code>> {
        let (head, arguments) = term.spine();
        let mut operands: Vec<_> = arguments.iter().map(|x| self.compile(*x)).collect();
        let function = match head.kind() {
            TermKind::Int(number) => Code::Constant(Value::integer(number.clone())),
            TermKind::Bound(index) => Code::Variable(index as usize),
            TermKind::Lam(_, _, body) => {
                Code::Lambda(Rc::new(Lambda { term: head, body: self.compile(body) }))
            }
            TermKind::Var(..) if world() == Ok(head) => Code::Constant(symbol(head).of([])),
            TermKind::Const(constant) => match self.operation(head, constant) {
                Some((operation, arity)) if arity <= operands.len() => {
                    let extra = operands.split_off(arity);
                    folded(operation, std::mem::replace(&mut operands, extra))
                }
                Some((_, arity)) => return Ok(applied(self.expanded(head, arity)?, operands)),
                None => self.defined(head, constant),
            },
            _ => return Ok(unknown()),
        };
        Ok(applied(Rc::new(function), operands))
    }

    /// `λxs. constant(xs)`, for a constant that is given too few arguments.
    fn expanded(&mut self, constant: Term, arity: usize) -> Result<Rc<Code>> {
        let types = signature(constant.ty()).0.into_iter().take(arity);
        let parameters: Vec<_> = types.map(|ty| Term::var("x", ty)).collect();
        Ok(self.compile(Term::lams(&parameters, constant.apply(&parameters)?)?))
    }

    /// What a constant does, and to how many operands, unless an equation says that.
    fn operation(&mut self, head: Term, constant: Const) -> Option<(Operation, usize)> {
        let (parameters, result) = signature(constant.ty());
        let examined = head.ty().as_fun().map(|(from, _)| from);
        let is_case = |ty: &Type| ty.datatype().is_some_and(|datatype| datatype.case == constant);
        let symbol = symbol(head);
        let operation = match (self.env.declaration(constant), symbol.known) {
            _ if constant.builtin().is_some() => Operation::Builtin(constant.builtin()?),
            _ if examined.as_ref().is_some_and(is_case) => Operation::Case(examined?),
            _ if symbol.index == Some(1) && result == Type::nat() => Operation::Successor,
            _ if symbol.index.is_some() && result != Type::nat() => Operation::Construct(symbol),
            (_, Some(Known::At)) => Operation::At,
            (_, Some(Known::Entails)) => Operation::Entails,
            (_, Some(Known::EAt)) if self.keep_places => Operation::Construct(symbol),
            (_, Some(known)) if is_connective(known) => Operation::Construct(symbol),
            (Some(Entry::Inductive(_)), _) if is_assertion(result) => Operation::Construct(symbol),
            (Some(Entry::Inductive(_)), _) => Operation::Inductive(self.global(head)?),
            _ => return None,
        };
        Some((operation, parameters.len()))
    }

    fn defined(&mut self, head: Term, constant: Const) -> Code {
        match self.global(head) {
            // A `fun`'s name is a literal.
            Some(position) if self.env.fun(constant).is_some() => {
                match &*self.global_code(position) {
                    Code::Constant(name) => Code::Constant(name.clone()),
                    _ => Code::Global(position),
                }
            }
            Some(position) => Code::Global(position),
            None if Datatype::nat().constructors[0].constant == constant => {
                Code::Constant(Value::Small(0))
            }
            None => Code::Constant(Value::Pending(UNKNOWN)),
        }
    }

    /// The global that unfolds a `def`, a `fun`'s name or an inductive predicate.
    pub fn global(&mut self, head: Term) -> Option<usize> {
        if let Some(position) = self.positions.get(&head) {
            return Some(*position);
        }
        let constant = head.as_const()?;
        let equation = match self.env.declaration(constant)? {
            Entry::Definition(definition) => definition.equation.conclusion(),
            Entry::Fun(fun) => fun.definition.equation.conclusion(),
            Entry::Inductive(inductive) => inductive.unfolding.statement(),
            _ => return None,
        };
        let mut types = Vec::new();
        constant.ty().matches(head.ty(), &mut types);
        let (equation, known) =
            (equation.substitute_types(&types).ok()?, Known::of_const(constant));
        self.globals.push(Global { equation, known, code: None });
        self.positions.insert(head, self.globals.len() - 1);
        Some(self.globals.len() - 1)
    }

    pub fn is_fold(&self, position: usize) -> bool {
        self.globals[position].known == Some(Known::Fold)
    }

    pub fn global_code(&mut self, position: usize) -> Rc<Code> {
        if let Some(code) = &self.globals[position].code {
            return code.clone();
        }
        let function = |equation| {
            let (left, right) = open_foralls(equation).ok()?.1.as_eq()?;
            Term::lams(&left.spine().1, right).ok()
        };
        let function = function(self.globals[position].equation);
        let code = function.map_or_else(unknown, |function| self.compile(function));
        self.globals[position].code = Some(code.clone());
        code
    }
}

/// Whether a [`crate::Theory`] gives this constant its meaning, whatever defines it.
fn is_connective(known: Known) -> bool {
    use Known::*;
    matches!(known, Pure | PropAnd | PropOr | PropImplies | PropForall | PropExists | Star | Wand)
        || matches!(known, PointsTo | Trace | Hist | Inv | Spec | Valid | Triple | Names | Wp)
        || matches!(known, SpecForall | SpecExists)
}

/// Data with no variables is built once, here.
fn folded(operation: Operation, operands: Vec<Rc<Code>>) -> Code {
    let constant = |code: &Rc<Code>| match &**code {
        Code::Constant(value) => Some(value.clone()),
        _ => None,
    };
    match (operation, operands.iter().map(constant).collect::<Option<Vec<_>>>()) {
        (Operation::Construct(symbol), Some(fields)) => Code::Constant(symbol.of(fields)),
        _ => Code::Operation(operation, Operands(operands)),
    }
}

fn applied(function: Rc<Code>, mut operands: Vec<Rc<Code>>) -> Rc<Code> {
    if operands.is_empty() {
        return function;
    }
    operands.insert(0, function);
    Rc::new(Code::Operation(Operation::Apply, Operands(operands)))
}
