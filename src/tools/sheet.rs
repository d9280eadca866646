//! Lays the Sega chip's tiles, map, sprites, palette and registers out as one labelled picture.

use crate::chips::{Image, Survey, SurveyedSprite, TileSet};
use crate::output::{Canvas, GLYPH_WIDTH, LINE_HEIGHT, Picture, Rgb, Scale};

/// No colour of the chip is among these.
const PAPER: Rgb = 0x20242C;
const INK: Rgb = 0xE8E8E8;
const FAINT_INK: Rgb = 0x808890;
const OUTLINE: Rgb = 0xFF30C8;
const CHEQUERS: [Rgb; 2] = [0x383C44, 0x484C54];

const ZOOM: usize = 2;
const TILES_A_ROW: usize = 32;
/// With a gap.
const TILE_PITCH: usize = 8 * ZOOM + 1;
const SPRITE_PITCH: usize = 70;
const SWATCH: Point = (34, 50);

/// Where the two columns begin, after the room for their rows' numbers.
const LEFT: usize = 36;
const RIGHT: usize = LEFT + TILES_A_ROW * TILE_PITCH + 40;
const WIDTH: usize = RIGHT + 16 * SWATCH.0 + 8;
const HEADING_HEIGHT: usize = 32;

type Point = (usize, usize);

/// The Sega chip's tiles, map, sprites, palette and registers, as one labelled picture.
pub struct Sheet {
    pixels: Vec<Rgb>,
    font: Option<&'static [u8]>,
}

impl Sheet {
    /// Without a font it has no labels.
    pub(crate) fn of(survey: &Survey, font: Option<&'static [u8]>) -> Self {
        let mut sheet = Self { pixels: Vec::new(), font };
        let top = sheet.heading((LEFT, 0), &format!("{}, {} lines", survey.mode, survey.height));
        let left_end = survey.tile_sets.iter().fold(top, |y, set| sheet.draw_tiles(y, set));
        let right_end = sheet.draw_map(top, survey);
        let right_end = sheet.draw_palette(right_end, &survey.palette);
        let right_end = sheet.draw_registers(right_end, survey);
        let end = sheet.draw_sprites(left_end.max(right_end), &survey.sprites);
        sheet.extend_to(end + 8);
        sheet
    }

