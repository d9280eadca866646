//! `franky info`

use std::path::PathBuf;

use franky_libretro::Finding;
use serde_json::json;

use crate::{Failure, files, say};

/// Says what a file is recognised as, and why.
#[derive(clap::Args)]
#[command(after_help = "Example:\n  franky info \"Game (Europe).sms\" --json")]
pub struct Arguments {
    /// An MSX, Master System or SG-1000 cartridge
    file: PathBuf,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub fn info(arguments: &Arguments) -> Result<(), Failure> {
    let path = &arguments.file;
    let info = franky_libretro::inspect(&files::read(path)?, Some(path))
        .map_err(|error| files::about(path, error))?;
    let crc32 = format!("{:08X}", info.crc32);
    if arguments.json {
        let finding = |found: Finding<&str>| json!({ "value": found.value, "reason": found.reason, "guess": found.is_guess });
        let report = json!({
            "file": path.to_string_lossy(),
            "system": finding(info.system),
            "machine": info.machine.map(finding),
            "mapper": finding(info.mapper),
            "region": finding(info.region),
            "video_chip": finding(info.video_chip),
            "console": info.console.map(finding),
            "controller": info.controller,
            "needs_basic": info.needs_basic,
            "doubts": info.doubts,
            "header": info.header,
            "header_checksum_ok": info.header_checksum_is_right,
            "size": info.size,
            "crc32": crc32,
            "dropped": info.dropped,
        });
        return say(&format!("{report:#}"));
    }
    let findings = [
        ("system", Some(info.system)),
        ("machine", info.machine),
        ("mapper", Some(info.mapper)),
        ("region", Some(info.region)),
        ("console", info.console),
        ("video chip", Some(info.video_chip)),
    ];
    let mut lines = Vec::new();
    for (name, found) in findings {
        let Some(found) = found else { continue };
        lines.push(format!(
            "{name:<11} {} ({}because {})",
            found.value,
            if found.is_guess { "a guess, " } else { "" },
            found.reason
        ));
    }
    if let Some(controller) = info.controller {
        lines.push(format!("controller  {controller} (because it is a known title)"));
    }
    if info.needs_basic {
        lines.push("BIOS        your own (because it needs BASIC)".into());
    }
    for doubt in &info.doubts {
        lines.push(format!("doubt       {doubt}"));
    }
    let verdict = info
        .header_checksum_is_right
        .map_or("", |is_right| if is_right { "; its checksum is right" } else { "; its checksum is wrong" });
    lines.push(format!("header      {}{verdict}", info.header.as_deref().unwrap_or("none")));
    lines.push(format!("checksum    CRC-32 {crc32} of {} bytes", info.size));
    for what in &info.dropped {
        lines.push(format!("dropped     {what}"));
    }
    say(&lines.join("\n"))
}
