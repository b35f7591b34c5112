//! Checks that every berth has one path to shore.

use super::{Checker, below, names};
use crate::schema::{MAX_BERTHS, Network, Strings};

const STRINGS: &[&str] = &["network", "strings"];
const SUBSTATIONS: &[&str] = &["network", "substations"];

impl Checker<'_> {
    pub(super) fn network(&mut self) {
        let Some(network) = &self.world.network else { return };
        self.substations(network);
        match &network.strings {
            Strings::Even(even) => {
                self.equipment(network, &below(STRINGS, &["cable"]), &even.cable)
            }
            Strings::List(strings) => {
                let stations = names(&network.substations);
                for (number, string) in (1..=MAX_BERTHS).zip(strings) {
                    let number = number.to_string();
                    let path = below(STRINGS, &[&number]);
                    self.refer(
                        &below(&path, &["substation"]),
                        &string.substation,
                        SUBSTATIONS,
                        &stations,
                    );
                    self.equipment(network, &below(&path, &["cables"]), &string.cables);
                }
                self.coverage(network);
            }
        }
    }

    fn equipment<'a>(
        &mut self,
        network: &Network,
        path: &[&str],
        used: impl IntoIterator<Item = &'a String>,
    ) {
        for name in used.into_iter().take(MAX_BERTHS) {
            self.refer(path, name, &["network", "equipment"], &names(&network.equipment));
        }
    }

    fn substations(&mut self, network: &Network) {
        let stations = &network.substations;
        if stations.is_empty() {
            self.fault(
                SUBSTATIONS,
                "the network has no substation",
                "add one, as in {\"OSS\": ()}",
            );
        }
        for (name, station) in stations {
            let path = below(SUBSTATIONS, &[name]);
            self.equipment(network, &below(&path, &["equipment"]), &station.equipment);
            self.equipment(network, &below(&path, &["export_cable"]), &station.export_cable);
            let (Some(fed), feeds) = (&station.feeds, below(&path, &["feeds"])) else { continue };
            self.refer(&feeds, fed, SUBSTATIONS, &names(stations));
            let mut onward =
                std::iter::successors(Some(station), |at| stations.get(at.feeds.as_ref()?));
            if onward.nth(stations.len()).is_some() {
                let message = format!("`{name}` has no path to shore: its cables run in a circle");
                self.fault(
                    &feeds,
                    message,
                    "set `feeds` to None for the one that exports to shore",
                );
            }
        }
    }

    fn coverage(&mut self, network: &Network) {
        let count = self.world.layout.berth_count();
        if count > MAX_BERTHS || !self.sound(&[&["layout"], STRINGS]) {
            return;
        }
        let mut is_strung = vec![false; count];
        for (index, (_, berths, _)) in network.string_list(count).into_iter().enumerate() {
            for berth in berths {
                let (message, cure) = match is_strung.get_mut(berth as usize - 1) {
                    None => (
                        format!("there is no berth {berth}"),
                        format!("berths run from 1 to {count}"),
                    ),
                    Some(true) => {
                        (format!("berth {berth} is strung twice"), "list it once".to_owned())
                    }
                    Some(strung) => {
                        *strung = true;
                        continue;
                    }
                };
                self.fault(&below(STRINGS, &[&(index + 1).to_string(), "berths"]), message, cure);
            }
        }
        for berth in (1..=count).filter(|berth| !is_strung[berth - 1]) {
            self.fault(
                STRINGS,
                format!("berth {berth} has no path to shore"),
                "add it to a string",
            );
        }
    }
}
