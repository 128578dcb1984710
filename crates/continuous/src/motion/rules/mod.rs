//! The motion models that need no library, one in each file.

/// The list of rule models. Each line gives a model's file, its type, the name that users know it
/// by, and a summary for the help. All other lists of models are made from this one, by passing it
/// to a macro.
#[macro_export]
macro_rules! with_rule_models {
    ($consumer:ident) => {
        $consumer! {
            reynolds Reynolds "reynolds" "Reynolds's rules: seek, arrive, avoid obstacles, avoid people",
            social_force SocialForce "social-force" "Helbing and Molnár's social forces",
            orca Orca "orca" "Optimal reciprocal collision avoidance",
            sensor Sensor "sensor" "A range sensor, force and torque, on a triangular navigation graph",
        }
    };
}

macro_rules! declare_modules {
    ($($file:ident $model:ident $name:literal $summary:literal,)*) => {$(
        mod $file;
        pub use $file::$model;
    )*};
}

with_rule_models!(declare_modules);
