//! The tensor U in a lemma's terms, laid out for the kernel, and the bounds that keep it exact.
//!
//! The tables may wrap. What must fit are the entries of A, and those are bounded here.

use itertools::Itertools;

use super::super::super::canonical::MAX_POINTS;
use super::super::halves::Halves;
use super::super::vector::{MAX_LANES, Vector};
use super::forms::{Halver, ROUGH_BITS, expand, find_x, find_y, find_z};
use super::lemma::{ENTRIES, Lemma, POINT_VECTORS, Term, X_VECTORS, entry, first_rank};
use super::row::{Row, prefetch};
use super::source::Source;

/// The most rough entries in a norm: 27 pairs for each of 6 points. Each is off by less than 1.
const MAX_SUMMED: i64 = 27 * 6;

/// The entries of one x, as the kernel reads them.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(super) struct Entries<H>(pub(super) [H; X_VECTORS]);

impl<H: Halves> Entries<H> {
    #[inline(always)]
    pub(super) fn zero() -> Self {
        Self([H::zero(); X_VECTORS])
    }
}

/// U[z(γ); ·, ·] for one γ, and zeros for the entry [`ENTRIES`].
type Slice<H> = [Row<H>; ENTRIES + 1];

/// One for each lane.
type Bounds = [i64; MAX_LANES];

pub(super) struct Tables<V: Vector> {
    /// U[z(γ); entry of x, part of y], as [entry][rank of γ][part].
    ///
    /// y(α) is the sum of the parts at the points of α and the part at `Lemma::planes`.
    pub(super) by_entry: Vec<Vec<Row<V::Halves>>>,
    /// The same as [part][place of γ among the terms][entry].
    pub(super) by_part: Vec<Vec<Entries<V::Halves>>>,
    /// By the rank of β, a bound on every A(β, γ, α) and every part of it, as the tables hold them.
    pub(super) greatest: Vec<Bounds>,
    /// By the rank of α, a bound for every β on Σ |A(γ, α, β)| over the γ of lower rank.
    pub(super) sums: Vec<Bounds>,
}

impl<V: Vector> Tables<V> {
    pub(super) fn new(points: usize) -> Self {
        let terms = first_rank(points);
        Self {
            by_entry: vec![vec![Row::zero(); terms]; ENTRIES + 1],
            by_part: vec![vec![Entries::zero(); terms]; MAX_POINTS + 1],
            greatest: vec![Bounds::default(); terms],
            sums: vec![Bounds::default(); terms],
        }
    }

    /// Fills the tables, unless an entry of A may pass an `i32`, or a number to be halved is odd.
    pub(super) fn fill(&mut self, source: &Source<V>, lemma: &Lemma) -> bool {
        // An entry of U has 2 of T. By Lemma 3, a term's z sums at most 10 of those. By Lemma 4 a
        // point a has the most, 160: 45 triples abc, 45 triples bcω, and 7 times 10 triples abω.
        if source.greatest * if lemma.short { 320.0 } else { 20.0 } > i32::MAX.into() {
            return false;
        }
        V::enabled(
            #[inline(always)]
            || {
                for t in 1..lemma.points {
                    for i in 0..t {
                        find_z(source.u([i, t]), lemma, &mut self.by_entry[entry(i, t)]);
                    }
                }
            },
        );
        let mut sums = vec![V::Halves::zero(); lemma.terms.len()];
        let [mut slice, mut rough] = [[Row::zero(); ENTRIES + 1]; 2];
        // The points have the largest entries, so a failure shows early.
        let order = (lemma.terms.iter().enumerate()).sorted_by_key(|(_, term)| term.depth > 0);
        for ((place, term), (_, next)) in order.circular_tuple_windows() {
            let mut halver = Halver::new();
            let greatest = V::enabled(
                #[inline(always)]
                || {
                    self.read(term, lemma, [&mut slice, &mut rough], &mut halver);
                    find_x(&mut rough, lemma);
                    let (mut greatest, doubled) = (V::Halves::zero(), lemma.doubles(term));
                    expand(
                        #[inline(always)]
                        |entry| &rough[entry],
                        lemma.planes,
                        #[inline(always)]
                        |alpha, row| {
                            let norm = row.norm();
                            greatest = greatest.max(norm);
                            if term.rank < lemma.terms[alpha].rank {
                                let whole = if doubled { norm + norm } else { norm };
                                sums[alpha] = sums[alpha] + whole;
                            }
                            self.prefetch(alpha, place, next);
                        },
                    );
                    find_x(&mut slice, lemma);
                    if lemma.short {
                        find_y(&mut slice, &rough, lemma, &mut halver);
                    }
                    self.write(&slice, lemma, place, term);
                    greatest
                },
            );
            self.greatest[term.rank] = Self::bound(greatest, 1, lemma);
            let fits = |bound: &i64| *bound <= i32::MAX.into();
            if !self.greatest[term.rank].iter().all(fits) || !halver.was_exact(V::LANES) {
                return false;
            }
        }
        // No sum has wrapped: each has at most 298 norms below 2^(31 − ROUGH_BITS).
        for (term, sum) in lemma.terms.iter().zip(sums) {
            self.sums[term.rank] = Self::bound(sum, 2 * lemma.terms.len(), lemma);
        }
        true
    }

