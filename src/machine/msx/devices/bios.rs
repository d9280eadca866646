//! The main ROM with C-BIOS's logo after it, and the MSX2's sub-ROM.

use std::sync::Arc;

use super::{Device, PAGE, Remap, Write, start_of};
use crate::cartridge::Generation;
use crate::cpu::{Area, Block, Memory};
use crate::machine::msx::firmware::{self, Firmware};
use crate::machine::{BiosKind, Reroute, Setup};
use crate::time::Region;

type Install = fn(&Firmware, &Setup, &mut [u8]);

pub struct Bios {
    pub firmware: Arc<Firmware>,
    pub basic_was_called: bool,
    pub msx2_was_called: bool,
    pub rom: Block,
    install: Install,
    ports: &'static [u8],
    /// What `rom` was filled for.
    installed: Option<(BiosKind, Generation, Region, Reroute, bool)>,
}

impl Bios {
    pub fn main(memory: &mut Memory, firmware: Arc<Firmware>) -> Self {
        let rom = memory.add(Area::Firmware, firmware::MAIN_SIZE);
        Self::new(firmware, rom, Firmware::install_main, &[firmware::NO_BASIC_PORT, firmware::NO_MSX2_PORT])
    }

    pub fn sub(memory: &mut Memory, firmware: Arc<Firmware>) -> Self {
        Self::new(firmware, memory.add(Area::Firmware, firmware::SUB_SIZE), Firmware::install_sub, &[])
    }

    fn new(firmware: Arc<Firmware>, rom: Block, install: Install, ports: &'static [u8]) -> Self {
        Self {
            firmware,
            basic_was_called: false,
            msx2_was_called: false,
            rom,
            install,
            ports,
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
        self.ports
    }

    fn write_port(&mut self, _: Write, port: u8, _: u8) -> Remap {
        if let Some((BiosKind::BuiltIn, generation, ..)) = self.installed {
            self.basic_was_called |= port == firmware::NO_BASIC_PORT;
            self.msx2_was_called |= port == firmware::NO_MSX2_PORT && generation == Generation::Msx1;
        }
        Remap::Nothing
    }

    fn reset(&mut self) {
        self.basic_was_called = false;
        self.msx2_was_called = false;
    }

    fn refit(&mut self, memory: &mut Memory, setup: &Setup) {
        let wanted =
            Some((setup.bios, setup.generation, setup.region, setup.reroute, setup.second_mapper.is_some()));
        if self.installed != wanted {
            (self.install)(&self.firmware, setup, memory.bytes_mut(self.rom));
            self.installed = wanted;
        }
    }
}
