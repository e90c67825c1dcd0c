use proptest::prelude::*;

use super::*;
use crate::content::Piece;
use crate::harness::{Harness, deployment, seeded, settings, zipf};
use crate::wire::{Message, Reader, Writer};
use crate::{Event, Motion, Outcome, Point, Recipient, Rect, Traffic};

/// One layer of 2 × 2 cells, 500 m wide, whatever the number of nodes. Each cache holds two items.
/// The origin, node 0, comes before `places`, in the cell to the east of the line x = 500.
fn four_cells(changes: &str, places: &[(f64, f64)], run: u64) -> Harness {
    let places = [&[(560.0, 100.0)], places].concat();
    let changes = format!("scheme=lacma cache.capacity=2 {changes}");
    let mut net = Harness::with(&changes, &places, deployment(10, 5, 1000), run);
    net.run(7.0);
    net
}

/// Gives the node an item by taking it to the origin and back, out of earshot of all pushes.
fn give(net: &mut Harness, node: u32, item: ItemId) {
    let home = net.truth.position(node).unwrap();
    net.lose = Box::new(|frame| frame.payload > 0 && frame.traffic == Traffic::Control);
    net.jump(node, 650.0, 100.0);
    net.fetch(node, item);
    net.jump(node, home.x, home.y);
    net.run(15.0);
    net.lose = Box::new(|_| false);
}

/// Walks the node east over the line, and gives the pushes that it made.
fn leave(net: &mut Harness, node: u32) -> usize {
    let before = net.counted(node, PUSHES);
    net.steer(node, 10.0, 0.0);
    net.run(1.5);
    net.counted(node, PUSHES) - before
}

#[test]
fn a_query_stays_in_its_cell_while_the_cell_can_answer() {
    // 1 - 2 - 3 | 4 - 5, along y = 300
    let places = [330.0, 410.0, 490.0, 570.0, 650.0].map(|x| (x, 300.0));
    for (cell_first, expected) in [(true, vec![2, 3]), (false, vec![2, 3, 4, 5])] {
        let mut net = four_cells(&format!("lacma.cell_first={cell_first}"), &places, 1);
        give(&mut net, 1, 0);
        let before = net.senders(Traffic::Query).len();
        assert_eq!(net.fetch(3, 0), (Outcome::Cache, 2));
        let mut flooded = net.senders(Traffic::Query).split_off(before);
        flooded.sort_unstable();
        assert_eq!(flooded, expected);
    }
}

#[test]
fn a_query_widens_when_its_cell_has_no_copy() {
    // 1 | 2 - 0
    let mut net = four_cells("search.retries=0", &[(450.0, 100.0), (510.0, 100.0)], 1);
    assert_eq!(net.fetch(1, 0), (Outcome::Origin, 2));
    assert_eq!(net.senders(Traffic::Query), [1, 1, 2]);
    assert_eq!(net.cachers(0), [1]);
}

#[test]
fn the_only_holder_pushes_to_a_neighbour_that_stays() {
    // 2 - 1 | 3, with 1 leaving eastwards
    let places = [(490.0, 300.0), (440.0, 300.0), (540.0, 300.0)];
    for (push, cachers) in [
        ("probabilistic", vec![1, 2]),
        ("blind", vec![1, 2]),
        ("perfect", vec![1, 2]),
        ("off", vec![1]),
    ] {
        let mut net = four_cells(&format!("lacma.push={push}"), &places, 1);
        give(&mut net, 1, 0);
        leave(&mut net, 1);
        assert_eq!(net.cachers(0), cachers, "{push}");
    }
}

#[test]
fn only_blind_push_repeats_what_a_remaining_neighbour_holds() {
    for (push, pushes) in [("probabilistic", 0), ("perfect", 0), ("blind", 1)] {
        let mut net =
            four_cells(&format!("lacma.push={push}"), &[(490.0, 300.0), (440.0, 300.0)], 1);
        give(&mut net, 1, 0);
        give(&mut net, 2, 0);
        assert_eq!(leave(&mut net, 1), pushes, "{push}");
    }
}

#[test]
fn blind_push_sends_one_layers_items_or_the_whole_cache() {
    // The paper's plan has 9, 5, 3 and 2 cells a side. Node 0 is the origin of all 1,000 items, and
    // crosses x = 277.8 m, a border of the first layer alone, which has 11 of them.
    for (rule, pushes) in [("layer", 11), ("cache", 1000)] {
        let mut deployment = deployment(300, 1000, 1000);
        deployment.area = Rect::sized(2500.0, 2500.0);
        deployment.catalogue.popularity = zipf(1000, 0.8);
        let changes =
            format!("scheme=lacma cache.capacity=30 lacma.push=blind lacma.blind_rule={rule}");
        let mut net = Harness::with(&changes, &[(270.0, 100.0), (220.0, 100.0)], deployment, 1);
        net.run(7.0);
        assert_eq!(leave(&mut net, 0), pushes, "{rule}");
    }
}

