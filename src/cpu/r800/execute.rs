//! One instruction of the R800: the crate's step, with other times and other flags.

use std::cell::Cell;

use super::NO_PAGE;
use super::costs::{self, Cost};
use super::metered::{Metered, MeteredMemory, Rewritten};
use crate::cpu::decode::{length_with_prefix, takes_index_prefix};
use crate::cpu::flags::{CARRY, HALF_CARRY, PARITY, SIGN, SUBTRACT, XY, ZERO};
use crate::cpu::registers::{self, Pair};
use crate::cpu::watch::step_recorded;
use crate::cpu::{Bus, Cpu, Devices, Memory, Step};
use crate::time::Time;

const EX_AF: u8 = 0x08;
const CCF: u8 = 0x3F;
const HALT: u8 = 0x76;
const POP_AF: u8 = 0xF1;
const PUSH_AF: u8 = 0xF5;
const EI: u8 = 0xFB;
/// Turns SLL into SLA.
const NOT_SLL: u8 = !0x10;

/// What the plain loop has to know of an opcode.
#[derive(Clone, Copy)]
#[repr(align(8))]
struct Plain {
    /// For going on to the next instruction, and for jumping.
    costs: [Cost; 2],
    opcode: u8,
    length: u8,
    needs_care: bool,
    may_call: bool,
}

static PLAIN: [Plain; 256] = {
    let mut table = [Plain {
        costs: [costs::unprefixed(0, false); 2],
        opcode: 0,
        length: 1,
        needs_care: false,
        may_call: false,
    }; 256];
    let mut index = 0;
    while index < 256 {
        let opcode = index as u8;
        table[index] = Plain {
            costs: [costs::unprefixed(opcode, false), costs::unprefixed(opcode, true)],
            opcode,
            length: length_with_prefix([opcode, 0, 0, 0]) as u8,
            needs_care: matches!(
                opcode,
                0xCB | 0xDD | 0xED | 0xFD | 0xD3 | 0xDB | EX_AF | CCF | HALT | POP_AF | PUSH_AF | EI
            ),
            may_call: costs::is_call(opcode, true),
        };
        index += 1;
    }
    table
};

/// Where an instruction lay, and what its memory added to each of its bytes.
#[derive(Clone, Copy)]
struct Fetch {
    end: u16,
    waits: Time,
    /// In RAM. In slow memory every byte is a page break, and `waits` has those.
    page_breaks: Time,
    last_page: u16,
}

impl Fetch {
    #[inline(always)]
    fn new(memory: &Memory, pc: u16, length: u16, page_before: u16) -> Self {
        let wait = memory.r800_wait(pc);
        let end = pc.wrapping_add(length);
        let (first_page, last_page) = (pc >> 8, end.wrapping_sub(1) >> 8);
        let breaks = Time::from(first_page != page_before) + Time::from(last_page != first_page);
        Self {
            end,
            waits: wait * Time::from(length),
            page_breaks: if wait == 0 { breaks } else { 0 },
            last_page,
        }
    }

    /// The cost has the page break of the first byte of data already.
    #[inline(always)]
    fn clocks(self, cost: Cost, all_waits: Time) -> Time {
        Time::from(cost.clocks) + all_waits - Time::from(all_waits > self.waits)
    }

    #[inline(always)]
    fn page_after(self, cost: Cost) -> u16 {
        if cost.breaks_page { NO_PAGE } else { self.last_page }
    }
}

impl Cpu {
    #[inline(never)]
    pub(in crate::cpu) fn run_r800_to_deadline<D: Devices>(&mut self, bus: &mut Bus<D>) {
        let metered = &mut MeteredMemory::new(bus);
        let mut page = self.r800.state.page;
        loop {
            let plain = metered.bus.memory.read(self.z80.pc).map(|opcode| &PLAIN[usize::from(opcode)]);
            if let Some(plain) = plain.filter(|plain| !plain.needs_care) {
                page = self.execute_plain(metered, plain, page);
            } else {
                self.r800.state.page = page;
                self.execute_r800(metered.bus, None);
                page = self.r800.state.page;
            }
            if metered.bus.is_due() {
                break;
            }
        }
        self.r800.state.page = page;
    }

