//! Tests of the solver alone. The exercises that it must prove are `.sl` cases of the binary.

mod brute_force;
mod interface;
mod sequences;

use std::sync::LazyLock;

use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};
use septrace_elab::Elaborator;
use septrace_kernel::{Term, Thm, Type};
use septrace_logic::{Entry, Env, Fact, FactInfo, Hint};
use septrace_syntax::ast::DeclarationKind;

/// Adds a file's declarations. Its lemmas are taken on trust.
fn declare(env: &mut Env, text: &str) {
    for declaration in septrace_syntax::parse_file(text) {
        let mut elaborator = Elaborator::new(env);
        let marked = |name| declaration.attributes.iter().any(|it| it.name.text == name);
        let entry = match &declaration.kind {
            DeclarationKind::Import(_) => continue,
            DeclarationKind::Type(datatype) => elaborator.datatype(datatype).unwrap(),
            DeclarationKind::Def(def) => elaborator.def(def).unwrap(),
            DeclarationKind::Theorem(theorem) => {
                let name = &theorem.claim.name.text;
                let hints = [("rewrite", Hint::Rewrite), ("forward", Hint::Forward)];
                let hints = hints.into_iter().filter(|it| marked(it.0)).map(|it| it.1).collect();
                let statement = elaborator.claim(&theorem.claim).unwrap().meaning;
                let info = FactInfo { hints, ..FactInfo::named(name) };
                Entry::Fact(Fact::new(info, Thm::axiom(name, statement).unwrap()))
            }
            other => panic!("unexpected {other:?}"),
        };
        env.add(entry);
    }
}

/// The theory of sequences, and then some more declarations.
fn environment(text: &str) -> Env {
    static CORE: LazyLock<Env> = LazyLock::new(|| {
        let mut core = Env::core();
        declare(&mut core, include_str!("../../../../theories/core/data.sl"));
        declare(&mut core, include_str!("../../../../theories/core/sequence.sl"));
        declare(&mut core, include_str!("../../../../theories/core/sequence_lemmas.sl"));
        core
    });
    let mut env = Env::new();
    env.import(&CORE);
    declare(&mut env, text);
    env
}

fn formula(env: &Env, text: &str) -> Term {
    let syntax = septrace_syntax::parse_term(text).unwrap();
    Elaborator::new(env).term(&syntax, Some(Type::bool())).unwrap()
}

fn seeded_runner() -> TestRunner {
    let config = Config { failure_persistence: None, max_shrink_iters: 300, ..Config::default() };
    TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha))
}
