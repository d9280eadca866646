//! The disk as sectors: the driver's entries from 4010h, and the functions that lead to them.

use bytemuck::Zeroable;

use super::guest::{CARRY, Guest, Registers};
use super::tree::check_span;
use super::{Call, Dos, kernel};
use crate::disk::{Drive, Fault, SECTOR};

/// Offsets in a boot sector of MSX-DOS 2.
const VOLUME_MARK: usize = 0x20;
const DIRTY_FLAG: usize = 0x26;

/// The driver has error codes of its own.
fn driver_code(fault: Fault) -> u8 {
    match fault {
        Fault::WRITE_PROTECTED => 0,
        Fault::NOT_READY | Fault::BAD_DRIVE => 2,
        Fault::NO_SECTOR => 8,
        Fault::DISK_FULL => 10,
        _ => 12,
    }
}

/// The driver's entries take a drive from 0, and give their error with the carry.
fn check_unit(drive: u8) -> Result<(), Fault> {
    if drive == 0 { Ok(()) } else { Err(Fault::BAD_DRIVE) }
}

fn answer(registers: &mut Registers, result: Result<(), Fault>) {
    registers.a = result.err().map_or(0, driver_code);
    registers.set_flags_by_a();
    registers.f |= if result.is_err() { CARRY } else { 0 };
}

/// All that the driver works on. It keeps nothing between calls.
struct Driver<'a, 'guest> {
    registers: &'a mut Registers,
    guest: &'a mut Guest<'guest>,
    drive: &'a mut Drive,
}

impl Driver<'_, '_> {
    /// Counts `left` down as it goes.
    fn transfer(&mut self, is_write: bool, first: u16, left: &mut u8, mut address: u16) -> Result<(), Fault> {
        for number in (u32::from(first)..).take((*left).into()) {
            if is_write {
                self.drive.write_sector(number, &self.guest.get(address))?;
            } else {
                self.guest.write(address, self.drive.read_sector(number)?);
            }
            address = address.wrapping_add(SECTOR as u16);
            *left -= 1;
        }
        Ok(())
    }

    fn dskio(&mut self) -> Result<(), Fault> {
        let registers = *self.registers;
        let mut left = registers.b;
        let result = self.transfer(registers.f & CARRY != 0, registers.de, &mut left, registers.hl);
        self.registers.b = left;
        result
    }

    fn dskchg(&mut self) -> Result<(), Fault> {
        const SAME: u8 = 1;
        const CHANGED: u8 = 0xFF;
        self.drive.inserted().ok_or(Fault::NOT_READY)?;
        self.registers.b = if self.drive.take_change() { CHANGED } else { SAME };
        if self.registers.b == CHANGED { self.getdpb() } else { Ok(()) }
    }

    fn getdpb(&mut self) -> Result<(), Fault> {
        self.guest.set(self.registers.hl.wrapping_add(1), self.drive.geometry()?.drive_block());
        Ok(())
    }
}

impl Dos {
    /// The driver alone, for the makers' disk ROM. `assets/disk/driver.asm` numbers the requests, and
    /// has AF, BC, DE and HL at `frame`.
    pub fn serve_driver(request: u8, frame: u16, mut guest: Guest, drive: &mut Drive) {
        let saved: [u8; 8] = guest.get(frame);
        let mut registers = Registers::zeroed();
        bytemuck::bytes_of_mut(&mut registers)[..saved.len()].copy_from_slice(&saved);
        let unit = if request < 3 { registers.a } else { registers.d() };
        let mut driver = Driver { registers: &mut registers, guest: &mut guest, drive };
        let result = check_unit(unit).and_then(|()| match request {
            0 => driver.dskio(),
            1 => driver.dskchg(),
            2 => driver.getdpb(),
            _ => driver.drive.format(),
        });
        answer(&mut registers, result);
        guest.write(frame, &bytemuck::bytes_of(&registers)[..saved.len()]);
    }
}

impl<'guest> Call<'guest> {
    fn driver(&mut self) -> Driver<'_, 'guest> {
        Driver { registers: &mut self.registers, guest: &mut self.guest, drive: self.drive }
    }

    /// Counts `left` down as it goes.
    pub(super) fn transfer_sectors(
        &mut self,
        is_write: bool,
        first: u16,
        left: &mut u8,
        address: u16,
    ) -> Result<(), Fault> {
        self.take_time_for(usize::from(*left) * SECTOR);
        self.driver().transfer(is_write, first, left, address)
    }

    pub(super) fn run_driver(&mut self, drive: u8, entry: fn(&mut Self) -> Result<(), Fault>) {
        let result = check_unit(drive).and_then(|()| entry(self));
        answer(&mut self.registers, result);
    }

    pub(super) fn dskio(&mut self) -> Result<(), Fault> {
        self.take_time_for(usize::from(self.registers.b) * SECTOR);
        self.driver().dskio()
    }

