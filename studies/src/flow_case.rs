//! The flow through a farm in one wind.

use serde::Serialize;
use windmoor_physics::flow::Flow;
use windmoor_physics::wake::WakeMap;
use windmoor_worlds::World;
use windmoor_worlds::schema::Berth;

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

/// Solves one wind, in its exact direction, with the same code as a run. `yaws_deg` has an angle
/// for each turbine, and `stopped` the indices of those that stand still.
pub fn solve_flow(
    world: &World,
    wind_m_s: f64,
    direction_deg: f64,
    yaws_deg: &[f64],
    stopped: &[usize],
) -> Vec<TurbineFlow> {
    let (berths, rotors): (Vec<_>, _) =
        (world.berths().iter().map(Berth::position).collect(), world.rotors());
    let map = WakeMap::yawed(world.wakes.law().as_ref(), &berths, yaws_deg, &rotors, direction_deg);
    let mut flow = Flow::new(&rotors, world.wakes.frandsen());
    flow.set_wind(&map, &rotors, wind_m_s);
    for &berth in stopped {
        flow.set_running(&map, &rotors, (berth, false), |_, _| {});
    }
    let turbines = berths.iter().zip(flow.inflows()).enumerate().map(|(index, (at, inflow))| {
        let on = !stopped.contains(&index);
        let normal_m_s = map.normal_wind_m_s(index, inflow.wind_m_s);
        let power_w = if on { rotors.at(index).curve.power_w(normal_m_s) } else { 0.0 };
        TurbineFlow {
            x_m: at.x_m,
            y_m: at.y_m,
            yaw_deg: yaws_deg[index],
            on,
            wind_m_s: inflow.wind_m_s,
            turbulence: inflow.turbulence,
            power_w,
        }
    });
    turbines.collect()
}
