//! What a conversion changed, and what it could not.

use std::collections::BTreeMap;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Change {
    Port,
    PortInC,
    PortAtRunTime,
    Pad,
    LightPhaser,
    ConsolePort,
    Bank,
    Mirror,
    StrayWrite,
    Pointer,
    BlockMove,
    Restart,
    Unpacked,
    Detour,
    Pause,
    PauseWait,
}

impl Change {
    fn description(self) -> &'static str {
        match self {
            Self::Port => "video, sound and counter ports",
            Self::PortInC => "port numbers on their way to register C",
            Self::PortAtRunTime => "ports in register C, translated at run time",
            Self::Pad => "pad reads",
            Self::LightPhaser => "light phaser reads, which now see no light",
            Self::ConsolePort => "other console ports, imitated or blanked",
            Self::Bank => "bank switches",
            Self::Mirror => "addresses in the RAM mirror",
            Self::StrayWrite => "writes to what may be ROM",
            Self::Pointer => "accesses through a pointer, checked at run time",
            Self::BlockMove => "block moves, checked at run time",
            Self::Restart => "jumps to address 0",
            Self::Unpacked => "jumps into unpacked code, which now change it first",
            Self::Detour => "of the busiest, reached by a jump",
            Self::Pause => "interrupt handler that now polls Pause",
            Self::PauseWait => "loops that wait for Pause, and now poll it",
        }
    }
}

#[derive(Clone, Default)]
pub struct Report {
    changes: BTreeMap<Change, usize>,
    pub problems: Vec<String>,
}

impl Report {
    pub fn count(&mut self, change: Change) {
        *self.changes.entry(change).or_default() += 1;
    }

    pub fn problem(&mut self, text: String) {
        if !self.problems.contains(&text) {
            self.problems.push(text);
        }
    }

    pub fn changes(&self) -> impl Iterator<Item = (&'static str, usize)> {
        self.changes.iter().map(|(change, &count)| (change.description(), count))
    }
}
