//! A boundary, a layout or a plan of shops, from the features of one or more files.

use std::path::PathBuf;

use flaneur_base::{Error, Result, Vec2, counted, in_range, quote, quoted_list};
use flaneur_geometry::{Floor, Patch, area};
use flaneur_site::{Feature, Form, read_layer};
use geo::Simplify;

use super::VERSION;
use crate::geometry::{bounds, inside, is_simple, nearest_on_ring, polygon_of, ring_of, sides};
use crate::graph::{Entrance, Mark, Stroke};
use crate::{Brief, Layout, Line, Plot};

/// In m², and in metres across.
const AREAS: std::ops::RangeInclusive<f64> = 100.0..=2e6;
const WIDEST: f64 = 5000.0;
const MOST_CORNERS: usize = 1000;
const MOST_STROKES: usize = 5000;
/// An entrance may be this many metres from where it belongs, and a line may overshoot by as much.
pub(super) const SLACK: f64 = 3.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Role {
    Boundary,
    Block,
    Plot,
    Atrium,
    Path,
    Wall,
    Entrance,
}

#[derive(Debug)]
pub struct Drawing {
    features: Vec<(Role, Feature)>,
    epsg: Option<u32>,
    path: PathBuf,
}

impl Drawing {
    /// A floor in any other format than GeoJSON or a shapefile gives a boundary and its doors.
    pub fn read(paths: &[PathBuf], notes: &mut Vec<String>) -> Result<Self> {
        let mut drawing = Self { features: Vec::new(), epsg: None, path: paths[0].clone() };
        for path in paths {
            let layer = match read_layer(path, notes)? {
                Some(own) => own,
                None => flaneur_site::read_site(path, None, notes)?.to_layer(),
            };
            drawing.epsg = drawing.epsg.or(layer.epsg);
            for own in layer
                .features
                .into_iter()
                .filter(|own| own.parts.iter().any(|part| !part.is_empty()))
            {
                drawing.features.push((role_of(&own).map_err(|e| e.in_file(path))?, own));
            }
        }
        if drawing.features.iter().all(|own| own.0 != Role::Boundary) {
            let size =
                |own: &Feature| own.parts.iter().map(|own| area(own).abs()).fold(0.0, f64::max);
            let areas = drawing.features.iter_mut().filter(|own| own.1.form == Form::Area);
            areas
                .max_by(|a, b| size(&a.1).total_cmp(&size(&b.1)))
                .into_iter()
                .for_each(|own| own.0 = Role::Boundary);
        }
        Ok(drawing)
    }

    /// Of a boundary with several parts, the `part`-th largest, from 1.
    pub fn layout(
        &self,
        brief: &Brief,
        part: Option<usize>,
        notes: &mut Vec<String>,
    ) -> Result<Layout> {
        let mut read = || {
            let mut layout = self.boundary(brief, part, notes)?;
            let origin = layout.origin;
            let (marks, entrances) = (self.marks(brief, origin, notes)?, self.entrances(origin)?);
            let strokes = self.strokes(brief, origin, notes)?;
            if !strokes.is_empty() {
                layout.blocks = self
                    .of(Role::Block)
                    .flat_map(|own| &own.parts)
                    .map(|own| local(own, origin))
                    .collect();
                drawn(&mut layout, &strokes, &marks)?;
            } else if marks.is_empty() {
                return entrances
                    .into_iter()
                    .try_for_each(|own| pierce(&mut layout, own))
                    .map(|()| layout);
            } else {
                layout.import(&marks, brief, notes)?;
            }
            open(&mut layout, entrances, brief, notes)?;
            self.type_the_rest(&mut layout, brief, notes);
            layout.accept(brief).map(|()| layout)
        };
        read().map_err(|e: Error| e.in_file(&self.path))
    }

    fn of(&self, role: Role) -> impl Iterator<Item = &Feature> {
        self.features.iter().filter(move |own| own.0 == role).map(|own| &own.1)
    }

