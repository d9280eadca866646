//! What is known of particular titles, by the CRC-32 of the clean ROM. The checksums are those
//! that Genesis Plus GX and MAME list. Everything here has a fallback that looks at the content.

use super::Mapper;

/// The Japanese Ys and its demo use the 315-5124's name table mask.
pub const NEED_315_5124: &[u32] = &[0x3275_9751, 0xE8B8_2066];

/// These go wrong at 60 Hz.
pub const NEED_PAL: &[u32] = &[
    0x7242_0F38, // The Addams Family
    0x2D48_C1D3, // Back to the Future Part III
    0x1CBB_7BF1, // Battlemaniacs
    0x1B10_A951, // Bram Stoker's Dracula
    0xC0E2_5D62, // California Games II
    0x45C5_0294, // California Games II, Brazil
    0x85CF_C9C9, // Chase H.Q.
    0xC9DB_F936, // Home Alone
    0x332A_847D, // NBA Jam
    0xA109_A6FE, // Power Strike II
    0x0047_B615, // Predator 2
    0xF42E_145C, // Quest for the Shaven Yak
    0x9F95_1756, // RoboCop 3
    0xF817_6918, // Sensible Soccer
    0x1575_581D, // Shadow of the Beast
    0x96B3_F29E, // Sonic Blast
    0x5B3B_922C, // Sonic the Hedgehog 2
    0xD6F2_BFCA, // Sonic the Hedgehog 2, revision 1
    0xCA1D_3752, // Space Harrier, Europe
];

/// Hydlide II (twice), Xanadu, Deep Dungeon, Shogun, Cosmic Soldier 2, Genghis Khan, Nobunaga no Yabou, Harry Fox.
pub const HAVE_MSX_BATTERY: &[u32] = &[
    0xD805_5F5F,
    0xB886_D7F5,
    0xD640_DEAF,
    0x27FD_8F9A,
    0x0E69_1C47,
    0xB8FC_19A4,
    0x4EAD_5098,
    0x3AA3_3A30,
    0x96B7_FACA,
];

pub fn sega_mapper(checksum: u32) -> Option<Mapper> {
    Some(match checksum {
        // Dodgeball King, Jang Pung II and 3, Sangokushi 3
        0x89B7_9E77 | 0x9292_22C4 | 0x18FB_98A3 | 0x97D0_3541 => Mapper::Korean,
        // Penguin Adventure, Street Master, Wonsiin, F-1 Spirit
        0x4455_25E2 | 0x83F0_EEDE | 0xA052_58F5 | 0x0696_5ED9 => Mapper::KoreanMsx,
        // Cyborg Z, Knightmare II, Super Boy 3, Nemesis 2
        0x77EF_E84A | 0xF89A_F3CC | 0x9195_C34C | 0x0A77_FA5E => Mapper::KoreanMsx,
        0xE316_C06D => Mapper::KoreanNemesis,
        0x1929_49D5 => Mapper::Janggun,
        0xAF4F_14BC | 0x1D1A_0CA3 => Mapper::SgOthello,
        0x092F_29D6 => Mapper::SgCastle,
        // Adventure Island, Bomberman Special, King's Valley, Knightmare, Rally-X, Road Fighter, Tank Battalion
        0x16F2_40D3 | 0xCE56_48C3 | 0x2233_97A1 | 0x281D_2888 | 0x306D_5F78 | 0x29E0_47CC | 0x5CBD_1163 => {
            Mapper::Taiwan2000
        }
        // The Goonies, The Legend of Kage, TwinBee, Yie Ar Kung-Fu II, Pippols, Star Soldier, Zanac
        0x4041_4556 | 0x2E71_66D5 | 0xC550_B4F0 | 0xFC87_463C | 0xDF7C_BFA5 | 0xE081_6BB7 | 0x7C55_057C => {
            Mapper::Taiwan2000
        }
        _ => return None,
    })
}
