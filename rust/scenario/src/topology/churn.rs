//! Nodes that fail and arrive, by schedule or at random.

use std::ops::Range;

use manet_cache_core::{NodeId, Purpose, Random, Seed, Time};

use crate::config::sections::{ChurnSettings, Config};

const MAX_FAILURES: f64 = 1e7;

/// Each node's times off the air, in order and apart.
pub(crate) struct Churn(Vec<Vec<Range<Time>>>);

impl Churn {
    pub(crate) fn new(config: &Config, seed: Seed) -> Result<Self, String> {
        let (up, down) = (config.churn.mean_up, config.churn.mean_down);
        let (end, nodes) = (config.end(), config.network.nodes);
        if up > 0.0 && down > 0.0 && f64::from(nodes) * end.secs() / (up + down) > MAX_FAILURES {
            return Err(format!(
                "the run would have over {MAX_FAILURES:e} failures: raise churn.mean_up"
            ));
        }
        let mut outages = scheduled(&config.churn, nodes)?;
        for (node, outages) in (0..).zip(&mut outages) {
            if up > 0.0 && config.includes(&config.churn.nodes, node) {
                outages.extend(drawn(Random::new(seed, Purpose::Churn, node), up, down, end));
            }
            outages.retain(|outage| !outage.is_empty());
            outages.sort_by_key(|outage| outage.start);
            outages.dedup_by(|later, earlier| {
                let overlaps = later.start <= earlier.end;
                earlier.end = if overlaps { earlier.end.max(later.end) } else { earlier.end };
                overlaps
            });
        }
        Ok(Self(outages))
    }

    /// Whether the node is up, and until when that holds.
    pub(crate) fn at(&self, node: NodeId, now: Time) -> (bool, Time) {
        let outages = &self.0[node as usize];
        match outages.get(outages.partition_point(|outage| outage.end <= now)) {
            Some(outage) if outage.start <= now => (false, outage.end),
            next => (true, next.map_or(Time::NEVER, |outage| outage.start)),
        }
    }

    /// Averaged over the nodes and the time until `end`.
    pub(crate) fn share_up(&self, end: Time) -> f64 {
        let down = |outage: &Range<Time>| (outage.end.min(end) - outage.start.min(end)).secs();
        1.0 - self.0.iter().flatten().map(down).sum::<f64>() / (self.0.len() as f64 * end.secs())
    }
}

/// Each node's failures and arrivals must alternate. Both at one instant would be neither.
fn scheduled(churn: &ChurnSettings, nodes: u32) -> Result<Vec<Vec<Range<Time>>>, String> {
    let keys = ["churn.failures", "churn.arrivals"];
    let mut events = Vec::new();
    for (key, moments) in keys.into_iter().zip([&churn.failures, &churn.arrivals]) {
        events.extend(moments.iter().map(|&(node, at)| (node, Time::from_secs(at), key)));
    }
    events.sort_unstable();
    let mut outages = vec![Vec::new(); nodes as usize];
    for (index, &(node, at, key)) in events.iter().enumerate() {
        let before = events[..index].last().filter(|before| before.0 == node);
        if let Some(&(_, earlier, same)) = before.filter(|before| before.1 == at || before.2 == key)
        {
            let (earlier, at) = (earlier.secs(), at.secs());
            return Err(format!(
                "{same} has node {node} at {earlier} s, and {key} has it at {at} s: a node's \
                 failures and arrivals must take turns, at different times"
            ));
        }
        let outages: &mut Vec<Range<Time>> = &mut outages[node as usize];
        match outages.last_mut() {
            _ if key == keys[0] => outages.push(at..Time::NEVER),
            Some(outage) => outage.end = at,
            None => outages.push(Time::ZERO..at),
        }
    }
    Ok(outages)
}

/// Exponential times up and down. Every node starts up.
fn drawn(mut random: Random, up: f64, down: f64, end: Time) -> impl Iterator<Item = Range<Time>> {
    let mut back = Time::ZERO;
    std::iter::from_fn(move || {
        let fails = back + Time::from_secs(random.exponential(up));
        back = if down > 0.0 {
            fails + Time::from_secs(random.exponential(down))
        } else {
            Time::NEVER
        };
        (fails < end).then_some(fails..back)
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Scenario;

    fn churn(assignments: &[&str]) -> Result<Churn, String> {
        let mut scenario = Scenario::default();
        assignments.iter().for_each(|assignment| scenario.assign(assignment).unwrap());
        Churn::new(&Config::read(&scenario.settings), Seed::default())
    }

    #[test]
    fn a_schedule_is_followed_and_a_node_that_first_arrives_starts_absent() {
        let churn =
            churn(&["churn.failures=[[1,30],[1,10]]", "churn.arrivals=[[1,20],[2,5]]"]).unwrap();
        let at = |node, seconds| churn.at(node, Time::from_secs(seconds));
        let states = [at(1, 0.0), at(1, 10.0), at(1, 20.0), at(2, 0.0)];
        let expected = [(true, 10.0), (false, 20.0), (true, 30.0), (false, 5.0)];
        assert_eq!(states, expected.map(|(is_up, until)| (is_up, Time::from_secs(until))));
        assert_eq!([at(1, 30.0), at(2, 5.0)], [(false, Time::NEVER), (true, Time::NEVER)]);
    }

    #[test]
    fn events_out_of_turn_are_refused() {
        for arrivals in ["[]", "[[1,10]]", "[[1,30]]"] {
            let assignments =
                ["churn.failures=[[1,10],[1,20]]", &format!("churn.arrivals={arrivals}")];
            assert!(churn(&assignments).is_err_and(|message| message.contains("node 1")));
        }
    }

    #[test]
    fn the_share_of_time_up_is_that_of_theory() {
        let share = |down| {
            let all = ["network.nodes=4000", "duration=1000", "churn.mean_up=300", down];
            churn(&all).unwrap().share_up(Time::from_secs(1000.0))
        };
        // A two-state Markov chain from "up": the mean of p + (1 − p) e^(−t/τ), with τ = 75 s.
        assert!((share("churn.mean_down=100") - (0.75 + 0.25 * 0.075)).abs() < 0.01);
        assert!((share("churn.mean_down=0") - 0.3 * (1.0 - (-1.0f64 / 0.3).exp())).abs() < 0.01);
    }
}
