//! Building a library in memory, saving it, and opening one whose rows have another width.

mod common;

use std::path::Path;

use common::{library, samples, walking};
use flaneur_learn::index::WIDTH;
use flaneur_learn::{Action, Decision, Library, Method, Policy, Preset, Rng, Samples, Workspace};
use flaneur_perception::{Settings, Situation};
use rand::SeedableRng;
use xxhash_rust::xxh3::xxh3_64;

const VERSION_1: &str =
    concat!(env!("CARGO_MANIFEST_DIR"), "/../../tests/fixtures/v1/crowd.library");

fn slowing() -> Samples {
    let speeds = (0..200).map(|i| 1.0 + 0.002 * i as f32);
    samples(speeds.map(|speed| (walking(speed), Action { speed: 0.5 * speed, direction: 0.1 })))
}

/// The decision of each preset for the library's samples. Only each gait's more common situation is
/// used, since a situation with few samples is looked up in the other's tree.
fn decisions(library: &Library) -> Vec<Decision> {
    let (mut rng, mut workspace) = (Rng::seed_from_u64(1), Workspace::default());
    let mut decisions = Vec::new();
    for preset in [Preset::Default, Preset::Paper] {
        let policy = Policy::new(library, preset).exact();
        for (gait, set) in library.stored().iter().enumerate() {
            let in_situation = |situation| {
                Vec::from_iter(
                    set.rows.iter().filter(|sample| sample.percept.situation() == situation),
                )
            };
            for sample in Situation::ALL.map(in_situation).into_iter().max_by_key(Vec::len).unwrap()
            {
                decisions.push(policy.decide(&sample.percept, gait, &mut rng, &mut workspace));
            }
        }
    }
    decisions
}

#[test]
fn a_library_built_in_memory_decides_and_saves_like_one_built_into_a_file() {
    let (from_file, folder) = library(&slowing(), Method::DEFAULT);
    let built = Library::build([&slowing()], Method::DEFAULT).unwrap();
    assert_eq!(decisions(&built), decisions(&from_file));
    built.save(&folder.path().join("saved")).unwrap();
    let bytes = |name| std::fs::read(folder.path().join(name)).unwrap();
    assert!(bytes("saved") == bytes("library"));
}

#[test]
fn what_cannot_be_a_library_is_refused() {
    let cause = |sets: &[Samples], method| Library::build(sets, method).unwrap_err().to_string();
    assert!(cause(&[], Method::DEFAULT).contains("there are 0 samples"));
    assert!(cause(&[slowing()], Method { k: 0, ..Method::DEFAULT }).contains("this method"));
    let unnamed = Samples { gaits: Vec::new(), ..slowing() };
    assert!(cause(&[unnamed], Method::DEFAULT).contains("has no name"));
    let slower = Samples { settings: Settings::new(0.8, 4.0, 2.0, 1.0).unwrap(), ..slowing() };
    assert!(cause(&[slowing(), slower], Method::DEFAULT).contains("sample set 2"));

    let partial =
        Library::build_default_trees(&[(Path::new("samples"), &slowing())], Method::DEFAULT);
    let folder = tempfile::tempdir().unwrap();
    assert!(partial.unwrap().save(&folder.path().join("library")).is_err());
}

#[test]
fn the_samples_of_a_version_1_library_find_themselves_whatever_the_width_is() {
    let decisions = decisions(&Library::open(VERSION_1.as_ref()).unwrap());
    let furthest = decisions.iter().map(|decision| decision.novelty).fold(0.0, f32::max);
    assert!(!decisions.is_empty() && furthest < 1e-2, "{furthest}");
}

#[test]
fn trees_of_another_width_are_rebuilt_and_never_read() {
    let (original, folder) = library(&slowing(), Method::DEFAULT);
    let bytes = std::fs::read(folder.path().join("library")).unwrap();
    let header_length = u32::from_le_bytes(bytes[12..16].try_into().unwrap()) as usize;
    let mut header: serde_json::Value =
        serde_json::from_slice(&bytes[16..][..header_length]).unwrap();
    assert_eq!(header["row_width"].as_u64().unwrap_or(32), WIDTH as u64);

    // The same library as a program with wider rows might write it, with noise for its trees.
    header["row_width"] = (WIDTH + 16).into();
    let mut json = header.to_string().into_bytes();
    json.resize((16 + json.len()).next_multiple_of(64) - 16, b' ');
    let sample_bytes = original.samples() * (size_of_val(&walking(1.0)) + size_of::<Action>());
    let stored_samples = &bytes[bytes.len() - 8 - sample_bytes..][..sample_bytes];
    let (length, trees) = ((json.len() as u32).to_le_bytes(), vec![0x41; bytes.len()]);
    let mut wider = [&bytes[..12], &length, &json, &trees, stored_samples].concat();
    wider.extend(xxh3_64(&wider).to_le_bytes());

    let path = folder.path().join("wider");
    for length in [16 + json.len(), wider.len() - 1] {
        std::fs::write(&path, &wider[..length]).unwrap();
        assert!(Library::open(&path).is_err());
    }
    std::fs::write(&path, &wider).unwrap();
    let reopened = Library::open(&path).unwrap();
    assert_eq!(decisions(&reopened), decisions(&original));
    reopened.save(&path).unwrap();
    assert!(std::fs::read(&path).unwrap() == bytes);
}
