//! Sparse linear forms.

use super::number::Number;

pub type Unknown = usize;

/// A sum of multiples of unknowns, sorted by unknown, with no zero coefficient.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Form(pub Vec<(Unknown, Number)>);

impl Form {
    pub fn unit(unknown: Unknown) -> Form {
        Form(vec![(unknown, Number::ONE)])
    }

    /// The sum of parts that may come in any order, and repeat.
    pub fn sum(mut parts: Vec<(Unknown, Number)>) -> Form {
        parts.sort_by_key(|part| part.0);
        parts.dedup_by(|next, kept| {
            let same = next.0 == kept.0;
            if same {
                kept.1 = &kept.1 + &next.1;
            }
            same
        });
        parts.retain(|part| !part.1.is_zero());
        Form(parts)
    }

    pub fn coefficient(&self, unknown: Unknown) -> Option<&Number> {
        self.0.binary_search_by_key(&unknown, |part| part.0).ok().map(|at| &self.0[at].1)
    }

    pub fn remove(&mut self, unknown: Unknown) -> Option<Number> {
        self.0.binary_search_by_key(&unknown, |part| part.0).ok().map(|at| self.0.remove(at).1)
    }

    pub fn scaled(&self, factor: &Number) -> Form {
        Form::default().plus(factor, self)
    }

    /// `self + factor × other`.
    pub fn plus(&self, factor: &Number, other: &Form) -> Form {
        let mut parts = Vec::with_capacity(self.0.len() + other.0.len());
        let mut own = self.0.iter().peekable();
        for (unknown, coefficient) in &other.0 {
            while let Some(part) = own.next_if(|part| part.0 < *unknown) {
                parts.push(part.clone());
            }
            let mut total = factor * coefficient;
            if let Some(part) = own.next_if(|part| part.0 == *unknown) {
                total = &total + &part.1;
            }
            if !total.is_zero() {
                parts.push((*unknown, total));
            }
        }
        parts.extend(own.cloned());
        Form(parts)
    }

    /// The divisor that makes integer coefficients coprime, and the first one positive.
    pub fn content(&self) -> Number {
        let common = self.0.iter().fold(Number::ZERO, |common, part| common.gcd(&part.1));
        if self.0.first().is_some_and(|part| part.1.is_positive()) { common } else { -&common }
    }

    pub fn weight(&self) -> u64 {
        self.0.iter().map(|part| part.1.weight()).sum()
    }
}
