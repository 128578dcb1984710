//! Macros that write the constructors and the builder methods of commands.

/// Builder methods for optional fields.
macro_rules! setters {
    ($($(#[$doc:meta])* $name:ident: $type:ty),* $(,)?) => {$(
        $(#[$doc])*
        #[must_use]
        pub fn $name(mut self, $name: $type) -> Self {
            self.$name = Some($name.into());
            self
        }
    )*};
}

/// Builder methods for flags that may be given several times.
macro_rules! adders {
    ($($(#[$doc:meta])* $name:ident: $type:ty),* $(,)?) => {$(
        $(#[$doc])*
        #[must_use]
        pub fn $name(mut self, $name: impl Into<$type>) -> Self {
            self.$name.push($name.into());
            self
        }
    )*};
}

/// Builder methods for flags without a value.
macro_rules! switches {
    ($($(#[$doc:meta])* $name:ident),* $(,)?) => {$(
        $(#[$doc])*
        #[must_use]
        pub fn $name(mut self) -> Self {
            self.$name = true;
            self
        }
    )*};
}

/// Builds a command. The fields before the `;` get the given values, and the fields after it get
/// their defaults.
macro_rules! with_defaults {
    ($($name:ident: $value:expr),*; $($rest:ident)*) => {
        Self { $($name: $value,)* $($rest: Default::default(),)* }
    };
}
