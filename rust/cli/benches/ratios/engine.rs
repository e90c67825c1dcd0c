//! The tuned engine against this build, which is an ordinary one.

use crate::measure::{Build, at_least, at_most, fastest_on, lacma};
use crate::{SCHEMES, STOCK};

pub(crate) fn frame_time() {
    let Some(tuned) = Build::tuned() else { return };
    for (preset, seconds) in [("lacma", 10), ("hamlet-city", 10), ("ccs", 20), ("dcca", 20)] {
        let scenario = format!("{preset} duration={seconds} warmup=0 workload.timeout=2");
        let [slow, fast] = fastest_on([(&Build::ordinary(), &scenario), (&tuned, &scenario)]);
        let [from, to] = [&slow, &fast].map(|measured| measured.result.versions.simulator());
        if from == to {
            assert_eq!(slow.result.digest, fast.result.digest, "the builds differ");
        }
        let label = format!("{preset}: a frame on {from} ÷ on the tuned {to}");
        at_least(&label, slow.per_frame(), fast.per_frame(), "µs", 2.0);
    }
    at_most(
        "lacma, tuned: 300 nodes ÷ the limit",
        tuned.run(&lacma("lacma", 300, 20.0, "")).megabytes(),
        300.0,
        "MB",
        1.0,
    );
}

pub(crate) fn against_stock() {
    let Some(tuned) = Build::tuned() else { return };
    let [own, needed] =
        [&Build::ordinary(), &tuned].map(|build| build.run("demo duration=0.1").result.versions);
    if own != needed {
        println!("  not measured: set NS3_PREFIX to an ordinary build of {}", needed.simulator());
        return;
    }
    for (nodes, seconds, target) in [(300, 10.0, 6.0), (1200, 1.0, 18.0)] {
        for scheme in SCHEMES {
            let [plain, indexed] = [STOCK, ""].map(|it| lacma(scheme, nodes, seconds, it));
            let [stock, fast] = fastest_on([(&Build::ordinary(), &plain), (&tuned, &indexed)]);
            assert_eq!(stock.result.digest, fast.result.digest, "the builds differ");
            let label =
                format!("{scheme}, {nodes} nodes: stock ÷ tuned and indexed, equal digests");
            at_least(&label, stock.seconds(), fast.seconds(), "s", target);
        }
    }
}

/// The whole run on the stock channel would take too long. So a slice gives its time a frame, and
/// the ideal link, which sends the same messages, gives its frames.
pub(crate) fn fast_forward() {
    let Some(tuned) = Build::tuned() else { return };
    let whole = "lacma duration=960 warmup=900";
    let fast = tuned.run(&format!("{whole} network.fast_forward=900"));
    let [on_wifi, on_ideal] = [STOCK, "network.link=ideal"]
        .map(|link| Build::ordinary().run(&format!("lacma duration=20 warmup=0 {link}")));
    let frames = tuned.run(&format!("{whole} network.link=ideal")).result.timing.frames;
    let stock = on_wifi.seconds() * frames as f64 / on_ideal.result.timing.frames as f64;
    let label =
        "lacma, 900 to 960 s: stock throughout, scaled from 20 s ÷ tuned and fast-forwarded";
    at_least(label, stock, fast.seconds(), "s", 50.0);
    at_most("its memory ÷ the limit", fast.megabytes(), 300.0, "MB", 1.0);
}
