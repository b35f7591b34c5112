//! A farm's energy in a year of a wind rose, with nothing failing.

use serde::Serialize;
use windmoor_physics::curve::Rotors;
use windmoor_physics::rose::{Sector, Speed, WindRose};
use windmoor_worlds::World;

use crate::flow_case::{FlowCase, Orders};

/// The megawatt-hours of one watt for 8,760 hours.
const MWH_PER_W: f64 = 8_760.0 / 1e6;

/// A year's energy, of a whole farm or of a part.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Yield {
    /// With wakes.
    pub aep_mwh: f64,
    /// With no wakes and no yaw.
    pub gross_mwh: f64,
    /// The first over the second, or 1 if the wind gives nothing.
    pub efficiency: f64,
}

/// One berth's part.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct BerthYield {
    /// Metres east.
    pub x_m: f64,
    /// Metres north.
    pub y_m: f64,
    /// Its energy.
    #[serde(flatten)]
    pub energy: Yield,
}

/// One direction's part.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct DirectionYield {
    /// Where the wind comes from.
    pub from_deg: f64,
    /// Its share of the time.
    pub share: f64,
    /// Its energy.
    #[serde(flatten)]
    pub energy: Yield,
}

/// A farm's annual energy production.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct AnnualEnergy {
    /// The whole farm's.
    #[serde(flatten)]
    pub farm: Yield,
    /// Each berth's, in the layout's order.
    pub turbines: Vec<BerthYield>,
    /// That of each direction from which the wind ever comes, clockwise from north.
    pub directions: Vec<DirectionYield>,
}

impl Yield {
    /// The sum of some mean powers, each with wakes and without.
    fn of(powers_w: &[[f64; 2]]) -> Self {
        let [aep_mwh, gross_mwh] =
            [0, 1].map(|of| MWH_PER_W * powers_w.iter().map(|pair| pair[of]).sum::<f64>());
        let efficiency = if gross_mwh > 0.0 { aep_mwh / gross_mwh } else { 1.0 };
        Self { aep_mwh, gross_mwh, efficiency }
    }
}

/// A sector's part of each berth's mean power, with wakes and without.
fn powers_w(world: &World, rotors: &Rotors, sector: &Sector, orders: &Orders) -> Vec<[f64; 2]> {
    let (steering, mut powers_w) = (&world.steering, vec![[0.0; 2]; rotors.type_at.len()]);
    let rows = steering.rows_towards(sector.from_deg);
    let row_for = |speed: &Speed| {
        steering
            .nearest_in_speed(&rows, speed.wind_m_s)
            .filter(|_| steering.is_active(speed.wind_m_s))
    };
    for speeds in sector.speeds.chunk_by(|a, b| row_for(a) == row_for(b)) {
        let row = row_for(&speeds[0]).map(|row| &steering.table[row]);
        let mut case = FlowCase::new((world, rotors), sector.from_deg, row, orders);
        for speed in speeds {
            for (berth, turbine) in case.solve(speed.wind_m_s).enumerate().filter(|(_, of)| of.on) {
                powers_w[berth][0] += speed.share * turbine.power_w;
                powers_w[berth][1] += speed.share * rotors.at(berth).curve.power_w(speed.wind_m_s);
            }
        }
    }
    powers_w
}

impl AnnualEnergy {
    /// Sums a world's power over a rose. Turbines follow its steering table, with no delay.
    pub fn of(world: &World, rose: &WindRose, orders: &Orders) -> Self {
        let (rotors, berths) = (world.rotors(), world.berths());
        let mut totals_w = vec![[0.0; 2]; berths.len()];
        let directions = rose.sectors().iter().map(|sector| {
            let powers_w = powers_w(world, &rotors, sector, orders);
            let pairs = totals_w.as_flattened_mut().iter_mut().zip(powers_w.as_flattened());
            pairs.for_each(|(total_w, part_w)| *total_w += part_w);
            DirectionYield {
                from_deg: sector.from_deg,
                share: sector.share(),
                energy: Yield::of(&powers_w),
            }
        });
        let directions = directions.collect();
        let turbines = berths.iter().zip(&totals_w).map(|(berth, &total_w)| BerthYield {
            x_m: berth.x_m,
            y_m: berth.y_m,
            energy: Yield::of(&[total_w]),
        });
        Self { farm: Yield::of(&totals_w), turbines: turbines.collect(), directions }
    }
}
