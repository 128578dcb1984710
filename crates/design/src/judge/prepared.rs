//! What is worked out once for all simulations of a layout.
//!
//! A *stretch* is a path from one junction to the next. It is divided into *pieces* of a few
//! metres. A *link* is the part of a stretch between two *stops*, which are junctions or doors.

use flaneur_base::Weighted;

use super::choices::Choices;
use super::network::Network;
use crate::brief::Brief;
use crate::graph::Layout;

/// A layout and its brief, with the tables that all their simulations share.
pub(super) struct PreparedLayout<'a> {
    pub layout: &'a Layout,
    pub brief: &'a Brief,
    pub network: Network,
    pub choices: Choices,
    /// The table of [`Choices::chances`].
    pub chances: Vec<f32>,
    pub kinds: Weighted<usize>,
    pub diagonal: f64,
    /// The walkable area of each piece of path.
    pub piece_areas: Vec<f64>,
    stretch_pieces: Vec<StretchPieces>,
}

/// The pieces that one stretch is divided into.
#[derive(Clone, Copy)]
struct StretchPieces {
    first: usize,
    last: usize,
    per_metre: f64,
}

impl<'a> PreparedLayout<'a> {
    /// Builds the network, the shoppers' choices, and one list of the pieces of all stretches.
    pub fn new(layout: &'a Layout, brief: &'a Brief) -> Self {
        let network = Network::new(layout);
        let choices = Choices::new(layout, brief);
        let mut piece_areas = Vec::new();
        let add_pieces_of = |stretch: usize| {
            let (count, area) = network.pieces(stretch);
            let first = piece_areas.len();
            piece_areas.resize(first + count, area);
            StretchPieces {
                first,
                last: first + count - 1,
                per_metre: count as f64 / network.lengths[stretch],
            }
        };
        let stretch_pieces = (0..network.stretches.len()).map(add_pieces_of).collect();
        let kinds = brief.kind_shares();
        let chances = choices.chances(layout, brief, &network);
        Self {
            layout,
            brief,
            network,
            choices,
            chances,
            kinds,
            diagonal: layout.diagonal(),
            stretch_pieces,
            piece_areas,
        }
    }

    /// Returns the piece that lies some metres into a link, counted from the link's stop `from`.
    pub fn piece_at(&self, link: usize, from: usize, metres: f64) -> usize {
        let link = &self.network.links[link];
        let StretchPieces { first, last, per_metre } = self.stretch_pieces[link.stretch];
        let along = link.start + if link.ends[0] == from { metres } else { link.length - metres };
        (first + (along * per_metre) as usize).min(last)
    }
}
