//! The four drums that have one operator each. The bass drum is an ordinary channel.

use super::operator::{Operator, Tone, Voice};
use super::{Ym2413, to_converter};

/// The bits of register 0Eh that key the modulator and carrier of channels 6, 7 and 8.
pub const KEY_BITS: [[u8; 2]; 3] = [[0x10, 0x10], [0x01, 0x08], [0x04, 0x02]];

const HI_HAT: usize = 0;
const SNARE: usize = 1;
const TOM: usize = 2;
const CYMBAL: usize = 3;

/// A 23-bit register that feeds back bit 0 XOR bit 14, and shifts once for each of the 18 operators.
fn shift_noise_one_sample(noise: u32) -> u32 {
    let shift_nine = |noise: u32| noise >> 9 | ((noise ^ noise >> 14) & 0x1FF) << 14;
    shift_nine(shift_nine(noise & 0x7F_FFFF))
}

/// All drums but the tom jump between a few fixed places of the sine. These are their levels there.
struct Levels {
    /// Hi-hat and cymbal together, by the metallic bit and a bit of noise.
    metal: [[i32; 2]; 2],
    /// By a bit of the hi-hat's phase and a bit of noise.
    snare: [[i32; 2]; 2],
}

impl Levels {
    fn new(tones: &[Tone; 4]) -> Self {
        let at = |drum: usize, half: u32, angle: u32| to_converter(tones[drum].at(half << 9 | angle));
        let metal = |half, hi_hat| at(HI_HAT, half, hi_hat) + at(CYMBAL, half, 0x100);
        Self {
            metal: [[metal(0, 0x34), metal(0, 0xD0)], [metal(1, 0xD0), metal(1, 0x34)]],
            snare: [[at(SNARE, 0, 0), at(SNARE, 0, 0x100)], [at(SNARE, 1, 0x100), at(SNARE, 1, 0)]],
        }
    }

    #[inline(always)]
    fn sum(&self, drums: &[Operator; 4], noise: u32) -> i32 {
        let bit = |value: u32| value as usize & 1;
        let hi_hat = drums[HI_HAT].angle();
        let cymbal = drums[CYMBAL].angle();
        let metal = (cymbal >> 5 ^ cymbal >> 3) | (hi_hat >> 7 ^ hi_hat >> 2) | (cymbal >> 5 ^ hi_hat >> 3);
        // The snare is worked out three operators later, so it sees the noise three shifts on.
        self.metal[bit(metal)][bit(noise)] + self.snare[bit(hi_hat >> 8)][bit(noise >> 3)]
    }
}

impl Ym2413 {
    pub(super) fn play_single_drums(&mut self, mix: &mut [i32]) {
        let mut drums: [Operator; 4] =
            std::array::from_fn(|drum| self.state.channels[7 + drum / 2].operators[drum % 2]);
        // With drums on, the instrument half of a channel's volume register is the modulator's volume.
        let voices: [Voice; 4] = std::array::from_fn(|drum| {
            let channel = 7 + drum / 2;
            let side = drum % 2;
            let volume =
                if side == 0 { self.state.registers[0x30 + channel] >> 4 } else { self.volume(channel) };
            Voice::new(&self.note(channel), side, Some(volume))
        });
        let mut tones = [Tone::NONE; 4];
        let mut next_changes = [self.state.sample; 4];
        let mut done = 0;
        let mut noise = self.state.noise;
        while done < mix.len() {
            let moment = self.moment(done);
            let mut length = mix.len() - done;
            for (number, drum) in drums.iter_mut().enumerate() {
                if moment.sample == next_changes[number] {
                    drum.step_envelope(&voices[number], moment.sample);
                    tones[number] = drum.tone(&voices[number], moment, self.tables);
                    next_changes[number] = drum.next_change(&voices[number], moment);
                }
                length = length.min(next_changes[number].wrapping_sub(moment.sample) as usize);
            }
            let levels = Levels::new(&tones);
            let is_heard = !drums.iter().all(Operator::is_finished);
            for level in &mut mix[done..done + length] {
                noise = shift_noise_one_sample(noise);
                // The phases run on in silence, as the drums borrow each other's bits.
                for (drum, tone) in drums.iter_mut().zip(&tones) {
                    drum.step_phase(tone);
                }
                if is_heard {
                    *level +=
                        2 * (levels.sum(&drums, noise) + to_converter(tones[TOM].at(drums[TOM].angle())));
                }
            }
            done += length;
        }
        self.state.noise = noise;
        for (number, drum) in drums.into_iter().enumerate() {
            self.state.channels[7 + number / 2].operators[number % 2] = drum;
        }
    }
}
