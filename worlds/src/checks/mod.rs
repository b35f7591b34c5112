//! Mistakes that lie between fields, where each field alone is in range.

mod catenary;
mod economics;
mod fleet;
mod layout;
mod maintenance;
mod network;
mod phases;
mod seasons;
mod siting;
mod steering;
mod storms;
mod swaps;
mod turbines;
mod upkeep;
mod weather;

use crate::notation::{Node, Reader};
use crate::schema::{Trigger, WakeModel};
use crate::{Problem, World, suggest};

struct Checker<'a> {
    world: &'a World,
    tree: &'a Node,
    reader: &'a mut Reader,
}

/// Reports every such mistake. A check is skipped if a field that it reads was unreadable.
pub(crate) fn check(world: &World, tree: &Node, reader: &mut Reader) {
    let mut checker = Checker { world, tree, reader };
    checker.weather();
    checker.wind_rose();
    checker.layout();
    checker.boundary();
    checker.moorings();
    checker.turbines();
    checker.steering();
    checker.network();
    checker.upkeep();
    checker.maintenance();
    checker.fleet();
    checker.phases();
    checker.swaps();
    checker.economics();
    checker.seasons();
}

impl Checker<'_> {
    fn sound(&self, paths: &[&[&str]]) -> bool {
        paths.iter().all(|path| self.reader.is_sound(path))
    }

    fn fault(&mut self, path: &[&str], message: impl Into<String>, cure: impl Into<String>) {
        if self.reader.is_sound(path) {
            self.reader.fault_at(self.tree, path, Problem::new(message, cure));
        }
    }

    /// Reports a name that is none of `names`, the keys of the map at `map`.
    fn refer(&mut self, path: &[&str], name: &str, map: &[&str], names: &[&str]) {
        if !names.contains(&name) && (!names.is_empty() || self.sound(&[map])) {
            self.fault(path, format!("`{}` has no `{name}`", map.join(".")), suggest(name, names));
        }
    }

    fn has_wakes(&self) -> bool {
        self.world.wakes.model != WakeModel::Off && self.sound(&[&["wakes", "model"]])
    }

    fn has_swaps(&self) -> bool {
        self.world.swaps.trigger != Trigger::Never
    }

    /// Turbines that are nearer together than this are in one place.
    fn clearance_m(&self) -> f64 {
        (self.world.turbine.rotor_diameter_m / 2.0).max(0.5)
    }
}

/// `path` with more keys after it.
fn below<'a>(path: &[&'a str], keys: &[&'a str]) -> Vec<&'a str> {
    [path, keys].concat()
}

fn names<T>(map: &indexmap::IndexMap<String, T>) -> Vec<&str> {
    map.keys().map(String::as_str).collect()
}
