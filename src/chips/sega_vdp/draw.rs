//! Puts a line on the screen.

use super::SegaVdp;
use super::background::Background;
use super::registers::Mode;
use super::sprites::Sprites;
use crate::chips::video::{DRAW, dot_at};
use crate::output::{Line, LineKey};

/// Dots from the end of a write to register 7 until the border changes.
pub const BACKDROP_DELAY: usize = 8;
/// Dots from a slot that serves a CRAM write to the pixel that shows it.
const CRAM_DOT_DELAY: usize = 3;

impl SegaVdp {
    #[inline(never)]
    pub(super) fn draw(&mut self, line: u16) {
        self.screen.draw_border(self.raster, line, self.backdrop());
        if line < self.raster.height {
            self.draw_picture(line);
        }
        if let Some((dot, colour)) = self.early_cram_dot.take() {
            self.screen.draw_dot(self.raster, line, dot, colour);
        }
    }

    fn draw_picture(&mut self, line: u16) {
        let (state, vram, backdrop) = (&self.state, &self.vram, self.backdrop_entry());
        let (row, tms_modes) = (&self.sprites, state.registers.tms_modes(vram));
        let background = Background {
            vram,
            registers: &state.registers,
            revision: self.revision,
            is_tall: state.is_tall(),
            line: line.into(),
            x_scroll: state.x_scroll,
            y_scroll: state.y_scroll,
        };
        let with_dropped = self.look.every_sprite && row.dropped != 0;
        let plainly = !self.shortcuts || !background.has_whole_tiles();
        let key = match self.mode {
            _ if !self.shortcuts || self.artifacts || with_dropped => None,
            _ if state.display_on == 0 => Some([u64::MAX - u64::from(backdrop); 12]),
            Mode::Tms => Some(tms_modes.line_key(line.into(), row)),
            Mode::Four if !plainly => {
                let mut key: LineKey = [0; 12];
                key[0] = u64::from_le_bytes(state.registers.first_eight());
                key[1] = background.name_changes();
                key[2] = self.tiles.changes.into();
                key[3] = u64::from(state.height) << 16
                    | u64::from(state.y_scroll) << 8
                    | background.x_scroll() as u64;
                key[4..].copy_from_slice(&row.key());
                Some(key)
            }
            _ => None,
        };
        let compose = |target: &mut Line| {
            match self.mode {
                _ if state.display_on == 0 => target.visible().fill(backdrop),
                Mode::Tms => {
                    tms_modes.draw_background(usize::from(line) % 192, target);
                    tms_modes.draw_sprites(line as u8, row, with_dropped, target);
                }
                Mode::Four => {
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
        let (line, dot, colour) = (self.state.beam.line, slot + CRAM_DOT_DELAY, self.palette.get(entry));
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
