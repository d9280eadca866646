use super::*;

fn parsed(text: &str) -> Vec<Result<Cheat, CheatError>> {
    parse(text).collect()
}

#[test]
fn game_genie_codes_decode_as_published() {
    let patch = RomPatch { address: 0x17BC, value: 0x3A, replaces: Some(0x01) };
    for text in ["3A7-BCE-E6E", "3a7bcee6e", " 3A7 BCE E6E\r\n", "\u{FEFF}3A7\u{2013}BCE\u{A0}E6E"] {
        assert_eq!(parsed(text), [Ok(Cheat::GameGenie(patch))], "{text:?}");
    }
    assert_eq!(parsed("3A7-BCE"), [Ok(Cheat::GameGenie(RomPatch { replaces: None, ..patch }))]);
}

#[test]
fn action_replay_codes_have_two_spellings() {
    for text in ["00C1-2345", "00c12345", "C123:45", "00C123:45", "00 C1 23 45"] {
        assert_eq!(parsed(text), [Ok(Cheat::ActionReplay { address: 0xC123, value: 0x45 })], "{text}");
    }
}

#[test]
fn a_bad_code_does_not_spoil_those_joined_to_it() {
    let codes = parsed("00C0-0001 + 00C0-00XY+0012-3456+ +C001:02+");
    assert!(
        matches!(&codes[..], [Ok(_), Err(CheatError::Malformed(_)), Err(CheatError::Address(_)), Ok(_)]),
        "{codes:?}"
    );
}
