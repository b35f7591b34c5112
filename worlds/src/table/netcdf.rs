//! NetCDF-3 and NetCDF-4 files, seen as the table of one place with a row for each time.

use netcdf_reader::{NcFile, NcSliceInfo, NcSliceInfoElem, NcVariable};

use super::times::epoch;
use super::{
    Cells, Contents, Heading, MAX_COLUMNS, MAX_ROWS, PlaceChoice, Visitor, decoding, too_many,
    visit_numbers,
};
use crate::Problem;

const FORM: &str = "NetCDF";
/// The most places in a grid, and the most heights.
const MAX_PLACES: u64 = 5_000_000;
const MAX_LEVELS: u64 = 200;

/// A variable at one place and height.
struct Series {
    variable: String,
    /// Each gives every time. A later one fills what the earlier lack, as ERA5's `expver` needs.
    slices: Vec<Vec<NcSliceInfoElem>>,
}

struct NetCdf {
    file: NcFile,
    series: Vec<Series>,
    rows: usize,
}

fn attribute(variable: &NcVariable, name: &str) -> String {
    let text = variable.attribute(name).and_then(|attribute| attribute.value.as_string());
    text.unwrap_or_default().trim_matches(['\0', ' ']).to_owned()
}

fn size(variable: &NcVariable) -> u64 {
    variable.dimensions.iter().fold(1, |size, dimension| size.saturating_mul(dimension.size))
}

fn values(file: &NcFile, variable: &NcVariable) -> Result<Vec<f64>, Problem> {
    let array = decoding(FORM, || file.read_variable_unpacked_masked(&variable.name))?;
    Ok(array.iter().copied().collect())
}

pub(super) fn open(bytes: Vec<u8>, choice: &PlaceChoice) -> Result<Contents, Problem> {
    let file = decoding(FORM, || NcFile::from_vec(bytes))?;
    let variables = decoding(FORM, || file.variables().map(<[_]>::to_vec))?;
    let time = time_variable(&variables)?;
    let time_axis = &time.dimensions[0];
    if time_axis.size > MAX_ROWS as u64 {
        return Err(too_many("times", MAX_ROWS));
    }
    let mut warnings = Vec::new();
    let place = place(&file, &variables, &time_axis.name, choice, &mut warnings)?;
    let (mut headings, mut series) = (Vec::new(), Vec::new());
    let others = variables.iter().filter(|other| !attribute(other, "units").contains(" since "));
    for variable in [time].into_iter().chain(others) {
        if !variable.dimensions.iter().any(|dimension| dimension.name == time_axis.name) {
            continue;
        }
        for (level, slices) in slices(&file, &variables, variable, &time_axis.name, &place)? {
            let name = if headings.is_empty() { "time" } else { &variable.name };
            let mut heading =
                Heading::new(&format!("{name}{level}"), &attribute(variable, "units"));
            heading.standard_name = attribute(variable, "standard_name");
            headings.push(heading);
            series.push(Series { variable: variable.name.clone(), slices });
        }
        if headings.len() > MAX_COLUMNS {
            return Err(too_many("variables", MAX_COLUMNS));
        }
    }
    let cells = Box::new(NetCdf { file, series, rows: time_axis.size as usize });
    Ok(Contents { form: FORM, headings, preamble: Vec::new(), warnings, cells })
}

/// A forecast's `time` is when it was made, so `valid_time` comes first.
fn time_variable(variables: &[NcVariable]) -> Result<&NcVariable, Problem> {
    let is_time = |variable: &&NcVariable| epoch(&attribute(variable, "units")).is_some();
    let rank = |variable: &&NcVariable| {
        (variable.name != "valid_time", !variable.name.eq_ignore_ascii_case("time"))
    };
    let time = variables.iter().filter(is_time).min_by_key(rank);
    let time = time.filter(|time| time.dimensions.len() == 1).ok_or_else(|| {
        let cure = "give it one axis of times, with units such as `hours since 1900-01-01`";
        Problem::new("this NetCDF file has no single series of times", cure)
    })?;
    match attribute(time, "calendar").to_lowercase().as_str() {
        "" | "standard" | "gregorian" | "proleptic_gregorian" => Ok(time),
        other => Err(Problem::new(
            format!("the times are on a `{other}` calendar"),
            "convert them to the standard calendar",
        )),
    }
}

