//! One simulation of shoppers with needs. It takes steps of a second, and ignores collisions.
//!
//! A *place* is a plot or an entrance. A *stop* is a junction or a plot's door, and a *link* joins
//! two stops. A *piece* is a few metres of path, over which the density is measured.

use flaneur_base::Rng;
use rand::{RngExt, SeedableRng};

use super::crowding::{COZY_WIDTH, speed_share};
use super::needs::Needs;
use super::prepared::PreparedLayout;
use super::sums::{CrowdSums, PieceSums, PlotSums};

/// The crowd enters during this share of the duration. Measuring starts after twice as long.
const FILLING_SHARE: f64 = 1.0 / 12.0;
/// A shopper who finds no plot for a need tries again after this many seconds.
const RETRY_SECONDS: u32 = 60;

#[derive(Debug, Clone, Default)]
struct Shopper {
    kind: usize,
    needs: Needs,
    /// The time when the visit is over.
    leaves_at: f64,
    /// The plot or entrance that the shopper is at, or is walking to.
    place: usize,
    is_inside: bool,
}

/// A shopper on the way from one stop to another.
#[derive(Debug, Clone, Copy)]
struct WalkingShopper {
    shopper_index: usize,
    pace: f64,
    goal: usize,
    /// The stop behind the shopper.
    from: usize,
    link: usize,
    /// The stop ahead.
    next: usize,
    /// How far into the link the shopper is.
    metres: f64,
    piece: usize,
}

/// One simulation of a layout, with one seed.
pub(super) struct ShopperSimulation<'a> {
    prepared: &'a PreparedLayout<'a>,
    rng: Rng,
    now: u32,
    shoppers: Vec<Shopper>,
    /// For each shopper, the second of the next decision. While a shopper walks, that second lies
    /// in the past, so no decision is made.
    decides_at: Vec<u32>,
    walkers: Vec<WalkingShopper>,
    /// How many people are in each plot.
    occupancy: Vec<u32>,
    sums: CrowdSums,
}

impl<'a> ShopperSimulation<'a> {
    /// Returns a simulation in which nobody has entered yet. Each shopper gets a random time to
    /// enter.
    pub fn new(prepared: &'a PreparedLayout, seed: u64) -> Self {
        let mut rng = Rng::seed_from_u64(seed);
        let shopper_count = prepared.brief.shoppers;
        let plots = prepared.layout.plots.len();
        let decides_at = (0..shopper_count)
            .map(|_| (FILLING_SHARE * prepared.brief.duration * rng.random::<f64>()) as u32)
            .collect();
        // Each shopper starts as if they had just left by the first entrance.
        let shoppers = vec![Shopper { place: plots, ..Shopper::default() }; shopper_count];
        let sums = CrowdSums {
            plots: vec![PlotSums::default(); plots],
            pieces: vec![PieceSums::default(); prepared.piece_areas.len()],
            ..CrowdSums::default()
        };
        Self {
            prepared,
            rng,
            now: 0,
            shoppers,
            decides_at,
            walkers: Vec::new(),
            occupancy: vec![0; plots],
            sums,
        }
    }

    /// Simulates the brief's whole duration.
    pub fn run(mut self) -> CrowdSums {
        let empty_sums = self.sums.clone();
        let PreparedLayout { brief, piece_areas, .. } = self.prepared;
        let mut walkers_on_piece = vec![0_u32; piece_areas.len()];
        let mut speeds = vec![1.0; piece_areas.len()];
        for now in 0..brief.duration as u32 {
            // Measuring starts here, so what was summed while the crowd entered is dropped.
            if now == (2.0 * FILLING_SHARE * brief.duration) as u32 {
                self.sums = empty_sums.clone();
            }
            self.now = now;
            self.sums.seconds += 1.0;
            for shopper_index in 0..self.decides_at.len() {
                if self.decides_at[shopper_index] == now {
                    self.decide(shopper_index);
                }
            }
            walkers_on_piece.fill(0);
            self.walkers.iter().for_each(|walker| walkers_on_piece[walker.piece] += 1);
            for (piece, &count) in
                walkers_on_piece.iter().enumerate().filter(|&(_, &count)| count > 0)
            {
                speeds[piece] = speed_share(f64::from(count) / piece_areas[piece]);
                let sums = &mut self.sums.pieces[piece];
                sums.presence += f64::from(count);
                sums.lost += f64::from(count) * (1.0 - speeds[piece]);
            }
            self.walk(&speeds);
            self.measure_coziness();
        }
        self.sums
    }

    /// Adds one second of each occupied plot to the sums. The discomfort grows as the density moves
    /// away from the ideal density of the plot's type.
    fn measure_coziness(&mut self) {
        let PreparedLayout { brief, layout, .. } = self.prepared;
        for ((plot, &count), sums) in
            layout.plots.iter().zip(&self.occupancy).zip(&mut self.sums.plots)
        {
            let Some(plot_type) = plot.plot_type.filter(|_| count > 0) else { continue };
            let ideal = brief.plot_types[plot_type].ideal_density;
            let deviations = (f64::from(count) / plot.area() / ideal - 1.0) / COZY_WIDTH;
            sums.presence += f64::from(count);
            sums.discomfort += f64::from(count) * (1.0 - (-0.5 * deviations * deviations).exp());
        }
    }

