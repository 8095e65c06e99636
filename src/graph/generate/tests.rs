//! Holds the generator to a plain one, which shares nothing with it, and its shares to the whole.

use std::collections::{BTreeSet, HashSet};

use canonaut::structs::{CanonautManager, DenseGraph};
use itertools::Itertools;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;
use crate::Part;
use crate::graph::random::havel_hakimi;

/// A value that two graphs of one order share exactly if they are isomorphic.
fn canonical_form(graph: &Graph) -> Vec<usize> {
    if graph.order() == 0 {
        return Vec::new();
    }
    let mut dense = DenseGraph::new(graph.order());
    graph.edges().for_each(|(a, b)| dense.add_edge(a, b));
    let mut manager = CanonautManager::new(graph.order()).with_canonization();
    manager.canonize_graph(&dense);
    manager.take_canonical_graph()
}

/// The plain twin. Edge switches connect the graphs with a degree sequence (Hakimi, 1962), so it
/// switches in every way from one graph, and keeps each new canonical form.
fn classes_by_switching(sequence: &DegreeSequence) -> BTreeSet<Vec<usize>> {
    let mut waiting = Vec::from_iter(havel_hakimi(sequence));
    let mut classes: BTreeSet<_> = waiting.iter().map(canonical_form).collect();
    while let Some(graph) = waiting.pop() {
        for ((a, b), (x, y)) in graph.edges().cartesian_product(graph.edges()) {
            for (c, d) in [(x, y), (y, x)] {
                if a < x && b != d && !graph.has_edge(a, c) && !graph.has_edge(b, d) {
                    let mut switched = graph;
                    switched.remove_edge(a, b);
                    switched.remove_edge(c, d);
                    switched.add_edge(a, c);
                    switched.add_edge(b, d);
                    if classes.insert(canonical_form(&switched)) {
                        waiting.push(switched);
                    }
                }
            }
        }
    }
    classes
}

fn unit(generator: &Generator, unit: usize, simd: Simd) -> Vec<(Graph, u128)> {
    let mut graphs = Vec::new();
    generator.for_each(unit, simd, |graph, order| graphs.push((*graph, order)));
    graphs
}

fn all_units(sequence: &DegreeSequence, simd: Simd) -> Vec<(Graph, u128)> {
    let generator = Generator::new(sequence);
    (0..generator.unit_count())
        .flat_map(|index| unit(&generator, index, simd))
        .collect()
}

/// The degrees of seeded random graphs of every density.
fn random_sequences(orders: std::ops::Range<usize>, count: usize) -> Vec<DegreeSequence> {
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    let mut draw = |_| {
        let (order, density) = (rng.random_range(orders.clone()), rng.random());
        let pairs = (0..order).flat_map(|b| (0..b).map(move |a| (a, b)));
        DegreeSequence::of(
            &Graph::from_edges(order, pairs.filter(|_| rng.random_bool(density))).unwrap(),
        )
    };
    (0..count).map(&mut draw).collect()
}

#[test]
fn the_plain_generator_finds_the_same_classes_and_groups() {
    let chosen = [
        "3^12",
        "4^10",
        "2^12",
        "1^6 2^5 6^1",
        "0^2 1^4 3^6",
        "2^8 8^2",
    ];
    let chosen = chosen.map(|text| text.parse().unwrap());
    for sequence in random_sequences(0..10, 80).into_iter().chain(chosen) {
        let graphs = all_units(&sequence, Simd::PORTABLE);
        let forms = graphs.iter().map(|(graph, _)| canonical_form(graph));
        assert!(
            forms.sorted().eq(classes_by_switching(&sequence)),
            "{sequence}"
        );
        for (graph, group_order) in &graphs {
            assert_eq!(graph.group_order(), (*group_order).into(), "{graph}");
            let degrees = (0..graph.order()).map(|vertex| graph.degree(vertex) as u8);
            assert_eq!(degrees.collect_vec(), sequence.degrees());
        }
    }
}

