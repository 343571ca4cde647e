//! Which assertions use up nothing, proved by their structure.

use rustc_hash::FxHashSet;
use septrace_kernel::{Term, TermKind, Thm, with_stack};
use septrace_logic::rules::under;
use septrace_logic::terms::open;
use septrace_logic::{Budget, Env, Known, Result, Views};

use crate::Engine;

/// `persistent(assertion)`, if its structure shows that.
pub fn persistent(env: &Env, assertion: Term) -> Result<Option<Thm>> {
    Engine::bare(env, &Budget::default()).persistent(assertion)
}

/// Whether [`persistent`] finds a proof. Where it can, it answers without building one, which
/// would copy the assertion once for each `∃`.
pub fn is_persistent(env: &Env, assertion: Term) -> Result<bool> {
    let (mut pending, mut seen, mut is_clear) = (vec![assertion], FxHashSet::default(), true);
    while let Some(part) = pending.pop() {
        match (part.known_head(), part.kind()) {
            _ if !seen.insert(part) => {}
            (_, TermKind::Lam(_, _, body)) => pending.push(body),
            (Some(Known::Spec | Known::Pure | Known::Hist | Known::Inv), _) => {}
            (Some(Known::Star | Known::PropAnd | Known::PropOr | Known::PropExists), _) => {
                pending.extend(part.spine().1);
            }
            (Some(Known::PointsTo | Known::Trace), _) => return Ok(false),
            _ => is_clear = false,
        }
    }
    Ok(is_clear || persistent(env, assertion)?.is_some())
}

type Property<'e> = fn(&Engine<'e>, Term) -> Result<Option<Thm>>;

impl<'e> Engine<'e> {
    pub fn is_plain(&self, assertion: Term) -> Result<bool> {
        if let Some(answer) = self.plain.borrow().get(&assertion) {
            return Ok(*answer);
        }
        let answer = self.plain(assertion)?.is_some();
        self.plain.borrow_mut().insert(assertion, answer);
        Ok(answer)
    }

    /// `plain(assertion)`: it does not depend on resources at all.
    pub(crate) fn plain(&self, assertion: Term) -> Result<Option<Thm>> {
        let arguments = assertion.spine().1;
        let lemma = match assertion.known_head() {
            Some(Known::Spec) => return self.rule("plain_spec", &arguments, &[]).map(Some),
            Some(Known::Pure) => return self.rule("plain_pure", &arguments, &[]).map(Some),
            Some(Known::PropAnd) => Some("plain_and"),
            Some(Known::PropOr) => Some("plain_or"),
            Some(Known::PropImplies) => Some("plain_implies"),
            Some(Known::Star) => Some("plain_star"),
            Some(Known::Wand) => Some("plain_wand"),
            Some(Known::PropForall) => Some("plain_forall"),
            Some(Known::PropExists) => Some("plain_exists"),
            _ => None,
        };
        self.by_parts(assertion, lemma, Self::plain)
    }

    pub(crate) fn persistent(&self, assertion: Term) -> Result<Option<Thm>> {
        let arguments = assertion.spine().1;
        let lemma = match assertion.known_head() {
            Some(Known::Hist) => return self.rule("hist_persists", &arguments, &[]).map(Some),
            Some(Known::Inv) => return self.rule("inv_persists", &arguments, &[]).map(Some),
            Some(
                Known::Spec | Known::Pure | Known::PropImplies | Known::Wand | Known::PropForall,
            ) => {
                let plain = self.plain(assertion)?;
                return plain.map(|p| self.rule("plain_persists", &[assertion], &[&p])).transpose();
            }
            Some(Known::PropAnd) => Some("and_persists"),
            Some(Known::PropOr) => Some("or_persists"),
            Some(Known::Star) => Some("star_persists"),
            Some(Known::PropExists) => Some("exists_persists"),
            _ => None,
        };
        self.by_parts(assertion, lemma, Self::persistent)
    }

    /// Proves a property by `lemma` from that of the parts or, with no lemma, of the definition.
    fn by_parts(
        &self,
        assertion: Term,
        lemma: Option<&'static str>,
        property: Property<'e>,
    ) -> Result<Option<Thm>> {
        self.spend(1)?;
        let part = |term| with_stack(|| property(self, term));
        match (lemma, &assertion.spine().1[..]) {
            (Some(lemma), &[a, b]) => {
                // A long `*` groups to the left, so its right side is the quicker to rule out.
                let Some(second) = part(b)? else { return Ok(None) };
                part(a)?.map(|first| self.rule(lemma, &[a, b], &[&first, &second])).transpose()
            }
            (Some(lemma), &[function]) => {
                let (variable, body) = open(function)?;
                let Some(proof) = part(body)? else { return Ok(None) };
                let all = proof.generalize(&[variable])?;
                self.binder_rule(lemma, function, &[function], &[&all]).map(Some)
            }
            _ => {
                let Some(equation) = self.expose(None, assertion)? else { return Ok(None) };
                let Some(proof) = part(equation.sides()?.1)? else { return Ok(None) };
                Ok(Some(under(proof.conclusion().head(), &equation)?.sym()?.eq_mp(&proof)?))
            }
        }
    }
}
