//! The MSX's own video chip: the TMS9918A, or the TMS9929A at 50 Hz. It never loses a write.

use bytemuck::{Pod, Zeroable};

use super::video::tms_modes::{self, TMS9918_COLOURS, TmsModes};
use super::video::{
    Beam, COLLISION_FLAG, Collisions, DRAW, FRAME_FLAG, LINE_BEGINS, Port, SPRITE_NUMBER, SpriteIndex,
    SpriteRow, Vram, dot_at,
};
use crate::output::{Border, LineKey, Palette, Picture, Raster, Screen};
use crate::state::Visitor;
use crate::time::{INTERRUPT_SETUP, LINE, NEVER, Region, Time};

const HEIGHT: u16 = 192;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct State {
    beam: Beam,
    collisions: Collisions,
    port: Port,
    registers: [u8; 8],
    status: u8,
    unused: [u8; 3],
}

impl State {
    fn modes<'a>(&self, vram: &'a Vram) -> TmsModes<'a> {
        TmsModes { registers: self.registers, vram, colour_mask_hits_patterns: true, sprite_shift: 0 }
    }

    fn display_enabled(&self) -> bool {
        self.registers[1] & 0x40 != 0
    }
}

pub struct Tms9918 {
    state: State,
    vram: Vram,
    raster: Raster,
    index: SpriteIndex,
    sprites: SpriteRow,
    palette: Palette,
    interrupt_time: Time,
    next_vram_use: Time,
    pub screen: Screen,
    pub draws_every_sprite: bool,
    /// Off, every line is drawn afresh.
    pub shortcuts: bool,
    /// Set when a program sets what only the MSX2's chip has.
    pub asked_for_more: bool,
}

impl Tms9918 {
    pub fn new(region: Region) -> Self {
        let mut chip = Self {
            state: State::zeroed(),
            vram: Vram::new(),
            raster: Raster { region, height: HEIGHT },
            index: SpriteIndex::new(),
            sprites: SpriteRow::zeroed(),
            palette: Palette::default(),
            interrupt_time: NEVER,
            next_vram_use: 0,
            screen: Screen::new(),
            draws_every_sprite: false,
            shortcuts: true,
            asked_for_more: false,
        };
        for (entry, colour) in (0..).zip(TMS9918_COLOURS) {
            chip.palette.set(entry, colour);
        }
        chip.reset();
        chip
    }

    pub fn reset(&mut self) {
        self.state = State { beam: Beam::POWER_ON, ..State::zeroed() };
        self.vram.bytes_mut().fill(0);
        self.refit(self.raster.region);
    }

    /// Between frames: takes a region, and makes sense of whatever the state now holds.
    pub fn refit(&mut self, region: Region) {
        self.raster.region = region;
        self.state.beam.rebase(region);
        self.sprites = SpriteRow::zeroed();
        self.forget_drawn();
        self.follow_registers();
    }

    pub fn forget_drawn(&mut self) {
        self.index.forget();
        self.screen.forget();
    }

    pub fn read_data(&mut self) -> u8 {
        self.state.port.read_data(&self.vram)
    }

    /// Most writes come before the chip next looks at VRAM, and need not wait for it to catch up.
    #[inline]
    pub fn write_data(&mut self, time: Time, value: u8) {
        if time >= self.next_vram_use {
            self.catch_up(time);
            self.next_vram_use = if self.shortcuts { self.state.beam.next_vram_use() } else { 0 };
        }
        self.vram.write(self.state.port.pass_data(value), value);
    }

    pub fn read_status(&mut self, time: Time) -> u8 {
        self.catch_up(time);
        let status = self.state.status;
        self.state.status &= SPRITE_NUMBER;
        self.state.port.restart_pair();
        self.predict_interrupt();
        status
    }

    pub fn write_control(&mut self, time: Time, byte: u8) {
        let Some(value) = self.state.port.write_control(byte, &self.vram).filter(|_| byte & 0x80 != 0) else {
            return;
        };
        self.catch_up(time);
        self.asked_for_more |= match byte {
            0x80 => value & 0x0C != 0,
            // C-BIOS names the type of video RAM on every MSX.
            0x88 => value & !0x08 != 0,
            // Programs for every MSX choose a status register to tell the chips apart.
            0x8F => false,
            _ => (0x88..0xAF).contains(&byte) && value != 0,
        };
        self.state.registers[usize::from(byte & 7)] = value;
        self.follow_registers();
        let beam = self.state.beam;
        if self.screen.wanted && beam.t_state() >= DRAW {
            self.screen.recolour_border(self.raster, beam.line, dot_at(beam.t_state()), self.palette.get(0));
        }
    }

    fn follow_registers(&mut self) {
        self.palette.set(0, TMS9918_COLOURS[usize::from(self.state.registers[7] & 0x0F)]);
        self.predict_interrupt();
    }

    fn next_frame_flag(&self) -> Time {
        self.state.beam.time_of(HEIGHT, LINE_BEGINS, self.raster.region)
    }

    fn predict_interrupt(&mut self) {
        self.interrupt_time = match (self.state.registers[1] & 0x20, self.state.status & FRAME_FLAG) {
            (0, _) => NEVER,
            (_, 0) => self.next_frame_flag() + INTERRUPT_SETUP,
            _ => 0,
        };
    }

