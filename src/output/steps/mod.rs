//! Collects changes of level, and adds a band-limited step for each, many at a time.

#[cfg(test)]
mod tests;

use wide::{i16x8, i32x8};

use super::kernel::{ALIGNMENT, KERNEL, Kernel, PHASE_BITS, TAPS};

/// More than two PAL frames. One frame can be nearly that long after a damaged state is loaded.
pub const MOST_SAMPLES: usize = 2048;
const BATCH: usize = 64;

pub struct Steps {
    /// How much the level rises at each sample, without what is waiting.
    rises: Box<[i32; MOST_SAMPLES + TAPS]>,
    /// Positions and changes.
    waiting: [(u32, i16); BATCH],
    count: usize,
    kernel: &'static Kernel,
}

impl Steps {
    pub fn new() -> Self {
        Self {
            rises: Box::new([0; MOST_SAMPLES + TAPS]),
            waiting: [(0, 0); BATCH],
            count: 0,
            kernel: &KERNEL,
        }
    }

    /// `position` is in samples, with `PHASE_BITS` of fraction.
    #[inline]
    pub fn add(&mut self, position: u32, change: i16) {
        // No branch asks whether there is a change, as noise cannot be foreseen.
        self.waiting[self.count % BATCH] = (position, change);
        self.count += usize::from(change != 0);
        if self.count == BATCH {
            self.spread();
        }
    }

    /// How much the level rises at each sample.
    pub fn rises(&mut self) -> &mut [i32; MOST_SAMPLES + TAPS] {
        self.spread();
        &mut self.rises
    }

    #[inline(never)]
    fn spread(&mut self) {
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("avx2") {
            #[allow(unsafe_code)]
            // SAFETY: the processor has AVX2.
            return unsafe { self.spread_avx2() };
        }
        self.spread_portably();
    }

    fn spread_portably(&mut self) {
        self.spread_with(|rises, shares, change| {
            (i32x8::from(rises) + i16x8::from(shares).mul_widen(i16x8::splat(change))).to_array()
        });
    }

    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "avx2")]
    fn spread_avx2(&mut self) {
        use std::arch::x86_64::*;

        use bytemuck::cast;

        self.spread_with(|rises, shares, change| {
            // The upper half of each share is 0, so that the sum of two products is one product.
            let products = _mm256_madd_epi16(_mm256_cvtepu16_epi32(cast(shares)), _mm256_set1_epi16(change));
            cast(_mm256_add_epi32(cast(rises), products))
        });
    }

    /// `raised` adds eight shares of a change to eight rises.
    #[inline(always)]
    fn spread_with(&mut self, raised: impl Fn([i32; 8], [i16; 8], i16) -> [i32; 8]) {
        for &(position, change) in &self.waiting[..std::mem::take(&mut self.count)] {
            let first = (position >> PHASE_BITS) as usize % MOST_SAMPLES;
            let shape = self.kernel.shape(first, position as usize);
            // From a round sample, so that steps close together load just what the last one stored.
            let rises = self.rises[first - first % ALIGNMENT..][..ALIGNMENT + TAPS].as_chunks_mut().0;
            for (rises, &shares) in rises.iter_mut().zip(shape.as_chunks().0) {
                *rises = raised(*rises, shares, change);
            }
        }
    }
}
