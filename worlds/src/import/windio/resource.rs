//! A windIO wind resource, as a wind rose and a climate, or as a weather file.

use std::path::Path;

use windmoor_physics::rounding::rounded;

use super::{Remarks, Yaml, leave_out};
use crate::notation::{Bounds, FilePath};
use crate::schema::{
    BEARING, Climate, ClimateMonth, MAX_DIRECTIONS, RoseSector, SpeedRow, Speeds, WIND_M_S,
    WeatherFile, WeibullWind, WindRose,
};
use crate::weather::Survey;
use crate::{InputError, World};

const SHARE: Bounds = 0.0..=1e9;
/// A larger table would swamp the world file.
const MAX_ROSE_ROWS: usize = 50_000;
const USED: &[&str] = &[
    "wind_direction",
    "wind_speed",
    "time",
    "probability",
    "sector_probability",
    "weibull_a",
    "weibull_k",
    "turbulence_intensity",
    "shear",
    "reference_height",
    "density",
];

/// Numbers along named axes: `{data, dims}`, or a bare number or list.
struct Field<'a> {
    node: &'a Yaml,
    values: Vec<f64>,
    axes: Vec<(&'a str, usize)>,
}

impl<'a> Field<'a> {
    /// A bare list lies along `own_axis`.
    fn read(node: &'a Yaml, own_axis: &'a str, bounds: Bounds) -> Result<Self, InputError> {
        let data = node.get("data").unwrap_or(node);
        let names = match node.get("dims") {
            Some(dims) => dims.one_or_many().iter().map(Yaml::text).collect::<Result<_, _>>()?,
            None => Vec::from_iter(data.is_list().then_some(own_axis)),
        };
        let (mut level, mut axes) = (vec![data], Vec::new());
        for name in names {
            let length = level[0].one_or_many().len();
            if let Some(odd) =
                level.iter().find(|list| length == 0 || list.one_or_many().len() != length)
            {
                let message =
                    format!("the lists of {} are empty or differ in length", node.subject());
                return Err(odd.refuse(message, format!("give a value for each `{name}`")));
            }
            axes.push((name, length));
            level = level.into_iter().flat_map(Yaml::one_or_many).collect();
        }
        let values = level.into_iter().map(|item| item.number(bounds.clone()));
        Ok(Self { node, values: values.collect::<Result<_, _>>()?, axes })
    }

    fn mean(&self) -> f64 {
        self.values.iter().sum::<f64>() / self.values.len() as f64
    }

    /// The values on a grid of two axes, the second running fastest. It is the same all along an
    /// axis that the field lacks, and is averaged over any other axis that the field has.
    fn on(&self, grid: [(&str, usize); 2], remarks: &mut Remarks) -> Result<Vec<f64>, InputError> {
        let mut strides = [None; 2];
        let mut stride = self.values.len();
        for &(name, length) in &self.axes {
            stride /= length;
            match grid.iter().position(|axis| axis.0 == name) {
                Some(axis) if grid[axis].1 != length => {
                    let message = format!(
                        "{} has {length} values along `{name}`, which has {}",
                        self.node.subject(),
                        grid[axis].1
                    );
                    return Err(self.node.refuse(message, "give one for each"));
                }
                Some(axis) => strides[axis] = Some(stride),
                None if length > 1 && (name == "height" || grid[0].0 == "time") => {
                    let message = format!("{} varies along `{name}`", self.node.subject());
                    return Err(self
                        .node
                        .refuse(message, "give one wind for the whole farm, at one height"));
                }
                None if length > 1 => {
                    remarks.notes.push(format!("{} is averaged over `{name}`", self.node.subject()))
                }
                None => {}
            }
        }
        let [rows, columns] =
            [0, 1].map(|axis| if strides[axis].is_some() { grid[axis].1 } else { 1 });
        if grid[0].1.saturating_mul(grid[1].1) > 10_000_000 {
            return Err(self.node.refuse("the resource has too many bins", "make them wider"));
        }
        let mut means = vec![0.0; rows * columns];
        let each = (self.values.len() / means.len()) as f64;
        for (index, value) in self.values.iter().enumerate() {
            let along =
                |axis: usize| strides[axis].map_or(0, |stride| index / stride % grid[axis].1);
            means[along(0) * columns + along(1)] += value / each;
        }
        let at =
            |index: usize| means[index / grid[1].1 % rows * columns + index % grid[1].1 % columns];
        Ok((0..grid[0].1 * grid[1].1).map(at).collect())
    }
}

