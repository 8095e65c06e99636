//! Holds each stage of the search against a plain twin.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use itertools::Itertools;
use num_bigint::BigInt;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::Index;

use super::action::{Action, least_factor};
use super::lift::Lifter;
use super::table::{Table, WIDTH};
use super::{SymmetricJob, canonical, group, pasch, quotient};
use crate::run::{Job, Tally, compute_all};
use crate::simd::Simd;

fn action(prime: usize, fixed: usize, cycles: usize) -> Action {
    Action {
        prime,
        fixed,
        cycles,
    }
}

/// Counts the labelled systems that g fixes, one orbit of blocks at a time, with no symmetry.
fn plainly_fixed(action: Action, covered: &[u32]) -> u64 {
    let points = 0..action.order();
    let free = |covered: &[u32], a: usize, b: usize| a != b && covered[a] >> b & 1 == 0;
    let Some([a, b]) = (points.clone().array_combinations()).find(|&[a, b]| free(covered, a, b))
    else {
        return 1;
    };
    let through = |c: usize| {
        if !free(covered, a, c) || !free(covered, b, c) {
            return 0;
        }
        let mut covered = covered.to_vec();
        let mut block = [a, b, c];
        loop {
            for [x, y] in block.into_iter().array_combinations() {
                if !free(&covered, x, y) {
                    return 0;
                }
                covered[x] |= 1 << y;
                covered[y] |= 1 << x;
            }
            block = block.map(|point| action.image(point));
            if block.iter().all(|point| [a, b, c].contains(point)) {
                return plainly_fixed(action, &covered);
            }
        }
    };
    points.map(through).sum()
}

fn weighted_fixed(action: Action) -> u64 {
    let mut lifter = Lifter::new(action);
    let mut systems = 0;
    for seed in quotient::seeds(action) {
        for quotient in quotient::completions(action, &seed) {
            lifter.for_each(&quotient.shapes, |_, lifts| {
                systems += quotient.weight * lifts
            });
        }
    }
    systems
}

#[test]
fn the_weights_count_the_labelled_systems_that_each_permutation_fixes() {
    let small = [3, 7, 9, 13].into_iter().flat_map(Action::candidates);
    let larger = [action(5, 0, 3), action(7, 1, 2), action(19, 0, 1)];
    for action in small.chain(larger) {
        let plain = plainly_fixed(action, &vec![0; action.order()]);
        assert_eq!(weighted_fixed(action), plain, "{action:?}");
    }
}

#[test]
fn no_other_cycle_type_fixes_a_system() {
    for order in [3, 7, 9] {
        for prime in (2..=order).filter(|&n| least_factor(n) == n) {
            for cycles in 1..=order / prime {
                let action = action(prime, order - prime * cycles, cycles);
                if !Action::candidates(order).contains(&action) {
                    assert_eq!(plainly_fixed(action, &vec![0; order]), 0, "{action:?}");
                }
            }
        }
    }
}

/// Lifts of several orders and actions, with small groups and large.
static SAMPLES: LazyLock<Vec<(Action, Table)>> = LazyLock::new(|| {
    let larger = [
        action(2, 3, 8),
        action(2, 9, 6),
        action(3, 0, 7),
        action(7, 7, 2),
    ];
    let mut samples = Vec::new();
    for action in [9, 13, 15]
        .into_iter()
        .flat_map(Action::candidates)
        .chain(larger)
    {
        let mut lifter = Lifter::new(action);
        let seeds = quotient::seeds(action);
        let quotients = seeds
            .iter()
            .rev()
            .flat_map(|seed| quotient::completions(action, seed));
        let mut lifts = Vec::new();
        for quotient in quotients.take(20) {
            lifter.for_each(&quotient.shapes, |table, _| {
                lifts.push((action, table.clone()))
            });
        }
        let stride = lifts.len() / 100 + 1;
        samples.extend(lifts.into_iter().step_by(stride));
    }
    samples
});

#[test]
fn each_lift_is_a_system_that_g_fixes() {
    for (action, table) in SAMPLES.iter() {
        let blocks: BTreeSet<_> = table.blocks().into_iter().collect();
        let pairs = || {
            blocks
                .iter()
                .flat_map(|&[a, b, c]| [(a, b), (a, c), (b, c)])
        };
        assert!(pairs().all_unique());
        assert_eq!(2 * pairs().count(), table.order * (table.order - 1));
        for block in &blocks {
            let mut image = block.map(|point| action.image(point.into()) as u8);
            image.sort_unstable();
            assert!(blocks.contains(&image));
        }
    }
}

#[test]
fn the_shortcut_and_the_colours_agree_with_the_search_without_colours() {
    let mut proofs = 0;
    for (action, table) in SAMPLES.iter() {
        let (colours, proved) = pasch::examine(table, *action, Simd::PORTABLE);
        for &simd in Simd::supported() {
            assert_eq!(
                pasch::examine(table, *action, simd),
                (colours, proved),
                "{simd}"
            );
        }
        let size = group::automorphisms(table, &[0; WIDTH]).len();
        assert_eq!(group::automorphisms(table, &colours).len(), size);
        assert!(!proved || size == action.prime);
        proofs += usize::from(proved);
    }
    assert!(
        100 < proofs && proofs + 100 < SAMPLES.len(),
        "{proofs} proofs"
    );
}

