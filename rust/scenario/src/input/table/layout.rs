//! Finds a table's separator, header and columns in its first lines.

use super::columns::{Choices, Column, Columns, Role, Schema};
use super::split::{NO_SEPARATOR, SEPARATORS, is_blank, is_comment, split};
use crate::error::quoted;
use crate::input::{cell, clock};

/// The header is among this many lines.
const SEARCHED: usize = 40;
const SAMPLED: usize = 400;
const MAX_COLUMNS: usize = 2000;

pub(super) struct Layout {
    pub(super) separator: char,
    /// Empty without a header.
    pub(super) headings: Vec<String>,
    /// The last line before the data, or 0.
    pub(super) header_line: usize,
    pub(super) width: usize,
    pub(super) columns: Columns,
    /// Whether 1,234 is known to be a little over one.
    pub(super) decimal_comma: bool,
}

type Line<'a> = (usize, &'a str);

impl Layout {
    /// Fails with a line and its problem.
    pub(super) fn find(
        head: &str,
        schema: &Schema,
        choices: &Choices,
    ) -> Result<Self, (usize, String)> {
        let lines: Vec<Line> =
            (1..).zip(head.lines()).filter(|(_, text)| !is_blank(text)).take(SAMPLED).collect();
        let data: Vec<Line> = lines.iter().copied().filter(|(_, text)| !is_comment(text)).collect();
        let Some(&(line, first)) = data.first() else {
            return Err((1, format!("the file has no rows: expected {}", schema.expected)));
        };
        let found = with_header(&lines, schema, choices).or_else(|| bare(&data, schema, choices));
        let mut layout = found.ok_or_else(|| {
            (
                line,
                format!("{} is not understood: expected {}", quoted(first.trim()), schema.expected),
            )
        })?;
        if let Some(heading) = layout.doubled_heading().filter(|_| !choices.has_numbers()) {
            let (heading, key) = (quoted(heading), schema.key);
            let problem = format!("two columns are {heading}: choose by number with {key}");
            return Err((layout.header_line, problem));
        }
        let shows_comma = |word: &String| {
            word.contains(',') && cell::loosely(word).is_some() && !cell::may_be_grouped(word, ',')
        };
        layout.decimal_comma = layout.separator == ';'
            || data.iter().any(|(_, text)| cells(text, layout.separator).iter().any(shows_comma));
        Ok(layout)
    }

    pub(super) fn column(&self, role: Role) -> Option<Column> {
        self.columns[role as usize]
    }

    fn doubled_heading(&self) -> Option<&String> {
        let mut used = self.columns.iter().flatten().filter_map(|it| self.headings.get(it.index));
        used.find(|it| {
            self.headings.iter().filter(|other| other.eq_ignore_ascii_case(it)).count() > 1
        })
    }

    fn is_enough(&self, schema: &Schema) -> bool {
        schema.needs.iter().any(|roles| roles.iter().all(|&it| self.column(it).is_some()))
    }
}

fn cells(text: &str, separator: char) -> Vec<String> {
    split(text, separator)
        .unwrap_or_default()
        .into_iter()
        .take(MAX_COLUMNS)
        .map(String::from)
        .collect()
}

fn is_value(word: &str) -> bool {
    let is_time = clock::from_date(word).or(clock::from_time_of_day(word)).is_some();
    is_time || cell::loosely(word).is_some()
}