#[test]
fn a_push_goes_to_one_neighbour_or_to_all() {
    let places = [(490.0, 300.0), (440.0, 300.0), (440.0, 310.0), (540.0, 300.0)];
    for (push_to, cachers) in [("one", vec![1, 2]), ("all", vec![1, 2, 3])] {
        let mut net = four_cells(&format!("lacma.push_to={push_to}"), &places, 1);
        give(&mut net, 1, 0);
        assert_eq!(leave(&mut net, 1), 1);
        assert_eq!(net.cachers(0), cachers);
    }
}

#[test]
fn a_push_that_the_link_gives_up_goes_to_another_neighbour() {
    let mut net = four_cells("", &[(490.0, 300.0), (440.0, 300.0), (440.0, 310.0)], 1);
    give(&mut net, 1, 0);
    net.jump(2, 100.0, 300.0);
    leave(&mut net, 1);
    assert_eq!(net.cachers(0), [1, 3]);
}

#[test]
fn a_push_is_repeated_once_whichever_of_its_chunks_fail() {
    let places = [(560.0, 100.0), (490.0, 300.0), (440.0, 300.0), (440.0, 310.0)];
    let mut net =
        Harness::with("scheme=lacma cache.capacity=2", &places, deployment(10, 5, 4000), 1);
    give(&mut net, 1, 0);
    net.lose =
        Box::new(|frame| frame.to == Recipient::Neighbour(2) && frame.bytes.last() != Some(&0));
    leave(&mut net, 1);
    assert_eq!(net.cachers(0), [1, 3]);
}

#[test]
fn a_neighbour_without_a_slot_on_the_layer_gets_no_push() {
    let mut net = four_cells("", &[(490.0, 300.0), (440.0, 300.0), (440.0, 310.0)], 1);
    give(&mut net, 1, 0);
    net.lose = Box::new(|frame| frame.from == 2);
    let mut list = vec![3];
    messages::OwnList { tiers: &[(0, 0)], covers: 0..5, items: &[] }.write(&mut Writer(&mut list));
    net.handle(1, Event::Received { from: 2, bytes: &list });
    leave(&mut net, 1);
    assert_eq!(net.cachers(0), [1, 3]);
}

#[test]
fn a_hop_limit_for_the_other_schemes_does_not_shorten_the_cell_search() {
    let places = [330.0, 410.0, 490.0].map(|x| (x, 300.0));
    let mut net = four_cells("search.first_ttl=1", &places, 1);
    give(&mut net, 1, 0);
    let before = net.senders(Traffic::Query).len();
    assert_eq!(net.fetch(3, 0), (Outcome::Cache, 2));
    assert_eq!(net.senders(Traffic::Query)[before..], [3, 2]);
}

/// How often node 1 pushes, `wait` seconds after nodes 3 and 4 came to hold the item by `learn`.
/// They end up in its cell but out of its range, and node 2 is its neighbour.
fn push_rate(changes: &str, wait: f64, learn: fn(&mut Harness)) -> f64 {
    let places = [(490.0, 300.0), (410.0, 300.0), (340.0, 350.0), (340.0, 250.0)];
    let trial = |run| {
        let mut net = four_cells(changes, &places, run);
        give(&mut net, 1, 0);
        learn(&mut net);
        net.run(wait);
        leave(&mut net, 1)
    };
    (0..300).map(trial).sum::<usize>() as f64 / 300.0
}

fn by_queries(net: &mut Harness) {
    net.fetch(3, 0);
    net.fetch(4, 0);
}

fn by_lists(net: &mut Harness) {
    for node in [3, 4] {
        let home = net.truth.position(node).unwrap();
        give(net, node, 0);
        net.jump(node, 490.0, 330.0);
        net.run(12.0);
        net.jump(node, home.x, home.y);
    }
}

#[test]
fn known_holders_share_the_push_as_in_eq_9_until_the_news_expires() {
    let about = |rate: f64, expected: f64| assert!((rate - expected).abs() < 0.08, "{rate}");
    about(push_rate("", 20.0, by_queries), 1.0 / 3.0);
    about(push_rate("", 20.0, by_lists), 1.0 / 3.0);
    // T_v is 0.47 × 500 m ÷ 1 m/s = 235 s.
    about(push_rate("", 230.0, by_queries), 1.0 / 3.0);
    assert_eq!(push_rate("", 236.0, by_queries), 1.0);
    assert_eq!(push_rate("lacma.validity=15", 20.0, by_lists), 1.0);
}

#[test]
fn entering_a_cell_clears_the_view() {
    let away_and_back = |net: &mut Harness| {
        by_queries(net);
        net.jump(1, 900.0, 300.0);
        net.run(2.0);
        net.jump(1, 490.0, 300.0);
    };
    assert_eq!(push_rate("", 20.0, away_and_back), 1.0);
}

