//! `franky_overclock`

use crate::support::*;

/// Plays 440 Hz, and counts turns of a loop while 100 lines pass.
fn counting(counter: &str) -> String {
    format!(
        "send {counter}+1,8Eh | send {counter}+1,0Fh | send {counter}+1,90h
         again: in a,({counter}) | cp 10 | jr nz,again | ld hl,0
         count: inc hl | in a,({counter}) | cp 110 | jr nz,count | ld (0C100h),hl | jr again"
    )
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn only_the_cpu_gets_faster() {
    // A turn takes 36 cycles, and on the MSX four wait states.
    for (name, rom, turn) in
        [("a.sms", sega_program(&counting("7Eh"), ""), 36), ("a.rom", msx_program(&counting("48h")), 40)]
    {
        let mut core = start(name, &rom, &[]).after(5);
        for percent in [400, 200, 150, 125, 100] {
            core.set_option("franky_overclock", &percent.to_string());
            core.host.sound.clear();
            core.run(60);
            let turns = u16::from_le_bytes(core.results(2).try_into().unwrap());
            assert!(u32::from(turns).abs_diff(228 * percent / turn) <= 1, "{name} at {percent}: {turns}");
            assert!(core.host.sound.len().abs_diff(48_062) <= 2, "{}", core.host.sound.len());
            assert_pitch(&core.host.sound, 440.40);
        }
        assert!(core.host.rate_changes.is_empty());
    }
}

#[test]
fn the_speed_comes_with_a_state() {
    let mut fast = start("a.sms", SEGA_DEMO, &[("franky_overclock", "150")]).after(20);
    let mut other = start("a.sms", SEGA_DEMO, &[]);
    assert!(other.restore(&fast.save()));
    assert_eq!(other.play(0..30), fast.play(0..30));
}
