//! The parser is private, and depends on nothing, so its source is included.
#![no_main]

#[allow(dead_code)]
#[path = "../../src/machine/cheats/mod.rs"]
mod cheats;

libfuzzer_sys::fuzz_target!(|text: &str| {
    for cheat in cheats::parse(text) {
        match cheat {
            Ok(cheats::Cheat::GameGenie(patch)) => assert!(patch.address < 0xC000),
            Ok(cheats::Cheat::ActionReplay { address, .. }) => assert!(address >= 0x8000),
            Err(error) => assert!(error.to_string().len() < 250),
        }
    }
});
