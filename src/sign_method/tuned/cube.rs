//! Z of the costliest leave, the trace of a cube, in about 2·10^7 multiply-adds at n = 12.
//!
//! The leave is three copies of a tensor U[S; I, o] in a ring, with S a triple, I a pair and o a
//! point. They meet in three copies of the form Φ(z, x, y) = Σ_S Σ_{o∈S} z_S·x_{S−o}·y_o, and
//!
//! ```text
//! Φ = Σ_α z_α·(Σ_{I⊆α} x_I)·(Σ_{o∈α} y_o)      over all triples and pairs α, with z_I = −Σ_{S⊃I} z_S.
//! ```
//!
//! That has 286 terms in place of 660. Two of the forms are expanded so, with terms α and β, and the
//! third is summed as it is. The ring's symmetry lets α be the last of the three terms.
//! `docs/sign-sum.md` has the proof.

use super::super::canonical::MAX_POINTS;
use super::super::subsets::Subsets;
use super::cube_kernel::{Operands, add_form, find_x};
use super::limbs::split;
use super::vector::{Integers, Vector};
use super::wide::{Wide, WideSum};
use crate::design::binomial;

pub(super) const PAIRS: usize = binomial(MAX_POINTS, 2);
pub(super) const TERMS: usize = binomial(MAX_POINTS + 1, 3);

/// An operand sums at most 3·3·10 entries of U, and an entry of U at most 2 of T.
pub(super) const MAX_T: f64 = (i32::MAX / 180) as f64;

/// Where a number below 2^30 is cut when it is too large.
const HALF_BITS: u32 = 15;
const HALF: f64 = (1 << HALF_BITS) as f64;

/// The place of the pair b < c among pairs.
pub(super) const fn pair(b: usize, c: usize) -> usize {
    c * c.saturating_sub(1) / 2 + b
}

/// The place of the term of the pair b < c. Those of the triples a < b < c follow it.
pub(super) const fn term(b: usize, c: usize) -> usize {
    (c + 1) * c * c.saturating_sub(1) / 6 + b * (b + 1) / 2
}

/// The multiply-adds of the third form, over all α and β.
pub(super) fn multiply_adds(points: usize) -> usize {
    let rows = (1..points).flat_map(|c| (0..c).map(move |b| (b, c)));
    let in_row = |(b, c): (usize, usize)| {
        let (end, pairs) = (term(b + 1, c), pair(b, c) + 1);
        (term(b, c) + 1..=end).sum::<usize>() * (3 * end - pairs)
    };
    rows.map(in_row).sum()
}

/// One entry for each point.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(super) struct Row<N>(pub(super) [N; MAX_POINTS]);

impl<N: Integers> Row<N> {
    #[inline(always)]
    fn plus(mut self, other: &Self) -> Self {
        for point in 0..MAX_POINTS {
            self.0[point] = self.0[point] + other.0[point];
        }
        self
    }

    #[inline(always)]
    fn minus(mut self, other: &Self) -> Self {
        for point in 0..MAX_POINTS {
            self.0[point] = self.0[point] - other.0[point];
        }
        self
    }
}

/// A pair or a triple.
struct Term {
    /// From the largest down.
    points: Vec<usize>,
    /// The pairs within it, that of its two largest points first.
    pairs: Vec<usize>,
    /// The place among the sets of its union with each point, or 0 if it holds the point.
    joined: [u16; MAX_POINTS],
}

/// U is never stored: U[γ; {i, t}, o] = T[γ + t; {i, o}] + T[γ + i; {t, o}] for every term γ.
pub(super) struct Cube<V: Vector> {
    points: usize,
    subsets: Subsets,
    terms: Vec<Term>,
    /// The empty set, and the triples and 4-sets in increasing order.
    sets: Vec<u16>,
    /// T[Q; {i, o}] as [o][Q][i]. A triple has −Σ T over the 4-sets that hold it, and the empty set has zeros.
    t: Vec<Vec<Row<V::Narrow>>>,
    /// The sum of `t` over the points o of the current α, and over its two largest.
    t_at_alpha: Vec<Row<V::Narrow>>,
    t_at_pair: Vec<Row<V::Narrow>>,
    /// For the current α, the part of the third form's z that comes from each point of β.
    z_parts: Vec<[V; TERMS]>,
    /// The Euclidean norms of the part of x from each β and point of α, and of `z_parts`.
    x_norms: Vec<[V; MAX_POINTS]>,
    z_norms: [V; MAX_POINTS],
}

