//! The world format. The comments on these fields are the manual's reference, word for word.

mod dates;
mod economics;
mod fitness;
mod fleet;
mod fleet_search;
mod hub;
mod layout;
mod maintenance;
mod network;
mod site;
mod siting;
mod steering;
mod storms;
mod swaps;
mod turbine;
mod upkeep;
mod weather;

use indexmap::IndexMap;
use windmoor_engine::Time;

pub use self::dates::*;
pub use self::economics::*;
pub use self::fitness::*;
pub use self::fleet::*;
pub use self::fleet_search::*;
pub use self::hub::*;
pub use self::layout::*;
pub use self::maintenance::*;
pub use self::network::*;
pub use self::site::*;
pub use self::siting::*;
pub use self::steering::*;
pub use self::storms::*;
pub use self::swaps::*;
pub use self::turbine::*;
pub use self::upkeep::*;
pub use self::weather::*;
use crate::InputError;
use crate::notation::{Bounds, FieldDoc, FromRon, Node, Source, to_ron};

/// The version of the world format that this program reads and writes.
pub const FORMAT_VERSION: u32 = 1;
/// The most berths in a world.
pub(crate) const MAX_BERTHS: usize = 5_000;

const MONEY: Bounds = 0.0..=1e13;
const FRACTION: Bounds = 0.0..=1.0;
const WORK_HOURS: Bounds = 0.0..=1e5;
pub(crate) const BEARING: Bounds = -360.0..=360.0;

section! {
    /// A farm, its site, its fleet and its policies.
    pub struct World {
        /// The version of the world format. Every file states it.
        version: u32 = FORMAT_VERSION, in 1.0..=f64::from(FORMAT_VERSION);
        /// One line about the world.
        description: String = String::new();
        /// Calendar years to simulate.
        years: u32 = 25, in 1.0..=500.0;
        /// The run starts at midnight UTC on 1 January of this year.
        start_year: u32 = 2025, in 1900.0..=2200.0;
        /// Where the farm is.
        site: Site = Site::default();
        /// Where the weather comes from.
        weather: WeatherInput = WeatherInput::default();
        /// The berths. Each starts with one turbine, which has the berth's number.
        layout: Layout;
        /// The limits within which a better layout is sought.
        siting: Siting = Siting::default();
        /// The mooring lines and anchors of each berth.
        moorings: Option<Moorings> = None;
        /// Storms that can break them.
        storms: Option<Storms> = None;
        /// The machine at the berths.
        turbine: TurbineType;
        /// Further types, by name, for the berths that ask for them.
        turbine_types: IndexMap<String, TurbineType> = IndexMap::new();
        /// Cables and substations.
        network: Option<Network> = None;
        /// How turbines shade each other.
        wakes: Wakes = Wakes::default();
        /// How they are yawed and moved out of each other's wakes.
        steering: Steering = Steering::default();
        /// The classes of vessel, by name.
        vessels: IndexMap<String, VesselClass> = IndexMap::new();
        /// The maintenance hub's rules.
        hub: HubRules = HubRules::default();
        /// The quay to which turbines are towed.
        port: Port = Port::default();
        /// Stocks of spare parts, by name.
        spares: IndexMap<String, Spare> = IndexMap::new();
        /// Cycles of maintenance that go by predictions of wear.
        maintenance: Option<Maintenance> = None;
        /// What `optimize fleet` may choose, and on what terms. A run does not look at it.
        fleet_search: Option<FleetSearch> = None;
        /// When and how turbines exchange berths.
        swaps: Swaps = Swaps::default();
        /// What becomes of a turbine whose fatigue coefficient reaches 1.
        end_of_life: EndOfLife = EndOfLife::default();
        /// Prices and discounting.
        economics: Economics = Economics::default();
    }
}

impl World {
    /// When a run starts.
    pub fn start(&self) -> Time {
        Time::new_year(self.start_year as i32)
    }

    /// When a run ends.
    pub fn end(&self) -> Time {
        Time::new_year((self.start_year + self.years) as i32)
    }

    /// The year of a run in which a time lies, counted from 1.
    pub fn year_at(&self, time: Time) -> u32 {
        (time.year() - self.start_year as i32 + 1) as u32
    }

    /// When some years of a run begin and end. With none named, they are all of it and more.
    pub fn span_of(&self, years: Option<&Years>) -> std::ops::Range<Time> {
        let (from, to) = years.map_or((1, self.years + 1), |years| (years.from, years.to));
        let end_of = |year: u32| Time::new_year((self.start_year + year) as i32);
        end_of(from.saturating_sub(1))..end_of(to.min(self.years + 1))
    }

    /// The world as one file that states every field and extends nothing.
    pub fn to_ron(&self) -> String {
        to_ron(self, 4) + "\n"
    }

    /// That file, parsed.
    pub fn to_tree(&self) -> Result<Node, InputError> {
        Node::parse(Source::in_no_file("the world", self.to_ron()), &mut InputError::default())
    }

    /// The file of [`Self::portable`].
    pub fn to_portable_ron(&self) -> String {
        self.portable().to_ron()
    }

    /// A copy with the paths of its weather made absolute, so that it opens from any folder.
    pub fn portable(&self) -> Self {
        let mut world = self.clone();
        for file in &mut world.weather.files {
            file.path.0 = std::path::absolute(&file.path.0).unwrap_or_else(|_| file.path.0.clone());
        }
        world
    }

    /// Every field of the format.
    pub fn fields() -> Vec<FieldDoc> {
        let mut fields = Vec::new();
        Self::describe("", &mut fields);
        fields
    }
}
