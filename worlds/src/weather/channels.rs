//! Choosing a file's columns of wind and waves, and settling their units and height.

use super::columns::{Candidate, RESEMBLES, Role, has_unknown_unit};
use super::height;
use super::provider::{Height, Provider};
use super::remarks::{Remarks, Said};
use super::series::Channel;
use super::units::{self, Measure};
use super::values::{Reading, count, is_nines, mean};
use crate::InputError;
use crate::schema::{Quantity, WeatherFile};
use crate::table::{Table, TimeRules, Zone, unit_factor};

/// No site's mean comes near these, so a file whose mean does is in another unit.
const HIGHEST_MEAN: [f64; 3] = [22.0, 360.0, 12.0];
/// A shorter file may be of one storm.
const ROWS_FOR_A_MEAN: usize = 500;

/// Reads the quantities of one table.
pub(super) struct FileReader<'a> {
    table: &'a Table,
    file: &'a WeatherFile,
    pub(super) provider: &'static Provider,
    remarks: Remarks,
    setting: &'a str,
    pub(super) warnings: Vec<String>,
}

impl<'a> FileReader<'a> {
    pub(super) fn new(table: &'a Table, file: &'a WeatherFile, setting: &'a str) -> Self {
        let provider = Provider::of(table);
        let (remarks, warnings) = (Remarks::of(table, provider), table.warnings().to_vec());
        Self { table, file, provider, remarks, setting, warnings }
    }

    pub(super) fn names(&self, columns: &[usize]) -> Vec<String> {
        columns.iter().map(|&column| self.table.headings()[column].text.clone()).collect()
    }

    pub(super) fn time_rules(&self) -> Result<TimeRules, InputError> {
        let zone = |name: &String| {
            Zone::parse(name).ok_or_else(|| {
                let cure = "write UTC, an offset such as +01:00, or a name such as Europe/London";
                self.table.refuse(format!("`{}.zone` cannot be `{name}`", self.setting), cure)
            })
        };
        if self.file.time_columns.len() > 6 {
            let message = format!("`{}.time_columns` names too many", self.setting);
            return Err(self
                .table
                .refuse(message, "give at most year, month, day, hour, minute and second"));
        }
        Ok(TimeRules {
            columns: self.file.time_columns.clone(),
            order: self.file.date_order,
            zone: self.file.zone.as_ref().map(zone).transpose()?,
            file_zone: self.remarks.zone.clone(),
            is_local: self.remarks.is_local,
            setting: Some(self.setting.to_owned()),
        })
    }

    pub(super) fn channels(
        &mut self,
        hub_height_m: f64,
    ) -> Result<[Option<Channel>; 3], InputError> {
        let file = self.file;
        let wants = |quantity| file.quantities.contains(&quantity);
        let (mut wind, mut direction) = (None, None);
        if wants(Quantity::Wind) {
            (wind, direction) = self.wind(hub_height_m)?;
        }
        let height_m = wind.as_ref().and_then(|wind| wind.height_m).unwrap_or(hub_height_m);
        if !wants(Quantity::Direction) {
            direction = None;
        } else if direction.is_none() || file.direction_column.is_some() {
            direction = self.best(Role::Direction, height_m)?;
            if direction.is_none() {
                direction = self.components(height_m)?.map(|(_, direction)| direction);
            }
        }
        let waves = if wants(Quantity::Waves) { self.best(Role::Waves, 0.0)? } else { None };
        if let Some(wind) = &mut wind {
            wind.height_m = self.wind_height_m(wind)?;
        }
        if wind.is_none() && direction.is_none() && waves.is_none() {
            let cure = format!(
                "if one holds them, --set {0}.wind_column=NAME or --set {0}.wave_column=NAME",
                self.setting
            );
            return Err(self.table.lacks("no column with values of wind or waves", &cure));
        }
        Ok([wind, direction, waves])
    }

    /// The wind nearest to the hub, and its direction if it comes from components.
    fn wind(
        &mut self,
        hub_height_m: f64,
    ) -> Result<(Option<Channel>, Option<Channel>), InputError> {
        // A stated height picks among the columns too.
        let height_m = self.file.height_m.unwrap_or(hub_height_m);
        let nearest = |role: Role| {
            let candidates = role.candidates(self.table.headings(), self.provider);
            candidates.iter().map(|candidate| rank(candidate, height_m)).min()
        };
        let prefers_components = self.file.wind_column.is_none()
            && nearest(Role::Eastward)
                .is_some_and(|u| nearest(Role::Speed).is_none_or(|speed| u < speed));
        let mut speed = if prefers_components { None } else { self.best(Role::Speed, height_m)? };
        if speed.is_none()
            && let Some((speed, direction)) = self.components(height_m)?
        {
            return Ok((Some(speed), Some(direction)));
        }
        if prefers_components {
            speed = self.best(Role::Speed, height_m)?;
        }
        Ok((speed, None))
    }