    pub(super) fn dskchg(&mut self) -> Result<(), Fault> {
        self.driver().dskchg()
    }

    pub(super) fn getdpb(&mut self) -> Result<(), Fault> {
        self.driver().getdpb()
    }

    pub(super) fn dskfmt(&mut self) -> Result<(), Fault> {
        self.drive.format()
    }

    /// Functions 2Fh and 30h.
    pub(super) fn absolute_sectors(&mut self, is_write: bool) -> Result<(), Fault> {
        let registers = self.registers;
        self.check_drive(registers.l().saturating_add(1))?;
        check_span(self.system.transfer_address, usize::from(registers.h()) * SECTOR)?;
        self.transfer_sectors(is_write, registers.de, &mut registers.h(), self.system.transfer_address)
    }

    /// Function 1Bh.
    pub(super) fn get_allocation(&mut self) -> Result<(), Fault> {
        self.check_drive(self.registers.e())?;
        let volume = self.drive.volume()?;
        let geometry = volume.geometry();
        self.registers.hl = volume.free_clusters()?;
        self.guest.set(kernel::DRIVE_BLOCK + 1, geometry.drive_block());
        self.guest.set(kernel::DRIVE_BLOCK + 19, kernel::FAT_BUFFER);
        self.guest.write(kernel::FAT_BUFFER, self.drive.read_sector(geometry.reserved_sectors.into())?);
        self.registers.a = geometry.sectors_a_cluster;
        [self.registers.c, self.registers.b] = (SECTOR as u16).to_le_bytes();
        self.registers.de = geometry.clusters;
        self.registers.ix = kernel::DRIVE_BLOCK;
        self.registers.iy = kernel::FAT_BUFFER;
        Ok(())
    }

    /// Function 31h. The last cluster is given one too high, as MSX-DOS 2.20 does.
    pub(super) fn get_disk_figures(&mut self) -> Result<(), Fault> {
        self.check_drive(self.registers.l())?;
        let geometry = self.drive.geometry()?;
        let boot = self.drive.read_sector(0)?;
        let identity: &[u8] = if boot[VOLUME_MARK..].starts_with(b"VOL_ID") {
            &boot[DIRTY_FLAG..][..5]
        } else {
            &[0, 0xFF, 0xFF, 0xFF, 0xFF]
        };
        let word = u16::to_le_bytes;
        let fields: [&[u8]; 12] = [
            &[1],
            &word(SECTOR as u16),
            &[geometry.sectors_a_cluster],
            &word(geometry.reserved_sectors),
            &[geometry.fats],
            &word(geometry.root_entries),
            &word(geometry.sectors.min(0xFFFF) as u16),
            &[geometry.media, geometry.sectors_a_fat as u8],
            &word(geometry.root_sector),
            &word(geometry.data_sector),
            &word(geometry.clusters + 2),
            identity,
        ];
        let mut figures = [0; 32];
        for (place, &byte) in figures.iter_mut().zip(fields.into_iter().flatten()) {
            *place = byte;
        }
        self.guest.set(self.registers.de, figures);
        Ok(())
    }

    /// Function 67h. There is one format, so there is no text to choose from.
    pub(super) fn format(&mut self) -> Result<(), Fault> {
        self.check_drive(self.registers.b)?;
        match self.registers.a {
            _ if self.drive.media().is_folder() => Err(Fault::CANNOT_FORMAT),
            0 => {
                self.registers.hl = 0;
                Ok(())
            }
            1..=9 => self.drive.format(),
            0xFE | 0xFF => self.renew_boot_sector(self.registers.a == 0xFF),
            _ => Err(Fault::BAD_SUB_FUNCTION),
        }
    }

    /// Writes the disk's figures into its boot sector, and perhaps a volume number over its program.
    fn renew_boot_sector(&mut self, adds_number: bool) -> Result<(), Fault> {
        const RETURNS: [u8; 2] = [0xC9, 0x00];
        let geometry = self.drive.geometry()?;
        let mut boot = *self.drive.read_sector(0)?;
        let word = u16::to_le_bytes;
        let stamp = self.now().stamp();
        let figures: [&[u8]; 9] = [
            &word(SECTOR as u16),
            &[geometry.sectors_a_cluster],
            &word(geometry.reserved_sectors),
            &[geometry.fats],
            &word(geometry.root_entries),
            &word(geometry.sectors as u16),
            &[geometry.media],
            &word(geometry.sectors_a_fat),
            &[geometry.sectors_a_track, 0, geometry.sides, 0, 0, 0],
        ];
        let number: [&[u8]; 3] = [&RETURNS, b"VOL_ID\0", bytemuck::bytes_of(&stamp)];
        let bytes = figures.into_iter().chain(number.into_iter().filter(|_| adds_number)).flatten();
        for (place, &byte) in boot[0x0B..].iter_mut().zip(bytes) {
            *place = byte;
        }
        self.drive.write_sector(0, &boot)
    }
}
