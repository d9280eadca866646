//! The manual's tool: it changes byte patterns wherever they stand, in code or in data.

use super::report::{Change, Report};

/// Page 11 of the manual.
const PORTS: [(u8, u8); 6] =
    [(0x7E, 0x48), (0x7F, 0x49), (0xBE, 0x88), (0xBF, 0x89), (0xF0, 0x7C), (0xF1, 0x7D)];

pub fn patch(rom: &mut [u8], report: &mut Report) {
    for at in 0..rom.len() {
        match &mut rom[at..] {
            // The loader leaves the PSG's joystick register selected, and its lines are those of Sega's pad.
            [0xDB, port @ 0xDC, ..] => {
                *port = 0xA2;
                report.count(Change::Pad);
            }
            // LD C,n; LD BC,nn; OUT (n),A; IN A,(n)
            [0x0E | 0x01 | 0xD3 | 0xDB, port, ..] => {
                if let Some(&(_, msx)) = PORTS.iter().find(|(sega, _)| sega == port) {
                    *port = msx;
                    report.count(Change::Port);
                }
            }
            // LD (nn),A and LD A,(nn) on FFFDh-FFFFh become OUT and IN on FCh-FEh.
            [opcode @ (0x32 | 0x3A), low @ 0xFD..=0xFF, high @ 0xFF, ..] => {
                *opcode = if *opcode == 0x32 { 0xD3 } else { 0xDB };
                *low -= 1;
                *high = 0x00;
                report.count(Change::Bank);
            }
            _ => {}
        }
    }
    report.problem(
        "the table method has no cartridge RAM, second pad, FM detection or Pause, and may have changed data"
            .into(),
    );
}