fn mean_of(resource: &Yaml, key: &str, bounds: Bounds) -> Result<Option<f64>, InputError> {
    resource.get(key).map(|node| Ok(Field::read(node, key, bounds)?.mean())).transpose()
}

pub(super) fn air_density(resource: &Yaml) -> Result<Option<f64>, InputError> {
    Ok(mean_of(resource, "density", 0.5..=2.0)?.map(|density| rounded(density, 4)))
}

pub(super) fn read(
    resource: &Yaml,
    out: &Path,
    world: &mut World,
    remarks: &mut Remarks,
) -> Result<(), InputError> {
    if let Some(path) = resource.other_file() {
        return netcdf(resource, path, world, remarks);
    }
    leave_out(Some(resource), USED, "the wind resource's", remarks);
    match mean_of(resource, "turbulence_intensity", 0.0..=1.0)? {
        Some(intensity) => world.wakes.ambient_turbulence = rounded(intensity, 6),
        None => remarks.comment("wakes.ambient_turbulence", "[A]"),
    }
    let mut height_m = mean_of(resource, "reference_height", 0.5..=2_000.0)?;
    match resource.get("shear") {
        Some(shear) => {
            world.weather.shear_exponent = Field::read(shear.need("alpha")?, "", 0.0..=1.0)?.mean();
            height_m = height_m.or(shear.number_at("h_ref", 0.5..=2_000.0)?);
        }
        None if height_m.is_some() => remarks.comment("weather.shear_exponent", "[A]"),
        None => {}
    }
    let height_m = height_m.unwrap_or(world.turbine.hub_height_m);
    if let Some(times) = resource.get("time") {
        let name = format!("{}_weather.csv", out.file_stem().unwrap_or_default().display());
        let table = series(resource, times, remarks)?;
        remarks.companions.push((out.with_file_name(&name), table));
        world.weather.files = vec![WeatherFile {
            path: FilePath(name.into()),
            height_m: Some(height_m),
            ..WeatherFile::default()
        }];
    } else {
        let shear = libm::pow(world.turbine.hub_height_m / height_m, world.weather.shear_exponent);
        let sectors = sectors(resource, shear, remarks)?;
        world.weather.climate = Some(climate(resource, &sectors, remarks)?);
        world.weather.wind_rose = wind_rose(sectors, world.weather.direction_bin_deg, remarks);
    }
    Ok(())
}

fn netcdf(
    resource: &Yaml,
    path: &Path,
    world: &mut World,
    remarks: &mut Remarks,
) -> Result<(), InputError> {
    let path = FilePath(std::path::absolute(path).unwrap_or_else(|_| path.to_owned()));
    world.weather.files = vec![WeatherFile { path, ..WeatherFile::default() }];
    let survey = Survey::read(&world.weather, world.turbine.hub_height_m).map_err(|why| {
        let message =
            "this wind resource is in a NetCDF file, of which only a series in time can be read";
        let mut error = resource.refuse(message, "write the resource out in YAML");
        error.absorb(why);
        error
    })?;
    remarks.notes.extend_from_slice(survey.warnings());
    remarks.comment("wakes.ambient_turbulence", "[A]");
    Ok(())
}

