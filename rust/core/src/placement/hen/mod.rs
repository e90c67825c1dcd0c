//! HEN and aggressive caching: the path caches, and so do some or all of those who overhear it.

mod neighbours;
mod recent;

use self::neighbours::Neighbours;
use self::recent::Recent;
use super::{Needs, Passage, Placement, Provenance, Scheme, SchemeInfo};
use crate::chunks::ChunkSet;
use crate::host::Host;
use crate::timers::Timer;
use crate::wire::{Data, DataNote, MAX_NOTE, Provider, Query, Reader, U32s};
use crate::{Key, Kind, NodeId, Random, Recipient, Time};

pub(super) const HEN: SchemeInfo = SchemeInfo {
    name: "hen",
    summary: "The path caches, and at every φ-th hop so do overhearers out of each other's range",
    source: "Kim, Kim and Woo, Hop-based exclusive neighborhood caching scheme for content \
             centric IMANET",
    provenance: Provenance::AsPublished,
    policy: "lru",
    keys: &[
        Key::new("hen.interval", Kind::Count(1, 255), "2", "φ: hops between relays that choose"),
        Key::new(
            "hen.hello_interval",
            Kind::Real(0.01, 1e6),
            "1",
            "Seconds between neighbour lists",
        ),
        Key::new(
            "hen.at_provider",
            Kind::Flag,
            "false",
            "A cache that answers chooses among its neighbours too; an origin never does",
        ),
    ],
    build: |settings, _| {
        Ok(Box::new(Overhearing::Exclusive(Parameters {
            interval: settings.count("hen.interval") as u8,
            hello_interval: settings.time("hen.hello_interval"),
            at_provider: settings.flag("hen.at_provider"),
        })))
    },
};

pub(super) const AGGRESSIVE: SchemeInfo = SchemeInfo {
    name: "aggressive",
    summary: "The path caches, and so does every node that overhears it",
    source: "Section 3 of HEN's paper",
    keys: &[],
    build: |_, _| Ok(Box::new(Overhearing::All)),
    ..HEN
};

/// Nodes off the path that heard an answer, and those of them that were to cache it.
const HEN_COUNTERS: [&str; 2] = ["hen.overheard", "hen.chosen"];
const AGGRESSIVE_COUNTERS: [&str; 2] = ["aggressive.overheard", "aggressive.chosen"];

#[derive(Clone, Copy)]
struct Parameters {
    /// φ.
    interval: u8,
    hello_interval: Time,
    at_provider: bool,
}

#[derive(Clone, Copy)]
enum Overhearing {
    All,
    Exclusive(Parameters),
}

impl Scheme for Overhearing {
    fn placement(&self, _: &mut Random) -> Box<dyn Placement> {
        let (neighbours, roles, choices) = Default::default();
        Box::new(Member { scheme: *self, neighbours, roles, choices })
    }

    fn needs(&self) -> Needs {
        Needs {
            overhearing: true,
            routes: matches!(self, Self::Exclusive(_)),
            adjacent_search: true,
            ..Needs::default()
        }
    }

    fn counters(&self) -> &'static [&'static str] {
        match self {
            Self::All => &AGGRESSIVE_COUNTERS,
            Self::Exclusive(_) => &HEN_COUNTERS,
        }
    }

    fn ratios(&self) -> &'static [[&'static str; 3]] {
        match self {
            Self::All => {
                &[["aggressive.chance_chosen", AGGRESSIVE_COUNTERS[1], AGGRESSIVE_COUNTERS[0]]]
            }
            Self::Exclusive(_) => &[["hen.chance_chosen", HEN_COUNTERS[1], HEN_COUNTERS[0]]],
        }
    }
}

/// A node's part in one answer.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    OnPath,
    Bystander,
    Chosen,
}

struct Member {
    scheme: Overhearing,
    neighbours: Neighbours,
    roles: Recent<Role>,
    /// The notes that this node wrote.
    choices: Recent<DataNote>,
}

