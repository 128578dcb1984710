//! `flaneur layout optimize`

use std::path::{Path, PathBuf};

use flaneur_base::job::Job;
use flaneur_base::{Error, Result, counted, in_range, quote, quoted_list, write_file};
use flaneur_design::{
    Brief, Design, FinishedChains, Layout, LayoutSearch, ScoredLayout, SearchResult, to_geojson,
};
use flaneur_formats::output_extension;
use flaneur_report::LayoutReport;
use serde_json::json;

use super::results::{figures, spelled, unmet_note};
use crate::Summary;
use crate::commands::{
    DEFAULT_SEED, Stage, file_name, joined, journal_of, keep_inputs, progress_bar,
};
use crate::tasks::{RemoteTask, portable, side_by_side};

const USUAL_COUNT: usize = 4;
const USUAL_BUDGET: usize = 600;
/// Without the surrogate (the fast estimate of the costs), a search needs more simulations.
const USUAL_EXACT_BUDGET: usize = 4000;
const PROGRESS_STEPS: f64 = 1e6;

layout_command! {
    /// Design layouts for a boundary, or remodel one, by simulated annealing.
    #[command(after_help = "Examples:\n  \
        flaneur layout optimize boundary.geojson --wishes shop=12,cafe=3,seating=2,toilet=2 --report new.html -o new.geojson\n  \
        flaneur layout optimize today.geojson --lock supermarket --report better.html -o better.geojson")]
    pub struct OptimizeLayout {
        /// A boundary with its entrances, or a layout or a plan of shops to remodel
        #[arg(required = true)]
        #[serde(deserialize_with = "crate::commands::one_or_more")]
        input: Vec<PathBuf>,
        /// The best layout: .geojson. The others get -2, -3 and so on, and a journal lets a search resume.
        #[arg(short, long)]
        output: PathBuf,
        /// Also write a page with before and after: .html
        #[arg(long, value_name = "FILE")]
        report: Option<PathBuf>,
        /// Keep this as it is: a site's or an entrance's name, a type, or all sites, paths or walls
        #[arg(long, value_name = "NAME")]
        #[serde(default, deserialize_with = "crate::commands::one_or_more")]
        lock: Vec<String>,
        /// Let the given entrances move too
        #[arg(long)]
        #[serde(default)]
        free_entrances: bool,
        /// Simulate every move, with no surrogate
        #[arg(long)]
        #[serde(default)]
        exact: bool,
        /// How many layouts to search for, each in a chain of its own [default: 4]
        #[arg(long, value_name = "N")]
        count: Option<usize>,
        /// How many simulations in all [default: 600, or 4000 with --exact]
        #[arg(long, value_name = "N")]
        budget: Option<usize>,
        /// Further searches with other seeds, within the same budget [default: 0]
        #[arg(long, value_name = "N")]
        restarts: Option<usize>,
        /// One seed gives one result, on any number of threads [default: 1]
        #[arg(long)]
        seed: Option<u64>,
    }
}

impl OptimizeLayout {
    /// Starts from the boundary or the layout `input`, and writes the best layout `output`.
    pub fn new(input: impl Into<PathBuf>, output: impl Into<PathBuf>) -> Self {
        Self { input: vec![input.into()], output: output.into(), ..Self::blank() }
    }

    setters! {
        /// The page to write, as `.html`.
        report: impl Into<PathBuf>,
        /// How many layouts to search for.
        count: usize,
        /// How many simulations in all.
        budget: usize,
        /// Further searches with other seeds, within the same budget.
        restarts: usize,
        /// One seed gives one result.
        seed: u64,
    }

    adders! {
        /// Keeps a part of the layout unchanged. Give the name of a site or of an entrance, a type
        /// of site, or one of the words `sites`, `paths` and `walls`.
        lock: String,
    }

    switches! {
        /// Lets the given entrances move too.
        free_entrances,
        /// Simulates every change to the layout, and does not estimate its costs with the
        /// surrogate.
        exact,
    }

