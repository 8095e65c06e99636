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

use super::super::canonical::{MAX_POINTS, members};
use super::super::subsets::Subsets;
use super::cube_kernel::{Operands, add_form};
use super::limbs::split;
use super::vector::{Integers, Vector};
use super::wide::{Wide, WideSum};
use crate::design::binomial;

pub(super) const PAIRS: usize = binomial(MAX_POINTS, 2);
pub(super) const TERMS: usize = binomial(MAX_POINTS + 1, 3);

/// An operand sums at most 3·3·10 entries of U, and an entry of U at most 2 of T.
const MAX_T: f64 = (i32::MAX / 180) as f64;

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

/// The 4-sets and the triples, and one more for a set with a repeated point.
const SETS: usize = binomial(MAX_POINTS + 1, 4) + 1;

/// A pair or a triple.
struct Term {
    /// From the largest down.
    points: Vec<usize>,
    /// The pairs within it, that of its two largest points first.
    pairs: Vec<usize>,
}

pub(super) struct Cube<V: Vector> {
    points: usize,
    subsets: Subsets,
    terms: Vec<Term>,
    /// For each point t and each term, the place of their union in a row of `t`.
    joined: Vec<[u16; TERMS]>,
    /// T as [O][Q], followed in each row by −Σ_{Q⊃S} T for each triple S. The last row is zero.
    t: Vec<[V::Narrow; SETS]>,
    /// U as [I][o][term], and again as [o][term][I], so that both kinds of sums read whole rows.
    by_pair: Vec<[[V::Narrow; TERMS]; MAX_POINTS]>,
    by_point: Vec<[[V::Narrow; PAIRS]; TERMS]>,
    /// For the current α, the part of the third form's z that comes from each point of β.
    z_parts: Vec<[V::Narrow; TERMS]>,
    /// The Euclidean norms of the rows of `by_point` and of `z_parts`.
    x_norms: Vec<[V; MAX_POINTS]>,
    z_norms: [V; MAX_POINTS],
}

impl<V: Vector> Cube<V> {
    pub(super) fn new(points: usize) -> Self {
        let mut terms = Vec::new();
        for c in 0..points {
            for b in 0..c {
                terms.push(Term { points: vec![c, b], pairs: vec![pair(b, c)] });
                terms.extend((0..b).map(|a| Term { points: vec![c, b, a], pairs: vec![pair(b, c), pair(a, c), pair(a, b)] }));
            }
        }
        let subsets = Subsets::new(points);
        let mut joined = vec![[SETS as u16 - 1; TERMS]; points];
        for (point, places) in joined.iter_mut().enumerate() {
            for (place, term) in places.iter_mut().zip(&terms) {
                if let Some(union) = subsets.union(term.points.iter().map(|p| 1 << p).sum(), 1 << point) {
                    *place = (union + if term.points.len() == 2 { binomial(points, 4) } else { 0 }) as u16;
                }
            }
        }
        let zero = V::zero().narrow();
        Self {
            points,
            subsets,
            joined,
            t: vec![[zero; SETS]; PAIRS + 1],
            by_pair: vec![[[zero; TERMS]; MAX_POINTS]; binomial(points, 2)],
            by_point: vec![[[zero; PAIRS]; TERMS]; points],
            z_parts: vec![[zero; TERMS]; points],
            x_norms: vec![[V::zero(); MAX_POINTS]; terms.len()],
            z_norms: [V::zero(); MAX_POINTS],
            terms,
        }
    }

    /// Z, where T[Q; O] is `values[slots[O·4-sets + Q]]` and below 2^30.
    pub(super) fn trace(&mut self, values: &[V], slots: &[u32]) -> Wide {
        if let Some(trace) = self.narrow_trace(values, slots, None) {
            return trace;
        }
        // Z is a cubic in λ for T = low + λ·high. Four values, each with entries of at most 2^15,
        // give its coefficients, and then its value at λ = 2^15.
        let [at_zero, leading, at_one, at_minus_one] = [[1.0, 0.0], [0.0, 1.0], [1.0, 1.0], [1.0, -1.0]]
            .map(|mix| self.narrow_trace(values, slots, Some(mix)).expect("small entries meet the bounds"));
        std::array::from_fn(|lane| {
            let linear = (at_one[lane] - at_minus_one[lane]) / 2 - leading[lane];
            let square = (at_one[lane] + at_minus_one[lane]) / 2 - at_zero[lane];
            let higher = [square, linear, at_zero[lane]];
            higher.into_iter().fold(leading[lane], |sum, next| (sum << HALF_BITS).wrapping_add(next))
        })
    }

