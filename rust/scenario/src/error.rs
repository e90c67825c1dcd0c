//! The error for input that a user can correct.

use std::fmt::Display;
use std::path::Path;

/// One message naming the key, or the file and line, and the remedy.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct BadInput(pub String);

impl BadInput {
    pub(crate) fn in_file(path: &Path, problem: impl Display) -> Self {
        Self(format!("{}: {problem}", path.display()))
    }

    pub(crate) fn at_line(path: &Path, line: usize, problem: impl Display) -> Self {
        Self(format!("{}:{line}: {problem}", path.display()))
    }

    /// The assignments that the message ends in, if [`with_remedy`] made it.
    pub fn remedy(&self) -> Vec<&str> {
        let words = self.0.rsplit_once(REMEDY).map_or("", |(_, flags)| flags).split(" --set ");
        words.map(|word| is_plain(word).then_some(word)).collect::<Option<_>>().unwrap_or_default()
    }

    pub fn without_remedy(&self) -> &str {
        let parts = self.0.rsplit_once(REMEDY).filter(|_| !self.remedy().is_empty());
        parts.map_or(&self.0, |(problem, _)| problem)
    }
}

const REMEDY: &str = ". Or add --set ";

/// Ends a problem with flags that get past it, unless a shell would need them quoted.
pub(crate) fn with_remedy(problem: impl Display, assignments: &[String]) -> String {
    match assignments.iter().all(|assignment| is_plain(assignment)) {
        true => format!("{problem}{REMEDY}{}", assignments.join(" --set ")),
        false => problem.to_string(),
    }
}

fn is_plain(assignment: &str) -> bool {
    assignment.contains('=')
        && assignment.chars().all(|c| c.is_alphanumeric() || "=.,:_-".contains(c))
}

/// The candidate that `typed` is most likely a slip for, if any is close.
pub(crate) fn nearest<'a>(typed: &str, candidates: &[&'a str]) -> Option<&'a str> {
    let typed = typed.to_lowercase();
    let last_part = |name: &str| name.rsplit('.').next().unwrap_or_default().to_owned();
    let likeness = |candidate: &str| {
        let whole = strsim::normalized_damerau_levenshtein(&typed, candidate);
        // A key under the wrong section, or under none.
        let part =
            strsim::normalized_damerau_levenshtein(&last_part(&typed), &last_part(candidate));
        let prefix = if typed.len() > 2 && candidate.starts_with(&typed) { 0.7 } else { 0.0 };
        whole.max(0.9 * part).max(prefix)
    };
    // Reversed, so that the earliest wins a tie.
    let scored = candidates.iter().rev().map(|&candidate| (likeness(candidate), candidate));
    scored.filter(|&(score, _)| score >= 0.5).max_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1)
}

/// A sentence offering the nearest candidate, or nothing.
pub(crate) fn suggestion(typed: &str, candidates: &[&str]) -> String {
    nearest(typed, candidates).map(|name| format!(" Did you mean \"{name}\"?")).unwrap_or_default()
}

/// A user's text, made short and safe to print in a message.
pub(crate) fn quoted(text: &str) -> String {
    const MOST: usize = 80;
    let shown: String = text.chars().take(MOST).collect();
    format!("{shown:?}{}", if shown.len() < text.len() { "…" } else { "" })
}
