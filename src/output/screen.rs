//! One video chip's monitor: a frame buffer that holds the whole signal and is cropped when shown.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};

use super::paint::{paint, paint_plainly};
use super::raster::{BORDERED, BURST, DOTS, PICTURE, ROWS, SYNC};
use super::{Border, Palette, Raster, Rgb, Zone};

/// The manual's shades: "pure black", "light black" and "dark brown-orange".
const SYNC_SHADE: Rgb = 0x000000;
const BLANKING_SHADE: Rgb = 0x181818;
const BURST_SHADE: Rgb = 0x5A2D00;

/// Rows are whole cache lines, and are shifted so that the picture starts on one.
const PITCH: usize = 352;
const SHIFT: usize = 1;

/// One frame as it is shown.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Picture<'a> {
    /// 00RRGGBB, from the top left. Row `y` starts at `y * pitch`.
    pub pixels: &'a [u32],
    /// In pixels.
    pub width: usize,
    /// In pixels.
    pub height: usize,
    /// Pixels from one row to the next.
    pub pitch: usize,
}

impl<'a> Picture<'a> {
    /// Each row's `width` pixels, from the top.
    pub fn rows(&self) -> impl Iterator<Item = &'a [u32]> + use<'a> {
        let width = self.width;
        self.pixels.chunks(self.pitch).take(self.height).map(move |row| &row[..width])
    }
}

/// The palette entries of one line, with room at both ends for tiles and sprites that hang over.
#[repr(align(32))]
pub struct Line(pub [u8; Line::MARGIN + 256 + Line::MARGIN]);

impl Line {
    pub const MARGIN: usize = 32;

    pub fn new() -> Self {
        Self([0; Line::MARGIN + 256 + Line::MARGIN])
    }

    pub fn visible(&mut self) -> &mut [u8; 256] {
        self.0[Self::MARGIN..].first_chunk_mut().expect("a line holds 256 pixels")
    }
}

/// Everything but the palette that a line's pixels depend on. Equal keys promise equal lines.
#[derive(Clone, Copy)]
pub struct LineKey<'a> {
    pub background: [u64; 3],
    pub sprites: &'a [u64; 8],
}

/// What a row was painted from. Zeroed, the row has to be drawn again whatever comes.
#[derive(Clone, Copy, Zeroable)]
pub(super) struct Painted {
    background: [u64; 3],
    sprites: [u64; 8],
    /// The screen's era and the palette's changes then.
    stamp: u64,
}

impl Painted {
    fn stamp(era: u64, palette: &Palette) -> u64 {
        era << 32 | u64::from(palette.changes)
    }

    #[inline(always)]
    pub fn new(key: Option<LineKey>, era: u64, palette: &Palette) -> Self {
        match key {
            Some(LineKey { background, sprites }) => {
                Self { background, sprites: *sprites, stamp: Self::stamp(era, palette) }
            }
            None => Self::zeroed(),
        }
    }

    #[inline(always)]
    pub fn is_from(&self, key: LineKey, era: u64, palette: &Palette) -> bool {
        let differences = |new: &[u64], old: &[u64]| {
            new.iter().zip(old).fold(0, |differs, (new, old)| differs | (new ^ old))
        };
        self.stamp == Self::stamp(era, palette)
            && differences(&key.background, &self.background) | differences(key.sprites, &self.sprites) == 0
    }
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(64))]
struct Row([Rgb; PITCH]);

/// Paints the blanking, sync and burst of a row that has one or two pixels a dot.
pub(super) fn paint_signal(row: &mut [Rgb], zone: Zone, follows_sync: bool) {
    let scale = row.len() / DOTS;
    let mut fill = |dots: Range<usize>, shade| row[dots.start * scale..dots.end * scale].fill(shade);
    fill(0..BORDERED.start, BLANKING_SHADE);
    fill(BORDERED.end..DOTS, BLANKING_SHADE);
    // Vertical sync runs unbroken from dot 28 of its first line to dot 28 after its last.
    fill(0..if follows_sync { BURST.start } else { SYNC.end }, SYNC_SHADE);
    match zone {
        Zone::Active | Zone::Border => fill(BURST, BURST_SHADE),
        Zone::Blanking => fill(BORDERED, BLANKING_SHADE),
        Zone::Sync => fill(BURST.start..DOTS, SYNC_SHADE),
    }
}

pub struct Screen {
    rows: Box<[Row]>,
    /// For each active line.
    painted: Box<[Painted]>,
    /// Rises when all that was painted is forgotten.
    era: u64,
    line: Line,
    pub border: Border,
    /// False skips all pixels.
    pub wanted: bool,
}

impl Screen {
    pub fn new() -> Self {
        let rows = bytemuck::zeroed_vec(ROWS).into();
        let painted = bytemuck::zeroed_slice_box(240);
        Self { rows, painted, era: 1, line: Line::new(), border: Border::Off, wanted: true }
    }

