//! Random programs, and a plain interpreter for them that shares nothing with the real one.

use std::fmt;

use septrace_document::run::RunRequest;

use crate::{PLAIN_RUN, Random, run};

#[derive(Clone, PartialEq)]
pub enum Val {
    Unit,
    Int(i64),
    Loc(usize),
    Fun(usize),
    Pair(Box<Val>, Box<Val>),
}

/// A variable is its position in the scope.
#[derive(Clone)]
pub enum Exp {
    Int(i64),
    Var(usize),
    /// With the position of the variable that it binds, as for `Let`.
    Lambda(usize, Box<Exp>),
    Let(usize, Box<[Exp; 2]>),
    If(Box<[Exp; 3]>),
    While(Box<[Exp; 2]>),
    Unary(&'static str, Box<Exp>),
    Binary(&'static str, Box<[Exp; 2]>),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Int,
    /// A cell that holds an integer.
    Cell,
    Function,
    Anything,
}

/// The variables `p`, `q`, `a` and `b`, which every program may use.
pub const SCOPE: [Kind; 4] = [Kind::Cell, Kind::Cell, Kind::Int, Kind::Int];

fn name(position: usize) -> String {
    ["p", "q", "a", "b"].get(position).map_or(format!("x{position}"), |name| name.to_string())
}

impl fmt::Display for Val {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Val::Unit => write!(f, "()"),
            Val::Int(n) => write!(f, "{n}"),
            Val::Loc(index) => write!(f, "ℓ{}", index + 1),
            Val::Fun(index) => write!(f, "fn{}", index + 1),
            Val::Pair(a, b) if matches!(**b, Val::Pair(..)) => {
                write!(f, "⟨{a}, {}", &b.to_string()["⟨".len()..])
            }
            Val::Pair(a, b) => write!(f, "⟨{a}, {b}⟩"),
        }
    }
}

impl fmt::Display for Exp {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Exp::Int(n) => write!(f, "({n})"),
            Exp::Var(position) => f.write_str(&name(*position)),
            Exp::Lambda(x, body) => write!(f, "(λ{}. {body})", name(*x)),
            Exp::Let(x, e) => write!(f, "(let {} = {} in {})", name(*x), e[0], e[1]),
            Exp::If(e) => write!(f, "if {} then {} else {} end", e[0], e[1], e[2]),
            Exp::While(e) => write!(f, "while {} do {} end", e[0], e[1]),
            Exp::Unary(operator, e) => write!(f, "({operator}({e}))"),
            Exp::Binary("call", e) => write!(f, "{}({})", e[0], e[1]),
            Exp::Binary("pair", e) => write!(f, "⟨{}, {}⟩", e[0], e[1]),
            Exp::Binary(operator, e) => write!(f, "({} {operator} {})", e[0], e[1]),
        }
    }
}

pub struct Generator<'a> {
    pub random: &'a mut Random,
    pub scope: Vec<Kind>,
    pub has_loops: bool,
}

