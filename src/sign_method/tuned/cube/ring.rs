//! Σ A(α, β, γ)·A(β, γ, α)·A(γ, α, β), over the rotations with β ≤ α and γ < α by rank.
//!
//! For the kernel the three factors are y, x and z. Each term's share of them is its parent's share
//! plus a few rows of the tables.

use super::super::super::canonical::MAX_POINTS;
use super::super::halves::Halves;
use super::super::vector::Vector;
use super::super::wide::Wide;
use super::LOW_BITS;
use super::forms::expand;
use super::kernel::{Kernel, Parts};
use super::lemma::{ENTRIES, Lemma, TERM_VECTORS, Term, first_rank};
use super::row::Row;
use super::tables::{Entries, Tables};

pub(super) struct Ring<V: Vector> {
    /// U[z(γ); x(α), ·] by the rank of γ: for the empty set, for α's ancestors and for α.
    z_rows: [Vec<Row<V::Halves>>; 4],
    /// The last of those, as [part of y][γ].
    z_parts: Vec<[V::Halves; TERM_VECTORS]>,
    /// A(·, α, β): for the empty set, for β's ancestors and for β.
    z_sums: Vec<[V::Halves; TERM_VECTORS]>,
    /// U[z(β); ·, y(α)] for each β, for α's ancestors.
    x_sums: [Vec<Entries<V::Halves>>; 2],
    /// U[z(α); x(β), ·] for each β.
    ys: Vec<Row<V::Halves>>,
    split: Box<Split<V::Halves>>,
}

impl<V: Vector> Ring<V> {
    pub(super) fn new(points: usize) -> Self {
        let (terms, zeros) = (first_rank(points), [V::Halves::zero(); TERM_VECTORS]);
        Self {
            z_rows: [(); 4].map(|()| vec![Row::zero(); terms]),
            z_parts: vec![zeros; MAX_POINTS + 1],
            z_sums: vec![zeros; 4],
            x_sums: [(); 2].map(|()| vec![Entries::zero(); terms]),
            ys: vec![Row::zero(); terms],
            split: Box::new(Split {
                parts: [zeros; 2],
                zeros,
                unused: zeros,
            }),
        }
    }

    /// It has fewer than 2^25 products of three entries below 2^32, so no `i128` wraps.
    pub(super) fn sum(&mut self, tables: &Tables<V>, lemma: &Lemma) -> Wide {
        let mut total = Wide::default();
        for (place, alpha) in lemma.terms.iter().enumerate() {
            self.prepare(tables, lemma, alpha);
            let next = &lemma.terms[(place + 1) % lemma.terms.len()];
            let third = self.sum_for(tables, lemma, alpha, next);
            let weight = 1 + i128::from(lemma.doubles(alpha));
            for (lane, total) in total.iter_mut().enumerate().take(V::LANES) {
                // A(α, α, α)³ is its own rotation.
                let part = |o: &usize| i128::from(self.ys[place].0[o / 2].half(lane, o % 2));
                let common = lemma.short.then_some(&lemma.planes);
                let own: i128 = alpha.points.iter().chain(common).map(part).sum();
                *total += 3 * weight * third[lane] + (weight * own).pow(3);
            }
        }
        total
    }

    /// Fills `ys`, and `z_parts` for the terms before α, with zeros for the others that the kernel reads.
    fn prepare(&mut self, tables: &Tables<V>, lemma: &Lemma, alpha: &Term) {
        let [parent, own] = parent_and_own(&mut self.z_rows, alpha);
        let (parent, own) = (&parent[..alpha.rank], &mut own[..alpha.rank]);
        let [one, two, three] = alpha
            .entries
            .map(|entry| &tables.by_entry[entry][..alpha.rank]);
        let z_parts = &mut self.z_parts[..=MAX_POINTS];
        V::enabled(
            #[inline(always)]
            || {
                for rank in 0..alpha.rank {
                    own[rank] = parent[rank]
                        .plus(&one[rank])
                        .plus(&two[rank])
                        .plus(&three[rank]);
                }
                let zero = Row::zero();
                for (at, &[low, high]) in (0..TERM_VECTORS).zip(&lemma.ranks[..alpha.vectors]) {
                    own.get(low).unwrap_or(&zero).zip(
                        own.get(high).unwrap_or(&zero),
                        #[inline(always)]
                        |part, both| z_parts[part][at] = both,
                    );
                }
                self.z_sums[0] = z_parts[lemma.planes];
                expand(
                    #[inline(always)]
                    |entry| &tables.by_entry[entry][alpha.rank],
                    alpha.points[0] + 1,
                    #[inline(always)]
                    |beta, y| self.ys[beta] = y,
                );
            },
        );
    }