    /// Speed and direction from the eastward and northward components at one height.
    fn components(&mut self, height_m: f64) -> Result<Option<(Channel, Channel)>, InputError> {
        let candidates = |role: Role| role.candidates(self.table.headings(), self.provider);
        let (mut eastward, northward) = (candidates(Role::Eastward), candidates(Role::Northward));
        eastward.sort_by_key(|candidate| rank(candidate, height_m));
        for u in eastward {
            let Some(v) = northward.iter().find(|v| v.height_m == u.height_m) else { continue };
            let (east, north) =
                (self.channel(Role::Eastward, &u)?, self.channel(Role::Northward, v)?);
            let factor = unit_factor(&east.unit, Role::Speed.units()).unwrap_or(1.0);
            let each = |of: fn(f64, f64) -> f64| -> Vec<f64> {
                // -9.99 could be one component, but in both at once it marks a gap.
                let is_marked =
                    |u: f64, v: f64| u == v && u.abs() > 9.0 * factor && is_nines(u / factor);
                let pairs = east.values.iter().zip(&north.values);
                pairs.map(|(&u, &v)| if is_marked(u, v) { f64::NAN } else { of(u, v) }).collect()
            };
            let values = each(|u, v| (u * u + v * v).sqrt());
            if count(&values) == 0 {
                continue;
            }
            let columns = self.names(&[u.column, v.column]);
            let directions = each(|u, v| libm::atan2(-u, -v).to_degrees().rem_euclid(360.0));
            let unit = "degrees".to_owned();
            let direction = Channel {
                values: directions,
                columns: columns.clone(),
                unit,
                height_m: u.height_m,
            };
            self.note_doubt(Role::Speed, &u);
            return Ok(Some((Channel { values, columns, ..east }, direction)));
        }
        Ok(None)
    }

    /// The stated column, or else the best that has at least half as many values as any other.
    fn best(&mut self, role: Role, height_m: f64) -> Result<Option<Channel>, InputError> {
        let (stated, field) = self.stated_column(role);
        if let Some(name) = stated {
            let column = self.table.index(name)?;
            let channel =
                self.channel(role, &role.read(column, &self.table.headings()[column]).0)?;
            return Ok(Some(channel).filter(|channel| count(&channel.values) > 0));
        }
        let mut candidates = role.candidates(self.table.headings(), self.provider);
        candidates.sort_by_key(|candidate| rank(candidate, height_m));
        let mut best: Option<(&Candidate, Channel, usize)> = None;
        for candidate in &candidates {
            let channel = self.channel(role, candidate)?;
            let (present, rows) = (count(&channel.values), channel.values.len());
            if present > best.as_ref().map_or(0, |best| best.2 * 2) {
                best = Some((candidate, channel, present));
            }
            if present * 2 >= rows {
                break;
            }
        }
        let Some((chosen, channel, _)) = best else { return Ok(None) };
        let is_rival = |other: &&Candidate| {
            other.column > chosen.column && rank(other, height_m) == rank(chosen, height_m)
        };
        if let Some(rival) = candidates.iter().find(is_rival) {
            let (both, what) =
                (self.table.listed(&[chosen.column, rival.column]), quantity(role).name());
            let cure = format!(
                "choose by name or number: --set {}.{field}={}",
                self.setting,
                chosen.column + 1
            );
            return Err(self.table.refuse(format!("{both} could each be the {what}"), cure));
        }
        self.note_doubt(role, chosen);
        Ok(Some(channel))
    }

    fn stated_column(&self, role: Role) -> (Option<&String>, &'static str) {
        match quantity(role) {
            Quantity::Wind => (self.file.wind_column.as_ref(), "wind_column"),
            Quantity::Direction => (self.file.direction_column.as_ref(), "direction_column"),
            Quantity::Waves => (self.file.wave_column.as_ref(), "wave_column"),
        }
    }

