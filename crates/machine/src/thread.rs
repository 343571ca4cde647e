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

/// What to do with the value of the part that is running.
#[derive(Clone)]
enum Waiting {
    /// It is the first part of this program. For a loop, it is the test.
    First(Rc<Data>),
    /// It is the right operand, and this is the left one.
    Second(Rc<Data>, Value),
    /// It is the body of this loop.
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

    pub(crate) fn fun(&self) -> Option<Const> {
        self.source.fun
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
                    if let Some(effect) = self.descend(evaluator.program(program)?)? {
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
                        Waiting::First(node) if node.known() == Some(Known::EBinary) => {
                            self.control = Control::Run(node.fields[2].clone());
                            self.frames.push((Waiting::Second(node, value), source));
                        }
                        _ => {
                            self.redex = Some(waiting.clone());
                            return self.reduce(evaluator, &waiting, value);
                        }
                    }
                }
            }
        }
    }

    fn descend(&mut self, node: Rc<Data>) -> Partial<Option<Effect>> {
        let first = match (node.known().ok_or(UNKNOWN)?, node.fields()) {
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
            (Known::ELet | Known::EIf | Known::EWhile, [first, ..]) => first,
            (Known::EUnary | Known::EBinary, [_, first, ..]) => first,
            _ => return Err(UNKNOWN),
        };
        self.control = Control::Run(first.clone());
        // A loop takes a step to become `if test then body; loop end`.
        let unrolled = node.known() == Some(Known::EWhile);
        self.frames.push((Waiting::First(node), self.source));
        Ok(unrolled.then_some(Effect::Pure))
    }

    fn reduce(&mut self, e: &mut Evaluator, waiting: &Waiting, value: Value) -> Partial<Effect> {
        let operator = |e: &Evaluator, node: &Data| e.data(&node.fields[0])?.known().ok_or(UNKNOWN);
        let result = match waiting {
            Waiting::Again(node) => return Ok(self.go_on(Value::Data(node.clone()))),
            Waiting::Second(node, left) => match operator(e, node)? {
                Known::OpCall => return Ok(Effect::Call(left.clone(), value)),
                Known::OpWrite => return Ok(Effect::Write(left.clone(), value)),
                operator => binary(e, operator, left, &value)?,
            },
            Waiting::First(node) => match (node.known(), node.fields()) {
                (Some(Known::ELet), [_, body]) => return Ok(self.go_on(e.apply(body, &[value]))),
                (Some(Known::EUnary), _) => match operator(e, node)? {
                    Known::OpRef => return Ok(Effect::Allocate(value)),
                    Known::OpRead => return Ok(Effect::Read(value)),
                    Known::OpEmit => return Ok(Effect::Emit(value)),
                    operator => unary(e, operator, &value)?,
                },
                (_, parts) => match (condition(e, &value)?, parts) {
                    (None, _) => Err(Fault::NotCondition),
                    (Some(true), [_, chosen, _]) | (Some(false), [_, _, chosen]) => {
                        return Ok(self.go_on(chosen.clone()));
                    }
                    (Some(true), [_, body]) => {
                        self.frames.push((Waiting::Again(node.clone()), self.source));
                        return Ok(self.go_on(body.clone()));
                    }
                    _ => Ok(e.unit()),
                },
            },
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
    let replaced = |node: &Data, position: usize, part| {
        let mut fields = node.fields.clone();
        fields[position] = part;
        node.symbol.of(fields)
    };
    match waiting {
        Waiting::Again(node) => {
            let again = e.constant_function(Value::Data(node.clone()));
            e.build(Known::ELet, &[inner, again])
        }
        Waiting::Second(node, left) => {
            let left = e.build(Known::EVal, std::slice::from_ref(left));
            node.symbol.of([node.fields[0].clone(), left, inner])
        }
        Waiting::First(node) => match node.known() {
            Some(Known::EWhile) => {
                let yes = plug(e, &Waiting::Again(node.clone()), node.fields[1].clone());
                let no = e.build(Known::EVal, &[e.unit()]);
                e.build(Known::EIf, &[inner, yes, no])
            }
            Some(Known::EUnary | Known::EBinary) => replaced(node, 1, inner),
            _ => replaced(node, 0, inner),
        },
    }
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
