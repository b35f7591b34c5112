//! A windIO site's boundary.

use super::{Remarks, Yaml, for_each, points};
use crate::InputError;
use crate::geodesy::LatLon;
use crate::schema::{Boundary, Circle, Position};

use super::crs::Crs;

/// Reads it in the layout's `crs`, on the plane whose `origin` the layout has set, if it has.
pub(super) fn read(
    boundaries: &Yaml,
    crs: &str,
    mut origin: Option<LatLon>,
    remarks: &mut Remarks,
) -> Result<Option<Boundary>, InputError> {
    let mut left_out = |why: &str| {
        remarks.notes.push(format!("not carried over: the site's `boundaries`, as {why}"));
        Ok(None)
    };
    let shapes = match (boundaries.get("circle"), boundaries.get("polygons")) {
        (Some(circle), _) => std::slice::from_ref(circle.need("center")?),
        (None, Some(polygons)) => polygons.one_or_many(),
        (None, None) => return left_out("they are neither a circle nor polygons"),
    };
    let mut rings: Vec<Vec<_>> = Vec::new();
    for shape in shapes {
        let own_crs = shape.get("crs").map(Yaml::text).transpose()?;
        if own_crs.is_some_and(|own| own != crs) {
            return left_out("their `crs` is not the layout's");
        }
        let (x, y) = (shape.need("x")?, shape.need("y")?);
        for_each("corner", y, x.one_or_many().len())?;
        // The layout has drawn any remarks that this `crs` deserves.
        let Ok(corners) = points([x, y], crs, &mut origin, &mut Remarks::default()) else {
            return left_out("they are not coordinates near the layout, in its `crs`");
        };
        rings.push(corners.into_iter().map(|at| Position { x_m: at.x_m, y_m: at.y_m }).collect());
    }
    if let Some(circle) = boundaries.get("circle") {
        let unit_m = if let Crs::Grid(unit_m) = Crs::parse(crs) { unit_m } else { 1.0 };
        let radius_m = circle.need("radius")?.number(1.0 / unit_m..=1e6 / unit_m)? * unit_m;
        return match rings.concat()[..] {
            [Position { x_m, y_m }] if origin.is_none() => {
                Ok(Some(Boundary::Circle(Circle { radius_m, x_m, y_m })))
            }
            [_] => left_out("the unit of a radius is unclear in this `crs`"),
            _ => left_out("a circle needs one centre"),
        };
    }
    let boundary = if rings.len() == 1 {
        Boundary::Polygon(rings.remove(0))
    } else {
        Boundary::Polygons(rings)
    };
    match boundary.faults().first() {
        Some((why, _)) => left_out(why),
        None => Ok(Some(boundary)),
    }
}
