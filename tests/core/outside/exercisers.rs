//! Test programs that were verified on consoles, and print their own verdicts.

use super::*;

fn start_named(name: &str) -> Core {
    start_cartridge(&cartridges().find(|program| program["name"] == name).unwrap(), &[])
}

#[test]
#[ignore = "needs a folder of other people's programs, named by ROMS"]
fn outside_zexall_passes_all_79_groups() {
    const MOST_MINUTES: usize = 180;
    let mut core = start_named("zexall.sms");
    (core.host.unwanted, core.host.keeps_nothing) = (3, true);
    // It keeps all that it prints in cartridge RAM.
    let mut printed = (0..MOST_MINUTES).map(|_| {
        core.run(3600);
        String::from_utf8_lossy(core.memory(RETRO_MEMORY_SAVE_RAM)).replace('\r', "\n")
    });
    let report = printed.find(|text| text.contains("Tests complete")).expect("it comes to its end");
    let report = report.split("Tests complete").next().unwrap();
    assert!(report.contains("Undocumented flags") && !report.contains("CRC"), "{report}");
    assert_eq!(report.matches(" OK\n").count(), 79, "{report}");
}

#[test]
#[ignore = "needs a folder of other people's programs, named by ROMS"]
fn outside_flubbas_vdp_test_says_ok_on_every_line() {
    let mut core = start_named("vdptest.sms").after(290);
    for (title, tests) in [("data test", 19), ("misc test", 16), ("sprite test", 20)] {
        core.host.pads[0] = B;
        core.run(8);
        core.host.pads[0] = 0;
        core.run(142);
        // Its font starts with the space, at tile 0.
        let names = &core.memory(RETRO_MEMORY_VIDEO_RAM)[0x3800..][..24 * 64];
        let letters = |row: &[u8]| row.iter().step_by(2).map(|tile| char::from(tile + b' ')).collect();
        let rows: Vec<String> = names.chunks(64).map(letters).collect();
        let verdicts: Vec<_> = rows.iter().filter(|row| row.contains(':')).collect();
        assert!(rows[0].contains(title) && verdicts.len() == tests, "{rows:#?}");
        assert!(verdicts.iter().all(|row| row.trim_end().ends_with("Ok.")), "{rows:#?}");
    }
}
