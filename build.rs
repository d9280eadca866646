//! Embeds C-BIOS, deflated, from `$CBIOS_DIR` or Debian's package. Without it the core still builds.

use std::path::PathBuf;
use std::{env, fs, io};

const BEST_COMPRESSION: u8 = 10;
const ROMS: [(&str, usize); 7] = [
    ("cbios_main_msx1.rom", 32 * 1024),
    ("cbios_logo_msx1.rom", 16 * 1024),
    ("cbios_main_msx2.rom", 32 * 1024),
    ("cbios_logo_msx2.rom", 16 * 1024),
    ("cbios_main_msx2+.rom", 32 * 1024),
    ("cbios_logo_msx2+.rom", 16 * 1024),
    ("cbios_sub.rom", 16 * 1024),
];

fn main() -> io::Result<()> {
    let folder = PathBuf::from(env::var_os("CBIOS_DIR").unwrap_or("/usr/share/cbios".into()));
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("Cargo sets OUT_DIR"));
    println!("cargo::rerun-if-env-changed=CBIOS_DIR");
    for (name, size) in ROMS {
        let path = folder.join(name);
        println!("cargo::rerun-if-changed={}", path.display());
        let rom = fs::read(&path).ok().filter(|rom| rom.len() == size).unwrap_or_default();
        if rom.is_empty() {
            // A package's files keep their old dates, so Cargo would miss a later install. A path
            // that never exists makes it run this again each time.
            println!("cargo::rerun-if-changed={}", out.join("never-there").display());
            println!(
                "cargo::warning=building without {}: install the package cbios, or set CBIOS_DIR",
                path.display()
            );
        }
        fs::write(out.join(name), miniz_oxide::deflate::compress_to_vec(&rom, BEST_COMPRESSION))?;
    }
    Ok(())
}
