//! Integer vectors. Each lane holds its own two-graph, as two `i32` or as one `i64`.

use std::ops::{Add, Sub};

/// A low and a high `i32` in each lane. Sums and differences wrap.
pub(super) trait Halves: Copy + Add<Output = Self> + Sub<Output = Self> {
    type Long: Longs;

    fn zero() -> Self;
    /// The low halves of `self` with the high halves of `other`.
    fn join(self, other: Self) -> Self;
    /// Each low half, twice.
    fn lows(self) -> Self;
    /// Each high half, twice.
    fn highs(self) -> Self;
    /// The products of the low halves.
    fn times(self, other: Self) -> Self::Long;
    fn abs(self) -> Self;
    fn max(self, other: Self) -> Self;
    /// Divides by 2^`bits`, rounding down.
    fn shifted_down(self, bits: u32) -> Self;
    fn shifted_up(self, bits: u32) -> Self;
    fn half(&self, lane: usize, half: usize) -> i32;
    /// A hint that `address` will soon be read. It need not be valid.
    fn prefetch(address: *const Self);
    /// The same for a later read: it leaves the first cache alone.
    fn prefetch_far(address: *const Self);

    /// The low halves of both, and the high halves of both.
    #[inline(always)]
    fn transposed(self, other: Self) -> [Self; 2] {
        [self.join(other.lows()), self.highs().join(other)]
    }
}

/// An `i64` in each lane. Sums and differences wrap.
pub(super) trait Longs: Copy + Add<Output = Self> + Sub<Output = Self> {
    fn zero() -> Self;
    fn lane(&self, lane: usize) -> i64;

    /// The same value, which the compiler must have ready before it reads more memory.
    ///
    /// It would otherwise regroup long sums of integers, and run out of registers.
    #[inline(always)]
    fn settled(self) -> Self {
        self
    }
}

macro_rules! operators {
    ($type:ident, |$left:ident, $right:ident| $sum:expr, $difference:expr) => {
        impl Add for $type {
            type Output = Self;
            #[inline(always)]
            fn add(self, other: Self) -> Self {
                let ($left, $right) = (self, other);
                Self($sum)
            }
        }

        impl Sub for $type {
            type Output = Self;
            #[inline(always)]
            fn sub(self, other: Self) -> Self {
                let ($left, $right) = (self, other);
                Self($difference)
            }
        }
    };
}

#[derive(Clone, Copy)]
#[repr(align(16))]
pub(super) struct PortableHalves(pub(super) [i32; 4]);

#[derive(Clone, Copy)]
pub(super) struct PortableLongs([i64; 2]);

#[inline(always)]
fn each(
    left: PortableHalves,
    right: PortableHalves,
    operation: impl Fn(i32, i32) -> i32,
) -> [i32; 4] {
    let ([a, b, c, d], [e, f, g, h]) = (left.0, right.0);
    [
        operation(a, e),
        operation(b, f),
        operation(c, g),
        operation(d, h),
    ]
}

operators!(
    PortableHalves,
    |a, b| each(a, b, i32::wrapping_add),
    each(a, b, i32::wrapping_sub)
);
operators!(
    PortableLongs,
    |a, b| [a.0[0].wrapping_add(b.0[0]), a.0[1].wrapping_add(b.0[1])],
    [a.0[0].wrapping_sub(b.0[0]), a.0[1].wrapping_sub(b.0[1])]
);

impl Halves for PortableHalves {
    type Long = PortableLongs;

    #[inline(always)]
    fn zero() -> Self {
        Self([0; 4])
    }
    #[inline(always)]
    fn join(self, other: Self) -> Self {
        Self([self.0[0], other.0[1], self.0[2], other.0[3]])
    }
    #[inline(always)]
    fn lows(self) -> Self {
        Self([self.0[0], self.0[0], self.0[2], self.0[2]])
    }
    #[inline(always)]
    fn highs(self) -> Self {
        Self([self.0[1], self.0[1], self.0[3], self.0[3]])
    }
    #[inline(always)]
    fn times(self, other: Self) -> PortableLongs {
        let product = |at: usize| i64::from(self.0[at]) * i64::from(other.0[at]);
        PortableLongs([product(0), product(2)])
    }
    #[inline(always)]
    fn abs(self) -> Self {
        Self(each(self, self, |half, _| half.wrapping_abs()))
    }
    #[inline(always)]
    fn max(self, other: Self) -> Self {
        Self(each(self, other, i32::max))
    }
    #[inline(always)]
    fn shifted_down(self, bits: u32) -> Self {
        Self(each(self, self, |half, _| half >> bits))
    }
    #[inline(always)]
    fn shifted_up(self, bits: u32) -> Self {
        Self(each(self, self, |half, _| half << bits))
    }
    #[inline(always)]
    fn half(&self, lane: usize, half: usize) -> i32 {
        self.0[2 * lane + half]
    }
    #[inline(always)]
    fn prefetch(_: *const Self) {}
    #[inline(always)]
    fn prefetch_far(_: *const Self) {}
}

impl Longs for PortableLongs {
    #[inline(always)]
    fn zero() -> Self {
        Self([0; 2])
    }
    #[inline(always)]
    fn lane(&self, lane: usize) -> i64 {
        self.0[lane]
    }
}