    fn boundary(
        &self,
        brief: &Brief,
        part: Option<usize>,
        notes: &mut Vec<String>,
    ) -> Result<Layout> {
        let Some(first) = self.of(Role::Boundary).next() else {
            return Err(Error::new("there is no boundary", "draw it as a polygon"));
        };
        if let Some(own) =
            first.properties.get("flaneur").filter(|own| own.parse() != Ok(f64::from(VERSION)))
        {
            return Err(Error::new(
                format!("the layout has version {}, and this flaneur reads {VERSION}", quote(own)),
                "update flaneur",
            ));
        }
        let floor = Floor::combined(
            &Vec::from_iter(self.of(Role::Boundary).map(|own| Patch::inside(&own.parts))),
            &[],
        )?;
        let mut parts = Vec::from_iter(floor.rings().chunk_by(|_, next| area(next) < 0.0));
        parts.sort_by(|a, b| area(&b[0]).total_cmp(&area(&a[0])));
        let rings = parts[in_range("--part", part.unwrap_or(1), 1..=parts.len())? - 1];
        notes.extend((parts.len() > 1 && part.is_none()).then(|| {
            format!(
                "the boundary has {} parts, and this is the largest; --part 2 takes the next",
                parts.len()
            )
        }));
        let [low, high] = bounds(&rings[0]);
        if let Some(hole) = rings.get(1) {
            let cause = format!("the boundary has a hole at ({:.1}, {:.1})", hole[0].x, hole[0].y);
            return Err(Error::new(
                cause,
                "give its outline alone, and draw a court as a site of the type `closed`",
            ));
        }
        let advise = |e: Error| e.or_else("check that the plan is in metres or degrees");
        in_range("the boundary's area in m²", area(&rings[0]).round(), AREAS).map_err(advise)?;
        in_range(
            "the boundary's extent in metres",
            (high - low).max_element().round(),
            5.0..=WIDEST,
        )
        .map_err(advise)?;
        let ring = ring_of(&polygon_of(&local(&rings[0], low.floor())).exterior().simplify(0.01));
        in_range("the number of the boundary's corners", ring.len(), 3..=MOST_CORNERS)?;
        if !is_simple(&ring) {
            return Err(Error::new("the boundary touches itself", "draw it as one plain outline"));
        }
        let mut layout = Layout { epsg: self.epsg, ..Layout::bare(ring, low.floor()) };
        for wish in first.properties.get("wishes").iter().flat_map(|own| own.split(',')) {
            let (name, count) = wish.rsplit_once('=').unwrap_or((wish, ""));
            let count = count.trim().parse::<u16>().map_err(|_| {
                Error::new(format!("{} is no wish", quote(wish)), "write it as in shop=8")
            })?;
            layout.wishes.resize(brief.sorts.len(), 0);
            layout.wishes[brief.sort_named(name).ok_or_else(|| unknown_sort(name, brief))?] =
                count.into();
        }
        Ok(layout)
    }

