//! What a place is for, who comes, and what the planner wants.

use flaneur_base::{Error, Result, Weighted};
use serde::Serialize;

use crate::judge::Habits;
use crate::{Layout, MOST_SITES};

pub const NEEDS: [&str; 4] = ["buy", "eat", "rest", "toilet"];

/// A type of site.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Sort {
    pub name: String,
    /// The need that it meets. Without one, it is closed to shoppers and to change.
    pub need: Option<usize>,
    /// How many want one site of it, against one of another type for that need.
    pub draw: f64,
    /// The mean seconds of a visit.
    pub stay: f64,
    /// In people per m².
    pub ideal_density: f64,
    /// Each so many metres farther make a site less likely by a factor of e.
    pub reach: f64,
    pub least_area: f64,
    /// Its part of all sites, if there are no wishes.
    pub share: f64,
    /// A shape of a plan has this type if its name holds one of these.
    pub words: Vec<String>,
}

/// A kind of shopper.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Shopper {
    pub name: String,
    /// Its weight among those who enter.
    pub share: f64,
    pub pace: f64,
    /// The mean seconds from entering to heading out.
    pub visit: f64,
    /// How fast each need grows.
    pub rates: [f64; 4],
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize)]
pub struct Weights(pub [f64; 6]);

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Brief {
    pub sorts: Vec<Sort>,
    pub kinds: Vec<Shopper>,
    /// How many sites of each sort. Empty until someone says, or it is settled.
    pub wishes: Vec<usize>,
    /// How many are there at once, or 0 for `crowd` times the area.
    pub shoppers: usize,
    pub crowd: f64,
    pub duration: f64,
    /// The wished share of the area that sites take.
    pub site_ratio: f64,
    /// The usual area of a site, which gives their number if there are no wishes.
    pub site_area: f64,
    /// Of paths: the least, the usual and the most.
    pub widths: [f64; 3],
    /// For a boundary that has none.
    pub entrances: usize,
    /// Its area in a new layout, or 0.
    pub atrium: f64,
    pub weights: Weights,
    /// Known once it is settled.
    pub habits: Habits,
}

impl Brief {
    pub const MOST_SHOPPERS: usize = 200_000;

    /// Fills in the wishes and the crowd. Wishes that the brief does not have are the layout's:
    /// those stored with it, or else the sites that it has, or else as many as fit.
    pub fn settled(mut self, layout: &Layout) -> Result<Self> {
        let area = layout.area();
        if self.shoppers == 0 {
            self.shoppers =
                ((self.crowd * area / 10.0).round() as usize * 10).clamp(10, Self::MOST_SHOPPERS);
        }
        if self.wishes.is_empty() {
            self.wishes = match &layout.wishes[..] {
                [] if layout.is_bare() => self.usual_wishes(area),
                [] => layout.counts(self.sorts.len()),
                stored => stored.to_vec(),
            };
        }
        let least: f64 = self
            .sorts
            .iter()
            .zip(&self.wishes)
            .map(|(own, &count)| own.least_area * count as f64)
            .sum();
        let (cause, remedy) = match self.wishes.iter().sum::<usize>() {
            total if total > MOST_SITES => (
                format!("{total} sites are wished for, and the limit is {MOST_SITES}"),
                "wish for fewer, or raise `site-area`",
            ),
            _ if layout.is_bare() && least > 0.7 * area => (
                format!(
                    "the wished sites take at least {least:.0} m², and the boundary has {area:.0}"
                ),
                "check its unit, or wish for fewer",
            ),
            _ if self.open_sorts().next().is_none() => {
                ("no site is wished for that meets a need".into(), "add [wishes], as in shop = 8")
            }
            _ => return Ok(Self { habits: Habits::of(&self), ..self }),
        };
        Err(Error::new(cause, remedy))
    }

    fn usual_wishes(&self, area: f64) -> Vec<usize> {
        let total = (area * self.site_ratio / self.site_area).min(0.8 * MOST_SITES as f64);
        let shares: f64 = self.sorts.iter().map(|own| own.share).sum();
        let count =
            |own: &Sort| (total * own.share / shares).round().max(f64::from(own.share > 0.0));
        self.sorts.iter().map(|own| count(own) as usize).collect()
    }

    /// The kinds, by their shares.
    pub(crate) fn mix(&self) -> Weighted<usize> {
        Weighted(
            self.kinds.iter().map(|own| own.share).enumerate().filter(|own| own.1 > 0.0).collect(),
        )
    }

    /// Those that a site may be given.
    pub(crate) fn open_sorts(&self) -> impl Iterator<Item = usize> {
        (0..self.sorts.len()).filter(|&own| self.wishes[own] > 0 && self.sorts[own].need.is_some())
    }

    pub fn sort_named(&self, name: &str) -> Option<usize> {
        self.sorts.iter().position(|own| own.name.to_lowercase() == name.trim().to_lowercase())
    }
}
