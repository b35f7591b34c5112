//! The wind speed and turbulence at every berth, kept current as turbines stop and start.

use crate::curve::Rotors;
use crate::wake::{WakeMap, momentum_deficit};

/// Frandsen's added turbulence, `1 / (offset + slope * distance / sqrt(thrust))`.
#[derive(Clone, Copy, Debug)]
pub struct Frandsen {
    /// Turbulence intensity of the free stream.
    pub ambient: f64,
    /// The constant term of the denominator.
    pub offset: f64,
    /// The factor on the distance in diameters.
    pub slope: f64,
}

impl Frandsen {
    #[inline]
    fn added_variance(&self, share: f64, root_thrust: f64, distance_d: f64) -> f64 {
        let added = share * root_thrust / (self.offset * root_thrust + self.slope * distance_d);
        added * added
    }
}

/// The wind at one berth.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Inflow {
    /// Wind speed at the hub.
    pub wind_m_s: f64,
    /// Effective turbulence intensity.
    pub turbulence: f64,
}

/// What a rotor does to the wind behind it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct Wake {
    deficit_squared: f64,
    root_thrust: f64,
}

impl Wake {
    fn new(thrust: f64) -> Self {
        let deficit = momentum_deficit(thrust);
        Self { deficit_squared: deficit * deficit, root_thrust: thrust.sqrt() }
    }
}

/// The flow through a farm.
///
/// It depends only on the present wind, its map and which turbines run, never on the order in
/// which they came to be so. Turbines move or yaw by a call of [`Self::set_wind`] with another map.
#[derive(Clone, Debug)]
pub struct Flow {
    turbulence: Frandsen,
    /// For each berth, its wake if that is the same in any wind.
    constant_wakes: Vec<Option<Wake>>,
    is_thrust_constant: bool,
    free_wind_m_s: f64,
    running: Vec<bool>,
    stopped: Vec<usize>,
    wakes: Vec<Wake>,
    inflows: Vec<Inflow>,
    /// One bit for each place in the downwind order: set while that berth is out of date.
    stale: Vec<u64>,
}

impl Flow {
    /// A farm in a flat calm with every turbine running.
    pub fn new(rotors: &Rotors, turbulence: Frandsen) -> Self {
        let berths = rotors.type_at.len();
        let constant_wakes: Vec<_> = (0..berths)
            .map(|berth| rotors.at(berth).curve.constant_thrust().map(Wake::new))
            .collect();
        Self {
            turbulence,
            is_thrust_constant: constant_wakes.iter().all(Option::is_some),
            stopped: Vec::new(),
            free_wind_m_s: 0.0,
            running: vec![true; berths],
            wakes: constant_wakes.iter().map(|wake| wake.unwrap_or_default()).collect(),
            constant_wakes,
            inflows: vec![Inflow::default(); berths],
            stale: vec![0; berths.div_ceil(64)],
        }
    }

    /// The wind at each berth, whether its turbine runs or not.
    #[inline]
    pub fn inflows(&self) -> &[Inflow] {
        &self.inflows
    }

    /// Solves the whole farm for a new wind.
    pub fn set_wind(&mut self, map: &WakeMap, rotors: &Rotors, wind_m_s: f64) {
        self.free_wind_m_s = wind_m_s;
        // A few stopped turbines leave most of the farm as it is with all running.
        if self.is_thrust_constant && self.stopped.len() * 4 <= self.inflows.len() {
            let unit_flow = map.unit_flow.get_or_init(|| {
                let mut running = Self::new(rotors, self.turbulence);
                running.free_wind_m_s = 1.0;
                running.solve(map, rotors);
                running.inflows
            });
            for (inflow, unit) in self.inflows.iter_mut().zip(unit_flow) {
                *inflow = Inflow { wind_m_s: wind_m_s * unit.wind_m_s, ..*unit };
            }
            for place in 0..self.stopped.len() {
                self.mark_shaded(map, self.stopped[place]);
            }
            self.refresh(map, rotors, |_, _| {});
        } else {
            self.solve(map, rotors);
        }
    }

    fn solve(&mut self, map: &WakeMap, rotors: &Rotors) {
        for &berth in &map.order {
            let berth = berth as usize;
            self.inflows[berth] = self.inflow_at(map, berth);
            if self.constant_wakes[berth].is_none() {
                self.wakes[berth] = self.wake_of(map, rotors, berth);
            }
        }
    }