impl<V: Vector> Cube<V> {
    pub(super) fn new(points: usize) -> Self {
        let sets: Vec<u16> = (0..1u16 << points)
            .filter(|set| [0, 3, 4].contains(&set.count_ones()))
            .collect();
        let term = |points: Vec<usize>, pairs| {
            let set: u16 = points.iter().map(|point| 1 << point).sum();
            let place = |point: usize| {
                sets.binary_search(&(set | 1 << point))
                    .ok()
                    .filter(|_| set >> point & 1 == 0)
            };
            Term {
                points,
                pairs,
                joined: std::array::from_fn(|point| place(point).unwrap_or(0) as u16),
            }
        };
        let mut terms = Vec::new();
        for c in 0..points {
            for b in 0..c {
                terms.push(term(vec![c, b], vec![pair(b, c)]));
                terms.extend(
                    (0..b).map(|a| term(vec![c, b, a], vec![pair(b, c), pair(a, c), pair(a, b)])),
                );
            }
        }
        let zeros = vec![Row([V::Narrow::default(); MAX_POINTS]); sets.len()];
        Self {
            points,
            subsets: Subsets::new(points),
            sets,
            t: vec![zeros.clone(); points],
            t_at_alpha: zeros.clone(),
            t_at_pair: zeros,
            z_parts: vec![[V::zero(); TERMS]; points],
            x_norms: vec![[V::zero(); MAX_POINTS]; terms.len()],
            z_norms: [V::zero(); MAX_POINTS],
            terms,
        }
    }

    /// Z, where T[Q; O] is `values[slots[Q·pairs + O]]` and below 2^30.
    pub(super) fn trace(&mut self, values: &[V], slots: &[u32]) -> Wide {
        if let Some(trace) = self.narrow_trace(values, slots, None) {
            return trace;
        }
        // Z is a cubic in λ for T = low + λ·high. Four values, each with entries below 2^16,
        // give its coefficients, and then its value at λ = 2^15.
        let [at_zero, leading, at_one, at_minus_one] =
            [[1.0, 0.0], [0.0, 1.0], [1.0, 1.0], [1.0, -1.0]].map(|mix| {
                self.narrow_trace(values, slots, Some(mix))
                    .expect("small entries meet the bounds")
            });
        std::array::from_fn(|lane| {
            let linear = (at_one[lane] - at_minus_one[lane]) / 2 - leading[lane];
            let square = (at_one[lane] + at_minus_one[lane]) / 2 - at_zero[lane];
            let higher = [square, linear, at_zero[lane]];
            higher.into_iter().fold(leading[lane], |sum, next| {
                (sum << HALF_BITS).wrapping_add(next)
            })
        })
    }

    /// Z for T, or for a mix of its low and high halves, if no sum can pass its type.
    fn narrow_trace(&mut self, values: &[V], slots: &[u32], mix: Option<[f64; 2]>) -> Option<Wide> {
        if self.load(values, slots, mix) > MAX_T {
            return None;
        }
        let mut total = Wide::default();
        for alpha in 0..self.terms.len() {
            self.sum_t(alpha);
            self.find_z_parts(alpha);
            self.add_forms(alpha, &mut total);
        }
        Some(total.map(|third| 3 * third))
    }

