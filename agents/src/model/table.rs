//! The steering table as a policy: which row a wind calls for, given the row in force.

use windmoor_physics::weather::DirectionBins;
use windmoor_worlds::schema::Steering;

/// The rows of one direction, and the winds for which they are the nearest.
struct Sector {
    from_deg: f64,
    /// How far it reaches anticlockwise and clockwise of its direction.
    reach_deg: [f64; 2],
    rows: Vec<usize>,
}

/// What the floaters and rotors are told to do.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Order {
    /// With no row, floaters belong in the middles of their berths.
    pub(crate) row: Option<usize>,
    pub(crate) is_yawed: bool,
}

pub(crate) struct Table {
    sectors: Vec<Sector>,
    /// For each row, its sector and whether it yaws any rotor.
    rows: Vec<(usize, bool)>,
    /// For each bin of directions, its middle and its sector.
    bins: Vec<(f64, Option<usize>)>,
}

impl Table {
    /// `None` if the world has no rows.
    pub(super) fn new(steering: &Steering, directions: &DirectionBins) -> Option<Self> {
        let bearings_deg = steering.table.iter().map(|row| row.from_deg.rem_euclid(360.0));
        let mut sorted_deg: Vec<_> = bearings_deg.clone().collect();
        sorted_deg.sort_by(f64::total_cmp);
        sorted_deg.dedup();
        let round_deg = [&[sorted_deg.last()? - 360.0], &sorted_deg[..], &[sorted_deg[0] + 360.0]];
        let sector = |three: &[f64]| Sector {
            from_deg: three[1],
            reach_deg: [three[1] - three[0], three[2] - three[1]]
                .map(|gap_deg| steering.within_deg.min(gap_deg / 2.0)),
            rows: Vec::new(),
        };
        let mut sectors: Vec<_> = round_deg.concat().windows(3).map(sector).collect();
        let mut rows = Vec::new();
        for (row, from_deg) in steering.table.iter().zip(bearings_deg) {
            let sector = sorted_deg.partition_point(|&other_deg| other_deg < from_deg);
            sectors[sector].rows.push(rows.len());
            rows.push((sector, row.yaw_deg.iter().any(|&yaw_deg| yaw_deg != 0.0)));
        }
        let bins = (0..directions.count()).map(|bin| directions.centre_deg(bin)).map(|from_deg| {
            (from_deg, steering.rows_towards(from_deg).first().map(|&row| rows[row].0))
        });
        Some(Self { bins: bins.collect(), sectors, rows })
    }

    /// The order for a wind. The row in force is kept while the wind is within its dead bands.
    pub(crate) fn order(
        &self,
        steering: &Steering,
        in_force: Option<usize>,
        (bin, wind_m_s): (usize, f64),
    ) -> Order {
        if !steering.is_active(wind_m_s) {
            let row = in_force.filter(|_| wind_m_s <= steering.shelter_wind_m_s);
            return Order { row, is_yawed: false };
        }
        let (from_deg, nearest) = self.bins[bin];
        let kept = in_force.map(|row| self.rows[row].0).filter(|&sector| {
            let Sector { from_deg: own_deg, reach_deg, .. } = self.sectors[sector];
            let turned_deg =
                [own_deg - from_deg, from_deg - own_deg].map(|by| by.rem_euclid(360.0));
            (0..2).any(|side| turned_deg[side] <= reach_deg[side] + steering.dead_band_deg)
        });
        let row = kept.or(nearest).and_then(|sector| {
            let own_m_s =
                in_force.filter(|_| kept.is_some()).and_then(|row| steering.table[row].wind_m_s);
            let band_m_s = steering.dead_band_m_s;
            // The row in force stays if it is the nearest to any speed within the band.
            let leaning_m_s =
                own_m_s.map_or(wind_m_s, |own| own.clamp(wind_m_s - band_m_s, wind_m_s + band_m_s));
            let at = |wind_m_s| steering.nearest_in_speed(&self.sectors[sector].rows, wind_m_s);
            at(leaning_m_s).filter(|&row| Some(row) == in_force).or_else(|| at(wind_m_s))
        });
        Order { row, is_yawed: row.is_some_and(|row| self.rows[row].1) }
    }
}
