//! Every invariant, over seeded random worlds.

use std::collections::BTreeSet;
use std::sync::Arc;

use windmoor_agents::Simulation;
use windmoor_replays::{Digester, Fact, Record};

use crate::manual::assert_documented;
use crate::random_worlds::random_world;
use crate::support::{Run, scenario};
use crate::what_if::meddled_with;

/// `WINDMOOR_WORLDS=FIRST..END` tries other worlds, or many more.
pub(crate) fn seeds() -> std::ops::Range<u64> {
    let asked = std::env::var("WINDMOOR_WORLDS").unwrap_or("0..400".to_owned());
    let (first, end) = asked.split_once("..").unwrap();
    first.parse().unwrap()..end.parse().unwrap()
}

#[test]
fn random_worlds_keep_every_invariant() {
    let (mut kinds, mut broken) = (BTreeSet::new(), Vec::new());
    let mut note = |records: &[Record]| {
        let firsts = records.iter().filter(|record| kinds.insert(record.fact.kind()));
        firsts.for_each(|record| assert_documented(&record.fact));
    };
    for seed in seeds() {
        match std::panic::catch_unwind(|| Run::new(&scenario(&random_world(seed), &[]), seed)) {
            Ok(run) => note(&run.records),
            Err(_) => broken.push(seed),
        }
    }
    if let Some(&first) = broken.first() {
        panic!("worlds {broken:?} broke; the first is\n{}", random_world(first));
    }
    (0..20).for_each(|seed| note(meddled_with(seed).facts()));
    let unseen: Vec<_> =
        Fact::KINDS.iter().map(|(kind, _)| kind).filter(|kind| !kinds.contains(*kind)).collect();
    assert!(unseen.is_empty(), "no world brought about {unseen:?}");
}

#[test]
fn a_fork_goes_on_as_the_original_would() {
    for seed in 0..30 {
        let scenario = scenario(&random_world(seed), &[]);
        let mut original =
            Simulation::new(Arc::clone(scenario.model()), scenario.weather(seed), seed);
        let mut digester = Digester::default();
        original
            .run_until(scenario.world().start() + 1_000_003 * seed as i64, &mut [&mut digester]);
        let (mut fork, mut forked) = (original.fork(), digester.clone());
        original.run(&mut [&mut digester]);
        fork.run(&mut [&mut forked]);
        let plain = scenario.run(seed).digest;
        assert_eq!((digester.digest(), forked.digest()), (plain, plain), "world {seed}");
    }
}

#[test]
fn a_resolved_world_reads_back_as_itself() {
    for seed in 0..30 {
        let first = scenario(&random_world(seed), &[]);
        assert_eq!(scenario(&first.world().to_ron(), &[]).world(), first.world());
    }
}
