//! Cuts recordings into the excerpts that are fitted to, and the excerpts that are held back to
//! check the fit.

use std::path::{Path, PathBuf};

use flaneur_base::{Error, Result, in_range};
use flaneur_continuous::Timetable;
use flaneur_geometry::Planner;
use flaneur_metrics::{Objective, Reference};
use flaneur_site::Site;
use flaneur_tracks::{Tracks, arrivals_of};

use super::options::FitSettings;

const MOST_RECORDINGS: usize = 200;

/// The tracks of one recording, with the site where it was made.
#[derive(Debug, Clone)]
pub struct RecordedCrowd {
    pub name: String,
    /// The file that errors about the recording name. Without it, they use `name`.
    pub file: Option<PathBuf>,
    pub tracks: Tracks,
    /// If a scenario is fitted, the scenario's site replaces this site.
    pub site: Site,
    /// Whether a library that is tuned on the recording also gets its samples.
    pub gives_samples: bool,
}

impl RecordedCrowd {
    pub fn new(name: impl Into<String>, tracks: Tracks, site: Site) -> Self {
        Self { name: name.into(), file: None, tracks, site, gives_samples: true }
    }
}

/// All recordings of a fit.
#[derive(Debug, Clone)]
pub struct Recordings {
    /// The fit uses these recordings. The end of each one may be held back.
    pub fitted: Vec<RecordedCrowd>,
    /// These are held back as a whole.
    pub tests: Vec<RecordedCrowd>,
}

impl Recordings {
    /// Refuses too many recordings, or none to fit to.
    pub fn check_counts(fitted: usize, tests: usize) -> Result<()> {
        let most_fitted = MOST_RECORDINGS.saturating_sub(tests).max(1);
        in_range("the number of recordings", fitted, 1..=most_fitted).map(drop)
    }
}

/// What an excerpt is used for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum ExcerptRole {
    Fitted,
    HeldBack,
}

/// A stretch of time, in seconds from the start of a recording.
#[derive(Debug, Clone, Copy)]
pub(super) struct Period {
    pub start: f64,
    pub end: f64,
}

impl Period {
    pub fn seconds(self) -> f64 {
        self.end - self.start
    }
}

/// A recording or a part of one, prepared so that simulations can be compared with it.
#[derive(Debug)]
pub(super) struct Excerpt {
    /// The name of the whole recording.
    pub name: String,
    pub site: Site,
    pub reference: Reference,
    /// The time at which the whole recording starts, on the clock of its tracks.
    pub time_origin: f64,
    pub period: Period,
    pub gives_samples: bool,
}

impl Excerpt {
    /// Takes one period out of a recording. The period is counted from `time_origin`.
    fn new(
        recording: &RecordedCrowd,
        time_origin: f64,
        period: Period,
        objective: &Objective,
    ) -> Result<Self> {
        let tracks = recording.tracks.between(time_origin + period.start, time_origin + period.end);
        let tracks =
            tracks.ok_or_else(|| Error::new("it is empty", "give <<hold_back>> another share"))?;
        let (name, site) = (recording.name.clone(), recording.site.clone());
        let reference = Reference::new(tracks, period.seconds(), site.places.clone(), objective)?;
        let gives_samples = recording.gives_samples;
        let excerpt = Self { name, site, reference, time_origin, period, gives_samples };
        if objective.is_replay {
            // This refuses people who cannot be replayed on the floor.
            let planner = Planner::new(&excerpt.site.floor);
            Timetable::new(arrivals_of(excerpt.tracks()), &planner, &mut Vec::new())?;
        }
        Ok(excerpt)
    }

    pub fn tracks(&self) -> &Tracks {
        &self.reference.table
    }

    /// The name as a path, so that an error can show it in place of a file.
    pub fn name_as_path(&self) -> &Path {
        Path::new(&self.name)
    }

    /// The first and the second half of the excerpt.
    pub fn halves(&self, objective: &Objective) -> Result<Vec<Self>> {
        let whole = RecordedCrowd::new(&self.name, self.tracks().clone(), self.site.clone());
        let Period { start, end } = self.period;
        let middle = 0.5 * (start + end);
        let periods = [Period { start, end: middle }, Period { start: middle, end }];
        let half = |period| Self::new(&whole, self.time_origin, period, objective);
        periods.into_iter().map(half).collect()
    }
}

/// All excerpts of a fit.
#[derive(Debug)]
pub(super) struct Excerpts {
    pub fitted: Vec<Excerpt>,
    /// The ends of the fitted recordings, and then the test recordings.
    pub held_back: Vec<Excerpt>,
    pub fitted_recordings: usize,
    pub test_recordings: usize,
}

impl Excerpts {
    /// Cuts each fitted recording into a part to fit to and an end that is held back. Each test
    /// recording is held back as a whole.
    pub fn cut(recordings: Recordings, settings: &FitSettings) -> Result<Self> {
        let (fitted_recordings, test_recordings) =
            (recordings.fitted.len(), recordings.tests.len());
        Recordings::check_counts(fitted_recordings, test_recordings)?;
        let mut excerpts =
            Self { fitted: Vec::new(), held_back: Vec::new(), fitted_recordings, test_recordings };
        let groups = [(recordings.fitted, 1.0 - settings.hold_back), (recordings.tests, 0.0)];
        for (group, fitted_share) in groups {
            for recording in group {
                let file = recording.file.as_deref().unwrap_or(Path::new(&recording.name));
                let added = excerpts.add(&recording, fitted_share, &settings.objective);
                added.map_err(|error| error.in_file(file))?;
            }
        }
        Ok(excerpts)
    }

    pub fn with_role(&self, role: ExcerptRole) -> &[Excerpt] {
        match role {
            ExcerptRole::Fitted => &self.fitted,
            ExcerptRole::HeldBack => &self.held_back,
        }
    }

    /// The excerpts that were held back from the fitted recordings.
    pub fn held_back_ends(&self) -> &[Excerpt] {
        &self.held_back[..self.held_back.len() - self.test_recordings]
    }

    /// Adds the first `fitted_share` of a recording to what is fitted to, and holds the rest back.
    fn add(
        &mut self,
        recording: &RecordedCrowd,
        fitted_share: f64,
        objective: &Objective,
    ) -> Result<()> {
        let (time_origin, last_time) = recording.tracks.period();
        let seconds = last_time - time_origin;
        if seconds < 1.0 {
            let remedy = "check its times with `flaneur tracks info`";
            return Err(Error::new("the recording lasts under a second", remedy));
        }
        let cut_time = seconds * fitted_share;
        let parts = [
            (&mut self.fitted, Period { start: 0.0, end: cut_time }, "the part to fit to"),
            (
                &mut self.held_back,
                Period { start: cut_time, end: seconds },
                "the part that is held back",
            ),
        ];
        for (excerpts, period, description) in parts {
            if period.start < period.end {
                let is_whole = period.seconds() >= seconds;
                let excerpt = Excerpt::new(recording, time_origin, period, objective)
                    .map_err(|error| if is_whole { error } else { error.about(description) })?;
                excerpts.push(excerpt);
            }
        }
        Ok(())
    }
}
