//! A series of prices, laid along the run.

use windmoor_engine::Time;
use windmoor_worlds::World;

/// Each change of price. The series' first year falls on the run's first, and its years repeat.
pub(super) fn changes(world: &World) -> Vec<(Time, f64)> {
    let rows = world.economics.price_rows();
    let (Some(first), Some(last)) = (rows.first(), rows.last()) else {
        return vec![(world.start(), world.economics.price_per_mwh)];
    };
    let (first_year, cycle) = (first.time.0.year(), last.time.0.year() - first.time.0.year() + 1);
    let mut changes = Vec::new();
    for year in 0..world.years as i32 {
        let span = |year: i32| Time::new_year(year)..Time::new_year(year + 1);
        let (source, target) = (span(first_year + year % cycle), span(world.start().year() + year));
        let past = rows.partition_point(|row| row.time.0 <= source.start);
        changes.push((target.start, rows[past.saturating_sub(1)].price_per_mwh));
        let within = rows[past..].iter().take_while(|row| row.time.0 < source.end);
        let moved =
            within.map(|row| (target.start + (row.time.0 - source.start), row.price_per_mwh));
        changes.extend(moved.filter(|(time, _)| *time < target.end));
    }
    changes.dedup_by_key(|(_, price)| *price);
    changes
}
