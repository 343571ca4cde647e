//! The steps of a program. Whoever drives a thread keeps the heap, the functions and the trace.

use std::rc::Rc;

use septrace_kernel::{Builtin, Const};
use septrace_logic::Known;

use crate::Evaluator;
use crate::value::{Data, Partial, UNKNOWN, Value};

/// The nearest `EAt` marker around a piece of program.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Place {
    /// The `fun` whose body has the marker, or `None` for the program that was started.
    pub fun: Option<Const>,
    pub marker: i64,
}

/// What one step did. Most wait for [`Thread::give`], and a call waits for [`Thread::enter`].
pub enum Effect {
    /// No step was left.
    Finished(Value),
    /// The step needs nothing from outside.
    Pure,
    /// A λ with this body needs a new name.
    Name(Value),
    Call(Value, Value),
    Allocate(Value),
    Read(Value),
    Write(Value, Value),
    Emit(Value),
    Stuck(Fault),
}

/// Why a program cannot take a step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    NotCondition,
    NotPair,
    NotInteger,
    DivisionByZero,
    NotLocation,
    NotFunction,
}

impl Fault {
    pub fn explanation(self) -> &'static str {
        match self {
            Fault::NotCondition => "a condition has to be 0 or a positive integer",
            Fault::NotPair => "only a pair can be taken apart",
            Fault::NotInteger => "this operator works on integers only",
            Fault::DivisionByZero => "it divides by 0",
            Fault::NotLocation => "the heap has no such cell",
            Fault::NotFunction => "what it calls is not a function",
        }
    }
}

#[derive(Clone)]
enum Control {
    Run(Value),
    Return(Value),
}

/// One layer of an evaluation context.
#[derive(Clone)]
enum Waiting {
    Let(Value),
    If(Value, Value),
    Unary(Known),
    /// With the program on the right.
    Left(Known, Value),
    /// With the value on the left.
    Right(Known, Value),
    /// The test of this loop.
    Test(Rc<Data>),
    /// The body of this loop.
    Again(Rc<Data>),
}

#[derive(Clone, Copy, Default)]
struct Source {
    /// The `fun` whose text is running.
    fun: Option<Const>,
    place: Option<Place>,
}

#[derive(Clone)]
pub struct Thread {
    control: Control,
    source: Source,
    frames: Vec<(Waiting, Source)>,
    /// The frame that the last step used up. Its hole held what `control` had then.
    redex: Option<Waiting>,
}

impl Thread {
    pub fn new(program: Value) -> Thread {
        let (control, source) = (Control::Run(program), Source::default());
        Thread { control, source, frames: Vec::new(), redex: None }
    }

    pub fn place(&self) -> Option<Place> {
        self.source.place
    }

    /// The `fun` whose text is running.
    pub fn fun(&self) -> Option<Const> {
        self.source.fun
    }

    /// The value that the whole program has become, if it has.
    pub(crate) fn result(&self, evaluator: &Evaluator) -> Option<Value> {
        let mut program = match &self.control {
            _ if !self.frames.is_empty() || self.redex.is_some() => return None,
            Control::Return(value) => return Some(value.clone()),
            Control::Run(program) => evaluator.data(program).ok()?,
        };
        while let (Some(Known::EAt), [_, inner]) = (program.known(), program.fields()) {
            program = evaluator.data(inner).ok()?;
        }
        (program.known() == Some(Known::EVal)).then(|| program.fields[0].clone())
    }

    /// Whether it has just started on a loop like `while true do () end`, which does nothing for
    /// ever.
    pub fn is_spinning(&self, evaluator: &Evaluator) -> bool {
        let value = |part| {
            let node = evaluator.data(part).ok()?;
            (node.known() == Some(Known::EVal)).then(|| node.fields[0].clone())
        };
        let Some((Waiting::Again(node), _)) = self.frames.last() else { return false };
        let test = value(&node.fields[1]).and(value(&node.fields[0]));
        test.is_some_and(|test| matches!(condition(evaluator, &test), Ok(Some(true))))
    }

    /// Ends a step with its result.
    pub fn give(&mut self, value: Value) {
        (self.control, self.redex) = (Control::Return(value), None);
    }

    /// Ends a call with the body to run, which is part of the text of `fun`.
    pub fn enter(&mut self, body: Value, fun: Option<Const>) {
        self.source.fun = fun;
        self.go_on(body);
    }

    fn go_on(&mut self, program: Value) -> Effect {
        (self.control, self.redex) = (Control::Run(program), None);
        Effect::Pure
    }

