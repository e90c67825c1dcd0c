//! Nodes of any scheme talk to each other, while frames are forged or damaged.
#![no_main]

use std::rc::Rc;
use std::sync::LazyLock;

use libfuzzer_sys::fuzz_target;
use manet_cache_core::{CONSISTENCY_METHODS, Event, Motion, Point, SCHEMES, SEARCHES, Seed, Time};
use manet_cache_scenario::{Experiment, Run, Scenario};

const NODES: u8 = 4;
const ITEMS: u8 = 3;

/// Every scheme with every search and consistency method that it accepts.
static SCENARIOS: LazyLock<Vec<Scenario>> = LazyLock::new(|| {
    let pairs = SCHEMES.iter().flat_map(|scheme| SEARCHES.iter().map(|it| (scheme.name, it.name)));
    let all = pairs.flat_map(|pair| CONSISTENCY_METHODS.iter().map(move |it| (pair, it.name)));
    let scenario = |((scheme, search), method)| {
        let text = format!(
            "scheme = '{scheme}'\nsearch.method = '{search}'\nnetwork.nodes = {NODES}\n\
             consistency.method = '{method}'\nccs.start_spread = 0\n\
             cache.capacity = 2\nworkload.nodes = []\n[content]\nitems = {ITEMS}\nchunks = 2"
        );
        Scenario::from_toml(&text).unwrap()
    };
    all.map(scenario).filter(|scenario| Experiment::new(scenario).is_ok()).collect()
});

fuzz_target!(|input: (u16, Vec<(u8, u8, u8, Vec<u8>)>)| {
    let (choice, steps) = input;
    let experiment = Experiment::new(&SCENARIOS[usize::from(choice) % SCENARIOS.len()]).unwrap();
    let mut run = Run::new(Rc::new(experiment), Seed::default()).unwrap();
    for node in 0..NODES {
        let place = Point { x: 100.0 * f64::from(node), y: 50.0 };
        run.handle(node.into(), Time::ZERO, Event::Arrived(Motion::resting(Time::ZERO, place)));
    }
    let (mut now, mut last_sent) = (Time::ZERO, Vec::new());
    for (action, who, number, mut bytes) in steps {
        let (node, from) = ((who % NODES).into(), (who / NODES % NODES).into());
        if action & 8 > 0 {
            let mut frame: Vec<u8> = last_sent.clone();
            let damaged = frame.iter_mut().skip(number.into());
            damaged.zip(&bytes).for_each(|(byte, noise)| *byte ^= noise);
            bytes = frame;
        }
        let event = match action % 8 {
            0 => Event::Request((number % ITEMS).into()),
            1 | 2 => {
                now = now + Time::from_millis(10 * i64::from(number));
                Event::Wake
            }
            3 => Event::Overheard(&bytes),
            4 => Event::LinkFailed { to: from, bytes: &bytes },
            _ => Event::Received { from, bytes: &bytes },
        };
        run.handle(node, now, event);
        if let Some(send) = run.output().sends.last() {
            last_sent = run.output().bytes[send.header.clone()].to_vec();
        }
    }
});
