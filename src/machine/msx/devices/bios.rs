//! The main ROM, and C-BIOS's logo after it.

use super::{Device, PAGE, Remap, Write, start_of};
use crate::cpu::{Area, Block, Memory};
use crate::machine::msx::firmware::{self, Firmware};
use crate::machine::{BiosKind, Reroute, Setup};
use crate::time::Region;

pub struct Bios {
    pub firmware: Firmware,
    pub basic_was_called: bool,
    rom: Block,
    /// What `rom` was filled for.
    installed: Option<(BiosKind, Region, Reroute)>,
}

impl Bios {
    pub fn new(memory: &mut Memory, firmware: Firmware) -> Self {
        Self {
            firmware,
            basic_was_called: false,
            rom: memory.add(Area::Firmware, firmware::SIZE),
            installed: None,
        }
    }

    pub fn font<'a>(&self, memory: &'a Memory) -> &'a [u8] {
        firmware::font(memory.bytes(self.rom))
    }
}

impl Device for Bios {
    fn map_page(&self, memory: &mut Memory, page: usize) {
        memory.map(start_of(page), PAGE, self.rom, page * PAGE);
    }

    fn ports(&self) -> &'static [u8] {
        &[firmware::NO_BASIC_PORT]
    }

    fn write_port(&mut self, _: Write, _: u8, _: u8) -> Remap {
        self.basic_was_called |= matches!(self.installed, Some((BiosKind::BuiltIn, ..)));
        Remap::Nothing
    }

    fn reset(&mut self) {
        self.basic_was_called = false;
    }

    fn refit(&mut self, memory: &mut Memory, setup: &Setup) {
        let wanted = Some((setup.bios, setup.region, setup.reroute));
        if self.installed != wanted {
            self.firmware.install(setup, memory.bytes_mut(self.rom));
            self.installed = wanted;
        }
    }
}
