//! Reads the layout and the brief of a layout command.

use std::path::{Path, PathBuf};

use flaneur_base::{Error, Result, counted, in_range, quote, quoted_list};
use flaneur_design::{Brief, Drawing, Layout};
use flaneur_scenario::{BRIEF_DURATIONS, read_brief, set_in_brief};

use super::venue::Venue;

/// The files and options from which a command gets its layout and its brief.
pub(super) struct LayoutInputs<'a> {
    pub files: &'a [PathBuf],
    /// If the boundary has several parts, this chooses one. The largest part is 1.
    pub part: Option<usize>,
    pub brief: Option<&'a Path>,
    pub venue: Option<Venue>,
    /// The `NAME=VALUE` texts of `--wishes`, `--mix` and `--weights`. Each list comes with the name
    /// of the brief's table that it changes.
    pub tables: [(&'static str, &'a Vec<String>); 3],
    /// The `WORD=TYPE` texts of `--type`.
    pub types: &'a [String],
    pub shoppers: Option<usize>,
    pub duration: Option<f64>,
}

impl LayoutInputs<'_> {
    pub fn check(&self) -> Result<()> {
        if let Some(shoppers) = self.shoppers {
            in_range("--shoppers", shoppers, 1..=Brief::MOST_SHOPPERS)?;
        }
        if let Some(duration) = self.duration {
            in_range("--duration", duration, BRIEF_DURATIONS)?;
        }
        Ok(())
    }

    /// Reads the brief, and applies the options to it. Values that depend on the layout are not
    /// filled in yet.
    pub fn brief(&self, notes: &mut Vec<String>) -> Result<Brief> {
        let mut brief = read_brief(self.brief, self.venue.map(Venue::name), notes)?;
        for (table, pairs) in self.tables {
            set_in_brief(&mut brief, table, pairs).map_err(|e| e.about(format!("--{table}")))?;
        }
        for pair in self.types {
            add_type_word(&mut brief, pair)?;
        }
        brief.shoppers = self.shoppers.unwrap_or(brief.shoppers);
        brief.duration = self.duration.unwrap_or(brief.duration);
        Ok(brief)
    }

    /// Reads the layout and the brief, and fills in the values of the brief that depend on the
    /// layout. The layout may be bare, which means that it is only a boundary. Adds notes if the
    /// duration is too short, or if some plots are too small or badly shaped.
    pub fn read(&self, notes: &mut Vec<String>) -> Result<(Layout, Brief)> {
        let brief = self.brief(notes)?;
        let Some(first_file) = self.files.first() else {
            return Err(Error::new("there is no layout", "name its file as `input`"));
        };
        let layout = Drawing::read(self.files, notes)?.layout(&brief, self.part, notes)?;
        let brief = brief.completed_for(&layout).map_err(|e| e.in_file(first_file))?;
        // The wishes say how many plots of each type are wanted.
        let wished_types =
            brief.plot_types.iter().zip(&brief.wishes).filter(|&(_, &count)| count > 0);
        let longest_stay = wished_types.map(|(plot_type, _)| plot_type.stay).fold(0.0, f64::max);
        if brief.duration < 2.0 * longest_stay {
            notes.push(format!(
                "the sites hardly fill in {} s, since a stay lasts up to {longest_stay} s; give a longer --duration",
                brief.duration
            ));
        }
        let flawed_plots = if layout.is_bare() { 0 } else { layout.flawed_plot_count(&brief) };
        if flawed_plots > 0 {
            notes.push(format!(
                "too small, too slender, or with a needle or a neck: {}; a search makes none worse",
                counted(flawed_plots, "site")
            ));
        }
        Ok((layout, brief))
    }

    /// Like [`Self::read`], but refuses a bare layout.
    pub fn read_whole(&self, notes: &mut Vec<String>) -> Result<(Layout, Brief)> {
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

/// Reads one `WORD=TYPE` pair of `--type`, and adds the word to that type of plot. A shop whose name
/// contains the word then has the type.
fn add_type_word(brief: &mut Brief, pair: &str) -> Result<()> {
    if let Some((word, type_name)) = pair.rsplit_once('=')
        && !word.trim().is_empty()
        && let Some(type_index) = brief.plot_type_named(type_name)
    {
        brief.plot_types[type_index].words.push(word.trim().into());
        return Ok(());
    }
    let known = quoted_list(brief.plot_types.iter().map(|plot_type| &plot_type.name));
    Err(Error::new(
        format!("--type cannot take {}", quote(pair)),
        format!("write WORD=TYPE, with one of {known}"),
    ))
}
