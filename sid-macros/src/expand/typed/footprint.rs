//! What a pass keeps for each location type: its null, the nodes that it has used, and those of `all`.

use super::link::{Purpose, Source};
use super::signature::{elides_lifetime, with_lifetime};
use super::{Context, located};
use crate::validate::typed::program::{Action, LocationId, Rule, Step, VariableId};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote, quote_spanned};
use sid_core::internal::plan::Id;
use syn::{Expr, spanned::Spanned};

/// The local with this purpose for a location type.
pub fn local(purpose: &str, location: LocationId) -> Ident {
    format_ident!("{purpose}_of_{}", location.index())
}

/// Something that all functions of a pass share.
pub struct Shared {
    pub name: Ident,
    pub ty: TokenStream,
}

impl Context<'_> {
    /// The location's `all`, if the method reads its nodes at all.
    pub(super) fn listing(&self, location: LocationId) -> Option<&Expr> {
        self.program.locations[location].all.as_ref().filter(|_| self.is_read[location])
    }

    pub(super) fn shared(&self) -> Vec<Shared> {
        let (sid, check) = (self.sid, &self.signatures.check);
        let mut shared = vec![
            Shared { name: format_ident!("pass"), ty: quote!(&mut __Pass) },
            Shared { name: format_ident!("keeper"), ty: quote!(&mut #sid::Keeper<'_>) },
        ];
        shared.extend(self.burns_fuel.then(|| Shared { name: format_ident!("fuel"), ty: quote!(&mut #sid::Fuel) }));
        for (id, location) in self.program.locations.iter() {
            let (node, value) = (self.signatures.node(location), self.signatures.value(location, check));
            let mut add = |purpose: &str, ty: TokenStream| shared.push(Shared { name: local(purpose, id), ty });
            if location.null.is_some() {
                add("null", quote!(&#value));
            }
            if self.is_read[id] {
                add("used", quote!(&mut #sid::Nodes<#node>));
            }
            if self.listing(id).is_some() {
                add("listed", quote!(&#sid::Listed<#node>));
            }
            if let Some(key) = location.key.as_ref().filter(|_| self.listed_range(id).is_some()) {
                let key = with_lifetime(&key.ty, check);
                add("range", quote!(&#sid::Range<#key>));
            }
            if let Some(key) = location.key.as_ref().filter(|_| self.is_read[id]) {
                let key = with_lifetime(&key.ty, check);
                add("views", quote!(&mut #sid::Views<#key>));
            }
        }
        shared
    }

    /// The closure that is a key location's `at`. It is made before any variable of a rule is in scope.
    pub(super) fn declare_at(&self, id: LocationId) -> Option<TokenStream> {
        let key = self.program.locations[id].key.as_ref()?;
        let (sid, name, pattern, at) = (self.sid, local("at", id), &key.pattern, &key.at);
        let ty = with_lifetime(&key.ty, &self.signatures.check);
        let body = quote_spanned!(located(at.span())=> -> #sid::Option<_> { #at });
        Some(quote!(let #name = #sid::identity(#[inline(always)] |#pattern: #ty| #body);))
    }

    /// `Found`, as the trait of what `at` gives.
    pub(super) fn found_trait(&self, id: LocationId) -> TokenStream {
        let (sid, location) = (self.sid, self.program.locations[id]);
        let (node, access) = (self.signatures.node(location), self.signatures.access(location, self.is_unguarded));
        let at = location.key.as_ref().map_or(location.name.span(), |key| key.at.span());
        let key = location.key.as_ref().map(|key| with_lifetime(&key.ty, &self.signatures.check));
        quote_spanned!(located(at)=> <_ as #sid::Found<#node, #key, _, #access>>)
    }

    /// The statements that give `address` for the `key` of this location type, or else do `otherwise`.
    pub(super) fn find_node(&self, id: LocationId, otherwise: &TokenStream) -> TokenStream {
        let (sid, at, views, found) = (self.sid, local("at", id), local("views", id), self.found_trait(id));
        let place =
            self.program.locations[id].key.as_ref().map_or_else(proc_macro2::Span::call_site, |key| key.at.span());
        let identity = quote_spanned!(located(place)=> #found::identity(&found, key, #views));
        let ty = self.program.locations[id].key.as_ref().map_or(place, |key| key.ty.span());
        let copy = quote_spanned!(located(ty)=> <_ as #sid::Clone>::clone(key));
        quote! {
            let #sid::Some(found) = #at(#copy) else { #otherwise };
            let address = #identity;
        }
    }

    /// A loop over the nodes that `all` lists, with `value` and `address` for each.
    fn for_each_listed(&self, id: LocationId, all: &Expr, body: &TokenStream) -> TokenStream {
        let (sid, value) = (self.sid, format_ident!("value"));
        let link =
            self.evaluate_link(&Source::Passing(quote_spanned!(located(all.span())=> item)), id, Purpose::Compare);
        let obstacle = self.check_obstacle(id, &self.site_outside_rules(all), &self.root_way(all));
        let find = match self.program.locations[id].key {
            Some(_) => {
                let find = self.find_node(id, &quote!(continue));
                quote!(let #sid::Some(key) = &value else { continue }; #find)
            }
            None => quote! {
                let address = value.addr();
                if address == 0 {
                    continue;
                }
            },
        };
        quote! {
            for item in #all {
                let #value = #link;
                #obstacle
                #find
                #body
            }
        }
    }

    /// The statements with which a pass starts.
    pub(super) fn declare_state(&self) -> TokenStream {
        let (sid, mut statements) = (self.sid, TokenStream::new());
        if self.burns_fuel {
            let steps =
                self.program.predicates[self.method].budget.map_or(quote!(#sid::Fuel::BASE), |steps| quote!(#steps));
            statements.extend(quote!(let fuel = &mut #sid::Fuel(#steps);));
        }
        for (id, location) in self.program.locations.iter() {
            let [null, used, listed, views] = ["null", "used", "listed", "views"].map(|purpose| local(purpose, id));
            let node = self.signatures.node(location);
            // The keeper drops views and temporaries from the last to the first. One that is covariant
            // cannot be made to refer to a later one.
            if elides_lifetime(&location.node) {
                let (check, shorter) = (&self.signatures.check, &self.signatures.data);
                let shortened = with_lifetime(&location.node, shorter);
                statements.extend(quote_spanned! {located(location.node.span())=>
                    let _: for<#shorter> fn(*const #node, &#shorter &#check ()) -> *const #shortened = |node, _| node;
                });
            }
            if let Some(link) = &location.null {
                let value = self.convert_link(&Source::Passing(quote!(#link)), id, Purpose::Compare);
                let obstacle = self.check_obstacle(id, &self.site_outside_rules(link), &self.root_way(link));
                statements.extend(quote!(let #null = &#value; #obstacle));
            }
            if self.is_read[id] {
                statements.extend(quote!(let #used = &mut #sid::Nodes::<#node>::none();));
                statements.extend(location.key.as_ref().map(|_| quote!(let #views = &mut { #sid::Views::NONE };)));
            }
            if let Some(all) = self.listing(id) {
                let (at, fill) =
                    (self.declare_at(id), self.for_each_listed(id, all, &quote!(#listed.insert(address);)));
                let range = local("range", id);
                let fill = match self.listed_range(id) {
                    Some(_) => quote!(let #range = &(#all); if !__Pass::IS_HASTY { #fill }),
                    None => fill,
                };
                statements.extend(quote! {
                    let #listed = &mut #sid::Listed::<#node>::none();
                    #at
                    #fill
                });
            }
        }
        statements
    }

    /// The loop that tells the pass of each listed node that it has not used.
    fn report_leaks(&self, id: LocationId) -> Option<TokenStream> {
        let (used, name) = (local("used", id), self.program.locations[id].name.to_string());
        let shown = self.shown(id, &format_ident!("value"));
        let report = quote! {
            if #used.insert(address) {
                pass.leak(#name, address, &|| #shown);
            }
        };
        Some(self.for_each_listed(id, self.listing(id)?, &report))
    }

    /// Whether a step comes after all that the method does with nodes. If it fails, a leak is the likely cause.
    pub(super) fn follows_walk(&self, action: &Action) -> bool {
        let follows = |rule: &Rule| {
            let walks = |step: &Step| step.action.descends() || matches!(step.action, Action::Cell(_));
            let after = rule.steps.iter().rposition(walks).map_or(rule.steps.len(), |last| rule.guard.max(last + 1));
            rule.steps[after..].iter().any(|step| std::ptr::eq(&step.action, action))
        };
        self.program.predicates[self.method].rules.iter().any(follows)
            && !self.program.call_graph().recursive()[self.method]
    }

    /// The statement that looks for leaks too if such a step has failed.
    pub(super) fn add_leaks_to_failure(&self) -> Option<TokenStream> {
        let reports: Vec<_> = self.program.locations.iter().filter_map(|(id, _)| self.report_leaks(id)).collect();
        (!reports.is_empty()).then(|| quote!(#(if __Pass::EXPLAINS && pass.seeks_leaks() { #reports })*))
    }

    /// The statements that fail if a listed node is left over. Only listed nodes are ever used.
    pub(super) fn find_leaks(&self) -> TokenStream {
        let sid = self.sid;
        let leaks = self.program.locations.iter().filter_map(|(id, _)| {
            let (used, listed, report_each) = (local("used", id), local("listed", id), self.report_leaks(id)?);
            let range = local("range", id);
            // Keys of the range may be null, vacant or name one node, which only a careful pass finds out.
            let (by_range, by_set) = match self.listed_range(id) {
                Some(_) => (
                    self.doubt(&quote!(#used.count != #sid::Iterator::count(#sid::Clone::clone(#range)))),
                    quote!(!__Pass::IS_HASTY &&),
                ),
                None => (quote!(), quote!()),
            };
            Some(quote! {
                #by_range
                if #by_set #used.count != #listed.count() {
                    if __Pass::EXPLAINS {
                        #report_each
                    }
                    return #sid::Err(#sid::Stop::Refuted);
                }
            })
        });
        leaks.collect()
    }

    /// The statement that takes the node of `source` into use.
    pub(super) fn claim(&self, source: VariableId, use_once: &TokenStream) -> TokenStream {
        let (sid, way) = (self.sid, self.way(source));
        let grows = self.burns_fuel && self.program.predicates[self.method].budget.is_none();
        let refuel = grows.then(|| quote!(fuel.0 += #sid::Fuel::PER_NODE;));
        quote! {
            #use_once
            if __Pass::EXPLAINS {
                pass.used(#way);
            }
            #refuel
        }
    }

    /// The statements for one step that uses no node.
    pub(super) fn burn(&self) -> TokenStream {
        let sid = self.sid;
        quote! {
            if fuel.0 == 0 {
                return #sid::Err(#sid::Stop::Exhausted);
            }
            fuel.0 -= 1;
        }
    }
}
