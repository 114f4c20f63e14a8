//! Asking for nodes before a pass needs them.

use super::Context;
use super::footprint::local;
use super::points::variant;
use crate::validate::typed::program::{Action, Cell, LocationId, Step, VariableId, calls};
use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use sid_core::internal::plan::PredicateId;

impl Context<'_> {
    /// The position of the first input at which a predicate may read a node, and its location type.
    fn root(&self, predicate: PredicateId) -> Option<(usize, LocationId)> {
        self.program.predicates[predicate].inputs.iter().enumerate().find_map(|(position, &input)| {
            let location = self.program.variables[input].location().filter(|&location| self.is_read[location])?;
            self.program.variables[input].is_followed.then_some((position, location))
        })
    }

    /// The statement that asks for the nodes of all but the first call that `steps` make into `group`.
    pub(super) fn ask_for_children(
        &self,
        steps: &[Step],
        group: &[PredicateId],
        known: &[VariableId],
        here: VariableId,
    ) -> TokenStream {
        let (sid, address) = (self.sid, format_ident!("child"));
        let requests = calls(steps).filter(|call| group.contains(&call.callee)).skip(1).filter_map(|call| {
            let (position, location) =
                self.root(call.callee).filter(|&(_, location)| self.program.locations[location].key.is_none())?;
            let child = Some(&call.inputs[position])
                .filter(|child| child.variable().is_some_and(|child| known.contains(&child)))?;
            let (find, node) = (
                self.address_of(child, location, &address, here),
                self.signatures.node(self.program.locations[location]),
            );
            Some(quote!(if #sid::LOOKS_AHEAD { #find #sid::prefetch_node::<#node>(#address); }))
        });
        requests.collect()
    }

    /// The statement that asks for what the fields of `node` point to, if it matches the cell.
    fn ask_for_parts(&self, cell: &Cell) -> TokenStream {
        let (sid, pattern, fields) = (self.sid, &cell.pattern, cell.fields.iter().map(|&field| self.value(field)));
        quote!(if let #pattern = node { #((&#sid::Part(#fields)).prefetch();)* })
    }

    /// The statements that ask for what a call of `predicate` will read at `root`, its input at `position`.
    fn ask_at_root(&self, predicate: PredicateId, position: usize, id: LocationId) -> TokenStream {
        let (sid, predicate, location) = (self.sid, &self.program.predicates[predicate], self.program.locations[id]);
        let node = self.signatures.node(location);
        if location.key.is_some() {
            let (at, found) = (local("at", id), self.found_trait(id));
            return quote! {
                if let (#sid::Stage::Node, #sid::Some(key)) = (stage, root) {
                    if let #sid::Some(found) = #at(#sid::Clone::clone(key)) {
                        #found::prefetch(&found);
                    }
                }
            };
        }
        // A raw pointer is known to be valid only once a rule has come to its cell.
        let steps = predicate.rules.iter().filter(|_| location.vouched.is_none()).flat_map(|rule| &rule.steps);
        let parts = steps.filter_map(|step| match &step.action {
            Action::Cell(cell) if cell.source == predicate.inputs[position] => Some(self.ask_for_parts(cell)),
            _ => None,
        });
        let parts: Vec<TokenStream> = parts.collect();
        let parts = parts.split_first().map(|(first, others)| {
            quote! {
                use #sid::{Flat as _, Indirect as _};
                if root.addr() > #sid::GONE {
                    let node = unsafe { &**root };
                    #first #(else #others)*
                }
            }
        });
        quote! {
            match stage {
                #sid::Stage::Node => #sid::prefetch_node::<#node>(root.addr()),
                #sid::Stage::Parts => { #parts }
            }
        }
    }

    /// The expression that asks for one `stage` of what `call` will read.
    pub(super) fn ask_ahead(&self, group: &[PredicateId]) -> TokenStream {
        let arm = |&member: &PredicateId| {
            let name = variant(member);
            let Some((position, location)) = self.root(member) else { return quote!(__Call::#name(..) => {}) };
            let earlier = self.slots(&self.program.predicates[member].inputs[..position]);
            let (skipped, ask) = (earlier.iter().map(|_| quote!(_)), self.ask_at_root(member, position, location));
            quote!(__Call::#name(#(#skipped,)* root, ..) => { #ask })
        };
        let arms = group.iter().map(arm);
        quote!(match call { #(#arms)* })
    }
}