impl Generator<'_> {
    /// Now and then a part is of the wrong kind, so that some programs get stuck.
    pub fn program(&mut self, wanted: Kind, depth: u32) -> Exp {
        let kinds = [Kind::Int, Kind::Cell, Kind::Function, Kind::Anything];
        let kind = if self.random.below(40) == 0 { self.random.pick(&kinds) } else { wanted };
        let Some(depth) = depth.checked_sub(1) else { return self.leaf(kind) };
        match (kind, self.random.below(9)) {
            (_, 0 | 1) => {
                let bound = self.random.pick(&kinds);
                let parts = [self.program(bound, depth), self.under(bound, kind, depth)];
                Exp::Let(self.scope.len(), parts.into())
            }
            (_, 2) => {
                let relation = self.random.pick(&["=", "≠", "<", "≤", ">", "≥"]);
                let test = self.binary(relation, [Kind::Int; 2], depth.min(1));
                Exp::If([test, self.program(kind, depth), self.program(kind, depth)].into())
            }
            (_, 3) => {
                let (projection, kinds) = self
                    .random
                    .pick(&[("fst", [kind, Kind::Anything]), ("snd", [Kind::Anything, kind])]);
                Exp::Unary(projection, self.binary("pair", kinds, depth).into())
            }
            (Kind::Int, 4) => self.binary("call", [Kind::Function, Kind::Int], depth),
            (Kind::Int, 5 | 6) => Exp::Unary("!", self.program(Kind::Cell, depth).into()),
            (Kind::Int, _) => {
                let operator = self.random.pick(&["+", "+", "-", "-", "*", "div", "mod"]);
                self.binary(operator, [Kind::Int; 2], depth)
            }
            (Kind::Cell, 4) => Exp::Unary("ref", self.program(Kind::Int, depth).into()),
            (Kind::Function, 4..7) => {
                Exp::Lambda(self.scope.len(), self.under(Kind::Int, Kind::Int, depth).into())
            }
            (Kind::Anything, 4) if self.has_loops => self.countdown(depth),
            (Kind::Anything, 4..7) => self.binary(":=", [Kind::Cell, Kind::Int], depth),
            (Kind::Anything, _) => Exp::Unary("emit", self.program(Kind::Int, depth).into()),
            _ => self.leaf(kind),
        }
    }

    fn leaf(&mut self, kind: Kind) -> Exp {
        let fitting =
            (0..self.scope.len()).filter(|x| kind == Kind::Anything || self.scope[*x] == kind);
        let mut leaves: Vec<_> = fitting.map(Exp::Var).collect();
        match kind {
            Kind::Int => leaves.push(Exp::Int(self.random.below(5) as i64 - 1)),
            Kind::Function => {
                leaves.push(Exp::Lambda(self.scope.len(), Exp::Var(self.scope.len()).into()))
            }
            _ => {}
        }
        self.random.pick(&leaves)
    }

    fn under(&mut self, bound: Kind, kind: Kind, depth: u32) -> Exp {
        self.scope.push(bound);
        let body = self.program(kind, depth);
        self.scope.pop();
        body
    }

    fn binary(&mut self, operator: &'static str, kinds: [Kind; 2], depth: u32) -> Exp {
        Exp::Binary(operator, kinds.map(|kind| self.program(kind, depth)).into())
    }

    /// The body does not know that the counter is a cell, so it seldom keeps the loop going.
    fn countdown(&mut self, depth: u32) -> Exp {
        let counter = self.scope.len();
        let count = Exp::Unary("!", Exp::Var(counter).into());
        let less = Exp::Binary("-", [count.clone(), Exp::Int(1)].into());
        let step = Exp::Binary(":=", [Exp::Var(counter), less].into());
        let body =
            Exp::Binary("pair", [self.under(Kind::Anything, Kind::Anything, depth), step].into());
        let start = Exp::Unary("ref", Exp::Int(2).into());
        Exp::Let(counter, [start, Exp::While([count, body].into())].into())
    }
}

#[derive(Default)]
pub struct Machine {
    pub heap: Vec<Val>,
    pub trace: Vec<Val>,
    functions: Vec<(Exp, Vec<Val>)>,
}

impl Machine {
    /// Runs from `p ↦ a * q ↦ b`. The result is `None` if the program gets stuck.
    pub fn run(program: &Exp, a: i64, b: i64) -> (Option<Val>, Machine) {
        let mut machine = Machine { heap: vec![Val::Int(a), Val::Int(b)], ..Machine::default() };
        (machine.value(program, &[Val::Loc(0), Val::Loc(1), Val::Int(a), Val::Int(b)]), machine)
    }

    fn holds(&mut self, test: &Exp, scope: &[Val]) -> Option<bool> {
        if let Val::Int(n @ 0..) = self.value(test, scope)? { Some(n > 0) } else { None }
    }

    fn value(&mut self, program: &Exp, scope: &[Val]) -> Option<Val> {
        Some(match program {
            Exp::Int(n) => Val::Int(*n),
            Exp::Var(position) => scope[*position].clone(),
            Exp::Lambda(_, body) => {
                self.functions.push(((**body).clone(), scope.to_vec()));
                Val::Fun(self.functions.len() - 1)
            }
            Exp::Let(_, e) => {
                let bound = self.value(&e[0], scope)?;
                self.value(&e[1], &[scope, &[bound]].concat())?
            }
            Exp::If(e) => {
                let chosen = if self.holds(&e[0], scope)? { &e[1] } else { &e[2] };
                self.value(chosen, scope)?
            }
            Exp::While(e) => {
                while self.holds(&e[0], scope)? {
                    self.value(&e[1], scope)?;
                }
                Val::Unit
            }
            Exp::Unary(operator, e) => match (*operator, self.value(e, scope)?) {
                ("fst", Val::Pair(part, _)) | ("snd", Val::Pair(_, part)) => *part,
                ("!", Val::Loc(index)) => self.heap[index].clone(),
                ("ref", value) => {
                    self.heap.push(value);
                    Val::Loc(self.heap.len() - 1)
                }
                ("emit", value) => {
                    self.trace.push(value);
                    Val::Unit
                }
                _ => return None,
            },
            Exp::Binary(operator, e) => {
                let (a, b) = (self.value(&e[0], scope)?, self.value(&e[1], scope)?);
                self.binary(operator, a, b)?
            }
        })
    }

