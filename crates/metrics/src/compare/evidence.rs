//! Everything that is tallied of one set.

use flaneur_geometry::Floor;
use flaneur_tracks::{Track, Tracks};
use rayon::prelude::*;

use super::bootstrap::{Sparse, Tallies, block_of};
use super::distribution::{Bins, Distribution};
use super::occupancy::{Cell, cell_of};
use super::sample::{CONTACT, OnOneClock, Sample, blocks_by_time};
use super::star::{Edge, Nodes};
use super::{Measure, Options, Quantity};
use crate::crowd::BIN;
use crate::path::{PathMeasures, PathOptions, Series};
use crate::{Crowd, Diagram, Grid};

/// A sample's values, before the reference has said how to bin them.
pub(super) struct Values {
    people: usize,
    blocks: Vec<usize>,
    series: Vec<Series>,
    on_one_clock: OnOneClock,
}

/// What the reference fixes for every set.
pub(super) struct Yardsticks {
    pub path: PathOptions,
    pub nodes: Nodes,
    pub grid: Grid,
    bins: [Bins; 4],
}

pub(super) struct Evidence {
    /// In the order of [`Quantity::SCALARS`].
    pub distributions: Vec<Distribution>,
    pub occupancy: Sparse<Cell>,
    pub transitions: Sparse<Edge>,
    pub trips: Sparse<[usize; 2]>,
    /// For each bin of density, the sum of speeds and their count.
    pub diagram: Tallies,
    /// Each a sum and a weight, and whether its blocks are the sample's.
    pub means: Vec<(Measure, Tallies, bool)>,
    pub through_walls: Option<usize>,
    pub notes: Vec<String>,
}

impl Values {
    pub fn of(sample: &Sample, step: f64) -> Self {
        Self {
            people: sample.people,
            blocks: sample.spans.iter().map(|own| own.0).collect(),
            series: sample.spans.par_iter().map(|own| Series::of(&own.1, step)).collect(),
            on_one_clock: sample.on_one_clock(step),
        }
    }

    fn each(&self) -> impl Iterator<Item = (usize, &Series)> + Clone {
        self.blocks.iter().copied().zip(&self.series)
    }

    fn pooled(&self, part: usize) -> Vec<(usize, f64)> {
        self.each()
            .flat_map(|(block, own)| own.parts()[part].iter().map(move |&v| (block, v)))
            .collect()
    }
}

impl Yardsticks {
    pub fn of(reference: &Values, grid: Grid, options: &Options) -> Self {
        let mut positions: Vec<_> =
            reference.series.iter().flat_map(|own| &own.path).copied().collect();
        if positions.is_empty() {
            positions.push(grid.corner.into());
        }
        Self {
            path: options.path.with_tolerance_of(&reference.series),
            nodes: Nodes::new(&positions, options.nodes, options.node_layout, options.seed),
            grid,
            bins: Bins::for_speeds(reference.on_one_clock.speeds.iter().map(|own| own.1)),
        }
    }
}

