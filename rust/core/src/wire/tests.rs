use proptest::prelude::*;

use super::*;
use crate::harness::{Harness, deployment, line, seeded, settings};
use crate::{Event, Recipient, SCHEMES, SEARCHES, Traffic, World};

fn written(write: impl FnOnce(&mut Writer)) -> Vec<u8> {
    let mut bytes = Vec::new();
    write(&mut Writer(&mut bytes));
    bytes
}

const ID: QueryId = QueryId { requester: 0x0102, sequence: 7 };

#[test]
fn a_query_has_these_bytes() {
    let bytes = [1, 0, 0, 1, 2, 0, 7, 0, 0, 0, 9, 2, 10, 77, 0, 1, 0b101, 2, 0xAA, 0xBB];
    let mut held = ChunkSet::default();
    held.insert(0);
    held.insert(2);
    let note = QueryNote::from_slice(&[0xAA, 0xBB]);
    let query = Query { id: ID, item: 9, hops: 2, ttl: 10, hint: 77, held, note };
    assert_eq!(written(|writer| query.write(writer)), bytes);
    assert_eq!((query_id(&bytes), query.size()), (Some(ID), bytes.len()));
    assert_eq!(
        read(&bytes, &deployment(1, 10, 4000).catalogue, 300),
        Some(Packet::Query(None, query))
    );
    assert_eq!(read(&bytes, &deployment(1, 9, 4000).catalogue, 300), None, "no such item");
}

#[test]
fn data_has_these_bytes() {
    let bytes = [2, 0, 0, 1, 2, 0, 7, 0, 0, 0, 9, 0, 0, 0, 4, 0, 2, 3, 1, 0];
    let data = Data {
        query: ID,
        item: 9,
        version: 4,
        chunk: 2,
        hops: 3,
        provider: Provider::Origin,
        expires: None,
        hint: None,
        note: DataNote::new(),
    };
    assert_eq!(written(|writer| data.write(writer)), bytes);
    assert_eq!(query_id(&bytes), None);
    assert_eq!(
        read(&bytes, &deployment(1, 10, 4000).catalogue, 300),
        Some(Packet::Data(None, data.clone()))
    );
    let hinted = Data { hint: Some(6), ..data };
    let with_hint = [&bytes[..18], &[0x41, 6, 0]].concat();
    assert_eq!(written(|writer| hinted.write(writer)), with_hint);
    assert_eq!(
        read(&with_hint, &deployment(1, 10, 4000).catalogue, 300),
        Some(Packet::Data(None, hinted))
    );
    assert_eq!(read(&bytes, &deployment(1, 10, 3000).catalogue, 300), None, "no such chunk");
}

#[test]
fn routed_messages_have_these_bytes() {
    let catalogue = deployment(1, 10, 1000).catalogue;
    let envelope = Envelope { destination: 5, sender: 6, detour: Detour::Adjacent };
    let mut bytes = vec![4, 0, 0, 0, 5, 0, 0, 0, 6, 2];
    assert_eq!(written(|writer| envelope.write(writer)), bytes);
    bytes.extend([2, 0, 0, 1, 2, 0, 7, 0, 0, 0, 9, 0, 0, 0, 4, 0, 0, 3, 1, 0]);
    assert_eq!(routed_destination(&bytes), Some(5));
    assert!(
        matches!(read(&bytes, &catalogue, 300), Some(Packet::Data(Some(read), _)) if read == envelope)
    );
    assert_eq!(read(&bytes, &catalogue, 6), None, "no such node");
}

#[test]
fn routed_control_has_these_bytes_and_crosses_relays_at_its_full_size() {
    let (axis, traffic, body) = (Axis::Consistency, Traffic::Update, Reader(&[0xAB]));
    let control = RoutedControl { axis, traffic, source: 2, hops: 1, payload: 700, body };
    let bytes = [4, 0, 0, 0, 0, 0, 0, 0, 2, 1, 7, 0x83, 0, 0, 0, 2, 1, 2, 188, 0, 1, 0xAB];
    assert_eq!(written(|writer| control.write(writer, Some((0, 2)))), bytes);

    let mut net = Harness::new("", &line(3), 1);
    net.handle(1, Event::Received { from: 2, bytes: &bytes });
    net.run(1.0);
    let [onward] = &net.frames[..] else { panic!("{:?}", net.frames) };
    assert_eq!(
        (onward.to, onward.traffic, onward.payload),
        (Recipient::Neighbour(0), traffic, 700)
    );
    let read = read(&onward.bytes, &net.world.deployment.catalogue, 3);
    assert!(
        matches!(read, Some(Packet::RoutedControl(_, read)) if read == RoutedControl { hops: 2, ..control })
    );
}

