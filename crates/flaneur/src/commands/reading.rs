//! The options of the commands that read any track file.

/// Declares a command that has the options for reading tracks, followed by the given fields.
/// Serde cannot flatten a struct and still refuse unknown keys, so a macro repeats the options.
macro_rules! reading_command {
    ($(#[$attribute:meta])* pub struct $name:ident { $($fields:tt)* }) => {
        #[derive(Debug, Clone, clap::Args, serde::Deserialize, serde::Serialize)]
        #[serde(deny_unknown_fields, rename_all = "kebab-case")]
        $(#[$attribute])*
        pub struct $name {
            /// Track files, folders of them, or - for standard input
            #[arg(required = true)]
            #[serde(deserialize_with = "crate::commands::one_or_more")]
            input: Vec<PathBuf>,
            /// Frames per second, where the file counts frames and does not say
            #[arg(long, help_heading = "Reading")]
            fps: Option<f64>,
            /// m, cm, mm or ft, where the file does not say
            #[arg(long, help_heading = "Reading")]
            unit: Option<crate::Unit>,
            /// Metres per pixel, for a view from straight above
            #[arg(long, help_heading = "Reading")]
            scale: Option<f64>,
            /// A TOML file with each camera's calibration, from pixels to metres
            #[arg(long, help_heading = "Reading")]
            rig: Option<PathBuf>,
            /// Which column is which, by name or number: id=Person,t=2,x=East,y=North
            #[arg(long, value_name = "ROLE=COLUMN,…", help_heading = "Reading")]
            columns: Option<String>,
            /// Keep only these classes: person, or 1,2
            #[arg(long, value_name = "NAME,…", help_heading = "Reading")]
            class: Option<String>,
            /// s, ms, us or ns, where times are numbers and the file does not say
            #[arg(long, value_name = "UNIT", help_heading = "Reading")]
            time_unit: Option<crate::TimeUnit>,
            /// point or comma, where numbers also have thousands separators
            #[arg(long, value_name = "MARK", help_heading = "Reading")]
            decimal: Option<crate::DecimalMark>,
            /// dmy or mdy, where dates look like 01/02/2024
            #[arg(long, value_name = "ORDER", help_heading = "Reading")]
            date_order: Option<crate::DateOrder>,
            /// The zone of times that name none, such as Europe/Berlin [default: UTC]
            #[arg(long, value_name = "ZONE", help_heading = "Reading")]
            timezone: Option<String>,
            /// The code page of text that is not Unicode [default: windows-1252]
            #[arg(long, value_name = "NAME", help_heading = "Reading")]
            encoding: Option<String>,
            /// The sheet of a workbook with several tables
            #[arg(long, value_name = "NAME", help_heading = "Reading")]
            sheet: Option<String>,
            /// Count rows that cannot be read, and go on
            #[arg(long, help_heading = "Reading")]
            #[serde(default)]
            skip_bad_rows: bool,
            $($fields)*
        }

        impl $name {
            /// Reads one more file or folder.
            #[must_use]
            pub fn and_input(mut self, input: impl Into<PathBuf>) -> Self {
                self.input.push(input.into());
                self
            }

            setters! {
                /// Frames per second, where the file counts frames and does not say.
                fps: f64,
                /// The unit of length, where the file does not say.
                unit: crate::Unit,
                /// Metres per pixel, for a view from straight above.
                scale: f64,
                /// A TOML file with each camera's calibration.
                rig: impl Into<PathBuf>,
                /// Which column is which, by name or number: `id=Person,t=2`.
                columns: impl Into<String>,
                /// Keeps only the rows of these classes, such as `person`. Commas separate the
                /// names.
                class: impl Into<String>,
                /// The unit of times that are numbers, where the file does not say.
                time_unit: crate::TimeUnit,
                /// The decimal mark, where numbers also have thousands separators.
                decimal: crate::DecimalMark,
                /// Whether dates start with the day or the month.
                date_order: crate::DateOrder,
                /// The time zone for times that do not state their own, such as `Europe/Berlin`.
                timezone: impl Into<String>,
                /// The code page of text that is not Unicode.
                encoding: impl Into<String>,
                /// The sheet of a workbook with several tables.
                sheet: impl Into<String>,
            }

            switches! {
                /// Counts rows that cannot be read, and goes on.
                skip_bad_rows,
            }

            /// Checks the options for reading, and returns them as hints for the reader. The rig is
            /// left out, so that no file is read.
            fn checked_hints(&self) -> Result<flaneur_formats::Hints> {
                let columns = self.columns.as_deref().map(flaneur_formats::Mapping::parse);
                let classes = self.class.iter().flat_map(|list| list.split(','));
                let hints = flaneur_formats::Hints {
                    fps: self.fps,
                    unit: self.unit,
                    time_unit: self.time_unit,
                    scale: self.scale,
                    rig: None,
                    columns: columns.transpose()?.unwrap_or_default(),
                    classes: classes.map(|name| name.trim().to_owned()).collect(),
                    decimal: self.decimal,
                    date_order: self.date_order,
                    timezone: self.timezone.clone(),
                    encoding: self.encoding.clone(),
                    sheet: self.sheet.clone(),
                    skips_bad_rows: self.skip_bad_rows,
                    is_lenient: false,
                };
                hints.check().map(|()| hints)
            }

            /// Like `checked_hints`, but also reads the file of the rig.
            fn hints(&self) -> Result<flaneur_formats::Hints> {
                let rig = self.rig.as_deref().map(flaneur_formats::Rig::read).transpose()?;
                Ok(flaneur_formats::Hints { rig, ..self.checked_hints()? })
            }
        }
    };
}

/// Builds a reading command with one input. Its reading options are unset, and its other fields
/// have the given values.
macro_rules! reading {
    ($input:expr, $($fields:tt)*) => {
        Self {
            input: vec![$input],
            fps: None,
            unit: None,
            scale: None,
            rig: None,
            columns: None,
            class: None,
            time_unit: None,
            decimal: None,
            date_order: None,
            timezone: None,
            encoding: None,
            sheet: None,
            skip_bad_rows: false,
            $($fields)*
        }
    };
}
