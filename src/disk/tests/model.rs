//! Random file operations, on a volume and on a map of paths.

use std::collections::BTreeMap;
use std::process::Command;

use super::*;

/// `None` is a directory.
type Model = BTreeMap<Vec<Name>, Option<Vec<u8>>>;

fn contents(drive: &mut Drive) -> Model {
    let listing = drive.volume().unwrap().listing();
    assert_eq!(listing.faults, []);
    listing
        .items
        .into_iter()
        .map(|item| (item.path.clone(), (!item.is_directory()).then_some(item.bytes)))
        .collect()
}

fn dir_at(volume: &Volume, path: &[Name]) -> Dir {
    path.iter().fold(Dir::ROOT, |dir, name| Dir(volume.find(dir, name).unwrap().unwrap().1.cluster))
}

/// The model changes only if the volume did all of it.
fn step(volume: &mut Volume, model: &mut Model, dice: &mut Dice) -> Result<(), Fault> {
    let directories: Vec<_> =
        model.iter().filter(|(_, it)| it.is_none()).map(|(path, _)| path.clone()).collect();
    let parent = directories.get(dice.below(directories.len() + 1)).cloned().unwrap_or_default();
    let dir = dir_at(volume, &parent);
    let action = dice.below(10);
    if action < 3 || model.is_empty() {
        let new = name(&dice.below(99).to_string());
        let is_directory = dice.below(12) == 0;
        if volume.find(dir, &new)?.is_none() {
            volume.add(dir, &new, if is_directory { attribute::DIRECTORY } else { 0 }, STAMP)?;
            model.insert([&parent[..], &[new]].concat(), (!is_directory).then(Vec::new));
        }
        return Ok(());
    }

    let path = model.keys().nth(dice.below(model.len())).unwrap().clone();
    let (last, above) = path.split_last().unwrap();
    let (place, _) = volume.find(dir_at(volume, above), last)?.unwrap();
    let family: Vec<_> = model.keys().filter(|it| it.starts_with(&path)).cloned().collect();
    let scale = [2, 600, 5000, 150_000][dice.below(4)];
    match (action, model.get_mut(&path).unwrap()) {
        (3, _) if family.len() == 1 => {
            volume.remove(place)?;
            model.remove(&path);
        }
        (4, _) if !parent.starts_with(&path) && volume.find(dir, last)?.is_none() => {
            volume.relocate(place, dir)?;
            for old in family {
                let moved = model.remove(&old).unwrap();
                model.insert([&parent[..], &old[above.len()..]].concat(), moved);
            }
        }
        (5, Some(bytes)) => {
            let size = dice.below(scale);
            volume.resize(place, size as u32, STAMP)?;
            bytes.resize(size, 0);
        }
        (6, Some(bytes)) => {
            let (position, mut read) = (dice.below(bytes.len() + 9), vec![0; dice.below(scale)]);
            let count = volume.read(place, position as u32, &mut read)?;
            assert!(read[..count].iter().eq(bytes.iter().skip(position).take(read.len())));
        }
        (_, Some(bytes)) => {
            let (position, new) =
                (dice.below(bytes.len() + 2000), pattern(1 + dice.below(scale), action as u8));
            volume.write(place, position as u32, &new, STAMP)?;
            bytes.resize(bytes.len().max(position + new.len()), 0);
            bytes[position..][..new.len()].copy_from_slice(&new);
        }
        _ => {}
    }
    Ok(())
}

/// Gives each drive to `check` after it has been through the operations, and full.
fn exercise(check: impl Fn(&mut Drive)) {
    let old = pattern(70_000, 9);
    let files: [(&str, &[u8]); 3] = [("A", &old), ("D/B", &old[..700]), ("D/E/C", b"")];
    let (small, large) = (folder_with(&files), folder_with(&files));
    (0..5).for_each(|index| fs::write(large.path().join(format!("L{index}")), pattern(900_000, 1)).unwrap());
    let starts: [&dyn Fn() -> Drive; 4] = [
        &|| drive_of(image_with(&files)),
        &|| drive_of(make::image_of(&[], 180).unwrap()),
        &|| drive_in(&small),
        &|| drive_in(&large),
    ];
    for (seed, start) in (0..).zip(starts.repeat(2)) {
        let (mut drive, mut dice) = (start(), Dice(seed));
        let mut model = contents(&mut drive);
        let mut refusals = 0;
        for _ in 0..6 {
            for _ in 0..200 {
                let result = step(&mut drive.volume().unwrap(), &mut model, &mut dice);
                assert!(matches!(result, Ok(()) | Err(Fault::DISK_FULL | Fault::ROOT_FULL)), "{result:?}");
                refusals += usize::from(result.is_err());
            }
            let mut restarted = start();
            assert_eq!(restore(&mut restarted, drive.store()), None);
            assert!(contents(&mut restarted) == model, "seed {seed}");
        }
        assert!(refusals > 0, "seed {seed}");
        let saved = Saved::all_in(drive.store()).unwrap().remove(0).listing;
        assert_eq!(saved.faults, []);
        assert!(
            saved.items.iter().all(|item| model[&item.path].as_deref().unwrap_or_default() == item.bytes)
        );
        check(&mut drive);
    }
}

#[test]
fn random_operations_agree_with_the_model() {
    exercise(|drive| assert!(!contents(drive).is_empty()));
}

#[test]
#[ignore = "needs the package dosfstools"]
fn fsck_finds_the_volume_sound_afterwards() {
    exercise(|drive| {
        let image = drive.image().unwrap();
        let folder = folder_with(&[("a.dsk", &image)]);
        let path = format!("{}:/usr/sbin:/sbin", std::env::var("PATH").unwrap_or_default());
        let output = Command::new("fsck.fat")
            .env("PATH", path)
            .args(["-n", "a.dsk"])
            .current_dir(&folder)
            .output()
            .unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stdout));
    });
}
