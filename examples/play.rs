//! Plays scripted input on a core, and prints checksums of its pictures, sound and last state.
//! Two builds that print the same can play together over netplay.
//!
//!     play CORE CONTENT FIRST_FRAME END_FRAME [load=STATE] [save=STATE] [OPTION=VALUE]...

#[path = "../tests/frontend/mod.rs"]
mod frontend;

use std::collections::BTreeMap;
use std::error::Error;
use std::fs;

use frontend::{Core, Host};

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [core, content, first, end, rest @ ..] = &arguments[..] else {
        return Err(
            "usage: play CORE CONTENT FIRST_FRAME END_FRAME [load=STATE] [save=STATE] [OPTION=VALUE]..."
                .into(),
        );
    };
    let settings: BTreeMap<&str, &str> = rest.iter().filter_map(|setting| setting.split_once('=')).collect();
    let mut core = Core::open(core.as_ref(), Host::with_options(settings.clone()));
    let state = settings.get("load").map(fs::read).transpose()?;
    if !core.load(Some(content.as_bytes()), Some(&fs::read(content)?))
        || state.is_some_and(|state| !core.restore(&state))
    {
        return Err(core.host.messages.join("; ").into());
    }
    let [pictures, sound, state] = core.play(first.parse()?..end.parse()?);
    println!("pictures {pictures:08X}, sound {sound:08X}, state {state:08X}");
    settings.get("save").map(|path| fs::write(path, core.save())).transpose()?;
    Ok(())
}
