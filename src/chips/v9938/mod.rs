//! The MSX2's video chip, the V9938, and the MSX2+'s V9958.
//!
//! | File | Job |
//! |---|---|
//! | `ports.rs`, `status.rs`, `registers.rs` | What the CPU writes and reads |
//! | `timing.rs`, `beam.rs` | The events of a line and a field; interrupts |
//! | `command/`, `slots.rs`, `lag.rs` | The command engine, and when it gets at video RAM |
//! | `draw.rs`, `background.rs`, `bitmap.rs`, `sprites.rs`, `colours.rs` | The picture |
//! | `cells.rs` | How addresses reach the RAM |

mod background;
mod beam;
mod bitmap;
mod cells;
mod colours;
mod command;
mod draw;
mod lag;
mod ports;
mod registers;
mod slots;
mod sprites;
mod status;
#[cfg(test)]
mod tests;
mod timing;

use std::ops::Range;

use bytemuck::{Pod, Zeroable};

use background::Background;
use beam::{Beam, Blink};
use cells::Cells;
use colours::Colours;
use command::{Engine, Forecast, Plane, Reach};
use ports::Port;
use registers::{Latched, Mode, Registers};
use slots::{Slots, TakenSlots};
use timing::{LINE_TICKS, NO_TICK, Tick, tick_of};

