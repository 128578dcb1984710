//! `flaneur tracks ingest`

mod account;
mod provenance;

use std::path::PathBuf;
use std::sync::Arc;

use flaneur_base::{Error, Result, in_range, median, quote};
use flaneur_formats::{
    Loaded, WriteOptions, frame_extensions, output_extension, parse_area, track_extensions,
};
use flaneur_geometry::{Floor, Planner};
use flaneur_merge::{Limits, merge};
use flaneur_tracks::{Addition, Cleaned, Ledger, Removal, Track, Tracks, clean, fill_gaps, smooth};
use rayon::prelude::*;

use super::Stage;
use super::storage::{read_recording, read_site, write_tracks};
use crate::Summary;
use account::{Account, Merging};

/// When merging, gaps of up to this many seconds are filled.
const MAX_FILLED_GAP: f64 = 2.0;
/// A track with at most this many rows is too short to tell its time step.
const SHORT_TRACK_ROWS: usize = 5;

reading_command! {
    /// Read tracks in any format, clean them, merge cameras, and write metres and seconds.
    #[command(after_help = "\
Formats, told from the content, also packed with gzip:
  CSV and other delimited text, Parquet, xlsx, MOTChallenge, supervision, Jülich text and HDF5,
  ETH/UCY obsmat and splines, TrajNet, TrajNet++, Stanford Drone, Edinburgh, WILDTRACK, ATC,
  JuPedSim, Vadere, Pathfinder, crowd:it, GPX

Cameras are merged if there is a camera column, or a file for each.

Examples:
  flaneur tracks ingest corridor.txt --fps 16 --unit cm -o tracks.parquet
  flaneur tracks ingest door.csv hall.csv --fps 25 --rig rig.toml -o tracks.parquet")]
    pub struct Ingest {
        /// Keep spikes and jumps, and split no track
        #[arg(long, help_heading = "Cleaning")]
        #[serde(default)]
        no_clean: bool,
        /// The longest gap that a track may have: longer ones split it, and are not bridged [default: 20]
        #[arg(long, value_name = "SECONDS", help_heading = "Cleaning")]
        max_gap: Option<f64>,
        /// Interpolate rows in gaps up to this long [default: 2 when merging, else 0]
        #[arg(long, value_name = "SECONDS", help_heading = "Cleaning")]
        fill_gaps: Option<f64>,
        /// Smooth each position over this much of its past
        #[arg(long, value_name = "SECONDS", help_heading = "Cleaning")]
        smooth: Option<f64>,
        /// Keep only the rows inside X0,Y0,X1,Y1 or POLYGON ((…)), in metres
        #[arg(long, value_name = "AREA", allow_hyphen_values = true, help_heading = "Cleaning")]
        crop: Option<String>,
        /// Join the broken tracks of a single camera
        #[arg(long, help_heading = "Merging")]
        #[serde(default)]
        stitch: bool,
        /// Keep each camera's tracks apart, with ids such as door:7
        #[arg(long, help_heading = "Merging")]
        #[serde(default)]
        no_merge: bool,
        /// The floor: a plan in any format, or a scenario: nobody is joined through its walls
        #[arg(long, help_heading = "Merging")]
        floor: Option<PathBuf>,
        /// The largest clock offset to search for; 0 trusts the clocks [default: 30]
        #[arg(long, value_name = "SECONDS", help_heading = "Merging")]
        max_offset: Option<f64>,
        /// Drop shorter tracks that one camera alone saw, as ghosts [default: 1; with one camera, five rows]
        #[arg(long, value_name = "SECONDS", help_heading = "Merging")]
        min_duration: Option<f64>,
        /// A CSV file to write: each track's fragments, and how sure each join is
        #[arg(long, value_name = "FILE", help_heading = "Merging")]
        provenance: Option<PathBuf>,
        /// The frame rate of .txt, .sqlite and .ndjson [default: the tracks' own; 2.5 for .ndjson]
        #[arg(long, value_name = "FPS")]
        output_fps: Option<f64>,
        /// The tracks to write: .parquet, .csv, .txt (PedPy), .sqlite (JuPedSim), .geojson or .ndjson (TrajNet++)
        #[arg(short, long)]
        output: PathBuf,
    }
}

impl Ingest {
    /// Reads `input`, a file or a folder, and writes `output` in the format of its extension.
    pub fn new(input: impl Into<PathBuf>, output: impl Into<PathBuf>) -> Self {
        reading! {
            input.into(),
            no_clean: false,
            max_gap: None,
            fill_gaps: None,
            smooth: None,
            crop: None,
            stitch: false,
            no_merge: false,
            floor: None,
            max_offset: None,
            min_duration: None,
            provenance: None,
            output_fps: None,
            output: output.into(),
        }
    }

