//! The `z80` crate, made exact and saveable.
//!
//! The crate decodes and runs each instruction, and says how many T-states it took. It knows no time
//! within an instruction and no wait states, and keeps AF, BC, DE and HL private. This adapter keeps
//! the clock, takes the interrupts, and corrects what the crate gets wrong: WZ, the X and Y flags,
//! the flags of block instructions, RETI, undefined opcodes and chains of prefixes.
//!
//! | File | Job | May touch |
//! |---|---|---|
//! | `mod.rs` | The loop from event to event; interrupts; the state | The crate's public fields, the clock |
//! | `execute.rs`, `flags.rs` | One instruction, with its wait states and corrections | The same |
//! | `prepared.rs` | The crate's step for an opcode that the compiler knows | The crate's public fields |
//! | `registers.rs` | The private registers, by running PUSH and POP through `prepared.rs` | It alone gets at those |
//! | `bus.rs`, `memory.rs`, `speed.rs` | What the CPU is wired to | Memory and the board, never a register |
//! | `watch.rs` | An instruction, with a record of what it touched | Nothing that `execute.rs` does not |
//! | `common.rs`, `idle.rs`, `status_wait.rs`, `polling.rs`, `bulk.rs` | Shortcuts | Anything, if it ends as plain stepping would leave it |
//! | `r800/` | The turbo R's other CPU, in place of `execute.rs` while it runs | What that may |
//! | `decode.rs` | What an instruction is, without running it | Nothing |

mod bulk;
mod bus;
mod common;
pub mod decode;
mod execute;
mod flags;
mod idle;
mod memory;
mod polling;
mod prepared;
mod r800;
mod registers;
mod speed;
mod status_wait;
#[cfg(test)]
mod tests;
mod watch;

use bytemuck::{Pod, Zeroable};
use z80::{Z80, Z80_io};

pub use bus::{Bus, Devices};
pub use memory::{Area, Block, KIB, Memory};
use r800::R800;
pub use r800::Running;
use registers::Registers;
pub use speed::Speed;
pub use watch::{Access, Observer, Step};

use crate::state::Visitor;
use crate::time::{NEVER, Time};

pub struct Cpu {
    /// The registers of the CPU that runs.
    z80: Z80,
    z80_speed: Speed,
    r800: R800,
    /// The one instruction boundary at which no interrupt is taken: after EI, or a lone prefix.
    shielded_at: Time,
    nmi_pending: bool,
    /// The bytes of the last instruction, for the sake of `flags::are_set_by`.
    last_code: [u8; 4],
    /// Off, every instruction is run one by one: the specification of what the shortcuts must do.
    pub shortcuts: bool,
    known_loops: idle::KnownLoops,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct State {
    registers: Registers,
    /// What the last instruction means for the next: `SHIELDED` and `FRESH_FLAGS`.
    aftermath: u8,
    nmi_pending: u8,
}

const SHIELDED: u8 = 1;
const FRESH_FLAGS: u8 = 2;

impl Cpu {
    pub fn new() -> Self {
        let mut z80 = Z80::new();
        z80.init();
        Self {
            z80,
            z80_speed: Speed::USUAL,
            r800: R800::new(),
            shielded_at: NEVER,
            nmi_pending: false,
            last_code: flags::LEAVES_THEM,
            shortcuts: true,
            known_loops: idle::KnownLoops::new(),
        }
    }

    pub fn reset(&mut self) {
        *self = Self { shortcuts: self.shortcuts, ..Self::new() };
    }

    pub fn set_stack(&mut self, address: u16) {
        self.z80.sp = address;
    }

    pub fn pulse_nmi(&mut self) {
        self.nmi_pending = true;
    }

    #[inline(always)]
    fn is_r800<D: Devices>(&self) -> bool {
        D::CPU_PORT.is_some() && self.r800.is_running
    }

    /// Runs to the first instruction boundary at or after a time of the chips. If the observer or the
    /// board stops it, the rest of that time passes without it.
    pub fn run<D: Devices, O: Observer<D>>(&mut self, bus: &mut Bus<D>, until: Time, observer: &mut O) {
        while bus.chip_time() < until && !observer.has_seen_enough() {
            match bus.devices().running() {
                Running::Neither => break,
                wanted if self.is_r800::<D>() != (wanted == Running::R800) => self.change_cpu(bus),
                running => self.run_while(running, bus, bus.speed.cpu_time(until), observer),
            }
        }
        bus.now = bus.now.max(bus.speed.cpu_time(until));
    }

