//! The list of track formats. Each is one file in this folder, which defines a constant `FORMAT`.

use crate::format::Format;

/// Declares each named module, and lists its `FORMAT`.
macro_rules! formats {
    ($($name:ident,)*) => {
        $(mod $name;)*

        pub(crate) const FORMATS: &[Format] = &[$($name::FORMAT),*];
    };
}

// If several formats with the same variant of `Reader` fit a file, the first is taken.
formats! {
    supervision,
    pathfinder,
    crowdit,
    atc,
    stanford,
    juelich,
    obsmat,
    mot,
    trajnet,
    vadere,
    xlsx,
    hdf5,
    jupedsim,
    gpx,
    wildtrack,
    geojson,
    trajnetpp,
    edinburgh,
    splines,
}
