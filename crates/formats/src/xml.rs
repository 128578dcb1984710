//! Parses XML, and says on which line a fault is.

use flaneur_base::{Error, Result};
use roxmltree::{Document, Node};

/// The parser recurses, so deeper nesting could overflow the stack.
const MAX_DEPTH: usize = 64;

/// Parses XML, after a rough count of its tags has shown that it is not nested too deeply.
pub(crate) fn parse(text: &str) -> Result<Document<'_>> {
    let remedy = "copy or export the file again";
    let mut depth = 0usize;
    for tag in text.split('<').skip(1) {
        let is_declaration_or_comment = tag.starts_with(['?', '!']);
        let closes_itself = || tag.split('>').next().is_some_and(|inside| inside.ends_with('/'));
        if tag.starts_with('/') {
            depth = depth.saturating_sub(1);
        } else if !is_declaration_or_comment && !closes_itself() {
            depth += 1;
        }
        if depth > MAX_DEPTH {
            return Err(Error::new(format!("the XML is nested over {MAX_DEPTH} deep"), remedy));
        }
    }
    Document::parse(text).map_err(|error| {
        let cause = format!("the XML is cut off or damaged: {}", error.to_string().escape_debug());
        Error::new(cause, remedy).at_line(error.pos().row.into())
    })
}

pub(crate) fn children<'a, 'i>(
    node: Node<'a, 'i>,
    name: &str,
) -> impl Iterator<Item = Node<'a, 'i>> {
    node.children().filter(move |child| child.tag_name().name() == name)
}
