//! The chip is driven through its ports. Expected values are the hardware's documented ones.

mod bitmaps;
mod command_times;
mod commands;
mod geometry;
mod patterns;
mod ports;
mod properties;
mod sprites;
mod status;
mod traffic;

use super::{V9938, Version};
use crate::output::{Border, Rgb};
use crate::time::{INTERRUPT_SETUP, LINE, NEVER, Region, Time};

/// R0 and R1's mode bits, then R2 to R4.
type Screen = [u8; 5];

/// Names at 1800h, colours at 2000h and patterns at 0; 80 columns have their names at 1000h.
const TEXT_40: Screen = [0x00, 0x10, 0x06, 0x00, 0];
const TEXT_80: Screen = [0x04, 0x10, 0x07, 0x87, 0];
const SCREEN_1: Screen = [0x00, 0x00, 0x06, 0x80, 0];
const SCREEN_2: Screen = [0x02, 0x00, 0x06, 0xFF, 3];
const SCREEN_3: Screen = [0x00, 0x08, 0x06, 0x00, 0];
const SCREEN_4: Screen = [0x04, 0x00, 0x06, 0xFF, 3];
/// Page 0.
const SCREEN_5: Screen = [0x06, 0x00, 0x1F, 0, 0];
const SCREEN_6: Screen = [0x08, 0x00, 0x1F, 0, 0];
const SCREEN_7: Screen = [0x0A, 0x00, 0x1F, 0, 0];
const SCREEN_8: Screen = [0x0E, 0x00, 0x1F, 0, 0];

/// Values of R8.
const SPRITES_ON: u8 = 0x08;
const SPRITES_OFF: u8 = 0x0A;
const TP: u8 = 0x20;
/// Bits of R9.
const LN: u8 = 0x80;
const INTERLACE: u8 = 0x08;
const EO: u8 = 0x04;
const PAL: u8 = 0x02;
/// Bits of R25.
const YAE: u8 = 0x10;
const YJK: u8 = 0x08;
const MSK: u8 = 0x02;
const SP2: u8 = 0x01;
/// Bits of S2.
const TR: u8 = 0x80;
const VR: u8 = 0x40;
const HR: u8 = 0x20;
const BD: u8 = 0x10;
const FIELD: u8 = 0x02;
const CE: u8 = 0x01;

/// Values of R46.
const POINT: u8 = 0x40;
const PSET: u8 = 0x50;
const SRCH: u8 = 0x60;
const DRAW_LINE: u8 = 0x70;
const LMMV: u8 = 0x80;
const LMMM: u8 = 0x90;
const LMCM: u8 = 0xA0;
const LMMC: u8 = 0xB0;
const HMMV: u8 = 0xC0;
const HMMM: u8 = 0xD0;
const YMMM: u8 = 0xE0;
const HMMC: u8 = 0xF0;

/// The first of 192 picture lines at 60 Hz.
const Z: u32 = 42;
const BACKDROP: u8 = 4;

const SPRITE_COLOURS: usize = 0x1_F400;
const SPRITE_ATTRIBUTES: usize = 0x1_F600;
const MODE_1_ATTRIBUTES: usize = 0x1_F780;
const SPRITE_PATTERNS: usize = 0x1_F800;

const RESET_PALETTE: [u16; 16] = [
    0x000, 0x000, 0x161, 0x373, 0x117, 0x237, 0x511, 0x267, 0x711, 0x733, 0x661, 0x664, 0x141, 0x625, 0x555,
    0x777,
];
/// A rig's entry 0, so that all sixteen differ.
const COLOUR_0: u16 = 0x123;

/// From three levels of the V9958's 32.
fn fine_rgb(levels: [i32; 3]) -> Rgb {
    levels.iter().fold(0, |rgb, &level| rgb << 8 | (f64::from(level) * 255.0 / 31.0).round() as u32)
}

/// From a hexadecimal digit each for red, green and blue.
fn rgb(digits: u16) -> Rgb {
    fine_rgb([8, 4, 0].map(|shift| [0, 4, 9, 13, 18, 22, 27, 31][usize::from(digits >> shift & 7)]))
}

#[derive(PartialEq)]
struct Shot(Vec<Vec<Rgb>>);

impl Shot {
    fn of(chip: &V9938) -> Self {
        Self(chip.screen.picture().0.rows().map(<[Rgb]>::to_vec).collect())
    }

    fn size(&self) -> (usize, usize) {
        (self.0[0].len(), self.0.len())
    }

    /// The entry of a rig's palette that a pixel shows, or FFh.
    fn ink(&self, x: usize, y: usize) -> u8 {
        let colour = |entry: u8| if entry == 0 { COLOUR_0 } else { RESET_PALETTE[usize::from(entry)] };
        (0..16).find(|&entry| rgb(colour(entry)) == self.0[y][x]).unwrap_or(0xFF)
    }

    fn inks<const N: usize>(&self, x: usize, y: usize) -> [u8; N] {
        std::array::from_fn(|step| self.ink(x + step, y))
    }

    /// Every pixel that shows an entry other than 0, row by row.
    fn find(&self, entry: u8) -> Vec<(usize, usize)> {
        let colour = rgb(RESET_PALETTE[usize::from(entry)]);
        let (width, height) = self.size();
        let all = (0..height).flat_map(|y| (0..width).map(move |x| (x, y)));
        all.filter(|&(x, y)| self.0[y][x] == colour).collect()
    }
}