    fn row(&mut self, raster: Raster, line: u16) -> &mut [Rgb] {
        &mut self.rows[raster.row(line)].0[SHIFT..][..DOTS]
    }

    /// Whether an active line would come out as it is.
    #[inline(always)]
    pub fn is_current(&self, line: u16, key: LineKey, palette: &Palette) -> bool {
        self.painted[usize::from(line)].is_from(key, self.era, palette)
    }

    /// Draws an active line with `compose`. With no key, it will never count as current.
    #[inline]
    pub fn draw_picture(
        &mut self,
        raster: Raster,
        line: u16,
        key: Option<LineKey>,
        palette: &Palette,
        compose: impl FnOnce(&mut Line),
    ) {
        self.painted[usize::from(line)] = Painted::new(key, self.era, palette);
        compose(&mut self.line);
        let row = &mut self.rows[raster.row(line)].0[SHIFT + PICTURE.start..];
        paint(self.line.visible(), palette, row.first_chunk_mut().expect("a row holds the picture"));
    }

    /// Draws all of a line that is not picture.
    #[inline]
    pub fn draw_border(&mut self, raster: Raster, line: u16, backdrop: Rgb) {
        if self.border != Border::Off {
            self.draw_signal(raster, line);
            self.recolour_border(raster, line, 0, backdrop);
        }
    }

    fn draw_signal(&mut self, raster: Raster, line: u16) {
        let zone = raster.zone(line);
        if zone == Zone::Active && self.border != Border::Signal {
            return;
        }
        let follows_sync = line > 0 && raster.zone(line - 1) == Zone::Sync;
        if zone != Zone::Active {
            self.forget_line(line);
        }
        paint_signal(self.row(raster, line), zone, follows_sync);
    }

    /// Gives the border of a drawn line a new colour from `dot` on.
    pub fn recolour_border(&mut self, raster: Raster, line: u16, dot: usize, backdrop: Rgb) {
        let spans = match raster.zone(line) {
            _ if self.border == Border::Off => return,
            Zone::Active => [BORDERED.start..PICTURE.start, PICTURE.end..BORDERED.end],
            Zone::Border => [BORDERED, 0..0],
            Zone::Blanking | Zone::Sync => return,
        };
        let row = self.row(raster, line);
        for span in spans {
            row[dot.clamp(span.start, span.end)..span.end].fill(backdrop);
        }
    }

    /// Paints the line just drawn again from `dot` on. It must have been drawn without a key.
    pub fn recolour_picture(&mut self, raster: Raster, line: u16, dot: usize, palette: &Palette) {
        let x = dot.clamp(PICTURE.start, PICTURE.end) - PICTURE.start;
        let row = &mut self.rows[raster.row(line)].0[SHIFT..][PICTURE];
        paint_plainly(&self.line.visible()[x..], palette, &mut row[x..]);
    }

    /// Sets one pixel of a line that was drawn without a key.
    pub fn draw_dot(&mut self, raster: Raster, line: u16, dot: usize, colour: Rgb) {
        if BORDERED.contains(&dot) && matches!(raster.zone(line), Zone::Active | Zone::Border) {
            self.forget_line(line);
            self.row(raster, line)[dot] = colour;
        }
    }

    /// For a frame whose height changed under the beam, so that its borders lie in the wrong rows.
    pub fn redraw_borders(&mut self, raster: Raster, backdrop: Rgb) {
        for line in raster.height..raster.region.lines() {
            self.draw_border(raster, line, backdrop);
        }
    }

    /// Makes every line be drawn afresh.
    pub fn forget(&mut self) {
        self.era += 1;
    }

    fn forget_line(&mut self, line: u16) {
        if let Some(painted) = self.painted.get_mut(usize::from(line)) {
            painted.stamp = 0;
        }
    }

    /// The left column can be cropped only where no border lies beside it.
    fn dots_and_rows(&self, raster: Raster, crop_left_column: bool) -> (Range<usize>, Range<usize>) {
        let (mut dots, rows) = raster.window(self.border);
        if crop_left_column && dots == PICTURE {
            dots.start += 8;
        }
        (dots, rows)
    }

    pub fn window(&self, raster: Raster, crop_left_column: bool) -> ([i32; 2], [i32; 2]) {
        let (dots, rows) = self.dots_and_rows(raster, crop_left_column);
        let corner = [dots.start as i32 - PICTURE.start as i32, rows.start as i32 - raster.row(0) as i32];
        (corner, [dots.len() as i32, rows.len() as i32])
    }

    pub fn picture(&self, raster: Raster, crop_left_column: bool) -> Picture<'_> {
        let (dots, rows) = self.dots_and_rows(raster, crop_left_column);
        let pixels: &[Rgb] = bytemuck::cast_slice(&self.rows[rows.start..=rows.end]);
        Picture { pixels: &pixels[SHIFT + dots.start..], width: dots.len(), height: rows.len(), pitch: PITCH }
    }
}
