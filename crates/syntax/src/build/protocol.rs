//! Protocols.

use num_bigint::BigInt;

use super::{Builder, Built, Children, is_true};
use crate::ast::*;
use crate::grammar::{Pair, Rule};

impl Builder {
    pub(super) fn protocol(&mut self, name: Pair, lines: Children) -> Built<Protocol> {
        let (name, mut initial, mut transitions) = (self.name(name), Vec::new(), Vec::new());
        for line in lines {
            let rule = line.as_rule();
            let mut parts = Children::of(line);
            let first = self.name(parts.required());
            if rule == Rule::initial_state {
                initial.push(first);
            } else {
                let from = self.name(parts.required());
                let targets = self.each(parts, Self::target)?;
                transitions.push(Transition { operation: first, from, targets });
            }
        }
        Ok(Protocol { name, initial, transitions })
    }

    fn target(&mut self, pair: Pair) -> Built<Target> {
        let span = self.span(&pair);
        let mut parts = Children::of(pair);
        let state = self.name(parts.required());
        let result = parts.next().map(|literal| self.literal(literal)).transpose()?;
        Ok(Target { state, result, span })
    }

    fn literal(&self, pair: Pair) -> Built<Literal> {
        let is_negative = pair.as_str().starts_with(['-', '−']);
        let Some(inner) = Children::of(pair).next() else { return Ok(Literal::Unit) };
        Ok(match inner.as_rule() {
            Rule::tag => Literal::Tag(self.name(inner).text),
            Rule::truth => Literal::Number(u8::from(is_true(&inner)).into()),
            _ => {
                let size = BigInt::from(self.number(inner)?);
                Literal::Number(if is_negative { -size } else { size })
            }
        })
    }
}
