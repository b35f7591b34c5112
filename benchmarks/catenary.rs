//! Repeats one job on the VolturnUS-S, for `moorings.py` to time: `catenary JOB COUNT`.

use std::hint::black_box;

use windmoor_physics::geometry::Point;
use windmoor_physics::mooring::{Force, Line, Mooring};

const CHAIN: Line = Line { weight_n_per_m: 5_844.117996654215, ea_n: 3.27e9 };

/// Each waits for the one before, so the processor cannot overlap them. None uses its answer.
fn repeat(count: u32, job: impl Fn(f64) -> f64) -> f64 {
    (0..count).fold(0.0, |last, _| job(black_box(0.0) * last))
}

fn main() {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let [job, count] = &arguments[..] else { return println!("run benchmarks/run moorings") };
    let count = count.parse().expect("the count is a whole number");
    let mooring = Mooring {
        line: CHAIN,
        headings: [270.0, 30.0, 150.0].map(|to_deg| Point::default().moved(to_deg, 1.0)).into(),
        anchor_radius_m: 837.6,
        fairlead_radius_m: 58.0,
        height_m: 186.0,
        min_h_n: 1.35e6,
        max_tension_n: 11e6,
    };
    let thrust = |zero: f64| Force { x_n: 1.7e6 + zero, y_n: zero };
    let answer = match job.as_str() {
        "equilibrium" => repeat(count, |zero| {
            mooring.equilibrium(thrust(zero), &[850.0; 3]).expect("it rests").pose.at.x_m
        }),
        "lengths" => repeat(count, |zero| {
            let hold = mooring.hold(Point { x_m: -120.0, y_m: 150.0 }, thrust(zero));
            hold.expect("it can be held").lines[0].length_m
        }),
        span => {
            let span_m: f64 = span.parse().expect("any other job is a line's span");
            repeat(count, |zero| {
                black_box(CHAIN).solve(span_m + zero, 186.0 + zero, 850.0 + zero).h_n
            })
        }
    };
    println!("{answer}");
}
