//! The flow through a farm in one wind.

use serde::Serialize;
use windmoor_physics::curve::Rotors;
use windmoor_physics::flow::Flow;
use windmoor_physics::geometry::Point;
use windmoor_physics::wake::WakeMap;
use windmoor_worlds::World;
use windmoor_worlds::schema::{Berth, SteeringRow};

/// What one turbine meets and gives.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct TurbineFlow {
    /// Metres east.
    pub x_m: f64,
    /// Metres north.
    pub y_m: f64,
    /// Its rotor's angle to the wind, anticlockwise seen from above.
    pub yaw_deg: f64,
    /// Whether it runs.
    pub on: bool,
    /// The wind speed at its hub, which is given even if it is stopped.
    pub wind_m_s: f64,
    /// The turbulence intensity there.
    pub turbulence: f64,
    /// Its power.
    pub power_w: f64,
}

/// What is done to single turbines, whatever the wind and the world's steering.
#[derive(Clone, Debug, Default)]
pub struct Orders {
    /// A yaw for each turbine, or none.
    pub yaws_deg: Vec<f64>,
    /// The indices of those that stand still.
    pub stopped: Vec<usize>,
}

/// A farm that is set for the winds of one direction, solved with the same code as a run.
pub(crate) struct FlowCase<'a> {
    rotors: &'a Rotors,
    places: Vec<Point>,
    yaws_deg: Vec<f64>,
    running: Vec<bool>,
    map: WakeMap,
    flow: Flow,
}

impl<'a> FlowCase<'a> {
    pub(crate) fn new(
        (world, rotors): (&World, &'a Rotors),
        from_deg: f64,
        row: Option<&SteeringRow>,
        orders: &Orders,
    ) -> Self {
        let mut places: Vec<_> = world.berths().iter().map(Berth::position).collect();
        let mut yaws_deg = vec![0.0; places.len()];
        for (berth, (place, yaw_deg)) in places.iter_mut().zip(&mut yaws_deg).enumerate() {
            if let Some(row) = row {
                (*place, *yaw_deg) = (*place + row.offset(berth), row.yaw_deg(berth));
            }
            *yaw_deg = orders.yaws_deg.get(berth).copied().unwrap_or(*yaw_deg);
        }
        let map = WakeMap::yawed(world.wakes.law().as_ref(), &places, &yaws_deg, rotors, from_deg);
        let (mut flow, mut running) =
            (Flow::new(rotors, world.wakes.frandsen()), vec![true; places.len()]);
        for &berth in &orders.stopped {
            running[berth] = false;
            flow.set_running(&map, rotors, (berth, false), |_, _| {});
        }
        Self { rotors, places, yaws_deg, running, map, flow }
    }

    pub(crate) fn solve(&mut self, wind_m_s: f64) -> impl Iterator<Item = TurbineFlow> {
        self.flow.set_wind(&self.map, self.rotors, wind_m_s);
        self.flow.inflows().iter().enumerate().map(|(berth, inflow)| {
            let (on, Point { x_m, y_m }) = (self.running[berth], self.places[berth]);
            let normal_m_s = self.map.normal_wind_m_s(berth, inflow.wind_m_s);
            TurbineFlow {
                x_m,
                y_m,
                yaw_deg: self.yaws_deg[berth],
                on,
                wind_m_s: inflow.wind_m_s,
                turbulence: inflow.turbulence,
                power_w: if on { self.rotors.at(berth).curve.power_w(normal_m_s) } else { 0.0 },
            }
        })
    }
}

/// Solves one wind, in its exact direction, with the turbines where the steering table puts them.
pub fn solve_flow(
    world: &World,
    wind_m_s: f64,
    from_deg: f64,
    orders: &Orders,
) -> Vec<TurbineFlow> {
    let row = world.steering.row_for(from_deg, wind_m_s);
    FlowCase::new((world, &world.rotors()), from_deg, row, orders).solve(wind_m_s).collect()
}
