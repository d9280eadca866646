//! The sound chips' writes as a VGM file, version 1.51.

use std::io::{self, Seek, Write};

use crate::chips::{Maker, PsgRegister};
use crate::machine::{Effect, PortLog};
use crate::time::NTSC_HZ;

const VERSION: u32 = 0x151;
const HEADER_SIZE: usize = 0x80;
const SAMPLES_A_SECOND: u64 = 44_100;

/// Commands.
const PSG_WRITE: u8 = 0x50;
const FM_WRITE: u8 = 0x51;
const WAIT: u8 = 0x61;
const END: u8 = 0x66;
/// Plus the samples less 1, for up to 16.
const SHORT_WAIT: u8 = 0x70;

const PSG_LATCH: u8 = 0x80;
const PSG_SILENCE: u16 = 15;

const FM_REGISTERS: u8 = 0x40;
const FM_RHYTHM: u8 = 0x0E;
const RHYTHM_ON: u8 = 0x20;
const DRUM_KEYS: u8 = 0x1F;
const KEY: u8 = 0x10;
const SUSTAIN: u8 = 0x20;

/// Writes the music of a run, from power-on, as a `.vgm` file.
///
/// The format has no switch after a chip, as a console's port F2h is. A chip that is switched off is
/// given its lowest volume instead.
pub struct VgmWriter<W> {
    file: W,
    /// Those of the frame that is being added.
    commands: Vec<u8>,
    clock_hz: u32,
    maker: Maker,
    cycles: u64,
    /// The present, and how far the file's waits have come.
    sample: u64,
    samples_written: u64,

    psg_is_on: bool,
    attenuations: [u16; 4],
    /// The register that the file last latched.
    latched: u8,

    /// `None` until the first frame has shown whether there is a switch.
    fm_is_on: Option<bool>,
    fm_registers: [Option<u8>; FM_REGISTERS as usize],
    /// Many programs only silence the chip. It joins the file with its first note.
    has_fm: bool,
}

impl<W: Write + Seek> VgmWriter<W> {
    /// `file` is empty.
    pub fn new(mut file: W) -> io::Result<Self> {
        file.write_all(&[0; HEADER_SIZE])?;
        let mut writer = Self {
            file,
            commands: Vec::new(),
            clock_hz: NTSC_HZ,
            maker: Maker::SEGA,
            cycles: 0,
            sample: 0,
            samples_written: 0,
            psg_is_on: true,
            attenuations: [PSG_SILENCE; 4],
            latched: 0,
            fm_is_on: None,
            fm_registers: [None; FM_REGISTERS as usize],
            has_fm: false,
        };
        // A player's chip may hold anything.
        for number in 0..8 {
            let register = PsgRegister { number, content: 0 };
            if register.is_volume() {
                writer.send_volume(register.channel());
            } else {
                writer.latch(register);
            }
            if register.is_period() {
                writer.send(&[PSG_WRITE, 0]);
            }
        }
        Ok(writer)
    }

    /// Takes each frame's log in turn.
    pub fn add(&mut self, log: &PortLog) -> io::Result<()> {
        (self.clock_hz, self.maker) = (log.clock_hz, log.psg);
        self.fm_is_on.get_or_insert(!log.has_sound_switch);
        for access in &log.accesses {
            self.move_to(self.cycles + u64::from(access.time));
            match access.effect {
                Effect::Psg(register) => self.write_psg(register, access.value),
                Effect::FmData { register } if register < FM_REGISTERS => {
                    self.write_fm(register, access.value)
                }
                Effect::SoundSwitch { psg, fm } => self.switch(psg, fm),
                _ => {}
            }
        }
        self.cycles += u64::from(log.length);
        self.move_to(self.cycles);
        self.file.write_all(&self.commands)?;
        self.commands.clear();
        Ok(())
    }

    /// Ends the music, and fills in the header.
    pub fn finish(mut self) -> io::Result<()> {
        self.send(&[END]);
        self.file.write_all(&self.commands)?;
        let fit = |number: u64| {
            u32::try_from(number)
                .map_err(|_| io::Error::other("too long for a VGM file: record fewer frames"))
        };
        let noise = self.maker.noise;
        let zero_is_1024 = self.maker.period_zero == 1024;
        let fields = [
            (0x00, u32::from_le_bytes(*b"Vgm ")),
            (0x04, fit(self.file.stream_position()? - 0x04)?),
            (0x08, VERSION),
            (0x0C, self.clock_hz),
            (0x10, if self.has_fm { self.clock_hz } else { 0 }),
            (0x18, fit(self.samples_written)?),
            (0x28, 1 | 1 << noise.tap | noise.width << 16 | u32::from(zero_is_1024) << 24),
            (0x34, HEADER_SIZE as u32 - 0x34),
        ];
        let mut header = [0; HEADER_SIZE];
        for (offset, value) in fields {
            header[offset..][..4].copy_from_slice(&value.to_le_bytes());
        }
        self.file.rewind()?;
        self.file.write_all(&header)?;
        self.file.flush()
    }