    pub fn interrupt_time(&self) -> Time {
        self.interrupt_time
    }

    /// The line before the picture. Nothing about this chip's frame can change.
    pub fn settle_time(&self) -> Time {
        self.state.beam.time_of(self.raster.region.lines() - 1, LINE_BEGINS, self.raster.region)
    }

    pub fn frame_end_time(&self) -> Time {
        self.state.beam.time_of(HEIGHT - 1, Beam::FRAME_END, self.raster.region)
    }

    pub fn run_until(&mut self, time: Time) {
        self.catch_up(time);
    }

    /// Until when the status, just read as `value`, will read the same.
    pub fn status_steady_until(&mut self, value: u8) -> Time {
        let beam = self.state.beam;
        let region = self.raster.region;
        let modes = self.state.modes(&self.vram);
        if value != self.state.status || self.state.collisions.are_ahead() {
            return 0;
        }
        let index = self.index.update(&self.vram, modes.sprite_table());
        let renumbers = tms_modes::status_after_scan(index, 0, value) != value;
        let next = beam.next_line_at(LINE_BEGINS, region);
        let scans = self.state.display_enabled() && modes.has_sprites();
        let first = if next <= HEIGHT { next } else { 0 };
        let line = (first..HEIGHT).find(|&line| scans && (renumbers || index.is_crowded(line as u8)));
        beam.time_of(line.unwrap_or(HEIGHT), LINE_BEGINS, region)
    }

    #[inline(never)]
    fn catch_up(&mut self, time: Time) {
        while let Some(span) = self.state.beam.advance(time, self.raster.region) {
            if span.reaches(LINE_BEGINS) {
                self.begin_line(span.line);
            }
            if span.reaches(DRAW) && self.screen.wanted {
                self.draw(span.line);
            }
            if self.state.collisions.pass_until(span.to) {
                self.state.status |= COLLISION_FLAG;
            }
            if self.shortcuts && span.to == LINE {
                self.skip_empty_lines(time);
            }
        }
    }

    /// From the start of a line, passes those on which nothing is drawn or scanned.
    fn skip_empty_lines(&mut self, time: Time) {
        let beam = self.state.beam;
        let end = match self.screen.wanted {
            false if beam.line < HEIGHT && !self.state.display_enabled() => HEIGHT,
            wanted if beam.line > HEIGHT && !(wanted && self.screen.border != Border::Off) => {
                self.raster.region.lines() - 1
            }
            _ => return,
        };
        self.state.beam.skip_lines((end - beam.line).min(beam.whole_lines_until(time)));
    }

    #[inline]
    fn begin_line(&mut self, line: u16) {
        let state = &mut self.state;
        let modes = state.modes(&self.vram);
        if line == HEIGHT {
            state.status |= FRAME_FLAG;
        } else if line < HEIGHT && state.display_enabled() && modes.has_sprites() {
            let index = self.index.update(&self.vram, modes.sprite_table());
            state.status = modes.scan_sprites(index, line as u8, state.status, &mut self.sprites);
            if index.is_crowded(line as u8) {
                state.collisions.find(&self.sprites, 0, tms_modes::opaque_pixels);
            }
        } else if line < HEIGHT {
            self.sprites.clear();
        }
    }

    #[inline]
    fn draw(&mut self, line: u16) {
        self.screen.draw_border(self.raster, line, self.palette.get(0));
        if line >= HEIGHT {
            return;
        }
        let modes = self.state.modes(&self.vram);
        let with_dropped = self.draws_every_sprite && self.sprites.dropped != 0;
        let key = LineKey { background: modes.background_key(line.into()), sprites: self.sprites.key() };
        let key = Some(key).filter(|_| self.shortcuts && !with_dropped);
        if key.is_some_and(|key| self.screen.is_current(line, key, &self.palette)) {
            return;
        }
        self.screen.draw_picture(self.raster, line, key, &self.palette, |target| {
            if self.state.display_enabled() {
                modes.draw_background(line.into(), target);
                modes.draw_sprites(line as u8, &self.sprites, with_dropped, target);
            } else {
                target.visible().fill(0);
            }
        });
    }

    /// If the card paces the frame and its height has changed, lines here were missed.
    pub fn end_frame(&mut self, time: Time, lines_were_missed: bool) {
        self.catch_up(time);
        self.state.beam.rebase(self.raster.region);
        self.next_vram_use = 0;
        self.predict_interrupt();
        if lines_were_missed && self.screen.wanted {
            self.screen.redraw_borders(self.raster, self.palette.get(0));
        }
    }

    pub fn picture(&self) -> Picture<'_> {
        self.screen.picture(self.raster, false)
    }

    pub fn vram_mut(&mut self) -> &mut [u8] {
        self.vram.bytes_mut()
    }

    pub fn visit_state(&mut self, visit: &mut Visitor) {
        visit(*b"TMS ", bytemuck::bytes_of_mut(&mut self.state));
        visit(*b"TMSV", self.vram.bytes_mut());
    }
}

#[cfg(test)]
mod tests;