    setters! {
        /// The longest gap that a track may have, in seconds.
        max_gap: f64,
        /// Interpolates rows in gaps of up to this many seconds.
        fill_gaps: f64,
        /// Smooths each position over this many seconds of its past.
        smooth: f64,
        /// Keeps only the rows inside `X0,Y0,X1,Y1` or `POLYGON ((…))`, in metres.
        crop: impl Into<String>,
        /// The floor: a plan in any format, or a scenario. Nobody is joined through its walls.
        floor: impl Into<PathBuf>,
        /// The largest clock offset to search for, in seconds.
        max_offset: f64,
        /// Drops a track if it lasts less than this many seconds and only one camera saw it.
        min_duration: f64,
        /// A CSV file to write: each track's fragments, and how sure each join is.
        provenance: impl Into<PathBuf>,
        /// The frame rate of an output that counts frames.
        output_fps: f64,
    }

    switches! {
        /// Keeps spikes and jumps, and splits no track.
        no_clean,
        /// Joins the broken tracks of a single camera.
        stitch,
        /// Keeps each camera's tracks apart.
        no_merge,
    }

    /// Runs the command.
    pub fn run(self) -> Result<Summary> {
        super::run(self)
    }

    /// Returns the limits for cleaning and merging, with defaults filled in. Fails if a limit is
    /// out of range.
    fn limits(&self) -> Result<Limits> {
        let usual = Limits::default();
        Ok(Limits {
            gap: in_range("--max-gap", self.max_gap.unwrap_or(usual.gap), 0.0..=3600.0)?,
            offset: in_range("--max-offset", self.max_offset.unwrap_or(usual.offset), 0.0..=600.0)?,
            ghost: self
                .min_duration
                .map(|seconds| in_range("--min-duration", seconds, 0.0..=3600.0))
                .transpose()?,
        })
    }

    /// Fails if an option for merging is given. It is called when nothing is merged, because the
    /// option would then have no effect.
    fn check_unmerged(&self) -> Result<()> {
        let given = [
            ("--provenance", self.provenance.is_some()),
            ("--max-offset", self.max_offset.is_some()),
            ("--min-duration", self.min_duration.is_some()),
            ("--stitch", self.stitch),
        ];
        let Some((flag, _)) = given.iter().find(|(_, is_given)| *is_given) else { return Ok(()) };
        let remedy = if self.no_merge { "leave out --no-merge" } else { "add --stitch" };
        Err(Error::new(format!("{flag} is for merging, and nothing is merged"), remedy))
    }

    fn crop_area(&self) -> Result<Option<Floor>> {
        let parse = |text: &String| {
            parse_area(text, "write X0,Y0,X1,Y1 for a rectangle, or POLYGON ((…)), in metres")
                .map_err(|error| error.without_line().about(format!("--crop {}", quote(text))))
        };
        self.crop.as_ref().map(parse).transpose()
    }

    /// Removes the rows outside `--crop`, and counts them in `ledger`.
    fn crop_rows(&self, table: &mut Tracks, ledger: &mut Ledger) -> Result<()> {
        let Some(area) = self.crop_area()? else { return Ok(()) };
        for track in &mut table.tracks {
            let rows = track.times.len();
            *track = track.select((0..rows).filter(|&row| area.contains(track.points[row])));
            ledger.remove(Removal::Cropped, rows - track.times.len());
        }
        table.tracks.retain(|track| !track.times.is_empty());
        if table.tracks.is_empty() {
            let remedy = "give the area in metres, on the axes that `flaneur tracks info` shows";
            return Err(Error::new("no row lies inside --crop", remedy));
        }
        Ok(())
    }

    /// Fills short gaps and smooths the tracks, as far as the options ask for that. The added rows
    /// are counted in `ledger`.
    fn fill_and_smooth(
        &self,
        table: &mut Tracks,
        is_merged: bool,
        planner: &Planner,
        ledger: &mut Ledger,
    ) {
        let longest_gap = self.fill_gaps.unwrap_or(if is_merged { MAX_FILLED_GAP } else { 0.0 });
        if longest_gap > 0.0 {
            let step_of_all = median(
                &mut table.tracks.par_iter().filter_map(Track::usual_step).collect::<Vec<_>>(),
            );
            let fill = |track: &mut Track| {
                // The median step of a short track may be the gap itself. So a short track uses the
                // median step of all tracks.
                let step = track
                    .usual_step()
                    .filter(|_| track.times.len() > SHORT_TRACK_ROWS)
                    .or(step_of_all);
                step.map_or(0, |step| {
                    fill_gaps(track, step, longest_gap, |from, to| planner.short_way(from, to))
                })
            };
            ledger.add(Addition::InGap, table.tracks.par_iter_mut().map(fill).sum());
        }
        if let Some(window) = self.smooth {
            table.tracks.par_iter_mut().for_each(|track| smooth(track, window));
        }
    }
}

