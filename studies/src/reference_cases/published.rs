//! The published results of the two reference cases, and the changes of rule that explain misses.
//!
//! They are from Dinwoodie et al., Wind Engineering 39(1) (2015), and Smart et al.,
//! NREL/TP-6A20-66262 (2016), by way of the code comparison of NREL's WOMBAT (Copyright 2021
//! Alliance for Sustainable Energy, LLC; Apache-2.0).

use super::Figure::{self, ClassCost, Cost, DaysDown, Percent};

pub(super) const DINWOODIE_MODELS: &[&str] = &["Strathclyde", "NOWIcob", "UiS", "ECUME"];
pub(super) const IEA26_MODELS: &[&str] = &["NOWIcob", "ECN"];

pub(super) const AVAILABILITY: Figure = Percent("time_availability");
pub(super) const DIRECT_COST: Figure = Cost(&["direct"]);
const VESSEL_COST: Figure = Cost(&["vessel_hire", "mobilisation"]);

/// The base case, as printed.
pub(super) const DINWOODIE: &[(&str, Figure, &[f64])] = &[
    ("time availability, %", AVAILABILITY, &[83.70, 83.74, 84.40, 80.82]),
    ("energy availability, %", Percent("energy_availability"), &[82.11, 82.86, 84.00, 81.70]),
    ("lost production, M", Figure::LostProduction, &[17.28, 16.63, 15.48, 18.64]),
    ("direct cost, M", DIRECT_COST, &[22.44, 25.17, 17.93, 14.48]),
    ("vessels, M", VESSEL_COST, &[17.84, 19.18, 12.24, 9.30]),
    ("parts, M", Cost(&["parts"]), &[3.00, 4.39, 4.08, 3.58]),
    ("technicians, M", Cost(&["labour"]), &[1.6, 1.6, 1.6, 1.6]),
];

/// Time availability and direct cost, read from a chart to about 0.35 points and 0.1 M.
pub(super) const VARIANTS: &[(&str, [f64; 4], [f64; 4])] = &[
    ("dinwoodie", [83.7, 83.9, 84.1, 80.8], [22.4, 25.1, 17.9, 14.5]),
    ("dinwoodie-more-ctvs", [89.6, 89.4, 87.5, 85.5], [26.0, 28.9, 21.1, 18.8]),
    ("dinwoodie-fewer-ctvs", [58.2, 75.8, 77.6, 67.8], [20.9, 23.1, 16.0, 11.7]),
    ("dinwoodie-more-techs", [88.3, 88.6, 84.1, 84.4], [23.2, 27.8, 18.5, 15.8]),
    ("dinwoodie-fewer-techs", [34.8, 67.0, 79.2, 59.8], [20.3, 23.3, 18.2, 11.1]),
    ("dinwoodie-failure-50", [94.2, 93.8, 92.2, 87.8], [15.9, 18.2, 11.6, 10.6]),
    ("dinwoodie-failure-200", [37.0, 54.8, 62.4, 69.6], [28.2, 29.8, 22.7, 19.9]),
    ("dinwoodie-no-hlvs", [85.9, 88.6, 86.3, 81.5], [3.9, 5.6, 5.3, 5.2]),
    ("dinwoodie-no-weather", [95.9, 95.1, 95.3, 95.3], [20.2, 22.1, 10.6, 12.4]),
    ("dinwoodie-historic-weather", [81.8, 83.3, 82.6, 81.0], [21.7, 25.1, 13.2, 12.5]),
    ("dinwoodie-manual-resets-only", [95.5, 95.9, 96.1, 93.2], [3.2, 3.3, 2.7, 3.4]),
    ("dinwoodie-minor-repairs-only", [97.9, 98.2, 97.7, 96.8], [3.4, 3.4, 2.4, 3.7]),
    ("dinwoodie-medium-repairs-only", [99.7, 99.9, 99.5, 99.4], [3.6, 3.6, 2.1, 3.9]),
    ("dinwoodie-major-repairs-only", [99.9, 99.7, 99.7, 99.5], [4.0, 4.1, 2.0, 3.8]),
    ("dinwoodie-major-replacements-only", [98.1, 97.6, 96.9, 98.7], [21.1, 21.9, 12.2, 14.2]),
    ("dinwoodie-annual-service-only", [98.7, 99.4, 99.0, 95.1], [3.2, 4.8, 4.0, 4.8]),
];

