//! The machine's memories, laid out as frontends and RetroAchievements expect. None of them ever moves.

use super::{AnyMachine, Emulator, either};
use crate::cartridge::{CartridgeBlocks, ConvertedHeader, System};
use crate::cpu::{Block, KIB, Memory};
use crate::disk::Drive;
use crate::machine::Board;

/// Where achievements look for memory that is not in the Z80's view.
const BEYOND_Z80: usize = 0x1_0000;

pub struct MemoryBlock {
    pub address: usize,
    /// An offset into `battery` if this is set, and into `system_ram` otherwise.
    pub is_battery: bool,
    pub offset: usize,
    pub length: usize,
}

impl Emulator {
    /// All memory, the system's RAM in it, and the cartridge's.
    fn memory(&mut self) -> (&mut Memory, Block, CartridgeBlocks) {
        either!(&mut self.machine, machine => {
            let (memory, board) = machine.bus.parts();
            (memory, board.ram(), board.cartridge_blocks())
        })
    }

    /// The cartridge's battery RAM, to fill before the first frame and to store after the last.
    /// It is FFh where never written, and empty if the cartridge has none. For a disk or a folder,
    /// it is the record of what programs have written. Content with neither has an FM-PAC's RAM here.
    pub fn battery(&mut self) -> &mut [u8] {
        self.battery_was_lent = true;
        if self.battery_is_fm_pac() {
            return self.battery_in_slot_2();
        }
        if self.drive().is_some() {
            return self.drive().map(Drive::store).unwrap_or_default();
        }
        let size = self.battery_size;
        let (memory, _, cartridge) = self.memory();
        &mut memory.bytes_mut(cartridge.ram)[..size]
    }

    /// Whether there is a sign that the game will use its battery, though it may not have yet.
    pub(crate) fn may_save(&self) -> bool {
        self.may_save || self.has_fm_pac()
    }

    pub(super) fn take_battery_back(&mut self) {
        if std::mem::take(&mut self.battery_was_lent)
            && let AnyMachine::Msx(machine) = &mut self.machine
        {
            let (memory, board) = machine.bus.parts();
            board.take_battery(memory);
            self.take_written_sectors();
        }
    }

    /// The RAM of the system that the content was made for. An SG-1000's expansions follow its own.
    pub(crate) fn system_ram(&mut self) -> &mut [u8] {
        let system = self.system;
        let is_converted = self.setup.is_converted;
        let (memory, ram, cartridge) = self.memory();
        match ConvertedHeader::find(memory.bytes(cartridge.rom)).filter(|_| is_converted) {
            Some(header) => &mut memory.bytes_mut(ram)[header.sega_ram_offset % ram.size()..][..8 * KIB],
            None if system.is_sg1000_family() => &mut memory.bytes_mut(ram.joined(cartridge.ram))[..24 * KIB],
            None => memory.bytes_mut(ram),
        }
    }

    /// That of the chip that the content was made for.
    pub(crate) fn video_ram(&mut self) -> &mut [u8] {
        let has_sega_content = self.has_sega_content();
        match either!(&mut self.machine, machine => machine.board().video_chips()) {
            (_, Some(host)) if !has_sega_content => host.vram_mut(),
            (vdp, _) => vdp.vram_mut(),
        }
    }

    /// For when video RAM may have been changed from outside.
    pub(crate) fn forget_drawn(&mut self) {
        let (vdp, host) = either!(&mut self.machine, machine => machine.board().video_chips());
        vdp.forget_drawn();
        if let Some(host) = host {
            host.forget_drawn();
        }
    }

    /// Each block has a length that is a power of two, and an address that is a multiple of it.
    pub(crate) fn memory_map(&mut self) -> Vec<MemoryBlock> {
        let ram = |address, offset, length| MemoryBlock { address, is_battery: false, offset, length };
        let size = self.system_ram().len();
        if self.system == System::Msx {
            return (0..size)
                .step_by(BEYOND_Z80)
                .map(|offset| ram(BEYOND_Z80 + offset, offset, BEYOND_Z80))
                .collect();
        }
        let mut blocks: Vec<_> = [0xC000, 0x2000, 0x8000]
            .into_iter()
            .zip((0..size).step_by(8 * KIB))
            .map(|(address, offset)| ram(address, offset, 8 * KIB))
            .collect();
        if self.system == System::Sms && self.battery_size > 0 {
            blocks.push(MemoryBlock {
                address: BEYOND_Z80,
                is_battery: true,
                offset: 0,
                length: self.battery_size,
            });
        }
        blocks
    }
}
