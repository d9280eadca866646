//! For those who write for the card: its state and its ports, as a picture, as text and as music.

mod sheet;
mod trace;
mod vgm;

pub use sheet::Sheet;
pub use vgm::VgmWriter;