    fn run_while<D: Devices, O: Observer<D>>(
        &mut self,
        running: Running,
        bus: &mut Bus<D>,
        until: Time,
        observer: &mut O,
    ) {
        let mut next_idle_check = if self.shortcuts { bus.now + idle::CHECK_INTERVAL } else { NEVER };
        while bus.now < until && !observer.has_seen_enough() && bus.devices().running() == running {
            observer.glance(bus, self.z80.pc, self.z80.sp);
            if self.take_interrupt(bus) {
                observer.interrupt();
                continue;
            }
            bus.deadline.set(if self.nmi_pending { bus.now } else { until });
            bus.interruptible = false;
            if self.z80.iff1 {
                bus.allow_interrupts();
            }
            if self.z80.halted {
                self.stay_halted(bus);
            } else if bus.now >= next_idle_check {
                if self.known_loops.is_worth_a_look(self.z80.pc) {
                    self.hurry_through_loop(bus, observer);
                }
                next_idle_check = bus.now + idle::CHECK_INTERVAL;
            } else {
                bus.stop_by(next_idle_check);
                if O::WATCHES {
                    self.watch_to_deadline(bus, observer);
                } else if self.is_r800::<D>() {
                    self.run_r800_to_deadline(bus);
                } else {
                    self.run_to_deadline(bus);
                }
            }
        }
    }

    fn watch_to_deadline<D: Devices>(&mut self, bus: &mut Bus<D>, observer: &mut impl Observer<D>) {
        let step = &mut Step::new();
        loop {
            self.execute_watched(bus, observer, step);
            if bus.is_due() {
                break;
            }
        }
    }

    /// HALT fetches a NOP again and again.
    fn stay_halted<D: Devices>(&mut self, bus: &mut Bus<D>) {
        let turn = if self.is_r800::<D>() { 1 } else { 4 + D::M1_WAIT };
        let wait = if self.shortcuts { bus.deadline.get().saturating_sub(bus.now) } else { 0 };
        let turns = wait.div_ceil(turn).max(1);
        bus.now += turns * turn;
        registers::refresh(&mut self.z80, turns);
    }

    /// The data bus holds FFh, so mode 0 runs RST 38h and mode 2 reads its vector at I × 256 + FFh.
    fn take_interrupt<D: Devices>(&mut self, bus: &mut Bus<D>) -> bool {
        let z80 = &mut self.z80;
        let maskable = z80.iff1 && bus.now >= bus.interrupt_time();
        if bus.now == self.shielded_at || !(maskable || self.nmi_pending) {
            return false;
        }
        for byte in z80.pc.to_be_bytes() {
            z80.sp = z80.sp.wrapping_sub(1);
            bus.write_byte(z80.sp, byte);
        }
        z80.iff2 &= self.nmi_pending;
        let (handler, cycles) = if std::mem::take(&mut self.nmi_pending) {
            (0x66, 11)
        } else if z80.interrupt_mode == 2 {
            (read_word(bus, u16::from_le_bytes([0xFF, z80.i])), 19)
        } else {
            (0x38, 13)
        };
        z80.pc = handler;
        z80.mem_ptr = handler;
        z80.iff1 = false;
        z80.halted = false;
        registers::refresh(z80, 1);
        // The R800 takes about what its RST and CALL take.
        bus.now += if self.is_r800::<D>() { cycles / 2 } else { cycles };
        self.r800.break_page();
        self.last_code = flags::LEAVES_THEM;
        true
    }

    /// Makes the present moment time 0.
    pub fn end_frame<D: Devices>(&mut self, bus: &mut Bus<D>) {
        self.shielded_at = if self.shielded_at == bus.now { 0 } else { NEVER };
        self.r800.end_frame(bus.now);
        bus.now = 0;
    }

    pub fn visit_state(&mut self, visit: &mut Visitor) {
        let before = State {
            registers: Registers::of(self.both()[0]),
            aftermath: if self.shielded_at == 0 { SHIELDED } else { 0 }
                | if flags::are_set_by(self.last_code) { FRESH_FLAGS } else { 0 },
            nmi_pending: self.nmi_pending.into(),
        };
        let mut state = before;
        visit(*b"Z80 ", bytemuck::bytes_of_mut(&mut state));
        if state.registers != before.registers {
            state.registers.put_into(self.both()[0]);
        }
        self.shielded_at = if state.aftermath & SHIELDED != 0 { 0 } else { NEVER };
        self.last_code =
            if state.aftermath & FRESH_FLAGS != 0 { flags::SETS_THEM } else { flags::LEAVES_THEM };
        self.nmi_pending = state.nmi_pending != 0;
    }
}

#[inline(always)]
fn read_word(bus: &impl Z80_io, address: u16) -> u16 {
    u16::from_le_bytes([bus.read_byte(address), bus.read_byte(address.wrapping_add(1))])
}
