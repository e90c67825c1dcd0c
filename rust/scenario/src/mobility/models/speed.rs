//! The time-averaged speed of the random models, from theory.

use manet_cache_core::Settings;

/// Mean leg length ÷ mean time for a leg and its pause. `settings` must be resolved.
pub(crate) fn mean_speed_of_model(settings: &Settings) -> f64 {
    let (width, height) = (settings.real("network.width"), settings.real("network.height"));
    let leg = match settings.word("mobility.model") {
        "random-waypoint" => mean_distance(width, height),
        // Wall to wall at a uniform angle: right for a square, and close for other shapes.
        "random-direction" => 0.71 * (width * height).sqrt(),
        _ => return 0.0,
    };
    let (slow, fast) = (settings.real("mobility.min_speed"), settings.real("mobility.max_speed"));
    let pace = if fast > slow { (fast / slow).ln() / (fast - slow) } else { 1.0 / fast };
    leg / (leg * pace + settings.real("mobility.pause"))
}

/// Between two uniform points of an a × b rectangle (Ghosh's formula).
pub(in crate::mobility) fn mean_distance(a: f64, b: f64) -> f64 {
    let diagonal = a.hypot(b);
    // The usual a³/b² − d·a²/b², written so that it does not cancel in a thin strip.
    let side = |a: f64, b: f64| 2.5 * b * b / a * (a / b).asinh() - a * a / (a + diagonal);
    (side(a, b) + side(b, a) + 3.0 * diagonal) / 15.0
}
