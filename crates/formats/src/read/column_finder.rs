//! Finds the column that has a given role. A role is what a column means, such as the id.

use flaneur_base::Result;

use crate::heading::Headings;
use crate::hints::Hints;
use crate::role::ColumnRole;
use crate::text::Head;

/// Finds columns by role: as the user mapped them, or else by their names.
pub(crate) struct ColumnFinder<'a> {
    pub headings: &'a mut Headings,
    pub head: &'a Head,
    pub hints: &'a Hints,
    /// The roles that the user mapped. A role without a column is switched off.
    pub mapped: Vec<(ColumnRole, Option<usize>)>,
}

impl ColumnFinder<'_> {
    /// Whether the user mapped a column to the role, or an unused column has one of the role's
    /// names.
    pub fn has(&self, role: ColumnRole) -> bool {
        let mapped = self.mapped.iter().find(|(mapped_role, _)| *mapped_role == role);
        mapped.map_or_else(|| self.headings.offers(role.names()), |(_, column)| column.is_some())
    }

    pub fn is_mapped(&self, role: ColumnRole) -> bool {
        self.hints.columns.has(role)
    }

    /// Finds the role's column, if there is one. A column that is found by name is marked as used.
    pub fn optional(&mut self, role: ColumnRole) -> Result<Option<usize>> {
        match self.mapped.iter().find(|(mapped_role, _)| *mapped_role == role) {
            Some(&(_, column)) => Ok(column),
            None => self.headings.optional(role.names()),
        }
    }

    /// Like `optional`, but fails if there is no column. The error says how to map one.
    pub fn required(&mut self, role: ColumnRole) -> Result<usize> {
        self.optional(role)?.ok_or_else(|| {
            let name = role.name();
            let or_frames = if role == ColumnRole::Time {
                ", or <<columns frame=NAME>> with <<fps>>"
            } else {
                ""
            };
            self.headings
                .missing(name, format!("say which it is with <<columns {name}=NAME>>{or_frames}"))
        })
    }
}