    /// The sum for one α. Meanwhile it fetches what `prepare` will read for the `next`.
    fn sum_for(&mut self, tables: &Tables<V>, lemma: &Lemma, alpha: &Term, next: &Term) -> Wide {
        // A parent has a higher rank than its children, so it leaves them x for every β that they need.
        let (x_parent, mut x_own) = match (alpha.depth, &mut self.x_sums) {
            (0, [point, _]) => (&tables.by_part[lemma.planes], Some(point)),
            (1, [point, pair]) => (&*point, Some(pair)),
            (_, [_, pair]) => (&*pair, None),
        };
        let x_part = &tables.by_part[alpha.least];
        // Up to this, Σ_γ |z_γ·x(γ)| fits an `i64`.
        let max_x = tables.sums[alpha.rank].map(|sum| i64::MAX / sum);
        let [one, two, three] = next.entries.map(|entry| &tables.by_entry[entry][..]);
        let betas = lemma.up_to_plane(alpha.points[0]).iter().zip(&self.ys);
        V::enabled(
            #[inline(always)]
            || {
                let mut scratch = Entries::zero();
                let mut kernel = Kernel::<V>::new(lemma, alpha, &self.ys[0]);
                let mut of_high_bits = Kernel::<V>::new(lemma, alpha, &self.ys[0]);
                for (place, (beta, y)) in betas.enumerate() {
                    let [z_parent, z_own] = parent_and_own(&mut self.z_sums, beta);
                    let mut z = Parts::new([z_parent, &self.z_parts[beta.least]], z_own);
                    if beta.rank > alpha.rank {
                        // Its children may still have a lower rank.
                        for at in 0..if beta.depth < 2 { alpha.vectors } else { 0 } {
                            z.get(at);
                        }
                        continue;
                    }
                    let x_own = x_own
                        .as_mut()
                        .map_or(&mut scratch, |table| &mut table[place]);
                    let mut x = Parts::new([&x_parent[place].0, &x_part[place].0], &mut x_own.0);
                    let next_y = &tables.by_entry[place.min(ENTRIES)][next.rank];
                    kernel.ahead = [y, next_y, &one[place], &two[place], &three[place]];
                    let doubled = lemma.doubles(beta);
                    let mut fits = true;
                    for (greatest, &max_x) in tables.greatest[beta.rank].iter().zip(&max_x) {
                        fits &= greatest << u8::from(doubled) <= max_x;
                    }
                    if fits {
                        kernel.add(&mut x, &mut z, y, doubled);
                    } else {
                        self.split.fill(&mut z, alpha.vectors);
                        kernel.add(&mut x, &mut self.split.part(0), y, doubled);
                        of_high_bits.add(&mut x, &mut self.split.part(1), y, doubled);
                    }
                }
                let (low, high) = (kernel.finish(), of_high_bits.finish());
                std::array::from_fn(|lane| low[lane] + (high[lane] << LOW_BITS))
            },
        )
    }
}

#[inline(always)]
fn parent_and_own<'a, T>(by_size: &'a mut [T], term: &Term) -> [&'a mut T; 2] {
    let both = by_size.get_disjoint_mut([term.depth, term.depth + 1]);
    both.expect("there is one for each size up to 3")
}

/// One z as its low and its high bits. Each part is at most 2^16, so the kernel's sums fit an `i64`.
struct Split<H> {
    parts: [[H; TERM_VECTORS]; 2],
    /// The kernel reads z as a sum of two rows, and stores that sum.
    zeros: [H; TERM_VECTORS],
    unused: [H; TERM_VECTORS],
}

impl<H: Halves> Split<H> {
    /// Splits the first `vectors` of z, which are all that the kernel reads.
    #[inline(always)]
    fn fill(&mut self, z: &mut Parts<H, TERM_VECTORS>, vectors: usize) {
        let [low, high] = &mut self.parts;
        for at in 0..vectors {
            let whole = z.get(at);
            high[at] = whole.shifted_down(LOW_BITS);
            low[at] = whole - high[at].shifted_up(LOW_BITS);
        }
    }

    #[inline(always)]
    fn part(&mut self, which: usize) -> Parts<'_, H, TERM_VECTORS> {
        Parts::new([&self.parts[which], &self.zeros], &mut self.unused)
    }
}