    fn note_doubt(&mut self, role: Role, chosen: &Candidate) {
        if chosen.doubt >= RESEMBLES {
            self.warnings.push(format!(
                "{} is taken for the {}; to choose, --set {}.{}=NAME",
                self.table.listed(&[chosen.column]),
                quantity(role).name(),
                self.setting,
                self.stated_column(role).1
            ));
        }
    }

    fn channel(&mut self, role: Role, candidate: &Candidate) -> Result<Channel, InputError> {
        let quantity = quantity(role);
        let name = self.table.listed(&[candidate.column]);
        if candidate.is_height_unclear && quantity == Quantity::Wind && self.file.height_m.is_none()
        {
            return Err(
                self.unclear_height(&format!("the numbers in {name} can be read in two ways"))
            );
        }
        let factor = self.unit(role, candidate)?;
        let mut missing_values =
            [&self.file.missing_values[..], &self.remarks.missing_values].concat();
        if role == Role::Direction {
            missing_values.extend(self.provider.no_direction);
        }
        let reading = Reading {
            quantity,
            factor: factor.unwrap_or(1.0),
            is_signed: matches!(role, Role::Eastward | Role::Northward),
            missing_values: &missing_values,
            setting: self.setting,
        };
        let mut values = reading.read(self.table, candidate.column)?;
        // Radians or tens of degrees with no unit, or zeros written for want of data.
        let least = if role == Role::Direction { 36.0 } else { 0.0 };
        let is_flat = !reading.is_signed
            && values.len() >= ROWS_FOR_A_MEAN
            && !values.iter().any(|&value| value.abs() > least);
        if is_flat && count(&values) > 0 {
            self.warnings
                .push(format!("{name} is never above {least}; check its unit and its values"));
        }
        if role == Role::Direction {
            self.turn_to_compass(candidate, &name, &mut values);
        } else if factor.is_none() {
            self.check_assumed_unit(quantity, &name, &values)?;
        }
        let columns = self.names(&[candidate.column]);
        Ok(Channel {
            values,
            columns,
            unit: unit_name(quantity, factor),
            height_m: candidate.height_m,
        })
    }

    /// Makes directions those from which the wind comes, from 0 to 360.
    fn turn_to_compass(&mut self, candidate: &Candidate, name: &str, values: &mut [f64]) {
        if values.iter().any(|&value| value < 0.0) {
            values.iter_mut().filter(|value| **value < 0.0).for_each(|value| *value += 360.0);
            self.warnings
                .push(format!("{name} runs from -180 to 180, and is read as clockwise from north"));
        }
        if candidate.is_towards {
            values.iter_mut().for_each(|value| *value = (*value + 180.0) % 360.0);
            self.warnings.push(format!("{name} is where the wind blows to, so it is turned round"));
        }
    }

    /// The factor to SI units, or `None` if nothing gives the unit.
    fn unit(&mut self, role: Role, candidate: &Candidate) -> Result<Option<f64>, InputError> {
        let heading = &self.table.headings()[candidate.column];
        let (stated, field, choices) = match quantity(role) {
            Quantity::Wind => (&self.file.wind_unit, "wind_unit", "m/s, knots, km/h, mph or ft/s"),
            Quantity::Waves => (&self.file.wave_unit, "wave_unit", "m, cm, mm or ft"),
            Quantity::Direction => return Ok(candidate.units.first().copied()),
        };
        let setting = format!("{}.{field}", self.setting);
        if let Some(stated) = stated {
            let wrong = || {
                self.table
                    .refuse(format!("`{setting}` cannot be `{stated}`"), format!("write {choices}"))
            };
            return unit_factor(stated, role.units()).ok_or_else(wrong).map(Some);
        }
        let unclear = |why: &str| {
            let cure = format!("state it: --set {setting}=UNIT, with one of {choices}");
            Err(self
                .table
                .refuse(format!("the unit of `{}` is unclear: {why}", heading.text), cure))
        };
        let (measure, above) = match role {
            Role::Waves => (Measure::Waves, &self.remarks.wave_unit),
            _ => (Measure::Speed, &self.remarks.speed_unit),
        };
        let said = units::in_a_column(self.table, &heading.text, measure).or(above);
        match (&candidate.units[..], said) {
            ([factor], Said::Stated(other, source)) if other != *factor => {
                let name = &heading.text;
                self.warnings.push(format!(
                    "{source} gives another unit than `{name}`, whose own is used; to choose, --set {setting}=UNIT"
                ));
                Ok(Some(*factor))
            }
            ([factor], _) => Ok(Some(*factor)),
            ([_, ..], _) => unclear("it is given two"),
            _ if has_unknown_unit(heading, candidate) => unclear("it is none that is known"),
            (_, Said::Stated(factor, _)) => Ok(Some(factor)),
            (_, Said::Unclear(why)) => unclear(&why),
            _ if role == Role::Waves => Ok(None),
            _ => Ok(self
                .provider
                .wind_unit
                .filter(|&unit| unit != "m/s")
                .and_then(|unit| unit_factor(unit, role.units()))),
        }
    }

