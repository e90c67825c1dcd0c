//! Every scenario key.

use std::sync::LazyLock;

use manet_cache_core::Kind::{
    Choice, Count, Flag, Instants, Moments, Nodes, Path, Places, Real, Registered, Text,
};
use manet_cache_core::{Key, MAX_CHUNK_BYTES, MAX_CHUNKS, SCHEMES, node_keys};

pub(crate) const MAX_NODES: u64 = 50_000;
/// Three years, which leaves room to count in nanoseconds.
pub(crate) const MAX_SECONDS: f64 = 1e8;
/// Twice round the Earth, so that projected coordinates fit.
pub(crate) const MAX_METRES: f64 = 1e8;
pub(crate) const MAX_ITEMS: u64 = 1_000_000;
pub(crate) const MAX_ITEM_BYTES: u64 = MAX_CHUNK_BYTES as u64 * MAX_CHUNKS as u64;

const KEYS: &[Key] = &[
    Key::new(
        "scheme",
        Registered(|| SCHEMES.iter().map(|scheme| scheme.name).collect()),
        "requester",
        "The placement scheme",
    ),
    Key::new(
        "duration",
        Real(1e-3, MAX_SECONDS),
        "300",
        "Seconds during which requests are issued; auto is the length of workload.file, or else of mobility.file",
    )
    .or_auto(),
    Key::new(
        "warmup",
        Real(0.0, MAX_SECONDS),
        "0",
        "Seconds before counting starts; auto is a quarter of the duration",
    )
    .or_auto(),
    // ns-3's generator needs a seed below its smaller modulus.
    Key::new("seed", Count(1, 4_294_944_442), "1", "ns-3's RngSeed; vary the run number instead"),
    Key::new(
        "coverage_cells",
        Count(0, 50),
        "0",
        "Cells along each side of the result's maps of item 0; 0 for no maps",
    ),
    Key::new("network.nodes", Count(1, MAX_NODES), "50", "Nodes; a movement trace sets its own"),
    Key::new(
        "network.width",
        Real(1.0, MAX_METRES),
        "1000",
        "Metres; a movement trace sets its own",
    ),
    Key::new(
        "network.height",
        Real(1.0, MAX_METRES),
        "1000",
        "Metres; a movement trace sets its own",
    ),
    Key::new("network.range", Real(1.0, 1e5), "250", "Metres that a frame carries"),
    Key::new(
        "network.link",
        Choice(&["wifi", "ideal"]),
        "wifi",
        "ns-3's 802.11b, or a unit disc without collisions",
    ),
    Key::new(
        "network.channel",
        Choice(&["indexed", "stock"]),
        "indexed",
        "wifi: the fast channel, or plain ns-3. The results are the same",
    ),
    Key::new(
        "network.propagation",
        Choice(&["disc", "two-ray", "nakagami"]),
        "disc",
        "wifi: no loss within range and total loss beyond; two-ray ground; or that with fading",
    ),
    Key::new(
        "network.sense_factor",
        Real(1.0, 10.0),
        "2.2",
        "two-ray and nakagami: carrier sense and interference reach this many times the range",
    ),
    Key::new(
        "network.data_rate",
        Real(1e3, 1e12),
        "11e6",
        "Bits a second for unicast frames; wifi has 1e6, 2e6, 5.5e6 and 11e6",
    ),
    Key::new("network.broadcast_rate", Real(1e3, 1e12), "2e6", "The same for broadcast frames"),
    Key::new(
        "network.loss",
        Real(0.0, 1.0),
        "0",
        "ideal: the chance that a receiver in range misses a frame",
    ),
    Key::new(
        "network.routing",
        Choice(&["none", "aodv", "dsdv", "olsr", "oracle"]),
        "auto",
        "oracle is true shortest paths without traffic; auto is aodv if queries are routed or updates pushed",
    ),
    Key::new(
        "network.routing_interval",
        Real(1e-3, 1e6),
        "auto",
        "Seconds between renewals of oracle routes, or DSDV's updates; auto is 1, or DSDV's own 15",
    ),
    Key::new("aodv.hello", Flag, "true", "Whether AODV sends HELLOs; without them it learns of broken links from 802.11 alone"),
    Key::new("aodv.ttl_start", Count(1, 35), "1", "Hops of a route's first search; 35 floods the network at once"),
    Key::new("aodv.route_timeout", Real(0.1, 1e4), "3", "Seconds that an unused route stays valid"),
    Key::new("aodv.destination_only", Flag, "false", "Whether the destination alone may answer a search"),
    Key::new("aodv.local_repair", Flag, "false", "Whether a relay that has no route searches for one, instead of dropping the message"),
    Key::new(
        "mobility.model",
        Choice(&["static", "random-waypoint", "random-direction", "mall", "city", "trace"]),
        "random-waypoint",
        "How nodes move; static places them uniformly at random, and city is a built-in trace",
    ),
    Key::new("mobility.file", Path, "", "The movement trace; setting it selects the model trace"),
    Key::new("mobility.activity_file", Path, "", "SUMO's ns-2 activity file: when each node of mobility.file starts and stops"),
    Key::new("mobility.columns", Text, "", "Unfamiliar columns of mobility.file, as in node=taxi,x=3,y=4; the roles are time, date, node, x, y, lon and lat"),
    Key::new("mobility.max_speed", Real(0.0, 1e3), "2", "Metres a second; 0 is the model static"),
    Key::new(
        "mobility.min_speed",
        Real(1e-6, 1e3),
        "auto",
        "Metres a second; auto is a tenth of max_speed",
    ),
    Key::new("mobility.pause", Real(0.0, MAX_SECONDS), "0", "Seconds of rest after each leg"),
    Key::new(
        "mobility.corridor",
        Real(1.0, MAX_METRES),
        "80",
        "mall: the width of the L's two arms, in metres",
    ),
    Key::new(
        "mobility.stay",
        Real(1.0, MAX_SECONDS),
        "350",
        "mall: mean seconds that a walker stays; a tenth of the nodes are away at a time",
    ),
    Key::new(
        "mobility.fixed",
        Places,
        "[]",
        "Places where the first nodes stay, such as access points",
    ),
    Key::new("churn.failures", Moments, "[]", "When nodes go off the air without warning, and lose their caches"),
    Key::new("churn.arrivals", Moments, "[]", "When nodes come back; one that has not failed before is absent until then"),
    Key::new("churn.mean_up", Real(0.0, MAX_SECONDS), "0", "Mean seconds until a node fails at random; 0 for never"),
    Key::new("churn.mean_down", Real(0.0, MAX_SECONDS), "0", "Mean seconds until it then comes back; 0 for never"),
    Key::new("churn.nodes", Nodes(&["all", "clients"]), "all", "The nodes that fail at random; clients are those not listed in content.origins"),
    Key::new("content.items", Count(1, MAX_ITEMS), "100", "Items in the catalogue; a request trace sets its own"),
    Key::new("content.item_size", Count(1, MAX_ITEM_BYTES), "1024", "Bytes in an item; a request trace with sizes sets its own"),
    Key::new(
        "content.max_item_size",
        Count(0, MAX_ITEM_BYTES),
        "0",
        "Sizes are uniform from item_size up to this; 0 makes all items equal",
    ),
    Key::new(
        "content.chunks",
        Count(1, MAX_CHUNKS as u64),
        "auto",
        "Frames that an item is sent in; auto is the fewest of at most 1500 bytes",
    ),
    Key::new(
        "content.origins",
        Nodes(&["random"]),
        "random",
        "A random origin for each item, or nodes that share the items in turn",
    ),
    Key::new("workload.file", Path, "", "A request trace, in place of Zipf requests"),
    Key::new("workload.columns", Text, "", "Unfamiliar columns of workload.file, as in item=block,time=2,size=none; the roles are time, date, node, item, size and op"),
    Key::new("workload.spacing", Real(0.0, MAX_SECONDS), "0", "Seconds between the rows of workload.file, in place of its times; 0 keeps them"),
    Key::new("workload.zipf", Real(0.0, 10.0), "0.8", "The exponent of popularity; 0 is uniform. A request trace has its own popularity"),
    Key::new(
        "workload.interval",
        Real(1e-6, MAX_SECONDS),
        "10",
        "Mean seconds between one node's requests, which are Poisson",
    ),
    Key::new(
        "workload.nodes",
        Nodes(&["all", "clients"]),
        "all",
        "The nodes that make requests; clients are those not listed in content.origins",
    ),
    Key::new(
        "workload.skip_cached",
        Flag,
        "false",
        "A node makes no request for an item that it has or is fetching",
    ),
    Key::new(
        "workload.update_interval",
        Real(0.0, MAX_SECONDS),
        "0",
        "Mean seconds between updates in the whole network, each of a random item; 0 for none",
    ),
    Key::new("workload.update_times", Instants, "[]", "Instants at which every item is updated"),
    Key::new(
        "workload.timeout",
        Real(1e-3, 1e6),
        "10",
        "Seconds after which a request has failed; the run drains for as long",
    ),
];

/// All keys, with each section's together.
pub fn keys() -> &'static [&'static Key] {
    static ALL: LazyLock<Vec<&Key>> = LazyLock::new(|| {
        let mut all: Vec<&Key> =
            KEYS.iter().chain(node_keys()).chain(SCHEMES.iter().flat_map(|s| s.keys)).collect();
        let order: Vec<&str> = all.iter().map(|key| section(key).0).collect();
        all.sort_by_key(|key| order.iter().position(|&name| name == section(key).0));
        all
    });
    &ALL
}

/// The key's section, empty at the top level, and its name within it.
pub(crate) fn section(key: &Key) -> (&'static str, &'static str) {
    key.name.split_once('.').unwrap_or(("", key.name))
}
