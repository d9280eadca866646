//! Makes a steady picture of a program that shows its two eyes in turn.

use crate::machine::sega::Eye;
use crate::output::{DOTS, Picture, Rgb};
use crate::time::Region;

choices! {
    pub enum GlassesView {
        Left = "left", "Left eye";
        Right = "right", "Right eye";
        Both = "both", "Both in turn (flickers)";
        Anaglyph = "anaglyph", "Red and cyan";
        SideBySide = "side-by-side", "Side by side";
    }
}

const ROOM: usize = DOTS * Region::Pal.lines() as usize;
/// A frontend that skips frames may never want one of the eyes.
const OLDEST: u8 = 4;

struct Kept {
    pixels: Box<[Rgb]>,
    size: (usize, usize),
    /// In pictures.
    age: u8,
}

impl Kept {
    fn new() -> Self {
        Self { pixels: vec![0; ROOM].into(), size: (0, 0), age: u8::MAX }
    }

    fn picture(&self) -> Picture<'_> {
        let (width, height) = self.size;
        Picture { pixels: &self.pixels, width, height, pitch: width }
    }
}

pub struct Stereo {
    eyes: [Kept; 2],
    mixed: Kept,
    /// The eye of the last picture, while the glasses are in use.
    last: Option<Eye>,
}

impl Stereo {
    pub fn new() -> Self {
        Self { eyes: [Kept::new(), Kept::new()], mixed: Kept::new(), last: None }
    }

    /// Takes each picture that is drawn.
    pub fn keep(&mut self, picture: Picture, eye: Option<Eye>) {
        self.last = eye;
        for kept in &mut self.eyes {
            kept.age = if eye.is_some() { kept.age.saturating_add(1) } else { u8::MAX };
        }
        let Some(kept) = eye.map(|eye| &mut self.eyes[eye as usize]) else { return };
        kept.size = (picture.width, picture.height);
        kept.age = 0;
        for (copy, row) in kept.pixels.chunks_mut(picture.width).zip(picture.rows()) {
            copy.copy_from_slice(row);
        }
    }

    /// What to show in place of the last picture, and beside it.
    pub fn view(&mut self, view: GlassesView) -> Option<(Picture<'_>, Option<Picture<'_>>)> {
        let newest = &self.eyes[self.last? as usize];
        let [left, right] = self
            .eyes
            .each_ref()
            .map(|kept| if kept.age <= OLDEST && kept.size == newest.size { kept } else { newest });
        Some(match view {
            GlassesView::Left => (left.picture(), None),
            GlassesView::Right => (right.picture(), None),
            GlassesView::Both => return None,
            GlassesView::SideBySide => (left.picture(), Some(right.picture())),
            GlassesView::Anaglyph => {
                self.mixed.size = newest.size;
                let pairs = left.pixels.iter().zip(&right.pixels).take(newest.size.0 * newest.size.1);
                for (mixed, (&left, &right)) in self.mixed.pixels.iter_mut().zip(pairs) {
                    *mixed = brightness(left) << 16 | right & 0x00FFFF;
                }
                (self.mixed.picture(), None)
            }
        })
    }
}

/// With red alone, the left eye would not see what is green or blue.
fn brightness(pixel: Rgb) -> Rgb {
    let [_, red, green, blue] = pixel.to_be_bytes().map(Rgb::from);
    (77 * red + 150 * green + 29 * blue) >> 8
}