impl Evidence {
    pub fn new(
        table: &Tracks,
        values: &Values,
        crowd: &Crowd,
        floor: &Floor,
        by: &Yardsticks,
    ) -> Self {
        let (people, OnOneClock { speeds, spacings }) = (values.people, &values.on_one_clock);
        let scalars = [speeds, &values.pooled(1), &values.pooled(2), spacings];
        let paths: Vec<_> =
            values.series.par_iter().map(|own| PathMeasures::of(own, &by.path)).collect();
        let track_blocks = blocks_by_time(table.tracks.iter().map(Track::start));

        let mut means = Vec::new();
        for (quantity, all) in Quantity::SCALARS.into_iter().zip(scalars) {
            let sizes = all.iter().map(|&(block, value)| (block, value.abs()));
            means.push((Measure::Mean(quantity), Tallies::of_mean(people, sizes), true));
        }
        means.extend(textures(values, &paths).map(|(measure, tallies)| (measure, tallies, true)));
        let contacts = spacings.iter().map(|&(block, gap)| (block, f64::from(gap < CONTACT)));
        means.push((Measure::Contact, Tallies::of_mean(people, contacts), true));
        let through_walls = floor.bounds().map(|_| {
            let crosses: Vec<_> =
                table.tracks.par_iter().map(|own| crosses_wall(own, floor)).collect();
            let shares =
                track_blocks.iter().copied().zip(crosses.iter().map(|&own| f64::from(own)));
            means.push((Measure::ThroughWalls, Tallies::of_mean(crosses.len(), shares), false));
            crosses.iter().filter(|&&own| own).count()
        });
        means.extend(at_sites(crowd).map(|(measure, tallies)| (measure, tallies, false)));

        let walks = || values.each().map(|(block, own)| (block, &own.path[..]));
        let cells = walks()
            .flat_map(|(block, path)| path.iter().map(move |&p| (block, cell_of(p, &by.grid))));
        let trips =
            track_blocks.iter().zip(&crowd.origins.ends).filter_map(|(&b, &own)| Some((b, own?)));
        Self {
            distributions: scalars
                .par_iter()
                .zip(by.bins)
                .map(|(all, bins)| Distribution::new(people, all, bins))
                .collect(),
            occupancy: Sparse::count(people, cells),
            transitions: by.nodes.transitions(people, walks()),
            trips: Sparse::count(table.tracks.len(), trips),
            diagram: by_density(&crowd.diagram),
            means,
            through_walls,
            notes: crate::path::notes(&paths, &by.path),
        }
    }
}

fn textures(values: &Values, paths: &[PathMeasures]) -> impl Iterator<Item = (Measure, Tallies)> {
    let tally = |pick: &dyn Fn(&PathMeasures) -> Option<f64>| {
        let found =
            values.blocks.iter().zip(paths).filter_map(|(&block, own)| Some((block, pick(own)?)));
        Tallies::of_mean(values.people, found)
    };
    let mut all = vec![(Measure::Fractal, tally(&|own| own.fractal_mean))];
    for (part, quantity) in Quantity::SCALARS.into_iter().take(3).enumerate() {
        let series = |own: &PathMeasures| [own.speed, own.acceleration, own.turning][part];
        all.push((Measure::ApproximateEntropy(quantity), tally(&|own| series(own).apen)));
        all.push((Measure::SampleEntropy(quantity), tally(&|own| series(own).sampen)));
    }
    all.into_iter()
}

fn at_sites(crowd: &Crowd) -> impl Iterator<Item = (Measure, Tallies)> {
    let flows = crowd.lines.iter().map(|line| {
        let mut headways =
            Tallies::of_sequence(line.events.windows(2).map(|e| e[1].time - e[0].time));
        // Crossings over seconds, and the first has no headway.
        headways.columns.reverse();
        headways.columns[0][0] += 1.0;
        (Measure::Flow(line.name.clone()), headways)
    });
    flows.chain(crowd.zones.iter().flat_map(|zone| {
        let densities = Tallies::of_sequence(zone.series.voronoi_density.iter().copied());
        let dwells = Tallies::of_sequence(zone.stays.iter().map(|visit| visit.dwell));
        [
            (Measure::Density(zone.name.clone()), densities),
            (Measure::Dwell(zone.name.clone()), dwells),
        ]
    }))
}

fn by_density(diagram: &Diagram) -> Tallies {
    let count = diagram.points.len();
    let mut tallies = Tallies::new(count, 0);
    for (rank, &[density, speed]) in diagram.points.iter().enumerate() {
        let bin = (f64::from(density) / BIN) as usize;
        tallies.columns.resize(tallies.columns.len().max(2 * bin + 2), Default::default());
        tallies.columns[2 * bin][block_of(rank, count)] += f64::from(speed);
        tallies.columns[2 * bin + 1][block_of(rank, count)] += 1.0;
    }
    tallies
}

/// Nothing is known of the way across a gap.
fn crosses_wall(track: &Track, floor: &Floor) -> bool {
    track.unbroken().into_iter().any(|(first, last)| {
        let points = &track.points[track.row_at(first)..=track.row_at(last)];
        !floor.contains(points[0]) || points.windows(2).any(|p| !floor.sees(p[0], p[1]))
    })
}
