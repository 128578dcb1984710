//! The columns of a table that say where: a point, degrees, or a box whose foot is taken.

use flaneur_base::{Error, Result, Vec2, quote};

use super::dialect::Dialect;
use super::plan::Finder;
use super::units::Length;
use crate::Unit;
use crate::heading::Fields;
use crate::role::Role;
use crate::text::GROUPED;

/// A column, and perhaps a second one: the value is their weighted sum.
type Sum = (usize, Option<(f64, usize, f64)>);

pub(super) struct Place {
    axes: [Sum; 2],
    is_degrees: bool,
}

impl Place {
    pub fn find(finder: &mut Finder, dialect: &Dialect) -> Result<(Self, Length)> {
        let any_mapped = |roles: &[Role]| roles.iter().any(|&role| finder.is_mapped(role));
        let has_box = (finder.has(Role::Bottom) || finder.has(Role::Height))
            && (finder.has(Role::Left) || finder.has(Role::CentreX));
        let wants_point = any_mapped(&[Role::X, Role::Y]);
        let wants_box = any_mapped(&[Role::Left, Role::CentreX, Role::Bottom]);
        let wants_degrees =
            any_mapped(&[Role::Longitude]) || finder.has(Role::Longitude) && !finder.has(Role::X);
        if wants_degrees && !wants_point && !wants_box {
            let axes = [
                (finder.required(Role::Longitude)?, None),
                (finder.required(Role::Latitude)?, None),
            ];
            return Ok((Self { axes, is_degrees: true }, Length::Degrees));
        }
        let has_point = || {
            let column = Role::X.names().iter().find_map(|name| finder.headings.position(name));
            finder.has(Role::X)
                && column.is_none_or(|column| finder.head.numbers(column).any(|x| x != -1.0))
        };
        let is_box = !wants_point
            && (wants_box || has_box && (finder.hints.has_projection() || !has_point()));
        let axes =
            if is_box { foot(finder, dialect.is_overhead)? } else { point(finder, has_box)? };
        let columns = axes.map(|axis| axis.0);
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
        self.axes[0].0
    }

    /// Nothing for the zeros that a receiver writes before it has a fix.
    #[inline]
    pub fn read(&self, fields: &impl Fields) -> Result<Option<Vec2>> {
        let value = |(column, other): Sum| match other {
            None => fields.number(column),
            Some((weight, other, its)) => {
                Ok(weight * fields.number(column)? + its * fields.number(other)?)
            }
        };
        let point = Vec2::new(value(self.axes[0])?, value(self.axes[1])?);
        Ok(Some(point).filter(|&point| !self.is_degrees || point != Vec2::ZERO))
    }
}

/// Refuses positions such as 0, 850 and 1.700, where the mark may as well group thousands.
fn check_thousands<'a>(texts: impl Iterator<Item = &'a str>, length: Length) -> Result<()> {
    let digits = texts.map(|text| text.trim_start_matches('-')).filter(|text| !text.is_empty());
    let (marked, whole): (Vec<_>, Vec<_>) = digits.partition(|text| text.contains(['.', ',']));
    let is_group = |text: &&str| {
        text.split_once(['.', ','])
            .is_some_and(|(a, b)| a.len() < 4 && !a.starts_with('0') && b.len() == 3)
    };
    let is_small =
        matches!(length, Length::Stated(Unit::Millimetres | Unit::Centimetres) | Length::Pixels(_));
    let has_hundreds = whole.iter().any(|text| is_small || text.len() == 3);
    match marked.first().filter(|_| {
        has_hundreds && marked.iter().all(is_group) && whole.iter().all(|text| text.len() < 4)
    }) {
        Some(text) => Err(Error::new(
            format!(
                "the position {} may have a decimal mark or a thousands separator",
                quote(text)
            ),
            GROUPED,
        )),
        None => Ok(()),
    }
}

/// `has_box` says that other columns than x and y place a box.
fn point(finder: &mut Finder, has_box: bool) -> Result<[Sum; 2]> {
    if !has_box
        && !finder.is_mapped(Role::X)
        && finder.has(Role::X)
        && finder.has(Role::Width)
        && finder.has(Role::Height)
    {
        return Err(Error::new(
            "x and y come with a width and a height, so they may be a box's corner or its centre",
            "give --columns left=x,top=y or cx=x,cy=y; or x=x,y=y if they are the person's place",
        ));
    }
    let is_centre = !finder.has(Role::X) && finder.has(Role::CentreX);
    let [x, y] = if is_centre { [Role::CentreX, Role::CentreY] } else { [Role::X, Role::Y] };
    Ok([(finder.required(x)?, None), (finder.required(y)?, None)])
}

/// The middle of the box's lower edge, or from overhead its centre.
fn foot(finder: &mut Finder, is_overhead: bool) -> Result<[Sum; 2]> {
    let across = match finder.optional(Role::Left)? {
        None => (finder.required(Role::CentreX)?, None),
        Some(left) if finder.has(Role::Right) => {
            (left, Some((0.5, finder.required(Role::Right)?, 0.5)))
        }
        Some(left) => (left, Some((1.0, finder.required(Role::Width)?, 0.5))),
    };
    let down = match (finder.optional(Role::Bottom)?, finder.optional(Role::Top)?) {
        (Some(bottom), Some(top)) if is_overhead => (bottom, Some((0.5, top, 0.5))),
        (Some(bottom), _) => (bottom, None),
        (None, Some(top)) => (top, Some((1.0, finder.required(Role::Height)?, 1.0))),
        (None, None) => {
            (finder.required(Role::CentreY)?, Some((1.0, finder.required(Role::Height)?, 0.5)))
        }
    };
    Ok([across, down])
}
