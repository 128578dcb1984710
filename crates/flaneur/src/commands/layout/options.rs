//! The options that all layout commands share.

/// Declares a command that has its own fields, followed by the fields for the brief. Serde cannot
/// flatten a struct and still refuse unknown keys, so this macro copies those fields in.
macro_rules! layout_command {
    ($(#[$attribute:meta])* pub struct $name:ident { $($(#[$field_attribute:meta])* $field:ident: $kind:ty,)* }) => {
        #[derive(Debug, Clone, clap::Args, serde::Deserialize, serde::Serialize)]
        #[serde(deny_unknown_fields, rename_all = "kebab-case")]
        $(#[$attribute])*
        pub struct $name {
            $($(#[$field_attribute])* $field: $kind,)*
            /// Of a boundary in several parts, the N-th largest [default: 1]
            #[arg(long, value_name = "N")]
            part: Option<usize>,
            /// Wishes, types, kinds and weights, as TOML
            #[arg(long, value_name = "FILE", help_heading = "Brief")]
            brief: Option<PathBuf>,
            /// What the brief starts from [default: its own, or mall]
            #[arg(long, help_heading = "Brief")]
            venue: Option<super::venue::Venue>,
            /// How many sites of each type [default: those there, or as many as fit]
            #[arg(long, value_name = "TYPE=N,…", value_delimiter = ',', help_heading = "Brief")]
            #[serde(default, deserialize_with = "crate::commands::one_or_more")]
            wishes: Vec<String>,
            /// The shares of the kinds of shopper, as in grazer=3,minimalist=1
            #[arg(long, value_name = "KIND=SHARE,…", value_delimiter = ',', help_heading = "Brief")]
            #[serde(default, deserialize_with = "crate::commands::one_or_more")]
            mix: Vec<String>,
            /// Of mobility, accessibility and coziness (1), site-count, type-counts and site-ratio (0.5)
            #[arg(long, value_name = "COST=WEIGHT,…", value_delimiter = ',', help_heading = "Brief")]
            #[serde(default, deserialize_with = "crate::commands::one_or_more")]
            weights: Vec<String>,
            /// Shops of a plan whose name holds the word have this type
            #[arg(long = "type", value_name = "WORD=TYPE,…", value_delimiter = ',', help_heading = "Brief")]
            #[serde(default, rename = "type", deserialize_with = "crate::commands::one_or_more")]
            site_type: Vec<String>,
            /// How many are there at once [default: by the area]
            #[arg(long, value_name = "N", help_heading = "Brief")]
            shoppers: Option<usize>,
            /// Of each simulation [default: the brief's]
            #[arg(long, value_name = "SECONDS", help_heading = "Brief")]
            duration: Option<f64>,
        }

        impl $name {
            setters! {
                /// If the boundary has several parts, this chooses one. The largest part is 1.
                part: usize,
                /// A TOML file of wishes, types, kinds and weights.
                brief: impl Into<PathBuf>,
                /// The sort of place, such as a mall, that gives the brief its defaults.
                venue: super::venue::Venue,
                /// How many shoppers are in the layout at the same time.
                shoppers: usize,
                /// The seconds of each simulation.
                duration: f64,
            }

            adders! {
                /// Adds another file to read.
                input: PathBuf,
                /// Adds a wish, as in `toilet=3`.
                wishes: String,
                /// Adds a kind's share, as in `grazer=3`.
                mix: String,
                /// Sets a cost's weight, as in `mobility=2`.
                weights: String,
                /// Gives shops a type by a word in their name, as in `coffee=cafe`.
                site_type: String,
            }

            fn blank() -> Self {
                with_defaults! { ; $($field)* part brief venue wishes mix weights site_type shoppers duration }
            }

            fn inputs(&self) -> super::inputs::LayoutInputs<'_> {
                super::inputs::LayoutInputs {
                    files: &self.input,
                    part: self.part,
                    brief: self.brief.as_deref(),
                    venue: self.venue,
                    tables: [("wishes", &self.wishes), ("mix", &self.mix), ("weights", &self.weights)],
                    types: &self.site_type,
                    shoppers: self.shoppers,
                    duration: self.duration,
                }
            }

            /// Runs the command.
            pub fn run(self) -> Result<Summary> {
                crate::commands::run(self)
            }
        }
    };
}
