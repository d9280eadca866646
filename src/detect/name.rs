//! What a file's name says, as No-Intro, TOSEC and GoodTools write it.

use std::path::Path;

use crate::cartridge::Mapper;
use crate::choice::Choice;

/// Other emulators' names for mappers. Our own option values count too.
const MAPPER_ALIASES: [(&str, Mapper); 17] = [
    ("asc8", Mapper::Ascii8),
    ("ascii8k", Mapper::Ascii8),
    ("asc16", Mapper::Ascii16),
    ("ascii16k", Mapper::Ascii16),
    ("konami4", Mapper::Konami),
    ("konami5", Mapper::KonamiScc),
    ("ascii8sram8", Mapper::Ascii8Sram),
    ("ascii16sram2", Mapper::Ascii16Sram),
    ("koeisram8", Mapper::Koei8),
    ("koeisram32", Mapper::Koei32),
    ("generickonami", Mapper::Generic8),
    ("zemina80in1", Mapper::Zemina80),
    ("zemina90in1", Mapper::Zemina90),
    ("zemina126in1", Mapper::Zemina126),
    ("normal", Mapper::Plain),
    ("mirrored", Mapper::Plain),
    ("nomapper", Mapper::Plain),
];

/// Publishers and titles, which stand in round brackets for other reasons.
const ALSO_PLAIN_WORDS: [Mapper; 6] =
    [Mapper::Konami, Mapper::Namco, Mapper::Matra, Mapper::AlAlamiah, Mapper::Wizardry, Mapper::Synthesizer];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Market {
    /// And Korea, whose consoles answer as Japan's do.
    Japan,
    OtherNtsc,
    Brazil,
    Pal,
    /// A TV standard, and no country.
    Said60Hz,
}

const NAMES: [(Market, &[&str]); 5] = [
    (Market::Japan, &["japan", "jpn", "jp", "j", "korea", "kor", "kr"]),
    (Market::OtherNtsc, &["usa", "us", "u", "world", "canada", "taiwan", "tw"]),
    (Market::Brazil, &["brazil", "bra", "br"]),
    (
        Market::Pal,
        &[
            "europe",
            "euro",
            "eur",
            "eu",
            "e",
            "uk",
            "gb",
            "united kingdom",
            "australia",
            "au",
            "new zealand",
            "nz",
            "france",
            "germany",
            "italy",
            "spain",
            "netherlands",
            "portugal",
            "sweden",
            "finland",
            "denmark",
            "norway",
            "pal",
            "50hz",
        ],
    ),
    (Market::Said60Hz, &["ntsc", "60hz"]),
];

/// In capitals these are TOSEC's and GoodTools' countries. Otherwise they are languages or flags.
const PAL_CODES: [&str; 17] =
    ["FR", "DE", "IT", "ES", "NL", "PT", "SE", "FI", "DK", "NO", "BE", "A", "F", "G", "I", "S", "Sw"];

/// For a member of an archive, the name is the part after the `#`.
pub struct Name {
    stem: String,
    /// In lower case.
    pub ending: String,
}

impl Name {
    pub fn of(path: Option<&Path>) -> Self {
        let name = path.and_then(Path::file_name).unwrap_or_default().to_string_lossy();
        let lower = name.to_ascii_lowercase();
        let member = [".zip#", ".7z#"].iter().find_map(|mark| Some(lower.rfind(mark)? + mark.len()));
        let name = &name[member.unwrap_or(0)..];
        let (stem, ending) = name.rsplit_once('.').unwrap_or((name, ""));
        Self { stem: stem.into(), ending: ending.to_ascii_lowercase() }
    }

    /// What stands between each pair of these brackets.
    fn groups(&self, open: char, close: char) -> impl Iterator<Item = &str> {
        self.stem.split(open).skip(1).filter_map(move |rest| Some(rest.split_once(close)?.0))
    }

    pub fn msx_mapper(&self) -> Option<Mapper> {
        let mut in_round = self.groups('(', ')').filter_map(mapper_named);
        self.groups('[', ']')
            .find_map(mapper_named)
            .or_else(|| in_round.find(|mapper| !ALSO_PLAIN_WORDS.contains(mapper)))
    }

    /// "(MSX2)" and "[MSX2+]" say so, and "(MSX1)" says not.
    pub fn says_msx2(&self) -> Option<bool> {
        let words =
            self.groups('(', ')').chain(self.groups('[', ']')).flat_map(|group| group.split([',', '-', '/']));
        let says = |word| match &*squeezed(word) {
            "msx1" => Some(false),
            "msx2" | "msx2p" | "msx2plus" => Some(true),
            _ => None,
        };
        words.filter_map(says).max()
    }

    /// "Game (USA, Europe) [!]", "Game (US-EU)" and "Game (UE)" each have two.
    pub fn markets(&self) -> Vec<Market> {
        // Single letters in square brackets are GoodTools' flags.
        let square = self.groups('[', ']').filter(|group| group.len() > 2);
        let words = self.groups('(', ')').chain(square).flat_map(|group| group.split([',', '-', '+', '/']));
        words.map(str::trim).flat_map(markets_in).collect()
    }
}

fn squeezed(text: &str) -> String {
    text.chars().filter(char::is_ascii_alphanumeric).map(|letter| letter.to_ascii_lowercase()).collect()
}

fn mapper_named(tag: &str) -> Option<Mapper> {
    let tag = squeezed(tag);
    let own =
        Mapper::ALL.iter().filter(|entry| entry.0.is_for_msx()).map(|&(mapper, name, _)| (name, mapper));
    own.chain(MAPPER_ALIASES).find(|(name, _)| squeezed(name) == tag).map(|(_, mapper)| mapper)
}

fn markets_in(word: &str) -> Vec<Market> {
    let lower = word.to_ascii_lowercase();
    if let Some((market, _)) = NAMES.iter().find(|(_, names)| names.contains(&&*lower)) {
        return vec![*market];
    }
    if PAL_CODES.contains(&word) {
        return vec![Market::Pal];
    }
    // GoodTools runs letters together.
    let letters = if matches!(&*lower, "ue" | "ju" | "jue") { &word.to_ascii_uppercase() } else { word };
    let markets = letters.chars().map(|letter| match letter {
        'J' | 'K' => Some(Market::Japan),
        'U' | 'W' => Some(Market::OtherNtsc),
        'B' => Some(Market::Brazil),
        'E' => Some(Market::Pal),
        _ => None,
    });
    markets.collect::<Option<_>>().unwrap_or_default()
}
