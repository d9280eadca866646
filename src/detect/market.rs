//! The TV standard and the console that a title was made for.

use super::name::Market;
use super::{Evidence, KNOWN_TITLE, TAGGED};
use crate::cartridge::{Console, Finding};
use crate::time::Region;

pub const CODEMASTERS_REGION: Finding<Region> =
    Finding { value: Region::Pal, reason: "Codemasters' games were made for Europe", is_guess: true };

pub fn region(evidence: &Evidence) -> Finding<Region> {
    let markets = evidence.name.markets();
    // A European game that was also sold in Brazil, which is 60 Hz, was still made for 50.
    let is_pal_alone = markets.contains(&Market::Pal)
        && markets.iter().all(|market| matches!(market, Market::Pal | Market::Brazil));
    if evidence.title.is_some_and(|title| title.is_pal) {
        Finding::known(Region::Pal, KNOWN_TITLE)
    } else if !markets.is_empty() {
        Finding::known(if is_pal_alone { Region::Pal } else { Region::Ntsc }, TAGGED)
    } else if header_says_japan(evidence) {
        Finding::known(Region::Ntsc, "its header says Japan")
    } else {
        Finding::guess(Region::Ntsc, "nothing says otherwise")
    }
}

pub fn console(evidence: &Evidence) -> Finding<Console> {
    let mut countries = evidence.name.markets();
    countries.retain(|&market| market != Market::Said60Hz);
    if evidence.title.is_some_and(|title| title.is_japanese) {
        Finding::known(Console::Japan, KNOWN_TITLE)
    } else if !countries.is_empty() {
        let is_japan_alone = countries.iter().all(|&market| market == Market::Japan);
        Finding::known(if is_japan_alone { Console::Japan } else { Console::Export }, TAGGED)
    } else if header_says_japan(evidence) {
        Finding::known(Console::Japan, "its header says Japan")
    } else {
        Finding::guess(Console::Export, "nothing says otherwise")
    }
}

fn header_says_japan(evidence: &Evidence) -> bool {
    evidence.sega_header.is_some_and(|header| header.is_japanese())
}