/// A table in the plain format.
fn series(resource: &Yaml, times: &Yaml, remarks: &mut Remarks) -> Result<String, InputError> {
    let times = times.get("data").unwrap_or(times).one_or_many();
    let grid = [("time", times.len()), ("", 1)];
    let speeds = Field::read(resource.need("wind_speed")?, "time", WIND_M_S)?.on(grid, remarks)?;
    let directions =
        Field::read(resource.need("wind_direction")?, "time", BEARING)?.on(grid, remarks)?;
    let is_counted = times.first().is_some_and(|time| time.number(0.0..=1e6).is_ok());
    if is_counted {
        remarks.notes.push(
            "the resource's times are bare numbers, taken as hours from the start of 2001".into(),
        );
    }
    let mut table = "time,wind_speed_m_s,wind_direction_deg\n".to_owned();
    for ((node, speed), direction) in times.iter().zip(speeds).zip(directions) {
        let time = if is_counted {
            windmoor_engine::Time::new_year(2001)
                + windmoor_engine::seconds_from_hours(node.number(0.0..=1e6)?)
        } else {
            node.text()?.parse().map_err(|why| node.refuse(why, "write ISO 8601 times"))?
        };
        table += &format!("{time},{speed},{}\n", direction.rem_euclid(360.0));
    }
    Ok(table)
}

/// Each direction's winds, with their speeds multiplied by `shear`.
fn sectors(
    resource: &Yaml,
    shear: f64,
    remarks: &mut Remarks,
) -> Result<Vec<RoseSector>, InputError> {
    let axis = resource.need("wind_direction")?;
    let directions = Field::read(axis, "wind_direction", BEARING)?.values;
    if directions.len() > MAX_DIRECTIONS {
        let message = format!("there are more than {MAX_DIRECTIONS} directions");
        return Err(axis.refuse(message, "make the sectors wider"));
    }
    let mut field = |key, speeds, bounds| {
        let grid = [("wind_direction", directions.len()), ("wind_speed", speeds)];
        Field::read(resource.need(key)?, "wind_direction", bounds)?.on(grid, remarks)
    };
    let at_hub = |speed_m_s: f64| rounded(speed_m_s * shear, 9).min(*WIND_M_S.end());
    if resource.get("probability").is_none() {
        let shares = field("sector_probability", 1, SHARE)?;
        let (scales, shapes) =
            (field("weibull_a", 1, WIND_M_S)?, field("weibull_k", 1, 0.5..=100.0)?);
        let sector = |at: usize| RoseSector {
            from_deg: directions[at],
            frequency: shares[at],
            speeds: Speeds::Weibull(WeibullWind {
                scale_m_s: at_hub(scales[at]),
                shape: shapes[at],
            }),
        };
        return Ok((0..directions.len()).map(sector).collect());
    }
    let speeds = Field::read(resource.need("wind_speed")?, "wind_speed", WIND_M_S)?.values;
    let table = field("probability", speeds.len(), SHARE)?;
    let shares = match resource.get("sector_probability") {
        Some(_) => field("sector_probability", 1, SHARE)?,
        None => vec![1.0; directions.len()],
    };
    let sector = |(at, row): (usize, &[f64])| {
        let blowing = speeds.iter().zip(row).filter(|(_, frequency)| **frequency > 0.0);
        let rows =
            blowing.map(|(&speed, &frequency)| SpeedRow { wind_m_s: at_hub(speed), frequency });
        let speeds = match rows.collect::<Vec<_>>() {
            rows if rows.len() == 1 => Speeds::Steady(rows[0].wind_m_s),
            rows => Speeds::Table(rows),
        };
        RoseSector {
            from_deg: directions[at],
            frequency: shares[at] * row.iter().sum::<f64>(),
            speeds,
        }
    };
    Ok(table.chunks(speeds.len()).enumerate().map(sector).collect())
}

/// The mean of a sector's speed, or of its square.
fn moment(speeds: &Speeds, order: f64) -> f64 {
    match speeds {
        Speeds::Steady(wind_m_s) => libm::pow(*wind_m_s, order),
        Speeds::Weibull(wind) => {
            libm::pow(wind.scale_m_s, order) * libm::tgamma(1.0 + order / wind.shape)
        }
        Speeds::Table(rows) => {
            let total: f64 = rows.iter().map(|row| row.frequency).sum();
            rows.iter().map(|row| row.frequency / total * libm::pow(row.wind_m_s, order)).sum()
        }
    }
}

