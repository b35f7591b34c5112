//! The layout's rows as berths, types of turbine and a network.

use indexmap::IndexMap;

use super::layout::{Role, Rows};
use super::library::{Library, stem};
use super::turbine;
use super::upkeep::{Kind, Owner, Upkeeper};
use super::values::unique;
use crate::import::yaml::Yaml;
use crate::schema::{Berth, CableString, Equipment, Layout, Network, Strings, Substation};
use crate::{InputError, Problem, World};

/// A turbine's, a substation's or an electrolyser's file.
#[derive(Clone)]
struct AssetFile {
    file: Yaml,
    capacity_kw: f64,
    value: f64,
}

struct Plant<'a> {
    library: &'a mut Library,
    upkeeper: Upkeeper<'a>,
    rows: &'a Rows,
    assets: IndexMap<(&'static str, &'a str), AssetFile>,
    /// For a folder, a reference and the bits of a value, the name in `equipment`.
    names: IndexMap<(&'static str, &'a str, u64), Option<String>>,
    equipment: IndexMap<String, Equipment>,
}

fn folder(role: Role) -> &'static str {
    match role {
        Role::Turbine => "turbines",
        Role::Substation => "substations",
        Role::Electrolyser => "electrolyzers",
    }
}

impl<'a> Plant<'a> {
    fn asset(&mut self, row: usize) -> Result<AssetFile, InputError> {
        let rows = self.rows;
        let key = (folder(rows.roles[row]), rows.files[row].as_str());
        if let Some(known) = self.assets.get(&key) {
            return Ok(known.clone());
        }
        let file = self.library.follow(key.0, key.1, |problem| rows.locate(row, problem))?;
        let number = |key| file.number_at(key, 0.0..=1e9).map(Option::unwrap_or_default);
        let capacity_kw = match rows.roles[row] {
            Role::Electrolyser => number("stack_capacity_kw")? * number("n_stacks")?,
            _ => number("capacity_kw")?,
        };
        let asset = AssetFile { value: capacity_kw * number("capex_kw")?, capacity_kw, file };
        Ok(self.assets.entry(key).or_insert(asset).clone())
    }

    /// The type of a row's station, or of its cable from the row `shoreward`. One that never
    /// needs work has none.
    fn equipment(
        &mut self,
        row: usize,
        shoreward: Option<usize>,
    ) -> Result<Option<String>, InputError> {
        let (rows, value) = (self.rows, self.asset(shoreward.unwrap_or(row))?.value);
        let (kind, folder, reference) = match shoreward {
            Some(_) => (Kind::Cable, "cables", rows.cables[row].as_str()),
            None => (Kind::Station, folder(rows.roles[row]), rows.files[row].as_str()),
        };
        let key = (folder, reference, value.to_bits());
        if let Some(name) = self.names.get(&key) {
            return Ok(name.clone());
        }
        let file = self.library.follow(folder, reference, |problem| rows.locate(row, problem))?;
        let upkeep = self.upkeeper.read(self.library, &file, Owner { kind, value })?;
        // A cable's materials may be a share of what it leads from, so one file can give two types.
        let name = (upkeep != Equipment::default()).then(|| {
            unique(stem(reference), |name| {
                self.equipment.get(name).is_some_and(|other| *other != upkeep)
            })
        });
        self.equipment.extend(name.clone().map(|name| (name, upkeep)));
        self.names.insert(key, name.clone());
        Ok(name)
    }

    /// Gives the world its types of turbine, and returns each turbine's. The first has no name.
    fn turbines(&mut self, world: &mut World) -> Result<Vec<Option<String>>, InputError> {
        let (rows, mut names, mut types) = (self.rows, IndexMap::new(), Vec::new());
        for row in rows.of(Role::Turbine) {
            let reference = rows.files[row].as_str();
            if !names.contains_key(reference) {
                let AssetFile { file, value, .. } = self.asset(row)?;
                let upkeep = self.upkeeper.read(
                    self.library,
                    &file,
                    Owner { kind: Kind::Turbine, value },
                )?;
                let turbine = turbine::read(self.library, (&file, reference), upkeep)?;
                let name = unique(stem(reference), |name| world.turbine_types.contains_key(name));
                if names.is_empty() {
                    world.turbine = turbine;
                } else {
                    world.turbine_types.insert(name.clone(), turbine);
                }
                names.insert(reference, (!names.is_empty()).then_some(name));
            }
            types.push(names[reference].clone());
        }
        self.library.remarks.comment("turbine.rotor_diameter_m", "[A] Only wakes would need it.");
        self.library.remarks.comment("turbine.curve", "Steps, as WOMBAT bins the curve.");
        Ok(types)
    }

