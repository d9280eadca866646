use super::*;

#[test]
fn every_vector_version_paints_as_the_plain_one() {
    let mut palette = Palette::default();
    (0..32).for_each(|entry| palette.set(entry, (u32::from(entry) + 1).wrapping_mul(0x9E37_79B9) >> 8));
    let entries = std::array::from_fn(|x| (x * 37) as u8);
    let (mut plain, mut vector) = ([0; 256], [!0; 256]);
    paint_plainly(&entries, &palette, &mut plain);
    paint(&entries, &palette, &mut vector);
    assert_eq!(vector, plain);
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("ssse3") {
        let mut vector = [!0; 256];
        // SAFETY: the processor has SSSE3.
        unsafe { x86::paint_ssse3(&entries, &palette, &mut vector) };
        assert_eq!(vector, plain);
    }
}

#[test]
fn channels_are_painted_as_by_the_plain_version() {
    let bytes: [[u8; 256]; 3] = [37, 91, 201].map(|step| std::array::from_fn(|x| (x * step) as u8));
    let levels: [[u8; 32]; 3] =
        [7, 29, 101].map(|step| std::array::from_fn(|entry| (entry * step + 1) as u8));
    let channels =
        [(0, 0), (1, 3), (2, 2)].map(|(n, shift)| Channel { bytes: &bytes[n], shift, levels: &levels[n] });
    let (mut plain, mut vector) = ([0; 256], [!0; 256]);
    channels::paint_channels_plainly(channels, &mut plain);
    paint_channels(channels, &mut vector);
    assert_eq!(vector, plain);
}
