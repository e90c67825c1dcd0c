//! A claim, the rule that it is held to, and the verdict that follows from the runs.

use serde::Deserialize;

use super::Reproduction;
use super::comparison::{Cell, Comparison};
use super::measure::{Evidence, estimate};
use super::score::{Judged, Score, UNTESTABLE};
use crate::report::statistics::Estimate;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Claim {
    claim: String,
    /// As a sentence, if it is one of the paper's few main claims.
    headline: Option<String>,
    /// Where the paper says it, and its figure.
    #[serde(default)]
    paper: String,
    /// The first decides. The others repeat it under other conditions.
    studies: Vec<String>,
    compare: Comparison,
    rule: Option<Rule>,
    /// No effect, where that is not the comparison's 0 or 1.
    neutral: Option<f64>,
    /// Whether it turns on a reconstruction that we cannot check, and so gets figures but no verdict.
    #[serde(default)]
    untestable: bool,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Rule {
    Above,
    Below,
    /// Above no effect, by this much.
    Size(f64, f64),
    Within(f64, f64),
}

/// From worst to best.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Verdict {
    NotReproduced,
    Inconclusive,
    SameDirection,
    Reproduced,
}

impl Verdict {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::NotReproduced => "not reproduced",
            Self::Inconclusive => "inconclusive",
            Self::SameDirection => "same direction only",
            Self::Reproduced => "reproduced",
        }
    }
}

impl Rule {
    fn verdict(self, neutral: f64, estimate: Estimate) -> Verdict {
        let (Some(mean), Some([low, high])) = (estimate.mean, estimate.interval) else {
            return Verdict::Inconclusive;
        };
        let (holds, fails) = match self {
            Self::Above | Self::Size(..) => (low > neutral, high <= neutral),
            Self::Below => (high < neutral, low >= neutral),
            Self::Within(least, most) => (least <= low && high <= most, high < least || low > most),
        };
        match self {
            _ if fails => Verdict::NotReproduced,
            _ if !holds => Verdict::Inconclusive,
            Self::Size(least, most) if !(least..=most).contains(&mean) => Verdict::SameDirection,
            _ => Verdict::Reproduced,
        }
    }

    /// Whether the paper gives a size, and the whole interval is outside it.
    fn rules_out_size(self, estimate: Estimate) -> bool {
        let (Self::Size(least, most), Some([low, high])) = (self, estimate.interval) else {
            return false;
        };
        high < least || low > most
    }

    /// Lower for a mean that suits the claim less.
    fn margin(self, mean: f64) -> f64 {
        match self {
            Self::Above => mean,
            Self::Below => -mean,
            Self::Size(least, most) | Self::Within(least, most) => (mean - least).min(most - mean),
        }
    }

    fn describe(self, neutral: f64) -> String {
        match self {
            Self::Above => format!("above {neutral}"),
            Self::Below => format!("below {neutral}"),
            Self::Size(least, most) => format!("above {neutral}, at {least} to {most}"),
            Self::Within(least, most) => format!("within {least} to {most}"),
        }
        .replace('-', "−")
    }
}

impl Claim {
    /// One for each of its studies at this scale, and for the first study's twin.
    pub(super) fn scores(&self, reproduction: &Reproduction) -> Vec<Score> {
        let has_runs = |study: &_| {
            let mut evidence = Evidence::of(reproduction, study);
            self.compare.cells(&mut evidence);
            !evidence.lacks_runs
        };
        let mut studies = reproduction.with_twin(&self.studies[0], has_runs);
        let deciding = studies.first().map(|study| &study.name);
        let others = self.studies[1..].iter().map(|name| reproduction.with_twin(name, has_runs));
        studies.extend(others.filter_map(|both| both.first().copied()));
        let score = |study| {
            let evidence = Evidence::of(reproduction, study);
            let repeats = Some(&evidence.study.name) != deciding;
            self.score(reproduction.paper.name, evidence, repeats)
        };
        studies.into_iter().map(score).collect()
    }

