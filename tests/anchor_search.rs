//! `optimize anchors`

use serde_json::Value;
use windmoor_physics::storm::{Damage, storm_key};
use windmoor_studies::Statistics;
use windmoor_worlds::Draft;

use crate::support::{Folder, assert_mentions, number, words};

const SMALL: &str =
    "optimize anchors maine-100-corrected --set layout=(rows:3,columns:3) --storms 10000";

fn factors(optimum: &Value) -> Vec<f64> {
    serde_json::from_value(optimum["factors"].clone()).unwrap()
}

#[test]
fn maine_is_optimised_to_within_a_hundredth() {
    let line = "optimize anchors maine-100 --profile B --storms 30000 --no-single-line";
    let optimum = Folder::new().json(&words(line));
    assert!(
        (number(&optimum["added_cost"]) / 14.86e6 - 1.0).abs() < 0.01,
        "{}",
        optimum["added_cost"]
    );
    // The anchors that hold no windward line are not worth strengthening.
    assert_eq!(factors(&optimum).iter().filter(|&&factor| factor == 1.0).count(), 20);
}

#[test]
fn no_single_anchor_improves_the_winner_beyond_noise() {
    let folder = Folder::new();
    let line =
        format!("{SMALL} --set storms.costs.steel_per_t=3000 --no-single-line --out best.ron");
    let winner = factors(&folder.json(&words(&line)));
    assert!(winner.iter().any(|&factor| factor >= 1.35), "cheap steel buys stronger anchors");

    let model =
        Draft::open(folder.path("best.ron")).unwrap().check().unwrap().storm_model().unwrap();
    assert_eq!(model.factors, winner);
    let costs = |factors: &[f64]| -> Vec<f64> {
        let prices: Vec<_> = factors.iter().map(|&factor| model.costs.pile.price(factor)).collect();
        let mut damage = Damage::new(model.cascade.plan());
        let storms = (0..10_000).map(|storm| {
            damage.clear();
            model.cascade.strike(storm_key(99, storm), factors, &mut damage);
            prices.iter().sum::<f64>() + model.costs.bill(&damage, &prices, 100.0).total()
        });
        storms.collect()
    };
    let base = costs(&winner);
    for (anchor, step) in
        (0..winner.len()).flat_map(|anchor| [-0.2, -0.05, 0.05, 0.2].map(|step| (anchor, step)))
    {
        let mut changed = winner.clone();
        changed[anchor] = (changed[anchor] + step).clamp(1.0, 2.0);
        let savings: Vec<_> =
            base.iter().zip(costs(&changed)).map(|(base, cost)| base - cost).collect();
        let saving = Statistics::of(&savings);
        // Here one failure more or less moves the mean by about 1,000.
        assert!(saving.mean <= 4.0 * saving.se.max(1e3), "anchor {anchor} by {step}: {saving:?}");
    }
}

#[test]
fn the_winner_is_written_scored_afresh_and_compared() {
    let folder = Folder::new();
    let optimum = folder.json(&words(&format!("{SMALL} --threads 3 --out best.ron")));
    let stored = format!("{SMALL} --threads 1 --set storms.anchors.factors=[2]");
    assert_eq!(optimum, folder.json(&words(&stored)));
    let again = folder.json(&words("storm best.ron --storms 10000"));
    assert_eq!(again["added_cost"], optimum["added_cost"]);

    assert_mentions(&folder.refused(&words(&format!("{SMALL} --out best.ron"))), &["--force"]);

    let single_line = &optimum["single_line"];
    assert_eq!((factors(&optimum).len(), factors(single_line).len()), (15, 27));
    assert!(number(&single_line["total_cost"]) > number(&optimum["total_cost"]));
    let report = folder.read("best.html");
    assert_mentions(
        &report,
        &["Overstrength factors", "anchor 15", "Reliability index", "Single-line"],
    );
    assert!(!report.contains("NaN"));
}

#[test]
fn the_genetic_algorithm_improves_on_its_first_generation() {
    let folder = Folder::new();
    let genetic = format!("{SMALL} --no-single-line --method genetic");
    assert_mentions(&folder.refused(&words(&genetic)), &["has anchor 23, and there are 15"]);
    let after = |generations: u32, threads: u32| {
        let line = format!(
            "{genetic} --set storms.search.seeds=None --generations {generations} --threads {threads}"
        );
        folder.json(&words(&line))
    };
    let first = after(1, 1);
    assert_eq!(first, after(1, 3));
    assert!(number(&after(12, 2)["added_cost"]) < 0.95 * number(&first["added_cost"]));
}

#[cfg(unix)]
#[test]
fn ctrl_c_keeps_the_best_so_far() {
    let folder = Folder::new();
    let out = folder.path("best.ron");
    let search = "optimize anchors maine-100 --method genetic --generations 10000 --storms 200";
    let rest = ["--threads", "1", "--json", "--out", out.to_str().unwrap()];
    let mut terminal =
        crate::terminal::Terminal::new(&Vec::from_iter(search.split(' ').chain(rest)));
    terminal.see("generation ");
    terminal.press("\x03", &["best so far", r#""single_line": null"#, r#""interrupted": true"#]);
    folder.ok(&["check", "best.ron"]);
}

#[test]
fn a_winner_with_one_factor_saves_nothing_against_that_factor() {
    let search = "storms.search=(lowest: 1.3, highest: 1.3)";
    let arguments = ["optimize", "anchors", "maine-100", "--storms", "2000", "--no-single-line"];
    let found = Folder::new().json(&[&arguments[..], &["--set", search]].concat());
    assert_eq!(found["uniform"][0]["added_cost"].as_f64().unwrap(), found["added_cost"]);
}