/// Which real frame to start from, the bytes to overwrite in it, and where to cut it.
type Damage = (prop::sample::Index, Vec<(prop::sample::Index, u8)>, u8);

fn damage() -> impl Strategy<Value = Damage> {
    let byte = prop_oneof![0u8..4, any::<u8>(), Just(255)];
    (
        any::<prop::sample::Index>(),
        prop::collection::vec((any::<prop::sample::Index>(), byte), 0..4),
        any::<u8>(),
    )
}

proptest! {
    #![proptest_config(seeded(1000))]

    /// Noise rarely gets past the first field, so most of the input is real frames, damaged.
    #[test]
    fn no_received_bytes_panic_a_node_or_lose_a_request(
        scheme in 0..SCHEMES.len(),
        search in 0..SEARCHES.len(),
        noise in prop::collection::vec(prop::collection::vec(any::<u8>(), 0..40), 10),
        damages in prop::collection::vec(damage(), 60),
    ) {
        let name = SCHEMES[scheme].name;
        let fits = |method: &&str| {
            let changes = format!("scheme={name} search.method={method}");
            World::new(&settings(&changes), deployment(4, 5, 4000)).is_ok()
        };
        let method = SEARCHES[search..].iter().chain(SEARCHES).map(|it| it.name).find(fits).unwrap();
        // CGA with room sends nothing, and CCCA would not report in time.
        let room = if name == "cga" { 0 } else { 8 };
        let changes =
            format!("scheme={name} search.method={method} cache.capacity={room} ccca.listen=0");
        let mut net = Harness::with(&changes, &line(4), deployment(4, 5, 4000), 1);
        net.run(6.0);
        net.fetch(3, 0);
        net.steer(3, 0.0, 400.0);
        net.steer(2, 300.0, 0.0);
        net.run(1.5);
        net.handle(1, Event::Request(1));

        let real = net.frames.clone();
        let damaged = damages.into_iter().map(|(frame, edits, cut)| {
            let mut bytes = frame.get(&real).bytes.clone();
            for (place, byte) in edits {
                *place.get_mut(&mut bytes) = byte;
            }
            bytes.truncate(cut.into());
            bytes
        });
        for bytes in &damaged.chain(noise).collect::<Vec<_>>() {
            for node in 0..4 {
                net.handle(node, Event::Received { from: (node + 1) % 4, bytes });
                net.handle(node, Event::Overheard(bytes));
                net.handle(node, Event::LinkFailed { to: (node + 1) % 4, bytes });
            }
            net.run(0.01);
        }
        net.run(12.0);
        prop_assert_eq!(net.outcomes().len(), 2);
    }
}

#[test]
fn unseen_hops_change_only_the_count_of_hops() {
    let envelope = [4, 0, 0, 0, 1, 0, 0, 0, 2, 1];
    let query = [1, 0, 0, 1, 2, 0, 7, 0, 0, 0, 9, 2, 10, 77, 0, 0, 0];
    let data = [2, 0, 0, 1, 2, 0, 7, 0, 0, 0, 9, 0, 0, 0, 4, 0, 2, 254, 1, 0, 0, 0, 0];
    let control = [7, 2 << 6 | 3, 0, 0, 0, 5, 1, 0, 2, 0, 1, 0xAA, 0, 0];
    let network = deployment(300, 10, 4000);
    for (message, at, hops, traffic) in [
        (&query[..], 11, 5, Traffic::Query),
        (&data, 17, 255, Traffic::Data),
        (&control, 6, 4, Traffic::Update),
    ] {
        let sent = [&envelope, message].concat();
        let mut expected = sent.clone();
        expected[envelope.len() + at] = hops;
        assert_eq!(with_unseen_hops(&sent, 3, &network), Some((expected, traffic)));
        assert_eq!(with_unseen_hops(message, 3, &network), None, "it is not routed");
    }
}