    /// Takes the page of the last fetch, and gives that of this one.
    #[inline(always)]
    fn execute_plain<D: Devices>(&mut self, metered: &mut MeteredMemory<D>, plain: &Plain, page: u16) -> u16 {
        let fetch = Fetch::new(&metered.bus.memory, self.z80.pc, plain.length.into(), page);
        let start = metered.bus.now + fetch.page_breaks;
        metered.bus.now = start;
        metered.waits.set(0);
        // As for the Z80, known values let the compiler drop the crate's tests for HALT and interrupts.
        self.z80.halted = false;
        self.z80.iff_delay = 2;
        self.z80.step(metered);
        self.z80.iff_delay = 0;
        let jumps = self.z80.pc != fetch.end;
        let cost = plain.costs[usize::from(jumps)];
        metered.bus.now = start + fetch.clocks(cost, metered.waits.get());
        if plain.may_call {
            self.charge_for_call(metered.bus, plain.opcode, jumps);
        }
        fetch.page_after(cost)
    }

    fn charge_for_call<D: Devices>(&mut self, bus: &mut Bus<D>, opcode: u8, jumps: bool) {
        let is_slow = costs::is_call(opcode, jumps) && !costs::is_pop_or_return(bus.memory.peek(self.z80.pc));
        bus.now += Time::from(is_slow);
    }

    /// Any instruction. With `step`, its accesses are recorded.
    #[inline(never)]
    pub(in crate::cpu) fn execute_r800<D: Devices>(&mut self, bus: &mut Bus<D>, step: Option<&Step>) {
        let byte_by_byte = || [0, 1, 2, 3].map(|index| bus.memory.peek(self.z80.pc.wrapping_add(index)));
        let mut code = bus.memory.read_four(self.z80.pc).unwrap_or_else(byte_by_byte);
        let is_idle_prefix = matches!(code[0], 0xDD | 0xFD) && !takes_index_prefix(code[1]);
        if is_idle_prefix {
            // Both bytes do nothing, like an opcode after ED that has no meaning.
            code = [0xED, 0, 0, 0];
        }
        let fetch =
            Fetch::new(&bus.memory, self.z80.pc, length_with_prefix(code) as u16, self.r800.state.page);
        bus.now += fetch.page_breaks;
        let metered = &mut Metered::new(bus, self.r800.state.video_free_at);
        match code {
            [0xED, opcode @ (0x00 | 0xC1 | 0xC9 | 0xD1 | 0xD9 | 0xC3 | 0xF3), ..] => {
                self.multiply(opcode);
                self.z80.pc = fetch.end;
                registers::refresh(&mut self.z80, 2);
                metered.memory_waits.set(fetch.waits);
            }
            [0xCB, opcode @ 0x30..0x38, ..] => self.shift_left(metered, step, code, opcode & NOT_SLL),
            // With an index it only sets the flags.
            [0xDD | 0xFD, 0xCB, _, 0x30..0x38] => self.shift_left(metered, step, code, 0x36 & NOT_SLL),
            _ => self.step_with_own_flags(metered, step, code),
        }
        let (memory_waits, port_waits) = (metered.memory_waits.get(), metered.port_waits.get());
        self.r800.state.video_free_at = metered.video_free_at.get();
        let jumps = self.z80.pc != fetch.end;
        let cost = costs::of(code, jumps);
        bus.now += fetch.clocks(cost, memory_waits);
        self.r800.state.page = fetch.page_after(cost);
        self.charge_for_call(bus, code[0], jumps);
        bus.now += port_waits;
        self.follow_interrupt_changes(bus, code);
    }

