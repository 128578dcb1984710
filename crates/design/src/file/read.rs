//! Makes a layout of a drawing.
//!
//! A layout is *bare* if it has only a boundary, and perhaps entrances. A *unit* is a plot or an
//! atrium as it is drawn. A *stroke* is one straight piece of a drawn path or wall.

use flaneur_base::{Error, Result, Vec2, counted, in_range, quote, quoted_list};
use flaneur_geometry::{Floor, Patch, area};
use flaneur_site::GeometryType;
use geo::Simplify;

use super::drawing::{DRAWING_TOLERANCE, Drawing};
use super::entrances::{add_entrance_to_boundary, add_entrances};
use super::feature::{LayoutRole, describe_feature, is_locked, name_of};
use super::import::DrawnUnit;
use super::write::VERSION;
use crate::brief::Brief;
use crate::geometry::{bounds, interior_point, is_simple, polygon_of, ring_of};
use crate::graph::{EdgeKind, Layout, Plot, PlotMarker, Stroke};

/// The areas that a boundary may have, in m².
const BOUNDARY_AREAS: std::ops::RangeInclusive<f64> = 100.0..=2e6;
/// The greatest width or height of a boundary, in metres.
const GREATEST_EXTENT: f64 = 5000.0;
const MOST_CORNERS: usize = 1000;
const MOST_STROKES: usize = 5000;
/// This stands for the type of a plot whose type is not known yet.
const UNTYPED: usize = usize::MAX;
/// The widths that a drawn path may have, in metres.
const PATH_WIDTHS: std::ops::RangeInclusive<f64> = 0.8..=60.0;

impl Drawing {
    /// Returns the layout that the features describe. If the boundary has several parts, `part`
    /// picks one: 1 is the largest part, 2 the second largest, and so on.
    pub fn layout(
        &self,
        brief: &Brief,
        part: Option<usize>,
        notes: &mut Vec<String>,
    ) -> Result<Layout> {
        // All steps run in one closure, so that the last line can add the file's name to any error.
        let mut read = || -> Result<Layout> {
            let mut layout = self.boundary(brief, part, notes)?;
            let origin = layout.origin;
            let units = self.units(brief, origin, notes)?;
            let entrances = self.entrances(origin)?;
            let strokes = self.strokes(brief, origin, notes)?;
            if !strokes.is_empty() {
                layout.blocks = self
                    .with_role(LayoutRole::Block)
                    .flat_map(|block| &block.parts)
                    .map(|ring| relative_ring(ring, origin))
                    .collect();
                draw_layout(&mut layout, &strokes, &units)?;
            } else if units.is_empty() {
                for (position, entrance) in entrances {
                    add_entrance_to_boundary(&mut layout, position, entrance)?;
                }
                return Ok(layout);
            } else {
                layout.import(&units, brief, notes)?;
            }
            add_entrances(&mut layout, entrances, brief, notes)?;
            self.give_default_type(&mut layout, brief, notes);
            layout.allow_flaws_and_check(brief).map(|()| layout)
        };
        read().map_err(|e: Error| e.in_file(&self.path))
    }