/// R32 to R45.
#[derive(Clone, Copy, Default)]
struct Job {
    from: (u16, u16),
    to: (u16, u16),
    size: (u16, u16),
    colour: u8,
    argument: u8,
}

impl Job {
    fn bytes(self) -> Vec<u8> {
        let pairs = [self.from, self.to, self.size].into_iter().flat_map(|(x, y)| [x, y]);
        pairs.flat_map(u16::to_le_bytes).chain([self.colour, self.argument]).collect()
    }
}

/// A chip and a clock. Accesses take no time, and the rig counts lines and fields by itself.
struct Rig {
    chip: V9938,
    now: Time,
    /// Cycles since vertical sync.
    position: Time,
    lines: u32,
    next_lines: u32,
}

impl Rig {
    fn at_power_on(version: Version) -> Self {
        let chip = V9938::new(version, Region::Ntsc);
        Self { chip, now: 0, position: (Z + 192) * LINE, lines: 262, next_lines: 262 }
    }

    /// A V9958 in the lower border, with the display on and sprites off.
    fn new(screen: Screen) -> Self {
        Self::of(Version::V9958, screen)
    }

    fn of(version: Version, screen: Screen) -> Self {
        let mut rig = Self::at_power_on(version);
        rig.set_all(&[(5, 0xEF), (6, 0x3F), (7, 0xF0 | BACKDROP), (8, SPRITES_OFF), (11, 3)]);
        rig.set_palette(0, COLOUR_0);
        rig.select(screen);
        rig
    }

    fn select(&mut self, [r0, r1, r2, r3, r4]: Screen) {
        self.set_all(&[(0, r0), (1, 0x40 | r1), (2, r2), (3, r3), (4, r4)]);
        self.wait(LINE);
    }

    fn wait(&mut self, cycles: Time) {
        self.now += cycles;
        self.position += cycles;
        while self.position >= self.lines * LINE {
            self.position -= self.lines * LINE;
            self.lines = self.next_lines;
        }
    }

    /// To the next time that a cycle is the first at or after a tick of a line.
    fn go_to(&mut self, line: u32, tick: u32) {
        let target = line * LINE + tick.div_ceil(6);
        if target < self.position {
            self.wait(self.lines * LINE - self.position);
        }
        self.wait(target - self.position);
    }

    /// Polls every cycle. Returns the line, and the cycle in it.
    fn when(&mut self, mut holds: impl FnMut(&mut Self) -> bool) -> (u32, u32) {
        for _ in 0..3 * 313 * LINE {
            if holds(self) {
                return (self.position / LINE, self.position % LINE);
            }
            self.wait(1);
        }
        panic!("it does not happen in three fields");
    }

    fn control(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.chip.write_control(self.now, byte));
    }

    fn set(&mut self, number: u8, value: u8) {
        if number == 9 {
            self.next_lines = if value & PAL != 0 { 313 } else { 262 };
        }
        self.control(&[value, 0x80 | number]);
    }

    fn set_all(&mut self, values: &[(u8, u8)]) {
        values.iter().for_each(|&(number, value)| self.set(number, value));
    }

    fn set_palette(&mut self, entry: u8, digits: u16) {
        self.set(16, entry);
        self.chip.write_palette(self.now, (digits >> 4 & 0x70 | digits & 7) as u8);
        self.chip.write_palette(self.now, (digits >> 4 & 7) as u8);
    }

    fn status(&mut self, number: u8) -> u8 {
        self.set(15, number);
        self.chip.read_status(self.now)
    }

    /// Whether a bit of S2 is set.
    fn has(&mut self, bit: u8) -> bool {
        self.status(2) & bit != 0
    }

    fn aim(&mut self, address: usize, for_writing: bool) {
        self.set(14, (address >> 14) as u8);
        self.control(&[address as u8, (address >> 8) as u8 & 0x3F | u8::from(for_writing) << 6]);
    }

    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.chip.write_data(self.now, byte));
    }

    fn poke(&mut self, address: usize, bytes: &[u8]) {
        self.aim(address, true);
        self.write(bytes);
    }

    fn peek(&mut self, address: usize, count: usize) -> Vec<u8> {
        self.aim(address, false);
        (0..count).map(|_| self.chip.read_data(self.now)).collect()
    }

    /// Runs to the end of the picture, and a line more.
    fn frame(&mut self) -> Shot {
        self.chip.run_until(self.now);
        self.wait(self.chip.frame_end_time() - self.now);
        self.chip.end_frame(std::mem::take(&mut self.now));
        self.wait(LINE);
        Shot::of(&self.chip)
    }

    fn start(&mut self, command: u8, job: Job) {
        (32..).zip(job.bytes()).for_each(|(number, value)| self.set(number, value));
        self.set(46, command);
    }

    fn finish(&mut self) {
        for _ in 0..100_000 {
            if !self.has(CE) {
                return;
            }
            self.wait(LINE);
        }
        panic!("the command does not end");
    }

    fn run(&mut self, command: u8, job: Job) {
        self.start(command, job);
        self.finish();
    }
}

/// What `Rig::when` gives for a tick, which may lie in the next line.
fn moment(line: u32, tick: u32) -> (u32, u32) {
    let cycle = tick.div_ceil(6);
    (line + cycle / LINE, cycle % LINE)
}
