//! A series of prices, laid along the run.

use windmoor_engine::Time;
use windmoor_worlds::World;

/// Each change of price. The series' first year falls on the run's first, and its years repeat.
pub(super) fn changes(world: &World) -> Vec<(Time, f64)> {
    let rows = world.economics.price_rows();
    let Some(years) = world.economics.price_years() else {
        return vec![(world.start(), world.economics.price_per_mwh)];
    };
    let (first_year, cycle) = (*years.start(), years.end() - years.start() + 1);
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

#[cfg(test)]
mod tests {
    use windmoor_worlds::Draft;

    use super::*;

    /// The price at midsummer of each of three years, and the world's warnings.
    fn midsummers(rows: &[(&str, f64)]) -> (Vec<f64>, String) {
        let mut draft = Draft::open("hywind-40").unwrap();
        draft.set("setting", "years=3");
        draft.set("setting", &format!("economics.prices=Table({rows:?})"));
        let world = draft.check().unwrap();
        let changes = changes(&world);
        let at = |time: Time| changes.iter().rfind(|change| change.0 <= time).unwrap().1;
        let prices = [6, 18, 30].map(|months| at(world.start().plus_months(months)));
        (prices.to_vec(), world.doubts().concat())
    }

    #[test]
    fn a_series_in_local_time_has_no_year_of_a_few_hours() {
        let east = [("2022-12-31T23:00", 5.0), ("2023-01-01T00:00", 100.0)];
        let end = [("2023-12-31T21:00", 7.0), ("2023-12-31T22:00", 7.0)];
        assert_eq!(midsummers(&[east, end].concat()), (vec![100.0; 3], String::new()));
        let west =
            [("2023-01-01T05:00", 100.0), ("2024-01-01T03:00", 5.0), ("2024-01-01T04:00", 5.0)];
        assert_eq!(midsummers(&west), (vec![100.0; 3], String::new()));
        let closed = [("2023-01-01", 1.0), ("2023-12-31T23:00", 2.0)];
        assert_eq!(midsummers(&closed), (vec![1.0; 3], String::new()));
        for yearly in [["2023-01-01", "2024-01-01"], ["2022-12-31T23:00", "2023-12-31T23:00"]] {
            let found = midsummers(&[(yearly[0], 1.0), (yearly[1], 2.0)]);
            assert_eq!(found, (vec![1.0, 2.0, 1.0], String::new()));
        }
    }

    #[test]
    fn a_series_that_leaves_part_of_a_year_bare_draws_a_warning() {
        let rows = [("2023-07-01", 1.0), ("2024-06-29", 2.0), ("2024-06-30", 3.0)];
        let said = midsummers(&rows).1;
        assert!(
            said.contains("first holds from 1 January") && said.contains("last holds"),
            "{said}"
        );
    }
}
