//! An XML file as a stream of tags and text.

use quick_xml::escape::resolve_predefined_entity;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Error, Reader};

use super::text::Text;
use crate::BadInput;
use crate::error::quoted;

const MAX_DEPTH: usize = 32;

/// The root's depth is 0. A tag that closes itself is opened and then closed.
pub(crate) enum Piece<'a> {
    Open { tag: &'a BytesStart<'a>, depth: usize },
    Close { depth: usize },
    Text(&'a str),
    Comment(&'a str),
}

/// Hands over each piece with its line. `if_cut_short` is the problem with a file that ends early.
pub(crate) fn each_piece(
    text: &mut Text,
    if_cut_short: &str,
    mut take: impl FnMut(usize, Piece) -> Result<(), String>,
) -> Result<(), BadInput> {
    let (mut reader, mut buffer, mut depth) = (Reader::from_reader(text), Vec::new(), 0);
    loop {
        buffer.clear();
        let line = reader.get_mut().begin_piece();
        let taken = match reader.read_event_into(&mut buffer) {
            Ok(Event::Start(_)) if depth == MAX_DEPTH => Err("tags nest too deeply".into()),
            Ok(Event::Start(tag)) => {
                depth += 1;
                take(line, Piece::Open { tag: &tag, depth: depth - 1 })
            }
            Ok(Event::Empty(tag)) => take(line, Piece::Open { tag: &tag, depth })
                .and_then(|()| take(line, Piece::Close { depth })),
            Ok(Event::End(_)) => {
                depth = depth.saturating_sub(1);
                take(line, Piece::Close { depth })
            }
            Ok(Event::Text(content)) => take(line, Piece::Text(&content)),
            Ok(Event::CData(content)) => take(line, Piece::Text(&content)),
            Ok(Event::GeneralRef(name)) => {
                take(line, Piece::Text(resolve_predefined_entity(&name).unwrap_or(&name)))
            }
            Ok(Event::Comment(comment)) => take(line, Piece::Comment(&comment)),
            Ok(Event::Eof) if depth == 0 => return Ok(()),
            Ok(Event::Eof) => Err(if_cut_short.into()),
            Ok(_) => Ok(()),
            Err(Error::Io(error)) => Err(error.to_string()),
            Err(error) => Err(format!("this is not complete XML: {}", quoted(&error.to_string()))),
        };
        taken.map_err(|problem| reader.get_ref().fault(line, problem))?;
    }
}

/// The name of the root, if these first lines are XML; empty if they do not reach it.
pub(crate) fn root(head: &str) -> Option<String> {
    let mut reader = Reader::from_str(Some(head.trim_start()).filter(|it| it.starts_with('<'))?);
    loop {
        match reader.read_event() {
            Ok(Event::Start(tag) | Event::Empty(tag)) => return Some(local_name(&tag).into()),
            Ok(Event::Eof) | Err(_) => return Some(String::new()),
            Ok(_) => {}
        }
    }
}

/// Without the prefix of its namespace.
pub(crate) fn local_name<'a>(tag: &'a BytesStart) -> &'a str {
    tag.name().0.rsplit(':').next().unwrap_or_default()
}