/// The line with the most familiar headings, of those that fit the rows below them.
fn with_header(lines: &[Line], schema: &Schema, choices: &Choices) -> Option<Layout> {
    let mut best: Option<(usize, Layout)> = None;
    for (index, &(header_line, text)) in lines.iter().enumerate().take(SEARCHED) {
        let below = &lines[index + 1..];
        let below: Vec<Line> =
            below.iter().copied().filter(|it| !is_comment(it.1)).take(20).collect();
        // NumPy writes the header as a comment.
        let text = text.trim_start_matches('#');
        for separator in SEPARATORS.into_iter().chain([NO_SEPARATOR]) {
            let headings = cells(text, separator);
            let width = headings.len();
            let rows = || below.iter().map(|row| cells(row.1, separator).len());
            let fits = match separator {
                // In a list, "page" after other ids is one of them.
                NO_SEPARATOR => {
                    lines[..index]
                        .iter()
                        .all(|above| above.1.contains([' ', '#', '=']) || above.0 + 1 < header_line)
                        && !text.contains(&SEPARATORS[..4])
                        && !(is_comment(lines[index].1) && find_separator(&below) != NO_SEPARATOR)
                }
                // Or else any title with the word "item" would do.
                ' ' => width > 1 && 2 * rows().filter(|&it| it == width).count() > below.len(),
                _ => {
                    text.contains(separator)
                        && (below.is_empty() || below.iter().any(|row| row.1.contains(separator)))
                }
            };
            if !fits || headings.iter().any(|heading| is_value(heading)) {
                continue;
            }
            let Some((columns, score)) = choices.assign(&headings, schema) else { continue };
            let layout =
                Layout { separator, headings, header_line, width, columns, decimal_comma: false };
            if layout.is_enough(schema) && score > best.as_ref().map_or(0, |best| best.0) {
                best = Some((score, layout));
            }
        }
    }
    best.map(|best| best.1)
}

/// The one that most rows have. Ids may hold commas or spaces, and are then a single column.
fn find_separator(rows: &[Line]) -> char {
    let splits = |text: &str, separator: char| match &cells(text, separator)[..] {
        [] => false,
        [_] => separator != ' ' && text.trim_end().ends_with(separator),
        row => separator != ' ' || is_value(&row[0]),
    };
    let is_usual = |&separator: &char| {
        2 * rows.iter().filter(|row| splits(row.1, separator)).count() > rows.len()
    };
    SEPARATORS.into_iter().find(is_usual).unwrap_or(NO_SEPARATOR)
}

/// A table with no header, or one that says nothing familiar.
fn bare(data: &[Line], schema: &Schema, choices: &Choices) -> Option<Layout> {
    let separator = find_separator(data);
    let rows: Vec<Vec<String>> = data.iter().map(|row| cells(row.1, separator)).collect();
    let has_value = |row: &Vec<String>| row.iter().any(|word| is_value(word));
    // Lines of words above rows that all have numbers are a title or a header.
    let titles = rows.iter().position(has_value).filter(|&first| first <= 4);
    let titles =
        titles.filter(|&first| rows.len() > 2 * first && rows[first..].iter().all(has_value));
    let (titles, rows) = rows.split_at(titles.unwrap_or(0));
    let width = rows.iter().map(Vec::len).max()?;
    let headings = titles.last().filter(|last| last.len() >= width).cloned().unwrap_or_default();
    let (mut columns, _) = choices.assign(&vec![String::new(); width], schema)?;
    if !choices.has_numbers() {
        let roles = schema.bare.iter().find(|roles| roles.len() == rows[0].len())?;
        // Two columns might as well be node and item, but nodes would hardly be in order.
        let firsts = rows.iter().filter_map(|row| cell::loosely(row.first()?));
        let is_timed = is_value(&rows[0][0]) && (roles.len() > 2 || firsts.is_sorted());
        if roles.len() > 1 && !(is_timed && headings.is_empty()) {
            return None;
        }
        for (index, &role) in roles.iter().enumerate().filter(|(_, role)| !choices.covers(**role)) {
            columns[role as usize] = Some(Column { index, scale: None });
        }
    }
    let header_line = titles.len().checked_sub(1).map_or(0, |last| data[last].0);
    let width = if choices.has_numbers() { width } else { rows[0].len() }.max(headings.len());
    let layout = Layout { separator, headings, header_line, width, columns, decimal_comma: false };
    layout.is_enough(schema).then_some(layout)
}
