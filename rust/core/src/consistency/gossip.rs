//! Gossip, as in Section 4 of CCS's paper.

use super::messages::Update;
use super::post::Post;

/// Passes each update that is new to this node to members drawn for it alone.
pub(super) fn spread(post: &mut Post, updates: &[Update]) {
    for &update in updates {
        for member in post.draw(post.members(), post.config().fanout) {
            post.pass(member, &[update]);
        }
    }
}