    /// Finds the next redex and reduces it. After an error the thread is of no more use.
    pub fn step(&mut self, evaluator: &mut Evaluator) -> Partial<Effect> {
        loop {
            evaluator.spend(1)?;
            match &self.control {
                Control::Run(program) => {
                    if let Some(effect) = self.descend(evaluator, evaluator.program(program)?)? {
                        return Ok(effect);
                    }
                }
                Control::Return(value) => {
                    let value = value.clone();
                    let Some((waiting, source)) = self.frames.pop() else {
                        return Ok(Effect::Finished(value));
                    };
                    self.source = source;
                    match waiting {
                        Waiting::Left(operator, right) => {
                            self.control = Control::Run(right);
                            self.frames.push((Waiting::Right(operator, value), source));
                        }
                        _ => {
                            self.redex = Some(waiting.clone());
                            return self.reduce(evaluator, waiting, value);
                        }
                    }
                }
            }
        }
    }

    fn descend(&mut self, e: &Evaluator, node: Rc<Data>) -> Partial<Option<Effect>> {
        let operator = |operator| e.data(operator)?.known().ok_or(UNKNOWN);
        let (first, waiting) = match (node.known().ok_or(UNKNOWN)?, node.fields()) {
            (Known::EVal, [value]) => {
                self.control = Control::Return(value.clone());
                return Ok(None);
            }
            (Known::EAt, [marker, inner]) => {
                if let Value::Small(marker) = *marker {
                    self.source.place = Some(Place { fun: self.source.fun, marker });
                }
                self.control = Control::Run(inner.clone());
                return Ok(None);
            }
            (Known::ELam, [body]) => return Ok(Some(Effect::Name(body.clone()))),
            (Known::ELet, [first, body]) => (first, Waiting::Let(body.clone())),
            (Known::EIf, [test, yes, no]) => (test, Waiting::If(yes.clone(), no.clone())),
            (Known::EWhile, [test, _]) => (test, Waiting::Test(node.clone())),
            (Known::EUnary, [op, operand]) => (operand, Waiting::Unary(operator(op)?)),
            (Known::EBinary, [op, left, right]) => {
                (left, Waiting::Left(operator(op)?, right.clone()))
            }
            _ => return Err(UNKNOWN),
        };
        self.control = Control::Run(first.clone());
        // A loop takes a step to become `if test then body; loop end`.
        let unrolled = matches!(waiting, Waiting::Test(_));
        self.frames.push((waiting, self.source));
        Ok(unrolled.then_some(Effect::Pure))
    }

    fn reduce(&mut self, e: &mut Evaluator, waiting: Waiting, value: Value) -> Partial<Effect> {
        let result = match waiting {
            Waiting::Let(body) => return Ok(self.go_on(e.apply(&body, &[value]))),
            Waiting::Again(node) => return Ok(self.go_on(Value::Data(node))),
            Waiting::If(yes, no) => match condition(e, &value)? {
                Some(holds) => return Ok(self.go_on(if holds { yes } else { no })),
                None => Err(Fault::NotCondition),
            },
            Waiting::Test(node) => match condition(e, &value)? {
                Some(true) => {
                    self.frames.push((Waiting::Again(node.clone()), self.source));
                    return Ok(self.go_on(node.fields[1].clone()));
                }
                Some(false) => Ok(e.unit()),
                None => Err(Fault::NotCondition),
            },
            Waiting::Unary(Known::OpRef) => return Ok(Effect::Allocate(value)),
            Waiting::Unary(Known::OpRead) => return Ok(Effect::Read(value)),
            Waiting::Unary(Known::OpEmit) => return Ok(Effect::Emit(value)),
            Waiting::Unary(operator) => unary(e, operator, &value)?,
            Waiting::Right(Known::OpCall, function) => return Ok(Effect::Call(function, value)),
            Waiting::Right(Known::OpWrite, location) => return Ok(Effect::Write(location, value)),
            Waiting::Right(operator, left) => binary(e, operator, &left, &value)?,
            Waiting::Left(..) => return Err(UNKNOWN),
        };
        Ok(result.map_or_else(Effect::Stuck, |value| {
            self.give(value);
            Effect::Pure
        }))
    }

    /// The redex of a step that has not ended, or else the part that is to run next.
    pub fn redex(&self, evaluator: &mut Evaluator) -> Value {
        let inner = match &self.control {
            Control::Run(program) => program.clone(),
            Control::Return(value) => evaluator.build(Known::EVal, std::slice::from_ref(value)),
        };
        self.redex.iter().fold(inner, |inner, waiting| plug(evaluator, waiting, inner))
    }

