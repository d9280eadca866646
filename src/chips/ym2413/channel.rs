//! A channel: one operator modulating another.

use bytemuck::{Pod, Zeroable};

use super::operator::{Moment, Note, Operator, Tone, Voice};
use super::tables::Tables;
use super::to_converter;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Channel {
    /// Modulator, carrier.
    pub operators: [Operator; 2],
    /// The modulator's last two outputs.
    feedback: [i16; 2],
}

impl Channel {
    pub const SILENT: Self = Self { operators: [Operator::SILENT; 2], feedback: [0; 2] };

    /// It stands still once its carrier has faded: the next key-on restarts it anyway.
    pub fn is_finished(&self) -> bool {
        self.operators[1].is_finished()
    }
}

/// A channel while its registers stay the same.
#[derive(Clone, Copy)]
pub struct Player {
    operators: [Operator; 2],
    /// As in a `Channel`, but a host reloads whole words sooner.
    outputs: [i32; 2],
    voices: [Voice; 2],
    /// These hold until the sample `next_change`.
    tones: [Tone; 2],
    pub next_change: u32,
    /// Feedback is the sum of the last two outputs times this, in 256ths.
    feedback: i32,
    gain: i32,
}

impl Player {
    pub const NONE: Self = Self {
        operators: Channel::SILENT.operators,
        outputs: [0; 2],
        voices: [Voice::NONE; 2],
        tones: [Tone::NONE; 2],
        next_change: 0,
        feedback: 0,
        gain: 0,
    };

    pub fn new(channel: Channel, note: &Note, volume: u8, gain: i32, sample: u32) -> Self {
        let voices = [Voice::new(note, 0, None), Voice::new(note, 1, Some(volume))];
        let feedback = (1 << (note.instrument[3] & 7)) & !1;
        let outputs = channel.feedback.map(i32::from);
        Self {
            operators: channel.operators,
            outputs,
            voices,
            next_change: sample,
            feedback,
            gain,
            ..Self::NONE
        }
    }

    pub fn channel(&self) -> Channel {
        Channel { operators: self.operators, feedback: self.outputs.map(|output| output as i16) }
    }

    /// One sample before `next_change`.
    #[inline(always)]
    pub fn play(&mut self) -> i32 {
        let [modulator, carrier] = &mut self.operators;
        let own = ((self.outputs[0] + self.outputs[1]) * self.feedback) >> 8;
        let modulation = self.tones[0].at(modulator.step_phase(&self.tones[0]).wrapping_add_signed(own));
        self.outputs = [modulation, self.outputs[0]];
        let angle = carrier.step_phase(&self.tones[1]).wrapping_add_signed(2 * modulation);
        self.gain * to_converter(self.tones[1].at(angle))
    }

    /// At the sample `next_change`. Afterwards the channel may have finished, and must not play on.
    #[inline(never)]
    pub fn step_envelopes(&mut self, moment: Moment, tables: &'static Tables) {
        let [modulator, carrier] = &mut self.operators;
        modulator.step_envelope(&self.voices[0], moment.sample);
        if carrier.step_envelope(&self.voices[1], moment.sample) {
            modulator.restart_phase();
            carrier.restart_phase();
        }
        self.tones =
            [modulator.tone(&self.voices[0], moment, tables), carrier.tone(&self.voices[1], moment, tables)];
        let changes =
            [modulator.next_change(&self.voices[0], moment), carrier.next_change(&self.voices[1], moment)];
        self.next_change = changes
            [usize::from(changes[1].wrapping_sub(moment.sample) < changes[0].wrapping_sub(moment.sample))];
    }
}
