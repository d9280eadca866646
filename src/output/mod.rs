//! Where the chips put their picture and sound.

mod kernel;
mod lettering;
mod mixer;
mod paint;
mod palette;
mod raster;
mod screen;
mod steps;
mod wide_screen;

pub use lettering::{Canvas, GLYPH_WIDTH, LINE_HEIGHT};
pub use mixer::{Levels, Mixer, SAMPLE_RATE, Track};
pub use paint::{Channel, paint, paint_channels};
pub use palette::{Palette, Rgb};
pub use raster::{BORDERED, Border, DOTS, PICTURE, Raster, Zone};
pub use screen::{Line, LineKey, Picture, Screen};
pub use wide_screen::{Field, Place, Scale, WideScreen};
