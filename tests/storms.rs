//! `storm`: the Monte Carlo, its costs and its refusals.

use std::collections::HashMap;

use serde_json::Value;
use windmoor_engine::stream;
use windmoor_physics::storm::{Damage, Item, storm_key};
use windmoor_studies::Statistics;
use windmoor_worlds::World;

use crate::storm_oracle::Oracle;
use crate::support::{Folder, assert_mentions, assert_near, number, shared_table, words, world};

fn maine(settings: &[&str]) -> World {
    world("maine-100", settings)
}

/// The difference from a reference, in combined standard errors.
fn errors_apart(risk: &Value, name: &str, (mean, error): (f64, f64)) -> f64 {
    (number(&risk[name]) - mean).abs() / libm::hypot(number(&risk[&format!("{name}_se")]), error)
}

#[test]
fn the_sharing_follows_from_the_geometry() {
    let plan = maine(&[]).anchor_plan();
    let holding = |lines| plan.anchors.iter().filter(|anchor| anchor.lines.len() == lines).count();
    assert_eq!((plan.anchors.len(), holding(3), holding(2), holding(1)), (120, 81, 18, 21));
    for (berth, anchors) in
        [(1, [1, 2, 3]), (2, [3, 4, 5]), (11, [22, 3, 23]), (100, [119, 109, 120])]
    {
        assert_eq!(plan.anchor_of[plan.lines_of(berth - 1)], anchors.map(|anchor| anchor - 1));
    }
    assert_eq!(maine(&["moorings.shared=false"]).anchor_plan().anchors.len(), 300);
    assert_eq!(maine(&["moorings.radius_m=700"]).anchor_plan().anchors.len(), 300);
}

#[test]
fn anchors_have_the_published_prices() {
    let pile = maine(&[]).storm_model().unwrap().costs.pile;
    for (factor, price) in [(1.0, 512_402.0), (1.2, 604_247.0), (2.0, 959_029.0)] {
        assert_near(pile.price(factor), price, 0.5);
    }
}

#[test]
fn given_failures_cost_what_the_formulas_say() {
    // Anchor 3 holds turbines 1, 2 and 11. With turbine 17, three strings lose 2, 1 and 4 turbines.
    let cable_m = 2.0 * 1_451.0 / 3.0_f64.sqrt();
    let (per_turbine, per_hour) = (635.0 * cable_m + 727_942.0, 132.0 * 5.0 * 0.44 * 7.0);
    let folder = Folder::new();
    for (profile, b, c) in [("A", 1.0, 1.0), ("B", 3.0, 1.0), ("C", 1.0, 5.0)] {
        let cost = |world: &str| {
            let line = format!(
                "storm {world} --profile {profile} --factors 1.2 --failed-anchors 3 --broken-lines 17:1,2:1 --delay 30"
            );
            number(&folder.json(&words(&line))["storm_cost"])
        };
        let (common, hours) = (4.0 * (208_750.0 + per_turbine), 37.0 + 172.0 * c + 30.0);
        let published = 604_247.0
            + b * (1_247_548.0 + 495_887.0)
            + c * 120_185.0
            + per_hour * 3.0 * (hours + cable_m / 4_800.0);
        assert_near(cost("maine-100"), common + published, 1.0);
        let corrected = 2.0 * 604_247.0
            + b * (2.0 * 1_247_548.0 + 495_887.0)
            + c * 4.0 * 121_385.0
            + per_hour * (hours + 24.0 * cable_m / 400.0);
        assert_near(cost("maine-100-corrected"), common + corrected, 1.0);
    }
    for (profile, mean_h) in [("A", 36.591), ("C", 45.739)] {
        let cost =
            folder.json(&["storm", "maine-100", "--profile", profile, "--failed-anchors", "1"]);
        assert_near(number(&cost["delay_h"]), mean_h, 1e-3);
    }
}

#[test]
fn maine_has_the_authors_figures() {
    let risk =
        Folder::new().json(&words("storm maine-100 --storms 20000 --factors 1.15 --profile C"));
    let figures = [
        ("p_turbine", (0.01712, 7e-5)),
        ("beta", (2.0947, 6e-4)),
        ("added_cost", (17.312e6, 21e3)),
    ];
    for (name, reference) in figures {
        assert!(errors_apart(&risk, name, reference) < 4.0, "{name} is {}", risk[name]);
    }
    let anchors = risk["anchors"].as_array().unwrap();
    assert_near(anchors.iter().map(|anchor| number(&anchor["risk_share"])).sum(), 1.0, 1e-9);
    // Anchor 2 holds one leeward line, and anchor 3 a windward one among three.
    assert!(number(&anchors[1]["risk_share"]) < 1e-3 && number(&anchors[2]["risk_share"]) > 5e-3);
}

