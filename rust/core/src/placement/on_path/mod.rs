//! Schemes that leave copies along the answer's way. The requester is the path's last cache.

use super::{Passage, Placement, Provenance, SchemeInfo, Uniform};
use crate::chunks::ChunkSet;
use crate::host::Host;
use crate::wire::{Data, Query};
use crate::{Key, Kind, NodeId};

pub(super) const LCE: SchemeInfo = SchemeInfo {
    name: "lce",
    summary: "Leave copy everywhere: every node on the way back caches",
    source: "Section 2 of HEN's paper",
    provenance: Provenance::AsPublished,
    policy: "lru",
    keys: &[],
    build: |_, _| Ok(Box::new(Uniform(OnPath::Everywhere))),
};

pub(super) const LCD: SchemeInfo = SchemeInfo {
    name: "lcd",
    summary: "Leave copy down: only the node next to the provider caches",
    build: |_, _| Ok(Box::new(Uniform(OnPath::Down { moving: false }))),
    ..LCE
};

pub(super) const MCD: SchemeInfo = SchemeInfo {
    name: "mcd",
    summary: "Move copy down: as lcd, and a cache that answers gives up its copy",
    build: |_, _| Ok(Box::new(Uniform(OnPath::Down { moving: true }))),
    ..LCE
};

pub(super) const PROB_CACHE: SchemeInfo = SchemeInfo {
    name: "prob-cache",
    summary: "Each node on the way back caches by chance, more likely near the requester",
    source: "Psaras, Chai and Pavlou's ProbCache",
    provenance: Provenance::Reconstruction,
    policy: "lru",
    keys: &[Key::new(
        "prob-cache.window",
        Kind::Real(1e-3, 1e6),
        "10",
        "T_tw: the chance of caching is divided by this",
    )],
    build: |settings, _| {
        Ok(Box::new(Uniform(OnPath::ByChance { window: settings.real("prob-cache.window") })))
    },
};

#[derive(Clone)]
pub(super) enum OnPath {
    Everywhere,
    Down { moving: bool },
    ByChance { window: f64 },
}

impl OnPath {
    fn consider(&self, host: &mut Host, data: &Data) {
        let keeps = match *self {
            Self::Everywhere => true,
            Self::Down { .. } => data.hops == 1,
            Self::ByChance { window } => {
                let caches = f64::from(data.note.first().copied().unwrap_or(1).max(1));
                // The way back can be longer or shorter than the way there.
                let last = data.query.requester == host.own.id;
                let x = if last { caches } else { f64::from(data.hops).min(caches) };
                // All caches are equal, so N ÷ own capacity is the number left, this one included.
                host.own.random.chance((caches - x + 1.0) / window * (x / caches).powf(caches))
            }
        };
        if keeps {
            host.keep(data);
        }
    }
}

impl Placement for OnPath {
    fn answering(
        &mut self,
        host: &mut Host,
        query: &Query,
        chunks: &ChunkSet,
        data: &mut Data,
        _: NodeId,
    ) {
        match self {
            // A few missing chunks are no copy to move.
            Self::Down { moving: true }
                if chunks.len() == host.catalogue().chunks(query.item).into() =>
            {
                host.evict(query.item)
            }
            Self::ByChance { .. } => data.note.push(query.hops),
            _ => {}
        }
    }

    fn relaying(&mut self, host: &mut Host, data: &mut Data, _: Passage) {
        if host.completes(data.piece()) {
            self.consider(host, data);
        }
    }

    fn fetched(&mut self, host: &mut Host, data: &Data) {
        self.consider(host, data);
    }
}

#[cfg(test)]
mod tests;