impl Stage for Ingest {
    fn files(&mut self) -> (Vec<&mut PathBuf>, Option<&mut PathBuf>) {
        let inputs = self.input.iter_mut().chain(&mut self.rig).chain(&mut self.floor);
        (inputs.collect(), Some(&mut self.output))
    }

    fn side_output(&mut self) -> Option<&mut PathBuf> {
        self.provenance.as_mut()
    }

    fn check(&self) -> Result<()> {
        let extension = output_extension(&self.output, &track_extensions())?;
        self.provenance.iter().try_for_each(|path| output_extension(path, &["csv"]).map(drop))?;
        self.checked_hints().and(self.limits()).and(self.crop_area())?;
        for (flag, value, range) in [
            ("--fill-gaps", self.fill_gaps, 0.0..=60.0),
            ("--smooth", self.smooth, 0.01..=60.0),
            ("--output-fps", self.output_fps, 0.01..=1000.0),
        ] {
            value.map(|value| in_range(flag, value, range)).transpose()?;
        }
        let with_frames = frame_extensions();
        if self.output_fps.is_some()
            && !with_frames.contains(&extension)
            && let Some((last, others)) = with_frames.split_last()
        {
            let cause =
                format!("--output-fps is given, but .{extension} holds times and no frames");
            let remedy = format!("leave it out, or write .{} or .{last}", others.join(", ."));
            return Err(Error::new(cause, remedy));
        }
        if self.no_merge { self.check_unmerged() } else { Ok(()) }
    }

    fn perform(&self) -> Result<Summary> {
        let mut floor_notes = Vec::new();
        let (hints, limits, floor) = (
            self.hints()?,
            self.limits()?,
            read_site(self.floor.as_deref(), &mut floor_notes)?.floor,
        );
        let planner = Planner::new(&floor);
        let Loaded { mut recording, format, mut ledger, has_cameras, zone, mut notes, .. } =
            read_recording(&self.input, &hints)?;
        notes.extend(floor_notes);
        // Only positions in latitude and longitude have a map `zone`. A GPS receiver that loses its
        // signal is still carried by the same person, so by default a gap does not split its track.
        let max_gap =
            if zone.is_some() && self.max_gap.is_none() { f64::INFINITY } else { limits.gap };
        let mut cleaned = Cleaned::default();
        if !self.no_clean {
            for camera in &mut recording.cameras {
                clean(&mut camera.tracks, max_gap, &mut cleaned);
            }
        }
        ledger.remove(Removal::Spike, cleaned.spike_rows);
        let (mut table, merging, provenance) = if self.stitch || has_cameras && !self.no_merge {
            let merged = merge(recording, &planner, limits)?;
            ledger.remove(Removal::Fused, merged.fused_rows);
            ledger.remove(Removal::Ghost, merged.ghost_rows);
            let provenance =
                self.provenance.as_deref().map(|path| provenance::write_uncommitted(path, &merged));
            let merging = Merging::of(&merged, limits, &mut notes);
            (merged.tracks, Some(merging), provenance.transpose()?)
        } else {
            // `check` cannot always do this, because only the input tells if there are cameras.
            self.check_unmerged()?;
            let (table, renamed) = recording.into_tracks();
            notes.extend(account::renaming_note(&renamed));
            (table, None, None)
        };
        if table.tracks.is_empty() {
            let cause = format!("no track is left: {}", ledger.changes().join("; "));
            return Err(Error::new(cause, "give a lower --min-duration"));
        }
        self.fill_and_smooth(&mut table, merging.is_some(), &planner, &mut ledger);
        self.crop_rows(&mut table, &mut ledger)?;
        let table = Arc::new(table);
        let options = WriteOptions { fps: self.output_fps, floor: Some(&floor), zone };
        let (written, summary) = rayon::join(
            || write_tracks(&self.output, &table, options),
            || flaneur_tracks::TrackStatistics::of(&table),
        );
        notes.extend(written?);
        // The file of `--provenance` appears only now, after the tracks have been saved.
        provenance.map(flaneur_base::Output::commit).transpose()?;
        let residuals = hints.rig.map_or(Vec::new(), |rig| rig.residuals());
        let account = Account {
            summary,
            format,
            ledger,
            jumps: cleaned.jumps,
            long_gaps: cleaned.gaps,
            residuals,
            merging,
            epsg: zone.map(|zone| zone.epsg()),
        };
        Ok(Summary::new(account.to_string(), notes, account))
    }
}
