//! An open library, and what it tells about itself.

use std::collections::HashSet;
use std::sync::Arc;

use flaneur_perception::{Percept, Settings};
use flaneur_tracks::{Id, Source};
use memmap2::Mmap;

use super::header::{CHECKSUM_BYTES, Header, SAMPLE_BYTES, TreeSection};
use crate::experience::Experience;
use crate::gait::Gait;
use crate::index::Tree;
use crate::method::{Method, Preset};
use crate::sample::{Sample, Samples};

/// Samples that agents can steer by. A clone shares the memory of the original.
#[derive(Debug, Clone)]
pub struct Library {
    pub(super) header: Header,
    pub(super) map: Arc<Mmap>,
    /// Where the first tree starts in `map`.
    pub(super) trees_start: usize,
    /// Whether `map` holds a whole library file, and not only the trees of one preset.
    pub(super) is_complete: bool,
}

impl Library {
    /// The settings that the samples were sensed with.
    pub fn settings(&self) -> Settings {
        self.header.settings
    }

    pub fn gaits(&self) -> &[Gait] {
        &self.header.gaits
    }

    /// How many samples there are.
    pub fn samples(&self) -> usize {
        self.header.samples()
    }

    /// How many of the samples came from simulated tracks.
    pub fn simulated_samples(&self) -> usize {
        self.header.simulated
    }

    /// The densities and speeds that the samples cover, and their people's passing side.
    pub fn experience(&self) -> Experience {
        let of_samples = || Experience::of(self.stored_samples().map(|sample| sample.percept));
        self.header.experience.unwrap_or_else(of_samples)
    }

    pub fn method(&self, preset: Preset) -> Method {
        self.header.method(preset)
    }

    /// The samples, as one set for each gait. A library keeps no ids or times. It also does not
    /// know which samples were simulated, only [how many](Self::simulated_samples).
    pub fn stored(&self) -> Vec<Samples> {
        let mut samples = self.stored_samples();
        let set = |gait: &Gait| Samples {
            settings: self.settings(),
            source: Source::Recorded,
            gaits: vec![gait.name.clone()],
            rows: samples.by_ref().take(gait.samples).collect(),
        };
        self.gaits().iter().map(set).collect()
    }

    /// The [fingerprint](Sample::fingerprint) of each sample.
    pub fn fingerprints(&self) -> HashSet<u64> {
        self.stored_samples().map(|sample| sample.fingerprint()).collect()
    }

    /// Reads the samples, gait by gait. They lie just before the checksum, whatever the size of the
    /// trees. The file has only percepts and actions, so the other fields are zero.
    fn stored_samples(&self) -> impl Iterator<Item = Sample> {
        let bytes = if self.is_complete {
            let end = self.map.len() - CHECKSUM_BYTES;
            &self.map[end - self.samples() * SAMPLE_BYTES..end]
        } else {
            &[]
        };
        bytes.chunks_exact(SAMPLE_BYTES).map(|bytes| {
            let (percept, action) = bytes.split_at(size_of::<Percept>());
            Sample {
                id: Id::Number(0),
                time: 0.0,
                leg: 0,
                gait: 0,
                percept: bytemuck::pod_read_unaligned(percept),
                action: bytemuck::pod_read_unaligned(action),
            }
        })
    }

    /// For each gait, where the tree of each situation lies.
    pub(crate) fn sections(&self, preset: Preset) -> Vec<[TreeSection; 2]> {
        let mut sections = self.header.sections();
        sections.retain(|section| section.preset == preset);
        // The two situations of a gait follow each other in the file.
        sections.as_chunks().0.to_vec()
    }

    #[inline]
    pub(crate) fn tree(&self, section: &TreeSection) -> Tree<'_> {
        let data = bytemuck::cast_slice(&self.map[self.trees_start..][section.bytes.clone()]);
        Tree::new(data, section.len, section.dims)
    }
}
