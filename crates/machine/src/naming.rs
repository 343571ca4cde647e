//! Names for the values that have no notation.

use rustc_hash::FxHashMap;
use septrace_kernel::{Builtin, Term};
use septrace_logic::terms::replace;
use septrace_logic::{Entry, Env, Known, Result, Views};

/// Shows locations as the variables `ℓ1`, `ℓ2`, …, a declared `fun` by its name, and other
/// functions as `fn1`, `fn2`, …. Each keeps its name.
pub struct Naming {
    names: FxHashMap<Term, Term>,
    /// How many locations and functions have been named, unless their own numbers are used.
    counts: Option<[u64; 2]>,
}

impl Naming {
    /// Numbers values in the order in which they are met.
    pub fn new(env: &Env) -> Naming {
        let declared = |entry: &Entry| {
            let Entry::Fun(fun) = entry else { return None };
            fun.definition.equation.sides().ok().map(|(name, value)| (value, name))
        };
        Naming { names: env.entries().filter_map(declared).collect(), counts: Some([0, 0]) }
    }

    /// Numbers the values of a [`crate::Run`] in the order in which it made them.
    pub fn by_number(env: &Env) -> Naming {
        Naming { counts: None, ..Naming::new(env) }
    }

    pub fn apply(&mut self, term: Term) -> Result<Term> {
        replace(term, &mut |part| self.names.get(&part).copied().or_else(|| self.new_name(part)))
    }

    fn new_name(&mut self, part: Term) -> Option<Term> {
        let (kind, own_number) = match part.as_known(Known::Address) {
            Some([address]) => (0, address.as_builtin::<1>(Builtin::NatOfInt)?[0].as_int()? + 1),
            None => (1, -part.as_known::<1>(Known::VFun)?[0].as_int()?),
        };
        let number = self.counts.as_mut().map_or(own_number, |counts| {
            counts[kind] += 1;
            counts[kind].into()
        });
        let name = Term::var(&format!("{}{number}", ["ℓ", "fn"][kind]), part.ty());
        self.names.insert(part, name);
        Some(name)
    }
}
