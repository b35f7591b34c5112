//! Which place of a grid is read.

use crate::Problem;
use crate::geodesy::{LatLon, chord_m};

/// How to choose among the places of a weather file.
#[derive(Clone, Debug, Default)]
pub(crate) struct PlaceChoice {
    pub(crate) stated: Option<LatLon>,
    pub(crate) site: Option<LatLon>,
    /// The path of the record in which the user can state a place.
    pub(crate) setting: String,
}

impl PlaceChoice {
    /// A place counts as the site's within about a degree.
    const NEAR_M: f64 = 111_000.0;

    /// The index of the place to read. Where there was a choice, a warning says how it fell.
    pub(crate) fn choose(
        &self,
        places: &[LatLon],
        warnings: &mut Vec<String>,
    ) -> Result<usize, Problem> {
        let nearest = |to: LatLon| {
            let distances = places.iter().map(|&place| chord_m(place, to)).enumerate();
            let near = distances.filter(|(_, distance_m)| *distance_m <= Self::NEAR_M);
            near.min_by(|a, b| a.1.total_cmp(&b.1)).map(|(index, _)| index)
        };
        let Some(&(north, east)) = places.first() else { return Ok(0) };
        if let Some(stated) = self.stated {
            return nearest(stated).ok_or_else(|| {
                let message = format!("no place in the file is within a degree of {stated:?}");
                let cure = format!("give latitude, then longitude; the first is ({north}, {east})");
                Problem::new(message, cure)
            });
        }
        let found = self.site.and_then(nearest);
        if places.len() > 1 {
            let (north, east) = places[found.unwrap_or(0)];
            let which = if found.is_some() { "the nearest to the site" } else { "the first" };
            warnings.push(format!(
                "of {} places, {which} is read; to choose, --set '{}.near=({}, {})'",
                places.len(),
                self.setting,
                north as f32,
                east as f32
            ));
        }
        Ok(found.unwrap_or(0))
    }
}