    fn check_assumed_unit(
        &mut self,
        quantity: Quantity,
        name: &str,
        values: &[f64],
    ) -> Result<(), InputError> {
        let (unit, field, other) = match quantity {
            Quantity::Waves => ("m", "wave_unit", "cm"),
            _ => ("m/s", "wind_unit", "km/h"),
        };
        let flag = format!("--set {}.{field}=", self.setting);
        let mean = if values.len() < ROWS_FOR_A_MEAN { None } else { mean(values) };
        if let Some(mean) = mean.filter(|&mean| mean > HIGHEST_MEAN[quantity as usize]) {
            let message =
                format!("{name} has no unit, and its mean of {mean:.1} is unlikely in {unit}");
            return Err(self
                .table
                .refuse(message, format!("state it: {flag}{other} or {flag}{unit}")));
        }
        if self.provider.wind_unit.is_none() {
            self.warnings.push(format!(
                "{name} has no unit, and is read as {unit}; to state it, {flag}{unit}"
            ));
        }
        Ok(())
    }

    fn unclear_height(&self, why: &str) -> InputError {
        let cure = format!("state it: --set {}.height_m=METRES", self.setting);
        self.table.refuse(format!("the wind's height is unclear: {why}"), cure)
    }

    fn wind_height_m(&mut self, wind: &Channel) -> Result<Option<f64>, InputError> {
        if let Some(given_m) = self.file.height_m.or(wind.height_m) {
            return Ok(Some(given_m));
        }
        match height::in_a_column(self.table).or(&self.remarks.height_m) {
            Said::Nothing => {}
            Said::Unclear(why) => return Err(self.unclear_height(&why)),
            Said::Stated(height_m, source) => {
                if self.provider.height == Height::Hub {
                    self.warnings.push(format!(
                        "the wind is read at {height_m} m, as {source} says, and not at the hub"
                    ));
                }
                return Ok(Some(height_m));
            }
        }
        let (height_m, taken) = match self.provider.height {
            Height::Hub => return Ok(None),
            Height::Unknown => (None, "the hub's".to_owned()),
            Height::Usual(height_m) => {
                (Some(height_m), format!("{height_m} m, as is usual for {}", self.provider.name))
            }
        };
        self.warnings.push(format!(
            "the wind's height is not given, and is taken to be {taken}; to state it, --set {}.height_m={}",
            self.setting,
            height_m.unwrap_or(10.0)
        ));
        Ok(height_m)
    }
}

fn quantity(role: Role) -> Quantity {
    match role {
        Role::Speed | Role::Eastward | Role::Northward => Quantity::Wind,
        Role::Direction => Quantity::Direction,
        Role::Waves => Quantity::Waves,
    }
}

/// Known names first, then the nearest height by ratio, then the higher. No height is the hub's.
fn rank(candidate: &Candidate, height_m: f64) -> (usize, i64, i64) {
    let millionths = |ratio: f64| (ratio * 1e6) as i64;
    let (apart, lower) = candidate.height_m.map_or((0, 0), |own_m| {
        (millionths((own_m / height_m).max(height_m / own_m)), -millionths(own_m))
    });
    (candidate.doubt, apart, lower)
}

fn unit_name(quantity: Quantity, factor: Option<f64>) -> String {
    let (role, names): (_, &[&str]) = match quantity {
        Quantity::Wind => {
            (Role::Speed, &["m/s", "knots", "km/h", "mph", "ft/s", "0.1 m/s", "cm/s"])
        }
        Quantity::Direction => (Role::Direction, &["degrees", "radians"]),
        Quantity::Waves => (Role::Waves, &["m", "dm", "cm", "mm", "ft", "km"]),
    };
    let name = names.iter().find(|name| unit_factor(name, role.units()) == factor);
    (*name.unwrap_or(&names[0])).to_owned()
}
