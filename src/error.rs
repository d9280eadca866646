//! The one error that the façade returns.

use crate::convert::ConvertError;
use crate::detect::ContentError;
use crate::disk::DiskError;
use crate::dos::{LONGEST_COMMAND, LONGEST_PROGRAM};
use crate::machine::cheats::CheatError;
use crate::machine::msx::system_folder::BiosError;
use crate::options::OptionError;
use crate::state::StateError;

/// Its text names the cause and the remedy, and is meant for the user.
#[derive(Debug, thiserror::Error)]
#[error(transparent)]
pub struct Error(Cause);

#[derive(Debug, thiserror::Error)]
pub(crate) enum Cause {
    #[error(transparent)]
    Content(#[from] ContentError),
    #[error("it cannot be converted, because {0}")]
    Convert(#[from] ConvertError),
    #[error(transparent)]
    Bios(#[from] BiosError),
    #[error("this build has no BIOS of its own, and {0}")]
    NoBios(BiosError),
    #[error("{0}")]
    NeedsBasic(String),
    #[error(transparent)]
    Disk(#[from] DiskError),
    #[error(
        "this program has {0} bytes, and MSX-DOS has room for {LONGEST_PROGRAM}: check that it is an MSX's .com file"
    )]
    ProgramTooLarge(usize),
    #[error("a command has up to {LONGEST_COMMAND} characters of plain ASCII: shorten it, and use 8.3 names")]
    BadCommand,
    #[error(
        "this is no MSX tape image, as it has none of the marks that start a block: load an MSX's .cas file"
    )]
    ForeignTape,
    #[error(transparent)]
    Option(#[from] OptionError),
    #[error(transparent)]
    State(#[from] StateError),
    #[error(transparent)]
    Cheat(#[from] CheatError),
}

macro_rules! causes {
    ($($cause:ty),+) => {$(
        #[doc(hidden)]
        impl From<$cause> for Error {
            fn from(cause: $cause) -> Self {
                Self(cause.into())
            }
        }
    )+};
}

causes!(Cause, ContentError, ConvertError, BiosError, DiskError, OptionError, StateError, CheatError);
