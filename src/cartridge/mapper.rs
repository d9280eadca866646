//! The kinds of cartridge.

use super::msx::flash;
use crate::cpu::KIB;

const USUAL_RAM_SIZE: usize = 32 * KIB;

choices! {
    /// How a cartridge shows its ROM and RAM to the CPU.
    pub enum Mapper {
        Sega = "sega", "Sega", 0;
        SegaPlain = "sega-plain", "Sega, no mapper", 23;
        Codemasters = "codemasters", "Codemasters", 1;
        Korean = "korean", "Korean", 2;
        KoreanMsx = "korean-msx", "Korean, MSX style", 3;
        KoreanNemesis = "korean-nemesis", "Korean, MSX style, last bank first", 4;
        Janggun = "janggun", "Janggun", 5;
        FourPak = "4-pak", "4 PAK All Action", 24;
        HiCom = "hi-com", "Hi-Com multicart", 25;
        Multi0000 = "multi-0000", "Korean multicart, switched at 0000h-03FFh", 26;
        Multi2000 = "multi-2000", "Korean multicart, switched at 2000h", 27;
        MultiFff5 = "multi-fff5", "Korean multicart, switched at FFF5h", 28;
        Sg1000 = "sg-1000", "SG-1000, 1 KB RAM", 6;
        SgOthello = "sg-othello", "SG-1000, 2 KB more at 8000h", 7;
        SgCastle = "sg-castle", "SG-1000, 8 KB more at 8000h", 8;
        Taiwan2000 = "taiwan-2000", "SG-1000, 8 KB more at 2000h", 9;
        TaiwanC000 = "taiwan-c000", "SG-1000, 8 KB at C000h", 10;
        ScBasic = "sc-basic", "SC-3000, 32 KB at 8000h", 29;
        Plain = "plain", "MSX, no mapper", 11;
        Konami = "konami", "Konami", 12;
        KonamiScc = "konami-scc", "Konami SCC", 13;
        Ascii8 = "ascii8", "ASCII8", 14;
        Ascii8Sram = "ascii8-sram", "ASCII8, 8 KB battery RAM", 15;
        Ascii8Sram2 = "ascii8-sram2", "ASCII8, 2 KB battery RAM", 16;
        Wizardry = "wizardry", "ASCII8, Wizardry", 17;
        Koei8 = "koei8", "ASCII8, Koei, 8 KB battery RAM", 18;
        Koei32 = "koei32", "ASCII8, Koei, 32 KB battery RAM", 19;
        Ascii16 = "ascii16", "ASCII16", 20;
        Ascii16Sram = "ascii16-sram", "ASCII16, 2 KB battery RAM", 21;
        Ascii16Sram8 = "ascii16-sram8", "ASCII16, 8 KB battery RAM", 22;
        Ascii16X = "ascii16-x", "ASCII16-X, with flash saves", 30;
        Neo8 = "neo-8", "NEO-8", 31;
        Neo16 = "neo-16", "NEO-16", 32;
        Generic8 = "generic8", "Generic, 8 KB banks", 33;
        Generic16 = "generic16", "Generic, 16 KB banks", 34;
        Namco = "namco", "Namco, trimmed to 16 KB", 35;
        Matra = "matra", "Matra compilation", 36;
        Zemina80 = "zemina-80", "Zemina 80-in-1", 37;
        Zemina90 = "zemina-90", "Zemina 90-in-1", 38;
        Zemina126 = "zemina-126", "Zemina 126-in-1", 39;
        AlAlamiah = "al-alamiah", "Al Alamiah 30-in-1", 40;
        RType = "r-type", "R-Type", 41;
        CrossBlaim = "cross-blaim", "Cross Blaim", 42;
        HarryFox = "harry-fox", "Harry Fox", 43;
        SuperSwangi = "super-swangi", "Super Swangi", 44;
        Synthesizer = "synthesizer", "Konami's Synthesizer", 45;
        GameMaster2 = "game-master-2", "Konami's Game Master 2", 46;
    }
}

/// The kind of machine that a cartridge plugs into.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Socket {
    Sega,
    Msx,
}

impl Mapper {
    /// Its socket, and how many KiB of its RAM the frontend is to keep.
    fn facts(self) -> (Socket, usize) {
        match self {
            // Any of these may turn out to have a battery.
            Self::Sega
            | Self::SegaPlain
            | Self::Codemasters
            | Self::Korean
            | Self::KoreanMsx
            | Self::KoreanNemesis
            | Self::Janggun
            | Self::Sg1000
            | Self::TaiwanC000 => (Socket::Sega, 32),
            // Their RAM is working memory.
            Self::SgOthello | Self::SgCastle | Self::Taiwan2000 | Self::ScBasic => (Socket::Sega, 0),
            Self::FourPak | Self::HiCom | Self::Multi0000 | Self::Multi2000 | Self::MultiFff5 => {
                (Socket::Sega, 0)
            }

            Self::Plain
            | Self::Konami
            | Self::KonamiScc
            | Self::Ascii8
            | Self::Ascii16
            | Self::Neo8
            | Self::Neo16
            | Self::Generic8
            | Self::Generic16
            | Self::Namco
            | Self::Matra
            | Self::Zemina80
            | Self::Zemina90
            | Self::Zemina126
            | Self::AlAlamiah
            | Self::RType
            | Self::CrossBlaim
            | Self::HarryFox
            | Self::SuperSwangi
            | Self::Synthesizer => (Socket::Msx, 0),
            Self::Ascii8Sram2 | Self::Ascii16Sram => (Socket::Msx, 2),
            Self::Ascii8Sram | Self::Wizardry | Self::Koei8 | Self::Ascii16Sram8 | Self::GameMaster2 => {
                (Socket::Msx, 8)
            }
            Self::Koei32 => (Socket::Msx, 32),
            Self::Ascii16X => (Socket::Msx, flash::STORE_SIZE / KIB),
        }
    }

    pub fn is_for_msx(self) -> bool {
        let (socket, _) = self.facts();
        socket == Socket::Msx
    }

    pub fn is_ascii8(self) -> bool {
        matches!(
            self,
            Self::Ascii8 | Self::Ascii8Sram | Self::Ascii8Sram2 | Self::Wizardry | Self::Koei8 | Self::Koei32
        )
    }

    pub fn is_ascii16(self) -> bool {
        matches!(self, Self::Ascii16 | Self::Ascii16Sram | Self::Ascii16Sram8)
    }

    pub fn battery_size(self) -> usize {
        let (_, kib) = self.facts();
        kib * KIB
    }

    /// The RAM that it is built with. But for flash, a state's size does not depend on the mapper.
    pub fn ram_size(self) -> usize {
        self.battery_size().max(USUAL_RAM_SIZE)
    }
}
