//! Franky: an MSX with the SuperSoniqs Franky card, as a libretro core and as a library.
//!
//! ```
//! use franky_libretro::{Button, Emulator, Input, Options};
//!
//! let mut emulator = Emulator::demo(&Options::default())?;
//! let mut input = Input::default();
//! input.press(0, Button::Right);
//! emulator.run_frame(&input);
//! assert_eq!(emulator.picture().width, 256);
//! # Ok::<(), franky_libretro::Error>(())
//! ```

#[macro_use]
mod choice;

// Each depends only on those below it.
mod libretro;

mod emulator;

mod error;

mod options;

mod tools;

mod convert;

mod detect;

mod machine;

mod dos;

mod cartridge;

mod disk;

mod cpu;

mod chips;

mod output;

mod fixed;
mod state;
mod time;

#[cfg(test)]
mod testing;

pub use cartridge::Finding;
pub use convert::{Conversion, DosProgram, Method, Verdict};
pub use emulator::{DiskFile, DiskFiles, SavedDisk, make_disk};
pub use emulator::{Emulator, Info, Message, convert, inspect};
pub use error::Error;
pub use machine::input::{Button, Input};
pub use machine::{Hazard, PortLog};
pub use options::Options;
pub use output::Picture;
pub use tools::{Sheet, VgmWriter};

/// Stereo samples a second.
pub const SAMPLE_RATE: u32 = output::SAMPLE_RATE;

/// The largest file that is accepted as content, in bytes.
pub const SIZE_LIMIT: usize = detect::SIZE_LIMIT;
