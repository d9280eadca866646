//! A frame allocates nothing, and nor does a save or a load; so no length of play can grow in memory.
#![allow(unsafe_code, reason = "an allocator is unsafe to implement")]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use franky_libretro::{Button, Emulator, Input, Options};

thread_local! {
    static ALLOCATIONS: Cell<usize> = const { Cell::new(0) };
}

struct Counting;

// SAFETY: it passes every call on to the system's allocator.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        // SAFETY: the caller's promise.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // SAFETY: the caller's promise.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

fn both_screens() -> Options {
    let mut options = Options::default();
    options.set("franky_screen", "both").unwrap();
    options
}

#[test]
fn playing_saving_and_loading_allocate_nothing() {
    let sega = Emulator::load(include_bytes!("../assets/demo/sega.bin"), None, &both_screens());
    [sega, Emulator::demo(&both_screens())]
        .map(Result::unwrap)
        .into_iter()
        .for_each(assert_allocates_nothing);
}

#[test]
#[ignore = "needs the package cbios"]
fn nor_do_they_on_an_msx2_plus() {
    let mut options = both_screens();
    assert_allocates_nothing(
        Emulator::load(include_bytes!("../assets/msx2/modes.bin"), None, &options).unwrap(),
    );
    options.set("franky_machine", "msx2+").unwrap();
    options.set("franky_reroute", "all").unwrap();
    assert_allocates_nothing(Emulator::demo(&options).unwrap());
}

#[test]
#[ignore = "needs the package cbios"]
fn nor_does_msx_dos_as_it_reads_and_writes() {
    let batch = b"md x\ncopy a.bat x\ntype x\\a.bat\ndel x\\*.*\nrd x\ndir\na";
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.bat");
    std::fs::write(&path, batch).unwrap();
    assert_allocates_nothing(Emulator::load(batch, Some(&path), &both_screens()).unwrap());
    let mut options = both_screens();
    options.set_dos_arguments("a");
    let image = franky_libretro::make_disk(folder.path(), 720).unwrap().0;
    assert_allocates_nothing(Emulator::load(&image, None, &options).unwrap());
}

fn assert_allocates_nothing(mut emulator: Emulator) {
    let mut state = vec![0; emulator.state_size()];
    let before = ALLOCATIONS.get();
    assert!(before > 0);
    for frame in 0..600 {
        let mut input = Input::default();
        input.press(0, [Button::Right, Button::Select, Button::B, Button::L3][frame / 40 % 4]);
        emulator.run_frame(&input);
        assert!(emulator.picture().width > 0 && !emulator.samples().is_empty());
        emulator.save_state(&mut state).unwrap();
        emulator.load_state(&state).unwrap();
        emulator.take_messages();
    }
    assert_eq!(ALLOCATIONS.get(), before);
}
