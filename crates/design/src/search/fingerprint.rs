//! The hash by which a checkpoint is matched to its search.
//!
//! Checkpoints store this hash, so the text that is hashed is part of their format. It is written
//! out here, and so does not change with the names in the code. Each struct is taken apart in full,
//! so that a new field cannot be forgotten.

use xxhash_rust::xxh3::xxh3_64;

use super::settings::LayoutSearch;
use crate::brief::{Brief, Habits, PathWidths, PlotType, ShopperKind};
use crate::graph::{EdgeKind, Layout, LayoutEdge, LayoutEntrance, LayoutNode, Plot, PlotShape};

/// Returns a hash of all that a search depends on.
pub(super) fn fingerprint(search: &LayoutSearch, start: &Layout, brief: &Brief) -> u64 {
    let LayoutSearch { budget, chains, is_exact, seed } = search;
    let text = format!(
        "{} Search {{ budget: {budget}, chains: {chains}, is_exact: {is_exact}, seed: {seed} }} {} {}",
        env!("CARGO_PKG_VERSION"),
        layout_text(start),
        brief_text(brief)
    );
    xxh3_64(text.as_bytes())
}

fn list_text<T>(elements: &[T], text_of: fn(&T) -> String) -> String {
    format!("[{}]", Vec::from_iter(elements.iter().map(text_of)).join(", "))
}

/// Returns the text that is hashed for a layout.
fn layout_text(layout: &Layout) -> String {
    let Layout { origin, epsg, boundary, blocks, wishes, nodes, edges, plots } = layout;
    let nodes = list_text(nodes, node_text);
    let edges = list_text(edges, edge_text);
    let plots = list_text(plots, plot_text);
    format!(
        "Layout {{ origin: {origin:?}, epsg: {epsg:?}, boundary: {boundary:?}, blocks: {blocks:?}, \
         wishes: {wishes:?}, nodes: {nodes}, edges: {edges}, sites: {plots} }}"
    )
}

fn node_text(LayoutNode { position, is_outer, is_corner, entrance }: &LayoutNode) -> String {
    let entrance = entrance.as_ref().map_or("None".into(), |LayoutEntrance { name, is_locked }| {
        format!("Some(Entrance {{ name: {name:?}, is_locked: {is_locked} }})")
    });
    format!(
        "Node {{ at: {position:?}, is_outer: {is_outer}, is_corner: {is_corner}, entrance: {entrance} }}"
    )
}

fn edge_text(LayoutEdge { ends, kind, is_locked }: &LayoutEdge) -> String {
    let kind = match kind {
        EdgeKind::Outer => "Outer".into(),
        EdgeKind::Wall => "Wall".into(),
        EdgeKind::Path { width, built } => format!("Path {{ width: {width:?}, built: {built:?} }}"),
    };
    format!("Edge {{ ends: {ends:?}, line: {kind}, is_locked: {is_locked} }}")
}

/// Returns the text that is hashed for a plot.
fn plot_text(Plot { plot_type, name, is_locked, ring, allowance, shape }: &Plot) -> String {
    let PlotShape { key, outline, area, flaw, front } = &**shape;
    format!(
        "Site {{ sort: {plot_type:?}, name: {name:?}, is_locked: {is_locked}, ring: {ring:?}, \
         allowance: {allowance:?}, shape: Shape {{ key: {key}, outline: {outline:?}, \
         area: {area:?}, flaw: {flaw:?}, front: {front:?} }} }}"
    )
}

/// Returns the text that is hashed for a brief.
fn brief_text(brief: &Brief) -> String {
    let Brief {
        plot_types,
        kinds,
        wishes,
        shoppers,
        crowd,
        duration,
        plot_share,
        plot_area,
        widths,
        entrances,
        atrium,
        weights,
        habits,
    } = brief;
    let PathWidths { least, usual, most } = widths;
    let Habits { needs, errands, seconds, pace } = habits;
    let plot_types = list_text(plot_types, plot_type_text);
    let kinds = list_text(kinds, kind_text);
    format!(
        "Brief {{ sorts: {plot_types}, kinds: {kinds}, wishes: {wishes:?}, shoppers: {shoppers}, \
         crowd: {crowd:?}, duration: {duration:?}, site_ratio: {plot_share:?}, \
         site_area: {plot_area:?}, widths: [{least:?}, {usual:?}, {most:?}], \
         entrances: {entrances}, atrium: {atrium:?}, weights: Weights({:?}), \
         habits: Habits {{ needs: {needs:?}, errands: {errands:?}, seconds: {seconds:?}, \
         pace: {pace:?} }} }}",
        weights.values
    )
}

fn plot_type_text(plot_type: &PlotType) -> String {
    let PlotType { name, need, draw, stay, ideal_density, reach, least_area, share, words } =
        plot_type;
    format!(
        "Sort {{ name: {name:?}, need: {need:?}, draw: {draw:?}, stay: {stay:?}, \
         ideal_density: {ideal_density:?}, reach: {reach:?}, least_area: {least_area:?}, \
         share: {share:?}, words: {words:?} }}"
    )
}

fn kind_text(ShopperKind { name, share, pace, visit, rates }: &ShopperKind) -> String {
    format!(
        "Shopper {{ name: {name:?}, share: {share:?}, pace: {pace:?}, visit: {visit:?}, rates: {rates:?} }}"
    )
}
