//! Builds a picture that is not just one chip's: several side by side, or one with things drawn over it.

use crate::machine::input::{Caps, OnScreenKeyboard};
use crate::output::{Canvas, Picture, Rgb, Scale};

/// Eight seconds.
const CAPTION_FRAMES: u32 = 480;

/// For each port.
const CROSSHAIR_COLOURS: [Rgb; 2] = [0xFFFFFF, 0xFFD040];
const CROSSHAIR_ARM: usize = 5;

struct Caption {
    text: String,
    font: &'static [u8],
    frames: u32,
}

/// One chip's picture, and by how many lines it has rolled.
#[derive(Clone, Copy)]
pub struct Shown<'a> {
    pub picture: Picture<'a>,
    pub scale: Scale,
    pub rolled: usize,
}

#[derive(Default)]
pub struct Overlay<'a> {
    /// With its font.
    pub keyboard: Option<(OnScreenKeyboard, Caps, &'a [u8])>,
    /// For each port, a pixel of every picture.
    pub crosshairs: [Option<[usize; 2]>; 2],
}

pub struct Composer {
    pixels: Box<[Rgb]>,
    caption: Option<Caption>,
    /// That of the last picture, and how many stood side by side in it.
    pub scale: Scale,
    pub panels: usize,
}

impl Composer {
    pub fn new((width, height): (usize, usize)) -> Self {
        Self { pixels: vec![0; width * height].into(), caption: None, scale: Scale::ONE, panels: 1 }
    }

    /// Shows a text over the next pictures. A build without C-BIOS has no font for it.
    pub fn set_caption(&mut self, text: &str, font: Option<&'static [u8]>) {
        let text =
            text.chars().map(|letter| if letter.is_ascii_graphic() || letter == ' ' { letter } else { '?' });
        self.caption = font.map(|font| Caption { text: text.collect(), font, frames: 0 });
    }

    pub fn age_caption(&mut self) {
        if let Some(caption) = &mut self.caption {
            caption.frames += 1;
        }
        self.caption.take_if(|caption| caption.frames > CAPTION_FRAMES);
    }

    /// One chip's picture with nothing over it is passed on without a copy.
    pub fn picture<'a>(&'a mut self, pictures: &[Shown<'a>], overlay: Overlay) -> Picture<'a> {
        let most = |of: fn(&Shown) -> usize| pictures.iter().map(of).max().unwrap_or(1);
        let scale = Scale { across: most(|shown| shown.scale.across), down: most(|shown| shown.scale.down) };
        self.scale = scale;
        self.panels = pictures.len();
        let is_bare = overlay.keyboard.is_none() && overlay.crosshairs == [None; 2] && self.caption.is_none();
        if is_bare && let &[Shown { picture, rolled: 0, .. }] = pictures {
            return picture;
        }
        let (width, height) = compose(&mut self.pixels, pictures, scale);
        let pixels = &mut self.pixels[..width * height];
        for (place, colour) in overlay.crosshairs.into_iter().zip(CROSSHAIR_COLOURS) {
            let Some([x, y]) = place.filter(|&[x, y]| x < width && y < height) else { continue };
            for panel in 0..pictures.len() {
                draw_crosshair(pixels, width, [x + panel * width / pictures.len(), y], colour);
            }
        }
        if let Some((keyboard, caps, font)) = overlay.keyboard {
            keyboard.draw(&mut Canvas { pixels, width: width / scale.across, scale, font }, caps);
        }
        if let Some(Caption { text, font, .. }) = &self.caption {
            Canvas { pixels, width: width / scale.across, scale, font }.caption(text);
        }
        Picture { pixels, width, height, pitch: width }
    }
}

/// A black edge lets it show on any picture.
fn draw_crosshair(pixels: &mut [Rgb], width: usize, [x, y]: [usize; 2], colour: Rgb) {
    let around = |centre: usize| centre.saturating_sub(CROSSHAIR_ARM)..=centre + CROSSHAIR_ARM;
    for row in around(y) {
        for column in around(x).filter(|&column| column < width) {
            match (row.abs_diff(y).min(column.abs_diff(x)), pixels.get_mut(row * width + column)) {
                (0, Some(pixel)) => *pixel = colour,
                (1, Some(pixel)) => *pixel = 0,
                _ => {}
            }
        }
    }
}

/// Sets pictures side by side at one scale, each rolled up by some lines and centred on black. Returns the size.
fn compose(target: &mut [Rgb], pictures: &[Shown], scale: Scale) -> (usize, usize) {
    let width_of = |shown: &Shown| shown.picture.width * scale.across / shown.scale.across;
    let height_of = |shown: &Shown| shown.picture.height * scale.down / shown.scale.down;
    let width = pictures.iter().map(width_of).sum();
    let height = pictures.iter().map(height_of).max().unwrap_or(0);
    for (y, mut rest) in target.chunks_exact_mut(width).take(height).enumerate() {
        for shown in pictures {
            let (row, after) = rest.split_at_mut(width_of(shown));
            rest = after;
            let Some(y) = y.checked_sub((height - height_of(shown)) / 2).filter(|&y| y < height_of(shown))
            else {
                row.fill(0);
                continue;
            };
            let picture = shown.picture;
            let source_y = (y * shown.scale.down / scale.down + shown.rolled) % picture.height;
            let source = &picture.pixels[source_y * picture.pitch..][..picture.width];
            if row.len() == source.len() {
                row.copy_from_slice(source);
            } else {
                for (pair, &pixel) in row.as_chunks_mut().0.iter_mut().zip(source) {
                    *pair = [pixel; 2];
                }
            }
        }
    }
    (width, height)
}
