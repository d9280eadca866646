//! Tests of the product as its users meet it: the built library through its C interface, the
//! command, and RetroArch. Most run small Z80 programs, which `pasmo` assembles as they go.

#[path = "../frontend/mod.rs"]
mod frontend;
mod support;

mod assets;
mod bios;
mod card;
mod cartridges;
mod command;
mod controllers;
mod converted_dos;
mod converted_file;
mod converter;
mod disk_command;
mod disks;
mod dos;
mod fm_bios;
mod glasses;
mod keyboard;
mod lifecycle;
mod loudness;
mod msx;
mod msx2;
mod msx2_frontend;
mod netplay;
mod options;
mod outside;
mod overclock;
mod own_roms;
mod releases;
mod retroarch;
mod second_slot;
mod sega;
mod shell;
mod states;
mod tapes;
mod tools;
mod turbo_r;
