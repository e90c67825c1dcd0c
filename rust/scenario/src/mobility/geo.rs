//! Longitude and latitude to metres, on the plane that touches WGS 84 amid the places.

use manet_cache_core::Point;

use super::waypoints::Waypoint;

const EQUATOR_RADIUS: f64 = 6_378_137.0;
const ECCENTRICITY_SQUARED: f64 = 6.694_379_990_14e-3;
/// The plane shortens distances by 0.3% this far out, and by 0.003% at a tenth of it.
const MAX_REACH: f64 = 500e3;

pub(super) const NOTE: &str = "longitude and latitude are projected to metres east and north";

pub(super) fn is_degrees(place: Point) -> bool {
    place.x.abs() <= 180.0 && place.y.abs() <= 90.0
}

/// Afterwards x runs east and y north, both from 0.
pub(super) fn project(nodes: &mut [Vec<Waypoint>]) -> Result<(), String> {
    let (mut sum, mut count) = ([0.0; 3], 0.0);
    for place in nodes.iter().flatten().filter_map(Waypoint::place) {
        let position = from_earth_centre(place);
        (sum, count) = ([0, 1, 2].map(|axis| sum[axis] + position[axis]), count + 1.0);
    }
    let centre = sum.map(|total| total / count);
    let (sin_lon, cos_lon) = centre[1].atan2(centre[0]).sin_cos();
    let from_axis = centre[0].hypot(centre[1]);
    let (sin_lat, cos_lat) = centre[2].atan2(from_axis * (1.0 - ECCENTRICITY_SQUARED)).sin_cos();
    let (mut low, mut farthest) = (Point { x: f64::MAX, y: f64::MAX }, (0.0, Point::default()));
    change(nodes, |place| {
        let position = from_earth_centre(place);
        let [dx, dy, dz] = [0, 1, 2].map(|axis| position[axis] - centre[axis]);
        let reach = (dx * dx + dy * dy + dz * dz).sqrt();
        if reach > farthest.0 {
            farthest = (reach, place);
        }
        let x = cos_lon * dy - sin_lon * dx;
        let y = cos_lat * dz - sin_lat * (cos_lon * dx + sin_lon * dy);
        low = Point { x: low.x.min(x), y: low.y.min(y) };
        Point { x, y }
    });
    if let (MAX_REACH.., Point { x, y }) = farthest {
        return Err(format!(
            "has longitude {x}, latitude {y}, over the limit of {} km from the middle of its \
             places: remove such strays",
            MAX_REACH / 1e3
        ));
    }
    change(nodes, |place| Point { x: place.x - low.x, y: place.y - low.y });
    Ok(())
}

fn change(nodes: &mut [Vec<Waypoint>], mut moved: impl FnMut(Point) -> Point) {
    for waypoint in nodes.iter_mut().flatten() {
        *waypoint = Waypoint::new(waypoint.at, waypoint.place().map(&mut moved));
    }
}

fn from_earth_centre(degrees: Point) -> [f64; 3] {
    let (sin_lon, cos_lon) = degrees.x.to_radians().sin_cos();
    let (sin_lat, cos_lat) = degrees.y.to_radians().sin_cos();
    let normal = EQUATOR_RADIUS / (1.0 - ECCENTRICITY_SQUARED * sin_lat * sin_lat).sqrt();
    let from_axis = normal * cos_lat;
    [from_axis * cos_lon, from_axis * sin_lon, normal * (1.0 - ECCENTRICITY_SQUARED) * sin_lat]
}
