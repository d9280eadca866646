//! The cartridge as a whole, and its loader.

use super::*;

fn msx_screen_text(core: Core) -> String {
    String::from_utf8_lossy(&core.after(30).memory(RETRO_MEMORY_VIDEO_RAM)[..200]).into()
}

#[test]
#[ignore = "needs the packages pasmo and cbios"]
fn the_loader_says_when_ram_or_the_card_is_missing() {
    let conversion = convert("a.sms", &with_banks(sega_program("poke 0FFFFh,2", ""), 16), Method::Trace);
    assert_eq!(conversion.ram_kib(), 512);
    let text = msx_screen_text(start("a.rom", conversion.cartridge(), &[("franky_ram", "256")]));
    assert!(text.contains("Not enough memory") && text.contains("512 KB"), "{text}");
    // The card cannot be pulled out, so the loader is made to look at a port where nothing answers.
    let mut cartridge = conversion.cartridge().to_vec();
    (1..0x400).for_each(|at| cartridge[at] += u8::from(cartridge[at - 1..=at] == [0xDB, 0x48]) * 2);
    assert!(msx_screen_text(start("a.rom", &cartridge, &[])).contains("No Franky card"));
}

#[test]
fn conversion_is_deterministic_and_the_demo_survives_it() {
    let [first, second] = [(); 2].map(|()| convert("demo.sms", SEGA_DEMO, Method::Trace));
    assert!(first.cartridge() == second.cartridge());
    let [direct, converted] = ["direct", "converter"]
        .map(|loader| start("a.sms", SEGA_DEMO, &[("franky_sega_loader", loader)]).after(200));
    assert!(
        direct.host.pixels[..64 * 256] == converted.host.pixels[..64 * 256] && direct.host.pixel(60, 20) != 0
    );
}
