//! Drawing the cooperating groups, and the origins, which belong to them.

use manet_cache_core::{
    GroupSettings, Groups, NodeId, NodeSettings, Purpose, Random, Seed, Settings,
};

use crate::config::sections::{Config, ContentSettings};

/// The groups, and each item's origin. `nodes` are those that appear in the run.
///
/// The groups do not depend on the method, so that all methods meet the same updates.
pub(crate) fn with_origins(
    content: &ContentSettings,
    settings: &Settings,
    nodes: &[NodeId],
    seed: Seed,
) -> (Groups, Vec<NodeId>) {
    let size = size(settings).unwrap_or(nodes.len());
    let groups = Groups::draw(
        listed_origins(content, settings),
        nodes,
        size,
        &mut Random::new(seed, Purpose::Groups, 0),
    );
    let items = content.items;
    let mut random = Random::new(seed, Purpose::Origins, 0);
    let origins = match content.origins.listed() {
        Some(listed) => listed.iter().copied().cycle().take(items as usize).collect(),
        None => (0..items)
            .map(|item| groups.sharing(item))
            .map(|members| members[random.below(members.len() as u32) as usize])
            .collect(),
    };
    (groups, origins)
}

pub(crate) fn check(
    content: &ContentSettings,
    settings: &Settings,
    appearing: usize,
) -> Result<(), String> {
    let (groups, items) = (GroupSettings::read(settings).groups, content.items as usize);
    if groups > items {
        return Err(format!(
            "consistency.groups ({groups}) is above content.items ({items}), so some would have \
             nothing to keep: lower it"
        ));
    }
    let Some(size) = size(settings) else { return Ok(()) };
    if size > appearing {
        return Err(format!(
            "consistency.members ({size}) is above the {appearing} nodes of the run: lower it, or \
             set it to auto"
        ));
    }
    match listed_origins(content, settings)
        .iter()
        .map(Vec::len)
        .max()
        .filter(|&origins| origins > size)
    {
        Some(origins) => Err(format!(
            "consistency.members ({size}) leaves no room for the {origins} nodes of \
             content.origins that one group must hold: raise it"
        )),
        None => Ok(()),
    }
}

pub(crate) fn warnings(config: &Config, settings: &Settings) -> Option<String> {
    (NodeSettings::read(settings).pushes_updates() && !config.workload.may_update()).then(|| {
        "consistency.method has no updates to push: set workload.update_interval".to_owned()
    })
}

fn size(settings: &Settings) -> Option<usize> {
    GroupSettings::read(settings).members.0
}

/// Of each group's items.
fn listed_origins(content: &ContentSettings, settings: &Settings) -> Vec<Vec<NodeId>> {
    let mut origins = vec![Vec::new(); GroupSettings::read(settings).groups];
    let listed = content.listed_origins().iter().cycle();
    for (group, &origin) in (0..origins.len()).cycle().zip(listed).take(content.items as usize) {
        origins[group].push(origin);
    }
    for origins in &mut origins {
        origins.sort_unstable();
        origins.dedup();
    }
    origins
}
