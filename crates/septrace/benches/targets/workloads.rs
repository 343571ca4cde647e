//! Files of any size, each of which stresses one part of the checker.

pub type Workload = fn(usize) -> String;

pub const ALL: &[(&str, Workload)] = &[
    ("cells", cells),
    ("permute", permute),
    ("chain", chain),
    ("events", events),
    ("theorems", theorems),
];

fn each(
    range: impl Iterator<Item = usize>,
    between: &str,
    item: impl Fn(usize) -> String,
) -> String {
    range.map(item).collect::<Vec<_>>().join(between)
}

fn names(letter: char, n: usize) -> String {
    each(0..n, " ", |i| format!("{letter}{i}"))
}

/// One program adds 1 to each of `n` cells.
pub fn cells(n: usize) -> String {
    let program = each(0..n, "; ", |i| format!("p{i} := !p{i} + 1"));
    let heap = |change: &str| each(0..n, " * ", |i| format!("p{i} ↦ v{i}{change}"));
    let (p, v, before, after) = (names('p', n), names('v', n), heap(""), heap(" + 1"));
    format!("theorem cells({p}: Val, {v}: Int): {{{before}}} {program} {{{after}}} by auto")
}

/// `n` cells entail the same cells in reverse order.
pub fn permute(n: usize) -> String {
    let cell = |i| format!("p{i} ↦ v{i}");
    let (left, right) = (each(0..n, " * ", cell), each((0..n).rev(), " * ", cell));
    format!(
        "theorem permute({}: Val, {}: Int): {left} ⊢ {right} by auto",
        names('p', n),
        names('v', n)
    )
}

/// A cell's two names are `n` equalities apart.
fn chain(n: usize) -> String {
    let (p, links) = (names('p', n + 1), each(0..n, " * ", |i| format!("p{i} = p{}", i + 1)));
    format!("theorem chain({p}: Val, f: Val → Val): {links} * f(p0) ↦ 0 ⊢ f(p{n}) ↦ 0 by auto")
}

/// An outline emits `n` events, with an assertion after each.
fn events(n: usize) -> String {
    let after = |count| format!("{{inv(λu. ⊤) * ∃t. trace(t) * |t| = {count}}}");
    let program = each(0..n, "; ", |i| format!("emit {i}"));
    let outline = each(0..n, "\n", |i| format!("emit {i}; {}", after(i + 1)));
    format!("theorem events: {} {program} {}\noutline\n{outline}\nqed", after(0), after(n))
}

/// `n` small functions, each with its triple.
fn theorems(n: usize) -> String {
    each(0..n, "\n", |i| {
        format!(
            "fun move{i}(p, q) := let x = !p in p := !q; q := x + {i}\n\
             theorem move{i}_spec(p q: Val, a b: Int):\n\
             {{p ↦ a * q ↦ b}} move{i}(p, q) {{p ↦ b * q ↦ a + {i}}} by auto"
        )
    })
}

/// A protocol whose states form a ring, with other transitions across it.
pub fn protocol(states: usize, transitions: usize, operations: usize) -> String {
    let line = |i: usize| {
        let (from, round) = (i % states, i / states);
        let operation = (from * transitions.div_ceil(states) + round) % operations;
        format!("op{operation}: s{from} → s{}", (from + 1 + 7 * round) % states)
    };
    format!("protocol large\ninitial s0\n{}\nend", each(0..transitions, "\n", line))
}

/// A Coq file that loads Iris, with `lemma` in it.
pub fn iris(lemma: &str) -> String {
    format!(
        "From iris.heap_lang Require Import proofmode notation.\n\
         Section bench.\nContext `{{!heapGS Σ}}.\n{lemma}\nEnd bench.\n"
    )
}

/// The lemma's parameters, and the pattern that gives each cell a name.
fn iris_cell_names(n: usize) -> (String, String) {
    let parameters = format!("({} : loc) ({} : Z)", names('p', n), names('v', n));
    (parameters, each(0..n, " & ", |i| format!("H{i}")))
}

/// [`cells`] in Iris.
pub fn iris_cells(n: usize) -> String {
    let (parameters, pattern) = iris_cell_names(n);
    let before = each(0..n, " ∗ ", |i| format!("p{i} ↦ #v{i}"));
    let after = each(0..n, " ∗ ", |i| format!("p{i} ↦ #(v{i} + 1)"));
    let program = each(0..n, ";; ", |i| format!("#p{i} <- !#p{i} + #1"));
    iris(&format!(
        "Lemma cells {parameters} : {{{{{{ {before} }}}}}} {program} {{{{{{ RET #(); {after} }}}}}}.\n\
         Proof. iIntros (Φ) \"({pattern}) HΦ\". do {n} (wp_load; wp_store). iApply \"HΦ\". by iFrame. Qed."
    ))
}

/// [`permute`] in Iris.
pub fn iris_permute(n: usize) -> String {
    let (parameters, pattern) = iris_cell_names(n);
    let cell = |i| format!("p{i} ↦ #v{i}");
    let (left, right) = (each(0..n, " ∗ ", cell), each((0..n).rev(), " ∗ ", cell));
    iris(&format!(
        "Lemma permute {parameters} : {left} ⊢ {right}.\nProof. iIntros \"({pattern})\". iFrame. Qed."
    ))
}
