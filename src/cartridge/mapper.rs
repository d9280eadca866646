//! The kinds of cartridge.

use crate::cpu::{BATTERY_SIZE, KIB};

choices! {
    /// How a cartridge shows its ROM and RAM to the CPU.
    pub enum Mapper {
        Sega = "sega", "Sega";
        Codemasters = "codemasters", "Codemasters";
        Korean = "korean", "Korean";
        KoreanMsx = "korean-msx", "Korean, MSX style";
        KoreanNemesis = "korean-nemesis", "Korean, MSX style, last bank first";
        Janggun = "janggun", "Janggun";
        Sg1000 = "sg-1000", "SG-1000, 1 KB RAM";
        SgOthello = "sg-othello", "SG-1000, 2 KB more at 8000h";
        SgCastle = "sg-castle", "SG-1000, 8 KB more at 8000h";
        Taiwan2000 = "taiwan-2000", "SG-1000, 8 KB more at 2000h";
        TaiwanC000 = "taiwan-c000", "SG-1000, 8 KB at C000h";
        Plain = "plain", "MSX, no mapper";
        Konami = "konami", "Konami";
        KonamiScc = "konami-scc", "Konami SCC";
        Ascii8 = "ascii8", "ASCII8";
        Ascii8Sram = "ascii8-sram", "ASCII8, 8 KB battery RAM";
        Ascii8Sram2 = "ascii8-sram2", "ASCII8, 2 KB battery RAM";
        Wizardry = "wizardry", "ASCII8, Wizardry";
        Koei8 = "koei8", "ASCII8, Koei, 8 KB battery RAM";
        Koei32 = "koei32", "ASCII8, Koei, 32 KB battery RAM";
        Ascii16 = "ascii16", "ASCII16";
        Ascii16Sram = "ascii16-sram", "ASCII16, 2 KB battery RAM";
        Ascii16Sram8 = "ascii16-sram8", "ASCII16, 8 KB battery RAM";
    }
}

impl Mapper {
    pub fn is_for_msx(self) -> bool {
        self as u8 >= Self::Plain as u8
    }

    /// How much the frontend is to keep. Any Master System cartridge may turn out to have a battery;
    /// the SG-1000's extra RAM has none.
    pub fn battery_size(self) -> usize {
        match self {
            Self::SgOthello | Self::SgCastle | Self::Taiwan2000 => 0,
            Self::Plain | Self::Konami | Self::KonamiScc | Self::Ascii8 | Self::Ascii16 => 0,
            Self::Ascii8Sram2 | Self::Ascii16Sram => 2 * KIB,
            Self::Ascii8Sram | Self::Wizardry | Self::Koei8 | Self::Ascii16Sram8 => 8 * KIB,
            _ => BATTERY_SIZE,
        }
    }
}
