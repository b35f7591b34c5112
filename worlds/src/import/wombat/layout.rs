//! The layout table: its rows, their places and their strings.

use indexmap::IndexMap;
use windmoor_physics::geometry::Point;
use windmoor_physics::rounding::rounded;

use super::library::Library;
use super::values::word;
use crate::geodesy::{centre, to_metres};
use crate::notation::Bounds;
use crate::schema::{COORDINATE_M, MAX_BERTHS, Site};
use crate::table::Table;
use crate::{InputError, Problem, suggest};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Turbine,
    Substation,
    Electrolyser,
}

/// The table by columns. Rows are referred to by their index.
pub(super) struct Rows {
    table: Table,
    pub(super) ids: Vec<String>,
    pub(super) roles: Vec<Role>,
    /// The row of each one's substation.
    pub(super) stations: Vec<usize>,
    pub(super) files: Vec<String>,
    pub(super) cables: Vec<String>,
    /// The turbines of each string, from the substation outwards.
    pub(super) strings: Vec<Vec<usize>>,
    /// The first row whose `order` skips a number.
    pub(super) skip: Option<usize>,
}

fn role(cell: &str) -> Result<Role, String> {
    match cell.to_lowercase().as_str() {
        "turbine" => Ok(Role::Turbine),
        "substation" => Ok(Role::Substation),
        "electrolyzer" => Ok(Role::Electrolyser),
        _ => Err("write turbine, substation or electrolyzer".to_owned()),
    }
}

impl Rows {
    pub(super) fn read(library: &Library) -> Result<Self, InputError> {
        let table = Table::read_plain(
            &library.named_file("project/plant", library.config.need("layout")?)?,
        )?;
        let filled = |cell: &str| {
            if cell.is_empty() { Err("fill it in".to_owned()) } else { Ok(cell.to_owned()) }
        };
        let mut rows = Self {
            ids: table.column("id", filled)?,
            roles: table.column("type", role)?,
            stations: Vec::new(),
            files: table.column("subassembly", filled)?,
            cables: table.column("upstream_cable", filled)?,
            strings: Vec::new(),
            skip: None,
            table,
        };
        let turbines = rows.of(Role::Turbine).count();
        if turbines == 0 || turbines.max(rows.ids.len() - turbines) > MAX_BERTHS {
            let message = format!("the layout has {turbines} turbines in {} rows", rows.ids.len());
            let cure = format!("give from 1 to {MAX_BERTHS} turbines, and no more substations");
            return Err(rows.table.refuse(message, cure));
        }
        rows.find_stations(&rows.table.column("substation_id", filled)?)?;
        rows.find_strings()?;
        Ok(rows)
    }

    pub(super) fn of(&self, role: Role) -> impl Iterator<Item = usize> {
        (0..self.roles.len()).filter(move |&row| self.roles[row] == role)
    }

    pub(super) fn locate(&self, row: usize, problem: Problem) -> Problem {
        self.table.locate(row, problem)
    }

    fn find_stations(&mut self, named: &[String]) -> Result<(), InputError> {
        let (mut problems, mut row_of) = (InputError::default(), IndexMap::new());
        for (row, id) in self.ids.iter().enumerate() {
            if row_of.insert(id.as_str(), row).is_some() {
                let problem = Problem::new(format!("the id `{id}` is used twice"), "rename one");
                problems.add(|| self.locate(row, problem));
            }
        }
        row_of.retain(|_, row| self.roles[*row] == Role::Substation);
        let known: Vec<_> = row_of.keys().copied().collect();
        for (row, name) in named.iter().enumerate() {
            match row_of.get(name.as_str()) {
                Some(&station) => self.stations.push(station),
                None => problems.add(|| {
                    let message = format!(
                        "`{}` has no path to shore: there is no substation `{name}`",
                        self.ids[row]
                    );
                    self.locate(row, Problem::new(message, suggest(name, &known)))
                }),
            }
        }
        problems.or_ok(())?;
        for &row in row_of.values() {
            let last = (0..row_of.len()).fold(row, |at, _| self.stations[at]);
            if self.stations[last] != last {
                let message =
                    format!("`{}` has no path to shore: its cables run in a circle", self.ids[row]);
                let cure =
                    "give the substation that exports to shore its own id as `substation_id`";
                return Err(self.locate(row, Problem::new(message, cure)).into());
            }
        }
        Ok(())
    }

