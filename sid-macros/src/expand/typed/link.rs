//! Operands as values: the location that a link leads to, and the user's expressions.

use super::footprint::local;
use super::test::Site;
use super::way::Way;
use super::{Context, located};
use crate::validate::typed::mentions::{bare, ungrouped};
use crate::validate::typed::program::{Code, Kind, LocationId, Operand, VariableId};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote, quote_spanned};
use syn::{Expr, UnOp, spanned::Spanned};

/// An expression for a link.
pub enum Source {
    /// A reference to one that is borrowed for the whole pass.
    Lasting(TokenStream),
    /// The link itself, which may be a temporary.
    Passing(TokenStream),
    /// A reference to one in a pattern.
    Field(TokenStream),
}

/// What a link is read for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// Only its address is wanted.
    Compare,
    /// A walk may start at it.
    Start,
    /// It is a link of a node, and may be followed.
    Descend,
}

/// A location that some statements have worked out.
pub struct Evaluated {
    pub statements: TokenStream,
    pub value: Ident,
    pub way: Ident,
}

/// The name at the root of a place such as `self.a[i].b`.
fn root_of_place(expression: &Expr) -> Option<&Ident> {
    match ungrouped(expression) {
        Expr::Field(field) => root_of_place(&field.base),
        Expr::Index(index) => root_of_place(&index.expr),
        Expr::Paren(inner) => root_of_place(&inner.expr),
        Expr::Unary(inner) if matches!(inner.op, UnOp::Deref(_)) => root_of_place(&inner.expr),
        other => bare(other),
    }
}

