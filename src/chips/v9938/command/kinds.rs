//! The twelve commands, and the pauses that each makes.

use crate::chips::v9938::timing::Tick;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Command {
    Stop,
    Point,
    Pset,
    Srch,
    Line,
    Lmmv,
    Lmmm,
    Lmcm,
    Lmmc,
    Hmmv,
    Hmmm,
    Ymmm,
    Hmmc,
}

impl Command {
    pub fn of(register: u8) -> Self {
        use Command::*;
        static BY_CODE: [Command; 16] =
            [Stop, Stop, Stop, Stop, Point, Pset, Srch, Line, Lmmv, Lmmm, Lmcm, Lmmc, Hmmv, Hmmm, Ymmm, Hmmc];
        BY_CODE[usize::from(register >> 4)]
    }

    /// The least ticks after each access of a unit. Transfers have none: they move when the CPU does.
    pub const fn pauses(self, sprites_are_fetched: bool) -> &'static [Tick] {
        match self {
            Self::Stop | Self::Lmcm | Self::Lmmc | Self::Hmmc => &[],
            Self::Point | Self::Srch => &[88],
            Self::Pset | Self::Line => &[24, 88],
            Self::Lmmv => &[24, 72],
            Self::Lmmm if sprites_are_fetched => &[48, 24, 64],
            Self::Lmmm => &[32, 24, 64],
            Self::Hmmv => &[48],
            Self::Hmmm => &[24, 64],
            Self::Ymmm => &[24, 36],
        }
    }

    /// More ticks after a row, or after a line's step on its short side.
    pub fn pause_at_turn(self) -> Tick {
        match self {
            Self::Line => 32,
            Self::Hmmv => 56,
            Self::Ymmm => 68,
            _ => 64,
        }
    }

    pub fn moves_bytes(self) -> bool {
        matches!(self, Self::Hmmv | Self::Hmmm | Self::Ymmm | Self::Hmmc)
    }

    pub fn has_source_rows(self) -> bool {
        matches!(self, Self::Lmmm | Self::Lmcm | Self::Hmmm | Self::Ymmm)
    }

    /// Whether it goes over a rectangle by itself.
    pub fn is_block(self) -> bool {
        matches!(self, Self::Lmmv | Self::Lmmm | Self::Hmmv | Self::Hmmm | Self::Ymmm)
    }

    pub fn is_transfer(self) -> bool {
        matches!(self, Self::Lmcm | Self::Lmmc | Self::Hmmc)
    }
}
