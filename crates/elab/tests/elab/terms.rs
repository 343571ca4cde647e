//! What terms elaborate to.

use septrace_kernel::Type;
use septrace_logic::{KnownType, Unifier};
use septrace_syntax::parse_term;

use crate::support::{Setting, core, declare, show, ty};

/// Each text gives the kernel term beside it, in the kernel's own notation.
#[test]
fn notation_and_coercions() {
    let setting = Setting::new();
    for (text, expected) in [
        ("5", "nat(5)"),
        ("-5", "-5"),
        ("n + m", "nat(add(int(n), int(m)))"),
        ("n - m", "sub(int(n), int(m))"),
        ("|t| + 1 ≤ n", "le(add(int(length(t)), 1), int(n))"),
        ("min(n, 2) × i", "mul(min(int(n), 2), i)"),
        ("g(max(n, m))", "g(nat(max(int(n), int(m))))"),
        ("n = m", "eq(n, m)"),
        ("n = 0", "eq(int(n), 0)"),
        ("v ≠ n", "not(eq(v, VInt(int(n))))"),
        ("l = i", "eq(VLoc(l), VInt(i))"),
        ("i > j ≥ 0", "and(lt(j, i), le(0, j))"),
        ("nat(i) + 1 < j", "lt(add(int(nat(i)), 1), j)"),
        ("b ⇔ c", "eq(b, c)"),
        ("b ∧ c ∧ P", "prop_and(pure(and(b, c)), P)"),
        ("b * c", "star(pure(b), pure(c))"),
        ("¬S ∨ b", "spec_or(spec_not(S), spec_pure(b))"),
        ("b ⊢ c", "entails(pure(b), pure(c))"),
        ("b ⊢ S", "spec_entails(spec_pure(b), S)"),
        ("p ↦ _", "prop_exists(λv.(points_to(p, v)))"),
        ("t · 1", "append(t, Cons(VInt(1), Nil))"),
        ("t[n]", "at(VUnit, t, int(n))"),
        ("is[1]", "at(0, is, 1)"),
        ("bs[1]", "at(choose(λ_.(true)), bs, 1)"),
        ("t[i..j]", "drop(take(t, j), sub(i, 1))"),
        ("t ∉ L", "not(L(t))"),
        ("v ∈ F", "F(v)"),
        ("∀k < i. b", "forall(λk.(implies(lt(int(k), i), b)))"),
        ("∃x ∈ t. F(x)", "prop_exists(λx.(prop_and(pure(member(x, t)), F(x))))"),
        ("p ↦ if b then 1 else n end", "points_to(p, VInt(ite(b, 1, int(n))))"),
        ("`(⟨v, -1⟩)", "EVal(VPair(v, VInt(-1)))"),
        ("`(e; v)", "ELet(e, λ_.(EVal(v)))"),
    ] {
        assert_eq!(format!("{:?}", setting.term(text)), expected, "{text}");
    }
}

/// Each text means the same as the one beside it, which leaves less to infer.
#[test]
fn inference_and_sugar() {
    let setting = Setting::new();
    for (text, explicit) in [
        ("∀x. x = x", "∀x: Val. x = x"),
        ("∀x. x = 1", "∀x: Val. x = 1"),
        ("∀x. x = l", "∀x: Val. x = l"),
        ("∀x. x = t", "∀x: Trace. x = t"),
        ("∃k. p ↦ k * k > 0", "∃k: Int. p ↦ k * k > 0"),
        ("∃k. k > 0 ∧ g(k) = 0", "∃k: Nat. k > 0 ∧ g(k) = 0"),
        ("∀k. t[k] = v", "∀k: Int. t[k] = v"),
        ("∀x y. x = y ∧ y > 0", "∀(x: Val) (y: Int). x = y ∧ y > 0"),
        ("∀s. |s| > 0", "∀s: Trace. |s| > 0"),
        ("∀s. s[1] > 0", "∀s: seq Int. s[1] > 0"),
        ("∀x. x ∈ is", "∀x: Int. x ∈ is"),
        ("∀s x. x ∈ s ∧ s = ns", "∀(s: seq Nat) (x: Nat). x ∈ s ∧ s = ns"),
        ("∀I. t ∈ I * inv(I)", "∀I: Trace → Bool. I(t) * inv(I)"),
        ("∀x ∈ bs. x", "∀x: Bool. x ∈ bs ⇒ x"),
        ("∀x y ≤ n. x = y", "∀x: Nat. x ≤ n ⇒ ∀y: Nat. y ≤ n ⇒ x = y"),
        ("∃s ∈ L. trace(s)", "∃s: Trace. L(s) ∧ trace(s)"),
        ("∀k. {P} f(k) {r. r = k + 1}", "∀k: Int. {P} f(k) {r. r = k + 1}"),
        ("∀zero succ. zero = succ", "∀x y: Val. x = y"),
        ("[1, -2]", "([1, -2]: seq Int)"),
        ("[1, #a]", "([1, #a]: Trace)"),
        ("[1, 2]", "([1, 2]: seq Nat)"),
        ("[1] ++ t", "([1]: Trace) ++ t"),
        ("v ∈ [1, 2]", "v ∈ ([1, 2]: Trace)"),
        ("[(1, 2), (i, v)]", "([(1, 2), (i, v)]: seq (Int × Val))"),
        ("Node(Leaf, 1, Node(Leaf, i, Leaf))", "(Node(Leaf, 1, Node(Leaf, i, Leaf)): Tree(Int))"),
        ("fold(is, 0, λa x. a + x)", "fold(is, (0: Int), λa x: Int. a + x)"),
        ("fold(t, ⊤, λA x. A * F(x))", "fold(t, (⊤: Prop), λ(A: Prop) (x: Val). A * F(x))"),
        ("map(λx. x + 1, ns) = is", "map(λx: Nat. (x + 1: Int), ns) = is"),
        ("((λA. A * A): Prop → Prop)", "λA: Prop. A * A"),
        ("fold(ns, 0, max)", "fold(ns, 0, λa x: Nat. max(a, x))"),
        ("map(min(0), is)", "map(λx: Int. min(0, x), is)"),
        ("((): Unit) = ()", "Unit = Unit"),
        ("`(let ⟨x, y⟩ = e in y)", "`(let z = e in let x = fst(z) in let y = snd(z) in y)"),
        ("`(λ(x, y, z). x)", "`(λ⟨x, ⟨y, z⟩⟩. x)"),
        ("`(v and not w)", "`(if v then if if w then 0 else 1 end then 1 else 0 end else 0 end)"),
        ("`(v or w)", "`(if v then 1 else if w then 1 else 0 end end)"),
        ("`(f(v, w))", "`(f(⟨v, w⟩))"),
        ("`(if v then w end)", "`(if v then w else () end)"),
        (
            "match (n, t) with | (0, _) => 1 | (_, []) => 2 | (k + 1, _ :: _) => k end",
            "match n with | 0 => 1 | k + 1 => match t with | [] => 2 | _ :: _ => k end end",
        ),
        (
            "match t with | [x] => x | other => |other| end",
            "match t with | [] => |t| | x :: s => match s with | [] => x | _ => |t| end end",
        ),
        (
            "match v with | #a => 1 | #b => 2 | _ => 3 end",
            "if v = #a then 1 else if v = #b then 2 else 3 end end",
        ),
        ("match b with | ⊥ => n | ⊤ => m end", "if b then m else n end"),
    ] {
        assert_eq!(setting.term(text), setting.term(explicit), "{text}");
    }
}

