//! From degrees on WGS 84 to metres on a plane.
//!
//! A place keeps its direction from the origin, and lies as far from it as it does along the ground.
//! Between two places within `d` of the origin, a distance is then off by at most `(d / R)² / 6`,
//! relative, where `R` is the Earth's radius. That is 1e-5 at 50 km, and 4e-5 at 100 km.

const EQUATORIAL_RADIUS: f64 = 6_378_137.0;
const FLATTENING: f64 = 1.0 / 298.257_223_563;
const MEAN_RADIUS: f64 = 6_371_008.8;

#[derive(Clone, Copy, Debug)]
pub struct Plane {
    longitude: f64,
    /// The sine and the cosine of the origin's latitude.
    tilt: (f64, f64),
    meridian: [f64; 2],
}

/// A latitude's distance from the Earth's axis, and from the plane of the equator.
fn on_meridian((sine, cosine): (f64, f64)) -> [f64; 2] {
    let squared_eccentricity = FLATTENING * (2.0 - FLATTENING);
    let normal = EQUATORIAL_RADIUS / (1.0 - squared_eccentricity * sine * sine).sqrt();
    [normal * cosine, normal * (1.0 - squared_eccentricity) * sine]
}

impl Plane {
    pub fn at([longitude, latitude]: [f64; 2]) -> Self {
        let tilt = latitude.to_radians().sin_cos();
        Self { longitude, tilt, meridian: on_meridian(tilt) }
    }

    /// Metres east and north of the origin.
    pub fn project(&self, [longitude, latitude]: [f64; 2]) -> [f64; 2] {
        let [from_axis, from_equator] = on_meridian(latitude.to_radians().sin_cos());
        let (sine, cosine) = wrapped(longitude - self.longitude).to_radians().sin_cos();
        let east = from_axis * sine;
        let outward = from_axis * cosine - self.meridian[0];
        let poleward = from_equator - self.meridian[1];
        let north = self.tilt.1 * poleward - self.tilt.0 * outward;
        let chord = (east * east + outward * outward + poleward * poleward).sqrt();
        let along_ground = 2.0 * MEAN_RADIUS * (0.5 * chord / MEAN_RADIUS).min(1.0).asin();
        match (east * east + north * north).sqrt() {
            // The origin itself, or the point opposite.
            0.0 => [along_ground, 0.0],
            flat => [east, north].map(|part| part * (along_ground / flat)),
        }
    }
}

/// The same longitude, from −180 to 180.
pub fn wrapped(longitude: f64) -> f64 {
    if longitude.abs() > 180.0 {
        longitude - 360.0 * (longitude / 360.0).round()
    } else {
        longitude
    }
}

/// The same longitude, within 180° of another, so that the date line leaves no jump between them.
pub fn beside(other: f64, longitude: f64) -> f64 {
    longitude - 360.0 * ((longitude - other) / 360.0).round()
}

/// About how many metres a degree of longitude and one of latitude have at a latitude.
pub fn metres_a_degree(latitude: f64) -> [f64; 2] {
    [latitude.to_radians().cos().max(1e-6), 1.0].map(|share| share * MEAN_RADIUS.to_radians())
}