    /// Checks the options of the search, and fills in their defaults. A chain is one sequence of
    /// changes to a layout, and it ends in one design.
    fn search(&self) -> Result<LayoutSearch> {
        let chains = in_range("--count", self.count.unwrap_or(USUAL_COUNT), 1..=32)?;
        let usual_budget = if self.exact { USUAL_EXACT_BUDGET } else { USUAL_BUDGET };
        // Each search needs 8 simulations to train the surrogate, and one more for each chain.
        let least_budget = (8 + chains) * self.search_count()?;
        let budget =
            in_range("--budget", self.budget.unwrap_or(usual_budget), least_budget..=100_000)?;
        Ok(LayoutSearch {
            budget,
            chains,
            is_exact: self.exact,
            seed: self.seed.unwrap_or(DEFAULT_SEED),
        })
    }

    /// How many independent searches share the budget.
    fn search_count(&self) -> Result<usize> {
        Ok(1 + in_range("--restarts", self.restarts.unwrap_or(0), 0..=100)?)
    }

    /// Returns the path of the journal from which the search with this index can go on.
    fn journal(&self, index: usize) -> PathBuf {
        if index == 0 {
            return journal_of(&self.output);
        }
        let numbered_output = self.output.with_extension(format!("{}.geojson", index + 1));
        journal_of(&numbered_output)
    }

    /// Runs one of the independent searches, and keeps its journal. `turn` is the index of the
    /// search, and `report` is told its progress.
    fn anneal(
        &self,
        turn: usize,
        (start, brief): (&Layout, &Brief),
        report: impl Fn(f64),
    ) -> Result<FinishedChains> {
        let search = self.search()?.part(turn, self.search_count()?);
        search.anneal(start, brief, Some(&self.journal(turn)), report)
    }

    /// Runs one of the searches, on a worker.
    pub(crate) fn anneal_alone(&self, turn: usize) -> Result<FinishedChains> {
        let (start, brief) = self.read_start(&mut Vec::new())?;
        self.anneal(turn, (&start, &brief), |_| {})
    }

    /// Runs all searches, on the workers if there are any.
    fn anneal_all(&self, start: &Layout, brief: &Brief) -> Result<Vec<FinishedChains>> {
        let searches = self.search_count()?;
        let bar = progress_bar(
            PROGRESS_STEPS as u64 * searches as u64,
            "{bar:30} {percent}% of the budget, {eta} left",
        );
        let report = |share: f64| bar.inc((share * PROGRESS_STEPS) as u64);
        side_by_side(searches, |turn| match Job::current().workers {
            Some(workers) => RemoteTask::Anneal { command: portable(self)?, turn }
                .send(&*workers)
                .inspect(|_| report(1.0)),
            None => self.anneal(turn, (start, brief), report),
        })
    }

    /// The file for the design with this rank. The best design has rank 1.
    fn path_of(&self, rank: usize) -> PathBuf {
        let mut name = self.output.file_stem().unwrap_or_default().to_owned();
        name.push(format!("-{rank}.geojson"));
        if rank == 1 { self.output.clone() } else { self.output.with_file_name(name) }
    }

    /// Reads the layout to start from and the brief. Locks the parts of the layout that `--lock`
    /// names, so that the search leaves them unchanged.
    fn read_start(&self, notes: &mut Vec<String>) -> Result<(Layout, Brief)> {
        let (mut layout, brief) = self.inputs().read(notes)?;
        if self.free_entrances {
            layout.free_entrances();
        }
        for name in &self.lock {
            let is_locked = layout.lock(name, &brief);
            if !is_locked {
                let cause = format!("there is no {} to lock", quote(name));
                let remedy = format!(
                    "use sites, paths, walls, a type that is there, or a name such as {}",
                    quoted_list(layout.plot_names(&brief))
                );
                return Err(Error::new(cause, remedy).in_file(&self.input[0]));
            }
        }
        Ok((layout, brief))
    }
}

impl Stage for OptimizeLayout {
    fn files(&mut self) -> (Vec<&mut PathBuf>, Option<&mut PathBuf>) {
        (self.input.iter_mut().chain(&mut self.brief).collect(), Some(&mut self.output))
    }

