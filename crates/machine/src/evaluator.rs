//! Evaluation of terms, in three-valued logic.

use std::rc::Rc;

use septrace_kernel::{Builtin, Term, Type, with_stack};
use septrace_logic::{Env, Known, Result};

use crate::cases::Template;
use crate::code::{Code, Compiler, Operation};
use crate::holes::{Effort, Holes, Question};
use crate::monitor::GrowingTrace;
use crate::shapes::{Shapes, Symbols};
use crate::value::{Closure, Data, Fields, Partial, Scope, Truth, UNKNOWN, Value};

/// The meaning of assertions. Without one, whatever depends on an entailment is unknown.
pub trait Theory {
    fn entails(&self, evaluator: &mut Evaluator, left: &Value, right: &Value) -> Truth;

    /// Values worth trying for a hole of a type that cannot be split into cases.
    fn templates(&self, ty: Type) -> &[Template];
}

pub struct Evaluator {
    /// How far an inner quantifier goes into an infinite type, and how deep inductive predicates
    /// are unfolded.
    pub reach: u32,
    pub theory: Option<Rc<dyn Theory>>,
    pub(crate) compiler: Compiler,
    pub(crate) holes: Holes,
    pub(crate) shapes: Shapes,
    pub(crate) symbols: Symbols,
    pub(crate) effort: Effort,
    /// The trace that a monitor watches.
    pub(crate) trace: Option<GrowingTrace>,
    /// The inductive predicates that are being decided, with their arguments.
    unfolding: Vec<(usize, Fields)>,
    steps: u64,
    limit: u64,
}

impl Evaluator {
    pub fn new(env: &Env) -> Result<Evaluator> {
        Ok(Evaluator {
            reach: 1 << 16,
            theory: None,
            compiler: Compiler::new(env),
            holes: Holes::default(),
            shapes: Shapes::default(),
            symbols: Symbols::new()?,
            effort: Effort::Full,
            trace: None,
            unfolding: Vec::new(),
            steps: 0,
            limit: u64::MAX,
        })
    }

    pub fn env(&self) -> &Env {
        &self.compiler.env
    }

    pub fn steps(&self) -> u64 {
        self.steps
    }

    pub(crate) fn steps_left(&self) -> u64 {
        self.limit.saturating_sub(self.steps)
    }

    /// After this many steps of `work`, all that it evaluates is unknown.
    pub fn within<T>(&mut self, steps: u64, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.limit;
        self.limit = outer.min(self.steps.saturating_add(steps));
        let result = work(self);
        self.limit = outer;
        result
    }

    #[inline]
    pub fn spend(&mut self, steps: u64) -> Partial<()> {
        self.steps += steps;
        if self.steps > self.limit { Err(UNKNOWN) } else { Ok(()) }
    }

    /// A free variable is unknown, except for the world, which is data.
    pub fn evaluate(&mut self, term: Term) -> Value {
        let code = self.compiler.compile(term);
        self.run(&code, &Scope::default())
    }

    /// The value of a `Bool`.
    pub fn decide(&mut self, term: Term) -> Truth {
        let value = self.evaluate(term);
        self.truth(&value)
    }

    #[inline]
    fn run(&mut self, code: &Code, scope: &Scope) -> Value {
        match code {
            Code::Constant(value) => value.clone(),
            Code::Variable(index) => scope.values().nth(*index).cloned().ok_or(UNKNOWN).into(),
            Code::Lambda(lambda) => {
                Value::Closure(Rc::new(Closure { lambda: lambda.clone(), scope: scope.clone() }))
            }
            Code::Global(position) => self.call_global(*position, &[]),
            Code::Operation(operation, operands) => {
                with_stack(|| self.operate(operation, &operands.0, scope)).into()
            }
        }
    }

    fn run_all(&mut self, codes: &[Rc<Code>], scope: &Scope) -> Fields {
        codes.iter().map(|code| self.run(code, scope)).collect()
    }

    fn test(&mut self, code: &Code, scope: &Scope) -> Truth {
        let value = self.run(code, scope);
        self.truth(&value)
    }

    fn call_global(&mut self, position: usize, arguments: &[Value]) -> Value {
        let code = self.compiler.global_code(position);
        self.call(&code, Scope::default(), arguments)
    }

    /// Applies what `code` gives, without building the closures on the way.
    fn call(&mut self, mut code: &Code, mut scope: Scope, mut arguments: &[Value]) -> Value {
        while let (Code::Lambda(lambda), [first, rest @ ..]) = (code, arguments) {
            (code, scope, arguments) = (&lambda.body, scope.with(first.clone()), rest);
        }
        let function = self.run(code, &scope);
        if arguments.is_empty() { function } else { self.apply(&function, arguments) }
    }

