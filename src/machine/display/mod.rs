//! What the player sees: one monitor or both, with the on-screen keyboard and captions over them.

mod composer;
mod stereo;

pub use stereo::GlassesView;

use composer::{Composer, Overlay, Shown};
use stereo::Stereo;

use super::input::{Caps, Input, OnScreenKeyboard, Pointer};
use super::msx::firmware;
use super::sega::sc3000_cap;
use super::{Board, Machine, MsxBoard, SegaBoard};
use crate::chips::{SegaVdp, VdpLook};
use crate::output::{Border, DOTS, Picture, Scale};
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

choices! {
    pub enum Crosshair {
        On = "on", "On";
        Off = "off", "Off";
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
    pub glasses: GlassesView,
    /// `None`: while a gun is aimed with a stick or the pad.
    pub crosshair: Option<Crosshair>,
    /// Whether a picture without vertical sync rolls.
    pub rolls: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Monitor {
    Card,
    Msx,
}

pub struct Display {
    view: View,
    /// From left to right. Chosen as a frame begins, since only these are drawn.
    shown: &'static [Monitor],
    composer: Composer,
    stereo: Stereo,
    /// Unpacked here, so that no frame has to.
    font: Option<&'static [u8]>,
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
            composer: Composer::new(most_pixels),
            stereo: Stereo::new(),
            font: firmware::built_in_font(),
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
        if is_wanted {
            self.composer.age_caption();
        }
        let (vdp, host) = machine.board().video_chips();
        vdp.screen.wanted = is_wanted && self.shown.contains(&Monitor::Card);
        if let Some(host) = host {
            host.want_screen(is_wanted && self.shown.contains(&Monitor::Msx));
        }
    }

    /// The shape of the last picture. A TV shows 12.27 MHz (PAL: 14.75) as square pixels when interlaced.
    pub fn aspect_ratio(&self, (width, height): (usize, usize), region: Region, clock_hz: u32) -> f32 {
        let (width, height) = (width / self.composer.scale.across, height / self.composer.scale.down);
        let square_hz = if region == Region::Pal { 14_750_000.0 } else { 135_000_000.0 / 11.0 };
        let dot_hz = f64::from(clock_hz) * 1.5;
        let ratio = match self.view.aspect {
            Aspect::Tv => width as f64 * square_hz / 2.0 / dot_hz / height as f64,
            Aspect::FourByThree => self.composer.panels as f64 * 4.0 / 3.0,
            Aspect::Square => width as f64 / height as f64,
        };
        ratio as f32
    }

    fn card<'a>(&self, vdp: &'a SegaVdp) -> Shown<'a> {
        let picture = vdp.picture(self.view.hides_left_column);
        let frames = vdp.frames_rolling().filter(|_| self.view.rolls || self.view.border == Border::Signal);
        Shown { picture, scale: Scale::ONE, rolled: frames.map_or(0, |frames| frames * picture.height / 120) }
    }

    pub fn set_caption(&mut self, text: &str) {
        self.composer.set_caption(text, self.font);
    }

    /// Turns each pointer's place on the picture into a pixel of the active area.
    pub fn aim(&self, input: &mut Input, vdp: &SegaVdp, runs_on_msx: bool) {
        for hand in &mut input.hands {
            let Pointer::At(place) = hand.pointer else { continue };
            let (corner, size) = vdp.window(self.view.hides_left_column && !runs_on_msx);
            let panels = [self.composer.panels as i32, 1];
            hand.pointer = Pointer::At([0, 1].map(|axis| {
                let share = (i32::from(place[axis]) + 0x7FFF).clamp(0, 0xFFFD);
                (share * size[axis] * panels[axis] / 0xFFFE % size[axis] + corner[axis]) as i16
            }));
        }
    }

    /// After a frame whose picture was drawn.
    pub fn follow_glasses(&mut self, board: &SegaBoard) {
        self.stereo.keep(board.vdp().picture(self.view.hides_left_column), board.open_eye());
    }

    pub fn sega_picture<'a>(&'a mut self, board: &'a SegaBoard) -> Picture<'a> {
        let card = self.card(board.vdp());
        let (corner, _) = board.vdp().window(self.view.hides_left_column);
        let crosshairs = board.aims().map(|aim| {
            let (pixel, is_by_pointer) = aim?;
            let [x, y] = [0, 1].map(|axis| usize::try_from(pixel[axis] - corner[axis]).ok());
            Some([x?, y?])
                .filter(|_| self.view.crosshair.map_or(!is_by_pointer, |choice| choice == Crosshair::On))
        });
        let keyboard = board.on_screen_keyboard().filter(OnScreenKeyboard::is_open).zip(self.font);
        let overlay = Overlay {
            keyboard: keyboard.map(|(keyboard, font)| (keyboard, sc3000_cap as Caps, font)),
            crosshairs,
        };
        let eye = |picture| Shown { picture, ..card };
        match self.stereo.view(self.view.glasses) {
            None => self.composer.picture(&[card], overlay),
            Some((picture, None)) => self.composer.picture(&[eye(picture)], overlay),
            Some((left, Some(right))) => self.composer.picture(&[eye(left), eye(right)], overlay),
        }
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
        let own_caps: Caps = |_| None;
        let keyboard = keyboard.is_open().then(|| (keyboard, own_caps, board.font(memory)));
        self.composer.picture(&pictures[..self.shown.len()], Overlay { keyboard, ..Overlay::default() })
    }
}
