//! What the player sees: one monitor or both, with the on-screen keyboard and captions over them.

use super::input::OnScreenKeyboard;
use super::msx::firmware;
use super::{Board, Machine, MsxBoard, SegaBoard};
use crate::chips::{SegaVdp, VdpLook};
use crate::output::{Border, Canvas, DOTS, Picture, Rgb, Scale};
use crate::time::Region;

choices! {
    pub enum ScreenChoice {
        Auto = "auto", "Automatic";
        Franky = "franky", "Franky";
        Msx = "msx", "MSX";
        Both = "both", "Both, side by side";
    }
}

choices! {
    pub enum Aspect {
        Tv = "tv", "As on a TV";
        FourByThree = "4:3", "4:3";
        Square = "square", "Square pixels";
    }
}

/// The settings that never change what a program can see.
#[derive(Clone, Copy, Default)]
pub struct View {
    pub border: Border,
    pub hides_left_column: bool,
    pub aspect: Aspect,
    pub screen: ScreenChoice,
    pub look: VdpLook,
    /// Whether a picture without vertical sync rolls.
    pub rolls: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Monitor {
    Card,
    Msx,
}

/// Eight seconds.
const CAPTION_FRAMES: u32 = 480;

struct Caption {
    text: String,
    font: &'static [u8],
    frames: u32,
}

/// One chip's picture, and by how many lines it has rolled.
#[derive(Clone, Copy)]
struct Shown<'a> {
    picture: Picture<'a>,
    scale: Scale,
    rolled: usize,
}

pub struct Display {
    view: View,
    /// From left to right. Chosen as a frame begins, since only these are drawn.
    shown: &'static [Monitor],
    /// For a picture that is not just one chip's.
    composed: Box<[Rgb]>,
    caption: Option<Caption>,
    /// That of the last picture.
    scale: Scale,
    /// What no picture exceeds, whatever the options.
    pub most_pixels: (usize, usize),
}

impl Display {
    pub fn new(has_v9938: bool) -> Self {
        let scale = if has_v9938 { 2 } else { 1 };
        let most_pixels = (2 * DOTS * scale, usize::from(Region::Pal.lines()) * scale);
        Self {
            view: View::default(),
            shown: &[Monitor::Card],
            composed: vec![0; most_pixels.0 * most_pixels.1].into(),
            caption: None,
            scale: Scale::ONE,
            most_pixels,
        }
    }

    pub fn set_view<B: Board>(&mut self, view: View, machine: &mut Machine<B>) {
        self.view = view;
        let (vdp, host) = machine.board().video_chips();
        vdp.screen.border = view.border;
        vdp.set_look(view.look);
        vdp.forget_drawn();
        if let Some(host) = host {
            host.set_view(view.border, view.look.every_sprite);
        }
    }

    pub fn choose_screens(&mut self, board: &MsxBoard) {
        let prefers_card = match self.view.screen {
            ScreenChoice::Auto => board.card_was_shown(),
            choice => choice == ScreenChoice::Franky,
        };
        let order = if prefers_card != board.screens_flipped() {
            &[Monitor::Card, Monitor::Msx]
        } else {
            &[Monitor::Msx, Monitor::Card]
        };
        self.shown = if self.view.screen == ScreenChoice::Both { order } else { &order[..1] };
    }

    pub fn begin_frame<B: Board>(&mut self, machine: &mut Machine<B>, is_wanted: bool) {
        if is_wanted && let Some(caption) = &mut self.caption {
            caption.frames += 1;
        }
        self.caption.take_if(|caption| caption.frames > CAPTION_FRAMES);
        let (vdp, host) = machine.board().video_chips();
        vdp.screen.wanted = is_wanted && self.shown.contains(&Monitor::Card);
        if let Some(host) = host {
            host.want_screen(is_wanted && self.shown.contains(&Monitor::Msx));
        }
    }

    /// The shape of the last picture. A TV shows 12.27 MHz (PAL: 14.75) as square pixels when interlaced.
    pub fn aspect_ratio(&self, (width, height): (usize, usize), region: Region, clock_hz: u32) -> f32 {
        let (width, height) = (width / self.scale.across, height / self.scale.down);
        let square_hz = if region == Region::Pal { 14_750_000.0 } else { 135_000_000.0 / 11.0 };
        let dot_hz = f64::from(clock_hz) * 1.5;
        let ratio = match self.view.aspect {
            Aspect::Tv => width as f64 * square_hz / 2.0 / dot_hz / height as f64,
            Aspect::FourByThree => self.shown.len() as f64 * 4.0 / 3.0,
            Aspect::Square => width as f64 / height as f64,
        };
        ratio as f32
    }

    fn card<'a>(&self, vdp: &'a SegaVdp) -> Shown<'a> {
        let picture = vdp.picture(self.view.hides_left_column);
        let frames = vdp.frames_rolling().filter(|_| self.view.rolls || self.view.border == Border::Signal);
        Shown { picture, scale: Scale::ONE, rolled: frames.map_or(0, |frames| frames * picture.height / 120) }
    }

    /// Shows a text over the next pictures. A build without C-BIOS has no font for it.
    pub fn set_caption(&mut self, text: &str) {
        let text =
            text.chars().map(|letter| if letter.is_ascii_graphic() || letter == ' ' { letter } else { '?' });
        self.caption =
            firmware::built_in_font().map(|font| Caption { text: text.collect(), font, frames: 0 });
    }

    pub fn sega_picture<'a>(&'a mut self, machine: &'a mut Machine<SegaBoard>) -> Picture<'a> {
        let picture = self.card(&machine.board().card().vdp);
        self.overlay(&[picture], None)
    }

    pub fn msx_picture<'a>(&'a mut self, machine: &'a mut Machine<MsxBoard>) -> Picture<'a> {
        let (memory, board) = machine.bus.parts();
        let board = &*board;
        let keyboard = board.controls.on_screen;
        let monitor = |monitor| match monitor {
            Monitor::Card => self.card(board.vdp()),
            Monitor::Msx => {
                let (picture, scale) = board.video.picture();
                Shown { picture, scale, rolled: 0 }
            }
        };
        let pictures = [monitor(self.shown[0]), monitor(self.shown[self.shown.len() - 1])];
        let keyboard = keyboard.is_open().then(|| (keyboard, board.font(memory)));
        self.overlay(&pictures[..self.shown.len()], keyboard)
    }

    /// One chip's picture with nothing over it is passed on without a copy.
    fn overlay<'a>(
        &'a mut self,
        pictures: &[Shown<'a>],
        keyboard: Option<(OnScreenKeyboard, &[u8])>,
    ) -> Picture<'a> {
        let most = |of: fn(&Shown) -> usize| pictures.iter().map(of).max().unwrap_or(1);
        let scale = Scale { across: most(|shown| shown.scale.across), down: most(|shown| shown.scale.down) };
        self.scale = scale;
        if let (&[Shown { picture, rolled: 0, .. }], None, None) = (pictures, keyboard, &self.caption) {
            return picture;
        }
        let (width, height) = compose(&mut self.composed, pictures, scale);
        let pixels = &mut self.composed[..width * height];
        if let Some((keyboard, font)) = keyboard {
            keyboard.draw(&mut Canvas { pixels, width: width / scale.across, scale, font });
        }
        if let Some(Caption { text, font, .. }) = &self.caption {
            Canvas { pixels, width: width / scale.across, scale, font }.caption(text);
        }
        Picture { pixels, width, height, pitch: width }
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
