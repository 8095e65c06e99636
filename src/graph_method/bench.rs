//! What benches/decompose.rs measures.

use std::time::Duration;

use cpu_time::ThreadTime;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::{Colourer, DefiningSet, triangle_decompositions};
use crate::Result;
use crate::graph::{Graph, random_graph};
use crate::simd::Simd;

/// Random graphs 3^4 5^m at an order, whose first four vertices have degree 3.
pub fn random_graphs(order: usize, count: usize) -> Result<Vec<Graph>> {
    let sequence = format!("3^4 5^{}", order - 9).parse()?;
    let mut rng = ChaCha8Rng::seed_from_u64(21);
    Ok((0..count)
        .filter_map(|_| random_graph(&sequence, &mut rng))
        .collect())
}

/// The sums of N_D and of N_F over some graphs, and the CPU time of each.
pub type Timed = [(u128, Duration); 2];

/// Counts [`random_graphs`] on each instruction set.
pub fn decompose(graphs: &[Graph]) -> Result<Vec<(String, Timed)>> {
    let cases = DefiningSet::default().cases(graphs[0].order() + 5)?;
    let (case, mut colourer) = (cases.last().expect("there are three"), Colourer::default());
    let timed = |&simd: &Simd| {
        let clock = ThreadTime::now();
        let triangles = graphs
            .iter()
            .map(|graph| triangle_decompositions(&graph.complement(), simd))
            .sum::<Result<u128>>()?;
        let between = clock.elapsed();
        let colourings = graphs
            .iter()
            .map(|graph| u128::from(colourer.colourings(graph, case, simd).count))
            .sum();
        Ok((
            simd.to_string(),
            [
                (triangles, between),
                (colourings, clock.elapsed() - between),
            ],
        ))
    };
    Simd::supported().iter().map(timed).collect()
}