    /// Gives what `find_z` left for one term, and a rough copy.
    #[inline(always)]
    fn read(
        &self,
        term: &Term,
        lemma: &Lemma,
        [slice, rough]: [&mut Slice<V::Halves>; 2],
        halver: &mut Halver<V::Halves>,
    ) {
        let doubled = lemma.doubles(term);
        for t in 1..lemma.points {
            for at in entry(0, t)..entry(t, t) {
                for (o, &value) in self.by_entry[at][term.rank].0.iter().enumerate() {
                    let value = if doubled { halver.half(value) } else { value };
                    (slice[at].0[o], rough[at].0[o]) = (value, value.shifted_down(ROUGH_BITS));
                }
            }
        }
    }

    #[inline(always)]
    fn write(&mut self, slice: &Slice<V::Halves>, lemma: &Lemma, place: usize, term: &Term) {
        for (column, row) in self
            .by_entry
            .iter_mut()
            .zip(&slice[..entry(0, lemma.planes)])
        {
            column[term.rank] = *row;
        }
        let by_part = &mut self.by_part[..MAX_POINTS];
        for (at, &[low, high]) in (0..X_VECTORS).zip(&lemma.entries) {
            slice[low].zip(
                &slice[high],
                #[inline(always)]
                |part, both| by_part[part][place].0[at] = both,
            );
        }
    }

    /// Asks, a step at a time, for what the next `read` and this `write` will touch.
    #[inline(always)]
    fn prefetch(&self, step: usize, place: usize, next: &Term) {
        const STEPS_FOR_A_PART: usize = X_VECTORS / POINT_VECTORS;
        match step.checked_sub(ENTRIES) {
            None => self.by_entry[step][next.rank].prefetch(),
            Some(step) if step < MAX_POINTS * STEPS_FOR_A_PART => {
                let entries = &self.by_part[step / STEPS_FOR_A_PART][place].0;
                prefetch(&entries[step % STEPS_FOR_A_PART * POINT_VECTORS]);
            }
            Some(_) => {}
        }
    }

    /// A positive bound on a sum of `count` entries of A, from the sum of their rough norms.
    ///
    /// By Lemma 4, an entry is half a signed sum of all y_o, and so at most their norm. By Lemma 3,
    /// it sums some of them, and is at most twice that.
    fn bound(rough: V::Halves, count: usize, lemma: &Lemma) -> Bounds {
        std::array::from_fn(|lane| {
            let norms = i64::from(rough.half(lane % V::LANES, 0));
            (norms + MAX_SUMMED * count as i64) << (ROUGH_BITS + u32::from(!lemma.short))
        })
    }
}
