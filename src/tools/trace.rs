//! A frame's port accesses as lines of text.

use std::fmt::{self, Display, Formatter};

use crate::chips::PsgRegister;
use crate::machine::{Effect, PortAccess, PortLog};

impl PortLog {
    /// The names of the columns, as a line.
    pub const HEADING: &str = "# frame line cycle PC   in/out port value meaning\n";

    fn write_meaning(&self, out: &mut Formatter, access: &PortAccess) -> fmt::Result {
        let on_or_off = |is_on| if is_on { "on" } else { "off" };
        match access.effect {
            Effect::VideoRead(access) | Effect::VideoWrite { access, is_too_fast: false } => access.fmt(out),
            Effect::VideoWrite { access, .. } => write!(out, "{access}, too fast"),
            Effect::Psg(register) => self.write_psg(out, register),
            Effect::FmSelect => write!(out, "FM: select register {:02X}h", access.value),
            Effect::FmData { register } => write!(out, "FM register {register:02X}h"),
            Effect::SoundSwitch { psg, fm } => write!(out, "PSG {}, FM {}", on_or_off(psg), on_or_off(fm)),
        }
    }

    fn write_psg(&self, out: &mut Formatter, register: PsgRegister) -> fmt::Result {
        let channel = ["tone 0", "tone 1", "tone 2", "noise"][register.channel()];
        write!(out, "PSG {channel}: ")?;
        match register.content {
            15 if register.is_volume() => out.write_str("off"),
            steps if register.is_volume() => write!(out, "{} dB", -2 * i32::from(steps)),
            control if !register.is_period() => {
                let rate = ["high", "middle", "low", "at tone 2's rate"][usize::from(control & 3)];
                write!(out, "{}, {rate}", if control & 4 != 0 { "white" } else { "periodic" })
            }
            period => {
                let ticks = if period == 0 { self.psg.period_zero } else { period.into() };
                write!(out, "period {period}, {:.1} Hz", f64::from(self.clock_hz) / f64::from(32 * ticks))
            }
        }
    }
}

/// A loop that waits reads the same thousands of times a frame.
fn is_same_read(one: &PortAccess, next: &PortAccess) -> bool {
    let what = |access: &PortAccess| (access.pc, access.port, access.value, access.effect);
    matches!(one.effect, Effect::VideoRead(_)) && what(one) == what(next)
}

impl Display for PortLog {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        for run in self.accesses.chunk_by(is_same_read) {
            let PortAccess { line, cycle, pc, port, value, effect, .. } = run[0];
            let way = if matches!(effect, Effect::VideoRead(_)) { "in" } else { "out" };
            write!(out, "{:7} {line:4} {cycle:5} {pc:04X} {way:6} {port:02X}   {value:02X}    ", self.frame)?;
            self.write_meaning(out, &run[0])?;
            if let [_, .., last] = run {
                write!(out, " ({} times, until line {} cycle {})", run.len(), last.line, last.cycle)?;
            }
            writeln!(out)?;
        }
        Ok(())
    }
}
