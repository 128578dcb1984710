//! The columns of a table that give the position: a point, degrees, or a box around a person. The
//! *foot* of a box is the point where the person stands.

use flaneur_base::{Error, Result, Vec2, quote};

use super::column_finder::ColumnFinder;
use super::dialect::Dialect;
use super::units::Length;
use crate::heading::Fields;
use crate::role::ColumnRole;
use crate::text::GROUPED;
use crate::unit::Unit;

/// How one coordinate is computed from a row.
#[derive(Clone, Copy)]
enum Coordinate {
    Column(usize),
    /// The sum of two columns, each multiplied by its weight.
    Sum {
        columns: [usize; 2],
        weights: [f64; 2],
    },
}

impl Coordinate {
    fn first_column(self) -> usize {
        match self {
            Self::Column(column) | Self::Sum { columns: [column, _], .. } => column,
        }
    }

    #[inline]
    fn read(self, fields: &impl Fields) -> Result<f64> {
        match self {
            Self::Column(column) => fields.number(column),
            Self::Sum { columns: [first, second], weights: [first_weight, second_weight] } => {
                Ok(first_weight * fields.number(first)? + second_weight * fields.number(second)?)
            }
        }
    }
}

pub(crate) struct PositionColumns {
    axes: [Coordinate; 2],
    is_degrees: bool,
}

impl PositionColumns {
    /// Chooses between degrees, a point and a box, and returns the columns with the unit of their
    /// values. What the user mapped comes first. If a table has both a point and a box, the box is
    /// taken when pixels can be projected to the ground.
    pub fn find(finder: &mut ColumnFinder, dialect: &Dialect) -> Result<(Self, Length)> {
        let any_mapped = |roles: &[ColumnRole]| roles.iter().any(|&role| finder.is_mapped(role));
        let has_box = (finder.has(ColumnRole::Bottom) || finder.has(ColumnRole::Height))
            && (finder.has(ColumnRole::Left) || finder.has(ColumnRole::CentreX));
        let wants_point = any_mapped(&[ColumnRole::X, ColumnRole::Y]);
        let wants_box = any_mapped(&[ColumnRole::Left, ColumnRole::CentreX, ColumnRole::Bottom]);
        let wants_degrees = any_mapped(&[ColumnRole::Longitude])
            || finder.has(ColumnRole::Longitude) && !finder.has(ColumnRole::X);
        if wants_degrees && !wants_point && !wants_box {
            let axes =
                [finder.required(ColumnRole::Longitude)?, finder.required(ColumnRole::Latitude)?]
                    .map(Coordinate::Column);
            return Ok((Self { axes, is_degrees: true }, Length::Degrees));
        }
        // Trackers that give only boxes fill the column x with -1.
        let has_point = || {
            let column =
                ColumnRole::X.names().iter().find_map(|name| finder.headings.position(name));
            finder.has(ColumnRole::X)
                && column.is_none_or(|column| finder.head.numbers(column).any(|x| x != -1.0))
        };
        let is_box = !wants_point
            && (wants_box || has_box && (finder.hints.has_projection() || !has_point()));
        let axes = if is_box {
            find_foot_columns(finder, dialect.is_overhead)?
        } else {
            find_point_columns(finder, has_box)?
        };
        let columns = axes.map(Coordinate::first_column);
        let is_pixels = |&column: &usize| {
            matches!(finder.headings.unit(column), Some("px" | "pixel" | "pixels"))
        };
        let length = if columns.iter().all(is_pixels) {
            Length::Pixels(None)
        } else {
            let unstated = if is_box { Length::Pixels(None) } else { dialect.length };
            finder.headings.length_unit(&columns)?.map_or(unstated, Length::Stated)
        };
        if finder.hints.decimal.is_none() && !finder.head.is_typed {
            let unit = finder.hints.unit.map_or(length, Length::Stated);
            check_thousands(columns.iter().flat_map(|&column| finder.head.texts(column)), unit)?;
        }
        Ok((Self { axes, is_degrees: false }, length))
    }

    pub fn first_column(&self) -> usize {
        self.axes[0].first_column()
    }