    fn find_strings(&mut self) -> Result<(), InputError> {
        let whole = |name: &str| {
            let column = self.table.index(name)?;
            let numbers = self.table.measurements(column, |_| Some(f64::NAN))?;
            let is_bad = |&row: &usize| !(numbers[row] >= 0.0 && numbers[row].fract() == 0.0);
            match self.of(Role::Turbine).find(is_bad) {
                Some(row) => Err(self.table.refuse_cell(
                    column,
                    row,
                    "write a whole number from 0".to_owned(),
                )),
                None => Ok(numbers.into_iter().map(|number| number as u64).collect::<Vec<_>>()),
            }
        };
        let (strings, orders) = (whole("string")?, whole("order")?);
        let mut turbines: Vec<_> = self.of(Role::Turbine).collect();
        let string_of = |row: usize| (self.stations[row], strings[row]);
        turbines.sort_by_key(|&row| (string_of(row), orders[row]));
        let mut problems = InputError::default();
        for string in turbines.chunk_by(|&a, &b| string_of(a) == string_of(b)) {
            let broken = |row: usize, why: String, cure: &str| {
                let (number, station) = (strings[row], &self.ids[self.stations[row]]);
                let message =
                    format!("string {number} of `{station}` is broken: `{}` {why}", self.ids[row]);
                self.table.locate(row, Problem::new(message, cure))
            };
            if orders[string[0]] != 0 {
                let why = format!("has order {}, and no turbine has order 0", orders[string[0]]);
                problems.add(|| broken(string[0], why, "count from 0, next to the substation"));
            }
            for pair in string.windows(2) {
                match orders[pair[1]] - orders[pair[0]] {
                    0 => problems.add(|| {
                        let why = format!("has the same order as `{}`", self.ids[pair[0]]);
                        broken(pair[1], why, "give each its own place; strings cannot branch")
                    }),
                    1 => {}
                    _ => self.skip = self.skip.or(Some(pair[1])),
                }
            }
            self.strings.push(string.to_vec());
        }
        problems.or_ok(())
    }

    /// A column of coordinates, with NaN where one is not given.
    fn coordinates(&self, name: &str, bounds: Bounds) -> Result<Vec<f64>, InputError> {
        if !self.table.has(name) {
            return Ok(vec![f64::NAN; self.ids.len()]);
        }
        let column = self.table.index(name)?;
        let numbers = self.table.measurements(column, |_| None)?;
        match numbers.iter().position(|number| !number.is_nan() && !bounds.contains(number)) {
            None => Ok(numbers),
            Some(row) => {
                let (low, high) = bounds.into_inner();
                let cure = format!(
                    "write a number from {low} to {high}; for metres, set `layout_coords: distance`"
                );
                Err(self.table.refuse_cell(column, row, cure))
            }
        }
    }

    /// Each row's `latitude` and `longitude`, of which one that is not given is 0.
    fn places(
        &self,
        library: &mut Library,
        [north, east]: [Bounds; 2],
    ) -> Result<Vec<(f64, f64)>, InputError> {
        let (north, east) =
            (self.coordinates("latitude", north)?, self.coordinates("longitude", east)?);
        // A layout with no coordinates at all has lost none.
        if north.iter().chain(&east).any(|number| !number.is_nan()) {
            for (name, numbers) in [("latitude", &north), ("longitude", &east)] {
                let mut lacking = (0..numbers.len()).filter(|&row| numbers[row].is_nan());
                let Some(first) = lacking.next() else { continue };
                library.note(format!(
                    "rows of the layout with no `{name}`, which counts as 0: {}, the first `{}`",
                    lacking.count() + 1,
                    self.ids[first]
                ));
            }
        }
        let given = |number: f64| if number.is_nan() { 0.0 } else { number };
        Ok(north.into_iter().map(given).zip(east.into_iter().map(given)).collect())
    }

    /// Where each row is, in metres. Degrees also give the site its place.
    pub(super) fn points(
        &self,
        library: &mut Library,
        site: &mut Site,
    ) -> Result<Vec<Point>, InputError> {
        if word(&library.config, "layout_coords", &["wgs-84", "distance"])? == "distance" {
            let places = self.places(library, [COORDINATE_M; 2])?;
            return Ok(places.into_iter().map(|(y_m, x_m)| Point { x_m, y_m }).collect());
        }
        let mut places = self.places(library, [-90.0..=90.0, -180.0..=360.0])?;
        let middle = centre(&self.of(Role::Turbine).map(|row| places[row]).collect::<Vec<_>>());
        if middle != (0.0, 0.0) {
            (site.latitude_deg, site.longitude_deg) = (rounded(middle.0, 4), rounded(middle.1, 4));
        }
        for (row, place) in places.iter_mut().enumerate() {
            if self.roles[row] != Role::Turbine
                && to_metres(&[*place, middle, middle, middle]).is_err()
            {
                *place = middle;
                library.note(format!(
                    "`{}` lies far from the turbines, and is put among them",
                    self.ids[row]
                ));
            }
        }
        to_metres(&places).map_err(|(row, problem)| self.locate(row, problem).into())
    }
}
