//! Takes any bytes as an .m3u file. Its disks are made up, so no file is opened.
//! The module is private, and needs only one type from outside, so its source is included.
#![no_main]

#[allow(dead_code, unused_imports)]
#[path = "../../src/disk/mod.rs"]
mod disk;

mod state {
    pub type Visitor<'a> = dyn FnMut([u8; 4], &mut [u8]) + 'a;
}

libfuzzer_sys::fuzz_target!(|text: &[u8]| {
    let read = |name: &str| if name.contains('?') { Err("missing".into()) } else { Ok(vec![0; 160 * 1024]) };
    match disk::Media::from_lines(text, read) {
        Ok(media) => assert!(disk::Drive::new(media).labels().all(|label| !label.contains(char::is_control))),
        Err(error) => assert!(error.to_string().len() < 700),
    }
});