    /// Stops or starts one turbine, and reports each berth whose inflow that touches.
    pub fn set_running(
        &mut self,
        map: &WakeMap,
        rotors: &Rotors,
        (berth, running): (usize, bool),
        touched: impl FnMut(usize, Inflow),
    ) {
        self.running[berth] = running;
        self.stopped.retain(|&other| other != berth);
        self.stopped.extend((!running).then_some(berth));
        self.recast_wake(map, rotors, berth);
        self.refresh(map, rotors, touched);
    }

    /// Solves the stale berths from upwind to downwind, which may make more of them stale.
    #[inline]
    fn refresh(&mut self, map: &WakeMap, rotors: &Rotors, mut touched: impl FnMut(usize, Inflow)) {
        for word in 0..self.stale.len() {
            while self.stale[word] != 0 {
                let rank = word * 64 + self.stale[word].trailing_zeros() as usize;
                self.stale[word] &= self.stale[word] - 1;
                let shaded = map.order[rank] as usize;
                self.inflows[shaded] = self.inflow_at(map, shaded);
                if !self.is_thrust_constant {
                    self.recast_wake(map, rotors, shaded);
                }
                touched(shaded, self.inflows[shaded]);
            }
        }
    }

    fn recast_wake(&mut self, map: &WakeMap, rotors: &Rotors, berth: usize) {
        let wake = self.wake_of(map, rotors, berth);
        if wake != self.wakes[berth] {
            self.wakes[berth] = wake;
            self.mark_shaded(map, berth);
        }
    }

    #[inline]
    fn mark_shaded(&mut self, map: &WakeMap, berth: usize) {
        for &rank in map.shaded_ranks.of(berth) {
            self.stale[rank as usize / 64] |= 1 << (rank % 64);
        }
    }

    #[inline]
    fn wake_of(&self, map: &WakeMap, rotors: &Rotors, berth: usize) -> Wake {
        if !self.running[berth] {
            return Wake::default();
        }
        self.constant_wakes[berth].unwrap_or_else(|| {
            let normal_m_s = map.normal_wind_m_s(berth, self.inflows[berth].wind_m_s);
            Wake::new(rotors.at(berth).curve.thrust(normal_m_s))
        })
    }

