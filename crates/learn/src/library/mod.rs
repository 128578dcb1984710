//! The library file, which is searched where it lies. `docs/formats.md` gives its layout.

mod read;
mod stored;
mod write;

use std::ops::Range;
use std::sync::Arc;

use flaneur_perception::{Percept, Settings, Situation};
use memmap2::Mmap;
use serde::{Deserialize, Serialize};

use crate::index::Tree;
use crate::{Gait, Method, Preset};

/// The most samples in one library.
pub const MAX_SAMPLES: usize = 20_000_000;
const MAGIC: &[u8; 8] = b"FLANEUR\x1a";
const VERSION: u32 = 1;
/// The magic, the version and the header's length.
const PREAMBLE: usize = 16;
/// The header is padded so that trees start on a cache line.
const ALIGNMENT: usize = 64;
const CHECKSUM: usize = 8;
/// A stored sample: its percept and its action.
const SAMPLE_BYTES: usize = size_of::<Percept>() + size_of::<crate::Action>();

const _: () = assert!(cfg!(target_endian = "little"), "library files are little-endian");

/// An open library. Its clones share the mapped file.
#[derive(Debug, Clone)]
pub struct Library {
    header: Header,
    map: Arc<Mmap>,
    /// Where the trees start in the file.
    body: usize,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
struct Header {
    settings: Settings,
    default: Method,
    paper: Method,
    gaits: Vec<Gait>,
    /// For each gait, how many of its samples are of avoidance.
    avoiding: Vec<usize>,
    simulated: usize,
}

/// One tree of the file.
#[derive(Debug, Clone)]
pub(crate) struct Section {
    preset: Preset,
    gait: usize,
    situation: Situation,
    pub len: usize,
    dims: usize,
    /// From the start of the first tree.
    bytes: Range<usize>,
}

impl Library {
    pub fn settings(&self) -> Settings {
        self.header.settings
    }

    pub fn gaits(&self) -> &[Gait] {
        &self.header.gaits
    }

    pub fn samples(&self) -> usize {
        self.header.samples()
    }

    /// How many of the samples came from simulated tracks.
    pub fn simulated_samples(&self) -> usize {
        self.header.simulated
    }

    pub fn method(&self, preset: Preset) -> Method {
        self.header.method(preset)
    }

    /// For each gait, where the tree of each situation lies.
    pub(crate) fn sections(&self, preset: Preset) -> Vec<[Section; 2]> {
        let mut sections = self.header.sections();
        sections.retain(|section| section.preset == preset);
        sections.as_chunks().0.to_vec()
    }

    #[inline]
    pub(crate) fn tree(&self, section: &Section) -> Tree<'_> {
        let data = bytemuck::cast_slice(&self.map[self.body..][section.bytes.clone()]);
        Tree::new(data, section.len, section.dims)
    }
}

impl Header {
    fn samples(&self) -> usize {
        self.gaits.iter().map(|gait| gait.samples).sum()
    }

    fn method(&self, preset: Preset) -> Method {
        match preset {
            Preset::Default => self.default,
            Preset::Paper => self.paper,
        }
    }

    /// The trees in the order of the file.
    fn sections(&self) -> Vec<Section> {
        let (mut sections, mut end) = (Vec::new(), 0);
        for preset in [Preset::Default, Preset::Paper] {
            let method = self.method(preset);
            // The default also files each sample's mirror image.
            let copies = if method.refinements.is_some() { 2 } else { 1 };
            for (gait, (about, &avoiding)) in self.gaits.iter().zip(&self.avoiding).enumerate() {
                let counts = [about.samples - avoiding, avoiding];
                for (situation, count) in Situation::ALL.into_iter().zip(counts) {
                    let len = copies * count;
                    let dims = method.features(&Percept::default(), situation, about).len;
                    let bytes = end..end + size_of::<f32>() * Tree::floats(len, dims);
                    end = bytes.end;
                    sections.push(Section { preset, gait, situation, len, dims, bytes });
                }
            }
        }
        sections
    }
}
