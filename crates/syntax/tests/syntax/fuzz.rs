//! A quick, seeded version of the `parser` fuzz target.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::errors_in;

const SAMPLE: &str = "
@[ rewrite , budget 2 ] theorem t ( p q : Val , f : 'a → seq Int × Bool ) : ∀ i < | t | . ¬ t [ i .. 2 ] = ⟨ #a , ( ) ⟩ ⊢
{ p ↦ _ * ` ( x ) } let ( a , _ ) = ! p in emit - a ; $ ( e ) { r . if a then [ 1 ] else ( b : Nat ) end }
proof intro ⟨ x , ( y | _ ) ⟩ have h : ⊤ by try auto using a ( 1 ) ; simp at h { rewrite ← a , b }
outline { P } while a invariant { I } by ( auto ) do f ( λ x . ∀ n . { A } x { r . B } ) end qed qed
type T ( 'a ) := | A | B ( T ( 'a ) ) /* c */ /// d
def f ( n : Nat ) : Nat := match n with | 0 => 1 | m + 1 :: [ x ] => m end
inductive p : Nat → Bool | r ( n : Nat ) : p ( n ) fun g ( ) := if not a then b := 1 end import a/b";

fn words() -> Vec<&'static str> {
    SAMPLE.split(' ').collect()
}

#[test]
fn the_sample_parses() {
    assert_eq!(errors_in(SAMPLE), []);
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 2_000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn every_error_in_a_mutated_file_has_a_place_in_it(
        edits in prop::collection::vec((0..words().len(), 0..words().len(), any::<char>(), 0..4), 1..5)
    ) {
        let mut words: Vec<String> = words().into_iter().map(String::from).collect();
        for (place, other, character, kind) in edits {
            words[place] = match kind {
                0 => String::new(),
                1 => words[other].clone(),
                2 => format!("{} {}", words[other], words[place]),
                _ => format!("{}{character}", words[place]),
            };
        }
        let text = words.join(" ");
        for error in errors_in(&text) {
            prop_assert!(text.get(error.span.range()).is_some() && !error.message.is_empty());
        }
    }
}
