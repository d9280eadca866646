//! What each command does with one unit.

use super::*;

impl Engine {
    fn x_step(&self, plane: Plane) -> u16 {
        let step: u16 = if self.command().moves_bytes() { 1 << plane.byte_shift } else { 1 };
        if self.has(LEFTWARDS) { step.wrapping_neg() } else { step }
    }

    /// Steps a Y. Returns false if that leaves the top.
    fn step_y(y: &mut u16, is_upwards: bool) -> bool {
        let leaves_top = is_upwards && *y == 0;
        *y = if is_upwards { y.wrapping_sub(1) } else { *y + 1 } & Y_BITS;
        !leaves_top
    }

    pub(super) fn begin(&mut self, plane: Plane) {
        match self.command() {
            Command::Point | Command::Pset => {}
            Command::Srch => self.working_source_x = self.source_x,
            Command::Line => {
                self.working_source_x = self.width.wrapping_sub(1) >> 1;
                self.working_target_x = self.target_x;
                self.count = 0;
            }
            _ => self.begin_row(plane),
        }
    }

    /// A row ends where source or target meets an edge.
    fn begin_row(&mut self, plane: Plane) {
        let command = self.command();
        let shift = if command.moves_bytes() { plane.byte_shift } else { 0 };
        let line = plane.width() >> shift;
        let room = |x: u16| match x >> shift {
            x if x >= line => 1,
            x if self.has(LEFTWARDS) => x + 1,
            x => line - x,
        };
        let asked = Some(self.width >> shift).filter(|&units| units != 0).unwrap_or(line);
        self.count = match command {
            Command::Ymmm => room(self.target_x),
            Command::Lmcm => asked.min(room(self.source_x)),
            Command::Lmmm | Command::Hmmm => asked.min(room(self.source_x)).min(room(self.target_x)),
            _ => asked.min(room(self.target_x)),
        };
        self.working_target_x = self.target_x;
        if command.has_source_rows() && command != Command::Ymmm {
            self.working_source_x = self.source_x;
        }
    }

    fn source_byte(&self, cells: &Cells, plane: Plane, x: u16) -> u8 {
        if self.has(SOURCE_IS_ABSENT) { 0xFF } else { cells.byte(plane.cell(x, self.source_y)) }
    }

    fn source_pixel(&self, cells: &Cells, plane: Plane, x: u16) -> u8 {
        if self.has(SOURCE_IS_ABSENT) { 0xFF } else { plane.pixel_in(self.source_byte(cells, plane, x), x) }
    }

    fn draw(&self, cells: &mut Cells, plane: Plane, x: u16) {
        if !self.has(TARGET_IS_ABSENT) {
            plane.draw(cells, (x, self.target_y), self.colour, self.command);
        }
    }

    /// Returns whether it turned: to a new row, or along a line's short side.
    pub(super) fn move_unit(&mut self, cells: &mut Cells, plane: Plane) -> bool {
        match self.command() {
            Command::Point => {
                self.colour = self.source_pixel(cells, plane, self.source_x);
                self.stop();
            }
            Command::Pset => {
                self.draw(cells, plane, self.target_x);
                self.stop();
            }
            Command::Srch => self.search(cells, plane),
            Command::Line => return self.draw_along_line(cells, plane),
            _ => {
                self.move_along_row(1, cells, plane);
                if self.count == 0 {
                    self.end_row(plane);
                    return true;
                }
            }
        }
        false
    }

    fn search(&mut self, cells: &Cells, plane: Plane) {
        let is_equal =
            self.source_pixel(cells, plane, self.working_source_x) == self.colour & plane.colour_mask();
        if is_equal != self.has(SEEKS_OTHER_COLOUR) {
            self.status |= COLOUR_FOUND;
            return self.stop();
        }
        self.working_source_x = self.working_source_x.wrapping_add(self.x_step(plane));
        if self.working_source_x & plane.width() != 0 {
            self.stop();
        }
    }

