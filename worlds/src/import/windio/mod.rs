//! windIO plant files: a wind energy system, or a wind farm alone.

mod boundary;
mod crs;
mod resource;
mod turbine;

use std::path::Path;

use windmoor_physics::geometry::Point;
use windmoor_physics::rounding::rounded;

use self::crs::{Crs, from_web_mercator};
use super::yaml::Yaml;
use super::{Import, Remarks};
use crate::geodesy::{LatLon, centre, to_metres_from};
use crate::schema::{Berth, COORDINATE_M, Layout, MAX_BERTHS, WakeModel};
use crate::{InputError, World};

/// Reads a windIO plant file, for a world file that will be written at `out`.
pub fn import_windio(file: &Path, out: &Path) -> Result<Import, InputError> {
    let mut remarks = Remarks::default();
    let root = Yaml::read(file, &mut remarks.notes)?;
    let farm = if root.get("layouts").is_some() { &root } else { root.need("wind_farm")? };
    let mut world = World::default();
    if let Some(name) = root.get("name") {
        world.description = name.text()?.split_whitespace().collect::<Vec<_>>().join(" ");
    }
    let site = root.get("site");
    let resource =
        site.map(|site| site.need("energy_resource")?.need("wind_resource")).transpose()?;
    let layout = layout(farm, &mut remarks)?;
    let (crs, origin) = berths(layout, &mut world, &mut remarks)?;
    if let Some(boundaries) = site.and_then(|site| site.get("boundaries")) {
        world.siting.boundary = boundary::read(boundaries, crs, origin, &mut remarks)?;
    }
    let density = resource.map(resource::air_density).transpose()?.flatten();
    turbines(farm, layout, density, &mut world, &mut remarks)?;
    match resource {
        Some(resource) => resource::read(resource, out, &mut world, &mut remarks)?,
        None => {
            remarks.notes.push("there is no site, so give the weather with --weather FILE".into())
        }
    }
    let analysis = root.get("attributes").and_then(|attributes| attributes.get("analysis"));
    wakes(analysis, &mut world, &mut remarks)?;
    leave_out(site, &["name", "boundaries", "energy_resource"], "the site's", &mut remarks);
    leave_out(
        Some(farm),
        &["name", "layouts", "turbines", "turbine_types"],
        "the farm's",
        &mut remarks,
    );
    remarks.notes.push(
        "windIO has no failures, vessels, waves or prices, so until they are added the turbines never stop".into(),
    );
    let name = file.file_name().unwrap_or_default().display();
    remarks.finish(&world, &format!("Imported from the windIO file {name}."))
}

/// Notes the keys of a mapping that are not among the `used`.
fn leave_out(mapping: Option<&Yaml>, used: &[&str], whose: &str, remarks: &mut Remarks) {
    let keys =
        mapping.and_then(|mapping| mapping.entries().ok()).into_iter().flat_map(|map| map.keys());
    let unused: Vec<_> =
        keys.map(String::as_str).filter(|key| !used.contains(key)).take(20).collect();
    if !unused.is_empty() {
        remarks.notes.push(format!("not carried over: {whose} `{}`", unused.join("`, `")));
    }
}

/// The first layout, from one, a list of them, or version 1's mapping of them by name.
fn layout<'a>(farm: &'a Yaml, remarks: &mut Remarks) -> Result<&'a Yaml, InputError> {
    let layouts = farm.need("layouts")?;
    let all: Vec<_> = match layouts.entries() {
        Ok(named) if layouts.get("coordinates").is_none() => named.values().collect(),
        _ => layouts.one_or_many().iter().collect(),
    };
    if all.len() > 1 {
        remarks.notes.push(format!("of {} layouts, the first is taken", all.len()));
    }
    all.first()
        .copied()
        .ok_or_else(|| layouts.refuse("there is no layout", "add one with `coordinates`"))
}

/// A list that has one item for each of some things, as many as `x` has.
fn for_each<'a>(thing: &str, list: &'a Yaml, count: usize) -> Result<&'a [Yaml], InputError> {
    let items = list.one_or_many();
    if items.len() == count {
        return Ok(items);
    }
    let message = format!("{} has {} items, and `x` has {count}", list.subject(), items.len());
    Err(list.refuse(message, format!("give one for each {thing}")))
}

