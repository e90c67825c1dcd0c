//! The scorecard: each paper's main claims in words, what the ideal link gets wrong, and every claim.

use super::claim::{Score, tally};
use super::document::{Block, Page};
use super::pages::{caveat, conditions, provenance};
use super::paper::twin_of;
use super::{Paper, Reproduction, Scale};

pub(super) const SCORECARD: &str = "scorecard";

const KEY: &str = "Ours is the mean over runs, with its 95% interval. A claim that covers several \
    points takes the verdict and the figure of its weakest, and Points says how many of them \
    reproduce it and how their means range. A row marked ↳ repeats the claim under other conditions, and is not counted. \
    † marks runs in which some whole-network knowledge was used, such as oracle routes.";

const UNTESTABLE: &str = "A claim is not testable here if it turns on a reconstruction that we \
    cannot check. Its figures are shown, but they count neither for nor against the paper.";

type Scored<'a> = (&'a Paper, Vec<Score>);

pub(super) fn scorecard(scale: Scale, all: &[&Reproduction]) -> Option<Page> {
    let scored = all.iter().map(|one| (&one.paper, one.scores())).filter(|one| !one.1.is_empty());
    let scored = Vec::from_iter(scored);
    let scores = || scored.iter().flat_map(|(_, scores)| scores);
    let real = scores().filter(|it| it.repeat.is_none() && it.is_over_real_stack()).count();
    let mut blocks = vec![Block::Text(format!(
        "{}. {real} of them are judged over 802.11 without oracle routes. {}",
        tally(scores()),
        provenance(scale, all)
    ))];
    blocks.extend(main_claims(&scored));
    blocks.extend(twins_that_differ(&scored));
    blocks.extend([Block::Heading("Every claim".into()), Block::Text(KEY.into())]);
    blocks.extend(scored.iter().flat_map(every_claim));
    (!scored.is_empty()).then(|| Page { name: SCORECARD, title: "Scorecard".into(), blocks })
}

fn main_claims(scored: &[Scored]) -> Vec<Block> {
    let item = |score: &Score| {
        let link = match (score.is_over_real_stack(), score.stack().starts_with("ideal")) {
            (true, _) => "over 802.11",
            (false, true) => "on the ideal link",
            (false, false) => "over 802.11 with oracle routes",
        };
        let mut finding = score.finding();
        finding[..1].make_ascii_uppercase();
        let rest = match score.runs {
            0 => "Not run.".into(),
            _ => format!("{finding}. We measure {} {link}.", score.extent()),
        };
        Some((score.headline.clone()?, rest))
    };
    let list = |(_, scores): &Scored| Vec::from_iter(scores.iter().filter_map(item));
    let lists = scored.iter().map(|one| (&one.0.title, list(one))).filter(|it| !it.1.is_empty());
    let blocks = lists.flat_map(|(title, items)| {
        [Block::Subheading(format!("What {title} should do")), Block::List(items)]
    });
    headed("The main claims", None, blocks.collect())
}

/// Each claim over the real stack whose verdict is another in the same runs on an ideal one.
fn twins_that_differ(scored: &[Scored]) -> Vec<Block> {
    let mut rows = Vec::new();
    for (paper, scores) in scored {
        for [real, ideal] in scores.windows(2).map(|pair| [&pair[0], &pair[1]]) {
            if real.repeat.is_none()
                && ideal.study == twin_of(&real.study)
                && real.runs.min(ideal.runs) > 1
                && real.verdict != ideal.verdict
            {
                let cell = |it: &Score| format!("{}: {}", it.verdict, it.figure());
                rows.push(vec![paper.title.clone(), real.claim.clone(), cell(real), cell(ideal)]);
            }
        }
    }
    let table =
        (!rows.is_empty()).then(|| Block::table("Paper Claim Real Ideal", rows.into_iter()));
    let about = "These verdicts change when the same runs are made on the ideal link, or with oracle routes.";
    headed("Where an ideal stack misleads", Some(about), Vec::from_iter(table))
}

/// Nothing if there are no blocks.
fn headed(heading: &str, about: Option<&str>, mut blocks: Vec<Block>) -> Vec<Block> {
    if !blocks.is_empty() {
        let about = about.map(|text| Block::Text(text.into()));
        blocks.splice(..0, [Block::Heading(heading.into())].into_iter().chain(about));
    }
    blocks
}

fn every_claim((paper, scores): &Scored) -> Vec<Block> {
    let row = |score: &Score| {
        let published = if score.repeat.is_some() { "" } else { &score.published };
        let claim = [score.title(), published.into(), score.rule.clone(), score.figure()];
        claim.into_iter().chain([score.finding(), score.scope()]).chain(conditions(score)).collect()
    };
    let mut blocks =
        vec![Block::Subheading(paper.title.clone()), Block::Text(format!("{}.", tally(scores)))];
    blocks.extend(caveat(paper));
    if let waiting @ 1.. = scores.iter().filter(|score| score.is_provisional()).count() {
        blocks.push(Block::Text(format!(
            "For {waiting} of these, the runs over the paper's own stack are not complete, and the \
             same runs on an ideal one decide."
        )));
    }
    if scores.iter().any(Score::is_untestable) {
        blocks.push(Block::Text(UNTESTABLE.into()));
    }
    let header = "Claim Paper Rule Ours Verdict Points Runs Link Counted";
    blocks.extend([
        Block::table(header, scores.iter().filter(|it| it.is_worth_showing()).map(row)),
        Block::Link(paper.name, format!("The figures for {}", paper.title)),
    ]);
    blocks
}
