//! Action Replay and Game Genie codes.

#[cfg(test)]
mod tests;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RomPatch {
    pub address: u16,
    value: u8,
    /// Tells the wanted bank from others at the same address.
    replaces: Option<u8>,
}

impl RomPatch {
    pub fn apply(&self, address: u16, byte: u8) -> Option<u8> {
        (address == self.address && self.replaces.is_none_or(|old| old == byte)).then_some(self.value)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cheat {
    /// Stored before every frame.
    ActionReplay {
        address: u16,
        value: u8,
    },
    GameGenie(RomPatch),
}

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum CheatError {
    #[error(
        "\"{0}\" is no cheat code: type Action Replay as 00AA-AAVV or AAAA:VV, Game Genie as VVA-AAA or VVA-AAA-CCC"
    )]
    Malformed(String),
    #[error("the cheat \"{0}\" is for an address that it cannot change: check it for a typing error")]
    Address(String),
    #[error(
        "Game Genie codes change a Sega cartridge: use them with Sega content and franky_sega_loader = direct"
    )]
    NeedsSegaCartridge,
}

/// Parses each of the codes that `+` joins.
pub fn parse(text: &str) -> impl Iterator<Item = Result<Cheat, CheatError>> {
    text.split(['+', '\n'])
        .map(|code| code.trim_matches(is_separator))
        .filter(|code| !code.is_empty())
        .map(parse_one)
}

/// Between an address and its value.
const ASSIGNMENTS: [char; 2] = [':', '='];

/// Word processors and web pages turn dashes and spaces into their own kinds.
fn is_separator(letter: char) -> bool {
    letter.is_whitespace()
        || matches!(letter, '-' | '\u{2010}'..='\u{2015}' | '\u{2212}' | '\u{200B}' | '\u{FEFF}')
}

fn parse_one(code: &str) -> Result<Cheat, CheatError> {
    let quoted = || code.chars().filter(|letter| !letter.is_control()).take(24).collect();
    let malformed = || CheatError::Malformed(quoted());
    let groups = || code.split(|letter| is_separator(letter) || ASSIGNMENTS.contains(&letter));
    let digits = groups().flat_map(str::chars).map(|letter| letter.to_digit(16));
    let digits: Vec<u16> =
        digits.map(|digit| digit.map(|digit| digit as u16)).collect::<Option<_>>().ok_or_else(malformed)?;
    let breaks_after = |count| {
        let mut length = 0;
        groups().any(|group| {
            length += group.len();
            length == count
        })
    };
    // Six digits can be either kind, and only their grouping tells AAAA-VV from VVA-AAA.
    let is_poke = code.contains(ASSIGNMENTS) || (digits.len() == 6 && breaks_after(4) && !breaks_after(3));
    let number = |digits: &[u16]| digits.iter().fold(0, |number, digit| number << 4 | digit);
    let poke = |address: &[u16], value: &[u16]| Cheat::ActionReplay {
        address: number(address),
        value: number(value) as u8,
    };
    let patch = |replaces| {
        let address = (digits[5] ^ 0xF) << 12 | number(&digits[2..5]);
        Cheat::GameGenie(RomPatch { address, value: number(&digits[..2]) as u8, replaces })
    };
    let cheat = match (&digits[..], is_poke) {
        ([_, _, _, _, _, _], true) => poke(&digits[..4], &digits[4..]),
        ([0, 0, _, _, _, _, _, _], _) => poke(&digits[2..6], &digits[6..]),
        ([_, _, _, _, _, _], false) => patch(None),
        (&[_, _, _, _, _, _, high, _, low], false) => {
            patch(Some((number(&[high, low]) as u8).rotate_right(2) ^ 0xBA))
        }
        _ => return Err(malformed()),
    };
    match cheat {
        Cheat::ActionReplay { address: 0x8000.., .. }
        | Cheat::GameGenie(RomPatch { address: ..0xC000, .. }) => Ok(cheat),
        _ => Err(CheatError::Address(quoted())),
    }
}