    /// Fills `t` and `x_norms`, and gives the greatest absolute value in T.
    fn load(&mut self, values: &[V], slots: &[u32], mix: Option<[f64; 2]>) -> f64 {
        let pairs = binomial(self.points, 2);
        V::enabled(
            #[inline(always)]
            || {
                let mut greatest = V::zero();
                for (place, &set) in self
                    .sets
                    .iter()
                    .enumerate()
                    .filter(|(_, set)| set.count_ones() == 4)
                {
                    let mut slots = slots[self.subsets.place(set) * pairs..].iter();
                    for o in 1..self.points {
                        for (i, &slot) in (0..o).zip(&mut slots) {
                            let mut value = values[slot as usize];
                            if let Some(mix) = mix {
                                let (low, high) = split(value, HALF);
                                value = low * V::splat(mix[0]) + high * V::splat(mix[1]);
                            }
                            greatest = greatest.max_abs(value);
                            (self.t[o][place].0[i], self.t[i][place].0[o]) =
                                (value.narrow(), value.narrow());
                        }
                    }
                }
                let mut x = [V::zero(); PAIRS];
                for (o, t) in self.t.iter_mut().enumerate() {
                    for triple in self.terms.iter().filter(|term| term.points.len() == 3) {
                        let mut sum = t[0];
                        for &place in &triple.joined {
                            sum = sum.minus(&t[usize::from(place)]);
                        }
                        // The triple is its last pair's union with its least point.
                        let own = self.terms[term(triple.points[1], triple.points[0])].joined
                            [triple.points[2]];
                        t[usize::from(own)] = sum;
                    }
                    for (term, norms) in self.terms.iter().zip(&mut self.x_norms) {
                        find_x(t, &term.joined, self.points - 1, &mut x);
                        norms[o] = norm(&x);
                    }
                }
                greatest.greatest()
            },
        )
    }

    /// Sums `t` over the points of α, for the sets with no larger point. A pair comes before its triples.
    fn sum_t(&mut self, alpha: usize) {
        let points = &self.terms[alpha].points;
        let end = self.sets.partition_point(|&set| set < 2 << points[0]);
        let (sums, one, other) = match points[..] {
            [_, _, a] => (&mut self.t_at_alpha, &self.t_at_pair, &self.t[a]),
            _ => (&mut self.t_at_pair, &self.t[points[0]], &self.t[points[1]]),
        };
        V::enabled(
            #[inline(always)]
            || {
                for ((sum, one), other) in sums[..end].iter_mut().zip(one).zip(other) {
                    *sum = one.plus(other);
                }
            },
        );
    }

    /// Fills `z_parts` for the terms before α, and with zeros to the end of α's row.
    ///
    /// The kernel sums the triples before α as Φ does. A pair's term must then hold only the
    /// triples that come later, so the earlier ones are added back.
    fn find_z_parts(&mut self, alpha: usize) {
        let points = &self.terms[alpha].points[..];
        let sums = if points.len() == 3 {
            &self.t_at_alpha
        } else {
            &self.t_at_pair
        };
        let end = term(points[1] + 1, points[0]);
        V::enabled(
            #[inline(always)]
            || {
                let mut added_back = [sums[0]; PAIRS];
                let mut squares = [V::zero(); MAX_POINTS];
                // Backwards, a pair comes after its triples.
                for (gamma, term) in self.terms[..end].iter().enumerate().rev() {
                    let mut z = sums[0];
                    if gamma < alpha {
                        for &point in points {
                            let place = usize::from(term.joined[point]);
                            z = z.plus(&sums[place]).minus(&self.t[point][place]);
                        }
                        if let [own] = term.pairs[..] {
                            z = z.plus(&added_back[own]);
                        } else {
                            for &pair in &term.pairs {
                                added_back[pair] = added_back[pair].plus(&z);
                            }
                        }
                    }
                    for ((part, square), entry) in self.z_parts[..=points[0]]
                        .iter_mut()
                        .zip(&mut squares)
                        .zip(z.0)
                    {
                        let entry = V::widen(entry);
                        (part[gamma], *square) = (entry, entry.mul_add(entry, *square));
                    }
                }
                for (norm, square) in self.z_norms.iter_mut().zip(squares) {
                    *norm = square.sqrt();
                }
            },
        );
    }