    pub fn apply(&mut self, function: &Value, arguments: &[Value]) -> Value {
        let [first, rest @ ..] = arguments else { return function.clone() };
        match self.resolve(function) {
            Ok(Value::Closure(closure)) => {
                self.call(&closure.lambda.body, closure.scope.clone().with(first.clone()), rest)
            }
            Ok(Value::Hole(table)) => {
                let result = self.look_up(table, first).into();
                self.apply(&result, rest)
            }
            other => Value::Pending(other.err().unwrap_or(UNKNOWN)),
        }
    }

    /// Whether a predicate holds of a value.
    pub fn satisfies(&mut self, predicate: &Value, argument: &Value) -> Truth {
        let value = self.apply(predicate, std::slice::from_ref(argument));
        self.truth(&value)
    }

    /// The cases of an inductive assertion.
    pub fn unfold(&mut self, assertion: &Data) -> Partial<Value> {
        let position = self.compiler.global(assertion.head()).ok_or(UNKNOWN)?;
        Ok(self.call_global(position, assertion.fields()))
    }

    fn operate(&mut self, what: &Operation, codes: &[Rc<Code>], scope: &Scope) -> Partial<Value> {
        self.spend(1)?;
        match (what, codes) {
            (Operation::Apply, [function, rest @ ..]) => {
                let arguments = self.run_all(rest, scope);
                Ok(match &**function {
                    Code::Global(position) => {
                        let is_fold = self.trace.is_some() && self.compiler.is_fold(*position);
                        let resumed = is_fold.then(|| self.resume_fold(&arguments)).flatten();
                        resumed.unwrap_or_else(|| self.call_global(*position, &arguments))
                    }
                    function => self.call(function, scope.clone(), &arguments),
                })
            }
            (Operation::Builtin(builtin), _) => self.builtin(*builtin, codes, scope),
            (Operation::Construct(symbol), _) => {
                let fields = self.run_all(codes, scope);
                Ok(Value::Data(Rc::new(Data { symbol: *symbol, fields })))
            }
            (Operation::Case(ty), [examined, branches @ ..]) => {
                let examined = self.run(examined, scope);
                if *ty == Type::nat() {
                    if self.at_most(&examined, &Value::Small(0))? {
                        return Ok(self.run(&branches[0], scope));
                    }
                    let before = self.arithmetic(Builtin::Sub, &examined, &Value::Small(1))?;
                    return Ok(self.call(&branches[1], scope.clone(), &[before]));
                }
                let data = self.data(&examined)?;
                let branch = &branches[data.symbol.index.ok_or(UNKNOWN)? as usize];
                Ok(self.call(branch, scope.clone(), &data.fields))
            }
            _ => match (what, &self.run_all(codes, scope)[..]) {
                (Operation::Successor, [n]) => self.arithmetic(Builtin::Add, n, &Value::Small(1)),
                (Operation::Inductive(position), arguments) => {
                    self.inductive(*position, arguments).map(Value::Bool)
                }
                (Operation::At, [outside, sequence, position]) => {
                    Ok(self.element(sequence, position)?.unwrap_or_else(|| outside.clone()))
                }
                (Operation::Entails, [left, right]) => self.entails(left, right).map(Value::Bool),
                _ => Err(UNKNOWN),
            },
        }
    }

    fn builtin(&mut self, builtin: Builtin, codes: &[Rc<Code>], scope: &Scope) -> Partial<Value> {
        let zero = Value::Small(0);
        let truth = match (builtin, codes) {
            (Builtin::True, []) => true,
            (Builtin::False, []) => false,
            (Builtin::Not, [p]) => !self.test(p, scope)?,
            (Builtin::And, [p, q]) => self.both(|e| e.test(p, scope), |e| e.test(q, scope))?,
            (Builtin::Or, [p, q]) => self.either(|e| e.test(p, scope), |e| e.test(q, scope))?,
            (Builtin::Implies, [p, q]) => {
                self.implies(|e| e.test(p, scope), |e| e.test(q, scope))?
            }
            (Builtin::Ite, [condition, yes, no]) => {
                let chosen = if self.test(condition, scope)? { yes } else { no };
                return Ok(self.run(chosen, scope));
            }
            _ => match (builtin, &self.run_all(codes, scope)[..]) {
                (Builtin::Forall, [p]) => {
                    self.remembered((p, true), |e| e.for_all(p, &mut |e, body| e.truth(body)))?
                }
                (Builtin::Exists, [p]) => {
                    self.remembered((p, false), |e| e.for_some(p, &mut |e, body| e.truth(body)))?
                }
                (Builtin::Eq, [a, b]) => self.equal(a, b)?,
                (Builtin::Le, [a, b]) => self.at_most(a, b)?,
                (Builtin::Lt, [a, b]) => !self.at_most(b, a)?,
                (Builtin::IntOfNat, [n]) => return Ok(n.clone()),
                (Builtin::NatOfInt, [n]) => {
                    return Ok(if self.at_most(&zero, n)? { n.clone() } else { zero });
                }
                (Builtin::Neg, [n]) => return self.arithmetic(Builtin::Sub, &zero, n),
                (_, [a, b]) => return self.arithmetic(builtin, a, b),
                _ => return Err(UNKNOWN),
            },
        };
        Ok(Value::Bool(truth))
    }

