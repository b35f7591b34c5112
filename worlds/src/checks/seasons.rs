//! Checks that every season comes in some year.

use super::{Checker, below};
use crate::schema::{Hire, Season, SlowSeason};

impl Checker<'_> {
    pub(super) fn seasons(&mut self) {
        let world = self.world;
        self.closed_and_slow(&["hub"], &world.hub.closed_seasons, &world.hub.slow_seasons);
        for (name, class) in &world.vessels {
            self.closed_and_slow(&["vessels", name], &class.closed_seasons, &class.slow_seasons);
            if let Hire::Seasonal(seasons) = &class.hire {
                self.season_years(&["vessels", name, "hire"], seasons);
            }
        }
    }

    fn closed_and_slow(&mut self, path: &[&str], closed: &[Season], slow: &[SlowSeason]) {
        self.season_years(&below(path, &["closed_seasons"]), closed);
        self.season_years(&below(path, &["slow_seasons"]), slow.iter().map(|slow| &slow.season));
    }

    fn season_years<'s>(&mut self, path: &[&str], seasons: impl IntoIterator<Item = &'s Season>) {
        for (index, season) in seasons.into_iter().enumerate() {
            if let Some((first, last)) = season.first_year.zip(season.last_year)
                && first > last
            {
                let message = format!("a season from {first} to {last} never comes");
                let cure = "give `first_year` no later than `last_year`";
                self.fault(&below(path, &[&(index + 1).to_string()]), message, cure);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::Draft;

    #[test]
    fn years_in_the_wrong_order_are_refused() {
        let check = |years: &str| {
            let mut draft = Draft::open("hywind-40").unwrap();
            draft.set("--set", &format!(r#"hub.closed_seasons=[("01-01", "02-01", {years})]"#));
            draft.check().map_err(|error| error.to_string())
        };
        assert!(check("2030, 2030").is_ok());
        assert!(check("2030, 2029").unwrap_err().contains("from 2030 to 2029 never comes"));
    }
}
