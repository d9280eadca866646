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
fn grouping_tells_a_poke_from_a_short_game_genie_code() {
    for text in
        ["C123-45", "C123 45", "c123\t45\r\n", "C123 \u{2013} 45", "C123\u{A0}45", "C1 23 45", "C123=45"]
    {
        assert_eq!(parsed(text), [Ok(Cheat::ActionReplay { address: 0xC123, value: 0x45 })], "{text:?}");
    }
    let patch = RomPatch { address: 0xA234, value: 0xC1, replaces: None };
    for text in ["C12-345", "C12 345", "C12345", "C 1 2 3 4 5"] {
        assert_eq!(parsed(text), [Ok(Cheat::GameGenie(patch))], "{text:?}");
    }
    assert_eq!(parsed("1234-56"), [Err(CheatError::Address("1234-56".into()))]);
}

#[test]
fn a_bad_code_does_not_spoil_those_joined_to_it() {
    let codes = parsed("00C0-0001 + 00C0-00XY+0012-3456+ +C001:02+");
    assert!(
        matches!(&codes[..], [Ok(_), Err(CheatError::Malformed(_)), Err(CheatError::Address(_)), Ok(_)]),
        "{codes:?}"
    );
}