    fn side_output(&mut self) -> Option<&mut PathBuf> {
        self.report.as_mut()
    }

    fn check(&self) -> Result<()> {
        output_extension(&self.output, &["geojson"])?;
        self.report.iter().try_for_each(|path| output_extension(path, &["html"]).map(drop))?;
        self.search().and(self.inputs().check())
    }

    fn perform(&self) -> Result<Summary> {
        let mut notes = Vec::new();
        let search = self.search()?;
        let paths = Vec::from_iter((1..=search.chains).map(|rank| self.path_of(rank)));
        // No output may overwrite an input.
        for path in &paths {
            keep_inputs(self.input.iter().map(PathBuf::as_path), path)?;
        }
        let (start, brief) = self.read_start(&mut notes)?;
        // Each output is opened and dropped, to find out before the search if it cannot be written.
        for path in self.report.iter().chain([&self.output]) {
            flaneur_base::Output::create(path).map(drop)?;
        }
        let found = self
            .anneal_all(&start, &brief)
            .and_then(|finished| search.conclude(&start, &brief, finished));
        let found = found.map_err(|e| e.in_file(&self.input[0]))?;

        let SearchResult { before, designs, resumed, .. } = &found;
        if *resumed > 0 {
            let journal = file_name(&self.journal(0));
            notes.push(format!("went on from {} in {journal}", counted(*resumed, "round")));
        }
        if start.is_bare() {
            let note = "there was only a boundary, so `before` is the random layout that the search began with";
            notes.push(note.into());
        }
        if designs.len() < search.chains {
            notes.push(format!(
                "the chains ended alike, so there are {} and not {}",
                counted(designs.len(), "layout"),
                search.chains
            ));
        }
        let mut names = vec![String::from("before"), String::from("after")];
        names.extend((2..=designs.len()).map(|rank| format!("after-{rank}")));
        let mut layouts = Vec::new();
        for (name, design) in names.iter().zip([before].into_iter().chain(designs)) {
            layouts.push(ScoredLayout { name, layout: &design.layout, score: &design.score });
        }
        // Only the starting layout and the best design get a note about the needs of shoppers that
        // no plot meets.
        notes.extend(layouts.iter().take(2).filter_map(|&scored| unmet_note(scored, &brief)));
        let flawed_plots = designs[0].layout.flawed_plot_count(&brief);
        if flawed_plots > 0 {
            notes.push(format!(
                "after: still too small, too slender, or with a needle or a neck: {}",
                counted(flawed_plots, "site")
            ));
        }
        let notes = spelled(&notes);
        let title = &format!("Better layouts for {}", file_name(&self.input[0]));
        let report =
            LayoutReport { title, brief: &brief, layouts, search: Some(&found), notes: &notes };
        for (design, path) in designs.iter().zip(&paths) {
            write_file(path, to_geojson(&design.layout, &brief).as_bytes())?;
        }
        if let Some(path) = &self.report {
            write_file(path, report.page().as_bytes())?;
        }
        // A journal that cannot be removed does no harm: the next search reports it.
        (0..self.search_count()?).for_each(|turn| drop(std::fs::remove_file(self.journal(turn))));

        let design_figures = |(design, path): (&Design, &Path)| {
            joined([
                json!({"file": file_name(path), "difference": design.difference}),
                figures(&design.layout, &design.score, &brief),
            ])
        };
        let all_figures = json!({
            "cost_before": before.score.costs.total(&brief),
            "cost_after": designs[0].score.costs.total(&brief),
            "shoppers": brief.shoppers,
            "search": search,
            "surrogate": found.surrogate_error().map(|(error, correlation)| json!({"mean_error": error, "rank_correlation": correlation})),
            "before": figures(&before.layout, &before.score, &brief),
            "layouts": Vec::from_iter(designs.iter().zip(paths.iter().map(PathBuf::as_path)).map(design_figures)),
        });
        Ok(Summary::new(report.text(), notes.clone(), all_figures))
    }

    fn hands_out_work(&self) -> bool {
        true
    }

    fn offer_seed(&mut self, seed: u64) {
        self.seed.get_or_insert(seed);
    }
}