#[test]
fn the_table_of_endings_and_the_instruction_set_change_nothing() {
    let sequences = random_sequences(8..11, 40)
        .into_iter()
        .chain(["5^12".parse().unwrap()]);
    for sequence in sequences {
        let mut plain = Vec::new();
        Search::new(sequence.classes(), Simd::PORTABLE)
            .complete_plainly(&mut |graph, order| plain.push((*graph, order)));
        for &simd in Simd::supported() {
            let mut tuned = Vec::new();
            Search::new(sequence.classes(), simd)
                .complete(&mut |graph, order| tuned.push((*graph, order)));
            assert!(tuned == plain, "{sequence} with {simd}");
        }
    }
}

#[test]
fn units_and_parts_each_hold_every_graph_once() {
    let mut rng = ChaCha8Rng::seed_from_u64(3);
    for sequence in random_sequences(7..11, 40) {
        let listed = |part| {
            let mut graphs = Vec::new();
            let keep = |graph: &Graph, order| {
                graphs.push((*graph, order));
                Ok(())
            };
            let census = sequence.for_each_graph(part, keep, |_| {}).unwrap();
            assert_eq!(census, sequence.census(part, |_| {}).unwrap());
            assert!(census.checks.iter().all(|check| check.passed));
            graphs
        };
        let whole: HashSet<_> = listed(Part::WHOLE).into_iter().collect();
        let count = rng.random_range(2..30);
        let parts = (0..count).flat_map(|index| listed(Part::new(index, count).unwrap()));
        for pieces in [parts.collect(), all_units(&sequence, Simd::PORTABLE)] {
            assert_eq!(pieces.len(), whole.len(), "{sequence}");
            assert!(whole == pieces.into_iter().collect(), "{sequence}");
        }
    }
}

#[test]
fn a_threshold_sequence_with_many_rows_has_its_one_graph_in_one_unit() {
    // Each vertex is joined to all before it or to none, so the degrees fix the graph.
    let pairs = (1..30).step_by(2).flat_map(|b| (0..b).map(move |a| (a, b)));
    let sequence = DegreeSequence::of(&Graph::from_edges(30, pairs).unwrap());
    let census = sequence.census(Part::WHOLE, |_| {}).unwrap();
    assert_eq!(census.classes_by_group_order, [(2, 1)].into());
    let parts = (0..3).map(|index| sequence.census(Part::new(index, 3).unwrap(), |_| {}));
    assert_eq!(
        parts.map(|census| census.unwrap().classes()).sum::<u64>(),
        1
    );
}

#[test]
fn large_groups_are_exact() {
    for text in [
        "0^32",
        "31^32",
        "1^32",
        "1^31 31^1",
        "2^24",
        "2^30 30^2",
        "1^14 2^14 14^1",
    ] {
        let sequence: DegreeSequence = text.parse().unwrap();
        let compare = |graph: &Graph, order: u128| {
            assert_eq!(graph.group_order(), order.into(), "{graph}");
            Ok(())
        };
        let census = sequence
            .for_each_graph(Part::WHOLE, compare, |_| {})
            .unwrap();
        assert!(census.classes() > 0 && census.checks[0].passed, "{text}");
    }
}

#[test]
fn the_mass_check_notices_a_lost_class() {
    let sequence: DegreeSequence = "3^8".parse().unwrap();
    let mut census = sequence.census(Part::WHOLE, |_| {}).unwrap();
    assert!(census.mass_check(&sequence).passed);
    census.classes_by_group_order.pop_last();
    assert!(!census.mass_check(&sequence).passed);
}

/// Journals name units by number, so these may change only with the version in the definition.
#[test]
fn the_units_are_pinned() {
    let pinned = |text: &str, index| {
        let generator = Generator::new(&text.parse().unwrap());
        let graphs = unit(&generator, index, Simd::selected().unwrap());
        let lines = graphs
            .iter()
            .map(|(graph, order)| format!("{graph} {order}"))
            .join("\n");
        let checksum = crc32fast::hash(lines.as_bytes());
        format!(
            "{}: {} {checksum:08x}",
            generator.definition(),
            graphs.len()
        )
    };
    let found = [
        pinned("3^4 5^6", 3),
        pinned("5^14", 100),
        pinned("3^4 5^12", 777_777),
    ];
    assert_eq!(
        found,
        [
            "graphs 3^4 5^6 by rows v1 in 22 units: 23 ed15eddf",
            "graphs 5^14 by rows v1 in 256 units: 9095 a31ba772",
            "graphs 3^4 5^12 by rows v1 in 1048576 units: 59417 8de7821f"
        ]
    );
}