    /// Moves each walker for one second. `speeds` has the share of their pace that people keep on
    /// each piece.
    fn walk(&mut self, speeds: &[f64]) {
        // The list is taken out of `self` for a while, so that `arrive` can borrow `self`.
        let prepared = self.prepared;
        let mut walkers = std::mem::take(&mut self.walkers);
        walkers.retain_mut(|walker| {
            walker.metres += walker.pace * speeds[walker.piece];
            while walker.metres >= prepared.network.links[walker.link].length {
                if walker.next == walker.goal {
                    self.arrive(walker.shopper_index);
                    return false;
                }
                walker.metres -= prepared.network.links[walker.link].length;
                walker.from = walker.next;
                (walker.link, walker.next) = prepared.network.step(walker.from, walker.goal);
            }
            walker.piece = prepared.piece_at(walker.link, walker.from, walker.metres);
            true
        });
        self.walkers = walkers;
    }

    /// Lets a shopper enter the plot that they have reached. It counts the visit, and sets the time
    /// of their next decision. At an entrance, they decide again in the next second.
    fn arrive(&mut self, shopper_index: usize) {
        let shopper = &mut self.shoppers[shopper_index];
        let Some(plot_type) =
            self.prepared.layout.plots.get(shopper.place).and_then(|plot| plot.plot_type)
        else {
            self.decides_at[shopper_index] = self.now + 1;
            return;
        };
        shopper.is_inside = true;
        self.occupancy[shopper.place] += 1;
        self.sums.plots[shopper.place].visits += 1.0;
        let stay = self.prepared.brief.plot_types[plot_type].stay * self.rng.random_range(0.5..1.5);
        self.decides_at[shopper_index] = self.now + 1 + stay as u32;
    }

    /// Sends a shopper to the plot for their next need, or to the nearest exit once the visit is
    /// over. A shopper who has left is replaced by a newcomer at any entrance, so the crowd keeps
    /// its size. Each need and the walk to meet it are added to the sums.
    fn decide(&mut self, shopper_index: usize) {
        let PreparedLayout { brief, layout, network, choices, chances, .. } = self.prepared;
        let rng = &mut self.rng;
        let now = f64::from(self.now);
        let shopper = &mut self.shoppers[shopper_index];
        let plot_count = layout.plots.len();
        // A place with an index of `plot_count` or more is an entrance.
        if shopper.is_inside {
            shopper.is_inside = false;
            self.occupancy[shopper.place] -= 1;
        } else if shopper.place >= plot_count && now >= shopper.leaves_at {
            shopper.kind = self.prepared.kinds.draw(rng);
            let kind = &brief.kinds[shopper.kind];
            // The first shoppers get only a random part of a visit. Otherwise they would all leave
            // at about the same time.
            let is_first_visit = shopper.leaves_at == 0.0;
            let visit_factor = if is_first_visit {
                rng.random_range(0.01..1.0)
            } else {
                rng.random_range(0.5..1.5)
            };
            shopper.place = rng.random_range(plot_count..network.places.len());
            shopper.leaves_at = now + kind.visit * visit_factor;
            shopper.needs = Needs::on_entering(kind, now, rng);
        }
        let (kind, here) = (&brief.kinds[shopper.kind], shopper.place);
        let distance_to =
            |place: usize| network.distance(network.places[here], network.places[place]);
        if now >= shopper.leaves_at {
            shopper.place = (plot_count..network.places.len())
                .min_by(|&a, &b| distance_to(a).total_cmp(&distance_to(b)))
                .unwrap_or(plot_count);
        } else {
            let need = shopper.needs.take_most_urgent(kind, now, rng);
            self.sums.needs += 1.0;
            let plots_of_type = draw_by_chance(choices.plot_types[need].iter().copied(), rng)
                .map_or(&[][..], |plot_type| &choices.plots[plot_type]);
            let chances_from_here = &chances[here * plot_count..];
            let options =
                plots_of_type.iter().map(|&plot| (plot, f64::from(chances_from_here[plot])));
            let Some(plot) = draw_by_chance(options, rng) else {
                self.sums.unmet += 1.0;
                self.decides_at[shopper_index] = self.now + RETRY_SECONDS;
                return;
            };
            shopper.place = plot;
            self.sums.metres += distance_to(plot);
            self.sums.relative_walks += (distance_to(plot) / self.prepared.diagonal).min(1.0);
            if let Some(origin) = self.sums.plots.get_mut(here) {
                origin.trips += 1.0;
                origin.metres += distance_to(plot);
            }
        }
        let [from, goal] = [here, shopper.place].map(|place| network.places[place]);
        if from == goal {
            return self.arrive(shopper_index);
        }
        let (link, next) = network.step(from, goal);
        self.walkers.push(WalkingShopper {
            shopper_index,
            pace: kind.pace,
            goal,
            from,
            link,
            next,
            metres: 0.0,
            piece: self.prepared.piece_at(link, from, 0.0),
        });
    }
}

/// Draws one of some options, whose chances add up to 1. If rounding makes their sum less than 1,
/// the last option takes the rest. Returns `None` if no option has a chance.
fn draw_by_chance(options: impl Iterator<Item = (usize, f64)>, rng: &mut Rng) -> Option<usize> {
    let mut remaining = rng.random::<f64>();
    let mut last = None;
    for (option, chance) in options.filter(|&(_, chance)| chance > 0.0) {
        remaining -= chance;
        last = Some(option);
        if remaining < 0.0 {
            break;
        }
    }
    last
}
