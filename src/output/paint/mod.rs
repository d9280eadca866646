//! Looks a line of palette entries up in the palette: plainly, or with vector shuffles.
#![allow(unsafe_code)]

mod channels;

pub use channels::{Channel, paint_channels};

use super::{Palette, Rgb};

/// The specification of the vector versions. Only the low five bits of an entry count.
pub fn paint_plainly(entries: &[u8], palette: &Palette, pixels: &mut [Rgb]) {
    for (pixel, &entry) in pixels.iter_mut().zip(entries) {
        *pixel = palette.get(entry);
    }
}

pub fn paint(entries: &[u8; 256], palette: &Palette, pixels: &mut [Rgb; 256]) {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") {
        // SAFETY: the processor has AVX2.
        return unsafe { x86::paint_avx2(entries, palette, pixels) };
    } else if is_x86_feature_detected!("ssse3") {
        // SAFETY: the processor has SSSE3.
        return unsafe { x86::paint_ssse3(entries, palette, pixels) };
    }
    #[cfg(any(
        target_arch = "aarch64",
        all(target_arch = "arm", target_os = "linux", target_abi = "eabihf")
    ))]
    if neon::is_present() {
        // SAFETY: the processor has NEON.
        return unsafe { neon::paint(entries, palette, pixels) };
    }
    paint_plainly(entries, palette, pixels);
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;

    use bytemuck::cast;

    use super::{Palette, Rgb};

    /// A shuffle looks in 16 bytes and gives 0 for an index with bit 7 set. Adding this sets that
    /// bit for entries 16 to 31.
    const UPPER_HALF_TO_SIGN: i8 = 0x70;

    #[target_feature(enable = "ssse3")]
    pub fn paint_ssse3(entries: &[u8; 256], palette: &Palette, pixels: &mut [Rgb; 256]) {
        let tables: [[__m128i; 2]; 3] = cast(palette.channels);
        for (&entries, pixels) in entries.as_chunks::<16>().0.iter().zip(pixels.as_chunks_mut::<16>().0) {
            let entries = _mm_and_si128(cast(entries), _mm_set1_epi8(31));
            let lower = _mm_add_epi8(entries, _mm_set1_epi8(UPPER_HALF_TO_SIGN));
            let upper = _mm_xor_si128(lower, _mm_set1_epi8(i8::MIN));
            let look_up = |[low, high]: [__m128i; 2]| {
                _mm_or_si128(_mm_shuffle_epi8(low, lower), _mm_shuffle_epi8(high, upper))
            };
            let blue = look_up(tables[0]);
            let green = look_up(tables[1]);
            let red = look_up(tables[2]);
            let zero = _mm_setzero_si128();
            let first = _mm_unpacklo_epi8(blue, green);
            let first_red = _mm_unpacklo_epi8(red, zero);
            let second = _mm_unpackhi_epi8(blue, green);
            let second_red = _mm_unpackhi_epi8(red, zero);
            *pixels = cast([
                _mm_unpacklo_epi16(first, first_red),
                _mm_unpackhi_epi16(first, first_red),
                _mm_unpacklo_epi16(second, second_red),
                _mm_unpackhi_epi16(second, second_red),
            ]);
        }
    }

    #[target_feature(enable = "avx2")]
    pub fn paint_avx2(entries: &[u8; 256], palette: &Palette, pixels: &mut [Rgb; 256]) {
        let [blue, green, red] = palette.channels;
        let tables = [widen_table(blue), widen_table(green), widen_table(red)];
        for (&entries, pixels) in entries.as_chunks::<32>().0.iter().zip(pixels.as_chunks_mut::<32>().0) {
            let index = index_32(cast(entries));
            *pixels = interleave_32(
                look_up_32(tables[0], index),
                look_up_32(tables[1], index),
                look_up_32(tables[2], index),
            );
        }
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    pub fn widen_table(table: [u8; 32]) -> [__m256i; 2] {
        let [low, high]: [__m128i; 2] = cast(table);
        [_mm256_broadcastsi128_si256(low), _mm256_broadcastsi128_si256(high)]
    }

    /// The low five bits of 32 bytes, as indices into each half of a table.
    #[inline]
    #[target_feature(enable = "avx2")]
    pub fn index_32(bytes: __m256i) -> [__m256i; 2] {
        // Unpacking stays within each half of a vector; this order of fours makes up for it.
        let bytes = _mm256_permutevar8x32_epi32(bytes, _mm256_setr_epi32(0, 2, 4, 6, 1, 3, 5, 7));
        let lower = _mm256_add_epi8(
            _mm256_and_si256(bytes, _mm256_set1_epi8(31)),
            _mm256_set1_epi8(UPPER_HALF_TO_SIGN),
        );
        [lower, _mm256_xor_si256(lower, _mm256_set1_epi8(i8::MIN))]
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    pub fn look_up_32([low, high]: [__m256i; 2], [lower, upper]: [__m256i; 2]) -> __m256i {
        _mm256_or_si256(_mm256_shuffle_epi8(low, lower), _mm256_shuffle_epi8(high, upper))
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    pub fn interleave_32(blue: __m256i, green: __m256i, red: __m256i) -> [Rgb; 32] {
        let zero = _mm256_setzero_si256();
        let first = _mm256_unpacklo_epi8(blue, green);
        let first_red = _mm256_unpacklo_epi8(red, zero);
        let second = _mm256_unpackhi_epi8(blue, green);
        let second_red = _mm256_unpackhi_epi8(red, zero);
        cast([
            _mm256_unpacklo_epi16(first, first_red),
            _mm256_unpackhi_epi16(first, first_red),
            _mm256_unpacklo_epi16(second, second_red),
            _mm256_unpackhi_epi16(second, second_red),
        ])
    }
}

#[cfg(target_arch = "aarch64")]
mod neon {
    use std::arch::aarch64::*;

    use super::{Palette, Rgb};

    pub fn is_present() -> bool {
        std::arch::is_aarch64_feature_detected!("neon")
    }

    #[target_feature(enable = "neon")]
    pub fn paint(entries: &[u8; 256], palette: &Palette, pixels: &mut [Rgb; 256]) {
        // SAFETY: each channel is the 32 bytes that are loaded.
        let [blue, green, red] =
            palette.channels.each_ref().map(|channel| unsafe { vld1q_u8_x2(channel.as_ptr()) });
        for (entries, pixels) in entries.as_chunks::<16>().0.iter().zip(pixels.as_chunks_mut::<16>().0) {
            // SAFETY: 16 bytes are loaded from 16 entries, and 64 are stored to 16 pixels.
            unsafe {
                let entries = vandq_u8(vld1q_u8(entries.as_ptr()), vdupq_n_u8(31));
                let look_up = |table| vqtbl2q_u8(table, entries);
                vst4q_u8(
                    pixels.as_mut_ptr().cast(),
                    uint8x16x4_t(look_up(blue), look_up(green), look_up(red), vdupq_n_u8(0)),
                );
            }
        }
    }
}

/// In assembly, because stable Rust has no NEON intrinsics for 32-bit ARM.
#[cfg(all(target_arch = "arm", target_os = "linux", target_abi = "eabihf"))]
mod neon {
    use once_cell::sync::Lazy;

    use super::{Palette, Rgb};

    pub fn is_present() -> bool {
        const AT_HWCAP: std::ffi::c_ulong = 16;
        const HWCAP_NEON: std::ffi::c_ulong = 1 << 12;
        unsafe extern "C" {
            safe fn getauxval(key: std::ffi::c_ulong) -> std::ffi::c_ulong;
        }
        static PRESENT: Lazy<bool> = Lazy::new(|| getauxval(AT_HWCAP) & HWCAP_NEON != 0);
        *PRESENT
    }

    /// # Safety
    /// The processor must have NEON.
    pub unsafe fn paint(entries: &[u8; 256], palette: &Palette, pixels: &mut [Rgb; 256]) {
        // SAFETY: it loads the 96 bytes of the channels and 32 × 8 entries, and stores 32 × 8 pixels.
        // d0 to d7 and d16 to d31 are the caller's to save, as `clobber_abi` declares.
        unsafe {
            std::arch::asm!(
                ".fpu neon",
                "vld1.8 {{d16-d19}}, [r0]!",
                "vld1.8 {{d20-d23}}, [r0]!",
                "vld1.8 {{d24-d27}}, [r0]",
                "vmov.i8 d3, #0",
                "vmov.i8 d5, #31",
                "2:",
                "vld1.8 {{d4}}, [r1]!",
                "vand d4, d4, d5",
                "vtbl.8 d0, {{d16-d19}}, d4",
                "vtbl.8 d1, {{d20-d23}}, d4",
                "vtbl.8 d2, {{d24-d27}}, d4",
                "vst4.8 {{d0-d3}}, [r2]!",
                "subs r3, r3, #1",
                "bne 2b",
                inout("r0") palette.channels.as_ptr() => _,
                inout("r1") entries.as_ptr() => _,
                inout("r2") pixels.as_mut_ptr() => _,
                inout("r3") 32 => _,
                clobber_abi("C"),
                options(nostack),
            );
        }
    }
}

#[cfg(test)]
mod tests;