    fn shift_left<D: Devices>(
        &mut self,
        metered: &mut Metered<D>,
        step: Option<&Step>,
        code: [u8; 4],
        opcode: u8,
    ) {
        let place = self.z80.pc.wrapping_add(length_with_prefix(code) as u16 - 1);
        let bus =
            &mut Rewritten { bus: metered, byte: Cell::new(Some((place, opcode))), stores: code[0] == 0xCB };
        step_recorded(&mut self.z80, bus, step.unwrap_or(&Step::new()));
    }

    /// Bits 3 and 5 follow no result. They are kept aside, and put into F only where a program can see them.
    fn step_with_own_flags<D: Devices>(
        &mut self,
        metered: &mut Metered<D>,
        step: Option<&Step>,
        code: [u8; 4],
    ) {
        let is_block_io = code[0] == 0xED && code[1] & 0xE6 == 0xA2;
        let kept = match code {
            [CCF, ..] => HALF_CARRY,
            [0xCB, 0x40..0x80, ..] | [0xDD | 0xFD, 0xCB, _, 0x40..0x80] => SIGN | PARITY,
            _ if is_block_io => !ZERO,
            _ => 0,
        };
        let before = if kept == 0 { 0 } else { registers::get(&mut self.z80, Pair::Af) as u8 };
        if matches!(code[0], PUSH_AF | EX_AF) {
            let xy = self.r800.state.xy & XY;
            self.edit_flags(|_, flags| flags & !XY | xy);
        }
        match step {
            Some(step) => _ = step_recorded(&mut self.z80, metered, step),
            None => _ = self.z80.step(metered),
        }
        if matches!(code[0], POP_AF | EX_AF) {
            self.r800.state.xy = registers::get(&mut self.z80, Pair::Af) as u8 & XY;
        }
        if kept != 0 {
            let set = if is_block_io { SUBTRACT } else { 0 };
            self.edit_flags(|_, flags| flags & !kept | before & kept | set);
        }
    }

    /// MULUB and MULUW. Any other opcode does nothing.
    fn multiply(&mut self, opcode: u8) {
        let sp = self.z80.sp;
        let mut get = |pair| registers::get(&mut self.z80, pair);
        let (factors, fits) = match opcode {
            0xC1 => ([get(Pair::Af) >> 8, get(Pair::Bc) >> 8], 0xFF),
            0xC9 => ([get(Pair::Af) >> 8, get(Pair::Bc) & 0xFF], 0xFF),
            0xD1 => ([get(Pair::Af) >> 8, get(Pair::De) >> 8], 0xFF),
            0xD9 => ([get(Pair::Af) >> 8, get(Pair::De) & 0xFF], 0xFF),
            0xC3 => ([get(Pair::Hl), get(Pair::Bc)], 0xFFFF),
            0xF3 => ([get(Pair::Hl), sp], 0xFFFF),
            _ => return,
        };
        let product = u32::from(factors[0]) * u32::from(factors[1]);
        registers::set(&mut self.z80, Pair::Hl, product as u16);
        if fits == 0xFFFF {
            registers::set(&mut self.z80, Pair::De, (product >> 16) as u16);
        }
        let set = if product == 0 { ZERO } else { 0 } | if product > fits { CARRY } else { 0 };
        self.edit_flags(|_, flags| flags & !(SIGN | ZERO | PARITY | CARRY) | set);
    }

    fn follow_interrupt_changes<D: Devices>(&mut self, bus: &mut Bus<D>, code: [u8; 4]) {
        match code {
            [HALT, ..] => bus.stop_by(0),
            [EI, ..] => {
                self.shielded_at = bus.now;
                bus.allow_interrupts();
            }
            // RETI and RETN
            [0xED, opcode, ..] if opcode & 0xC7 == 0x45 => {
                self.z80.iff1 = self.z80.iff2;
                if self.z80.iff1 {
                    bus.allow_interrupts();
                }
            }
            _ => {}
        }
    }
}
