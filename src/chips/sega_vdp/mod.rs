//! The video half of Sega's 315-5124 and 315-5246. This file has its state and its ports.
//!
//! Flags, counters and interrupts are exact to the T-state. The picture is drawn a line at a time,
//! as things stand at the line's first pixel.

mod access;
mod background;
mod colours;
mod draw;
mod meaning;
mod registers;
mod sprites;
mod survey;
#[cfg(test)]
mod tests;
mod tiles;
mod timing;

use bytemuck::{Pod, Zeroable};

pub use meaning::VdpAccess;
pub use survey::{Image, Survey, SurveyedSprite, TileSet};

use access::Arrival;
use registers::{Mode, Registers};
use tiles::TileCache;

use super::video::{Beam, Collisions, Port, SPRITE_NUMBER, SpriteIndex, SpriteRow, Vram};
use crate::output::{Palette, Picture, Raster, Rgb, Screen};
use crate::state::Visitor;
use crate::time::{NEVER, Region, Time};

const REGISTER_CODE: u16 = 2;
const CRAM_CODE: u16 = 3;

choices! {
    pub enum Revision {
        Sega5124 = "315-5124", "315-5124 (Mark III, Master System)", 0;
        Sega5246 = "315-5246", "315-5246 (Master System II)", 1;
    }
}

/// Choices that change the picture and nothing that a program can see.
#[derive(Clone, Copy, Default)]
pub struct VdpLook {
    pub tms9918_colours: bool,
    pub every_sprite: bool,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct State {
    beam: Beam,
    collisions: Collisions,
    port: Port,
    /// Active lines, latched just before line 0.
    height: u16,
    registers: Registers,
    cram: [u8; 32],
    status: u8,
    line_counter: u8,
    line_pending: u8,
    h_latch: u8,
    /// Latched for the line.
    x_scroll: u8,
    display_on: u8,
    /// Latched for the frame.
    y_scroll: u8,
    /// Registers 1 and 5 as the sprite scan found them.
    scanned_with: [u8; 2],
    frames_without_sync: u8,
}

impl State {
    fn is_tall(&self) -> bool {
        self.height != 192
    }
}

pub struct SegaVdp {
    state: State,
    vram: Vram,
    revision: Revision,
    /// Writes that come too fast are lost, and CRAM writes leave dots.
    artifacts: bool,
    look: VdpLook,

    // All of these follow from the above.
    mode: Mode,
    raster: Raster,
    interrupt_time: Time,
    /// No later than when the chip next reads VRAM; 0 when every write has to be timed.
    next_vram_use: Time,
    palette: Palette,
    tiles: TileCache,
    index: SpriteIndex,
    sprites: SpriteRow,
    /// A CRAM dot that falls on this line, which is yet to be drawn.
    early_cram_dot: Option<(usize, Rgb)>,
    height_changed: bool,
    /// The dot at which the last write will have been served. No request outlives the picture.
    slot_free_at: usize,

    pub screen: Screen,
    /// Off, every pixel is drawn afresh by the plain code.
    pub shortcuts: bool,
    /// `Some` follows access times even without artifacts, and becomes true at a write that is too fast.
    pub wrote_too_fast: Option<bool>,
}

impl SegaVdp {
    pub fn new(revision: Revision, region: Region) -> Self {
        let mut chip = Self {
            state: State::zeroed(),
            vram: Vram::new(),
            revision,
            artifacts: false,
            look: VdpLook::default(),
            mode: Mode::Tms,
            raster: Raster { region, height: 192 },
            interrupt_time: NEVER,
            next_vram_use: 0,
            palette: Palette::default(),
            tiles: TileCache::new(),
            index: SpriteIndex::new(),
            sprites: SpriteRow::zeroed(),
            early_cram_dot: None,
            height_changed: false,
            slot_free_at: 0,
            screen: Screen::new(),
            shortcuts: true,
            wrote_too_fast: None,
        };
        chip.reset();
        chip
    }

    pub fn reset(&mut self) {
        self.state = State {
            beam: Beam::POWER_ON,
            registers: Registers::POWER_ON,
            line_counter: 0xFF,
            ..State::zeroed()
        };
        self.vram.bytes_mut().fill(0);
        self.refit(self.revision, self.raster.region, self.artifacts);
    }

    /// Sets the registers as a console's BIOS leaves them.
    pub fn preset_as_after_bios(&mut self) {
        self.state.registers = Registers::AFTER_SEGA_BIOS;
        self.follow_registers();
    }

    /// Between frames: takes the machine's settings, and makes sense of whatever the state now holds.
    pub fn refit(&mut self, revision: Revision, region: Region, artifacts: bool) {
        self.revision = revision;
        self.artifacts = artifacts;
        if !matches!(self.state.height, 224 | 240) {
            self.state.height = 192;
        }
        self.raster = Raster { region, height: self.state.height };
        self.state.beam.rebase(region);
        self.sprites = SpriteRow::zeroed();
        self.forget_drawn();
        self.follow_registers();
    }

    pub fn set_look(&mut self, look: VdpLook) {
        if std::mem::replace(&mut self.look, look).tms9918_colours != look.tms9918_colours {
            self.update_palette();
        }
    }

    pub fn forget_drawn(&mut self) {
        self.tiles.forget();
        self.index.forget();
        self.screen.forget();
    }

    fn follow_registers(&mut self) {
        self.mode = self.state.registers.mode(self.revision);
        self.update_palette();
        self.predict_interrupt();
    }

    pub fn read_data(&mut self) -> u8 {
        self.state.port.read_data(&self.vram)
    }

    /// Most writes come before the chip next looks at VRAM, and need not wait for it to catch up.
    #[inline(always)]
    pub fn write_data(&mut self, time: Time, value: u8) {
        if time < self.next_vram_use && self.state.port.code() != CRAM_CODE {
            self.store_in_vram(value);
        } else {
            self.write_data_in_step(time, value);
        }
    }

