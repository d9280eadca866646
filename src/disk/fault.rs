//! MSX-DOS 2's error codes, which the disks give too.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fault(pub u8);

macro_rules! faults {
    ($($name:ident = $code:literal, $text:literal;)+) => {
        impl Fault {
            $(pub const $name: Self = Self($code);)+

            /// As the specification words it. Programs compare these.
            pub fn text(self) -> Option<&'static str> {
                [$((Self::$name, $text)),+].into_iter().find(|&(fault, _)| fault == self).map(|(_, text)| text)
            }
        }
    };
}

faults! {
    INCOMPATIBLE_DISK = 0xFF, "Incompatible disk";
    WRITE_ERROR = 0xFE, "Write error";
    DISK_ERROR = 0xFD, "Disk error";
    NOT_READY = 0xFC, "Not ready";
    VERIFY_ERROR = 0xFB, "Verify error";
    DATA_ERROR = 0xFA, "Data error";
    NO_SECTOR = 0xF9, "Sector not found";
    WRITE_PROTECTED = 0xF8, "Write protected disk";
    UNFORMATTED = 0xF7, "Unformatted disk";
    NOT_A_DOS_DISK = 0xF6, "Not a DOS disk";
    WRONG_DISK = 0xF5, "Wrong disk";
    WRONG_DISK_FOR_FILE = 0xF4, "Wrong disk for file";
    SEEK_ERROR = 0xF3, "Seek error";
    BAD_FAT = 0xF2, "Bad file allocation table";
    CANNOT_FORMAT = 0xF0, "Cannot format this drive";
    INTERNAL = 0xDF, "Internal error";
    NO_MEMORY = 0xDE, "Not enough memory";
    BAD_CALL = 0xDC, "Invalid MSX-DOS call";
    BAD_DRIVE = 0xDB, "Invalid drive";
    BAD_NAME = 0xDA, "Invalid filename";
    BAD_PATH = 0xD9, "Invalid pathname";
    PATH_TOO_LONG = 0xD8, "Pathname too long";
    NO_FILE = 0xD7, "File not found";
    NO_DIRECTORY = 0xD6, "Directory not found";
    ROOT_FULL = 0xD5, "Root directory full";
    DISK_FULL = 0xD4, "Disk full";
    DUPLICATE_NAME = 0xD3, "Duplicate filename";
    BAD_MOVE = 0xD2, "Invalid directory move";
    READ_ONLY = 0xD1, "Read only file";
    NOT_EMPTY = 0xD0, "Directory not empty";
    BAD_ATTRIBUTES = 0xCF, "Invalid attributes";
    DOT_ENTRY = 0xCE, "Invalid . or .. operation";
    SYSTEM_FILE_EXISTS = 0xCD, "System file exists";
    DIRECTORY_EXISTS = 0xCC, "Directory exists";
    FILE_EXISTS = 0xCB, "File exists";
    IN_USE = 0xCA, "File already in use";
    PAST_64_KIB = 0xC9, "Cannot transfer above 64K";
    BAD_ALLOCATION = 0xC8, "File allocation error";
    END_OF_FILE = 0xC7, "End of file";
    ACCESS_DENIED = 0xC6, "File access violation";
    BAD_PROCESS = 0xC5, "Invalid process id";
    NO_SPARE_HANDLE = 0xC4, "No spare file handles";
    BAD_HANDLE = 0xC3, "Invalid file handle";
    NOT_OPEN = 0xC2, "File handle not open";
    BAD_DEVICE_USE = 0xC1, "Invalid device operation";
    BAD_ITEM_NAME = 0xC0, "Invalid environment string";
    ITEM_TOO_LONG = 0xBF, "Environment string too long";
    BAD_DATE = 0xBE, "Invalid date";
    BAD_TIME = 0xBD, "Invalid time";
    RAM_DISK_EXISTS = 0xBC, "RAM disk (drive H:) already exists";
    NO_RAM_DISK = 0xBB, "RAM disk does not exist";
    HANDLE_DELETED = 0xBA, "File handle has been deleted";
    BAD_SUB_FUNCTION = 0xB8, "Invalid sub-function number";
    CTRL_STOP = 0x9F, "Ctrl-STOP pressed";
    CTRL_C = 0x9E, "Ctrl-C pressed";
    ABORTED = 0x9D, "Disk operation aborted";
    OUTPUT_ERROR = 0x9C, "Error on standard output";
    INPUT_ERROR = 0x9B, "Error on standard input";
    BAD_COMMAND = 0x8E, "Unrecognized command";
    COMMAND_TOO_LONG = 0x8D, "Command too long";
    BAD_PARAMETER = 0x8B, "Invalid parameter";
    TOO_MANY_PARAMETERS = 0x8A, "Too many parameters";
    MISSING_PARAMETER = 0x89, "Missing parameter";
    BAD_OPTION = 0x88, "Invalid option";
    BAD_NUMBER = 0x87, "Invalid number";
    COPY_ONTO_ITSELF = 0x82, "File cannot be copied onto itself";
}
