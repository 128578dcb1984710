//! The samples that a library keeps beside its trees.

use flaneur_perception::Percept;
use flaneur_tracks::{Id, Source};

use super::{Library, SAMPLE_BYTES};
use crate::{Sample, Samples};

impl Library {
    /// One set for each gait. A library keeps no ids or times, and of the samples that are
    /// simulated only the number, which is `simulated_samples`.
    pub fn stored(&self) -> Vec<Samples> {
        let trees = self.header.sections().last().map_or(0, |section| section.bytes.end);
        let mut all = self.map[self.body + trees..].chunks_exact(SAMPLE_BYTES).map(|bytes| {
            let (percept, action) = bytes.split_at(size_of::<Percept>());
            Sample {
                id: Id::Number(0),
                time: 0.0,
                leg: 0,
                gait: 0,
                percept: bytemuck::pod_read_unaligned(percept),
                action: bytemuck::pod_read_unaligned(action),
            }
        });
        let set = |gait: &crate::Gait| Samples {
            settings: self.settings(),
            source: Source::Recorded,
            gaits: vec![gait.name.clone()],
            rows: all.by_ref().take(gait.samples).collect(),
        };
        self.gaits().iter().map(set).collect()
    }
}