    /// Returns a bare layout, with the wishes that are stored on its boundary.
    fn boundary(
        &self,
        brief: &Brief,
        part: Option<usize>,
        notes: &mut Vec<String>,
    ) -> Result<Layout> {
        let Some(first) = self.with_role(LayoutRole::Boundary).next() else {
            return Err(Error::new("there is no boundary", "draw it as a polygon"));
        };
        if let Some(version) = first
            .properties
            .get("flaneur")
            .filter(|version| version.parse() != Ok(f64::from(VERSION)))
        {
            return Err(Error::new(
                format!(
                    "the layout has version {}, and this flaneur reads {VERSION}",
                    quote(version)
                ),
                "update flaneur",
            ));
        }
        let floor = Floor::combined(
            &Vec::from_iter(
                self.with_role(LayoutRole::Boundary).map(|feature| Patch::inside(&feature.parts)),
            ),
            &[],
        )?;
        // Each part is an outer ring followed by its holes, which have negative areas.
        let mut parts = Vec::from_iter(floor.rings().chunk_by(|_, next| area(next) < 0.0));
        parts.sort_by(|a, b| area(&b[0]).total_cmp(&area(&a[0])));
        let part_number = in_range("<<part>>", part.unwrap_or(1), 1..=parts.len())?;
        let rings = parts[part_number - 1];
        if parts.len() > 1 && part.is_none() {
            notes.push(format!(
                "the boundary has {} parts, and this is the largest; <<part 2>> takes the next",
                parts.len()
            ));
        }
        let [low, high] = bounds(&rings[0]);
        if let Some(hole) = rings.get(1) {
            let cause = format!("the boundary has a hole at ({:.1}, {:.1})", hole[0].x, hole[0].y);
            return Err(Error::new(
                cause,
                "give its outline alone, and draw a court as a site of the type `closed`",
            ));
        }
        let advise = |e: Error| e.or_else("check that the plan is in metres or degrees");
        in_range("the boundary's area in m²", area(&rings[0]).round(), BOUNDARY_AREAS)
            .map_err(advise)?;
        in_range(
            "the boundary's extent in metres",
            (high - low).max_element().round(),
            5.0..=GREATEST_EXTENT,
        )
        .map_err(advise)?;
        let origin = low.floor();
        let outline = polygon_of(&relative_ring(&rings[0], origin));
        let ring = ring_of(&outline.exterior().simplify(0.01));
        in_range("the number of the boundary's corners", ring.len(), 3..=MOST_CORNERS)?;
        if !is_simple(&ring) {
            return Err(Error::new("the boundary touches itself", "draw it as one plain outline"));
        }
        let mut layout = Layout { epsg: self.epsg, ..Layout::bare(ring, origin) };
        for wish in first.properties.get("wishes").iter().flat_map(|wishes| wishes.split(',')) {
            let (name, count) = wish.rsplit_once('=').unwrap_or((wish, ""));
            let count = count.trim().parse::<u16>().map_err(|_| {
                Error::new(format!("{} is no wish", quote(wish)), "write it as in shop=8")
            })?;
            layout.wishes.resize(brief.plot_types.len(), 0);
            let plot_type = brief.plot_type_named(name).ok_or_else(|| unknown_type(name, brief))?;
            layout.wishes[plot_type] = count.into();
        }
        Ok(layout)
    }

    /// Returns each plot and atrium that is drawn. A plot gets the type that its `type` property
    /// names. Otherwise the type is guessed from words in its properties. If that fails too, the
    /// type is [`UNTYPED`].
    fn units(
        &self,
        brief: &Brief,
        origin: Vec2,
        notes: &mut Vec<String>,
    ) -> Result<Vec<DrawnUnit>> {
        let mut units = Vec::new();
        let mut guessed = std::collections::BTreeSet::new();
        let has_paths = self.with_role(LayoutRole::Path).next().is_some();
        for (role, feature) in self
            .features
            .iter()
            .filter(|(role, _)| [LayoutRole::Plot, LayoutRole::Atrium].contains(role))
        {
            let given_type = feature.properties.get("type");
            let texts = Vec::from_iter(
                given_type
                    .into_iter()
                    .chain(feature.properties.get("category"))
                    .chain(&feature.name)
                    .map(|text| text.to_lowercase()),
            );
            // If several words match, the longest one decides.
            let words = brief.plot_types.iter().enumerate().flat_map(|(index, plot_type)| {
                plot_type.words.iter().map(move |word| (index, word.to_lowercase()))
            });
            let type_by_word = words
                .filter(|(_, word)| texts.iter().any(|text| text.contains(word)))
                .max_by_key(|(_, word)| word.len());
            let type_by_name = given_type.and_then(|name| brief.plot_type_named(name));
            if let Some((index, word)) = &type_by_word
                && type_by_name.is_none()
                && *role == LayoutRole::Plot
            {
                guessed.insert(format!("{word}={}", brief.plot_types[*index].name));
            }
            let found_type = type_by_name.or(type_by_word.map(|(index, _)| index));
            let plot_type = match (found_type, given_type) {
                _ if *role == LayoutRole::Atrium => None,
                (None, Some(name)) if has_paths => return Err(unknown_type(name, brief)),
                (found, _) => found.or(Some(UNTYPED)),
            };
            let plot = Plot {
                plot_type,
                name: name_of(feature),
                is_locked: is_locked(feature)?.unwrap_or(false),
                ..Plot::default()
            };
            let largest =
                feature.parts.iter().max_by(|a, b| area(a).abs().total_cmp(&area(b).abs()));
            let outline = relative_ring(largest.map_or(&[], Vec::as_slice), origin);
            let position = if feature.form == GeometryType::Area {
                interior_point(&polygon_of(&outline))
            } else {
                outline[0]
            };
            units.push(DrawnUnit { marker: PlotMarker { position, plot }, outline });
        }
        if !guessed.is_empty() {
            notes.push(format!("took types from words in the names: {}", quoted_list(guessed)));
        }
        Ok(units)
    }