/// The index of the chosen place along each axis of the grid.
fn place(
    file: &NcFile,
    variables: &[NcVariable],
    time_axis: &str,
    choice: &PlaceChoice,
    warnings: &mut Vec<String>,
) -> Result<Vec<(String, u64)>, Problem> {
    let find = |names: [&str; 3]| {
        variables.iter().find(|variable| {
            names.contains(&variable.name.to_lowercase().as_str())
                && variable.dimensions.iter().all(|dimension| dimension.name != time_axis)
        })
    };
    let (Some(north), Some(east)) =
        (find(["latitude", "lat", "xlat"]), find(["longitude", "lon", "xlon"]))
    else {
        return Ok(Vec::new());
    };
    // A list of stations or a curved grid has both on the same axes.
    let are_paired = north.dimensions == east.dimensions;
    let count = if are_paired { size(north) } else { size(north).saturating_mul(size(east)) };
    if count.max(size(north)).max(size(east)) > MAX_PLACES {
        return Err(too_many("places", MAX_PLACES as usize));
    }
    let (latitudes, longitudes) = (values(file, north)?, values(file, east)?);
    let places: Vec<_> = if are_paired {
        latitudes.into_iter().zip(longitudes).collect()
    } else {
        latitudes.iter().flat_map(|&lat| longitudes.iter().map(move |&lon| (lat, lon))).collect()
    };
    let mut index = choice.choose(&places, warnings)? as u64;
    let axes = north.dimensions.iter().chain(east.dimensions.iter().filter(|_| !are_paired));
    let along = axes.rev().map(|axis| {
        let along = index % axis.size.max(1);
        index /= axis.size.max(1);
        (axis.name.clone(), along)
    });
    Ok(along.collect())
}

/// What to read of a variable for each of its heights, which is named as in ` 100m`.
type Levels = Vec<(String, Vec<Vec<NcSliceInfoElem>>)>;

fn slices(
    file: &NcFile,
    variables: &[NcVariable],
    variable: &NcVariable,
    time_axis: &str,
    place: &[(String, u64)],
) -> Result<Levels, Problem> {
    let mut slice = Vec::new();
    let (mut levels, mut versions) = (None, None);
    for (at, axis) in variable.dimensions.iter().enumerate() {
        let along = place.iter().find(|(name, _)| *name == axis.name).map(|&(_, index)| index);
        let scale = variables.iter().find(|scale| {
            let is_metres = matches!(attribute(scale, "units").as_str(), "m" | "meters" | "metres");
            scale.name == axis.name && is_metres && size(scale) == axis.size
        });
        if axis.name == time_axis {
            slice.push(NcSliceInfoElem::Slice { start: 0, end: axis.size, step: 1 });
            continue;
        }
        let is_height =
            ["height", "alt", "lev", "z"].iter().any(|name| axis.name.starts_with(name));
        match (along, scale) {
            (Some(_), _) => {}
            (None, Some(scale)) if is_height && axis.size <= MAX_LEVELS => {
                levels = Some((at, values(file, scale)?));
            }
            _ if axis.name == "expver" && axis.size <= 8 => versions = Some((at, axis.size)),
            _ if axis.size == 1 => {}
            // With no slices, asking for the column is an error that names this axis.
            _ => return Ok(vec![(format!(" by {}", axis.name), Vec::new())]),
        }
        slice.push(NcSliceInfoElem::Index(along.unwrap_or(0)));
    }
    let with = |slice: &[NcSliceInfoElem], at: usize, index: u64| {
        let mut slice = slice.to_vec();
        slice[at] = NcSliceInfoElem::Index(index);
        slice
    };
    let each_version = |slice: Vec<_>| match versions {
        Some((at, count)) => (0..count).map(|index| with(&slice, at, index)).collect(),
        None => vec![slice],
    };
    let Some((at, heights)) = levels else { return Ok(vec![(String::new(), each_version(slice))]) };
    let level = |(index, height)| (format!(" {height}m"), each_version(with(&slice, at, index)));
    Ok((0..).zip(heights).map(level).collect())
}

impl Cells for NetCdf {
    fn visit(&self, column: usize, visitor: Visitor<'_>) -> Result<(), Problem> {
        visit_numbers(&self.numbers(column)?.unwrap_or_default(), visitor);
        Ok(())
    }

    fn numbers(&self, column: usize) -> Result<Option<Vec<f64>>, Problem> {
        let Series { variable, slices } = &self.series[column];
        if slices.is_empty() {
            let message = format!("`{variable}` varies along more than time, place and height");
            return Err(Problem::new(message, "cut the file down to one member or level"));
        }
        let mut numbers = vec![f64::NAN; self.rows];
        for slice in slices {
            let slice = NcSliceInfo { selections: slice.clone() };
            let read = || self.file.read_variable_slice_unpacked_masked(variable, &slice);
            for (number, &value) in numbers.iter_mut().zip(&decoding(FORM, read)?) {
                *number = if number.is_nan() { value } else { *number };
            }
        }
        Ok(Some(numbers))
    }

    fn instants(&self, column: usize) -> Result<Option<(Vec<i64>, bool)>, Problem> {
        let variable = decoding(FORM, || self.file.variable(&self.series[column].variable))?;
        let Some((zero_s, each_s)) = epoch(&attribute(variable, "units")) else { return Ok(None) };
        // Fractions of a day are stored a little off the minute.
        let within_s = if each_s > 60.0 { 60.0 } else { 1.0 };
        let second = |count: f64| match (count * each_s / within_s).round() * within_s {
            since_s if since_s.abs() < 1e15 => zero_s + since_s as i64,
            _ => i64::MIN,
        };
        Ok(self.numbers(column)?.map(|counts| (counts.into_iter().map(second).collect(), false)))
    }
}
