//! Builds a library file, one tree at a time.

use std::collections::BTreeMap;
use std::io::Write;
use std::path::Path;

use flaneur_base::{Error, Output, Result};
use flaneur_perception::{Percept, Situation};
use flaneur_tracks::Source;
use memmap2::MmapMut;
use rayon::prelude::*;
use xxhash_rust::xxh3::Xxh3;

use super::{ALIGNMENT, Header, Library, MAGIC, MAX_SAMPLES, PREAMBLE, Section, VERSION};
use crate::index::{self, RESPONSE, Row};
use crate::{Action, Gait, Method, Preset, Sample, Samples};

impl Library {
    /// Writes the library of `sets`, each with the file that it came from, and opens it.
    pub fn create(path: &Path, sets: &[(&Path, &Samples)], default: Method) -> Result<Self> {
        let by_gait = by_gait(sets)?;
        Self::write(path, &Header::of(sets, &by_gait, default), &by_gait)
    }

    /// Writes a library with this one's methods. `sets` begin with those that it has `stored`.
    pub fn succeed(self, path: &Path, sets: &[(&Path, &Samples)]) -> Result<Self> {
        let Self { header: old, map, .. } = self;
        // Some systems replace no file that is mapped.
        drop(map);
        let by_gait = by_gait(sets)?;
        let new = Header::of(sets, &by_gait, old.default);
        let header = Header { paper: old.paper, simulated: old.simulated + new.simulated, ..new };
        Self::write(path, &header, &by_gait)
    }

    fn write(path: &Path, header: &Header, by_gait: &[(&str, Vec<&Sample>)]) -> Result<Self> {
        let mut json = serde_json::to_vec(header).map_err(|e| Error::writing(path, e))?;
        json.resize((PREAMBLE + json.len()).next_multiple_of(ALIGNMENT) - PREAMBLE, b' ');

        let (mut output, mut checksum) = (Output::create(path)?, Xxh3::new());
        let mut put = |bytes: &[u8]| {
            checksum.update(bytes);
            output.write_all(bytes).map_err(|e| Error::writing(path, e))
        };
        put(&[&MAGIC[..], &VERSION.to_le_bytes(), &(json.len() as u32).to_le_bytes(), &json]
            .concat())?;
        for section in header.sections() {
            let rows = rows(header, &section, &by_gait[section.gait].1);
            put(bytemuck::cast_slice(&index::build(rows, section.dims)))?;
        }
        // The samples themselves are kept, so that trees can be rebuilt with other weights.
        for sample in by_gait.iter().flat_map(|(_, samples)| samples) {
            put(bytemuck::bytes_of(&sample.percept))?;
            put(bytemuck::bytes_of(&sample.action))?;
        }
        output.write_all(&checksum.digest().to_le_bytes()).map_err(|e| Error::writing(path, e))?;
        output.commit()?;
        Self::open(path)
    }

    /// The same without a file, and so without the published method.
    pub fn in_memory(sets: &[(&Path, &Samples)], default: Method) -> Result<Self> {
        let by_gait = by_gait(sets)?;
        let header = Header::of(sets, &by_gait, default);
        let mut sections = header.sections();
        sections.retain(|section| section.preset == Preset::Default);
        let lacking =
            |e| Error::new(format!("there is no memory for a library: {e}"), "use fewer samples");
        let mut map =
            MmapMut::map_anon(sections.last().map_or(1, |own| own.bytes.end)).map_err(lacking)?;
        for section in sections {
            let tree =
                index::build(rows(&header, &section, &by_gait[section.gait].1), section.dims);
            map[section.bytes].copy_from_slice(bytemuck::cast_slice(&tree));
        }
        Ok(Self { header, map: map.make_read_only().map_err(lacking)?.into(), body: 0 })
    }
}

impl Header {
    fn of(sets: &[(&Path, &Samples)], by_gait: &[(&str, Vec<&Sample>)], default: Method) -> Self {
        let avoids = |sample: &&&Sample| sample.percept.situation() == Situation::Avoidance;
        let simulated = sets.iter().filter(|(_, set)| set.source == Source::Simulated);
        Self {
            settings: sets[0].1.settings,
            default,
            paper: Method::PAPER,
            gaits: by_gait.iter().map(|(name, samples)| Gait::of(name, samples)).collect(),
            avoiding: by_gait.iter().map(|(_, all)| all.iter().filter(avoids).count()).collect(),
            simulated: simulated.map(|(_, set)| set.rows.len()).sum(),
        }
    }
}

fn by_gait<'a>(sets: &[(&Path, &'a Samples)]) -> Result<Vec<(&'a str, Vec<&'a Sample>)>> {
    let total: usize = sets.iter().map(|(_, set)| set.rows.len()).sum();
    if !(1..=MAX_SAMPLES).contains(&total) {
        let cause = format!("there are {total} samples, and a library holds 1 to {MAX_SAMPLES}");
        return Err(Error::new(cause, "name other sample files"));
    }
    let (first, settings) = (sets[0].0, sets[0].1.settings);
    let mut by_gait: BTreeMap<&str, Vec<&Sample>> = BTreeMap::new();
    for &(path, set) in sets {
        if set.settings != settings {
            let cause = format!(
                "it was made with {}, but {} with {settings}",
                set.settings,
                first.display()
            );
            return Err(
                Error::new(cause, "featurize all tracks with the same settings").in_file(path)
            );
        }
        for sample in &set.rows {
            by_gait.entry(&set.gaits[usize::from(sample.gait)]).or_default().push(sample);
        }
    }
    Ok(by_gait.into_iter().collect())
}

fn rows(header: &Header, section: &Section, samples: &[&Sample]) -> Vec<Row> {
    let (method, gait) = (header.method(section.preset), &header.gaits[section.gait]);
    let row = |percept: &Percept, action: Action| {
        let mut row = method.features(percept, section.situation, gait).row;
        row[RESPONSE..].copy_from_slice(&method.response(percept, action));
        row
    };
    let own: Vec<_> =
        samples.iter().filter(|s| s.percept.situation() == section.situation).collect();
    let nth = |i: usize| {
        let Sample { percept, action, .. } = own[i % own.len()];
        if i < own.len() {
            row(percept, *action)
        } else {
            row(&percept.mirrored(), Action { direction: -action.direction, ..*action })
        }
    };
    (0..section.len).into_par_iter().map(nth).collect()
}
