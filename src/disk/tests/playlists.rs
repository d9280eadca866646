use super::*;

fn playlist(text: &[u8]) -> Result<Vec<String>, String> {
    let image = image_with(&[]);
    let folder = folder_with(&[("a.dsk", &image), ("more/b #2.DSK", &image), ("cut.dsk", &image[..9000])]);
    let media =
        Media::from_playlist(&folder.path().join("game.m3u"), text).map_err(|error| error.to_string())?;
    Ok(Drive::new(media).labels().map(String::from).collect())
}

#[test]
fn disks_get_their_labels() {
    let text = "\u{FEFF}#EXTM3U\r\n\r\n#EXTINF:-1,Intro, too\r\na.dsk\r\n more\\b #2.DSK \r\n# c.dsk\r\na.dsk | User\x1A";
    assert_eq!(playlist(text.as_bytes()).unwrap(), ["Intro, too", "b #2", "User"]);
    let wide: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(playlist(&wide), playlist(text.as_bytes()));
}

#[test]
fn a_bad_line_is_named() {
    assert_says(playlist(b"a.dsk\r\n\r\ngone.dsk").err(), &["line 3", "gone.dsk", "cannot be read"]);
    assert_says(playlist(b"cut.dsk").err(), &["line 1", "cut short"]);
    assert_says(playlist(b"game.m3u").err(), &["line 1", "name a .dsk file"]);
    assert_says(playlist(b"# a.dsk").err(), &["names no disk"]);
    assert_says(playlist(&b"a.dsk\n".repeat(17)).err(), &["more than 16"]);
}
