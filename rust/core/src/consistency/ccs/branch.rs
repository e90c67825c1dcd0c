//! One header's place in one updating tree (Sections 2.3 and 2.4.2).

use super::ring::Ring;
use super::space::{Id, Region, Space};
use super::tree::{Setup, TreeId, TreeMessage};
use super::{ADJUSTMENTS, Attempts, REPAIRS};
use crate::consistency::messages::Update;
use crate::consistency::post::Post;
use crate::{NodeId, Time};

struct Child {
    node: NodeId,
    /// The end of its region.
    last: Id,
    answered: bool,
    /// It has found another parent.
    released: bool,
    /// Until the child's own children know of the tree, its failure would lose them.
    watch: Option<Attempts>,
}

pub(super) struct Branch {
    pub(super) id: TreeId,
    pub(super) updates: Vec<Update>,
    pub(super) root: NodeId,
    pub(super) expires: Time,
    depth: u8,
    /// The parent first.
    ancestors: Vec<NodeId>,
    /// The periodic detection of the parent, while this header lacks the data.
    detection: Option<Attempts>,
    /// The node that gave this header a region, and that region's end.
    sponsor: Option<(NodeId, Id)>,
    /// Whether the parent is one met in transit, in which case the sponsor adopts the children.
    moved: bool,
    may_move: bool,
    /// Whether the sponsor has been told that it need watch no longer.
    reported: bool,
    lookups: u32,
    children: Vec<Child>,
    /// Bound nodes, and what each still lacks. Serving one releases its link.
    waiting: Vec<(NodeId, Vec<Update>)>,
}

impl Branch {
    pub(super) fn new(post: &Post, id: TreeId, updates: Vec<Update>, root: NodeId) -> Self {
        Self {
            id,
            updates,
            root,
            expires: post.now() + post.config().ccs.tree_life,
            depth: u8::MAX,
            ancestors: Vec::new(),
            detection: None,
            sponsor: None,
            moved: false,
            may_move: root != post.me(),
            reported: false,
            lookups: 0,
            children: Vec::new(),
            waiting: Vec::new(),
        }
    }

    pub(super) fn parent(&self) -> Option<NodeId> {
        self.ancestors.first().copied()
    }

    /// Makes this header the root of a tree that nobody asked it for.
    pub(super) fn sponsor_itself(&mut self, post: &mut Post, ring: &mut Ring) {
        let last = ring.table.space.before(post.me());
        (self.depth, self.reported) = (0, true);
        self.take_region(post, ring, (post.me(), last));
    }

    /// UTC_Init_Msg has come for this header. The caller reports once look-ups have had their turn.
    pub(super) fn invited(
        &mut self,
        post: &mut Post,
        ring: &mut Ring,
        from: NodeId,
        setup: &Setup,
    ) {
        let is_repeat = self.sponsor.is_some_and(|(sponsor, _)| sponsor == from);
        // Adjustment never takes a header further from the root.
        let was_demoted = setup.depth < self.depth && !self.missing(post).is_empty();
        let returns =
            self.moved && (self.parent() == Some(from) || was_demoted && self.sponsor.is_none());
        if returns {
            self.moved = false;
            if let Some(parent) = self.parent().filter(|&parent| parent != from) {
                TreeMessage::Release(Vec::new()).send(post, self.id, parent);
            }
        }
        if !self.moved && (!is_repeat || self.parent().is_none()) {
            self.attach(post, from, setup);
        }
        // While it had moved it invited nobody, and the sponsor may not have heard of them all.
        for (node, last) in if returns { self.orphans() } else { Vec::new() } {
            self.adopt(post, node, last);
        }
        let last = setup.last.unwrap_or_else(|| ring.table.space.before(post.me()));
        self.take_region(post, ring, (from, last));
        self.reported = false;
    }

    /// This header has relayed UTC_Init_Msg for another.
    pub(super) fn relayed(&mut self, post: &mut Post, sender: NodeId, setup: &Setup) {
        let is_gain = setup.depth <= self.depth && self.parent() != Some(sender);
        if self.may_move && is_gain && !self.missing(post).is_empty() {
            post.host.count(ADJUSTMENTS);
            (self.moved, self.may_move, self.reported) = (true, false, false);
            self.attach(post, sender, setup);
            self.bind(post, sender);
            self.report(post);
        }
    }

