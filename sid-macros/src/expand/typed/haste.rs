//! The tests that stand in for marks in the first pass.

use super::Context;
use super::footprint::local;
use super::link::{Evaluated, Target};
use super::test::Site;
use crate::validate::typed::marks::Distinctness;
use crate::validate::typed::mentions::ungrouped;
use crate::validate::typed::program::{Cell, LocationId, Operand, Step, VariableId, calls};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use syn::Expr;

impl Context<'_> {
    /// The statement that hands the check on to a pass with marks if `is_doubtful`.
    pub(super) fn doubt(&self, is_doubtful: &TokenStream) -> TokenStream {
        let sid = self.sid;
        quote! {
            if __Pass::IS_HASTY && #is_doubtful {
                return #sid::Err(#sid::Stop::Doubtful);
            }
        }
    }

    pub(super) fn can_doubt(&self) -> bool {
        self.marking.ownership.is_some() || self.program.locations.iter().any(|(id, _)| self.listed_range(id).is_some())
    }

    /// The location's `all`, if that is a range of keys. The first pass then only counts.
    pub(super) fn listed_range(&self, location: LocationId) -> Option<&Expr> {
        let is_range = |all: &&Expr| matches!(ungrouped(all), Expr::Range(range) if range.start.is_some() && range.end.is_some() && matches!(range.limits, syn::RangeLimits::HalfOpen(_)));
        self.listing(location).filter(is_range).filter(|_| self.program.locations[location].key.is_some())
    }

    /// The statement that does `if_used` unless the node at `address` is new to the pass. Unsafe code can make
    /// even owners form a cycle, so only a walk that the stack bounds does not watch for one.
    pub(super) fn use_once(
        &self,
        location: LocationId,
        address: &Ident,
        is_bounded: bool,
        if_used: &TokenStream,
    ) -> TokenStream {
        let (used, refute) = (local("used", location), self.refute());
        let (mark, tally) = (
            quote!(if !#used.insert(#address) { #if_used }),
            self.listing(location).map(|_| quote!(#used.count += 1;)),
        );
        let watch = |test: TokenStream| Some(quote!(if !#used.#test(#address) { #refute }));
        let hasty = match &self.marking.by_location[location] {
            Distinctness::Marks => return mark,
            Distinctness::BackLinks(proof) if proof.watches_first => watch(quote!(differs_from_first)),
            Distinctness::Thread => watch(quote!(extends_thread)),
            Distinctness::Owned if !is_bounded => watch(quote!(extends_thread)),
            Distinctness::BackLinks(_) | Distinctness::Owned => tally,
        };
        quote!(if __Pass::IS_HASTY { #hasty } else { #mark })
    }

    /// The statements that give `name` the address of the node that an argument leads to, or else 0.
    pub(super) fn address_of(
        &self,
        argument: &Operand,
        location: LocationId,
        name: &Ident,
        here: VariableId,
    ) -> TokenStream {
        let site = Site::new(self.method, 0, 0, &quote!());
        let known =
            argument.variable().filter(|&variable| self.program.variables[variable].location() == Some(location));
        let Evaluated { statements, value, .. } = match known {
            Some(variable) => Evaluated { statements: quote!(), value: self.value(variable), way: self.way(variable) },
            None => self.link(argument, Target { location, is_followed: false }, format_ident!("link"), here, &site),
        };
        let address = self.address_at(location, &value);
        quote!(#statements let #name = #address;)
    }

    /// The expression for the address of the node at the location in `value`, or else 0.
    fn address_at(&self, location: LocationId, value: &Ident) -> TokenStream {
        let sid = self.sid;
        if self.program.locations[location].key.is_none() {
            return quote!(#value as #sid::usize);
        }
        let find = self.find_node(location, &quote!(break 'find 0));
        quote!('find: {
            let #sid::Some(key) = &#value else { break 'find 0 };
            #find
            address
        })
    }

    /// The statement that refutes a rule if two of the children that `steps` call are one node.
    pub(super) fn keep_children_apart(&self, steps: &[Step], here: VariableId) -> TokenStream {
        let mut statements = TokenStream::new();
        for (location, distinctness) in self.marking.by_location.iter() {
            let Distinctness::BackLinks(proof) = distinctness else { continue };
            let children: Vec<&Operand> =
                calls(steps).filter_map(|call| Some(&call.inputs[proof.roots[call.callee]? - 1])).collect();
            let names: Vec<Ident> = (0..children.len()).map(|position| format_ident!("child_{position}")).collect();
            if children.len() < 2 {
                continue;
            }
            for (position, (child, name)) in children.into_iter().zip(&names).enumerate() {
                let (earlier, refute) = (&names[..position], self.refute());
                statements.extend(self.address_of(child, location, name, here));
                statements
                    .extend((position > 0).then(|| quote!(if (#(#name == #earlier)||*) && #name != 0 { #refute })));
            }
        }
        if statements.is_empty() { statements } else { quote!(if __Pass::IS_HASTY { #statements }) }
    }

    /// The tests on the parts of a node that are followed, if the pass relies on ownership.
    pub(super) fn check_parts(&self, cell: &Cell) -> TokenStream {
        let is_nested = |&&field: &&VariableId| {
            let variable = &self.program.variables[field];
            let member = variable.provenance.as_ref().and_then(|provenance| provenance.member.as_ref());
            self.marking.ownership.is_some()
                && variable.is_followed
                && member.is_some_and(|member| member.path.len() > 1)
        };
        let (sid, parts) = (self.sid, cell.fields.iter().filter(is_nested).map(|&field| self.value(field)));
        parts.map(|part| self.doubt(&quote!(!#sid::lies_within(node, #part)))).collect()
    }

    /// The test on a field whose items are followed, if the pass relies on ownership.
    pub(super) fn check_collection(&self, field: VariableId) -> Option<TokenStream> {
        self.marking.ownership.as_ref().filter(|ownership| ownership.collections.contains(&field))?;
        let (sid, field) = (self.sid, self.value(field));
        Some(self.doubt(&quote!({
            use #sid::{Owning as _, Sharing as _};
            !(&#sid::Collection(#field)).owns_items()
        })))
    }
}