    fn string(
        &mut self,
        string: &[usize],
        berth_rows: &[usize],
    ) -> Result<CableString, InputError> {
        let station = self.rows.stations[string[0]];
        let mut cables = Vec::new();
        for (&row, &shoreward) in string.iter().zip(std::iter::once(&station).chain(string)) {
            cables.push(self.equipment(row, Some(shoreward))?);
        }
        // The last type holds for the rest.
        while cables.len() > 1 && cables[cables.len() - 2] == cables[cables.len() - 1] {
            cables.pop();
        }
        if cables == [None] {
            cables.clear();
        }
        let mut sound_cable = || {
            let is_taken =
                |name: &str| self.equipment.get(name).is_some_and(|of| *of != Equipment::default());
            let name = unique("sound cable", is_taken);
            self.equipment.insert(name.clone(), Equipment::default());
            name
        };
        Ok(CableString {
            substation: self.rows.ids[station].clone(),
            berths: string
                .iter()
                .map(|row| berth_rows.partition_point(|other| other <= row) as u32)
                .collect(),
            cables: cables.into_iter().map(|name| name.unwrap_or_else(&mut sound_cable)).collect(),
        })
    }

    /// The farm's capacity. One that is not the stated capacity means that rows have been lost.
    fn capacity_kw(&mut self) -> Result<f64, InputError> {
        let rows = self.rows;
        let ratings = rows.of(Role::Turbine).map(|row| Ok(self.asset(row)?.capacity_kw));
        let capacity_kw: f64 = ratings.sum::<Result<_, InputError>>()?;
        let skip = rows
            .skip
            .map(|row| (row, format!("`order` skips a number before `{}`", rows.ids[row])));
        if let Some(stated) = self.library.config.get("project_capacity")
            && (stated.number(0.0..=1e9)? * 1e3 - capacity_kw).abs() > 0.5
        {
            let message = format!("the layout's turbines come to {} MW", capacity_kw / 1e3);
            let mut problems = stated.refuse(message, "correct `project_capacity`, or the layout");
            if let Some((row, skip)) = skip {
                problems.add(|| {
                    rows.locate(row, Problem::new(skip, "is a row missing from this string?"))
                });
            }
            return Err(problems);
        }
        if let Some((_, skip)) = skip {
            self.library.note(format!("{skip}, which is joined to the turbine before it"));
        }
        Ok(capacity_kw)
    }
}

/// Gives the world its layout, turbines and network, and returns its capacity in kW.
pub(super) fn read<'a>(
    library: &'a mut Library,
    upkeeper: Upkeeper<'a>,
    world: &mut World,
) -> Result<f64, InputError> {
    let rows = &Rows::read(library)?;
    let points = rows.points(library, &mut world.site)?;
    let mut plant = Plant {
        library,
        upkeeper,
        rows,
        assets: IndexMap::new(),
        names: IndexMap::new(),
        equipment: IndexMap::new(),
    };
    let berth_rows: Vec<_> = rows.of(Role::Turbine).collect();
    let berths = berth_rows.iter().zip(plant.turbines(world)?).map(|(&row, turbine_type)| Berth {
        x_m: points[row].x_m,
        y_m: points[row].y_m,
        name: Some(rows.ids[row].clone()),
        turbine_type,
        ..Berth::default()
    });
    world.layout = Layout::List(berths.collect());

    let mut substations = IndexMap::new();
    for row in rows.of(Role::Substation).chain(rows.of(Role::Electrolyser)) {
        let fed = rows.stations[row];
        if rows.roles[row] == Role::Electrolyser {
            plant.library.note(
                "hydrogen is not modelled; an electrolyser is a substation with no turbines, which keeps its upkeep",
            );
        } else if fed != row {
            plant.library.note(
                "an outage at a substation also cuts off those that feed it; WOMBAT treats them as independent",
            );
        }
        let station = Substation {
            x_m: points[row].x_m,
            y_m: points[row].y_m,
            equipment: plant.equipment(row, None)?,
            export_cable: plant.equipment(row, Some(fed))?,
            feeds: (fed != row).then(|| rows.ids[fed].clone()),
        };
        substations.insert(rows.ids[row].clone(), station);
    }
    let strings = rows.strings.iter().map(|string| plant.string(string, &berth_rows));
    let strings = Strings::List(strings.collect::<Result<_, _>>()?);
    let capacity_kw = plant.capacity_kw()?;
    world.network = Some(Network {
        equipment: plant.equipment,
        substations,
        strings,
        tow_breaks_string: false,
    });
    Ok(capacity_kw)
}
