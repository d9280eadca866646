//! Paints pixels that hold their own colour: each channel looks five bits of its own up in a table.

use crate::output::Rgb;

/// Where one channel comes from.
#[derive(Clone, Copy)]
pub struct Channel<'a> {
    pub bytes: &'a [u8; 256],
    /// The lowest of the five bits. 3 at most.
    pub shift: u8,
    pub levels: &'a [u8; 32],
}

/// The specification of the vector versions.
pub(super) fn paint_channels_plainly(channels: [Channel; 3], pixels: &mut [Rgb; 256]) {
    for (x, pixel) in pixels.iter_mut().enumerate() {
        let [blue, green, red] =
            channels.map(|channel| channel.levels[usize::from(channel.bytes[x] >> channel.shift & 31)]);
        *pixel = Rgb::from_le_bytes([blue, green, red, 0]);
    }
}

/// The channels are blue, green and red.
pub fn paint_channels(channels: [Channel; 3], pixels: &mut [Rgb; 256]) {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") {
        // SAFETY: the processor has AVX2.
        return unsafe { paint_avx2(channels, pixels) };
    }
    #[cfg(any(
        target_arch = "aarch64",
        all(target_arch = "arm", target_os = "linux", target_abi = "eabihf")
    ))]
    if super::neon::is_present() {
        // SAFETY: the processor has NEON.
        return unsafe { paint_neon(channels, pixels) };
    }
    paint_channels_plainly(channels, pixels);
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2")]
fn paint_avx2(channels: [Channel; 3], pixels: &mut [Rgb; 256]) {
    use std::arch::x86_64::{_mm_cvtsi32_si128, _mm256_srl_epi16};

    use super::x86::{index_32, interleave_32, look_up_32, widen_table};

    let tables = [
        widen_table(*channels[0].levels),
        widen_table(*channels[1].levels),
        widen_table(*channels[2].levels),
    ];
    for (part, pixels) in pixels.as_chunks_mut::<32>().0.iter_mut().enumerate() {
        let levels = |number: usize| {
            let Channel { bytes, shift, .. } = channels[number];
            let bytes = bytemuck::cast(bytes.as_chunks::<32>().0[part]);
            look_up_32(tables[number], index_32(_mm256_srl_epi16(bytes, _mm_cvtsi32_si128(shift.into()))))
        };
        *pixels = interleave_32(levels(0), levels(1), levels(2));
    }
}

#[cfg(target_arch = "aarch64")]
#[target_feature(enable = "neon")]
fn paint_neon(channels: [Channel; 3], pixels: &mut [Rgb; 256]) {
    use std::arch::aarch64::*;

    // SAFETY: each table is the 32 bytes that are loaded.
    let tables = channels.map(|channel| unsafe { vld1q_u8_x2(channel.levels.as_ptr()) });
    for (part, pixels) in pixels.as_chunks_mut::<16>().0.iter_mut().enumerate() {
        let levels = |number: usize| {
            let Channel { bytes, shift, .. } = channels[number];
            // SAFETY: 16 bytes are loaded from 16.
            let bytes = unsafe { vld1q_u8(bytes.as_chunks::<16>().0[part].as_ptr()) };
            vqtbl2q_u8(tables[number], vandq_u8(vshlq_u8(bytes, vdupq_n_s8(-(shift as i8))), vdupq_n_u8(31)))
        };
        let colours = uint8x16x4_t(levels(0), levels(1), levels(2), vdupq_n_u8(0));
        // SAFETY: 64 bytes are stored to 16 pixels.
        unsafe { vst4q_u8(pixels.as_mut_ptr().cast(), colours) };
    }
}

/// In assembly, because stable Rust has no NEON intrinsics for 32-bit ARM.
///
/// # Safety
/// The processor must have NEON.
#[cfg(all(target_arch = "arm", target_os = "linux", target_abi = "eabihf"))]
unsafe fn paint_neon(channels: [Channel; 3], pixels: &mut [Rgb; 256]) {
    let tables: [[u8; 32]; 3] = channels.map(|channel| *channel.levels);
    let shifts: [[i8; 8]; 3] = channels.map(|channel| [-(channel.shift as i8); 8]);
    // SAFETY: it loads the 96 bytes of the tables, the 24 of the shifts and 32 × 8 of each channel, and
    // stores 32 × 8 pixels. d0 to d7 and d16 to d31 are the caller's to save, as `clobber_abi` declares.
    unsafe {
        std::arch::asm!(
            ".fpu neon",
            "vld1.8 {{d16-d19}}, [r4]!",
            "vld1.8 {{d20-d23}}, [r4]!",
            "vld1.8 {{d24-d27}}, [r4]",
            "vld1.8 {{d28-d30}}, [r5]",
            "vmov.i8 d3, #0",
            "vmov.i8 d31, #31",
            "mov r4, #32",
            "2:",
            "vld1.8 {{d4}}, [r0]!",
            "vld1.8 {{d5}}, [r1]!",
            "vld1.8 {{d6}}, [r2]!",
            "vshl.u8 d4, d4, d28",
            "vshl.u8 d5, d5, d29",
            "vshl.u8 d6, d6, d30",
            "vand d4, d4, d31",
            "vand d5, d5, d31",
            "vand d6, d6, d31",
            "vtbl.8 d0, {{d16-d19}}, d4",
            "vtbl.8 d1, {{d20-d23}}, d5",
            "vtbl.8 d2, {{d24-d27}}, d6",
            "vst4.8 {{d0-d3}}, [r3]!",
            "subs r4, r4, #1",
            "bne 2b",
            inout("r0") channels[0].bytes.as_ptr() => _,
            inout("r1") channels[1].bytes.as_ptr() => _,
            inout("r2") channels[2].bytes.as_ptr() => _,
            inout("r3") pixels.as_mut_ptr() => _,
            inout("r4") tables.as_ptr() => _,
            inout("r5") shifts.as_ptr() => _,
            clobber_abi("C"),
            options(nostack),
        );
    }
}
