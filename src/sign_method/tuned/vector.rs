//! The vectors that the kernels are written over. Each lane holds its own two-graph.

use std::hint::black_box;
use std::ops::{Add, Mul, Sub};

/// The most lanes of any vector.
pub(super) const MAX_LANES: usize = 8;

/// 32-bit integer lanes, whose sums and differences wrap.
pub(super) trait Integers: Copy + Default + Add<Output = Self> + Sub<Output = Self> {}
impl<const LANES: usize> Integers for Narrow<LANES> {}

/// A plain array, so that the compiler can add neighbouring ones in one instruction.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub(super) struct Narrow<const LANES: usize>([i32; LANES]);

impl<const LANES: usize> Default for Narrow<LANES> {
    #[inline(always)]
    fn default() -> Self {
        Self([0; LANES])
    }
}

macro_rules! wrapping {
    ($trait:ident, $method:ident, $operation:ident) => {
        impl<const LANES: usize> $trait for Narrow<LANES> {
            type Output = Self;
            #[inline(always)]
            fn $method(mut self, other: Self) -> Self {
                for lane in 0..LANES {
                    self.0[lane] = self.0[lane].$operation(other.0[lane]);
                }
                self
            }
        }
    };
}
wrapping!(Add, add, wrapping_add);
wrapping!(Sub, sub, wrapping_sub);

/// `f64` lanes that hold integers.
///
/// A type for an instruction set is named only after that set was detected, in `Tuned::evaluator`.
pub(super) trait Vector:
    Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self>
{
    const LANES: usize;
    type Narrow: Integers;

    /// Runs `kernel` with this vector's instructions enabled. It must be inlined to get them.
    fn enabled<R>(kernel: impl FnOnce() -> R) -> R;

    fn splat(value: f64) -> Self;
    /// Takes the first `LANES` values.
    fn from_lanes(lanes: &[f64; MAX_LANES]) -> Self;
    /// The lanes, then zeros.
    fn lanes(self) -> [f64; MAX_LANES];
    /// `self * factor + term`, for use where the product and the sum are both exact.
    fn mul_add(self, factor: Self, term: Self) -> Self;
    /// `self * factor + term`, rounded once.
    fn fused(self, factor: Self, term: Self) -> Self;
    /// The greater of `self` and the absolute value of `other`.
    fn max_abs(self, other: Self) -> Self;
    fn sqrt(self) -> Self;
    /// The lanes must fit.
    fn narrow(self) -> Self::Narrow;
    fn widen(narrow: Self::Narrow) -> Self;

    #[inline(always)]
    fn zero() -> Self {
        Self::splat(0.0)
    }

    #[inline(always)]
    fn any_above(self, limit: f64) -> bool {
        self.lanes()[..Self::LANES]
            .iter()
            .fold(false, |any, &lane| any | (lane > limit))
    }

    #[inline(always)]
    fn greatest(self) -> f64 {
        self.lanes().into_iter().fold(0.0, f64::max)
    }
}

/// Measures the multiply-adds a second of 12 independent sums.
pub(super) fn peak<V: Vector>() -> f64 {
    const ROUNDS: usize = 20_000_000;
    let clock = cpu_time::ThreadTime::now();
    V::enabled(
        #[inline(always)]
        || {
            let (mut sums, factor) = black_box(([V::zero(); 12], V::splat(0.5)));
            for _ in 0..ROUNDS {
                for sum in &mut sums {
                    *sum = sum.mul_add(factor, factor);
                }
            }
            black_box(sums);
        },
    );
    (12 * ROUNDS * V::LANES) as f64 / clock.elapsed().as_secs_f64()
}

/// Plain arrays, which the compiler maps to the target's basic vectors.
#[derive(Clone, Copy)]
#[repr(align(16))]
pub(super) struct Portable([f64; 2]);

macro_rules! lanewise {
    ($type:ident, $trait:ident, $method:ident, $operation:expr) => {
        impl $trait for $type {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self([
                    $operation(self.0[0], other.0[0]),
                    $operation(self.0[1], other.0[1]),
                ])
            }
        }
    };
}
lanewise!(Portable, Add, add, f64::add);
lanewise!(Portable, Sub, sub, f64::sub);
lanewise!(Portable, Mul, mul, f64::mul);

impl Vector for Portable {
    const LANES: usize = 2;
    type Narrow = Narrow<2>;

    #[inline(never)]
    fn enabled<R>(kernel: impl FnOnce() -> R) -> R {
        kernel()
    }
    #[inline(always)]
    fn splat(value: f64) -> Self {
        Self([value; 2])
    }
    #[inline(always)]
    fn from_lanes(lanes: &[f64; MAX_LANES]) -> Self {
        Self([lanes[0], lanes[1]])
    }
    #[inline(always)]
    fn lanes(self) -> [f64; MAX_LANES] {
        std::array::from_fn(|lane| self.0.get(lane).copied().unwrap_or(0.0))
    }
    #[inline(always)]
    fn mul_add(self, factor: Self, term: Self) -> Self {
        self * factor + term
    }
    #[inline(always)]
    fn fused(self, factor: Self, term: Self) -> Self {
        Self([0, 1].map(|lane| self.0[lane].mul_add(factor.0[lane], term.0[lane])))
    }
    #[inline(always)]
    fn max_abs(self, other: Self) -> Self {
        Self([0, 1].map(|lane| self.0[lane].max(other.0[lane].abs())))
    }
    #[inline(always)]
    fn sqrt(self) -> Self {
        Self(self.0.map(f64::sqrt))
    }
    #[inline(always)]
    fn narrow(self) -> Narrow<2> {
        Narrow(self.0.map(|value| value as i32))
    }
    #[inline(always)]
    fn widen(narrow: Narrow<2>) -> Self {
        Self([narrow.0[0].into(), narrow.0[1].into()])
    }
}

