//! Moves the bytes of LDIR, LDDR and OTIR, of runs of LDI and OUTI, and of a loop around OUTI,
//! without stepping through each turn.
//!
//! At least one turn is always left to the crate, and runs next. It sets all the flags that the
//! skipped turns would have, so only the pointers, the count, R and the clock have to be kept here.

use z80::Z80_io;

use super::registers::{self, Pair};
use super::{Bus, Cpu, Devices, read_word};
use crate::time::Time;

const LDI: u8 = 0xA0;
const LDIR: u8 = 0xB0;
const LDDR: u8 = 0xB8;
const OUTI: u8 = 0xA3;
const OTIR: u8 = 0xB3;
const JR_NZ: u8 = 0x20;
const JP_NZ: u8 = 0xC2;

/// Fewer are not worth getting at the registers for.
const FEWEST_TURNS: u32 = 3;

/// What moving one byte costs.
#[derive(Clone, Copy)]
struct Turn {
    t_states: Time,
    fetches: u32,
    /// How far PC moves on.
    size: u16,
}

impl Turn {
    const REPEATED: Self = Self { t_states: 21, fetches: 2, size: 0 };
    const UNROLLED: Self = Self { t_states: 16, fetches: 2, size: 2 };
    const WITH_JP: Self = Self { t_states: 26, fetches: 3, size: 0 };
    const WITH_JR: Self = Self { t_states: 28, fetches: 3, size: 0 };

    fn length<D: Devices>(self) -> Time {
        self.t_states + self.fetches * D::M1_WAIT
    }

    /// As many of `wanted` turns as end before the deadline, if that is enough to be worth it.
    fn how_many<D: Devices>(self, bus: &Bus<D>, wanted: u32) -> Option<u32> {
        Some(wanted.min(bus.deadline.get().saturating_sub(bus.now + 1) / self.length::<D>()))
            .filter(|&turns| turns >= FEWEST_TURNS)
    }
}

impl Cpu {
    /// With PC at ED and `opcode`.
    #[inline]
    pub(super) fn move_in_bulk<D: Devices>(&mut self, bus: &mut Bus<D>, opcode: u8) {
        let pc = self.z80.pc;
        match opcode {
            LDIR => self.copy(bus, 1, None),
            LDDR => self.copy(bus, -1, None),
            LDI if self.code(bus, 2) == 0xED => self.copy(bus, 1, Some(self.repeats(bus, LDI))),
            OTIR => self.send(bus, Turn::REPEATED, None),
            OUTI => match self.code(bus, 2) {
                0xED => self.send(bus, Turn::UNROLLED, Some(self.repeats(bus, OUTI))),
                JP_NZ if read_word(bus, pc.wrapping_add(3)) == pc => self.send(bus, Turn::WITH_JP, None),
                JR_NZ if self.code(bus, 3) as i8 == -4 => self.send(bus, Turn::WITH_JR, None),
                _ => {}
            },
            _ => {}
        }
    }

    /// How often the instruction at PC comes again right after it.
    fn repeats<D: Devices>(&self, bus: &Bus<D>, opcode: u8) -> u32 {
        let following = bus.memory.rest_of_page(self.z80.pc.wrapping_add(2)).as_chunks().0;
        following.iter().take(128).take_while(|&&code| code == [0xED, opcode]).count() as u32
    }

    /// Makes so many `unrolled` turns, or all but the last that BC counts.
    #[inline(never)]
    fn copy<D: Devices>(&mut self, bus: &mut Bus<D>, direction: i16, unrolled: Option<u32>) {
        if unrolled.is_some_and(|turns| turns < FEWEST_TURNS) {
            return;
        }
        let turn = if unrolled.is_some() { Turn::UNROLLED } else { Turn::REPEATED };
        let count = registers::get(&mut self.z80, Pair::Bc);
        let Some(turns) = turn.how_many(bus, unrolled.unwrap_or(count.wrapping_sub(1).into())) else {
            return;
        };
        let mut source = registers::get(&mut self.z80, Pair::Hl);
        let mut target = registers::get(&mut self.z80, Pair::De);
        let mut done = 0;
        let code_size = turn.size * turns as u16 + 2;
        // A store that a device takes, or that may hit this very code through a mirror, is left to the crate.
        while done < turns && target.wrapping_sub(self.z80.pc) % 0x400 >= code_size {
            let (Some(value), Some(byte)) = (bus.memory.read(source), bus.memory.writable(target)) else {
                break;
            };
            *byte = value;
            source = source.wrapping_add_signed(direction);
            target = target.wrapping_add_signed(direction);
            done += 1;
        }
        if done > 0 {
            for (pair, value) in
                [(Pair::Hl, source), (Pair::De, target), (Pair::Bc, count.wrapping_sub(done as u16))]
            {
                registers::set(&mut self.z80, pair, value);
            }
            if unrolled.is_none() {
                self.z80.mem_ptr = self.z80.pc.wrapping_add(1);
            }
            self.pass_turns(bus, turn, done);
        }
    }

    /// Makes so many `unrolled` turns, or all but the last that B counts.
    #[inline(never)]
    fn send<D: Devices>(&mut self, bus: &mut Bus<D>, turn: Turn, unrolled: Option<u32>) {
        if unrolled.is_some_and(|turns| turns < FEWEST_TURNS) {
            return;
        }
        let port = registers::get(&mut self.z80, Pair::Bc);
        let wanted = unrolled.unwrap_or(((port >> 8) as u8).wrapping_sub(1).into());
        let Some(turns) = turn.how_many(bus, wanted).filter(|_| D::is_video_data_port(port)) else { return };
        let source = registers::get(&mut self.z80, Pair::Hl);
        let first = bus.now + bus.port_cycle.delay;
        for done in 0..turns {
            let value = bus.read_byte(source.wrapping_add(done as u16));
            let time = bus.speed.chip_time(first + done * turn.length::<D>());
            bus.devices.get_mut().write_video_data(port, value, time);
        }
        registers::set(&mut self.z80, Pair::Hl, source.wrapping_add(turns as u16));
        registers::set(&mut self.z80, Pair::Bc, port.wrapping_sub((turns as u16) << 8));
        self.pass_turns(bus, turn, turns);
    }

    fn pass_turns<D: Devices>(&mut self, bus: &mut Bus<D>, turn: Turn, turns: u32) {
        self.z80.pc = self.z80.pc.wrapping_add(turn.size * turns as u16);
        registers::refresh(&mut self.z80, turn.fetches * turns);
        bus.now += turns * turn.length::<D>();
    }
}