use super::video::{SpriteIndex, SpriteRow, SpriteTable};
use crate::output::{Field, WideScreen};
use crate::state::Visitor;
use crate::time::{NEVER, Region, Time};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Version {
    V9938,
    V9958,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct State {
    beam: Beam,
    engine: Engine,
    /// When the CPU's last request is served.
    cpu_slot: Tick,
    /// S3 to S6.
    collision: [u16; 2],
    port: Port,
    registers: Registers,
    palette: [colours::Entry; 16],
    latched: Latched,
    blink: Blink,
    /// S0.
    status: u8,
    /// It holds INT low.
    line_flag: u8,
    unused: [u8; 2],
}

pub struct V9938 {
    state: State,
    cells: Cells,
    version: Version,
    /// Writes that come too fast are lost.
    artifacts: bool,

    // All of these follow from the above.
    now: Tick,
    next_event: Tick,
    next_line_match: Tick,
    interrupt_time: Time,
    /// An access to video RAM before this need not catch up.
    quiet_until: Tick,
    /// What the line showed at the last access that did.
    under_beam: Option<Background>,
    awaits_latch: bool,
    mode: Mode,
    is_interleaved: bool,
    /// `None` in a mode without commands.
    plane: Option<Plane>,
    /// `None` while no sprites are fetched.
    sprite_table: Option<SpriteTable>,
    sprite_cells: [Range<usize>; 2],
    index: SpriteIndex,
    sprites: SpriteRow,
    colours: Colours,

    // These let a command lag.
    slots: &'static Slots,
    taken: TakenSlots,
    is_commanding: bool,
    keeps_in_step: bool,
    forecast: Forecast,
    reach: Reach,

    // These serve only the screen.
    dots_drawn: usize,
    picture_delay: usize,
    had_both_fields: bool,
    /// The field that was last shown, and where its picture ended.
    last_shown: Option<(Field, u16)>,
    pub screen: WideScreen,
    pub draws_every_sprite: bool,
    /// Off, every line is drawn afresh, and every access of a command is timed by itself.
    pub shortcuts: bool,
}

impl V9938 {
    pub fn new(version: Version, region: Region) -> Self {
        let field =
            Field { region, top: beam::usual_top(region, 192), height: 192, delay: 0, is_interlaced: false };
        let mut chip = Self {
            state: State::zeroed(),
            cells: Cells::new(),
            version,
            artifacts: false,
            now: 0,
            next_event: 0,
            next_line_match: NO_TICK,
            interrupt_time: NEVER,
            quiet_until: 0,
            under_beam: None,
            awaits_latch: false,
            mode: Mode::Screen1,
            is_interleaved: false,
            plane: None,
            sprite_table: None,
            sprite_cells: [0..0, 0..0],
            index: SpriteIndex::new(),
            sprites: SpriteRow::zeroed(),
            colours: Colours::new(version),
            slots: &slots::TILES,
            taken: TakenSlots::new(),
            is_commanding: false,
            keeps_in_step: false,
            forecast: Forecast::Beyond(NO_TICK),
            reach: Reach::default(),
            dots_drawn: 0,
            picture_delay: 0,
            had_both_fields: false,
            last_shown: None,
            screen: WideScreen::new(field),
            draws_every_sprite: false,
            shortcuts: true,
        };
        chip.reset(region);
        chip
    }

    /// A real chip starts at 60 Hz. This one starts as its BIOS will set it, in step with the card.
    pub fn reset(&mut self, region: Region) {
        let mut registers = Registers::zeroed();
        registers.0[9] = if region == Region::Pal { 0x02 } else { 0 };
        registers.0[21] = 0x3B;
        registers.0[22] = 0x05;
        let beam = Beam::at_power_on(&registers);
        self.state = State { beam, registers, palette: colours::AT_RESET, ..State::zeroed() };
        self.cells.bytes_mut().fill(0);
        self.refit(self.version, self.artifacts);
    }

    /// Between frames: takes the machine's settings, and makes sense of whatever the state now holds.
    pub fn refit(&mut self, version: Version, artifacts: bool) {
        self.version = version;
        self.artifacts = artifacts;
        self.colours = Colours::new(version);
        for (number, register) in self.state.registers.0.iter_mut().enumerate() {
            *register &= Registers::width(number, version);
        }
        self.forget_drawn();
        self.rebase(0);
        self.follow_mode();
        self.follow_registers();
        self.picture_delay = self.mode.delay();
        self.last_shown = None;

        // The sprites of the present line are not in the state.
        let flags = (self.state.status, self.state.collision);
        self.scan_sprites();
        (self.state.status, self.state.collision) = flags;
    }

    pub fn forget_drawn(&mut self) {
        self.index.forget();
        self.screen.forget();
    }

    fn follow_mode(&mut self) {
        self.mode = self.state.latched.mode();
        self.is_interleaved = self.mode.is_interleaved();
        self.follow_colours();
        self.follow_tables();
    }

    fn follow_colours(&mut self) {
        self.colours.follow(&self.state.palette, &self.state.registers, self.mode);
    }

    fn follow_tables(&mut self) {
        let State { latched, registers, .. } = &self.state;
        let has_sprites = latched.display_on() && latched.sprites_on() && self.mode.has_sprites();
        self.sprite_table = has_sprites.then(|| self.sprite_mode().table());
        self.sprite_cells = if has_sprites { self.sprite_mode().cells() } else { [0..0, 0..0] };
        let plane = match self.mode {
            Mode::Screen5 => Some(Plane::SCREEN_5),
            Mode::Screen6 => Some(Plane::SCREEN_6),
            _ if latched.has_two_pixels_a_byte_of_512() => Some(Plane::SCREEN_7),
            mode if mode.is_bitmap() => Some(Plane::SCREEN_8),
            _ => registers.has_commands_in_all_modes().then_some(Plane::OTHER),
        };
        self.plane = plane.map(|plane| plane.within(registers.address_mask()));
        if self.plane.is_none() {
            self.state.engine.stop();
        }
        self.slots = self.present_slots();
        self.follow_command();
    }

    fn follow_registers(&mut self) {
        self.awaits_latch = self.state.latched != self.state.registers.to_latch();
        if !self.state.registers.line_interrupt_on() {
            self.state.line_flag = 0;
        }
        self.quiet_until = 0;
        self.follow_tables();
        self.predict_line_match();
        self.schedule();
        self.predict_interrupt();
    }

    pub fn run_until(&mut self, time: Time) {
        self.catch_up(tick_of(time));
    }

    pub fn end_frame(&mut self, end: Time) {
        self.run_until(end);
        if self.screen.wanted {
            let shown = Some((self.field(), self.state.beam.picture_end()));
            if std::mem::replace(&mut self.last_shown, shown) != shown && !self.is_overscanning() {
                self.draw_lower_border();
            }
            self.screen.show(self.field());
        }
        self.rebase(tick_of(end));
        self.follow_registers();
    }

    fn is_overscanning(&self) -> bool {
        let beam = self.state.beam;
        beam.shows_picture() && beam.height() != self.state.registers.height()
    }

    /// Makes `end` tick 0.
    fn rebase(&mut self, end: Tick) {
        let state = &mut self.state;
        state.beam.rebase(end);
        state.engine.rebase(end);
        state.cpu_slot = state.cpu_slot.saturating_sub(end).clamp(-1, LINE_TICKS);
        self.taken.clear();
        self.now = 0;
        self.dots_drawn = 0;
    }

    fn field(&self) -> Field {
        let beam = self.state.beam;
        Field {
            region: beam.region(),
            top: beam::usual_top(beam.region(), beam.height()),
            height: beam.height(),
            delay: self.picture_delay,
            is_interlaced: beam.is_interlaced(),
        }
    }

    /// That of the present field.
    pub fn region(&self) -> Region {
        self.state.beam.region()
    }

    /// Registers 0 to 7, while they select a mode that the TMS9918 has.
    pub fn tms9918_registers(&self) -> Option<[u8; 8]> {
        let registers = self.state.registers;
        registers.0.first_chunk().copied().filter(|_| registers.to_latch().mode().is_of_tms9918())
    }

    /// Whether it is set to show what a TMS9918 cannot.
    pub fn is_beyond_tms9918(&self) -> bool {
        let registers = &self.state.registers;
        registers.to_latch().has_new_mode_bit() || registers.coarse_scroll() + registers.fine_scroll() != 0
    }

    pub fn vram_mut(&mut self) -> &mut [u8] {
        self.cells.bytes_mut()
    }

    pub fn visit_state(&mut self, visit: &mut Visitor) {
        visit(*b"V99 ", bytemuck::bytes_of_mut(&mut self.state));
        visit(*b"V99V", self.cells.bytes_mut());
    }
}