#[cfg(all(target_arch = "x86_64", not(steiner_portable)))]
pub(super) use x86::{Avx2, Avx512};

#[cfg(all(target_arch = "x86_64", not(steiner_portable)))]
mod x86 {
    use std::arch::x86_64::*;
    use std::mem::transmute;

    use super::*;

    /// Calls intrinsics from a method of one of this module's types.
    macro_rules! detected {
        ($call:expr) => {
            // SAFETY: the type is used only where its instruction set was detected (see `Vector`),
            // the loads and stores stay within their arrays, and any bits are valid integers.
            unsafe { $call }
        };
    }

    macro_rules! operator {
        ($type:ident, $trait:ident, $method:ident, $intrinsic:ident) => {
            impl $trait for $type {
                type Output = Self;
                #[inline(always)]
                fn $method(self, other: Self) -> Self {
                    Self(detected!($intrinsic(self.0, other.0)))
                }
            }
        };
    }

    macro_rules! vector {
        (
            $wide:ident($floats:ty), $integers:ty, $lanes:literal, $features:literal,
            $add:ident, $sub:ident, $mul:ident, $fused:ident, $max:ident, $and_not:ident,
            $sqrt:ident, $splat:ident, $load:ident, $store:ident,
            $to_narrow:ident, $to_wide:ident
        ) => {
            #[derive(Clone, Copy)]
            pub(in super::super) struct $wide($floats);

            operator!($wide, Add, add, $add);
            operator!($wide, Sub, sub, $sub);
            operator!($wide, Mul, mul, $mul);

            impl Vector for $wide {
                const LANES: usize = $lanes;
                type Narrow = Narrow<$lanes>;

                #[inline(always)]
                fn enabled<R>(kernel: impl FnOnce() -> R) -> R {
                    #[target_feature(enable = $features)]
                    #[inline(never)]
                    fn with_features<R>(kernel: impl FnOnce() -> R) -> R {
                        kernel()
                    }
                    detected!(with_features(kernel))
                }
                #[inline(always)]
                fn splat(value: f64) -> Self {
                    Self(detected!($splat(value)))
                }
                #[inline(always)]
                fn from_lanes(lanes: &[f64; MAX_LANES]) -> Self {
                    Self(detected!($load(lanes.as_ptr())))
                }
                #[inline(always)]
                fn lanes(self) -> [f64; MAX_LANES] {
                    let mut lanes = [0.0; MAX_LANES];
                    detected!($store(lanes.as_mut_ptr(), self.0));
                    lanes
                }
                #[inline(always)]
                fn mul_add(self, factor: Self, term: Self) -> Self {
                    self.fused(factor, term)
                }
                #[inline(always)]
                fn fused(self, factor: Self, term: Self) -> Self {
                    Self(detected!($fused(self.0, factor.0, term.0)))
                }
                #[inline(always)]
                fn max_abs(self, other: Self) -> Self {
                    Self(detected!($max(self.0, $and_not($splat(-0.0), other.0))))
                }
                #[inline(always)]
                fn sqrt(self) -> Self {
                    Self(detected!($sqrt(self.0)))
                }
                #[inline(always)]
                fn narrow(self) -> Narrow<$lanes> {
                    detected!(transmute::<$integers, Narrow<$lanes>>($to_narrow(self.0)))
                }
                #[inline(always)]
                fn widen(narrow: Narrow<$lanes>) -> Self {
                    Self(detected!($to_wide(transmute::<Narrow<$lanes>, $integers>(
                        narrow
                    ))))
                }
            }
        };
    }

    vector! {
        Avx2(__m256d), __m128i, 4, "avx2,fma",
        _mm256_add_pd, _mm256_sub_pd, _mm256_mul_pd, _mm256_fmadd_pd, _mm256_max_pd, _mm256_andnot_pd,
        _mm256_sqrt_pd, _mm256_set1_pd, _mm256_loadu_pd, _mm256_storeu_pd,
        _mm256_cvttpd_epi32, _mm256_cvtepi32_pd
    }

    vector! {
        Avx512(__m512d), __m256i, 8, "avx2,fma,avx512f,avx512dq,avx512vl",
        _mm512_add_pd, _mm512_sub_pd, _mm512_mul_pd, _mm512_fmadd_pd, _mm512_max_pd, _mm512_andnot_pd,
        _mm512_sqrt_pd, _mm512_set1_pd, _mm512_loadu_pd, _mm512_storeu_pd,
        _mm512_cvttpd_epi32, _mm512_cvtepi32_pd
    }
}
