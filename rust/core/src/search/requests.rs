//! The requester's side: attempts, retries and time-outs.

use crate::assembly::{Assembly, Piece, Progress};
use crate::host::Host;
use crate::placement::Placement;
use crate::timers::{Timer, TimerId};
use crate::wire::{Data, Provider, Query, QueryId};
use crate::{ItemId, Outcome, Report, Time, Version};

/// The outcome, the hops and the version.
type Answer = (Outcome, u8, Version);
const FAILED: Answer = (Outcome::Failed, 0, 0);

struct Open {
    number: u64,
    item: ItemId,
    issued: Time,
    /// Full-width queries that may still be sent.
    attempts_left: u32,
    timer: TimerId,
    tally: Tally,
}

/// Where a request's chunks came from. A relay that has just cached the origin's answer may supply
/// the one chunk that was lost, and that must not make the request a hit.
#[derive(Default)]
struct Tally {
    /// Indexed by [`Provider`].
    chunks: [u32; 3],
    hops: u64,
}

impl Tally {
    fn add(&mut self, data: &Data) {
        self.chunks[data.provider as usize] += 1;
        self.hops += u64::from(data.hops);
    }

    /// The kind of provider that gave most chunks, and their mean hops; `None` before any.
    fn verdict(&self) -> Option<(Outcome, u8)> {
        let [cache, origin, adjacent] = self.chunks;
        let provider = match origin >= cache + adjacent {
            true => Provider::Origin,
            false if adjacent > cache => Provider::Adjacent,
            false => Provider::Cache,
        };
        let total = u64::from(cache + origin + adjacent);
        Some((outcome(provider), (self.hops + total / 2).checked_div(total)? as u8))
    }
}

pub(super) fn outcome(provider: Provider) -> Outcome {
    match provider {
        Provider::Origin => Outcome::Origin,
        Provider::Cache => Outcome::Cache,
        Provider::Adjacent => Outcome::Adjacent,
    }
}

#[derive(Default)]
pub(super) struct Requests {
    open: Vec<Open>,
    opened_so_far: u64,
    sequence: u16,
    /// Apart from what the node relays, which could otherwise complete an item behind its back.
    assembly: Assembly,
}

impl Requests {
    /// Returns the query to send, unless the node has the item itself.
    pub(super) fn open(
        &mut self,
        host: &mut Host,
        placement: &mut dyn Placement,
        item: ItemId,
    ) -> Option<Query> {
        host.out.reports.push(Report::Requested(item));
        let cached = host.own.store.look_up(item);
        if cached || host.is_origin(item) || self.start_from_cache(host, item) {
            let outcome = if host.is_origin(item) { Outcome::Origin } else { Outcome::Local };
            let answer = (outcome, 0, host.version(item));
            self.close(host, item, answer);
            resolve(host, item, host.now, answer);
            return None;
        }
        let config = &host.world.search;
        let mut query = self.query(host, item);
        let mut narrow = placement.asking(host, &mut query, true);
        if !narrow && let Some(ttl) = config.first_ttl {
            (query.ttl, narrow) = (ttl, true);
        }
        let wait = if narrow { config.first_wait } else { config.retry_interval };
        self.opened_so_far += 1;
        let number = self.opened_so_far;
        self.open.push(Open {
            number,
            item,
            issued: host.now,
            attempts_left: config.retries + u32::from(narrow),
            timer: host.after(wait.min(config.timeout), Timer::Request(number)),
            tally: Tally::default(),
        });
        Some(query)
    }

