//! The kernel, through its public functions only.

mod arithmetic;
mod fuzz;
mod limits;
mod mistakes;
mod rules;

use septrace_kernel::{Builtin, Datatype, Term, Thm, Type};

fn int(value: i64) -> Term {
    Term::int(value).unwrap()
}

fn op(builtin: Builtin, arguments: &[Term]) -> Term {
    builtin.of(arguments).unwrap()
}

fn eq(left: Term, right: Term) -> Term {
    left.equals(right).unwrap()
}

fn app(function: Term, arguments: &[Term]) -> Term {
    function.apply(arguments).unwrap()
}

fn lam(variables: &[Term], body: Term) -> Term {
    Term::lams(variables, body).unwrap()
}

fn assume(p: Term) -> Thm {
    Thm::assume(p).unwrap()
}

fn variables<const N: usize>(ty: Type) -> [Term; N] {
    std::array::from_fn(|_| Term::var("x", ty))
}

fn succ(n: Term) -> Term {
    app(Datatype::nat().constructors[1].constant.term(), &[n])
}