    /// Deficits add in squares, and so do turbulence intensities.
    #[inline]
    fn inflow_at(&self, map: &WakeMap, berth: usize) -> Inflow {
        let mut deficit_squared = 0.0;
        for shade in map.shades.of(berth) {
            deficit_squared += self.wakes[shade.source as usize].deficit_squared * shade.weight;
        }
        let mut variance = self.turbulence.ambient * self.turbulence.ambient;
        for stir in map.stirs.of(berth) {
            let root_thrust = self.wakes[stir.source as usize].root_thrust;
            variance += self.turbulence.added_variance(stir.share, root_thrust, stir.distance_d);
        }
        if let Some(shifting) = &map.shifting {
            for wake in shifting.of(berth) {
                let root_thrust = self.wakes[wake.source as usize].root_thrust;
                let (share, deficit) = wake.felt(&map.deflections, root_thrust * root_thrust);
                deficit_squared += deficit * deficit;
                variance += self.turbulence.added_variance(share, root_thrust, wake.distance_d);
            }
        }
        Inflow {
            wind_m_s: self.free_wind_m_s * (1.0 - deficit_squared.sqrt()).max(0.0),
            turbulence: variance.sqrt(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::curve::{Curve, CurvePoint, Rotor};
    use crate::geometry::Point;
    use crate::wake::{Coverage, Profile, WakeLaw};

    const FRANDSEN: Frandsen = Frandsen { ambient: 0.07, offset: 1.5, slope: 0.8 };

    fn rotors(count: usize, constant_thrust: Option<f64>) -> Rotors {
        let rows = [(0.0, 0.0, 0.9), (25.0, 1e6, 0.1)]
            .map(|(wind_m_s, power_w, thrust)| CurvePoint { wind_m_s, power_w, thrust });
        let rotor = Rotor { diameter_m: 100.0, curve: Curve::new(&rows, constant_thrust) };
        Rotors { types: vec![rotor], type_at: vec![0; count] }
    }

    fn law(profile: Profile) -> WakeLaw {
        WakeLaw { profile, growth: 0.05, deflection_decay: 0.1, turbulence_reach_d: 10.0 }
    }

    fn map(coverage: Coverage, berths: &[Point], direction_deg: f64) -> WakeMap {
        WakeMap::new(
            Some(&law(Profile::Jensen(coverage))),
            berths,
            &rotors(berths.len(), None),
            direction_deg,
        )
    }

    fn behind(coverage: Coverage, x_m: f64, y_m: f64) -> Inflow {
        let rotors = rotors(2, Some(0.75));
        let mut flow = Flow::new(&rotors, FRANDSEN);
        flow.set_wind(
            &map(coverage, &[Point::default(), Point { x_m, y_m }], 270.0),
            &rotors,
            10.0,
        );
        assert_eq!(flow.inflows()[0].wind_m_s, 10.0);
        flow.inflows()[1]
    }

    #[test]
    fn one_wake_has_its_closed_form() {
        let inflow = behind(Coverage::Hub, 500.0, 0.0);
        assert!((inflow.wind_m_s - 10.0 * (1.0 - 0.5 * 4.0 / 9.0)).abs() < 1e-12);
        let added = 1.0 / (1.5 + 0.8 * 5.0 / 0.75_f64.sqrt());
        assert!((inflow.turbulence - libm::hypot(0.07, added)).abs() < 1e-12);
        assert_eq!(behind(Coverage::Hub, 1_001.0, 0.0).turbulence, 0.07);
    }

    #[test]
    fn coverage_decides_a_grazing_wake() {
        // The wake's radius is 75 m here, and the rotor's 50 m.
        let full = behind(Coverage::Hub, 500.0, 0.0).wind_m_s;
        assert_eq!(behind(Coverage::Hub, 500.0, 100.0).wind_m_s, 10.0);
        assert_eq!(behind(Coverage::Touch, 500.0, 124.0).wind_m_s, full);
        assert_eq!(behind(Coverage::Touch, 500.0, 126.0).wind_m_s, 10.0);
        let partial = behind(Coverage::Overlap, 500.0, 100.0).wind_m_s;
        assert!(full < partial && partial < 10.0);
    }

    #[test]
    fn a_level_table_of_thrust_equals_a_constant() {
        let berths =
            [(0.0, 0.0), (500.0, 40.0), (900.0, -30.0)].map(|(x_m, y_m)| Point { x_m, y_m });
        let rows = [0.0, 25.0].map(|wind_m_s| CurvePoint { wind_m_s, power_w: 1e6, thrust: 0.8 });
        let tabled = Rotor { diameter_m: 100.0, curve: Curve::new(&rows, None) };
        let tabled = Rotors { types: vec![tabled], type_at: vec![0; 3] };
        for profile in [Profile::Jensen(Coverage::Overlap), Profile::Gauss] {
            let [a, b] = [&tabled, &rotors(3, Some(0.8))].map(|rotors| {
                let map =
                    WakeMap::yawed(Some(&law(profile)), &berths, &[25.0, 0.0, 5.0], rotors, 270.0);
                let mut flow = Flow::new(rotors, FRANDSEN);
                flow.set_wind(&map, rotors, 9.0);
                flow.inflows()[2]
            });
            assert!(a.wind_m_s < 8.5 && a.turbulence > FRANDSEN.ambient);
            assert!((a.wind_m_s - b.wind_m_s).abs() + (a.turbulence - b.turbulence).abs() < 1e-12);
        }
    }

    #[test]
    fn stopping_turbines_one_by_one_equals_solving_afresh() {
        let at = |i: i32| Point { x_m: f64::from(i % 10) * 400.0, y_m: f64::from(i / 10) * 300.0 };
        let berths: Vec<_> = (0..100).map(at).collect();
        let yaws_deg: Vec<_> = (0..100).map(|berth| f64::from(berth % 3 - 1) * 20.0).collect();
        let profiles = [Profile::Jensen(Coverage::Overlap), Profile::Gauss];
        for (profile, thrust) in profiles.into_iter().flat_map(|p| [(p, None), (p, Some(0.88))]) {
            let rotors = rotors(100, thrust);
            let map = WakeMap::yawed(Some(&law(profile)), &berths, &yaws_deg, &rotors, 263.0);
            let mut flow = Flow::new(&rotors, FRANDSEN);
            flow.set_wind(&map, &rotors, 9.0);
            let mut reported = flow.inflows().to_vec();
            for turn in 0..300 {
                let change = (turn * 37 % 100, turn % 3 == 0);
                flow.set_running(&map, &rotors, change, |berth, inflow| reported[berth] = inflow);
                let mut fresh = flow.clone();
                fresh.set_wind(&map, &rotors, 9.0);
                assert_eq!(reported, fresh.inflows());
                fresh.solve(&map, &rotors);
                assert_eq!(reported, fresh.inflows());
            }
        }
    }
}
