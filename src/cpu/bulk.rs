//! Moves the bytes of LDIR, LDDR, OTIR and a run of OUTI without stepping through each turn.
//!
//! At least one turn is always left to the crate, and runs next. It sets all the flags that the
//! skipped turns would have, so only the pointers, the count, R and the clock have to be kept here.

use z80::Z80_io;

use super::registers::{self, Pair};
use super::{Bus, Cpu, Devices};
use crate::time::Time;

const LDIR: u8 = 0xB0;
const LDDR: u8 = 0xB8;
const OTIR: u8 = 0xB3;
const OUTI: u8 = 0xA3;

/// Fewer are not worth getting at the registers for.
const FEWEST_TURNS: u32 = 3;

impl Cpu {
    /// With PC at ED and `opcode`.
    #[inline]
    pub(super) fn move_in_bulk<D: Devices>(&mut self, bus: &mut Bus<D>, opcode: u8) {
        match opcode {
            LDIR => self.copy(bus, 1),
            LDDR => self.copy(bus, -1),
            OTIR => {
                let count = (registers::get(&mut self.z80, Pair::Bc) >> 8) as u8;
                self.send(bus, count.wrapping_sub(1).into(), 21, 0);
            }
            OUTI if self.code(bus, 2) == 0xED => {
                let is_outi =
                    |turn: &u16| [self.code(bus, 2 * turn), self.code(bus, 2 * turn + 1)] == [0xED, OUTI];
                let following = (1..=256).take_while(is_outi).count();
                self.send(bus, following as u32, 16, 2);
            }
            _ => {}
        }
    }

    /// As many of `wanted` turns as end before the deadline, if that is enough to be worth it.
    fn turns<D: Devices>(bus: &Bus<D>, wanted: u32, length: Time) -> Option<u32> {
        Some(wanted.min(bus.deadline.get().saturating_sub(bus.now + 1) / length))
            .filter(|&turns| turns >= FEWEST_TURNS)
    }

    #[inline(never)]
    fn copy<D: Devices>(&mut self, bus: &mut Bus<D>, direction: i16) {
        let (length, count) = (21 + 2 * D::M1_WAIT, registers::get(&mut self.z80, Pair::Bc));
        let Some(turns) = Self::turns(bus, count.wrapping_sub(1).into(), length) else { return };
        let (mut source, mut target) =
            (registers::get(&mut self.z80, Pair::Hl), registers::get(&mut self.z80, Pair::De));
        let mut done = 0;
        // A store that a device takes, or that may hit this very instruction through a mirror, is left to the crate.
        while done < turns && target.wrapping_sub(self.z80.pc) % 0x400 > 1 {
            let (Some(value), Some(byte)) = (bus.memory.read(source), bus.memory.writable(target)) else {
                break;
            };
            *byte = value;
            (source, target, done) =
                (source.wrapping_add_signed(direction), target.wrapping_add_signed(direction), done + 1);
        }
        if done > 0 {
            for (pair, value) in
                [(Pair::Hl, source), (Pair::De, target), (Pair::Bc, count.wrapping_sub(done as u16))]
            {
                registers::set(&mut self.z80, pair, value);
            }
            self.z80.mem_ptr = self.z80.pc.wrapping_add(1);
            registers::refresh(&mut self.z80, 2 * done);
            bus.now += done * length;
        }
    }

    /// Each turn takes `t_states` and moves PC on by `size`.
    #[inline(never)]
    fn send<D: Devices>(&mut self, bus: &mut Bus<D>, wanted: u32, t_states: Time, size: u16) {
        let length = t_states + 2 * D::M1_WAIT;
        let Some(turns) = Self::turns(bus, wanted, length) else { return };
        let port = registers::get(&mut self.z80, Pair::Bc);
        if !D::is_video_data_port(port) {
            return;
        }
        let source = registers::get(&mut self.z80, Pair::Hl);
        for turn in 0..turns as u16 {
            let (value, time) = (bus.read_byte(source.wrapping_add(turn)), bus.now + bus.port_cycle.delay);
            bus.devices.get_mut().write_port(&mut bus.memory, port, value, time);
            bus.now += length;
        }
        registers::set(&mut self.z80, Pair::Hl, source.wrapping_add(turns as u16));
        registers::set(&mut self.z80, Pair::Bc, port.wrapping_sub((turns as u16) << 8));
        self.z80.pc = self.z80.pc.wrapping_add(size * turns as u16);
        registers::refresh(&mut self.z80, 2 * turns);
    }
}
