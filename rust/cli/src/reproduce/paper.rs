//! What an edition says of each paper, and its studies at each scale.

use manet_cache_scenario::BadInput;
use serde::Deserialize;
use toml::{Table, Value};

use super::claim::Claim;
use super::document::Block;
use super::edition::{Edition, MEASURES, PRESETS};
use super::measure::Measures;
use super::paper_figure::PaperFigure;
use super::paper_study::{MOST_RUNS, PaperStudy, twin_of};
use super::presets::Presets;
use super::verdict::Rules;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub(crate) enum Scale {
    /// Three short runs of a few points, mostly on the ideal link
    Quick,
    /// As in the manual: as many runs as each claim needs, over 802.11 and the papers' routing, fast-forwarded
    Manual,
    /// The published size, link and number of runs
    Paper,
}

impl Scale {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Quick => "quick",
            Self::Manual => "manual",
            Self::Paper => "paper",
        }
    }

    /// A study is written at the paper's scale, and these tables cut it down in turn.
    fn cuts(self) -> &'static [&'static str] {
        match self {
            Self::Quick => &["manual", "quick"],
            Self::Manual => &["manual"],
            Self::Paper => &[],
        }
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Paper {
    #[serde(skip)]
    pub(crate) name: &'static str,
    #[serde(skip)]
    pub(super) measures: Measures,
    #[serde(skip)]
    presets: Presets,
    pub(super) title: String,
    pub(super) about: String,
    /// For the scorecard: what its two columns mean for this paper.
    pub(super) set_up: Option<String>,
    /// What is known to be unfair in an earlier edition.
    caveat: Option<String>,
    #[serde(default)]
    pub(super) rules: Rules,
    /// What each study starts from.
    common: Value,
    study: Table,
    #[serde(default, rename = "claim")]
    pub(super) claims: Vec<Claim>,
    /// Measured like claims, to tell causes apart, but with no verdict.
    #[serde(default, rename = "effect")]
    pub(super) effects: Vec<Claim>,
    #[serde(rename = "figure")]
    pub(super) figures: Vec<PaperFigure>,
}

impl Paper {
    /// A folder's edition may be a later version's, which this one cannot read.
    pub(super) fn load(name: &'static str, edition: &Edition) -> Result<Self, BadInput> {
        let fault = |part: &str, problem: &str| {
            let version = &edition.version;
            BadInput(format!(
                "cannot read {part} from the edition of {version}: {problem}. Choose \
                 another folder with --out"
            ))
        };
        let text = |part| edition.texts.get(part).ok_or_else(|| fault(part, "it has none"));
        let measures = Measures::parse(text(MEASURES)?).map_err(|it| fault(MEASURES, &it))?;
        let presets = Presets::parse(text(PRESETS)?).map_err(|it| fault(PRESETS, &it))?;
        let paper = toml::from_str(text(name)?).map_err(|it| fault(name, it.message()))?;
        Ok(Self { name, measures, presets, ..paper })
    }

    pub(super) fn caveat(&self) -> Option<Block> {
        self.caveat.as_ref().map(|caveat| Block::Text(format!("Read these with care. {caveat}")))
    }

    pub(super) fn has_study(&self, name: &str) -> bool {
        self.study.contains_key(name)
    }

    pub(super) fn studies(
        &self,
        scale: Scale,
        runs: Option<u64>,
    ) -> Result<Vec<PaperStudy>, BadInput> {
        let mut studies = Vec::new();
        for (name, own) in &self.study {
            let scales = own.get("scales").and_then(Value::as_array);
            if scales.is_some_and(|scales| !scales.contains(&scale.name().into())) {
                continue;
            }
            let mut study = Value::Table(Table::new());
            for layer in [&self.common, own] {
                overlay(&mut study, layer);
                for cut in scale.cuts().iter().filter_map(|cut| layer.get(cut)) {
                    overlay(&mut study, cut);
                }
            }
            let mut forms = vec![(name.clone(), study.clone())];
            if scale == Scale::Manual && own.get("twinned").is_some() {
                let twin = study["twin"].clone();
                let [title, how] = [&study, &twin].map(|it| it["title"].as_str().expect("text"));
                let title = format!("{title}, {how}");
                overlay(&mut study, &twin);
                study["title"] = title.into();
                forms.push((twin_of(name), study));
            }
            for (name, mut study) in forms {
                if let Some(runs) = runs {
                    study["runs"] = Value::Integer(runs as i64);
                }
                if runs.is_some() || scale != Scale::Manual {
                    study.as_table_mut().expect("a table").remove(MOST_RUNS);
                }
                complete_cases(&mut study);
                self.presets.write_into(study.as_table_mut().expect("a table")).map_err(|it| {
                    BadInput(format!("cannot read the study {name} from the edition: {it}"))
                })?;
                studies.push(PaperStudy::new(&name, study)?);
            }
        }
        Ok(studies)
    }
}

/// Gives each case of `series` the keys that the study has under `with` for that case's scheme, and
/// then for its search, unless the case has them already.
fn complete_cases(study: &mut Value) {
    let Some(with) = study.get("with").cloned() else { return };
    for case in study["vary"]["series"].as_array_mut().expect("a list of cases") {
        let tables = ["scheme", "search.method"].map(|by| with.get(case.get(by)?.as_str()?));
        for (key, value) in tables.into_iter().flatten().filter_map(Value::as_table).flatten() {
            case.as_table_mut().expect("a case").entry(key).or_insert_with(|| value.clone());
        }
    }
}

/// Tables merge; anything else is replaced.
fn overlay(under: &mut Value, over: &Value) {
    match (under, over) {
        (Value::Table(under), Value::Table(over)) => {
            for (key, value) in over {
                overlay(under.entry(key).or_insert_with(|| value.clone()), value);
            }
        }
        (under, over) => *under = over.clone(),
    }
}

#[cfg(test)]
mod tests {
    use manet_cache_scenario::Experiment;

    use super::super::edition::names;
    use super::*;

    #[test]
    fn no_study_of_the_manual_counts_before_its_routing_has_settled() {
        let edition = Edition::current();
        for name in names() {
            let studies = Paper::load(name, &edition).unwrap().studies(Scale::Manual, None);
            for study in studies.unwrap() {
                for point in &study.points {
                    let experiment = Experiment::new(&point.scenario).unwrap();
                    let early = experiment.warnings().iter().find(|it| it.contains("to settle"));
                    assert_eq!(early, None, "{name}: {}", study.name);
                }
            }
        }
    }
}