    /// Adds the forms for one α and every β up to it.
    fn add_forms(&self, alpha: usize, total: &mut Wide) {
        let Term { points, joined, .. } = &self.terms[alpha];
        let t_sums = if points.len() == 3 {
            &self.t_at_alpha
        } else {
            &self.t_at_pair
        };
        let last_pair = [points[1], points[0]];
        V::enabled(
            #[inline(always)]
            || {
                let no_y = &t_sums[0];
                let mut y_parts = [*no_y; PAIRS];
                for t in 1..=points[0] {
                    for i in 0..t {
                        y_parts[pair(i, t)] = self.t[i][usize::from(joined[t])]
                            .plus(&self.t[t][usize::from(joined[i])]);
                    }
                }
                let (mut z_of_pair, mut unused) = ([V::zero(); TERMS], [V::zero(); TERMS]);
                let [mut x, mut high_x] = [[V::zero(); PAIRS]; 2];
                // Each takes 3 products below 2^53·2^31 for each of at most 286 terms β.
                let (mut sums, mut high_sums) = ([WideSum::new(); 4], [WideSum::new(); 4]);
                for (beta, term) in self.terms[..=alpha].iter().enumerate() {
                    find_x(t_sums, &term.joined, points[0], &mut x);
                    // Cauchy–Schwarz bounds every partial sum of the products x_I·z_S.
                    let bound =
                        sum_at(&self.x_norms[beta], points) * sum_at(&self.z_norms, &term.points);
                    let too_large = bound.any_above(0.999 * (1u64 << 53) as f64);
                    if too_large {
                        // Halves of x are at most 2^15, and each of the 66 z for one o is below 2^31.
                        for (low, high) in x.iter_mut().zip(&mut high_x) {
                            (*low, *high) = split(*low, HALF);
                        }
                    }
                    let operands = if let [bc, ac, ab] = term.pairs[..] {
                        let (y, z) = (
                            [&y_parts[bc], &y_parts[ac], &y_parts[ab]],
                            [&z_of_pair, &self.z_parts[term.points[2]]],
                        );
                        let operands = Operands {
                            x: &x,
                            y,
                            z,
                            last_pair,
                        };
                        add_form::<V, false>(&operands, &mut sums, &mut unused);
                        operands
                    } else {
                        let (y, z) = (
                            [&y_parts[term.pairs[0]], no_y, no_y],
                            [&self.z_parts[term.points[0]], &self.z_parts[term.points[1]]],
                        );
                        let operands = Operands {
                            x: &x,
                            y,
                            z,
                            last_pair,
                        };
                        add_form::<V, true>(&operands, &mut sums, &mut z_of_pair);
                        operands
                    };
                    if too_large {
                        add_form::<V, false>(
                            &Operands {
                                x: &high_x,
                                ..operands
                            },
                            &mut high_sums,
                            &mut unused,
                        );
                    }
                }
                for (sum, high) in sums.into_iter().zip(high_sums) {
                    sum.add_to(total, 0);
                    high.add_to(total, HALF_BITS);
                }
            },
        );
    }
}

/// The Euclidean norm, to a relative error far below the 0.001 that its user allows.
#[inline(always)]
fn norm<V: Vector>(row: &[V; PAIRS]) -> V {
    let mut sums = [V::zero(); 3];
    for chunk in row.as_chunks::<3>().0 {
        for (sum, &entry) in sums.iter_mut().zip(chunk) {
            *sum = entry.mul_add(entry, *sum);
        }
    }
    (sums[0] + sums[1] + sums[2]).sqrt()
}

#[inline(always)]
fn sum_at<V: Vector>(values: &[V; MAX_POINTS], points: &[usize]) -> V {
    let sum = values[points[0]] + values[points[1]];
    if let Some(&third) = points.get(2) {
        sum + values[third]
    } else {
        sum
    }
}