impl Context<'_> {
    pub(super) fn is_key(&self, location: LocationId) -> bool {
        self.program.locations[location].key.is_some()
    }

    pub(super) fn value_type(&self, location: LocationId) -> TokenStream {
        self.signatures.value(self.program.locations[location], &self.signatures.check)
    }

    fn null(&self, location: LocationId) -> TokenStream {
        let sid = self.sid;
        if self.is_key(location) { quote!(#sid::None) } else { quote!(#sid::null()) }
    }

    pub(super) fn is_null(&self, location: LocationId, value: &Ident) -> TokenStream {
        let sid = self.sid;
        if self.is_key(location) {
            quote!(match #value { #sid::None => true, #sid::Some(_) => false })
        } else {
            quote!(#value as #sid::usize == 0)
        }
    }

    /// Keys are compared by hand because `Option`'s own `==` is a call in unoptimised code.
    pub(super) fn are_equal(&self, location: LocationId, left: &TokenStream, right: &TokenStream) -> TokenStream {
        let sid = self.sid;
        let Some(key) = &self.program.locations[location].key else { return quote!(#left == #right) };
        let same = quote_spanned!(located(key.ty.span())=> *left == *right);
        quote! {
            match (&#left, &#right) {
                (#sid::Some(left), #sid::Some(right)) => #same,
                (#sid::None, #sid::None) => true,
                _ => false,
            }
        }
    }

    /// A copy of a location.
    fn copy(&self, variable: VariableId) -> TokenStream {
        let (sid, value) = (self.sid, self.value(variable));
        match &self.program.locations[self.program.location_of(variable)].key {
            Some(key) => {
                let clone = quote_spanned!(located(key.ty.span())=> <_ as #sid::Clone>::clone(key));
                quote!(match &#value { #sid::Some(key) => #sid::Some(#clone), #sid::None => #sid::None })
            }
            None => quote!(#value),
        }
    }

    /// The expression for a value's text, if its type is `Debug`.
    pub(super) fn text_of(&self, value: &impl quote::ToTokens) -> TokenStream {
        let sid = self.sid;
        let borrowed = quote_spanned!(located(value.span())=> &#value);
        quote!((&#sid::Show(#borrowed)).text())
    }

    /// The expression for a location as messages have it.
    pub(super) fn shown(&self, location: LocationId, value: &Ident) -> TokenStream {
        let (sid, key) = (self.sid, self.text_of(&quote!(*key)));
        if self.is_key(location) {
            quote!(match &#value { #sid::Some(key) => #sid::Shown::Key(#key), #sid::None => #sid::Shown::Null })
        } else {
            quote!(#sid::Shown::pointer(#value))
        }
    }

    /// The statements that give the locations in an expression the user's names. Its `null` has the
    /// type of the first of them, or else that of the `target`.
    pub(super) fn aliases(&self, code: &Code, target: Option<LocationId>) -> TokenStream {
        let locations =
            code.mentions.iter().copied().filter(|&variable| self.program.variables[variable].is_location());
        let null_type = locations.clone().next().map(|first| self.program.location_of(first)).or(target);
        let null = code.null.as_ref().zip(null_type).map(|(name, location)| {
            let (ty, null) = (self.value_type(location), self.null(location));
            quote!(let #name: #ty = #null;)
        });
        let aliases = locations.map(|variable| {
            let (name, value) = (&self.program.variables[variable].name, self.copy(variable));
            quote!(let #name = #value;)
        });
        quote!(#(#aliases)* #null)
    }

    /// The statements that an operand needs first, and its expression as data.
    pub(super) fn datum(&self, operand: &Operand) -> (TokenStream, TokenStream) {
        match operand {
            &Operand::Variable(variable, _) if self.program.variables[variable].is_location() => {
                (quote!(), self.copy(variable))
            }
            &Operand::Variable(variable, at) => {
                let mut value = self.value(variable);
                value.set_span(value.span().located_at(at));
                (quote!(), quote!(#value))
            }
            Operand::Code(code) => (self.aliases(code, None), quote::ToTokens::to_token_stream(&code.expression)),
            Operand::Null => unreachable!("`null` as data is an error"),
        }
    }

    /// The expression for where a link leads, before the location type's own null is applied.
    pub(super) fn convert_link(&self, source: &Source, id: LocationId, purpose: Purpose) -> TokenStream {
        let (sid, check, location) = (self.sid, &self.signatures.check, self.program.locations[id]);
        let (Source::Lasting(tokens) | Source::Passing(tokens) | Source::Field(tokens)) = source;
        let (at, is_followed) = (located(tokens.span()), purpose != Purpose::Compare);
        let reference = if let Source::Passing(link) = source { quote_spanned!(at=> &(#link)) } else { tokens.clone() };
        if let Some(key) = &location.key {
            let key = super::signature::with_lifetime(&key.ty, check);
            return quote_spanned!(at=> match #reference { link => <_ as #sid::Key<#key, _>>::key(link) });
        }
        let access = match source {
            _ if is_followed => self.signatures.access(location, self.is_unguarded),
            Source::Lasting(_) | Source::Passing(_) if location.vouched.is_none() => quote!(#sid::Compared),
            _ => self.signatures.access(location, false),
        };
        let node = self.signatures.node(location);
        let as_link = quote_spanned!(at=> <_ as #sid::Link<#node, _, #access>>);
        let address = quote_spanned!(at=> #as_link::address(link, keeper));
        let opened = match source {
            _ if !is_followed => return quote_spanned!(at=> match #reference { link => unsafe { #address } }),
            Source::Passing(_) => {
                quote_spanned!(at=> #as_link::open_passing(link, keeper, #sid::PhantomData::<fn(&#check ()) -> &#check ()>))
            }
            _ => quote_spanned!(at=> #as_link::open::<true>({ let lasting: &#check _ = link; lasting }, keeper)),
        };
        // Opening a cell behind a raw pointer would touch it, and one that is not listed may be freed.
        let listed = local("listed", id);
        let opened = match self.listing(id).and(location.vouched) {
            Some(_) => {
                quote_spanned!(at=> if #as_link::guards(link) && !#listed.contains(#address.addr()) { #address } else { #opened })
            }
            None => opened,
        };
        let owns = if let Source::Passing(_) = source { quote!(refers_to_owner) } else { quote!(owns) };
        let doubt = (purpose == Purpose::Descend && self.marking.ownership.is_some())
            .then(|| self.doubt(&quote_spanned!(at=> !#as_link::#owns(link, keeper))));
        quote_spanned!(at=> match #reference { link => { let opened = unsafe { #opened }; #doubt opened } })
    }

    /// The expression for where a link leads.
    pub(super) fn evaluate_link(&self, source: &Source, id: LocationId, purpose: Purpose) -> TokenStream {
        let value = self.convert_link(source, id, purpose);
        if self.program.locations[id].null.is_none() {
            return value;
        }
        let (sentinel, null) = (local("null", id), self.null(id));
        let is_sentinel = self.are_equal(id, &quote!(value), &quote!(*#sentinel));
        quote!({
            let value = #value;
            if #is_sentinel { #null } else { value }
        })
    }

    /// The statement that reports a link that could not be read. A pass that only decides asks at its end.
    pub(super) fn check_obstacle(&self, location: LocationId, site: &Site, way: &TokenStream) -> Option<TokenStream> {
        let (sid, site) = (self.sid, self.site(site));
        (!self.is_key(location)).then(|| {
            quote! {
                if __Pass::EXPLAINS {
                    if let #sid::Some(obstacle) = keeper.obstacle {
                        let way = #way;
                        pass.test();
                        pass.fail(#site, #sid::Fault::Obstructed(obstacle), way, __Pass::NOWHERE);
                        return #sid::Err(#sid::Stop::Refuted);
                    }
                }
            }
        })
    }

    fn source(&self, operand: &Operand) -> Source {
        let (_, tokens) = self.datum(operand);
        let is_field = |variable: &VariableId| matches!(self.program.variables[*variable].kind, Kind::Field);
        match operand {
            Operand::Variable(variable, _) if is_field(variable) => Source::Field(tokens),
            Operand::Code(code) => {
                let is_root = |name: &Ident, variable: &VariableId| {
                    is_field(variable) && self.program.variables[*variable].name == *name
                };
                let lasts =
                    |root: &Ident| root == "self" || code.mentions.iter().any(|variable| is_root(root, variable));
                if bare(&code.expression).is_none() && root_of_place(&code.expression).is_some_and(lasts) {
                    Source::Lasting(quote_spanned!(located(tokens.span())=> &#tokens))
                } else {
                    Source::Passing(tokens)
                }
            }
            _ => Source::Passing(tokens),
        }
    }

    fn record_link(
        &self,
        location: LocationId,
        value: &TokenStream,
        way: Way,
        site: &Site,
        into: &Evaluated,
    ) -> TokenStream {
        let (Way { from, label }, Evaluated { value: name, way, .. }) = (way, into);
        let (ty, shown, obstacle) =
            (self.value_type(location), self.shown(location, name), self.check_obstacle(location, site, &quote!(#way)));
        quote! {
            let #way = if __Pass::EXPLAINS { #from } else { __Pass::NOWHERE };
            let #name: #ty = #value;
            let #way = if __Pass::EXPLAINS { pass.link(#way, &#label, &|| #shown) } else { #way };
            #obstacle
        }
    }

    /// Works out an operand as a location like `target`, in the locals `name` and `name_way`.
    pub(super) fn link(
        &self,
        operand: &Operand,
        target: Target,
        name: Ident,
        here: VariableId,
        site: &Site,
    ) -> Evaluated {
        let location = target.location;
        let purpose = match operand.mentions() {
            _ if !target.is_followed => Purpose::Compare,
            [] => Purpose::Start,
            _ => Purpose::Descend,
        };
        let way = format_ident!("{name}_way", span = proc_macro2::Span::call_site());
        let mut result = Evaluated { statements: quote!(), way, value: name };
        let (value, way) = (&result.value, &result.way);
        result.statements = match operand {
            Operand::Null => {
                let (ty, null) = (self.value_type(location), self.null(location));
                quote!(let (#value, #way): (#ty, _) = (#null, __Pass::NOWHERE);)
            }
            &Operand::Variable(variable, _) if self.program.variables[variable].location() == Some(location) => {
                let (copy, known) = (self.copy(variable), self.way(variable));
                quote!(let #value = #copy; let #way = #known;)
            }
            &Operand::Variable(variable, _) => {
                let link = self.evaluate_link(&self.source(operand), location, purpose);
                self.record_link(location, &link, self.way_of_variable(variable, here), site, &result)
            }
            Operand::Code(code) => {
                let link = self.evaluate_link(&self.source(operand), location, purpose);
                let (aliases, record) = (
                    self.aliases(code, Some(location)),
                    self.record_link(location, &link, self.way_of_link(code, here), site, &result),
                );
                quote!(#aliases #record)
            }
        };
        result
    }

    /// What a variable that is a location needs of a link.
    pub(super) fn target(&self, variable: VariableId) -> Target {
        Target {
            location: self.program.location_of(variable),
            is_followed: self.program.variables[variable].is_followed,
        }
    }

    /// The statements that make the input `variable` of a method from the reference in `name`.
    pub(super) fn input_link(&self, variable: VariableId, name: &Ident) -> TokenStream {
        let Target { location, is_followed } = self.target(variable);
        // The method's bound is that of a link to follow.
        let purpose = if is_followed || self.is_unguarded { Purpose::Start } else { Purpose::Compare };
        let link = self.evaluate_link(&Source::Field(quote!(#name)), location, purpose);
        let into = Evaluated { statements: quote!(), value: self.value(variable), way: self.way(variable) };
        let way = Way { from: quote!(__Pass::NOWHERE), label: name.to_string() };
        self.record_link(location, &link, way, &self.site_outside_rules(name), &into)
    }
}

/// What a link is to become.
#[derive(Clone, Copy)]
pub struct Target {
    pub location: LocationId,
    pub is_followed: bool,
}