    pub(crate) fn entails(&mut self, left: &Value, right: &Value) -> Truth {
        let theory = self.theory.clone().ok_or(UNKNOWN)?;
        theory.entails(self, left, right)
    }

    fn inductive(&mut self, position: usize, arguments: &[Value]) -> Truth {
        if self.effort < Effort::Full || self.unfolding.len() > 2 * self.reach as usize {
            return Err(UNKNOWN);
        }
        self.spend(self.unfolding.len() as u64)?;
        let repeats = |(earlier, values): &(usize, Fields)| {
            *earlier == position && values.iter().zip(arguments).all(|(a, b)| self.identical(a, b))
        };
        // In a least fixed point, no claim needs itself for a premise.
        if self.unfolding.iter().any(repeats) {
            self.trace.iter().for_each(GrowingTrace::forbid_remembering);
            return Ok(false);
        }
        self.unfolding.push((position, arguments.into()));
        let cases = self.call_global(position, arguments);
        self.unfolding.pop();
        self.truth(&cases)
    }

    /// The element at a position, counting from 1.
    fn element(&mut self, sequence: &Value, position: &Value) -> Partial<Option<Value>> {
        if self.at_most(position, &Value::Small(0))? {
            return Ok(None);
        }
        let wanted = self.resolve(position)?;
        if let Some(event) = self.event_at(sequence, &wanted) {
            return event;
        }
        let (mut rest, mut count) = (self.data(sequence)?, 0);
        while let [first, more] = rest.fields() {
            count += 1;
            if matches!(wanted, Value::Small(wanted) if wanted == count) {
                self.spend(count as u64 / 8)?;
                return Ok(Some(first.clone()));
            }
            // Before asking about the rest, see whether the position is here.
            rest = match self.data(more) {
                Err(_) if self.at_most(&wanted, &Value::Small(count))? => break,
                more => more?,
            };
        }
        self.spend(count as u64 / 8)?;
        if self.at_most(&wanted, &Value::Small(count))? {
            Err(self.which(&wanted))
        } else {
            Ok(None)
        }
    }

    pub fn truth(&self, value: &Value) -> Truth {
        match self.resolve(value)? {
            Value::Bool(truth) => Ok(truth),
            Value::Hole(hole) => Err(self.ask(hole, Question::Truth)),
            _ => Err(UNKNOWN),
        }
    }

    /// Conjunction. It is false if either side is, even if the other is unknown.
    pub fn both(
        &mut self,
        left: impl FnOnce(&mut Self) -> Truth,
        right: impl FnOnce(&mut Self) -> Truth,
    ) -> Truth {
        let pending = match left(self) {
            Ok(truth) => return if truth { right(self) } else { Ok(false) },
            Err(pending) if pending.is_best() => return Err(pending),
            Err(pending) => pending,
        };
        let outer = self.effort;
        self.effort = outer.min(pending.effort_beside());
        let second = right(self);
        self.effort = outer;
        match second {
            Ok(false) => Ok(false),
            Ok(true) => Err(pending),
            Err(other) => Err(pending.or_better(other)),
        }
    }

    pub fn implies(
        &mut self,
        premise: impl FnOnce(&mut Self) -> Truth,
        conclusion: impl FnOnce(&mut Self) -> Truth,
    ) -> Truth {
        Ok(!self.both(premise, |e| Ok(!conclusion(e)?))?)
    }

    pub fn either(
        &mut self,
        left: impl FnOnce(&mut Self) -> Truth,
        right: impl FnOnce(&mut Self) -> Truth,
    ) -> Truth {
        self.implies(|e| Ok(!left(e)?), right)
    }

    /// Whether `test` holds of all the items.
    pub fn all<T>(&mut self, items: &[T], test: &dyn Fn(&mut Self, &T) -> Truth) -> Truth {
        match items {
            [] => Ok(true),
            [only] => test(self, only),
            _ => {
                let (front, back) = items.split_at(items.len() / 2);
                self.both(|e| e.all(front, test), |e| e.all(back, test))
            }
        }
    }

    pub fn any<T>(&mut self, items: &[T], test: &dyn Fn(&mut Self, &T) -> Truth) -> Truth {
        Ok(!self.all(items, &|e, item| Ok(!test(e, item)?))?)
    }

    /// Applies a known constant.
    pub fn build(&mut self, known: Known, arguments: &[Value]) -> Value {
        let Ok(constant) = known.term() else { return Value::Pending(UNKNOWN) };
        let code = self.compiler.compile(constant);
        self.call(&code, Scope::default(), arguments)
    }
}