/// A table is for its exact directions, but a Weibull distribution is for a whole sector.
fn wind_rose(sectors: Vec<RoseSector>, bin_deg: f64, remarks: &mut Remarks) -> Option<WindRose> {
    let rows =
        |sector: &RoseSector| if let Speeds::Table(rows) = &sector.speeds { rows.len() } else { 1 };
    if sectors.iter().map(rows).sum::<usize>() > MAX_ROSE_ROWS {
        remarks.notes.push(format!(
            "the resource has over {MAX_ROSE_ROWS} bins, so `aep` too takes the climate"
        ));
        return None;
    }
    let width_deg = 360.0 / sectors.len() as f64;
    let is_spread = matches!(sectors[0].speeds, Speeds::Weibull(_))
        && sectors.windows(2).all(|pair| {
            ((pair[1].from_deg - pair[0].from_deg).rem_euclid(360.0) - width_deg).abs() < 1e-3
        });
    let directions_per_sector = if is_spread { (width_deg / bin_deg).ceil() as u32 } else { 1 };
    Some(WindRose { sectors, directions_per_sector })
}

/// The Weibull shape whose mean square is this many times its squared mean.
fn shape_for(ratio: f64) -> f64 {
    let own_ratio = |shape: f64| {
        libm::tgamma(1.0 + 2.0 / shape) / libm::pow(libm::tgamma(1.0 + 1.0 / shape), 2.0)
    };
    let halve = |(low, high): (f64, f64), _| {
        let middle = (low + high) / 2.0;
        if own_ratio(middle) > ratio { (middle, high) } else { (low, middle) }
    };
    rounded((0..40).fold((1.0, 1_000.0), halve).0, 3)
}

/// Shares of equal sectors from north. Other directions are spread over the degrees nearest them.
fn rose(directions: &[f64], shares: &[f64]) -> Vec<f64> {
    let width = 360.0 / directions.len() as f64;
    if (0..).zip(directions).all(|(sector, from)| (f64::from(sector) * width - from).abs() < 1e-3) {
        return shares.to_vec();
    }
    let apart = |a: f64, b: f64| ((a - b + 180.0).rem_euclid(360.0) - 180.0).abs();
    let mut rose = vec![0.0; 360];
    for (&from, share) in directions.iter().zip(shares) {
        let gaps = directions.iter().map(|&other| apart(other, from)).filter(|&gap| gap > 0.0);
        let reach = (gaps.fold(width.min(30.0), f64::min) / 2.0).max(0.5);
        let cover = |degree: usize| (reach + 0.5 - apart(degree as f64, from)).clamp(0.0, 1.0);
        for (degree, slot) in rose.iter_mut().enumerate() {
            *slot += share * cover(degree) / (2.0 * reach);
        }
    }
    rose
}

fn climate(
    resource: &Yaml,
    sectors: &[RoseSector],
    remarks: &mut Remarks,
) -> Result<Climate, InputError> {
    let time: f64 = sectors.iter().map(|sector| sector.frequency).sum();
    let [first, second] = [1.0, 2.0].map(|order| {
        sectors.iter().map(|sector| sector.frequency * moment(&sector.speeds, order)).sum::<f64>()
    });
    if first <= 0.0 {
        return Err(
            resource.refuse("the resource has no wind", "give some speed a probability above 0")
        );
    }
    let month = ClimateMonth {
        wind_mean_m_s: rounded(first / time, 4),
        wind_shape: shape_for(second * time / (first * first)),
        wave_mean_m: 0.0,
        wave_shape: 2.0,
    };
    remarks.notes.push(format!(
        "runs draw their wind from a climate with one Weibull distribution for all directions and \
         months (mean {} m/s, shape {}), so their energy may differ by a few per cent from `aep`",
        month.wind_mean_m_s, month.wind_shape
    ));
    remarks.comment("weather.climate", "[A] No seasons, and the default persistence. The sea is flat: give it waves before giving any vessel a wave limit.");
    let (directions, shares): (Vec<_>, Vec<_>) =
        sectors.iter().map(|sector| (sector.from_deg, sector.frequency / time)).unzip();
    let rose = rose(&directions, &shares).into_iter().map(|share| rounded(share, 8)).collect();
    Ok(Climate { months: vec![month; 12], rose, ..Climate::default() })
}
