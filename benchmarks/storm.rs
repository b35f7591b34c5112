//! Times a storm beside the plain oracle of the tests: `cargo bench --bench storm`.

#[path = "../tests/storm_oracle.rs"]
mod storm_oracle;

use std::hint::black_box;
use std::time::Instant;

use windmoor_engine::stream;
use windmoor_physics::storm::{Damage, storm_key};
use windmoor_worlds::Draft;

use self::storm_oracle::Oracle;

const BATCHES: u64 = 100;
const REPEATS: usize = 5;
/// A batch has this many turbine-storms, which keeps it shorter than a slice of the scheduler.
const BATCH_TURBINES: u64 = 2_000;

/// The least time of the same work, done several times, which leaves out any wait for a core.
fn seconds(mut work: impl FnMut()) -> f64 {
    let times = (0..REPEATS).map(|_| {
        let started = Instant::now();
        work();
        started.elapsed().as_secs_f64()
    });
    times.fold(f64::MAX, f64::min)
}

fn compare(name: &str, columns: u64, factor: f64) {
    let mut draft = Draft::open(name).expect("it is built in");
    draft.set("benchmark", &format!("layout.columns={columns}"));
    let world = draft.check().expect("it is sound");
    let (model, oracle) = (world.storm_model().expect("it has storms"), Oracle::new(&world));
    let (plan, costs) = (model.cascade.plan(), &model.costs);
    let factors = vec![factor; plan.anchors.len()];
    let prices = vec![costs.pile.price(factor); factors.len()];
    let storms = (BATCH_TURBINES / plan.berths() as u64).max(1);
    let (mut damage, mut ours_s, mut priced_s, mut plain_s) = (Damage::new(plan), 0.0, 0.0, 0.0);
    for batch in 0..BATCHES {
        // The oracle prices nothing, so the ratio is to the time without the bill.
        for (total_s, is_priced) in [(&mut ours_s, false), (&mut priced_s, true)] {
            *total_s += seconds(|| {
                for key in (0..storms).map(|storm| storm_key(batch, storm)) {
                    damage.clear();
                    model.cascade.strike(key, &factors, black_box(&mut damage));
                    black_box(
                        is_priced.then(|| costs.bill(&damage, &prices, costs.delays.draw_h(key))),
                    );
                }
            });
        }
        let draws = stream(batch, ("oracle", 1), "storms");
        plain_s += seconds(|| {
            let mut draws = draws.clone();
            (0..storms).for_each(|_| drop(black_box(oracle.storm(&factors, &mut draws))));
        });
    }
    let [ours_us, priced_us, plain_us] =
        [ours_s, priced_s, plain_s].map(|total| total * 1e6 / (BATCHES * storms) as f64);
    println!(
        "| `{name}` | {} | {} | {factor} | {ours_us:.1} | {priced_us:.1} | {:.0} | {plain_us:.0} | {:.1} |",
        plan.berths(),
        factors.len(),
        ours_us * 1e3 / factors.len() as f64,
        plain_us / ours_us,
    );
}

fn main() {
    println!(
        "| World | Turbines | Anchors | Factor | µs a storm | With its bill | ns an anchor | Oracle, µs | Ratio |"
    );
    println!("|---|---|---|---|---|---|---|---|---|");
    for name in ["maine-100", "maine-100-corrected"] {
        [1.0, 1.2, 1.5].into_iter().for_each(|factor| compare(name, 10, factor));
    }
    [30, 100, 500].into_iter().for_each(|columns| compare("maine-100", columns, 1.2));
}
