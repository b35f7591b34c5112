//! The list of assets: the turbines, the network's substations and cables, and any anchors.

use windmoor_physics::anchors::AnchorPlan;
use windmoor_physics::curve::Rotors;
use windmoor_replays::fact::AssetDefinition;
use windmoor_replays::terms::AssetKind;
use windmoor_replays::{AssetId, BerthId, Id};
use windmoor_worlds::World;
use windmoor_worlds::schema::NodeRole;

pub(crate) struct AssetSpec {
    pub(crate) definition: AssetDefinition,
    /// Its place among the types. For a turbine that is also its rotor's.
    pub(crate) type_index: usize,
    /// The berths whose power passes through it.
    pub(crate) carries: Vec<BerthId>,
}

pub(super) fn list(world: &World, rotors: &Rotors) -> Vec<AssetSpec> {
    let turbines = world.berths().into_iter().enumerate().map(|(index, berth)| AssetSpec {
        definition: AssetDefinition {
            asset: AssetId::from_index(index),
            name: berth.name.unwrap_or_else(|| format!("T{}", index + 1)),
            asset_kind: AssetKind::Turbine,
            berth: Some(BerthId::from_index(index)),
            x_m: berth.x_m,
            y_m: berth.y_m,
            rated_kw: rotors.at(index).curve.rated_power_w() / 1e3,
            shoreward: None,
        },
        type_index: rotors.type_at[index],
        carries: Vec::new(),
    });
    let mut assets: Vec<_> = turbines.collect();
    let Some(network) = &world.network else { return assets };

    let first_node = assets.len();
    for node in world.network_nodes() {
        let (asset_kind, berth) = match node.role {
            NodeRole::Substation => (AssetKind::Substation, None),
            NodeRole::ExportCable => (AssetKind::Cable, None),
            NodeRole::ArrayCable(berth) => (AssetKind::Cable, Some(BerthId::from_index(berth))),
        };
        // The type after the last named one is the one that never fails.
        let equipment = node.equipment.and_then(|name| network.equipment.get_index_of(name));
        assets.push(AssetSpec {
            definition: AssetDefinition {
                asset: AssetId::from_index(assets.len()),
                name: node.name,
                asset_kind,
                berth,
                x_m: node.at.x_m,
                y_m: node.at.y_m,
                rated_kw: 0.0,
                shoreward: node.shoreward.map(|node| AssetId::from_index(first_node + node)),
            },
            type_index: rotors.types.len() + equipment.unwrap_or(network.equipment.len()),
            carries: Vec::new(),
        });
    }
    for cable in first_node..assets.len() {
        let Some(berth) = assets[cable].definition.berth else { continue };
        let mut next = Some(AssetId::from_index(cable));
        while let Some(node) = next {
            assets[node.index()].carries.push(berth);
            next = assets[node.index()].definition.shoreward;
        }
    }
    assets
}

pub(super) fn add_anchors(assets: &mut Vec<AssetSpec>, plan: &AnchorPlan, type_index: usize) {
    for (number, site) in (1..).zip(&plan.anchors) {
        let definition = AssetDefinition {
            asset: AssetId::from_index(assets.len()),
            name: format!("anchor {number}"),
            asset_kind: AssetKind::Anchor,
            berth: None,
            x_m: site.at.x_m,
            y_m: site.at.y_m,
            rated_kw: 0.0,
            shoreward: None,
        };
        assets.push(AssetSpec { definition, type_index, carries: Vec::new() });
    }
}

/// For each berth, the cable that leads to it and the one that leads on from it.
pub(super) fn cables(assets: &[AssetSpec], berths: usize) -> Vec<[Option<AssetId>; 2]> {
    let mut cables = vec![[None; 2]; berths];
    for cable in assets[berths..].iter().map(|asset| &asset.definition) {
        let Some(berth) = cable.berth else { continue };
        cables[berth.index()][0] = Some(cable.asset);
        if let Some(inner) = cable.shoreward.and_then(|node| assets[node.index()].definition.berth)
        {
            cables[inner.index()][1] = Some(cable.asset);
        }
    }
    cables
}
