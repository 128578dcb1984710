//! A layout as a scenario, so that another simulator can check it.
//!
//! A *plot* is the ground of one shop or other place to visit. A *brief* says what the layout must
//! offer, and to whom. An *errand* is one visit to a plot.

use flaneur_base::{Result, Vec2};
use flaneur_continuous::scenario::Choose;
use flaneur_design::{Brief, EntrancePlace, Layout, VisitedType};

use crate::limits::TOUR_LENGTHS;
use crate::spec::{
    Amount, AttractorSpec, ChoiceSpec, DistributionSpec, FloorSpec, KindSpec, ModelSpec, Scenario,
    ShapeSpec, SourceSpec, StateSpec, TransitionSpec,
};

/// The name of the only kind of people.
const SHOPPER: &str = "shopper";
/// The name of the state in which shoppers walk to an exit.
const LEAVING: &str = "leaving";
/// The area of an entrance begins and ends at these distances inward from the entrance, in metres.
const ENTRANCE_NEAR: f64 = 0.4;
const ENTRANCE_FAR: f64 = 1.6;
/// To each side of the entrance's middle, the area covers this share of the path's width.
const ENTRANCE_SIDE_SHARE: f64 = 0.4;
/// For the area of an entrance, a path counts as at most this many metres wide.
const WIDEST_ENTRANCE: f64 = 6.0;
/// The chance of leaving after an errand is at most this, so that the weight of leaving is finite.
const HIGHEST_LEAVING_CHANCE: f64 = 0.9;
const SECONDS_PER_MINUTE: f64 = 60.0;

impl Scenario {
    /// The scenario in which the shoppers of a brief visit a layout. The layout must have more than
    /// a boundary and entrances. The brief must be completed, which fills in its `habits`.
    ///
    /// The number of shoppers does not depend on the layout, so that layouts can be compared.
    pub fn of_layout(layout: &Layout, brief: &Brief, model: ModelSpec) -> Result<Self> {
        let floor = layout.walkable_floor(brief)?.mapped(|point| point + layout.origin);
        let mut scenario = Self::on(FloorSpec::outline(ShapeSpec::Wkt(floor.to_wkt())));
        scenario.model = Some(model);
        scenario.duration = Some(brief.duration);

        let types = layout.visited_types(brief);
        let plot_names = layout.plot_names(brief);
        let export = LayoutExport { layout, brief, types, plot_names };
        for &plot in export.types.iter().flat_map(|visited| &visited.plots) {
            let zone = export.polygon(&layout.plots[plot].inner_outline());
            scenario.ground.zones.insert(&export.plot_names[plot], zone);
        }
        let entrance_table = match model {
            ModelSpec::Grid => &mut scenario.ground.entrances,
            ModelSpec::Continuous(_) => &mut scenario.ground.zones,
        };
        for entrance in layout.entrances() {
            entrance_table.insert(entrance.name, export.entrance_area(&entrance));
        }
        match model {
            ModelSpec::Grid => export.add_grid_visitors(&mut scenario),
            ModelSpec::Continuous(_) => export.add_continuous_shoppers(&mut scenario),
        }
        Ok(scenario)
    }
}

/// A layout and its brief, with what each part of the scenario needs from them.
struct LayoutExport<'a> {
    layout: &'a Layout,
    brief: &'a Brief,
    types: Vec<VisitedType>,
    plot_names: Vec<String>,
}

