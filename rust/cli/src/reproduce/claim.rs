//! A claim, the rule that it is held to, and the verdict that follows from the runs.

use serde::{Deserialize, Serialize};

use super::Reproduction;
use super::comparison::Comparison;
use super::measure::{Evidence, estimate, stack};
use super::paper::twin_of;
use crate::report::statistics::Estimate;
use crate::report::table::decimals;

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
enum Verdict {
    NotReproduced,
    Inconclusive,
    SameDirection,
    Reproduced,
}

const VERDICTS: [&str; 4] = ["not reproduced", "inconclusive", "same direction only", "reproduced"];
const UNTESTABLE: &str = "not testable here";

/// One row of the scorecard. The figures are those of the claim's weakest point.
#[derive(Serialize)]
pub(crate) struct Score {
    paper: &'static str,
    pub(crate) claim: String,
    #[serde(skip)]
    pub(super) headline: Option<String>,
    /// The conditions, if this row repeats a claim under others.
    pub(crate) repeat: Option<String>,
    pub(crate) published: String,
    pub(crate) rule: String,
    measured: Option<f64>,
    interval: Option<[f64; 2]>,
    unit: String,
    #[serde(skip)]
    lead_in: &'static str,
    at: String,
    points: usize,
    points_reproduced: usize,
    /// The lowest and highest mean among the points.
    span: Option<[f64; 2]>,
    /// The fewest that any point has.
    pub(crate) runs: usize,
    link: String,
    routes: String,
    pub(crate) counted: String,
    pub(crate) whole_network: bool,
    pub(crate) verdict: &'static str,
    pub(super) study: String,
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
        let mut studies = reproduction.with_twin(&self.studies[0]);
        let deciding = studies.first().map(|study| &study.name);
        let others = self.studies[1..].iter().map(|name| reproduction.with_twin(name));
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
        let cells = self.compare.cells(&mut evidence);
        let judged = cells.iter().map(|cell| (cell, estimate(&cell.values)));
        let judged = Vec::from_iter(judged.map(|(cell, e)| (rule.verdict(neutral, e), cell, e)));
        let margin = |estimate: Estimate| estimate.mean.map_or(f64::MIN, |mean| rule.margin(mean));
        let &(verdict, cell, Estimate { mean, interval, .. }) = judged
            .iter()
            .min_by(|a, b| a.0.cmp(&b.0).then(margin(a.2).total_cmp(&margin(b.2))))
            .expect("a comparison has a point");
        let means = judged.iter().filter_map(|(.., estimate)| estimate.mean);
        let study = evidence.study;
        Score {
            paper,
            claim: self.claim.clone(),
            headline: self.headline.clone().filter(|_| !repeats),
            repeat: repeats.then(|| study.title.clone()),
            published: self.paper.clone(),
            rule: rule.describe(neutral),
            measured: mean,
            interval,
            unit: self.compare.unit().into(),
            lead_in: self.compare.lead_in(),
            at: cell.place.clone(),
            points: cells.len(),
            points_reproduced: judged.iter().filter(|j| j.0 == Verdict::Reproduced).count(),
            span: means.map(|m| [m, m]).reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]),
            runs: cells.iter().map(|cell| cell.values.len()).min().unwrap_or(0),
            link: evidence.link(),
            routes: evidence.routes(),
            counted: evidence.window(),
            whole_network: evidence.used_whole_network,
            verdict: if self.untestable { UNTESTABLE } else { VERDICTS[verdict as usize] },
            study: study.name.clone(),
        }
    }
}

impl Score {
    pub(super) fn is_untestable(&self) -> bool {
        self.verdict == UNTESTABLE
    }

    /// Whether all its runs were over 802.11, and none had oracle routes.
    pub(super) fn is_over_real_stack(&self) -> bool {
        self.runs > 0 && !self.link.contains("ideal") && !self.routes.contains("oracle")
    }

    /// Whether it is judged by a twin, since the study itself lacks runs.
    pub(super) fn is_provisional(&self) -> bool {
        self.repeat.is_none() && self.study.ends_with(&twin_of(""))
    }

    /// A repeat that lacks runs has nothing to add to its claim's row.
    pub(crate) fn is_worth_showing(&self) -> bool {
        self.repeat.is_none() || self.runs > 0
    }

    pub(crate) fn stack(&self) -> String {
        stack(&self.link, &self.routes)
    }

    /// The verdict, which is that of the weakest point, and whether others do better.
    pub(crate) fn finding(&self) -> String {
        let (held, points) = (self.points_reproduced, self.points);
        match (1..points).contains(&held) && !self.is_untestable() {
            true => format!("{}, though it holds at {held} of {points} points", self.verdict),
            false => self.verdict.into(),
        }
    }

    /// Such as `a saving of 12.5 % (9.0 to 16.0)`, with the range of the means if there are several points.
    pub(super) fn extent(&self) -> String {
        let range = self.range().map(|range| format!("{range} {}", self.unit));
        format!("{}{}", self.lead_in, range.unwrap_or_else(|| self.figure()).trim_end())
    }

    fn range(&self) -> Option<String> {
        let [low, high] = self.span.filter(|_| self.points > 1)?;
        let digits = decimals(low.abs().max(high.abs())).min(2);
        Some(format!("{low:.digits$} to {high:.digits$}").replace('-', "−"))
    }

    pub(crate) fn title(&self) -> String {
        self.repeat.as_ref().map_or_else(|| self.claim.clone(), |how| format!("↳ {how}"))
    }

    /// Such as `37.4 % (36.0 to 38.8)`.
    pub(crate) fn figure(&self) -> String {
        let Some(mean) = self.measured else { return "not run".into() };
        let reach = self.interval.map_or(0.0, |[low, high]| (high - low) / 2.0);
        let digits = decimals(mean.abs().max(reach)).min(2);
        let mut text = format!("{mean:.digits$} {}", self.unit).trim_end().to_owned();
        if let Some([low, high]) = self.interval {
            text += &format!(" ({low:.digits$} to {high:.digits$})");
        }
        text.replace('-', "−")
    }

    /// Which point the figure is of, and how the others did.
    pub(crate) fn scope(&self) -> String {
        let Some(span) = self.range() else { return String::new() };
        format!("{} of {}, from {span}. Weakest: {}", self.points_reproduced, self.points, self.at)
    }
}

/// Such as `9 claims: 5 reproduced, 4 inconclusive`. Repeats do not count.
pub(crate) fn tally<'a>(scores: impl IntoIterator<Item = &'a Score>) -> String {
    let claims = Vec::from_iter(scores.into_iter().filter(|score| score.repeat.is_none()));
    let counts = [3, 2, 0, 1].map(|index| VERDICTS[index]).map(|verdict| {
        format!("{} {verdict}", claims.iter().filter(|score| score.verdict == verdict).count())
    });
    let mut text = format!("{} claims: {}", claims.len(), counts.join(", "));
    match claims.iter().filter(|score| score.is_untestable()).count() {
        0 => {}
        untestable => text += &format!(", {untestable} {UNTESTABLE}"),
    }
    match claims.iter().filter(|score| score.measured.is_none()).count() {
        0 => {}
        unrun => text += &format!(" ({unrun} not run)"),
    }
    text
}

#[cfg(test)]
mod tests {
    use super::Verdict::*;
    use super::*;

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