#[test]
fn the_group_is_every_permutation_that_keeps_the_blocks() {
    let (_, table) = &SAMPLES[0];
    let blocks = table.blocks();
    let keeps = |image: &Vec<u8>| {
        let mut images = blocks
            .iter()
            .map(|block| block.map(|point| image[usize::from(point)]));
        images.all(|[a, b, c]| table.product(a, b) == c)
    };
    let plain: Vec<_> = (0..9).permutations(9).filter(keeps).collect();
    let found = group::automorphisms(table, &[0; WIDTH]);
    assert_eq!(
        found.iter().map(|row| &row[..9]).sorted().collect_vec(),
        plain
    );
}

fn relabel(triples: &[[u8; 3]], image: &[u8]) -> Vec<[u8; 3]> {
    let mut triples = triples.to_vec();
    for triple in &mut triples {
        *triple = triple.map(|vertex| image[usize::from(vertex)]);
        triple.sort_unstable();
    }
    triples.sort_unstable();
    triples
}

/// The least relabelling on six vertices that keeps the first two among themselves.
fn plain_form(triples: &[[u8; 3]]) -> Vec<[u8; 3]> {
    let images = (0..6)
        .permutations(6)
        .filter(|image| image[0] + image[1] == 1);
    images.map(|image| relabel(triples, &image)).min().unwrap()
}

proptest! {
    #![proptest_config(crate::seeded(200))]

    #[test]
    fn forms_are_equal_just_if_the_plain_forms_are(
        triples in vec([0..6_u8, 0..6_u8, 0..6_u8], 0..7),
        image in Just(vec![0, 1, 2, 3, 4, 5]).prop_shuffle(),
    ) {
        let other = relabel(&triples, &image);
        let [first, second] = [&triples, &other].map(|t| canonical::form(t, 2, &[0; 6]));
        prop_assert_eq!(first == second, plain_form(&triples) == plain_form(&other));
        prop_assert_eq!(plain_form(&first.triples().collect_vec()), plain_form(&triples));
    }

    #[test]
    fn relabelling_a_system_changes_neither_form_nor_colours(
        sample in any::<Index>(),
        mut image in Just((0..21).collect_vec()).prop_shuffle(),
    ) {
        let (_, table) = sample.get(&SAMPLES);
        let order = table.order;
        image.retain(|&point| usize::from(point) < order);
        let mut other = Table::new(order);
        relabel(&table.blocks(), &image).into_iter().for_each(|block| other.set(block));
        // With no cycles, every point's colour is computed from its own row.
        let colours = |table, simd| pasch::examine(table, action(2, order, 0), simd).0;
        let before = colours(table, Simd::PORTABLE);
        let after = colours(&other, Simd::selected().unwrap());
        prop_assert!((0..order).all(|point| before[point] == after[usize::from(image[point])]));
        prop_assert_eq!(
            canonical::form(&table.blocks(), 0, &before[..order]),
            canonical::form(&other.blocks(), 0, &after[..order])
        );
    }
}

#[test]
fn the_checks_notice_lost_work() {
    let job = SymmetricJob::new(15);
    let whole = compute_all(&job, Simd::PORTABLE);
    let failures = |keep: &dyn Fn(&str) -> bool| {
        let mut tally = Tally::default();
        for (name, sum) in whole.sums().filter(|(name, _)| keep(name)) {
            tally.add(name, sum.clone());
        }
        let checks = job.totals(&tally).1.into_iter();
        checks
            .filter(|check| !check.passed)
            .map(|check| check.name)
            .collect_vec()
    };
    assert!(failures(&|_| true).is_empty());
    let both = ["symmetric_whole_numbers", "symmetric_burnside"];
    for lost in ["p2f3", "p2f7", "p3f0", "p3f3", "p5f0", "p7f1"] {
        assert_eq!(failures(&|name| !name.starts_with(lost)), both, "{lost}");
    }
    // Whole classes can go missing too.
    assert_eq!(
        failures(&|name| name != "p2f3.a2.n1"),
        ["symmetric_burnside"]
    );
}

#[test]
fn a_sum_of_unknown_meaning_fails_a_check() {
    for name in ["p2f5.a2.n1", "p2f3.a2.n0", "p2f3.a0.n1", "p2f3", "p2f3.b"] {
        let mut tally = Tally::default();
        tally.add(name, 1);
        let (_, checks) = SymmetricJob::new(15).totals(&tally);
        assert!(!checks[0].passed && checks[0].detail.contains(name));
    }
}

/// Stored journals must open in every later release.
#[test]
fn the_units_are_pinned() {
    let job = SymmetricJob::new(21);
    assert_eq!(
        job.definition(),
        "symmetric 1: order 21, lifted quotients \
         p2f1/1 p2f3/32 p2f7/32 p2f9/32 p3f0/32 p3f3/32 p3f9/1 p5f1/1 p7f0/1 p7f7/1"
    );
    for &simd in Simd::supported() {
        let tally = job.compute(98, simd).unwrap();
        assert_eq!(
            (tally.items, tally.sum("p3f0.a3.n2")),
            (42_920, BigInt::from(132_269_760_000_u64))
        );
    }
}
