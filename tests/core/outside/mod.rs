//! The docs' results on other people's programs, which `scripts/gather` copies to a folder.
//!
//! The two lists say where each file comes from, and what other emulators agree that it shows and plays.
//! None of that is Franky's own output.

mod cartridges;
mod dos;
mod exercisers;
mod notes;
mod pictures;

use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::support::*;

/// As the other emulators were set.
const PEERS_OPTIONS: Pairs = &[("franky_vdp", "315-5246"), ("franky_fm", "off")];

fn listed(lines: &str) -> impl Iterator<Item = Value> {
    lines.lines().map(|line| serde_json::from_str(line).unwrap())
}

fn cartridges() -> impl Iterator<Item = Value> {
    listed(include_str!("cartridges.jsonl"))
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap()
}

/// None, if there is no list.
fn items(list: &Value) -> impl Iterator<Item = &Value> {
    list.as_array().into_iter().flatten()
}

fn folder(variable: &str) -> PathBuf {
    std::env::var_os(variable).unwrap_or_else(|| panic!("{variable} has to name a folder")).into()
}

fn read(folder: &Path, file: &Value) -> Vec<u8> {
    let path = folder.join(text(&file["name"]));
    let bytes = std::fs::read(&path)
        .unwrap_or_else(|error| panic!("{}: {error}; run scripts/gather", path.display()));
    let checksum = format!("{:08x}", crc32fast::hash(&bytes));
    assert_eq!(checksum, file["crc32"], "{} is another version than the listed one", path.display());
    bytes
}

fn start_cartridge(program: &Value, options: Pairs) -> Core {
    let region = [("franky_region", text(&program["region"]))];
    start(
        text(&program["name"]),
        &read(&folder("ROMS"), program),
        &[PEERS_OPTIONS, &region, options].concat(),
    )
}

/// Runs all `count` programs, and then names each that has a fault.
#[track_caller]
fn assert_all_match(
    programs: impl Iterator<Item = Value>,
    count: usize,
    fault: impl Fn(&Value) -> Option<String>,
) {
    let programs: Vec<_> = programs.collect();
    let faults: Vec<_> = programs
        .iter()
        .filter_map(|program| Some(format!("{}: {}", program["name"], fault(program)?)))
        .collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    assert_eq!(programs.len(), count);
}
