//! Sorts samples by gait, and turns them into the bytes of a library.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::Path;

use flaneur_base::{Error, Result};
use flaneur_perception::{Percept, Situation};
use flaneur_tracks::Source;
use memmap2::MmapMut;
use rayon::prelude::*;
use xxhash_rust::xxh3::Xxh3;

use super::header::{ALIGNMENT, Header, MAGIC, MAX_SAMPLES, PREAMBLE, TreeSection, VERSION};
use super::mapped::Library;
use crate::experience::Experience;
use crate::gait::Gait;
use crate::index::{self, RESPONSE, WIDTH};
use crate::method::{Methods, Preset};
use crate::sample::{Action, Sample, Samples};

/// What a library will hold, before its trees are built.
pub(super) struct Contents<'a> {
    pub header: Header,
    /// The samples of each gait of the header.
    by_gait: Vec<Vec<&'a Sample>>,
}

impl<'a> Contents<'a> {
    /// Sorts the samples of `sets` by gait, and builds the header. Fails if they cannot form one
    /// library. Each set comes with a path, which is used only in errors.
    pub fn new(sets: &[(&Path, &'a Samples)], methods: Methods) -> Result<Self> {
        let by_gait = sort_by_gait(sets)?;
        let count_avoiding = |samples: &Vec<&Sample>| {
            samples
                .iter()
                .filter(|sample| sample.percept.situation() == Situation::Avoidance)
                .count()
        };
        let simulated = sets.iter().filter(|(_, set)| set.source == Source::Simulated);
        let (_, first) = sets[0];
        let percepts = by_gait.values().flatten().map(|sample| sample.percept);
        let header = Header {
            settings: first.settings,
            default: methods.default,
            paper: methods.paper,
            gaits: by_gait.iter().map(|(name, samples)| Gait::of(name, samples)).collect(),
            avoiding: by_gait.values().map(count_avoiding).collect(),
            simulated: simulated.map(|(_, set)| set.rows.len()).sum(),
            experience: Some(Experience::of(percepts)),
            row_width: WIDTH,
        };
        Ok(Self { header, by_gait: by_gait.into_values().collect() })
    }

    /// Restores the contents of an existing library, and sets its row width to the current one.
    /// `sets` has one set for each gait of `header`.
    pub fn of_stored(header: &Header, sets: &'a [Samples]) -> Self {
        let by_gait = sets.iter().map(|set| set.rows.iter().collect()).collect();
        Self { header: Header { row_width: WIDTH, ..header.clone() }, by_gait }
    }

    /// Writes the library file. Only one tree is in memory at a time.
    pub fn write(&self, output: &mut impl Write) -> io::Result<()> {
        let mut checksum = Xxh3::new();
        // All bytes that are written through this closure count towards the checksum.
        let mut put = |bytes: &[u8]| {
            checksum.update(bytes);
            output.write_all(bytes)
        };
        put(&self.bytes_before_trees()?)?;
        for section in self.header.sections() {
            put(bytemuck::cast_slice(&self.build_tree(&section)))?;
        }
        // The samples themselves are kept, so that the trees can be rebuilt.
        for sample in self.by_gait.iter().flatten() {
            put(bytemuck::bytes_of(&sample.percept))?;
            put(bytemuck::bytes_of(&sample.action))?;
        }
        output.write_all(&checksum.digest().to_le_bytes())
    }

    /// Builds the whole library in memory.
    pub fn into_library(self) -> Result<Library> {
        let trees_start = self.bytes_before_trees().map_err(out_of_memory)?.len();
        let size = trees_start + self.header.body_bytes();
        let mut map = MmapMut::map_anon(size).map_err(out_of_memory)?;
        self.write(&mut &mut map[..]).map_err(out_of_memory)?;
        let map = map.make_read_only().map_err(out_of_memory)?.into();
        Ok(Library { header: self.header, map, trees_start, is_complete: true })
    }

    /// Builds only the trees of one preset, in memory.
    pub fn into_trees(self, preset: Preset) -> Result<Library> {
        let mut sections = self.header.sections();
        sections.retain(|section| section.preset == preset);
        // Each tree lies where it would in a whole library. The pages before the first tree are
        // never touched, so they take no memory.
        let size = sections.last().map_or(1, |section| section.bytes.end);
        let mut map = MmapMut::map_anon(size).map_err(out_of_memory)?;
        for section in sections {
            let tree = self.build_tree(&section);
            map[section.bytes].copy_from_slice(bytemuck::cast_slice(&tree));
        }
        let map = map.make_read_only().map_err(out_of_memory)?.into();
        Ok(Library { header: self.header, map, trees_start: 0, is_complete: false })
    }

    /// The preamble and the padded header.
    fn bytes_before_trees(&self) -> io::Result<Vec<u8>> {
        let mut json = serde_json::to_vec(&self.header)?;
        let trees_start = (PREAMBLE + json.len()).next_multiple_of(ALIGNMENT);
        json.resize(trees_start - PREAMBLE, b' ');
        Ok([&MAGIC[..], &VERSION.to_le_bytes(), &(json.len() as u32).to_le_bytes(), &json].concat())
    }

    /// Builds the tree of one preset, gait and situation, as the floats that the file stores.
    fn build_tree(&self, section: &TreeSection) -> Vec<f32> {
        let method = self.header.method(section.preset);
        let gait = &self.header.gaits[section.gait];
        let row = |percept: &Percept, action: Action| {
            let mut row = method.features(percept, section.situation, gait).row;
            row[RESPONSE..].copy_from_slice(&method.response(percept, action));
            row
        };
        let samples: Vec<_> = self.by_gait[section.gait]
            .iter()
            .filter(|sample| sample.percept.situation() == section.situation)
            .collect();
        // If the tree has more rows than there are samples, the extra rows are the samples again,
        // with left and right exchanged.
        let row_at_index = |index: usize| {
            let Sample { percept, action, .. } = samples[index % samples.len()];
            if index < samples.len() {
                row(percept, *action)
            } else {
                row(&percept.mirrored(), Action { direction: -action.direction, ..*action })
            }
        };
        index::build((0..section.len).into_par_iter().map(row_at_index).collect(), section.dims)
    }
}

/// Groups the samples by the name of their gait. All sets must have the same settings.
fn sort_by_gait<'a>(sets: &[(&Path, &'a Samples)]) -> Result<BTreeMap<&'a str, Vec<&'a Sample>>> {
    let total: usize = sets.iter().map(|(_, set)| set.rows.len()).sum();
    if !(1..=MAX_SAMPLES).contains(&total) {
        let cause = format!("there are {total} samples, and a library holds 1 to {MAX_SAMPLES}");
        return Err(Error::new(cause, "name other sample files"));
    }
    let (first_path, &Samples { settings, .. }) = sets[0];
    let mut by_gait: BTreeMap<&str, Vec<&Sample>> = BTreeMap::new();
    for &(path, set) in sets {
        if set.settings != settings {
            let first = first_path.display();
            let cause = format!("it was made with {}, but {first} with {settings}", set.settings);
            let remedy = "featurize all tracks with the same settings";
            return Err(Error::new(cause, remedy).in_file(path));
        }
        for sample in &set.rows {
            let gait = set.gaits.get(usize::from(sample.gait)).ok_or_else(|| {
                let cause = format!("gait {} of a sample has no name", sample.gait);
                Error::new(cause, "list every gait in `gaits`").in_file(path)
            })?;
            by_gait.entry(gait).or_default().push(sample);
        }
    }
    Ok(by_gait)
}

fn out_of_memory(error: io::Error) -> Error {
    Error::new(format!("there is no memory for a library: {error}"), "use fewer samples")
}