/// Coordinates as true metres. The first that tell where the farm is set the `origin` of its plane.
fn points(
    [x, y]: [&Yaml; 2],
    crs: &str,
    origin: &mut Option<LatLon>,
    remarks: &mut Remarks,
) -> Result<Vec<Point>, InputError> {
    /// At this distance from the equator, Mercator's metres are 0.3% short.
    const MERCATOR_TRUE_M: f64 = 5e5;
    let pairs = |bounds: crate::notation::Bounds| -> Result<Vec<(f64, f64)>, InputError> {
        Ok(x.numbers(bounds.clone())?.into_iter().zip(y.numbers(bounds)?).collect())
    };
    let name = format!("{:.60}", crs.split_whitespace().collect::<Vec<_>>().join(" "));
    let places: Vec<_> = match Crs::parse(crs) {
        Crs::Degrees => {
            y.numbers(-90.0..=90.0)?.into_iter().zip(x.numbers(-180.0..=360.0)?).collect()
        }
        Crs::WebMercator => {
            remarks.notes.push(format!(
                "`{name}` stretches distances, so they are taken back to true metres"
            ));
            pairs(-2.1e7..=2.1e7)?
                .into_iter()
                .map(|(x_m, y_m)| from_web_mercator(x_m, y_m))
                .collect()
        }
        kind => {
            let unit_m = if let Crs::Grid(unit_m) = kind { unit_m } else { 1.0 };
            let pairs = pairs(COORDINATE_M.start() / unit_m..=COORDINATE_M.end() / unit_m)?;
            if kind == Crs::Mercator && pairs.iter().any(|pair| pair.1.abs() > MERCATOR_TRUE_M) {
                let cure =
                    "give the layout in UTM, or as longitude and latitude with `crs: EPSG:4326`";
                return Err(
                    y.refuse(format!("`{name}` stretches distances at this latitude"), cure)
                );
            } else if unit_m != 1.0 {
                remarks
                    .notes
                    .push(format!("the unit of `{name}` is {unit_m:.4} m, and is converted"));
            } else if kind != Crs::Grid(1.0) {
                remarks.notes.push(format!(
                    "the coordinates in `{name}` are taken as true metres; check that they are"
                ));
            }
            return Ok(pairs
                .into_iter()
                .map(|(x, y)| Point { x_m: x * unit_m, y_m: y * unit_m })
                .collect());
        }
    };
    let origin = *origin.get_or_insert_with(|| centre(&places));
    remarks.comment("layout", "Metres from the site's latitude and longitude.");
    Ok(to_metres_from(origin, &places)
        .map_err(|(index, problem)| x.one_or_many()[index].locate(problem))?)
}

/// Sets the berths, and returns their `crs` and the origin of their plane.
fn berths<'a>(
    layout: &'a Yaml,
    world: &mut World,
    remarks: &mut Remarks,
) -> Result<(&'a str, Option<LatLon>), InputError> {
    let coordinates = layout.need("coordinates")?;
    let (x, y) = (coordinates.need("x")?, coordinates.need("y")?);
    let count = x.one_or_many().len();
    if !(1..=MAX_BERTHS).contains(&count) {
        return Err(x.refuse(
            format!("the layout has {count} turbines"),
            format!("give from 1 to {MAX_BERTHS}"),
        ));
    }
    for_each("turbine", y, count)?;
    let crs = coordinates.get("crs").or(layout.get("crs")).map(Yaml::text).transpose()?;
    let (crs, mut origin) = (crs.unwrap_or_default(), None);
    let points = points([x, y], crs, &mut origin, remarks)?;
    if let Some(origin) = origin {
        (world.site.latitude_deg, world.site.longitude_deg) = origin;
    }
    let names = layout
        .get("turbine_identifiers")
        .map(|names| for_each("turbine", names, count))
        .transpose()?;
    let berth = |(index, Point { x_m, y_m }): (usize, Point)| {
        let name = names.map(|names| names[index].text().map(str::to_owned)).transpose()?;
        Ok(Berth { x_m, y_m, name, ..Berth::default() })
    };
    let berths: Result<_, InputError> = points.into_iter().enumerate().map(berth).collect();
    world.layout = Layout::List(berths?);
    leave_out(Some(coordinates), &["x", "y", "crs"], "the coordinates'", remarks);
    Ok((crs, origin))
}

