//! Every call of a pass. Each is behind a constant, so a pass that does not observe pays nothing for it even
//! without optimisation.

use super::names::{Names, located};
use super::scope::Scope;
use crate::expand::number;
use crate::typed::plan::model::{Fault, Part, Site};
use crate::typed::plan::ops::{Link, Local, Loop, Path, Purpose, Rule, SiteId};
use crate::typed::validate::program::{Cell, LocationId, VariableId};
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
    ask(scope, event, values.iter().map(|(name, it)| value(scope, name, it)).collect())
}

/// An event whose answer is whether to run some `statements`.
fn ask(scope: Scope<'_>, event: TokenStream, statements: TokenStream) -> Option<TokenStream> {
    let Names { check, pass_type, .. } = scope.names;
    scope.observes.then(|| quote!(if #pass_type::OBSERVES && #check.pass.#event { #statements }))
}

/// A value that is wanted.
pub fn value(scope: Scope<'_>, name: &str, value: &TokenStream) -> TokenStream {
    let (check, text) = (&scope.names.check, text(scope, value));
    quote!(#check.pass.value(#name, #text);)
}

/// One whose text is known.
pub fn constant(scope: Scope<'_>, name: &str, text: &str) -> TokenStream {
    let Names { sid, check, .. } = scope.names;
    quote!(#check.pass.value(#name, #sid::Some(#sid::Into::into(#text)));)
}

/// An event that gives a variable its path.
fn name_path(scope: Scope<'_>, variable: VariableId, event: TokenStream) -> Option<TokenStream> {
    let (Names { check, pass_type, .. }, path) = (scope.names, scope.binding(Local::Path(variable)));
    scope
        .observes
        .then(|| quote!(let #path = if #pass_type::OBSERVES { #check.pass.#event } else { #pass_type::NOWHERE };))
}

/// The expression for a value's text, if it has one.
fn text(scope: Scope<'_>, value: &impl ToTokens) -> TokenStream {
    let (sid, borrowed) = (&scope.names.sid, quote_spanned!(located(value.span())=> &#value));
    quote!((&&&#sid::Probe(#borrowed)).__sid_text())
}

/// A function for a location as messages have it. An incremental build hashes the types of the whole function for each
/// closure in it, so a pointer, which needs none, gets none.
fn shown(scope: Scope<'_>, location: VariableId) -> TokenStream {
    let (Names { sid, check, key, .. }, value) = (scope.names, scope.value(location));
    let text = text(scope, &quote!(*#key));
    match scope.location_of(location).key {
        Some(_) => quote!(&|| if let #sid::Some(#key) = &#value { #sid::Shown::Key(#text) } else { #sid::Shown::Null }),
        None if scope.is_pointer(location) => quote!(&#sid::Shown::known(#value.shown(&#check.guards))),
        None => quote!(&#sid::Shown::known(#sid::Shown::pointer(#value))),
    }
}

pub fn enter(scope: Scope<'_>, predicate: PredicateId) -> Option<TokenStream> {
    let name = title(scope, predicate);
    tell(scope, quote!(enter(#name)))
}

fn title(scope: Scope<'_>, predicate: PredicateId) -> String {
    scope.plan.program.predicates[predicate].syntax.name.unraw().to_string()
}

fn variables(scope: Scope<'_>, variables: &[VariableId]) -> Vec<Value> {
    variables.iter().map(|&it| (scope.plan.variables[it].name.unraw().to_string(), scope.plain(it))).collect()
}

/// The inputs of that call have their names.
pub fn inputs(scope: Scope<'_>, predicate: PredicateId) -> Option<TokenStream> {
    let (name, shown) = (title(scope, predicate), scope.plan.predicate(predicate).shown.as_ref()?);
    let (paths, values): (Vec<Local>, Vec<Local>) = shown.iter().partition(|local| matches!(local, Local::Path(_)));
    let (path, values) =
        (scope.path(paths.first().map(|it| it.variable())), Vec::from_iter(values.into_iter().map(Local::variable)));
    offer(scope, quote!(enter_data(#name, #path)), &variables(scope, &values))
}

/// The variables of a loop have those of an item.
pub fn iterate(scope: Scope<'_>, it: &Loop<'_>) -> Option<TokenStream> {
    let (head, path) = (format!("for {}", crate::parse::text::text(it.pattern)), scope.path(Some(it.item)));
    offer(scope, quote!(iterate(#head, #path)), &variables(scope, &it.data))
}

pub fn next(scope: Scope<'_>) -> Option<TokenStream> {
    tell(scope, quote!(next()))
}

/// The expression for the path to `self`.
pub fn receiver(scope: Scope<'_>) -> TokenStream {
    let check = &scope.names.check;
    quote!(#check.pass.receiver())
}

/// The walk is over. Its size is that of its largest location type, or without any the steps that it has taken.
pub fn size(scope: Scope<'_>) -> Option<TokenStream> {
    let (Names { sid, check, .. }, parts) = (scope.names, &scope.plan.parts);
    let counts = parts.iter().filter(|it| matches!(it, Part::Used(_) | Part::Shared(_))).map(|&it| scope.part(it));
    let nodes = counts.map(|part| quote!(#part.count)).reduce(|one, other| quote!(#sid::Ord::max(#one, #other)));
    let budget = scope.plan.program.predicates[scope.plan.method].budget;
    let (first, steps) = (budget.map_or(quote!(#sid::Steps::BASE), |it| quote!(#it)), scope.part(Part::Steps(budget)));
    let size = nodes.or(steps.map(|steps| quote!((#first - #steps.0) as #sid::usize)))?;
    Some(quote!(#check.pass.measure(#size);))
}

/// The rules of a predicate run on a shared node again. Every pass is told.
pub fn repeats(scope: Scope<'_>, predicate: PredicateId, reason: &TokenStream) -> TokenStream {
    let (Names { sid, check, .. }, name) = (scope.names, title(scope, predicate));
    quote!(#check.pass.blame(#sid::Limit::Repeats(#name, #reason));)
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

/// The statement that shows `node` to the pass.
pub fn show(scope: Scope<'_>, location: LocationId) -> TokenStream {
    show_pattern(scope, location, None)
}

/// Behind a raw pointer, that has only the data of the pattern with this number.
fn show_pattern(scope: Scope<'_>, location: LocationId, pattern: Option<usize>) -> TokenStream {
    let (Names { check, node, .. }, receiver, function) = (scope.names, scope.receiver(), scope.contents_of(location));
    let revealed =
        scope.plan.program.locations[location].is_raw_pointer().then(|| number(pattern.map_or(0, |it| it + 1)));
    quote!(#receiver.#function(#check, #node, #revealed);)
}

pub fn reveal(scope: Scope<'_>, cell: &Cell) -> Option<TokenStream> {
    let (id, path) = (scope.plan.location_of(cell.source), scope.path(Some(cell.source)));
    let pattern = scope.plan.nodes(id).patterns.iter().position(|it| std::ptr::eq(it.cell, cell));
    ask(scope, quote!(reveals(#path)), show_pattern(scope, id, pattern))
}

/// The expression that begins to show a node, and says whether its links are wanted.
pub fn contents(scope: Scope<'_>, type_name: &str) -> TokenStream {
    let check = &scope.names.check;
    quote!(#check.pass.contents(#type_name))
}

pub fn matches(scope: Scope<'_>, variant: Option<&str>, goes_on: &TokenStream) -> TokenStream {
    let (Names { check, found, .. }, variant) = (scope.names, variant.unwrap_or_default());
    quote!(let #found = #goes_on; #check.pass.matches(#variant, #found);)
}

/// The arguments for a location's node.
fn identity(scope: Scope<'_>, source: VariableId, address: &TokenStream) -> TokenStream {
    let (sid, path, location) =
        (&scope.names.sid, scope.path(Some(source)), number(scope.plan.location_of(source).index()));
    quote!(#path, #sid::Identity(#location, #address))
}

pub fn node(scope: Scope<'_>, source: VariableId, address: &TokenStream) -> Option<TokenStream> {
    let identity = identity(scope, source, address);
    ask(scope, quote!(node(#identity)), show(scope, scope.plan.location_of(source)))
}

/// The call for the shared node of a location has been made before.
pub fn recall(scope: Scope<'_>, source: VariableId, address: &TokenStream) -> Option<TokenStream> {
    let identity = identity(scope, source, address);
    tell(scope, quote!(recall(#identity)))
}

/// A node is in use, and the rule binds these `fields` of it as data.
pub fn claim(scope: Scope<'_>, source: VariableId, fields: &[VariableId]) -> TokenStream {
    let path = scope.path(Some(source));
    let (event, contents) =
        (tell(scope, quote!(claim(#path))), data(scope, fields.iter().map(|&field| scope.value(field))));
    quote!(#event #contents)
}

/// The expression for what a step does to a path.
fn label(scope: Scope<'_>, path: &Path, text: &str) -> TokenStream {
    let sid = &scope.names.sid;
    if path.is_start { quote!(&#sid::Text::Start(#text)) } else { quote!(&#sid::Text::Step(#text)) }
}

pub fn link(
    scope: Scope<'_>,
    Link { target, path, purpose, .. }: &Link<'_>,
    is_null: &TokenStream,
) -> Option<TokenStream> {
    let (Names { sid, check, found, .. }, id) = (scope.names, scope.plan.location_of(*target));
    let (from, label, shown) = (scope.path(path.from), label(scope, path, &path.label), shown(scope, *target));
    let is_followed = scope.plan.variables[*target].is_followed && scope.plan.locations[id].is_some();
    let leads_on = if is_followed { quote!(!(#is_null)) } else { quote!(false) };
    let event = name_path(scope, *target, quote!(link(#from, #label, #leads_on, #shown)))
        .filter(|_| *purpose == Purpose::Rule)?;
    let preview = (is_followed && scope.location_of(*target).is_safe_pointer()).then(|| {
        let (path, value, show) = (scope.path(Some(*target)), scope.value(*target), scope.contents_of(id));
        let receiver = scope.receiver();
        let look =
            quote!(if let #sid::Some(#found) = #value.preview(&#check.guards) { #found.show(#receiver, &mut *#check, Self::#show); });
        ask(scope, quote!(previews(#path)), look)
    });
    Some(quote!(#event #preview))
}

/// A link was only compared, and was right.
pub fn forget(scope: Scope<'_>, link: VariableId) -> Option<TokenStream> {
    let path = scope.path(Some(link));
    tell(scope, quote!(forget(#path)))
}

fn step_to(scope: Scope<'_>, path: &Path) -> TokenStream {
    let (sid, from, whole) = (&scope.names.sid, scope.path(path.from), label(scope, path, &path.label));
    let index = path.index.as_ref().map_or(quote!(#sid::None), |(index, collection)| {
        let (collection, index) = (label(scope, path, collection), text(scope, &scope.value(*index)));
        quote!(#sid::Some((#collection, #index)))
    });
    quote!(step(#from, #whole, #index))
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

/// A condition has computed these `values`.
pub fn operands(scope: Scope<'_>, are_spare: bool, values: &[Value]) -> Option<TokenStream> {
    offer(scope, quote!(operands(#are_spare)), values)
}

/// It has `found` what may be the verdict of a method on the value at this place.
pub fn verdict(scope: Scope<'_>, receiver: VariableId) -> Option<TokenStream> {
    let (Names { sid, check, found, .. }, path) = (scope.names, scope.path(Some(receiver)));
    ask(scope, quote!(operands(false)), quote!(#check.pass.verdict(#path, (&#sid::Probe(&#found)).__sid_violation());))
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
        (&scope.names.check, site(link.site), scope.path(link.path.from), label(scope, &link.path, &link.path.label));
    tell(scope, quote!(fail_to_link(#site, #from, #label, #check.guards.obstacle)))
}

/// Runs `search` if the listed nodes that are left over are wanted.
pub fn seek_leaks(scope: Scope<'_>, is_leaky: &TokenStream, search: &TokenStream) -> TokenStream {
    let Names { check, pass_type, .. } = scope.names;
    quote!(if #pass_type::OBSERVES && #is_leaky && #check.pass.seeks_leaks() { #search })
}

/// `contents` show the node that is left over.
pub fn leak(scope: Scope<'_>, location: VariableId, address: &TokenStream, contents: &TokenStream) -> TokenStream {
    let (check, name, shown) =
        (&scope.names.check, scope.location_of(location).name.to_string(), shown(scope, location));
    quote!(if #check.pass.leak(#name, #address, #shown) { #contents })
}

/// The table of the method's sites.
pub fn sites(scope: Scope<'_>) -> TokenStream {
    let sid = &scope.names.sid;
    let sites = scope.plan.sites.iter().map(
        |(_, Site { predicate, rule, progress, fits, place, atom, fault, follows_walk })| {
            let predicate = title(scope, *predicate);
            let [rule, progress] = [*rule, *progress].map(number);
            let fault = match fault {
                Fault::NoNode => quote!(NoNode),
                Fault::Unlisted(location) => quote!(Unlisted(#location)),
                Fault::Mismatch => quote!(Mismatch),
                Fault::UsedTwice => quote!(UsedTwice),
                Fault::Cycle => quote!(Cycle),
                Fault::Unequal => quote!(Unequal),
                Fault::Equal => quote!(Equal),
                Fault::False => quote!(False),
                Fault::Differs => quote!(Differs),
                Fault::WrongOutput(output, expected) => quote!(WrongOutput(#output, #expected)),
            };
            let (late, fitting) = (follows_walk.then(|| quote!(.after_walk())), fits.then(|| quote!(.fitting())));
            quote!(#sid::Fault::#fault.at(#predicate, #rule, #progress, #place, #atom) #late #fitting)
        },
    );
    quote!(&[#(#sites),*])
}
