//! The variables of a plan, as the code of one function has them.

use super::names::{Names, located};
use super::types;
use crate::typed::parse::syntax::Location;
use crate::typed::plan::lifetimes::with_lifetime;
use crate::typed::plan::model::{Part, Plan};
use crate::typed::plan::ops::Local;
use crate::typed::validate::program::{Code, Kind, LocationId, VariableId};
use proc_macro2::TokenStream;
use quote::{ToTokens, quote, quote_spanned};
use syn::{Ident, Index, spanned::Spanned};

#[derive(Clone, Copy)]
pub struct Scope<'a> {
    pub plan: &'a Plan<'a>,
    pub names: &'a Names,
    /// False in code that no pass which observes runs. It has no events and no paths.
    pub observes: bool,
    /// How many loops of the rule are around it.
    pub depth: usize,
    /// The variable that a probe has already given the user's name.
    pub probed: Option<VariableId>,
}

impl<'a> Scope<'a> {
    pub fn receiver(self) -> Ident {
        Ident::new("self", self.plan.program.block.receiver)
    }

    pub fn location_of(self, variable: VariableId) -> &'a Location {
        self.plan.program.locations[self.plan.location_of(variable)]
    }

    /// The function that shows a node.
    pub fn contents_of(self, location: LocationId) -> Ident {
        self.names.contents_of(&self.plan.program.predicates[self.plan.method].syntax.name, location)
    }

    /// The field of the pass's state that holds a part, if the plan has it.
    pub fn part(self, part: Part) -> Option<TokenStream> {
        let (check, position) = (&self.names.check, Index::from(self.plan.parts.iter().position(|&it| it == part)?));
        Some(quote!(#check.parts.#position))
    }

    pub fn value(self, variable: VariableId) -> Ident {
        self.names.local(Local::Value(variable), &self.plan.variables[variable])
    }

    pub fn local(self, local: Local) -> TokenStream {
        match local {
            Local::Path(_) if !self.observes => self.path(None),
            _ => self.names.local(local, &self.plan.variables[local.variable()]).into_token_stream(),
        }
    }

    pub fn path(self, variable: Option<VariableId>) -> TokenStream {
        let pass = &self.names.pass_type;
        variable.map_or(quote!(#pass::NOWHERE), |variable| self.local(Local::Path(variable)))
    }

    /// The pattern that binds a local.
    pub fn binding(self, local: Local) -> TokenStream {
        let name = self.local(local);
        match local {
            Local::Path(_) if !self.observes => quote!(_),
            Local::Path(place) if !self.plan.variables[place].is_location() => quote!(mut #name),
            Local::Iterator(_) | Local::Items(_) => quote!(mut #name),
            _ => name,
        }
    }

    /// Whether a location is a `Pointer`, through which its node can be read.
    pub fn is_pointer(self, variable: VariableId) -> bool {
        let it = &self.plan.variables[variable];
        it.is_followed && it.is_location() && self.location_of(variable).key.is_none()
    }

    /// The type of a local that a function takes or gives. In a signature, it needs every lifetime named.
    pub fn type_of(self, local: Local, in_signature: bool) -> TokenStream {
        let Names { sid, pass_type, check_lifetime, data_lifetime, .. } = self.names;
        let Local::Value(id) = local else { return quote!(#pass_type::Path) };
        match &self.plan.variables[id].kind {
            Kind::Data(Some(ty)) if in_signature => {
                let lifetime = if self.plan.variables[id].is_followed { check_lifetime } else { data_lifetime };
                with_lifetime(ty, lifetime).into_token_stream()
            }
            Kind::Data(ty) => quote!(#ty),
            _ if self.is_pointer(id) => {
                let node = types::node(self.names, self.location_of(id));
                quote!(#sid::Pointer<#check_lifetime, #node>)
            }
            _ => types::value(self.names, self.location_of(id), check_lifetime),
        }
    }

    /// A variable as the user's expressions have it. A location is copied.
    pub fn plain(self, variable: VariableId) -> TokenStream {
        let (sid, value) = (&self.names.sid, self.value(variable));
        match self.plan.variables[variable].location().and_then(|id| self.plan.program.locations[id].key.as_ref()) {
            Some(key) => {
                let [mut sid, mut value] = [sid.clone(), value];
                [&mut sid, &mut value].into_iter().for_each(|name| name.set_span(located(key.ty.span())));
                quote_spanned!(located(key.ty.span())=> #sid::copy_key(&#value))
            }
            None if self.is_pointer(variable) => quote!(#value.address),
            None => quote!(#value),
        }
    }

    /// A variable as the value of `target`.
    pub fn converted(self, variable: VariableId, target: VariableId) -> TokenStream {
        if self.is_pointer(target) { self.value(variable).into_token_stream() } else { self.plain(variable) }
    }

    /// The null of a location type, as the user's expressions have it.
    pub fn null(self, location: LocationId) -> TokenStream {
        let sid = &self.names.sid;
        if self.plan.program.locations[location].key.is_some() { quote!(#sid::None) } else { quote!(#sid::null()) }
    }

    /// The statements that give the locations in an expression the user's names. Its `null` has the
    /// type of the first of them, or else that of the `target`.
    pub fn aliases(self, code: &Code, target: Option<LocationId>) -> TokenStream {
        let variables = &self.plan.variables;
        let locations: Vec<VariableId> =
            code.mentions.iter().copied().filter(|&id| variables[id].is_location()).collect();
        let null_type = locations.first().map(|&first| self.plan.location_of(first)).or(target);
        let null = code.null.as_ref().zip(null_type).map(|(name, location)| {
            let ty = types::value(self.names, self.plan.program.locations[location], &self.names.check_lifetime);
            let null = self.null(location);
            quote!(let #name: #ty = #null;)
        });
        let unnamed = locations.into_iter().filter(|&id| self.probed != Some(id));
        let (names, values): (Vec<_>, Vec<_>) = unnamed.map(|id| (&variables[id].name, self.plain(id))).unzip();
        // A comparison has the locations in it under other names.
        let replaced = names
            .iter()
            .copied()
            .chain(code.null.iter().filter(|_| null.is_some()))
            .filter(|_| !code.comparisons.is_empty());
        quote!(#(let #names = #values;)* #null #(let _ = &#replaced;)*)
    }
}
