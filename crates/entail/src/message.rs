//! Text with terms in it, which whoever shows it prints in the user's own names.

use septrace_kernel::Term;

/// Prints a term.
pub type Show<'a> = &'a mut dyn FnMut(Term) -> String;

#[derive(Clone, Debug)]
pub struct Message {
    template: String,
    terms: Vec<Term>,
}

impl Message {
    /// Each `{}` in the template stands for the next term.
    pub fn new(template: impl Into<String>, terms: &[Term]) -> Message {
        Message { template: template.into(), terms: terms.to_vec() }
    }

    /// This text, then `next`.
    pub fn then(&self, next: &Message) -> Message {
        Message::new(
            self.template.clone() + &next.template,
            &[&self.terms[..], &next.terms].concat(),
        )
    }

    pub fn terms(&self) -> &[Term] {
        &self.terms
    }

    pub fn starts_with(&self, text: &str) -> bool {
        self.template.starts_with(text)
    }

    pub fn render(&self, show: Show) -> String {
        let mut pieces = self.template.splitn(self.terms.len() + 1, "{}");
        let mut text = pieces.next().unwrap_or_default().to_owned();
        for (term, piece) in self.terms.iter().zip(pieces) {
            text += &show(*term);
            text += piece;
        }
        text
    }
}

/// One rule of a derivation, with its instance.
#[derive(Clone, Debug)]
pub struct RuleUse {
    pub rule: String,
    pub detail: Message,
}

impl RuleUse {
    /// What stands in place of a rule's name for a fact that the solver proved.
    pub const SIDE_CONDITION: &str = "side condition";

    pub fn new(rule: &str, template: &str, terms: &[Term]) -> RuleUse {
        RuleUse { rule: rule.to_owned(), detail: Message::new(template, terms) }
    }
}
