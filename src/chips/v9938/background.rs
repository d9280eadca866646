//! Where one line's background lies in video RAM, and the modes that are made of patterns.

use super::cells::{Cells, SECOND_BANK};
use super::colours::PLAIN;
use super::registers::{Mode, Registers};
use crate::chips::video::eight_of;
use crate::chips::video::tms_modes::two_colours;

/// The address bit that tells the odd page from the even one.
const ODD_PAGE: usize = 0x8000;
const PATTERN_TABLE: usize = 0x800;
/// In dots: text is narrower than the other modes.
const TEXT_MARGIN: usize = 9;

/// Which line, and the moment.
#[derive(Clone, Copy)]
pub struct Scan {
    /// From the top of the picture, not scrolled.
    pub line: u8,
    pub blink_is_on: bool,
    pub is_odd_field: bool,
}

#[derive(Clone, Copy)]
pub struct Background {
    pub mode: Mode,
    /// The cells where this line's names or pixels start: those that come first, and those that scroll in.
    pub rows: [usize; 2],
    /// Of 32, the columns that have scrolled out.
    pub scroll: usize,
    /// The cell of the first pattern's byte for this line.
    patterns: usize,
    colours: usize,
    scan: Scan,
}

impl Background {
    #[inline(always)]
    pub fn of(registers: &Registers, mode: Mode, scan: Scan) -> Self {
        let y = usize::from(scan.line.wrapping_add(registers.vertical_scroll()));
        let text_row = usize::from(scan.line / 8);
        let mask = registers.address_mask();
        let names = registers.names();
        let row = match mode {
            Mode::Text40 => names.address(0xC00 + 40 * text_row, 12),
            Mode::Text80 => names.address(80 * text_row, 12),
            _ if mode.is_bitmap() => {
                let shows_even_page =
                    scan.blink_is_on || (registers.alternates_pages() && !scan.is_odd_field);
                let bank = if mode.is_interleaved() { SECOND_BANK } else { 0 };
                names.address(y << 7, 15) & !bank & !if shows_even_page { ODD_PAGE } else { 0 }
            }
            _ => names.address(y / 8 * 32, 10),
        } & mask;
        let rows = match registers.coarse_scroll() / 32 {
            _ if !registers.scrolls_over_two_pages() || mode.is_text() => [row; 2],
            0 => [row & !ODD_PAGE, row],
            _ => [row, row & !ODD_PAGE],
        };
        let in_thirds = y / 64 * PATTERN_TABLE + y % 8;
        let (patterns, colours) = match mode {
            Mode::Screen2 | Mode::Screen4 => {
                (registers.patterns().address(in_thirds, 13), registers.colours().address(in_thirds, 13))
            }
            Mode::Screen3 => (registers.patterns().address(y / 4 % 8, 11), 0),
            Mode::Text80 => {
                (registers.patterns().address(y % 8, 11), registers.colours().address(10 * text_row, 9))
            }
            _ => (registers.patterns().address(y % 8, 11), registers.colours().address(0, 6)),
        };
        Self {
            mode,
            rows,
            scroll: registers.coarse_scroll() % 32,
            patterns: patterns & mask,
            colours: colours & mask,
            scan,
        }
    }

    /// Rises with every change of the cells that the line is made of.
    #[inline(always)]
    pub fn changes(&self, cells: &Cells) -> u32 {
        let of_row = |row: usize| match self.mode {
            // The index may be masked, or run on into the next table.
            Mode::Text40 | Mode::Text80 => {
                let first = row & !0xFFF;
                cells.table_changes(first).wrapping_add(cells.table_changes(first + PATTERN_TABLE))
            }
            mode if !mode.is_bitmap() => cells.block_changes(row),
            mode => {
                let half =
                    |row| cells.block_changes(row).wrapping_add(cells.block_changes(row + Cells::BLOCK));
                half(row).wrapping_add(if mode.is_interleaved() { half(row + SECOND_BANK) } else { 0 })
            }
        };
        let mut changes = of_row(self.rows[0]);
        if self.rows[1] != self.rows[0] {
            changes = changes.wrapping_add(of_row(self.rows[1]));
        }
        if !self.mode.is_bitmap() {
            changes = changes
                .wrapping_add(cells.table_changes(self.patterns))
                .wrapping_add(cells.table_changes(self.colours));
        }
        changes
    }