    /// Each site and atrium, with its outline if it has one. A site of no known type has no sort yet.
    fn marks(
        &self,
        brief: &Brief,
        origin: Vec2,
        notes: &mut Vec<String>,
    ) -> Result<Vec<(Mark, Vec<Vec2>)>> {
        let (mut marks, mut guessed) = (Vec::new(), std::collections::BTreeSet::new());
        let has_lines = self.of(Role::Path).next().is_some();
        for (role, own) in
            self.features.iter().filter(|own| [Role::Plot, Role::Atrium].contains(&own.0))
        {
            let given = own.properties.get("type");
            let texts = Vec::from_iter(
                given
                    .into_iter()
                    .chain(own.properties.get("category"))
                    .chain(&own.name)
                    .map(|own| own.to_lowercase()),
            );
            // The longest word is the most telling.
            let words = brief.sorts.iter().enumerate().flat_map(|(index, own)| {
                own.words.iter().map(move |word| (index, word.to_lowercase()))
            });
            let by_word = words
                .filter(|own| texts.iter().any(|text| text.contains(&own.1)))
                .max_by_key(|own| own.1.len());
            let is_guessed =
                given.is_none_or(|own| brief.sort_named(own).is_none()) && *role == Role::Plot;
            guessed.extend(
                by_word
                    .iter()
                    .filter(|_| is_guessed)
                    .map(|own| format!("{}={}", own.1, brief.sorts[own.0].name)),
            );
            let sort = match (
                given.and_then(|own| brief.sort_named(own)).or(by_word.map(|own| own.0)),
                given,
            ) {
                _ if *role == Role::Atrium => None,
                (None, Some(name)) if has_lines => return Err(unknown_sort(name, brief)),
                (own, _) => own.or(Some(UNTYPED)),
            };
            let site = Plot {
                sort,
                name: name_of(own),
                is_locked: is_locked(own)?.unwrap_or(false),
                ..Plot::default()
            };
            let largest = own.parts.iter().max_by(|a, b| area(a).abs().total_cmp(&area(b).abs()));
            let outline = local(largest.map_or(&[], |own| own), origin);
            let at =
                if own.form == Form::Area { inside(&polygon_of(&outline)) } else { outline[0] };
            marks.push((Mark { at, site }, outline));
        }
        notes.extend(
            (!guessed.is_empty())
                .then(|| format!("took types from words in the names: {}", quoted_list(guessed))),
        );
        Ok(marks)
    }

    fn strokes(&self, brief: &Brief, origin: Vec2, notes: &mut Vec<String>) -> Result<Vec<Stroke>> {
        let (mut strokes, mut usual) = (Vec::new(), 0);
        for (role, own) in
            self.features.iter().filter(|own| [Role::Path, Role::Wall].contains(&own.0))
        {
            let metres = |key: &str| {
                let Some(text) = own.properties.get(key) else { return Ok(None) };
                let number = text.trim().parse().map_err(|_| {
                    Error::new(
                        format!("the {key} {} is no number", quote(text)),
                        "give metres, as in 4.5",
                    )
                });
                number
                    .and_then(|own| in_range(&format!("a path's {key}"), own, 0.8..=60.0))
                    .map(Some)
                    .map_err(|e| e.about(place(own)))
            };
            let (width, is_locked) = (metres("width")?, is_locked(own)?.unwrap_or(false));
            usual += usize::from(*role == Role::Path && width.is_none());
            let line = if *role == Role::Wall {
                Line::Wall
            } else {
                Line::Path { width: width.unwrap_or(brief.widths[1]), built: metres("built")? }
            };
            strokes.extend(own.parts.iter().flat_map(|own| own.windows(2)).map(|own| Stroke {
                ends: [own[0] - origin, own[1] - origin],
                line,
                is_locked,
            }));
        }
        notes.extend((usual > 0).then(|| {
            format!("{} without a `width` got {} m", counted(usual, "path"), brief.widths[1])
        }));
        in_range("the number of straight lines", strokes.len(), 0..=MOST_STROKES).map(|_| strokes)
    }

    fn entrances(&self, origin: Vec2) -> Result<Vec<(Vec2, Entrance)>> {
        let mut all = Vec::<(Vec2, Entrance)>::new();
        for own in self.of(Role::Entrance) {
            let points = own.parts.concat();
            let middle = vec![points.iter().sum::<Vec2>() / points.len() as f64];
            for at in if own.form == Form::Points { points } else { middle } {
                let names = [name_of(own)]
                    .into_iter()
                    .chain((all.len() + 1..).map(|own| format!("entrance {own}")));
                let name = names
                    .into_iter()
                    .find(|name| !name.is_empty() && all.iter().all(|own| own.1.name != *name))
                    .unwrap_or_default();
                all.push((
                    at - origin,
                    Entrance { name, is_locked: is_locked(own)?.unwrap_or(true) },
                ));
            }
        }
        in_range("the number of entrances", all.len(), 0..=100).map(|_| all)
    }

