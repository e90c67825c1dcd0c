//! Most frames that a node meets are duplicates or meant for others, and those must be cheap.

mod pair;

use manet_cache_core::{Event, Time};

#[test]
fn duplicate_and_overheard_frames_allocate_nothing() {
    for scheme in ["hybrid-cache", "lacma", "hen"] {
        let mut run = pair::start(scheme);
        let frames = [7, 8].map(|item| pair::exchange(&mut run, Time::ZERO, item));
        let mut hear_all = || {
            for (query, answer) in &frames {
                run.handle(2, Time::ZERO, Event::Received { from: 1, bytes: query });
                run.handle(2, Time::ZERO, Event::Overheard(answer));
            }
        };
        assert!(allocation_counter::measure(&mut hear_all).count_total > 0, "new queries do");
        assert_eq!(allocation_counter::measure(hear_all).count_total, 0, "{scheme}");
    }
}
