//! The video, sound and disk chips. Each takes the time with every access and catches up to it; none
//! knows of a board or of another chip.

mod ay8910;
mod divider;
mod host_vdp;
mod scc;
mod sega_vdp;
mod sn76489;
mod tms9918;
mod v9938;
mod video;
mod wd2793;
mod ym2413;

pub use ay8910::Ay8910;
pub use host_vdp::HostVdp;
pub use scc::{Scc, SccLayout, SccPlus};
pub use sega_vdp::{Image, Revision, SegaVdp, Survey, SurveyedSprite, TileSet, VdpAccess, VdpLook};
pub use sn76489::{Maker, PsgRegister, Sn76489};
use tms9918::Tms9918;
pub use v9938::{V9938, Version};
pub use wd2793::{Floppy, Wd2793};
pub use ym2413::Ym2413;
