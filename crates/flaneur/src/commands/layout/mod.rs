//! `flaneur layout`

#[macro_use]
mod options;

mod export;
mod import;
mod optimize;
mod score;
mod surrogate;

use std::path::{Path, PathBuf};

use flaneur_base::{Error, Result, counted, in_range, quote, quoted_list};
use flaneur_design::{Brief, Costs, Drawing, Layout, NEEDS, Score};
use flaneur_scenario::{BRIEF_DURATIONS, read_brief, set_in_brief};
use serde_json::{Map, Value, json};

pub use export::ExportLayout;
pub use import::ImportLayout;
pub use optimize::OptimizeLayout;
pub use options::Venue;
pub use score::ScoreLayout;
pub use surrogate::TestSurrogate;

struct Inputs<'a> {
    files: &'a [PathBuf],
    part: Option<usize>,
    brief: Option<&'a Path>,
    venue: Option<Venue>,
    tables: [(&'static str, &'a Vec<String>); 3],
    types: &'a [String],
    shoppers: Option<usize>,
    duration: Option<f64>,
}

impl Inputs<'_> {
    fn check(&self) -> Result<()> {
        self.shoppers
            .map(|own| in_range("--shoppers", own, 1..=Brief::MOST_SHOPPERS))
            .transpose()?;
        self.duration.map(|own| in_range("--duration", own, BRIEF_DURATIONS)).transpose().map(drop)
    }

    /// Not yet settled.
    fn brief(&self, notes: &mut Vec<String>) -> Result<Brief> {
        let mut brief = read_brief(self.brief, self.venue.map(Venue::name), notes)?;
        for (table, pairs) in self.tables {
            set_in_brief(&mut brief, table, pairs).map_err(|e| e.about(format!("--{table}")))?;
        }
        for pair in self.types {
            let own = pair.rsplit_once('=').filter(|own| !own.0.trim().is_empty());
            let (word, sort) = own
                .and_then(|(word, name)| Some((word, brief.sort_named(name)?)))
                .ok_or_else(|| {
                let known = quoted_list(brief.sorts.iter().map(|own| &own.name));
                Error::new(
                    format!("--type cannot take {}", quote(pair)),
                    format!("write WORD=TYPE, with one of {known}"),
                )
            })?;
            brief.sorts[sort].words.push(word.trim().into());
        }
        brief.shoppers = self.shoppers.unwrap_or(brief.shoppers);
        brief.duration = self.duration.unwrap_or(brief.duration);
        Ok(brief)
    }

    /// The layout may be bare.
    fn read(&self, notes: &mut Vec<String>) -> Result<(Layout, Brief)> {
        let brief = self.brief(notes)?;
        let Some(first) = self.files.first() else {
            return Err(Error::new("there is no layout", "name its file as `input`"));
        };
        let layout = Drawing::read(self.files, notes)?.layout(&brief, self.part, notes)?;
        let brief = brief.settled(&layout).map_err(|e| e.in_file(first))?;
        let wished = brief.sorts.iter().zip(&brief.wishes).filter(|own| *own.1 > 0);
        let stay = wished.map(|own| own.0.stay).fold(0.0, f64::max);
        notes.extend((brief.duration < 2.0 * stay).then(|| {
            format!("the sites hardly fill in {} s, since a stay lasts up to {stay} s; give a longer --duration", brief.duration)
        }));
        if let count @ 1.. = if layout.is_bare() { 0 } else { layout.flawed(&brief) } {
            notes.push(format!(
                "too small, too slender, or with a needle or a neck: {}; a search makes none worse",
                counted(count, "site")
            ));
        }
        Ok((layout, brief))
    }

    fn read_whole(&self, notes: &mut Vec<String>) -> Result<(Layout, Brief)> {
        let (layout, brief) = self.read(notes)?;
        if layout.is_bare() {
            let error = Error::new(
                "this is a boundary without paths or shops",
                "fill it with `flaneur layout optimize`",
            );
            return Err(error.in_file(&self.files[0]));
        }
        Ok((layout, brief))
    }
}

/// What a score says of needs that found no site.
fn unmet(name: &str, layout: &Layout, score: &Score, brief: &Brief) -> Option<String> {
    let counts = layout.counts(brief.sorts.len());
    let sorts = || brief.sorts.iter().enumerate().filter(|own| own.1.need.is_some());
    let missing = sorts()
        .filter(|own| brief.wishes[own.0] > 0 && counts[own.0] == 0)
        .map(|own| &own.1.name[..]);
    let is_known = |need: usize| {
        sorts().any(|(sort, own)| own.need == Some(need) && brief.wishes[sort] + counts[sort] > 0)
    };
    let needs = (0..NEEDS.len()).filter(|&own| !is_known(own)).map(|own| NEEDS[own]);
    (score.unmet > 0.0).then(|| {
        format!(
            "{name}: {:.0}% of needs find no site, and cost 1 each: {}",
            100.0 * score.unmet,
            quoted_list(missing.chain(needs))
        )
    })
}

fn figures(layout: &Layout, score: &Score, brief: &Brief) -> Value {
    let costs = Map::from_iter(
        Costs::NAMES
            .iter()
            .zip(score.costs.0)
            .map(|(name, own)| (name.replace('-', "_"), own.into())),
    );
    let site = |((own, name), score): ((&flaneur_design::Plot, String), _)| {
        let sort = own.sort.map_or("atrium", |own| &brief.sorts[own].name);
        super::joined([
            json!({"name": name, "type": sort, "area": own.area(), "middle": layout.origin + own.middle()}),
            json!(score),
        ])
    };
    json!({
        "cost": score.costs.total(brief),
        "costs": costs,
        "cost_of_each_run": score.totals,
        "walk": score.walk,
        "unmet": score.unmet,
        "path_width": score.widths()[0],
        "walked_width": score.widths()[1],
        "site_ratio": layout.site_ratio(),
        "sites": Vec::from_iter(layout.sites.iter().zip(layout.names(brief)).zip(&score.sites).map(site)),
    })
}
