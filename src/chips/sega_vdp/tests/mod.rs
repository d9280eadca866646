//! Expected values are those of MacDonald's VDP documentation, as later measurements correct it.

mod picture;
mod ports;
mod random;
mod timing;

use super::*;
use crate::time::LINE;
use Revision::{Sega5124, Sega5246};

const BLACK: Rgb = 0;
const RED: Rgb = 0xFF0000;
const GREEN: Rgb = 0x00FF00;
const BLUE: Rgb = 0x0000FF;
const WHITE: Rgb = 0xFFFFFF;

const NAMES: u16 = 0x3800;
const SPRITES: u16 = 0x3F00;

struct Rig {
    vdp: SegaVdp,
    now: Time,
}

fn each_chip() -> impl Iterator<Item = Rig> {
    [Sega5124, Sega5246].into_iter().map(|revision| Rig::new(revision, Region::Ntsc))
}

fn each_chip_and_region() -> impl Iterator<Item = Rig> {
    each_chip().chain([Sega5124, Sega5246].map(|revision| Rig::new(revision, Region::Pal)))
}

impl Rig {
    /// Mode 4, shown, with no sprites. Tile n is filled with colour n, for 1 to 3: red, green, blue
    /// in both palettes. The backdrop is white.
    fn new(revision: Revision, region: Region) -> Self {
        let mut rig = Self { vdp: SegaVdp::new(revision, region), now: 0 };
        rig.vdp.preset_as_after_bios();
        rig.set(&[(0, 0x04), (1, 0x40), (7, 15)]);
        rig.write(0xC000, &[[0, 0x03, 0x0C, 0x30, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0x3F]; 2].concat());
        rig.vram(
            32,
            &[[0xFF, 0, 0, 0].repeat(8), [0, 0xFF, 0, 0].repeat(8), [0xFF, 0xFF, 0, 0].repeat(8)].concat(),
        );
        rig.sprites(&[]);
        rig
    }

    fn control(&mut self, word: u16) {
        word.to_le_bytes().into_iter().for_each(|byte| self.vdp.write_control(self.now, byte));
    }

    fn set(&mut self, registers: &[(u8, u8)]) {
        registers
            .iter()
            .for_each(|&(number, value)| self.control(u16::from_be_bytes([0x80 | number, value])));
    }

    fn write(&mut self, word: u16, bytes: &[u8]) {
        self.control(word);
        bytes.iter().for_each(|&byte| self.vdp.write_data(self.now, byte));
    }

    fn vram(&mut self, address: u16, bytes: &[u8]) {
        self.write(0x4000 | address, bytes);
    }

    fn name(&mut self, column: u16, row: u16, name: u16) {
        self.vram(NAMES + row * 64 + column * 2, &name.to_le_bytes());
    }

    /// Y, X and tile of each.
    fn sprites(&mut self, sprites: &[[u8; 3]]) {
        self.vram(SPRITES, &sprites.iter().map(|sprite| sprite[0]).chain([0xD0]).collect::<Vec<_>>());
        self.vram(
            SPRITES + 0x80,
            &sprites.iter().flat_map(|sprite| [sprite[1], sprite[2]]).collect::<Vec<_>>(),
        );
    }

    fn go_to(&mut self, line: u16, t_state: Time) -> &mut Self {
        self.vdp.catch_up(self.now);
        self.now = self.vdp.state.beam.time_of(line, t_state, self.vdp.raster.region);
        self.vdp.catch_up(self.now);
        self
    }

    fn status(&mut self) -> u8 {
        self.vdp.read_status(self.now) & 0xE0
    }

    /// The flags that rise in the next active display.
    fn flags_of_a_frame(&mut self) -> u8 {
        self.go_to(self.vdp.last_line(), 0).status();
        self.go_to(self.vdp.raster.height, 0).status()
    }

    fn finish_frame(&mut self) -> Vec<Vec<Rgb>> {
        self.vdp.catch_up(self.now);
        self.vdp.end_frame(self.vdp.frame_end_time());
        self.now = 0;
        self.vdp.picture(false).rows().map(<[Rgb]>::to_vec).collect()
    }

    fn frame(&mut self) -> Vec<Vec<Rgb>> {
        self.go_to(self.vdp.last_line(), 100).finish_frame()
    }
}

/// Where a colour is in a row.
fn places(row: &[Rgb], colour: Rgb) -> Vec<usize> {
    (0..row.len()).filter(|&x| row[x] == colour).collect()
}

fn span(range: std::ops::Range<usize>) -> Vec<usize> {
    range.collect()
}
