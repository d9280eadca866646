//! What is agreed with the Z80 half in `assets/dos`, whose `layout.inc` has the same numbers.

pub static ROM: &[u8] = include_bytes!("../../assets/dos/rom.bin");

/// The port that takes a request. It reads as the pressed lines of joystick 1.
pub const PORT: u8 = 0x1F;

/// Where free memory ends.
pub const FUNCTION_ENTRY: u16 = 0xE806;
pub const WARM_BOOT: u16 = 0xE903;
const STUBS: u16 = 0xE940;
pub const MAPPER_RECORD: u16 = 0xE9B0;
pub const FRAME: u16 = 0xE9C0;
pub const ACTION: u16 = 0xE9D0;
pub const ARGUMENT: u16 = 0xE9D2;
pub const DELAY: u16 = 0xE9D4;
pub const SEGMENT: u16 = 0xE9D6;
pub const SEGMENT_SLOT: u16 = 0xE9D7;
pub const SEGMENT_FAILED: u16 = 0xE9D8;
pub const DRIVE_BLOCK: u16 = 0xE9E0;
pub const PRINT_BUFFER: u16 = 0xEA00;
pub const PRINT_BUFFER_SIZE: usize = 127;
pub const FAT_BUFFER: u16 = 0xEB80;

/// Each jump of page zero, and where it leads: the slot routines, and the interrupt.
pub const PAGE_ZERO: [(u16, u16); 8] = [
    (0x0000, WARM_BOOT),
    (0x0005, FUNCTION_ENTRY),
    (0x000C, STUBS),
    (0x0014, STUBS + 3),
    (0x001C, STUBS + 6),
    (0x0024, STUBS + 9),
    (0x0030, STUBS + 12),
    (0x0038, STUBS + 15),
];
pub const ABORT_RETURN: u16 = STUBS + 18;
pub const ERROR_RETURN: u16 = STUBS + 21;
pub const SECTOR_RETURN: u16 = STUBS + 24;
pub const START_BASIC: u16 = STUBS + 27;
/// It returns with them off.
pub const INTERRUPTS_OFF: u16 = STUBS + 45;

pub mod request {
    pub const START: u8 = 0;
    pub const FUNCTION: u8 = 1;
    pub const RESUME: u8 = 2;
    pub const PROGRAM_ENDED: u8 = 3;
    pub const ABORT_RETURNED: u8 = 4;
    pub const ERROR_RETURNED: u8 = 5;
    pub const SECTOR_RETURNED: u8 = 6;
    pub const BASIC: u8 = 7;
    pub const SECTORS: u8 = 8;
    pub const DISK_CHANGED: u8 = 9;
    pub const GET_DRIVE_BLOCK: u8 = 10;
    pub const FORMAT: u8 = 11;
    pub const ALLOCATE: u8 = 12;
    pub const FREE: u8 = 13;
}

/// What the kernel does after a request. All but the first end in a request to resume.
#[derive(Clone, Copy)]
pub enum Action {
    /// Takes the registers from the frame, and returns.
    Return,
    Print,
    /// The entry is in `ARGUMENT`.
    CallBios,
    /// Until a key or the joystick is pressed.
    Idle,
    /// Until the next interrupt.
    Wait,
    GoOn,
}

/// The BIOS's entries and variables.
pub mod bios {
    pub const CHGCLR: u16 = 0x0062;
    pub const INITXT: u16 = 0x006C;
    pub const INIT32: u16 = 0x006F;

    pub const LINL40: u16 = 0xF3AE;
    pub const LINL32: u16 = 0xF3AF;
    pub const LINLEN: u16 = 0xF3B0;
    pub const CRTCNT: u16 = 0xF3B1;
    pub const CSRX: u16 = 0xF3DD;
    pub const CNSDFG: u16 = 0xF3DE;
    pub const FORCLR: u16 = 0xF3E9;
    pub const PUTPNT: u16 = 0xF3F8;
    pub const GETPNT: u16 = 0xF3FA;
    pub const NAMBAS: u16 = 0xF922;
    pub const EXBRSA: u16 = 0xFAF8;
    pub const KEYBUF: std::ops::Range<u16> = 0xFBF0..0xFC18;
    pub const INTFLG: u16 = 0xFC9B;
    pub const CSRSW: u16 = 0xFCA9;
    pub const SCRMOD: u16 = 0xFCAF;
}