/// A note lists the nodes chosen so far along the path.
fn chosen_in(note: &[u8]) -> U32s<'_> {
    U32s(Reader(note))
}

impl Member {
    fn join_path(&mut self, data: &Data) {
        *self.roles.get_or_insert_with(data.query, || Role::OnPath) = Role::OnPath;
    }

    /// Adds this node's choice to the note.
    fn choose(&mut self, host: &mut Host, data: &mut Data, passage: Passage, hello_interval: Time) {
        let choice = self.choices.get_or_insert_with(data.query, || {
            self.neighbours.forget_before(host.now - neighbour_life(hello_interval));
            let ends = [data.query.requester, host.catalogue().origin(data.item)].map(Some);
            let on_path = [passage.from, passage.to, ends[0], ends[1]];
            let mut chosen: Vec<NodeId> = chosen_in(&data.note).collect();
            self.neighbours.choose(&mut chosen, &on_path, &mut host.own.random);
            // On a very long path the earliest, by now far behind, make way.
            let kept = &chosen[chosen.len().saturating_sub(MAX_NOTE / 4)..];
            kept.iter().flat_map(|id| id.to_be_bytes()).collect()
        });
        data.note.clone_from(choice);
    }
}

/// Short, since a choice of one that has left keeps those beside it from being chosen.
fn neighbour_life(hello_interval: Time) -> Time {
    Time(hello_interval.0 * 3 / 2)
}

impl Placement for Member {
    fn arrived(&mut self, host: &mut Host) {
        if let Overhearing::Exclusive(hen) = self.scheme {
            let first = host.own.random.delay(hen.hello_interval);
            host.after(first, Timer::Placement(0));
        }
    }

    fn timer(&mut self, host: &mut Host, _: u32) {
        if let Overhearing::Exclusive(hen) = self.scheme {
            self.neighbours.forget_before(host.now - neighbour_life(hen.hello_interval));
            host.send_control(Recipient::Broadcast, 0, |writer| {
                self.neighbours.write_hello(writer)
            });
            let period = host.own.random.period(hen.hello_interval);
            host.after(period, Timer::Placement(0));
        }
    }

    fn control(&mut self, host: &mut Host, from: NodeId, body: Reader) {
        self.neighbours.read_hello(from, body, host.now);
    }

    fn answering(
        &mut self,
        host: &mut Host,
        _: &Query,
        _: &ChunkSet,
        data: &mut Data,
        via: NodeId,
    ) {
        self.join_path(data);
        if let Overhearing::Exclusive(hen) = self.scheme
            && hen.at_provider
            && data.provider != Provider::Origin
        {
            self.choose(host, data, Passage { from: None, to: Some(via) }, hen.hello_interval);
        }
    }

    fn relaying(&mut self, host: &mut Host, data: &mut Data, passage: Passage) {
        self.join_path(data);
        if host.completes(data.piece()) {
            host.keep(data);
        }
        if let Overhearing::Exclusive(hen) = self.scheme
            && data.hops.is_multiple_of(hen.interval)
        {
            self.choose(host, data, passage, hen.hello_interval);
        }
    }

    fn overheard(&mut self, host: &mut Host, data: &Data) {
        // Overhearing the access point selects nobody: its neighbours would cache everything.
        let from_origin = data.provider == Provider::Origin && data.hops == 1;
        if from_origin || data.query.requester == host.own.id || host.is_origin(data.item) {
            return;
        }
        let counters = self.scheme.counters();
        let role = self.roles.get_or_insert_with(data.query, || {
            host.count(counters[0]);
            Role::Bystander
        });
        let is_named = || chosen_in(&data.note).any(|id| id == host.own.id);
        if *role == Role::Bystander && (matches!(self.scheme, Overhearing::All) || is_named()) {
            *role = Role::Chosen;
            host.count(counters[1]);
        }
        if *role == Role::Chosen && host.completes(data.piece()) {
            host.keep(data);
        }
    }

    fn fetched(&mut self, host: &mut Host, data: &Data) {
        host.keep(data);
    }
}

#[cfg(test)]
mod tests;
