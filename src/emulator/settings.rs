//! How options are set, and how they reach a machine that is running.

use super::{AnyMachine, Emulator, Rate, either};
use crate::Error;
use crate::cartridge::{Console, Content};
use crate::chips::{Revision, VdpLook};
use crate::machine::{Board, View};
use crate::options::{LeftColumn, Options, TmsPalette};
use crate::output::Levels;
use crate::time::Region;

impl Options {
    /// Sets one option. Letter case does not matter.
    ///
    /// # Errors
    /// An unknown key or value changes nothing, and the error lists the known ones.
    pub fn set(&mut self, key: &str, value: &str) -> Result<(), Error> {
        Ok(self.assign(key, value)?)
    }
}

/// What `auto` stands for with this content.
pub struct Detected {
    pub revision: Revision,
    pub region: Region,
    pub console: Console,
    /// The first release went by the header alone.
    pub console_by_header: Console,
}

impl Detected {
    pub fn of(content: &Content) -> Self {
        let is_japanese = content.sega_header.is_some_and(|header| header.is_japanese());
        Self {
            revision: content.revision.value,
            region: content.region.value,
            console: content.console.value,
            console_by_header: if is_japanese { Console::Japan } else { Console::Export },
        }
    }
}

impl Emulator {
    /// Applies the options that differ from the last ones given, so that a change of border does
    /// not undo the settings that came with a state. Those that rebuild the machine wait for the next load.
    pub(crate) fn set_options(&mut self, options: Options) {
        let old = std::mem::replace(&mut self.options, options);
        let setup = &mut self.setup;
        let new = &self.options;
        if new.vdp != old.vdp {
            setup.revision = new.vdp.unwrap_or(self.detected.revision);
        }
        if new.region != old.region {
            setup.region = new.region.unwrap_or(self.detected.region);
        }
        if new.console != old.console {
            setup.console = new.console.unwrap_or(self.detected.console);
        }
        if new.overclock != old.overclock {
            setup.overclock = new.overclock;
        }
        for (setting, old, new) in [
            (&mut setup.artifacts, old.artifacts, new.artifacts),
            (&mut setup.psg_clipping, old.psg_clipping, new.psg_clipping),
            (&mut setup.psg_decay, old.psg_decay, new.psg_decay),
            (&mut setup.fm, old.fm, new.fm),
        ] {
            if new != old {
                *setting = new;
            }
        }
        let changes_region = new.region != old.region;
        self.refit();
        if changes_region {
            self.take_rate();
        }
    }

    /// Where the machine's rate is not the passing choice of a program, there is no need to wait.
    pub(super) fn take_rate(&mut self) {
        self.rate = Rate::new(either!(&mut self.machine, machine => machine.board().pace()));
    }

    /// Hands `setup` and the display's options to the machine.
    pub(super) fn refit(&mut self) {
        let options = &self.options;
        let palette = options.tms_palette.unwrap_or(if self.system.is_sg1000_family() {
            TmsPalette::Tms9918
        } else {
            TmsPalette::Sega
        });
        let view = View {
            border: options.border,
            hides_left_column: options.left_column == LeftColumn::Hide,
            aspect: options.aspect,
            screen: options.screen,
            look: VdpLook {
                tms9918_colours: palette == TmsPalette::Tms9918,
                every_sprite: !options.sprite_limit,
            },
            glasses: options.glasses,
            crosshair: options.crosshair,
            rolls: self.setup.artifacts,
        };
        let levels = Levels {
            card: options.level_card.0,
            psg: options.level_psg.0,
            fm: options.level_fm.0,
            scc: options.level_scc.0,
        };
        either!(&mut self.machine, machine => {
            machine.refit(&self.setup);
            machine.board().mixer().set_levels(levels);
            self.display.set_view(view, machine);
        });
        self.choose_screens();
    }
}
