//! The papers' experiments: built-in studies, a summary of each run, and verdicts on their claims.

mod claim;
mod comparison;
mod coverage;
mod document;
mod exhibit;
mod measure;
mod pages;
mod paper;
mod summary;
mod survey;
mod versions;

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use manet_cache_scenario::{BadInput, Experiment, FileDigests, Identity, Versions};

pub(crate) use self::claim::{Score, tally};
pub(crate) use self::pages::{REPORT, write};
pub(crate) use self::paper::{HEAD_TO_HEAD, Paper, Scale, names};
use self::summary::Summary;
pub(crate) use self::survey::{Point, Survey};
use crate::error::Error;
use crate::study::Folder;

const SUMMARIES: &str = "summaries";
const STUDIES: &str = "studies";
/// A study's folder, which all the studies share, so that a point is simulated once.
pub(crate) const SIMULATIONS: &str = "simulations";

/// One paper at one scale, with the runs that a folder has of it.
pub(crate) struct Reproduction {
    pub(crate) paper: Paper,
    pub(crate) surveys: Vec<Survey>,
    summary: Summary,
}

impl Reproduction {
    pub(crate) fn open(
        name: &'static str,
        (scale, runs): (Scale, Option<u64>),
        root: &Path,
    ) -> Result<Self, BadInput> {
        let paper = Paper::load(name);
        let surveys = paper.surveys(scale, runs)?;
        Ok(Self { paper, surveys, summary: Summary::read(&summary_path(root, name))? })
    }

    pub(crate) fn has(&self, point: &Point, run: u64) -> bool {
        self.summary.row(point, run).is_some()
    }

    /// Each run that these studies call for and the summary lacks, once.
    pub(crate) fn missing(&self, only: &[String]) -> Vec<(&Survey, &Point, u64)> {
        let chosen = self.surveys.iter().filter(|s| only.is_empty() || only.contains(&s.name));
        let mut seen = HashSet::new();
        let runs =
            chosen.flat_map(|survey| survey.each_run().map(move |(p, run)| (survey, p, run)));
        runs.filter(|&(_, p, run)| !self.has(p, run) && seen.insert((&p.digest, run))).collect()
    }

    pub(crate) fn is_begun(&self) -> bool {
        self.surveys.iter().flat_map(Survey::each_run).any(|(point, run)| self.has(point, run))
    }

    /// Adds the folder's finished runs to the summary, and stores that.
    pub(crate) fn gather(&mut self, root: &Path, versions: &Versions) -> Result<(), Error> {
        let folder = Folder::at(&root.join(SIMULATIONS))?;
        let (mut seen, mut has_grown) = (HashSet::new(), false);
        for survey in self.surveys.iter().filter(|_| folder.root().exists()) {
            for point in survey.points.iter().filter(|p| seen.insert((&p.digest, survey.runs))) {
                let experiment = Experiment::new(&point.scenario)?;
                let key = Identity::of(&experiment, versions, &mut FileDigests::new())?.key;
                for result in (1..=survey.runs).filter_map(|run| folder.result(&key, run)) {
                    self.summary.add(survey, point, &result);
                    has_grown = true;
                }
            }
        }
        if has_grown { self.summary.write(&summary_path(root, self.paper.name)) } else { Ok(()) }
    }

    /// Such as `0.2.0 on ns-3.37`, for each build that made some of the runs.
    pub(crate) fn builds(&self) -> Vec<&str> {
        self.summary.builds()
    }

    pub(crate) fn scores(&self) -> Vec<Score> {
        self.paper.claims.iter().flat_map(|claim| claim.scores(self)).collect()
    }

    /// `None` if the study is not part of this scale.
    fn survey(&self, name: &str) -> Option<&Survey> {
        assert!(self.paper.has_study(name), "{} has no study {name}", self.paper.name);
        self.surveys.iter().find(|survey| survey.name == name)
    }
}

pub(crate) fn summary_path(root: &Path, paper: &str) -> PathBuf {
    root.join(format!("{SUMMARIES}/{paper}.csv"))
}

/// Makes the folder, unless that would put someone's own files at risk.
pub(crate) fn prepare(root: &Path) -> Result<(), Error> {
    let own = [STUDIES, SIMULATIONS].map(String::from).into_iter().chain(pages::files());
    if !root.join(SUMMARIES).is_dir()
        && let Some(name) = own.into_iter().find(|name| root.join(name).exists())
    {
        let root = root.display();
        Err(BadInput(format!("--out: {root} holds {name}, but no reproduction. Choose another")))?;
    }
    Ok(crate::files::prepare_folder(&root.join(SUMMARIES))?)
}
