//! Longitude and latitude to metres and back, by one zone of UTM on WGS 84.

use flaneur_base::{Error, Result, Vec2};

/// Further than this many degrees from the data's middle, lengths would be distorted.
const REACH: f64 = 5.0;
/// UTM adds this many metres south of the equator, so that no northing is negative.
const FALSE_NORTHING: f64 = 1e7;
/// The rough length of a degree of longitude at the equator, and of a degree of latitude.
const METRES_PER_LONGITUDE: f64 = 111_320.0;
const METRES_PER_LATITUDE: f64 = 111_130.0;
/// How often a guess is corrected when the projection is inverted.
const INVERSION_ROUNDS: usize = 12;

/// The zone of the Universal Transverse Mercator projection that some data lies in.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct UtmZone {
    number: u8,
    /// The middle of the data, as longitude and latitude.
    middle: Vec2,
}

impl UtmZone {
    /// The zone that holds `middle`, which is a longitude and a latitude.
    pub fn around(middle: Vec2) -> Result<Self> {
        if middle.x.abs() > 180.0 || !(-80.0..=84.0).contains(&middle.y) {
            let cause = format!("longitude {} and latitude {} are beyond UTM", middle.x, middle.y);
            return Err(Error::new(
                cause,
                "give degrees; if they are swapped, use <<columns lon=…,lat=…>>",
            ));
        }
        // There are 60 zones of 6° each, numbered from 1 at 180° west.
        Ok(Self { number: ((middle.x + 180.0) / 6.0).clamp(0.0, 59.0) as u8 + 1, middle })
    }

    /// The zone's EPSG code: 326xx north of the equator, and 327xx south of it.
    pub fn epsg(&self) -> u32 {
        u32::from(self.number) + if self.middle.y > 0.0 { 32_600 } else { 32_700 }
    }

    /// Whether a position is near enough to the middle to be projected with little distortion.
    pub fn reaches(&self, degrees: Vec2) -> bool {
        (degrees - self.middle).abs().max_element() <= REACH
    }

    pub fn to_metres(self, degrees: Vec2) -> Vec2 {
        let (north, east, _) = utm::to_utm_wgs84(degrees.y, degrees.x, self.number);
        // A walk across the equator stays in the hemisphere of its zone.
        let hemisphere = |latitude: f64| if latitude > 0.0 { 0.0 } else { FALSE_NORTHING };
        Vec2::new(east, north - hemisphere(degrees.y) + hemisphere(self.middle.y))
    }

    /// Inverts [`Self::to_metres`] by iteration, so that a round trip moves no point.
    pub fn to_degrees(self, metres: Vec2) -> Vec2 {
        (0..INVERSION_ROUNDS).fold(self.middle, |guess, _| {
            let per_degree =
                Vec2::new(METRES_PER_LONGITUDE * guess.y.to_radians().cos(), METRES_PER_LATITUDE);
            guess + (metres - self.to_metres(guess)) / per_degree
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_proj_and_inverts() {
        for (degrees, epsg, metres) in [
            ([6.4, 50.9], 32_632, [317_179.941, 5_641_924.686]),
            ([151.2, -33.9], 32_756, [333_568.941, 6_247_473.337]),
        ] {
            let zone = UtmZone::around(Vec2::from(degrees) + 0.01).unwrap();
            let found = zone.to_metres(degrees.into());
            assert!(zone.epsg() == epsg && found.distance(metres.into()) < 0.01, "{found}");
            assert!(zone.to_degrees(found).distance(degrees.into()) < 1e-10);
        }
    }

    #[test]
    fn the_equator_is_no_jump() {
        let zone = UtmZone::around(Vec2::new(32.6, 1e-5)).unwrap();
        let [north, south] =
            [1e-5, -1e-5].map(|latitude| zone.to_metres(Vec2::new(32.6, latitude)));
        assert!((north.distance(south) - 2.21).abs() < 0.01);
    }
}