    /// Returns the next query, if the request has time and attempts left.
    pub(super) fn retry(
        &mut self,
        host: &mut Host,
        placement: &mut dyn Placement,
        number: u64,
    ) -> Option<Query> {
        let index = self.open.iter().position(|open| open.number == number)?;
        let open = &mut self.open[index];
        let expiry = open.issued + host.world.search.timeout;
        if host.now >= expiry {
            let open = self.open.remove(index);
            resolve(host, open.item, open.issued, FAILED);
            if !self.awaits(open.item) {
                self.assembly.discard(open.item);
            }
            return None;
        }
        if open.attempts_left == 0 {
            open.timer = host.own.timers.set(expiry, Timer::Request(number));
            return None;
        }
        open.attempts_left -= 1;
        open.wait_again(host);
        let item = open.item;
        let mut query = self.query(host, item);
        placement.asking(host, &mut query, false);
        Some(query)
    }

    /// An answer serves every open request for its item, whichever query drew it.
    pub(super) fn data(&mut self, host: &mut Host, placement: &mut dyn Placement, data: &Data) {
        if !self.awaits(data.item) {
            return;
        }
        let progress = self.add(host, data.piece());
        if progress != Progress::Duplicate {
            self.open
                .iter_mut()
                .filter(|open| open.item == data.item)
                .for_each(|open| open.tally.add(data));
            placement.chunk_fetched(host, data);
        }
        match progress {
            Progress::Duplicate => {}
            // Do not ask again while chunks are flowing, nor give up on a source that works.
            Progress::Advanced => {
                for open in self.open.iter_mut().filter(|open| open.item == data.item) {
                    open.attempts_left = open.attempts_left.max(host.world.search.retries);
                    host.own.timers.cancel(open.timer);
                    open.wait_again(host);
                }
            }
            Progress::Complete => {
                self.close(host, data.item, (outcome(data.provider), data.hops, data.version));
                placement.fetched(host, data);
            }
        }
    }

    /// Resolves every open request for the item. `answer` stands for those that got no chunk.
    pub(super) fn close(&mut self, host: &mut Host, item: ItemId, answer: Answer) {
        self.assembly.discard(item);
        for open in self.open.extract_if(.., |open| open.item == item) {
            host.own.timers.cancel(open.timer);
            let (outcome, hops) = open.tally.verdict().unwrap_or((answer.0, answer.1));
            resolve(host, item, open.issued, (outcome, hops, answer.2));
        }
    }

    pub(super) fn fail_all(&mut self, host: &mut Host) {
        self.assembly.clear();
        for open in self.open.drain(..) {
            resolve(host, open.item, open.issued, FAILED);
        }
    }

    pub(super) fn awaits(&self, item: ItemId) -> bool {
        self.open.iter().any(|open| open.item == item)
    }

    fn add(&mut self, host: &Host, piece: Piece) -> Progress {
        // Kept until the item's last request ends.
        self.assembly.add(host.now..Time::NEVER, piece, host.catalogue().chunks(piece.item))
    }

    /// Takes over the chunks that are cached, and returns whether that completes the item.
    fn start_from_cache(&mut self, host: &Host, item: ItemId) -> bool {
        let Some(entry) = host.own.store.get(item) else { return false };
        let piece = |chunk| Piece { item, version: entry.version, chunk };
        entry.chunks.iter().any(|chunk| self.add(host, piece(chunk)) == Progress::Complete)
    }

    fn query(&mut self, host: &Host, item: ItemId) -> Query {
        self.sequence = self.sequence.wrapping_add(1);
        Query {
            id: QueryId { requester: host.own.id, sequence: self.sequence },
            item,
            hops: 1,
            ttl: host.world.search.ttl,
            density: 0,
            held: self.assembly.held(host.now, item),
            note: Default::default(),
        }
    }
}

impl Open {
    fn wait_again(&mut self, host: &mut Host) {
        let config = &host.world.search;
        let at = (host.now + config.retry_interval).min(self.issued + config.timeout);
        self.timer = host.own.timers.set(at, Timer::Request(self.number));
    }
}

fn resolve(host: &mut Host, item: ItemId, issued: Time, (outcome, hops, version): Answer) {
    host.out.reports.push(Report::Resolved { item, issued, outcome, hops, version });
}