    fn binary(&mut self, operator: &str, a: Val, b: Val) -> Option<Val> {
        Some(match (operator, a, b) {
            ("pair", a, b) => Val::Pair(a.into(), b.into()),
            ("=" | "≠", a, b) => Val::Int(((a == b) == (operator == "=")).into()),
            (":=", Val::Loc(index), value) => {
                self.heap[index] = value;
                Val::Unit
            }
            ("call", Val::Fun(index), argument) => {
                let (body, scope) = self.functions[index].clone();
                self.value(&body, &[scope, vec![argument]].concat())?
            }
            (_, Val::Int(a), Val::Int(b)) => Val::Int(match operator {
                "+" => a + b,
                "-" => a - b,
                "*" => a * b,
                "div" => a.checked_div_euclid(b)?,
                "mod" => a.checked_rem_euclid(b)?,
                "<" => (a < b).into(),
                "≤" => (a <= b).into(),
                ">" => (a > b).into(),
                "≥" => (a >= b).into(),
                _ => return None,
            }),
            _ => return None,
        })
    }
}

/// Each as a program and as the text of a file.
pub fn samples() -> impl Iterator<Item = (Exp, String)> {
    let mut random = Random::new();
    (0..300).map(move |_| {
        let mut generator =
            Generator { random: &mut random, scope: SCOPE.to_vec(), has_loops: true };
        let program = generator.binary("pair", [Kind::Anything, Kind::Int], 4);
        let text = format!("fun main() := let (p, q, a, b) = (ref 1, ref 2, 1, 2) in {program}");
        (program, text)
    })
}

#[test]
fn the_interpreter_agrees_with_a_plain_one() {
    let mut finished = 0;
    for (program, text) in samples() {
        let (result, machine) = Machine::run(&program, 1, 2);
        let (mut execution, ending) = run(&text, PLAIN_RUN);
        finished += usize::from(result.is_some());
        assert_eq!(
            ending.outcome.as_str(),
            if result.is_some() { "value" } else { "stuck" },
            "{text}"
        );
        assert_eq!(ending.value, result.map(|value| value.to_string()), "{text}");
        let trace: Vec<_> = machine.trace.iter().map(Val::to_string).collect();
        assert_eq!(execution.trace(), trace, "{text}");
        let cell = |(index, value)| format!("{} ↦ {value}", Val::Loc(index));
        let heap: Vec<_> = machine.heap.iter().enumerate().map(cell).collect();
        assert_eq!(execution.heap(), heap.join(" * "), "{text}");
    }
    assert!((100..290).contains(&finished), "{finished}");
}

/// The paper's Theorem 1.
#[test]
fn erasing_emits_keeps_the_result_and_the_heap() {
    let mut events = 0;
    for (_, text) in samples() {
        let (mut full, ending) = run(&text, PLAIN_RUN);
        let (mut erased, erased_ending) = run(&text, RunRequest { erase: true, ..PLAIN_RUN });
        // The emits are also taken out of the text itself.
        let rewritten = format!("fun drop(v) := () {}", text.replace("emit", "drop"));
        let (mut without, ending_without) = run(&rewritten, PLAIN_RUN);
        events += full.trace().len();
        assert!(erased.trace().is_empty());
        for (other, other_ending) in [(&mut erased, erased_ending), (&mut without, ending_without)]
        {
            assert_eq!(
                (other_ending.outcome, &other_ending.value),
                (ending.outcome, &ending.value)
            );
            assert_eq!(other.heap(), full.heap(), "{text}");
        }
    }
    assert!(events > 100, "{events}");
}