#[test]
fn perfect_sync_knows_of_copies_that_were_never_heard_of() {
    let unheard = |net: &mut Harness| give(net, 3, 0);
    assert_eq!(push_rate("", 0.0, unheard), 1.0);
    assert_eq!(push_rate("lacma.push=perfect", 0.0, unheard), 0.0);
    let shared = push_rate("lacma.push=perfect lacma.perfect_rule=share", 0.0, unheard);
    assert!((shared - 0.5).abs() < 0.08, "{shared}");
}

#[test]
fn the_item_with_most_known_copies_is_evicted_though_it_is_the_newest() {
    // 2 - 1 | 0
    let mut net = four_cells("", &[(490.0, 100.0), (410.0, 100.0)], 1);
    net.fetch(1, 0);
    net.fetch(1, 1);
    net.fetch(2, 1);
    net.fetch(1, 2);
    assert_eq!([0, 1, 2].map(|item| net.cachers(item)), [vec![1], vec![2], vec![1]]);
}

#[test]
fn prefill_binds_each_cell_as_far_as_its_nodes_allow() {
    // Three nodes can hold all five items, one node two, and the origin's cell has them all.
    let places = [(100.0, 100.0), (200.0, 100.0), (300.0, 100.0), (100.0, 900.0)];
    let net = four_cells("lacma.prefill=true", &places, 1);
    assert_eq!(net.world.scheme.survey(&net.truth), [("lacma.binding", (5.0 + 2.0 + 5.0) / 20.0)]);
    assert!(net.world.scheme.whole_network_use().is_some());
    assert!(four_cells("", &places, 1).world.scheme.whole_network_use().is_none());
}

#[test]
fn a_long_cache_list_is_split_over_frames_that_cover_every_item() {
    let mut net = Harness::new("scheme=lacma cache.capacity=400", &[(0.0, 0.0), (900.0, 0.0)], 600);
    net.run(5.0);
    let lists =
        net.frames.iter().filter(|frame| frame.from == 0).take(3).map(
            |frame| match messages::read(Reader(&frame.bytes[1..]), 1) {
                Some(messages::Message::List(list)) => (list.covers, list.items.count()),
                other => panic!("{other:?}"),
            },
        );
    assert_eq!(lists.collect::<Vec<_>>(), [(0..250, 250), (250..500, 250), (500..600, 100)]);
}

#[test]
fn messages_have_these_bytes() {
    let mut list = Vec::new();
    messages::OwnList { tiers: &[(3, 2)], covers: 0..9, items: &[5] }.write(&mut Writer(&mut list));
    assert_eq!(list, [1, 0, 0, 0, 0, 0, 0, 0, 9, 0, 1, 0, 0, 0, 3, 0, 0, 0, 2, 0, 0, 0, 5]);

    let (push, mut bytes) = (
        messages::Push { cell: 3, piece: Piece { item: 5, version: 4, chunk: 1 }, expires: None },
        Vec::new(),
    );
    push.write(&mut Writer(&mut bytes));
    assert_eq!(bytes, [2, 0, 0, 0, 3, 0, 0, 0, 5, 0, 0, 0, 4, 0, 1]);
    assert_eq!(messages::read(Reader(&bytes), 1), Some(messages::Message::Push(push)));
}

#[test]
fn quotas_fill_each_cache_and_average_to_the_shares() {
    let mut deployment = deployment(300, 1000, 1000);
    deployment.area = Rect::sized(2500.0, 2500.0);
    deployment.catalogue.popularity = zipf(1000, 0.8);
    let design = Design::new(&settings("cache.capacity=30"), &deployment).unwrap();
    let mut totals = [0; 4];
    for offset in 0..100 {
        assert_eq!(design.quotas(30, offset).sum::<usize>(), 30);
        totals.iter_mut().zip(design.quotas(30, offset)).for_each(|(total, quota)| *total += quota);
    }
    assert_eq!(totals, [30 * 10, 30 * 25, 30 * 45, 30 * 20]);
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn a_crossing_is_the_first_change_of_cell(
        per_side in 1u32..12,
        start in (-50.0..1050.0, -50.0..550.0),
        velocity in (-20.0..20.0, -20.0..20.0),
    ) {
        let grid = Grid::new(Rect::sized(1000.0, 500.0), per_side);
        let [start, velocity] = [start, velocity].map(|(x, y)| Point { x, y });
        let motion = Motion { since: Time::ZERO, start, velocity };
        let cell_at = |at: Time| grid.cell_of(motion.at(at));
        let crossing = grid.next_crossing(&motion, Time::ZERO);
        if crossing == Time::NEVER {
            prop_assert_eq!(cell_at(Time::from_secs(1e7)), cell_at(Time::ZERO));
        } else {
            prop_assert_ne!(cell_at(crossing), cell_at(Time::ZERO));
            prop_assert_eq!(cell_at(crossing - Time::from_millis(2)), cell_at(Time::ZERO));
        }
    }
}
