//! `dinwoodie` and `iea26` beside their published results.

use crate::support::{Folder, assert_mentions, mean, shared};

const NORTH_SEA: &str = "weather/samples/coastdat2_2014.csv";

#[test]
#[ignore = "reads ../shared"]
fn dinwoodie_is_near_the_published_models_on_north_sea_weather() {
    let weather = shared(NORTH_SEA);
    let run = |world| Folder::new().json(&["run", world, "--runs", "50", "--weather", &weather]);
    let base = run("dinwoodie");
    assert!((0.78..=0.885).contains(&mean(&base, "time_availability")), "{base}");
    assert!((14e6..=26e6).contains(&mean(&base, "direct_cost_per_year")), "{base}");
    // The models range from 0.951 to 0.959.
    let no_weather = mean(&run("dinwoodie-no-weather"), "time_availability");
    assert!((0.941..=0.969).contains(&no_weather), "{no_weather}");
}

#[test]
#[ignore = "reads ../shared"]
fn every_variant_moves_the_way_that_the_published_models_agree_on() {
    let arguments = ["validate", "logistics", "--runs", "4", "--weather", &shared(NORTH_SEA)];
    let cases = Folder::new().json(&arguments);
    let variants = cases["variants"].as_object().unwrap();
    assert_eq!(variants.len(), 16);
    for (world, variant) in variants.iter().skip(1) {
        // On historic weather the published models move both ways.
        let agrees = (world != "dinwoodie-historic-weather").then_some(true);
        assert_eq!(variant["same_direction"].as_bool(), agrees, "{world}");
    }
}

#[test]
fn the_validation_sets_every_case_beside_the_published_models() {
    let printed = Folder::new().ok(&["validate", "logistics", "--runs", "1", "--years", "1"]);
    assert_mentions(
        &printed,
        &["ECUME", "dinwoodie-annual-service-only", "95.1 to 95.9", "ECN", "clocks run"],
    );
}