#[test]
fn holes_take_their_types_from_their_places() {
    let setting = Setting::new();
    let holes_of = |text| {
        let tree = parse_term(text).unwrap();
        let (_, holes) = setting.elaborator().term_with_holes(&tree, None).unwrap();
        holes.iter().map(|hole| setting.printer().ty(hole.ty())).collect::<Vec<_>>()
    };
    assert_eq!(holes_of("_ * trace(_ · _)"), ["Prop", "seq Val", "Val"]);
    assert_eq!(holes_of("_ + 1 = _"), ["Int", "Int"]);
    assert_eq!(holes_of("_ ⊢ _"), ["Prop", "Prop"]);
    assert_eq!(holes_of("rev(_)"), ["seq _"]);
    assert_eq!(holes_of("_ = _"), ["_", "_"]);
    assert_eq!(holes_of("p ↦ _"), [""; 0]);
}

#[test]
fn an_expected_type_may_have_unknowns() {
    let setting = Setting::new();
    let unknown = Unifier::fresh_types(&[Type::var("a")])[0].1;
    let expected = KnownType::Seq.apply(&[unknown]).unwrap();
    let type_of =
        |text| setting.elaborator().term(&parse_term(text).unwrap(), Some(expected)).unwrap().ty();
    assert_eq!(type_of("is"), ty(&setting.env, "seq Int"));
    assert_eq!(type_of("ε"), expected);
}

#[test]
fn structural_recursion_is_accepted() {
    for text in [
        "def zip(s t: Trace): seq (Val × Val) :=
           match (s, t) with | (x :: s', y :: t') => (x, y) :: zip(s', t') | _ => [] end",
        "def sorted(s: seq Int): Bool :=
           match s with | x :: y :: rest => x ≤ y ∧ sorted(y :: rest) | _ => ⊤ end",
        "def fib(n: Nat): Nat := match n with | 0 => 0 | 1 => 1 | m + 2 => fib(m + 1) + fib(m) end",
        "def second(a: Int, s: Trace): Int := match s with | [] => a | _ :: s => second(a + 1, s) end",
        "def depth(v: Val): Nat := match v with | ⟨a, b⟩ => 1 + max(depth(a), depth(b)) | _ => 0 end",
        "type W := | Tip | Wide(Nat → W)
         def left(w: W): Nat := match w with | Tip => 0 | Wide(g) => left(g(0)) + 1 end",
        "def hides(hides: Nat): Nat := hides",
    ] {
        declare(&mut core(), text).unwrap_or_else(|error| panic!("{}", show(text, &error)));
    }
}

#[test]
fn a_fun_knows_whether_it_calls_itself_and_has_a_number_of_its_own() {
    let mut env = core();
    declare(&mut env, "fun a(x) := a(x)  fun b(b) := b(a)").unwrap();
    let [a, b] = ["a", "b"].map(|name| env.fun(env.constant(name).unwrap()).unwrap());
    assert!(a.recursive && !b.recursive);
    assert_ne!(a.definition.equation.sides().unwrap().1, b.definition.equation.sides().unwrap().1);
}