    /// Counted from the start, so that roundings do not add up.
    fn move_to(&mut self, cycle: u64) {
        self.sample = cycle * SAMPLES_A_SECOND / u64::from(self.clock_hz);
    }

    fn send(&mut self, command: &[u8]) {
        while self.samples_written < self.sample {
            let samples = u16::try_from(self.sample - self.samples_written).unwrap_or(u16::MAX);
            match samples.to_le_bytes() {
                [few @ 1..=16, 0] => self.commands.push(SHORT_WAIT + few - 1),
                [low, high] => self.commands.extend([WAIT, low, high]),
            }
            self.samples_written += u64::from(samples);
        }
        self.commands.extend(command);
    }

    fn latch(&mut self, register: PsgRegister) {
        self.latched = register.number;
        self.send(&[PSG_WRITE, PSG_LATCH | register.number << 4 | register.content as u8 & 0x0F]);
    }

    fn send_volume(&mut self, channel: usize) {
        let content = if self.psg_is_on { self.attenuations[channel] } else { PSG_SILENCE };
        self.latch(PsgRegister { number: 2 * channel as u8 + 1, content });
    }

    /// Players differ over a second byte for any register but a period, so that becomes a first.
    fn write_psg(&mut self, register: PsgRegister, byte: u8) {
        if register.is_volume() {
            self.attenuations[register.channel()] = register.content;
            return self.send_volume(register.channel());
        }
        let is_high_half = register.is_period() && byte & PSG_LATCH == 0;
        if !is_high_half || self.latched != register.number {
            self.latch(register);
        }
        if is_high_half {
            self.send(&[PSG_WRITE, byte]);
        }
    }

    fn write_fm(&mut self, register: u8, value: u8) {
        self.fm_registers[usize::from(register)] = Some(value);
        if self.has_fm { self.send_fm(register) } else { self.begin_fm_if_heard() }
    }

    fn fm_register(&self, register: u8) -> u8 {
        self.fm_registers[usize::from(register)].unwrap_or(0)
    }

    fn has_drums(&self) -> bool {
        self.fm_register(FM_RHYTHM) & RHYTHM_ON != 0
    }

    fn begin_fm_if_heard(&mut self) {
        let is_keyed = (0x20..0x30).any(|register| self.fm_register(register) & KEY != 0)
            || self.has_drums() && self.fm_register(FM_RHYTHM) & DRUM_KEYS != 0;
        if is_keyed && self.fm_is_on == Some(true) {
            self.has_fm = true;
            self.send_all_fm();
        }
    }

    /// The keys come last.
    fn send_all_fm(&mut self) {
        for register in
            (0..FM_RHYTHM).chain(0x0F..0x20).chain(0x30..0x40).chain(0x20..0x30).chain([FM_RHYTHM])
        {
            // A volume that was never written is the highest.
            if self.fm_registers[usize::from(register)].is_some() || (0x30..0x39).contains(&register) {
                self.send_fm(register);
            }
        }
    }

    fn send_fm(&mut self, register: u8) {
        let value = self.fm_register(register);
        let heard = match register {
            _ if self.fm_is_on == Some(true) => value,
            FM_RHYTHM => value & !DRUM_KEYS,
            0x20..0x30 => value & !(KEY | SUSTAIN),
            0x37 | 0x38 if self.has_drums() => 0xFF,
            0x30.. => value | 0x0F,
            _ => value,
        };
        self.send(&[FM_WRITE, register, heard]);
    }

    fn switch(&mut self, psg: bool, fm: bool) {
        if std::mem::replace(&mut self.psg_is_on, psg) != psg {
            (0..4).for_each(|channel| self.send_volume(channel));
        }
        if self.fm_is_on.replace(fm) != Some(fm) {
            if self.has_fm { self.send_all_fm() } else { self.begin_fm_if_heard() }
        }
    }
}
