//! All that the chip holds, as pixels and numbers: what a sheet is drawn from.

use super::SegaVdp;
use super::background::Background;
use super::meaning::RegisterMeaning;
use super::registers::Mode;
use super::sprites::Sprites;
use super::tiles::{SPRITE_PALETTE, TILE_BYTES, TILES, decode_row};
use crate::chips::video::SpriteTable;
use crate::chips::video::tms_modes::two_colours;
use crate::output::{Line, Rgb};

const WHITE: u8 = 15;

/// Rows of pixels. `None` is transparent.
pub type Image = Vec<Vec<Option<Rgb>>>;

pub struct Survey {
    pub mode: &'static str,
    pub height: usize,
    pub tile_sets: [TileSet; 2],
    pub map: Image,
    /// For each pixel of the screen, the X and Y of the map that it shows.
    pub window: Vec<Vec<[usize; 2]>>,
    pub sprites: Vec<SurveyedSprite>,
    /// With its byte of colour RAM, in a mode that uses that.
    pub palette: Vec<(Rgb, Option<u8>)>,
    pub registers: Vec<RegisterMeaning>,
}

pub struct TileSet {
    pub name: &'static str,
    pub tiles: Vec<Image>,
}

pub struct SurveyedSprite {
    /// As the table has them.
    pub x: u8,
    pub y: u8,
    /// Its place in the second set of tiles.
    pub tile: usize,
    /// False from the Y that ends the list on.
    pub is_listed: bool,
    /// Not zoomed.
    pub image: Image,
}

impl SegaVdp {
    /// With the scroll values of the line last drawn.
    pub fn survey(&self) -> Survey {
        if self.mode == Mode::Tms { self.survey_tms_mode() } else { self.survey_mode_4() }
    }

    fn image<Row: IntoIterator<Item = u8>>(&self, height: usize, row: impl Fn(usize) -> Row) -> Image {
        (0..height).map(|y| row(y).into_iter().map(|entry| Some(self.true_colour(entry))).collect()).collect()
    }

    /// `fetch` takes a sprite and a line of the screen, and gives colours of which 0 is transparent.
    fn survey_sprites(
        &self,
        table: SpriteTable,
        first_tile: usize,
        x_and_tile: impl Fn(usize) -> [u8; 2],
        fetch: impl Fn(usize, u8) -> Vec<u8>,
    ) -> Vec<SurveyedSprite> {
        let zoom = self.state.scanned_with[0] & 1;
        let shown = |colour: u8| (colour != 0).then(|| self.true_colour(SPRITE_PALETTE | colour));
        let mut is_listed = true;
        let survey = |number| {
            let (y, [x, tile]) = (table.y(&self.vram, number), x_and_tile(number));
            is_listed &= table.terminator != Some(y);
            let lines = (1..=table.height).step_by(1 << zoom).map(|line| y.wrapping_add(line));
            let image = lines.map(|line| fetch(number, line).into_iter().map(shown).collect()).collect();
            SurveyedSprite { x, y, tile: first_tile + usize::from(tile), is_listed, image }
        };
        (0..table.sprites.into()).map(survey).collect()
    }

    fn survey_mode_4(&self) -> Survey {
        let background = |line: usize| Background::of(&self.state, &self.vram, self.revision, line as u16);
        let tiles = |palette: u8| {
            let row = |address| decode_row(*self.vram.chunk(address)).to_le_bytes().map(|it| it | palette);
            (0..TILES).map(|tile| self.image(8, |y| row(tile * TILE_BYTES + y * 4))).collect()
        };
        let sprites = Sprites::of(&self.state, &self.vram, self.revision);
        let height = self.raster.height.into();
        Survey {
            mode: if self.mode == Mode::Four { "Mode 4" } else { "Invalid text mode, shown as mode 4" },
            height,
            tile_sets: [
                TileSet { name: "Tiles in colours 0-15", tiles: tiles(0) },
                TileSet { name: "Tiles in colours 16-31", tiles: tiles(SPRITE_PALETTE) },
            ],
            map: self.image(background(0).map_height(), |y| {
                (0..256).map(move |x| background(0).pixel(x / 8, x % 8, y))
            }),
            window: (0..height).map(|y| (0..256).map(|x| background(y).place_in_map(x)).collect()).collect(),
            sprites: self.survey_sprites(
                sprites.table(),
                usize::from(self.state.registers.0[6] & 4) * 64,
                |number| sprites.x_and_tile(number),
                |number, line| {
                    decode_row(sprites.fetch(number, line, false).pixels.to_le_bytes()).to_le_bytes().into()
                },
            ),
            palette: (0..)
                .zip(self.state.cram)
                .map(|(entry, it)| (self.true_colour(entry), Some(it)))
                .collect(),
            registers: (0..=10).map(|number| self.explain_register(number)).collect(),
        }
    }

    fn survey_tms_mode(&self) -> Survey {
        let modes = self.state.registers.tms_modes(&self.vram);
        let tile = |number: usize| self.image(8, |y| modes.tile_row(number, y));
        let sprite_tile = |number: usize| {
            let pattern = |y| self.vram.byte(modes.sprite_patterns() + number * 8 + y);
            self.image(8, |y| two_colours(pattern(y), WHITE << 4 | 1))
        };
        let table = modes.sprite_table();
        let sprites = self.survey_sprites(
            SpriteTable { sprites: if modes.has_sprites() { table.sprites } else { 0 }, ..table },
            0,
            |number| [1, 2].map(|field| self.vram.byte(table.address + 4 * number + field)),
            |number, line| {
                let sprite = modes.fetch_sprite(number, line);
                let width = table.height >> sprite.doubled;
                (0..width).map(|x| (sprite.pixels << x >> 31) as u8 * sprite.colour).collect()
            },
        );
        Survey {
            mode: modes.name(),
            height: 192,
            tile_sets: [
                TileSet { name: "Tiles", tiles: (0..modes.tile_count()).map(tile).collect() },
                TileSet { name: "Sprite tiles", tiles: (0..256).map(sprite_tile).collect() },
            ],
            map: self.image(192, |y| {
                let mut line = Line::new();
                modes.draw_background(y, &mut line);
                *line.visible()
            }),
            window: (0..192).map(|y| (0..256).map(|x| [x, y]).collect()).collect(),
            sprites,
            palette: (0..16).map(|entry| (self.true_colour(entry), None)).collect(),
            registers: (0..8).map(|number| self.explain_register(number)).collect(),
        }
    }
}