#[cfg(all(target_arch = "x86_64", not(steiner_portable)))]
pub(super) mod x86 {
    use std::arch::asm;
    use std::arch::x86_64::*;
    use std::mem::transmute;

    use super::*;

    macro_rules! detected {
        ($call:expr) => {
            // SAFETY: these types are used only with a `Vector` of their instruction set, which was
            // detected. Any bits are valid integers, and a prefetch reads nothing.
            unsafe { $call }
        };
    }

    macro_rules! integers {
        (
            $halves:ident, $longs:ident, $register:ty, $lanes:literal, $feature:literal, $class:ident,
            $zero:ident, $add:ident, $sub:ident, $add_long:ident, $sub_long:ident, $times:ident,
            $abs:ident, $max:ident, $down:ident, $up:ident, $shuffle:ident, $join:expr
        ) => {
            #[derive(Clone, Copy)]
            pub(in super::super) struct $halves(pub(in super::super) $register);

            #[derive(Clone, Copy)]
            pub(in super::super) struct $longs($register);

            operators!($halves, |a, b| detected!($add(a.0, b.0)), detected!($sub(a.0, b.0)));
            operators!($longs, |a, b| detected!($add_long(a.0, b.0)), detected!($sub_long(a.0, b.0)));

            impl Halves for $halves {
                type Long = $longs;

                #[inline(always)]
                fn zero() -> Self {
                    Self(detected!($zero()))
                }
                #[inline(always)]
                fn join(self, other: Self) -> Self {
                    Self(detected!($join(self.0, other.0)))
                }
                #[inline(always)]
                fn lows(self) -> Self {
                    Self(detected!($shuffle::<0b1010_0000>(self.0)))
                }
                #[inline(always)]
                fn highs(self) -> Self {
                    Self(detected!($shuffle::<0b1111_0101>(self.0)))
                }
                #[inline(always)]
                fn times(self, other: Self) -> $longs {
                    $longs(detected!($times(self.0, other.0)))
                }
                #[inline(always)]
                fn abs(self) -> Self {
                    Self(detected!($abs(self.0)))
                }
                #[inline(always)]
                fn max(self, other: Self) -> Self {
                    Self(detected!($max(self.0, other.0)))
                }
                #[inline(always)]
                fn shifted_down(self, bits: u32) -> Self {
                    Self(detected!($down(self.0, _mm_cvtsi32_si128(bits as i32))))
                }
                #[inline(always)]
                fn shifted_up(self, bits: u32) -> Self {
                    Self(detected!($up(self.0, _mm_cvtsi32_si128(bits as i32))))
                }
                #[inline(always)]
                fn half(&self, lane: usize, half: usize) -> i32 {
                    detected!(transmute::<&$register, &[[i32; 2]; $lanes]>(&self.0))[lane][half]
                }
                #[inline(always)]
                fn prefetch(address: *const Self) {
                    detected!(_mm_prefetch::<_MM_HINT_T0>(address.cast()))
                }
                #[inline(always)]
                fn prefetch_far(address: *const Self) {
                    detected!(_mm_prefetch::<_MM_HINT_T1>(address.cast()))
                }
            }

            impl Longs for $longs {
                #[inline(always)]
                fn zero() -> Self {
                    Self(detected!($zero()))
                }
                #[inline(always)]
                fn lane(&self, lane: usize) -> i64 {
                    detected!(transmute::<&$register, &[i64; $lanes]>(&self.0))[lane]
                }
                #[inline(always)]
                fn settled(self) -> Self {
                    #[target_feature(enable = $feature)]
                    #[inline]
                    fn settle(mut value: $register) -> $register {
                        // SAFETY: there is no instruction.
                        unsafe { asm!("/* {0} */", inout($class) value, options(nostack, preserves_flags)) };
                        value
                    }
                    Self(detected!(settle(self.0)))
                }
            }
        };
    }

    integers! {
        Avx2Halves, Avx2Longs, __m256i, 4, "avx2", ymm_reg,
        _mm256_setzero_si256, _mm256_add_epi32, _mm256_sub_epi32, _mm256_add_epi64, _mm256_sub_epi64,
        _mm256_mul_epi32, _mm256_abs_epi32, _mm256_max_epi32, _mm256_sra_epi32, _mm256_sll_epi32,
        _mm256_shuffle_epi32, _mm256_blend_epi32::<0xaa>
    }

    /// # Safety
    ///
    /// The CPU must have AVX-512F.
    #[inline(always)]
    unsafe fn blend_512(low: __m512i, high: __m512i) -> __m512i {
        detected!(_mm512_mask_blend_epi32(0xaaaa, low, high))
    }

    integers! {
        Avx512Halves, Avx512Longs, __m512i, 8, "avx512f", zmm_reg,
        _mm512_setzero_si512, _mm512_add_epi32, _mm512_sub_epi32, _mm512_add_epi64, _mm512_sub_epi64,
        _mm512_mul_epi32, _mm512_abs_epi32, _mm512_max_epi32, _mm512_sra_epi32, _mm512_sll_epi32,
        _mm512_shuffle_epi32, blend_512
    }
}