    /// Answers the sponsor's UTC_Init_Msg.
    pub(super) fn answer(&mut self, post: &mut Post) {
        match self.sponsor {
            Some(_) if self.moved && self.is_settled() => self.report(post),
            Some((sponsor, _)) => self.bind(post, sponsor),
            None => {}
        }
    }

    /// Fig. 2, lines 7 to 10, once the ring has named the first header from the region's start.
    pub(super) fn found(&mut self, post: &mut Post, space: Space, region: Region, node: NodeId) {
        self.lookups = self.lookups.saturating_sub(1);
        if space.contains(region, node) {
            self.adopt(post, node, region.last);
        }
    }

    /// BDReq_Msg. Whatever is in hand has been sent already, and `lacking` is the rest.
    pub(super) fn bound(&mut self, post: &Post, from: NodeId, lacking: Vec<Update>, settled: bool) {
        self.waiting.retain(|waiting| waiting.0 != from);
        if !lacking.is_empty() {
            self.waiting.push((from, lacking));
        }
        self.heard_from_child(post, from, settled);
    }

    pub(super) fn heard_from_child(&mut self, post: &Post, from: NodeId, settled: bool) {
        if let Some(child) = self.children.iter_mut().find(|child| child.node == from) {
            let is_watched = child.watch.is_some() && !settled;
            (child.answered, child.watch) = (true, is_watched.then(|| Attempts::patient(post)));
        }
    }

    pub(super) fn heard_from_parent(&mut self, post: &Post, from: NodeId) {
        if self.parent() == Some(from) && self.detection.is_some() {
            self.detection = Some(Attempts::answered(post));
        }
    }

    /// RLSReq_Msg.
    pub(super) fn released(&mut self, post: &mut Post, from: NodeId, orphans: &[(NodeId, Id)]) {
        self.waiting.retain(|waiting| waiting.0 != from);
        for child in self.children.iter_mut().filter(|child| child.node == from) {
            (child.answered, child.released, child.watch) = (true, true, None);
        }
        // A second release names the children that the first did, and those adopted since.
        for &(node, last) in orphans {
            if self.children.iter().all(|child| (child.node, child.last) != (node, last)) {
                self.adopt(post, node, last);
            }
        }
    }

    /// Gives a child's region to the next header in it.
    pub(super) fn replace(&mut self, post: &mut Post, ring: &mut Ring, node: NodeId) {
        let is_lost = |child: &mut Child| child.node == node && child.watch.is_some();
        let Some(child) = self.children.extract_if(.., is_lost).next() else { return };
        post.host.count(REPAIRS);
        let space = ring.table.space;
        self.explore(post, ring, space.after(space.id(node), child.last));
    }

    /// Passes on what has arrived.
    pub(super) fn serve(&mut self, post: &mut Post) {
        for (node, lacking) in &mut self.waiting {
            let ready: Vec<_> = lacking.extract_if(.., |update| post.can_pass(*update)).collect();
            post.pass(*node, &ready);
        }
        self.waiting.retain(|waiting| !waiting.1.is_empty());
        if self.missing(post).is_empty() {
            self.detection = None;
        }
    }

    /// Tells the sponsor, once, that the rest of the region is taken care of.
    pub(super) fn report(&mut self, post: &mut Post) {
        let Some((sponsor, _)) = self.sponsor.filter(|_| !self.reported && self.is_settled())
        else {
            return;
        };
        self.reported = true;
        if !self.moved {
            return TreeMessage::Settled.send(post, self.id, sponsor);
        }
        self.children.iter_mut().for_each(|child| child.watch = None);
        self.waiting.retain(|waiting| self.children.iter().all(|child| child.node != waiting.0));
        TreeMessage::Release(self.orphans()).send(post, self.id, sponsor);
    }

    pub(super) fn deadline(&self) -> Time {
        let watches = self.children.iter().filter_map(|child| child.watch).chain(self.detection);
        watches.map(|attempts| attempts.due).fold(self.expires, Time::min)
    }