impl LayoutExport<'_> {
    /// A polygon of the layout, in the coordinates of its file and rounded to centimetres.
    fn polygon(&self, corners: &[Vec2]) -> ShapeSpec {
        let placed = |corner: &Vec2| ((self.layout.origin + corner) * 100.0).round() / 100.0;
        ShapeSpec::Corners(corners.iter().map(placed).collect())
    }

    /// A strip across the path, just inside an entrance.
    fn entrance_area(&self, entrance: &EntrancePlace) -> ShapeSpec {
        let along = entrance.inward.normalize();
        let side = entrance.inward.perp().clamp_length_max(WIDEST_ENTRANCE) * ENTRANCE_SIDE_SHARE;
        let (near, far) = (along * ENTRANCE_NEAR, along * ENTRANCE_FAR);
        let corners = [near - side, far - side, far + side, near + side];
        self.polygon(&corners.map(|corner| entrance.position + corner))
    }

    /// How strongly a plot attracts shoppers, compared with other plots of its type.
    fn plot_weight(&self, plot: usize) -> f64 {
        self.layout.plots[plot].area().sqrt()
    }

    /// The rate of arrivals that keeps the brief's number of shoppers present.
    fn arrivals_per_second(&self) -> f64 {
        self.brief.shoppers as f64 / self.brief.habits.seconds
    }

    /// Adds an attractor for each plot, and visitors who plan their own tours.
    fn add_grid_visitors(&self, scenario: &mut Scenario) {
        let Brief { duration, habits, .. } = *self.brief;
        scenario.visitors = Some((self.arrivals_per_second() * duration).ceil() as usize);
        scenario.entering = Some(duration);
        for visited in &self.types {
            let plot_type = &self.brief.plot_types[visited.plot_type];
            let total_weight: f64 = visited.plots.iter().map(|&plot| self.plot_weight(plot)).sum();
            // A visitor of the grid stops at three shelves on average, so each stop lasts about a
            // third of the stay.
            let (min, max) = (rounded(plot_type.stay / 6.0), rounded(plot_type.stay / 2.0));
            for &plot in &visited.plots {
                let attraction = 100.0 * visited.share * self.plot_weight(plot) / total_weight;
                let attractor = AttractorSpec {
                    category: Some(plot_type.name.clone()),
                    attraction: Some(rounded(attraction)),
                    hold: Some(Amount::Between { min, max }),
                    ..AttractorSpec::default()
                };
                scenario.ground.attractors.insert(&self.plot_names[plot], attractor);
            }
        }
        // On the grid, half of a visitor's targets are plain places on the floor. So a visitor
        // needs two targets for each errand.
        let target_count = (2.0 * habits.errands).round().min(*TOUR_LENGTHS.end());
        let shopper = KindSpec {
            pace: Some(Amount::Fixed(rounded(habits.pace))),
            targets: Some(Amount::Fixed(target_count)),
            wander: Some(Amount::Fixed(0.0)),
            ..KindSpec::default()
        };
        scenario.kinds.insert(SHOPPER, shopper);
    }

    /// Adds a stream of shoppers, and the states that lead them from plot to plot and then out.
    fn add_continuous_shoppers(&self, scenario: &mut Scenario) {
        let pace = Amount::Distribution(DistributionSpec {
            family: None,
            mean: rounded(self.brief.habits.pace),
            sd: Some(0.15),
            min: Some(0.3),
            max: Some(3.2),
        });
        scenario.kinds.insert(SHOPPER, KindSpec { pace: Some(pace), ..KindSpec::default() });

        let entrances = ChoiceSpec::any_of(self.layout.entrances().map(|entrance| entrance.name));
        let first_errand =
            weighted_choice(self.types.iter().map(|visited| self.errand_state_and_share(visited)));
        let per_minute = rounded(SECONDS_PER_MINUTE * self.arrivals_per_second());
        let source = SourceSpec::stream(entrances.clone(), per_minute).beginning_in(first_errand);
        scenario.sources.push(source);
        for visited in &self.types {
            self.add_errand_states(scenario, visited);
        }
        scenario.states.insert(LEAVING, going_to_a_near_one(entrances));
    }

    /// Returns the name of the state in which shoppers walk to a type of plot. It also returns the
    /// share of all errands that go to this type.
    fn errand_state_and_share(&self, visited: &VisitedType) -> (String, f64) {
        let total_share: f64 = self.types.iter().map(|other| other.share).sum();
        let type_name = &self.brief.plot_types[visited.plot_type].name;
        (format!("to {type_name}"), visited.share / total_share)
    }

    /// Adds two states for one type of plot: walking to such a plot, and staying in it.
    fn add_errand_states(&self, scenario: &mut Scenario, visited: &VisitedType) {
        let plot_type = &self.brief.plot_types[visited.plot_type];
        let (walking, share) = self.errand_state_and_share(visited);
        let staying = format!("in {}", plot_type.name);

        let plots = visited
            .plots
            .iter()
            .map(|&plot| (self.plot_names[plot].clone(), self.plot_weight(plot)));
        let on_arrival = TransitionSpec { arrived: true, ..TransitionSpec::to(staying.as_str()) };
        scenario
            .states
            .insert(walking, going_to_a_near_one(weighted_choice(plots)).then(on_arrival));

        // The next errand is of another type, since the nearest plot of this type is the one that
        // the shopper is in.
        let other_types = self.types.iter().filter(|other| other.plot_type != visited.plot_type);
        let leaving_chance = (1.0 / self.brief.habits.errands).min(HIGHEST_LEAVING_CHANCE);
        // The weights of the other errands add up to `1 - share`. This weight is chosen so that its
        // share of the total weight is `leaving_chance`.
        let leaving_weight = leaving_chance / (1.0 - leaving_chance) * (1.0 - share);
        let exit = (LEAVING.to_owned(), leaving_weight);
        let next = weighted_choice(
            other_types.map(|other| self.errand_state_and_share(other)).chain([exit]),
        );
        let stay = Amount::Between { min: 0.5 * plot_type.stay, max: 1.5 * plot_type.stay };
        let after_stay = TransitionSpec { stayed: Some(stay), ..TransitionSpec::to(next) };
        scenario.states.insert(staying, StateSpec::going_to(ChoiceSpec::SAME).then(after_stay));
    }
}

/// A state in which people choose among `targets` by their distance.
fn going_to_a_near_one(targets: ChoiceSpec) -> StateSpec {
    StateSpec { choose: Some(Choose::Distance), ..StateSpec::going_to(targets) }
}

/// A choice whose weights are rounded, but never to zero.
fn weighted_choice(weights: impl Iterator<Item = (String, f64)>) -> ChoiceSpec {
    ChoiceSpec::weighted(weights.map(|(name, weight)| (name, rounded(weight).max(1e-4))))
}

/// Rounds to four decimals, so that the file is easy to read.
fn rounded(number: f64) -> f64 {
    (number * 1e4).round() / 1e4
}
