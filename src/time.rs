//! The one clock that every part shares.

/// Cycles of a Z80 at its usual speed, since the start of the frame. Every chip is caught up when a frame ends, and the
/// count starts again, so no state holds a time that could be far from the others.
pub type Time = u32;

/// Later than anything in a frame.
pub const NEVER: Time = Time::MAX;

/// One line of either video chip: 342 dots.
pub const LINE: Time = 228;

/// The MSX in either region, and an NTSC Sega console.
pub const NTSC_HZ: u32 = 3_579_545;
pub const SEGA_PAL_HZ: u32 = 3_546_895;

/// The Z80 samples INT this long before an instruction ends.
pub const INTERRUPT_SETUP: Time = 2;

choices! {
    /// The TV standard.
    pub enum Region {
        Ntsc = "ntsc", "NTSC (60 Hz)", 0;
        Pal = "pal", "PAL (50 Hz)", 1;
    }
}

impl Region {
    pub const fn lines(self) -> u16 {
        match self {
            Self::Ntsc => 262,
            Self::Pal => 313,
        }
    }
}