    /// Its size depends on the chip's mode.
    pub fn picture(&self) -> Picture<'_> {
        Picture { pixels: &self.pixels, width: WIDTH, height: self.pixels.len() / WIDTH, pitch: WIDTH }
    }

    /// Each part takes the Y at which it begins, and gives that at which it ends.
    fn draw_tiles(&mut self, y: usize, set: &TileSet) -> usize {
        let top = self.heading((LEFT, y), set.name) + LINE_HEIGHT;
        for column in 0..TILES_A_ROW {
            self.label(
                (LEFT + column * TILE_PITCH + 2, top - LINE_HEIGHT - 1),
                &format!("{column:02X}"),
                FAINT_INK,
            );
        }
        for (row, tiles) in set.tiles.chunks(TILES_A_ROW).enumerate() {
            let y = top + row * TILE_PITCH;
            self.label((LEFT - 28, y + 1), &format!("{:03X}h", row * TILES_A_ROW), FAINT_INK);
            for (column, tile) in tiles.iter().enumerate() {
                self.draw_image((LEFT + column * TILE_PITCH, y), tile);
            }
        }
        top + set.tiles.len() / TILES_A_ROW * TILE_PITCH
    }

    fn draw_registers(&mut self, y: usize, survey: &Survey) -> usize {
        let mut y = self.heading((RIGHT, y), "Registers");
        for register in &survey.registers {
            let text = register.to_string();
            let mut x = RIGHT;
            for words in text.split_inclusive(", ") {
                if x + words.len() * GLYPH_WIDTH > WIDTH {
                    (x, y) = (RIGHT + 4 * GLYPH_WIDTH, y + LINE_HEIGHT);
                }
                self.label((x, y), words, INK);
                x += words.len() * GLYPH_WIDTH;
            }
            y += LINE_HEIGHT;
        }
        y
    }

    fn draw_map(&mut self, y: usize, survey: &Survey) -> usize {
        let top = self.heading((RIGHT, y), "Map, with the screen outlined") + LINE_HEIGHT;
        let halved = |pixel: &Option<Rgb>| pixel.map(|colour| colour >> 1 & 0x7F7F7F);
        let mut map: Image = survey.map.iter().map(|row| row.iter().map(halved).collect()).collect();
        for &[x, y] in survey.window.iter().flatten() {
            map[y][x] = survey.map[y][x];
        }
        self.draw_image((RIGHT, top), &map);
        // A text mode has 40 columns, so places are given in pixels.
        for place in (0..256).step_by(32) {
            self.label((RIGHT + place * ZOOM, top - LINE_HEIGHT - 1), &place.to_string(), FAINT_INK);
            if place < map.len() {
                self.label((RIGHT - 22, top + place * ZOOM - 3), &format!("{place:3}"), FAINT_INK);
            }
        }

        // Each edge takes the outer half of its pixels.
        let corner = |[x, y]: [usize; 2]| (RIGHT + x * ZOOM, top + y * ZOOM);
        for (line, row) in survey.window.iter().enumerate() {
            let (left, right) = (corner(row[0]), corner(row[255]));
            self.fill(left, (1, ZOOM), OUTLINE);
            self.fill((right.0 + ZOOM - 1, right.1), (1, ZOOM), OUTLINE);
            if line == 0 || line + 1 == survey.window.len() {
                for (x, y) in row.iter().copied().map(corner) {
                    self.fill((x, if line == 0 { y } else { y + ZOOM - 1 }), (ZOOM, 1), OUTLINE);
                }
            }
        }
        top + map.len() * ZOOM
    }

    fn draw_palette(&mut self, y: usize, palette: &[(Rgb, Option<u8>)]) -> usize {
        let top = self.heading((RIGHT, y), "Palette");
        for (entry, &(colour, byte)) in palette.iter().enumerate() {
            let (x, y) = (RIGHT + entry % 16 * SWATCH.0, top + entry / 16 * SWATCH.1);
            self.fill((x, y), (SWATCH.0 - 4, 22), colour);
            self.label((x, y + 22), &entry.to_string(), FAINT_INK);
            if let Some(byte) = byte {
                self.label((x, y + 22 + LINE_HEIGHT), &format!("{byte:02X}h"), INK);
            }
        }
        top + palette.len() / 16 * SWATCH.1
    }

    fn draw_sprites(&mut self, y: usize, sprites: &[SurveyedSprite]) -> usize {
        let listed = sprites.iter().filter(|sprite| sprite.is_listed).count();
        let top = match sprites.len() {
            0 => self.heading((LEFT, y), "Sprites: none in this mode"),
            all => self.heading((LEFT, y), &format!("Sprites: {listed} of {all} in the list")),
        };
        let image_height = sprites.first().map_or(0, |sprite| sprite.image.len() * ZOOM);
        let row_height = image_height + 3 * LINE_HEIGHT + 4;
        for (number, sprite) in sprites.iter().enumerate() {
            let (x, y) = (LEFT + number % 16 * SPRITE_PITCH, top + number / 16 * row_height);
            let ink = if sprite.is_listed { INK } else { FAINT_INK };
            self.label((x, y), &format!("{number:2}"), ink);
            self.draw_image((x + 16, y + 2), &sprite.image);
            let y = y + 2 + image_height;
            self.label((x, y), &format!("X{} Y{}", sprite.x, sprite.y), ink);
            self.label((x, y + LINE_HEIGHT), &format!("tile {:03X}h", sprite.tile), ink);
        }
        top + sprites.len() / 16 * row_height
    }

    fn extend_to(&mut self, height: usize) {
        self.pixels.resize(self.pixels.len().max(height * WIDTH), PAPER);
    }

    fn fill(&mut self, (x, y): Point, (width, height): Point, colour: Rgb) {
        self.extend_to(y + height);
        for row in y..y + height {
            self.pixels[row * WIDTH + x..][..width].fill(colour);
        }
    }

    fn draw_image(&mut self, (left, top): Point, image: &Image) {
        for (y, row) in image.iter().enumerate() {
            for (x, pixel) in row.iter().enumerate() {
                let colour = pixel.unwrap_or(CHEQUERS[(x / 2 + y / 2) % 2]);
                self.fill((left + x * ZOOM, top + y * ZOOM), (ZOOM, ZOOM), colour);
            }
        }
    }

    fn heading(&mut self, (x, y): Point, text: &str) -> usize {
        self.write((x, y + 6), text, INK, 2);
        y + HEADING_HEIGHT
    }

    fn label(&mut self, place: Point, text: &str, ink: Rgb) {
        self.write(place, text, ink, 1);
    }

    fn write(&mut self, (x, y): Point, text: &str, ink: Rgb, size: usize) {
        let Some(font) = self.font else { return };
        self.extend_to(y + LINE_HEIGHT * size);
        let scale = Scale { across: size, down: size };
        let mut canvas = Canvas { pixels: &mut self.pixels, width: WIDTH / size, scale, font };
        canvas.plate((x / size, y / size), (text.len() * GLYPH_WIDTH, LINE_HEIGHT), text, (PAPER, ink));
    }
}
