//! One of the 18 operators: a phase, an envelope and a sine.

use bytemuck::{Pod, Zeroable};

use super::tables::{DOUBLED_MULTIPLES, LEVEL_SCALING, NO_WAVE, Tables, Wave};

/// Envelope stages, in the order of `Voice::rates`. A key-on first damps what is left of the last note.
const RELEASE: u8 = 0;
const DAMP: u8 = 1;
const ATTACK: u8 = 2;
const DECAY: u8 = 3;
const SUSTAIN: u8 = 4;

/// The envelope is an attenuation in steps of 0.375 dB. From here on nothing is heard.
const INAUDIBLE: u8 = 124;
const FULLY_ATTENUATED: u8 = 127;

/// On which of eight turns an envelope moves, by the low two bits of its rate. Turn 0 is bit 0.
const TURNS: [u8; 4] = [0b1010_1010, 0b1011_1010, 0b1110_1110, 0b1111_1110];

/// What a channel's registers say.
#[derive(Clone, Copy)]
pub struct Note {
    pub instrument: [u8; 8],
    /// Nine bits.
    pub f_number: u32,
    pub octave: u8,
    pub sustain: bool,
}

/// An operator's settings, worked out once for a run of samples.
#[derive(Clone, Copy)]
pub struct Voice {
    /// Phase steps for the eight parts of the vibrato.
    steps: [u32; 8],
    /// Effective rates, by stage.
    rates: [u8; 8],
    sustain_level: u8,
    attenuation: u32,
    tremolo_mask: u32,
    is_half_wave: bool,
}

impl Voice {
    pub const NONE: Self = Self {
        steps: [0; 8],
        rates: [0; 8],
        sustain_level: 0,
        attenuation: 0,
        tremolo_mask: 0,
        is_half_wave: false,
    };

    /// `side` is 0 for a modulator and 1 for a carrier. `volume` is `None` for an operator that is
    /// not heard itself, but modulates.
    pub fn new(note: &Note, side: usize, volume: Option<u8>) -> Self {
        let [flags, scaling, attack_decay, sustain_release] =
            [0, 2, 4, 6].map(|register| note.instrument[register + side]);
        let [tremolo, vibrato, is_sustained, scales_rates] =
            [0x80, 0x40, 0x20, 0x10].map(|bit| flags & bit != 0);

        let depth = if vibrato { note.f_number as i32 >> 6 } else { 0 };
        let steps = [0, depth / 2, depth, depth / 2, 0, -(depth / 2), -depth, -(depth / 2)].map(|bend| {
            (((2 * note.f_number).wrapping_add_signed(bend)
                * u32::from(DOUBLED_MULTIPLES[usize::from(flags & 15)]))
                << note.octave)
                >> 2
        });

        let release = match volume {
            None => 0,
            Some(_) if note.sustain => 5,
            Some(_) if is_sustained => sustain_release & 15,
            Some(_) => 7,
        };
        let held = if is_sustained { 0 } else { sustain_release & 15 };
        let key_scale = (note.octave << 1 | (note.f_number >> 8) as u8) >> if scales_rates { 0 } else { 2 };
        let rates = [release, 12, attack_decay >> 4, attack_decay & 15, held, 0, 0, 0]
            .map(|rate| if rate == 0 { 0 } else { (4 * rate + key_scale).min(63) });

        let by_pitch = LEVEL_SCALING[note.f_number as usize >> 5].saturating_sub(16 * (7 - note.octave));
        let by_pitch = if scaling >> 6 == 0 { 0 } else { by_pitch >> (3 - (scaling >> 6)) };
        let level = volume.map_or(2 * (note.instrument[2] & 63), |volume| 8 * volume);
        Self {
            steps,
            rates,
            sustain_level: sustain_release >> 4,
            attenuation: u32::from(level) + u32::from(by_pitch),
            tremolo_mask: if tremolo { !0 } else { 0 },
            is_half_wave: note.instrument[3] >> (3 + side) & 1 != 0,
        }
    }
}

/// The chip's shared counters at one sample.
#[derive(Clone, Copy)]
pub struct Moment {
    pub sample: u32,
    /// 0 to 13 steps of 0.375 dB.
    pub tremolo: u32,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Operator {
    /// A turn is 2^19.
    phase: u32,
    envelope: u8,
    stage: u8,
    unused: [u8; 2],
}

impl Operator {
    pub const SILENT: Self = Self { phase: 0, envelope: FULLY_ATTENUATED, stage: RELEASE, unused: [0; 2] };

    pub fn set_key(&mut self, is_down: bool) {
        if is_down == (self.stage == RELEASE) {
            self.stage = if is_down { DAMP } else { RELEASE };
        }
    }

