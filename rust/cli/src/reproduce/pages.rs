//! What a reproduction's folder shows: the scorecard, a page for each paper, and the study files.

use std::fs;
use std::path::Path;

use maud::html;

use super::claim::{Score, tally};
use super::document::{Block, FIGURES, Page};
use super::{Edition, Paper, Reproduction, STUDIES, Scale, names};
use crate::error::Error;
use crate::files::write_atomically;
use crate::report::frame;

pub(crate) const REPORT: &str = "report.html";
const SCORECARD: &str = "scorecard";

const KEY: &str = "Ours is the mean over runs, with its 95% interval. A claim that covers several \
    points takes the verdict and the figure of its weakest, and Points says how many of them \
    reproduce it and how their means range. A row marked ↳ repeats the claim under other conditions, and is not counted. \
    † marks runs in which some whole-network knowledge was used, such as oracle routes.";

const UNTESTABLE: &str = "A claim is not testable here if it turns on a reconstruction that we \
    cannot check. Its figures are shown, but they count neither for nor against the paper.";

/// What [`write`] would overwrite in a folder.
pub(super) fn files() -> impl Iterator<Item = String> {
    let pages = names().chain([SCORECARD]).map(|name| format!("{name}.md"));
    pages.chain([REPORT, FIGURES].map(String::from))
}

pub(crate) fn write(root: &Path, scale: Scale, all: &[&Reproduction]) -> Result<(), Error> {
    let save = |name: String, text: &str| match fs::read_to_string(root.join(&name)) {
        Ok(old) if old == text => Ok(()),
        _ => write_atomically(&root.join(name), text),
    };
    for Reproduction { paper, studies, .. } in all {
        for study in studies {
            save(format!("{STUDIES}/{}-{}.toml", paper.name, study.name), &study.text)?;
        }
    }
    let pages = scorecard(scale, all).into_iter().chain(all.iter().map(|one| page(scale, one)));
    let pages = Vec::from_iter(pages);
    for page in &pages {
        save(format!("{}.md", page.name), &page.markdown())?;
        for block in &page.blocks {
            let Block::Figures(figures) = block else { continue };
            figures.iter().try_for_each(|(file, svg)| save(format!("{FIGURES}/{file}"), svg))?;
        }
    }
    save(REPORT.into(), &frame("Reproduction", html! { @for page in &pages { (page.html()) } }))
}

fn provenance(scale: Scale, all: &[&Reproduction]) -> String {
    let mut builds: Vec<&str> = all.iter().flat_map(|one| one.builds()).collect();
    builds.sort();
    builds.dedup();
    let runs = match builds.is_empty() {
        true => "Nothing has been run".into(),
        false => format!("Run with manet-cache {}", builds.join(" and ")),
    };
    let edition = all.first().map_or_else(Edition::default, |one| one.paper.edition);
    let mut text = format!(
        "Scale: {}. {runs}. The studies and rules are those of {}",
        scale.name(),
        edition.name()
    );
    if edition != Edition::Current {
        text += &format!(", which {} has replaced with fairer ones", Edition::Current.name());
    }
    text + "."
}

fn caveat(paper: &Paper) -> Option<Block> {
    paper.caveat.as_ref().map(|caveat| Block::Text(format!("Read these with care. {caveat}")))
}

/// The runs, the link and the time counted.
fn conditions(score: &Score) -> [String; 3] {
    let dagger = if score.whole_network { " †" } else { "" };
    [score.runs.to_string(), format!("{}{dagger}", score.link), score.counted.clone()]
}

fn table(header: &str, rows: impl Iterator<Item = Vec<String>>) -> Block {
    Block::Table([header.split(' ').map(String::from).collect()].into_iter().chain(rows).collect())
}

fn scorecard(scale: Scale, all: &[&Reproduction]) -> Option<Page> {
    let scored = all.iter().map(|one| (&one.paper, one.scores())).filter(|one| !one.1.is_empty());
    let scored = Vec::from_iter(scored);
    let total = tally(scored.iter().flat_map(|(_, scores)| scores));
    let mut blocks =
        vec![Block::Text(format!("{total}. {}", provenance(scale, all))), Block::Text(KEY.into())];
    let row = |score: &Score| {
        let published = if score.repeat.is_some() { "" } else { &score.published };
        let claim = [&score.title(), published, &score.rule, &score.figure(), score.verdict];
        claim
            .map(String::from)
            .into_iter()
            .chain([score.scope()])
            .chain(conditions(score))
            .collect()
    };
    for (paper, scores) in &scored {
        blocks.extend([
            Block::Heading(paper.title.clone()),
            Block::Text(format!("{}.", tally(scores))),
        ]);
        blocks.extend(caveat(paper));
        if scores.iter().any(Score::is_untestable) {
            blocks.push(Block::Text(UNTESTABLE.into()));
        }
        blocks.extend([
            table("Claim Paper Rule Ours Verdict Points Runs Link Counted", scores.iter().map(row)),
            Block::Link(paper.name, format!("The figures for {}", paper.title)),
        ]);
    }
    (!scored.is_empty()).then(|| Page { name: SCORECARD, title: "Scorecard".into(), blocks })
}

fn page(scale: Scale, reproduction: &Reproduction) -> Page {
    let paper = &reproduction.paper;
    let mut blocks = vec![
        Block::Text(paper.about.trim().into()),
        Block::Text(provenance(scale, &[reproduction])),
    ];
    blocks.extend(caveat(paper));
    blocks.extend(paper.figures.iter().flat_map(|figure| figure.blocks(reproduction)));
    let effects = Vec::from_iter(paper.effects.iter().flat_map(|it| it.scores(reproduction)));
    if !effects.is_empty() {
        let row =
            |it: &Score| [it.title(), it.figure()].into_iter().chain(conditions(it)).collect();
        blocks.extend([
            Block::Heading("Causes".into()),
            Block::Text("Runs of the same number compared, with 95% intervals.".into()),
            table("Effect Size Runs Link Counted", effects.iter().map(row)),
        ]);
    }
    Page { name: paper.name, title: paper.title.clone(), blocks }
}