    fn type_the_rest(&self, layout: &mut Layout, brief: &Brief, notes: &mut Vec<String>) {
        let untyped = layout.sites.iter_mut().filter(|own| own.sort == Some(UNTYPED));
        if let count @ 1.. = untyped.map(|own| own.sort = Some(0)).count() {
            let name = quote(&brief.sorts[0].name);
            notes.push(format!(
                "took {} of no known type as {name}; give each a `type`, or use --type WORD=TYPE",
                counted(count, "site")
            ));
        }
    }
}

/// In place of a sort, until the first one is given.
pub(super) const UNTYPED: usize = usize::MAX;

fn role_of(feature: &Feature) -> Result<Role> {
    let named = |key: &str| {
        Some(match feature.properties.get(key)?.trim().to_lowercase().trim_end_matches('s') {
            "boundary" | "floor" | "outline" => Role::Boundary,
            "block" => Role::Block,
            "site" | "shop" | "zone" => Role::Plot,
            "atrium" => Role::Atrium,
            "path" | "corridor" => Role::Path,
            "wall" => Role::Wall,
            "entrance" | "door" | "exit" => Role::Entrance,
            _ => return None,
        })
    };
    let role = match (named("role"), feature.properties.get("role"), feature.form) {
        (Some(own), ..) => own,
        (None, Some(own), _) => {
            let cause = format!("{}: there is no role {}", place(feature), quote(own));
            return Err(Error::new(cause, "use boundary, site, atrium, path, wall or entrance"));
        }
        (.., form) => ["type", "kind", "layer", "category"].into_iter().find_map(named).unwrap_or(
            match form {
                Form::Lines => Role::Path,
                Form::Points if !feature.properties.contains_key("type") => Role::Entrance,
                _ => Role::Plot,
            },
        ),
    };
    match (role, feature.form) {
        (Role::Path | Role::Wall, Form::Lines) | (Role::Boundary | Role::Block, Form::Area) => {
            Ok(role)
        }
        (Role::Plot | Role::Atrium, Form::Area | Form::Points) | (Role::Entrance, _) => Ok(role),
        _ => Err(Error::new(
            format!("{}: its geometry does not suit its role", place(feature)),
            "draw paths and walls as lines, and the boundary and sites as polygons",
        )),
    }
}

fn place(feature: &Feature) -> String {
    let first = feature.parts.iter().flatten().next().copied().unwrap_or_default();
    format!("the feature at ({:.1}, {:.1})", first.x, first.y)
}

fn name_of(feature: &Feature) -> String {
    let name = String::from_iter(
        feature.name.iter().flat_map(|own| own.chars()).filter(|own| !own.is_control()).take(45),
    );
    name.trim().into()
}

fn is_locked(feature: &Feature) -> Result<Option<bool>> {
    let Some(text) = feature.properties.get("locked") else { return Ok(None) };
    // GDAL saves a column of booleans with gaps as reals.
    match (&text.trim().to_lowercase()[..], text.trim().parse::<f64>()) {
        ("true" | "t" | "yes", _) | (_, Ok(1.0)) => Ok(Some(true)),
        ("false" | "f" | "no", _) | (_, Ok(0.0)) => Ok(Some(false)),
        _ => Err(Error::new(
            format!("{}: `locked` is {}", place(feature), quote(text)),
            "write true or false",
        )),
    }
}

fn unknown_sort(name: &str, brief: &Brief) -> Error {
    let known = quoted_list(brief.sorts.iter().map(|own| &own.name));
    Error::new(
        format!("there is no type {} of site", quote(name.trim())),
        format!("give the --venue or --brief that has it, or use one of {known}"),
    )
}

