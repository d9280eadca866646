//! The chips' levels, and the limiter after them.

use crate::support::*;

const CARD_NOTE: &str = "send 49h,8Eh | send 49h,15 | send 49h,90h";
const PSG_NOTE: &str =
    "send 0A0h,0 | send 0A1h,254 | send 0A0h,7 | send 0A1h,0B8h | send 0A0h,8 | send 0A1h,15";
const SCC_NOTE: &str = "send 0A8h,0D4h | poke 9000h,3Fh | ld hl,9800h
    wave: ld a,l | rlca | rlca | rlca | ld (hl),a | inc l | bit 7,l | jr z,wave | poke 9880h,253 | poke 988Fh,31";

fn play(body: &str, options: Pairs) -> Core {
    let options = [options, &[("franky_mapper", "konami-scc")]].concat();
    start("a.rom", &with_banks(msx_program(body), 4), &options).after(40)
}

fn rms(core: &Core) -> f64 {
    let samples = &core.host.sound[core.host.sound.len() / 2..];
    (samples.iter().map(|&sample| f64::from(sample).powi(2)).sum::<f64>() / samples.len() as f64).sqrt()
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn each_level_scales_its_own_chip_and_leaves_the_state_alone() {
    let fm_note = fm_note("7Ch", "7Dh");
    let chips = [
        ("franky_level_card", CARD_NOTE),
        ("franky_level_psg", PSG_NOTE),
        ("franky_level_fm", &fm_note),
        ("franky_level_scc", SCC_NOTE),
    ];
    for (own_key, note) in chips {
        let mut usual = play(note, &[]);
        for (key, _) in chips {
            for (percent, factor) in [("0", 0.0), ("50", 0.5), ("200", 2.0)] {
                let mut changed = play(note, &[(key, percent)]);
                let expected = if key == own_key { factor } else { 1.0 };
                assert!((rms(&changed) / rms(&usual) - expected).abs() < 0.01, "{own_key}: {key}={percent}");
                assert!(changed.save() == usual.save());
            }
        }
    }
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn what_is_too_loud_is_rounded_off_and_neither_cut_nor_wrapped() {
    let chord = format!(
        "{CARD_NOTE} | {PSG_NOTE} | {SCC_NOTE} | ld a,253 | ld (9882h),a | ld (9884h),a | ld (9886h),a | ld (9888h),a
         ld hl,9800h | square: ld (hl),7Fh | bit 4,l | jr z,next | inc (hl) | next: inc l | bit 7,l | jr z,square"
    );
    let [half, full] = ["50", "200"].map(|percent| {
        play(&chord, &["franky_level_card", "franky_level_psg", "franky_level_scc"].map(|key| (key, percent)))
    });
    let mut pairs: Vec<(i32, i32)> = half
        .host
        .sound
        .iter()
        .zip(&full.host.sound)
        .map(|(&half, &full)| (4 * i32::from(half), full.into()))
        .collect();
    pairs.sort();
    assert!(pairs[pairs.len() - 1].0 > 36_000 && pairs[0].0 < -36_000, "{:?}", pairs[0]);
    for &(wanted, got) in &pairs {
        assert!(got.abs() < 32_767 && (wanted.abs() > 28_000 || (wanted - got).abs() < 5));
    }
    assert!(pairs.windows(2).all(|pair| pair[1].1 > pair[0].1 - 5));
}
