//! What one frame costs in the core and the collector, without ns-3.

#[path = "../tests/pair/mod.rs"]
mod pair;

use std::time::Duration;

use criterion::{Criterion, criterion_group, criterion_main};
use manet_cache_core::{Event, Time};

fn frames(criterion: &mut Criterion) {
    for scheme in ["hybrid-cache", "lacma"] {
        let mut group = criterion.benchmark_group(format!("frames/{scheme}"));
        let mut run = pair::start(scheme);
        let (mut query, answer) = pair::exchange(&mut run, Time::ZERO, 7);
        run.handle(2, Time::ZERO, Event::Received { from: 1, bytes: &query });
        group.bench_function("duplicate query", |bencher| {
            bencher.iter(|| run.handle(2, Time::ZERO, Event::Received { from: 1, bytes: &query }));
        });
        group.bench_function("overheard answer", |bencher| {
            bencher.iter(|| run.handle(2, Time::ZERO, Event::Overheard(&answer)));
        });
        let (mut now, mut sequence) = (Time::ZERO, 0u16);
        group.bench_function("new query, rebroadcast", |bencher| {
            bencher.iter(|| {
                (now, sequence) = (now + Time::from_millis(100), sequence.wrapping_add(1));
                query[5..7].copy_from_slice(&sequence.to_be_bytes());
                run.handle(2, now, Event::Received { from: 1, bytes: &query });
                run.handle(2, now + Time::from_millis(10), Event::Wake)
            });
        });
    }
}

criterion_group! {
    name = benches;
    config = Criterion::default().warm_up_time(Duration::from_millis(300)).measurement_time(Duration::from_secs(1));
    targets = frames
}
criterion_main!(benches);