fn local(points: &[Vec2], origin: Vec2) -> Vec<Vec2> {
    let mut ring = Vec::from_iter(points.iter().map(|&own| own - origin));
    if ring.len() > 1 && ring.first() == ring.last() {
        ring.pop();
    }
    ring
}

fn drawn(layout: &mut Layout, strokes: &[Stroke], marks: &[(Mark, Vec<Vec2>)]) -> Result<()> {
    if let Some(own) =
        layout.draw(strokes).iter().find(|own| own.ends[0].distance(own.ends[1]) > SLACK)
    {
        let cause = format!(
            "the line from {} to {} has the same site on both sides, or is joined to no other",
            layout.place(own.ends[0]),
            layout.place(own.ends[1])
        );
        return Err(Error::new(
            cause,
            "draw it on to another line or the boundary; a wall will do",
        ));
    }
    layout.tidy();
    let marks = Vec::from_iter(marks.iter().map(|own| own.0.clone()));
    for (index, found) in layout.marks_by_face(&marks).into_iter().enumerate() {
        let site = match found[..] {
            [] => Plot { sort: Some(UNTYPED), ..Plot::default() },
            [only] => only.site.clone(),
            [a, b, ..] => {
                let cause = format!(
                    "no line parts the sites at {} and {}",
                    layout.place(a.at),
                    layout.place(b.at)
                );
                return Err(Error::new(cause, "draw a wall between them, or remove one"));
            }
        };
        layout.sites[index] = Plot { ring: layout.sites[index].ring.clone(), ..site };
    }
    Ok(())
}

/// Puts an entrance into a bare boundary.
fn pierce(layout: &mut Layout, (at, entrance): (Vec2, Entrance)) -> Result<()> {
    let (side, foot) = nearest_on_ring(&layout.face(0), at);
    if foot.distance(at) > SLACK {
        let cause = format!(
            "the entrance {} at {} is not on the boundary",
            quote(&entrance.name),
            layout.place(at)
        );
        return Err(Error::new(cause, format!("put it within {SLACK} m of it")));
    }
    if layout.open_entrance(foot, 0.3, entrance.clone(), |_, _| true).is_none() {
        let ends = sides(&layout.sites[0].ring).nth(side).unwrap_or_default();
        let node = layout.insert_node(ends, foot);
        layout.nodes[node].entrance = Some(entrance);
    }
    Ok(())
}

/// Without any that are given, there is one wherever a path that is wide enough meets the boundary.
fn open(
    layout: &mut Layout,
    given: Vec<(Vec2, Entrance)>,
    brief: &Brief,
    notes: &mut Vec<String>,
) -> Result<()> {
    if given.is_empty() {
        let is_wide = |node: usize| {
            layout.edges_at(node).any(|own| own.line.width() >= Some(brief.widths[0]))
        };
        let mut nodes = Vec::<usize>::new();
        for node in
            (0..layout.nodes.len()).filter(|&own| layout.nodes[own].is_outer && is_wide(own))
        {
            let is_new = nodes.iter().all(|&own| layout.length([own, node]) > 2.0 * SLACK);
            nodes.extend(is_new.then_some(node));
        }
        for (number, &node) in (1..).zip(&nodes) {
            layout.nodes[node].entrance =
                Some(Entrance { name: format!("entrance {number}"), is_locked: true });
        }
        notes.push(format!(
            "none is given, so there is an entrance wherever a path of {} m meets the boundary: {}",
            brief.widths[0],
            nodes.len()
        ));
    }
    // The middle of a corridor is found only roughly in an imported plan.
    let reach = if layout.blocks.is_empty() { SLACK } else { 5.0 * SLACK };
    for (at, entrance) in given {
        let cause = format!(
            "no path meets the boundary at the entrance {} at {}",
            quote(&entrance.name),
            layout.place(at)
        );
        layout
            .open_entrance(at, reach, entrance, Layout::is_on_path)
            .ok_or_else(|| Error::new(cause, "draw one, or move the entrance"))?;
    }
    Ok(())
}
