use std::sync::atomic::AtomicUsize;

use super::*;

/// The core is one set of statics, so its tests take turns.
static TURN: Mutex<()> = Mutex::new(());

static MESSAGES: AtomicUsize = AtomicUsize::new(0);
static PICTURES: AtomicUsize = AtomicUsize::new(0);
static SILENT_FRAMES: AtomicUsize = AtomicUsize::new(0);

extern "C" fn environment(command: c_uint, _: *mut c_void) -> bool {
    MESSAGES.fetch_add((command == RETRO_ENVIRONMENT_SET_MESSAGE).into(), Relaxed);
    false
}

extern "C" fn video(pixels: *const c_void, _: c_uint, _: c_uint, _: usize) {
    PICTURES.fetch_add((!pixels.is_null()).into(), Relaxed);
}

unsafe extern "C" fn audio(samples: *const i16, pairs: usize) -> usize {
    // SAFETY: the core passes so many pairs.
    let is_silent =
        unsafe { std::slice::from_raw_parts(samples, 2 * pairs) }.iter().all(|&sample| sample == 0);
    SILENT_FRAMES.fetch_add(is_silent.into(), Relaxed);
    pairs
}

fn take_turn() -> MutexGuard<'static, ()> {
    let turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
    retro_deinit();
    retro_set_environment(None);
    retro_set_video_refresh(None);
    retro_set_audio_sample_batch(None);
    retro_set_input_poll(None);
    retro_set_input_state(None);
    turn
}

fn load_demo() {
    let rom = include_bytes!("../../assets/demo/sega.bin");
    let game = retro_game_info {
        path: std::ptr::null(),
        data: rom.as_ptr().cast(),
        size: rom.len(),
        meta: std::ptr::null(),
    };
    // SAFETY: the data has that size.
    assert!(unsafe { retro_load_game(Some(&game)) });
}

fn save() -> Vec<u8> {
    let mut state = vec![0; retro_serialize_size()];
    // SAFETY: the buffer has that size.
    let is_saved = unsafe { retro_serialize(state.as_mut_ptr().cast(), state.len()) };
    if is_saved { state } else { Vec::new() }
}

fn restore(state: &[u8]) -> bool {
    // SAFETY: the state has that size.
    unsafe { retro_unserialize(state.as_ptr().cast(), state.len()) }
}

#[test]
fn a_panic_becomes_a_message_and_leaves_the_battery_whole() {
    let _turn = take_turn();
    retro_set_environment(Some(environment));
    retro_set_video_refresh(Some(video));
    retro_set_audio_sample_batch(Some(audio));
    load_demo();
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

/// The size of a saved state, and the size and address of RAM.
fn answers() -> [usize; 3] {
    let ram = RETRO_MEMORY_SYSTEM_RAM;
    [save().len(), retro_get_memory_size(ram), retro_get_memory_data(ram).addr()]
}

#[test]
fn every_callback_gets_the_answers_that_are_given_between_frames() {
    static HEARD: Mutex<Vec<(&str, [usize; 3])>> = Mutex::new(Vec::new());
    fn ask(callback: &'static str) {
        let answers = answers();
        HEARD.lock().unwrap().push((callback, answers));
    }
    unsafe extern "C" fn environment(command: c_uint, data: *mut c_void) -> bool {
        match command {
            RETRO_ENVIRONMENT_SET_MEMORY_MAPS => ask("memory map"),
            RETRO_ENVIRONMENT_SET_MESSAGE => ask("message"),
            RETRO_ENVIRONMENT_SET_SYSTEM_AV_INFO => ask("rate"),
            RETRO_ENVIRONMENT_GET_AUDIO_VIDEO_ENABLE => ask("wishes"),
            _ => {}
        }
        let asks_for_change = command == RETRO_ENVIRONMENT_GET_VARIABLE_UPDATE;
        if asks_for_change {
            // SAFETY: this command's data is a `bool`.
            unsafe { *data.cast() = true };
        }
        asks_for_change
    }
    extern "C" fn poll() {
        ask("poll");
    }
    extern "C" fn input(_: c_uint, _: c_uint, _: c_uint, _: c_uint) -> i16 {
        ask("input");
        0
    }
    extern "C" fn video(_: *const c_void, _: c_uint, _: c_uint, _: usize) {
        ask("video");
    }
    extern "C" fn audio(_: *const i16, pairs: usize) -> usize {
        ask("audio");
        pairs
    }

    let _turn = take_turn();
    retro_set_environment(Some(environment));
    retro_set_input_poll(Some(poll));
    retro_set_input_state(Some(input));
    retro_set_video_refresh(Some(video));
    retro_set_audio_sample_batch(Some(audio));
    load_demo();
    Frontend::update(|frontend| frontend.announced.is_pal = true);
    retro_run();
    assert!(!restore(b"no state"));

    let right = answers();
    assert!(!right.contains(&0));
    let mut heard = HEARD.lock().unwrap().clone();
    heard.dedup();
    let callbacks = ["memory map", "poll", "input", "wishes", "rate", "video", "audio", "message"];
    assert_eq!(heard, callbacks.map(|callback| (callback, right)));
}

#[test]
fn a_command_in_the_poll_acts_as_it_would_before_the_frame() {
    type Command = Box<dyn FnOnce() + Send>;
    static COMMAND: Mutex<Option<Command>> = Mutex::new(None);
    extern "C" fn poll() {
        let command = COMMAND.lock().unwrap().take();
        command.into_iter().for_each(|command| command());
    }

    let _turn = take_turn();
    retro_set_input_poll(Some(poll));
    let state_after = |frames, command: Command, is_in_poll| {
        load_demo();
        (0..frames).for_each(|_| retro_run());
        if is_in_poll {
            *COMMAND.lock().unwrap() = Some(command)
        } else {
            command()
        }
        retro_run();
        save()
    };
    let early = state_after(5, Box::new(|| ()), false);
    let undisturbed = state_after(20, Box::new(|| ()), false);
    // SAFETY: the code ends in a NUL.
    let cheat = || unsafe { retro_cheat_set(0, true, c"D123-45".as_ptr()) };
    let commands = || -> [Command; 4] {
        let early = early.clone();
        [
            Box::new(move || _ = restore(&early)),
            Box::new(|| retro_reset()),
            Box::new(cheat),
            Box::new(|| retro_unload_game()),
        ]
    };
    for (number, (before, in_poll)) in commands().into_iter().zip(commands()).enumerate() {
        let right = state_after(20, before, false);
        assert!(right != undisturbed && state_after(20, in_poll, true) == right, "command {number}");
    }
    assert!(state_after(20, Box::new(|| retro_run()), true) == undisturbed, "frames do not nest");
}
