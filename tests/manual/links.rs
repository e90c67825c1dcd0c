//! Every relative link in the manual leads to a file, and to a heading if it names one.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};

use pulldown_cmark::{Event, Options, Parser, Tag, TagEnd};

use super::root;

#[derive(Default)]
struct Page {
    links: Vec<String>,
    anchors: Vec<String>,
}

impl Page {
    fn read(path: &Path) -> Self {
        let text = fs::read_to_string(path).unwrap();
        let (mut page, mut heading, mut uses) = (Self::default(), String::new(), HashMap::new());
        for event in Parser::new_ext(&text, Options::ENABLE_TABLES) {
            match event {
                Event::Start(Tag::Link { dest_url, .. } | Tag::Image { dest_url, .. }) => {
                    page.links.push(dest_url.to_string());
                }
                Event::Start(Tag::Heading { .. }) => heading.clear(),
                Event::Text(words) | Event::Code(words) => heading += &words,
                Event::End(TagEnd::Heading(_)) => {
                    let anchor = anchor(&heading);
                    let earlier = uses.entry(anchor.clone()).and_modify(|n| *n += 1).or_insert(0);
                    page.anchors.push(if *earlier == 0 {
                        anchor
                    } else {
                        format!("{anchor}-{earlier}")
                    });
                }
                _ => {}
            }
        }
        page
    }
}

/// As GitHub makes it.
fn anchor(heading: &str) -> String {
    let is_kept = |c: char| c.is_alphanumeric() || " -_".contains(c);
    heading.to_lowercase().replace(|c| !is_kept(c), "").replace(' ', "-")
}

fn pages_under(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let all = paths.flat_map(|path| if path.is_dir() { pages_under(&path) } else { vec![path] });
    all.filter(|path| path.extension().is_some_and(|ending| ending == "md")).collect()
}

fn broken_links(path: &Path) -> Vec<String> {
    let is_broken = |link: &String| {
        let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
        let target = if file.is_empty() { path.into() } else { path.parent().unwrap().join(file) };
        !target.exists()
            || !anchor.is_empty() && !Page::read(&target).anchors.contains(&anchor.into())
    };
    Page::read(path)
        .links
        .into_iter()
        .filter(|link| !link.contains("://"))
        .filter(is_broken)
        .collect()
}

#[test]
fn every_relative_link_resolves() {
    let mut pages = pages_under(&root().join("docs"));
    pages.extend(["README.md", "CHANGELOG.md"].map(|name| root().join(name)));
    let broken = pages.iter().map(|page| (page, broken_links(page)));
    let broken = Vec::from_iter(broken.filter(|(_, links)| !links.is_empty()));
    assert!(broken.is_empty(), "{broken:#?}");
}

#[test]
fn a_missing_file_or_heading_is_found() {
    let folder = tempfile::tempdir().unwrap();
    let page = folder.path().join("a.md");
    let text =
        "# Fig. 5, `θ`\n# Fig. 5, `θ`\n[a](#fig-5-θ) [b](a.md#fig-5-θ-1) [c](#fig-6) ![d](b.svg)";
    fs::write(&page, text).unwrap();
    assert_eq!(broken_links(&page), ["#fig-6", "b.svg"]);
}

#[test]
fn the_index_names_every_page() {
    let docs = root().join("docs");
    let linked = Page::read(&docs.join("README.md")).links;
    for page in pages_under(&docs) {
        let name = page.strip_prefix(&docs).unwrap().to_str().unwrap();
        // The scorecard links to each paper's page.
        let is_exempt = name == "README.md" || name.starts_with("reproduction/");
        assert!(
            is_exempt || linked.iter().any(|link| link == name),
            "add {name} to docs/README.md"
        );
    }
}