    /// Repeats what is unanswered, and returns the children that have not answered any repeat.
    pub(super) fn poll(&mut self, post: &mut Post) -> Vec<NodeId> {
        let (now, mut silent) = (post.now(), Vec::new());
        if let Some(detection) = self.detection.as_mut().filter(|attempts| attempts.due <= now) {
            if !detection.again(post) {
                self.detection = self.parent().map(|_| Attempts::first(post));
                if !self.ancestors.is_empty() {
                    post.host.count(REPAIRS);
                    self.ancestors.remove(0);
                }
            }
            match (self.parent(), self.detection) {
                (Some(parent), _) => self.bind(post, parent),
                (None, Some(_)) => TreeMessage::Rebuild.send(post, self.id, self.root),
                (None, None) => {}
            }
        }
        for index in 0..self.children.len() {
            let Child { node, last, watch, .. } = &mut self.children[index];
            let (node, last) = (*node, *last);
            match watch.as_mut().filter(|watch| watch.due <= now).map(|watch| watch.again(post)) {
                Some(true) => self.invite(post, node, last),
                Some(false) => silent.push(node),
                None => {}
            }
        }
        silent
    }

    /// The same for a node that has left the ring, and so can only stop watching a silent child.
    pub(super) fn poll_retired(&mut self, post: &mut Post) {
        let silent = self.poll(post);
        let lost = self.children.iter_mut().filter(|child| silent.contains(&child.node));
        lost.for_each(|child| child.watch = None);
    }

    pub(super) fn missing(&self, post: &Post) -> Vec<Update> {
        self.updates.iter().copied().filter(|&update| !post.can_pass(update)).collect()
    }

    fn orphans(&self) -> Vec<(NodeId, Id)> {
        let kept = self.children.iter().filter(|child| !child.released);
        kept.map(|child| (child.node, child.last)).collect()
    }

    fn is_settled(&self) -> bool {
        self.lookups == 0 && (self.moved || self.children.iter().all(|child| child.answered))
    }

    fn attach(&mut self, post: &Post, parent: NodeId, setup: &Setup) {
        let line = [parent].into_iter().chain(setup.ancestors.iter().copied());
        self.ancestors = line.take(post.config().ccs.ancestors).collect();
        self.depth = setup.depth;
        self.detection = (!self.missing(post).is_empty()).then(|| Attempts::first(post));
    }

    /// A node that is not the parent is asked for nothing, and only learns that this one lives.
    fn bind(&mut self, post: &mut Post, to: NodeId) {
        let missing = if self.parent() == Some(to) { self.missing(post) } else { Vec::new() };
        let is_sponsor = self.sponsor.is_some_and(|(sponsor, _)| sponsor == to);
        let settled = is_sponsor && !self.moved && self.is_settled();
        self.reported |= settled;
        TreeMessage::Bind { missing, settled }.send(post, self.id, to);
    }

    /// After a repair the region can be longer than before, and only the added part is new.
    fn take_region(&mut self, post: &mut Post, ring: &mut Ring, (sponsor, last): (NodeId, Id)) {
        let space = ring.table.space;
        let reach = |last| space.distance(space.id(ring.table.me), last);
        match self.sponsor.replace((sponsor, last)) {
            None => self.explore(post, ring, space.halves(post.me(), last)),
            Some((_, old)) if reach(old) < reach(last) => {
                self.explore(post, ring, space.after(old, last));
            }
            Some((_, old)) => self.sponsor = Some((sponsor, old)),
        }
    }

    fn explore(
        &mut self,
        post: &mut Post,
        ring: &mut Ring,
        parts: impl IntoIterator<Item = Region>,
    ) {
        for region in parts {
            self.lookups += 1;
            ring.find_first(post, self.id, region);
        }
    }

    fn adopt(&mut self, post: &mut Post, node: NodeId, last: Id) {
        self.children.retain(|child| child.node != node);
        let watch = (!self.moved).then(|| Attempts::first(post));
        self.children.push(Child { node, last, answered: false, released: false, watch });
        match self.moved {
            true => self.reported = false,
            false => self.invite(post, node, last),
        }
    }

    fn invite(&self, post: &mut Post, node: NodeId, last: Id) {
        let setup = Setup {
            updates: self.updates.clone(),
            root: self.root,
            last: Some(last),
            depth: self.depth.saturating_add(1),
            ancestors: self
                .ancestors
                .iter()
                .copied()
                .take(post.config().ccs.ancestors - 1)
                .collect(),
        };
        TreeMessage::Setup(setup).send(post, self.id, node);
    }
}
