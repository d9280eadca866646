//! Serves drive A:, by a port, to our own MSX-DOS, whose disk ROM is the cartridge in slot 1, or to
//! the driver that we put into the user's disk ROM.

use super::MsxBoard;
use super::devices::{MIRRORED_SEGMENTS, Part};
use crate::cartridge::Generation;
use crate::cpu::{KIB, Memory};
use crate::disk::Drive;
use crate::dos::kernel::bios;
use crate::dos::{Dos, Guest};
use crate::machine::Board;

impl MsxBoard {
    pub fn fit_drive(&mut self, drive: Drive) {
        self.backplane.parts.disk_rom.drive = Some(Box::new(drive));
    }

    pub fn drive(&mut self) -> Option<&mut Drive> {
        self.backplane.parts.disk_rom.drive.as_deref_mut()
    }

    #[cold]
    pub(super) fn serve_dos(&mut self, memory: &mut Memory, request: u8) {
        // The user's MSXDOS2.ROM moves into the largest mapper.
        let is_in_slot_2 = self.dos.is_none() && self.backplane.part_in_page_3() == Some(Part::MusicalMapper);
        let reserved_segments = if self.has_r800() { MIRRORED_SEGMENTS } else { 0 };
        let parts = &mut self.backplane.parts;
        let frame = parts.disk_rom.frame();
        let Some(drive) = &mut parts.disk_rom.drive else { return };
        let clock = (self.setup.generation != Generation::Msx1).then(|| parts.clock.date_time());
        let (ram, segments) = if is_in_slot_2 {
            (memory.bytes_mut(parts.musical_mapper.block), parts.musical_mapper.segments())
        } else {
            (&mut memory.bytes_mut(parts.ram.block)[..self.setup.ram_kib * KIB], parts.ram.segments())
        };
        let guest = Guest { ram, segments, reserved_segments, clock, joystick: self.controls.joysticks[0] };
        if let Some(frame) = frame {
            Dos::serve_driver(request, frame, guest, drive);
        } else if let Some(dos) = &mut self.dos
            && let Some(time) = dos.serve(request, guest, drive).filter(|&time| Some(time) != clock)
        {
            parts.clock.set_date_time(time);
        }
    }

    /// The rows of SCREEN 0 or 1, by the BIOS's variables.
    pub fn text_screen(&mut self, memory: &Memory) -> Option<Vec<Vec<u8>>> {
        let columns = match (memory.peek(bios::SCRMOD), memory.peek(bios::LINLEN)) {
            (0, ..=40) => 40,
            (0, _) => 80,
            (1, _) => 32,
            _ => return None,
        };
        let start = u16::from_le_bytes([memory.peek(bios::NAMBAS), memory.peek(bios::NAMBAS + 1)]);
        let names = self.video.vram_mut().get(usize::from(start)..)?;
        Some(names.chunks(columns).take(memory.peek(bios::CRTCNT).into()).map(Vec::from).collect())
    }
}
