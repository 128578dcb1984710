//! The header of a library, from which the place of everything else in the file follows.

use std::ops::Range;

use flaneur_perception::{Percept, Settings, Situation};
use serde::{Deserialize, Serialize};

use crate::experience::Experience;
use crate::gait::Gait;
use crate::index::Tree;
use crate::method::{Method, Preset};
use crate::sample::Action;

/// The most samples in one library.
pub const MAX_SAMPLES: usize = 20_000_000;
pub(super) const MAGIC: &[u8; 8] = b"FLANEUR\x1a";
pub(super) const VERSION: u32 = 1;
/// The bytes before the header: the magic, the version and the header's length.
pub(super) const PREAMBLE: usize = 16;
/// The header is padded so that trees start on a cache line.
pub(super) const ALIGNMENT: usize = 64;
pub(super) const CHECKSUM_BYTES: usize = 8;
/// A stored sample is its percept and its action.
pub(super) const SAMPLE_BYTES: usize = size_of::<Percept>() + size_of::<Action>();

const _: () = assert!(cfg!(target_endian = "little"), "library files are little-endian");

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct Header {
    pub settings: Settings,
    pub default: Method,
    pub paper: Method,
    pub gaits: Vec<Gait>,
    /// For each gait, how many of its samples are in the situation "avoidance", in which a
    /// collision threatens.
    pub avoiding: Vec<usize>,
    /// How many samples came from simulated tracks.
    pub simulated: usize,
    /// If a file does not have this, it is worked out from the samples when the file is opened.
    #[serde(default)]
    pub experience: Option<Experience>,
    /// The length of a row in the stored trees.
    #[serde(default = "unstated_width", skip_serializing_if = "is_unstated_width")]
    pub row_width: usize,
}

/// The row width of a library whose header states none. It belongs to the file format, and must
/// not follow [`crate::index::WIDTH`].
fn unstated_width() -> usize {
    32
}

fn is_unstated_width(width: &usize) -> bool {
    *width == unstated_width()
}

/// What one tree holds, and where it lies in the file.
#[derive(Debug, Clone)]
pub(crate) struct TreeSection {
    pub preset: Preset,
    pub gait: usize,
    pub situation: Situation,
    /// The number of rows.
    pub len: usize,
    /// The number of features in a row.
    pub dims: usize,
    /// The bytes are counted from the start of the first tree.
    pub bytes: Range<usize>,
}

impl Header {
    pub fn samples(&self) -> usize {
        self.gaits.iter().map(|gait| gait.samples).sum()
    }

    pub fn method(&self, preset: Preset) -> Method {
        match preset {
            Preset::Default => self.default,
            Preset::Paper => self.paper,
        }
    }

    /// Lists the trees in the order of the file. There is one for each preset, gait and situation.
    /// The byte ranges assume that the length of a row is [`crate::index::WIDTH`].
    pub fn sections(&self) -> Vec<TreeSection> {
        let mut sections = Vec::new();
        let mut end = 0;
        for preset in [Preset::Default, Preset::Paper] {
            let method = self.method(preset);
            // The default method also stores the mirror image of each sample.
            let stores_mirror_images = method.refinements.is_some();
            let copies = if stores_mirror_images { 2 } else { 1 };
            for (index, (gait, &avoiding)) in self.gaits.iter().zip(&self.avoiding).enumerate() {
                let counts = [gait.samples - avoiding, avoiding];
                for (situation, count) in Situation::ALL.into_iter().zip(counts) {
                    let len = copies * count;
                    // The number of features is the same for every percept.
                    let dims = method.features(&Percept::default(), situation, gait).len;
                    let bytes = end..end + size_of::<f32>() * Tree::floats(len, dims);
                    end = bytes.end;
                    sections.push(TreeSection { preset, gait: index, situation, len, dims, bytes });
                }
            }
        }
        sections
    }

    /// The bytes that follow the header: the trees, the samples and the checksum.
    pub fn body_bytes(&self) -> usize {
        let trees = self.sections().last().map_or(0, |section| section.bytes.end);
        trees + self.samples() * SAMPLE_BYTES + CHECKSUM_BYTES
    }

    /// Whether the layout can be worked out from this header without overflow.
    pub fn is_sound(&self) -> bool {
        // A gait has at least one sample, and cannot have more avoidance samples than samples in
        // all.
        let has_possible_size = |(gait, &avoiding): (&Gait, &usize)| {
            (1..=MAX_SAMPLES).contains(&gait.samples) && avoiding <= gait.samples
        };
        !self.gaits.is_empty()
            && self.gaits.len() == self.avoiding.len()
            && self.gaits.iter().zip(&self.avoiding).all(has_possible_size)
            && self.default.is_usable()
            && self.paper.is_usable()
    }
}