#[test]
#[ignore = "reads ../shared"]
fn maine_agrees_with_every_reference() {
    let (folder, mut risks, mut apart) = (Folder::new(), HashMap::new(), Vec::new());
    for row in shared_table("reference/anchors/reference.csv") {
        for profile in ["A", "B", "C"] {
            let factors = row["factors"].replace(' ', ",");
            let line =
                format!("storm maine-100 --storms 100000 --profile {profile} --factors {factors}");
            let risk = risks.entry(line.clone()).or_insert_with(|| folder.json(&words(&line)));
            let cost = format!("cost_{profile}_usd");
            let same =
                ["p_turbine", "p_index", "beta", "failed_anchors", "lost_lines", "p_no_failure"];
            let names = same.map(|name| (name, name)).into_iter().filter(|_| profile == "A");
            for (ours, theirs) in names.chain([("added_cost", cost.as_str())]) {
                let Ok(mean) = row[theirs].parse() else { continue };
                let errors =
                    errors_apart(risk, ours, (mean, row[&format!("{theirs}_se")].parse().unwrap()));
                apart.push((errors, format!("{theirs} of {} by {}", row["case"], row["source"])));
            }
        }
    }
    let worst = apart.iter().max_by(|a, b| a.0.total_cmp(&b.0)).unwrap();
    println!("{} figures; the worst is {worst:?}", apart.len());
    assert!(apart.len() > 100 && worst.0 < 4.0, "{worst:?}");
}

/// Four lines on a square grid, with leeward lines that take the load when others are lost.
fn four_lines() -> Vec<String> {
    let table = |state: usize| {
        let name: String = (0..4).map(|line| (state >> line & 1).to_string()).collect();
        let lines = (0..4).filter(|line| state >> line & 1 == 0).map(|line| {
            let mu = 15.0 - 0.1 * line as f64 + 0.15 * f64::from(state.count_ones());
            let others = "Normal(5e5, 9e5), Slack, Normal(1e6, 2e5)";
            let at_anchor = match line % 2 {
                0 => format!("Lognormal({mu}, 0.1), {others}"),
                _ => format!("{others}, Lognormal({mu}, 0.2)"),
            };
            format!(
                "(line: {}, segments: [({mu}, 0.2), (15, 0.1)], at_anchor: [{at_anchor}]),",
                line + 1
            )
        });
        let (lines, drift) = (lines.collect::<String>(), 30 * state);
        format!("\"{name}\": (downwind_m: {drift}, sideways_m: -{drift}, lines: [{lines}]),")
    };
    vec![
        "storms.loads=None".to_owned(),
        format!("storms.loads={{{}}}", (0..15).map(table).collect::<String>()),
        "moorings=(lines: 4, radius_m: 890.95454, bearing_deg: 225)".to_owned(),
        "layout=(row_spacing_d: 10, column_spacing_d: 10, stagger: 0)".to_owned(),
    ]
}

#[test]
fn storms_break_what_the_plain_oracle_breaks() {
    const STORMS: u64 = 20_000;
    let four_lines = four_lines();
    let cases = [
        vec![],
        vec!["storms.lines.mean_kn=5000", "storms.anchors.torsion_factor=0.5"],
        vec!["moorings.shared=false", "storms.load_factor=1.1"],
        four_lines.iter().map(String::as_str).collect(),
    ];
    for (case, behaviour) in
        cases.iter().flat_map(|case| ["Published()", "Corrected"].map(|b| (case, b)))
    {
        let behaviour = format!("storms.behaviour={behaviour}");
        let world = maine(&[&["layout=(rows: 3, columns: 2)", &behaviour], &case[..]].concat());
        let (oracle, cascade) = (Oracle::new(&world), world.storm_model().unwrap().cascade);
        let plan = cascade.plan();
        let factors: Vec<_> =
            (0..plan.anchors.len()).map(|index| [1.0, 0.4, 1.2][index % 3]).collect();
        // For each way and storm: whether each line is lost, each anchor fails, and how many do.
        let (mut draws, mut damage) = (stream(1, ("oracle", 1), "storms"), Damage::new(plan));
        let (lines, items) = (plan.anchor_of.len(), plan.anchor_of.len() + factors.len());
        let mut seen = vec![[vec![0.0; STORMS as usize], vec![0.0; STORMS as usize]]; items + 1];
        for storm in 0..STORMS {
            damage.clear();
            cascade.strike(storm_key(1, storm), &factors, &mut damage);
            let ours =
                damage.lost_lines().chain(damage.failed_anchors().map(|anchor| lines + anchor));
            let wreck = oracle.storm(&factors, &mut draws);
            let theirs = (0..items).filter(|&item| {
                match (item.checked_sub(lines), plan.berth_and_place(item)) {
                    (Some(anchor), _) => wreck.failed[anchor],
                    (None, (berth, place)) => wreck.lost[berth] >> place & 1 == 1,
                }
            });
            for (way, item) in ours.map(|item| (0, item)).chain(theirs.map(|item| (1, item))) {
                seen[item][way][storm as usize] = 1.0;
                seen[items][way][storm as usize] += 1.0;
            }
        }
        for (item, ways) in seen.iter().enumerate() {
            let [ours, theirs] = [0, 1].map(|way| Statistics::of(&ways[way]));
            assert!(
                (ours.mean - theirs.mean).abs() <= 4.0 * libm::hypot(ours.se, theirs.se),
                "item {item} of {case:.60?}, {behaviour}: {ours:?} against {theirs:?}"
            );
            assert!(item < items || ours.mean > 0.5);
        }
    }
}

