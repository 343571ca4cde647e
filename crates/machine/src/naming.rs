//! Names for the values that have no notation.

use rustc_hash::FxHashMap;
use septrace_kernel::Term;
use septrace_logic::terms::replace;
use septrace_logic::{Entry, Env, Known, KnownType, Result, Views};

/// Shows locations as the variables `ℓ1`, `ℓ2`, …, a declared `fun` by its name, and other
/// functions as `fn1`, `fn2`, …. Each keeps its name.
pub struct Naming {
    names: FxHashMap<Term, Term>,
    locations: usize,
    functions: usize,
}

impl Naming {
    pub fn new(env: &Env) -> Naming {
        let declared = |entry: &Entry| {
            let Entry::Fun(fun) = entry else { return None };
            fun.definition.equation.sides().ok().map(|(name, value)| (value, name))
        };
        Naming { names: env.entries().filter_map(declared).collect(), locations: 0, functions: 0 }
    }

    pub fn apply(&mut self, term: Term) -> Result<Term> {
        replace(term, &mut |part| {
            let (count, stem) = match part.known_head() {
                _ if part.newest_variable() > 0 => return None,
                Some(Known::Address) if KnownType::Loc.is(part.ty()) => (&mut self.locations, "ℓ"),
                Some(Known::VFun) if KnownType::Val.is(part.ty()) => (&mut self.functions, "fn"),
                _ => return None,
            };
            Some(*self.names.entry(part).or_insert_with(|| {
                *count += 1;
                Term::var(&format!("{stem}{count}"), part.ty())
            }))
        })
    }
}
