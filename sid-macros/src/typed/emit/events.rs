//! Every call of a pass. Each is behind a constant, so a pass that does not observe pays nothing for it even
//! without optimisation.

use super::names::{Names, located};
use super::scope::Scope;
use crate::expand::number;
use crate::parse::text::type_name;
use crate::typed::plan::model::{Fault, Site};
use crate::typed::plan::ops::{Link, Local, Path, Purpose, Rule, SiteId};
use crate::typed::validate::program::VariableId;
use proc_macro2::TokenStream;
use quote::{ToTokens, quote, quote_spanned};
use sid_core::internal::plan::{Id, PredicateId};
use syn::{ext::IdentExt, spanned::Spanned};

/// A name, and an expression for a value that a message may show.
pub type Value = (String, TokenStream);

fn observed(scope: Scope<'_>, statements: TokenStream) -> Option<TokenStream> {
    let pass = &scope.names.pass_type;
    scope.observes.then(|| quote!(if #pass::OBSERVES { #statements }))
}

/// An event that gives nothing.
fn tell(scope: Scope<'_>, event: TokenStream) -> Option<TokenStream> {
    let check = &scope.names.check;
    observed(scope, quote!(#check.pass.#event;))
}

/// An event whose answer is whether `values` are wanted.
fn offer(scope: Scope<'_>, event: TokenStream, values: &[Value]) -> Option<TokenStream> {
    if values.is_empty() {
        return tell(scope, event);
    }
    let Names { check, pass_type, .. } = scope.names;
    let (names, texts) = (values.iter().map(|(name, _)| name), values.iter().map(|(_, value)| text(scope, value)));
    scope
        .observes
        .then(|| quote!(if #pass_type::OBSERVES && #check.pass.#event { #(#check.pass.value(#names, #texts);)* }))
}

/// An event that gives a variable its path.
fn name_path(scope: Scope<'_>, variable: VariableId, event: TokenStream) -> Option<TokenStream> {
    let (Names { check, pass_type, .. }, path) = (scope.names, scope.binding(Local::Path(variable)));
    scope
        .observes
        .then(|| quote!(let #path = if #pass_type::OBSERVES { #check.pass.#event } else { #pass_type::NOWHERE };))
}

/// The expression for a value's text, if its type is `Debug`.
fn text(scope: Scope<'_>, value: &impl ToTokens) -> TokenStream {
    let (sid, borrowed) = (&scope.names.sid, quote_spanned!(located(value.span())=> &#value));
    quote!((&#sid::Probe(#borrowed)).__sid_text())
}

/// A closure for a location as messages have it.
fn shown(scope: Scope<'_>, location: VariableId) -> TokenStream {
    let (Names { sid, check, key, .. }, value) = (scope.names, scope.value(location));
    let text = text(scope, &quote!(*#key));
    match scope.location_of(location).key {
        Some(_) => quote!(&|| #sid::Shown::key(&#value, |#key| #text)),
        None if scope.is_pointer(location) => quote!(&|| #value.shown(&#check.guards)),
        None => quote!(&|| #sid::Shown::pointer(#value)),
    }
}

pub fn enter(scope: Scope<'_>, predicate: PredicateId) -> Option<TokenStream> {
    let name = scope.plan.program.predicates[predicate].syntax.name.unraw().to_string();
    tell(scope, quote!(enter(#name)))
}

pub fn leave(scope: Scope<'_>) -> Option<TokenStream> {
    tell(scope, quote!(leave()))
}

/// Statements for a pass that hashes, which has its `fingerprint` in scope. They are in every walk.
fn hashed(scope: Scope<'_>, statements: TokenStream) -> Option<TokenStream> {
    let Names { check, pass_type, fingerprint, .. } = scope.names;
    let is_wanted = scope.plan.fingerprint.is_some() && scope.probed.is_none() && !statements.is_empty();
    is_wanted.then(|| quote!(if #pass_type::HASHES { let #fingerprint = #check.pass.fingerprint(); #statements }))
}

/// Values that the rules read or bind.
pub fn data(scope: Scope<'_>, values: impl IntoIterator<Item = impl ToTokens>) -> Option<TokenStream> {
    let (Names { sid, fingerprint, .. }, values) = (scope.names, Vec::from_iter(values));
    let feeds = quote!(if #fingerprint.is_hashing { #((&&&#sid::Probe(&#values)).__sid_feed(#fingerprint);)* });
    hashed(scope, feeds).filter(|_| !values.is_empty())
}

/// A pointer, or the address of a key's node.
pub fn address(scope: Scope<'_>, address: &TokenStream) -> Option<TokenStream> {
    let fingerprint = &scope.names.fingerprint;
    hashed(scope, quote!(#fingerprint.pointer(#address);))
}

/// A loop has ended.
pub fn end(scope: Scope<'_>) -> Option<TokenStream> {
    let fingerprint = &scope.names.fingerprint;
    hashed(scope, quote!(#fingerprint.word(!0);))
}

pub fn rule(scope: Scope<'_>, rule: &Rule<'_>) -> TokenStream {
    let (fingerprint, id, rule) = (&scope.names.fingerprint, number(rule.id.index()), number(rule.number));
    [tell(scope, quote!(rule(#rule))), hashed(scope, quote!(#fingerprint.rule(#id);))].into_iter().flatten().collect()
}

pub fn node(scope: Scope<'_>, source: VariableId, address: &TokenStream) -> Option<TokenStream> {
    let (sid, path, location) =
        (&scope.names.sid, scope.path(Some(source)), number(scope.plan.location_of(source).index()));
    let name = type_name(&scope.location_of(source).node).map(ToString::to_string).unwrap_or_default();
    tell(scope, quote!(node(#path, #sid::Identity(#location, #address), #name)))
}

/// A node is in use, and the rule binds these `fields` of it as data.
pub fn claim(scope: Scope<'_>, source: VariableId, fields: &[VariableId]) -> TokenStream {
    let value = |&field: &VariableId| (scope.plan.variables[field].name.unraw().to_string(), scope.plain(field));
    let path = scope.path(Some(source));
    let contents = data(scope, fields.iter().map(|&field| scope.value(field)));
    let event = offer(scope, quote!(claim(#path)), &Vec::from_iter(fields.iter().map(value)));
    quote!(#event #contents)
}

pub fn link(scope: Scope<'_>, Link { target, path, purpose, .. }: &Link<'_>) -> Option<TokenStream> {
    let (from, label, shown) = (scope.path(path.from), &path.label, shown(scope, *target));
    name_path(scope, *target, quote!(link(#from, &#label, #shown))).filter(|_| *purpose == Purpose::Rule)
}

/// A link was only compared, and was right.
pub fn forget(scope: Scope<'_>, link: VariableId) -> Option<TokenStream> {
    let path = scope.path(Some(link));
    tell(scope, quote!(forget(#path)))
}

fn step_to(scope: Scope<'_>, Path { from, label, index }: &Path) -> TokenStream {
    let (sid, from) = (&scope.names.sid, scope.path(*from));
    let index = index.as_ref().map_or(quote!(#sid::None), |(index, collection)| {
        let index = text(scope, &scope.value(*index));
        quote!(#sid::Some((&#collection, #index)))
    });
    quote!(step(#from, &#label, #index))
}

pub fn step(scope: Scope<'_>, place: VariableId, path: &Path) -> Option<TokenStream> {
    name_path(scope, place, step_to(scope, path))
}

/// An iteration of the loop with this item begins.
pub fn item(scope: Scope<'_>, item: VariableId) -> Option<TokenStream> {
    let (check, path) = (&scope.names.check, scope.path(Some(item)));
    observed(scope, quote!(#path = #check.pass.item(#path);))
}

/// A condition is about to run. Its `values` are taken first, since it may move them.
pub fn test(scope: Scope<'_>, values: &[Value]) -> Option<TokenStream> {
    offer(scope, quote!(test()), values)
}

pub fn site(site: SiteId) -> TokenStream {
    number(site.index()).into_token_stream()
}

pub fn fail(
    scope: Scope<'_>,
    site: &TokenStream,
    sides: [Option<VariableId>; 2],
    values: &[Value],
) -> Option<TokenStream> {
    let [subject, other] = sides.map(|side| scope.path(side));
    offer(scope, quote!(fail(#site, #subject, #other)), values)
}

/// A location has given no node.
pub fn fail_to_read(scope: Scope<'_>, at: SiteId, source: VariableId) -> Option<TokenStream> {
    let (check, site, path) = (&scope.names.check, site(at), scope.path(Some(source)));
    tell(scope, quote!(fail_to_read(#site, #path, #check.guards.obstacle)))
}

/// A link has given no location.
pub fn fail_to_link(scope: Scope<'_>, link: &Link<'_>) -> Option<TokenStream> {
    let (check, site, from, label) =
        (&scope.names.check, site(link.site), scope.path(link.path.from), &link.path.label);
    tell(scope, quote!(fail_to_link(#site, #from, &#label, #check.guards.obstacle)))
}

/// Runs `search` if the listed nodes that are left over are wanted.
pub fn seek_leaks(scope: Scope<'_>, is_leaky: &TokenStream, search: &TokenStream) -> TokenStream {
    let Names { check, pass_type, .. } = scope.names;
    quote!(if #pass_type::OBSERVES && #is_leaky && #check.pass.seeks_leaks() { #search })
}

pub fn leak(scope: Scope<'_>, location: VariableId, address: &TokenStream) -> TokenStream {
    let (check, name, shown) =
        (&scope.names.check, scope.location_of(location).name.to_string(), shown(scope, location));
    quote!(#check.pass.leak(#name, #address, #shown);)
}

/// The table of the method's sites.
pub fn sites(scope: Scope<'_>) -> TokenStream {
    let sid = &scope.names.sid;
    let sites =
        scope.plan.sites.iter().map(|(_, Site { predicate, rule, progress, place, atom, fault, follows_walk })| {
            let predicate = scope.plan.program.predicates[*predicate].syntax.name.unraw().to_string();
            let [rule, progress] = [*rule, *progress].map(number);
            let fault = match fault {
                Fault::NoNode => quote!(NoNode),
                Fault::Unlisted(location) => quote!(Unlisted(#location)),
                Fault::Mismatch => quote!(Mismatch),
                Fault::UsedTwice => quote!(UsedTwice),
                Fault::Unequal => quote!(Unequal),
                Fault::Equal => quote!(Equal),
                Fault::False => quote!(False),
                Fault::Differs => quote!(Differs),
                Fault::WrongOutput(output, expected) => quote!(WrongOutput(#output, #expected)),
            };
            let late = follows_walk.then(|| quote!(.after_walk()));
            quote!(#sid::Fault::#fault.at(#predicate, #rule, #progress, #place, #atom) #late)
        });
    quote!(&[#(#sites),*])
}