    /// Z for T, or for a mix of its low and high halves, if no sum can pass its type.
    fn narrow_trace(&mut self, values: &[V], slots: &[u32], mix: Option<[f64; 2]>) -> Option<Wide> {
        if self.load(values, slots, mix) > MAX_T {
            return None;
        }
        self.expand();
        let mut total = Wide::default();
        for alpha in 1..self.terms.len() {
            if let [c, 0] = self.terms[alpha].points[..] {
                self.settle_pairs(c - 1);
            }
            self.find_z_parts(alpha);
            self.add_forms(alpha, &mut total);
        }
        Some(total.map(|third| 3 * third))
    }

    /// Copies T to 32 bits, and gives its greatest absolute value.
    fn load(&mut self, values: &[V], slots: &[u32], mix: Option<[f64; 2]>) -> f64 {
        let (pairs, quadruples) = (self.by_pair.len(), self.subsets.of_size(4));
        let faces: Vec<[usize; 4]> = (quadruples.iter())
            .map(|&set| {
                let mut faces = members(set).map(|point| quadruples.len() + self.subsets.place(set ^ 1 << point));
                std::array::from_fn(|_| faces.next().expect("there are four"))
            })
            .collect();
        V::enabled(
            #[inline(always)]
            || {
                let mut greatest = V::zero();
                for (row, slots) in self.t[..pairs].iter_mut().zip(slots.chunks(faces.len())) {
                    row[faces.len()..].fill(V::zero().narrow());
                    for (place, (&slot, faces)) in slots.iter().zip(&faces).enumerate() {
                        let mut value = values[slot as usize];
                        if let Some(mix) = mix {
                            let (low, high) = split(value, HALF);
                            value = low * V::splat(mix[0]) + high * V::splat(mix[1]);
                        }
                        greatest = greatest.max_abs(value);
                        let value = value.narrow();
                        row[place] = value;
                        for &face in faces {
                            row[face] = row[face] - value;
                        }
                    }
                }
                greatest.greatest()
            },
        )
    }

    /// Makes U[α; {i, t}, o] = T[α+t; {i, o}] + T[α+i; {t, o}] for every term α.
    fn expand(&mut self) {
        let count = self.terms.len();
        V::enabled(
            #[inline(always)]
            || {
                for (o, by_term) in self.by_point.iter_mut().enumerate() {
                    let row = |i: usize| &self.t[if i == o { PAIRS } else { pair(i.min(o), i.max(o)) }];
                    for t in 0..self.points {
                        for i in 0..t {
                            let (place, with_i, with_t) = (pair(i, t), row(i), row(t));
                            let places = self.joined[t].iter().zip(&self.joined[i]);
                            for (entry, (&plus_t, &plus_i)) in self.by_pair[place][o][..count].iter_mut().zip(places) {
                                *entry = with_i[usize::from(plus_t)] + with_t[usize::from(plus_i)];
                            }
                        }
                    }
                    for (at, (row, norms)) in by_term.iter_mut().zip(&mut self.x_norms).enumerate() {
                        for (entry, source) in row.iter_mut().zip(&self.by_pair) {
                            *entry = source[o][at];
                        }
                        norms[o] = norm::<V>(row);
                    }
                }
            },
        );
    }

    /// Moves the triples with largest point `c` into their pairs' terms, for all later α.
    fn settle_pairs(&mut self, c: usize) {
        V::enabled(
            #[inline(always)]
            || {
                for rows in &mut self.by_pair {
                    for row in &mut rows[..self.points] {
                        add_to_pairs(row, c, c);
                    }
                }
            },
        );
    }

    /// Fills `z_parts` for the terms before α.
    ///
    /// The kernel sums the triples before α as Φ does. A pair's term must then hold only the
    /// triples that come later, so the earlier ones are added back.
    fn find_z_parts(&mut self, alpha: usize) {
        let Term { points, pairs } = &self.terms[alpha];
        let (c, b) = (points[0], points[1]);
        let end = term(b + 1, c);
        V::enabled(
            #[inline(always)]
            || {
                for (o, part) in self.z_parts.iter_mut().enumerate().take(c + 1) {
                    let row = |which: usize| &self.by_pair[pairs[which]][o][..alpha];
                    if pairs.len() == 1 {
                        part[..alpha].copy_from_slice(row(0));
                    } else {
                        for (entry, ((&one, &two), &three)) in part.iter_mut().zip(row(0).iter().zip(row(1)).zip(row(2))) {
                            *entry = one + two + three;
                        }
                    }
                    part[alpha..end].fill(V::zero().narrow());
                    add_to_pairs(part, b + 1, c);
                    self.z_norms[o] = norm::<V>(&part[..end]);
                }
            },
        );
    }