    /// Returns the straight pieces of all paths and walls that are drawn.
    fn strokes(&self, brief: &Brief, origin: Vec2, notes: &mut Vec<String>) -> Result<Vec<Stroke>> {
        let mut strokes = Vec::new();
        let mut without_width = 0;
        for (role, feature) in self
            .features
            .iter()
            .filter(|(role, _)| [LayoutRole::Path, LayoutRole::Wall].contains(role))
        {
            let width_property = |key: &str| {
                let Some(text) = feature.properties.get(key) else { return Ok(None) };
                let number = text.trim().parse().map_err(|_| {
                    Error::new(
                        format!("the {key} {} is no number", quote(text)),
                        "give metres, as in 4.5",
                    )
                });
                number
                    .and_then(|metres| in_range(&format!("a path's {key}"), metres, PATH_WIDTHS))
                    .map(Some)
                    .map_err(|e| e.about(describe_feature(feature)))
            };
            let width = width_property("width")?;
            let is_locked = is_locked(feature)?.unwrap_or(false);
            if *role == LayoutRole::Path && width.is_none() {
                without_width += 1;
            }
            let kind = if *role == LayoutRole::Wall {
                EdgeKind::Wall
            } else {
                EdgeKind::Path {
                    width: width.unwrap_or(brief.widths.usual),
                    built: width_property("built")?,
                }
            };
            strokes.extend(feature.parts.iter().flat_map(|part| part.windows(2)).map(|pair| {
                Stroke { ends: [pair[0] - origin, pair[1] - origin], kind, is_locked }
            }));
        }
        if without_width > 0 {
            notes.push(format!(
                "{} without a `width` got {} m",
                counted(without_width, "path"),
                brief.widths.usual
            ));
        }
        in_range("the number of straight lines", strokes.len(), 0..=MOST_STROKES).map(|_| strokes)
    }

    /// Gives the brief's first type to each plot of no known type.
    fn give_default_type(&self, layout: &mut Layout, brief: &Brief, notes: &mut Vec<String>) {
        let untyped = layout.plots.iter_mut().filter(|plot| plot.plot_type == Some(UNTYPED));
        let mut count = 0;
        for plot in untyped {
            plot.plot_type = Some(0);
            count += 1;
        }
        if count > 0 {
            let name = quote(&brief.plot_types[0].name);
            notes.push(format!(
                "took {} of no known type as {name}; give each a `type`, or use <<type WORD=TYPE>>",
                counted(count, "site")
            ));
        }
    }
}

fn unknown_type(name: &str, brief: &Brief) -> Error {
    let known = quoted_list(brief.plot_types.iter().map(|plot_type| &plot_type.name));
    Error::new(
        format!("there is no type {} of site", quote(name.trim())),
        format!("give the <<venue>> or <<brief>> that has it, or use one of {known}"),
    )
}

/// Returns a ring measured from `origin`, without a repeated first point.
fn relative_ring(points: &[Vec2], origin: Vec2) -> Vec<Vec2> {
    let mut ring = Vec::from_iter(points.iter().map(|&point| point - origin));
    if ring.len() > 1 && ring.first() == ring.last() {
        ring.pop();
    }
    ring
}

/// Fills a bare layout with drawn lines, and gives each face the unit that lies in it.
fn draw_layout(layout: &mut Layout, strokes: &[Stroke], units: &[DrawnUnit]) -> Result<()> {
    let left_out = layout.draw(strokes);
    // A short piece that is left out is only the end of a line that was drawn a little too far.
    if let Some(stroke) =
        left_out.iter().find(|stroke| stroke.ends[0].distance(stroke.ends[1]) > DRAWING_TOLERANCE)
    {
        let cause = format!(
            "the line from {} to {} has the same site on both sides, or is joined to no other",
            layout.describe_point(stroke.ends[0]),
            layout.describe_point(stroke.ends[1])
        );
        return Err(Error::new(
            cause,
            "draw it on to another line or the boundary; a wall will do",
        ));
    }
    layout.remove_needless_nodes();
    let markers = Vec::from_iter(units.iter().map(|unit| unit.marker.clone()));
    for (index, found) in layout.markers_by_face(&markers).into_iter().enumerate() {
        let plot = match found[..] {
            [] => Plot { plot_type: Some(UNTYPED), ..Plot::default() },
            [only] => only.plot.clone(),
            [a, b, ..] => {
                let cause = format!(
                    "no line parts the sites at {} and {}",
                    layout.describe_point(a.position),
                    layout.describe_point(b.position)
                );
                return Err(Error::new(cause, "draw a wall between them, or remove one"));
            }
        };
        layout.plots[index] = Plot { ring: layout.plots[index].ring.clone(), ..plot };
    }
    Ok(())
}
