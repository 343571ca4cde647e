//! Long and deep input neither overflows the stack nor meets the kernel's limit on work.

use septrace_elab::{PrintOptions, Printer};

use crate::support::{core, declare};

const LONG: usize = 10_000;

fn joined(separator: &str, item: impl Fn(usize) -> String) -> String {
    (0..LONG).map(item).collect::<Vec<_>>().join(separator)
}

/// Elaborates a statement and prints it whole.
fn printed(parameters: &str, statement: &str) -> String {
    let mut env = core();
    declare(&mut env, &format!("axiom long({parameters}): {statement}")).unwrap();
    let options = PrintOptions { size_limit: usize::MAX, ..PrintOptions::default() };
    Printer::new(&env).with_options(options).term(env.fact("long").unwrap().statement())
}

#[test]
fn many_parameters_conjuncts_and_statements() {
    let (places, values) = (joined(" ", |i| format!("p{i}")), joined(" ", |i| format!("v{i}")));
    let cells = joined(" * ", |i| format!("p{i} ↦ v{i} + 1"));
    let program = joined("; ", |i| format!("p{i} := !p{i} + 1"));
    let text =
        printed(&format!("{places}: Val, {values}"), &format!("{{{cells}}} {program} {{{cells}}}"));
    assert_eq!(text.matches(['↦', '!']).count(), 3 * LONG);
}

#[test]
fn long_runs_of_each_kind() {
    for (statement, symbol) in [
        (joined(" ⇒ ", |i| format!("n ≠ {i}")), '≠'),
        (joined(" + ", |_| "n".into()) + " + 1 = 0", '+'),
        (joined(" :: ", |i| format!("#t{i}")) + " :: ε = ε", '#'),
        (
            format!(
                "∃{}. ⊤ ∧ {}",
                joined(" ", |i| format!("x{i}")),
                joined(" ∧ ", |i| format!("x{i} = n"))
            ),
            '=',
        ),
        (
            format!(
                "{{⊤}} let x0 = 0 in {} 0 {{⊤}}",
                joined("", |i| format!("let x{} = !x{i} in ", i + 1))
            ),
            '!',
        ),
    ] {
        assert_eq!(printed("n: Nat", &statement).matches(symbol).count(), LONG);
    }
}

#[test]
fn variables_that_are_used_far_below_their_binders() {
    let (places, writes) =
        (joined(", ", |i| format!("p{i}")), joined("; ", |i| format!("p{i} := 1")));
    let mut env = core();
    declare(&mut env, &format!("fun reset({places}) := {writes}")).unwrap();
    assert_eq!(env.fun(env.constant("reset").unwrap()).unwrap().body.free_variables(), []);
}

#[test]
fn deep_nesting() {
    let statement = format!("{}n{} = 0", "fst((".repeat(240), ", 1))".repeat(240));
    assert_eq!(printed("n: Nat", &statement).matches("fst").count(), 240);
}

#[test]
fn a_match_that_would_explode_is_refused() {
    let arm = |i: usize| {
        let column = |k: usize| if k / 2 == i { "0" } else { "_" };
        format!("| ({}) => {i}", (0..80).map(column).collect::<Vec<_>>().join(", "))
    };
    let names: Vec<_> = (0..80).map(|k| format!("x{k}")).collect();
    let arms: String = (0..40).map(arm).collect();
    let text = format!(
        "def f({}: Nat): Nat := match ({}) with {arms} | _ => 0 end",
        names.join(" "),
        names.join(", ")
    );
    assert_eq!(declare(&mut core(), &text).unwrap_err().code, "too-large");
}