    /// Whether the line may be made of a cell.
    #[inline]
    pub fn may_use(&self, cell: usize) -> bool {
        let is_in_rows =
            |length: usize, cell: usize| self.rows.iter().any(|&row| cell.wrapping_sub(row) < length);
        let is_beside = |first: usize| (cell ^ first) & !(PATTERN_TABLE - 8) == 0;
        match self.mode {
            mode if mode.is_interleaved() => is_in_rows(128, cell % SECOND_BANK),
            mode if mode.is_bitmap() => is_in_rows(128, cell),
            mode if mode.is_text() => {
                is_in_rows(80, cell) || is_beside(self.patterns) || cell.wrapping_sub(self.colours) < 10
            }
            Mode::Screen1 => {
                is_in_rows(32, cell) || is_beside(self.patterns) || cell.wrapping_sub(self.colours) < 32
            }
            _ => is_in_rows(32, cell) || is_beside(self.patterns) || is_beside(self.colours),
        }
    }

    /// The line's `N` bytes in one bank, after the coarse scroll.
    #[inline]
    pub fn scrolled<const N: usize>(&self, cells: &Cells, bank: usize) -> [u8; N] {
        let mut bytes = *cells.chunk::<N>(self.rows[0] + bank);
        let gone = self.scroll * (N / 32);
        if gone != 0 {
            bytes.copy_within(gone.., 0);
            bytes[N - gone..].copy_from_slice(&cells.chunk::<N>(self.rows[1] + bank)[..gone]);
        }
        bytes
    }

    /// The palette entries of SCREEN 1 to 4.
    pub fn draw_tiles(&self, cells: &Cells, registers: &Registers, entries: &mut [u8; 256]) {
        let names = self.scrolled::<32>(cells, 0).map(usize::from);
        let tiles = names.into_iter().zip(entries.as_chunks_mut::<8>().0);
        let pattern = |name: usize| cells.byte(self.patterns + 8 * name);
        match self.mode {
            Mode::Screen1 => {
                for (name, tile) in tiles {
                    *tile = two_colours(pattern(name), cells.byte(self.colours + name / 8));
                }
            }
            Mode::Screen3 => {
                for (name, tile) in tiles {
                    *tile = two_colours(0xF0, pattern(name));
                }
            }
            _ => {
                let mask = registers.colours().address(PATTERN_TABLE - 8, 13) % PATTERN_TABLE;
                for (name, tile) in tiles {
                    *tile = two_colours(pattern(name), cells.byte(self.colours + ((8 * name) & mask)));
                }
            }
        }
    }

    /// The entries of 40 columns in 256 pixels, or of 80 in 512.
    pub fn draw_text(&self, cells: &Cells, registers: &Registers, entries: &mut [u8]) {
        let scale = entries.len() / 256;
        let columns = 40 * scale;
        let row = usize::from(self.scan.line / 8);
        let first = if self.mode == Mode::Text40 { 0xC00 } else { 0 } + row * columns;
        let read = |address: usize| cells.byte(address & registers.address_mask());
        let usual = registers.0[7];
        let blink = registers.0[12];
        let blinking = if blink >> 4 == 0 { blink * 0x11 } else { blink };
        let may_blink = self.mode == Mode::Text80 && self.scan.blink_is_on;
        entries.fill(PLAIN + usual % 16);
        let text = &mut entries[TEXT_MARGIN * scale..][..6 * columns];
        for (column, cell) in text.as_chunks_mut::<6>().0.iter_mut().enumerate() {
            let name = read(registers.names().address(first + column, 12));
            let pattern = cells.byte(self.patterns + 8 * usize::from(name));
            let is_marked =
                || read(registers.colours().address(10 * row + column / 8, 9)) << (column % 8) & 0x80 != 0;
            let pixels = if may_blink && is_marked() {
                (u64::from_le_bytes(two_colours(pattern, blinking)) + eight_of(PLAIN)).to_le_bytes()
            } else {
                two_colours(pattern, usual)
            };
            cell.copy_from_slice(&pixels[..6]);
        }
    }
}
