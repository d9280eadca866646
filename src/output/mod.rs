//! Where the chips put their picture and sound.

mod kernel;
mod lettering;
mod mixer;
mod paint;
mod palette;
mod raster;
mod screen;

pub use lettering::Canvas;
pub use mixer::{Levels, Mixer, SAMPLE_RATE, Track};
pub use palette::{Palette, Rgb};
pub use raster::{Border, DOTS, Raster, Zone};
pub use screen::{Line, LineKey, Picture, Screen};