    fn draw_along_line(&mut self, cells: &mut Cells, plane: Plane) -> bool {
        self.draw(cells, plane, self.working_target_x);
        let is_steep = self.has(LONG_SIDE_IS_Y);
        let is_upwards = self.has(UPWARDS);
        let is_last = self.count == self.width;
        self.count = (self.count + 1) & Y_BITS;
        let error = self.working_source_x;
        let turns = error < self.height;
        let next_error =
            if turns { error.wrapping_add(self.width) } else { error }.wrapping_sub(self.height) & Y_BITS;

        if is_steep && !Self::step_y(&mut self.target_y, is_upwards) {
            self.stop();
            return false;
        }
        if turns || !is_steep {
            self.working_target_x = self.working_target_x.wrapping_add(self.x_step(plane));
        }
        let ends = is_last || self.working_target_x & plane.width() != 0;
        if is_steep || !ends {
            self.working_source_x = next_error;
        }
        // Where X is the long side, the end is tested before Y steps.
        if ends || (turns && !is_steep && !Self::step_y(&mut self.target_y, is_upwards)) {
            self.stop();
        }
        turns
    }

    #[inline]
    pub(super) fn move_along_row(&mut self, units: u16, cells: &mut Cells, plane: Plane) {
        let command = self.command();
        let step = self.x_step(plane);
        let along = |start: u16| (0..units).map(move |unit| start.wrapping_add(unit.wrapping_mul(step)));
        let targets = along(self.working_target_x);
        let pairs = along(self.working_source_x).zip(targets.clone());
        let y = self.target_y;
        match command {
            Command::Lmcm => self.colour = self.source_pixel(cells, plane, self.working_source_x),
            _ if self.has(TARGET_IS_ABSENT) => {}
            _ if units > 1 && command.moves_bytes() && self.move_runs(units, cells, plane).is_some() => {}
            Command::Lmmv | Command::Lmmc => {
                for x in targets {
                    plane.draw(cells, (x, y), self.colour, self.command);
                }
            }
            Command::Lmmm => {
                for (from, to) in pairs {
                    plane.draw(cells, (to, y), self.source_pixel(cells, plane, from), self.command);
                }
            }
            Command::Hmmm => {
                for (from, to) in pairs {
                    cells.write(plane.cell(to, y), self.source_byte(cells, plane, from));
                }
            }
            Command::Ymmm => {
                for x in targets {
                    cells.write(plane.cell(x, y), cells.byte(plane.cell(x, self.source_y)));
                }
            }
            _ => {
                for x in targets {
                    cells.write(plane.cell(x, y), self.colour);
                }
            }
        }
        let distance = units.wrapping_mul(step);
        self.working_target_x = self.working_target_x.wrapping_add(distance);
        if command.has_source_rows() && command != Command::Ymmm {
            self.working_source_x = self.working_source_x.wrapping_add(distance);
        }
        self.count = self.count.saturating_sub(units);
    }

    /// Moves bytes as whole runs, unless their order matters.
    fn move_runs(&self, bytes: u16, cells: &mut Cells, plane: Plane) -> Option<()> {
        let back = if self.has(LEFTWARDS) { (bytes - 1) << plane.byte_shift } else { 0 };
        let runs_at = |x: u16, y| plane.runs((x.checked_sub(back)?, y), bytes);
        let targets = runs_at(self.working_target_x, self.target_y)?;
        let source_x = match self.command() {
            Command::Hmmv => {
                for run in targets {
                    cells.fill(run, self.colour);
                }
                return Some(());
            }
            _ if plane.cell(0, self.source_y) == plane.cell(0, self.target_y) => return None,
            Command::Ymmm => self.working_target_x,
            _ if self.has(SOURCE_IS_ABSENT) => return None,
            _ => self.working_source_x,
        };
        for (source, target) in runs_at(source_x, self.source_y)?.into_iter().zip(targets) {
            cells.copy(source, target.start);
        }
        Some(())
    }

    pub(super) fn end_row(&mut self, plane: Plane) {
        let command = self.command();
        let is_upwards = self.has(UPWARDS);
        self.height = self.height.wrapping_sub(1) & Y_BITS;
        let mut goes_on = self.height != 0;
        if command.has_source_rows() {
            goes_on &= Self::step_y(&mut self.source_y, is_upwards);
        }
        if command != Command::Lmcm {
            goes_on &= Self::step_y(&mut self.target_y, is_upwards);
        }
        if goes_on { self.begin_row(plane) } else { self.stop() }
    }
}
