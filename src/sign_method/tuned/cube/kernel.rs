//! The innermost loop of the cube: Σ_γ z_γ·x(γ)·y(γ), for one α and one β.
//!
//! The vector units sum z_γ·x(γ) over the terms that hold each point. The products of those sums
//! with y pass 64 bits. The scalar units make them while the vector units work on the next β.
//!
//! There is one copy of the unrolled loop, since two outgrow the cache of decoded instructions.

use super::super::super::canonical::MAX_POINTS;
use super::super::halves::{Halves, Longs};
use super::super::vector::Vector;
use super::super::wide::Wide;
use super::lemma::{
    Lemma, POINT_VECTORS, TERM_VECTORS, Term, X_VECTORS, pairs_start, triples_start, x_start,
};
use super::row::{CACHE_LINE, Row, starts_line};

/// A loop with constant indices, which keep the sums in registers.
macro_rules! unrolled {
    ($at:ident < $end:expr, $body:block) => {
        unrolled!($at, $end, $body, 0 1 2 3 4 5)
    };
    ($at:ident, $end:expr, $body:block, $($value:literal)*) => {$(
        if const { $value < $end } {
            let $at: usize = $value;
            $body
        }
    )*};
}

/// A sum of two parts, which is formed and stored as it is read.
pub(super) struct Parts<'a, H, const LENGTH: usize> {
    parts: [&'a [H; LENGTH]; 2],
    sum: &'a mut [H; LENGTH],
}

impl<'a, H: Halves, const LENGTH: usize> Parts<'a, H, LENGTH> {
    #[inline(always)]
    pub(super) fn new(parts: [&'a [H; LENGTH]; 2], sum: &'a mut [H; LENGTH]) -> Self {
        Self { parts, sum }
    }

    #[inline(always)]
    pub(super) fn get(&mut self, at: usize) -> H {
        self.sum[at] = self.parts[0][at] + self.parts[1][at];
        self.sum[at]
    }

    /// Asks for parts that follow these in their tables.
    #[inline(always)]
    fn prefetch_next(&self, at: usize) {
        let [parent, own] = self.parts.map(|part| part.as_ptr().wrapping_add(at));
        if size_of::<H>() == CACHE_LINE {
            // Parts this large would push z out of the first cache.
            H::prefetch_far(own.wrapping_add(3 * LENGTH));
        } else if starts_line::<H>(at) {
            H::prefetch(parent.wrapping_add(LENGTH));
            H::prefetch(own.wrapping_add(LENGTH));
        }
    }
}

/// The sum for one α, so far.
pub(super) struct Kernel<'a, V: Vector> {
    lemma: &'a Lemma,
    /// The sum over γ ends before this vector, which is in this plane.
    end: usize,
    last_plane: usize,
    /// For each point a and the current plane c: x_a + x_ac, and x({a, c}).
    with_plane: [V::Halves; POINT_VECTORS],
    of_pairs: [V::Halves; POINT_VECTORS],
    /// The last β's y, and the factor of each y_o. Their products are not yet in `sum`.
    y: &'a Row<V::Halves>,
    factors: [Long<V>; MAX_POINTS],
    sum: Wide,
    /// Rows that will be wanted later, to be fetched meanwhile.
    pub(super) ahead: [&'a Row<V::Halves>; 5],
}

type Long<V> = <<V as Vector>::Halves as Halves>::Long;

impl<'a, V: Vector> Kernel<'a, V> {
    #[inline(always)]
    pub(super) fn new(lemma: &'a Lemma, alpha: &Term, any_row: &'a Row<V::Halves>) -> Self {
        Self {
            lemma,
            end: alpha.vectors,
            last_plane: alpha.points[0],
            with_plane: [Halves::zero(); POINT_VECTORS],
            of_pairs: [Halves::zero(); POINT_VECTORS],
            y: any_row,
            factors: [Longs::zero(); MAX_POINTS],
            sum: Wide::default(),
            ahead: [any_row; 5],
        }
    }

    /// Adds the terms of one β, twice if `doubled`.
    ///
    /// Each z_γ and x(γ) must fit an `i32`, and the sum of their absolute products, as doubled, an `i64`.
    #[inline(always)]
    pub(super) fn add(
        &mut self,
        x: &mut Parts<V::Halves, X_VECTORS>,
        z: &mut Parts<V::Halves, TERM_VECTORS>,
        y: &'a Row<V::Halves>,
        doubled: bool,
    ) {
        V::enabled(
            #[inline(always)]
            || {
                let (x, z) = (&mut *x, &mut *z);
                let mut pass = Pass {
                    x: Parts::new(x.parts, x.sum),
                    z: Parts::new(z.parts, z.sum),
                    by_point: [Longs::zero(); MAX_POINTS],
                    total: Longs::zero(),
                    kernel: self,
                };
                pass.planes();
                let Pass {
                    by_point, total, ..
                } = pass;
                (self.last_plane.saturating_sub(FIRST_BUSY - 1)..V::LANES)
                    .for_each(|lane| self.multiply(lane, 0, POINT_VECTORS));
                self.y = y;
                self.factors = by_point;
                if self.lemma.short {
                    self.factors[self.lemma.planes] = total;
                }
                if doubled {
                    for factor in &mut self.factors {
                        *factor = *factor + *factor;
                    }
                }
            },
        );
    }

    /// The sum over all β that were added.
    #[inline(always)]
    pub(super) fn finish(mut self) -> Wide {
        (0..V::LANES).for_each(|lane| self.multiply(lane, 0, POINT_VECTORS));
        self.sum
    }

