//! `windmoor worlds`

use serde_json::json;
use windmoor_studies::Error;
use windmoor_worlds::{BUILT_IN_WORLDS, Draft};

use crate::console::{self, figures};

pub(super) fn run(json: bool) -> Result<(), Error> {
    let describe = |name: &str| Ok(vec![name.to_owned(), Draft::open(name)?.check()?.description]);
    let rows: Vec<_> =
        BUILT_IN_WORLDS.iter().map(|world| describe(world.name)).collect::<Result<_, Error>>()?;
    if json {
        let worlds: Vec<_> =
            rows.iter().map(|row| json!({ "name": row[0], "description": row[1] })).collect();
        console::print_json(&json!({ "worlds": worlds }))
    } else {
        console::print(figures::table(&rows, 2))
    }
}
