use std::path::PathBuf;

use super::*;
use crate::{SchemeInfo, Time};

crate::choice! {
    enum Who {
        All = "all",
        Clients = "clients",
    }
}

crate::settings! {
    struct Sample {
        /// Help on
        /// two lines
        hops: u8 = "sample.hops", default "3" in (1, 255);
        /// Seconds
        wait: Time = "sample.wait", default "1" in (0, 1e6);
        /// A word or auto
        who: Auto<Who> = "sample.who", default "auto";
        /// Nodes
        nodes: NodesOr<Who> = "sample.nodes", default "all";
        /// A file
        file: Option<PathBuf> = "sample.file", default "";
        /// A row
        scheme: &'static SchemeInfo = "sample.scheme", default "none";
    }
}

fn settings() -> Settings {
    let word = |word: &str| Value::Word(word.into());
    let values =
        [Value::Count(3), Value::Real(1.0 / 3.0), Value::Auto, word("all"), word(""), word("hen")];
    Settings(Sample::KEYS.iter().map(|key| key.name).zip(values).collect())
}

#[test]
fn a_field_declares_its_key() {
    let [hops, _, who, .., scheme] = Sample::KEYS else { panic!() };
    assert_eq!((hops.name, hops.default, hops.help), ("sample.hops", "3", "Help on two lines"));
    assert!(matches!(hops.kind, Kind::Count(1, 255)) && !hops.takes_auto);
    assert!(matches!(who.kind, Kind::Choice(["all", "clients"])) && who.takes_auto);
    assert!(matches!(scheme.kind, Kind::Registered(names) if names().contains(&"lacma")));
}

#[test]
fn writing_back_changes_only_what_was_changed() {
    let (mut written, mut expected) = (settings(), settings());
    let mut sample = Sample::read(&written);
    assert_eq!((sample.hops, sample.wait, sample.scheme.name), (3, Time(333_333_333), "hen"));
    assert_eq!((sample.nodes.listed(), &sample.file), (None, &None));
    sample.who.resolve(Who::Clients);
    sample.nodes = NodesOr::Listed(vec![4]);
    sample.write(&mut written);
    expected.set("sample.who", Value::Word("clients".into()));
    expected.set("sample.nodes", Value::Nodes(vec![4]));
    assert_eq!(written, expected);
}
