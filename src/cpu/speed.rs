//! How fast the CPU runs against the clock of the chips.

use crate::time::{NEVER, Time};

/// The CPU's cycles in sixteen of the chips'.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Speed(pub u32);

impl Speed {
    pub const USUAL: Self = Self(16);

    #[inline(always)]
    pub fn chip_time(self, cpu_time: Time) -> Time {
        if self == Self::USUAL { cpu_time } else { cpu_time * Self::USUAL.0 / self.0 }
    }

    /// The CPU's first cycle at or after a time of the chips. Never stays never.
    #[inline(always)]
    pub fn cpu_time(self, chip_time: Time) -> Time {
        if self == Self::USUAL {
            return chip_time;
        }
        chip_time.checked_mul(self.0).map_or(NEVER, |parts| parts.div_ceil(Self::USUAL.0))
    }
}
