//! Writing the dual or the field reduction of each set in its place.

use std::collections::BTreeMap;

use segre_geometry::{Canonical, Dimensions, Space};

use super::item::Item;
use super::options::{ExportOptions, Format};
use crate::error::{Error, Result};
use crate::selection::Selection;

pub(super) struct Images<'a> {
    selection: &'a Selection,
    takes_duals: bool,
    /// For each space of the selection, the one that it is reduced to. Empty if there is no reduction.
    reductions: BTreeMap<Dimensions, Space>,
}

impl<'a> Images<'a> {
    pub fn new(selection: &'a Selection, options: &ExportOptions) -> Result<Self> {
        let mut images = Self { selection, takes_duals: options.duals, reductions: BTreeMap::new() };
        if options.duals || options.reduce_to.is_some() {
            selection.require_two_weights("duals and field reductions are written")?;
        }
        if let Some(q) = options.reduce_to {
            for &space in selection.spaces.keys() {
                let reduced = space.reductions().into_iter().find(|reduced| u64::from(reduced.q) == q);
                let refusal = || {
                    Error::Invalid(format!(
                        "GF({q}) is no proper subfield of GF({}), the field of {space}",
                        space.q
                    ))
                };
                images.reductions.insert(space, Space::new(q, reduced.ok_or_else(refusal)?.k.into())?);
            }
        }
        if images.caveat().is_some()
            && matches!(options.format, Format::Latex | Format::Segre | Format::Groups)
        {
            return Err(Error::invalid(
                "the formats latex, segre and groups have no duals or field reductions",
            ));
        }
        if options.format == Format::Weights && (options.complements || images.caveat().is_some()) {
            return Err(Error::invalid("the format weights has no complements, duals or field reductions"));
        }
        Ok(images)
    }

    /// What is written, unless that is the classes themselves.
    pub fn caveat(&self) -> Option<String> {
        let what = match (self.reductions.values().next(), self.takes_duals) {
            (None, false) => return None,
            (None, true) => "the dual".to_owned(),
            (Some(space), false) => format!("the field reduction to GF({})", space.q()),
            (Some(space), true) => format!("the field reduction to GF({}) of the dual", space.q()),
        };
        let repeats =
            if self.reductions.is_empty() { "" } else { " Two classes may have the same reduction." };
        Some(format!(
            "Each set is {what} of a class that is selected. Groups and sizes are those of the classes.{repeats}"
        ))
    }

    /// The space in which the sets of this one are written.
    pub fn space(&self, of: Dimensions) -> &Space {
        self.reductions.get(&of).unwrap_or(&self.selection.spaces[&of])
    }

    /// `None` if the set is written as it is.
    pub fn of(&self, item: &Item) -> Result<Option<Item<'_>>> {
        if !self.takes_duals && self.reductions.is_empty() {
            return Ok(None);
        }
        let space = self.space(item.space.dimensions());
        let set = item.form.support(item.space);
        let set = if self.takes_duals { set.dual(item.space) } else { set };
        let set = set.reduced(item.space, space).unwrap_or(set);
        let parameters = set.parameters(space);
        let parameters =
            parameters.ok_or_else(|| Error::Failed(format!("class {} gives no two-weight code", item.id)))?;
        let canonical = Canonical::of_set(space, &set);
        Ok(Some(Item {
            space,
            id: canonical.id(),
            parameters,
            stabiliser: canonical.stabiliser_order().clone(),
            form: canonical.multiset(),
            is_complement: item.is_complement,
            pairs: None,
        }))
    }
}