    #[inline(never)]
    fn write_data_in_step(&mut self, time: Time, value: u8) {
        self.catch_up(time);
        if self.artifacts || self.wrote_too_fast.is_some() {
            return self.write_data_in_slot(value);
        }
        if self.store(value).is_some() {
            self.recolour_border(0);
        }
        if self.shortcuts {
            self.next_vram_use = self.state.beam.next_vram_use();
        }
    }

    /// Returns the CRAM entry, if the byte went to one.
    fn store(&mut self, value: u8) -> Option<u8> {
        if self.state.port.code() != CRAM_CODE {
            self.store_in_vram(value);
            return None;
        }
        let entry = self.state.port.pass_data(value) % 32;
        self.state.cram[entry] = value;
        self.update_colour(entry as u8);
        Some(entry as u8)
    }

    #[inline(always)]
    fn store_in_vram(&mut self, value: u8) {
        let address = self.state.port.pass_data(value);
        match self.vram.write(address, value) {
            0 => {}
            flipped => self.tiles.note_change(address, flipped),
        }
    }

    #[cold]
    fn write_data_in_slot(&mut self, value: u8) {
        let (arrival, slot) = self.request_slot();
        if let Some(too_fast) = &mut self.wrote_too_fast {
            *too_fast |= arrival != Arrival::InTime;
        }
        let arrival = if self.artifacts { arrival } else { Arrival::InTime };
        self.state.port.step(-i16::from(arrival != Arrival::InTime));
        match self.store(value) {
            Some(entry) if self.artifacts => self.draw_cram_artifacts(slot, entry),
            Some(_) => self.recolour_border(0),
            None => {}
        }
        self.state.port.step((arrival == Arrival::DuringSlot).into());
    }

    /// Outside the TMS9918's modes the sprite number reads as all ones.
    fn status(&self) -> u8 {
        self.state.status | if self.mode == Mode::Tms { 0 } else { SPRITE_NUMBER }
    }

    pub fn read_status(&mut self, time: Time) -> u8 {
        self.catch_up(time);
        let status = self.status();
        self.state.status &= SPRITE_NUMBER;
        self.state.line_pending = 0;
        self.state.port.restart_pair();
        self.predict_interrupt();
        status
    }

    pub fn write_control(&mut self, time: Time, byte: u8) {
        let Some(value) = self.state.port.write_control(byte, &self.vram) else { return };
        let number = usize::from(byte & 0x0F);
        if self.state.port.code() != REGISTER_CODE {
            // A new address is a new request, whatever became of the last.
            self.slot_free_at = 0;
        } else if number <= 10 && self.state.registers.0[number] != value {
            self.catch_up(time);
            let old = std::mem::replace(&mut self.state.registers.0[number], value);
            // Turning an interrupt on or off, as games do all the time, changes no colour.
            let interrupt_bit = [0x10, 0x20].get(number).copied();
            match number {
                _ if interrupt_bit == Some(old ^ value) => self.predict_interrupt(),
                0 | 1 | 7 => {
                    self.follow_registers();
                    self.recolour_border(draw::BACKDROP_DELAY);
                }
                10 => self.predict_interrupt(),
                _ => {}
            }
        }
    }

    /// Returns whether the frame's height differs from the one before.
    pub fn end_frame(&mut self, time: Time) -> bool {
        self.catch_up(time);
        let height_changed = std::mem::take(&mut self.height_changed);
        if height_changed && self.screen.wanted {
            self.screen.redraw_borders(self.raster, self.backdrop());
        }
        let state = &mut self.state;
        state.beam.rebase(self.raster.region);
        self.next_vram_use = 0;
        self.slot_free_at = 0;
        self.early_cram_dot = None;
        state.frames_without_sync = match (state.registers.no_sync(), self.raster.has_vertical_sync()) {
            (true, _) => state.frames_without_sync.saturating_add(1),
            (false, false) => (state.frames_without_sync % 240) + 1,
            (false, true) => 0,
        };
        if state.frames_without_sync > 0 {
            self.update_palette();
        }
        self.predict_interrupt();
        height_changed
    }

    pub fn region(&self) -> Region {
        self.raster.region
    }

    pub fn display_enabled(&self) -> bool {
        self.state.registers.display_enabled()
    }

    /// Whether the registers ask for a picture without vertical sync.
    pub fn is_set_to_roll(&self) -> bool {
        let height = self.state.registers.height(self.revision);
        self.display_enabled() && !Raster { height, ..self.raster }.has_vertical_sync()
    }

    /// For how many frames a TV has been rolling, if this picture has no vertical sync.
    pub fn frames_rolling(&self) -> Option<usize> {
        (!self.raster.has_vertical_sync()).then_some(self.state.frames_without_sync.into())
    }

    pub fn picture(&self, hide_blank_column: bool) -> Picture<'_> {
        self.screen.picture(self.raster, hide_blank_column && self.state.registers.blanks_left_column())
    }

    pub fn height(&self) -> u16 {
        self.raster.height
    }

    /// Where the picture's corner lies from that of the active area, and its size.
    pub fn window(&self, hide_blank_column: bool) -> ([i32; 2], [i32; 2]) {
        self.screen.window(self.raster, hide_blank_column && self.state.registers.blanks_left_column())
    }

    pub fn vram_mut(&mut self) -> &mut [u8] {
        self.vram.bytes_mut()
    }

    pub fn visit_state(&mut self, visit: &mut Visitor) {
        visit(*b"VDP ", bytemuck::bytes_of_mut(&mut self.state));
        visit(*b"VDPV", self.vram.bytes_mut());
    }
}