    /// Adds the forms for one α and every β up to it.
    fn add_forms(&self, alpha: usize, total: &mut Wide) {
        let points = &self.terms[alpha].points[..];
        V::enabled(
            #[inline(always)]
            || {
                let zero = V::zero().narrow();
                let (no_x, no_y) = (&[zero; PAIRS], &[zero; MAX_POINTS]);
                let mut y_parts = [*no_y; PAIRS];
                for (o, by_term) in self.by_point.iter().enumerate() {
                    for (part, &entry) in y_parts.iter_mut().zip(&by_term[alpha]) {
                        part[o] = entry;
                    }
                }
                let (mut z_of_pair, mut unused, mut x) = ([zero; TERMS], [zero; TERMS], [V::zero(); PAIRS]);
                let mut halves = [*no_x; 2];
                // Each takes 3 products below 2^53·2^31 for each of at most 286 terms β.
                let (mut sums, mut high_sums) = ([WideSum::new(); 4], [WideSum::new(); 4]);
                for (beta, term) in self.terms[..=alpha].iter().enumerate() {
                    let third = if let Some(&a) = points.get(2) { &self.by_point[a][beta] } else { no_x };
                    let mut x_parts = [&self.by_point[points[0]][beta], &self.by_point[points[1]][beta], third];
                    // Cauchy–Schwarz bounds every partial sum of the products x_I·z_S.
                    let bound = sum_at(&self.x_norms[beta], points) * sum_at(&self.z_norms, &term.points);
                    let too_large = bound.any_above(0.999 * (1u64 << 53) as f64);
                    if too_large {
                        // Halves of x are at most 2^15, and each of the 66 z for one o is below 2^31.
                        for place in 0..PAIRS {
                            let whole = x_parts[0][place] + x_parts[1][place] + x_parts[2][place];
                            let (low, high) = split(V::widen(whole), HALF);
                            (halves[0][place], halves[1][place]) = (low.narrow(), high.narrow());
                        }
                        x_parts = [&halves[0], no_x, no_x];
                    }
                    let last_pair = [points[1], points[0]];
                    let operands = if let [bc, ac, ab] = term.pairs[..] {
                        let (y, z) = ([&y_parts[bc], &y_parts[ac], &y_parts[ab]], [&z_of_pair, &self.z_parts[term.points[2]]]);
                        let operands = Operands { x: x_parts, y, z, last_pair };
                        add_form::<V, false>(&operands, &mut sums, &mut x, &mut unused);
                        operands
                    } else {
                        let (y, z) = ([&y_parts[term.pairs[0]], no_y, no_y], [&self.z_parts[term.points[0]], &self.z_parts[term.points[1]]]);
                        let operands = Operands { x: x_parts, y, z, last_pair };
                        add_form::<V, true>(&operands, &mut sums, &mut x, &mut z_of_pair);
                        operands
                    };
                    if too_large {
                        add_form::<V, false>(&Operands { x: [&halves[1], no_x, no_x], ..operands }, &mut high_sums, &mut x, &mut unused);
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

/// Adds each triple a < b < `c` with b < `b_end` to the terms of its three pairs.
#[inline(always)]
fn add_to_pairs<N: Integers>(row: &mut [N; TERMS], b_end: usize, c: usize) {
    let start = term(0, c);
    for b in 1..b_end {
        let (own, below) = (start + pair(0, b + 1), term(0, b));
        let mut sum = row[own];
        for a in 0..b {
            let (entry, offset) = (row[own + 1 + a], pair(0, a + 1));
            row[below + offset] = row[below + offset] + entry;
            row[start + offset] = row[start + offset] + entry;
            sum = sum + entry;
        }
        row[own] = sum;
    }
}

/// The Euclidean norm, to a relative error far below the 0.001 that its user allows.
#[inline(always)]
fn norm<V: Vector>(row: &[V::Narrow]) -> V {
    let mut sums = [V::zero(); 4];
    let (chunks, rest) = row.as_chunks::<4>();
    for chunk in chunks {
        for (sum, &entry) in sums.iter_mut().zip(chunk) {
            *sum = V::widen(entry).mul_add(V::widen(entry), *sum);
        }
    }
    for &entry in rest {
        sums[0] = V::widen(entry).mul_add(V::widen(entry), sums[0]);
    }
    (sums[0] + sums[1] + sums[2] + sums[3]).sqrt()
}

#[inline(always)]
fn sum_at<V: Vector>(values: &[V; MAX_POINTS], points: &[usize]) -> V {
    let sum = values[points[0]] + values[points[1]];
    if let Some(&third) = points.get(2) { sum + values[third] } else { sum }
}
