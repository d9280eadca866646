//! Puts a line on the screen.

use super::SegaVdp;
use super::background::Background;
use super::registers::Mode;
use super::sprites::Sprites;
use crate::chips::video::{DRAW, dot_at};
use crate::output::{Border, Line, LineKey};

/// Dots from the end of a write to register 7 until the border changes.
pub const BACKDROP_DELAY: usize = 8;
/// Dots from a slot that serves a CRAM write to the pixel that shows it.
const CRAM_DOT_DELAY: usize = 3;

impl SegaVdp {
    #[inline(always)]
    pub(super) fn draw(&mut self, line: u16) {
        if self.screen.border != Border::Off {
            self.screen.draw_border(self.raster, line, self.backdrop());
        }
        if line < self.raster.height {
            let background = self.background_key(line);
            let is_current = |background| {
                self.screen.is_current(
                    line,
                    LineKey { background, sprites: self.sprites.key() },
                    &self.palette,
                )
            };
            if !background.is_some_and(is_current) {
                self.draw_picture(line, background);
            }
        }
        if let Some((dot, colour)) = self.early_cram_dot {
            self.screen.draw_dot(self.raster, line, dot, colour);
            self.early_cram_dot = None;
        }
    }

    fn draws_dropped_sprites(&self) -> bool {
        self.look.every_sprite && self.sprites.dropped != 0
    }

    /// All that the line depends on but its sprites and colours, if that is simple to say.
    #[inline(always)]
    fn background_key(&self, line: u16) -> Option<[u64; 3]> {
        let state = &self.state;
        let background = Background::of(&self.state, &self.vram, self.revision, line);
        match self.mode {
            _ if !self.shortcuts || self.artifacts || self.draws_dropped_sprites() => None,
            _ if state.display_on == 0 => Some([u64::MAX - u64::from(self.backdrop_entry()); 3]),
            Mode::Four if background.has_whole_tiles() => {
                let scroll = u64::from(state.height) << 16
                    | u64::from(state.y_scroll) << 8
                    | background.x_scroll() as u64;
                Some([
                    u64::from_le_bytes(state.registers.first_eight()),
                    background.name_changes(),
                    u64::from(self.tiles.changes) << 32 | scroll,
                ])
            }
            Mode::Tms => Some(state.registers.tms_modes(&self.vram).background_key(usize::from(line) % 192)),
            _ => None,
        }
    }

    #[inline(never)]
    fn draw_picture(&mut self, line: u16, background_key: Option<[u64; 3]>) {
        let state = &self.state;
        let vram = &self.vram;
        let row = &self.sprites;
        let backdrop = self.backdrop_entry();
        let with_dropped = self.draws_dropped_sprites();
        let compose = |target: &mut Line| {
            let background = Background::of(state, vram, self.revision, line);
            match self.mode {
                _ if state.display_on == 0 => target.visible().fill(backdrop),
                Mode::Tms => {
                    state.registers.tms_modes(vram).draw_background(usize::from(line) % 192, target);
                    state.registers.tms_modes(vram).draw_sprites(line as u8, row, with_dropped, target);
                }
                Mode::Four => {
                    let plainly = !self.shortcuts || !background.has_whole_tiles();
                    if plainly {
                        background.draw_plainly(target)
                    } else {
                        background.draw(&mut self.tiles, target)
                    }
                    Sprites::of(state, vram, self.revision).draw(
                        line as u8,
                        row,
                        with_dropped,
                        plainly,
                        target,
                    );
                }
                Mode::InvalidText => background.draw_invalid_text(backdrop, target),
            }
            if state.registers.blanks_left_column() {
                target.visible()[..8].fill(backdrop);
            }
        };
        let key = background_key.map(|background| LineKey { background, sprites: row.key() });
        self.screen.draw_picture(self.raster, line, key, &self.palette, compose);
    }

    fn line_is_drawn(&self) -> bool {
        self.screen.wanted && self.state.beam.t_state() >= DRAW
    }

    /// The backdrop may have changed, `delay` dots from now, on a line that is already drawn.
    pub(super) fn recolour_border(&mut self, delay: usize) {
        let beam = self.state.beam;
        if self.line_is_drawn() {
            self.screen.recolour_border(
                self.raster,
                beam.line,
                dot_at(beam.t_state()) + delay,
                self.backdrop(),
            );
        }
    }

    /// A CRAM write shows as a dot of its colour, and from that dot on in the picture.
    pub(super) fn draw_cram_artifacts(&mut self, slot: usize, entry: u8) {
        if self.mode == Mode::Tms || !self.screen.wanted {
            return;
        }
        let line = self.state.beam.line;
        let dot = slot + CRAM_DOT_DELAY;
        let colour = self.palette.get(entry);
        if !self.line_is_drawn() {
            self.early_cram_dot = Some((dot, colour));
            return;
        }
        if line < self.raster.height {
            self.screen.recolour_picture(self.raster, line, dot, &self.palette);
        }
        self.screen.recolour_border(self.raster, line, dot, self.backdrop());
        self.screen.draw_dot(self.raster, line, dot, colour);
    }
}
