//! Drive A:, and our own MSX-DOS. Its disk ROM is the cartridge in slot 1, and its requests come by a port.

use super::MsxBoard;
use crate::cartridge::Generation;
use crate::cpu::{KIB, Memory};
use crate::disk::Drive;
use crate::dos::kernel::bios;
use crate::dos::{Dos, Guest};
use crate::state::Visitor;

pub struct Disks {
    pub drive: Drive,
    pub dos: Dos,
}

impl Disks {
    pub(super) fn visit_state(&mut self, visit: &mut Visitor) {
        self.drive.visit_state(visit);
        self.dos.visit_state(visit);
    }
}

impl MsxBoard {
    #[cold]
    pub(super) fn serve_dos(&mut self, memory: &mut Memory, request: u8) {
        let Some(disks) = &mut self.disks else { return };
        let parts = &mut self.backplane.parts;
        let clock = (self.setup.generation != Generation::Msx1).then(|| parts.clock.date_time());
        let guest = Guest {
            ram: &mut memory.bytes_mut(parts.ram.block)[..self.setup.ram_kib * KIB],
            segments: parts.ram.segments(),
            clock,
            joystick: self.controls.joysticks[0],
        };
        if let Some(time) =
            disks.dos.serve(request, guest, &mut disks.drive).filter(|&time| Some(time) != clock)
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