    /// Whether only a key-on can make it heard again.
    pub fn is_finished(&self) -> bool {
        self.envelope >= INAUDIBLE && !matches!(self.stage, DAMP | ATTACK)
    }

    /// Ten bits.
    pub fn angle(&self) -> u32 {
        self.phase >> 9 & 0x3FF
    }

    pub fn restart_phase(&mut self) {
        self.phase = 0;
    }

    /// Returns the new angle.
    #[inline(always)]
    pub fn step_phase(&mut self, tone: &Tone) -> u32 {
        self.phase = self.phase.wrapping_add(tone.step);
        self.angle()
    }

    /// The next sample at which `step_envelope` or `tone` can have anything new.
    pub fn next_change(&self, voice: &Voice, moment: Moment) -> u32 {
        let rate = u32::from(voice.rates[usize::from(self.stage % 8)] / 4);
        let turn: u32 = 1 << 13u32.saturating_sub(rate);
        let interval = match self.stage {
            DAMP if self.envelope >= INAUDIBLE => 1,
            ATTACK if self.envelope == 0 || moment.sample.wrapping_add(1) % turn < 4 => 1,
            ATTACK => turn,
            DECAY if self.envelope >> 3 == voice.sustain_level => 1,
            _ if self.envelope == FULLY_ATTENUATED => 1 << 13,
            _ => turn,
        };
        // Tremolo and vibrato move at multiples of 64 samples.
        (moment.sample | (interval.min(64) - 1)).wrapping_add(1)
    }

    /// Returns true at the sample where damping ends and the new note starts.
    #[inline]
    pub fn step_envelope(&mut self, voice: &Voice, sample: u32) -> bool {
        match self.stage {
            DAMP if self.envelope >= INAUDIBLE => {
                let is_instant = voice.rates[usize::from(ATTACK)] >= 60;
                if is_instant {
                    self.stage = DECAY;
                    self.envelope = 0;
                } else {
                    self.stage = ATTACK;
                }
                return true;
            }
            ATTACK if self.envelope == 0 => self.stage = DECAY,
            _ => {}
        }
        if self.stage == DECAY && self.envelope >> 3 == voice.sustain_level {
            self.stage = SUSTAIN;
        }
        let rate = voice.rates[usize::from(self.stage % 8)];
        if self.stage == ATTACK {
            if let Some(shift) = attack_shift(rate, sample) {
                self.envelope -= (self.envelope >> shift) + 1;
            }
        } else {
            self.envelope = self.envelope.saturating_add(decay_steps(rate, sample)).min(FULLY_ATTENUATED);
        }
        false
    }

    pub fn tone(&self, voice: &Voice, moment: Moment, tables: &'static Tables) -> Tone {
        let steps =
            (u32::from(self.envelope) + voice.attenuation + (moment.tremolo & voice.tremolo_mask)).min(127);
        Tone {
            step: voice.steps[(moment.sample >> 10) as usize % 8],
            wave: if self.envelope < INAUDIBLE { tables.wave(voice.is_half_wave, steps) } else { &NO_WAVE },
        }
    }
}

/// How an operator sounds at one moment.
#[derive(Clone, Copy)]
pub struct Tone {
    step: u32,
    wave: &'static Wave,
}

impl Tone {
    pub const NONE: Self = Self { step: 0, wave: &NO_WAVE };

    #[inline(always)]
    pub fn at(&self, angle: u32) -> i32 {
        self.wave[angle as usize % self.wave.len()].into()
    }
}

fn is_turn(rate: u8, turn: u32) -> bool {
    TURNS[usize::from(rate & 3)] >> (turn % 8) & 1 != 0
}

/// The fastest rates change their pace only every four samples.
fn is_fast_turn(rate: u8, sample: u32) -> bool {
    is_turn(rate, sample >> 1 & 6)
}

#[inline]
fn decay_steps(rate: u8, sample: u32) -> u8 {
    match rate / 4 {
        0 => 0,
        13 => u8::from(is_fast_turn(rate, sample) || sample & 1 != 0),
        14 => 1 + u8::from(is_fast_turn(rate, sample)),
        15.. => 2,
        slow => {
            let shift = 13 - u32::from(slow);
            u8::from(sample & ((1 << shift) - 1) == 0 && is_turn(rate, sample >> shift))
        }
    }
}

/// An attack takes away the envelope shifted right by this much. A slow one moves four samples in a row.
fn attack_shift(rate: u8, sample: u32) -> Option<u8> {
    match rate / 4 {
        0 | 15.. => None,
        fast @ 12..=14 => Some(16 - fast - u8::from(is_fast_turn(rate, sample))),
        slow => {
            let shift = 13 - u32::from(slow);
            (sample & ((1 << shift) - 4) == 0 && is_turn(rate, sample >> shift)).then_some(4)
        }
    }
}
