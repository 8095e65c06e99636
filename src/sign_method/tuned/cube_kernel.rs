//! The innermost loop of the cube: the third form, for one pair of terms α and β.

use super::super::canonical::MAX_POINTS;
use super::cube::{PAIRS, Row, TERMS, pair, term};
use super::vector::Vector;
use super::wide::WideSum;

/// y and z are sums of rows, which are formed as they are read.
#[derive(Clone, Copy)]
pub(super) struct Operands<'a, V: Vector> {
    pub(super) x: &'a [V; PAIRS],
    pub(super) y: [&'a Row<V::Narrow>; 3],
    pub(super) z: [&'a [V; TERMS]; 2],
    /// The form ends with the triples a < b < c for this pair [b, c].
    pub(super) last_pair: [usize; 2],
}

/// Sets x_{i,t} = `table[joined[t]][i] + table[joined[i]][t]` for i < t ≤ `last`.
#[inline(always)]
pub(super) fn find_x<V: Vector>(
    table: &[Row<V::Narrow>],
    joined: &[u16; MAX_POINTS],
    last: usize,
    x: &mut [V; PAIRS],
) {
    V::enabled(
        #[inline(always)]
        || {
            let mut rows = [&table[usize::from(joined[0])].0; MAX_POINTS];
            macro_rules! for_each_t {
                ($($t:literal)*) => {$(
                    if $t <= last {
                        rows[$t] = &table[usize::from(joined[$t])].0;
                        for i in 0..$t {
                            x[pair(i, $t)] = V::widen(rows[$t][i] + rows[i][$t]);
                        }
                    } else {
                        return;
                    }
                )*};
            }
            for_each_t!(1 2 3 4 5 6 7 8 9 10 11);
        },
    );
}

/// Adds Σ_S Σ_{o∈S} z_S·x_{S−o}·y_o + Σ_I Σ_{o∈I} z_I·x_I·y_o to `sums`, three products to each.
///
/// With `KEEP_Z` it also writes z to `kept_z`.
#[inline(always)]
pub(super) fn add_form<V: Vector, const KEEP_Z: bool>(
    operands: &Operands<V>,
    sums: &mut [WideSum<V>; 4],
    kept_z: &mut [V; TERMS],
) {
    V::enabled(
        #[inline(always)]
        || unrolled::<V, KEEP_Z>(operands, sums, kept_z),
    );
}

#[inline(always)]
fn unrolled<V: Vector, const KEEP_Z: bool>(
    operands: &Operands<V>,
    sums: &mut [WideSum<V>; 4],
    kept_z: &mut [V; TERMS],
) {
    let Operands {
        x,
        z,
        last_pair: [last_b, last_c],
        ..
    } = *operands;
    assert!(last_b < last_c && last_c < MAX_POINTS);
    // The coefficient of y_o: from the terms in which o is the largest point, and from the others.
    // Constant indices keep the second in registers.
    let mut as_largest = [V::zero(); MAX_POINTS];
    let mut by_point = [V::zero(); MAX_POINTS];
    for c in 1..last_c + 1 {
        let (pairs, terms) = STARTS[c];
        let mut plane = Plane::<V, KEEP_Z> {
            x,
            x_at_c: window(x, pairs),
            z_parts: [window(z[0], terms), window(z[1], terms)],
            kept_z: kept_z[terms..].first_chunk_mut().expect("as for `window`"),
            by_point: &mut by_point,
            at_c: [V::zero(); 2],
        };
        let rows = if c == last_c { last_b + 1 } else { c };
        macro_rules! in_twos {
            ($($b:literal)*) => {
                'plane: {
                    $(
                        if rows == $b + 1 { plane.rows::<$b, 1>(); break 'plane; }
                        plane.rows::<$b, 2>(); if rows == $b + 2 { break 'plane; }
                    )*
                    plane.rows::<10, 1>();
                }
            };
        }
        in_twos!(0 2 4 6 8);
        as_largest[c] = plane.at_c[0] + plane.at_c[1];
    }
    macro_rules! for_each_point {
        ($($o:literal)*) => {$(
            if $o < last_c + 1 {
                let y = V::widen(operands.y[0].0[$o] + operands.y[1].0[$o] + operands.y[2].0[$o]);
                sums[$o % 4].add_product(by_point[$o] + as_largest[$o], y);
            }
        )*};
    }
    for_each_point!(0 1 2 3 4 5 6 7 8 9 10 11);
}

/// The terms with one largest point c. Row b has the pair {b, c} and the triples {a, b, c} with a < b.
struct Plane<'a, V: Vector, const KEEP_Z: bool> {
    x: &'a [V; PAIRS],
    x_at_c: &'a [V; MAX_POINTS - 1],
    z_parts: [&'a [V; PAIRS]; 2],
    kept_z: &'a mut [V; PAIRS],
    by_point: &'a mut [V; MAX_POINTS],
    at_c: [V; 2],
}

impl<V: Vector, const KEEP_Z: bool> Plane<'_, V, KEEP_Z> {
    /// Rows go side by side, so that one multiply-add need not wait for the one before.
    #[inline(always)]
    fn rows<const FIRST: usize, const COUNT: usize>(&mut self) {
        let (mut x_bc, mut at_b) = ([V::zero(); COUNT], [V::zero(); COUNT]);
        for row in 0..COUNT {
            x_bc[row] = self.x_at_c[FIRST + row];
            at_b[row] = self.z(pair(0, FIRST + row + 1)) * x_bc[row];
            self.at_c[row % 2] = self.at_c[row % 2] + at_b[row];
        }
        macro_rules! for_each_a {
            ($($a:literal)*) => {$(
                for row in 0..COUNT {
                    let (b, turn) = (FIRST + row, ($a * COUNT + row) % 2);
                    if $a < b {
                        let z = self.z(pair(0, b + 1) + 1 + $a);
                        self.by_point[$a] = z.mul_add(x_bc[row], self.by_point[$a]);
                        at_b[row] = z.mul_add(self.x_at_c[$a], at_b[row]);
                        self.at_c[turn] = z.mul_add(self.x[pair($a, b)], self.at_c[turn]);
                    }
                }
            )*};
        }
        for_each_a!(0 1 2 3 4 5 6 7 8 9);
        for (row, at_b) in at_b.into_iter().enumerate() {
            self.by_point[FIRST + row] = self.by_point[FIRST + row] + at_b;
        }
        // Makes the next rows read x again, which would otherwise push the sums out of the registers.
        std::hint::black_box(());
    }

    #[inline(always)]
    fn z(&mut self, place: usize) -> V {
        let z = self.z_parts[0][place] + self.z_parts[1][place];
        if KEEP_Z {
            self.kept_z[place] = z;
        }
        z
    }
}

/// Where the pairs, and the terms, with each largest point start.
const STARTS: [(usize, usize); MAX_POINTS] = {
    let (mut starts, mut c) = ([(0, 0); MAX_POINTS], 0);
    while c < MAX_POINTS {
        starts[c] = (pair(0, c), term(0, c));
        c += 1;
    }
    starts
};

#[inline(always)]
fn window<N, const LENGTH: usize>(row: &[N], start: usize) -> &[N; LENGTH] {
    row[start..]
        .first_chunk()
        .expect("the last point's window ends with the row")
}