    /// Returns `None` for the zeros that a GPS receiver writes before it knows its position.
    #[inline]
    pub fn read(&self, fields: &impl Fields) -> Result<Option<Vec2>> {
        let [x, y] = self.axes;
        let point = Vec2::new(x.read(fields)?, y.read(fields)?);
        let is_unknown = self.is_degrees && point == Vec2::ZERO;
        Ok(if is_unknown { None } else { Some(point) })
    }
}

/// Refuses positions such as 0, 850 and 1.700, where the point or comma could be either a decimal
/// mark or a thousands separator.
fn check_thousands<'a>(texts: impl Iterator<Item = &'a str>, length: Length) -> Result<()> {
    let digits = texts.map(|text| text.trim_start_matches('-')).filter(|text| !text.is_empty());
    let (with_mark, without_mark): (Vec<_>, Vec<_>) =
        digits.partition(|text| text.contains(['.', ',']));
    let may_be_grouped = |text: &&str| {
        text.split_once(['.', ',']).is_some_and(|(before, after)| {
            before.len() < 4 && !before.starts_with('0') && after.len() == 3
        })
    };
    let is_small_unit =
        matches!(length, Length::Stated(Unit::Millimetres | Unit::Centimetres) | Length::Pixels(_));
    // If the mark groups thousands, the values without it are below 1000. Such values suggest
    // grouping if one of them has three digits, or if the unit is small.
    let has_hundreds = without_mark.iter().any(|text| is_small_unit || text.len() == 3);
    let is_ambiguous = has_hundreds
        && with_mark.iter().all(may_be_grouped)
        && without_mark.iter().all(|text| text.len() < 4);
    match with_mark.first() {
        Some(text) if is_ambiguous => Err(Error::new(
            format!(
                "the position {} may have a decimal mark or a thousands separator",
                quote(text)
            ),
            GROUPED,
        )),
        _ => Ok(()),
    }
}

/// The coordinates of a plain point. `has_box` says that columns other than x and y give a box.
fn find_point_columns(finder: &mut ColumnFinder, has_box: bool) -> Result<[Coordinate; 2]> {
    if !has_box
        && !finder.is_mapped(ColumnRole::X)
        && finder.has(ColumnRole::X)
        && finder.has(ColumnRole::Width)
        && finder.has(ColumnRole::Height)
    {
        return Err(Error::new(
            "x and y come with a width and a height, so they may be a box's corner or its centre",
            "give <<columns left=x,top=y>> or cx=x,cy=y; or x=x,y=y if they are the person's place",
        ));
    }
    let is_centre = !finder.has(ColumnRole::X) && finder.has(ColumnRole::CentreX);
    let [x, y] = if is_centre {
        [ColumnRole::CentreX, ColumnRole::CentreY]
    } else {
        [ColumnRole::X, ColumnRole::Y]
    };
    Ok([finder.required(x)?, finder.required(y)?].map(Coordinate::Column))
}

/// The coordinates of the middle of a box's lower edge, or of its centre in a view from above.
fn find_foot_columns(finder: &mut ColumnFinder, is_overhead: bool) -> Result<[Coordinate; 2]> {
    let sum = |columns, weights| Coordinate::Sum { columns, weights };
    let foot_x = match finder.optional(ColumnRole::Left)? {
        None => Coordinate::Column(finder.required(ColumnRole::CentreX)?),
        Some(left) if finder.has(ColumnRole::Right) => {
            sum([left, finder.required(ColumnRole::Right)?], [0.5, 0.5])
        }
        Some(left) => sum([left, finder.required(ColumnRole::Width)?], [1.0, 0.5]),
    };
    // In an image, y grows downwards, so the lower edge is the top plus the height.
    let foot_y = match (finder.optional(ColumnRole::Bottom)?, finder.optional(ColumnRole::Top)?) {
        (Some(bottom), Some(top)) if is_overhead => sum([bottom, top], [0.5, 0.5]),
        (Some(bottom), _) => Coordinate::Column(bottom),
        (None, Some(top)) => sum([top, finder.required(ColumnRole::Height)?], [1.0, 1.0]),
        (None, None) => sum(
            [finder.required(ColumnRole::CentreY)?, finder.required(ColumnRole::Height)?],
            [1.0, 0.5],
        ),
    };
    Ok([foot_x, foot_y])
}