/// The first berth's type becomes `turbine`, and any others `turbine_types`.
fn turbines(
    farm: &Yaml,
    layout: &Yaml,
    density: Option<f64>,
    world: &mut World,
    remarks: &mut Remarks,
) -> Result<(), InputError> {
    let (Some(types), Some(used), Layout::List(berths)) =
        (farm.get("turbine_types"), layout.get("turbine_types"), &mut world.layout)
    else {
        let only = match (farm.get("turbines"), farm.get("turbine_types")) {
            (None, Some(types)) if types.entries()?.len() == 1 => &types.entries()?[0],
            (None, Some(_)) => layout.need("turbine_types")?,
            _ => farm.need("turbines")?,
        };
        world.turbine = turbine::read(only, "turbine", density, remarks)?;
        return Ok(());
    };
    let keys = for_each("turbine", used, berths.len())?;
    let first = keys[0].text()?;
    world.turbine = turbine::read(types.need(first)?, "turbine", density, remarks)?;
    for (berth, key) in berths.iter_mut().zip(keys) {
        let key = key.text()?;
        if key == first {
            continue;
        }
        let name = format!("type_{key}");
        if !world.turbine_types.contains_key(&name) {
            let other = turbine::read(
                types.need(key)?,
                &format!("turbine_types.{name}"),
                density,
                remarks,
            )?;
            world.turbine_types.insert(name.clone(), other);
        }
        berth.turbine_type = Some(name);
    }
    if world.turbine_types.values().any(|other| other.hub_height_m != world.turbine.hub_height_m) {
        remarks.notes.push(format!(
            "the hubs differ in height, but all meet the wind at {} m",
            world.turbine.hub_height_m
        ));
    }
    Ok(())
}

fn wakes(
    analysis: Option<&Yaml>,
    world: &mut World,
    remarks: &mut Remarks,
) -> Result<(), InputError> {
    let part = |key| analysis.and_then(|analysis| analysis.get(key));
    let (model, deflection) = (part("wind_deficit_model"), part("deflection_model"));
    let jimenez = match name_of(deflection)? {
        Some(name) if name.eq_ignore_ascii_case("jimenez") => deflection,
        _ => None,
    };
    let used = ["wind_deficit_model", "deflection_model"];
    leave_out(analysis, &used[..=usize::from(jimenez.is_some())], "the analysis's", remarks);
    if let Some(decay) = jimenez.map(|of| of.number_at("beta", 0.0..=10.0)).transpose()?.flatten() {
        world.wakes.deflection_decay = decay;
    }
    let name = name_of(model)?;
    world.wakes.model = WakeModel::JensenOverlap;
    let is_named = |part: &str| name.is_some_and(|name| name.to_lowercase().contains(part));
    let wakes = &mut world.wakes;
    let (field, growth) = if is_named("bastankhah") || is_named("gauss") {
        wakes.model = WakeModel::Gauss;
        remarks.notes.push(format!(
            "`{:.60}` becomes the Gaussian wake of the IEA 37 case studies, whose first width does \
             not depend on the thrust, so wake losses may differ",
            name.unwrap_or_default()
        ));
        ("wakes.gauss_growth", &mut wakes.gauss_growth)
    } else if name.is_some_and(|name| name.eq_ignore_ascii_case("jensen")) {
        ("wakes.decay", &mut wakes.decay)
    } else {
        remarks.comment("wakes.model", "[A]");
        remarks.notes.push(match name {
            Some(name) => {
                format!("Jensen's wake model stands in for `{name}`, so wake losses differ")
            }
            None => "no wake model is named, so Jensen's is used".to_owned(),
        });
        return Ok(());
    };
    match model.and_then(|model| model.get("wake_expansion_coefficient")) {
        None => remarks.comment(field, "[A]"),
        Some(expansion) => {
            let constant =
                expansion.number_at("k_a", 0.0..=0.2)?.or(expansion.number_at("k", 0.0..=0.2)?);
            let slope = expansion.number_at("k_b", 0.0..=10.0)?.unwrap_or(0.0);
            // 0.04 is windIO's default.
            *growth = rounded(constant.unwrap_or(0.04) + slope * wakes.ambient_turbulence, 9);
        }
    }
    Ok(())
}

fn name_of(model: Option<&Yaml>) -> Result<Option<&str>, InputError> {
    model.and_then(|model| model.get("name")).map(Yaml::text).transpose()
}

#[cfg(test)]
mod tests;
