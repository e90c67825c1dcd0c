//! What an update does to a node's cache, and how long the node can pass it on.

use std::collections::BTreeMap;

use super::config::Action;
use super::messages::{NewsMessage, Update};
use crate::assembly::{Assembly, Piece, Progress};
use crate::chunks::ChunkSet;
use crate::host::Host;
use crate::{ItemId, Report, Time, Version};

#[derive(Default)]
pub(super) struct News {
    /// The newest version whose data arrived, and until when that stays buffered outside the cache.
    parcels: BTreeMap<ItemId, (Version, Time)>,
    assembly: Assembly,
}

/// The newest version that the node knows of by update, or has published.
pub(super) fn known(host: &Host, item: ItemId) -> Version {
    if host.is_origin(item) { host.version(item) } else { host.own.ledger.announced(item) }
}

impl News {
    /// Returns the updates that were new to the node.
    pub(super) fn receive(&mut self, host: &mut Host, message: NewsMessage) -> Vec<Update> {
        match message {
            NewsMessage::Chunk(update, chunk) => {
                self.take_chunk(host, update, chunk).then_some(update).into_iter().collect()
            }
            NewsMessage::Notice(mut updates) => {
                updates.retain(|&update| take_notice(host, update));
                updates
            }
        }
    }

    /// The version that the node can pass on.
    pub(super) fn in_hand(&self, host: &Host, item: ItemId) -> Option<Version> {
        if host.world.consistency.action == Action::Invalidate {
            return Some(known(host, item));
        }
        let parcel = self.parcels.get(&item).filter(|&&(_, until)| until > host.now);
        parcel.map(|parcel| parcel.0).max(host.holds(item).then(|| host.version(item)))
    }

    /// Splits updates into the chunks of those in hand, and those that the node can only name.
    pub(super) fn wrap(&self, host: &Host, updates: &[Update]) -> (Vec<NewsMessage>, Vec<Update>) {
        let action = host.world.consistency.action;
        let (mut chunks, mut notices) = (Vec::new(), Vec::new());
        for &Update { item, version } in updates {
            match self.in_hand(host, item).filter(|&held| held >= version) {
                Some(version) if action != Action::Invalidate => {
                    let chunk = |chunk| NewsMessage::Chunk(Update { item, version }, chunk);
                    chunks.extend((0..host.catalogue().chunks(item)).map(chunk));
                }
                // A notice would cost a replica its old version, and give it nothing.
                _ if action == Action::Replicate || known(host, item) < version => {}
                _ => notices.push(Update { item, version: known(host, item) }),
            }
        }
        (chunks, notices)
    }

    fn take_chunk(&mut self, host: &mut Host, update: Update, chunk: u16) -> bool {
        let Update { item, version } = update;
        let (chunks, config) = (host.catalogue().chunks(item), &host.world.consistency);
        let life = host.now..host.now + config.ccs.tree_life;
        let had = self.parcels.get(&item).map_or(0, |parcel| parcel.0);
        if host.is_origin(item)
            || version < known(host, item)
            || self.assembly.add(life.clone(), Piece { item, version, chunk }, chunks)
                != Progress::Complete
        {
            return false;
        }
        self.parcels.insert(item, (version, life.end));
        announce(host, update);
        if config.action == Action::Replicate && version > had {
            host.keep_chunks(item, version, &ChunkSet::full(chunks), |_| true);
        } else if let Some(entry) = host.own.store.get(item) {
            // Only the chunks held, since the scheme decides which the node keeps.
            let held = entry.chunks.clone();
            host.own.store.fill(item, version, &held, chunks, &mut host.out.reports);
        }
        version > had
    }
}

fn take_notice(host: &mut Host, update: Update) -> bool {
    let is_new = !host.is_origin(update.item) && announce(host, update);
    if is_new && host.version(update.item) < update.version {
        host.evict(update.item);
    }
    is_new
}

/// Returns whether the version is new to the node.
fn announce(host: &mut Host, Update { item, version }: Update) -> bool {
    let is_new = version > known(host, item);
    if is_new {
        host.own.ledger.announced.insert(item, version);
        host.out.reports.push(Report::Informed(item, version));
    }
    is_new
}
