//! The innermost loop of the cube: the third form, for one pair of terms α and β.

use super::super::canonical::MAX_POINTS;
use super::cube::{PAIRS, TERMS, pair, term};
use super::vector::Vector;
use super::wide::WideSum;

/// Each of x, y and z is a sum of rows, which is formed as it is read.
#[derive(Clone, Copy)]
pub(super) struct Operands<'a, N> {
    pub(super) x: [&'a [N; PAIRS]; 3],
    /// y_o is the sum of the entries o of these.
    pub(super) y: [&'a [N; MAX_POINTS]; 3],
    pub(super) z: [&'a [N; TERMS]; 2],
    /// The form ends with the triples a < b < c for this pair [b, c].
    pub(super) last_pair: [usize; 2],
}

/// Adds Σ_S Σ_{o∈S} z_S·x_{S−o}·y_o + Σ_I Σ_{o∈I} z_I·x_I·y_o to `sums`, three products to each.
///
/// With `KEEP_Z` it also writes z to `kept_z`. `x` is working memory.
#[inline(always)]
pub(super) fn add_form<V: Vector, const KEEP_Z: bool>(
    operands: &Operands<V::Narrow>,
    sums: &mut [WideSum<V>; 4],
    x: &mut [V; PAIRS],
    kept_z: &mut [V::Narrow; TERMS],
) {
    V::enabled(
        #[inline(always)]
        || unrolled::<V, KEEP_Z>(*operands, sums, x, kept_z),
    );
}

#[inline(always)]
fn unrolled<V: Vector, const KEEP_Z: bool>(
    operands: Operands<V::Narrow>,
    sums: &mut [WideSum<V>; 4],
    x: &mut [V; PAIRS],
    kept_z: &mut [V::Narrow; TERMS],
) {
    let [last_b, last_c] = operands.last_pair;
    assert!(last_b < last_c && last_c < MAX_POINTS);
    // The coefficient of y_o: from the terms in which o is the largest point, and from the others.
    let mut as_largest = [V::zero(); MAX_POINTS];
    let mut by_point = [V::zero(); MAX_POINTS];
    // x_{a,c} for each a. Constant indices keep this and `by_point` in registers.
    let mut x_row = [V::zero(); MAX_POINTS];
    for c in 1..last_c + 1 {
        let (pairs, terms) = STARTS[c];
        let x_parts: [&[_; MAX_POINTS - 1]; 3] = [window(operands.x[0], pairs), window(operands.x[1], pairs), window(operands.x[2], pairs)];
        let z_parts: [&[_; PAIRS]; 2] = [window(operands.z[0], terms), window(operands.z[1], terms)];
        let kept_z: &mut [_; PAIRS] = kept_z[terms..].first_chunk_mut().expect("as for `window`");
        assert!(pairs <= PAIRS - (MAX_POINTS - 1));
        let end = if c == last_c { last_b } else { c - 1 };
        // Two sums, so that one multiply-add need not wait for the one before.
        let mut at_c = [V::zero(); 2];
        macro_rules! z {
            ($place:expr) => {{
                let z = z_parts[0][$place] + z_parts[1][$place];
                if KEEP_Z {
                    kept_z[$place] = z;
                }
                V::widen(z)
            }};
        }
        macro_rules! for_each_b {
            ($($b:literal)*) => {
                'row: {$(
                    let x_bc = V::widen(x_parts[0][$b] + x_parts[1][$b] + x_parts[2][$b]);
                    (x_row[$b], x[pairs + $b]) = (x_bc, x_bc);
                    let start = const { pair(0, $b + 1) };
                    let z = z!(start);
                    by_point[$b] = x_bc.mul_add(z, by_point[$b]);
                    at_c[start % 2] = x_bc.mul_add(z, at_c[start % 2]);
                    for a in 0..$b {
                        let (z, turn) = (z!(start + 1 + a), (start + 1 + a) % 2);
                        by_point[a] = x_bc.mul_add(z, by_point[a]);
                        by_point[$b] = x_row[a].mul_add(z, by_point[$b]);
                        at_c[turn] = x[const { pair(0, $b) } + a].mul_add(z, at_c[turn]);
                    }
                    if $b == end {
                        break 'row;
                    }
                )*}
            };
        }
        for_each_b!(0 1 2 3 4 5 6 7 8 9 10);
        as_largest[c] = at_c[0] + at_c[1];
    }
    macro_rules! for_each_point {
        ($($o:literal)*) => {$(
            if $o <= last_c {
                let y = V::widen(operands.y[0][$o] + operands.y[1][$o] + operands.y[2][$o]);
                sums[$o % 4].add_product(by_point[$o] + as_largest[$o], y);
            }
        )*};
    }
    for_each_point!(0 1 2 3 4 5 6 7 8 9 10 11);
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
    row[start..].first_chunk().expect("the last point's window ends with the row")
}
