//! Finding the sprites of a line, and where they collide.

use bytemuck::{Pod, Zeroable};

use super::{VideoRam, dot_at};
use crate::time::Time;

/// The Y that ends the list of sprites.
pub const TERMINATOR: u8 = 0xD0;

/// Where the sprites' Y coordinates are, and what they mean.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct SpriteTable {
    pub address: usize,
    pub sprites: u8,
    /// Bytes from one Y to the next.
    pub stride: u8,
    pub height: u8,
    pub terminator: Option<u8>,
}

impl SpriteTable {
    pub fn y<const TABLES: usize>(self, vram: &VideoRam<TABLES>, sprite: usize) -> u8 {
        vram.byte(self.address + sprite * usize::from(self.stride))
    }

    /// Which of its lines a sprite shows on `line`. Its top is at Y + 1, modulo 256.
    pub fn line_within<const TABLES: usize>(self, vram: &VideoRam<TABLES>, sprite: usize, line: u8) -> usize {
        line.wrapping_sub(self.y(vram, sprite)).wrapping_sub(1).into()
    }
}

/// For every line, the sprites on it. Built again when the table has changed.
pub struct SpriteIndex {
    built_from: Option<(SpriteTable, u32)>,
    /// Bit n is sprite n.
    lines: [u64; 256],
    listed: u8,
}

impl SpriteIndex {
    pub fn new() -> Self {
        Self { built_from: None, lines: [0; 256], listed: 0 }
    }

    pub fn forget(&mut self) {
        self.built_from = None;
    }

    #[inline(always)]
    pub fn update<const TABLES: usize>(&mut self, vram: &VideoRam<TABLES>, table: SpriteTable) -> &Self {
        let last = table.address + usize::from(table.sprites) * usize::from(table.stride) - 1;
        let source = Some((table, vram.block_changes(table.address).wrapping_add(vram.block_changes(last))));
        if self.built_from != source {
            self.built_from = source;
            self.build(vram, table);
        }
        self
    }

    /// Marks where each sprite starts and stops; a running XOR fills the lines between.
    #[inline(never)]
    fn build<const TABLES: usize>(&mut self, vram: &VideoRam<TABLES>, table: SpriteTable) {
        self.lines.fill(0);
        self.listed = 0;
        let mut on_line = 0;
        for sprite in 0..table.sprites {
            let y = table.y(vram, sprite.into());
            if table.terminator == Some(y) {
                break;
            }
            let top = y.wrapping_add(1);
            let (end, wraps) = top.overflowing_add(table.height);
            self.lines[usize::from(top)] ^= 1 << sprite;
            self.lines[usize::from(end)] ^= 1 << sprite;
            on_line |= u64::from(wraps) << sprite;
            self.listed += 1;
        }
        for line in &mut self.lines {
            on_line ^= *line;
            *line = on_line;
        }
    }

    pub fn on_line(&self, line: u8) -> u64 {
        self.lines[usize::from(line)]
    }

    /// How many sprites come before the terminator.
    pub fn listed(&self) -> u8 {
        self.listed
    }

    /// With fewer than two sprites, a line can raise no flag.
    pub fn is_crowded(&self, line: u8) -> bool {
        let sprites = self.on_line(line);
        sprites & sprites.wrapping_sub(1) != 0
    }
}

/// One line of one sprite, as fetched.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Sprite {
    /// Mode 4: four planes, plane 0 in the low byte. TMS9918 modes: the pattern, from bit 31 down.
    pub pixels: u32,
    /// From −40 on.
    pub x: i16,
    /// TMS9918 modes only.
    pub colour: u8,
    pub doubled: u8,
}

impl Sprite {
    /// Widens pixels that start at bit 31, if the sprite is doubled.
    pub fn widen(self, pixels: u32) -> u32 {
        if self.doubled == 0 {
            return pixels;
        }
        let spaced = [(8, 0x00FF_00FF), (4, 0x0F0F_0F0F), (2, 0x3333_3333), (1, 0x5555_5555)]
            .into_iter()
            .fold(pixels >> 16, |bits, (shift, mask)| (bits | bits << shift) & mask);
        spaced * 3
    }
}

/// The sprites that the chip keeps for a line, front to back.
#[derive(Clone, Copy, Zeroable)]
pub struct SpriteRow {
    kept: [u64; 8],
    count: usize,
    /// Those that there was no room for. Bit n is sprite n.
    pub dropped: u64,
}

impl SpriteRow {
    #[inline]
    pub fn fill(&mut self, on_line: u64, limit: usize, fetch: impl Fn(usize) -> Sprite) {
        self.clear();
        self.dropped = on_line;
        while self.dropped != 0 && self.count < limit {
            self.kept[self.count % 8] = bytemuck::cast(fetch(self.dropped.trailing_zeros() as usize));
            self.dropped &= self.dropped - 1;
            self.count += 1;
        }
    }

    #[inline]
    pub fn clear(&mut self) {
        if self.count != 0 {
            *self = Self::zeroed();
        }
    }

    pub fn kept(&self) -> &[Sprite] {
        bytemuck::cast_slice(&self.kept[..self.count])
    }

    /// The numbers of the dropped sprites, back to front.
    pub fn dropped_from_back(&self) -> impl Iterator<Item = usize> {
        (0..64 - self.dropped.leading_zeros() as usize).rev().filter(|sprite| self.dropped >> sprite & 1 != 0)
    }

    /// An unused place is zero, which draws as a sprite without pixels does.
    pub fn key(&self) -> &[u64; 8] {
        &self.kept
    }
}

/// The pixels of this line where sprites meet and the beam has yet to pass. x = 0 is bit 31 of word 0.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Collisions {
    pixels: [u32; 8],
    any: u32,
}

impl Collisions {
    /// `opaque` gives a sprite's pixels from bit 31 down. None count left of `first_x`.
    pub fn find(&mut self, row: &SpriteRow, first_x: u32, opaque: impl Fn(Sprite) -> u32) {
        const OFF_SCREEN: usize = 2;
        let mut covered = [0u32; 16];
        let mut met = [0u32; 16];
        for &sprite in row.kept().iter().filter(|sprite| sprite.pixels != 0) {
            let position = (sprite.x + 32 * OFF_SCREEN as i16) as usize;
            let pixels = u64::from(opaque(sprite)) << (32 - position % 32);
            for (word, pixels) in
                [(position / 32 % 16, (pixels >> 32) as u32), ((position / 32 + 1) % 16, pixels as u32)]
            {
                met[word] |= covered[word] & pixels;
                covered[word] |= pixels;
            }
        }
        met[OFF_SCREEN] &= u32::MAX >> first_x;
        self.pixels = std::array::from_fn(|word| met[word + OFF_SCREEN]);
        self.any = self.pixels.iter().fold(0, |any, word| any | word);
    }

    pub fn are_ahead(&self) -> bool {
        self.any != 0
    }

    /// Whether the beam has passed one by this T-state. The flag rises four dots before the pixel shows.
    #[inline]
    pub fn pass_until(&mut self, t_state: Time) -> bool {
        if !self.are_ahead() {
            return false;
        }
        let passed = dot_at(t_state).saturating_sub(58);
        let mut hit = 0;
        self.any = 0;
        for (index, word) in self.pixels.iter_mut().enumerate() {
            let ahead = u32::MAX.checked_shr(passed.saturating_sub(32 * index) as u32).unwrap_or(0);
            hit |= *word & !ahead;
            *word &= ahead;
            self.any |= *word;
        }
        hit != 0
    }
}
