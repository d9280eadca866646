//! What holds for any use of the ports, and for any state.

use super::traffic::{Random, Traffic};
use super::*;

const SEEDS: u64 = 60;
const FRAMES: usize = 10;

/// Gives two chips the same traffic. The second is set up by `prepare` before each frame, and `pass`es time.
fn assert_alike(
    mut prepare: impl FnMut(&mut V9938),
    mut pass: impl FnMut(&mut Traffic, Time),
    pictures: bool,
) {
    for seed in 0..SEEDS {
        let [mut usual, mut other] = [seed; 2].map(Traffic::new);
        for frame in 0..FRAMES {
            prepare(&mut other.chip);
            usual.frame(|_, _| {});
            other.frame(&mut pass);
            assert!(usual.reads == other.reads, "reads: seed {seed}, frame {frame}");
            assert!(usual.state() == other.state(), "state: seed {seed}, frame {frame}");
            assert!(
                !pictures || Shot::of(&usual.chip) == Shot::of(&other.chip),
                "picture: seed {seed}, frame {frame}"
            );
        }
    }
}

#[test]
fn shortcuts_change_nothing() {
    assert_alike(|chip| chip.shortcuts = false, |_, _| {}, true);
}

#[test]
fn the_state_is_the_same_whether_or_not_the_screen_is_wanted() {
    let mut random = Random(1);
    assert_alike(
        |chip| (chip.screen.wanted, chip.shortcuts) = (random.one_in(4), random.one_in(2)),
        |_, _| {},
        false,
    );
}

#[test]
fn it_does_not_matter_how_time_is_chopped() {
    let mut random = Random(2);
    let chop = |traffic: &mut Traffic, until: Time| {
        let longest = random.pick(&[4, 60, 2000]);
        let mut time = traffic.now;
        while time < until {
            traffic.chip.run_until(time);
            time += 1 + random.below(longest);
        }
    };
    assert_alike(|_| {}, chop, true);
}

#[test]
fn a_saved_state_goes_on_as_the_chip_did() {
    for seed in 0..SEEDS {
        let [mut usual, mut loaded] = [seed; 2].map(Traffic::new);
        for frame in 0..FRAMES {
            usual.frame(|_, _| {});
            loaded.frame(|_, _| {});
            assert!(
                usual.reads == loaded.reads && usual.state() == loaded.state(),
                "seed {seed}, frame {frame}"
            );
            let state = loaded.state();
            let mut rest = &state[..];
            let mut chip = V9938::new(Version::V9938, Region::Ntsc);
            chip.visit_state(&mut |_, bytes| bytes.copy_from_slice(rest.split_off(..bytes.len()).unwrap()));
            chip.refit(loaded.chip.version, loaded.chip.artifacts);
            loaded.chip = chip;
        }
    }
}

#[test]
fn a_status_is_steady_for_as_long_as_promised() {
    let mut steady_cycles = [0; 3];
    for seed in 0..SEEDS {
        let mut traffic = Traffic::new(seed);
        for _ in 0..FRAMES {
            traffic.frame(|traffic, until| {
                let number = traffic.random.below(3) as u8;
                while traffic.now < until {
                    let value = traffic.read_status(number);
                    let promised = traffic.chip.status_steady_until(value).min(until);
                    traffic.now += 1;
                    while traffic.now < promised {
                        traffic.chip.run_until(traffic.now);
                        assert_eq!(traffic.chip.read_status(traffic.now), value, "seed {seed}, S{number}");
                        steady_cycles[usize::from(number)] += 1;
                        traffic.now += 1;
                    }
                }
            });
        }
    }
    assert!(steady_cycles.iter().all(|&cycles| cycles > 1_000_000), "{steady_cycles:?}");
}

#[test]
fn any_state_runs_on_after_refit() {
    let mut random = Random(3);
    for seed in 0..5 * SEEDS {
        let mut traffic = Traffic::new(seed);
        traffic.now = LINE;
        traffic.start_command();
        traffic.chip.end_frame(std::mem::take(&mut traffic.now) + random.below(100));
        let rarity = random.pick(&[1, 1, 4, 16]);
        traffic.chip.visit_state(&mut |tag, bytes| {
            for byte in bytes.iter_mut().filter(|_| tag == *b"V99 ") {
                if random.one_in(rarity) {
                    let any = random.byte();
                    *byte = random.pick(&[any, any, any, 0, 0x7F, 0x80, 0xFF]);
                }
            }
        });
        traffic.chip.refit(random.pick(&[Version::V9938, Version::V9958]), random.one_in(2));
        traffic.chip.shortcuts = !random.one_in(4);
        for _ in 0..2 {
            traffic.frame(|traffic, _| {
                let value = traffic.read_status(random.below(3) as u8);
                traffic.chip.status_steady_until(value);
            });
            let (picture, scale) = traffic.chip.screen.picture();
            assert_eq!(picture.width, traffic.chip.screen.border.dots().len() * scale.across);
            assert_eq!(picture.rows().count(), picture.height);
        }
    }
}

#[test]
fn the_interrupt_comes_when_it_was_promised() {
    let mut interrupts = 0;
    for seed in 0..SEEDS {
        let mut traffic = Traffic::new(seed);
        for _ in 0..FRAMES {
            traffic.frame(|traffic, until| {
                traffic.read_status(0);
                traffic.read_status(1);
                let promised = traffic.chip.interrupt_time();
                for time in traffic.now..until {
                    traffic.chip.run_until(time);
                    let is_low = traffic.chip.interrupt_time() == 0;
                    assert_eq!(
                        is_low,
                        time + INTERRUPT_SETUP >= promised,
                        "seed {seed}, at {time}, not {promised}"
                    );
                    if is_low {
                        interrupts += 1;
                        break;
                    }
                }
            });
        }
    }
    assert!(interrupts > SEEDS);
}