    /// All that is left of the program.
    pub fn program(&self, evaluator: &mut Evaluator) -> Value {
        let redex = self.redex(evaluator);
        self.frames.iter().rfold(redex, |inner, (waiting, _)| plug(evaluator, waiting, inner))
    }
}

fn plug(e: &mut Evaluator, waiting: &Waiting, inner: Value) -> Value {
    let (known, parts) = match waiting.clone() {
        Waiting::Let(body) => (Known::ELet, vec![inner, body]),
        Waiting::If(yes, no) => (Known::EIf, vec![inner, yes, no]),
        Waiting::Unary(operator) => (Known::EUnary, vec![e.build(operator, &[]), inner]),
        Waiting::Left(operator, right) => {
            (Known::EBinary, vec![e.build(operator, &[]), inner, right])
        }
        Waiting::Right(operator, left) => {
            (Known::EBinary, vec![e.build(operator, &[]), e.build(Known::EVal, &[left]), inner])
        }
        Waiting::Test(node) => {
            let yes = plug(e, &Waiting::Again(node.clone()), node.fields[1].clone());
            (Known::EIf, vec![inner, yes, e.build(Known::EVal, &[e.unit()])])
        }
        Waiting::Again(node) => (Known::ELet, vec![inner, e.constant_function(Value::Data(node))]),
    };
    e.build(known, &parts)
}

fn integer(e: &Evaluator, value: &Value) -> Partial<Option<Value>> {
    Ok(e.made_by(value, e.symbols.int)?.map(|data| data.fields[0].clone()))
}

fn condition(e: &Evaluator, value: &Value) -> Partial<Option<bool>> {
    Ok(match integer(e, value)? {
        Some(n) if e.at_most(&Value::Small(0), &n)? => Some(e.at_most(&Value::Small(1), &n)?),
        _ => None,
    })
}

fn unary(e: &mut Evaluator, operator: Known, value: &Value) -> Partial<Result<Value, Fault>> {
    if operator == Known::OpNeg {
        return binary(e, Known::OpSub, &e.symbols.int.of([Value::Small(0)]), value);
    }
    let pair = e.made_by(value, e.symbols.pair)?.ok_or(Fault::NotPair);
    Ok(pair.map(|pair| pair.fields[usize::from(operator == Known::OpSnd)].clone()))
}

fn binary(e: &mut Evaluator, op: Known, a: &Value, b: &Value) -> Partial<Result<Value, Fault>> {
    let int = e.symbols.int;
    let truth = |holds: bool| Ok(Ok(int.of([Value::Small(holds.into())])));
    match op {
        Known::OpPair => return Ok(Ok(e.symbols.pair.of([a.clone(), b.clone()]))),
        Known::OpEq => return truth(e.equal(a, b)?),
        Known::OpNe => return truth(!e.equal(a, b)?),
        _ => {}
    }
    let Some((m, n)) = integer(e, a)?.zip(integer(e, b)?) else {
        return Ok(Err(Fault::NotInteger));
    };
    let operation = match op {
        Known::OpLe => return truth(e.at_most(&m, &n)?),
        Known::OpGe => return truth(e.at_most(&n, &m)?),
        Known::OpLt => return truth(!e.at_most(&n, &m)?),
        Known::OpGt => return truth(!e.at_most(&m, &n)?),
        Known::OpDiv | Known::OpMod if e.equal(&n, &Value::Small(0))? => {
            return Ok(Err(Fault::DivisionByZero));
        }
        Known::OpAdd => Builtin::Add,
        Known::OpSub => Builtin::Sub,
        Known::OpMul => Builtin::Mul,
        Known::OpDiv => Builtin::Div,
        Known::OpMod => Builtin::Mod,
        _ => return Err(UNKNOWN),
    };
    Ok(Ok(int.of([e.arithmetic(operation, &m, &n)?])))
}

impl Evaluator {
    /// The `Val` that is written `()`.
    pub fn unit(&self) -> Value {
        self.symbols.unit.of([])
    }

    /// `λ_: Val. program`.
    fn constant_function(&mut self, program: Value) -> Value {
        use septrace_kernel::Term;
        use septrace_logic::KnownType::{Exp, Val};
        let family = || -> septrace_logic::Result<Term> {
            let body = Term::var("e", Exp.ty()?);
            Ok(Term::lams(&[body, Term::var("_", Val.ty()?)], body)?)
        };
        let family = family().map_or(Value::Pending(UNKNOWN), |term| self.evaluate(term));
        self.apply(&family, &[program])
    }
}
