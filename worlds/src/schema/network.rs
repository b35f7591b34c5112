//! Cables and substations: the path from each berth to shore.

use indexmap::IndexMap;
use windmoor_physics::geometry::Point;

use super::{COORDINATE_M, FailureMode, MAX_BERTHS, Part, Service, World};
use crate::notation::Bounds;

const BERTH_NUMBER: Bounds = 1.0..=MAX_BERTHS as f64;

section! {
    /// A radial network. What is lost at a cable or a substation is lost to all beyond it.
    pub struct Network {
        /// Types of cable and substation, by name. Rates are for one cable of any length.
        equipment: IndexMap<String, Equipment> = IndexMap::new();
        /// The substations, by name.
        substations: IndexMap<String, Substation>;
        /// The strings of array cable. Every berth is on exactly one.
        strings: Strings;
        /// Whether a string is dead beyond a berth whose turbine has been unmoored.
        tow_breaks_string: bool = true;
    }
}

section! {
    /// A type of cable or substation.
    pub struct Equipment {
        /// The ways in which it fails, by name.
        failures: IndexMap<String, FailureMode> = IndexMap::new();
        /// Its planned work, by name.
        services: IndexMap<String, Service> = IndexMap::new();
        /// Its parts that have several units, by name.
        parts: IndexMap<String, Part> = IndexMap::new();
    }
}

section! {
    /// A substation and its export cable.
    pub struct Substation {
        /// Metres east.
        x_m: f64 = 0.0, in COORDINATE_M;
        /// Metres north.
        y_m: f64 = 0.0, in COORDINATE_M;
        /// Its type, from `equipment`. Without one it never fails.
        equipment: Option<String> = None;
        /// The type of its export cable.
        export_cable: Option<String> = None;
        /// The substation to which that cable runs. Without one it runs to shore.
        feeds: Option<String> = None;
    }
}

choice! {
    /// The strings of array cable.
    pub enum Strings {
        /// The berths in their order, cut into strings of one length, on the first substation.
        Even(EvenStrings),
        /// One entry for each string.
        List(Vec<CableString>),
    }
}

section! {
    /// Strings of one length.
    pub struct EvenStrings {
        /// Berths on each string.
        length: u32, in BERTH_NUMBER;
        /// The type of their cables, from `equipment`. Without one they never fail.
        cable: Option<String> = None;
        /// Whether the first string, the third and so on run from their last berth to their first,
        /// so that each pair is fed from its middle.
        paired: bool = false;
    }
}

section! {
    /// One string.
    pub struct CableString {
        /// Its substation.
        substation: String;
        /// Its berths, from the substation outwards.
        berths: Vec<u32>, in BERTH_NUMBER;
        /// The type of the cable that leads to each berth. The last holds for the rest.
        cables: Vec<String> = Vec::new();
    }
}

/// What a node of the network is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NodeRole {
    /// A substation.
    Substation,
    /// A substation's export cable.
    ExportCable,
    /// The array cable that leads to this berth, counted from 0.
    ArrayCable(usize),
}

/// A substation or a cable.
#[derive(Clone, Debug)]
pub struct NetworkNode<'a> {
    /// Its name.
    pub name: String,
    /// What it is.
    pub role: NodeRole,
    /// Its type.
    pub equipment: Option<&'a String>,
    /// Where vessels work on it: a cable's middle, or an export cable's substation.
    pub at: Point,
    /// The next node on the way to shore.
    pub shoreward: Option<usize>,
}

impl Network {
    /// Every string, written out.
    pub fn string_list(&self, berths: usize) -> Vec<(Option<usize>, Vec<u32>, Vec<&String>)> {
        match &self.strings {
            Strings::Even(even) => (1..=berths.min(MAX_BERTHS) as u32)
                .collect::<Vec<_>>()
                .chunks(even.length.max(1) as usize)
                .enumerate()
                .map(|(string, berths)| {
                    let mut berths = berths.to_vec();
                    if even.paired && string % 2 == 0 {
                        berths.reverse();
                    }
                    (Some(0), berths, even.cable.iter().collect())
                })
                .collect(),
            Strings::List(strings) => strings
                .iter()
                .map(|string| {
                    let substation = self.substations.get_index_of(&string.substation);
                    (substation, string.berths.clone(), string.cables.iter().collect())
                })
                .collect(),
        }
    }
}

impl World {
    /// Each substation followed by its export cable, and then the array cables string by string.
    pub fn network_nodes(&self) -> Vec<NetworkNode<'_>> {
        let count = self.layout.berth_count();
        let Some(network) = self.network.as_ref().filter(|_| count <= MAX_BERTHS) else {
            return Vec::new();
        };
        let mut nodes = Vec::new();
        for (name, station) in &network.substations {
            let at = Point { x_m: station.x_m, y_m: station.y_m };
            let fed =
                station.feeds.as_ref().and_then(|name| network.substations.get_index_of(name));
            nodes.push(NetworkNode {
                name: name.clone(),
                role: NodeRole::Substation,
                equipment: station.equipment.as_ref(),
                at,
                shoreward: Some(nodes.len() + 1),
            });
            nodes.push(NetworkNode {
                name: format!("export cable of {name}"),
                role: NodeRole::ExportCable,
                equipment: station.export_cable.as_ref(),
                at,
                shoreward: fed.map(|station| 2 * station),
            });
        }
        let berths = self.berths();
        for (station, numbers, cables) in network.string_list(count) {
            let mut shoreward = station.map(|station| 2 * station);
            let mut from =
                shoreward.and_then(|node| nodes.get(node)).map_or_else(Point::default, |n| n.at);
            for (place, number) in numbers.into_iter().enumerate() {
                let index = (number as usize).saturating_sub(1);
                let to = berths.get(index).map_or(from, super::Berth::position);
                nodes.push(NetworkNode {
                    name: format!("cable to berth {number}"),
                    role: NodeRole::ArrayCable(index),
                    equipment: cables.get(place).or(cables.last()).copied(),
                    at: Point { x_m: (from.x_m + to.x_m) / 2.0, y_m: (from.y_m + to.y_m) / 2.0 },
                    shoreward,
                });
                (shoreward, from) = (Some(nodes.len() - 1), to);
            }
        }
        nodes
    }
}