/// Downtime is in days for each turbine and year.
pub(super) const IEA26: &[(&str, Figure, &[f64])] = &[
    ("time availability, %", AVAILABILITY, &[93.3, 94.9]),
    ("energy availability, %", Percent("energy_availability"), &[92.6, 94.8]),
    ("direct cost, M", DIRECT_COST, &[25.4, 28.4]),
    ("technicians, M", Cost(&["labour"]), &[3.0, 2.3]),
    ("parts, M", Cost(&["parts"]), &[7.8, 7.9]),
    ("vessels, M", VESSEL_COST, &[14.5, 18.2]),
    ("crew boats, M", ClassCost("ctv"), &[3.8, 1.8]),
    ("jack-up, M", ClassCost("jack-up"), &[9.5, 15.5]),
    ("diving vessel, M", ClassCost("dsv"), &[1.1, 0.9]),
    ("cable vessel, M", ClassCost("cable vessel"), &[0.1, 0.1]),
    ("manual resets, days down", DaysDown("manual reset"), &[7.0, 4.0]),
    ("minor repairs, days down", DaysDown("minor repair"), &[7.0, 4.0]),
    ("major repairs, days down", DaysDown("major repair"), &[2.0, 1.0]),
    ("major replacements, days down", DaysDown("major replacement"), &[5.0, 6.0]),
    ("remote resets, days down", DaysDown("remote reset"), &[1.0, 1.0]),
    ("annual services, days down", DaysDown("annual service"), &[3.0, 2.0]),
];

const CLOCKS_RUN: &[&str] = &[
    "turbine.failures.manual reset=(ageing: Calendar, recurs_while_open: true)",
    "turbine.failures.minor repair=(ageing: Calendar, recurs_while_open: true)",
    "turbine.failures.medium repair=(ageing: Calendar, recurs_while_open: true)",
    "turbine.failures.major repair=(ageing: Calendar, recurs_while_open: true)",
    "turbine.failures.major replacement=(ageing: Calendar, recurs_while_open: true)",
];
const FURTHER_JOBS: &[&str] = &["vessels.ctv.drops_teams.further_jobs=true"];
const LOWER_LIMIT: &[&str] = &["vessels.ctv=(work: (max_wave_m: 1.4), transit: (max_wave_m: 1.4))"];

/// A world, one change to it, and the settings that make the change.
pub(super) const RULES: &[(&str, &str, &[&str])] = &[
    ("dinwoodie", "as it is", &[]),
    ("dinwoodie", "boats use part of a shift", &["vessels.ctv.drops_teams.whole_shift_only=false"]),
    ("dinwoodie", "teams take further jobs", FURTHER_JOBS),
    ("dinwoodie", "clocks run in downtime", CLOCKS_RUN),
    ("dinwoodie", "boats' wave limit 0.1 m lower", LOWER_LIMIT),
    ("dinwoodie", "three jobs call the crane", &["vessels.hlv.hire.at_jobs=3"]),
    ("dinwoodie-more-ctvs", "clocks run in downtime", CLOCKS_RUN),
    ("dinwoodie-more-techs", "clocks run in downtime", CLOCKS_RUN),
    ("dinwoodie-fewer-ctvs", "clocks run in downtime", CLOCKS_RUN),
    ("dinwoodie-failure-200", "clocks run in downtime", CLOCKS_RUN),
    ("iea26", "as it is", &[]),
    ("iea26", "boats use part of a shift", &["vessels.ctv.drops_teams.whole_shift_only=false"]),
    ("iea26", "teams take further jobs", FURTHER_JOBS),
    ("iea26", "the first job calls the jack-up", &["vessels.jack-up.hire.at_jobs=1"]),
];
