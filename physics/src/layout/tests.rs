use fearless_simd::Level;

use super::energy::{Energy, Look};
use super::steady::{Scratch, Steady};
use super::*;
use crate::curve::{Curve, CurvePoint, Rotor};
use crate::flow::{Flow, Frandsen};
use crate::rose::{Sector, Speed, WindRose};
use crate::wake::{Coverage, Profile, WakeMap};

const COUNT: usize = 9;
const PROFILES: [Profile; 4] = [
    Profile::Gauss,
    Profile::Jensen(Coverage::Overlap),
    Profile::Jensen(Coverage::Hub),
    Profile::Jensen(Coverage::Touch),
];

fn law(profile: Profile) -> WakeLaw {
    WakeLaw { profile, growth: 0.04, deflection_decay: 0.1, turbulence_reach_d: 10.0 }
}

/// Rotors of that many sizes.
fn rotors(sizes: usize, constant_thrust: Option<f64>) -> Rotors {
    let rows = [(3.0, 0.0, 0.9), (12.0, 3e6, 0.7), (25.0, 3e6, 0.1)]
        .map(|(wind_m_s, power_w, thrust)| CurvePoint { wind_m_s, power_w, thrust });
    let curve = Curve::new(&rows, constant_thrust).cubic();
    let types = [100.0, 140.0].map(|diameter_m| Rotor { diameter_m, curve: curve.clone() });
    Rotors { types: types.to_vec(), type_at: (0..COUNT).map(|berth| berth % sizes).collect() }
}

/// More axes than one vector holds, and not all with two winds.
fn rose() -> WindRose {
    let speeds =
        |often: f64| [7.0, 10.5, 13.0].map(|wind_m_s| Speed { wind_m_s, share: often }).to_vec();
    let sector = |index: i32| Sector {
        from_deg: f64::from(index * 15 + 2),
        speeds: speeds(f64::from(index % 5 + 1)),
    };
    WindRose::new((0..19).map(sector))
}

fn poses(yaw_deg: f64) -> Vec<Pose> {
    let pose = |index: i32| {
        let at = Point { x_m: 4e5, y_m: 6e6 }
            .moved(137.5 * f64::from(index), 260.0 * f64::from(index).sqrt());
        [at.x_m, at.y_m, yaw_deg * f64::from(index % 3 - 1)]
    };
    (0..COUNT as i32).map(pose).collect()
}

fn power_w(energy: &mut Energy, poses: &[Pose], look: Look) -> (f64, Vec<Pose>) {
    let mut gradient = vec![[0.0; 3]; COUNT];
    let power_w = rose()
        .sectors()
        .iter()
        .map(|of| energy.power_w(of, poses, look, Some(&mut gradient)))
        .sum();
    (power_w, gradient)
}

#[test]
fn a_search_sees_the_flow_of_a_run() {
    for (profile, thrust) in PROFILES.into_iter().flat_map(|of| [(of, None), (of, Some(0.8))]) {
        let (rotors, poses, mut expected_w) = (rotors(2, thrust), poses(20.0), 0.0);
        let (places, yaws_deg): (Vec<_>, Vec<_>) =
            poses.iter().map(|at| (place(at), at[2])).unzip();
        for Sector { from_deg, speeds } in rose().sectors() {
            let map = WakeMap::yawed(Some(&law(profile)), &places, &yaws_deg, &rotors, *from_deg);
            let mut flow = Flow::new(&rotors, Frandsen { ambient: 0.1, offset: 1.5, slope: 0.8 });
            for speed in speeds {
                flow.set_wind(&map, &rotors, speed.wind_m_s);
                for (berth, inflow) in flow.inflows().iter().enumerate() {
                    let normal_m_s = map.normal_wind_m_s(berth, inflow.wind_m_s);
                    expected_w += speed.share * rotors.at(berth).curve.power_w(normal_m_s);
                }
            }
        }
        let (power_w, _) =
            power_w(&mut Energy::new(law(profile), &rotors, true), &poses, Look::Exact);
        assert!((power_w / expected_w - 1.0).abs() < 1e-12, "{profile:?} {thrust:?}");
    }
}

#[test]
fn gradients_equal_differences() {
    for (profile, thrust) in PROFILES.into_iter().flat_map(|of| [(of, None), (of, Some(0.8))]) {
        // A deflected wake's slopes are those of its curve, and not of the trapezoids.
        for (yaw_deg, widening, tolerance) in
            [(0.0, 1.0, 1e-4), (0.0, 1.3, 1e-4), (20.0, 1.0, 2e-3)]
        {
            let (rotors, look) = (rotors(2, thrust), Look::Smooth(widening));
            let mut energy = Energy::new(law(profile), &rotors, true);
            let (_, gradient) = power_w(&mut energy, &poses(yaw_deg), look);
            for (index, slope) in gradient.as_flattened().iter().enumerate() {
                let [below_w, above_w] = [-1e-3, 1e-3].map(|step| {
                    let mut poses = poses(yaw_deg);
                    poses.as_flattened_mut()[index] += step;
                    power_w(&mut energy, &poses, look).0
                });
                let size = gradient.iter().map(|of| of[index % 3].abs()).fold(0.0, f64::max);
                let error = ((above_w - below_w) / 2e-3 - slope).abs() / size;
                assert!(error < tolerance, "{profile:?} {thrust:?} {yaw_deg} {index}: {error}");
            }
        }
    }
}

#[test]
fn every_width_of_vector_gives_the_same_bytes_and_the_plain_answer() {
    let best = Level::new();
    let levels = [
        best,
        Level::baseline(),
        #[cfg(target_arch = "x86_64")]
        best.as_avx2().map_or(best, Level::Avx2),
    ];
    for (thrust, widening) in [(0.8, 1.0), (0.8, 1.7), (2.5, 1.0)] {
        let (rotors, poses) = (rotors(1, Some(thrust)), poses(0.0));
        let results = levels.iter().map(|&level| {
            let mut steady = Steady::new(rotors.at(0), thrust, 0.04, &rose());
            let (mut scratch, mut gradient) = (Scratch::default(), vec![[0.0; 3]; COUNT]);
            steady.level = level;
            let power_w = steady.power_w(&mut scratch, &poses, widening, Some(&mut gradient));
            assert_eq!(steady.power_w(&mut scratch, &poses, widening, None), power_w);
            (power_w, gradient, steady.gains_w(&mut scratch, &poses[1..], &[place(&poses[0])]))
        });
        let results: Vec<_> = results.collect();
        assert!(results.iter().all(|result| *result == results[0]));
        let mut energy = Energy::new(law(Profile::Gauss), &rotors, false);
        let (plain_w, plain_gradient) = power_w(&mut energy, &poses, Look::Smooth(widening));
        assert!((results[0].0 / plain_w - 1.0).abs() < 1e-12);
        for (ours, plain) in results[0].1.iter().zip(plain_gradient) {
            assert!(place(ours).distance_m(place(&plain)) < 1e-6, "{ours:?} {plain:?}");
        }
    }
}
