use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::*;

static MESSAGES: AtomicUsize = AtomicUsize::new(0);
static PICTURES: AtomicUsize = AtomicUsize::new(0);
static SILENT_FRAMES: AtomicUsize = AtomicUsize::new(0);

extern "C" fn environment(command: c_uint, _: *mut c_void) -> bool {
    MESSAGES.fetch_add((command == RETRO_ENVIRONMENT_SET_MESSAGE).into(), Relaxed);
    false
}

extern "C" fn video(pixels: *const c_void, _: c_uint, _: c_uint, _: usize) {
    PICTURES.fetch_add((!pixels.is_null()).into(), Relaxed);
    // A frontend may call back in.
    assert_eq!(retro_serialize_size(), 0);
}

unsafe extern "C" fn audio(samples: *const i16, pairs: usize) -> usize {
    // SAFETY: the core passes so many pairs.
    let is_silent =
        unsafe { std::slice::from_raw_parts(samples, 2 * pairs) }.iter().all(|&sample| sample == 0);
    SILENT_FRAMES.fetch_add(is_silent.into(), Relaxed);
    pairs
}

#[test]
fn a_panic_becomes_a_message_and_leaves_the_battery_whole() {
    retro_set_environment(Some(environment));
    retro_set_video_refresh(Some(video));
    retro_set_audio_sample_batch(Some(audio));
    let rom = include_bytes!("../../assets/demo/sega.bin");
    let game = retro_game_info {
        path: std::ptr::null(),
        data: rom.as_ptr().cast(),
        size: rom.len(),
        meta: std::ptr::null(),
    };
    // SAFETY: the data has that size.
    assert!(unsafe { retro_load_game(Some(&game)) });
    let battery = retro_get_memory_data(RETRO_MEMORY_SAVE_RAM);
    with_session(|session| session.emulator.battery()[100] = 42);
    (0..100).for_each(|_| retro_run());
    let silent_frames = SILENT_FRAMES.load(Relaxed);

    with_session::<()>(|_| panic!("on purpose"));
    (0..10).for_each(|_| retro_run());
    assert_eq!(
        [&MESSAGES, &PICTURES, &SILENT_FRAMES].map(|count| count.load(Relaxed)),
        [1, 110, silent_frames + 10]
    );
    assert_eq!(
        (retro_get_memory_data(RETRO_MEMORY_SAVE_RAM), retro_get_memory_size(RETRO_MEMORY_SAVE_RAM)),
        (battery, 0x8000)
    );

    retro_reset();
    (0..100).for_each(|_| retro_run());
    assert!(SILENT_FRAMES.load(Relaxed) < silent_frames + 110);
    assert_eq!(with_session(|session| session.emulator.battery()[100]), 42);
}