    /// Adds the products for some vectors of y.
    #[inline(always)]
    fn multiply(&mut self, lane: usize, first: usize, end: usize) {
        let mut sum = self.sum[lane];
        for o in 2 * first..2 * end {
            let y = self.y.0[o / 2].half(lane, o % 2);
            sum = sum.wrapping_add(i128::from(self.factors[o].lane(lane)) * i128::from(y));
        }
        self.sum[lane] = sum;
    }
}

/// The products of lane l are made in plane `FIRST_BUSY` + l.
const FIRST_BUSY: usize = 4;

/// The sums of z_γ·x(γ) over the terms that hold each point, and over all.
struct Pass<'a, 'b, V: Vector> {
    kernel: &'a mut Kernel<'b, V>,
    x: Parts<'a, V::Halves, X_VECTORS>,
    z: Parts<'a, V::Halves, TERM_VECTORS>,
    by_point: [Long<V>; MAX_POINTS],
    total: Long<V>,
}

impl<V: Vector> Pass<'_, '_, V> {
    #[inline(always)]
    #[expect(unused_labels, reason = "the first two planes have no rows")]
    fn planes(&mut self) {
        let end = self.kernel.end;
        macro_rules! planes {
            ($($c:literal: $($b:literal)*;)*) => {$(
                let at_c = &mut self.pairs::<$c>();
                'rows: {
                    $(
                        self.triples::<$b, $c>(at_c);
                        if $b + 1 < $c && end == const { triples_start($b + 1, $c) } {
                            break 'rows;
                        }
                    )*
                }
                (self.by_point[$c], self.total) = (*at_c, (self.total + *at_c).settled());
                if self.kernel.last_plane == $c {
                    return;
                }
            )*};
        }
        planes! {
            0: ; 1: ; 2: 1; 3: 1 2; 4: 1 2 3; 5: 1 2 3 4; 6: 1 2 3 4 5; 7: 1 2 3 4 5 6;
            8: 1 2 3 4 5 6 7; 9: 1 2 3 4 5 6 7 8; 10: 1 2 3 4 5 6 7 8 9; 11: 1 2 3 4 5 6 7 8 9 10;
        }
    }

    /// The sum for the point c and the pairs a < c.
    #[inline(always)]
    fn pairs<const C: usize>(&mut self) -> Long<V> {
        if C.is_multiple_of(2) {
            self.x.prefetch_next(C / 2);
            self.x.get(C / 2);
            self.z.get(C / 2);
        }
        let of_c = half(self.x.sum[C / 2], C);
        // By Lemma 4 the tables hold half of a point's z, and by Lemma 3 it is zero.
        let product = of_c.times(half(self.z.sum[C / 2], C));
        let mut sum = product + product;
        self.multiply::<C>(0);
        unrolled!(at < C.div_ceil(2), {
            self.x.prefetch_next(x_start(C) + at);
            let with_plane = self.x.get(x_start(C) + at) + self.x.sum[at];
            let (x, z) = (with_plane + of_c, self.z.get(const { pairs_start(C) } + at));
            (self.kernel.with_plane[at], self.kernel.of_pairs[at]) = (with_plane, x);
            self.add(at, C, [x, z], &mut sum);
        });
        self.multiply::<C>(1);
        if let Some(row) = self.kernel.ahead.get(C.wrapping_sub(FIRST_BUSY)) {
            row.prefetch();
        }
        sum
    }

    /// Adds the triples a < b < c.
    #[inline(always)]
    fn triples<const B: usize, const C: usize>(&mut self, at_c: &mut Long<V>) {
        let (of_pair, mut sum) = (half(self.kernel.of_pairs[B / 2], B), Longs::zero());
        unrolled!(at < B.div_ceil(2), {
            let x = self.x.sum[x_start(B) + at] + self.kernel.with_plane[at] + of_pair;
            let z = self.z.get(const { triples_start(B, C) } + at);
            self.add(at, B, [x, z], &mut sum);
        });
        self.by_point[B] = (self.by_point[B] + sum).settled();
        *at_c = (*at_c + sum).settled();
        if B == 1 {
            self.multiply::<C>(2);
        }
    }

    /// Adds the products for those of the points 2·`at` and 2·`at` + 1 that are below `end`.
    #[inline(always)]
    fn add(&mut self, at: usize, end: usize, [x, z]: [V::Halves; 2], sum: &mut Long<V>) {
        let product = z.times(x);
        self.by_point[2 * at] = (self.by_point[2 * at] + product).settled();
        *sum = (*sum + product).settled();
        if 2 * at + 1 < end {
            let product = z.highs().times(x.highs());
            self.by_point[2 * at + 1] = (self.by_point[2 * at + 1] + product).settled();
            *sum = (*sum + product).settled();
        }
    }

    /// Makes a third of the products of this plane's lane.
    #[inline(always)]
    fn multiply<const C: usize>(&mut self, third: usize) {
        if const { FIRST_BUSY <= C && C < FIRST_BUSY + V::LANES } {
            self.kernel
                .multiply(C - FIRST_BUSY, 2 * third, 2 * third + 2);
        }
    }
}

/// The half of `vector` that holds the entry at `place`, twice.
#[inline(always)]
fn half<H: Halves>(vector: H, place: usize) -> H {
    if place.is_multiple_of(2) {
        vector.lows()
    } else {
        vector.highs()
    }
}