    fn score(&self, paper: &'static str, mut evidence: Evidence, repeats: bool) -> Score {
        let neutral = self.neutral.unwrap_or(self.compare.neutral());
        let rule = self.rule.unwrap_or(Rule::Above);
        let judge = |cell: Cell| {
            let estimate = estimate(&cell.values);
            Judged { verdict: rule.verdict(neutral, estimate), estimate, cell }
        };
        let judged = Vec::from_iter(self.compare.cells(&mut evidence).into_iter().map(judge));
        let margin = |it: &Judged| it.estimate.mean.map_or(f64::MIN, |mean| rule.margin(mean));
        let (weakest, &Judged { verdict, estimate, ref cell }) = judged
            .iter()
            .enumerate()
            .min_by(|(_, a), (_, b)| {
                a.verdict.cmp(&b.verdict).then(margin(a).total_cmp(&margin(b)))
            })
            .expect("a comparison has a point");
        let means = judged.iter().filter_map(|it| it.estimate.mean);
        let study = evidence.study;
        Score {
            paper,
            claim: self.claim.clone(),
            headline: self.headline.clone().filter(|_| !repeats),
            repeat: repeats.then(|| study.title.clone()),
            published: self.paper.clone(),
            rule: rule.describe(neutral),
            measured: estimate.mean,
            interval: estimate.interval,
            unit: self.compare.unit().into(),
            wording: self.compare.wording(),
            at: cell.place.clone(),
            points: judged.len(),
            points_reproduced: judged.iter().filter(|it| it.verdict == Verdict::Reproduced).count(),
            span: means.map(|m| [m, m]).reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]),
            runs: judged.iter().map(|it| it.estimate.runs).min().unwrap_or(0),
            link: evidence.link(),
            routes: evidence.routes(),
            counted: evidence.window(),
            whole_network: evidence.used_whole_network,
            verdict: if self.untestable { UNTESTABLE } else { verdict.name() },
            study: study.name.clone(),
            is_size_ruled_out: judged.iter().all(|it| rule.rules_out_size(it.estimate)),
            weakest,
            judged,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Verdict::*;
    use super::*;

    #[test]
    fn a_size_is_ruled_out_only_by_an_interval_that_misses_it() {
        let rules_out = |rule: Rule, low, high| {
            rule.rules_out_size(Estimate { mean: None, interval: Some([low, high]), runs: 5 })
        };
        let size = Rule::Size(20.0, 35.0);
        assert!(rules_out(size, -5.0, 19.0) && rules_out(size, 36.0, 40.0));
        assert!(!rules_out(size, -5.0, 21.0) && !rules_out(Rule::Above, -5.0, 19.0));
    }

    #[test]
    fn each_rule_gives_the_verdicts_that_the_manual_states() {
        let (size, within) = (Rule::Size(20.0, 35.0), Rule::Within(-5.0, 5.0));
        for (rule, low, high, verdict) in [
            (Rule::Above, 1.0, 3.0, Reproduced),
            (Rule::Above, -1.0, 3.0, Inconclusive),
            (Rule::Above, -3.0, -1.0, NotReproduced),
            (Rule::Above, 0.0, 0.0, NotReproduced),
            (Rule::Below, -3.0, -1.0, Reproduced),
            (Rule::Below, -3.0, 1.0, Inconclusive),
            (Rule::Below, 1.0, 3.0, NotReproduced),
            (size, 15.0, 35.0, Reproduced),
            (size, 34.0, 40.0, SameDirection),
            (size, 1.0, 9.0, SameDirection),
            (size, -5.0, 55.0, Inconclusive),
            (size, -9.0, -1.0, NotReproduced),
            (within, -4.0, 5.0, Reproduced),
            (within, -4.0, 6.0, Inconclusive),
            (within, 6.0, 7.0, NotReproduced),
            (within, -7.0, -6.0, NotReproduced),
        ] {
            let (mean, interval) = (Some((low + high) / 2.0), Some([low, high]));
            assert_eq!(rule.verdict(0.0, Estimate { mean, interval, runs: 5 }), verdict, "{low}");
            assert_eq!(rule.verdict(0.0, Estimate::of(&[low])), Inconclusive);
        }
    }
}