#[test]
fn each_failure_follows_from_a_neighbouring_one() {
    let model =
        maine(&["storms.behaviour=Corrected", "storms.lines.mean_kn=4500"]).storm_model().unwrap();
    let (plan, mut longest) = (model.cascade.plan(), 0);
    for storm in 0..300 {
        let mut damage = Damage::new(plan);
        model.cascade.strike(storm_key(1, storm), &model.factors, &mut damage);
        let failures = damage.failures();
        for (place, failure) in failures.iter().enumerate() {
            let Some(cause) = failure.cause else { continue };
            assert!(cause < place);
            let berth = |line| plan.berth_and_place(line).0;
            assert!(match (failures[cause].item, failure.item) {
                (Item::Anchor(anchor), Item::Line(line)) => plan.anchor_of[line] == anchor,
                (Item::Line(lost), Item::Line(line)) => berth(lost) == berth(line),
                (Item::Line(lost), Item::Anchor(anchor)) => {
                    plan.anchor_of[plan.lines_of(berth(lost))].contains(&anchor)
                }
                (Item::Anchor(_), Item::Anchor(_)) => false,
            });
            longest =
                longest.max(std::iter::successors(Some(cause), |&at| failures[at].cause).count());
        }
    }
    assert!(longest >= 5, "no cascade went past a second anchor");
}

#[test]
fn threads_change_nothing_and_seeds_do() {
    let folder = Folder::new();
    let storm =
        |rest: &str| folder.ok(&words(&format!("storm maine-100 --storms 5000 --json {rest}")));
    assert_eq!(storm("--threads 1"), storm("--threads 3"));
    let cost = |rest| number(&serde_json::from_str::<Value>(&storm(rest)).unwrap()["added_cost"]);
    assert_ne!(cost("--seed 1"), cost("--seed 2"));
}

#[test]
fn a_storm_that_breaks_nothing_has_no_index_and_no_cost() {
    let line = "storm maine-100-corrected --storms 50 --set storms.load_factor=0.1";
    let risk = Folder::new().json(&words(line));
    assert_eq!((&risk["beta"], number(&risk["added_cost"])), (&Value::Null, 0.0));
}

#[test]
fn mistakes_are_refused_by_name() {
    let two_berths = "--set layout=(rows:1,columns:2) --set moorings.anchors";
    let cases = [
        ("--factors 1,1.2", "2 factors for 120 anchors"),
        ("--factors 0", "factor 1 is 0"),
        ("--factors NaN", "factor 1 is NaN"),
        ("--set storms.anchors.factors=[1,2,3]", "3 factors for 120 anchors"),
        ("--set storms.loads.101=None", "load table for the state \"101\" is missing"),
        ("--set storms.loads.100.lines=[]", "\"100\" lacks line 2"),
        ("--set storms.loads.100.lines.1.line=1", "\"100\" should not have line 1"),
        ("--set storms.loads.010.lines.1.segments=[(15,0.1)]", "\"010\" has 1 segments"),
        ("--set storms.loads.000.lines.3.at_anchor=[Slack]", "line 3 in the load table \"000\""),
        ("--set moorings.lines=4", "\"0000\" is missing"),
        ("--set moorings.lines=12", "the limit is 6"),
        ("--set moorings=None", "there are none"),
        ("--set storms=None --profile A", "the world has no `storms`"),
        (
            "--set layout.column_spacing_d=0",
            "would hold both line 1 of berth 1 and line 1 of berth 11",
        ),
        (
            &format!("{two_berths}=[(0,-837.7),(-725.5,418.9),(725.5,418.9)]"),
            "line 1 of berth 2 reaches no anchor",
        ),
        (&format!("{two_berths}=[(0,0)]"), "anchor 1 holds no line"),
        ("--profile D", "has no `D`"),
        ("--storms 0", "cannot draw 0 storms"),
        ("--failed-anchors 121", "there is no anchor 121"),
        ("--broken-lines 5:4", "there is no line 4"),
        ("--set storms.repairs.delays=[]", "no delay has a count"),
    ];
    let folder = Folder::new();
    for (arguments, expected) in cases {
        assert_mentions(
            &folder.refused(&words(&format!("storm maine-100 {arguments}"))),
            &[expected],
        );
    }
}
