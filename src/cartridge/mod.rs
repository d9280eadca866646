//! Cartridges: their headers, their boards, and what they need of a machine.

mod blocks;
mod content;
mod header;
mod mapper;
mod msx;
mod sega;
#[cfg(test)]
mod tests;

pub use blocks::CartridgeBlocks;
pub use content::{Console, Content, Controller, Finding, Generation, System};
pub use header::{ConvertedHeader, MsxHeader, SegaHeader, has_codemasters_header};
pub use mapper::Mapper;
pub use msx::{MsxCartridge, Placement};
pub use sega::{SegaCartridge, wrap_bank};
