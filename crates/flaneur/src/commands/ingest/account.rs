//! What `tracks ingest` says about its work.
//!
//! A *join* links two fragments that show the same person. They either overlap in time or have a
//! gap between them. A *ghost* is a short track that only one camera saw, and that is dropped.

use std::fmt::{self, Display};

use flaneur_base::{counted, quote};
use flaneur_formats::Residual;
use flaneur_merge::{CameraFit, JoinKind, Limits, Merged};
use flaneur_tracks::{Id, Ledger, TrackStatistics};
use serde::Serialize;

/// A join that is less probable than this is counted as doubtful.
const SURE_PROBABILITY: f64 = 0.9;

/// The figures of one run of the command. Both its JSON and its text are made from them.
#[derive(Serialize)]
pub(super) struct Account {
    #[serde(flatten)]
    pub summary: TrackStatistics,
    pub format: String,
    /// How many rows were read, and how many were removed or added for each reason.
    pub ledger: Ledger,
    /// How often a track was split at a jump.
    pub jumps: usize,
    pub long_gaps: usize,
    /// How well each camera's calibration fits its pairs of a pixel and a point on the ground.
    pub residuals: Vec<Residual>,
    pub merging: Option<Merging>,
    pub epsg: Option<u32>,
}

/// What merging the cameras did.
#[derive(Serialize)]
pub(super) struct Merging {
    cameras: Vec<CameraFit>,
    overlaps: usize,
    gaps: usize,
    doubtful_joins: usize,
    /// How often a camera's track went on with another person.
    swaps: usize,
    ghosts: usize,
}

impl Merging {
    /// Counts the joins, and adds a note for each camera whose clock offset is unknown.
    pub fn of(merged: &Merged, limits: Limits, notes: &mut Vec<String>) -> Self {
        for camera in merged
            .cameras
            .iter()
            .filter(|camera| camera.clock_offset_error.is_none() && limits.offset > 0.0)
        {
            notes.push(format!(
                "too few people tie {} to {} to tell its clock; if that is over {} s off, raise --max-offset or give `clock_offset` in a rig",
                quote(&camera.name),
                quote(&merged.cameras[0].name),
                limits.offset,
            ));
        }
        // A part without a track is a ghost, so its join is not counted.
        let joins =
            || merged.parts.iter().filter(|part| part.track.is_some()).filter_map(|part| part.join);
        Self {
            cameras: merged.cameras.clone(),
            overlaps: joins().filter(|&(_, kind, _)| kind == JoinKind::Overlap).count(),
            gaps: joins().filter(|&(_, kind, _)| kind == JoinKind::Gap).count(),
            doubtful_joins: joins()
                .filter(|&(_, _, probability)| probability < SURE_PROBABILITY)
                .count(),
            swaps: merged.swaps,
            ghosts: merged
                .parts
                .iter()
                .filter(|part| part.track.is_none() && part.join.is_none())
                .count(),
        }
    }
}

/// Lists the first few of the new ids that split tracks got.
pub(super) fn renaming_note(renamed: &[(Id, Id)]) -> Option<String> {
    const MOST_LISTED: usize = 8;
    let pairs = renamed
        .iter()
        .take(MOST_LISTED)
        .map(|(old, new)| format!("{} goes on as {}", old.quoted(), new.quoted()));
    let more = if renamed.len() > MOST_LISTED { ", …" } else { "" };
    (!renamed.is_empty()).then(|| {
        format!("split tracks got new ids: {}{more}", pairs.collect::<Vec<_>>().join(", "))
    })
}

impl Display for Account {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { summary, format, ledger, .. } = self;
        let (rows, tracks) =
            (counted(ledger.rows_read, "row"), counted(ledger.tracks_read, "track"));
        writeln!(f, "Read {rows} of {tracks} from {format}.")?;
        for residual in &self.residuals {
            let whose = residual.camera.as_deref().map_or("The rig".into(), quote);
            let Residual { points, rms, worst, worst_point, .. } = residual;
            match points {
                // Four pairs determine the mapping from pixels to the ground exactly.
                4 => writeln!(
                    f,
                    "{whose}: 4 point pairs always fit with a residual of 0; add more to check them."
                ),
                _ => writeln!(
                    f,
                    "{whose}: {points} point pairs fit with a residual of {rms:.3} m, at worst {worst:.3} m (point {worst_point})."
                ),
            }?;
        }
        for (count, place) in [(self.jumps, "jump"), (self.long_gaps, "long gap")]
            .into_iter()
            .filter(|&(count, _)| count > 0)
        {
            writeln!(f, "Split tracks at {}.", counted(count, place))?;
        }
        self.merging.iter().try_for_each(|merging| merging.fmt(f))?;
        let tracks = counted(summary.tracks, &format!("{} track", summary.source.name()));
        write!(
            f,
            "Kept {} of {tracks}, over {:.1} s",
            counted(summary.rows, "row"),
            summary.end - summary.start
        )?;
        let changes = ledger.changes();
        f.write_str(if changes.is_empty() { "." } else { ":" })?;
        changes.iter().try_for_each(|change| write!(f, "\n  {change}"))
    }
}

impl Display for Merging {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names: Vec<_> =
            self.cameras.iter().map(|camera| quote(&camera.name).replace('`', "")).collect();
        let width = names.iter().map(|name| name.chars().count()).fold("camera".len(), usize::max);
        if self.cameras.len() > 1 {
            writeln!(
                f,
                "  {:width$}  fragments  {:18}  {:22}  jitter (m)",
                "camera", "clock offset (s)", "bias in x, y (m)"
            )?;
            for (index, (camera, name)) in self.cameras.iter().zip(names).enumerate() {
                let with_error = |value: String, error: Option<f64>| match error {
                    // The other cameras are measured against the first.
                    _ if index == 0 => "reference".to_owned(),
                    // An error is shown as at least 0.01, so that it is never rounded to zero.
                    Some(error) => format!("{value} ± {:.2}", error.max(0.01)),
                    None => format!("{value} unsure"),
                };
                let clock =
                    with_error(format!("{:+.2}", camera.clock_offset), camera.clock_offset_error);
                let bias = with_error(
                    format!("{:+.2}, {:+.2}", camera.bias[0], camera.bias[1]),
                    camera.bias_error,
                );
                writeln!(
                    f,
                    "  {name:width$}  {:>9}  {clock:18}  {bias:22}  {:.2}",
                    camera.fragments, camera.jitter
                )?;
            }
        }
        writeln!(
            f,
            "Joined {} and {}, {} of them less than {:.0}% sure. Undid {}, and dropped {}.",
            counted(self.overlaps, "overlap"),
            counted(self.gaps, "gap"),
            self.doubtful_joins,
            100.0 * SURE_PROBABILITY,
            counted(self.swaps, "identity swap"),
            counted(self.ghosts, "ghost"),
        )
    }
}
