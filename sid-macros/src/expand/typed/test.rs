//! The steps that stay within a rule: cells, gifts, comparisons and conditions.

use super::footprint::local;
use super::link::{Evaluated, Target};
use super::sides::Sides;
use super::{Context, located};
use crate::expand::number;
use crate::parse::text::{place, text};
use crate::validate::typed::mentions::{is_variable, ungrouped};
use crate::validate::typed::program::{Action, Cell, Code, Comparison, Kind, Operand, VariableId};
use crate::validate::typed::type_name;
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote, quote_spanned};
use sid_core::internal::plan::{Id, PredicateId};
use syn::{Expr, Lit, Pat, Type, ext::IdentExt, spanned::Spanned};

/// A step, as a violation names it.
pub struct Site {
    predicate: PredicateId,
    rule: usize,
    /// How many tests of the rule come before it.
    progress: usize,
    atom: String,
    place: String,
    /// Whether it comes after all that the method does with nodes.
    follows_walk: bool,
}

impl Site {
    pub fn new(predicate: PredicateId, rule: usize, progress: usize, tokens: &TokenStream) -> Site {
        Site { predicate, rule, progress, atom: text(tokens), place: place(tokens.span()), follows_walk: false }
    }
}

/// One step of a rule, and its surroundings.
pub struct Test<'a> {
    pub context: &'a Context<'a>,
    pub site: Site,
    /// The node that the rule is about.
    pub here: VariableId,
    /// The statement that follows a failure: on to the next rule, or out of the pass.
    pub exit: TokenStream,
}

impl Context<'_> {
    pub(super) fn site(&self, Site { predicate, rule, progress, atom, place, .. }: &Site) -> TokenStream {
        let (sid, predicate) = (self.sid, self.program.predicates[*predicate].syntax.name.unraw().to_string());
        let (rule, progress) = (number(*rule), number(*progress));
        quote!(&#sid::Site { predicate: #predicate, rule: #rule, place: #place, atom: #atom, progress: #progress })
    }

    /// The statement that ends a pass whose predicate does not hold.
    pub(super) fn refute(&self) -> TokenStream {
        let sid = self.sid;
        quote!(return #sid::Err(#sid::Stop::Refuted);)
    }
}

/// The local for the address of a cell's node.
fn address(cell: &Cell) -> Ident {
    format_ident!("address_{}", cell.source.index())
}

/// The pattern for all nodes of the variant that `pattern` names, if it may refuse some of them.
fn variant_alone(pattern: &Pat) -> Option<TokenStream> {
    let takes_all = |part: &Pat| match part {
        Pat::Ident(binding) => binding.subpat.is_none() && is_variable(&binding.ident),
        other => matches!(other, Pat::Wild(_) | Pat::Rest(_)),
    };
    let path = match pattern {
        Pat::Struct(record) if !record.fields.iter().all(|field| takes_all(&field.pat)) => &record.path,
        Pat::TupleStruct(record) if !record.elems.iter().all(takes_all) => &record.path,
        _ => return None,
    };
    Some(quote!(#path { .. }))
}

fn is_reference(ty: &Type) -> bool {
    match ty {
        Type::Group(group) => is_reference(&group.elem),
        other => matches!(other, Type::Reference(_)),
    }
}

impl Test<'_> {
    /// The statement that records the failure of a test that has begun, with `values` if they are wanted.
    fn record(
        &self,
        fault: &TokenStream,
        subject: &Ident,
        other: Option<&Ident>,
        values: &[TokenStream],
    ) -> TokenStream {
        let (sid, site) = (self.context.sid, self.context.site(&self.site));
        let other = other.map_or(quote!(__Pass::NOWHERE), |way| quote!(#way));
        let values = (!values.is_empty()).then(|| quote!(if pass.is_watched() { pass.values(&[#(#values),*]); }));
        let end = self.site.follows_walk.then(|| quote!(pass.end_walk();));
        quote! {
            #values
            pass.fail(#site, #sid::Fault::#fault, #subject, #other);
            #end
        }
    }

    /// The statement that records the failure of a test that needed no preparation.
    fn fail(&self, fault: &TokenStream, subject: &Ident, other: Option<&Ident>, values: &[TokenStream]) -> TokenStream {
        let record = self.record(fault, subject, other, values);
        quote! {
            if __Pass::EXPLAINS {
                pass.test();
                #record
            }
        }
    }

    /// The statement that begins a test. It takes the values first, since the test may move them.
    fn begin<'c>(&self, codes: impl IntoIterator<Item = &'c Code>) -> TokenStream {
        let (mut names, mut values) = (Vec::new(), Vec::new());
        for shown in codes.into_iter().flat_map(|code| &code.shown) {
            let (name, value) = (text(shown), self.context.text_of(shown));
            if !names.contains(&name) {
                values.push(quote!((#name, #value)));
                names.push(name);
            }
        }
        quote! {
            if __Pass::EXPLAINS && pass.test() {
                pass.values(&[#(#values),*]);
            }
        }
    }

    pub fn statements(&mut self, action: &Action) -> TokenStream {
        self.site.follows_walk = self.context.follows_walk(action);
        match action {
            Action::Cell(cell) => self.cell(cell),
            Action::Give(target, value) => self.give(*target, value),
            Action::Compare(comparison) => self.compare(comparison),
            Action::Same(left, right, output) => self.same([left, right], output.as_ref()),
            Action::Test(code) => self.condition(code, None),
            Action::Let(pattern, _, code) => self.condition(code, Some(pattern)),
            Action::Call(_) | Action::For(_) => unreachable!("the machine runs other rules"),
        }
    }

    fn cell(&mut self, cell: &Cell) -> TokenStream {
        let (context, exit) = (self.context, self.exit.clone());
        let (sid, check, id) = (context.sid, &context.signatures.check, context.program.location_of(cell.source));
        let (location, value, way) =
            (context.program.locations[id], context.value(cell.source), context.way(cell.source));
        let (node, position, kept) =
            (context.signatures.node(location), Literal::usize_unsuffixed(id.index()), address(cell));
        let no_node = self.fail(&quote!(NoNode), &way, None, &[]);
        let (find, read) = if location.key.is_some() {
            let (find, found) = (context.find_node(id, &quote!(#no_node #exit)), context.found_trait(id));
            let read = quote_spanned!(found.span()=> #found::node(found, keeper));
            (quote!(let #sid::Some(key) = &#value else { #no_node #exit }; #find), read)
        } else {
            (quote!(let address = #value as #sid::usize; if address <= #sid::GONE { #no_node #exit }), quote!(&*#value))
        };
        let screen = context.listing(id).map(|_| {
            let (listed, name) = (local("listed", id), location.name.to_string());
            let (unlisted, refute) = (self.fail(&quote!(Unlisted(#name)), &way, None, &[]), context.refute());
            if context.listed_range(id).is_none() {
                return quote!(if !#listed.contains(address) { #unlisted #refute });
            }
            let range = local("range", id);
            let doubt = context.doubt(&quote!(!(#range.start <= *key && *key < #range.end)));
            quote!(#doubt if !__Pass::IS_HASTY && !#listed.contains(address) { #unlisted #refute })
        });
        let name = type_name(&location.node).map(ToString::to_string).unwrap_or_default();
        self.site.progress += 1;
        let shown = context.text_of(&quote!(*node));
        let (pattern, values) = (&cell.pattern, [quote!(("", #shown))]);
        let mut mismatch = self.fail(&quote!(Mismatch), &way, None, &values);
        // A rule for the node's own variant gets further than one for another.
        if let Some(variant) = variant_alone(pattern) {
            self.site.progress += 1;
            let inside = self.fail(&quote!(Mismatch), &way, None, &values);
            mismatch = quote! {
                if __Pass::EXPLAINS {
                    match (node, true) {
                        (#variant, true) => { #inside }
                        _ => { #mismatch }
                    }
                }
            };
        }
        let parts = context.check_parts(cell);
        let matched = quote_spanned!(located(context.program.variables[cell.source].name.span())=> node);
        quote! {
            #find
            #screen
            let #kept = address;
            let node: &#check #node = unsafe { #read };
            if __Pass::EXPLAINS {
                pass.read(#way, #sid::Identity { location: #position, address }, #name);
            }
            let #pattern = #matched else { #mismatch #exit };
            #parts
        }
    }

    /// The statements that take the node of a cell into use, once its rule is chosen.
    pub fn claim(&self, cell: &Cell, is_bounded: bool) -> TokenStream {
        let (used_twice, refute) =
            (self.fail(&quote!(UsedTwice), &self.context.way(cell.source), None, &[]), self.context.refute());
        let (location, if_used) = (self.context.program.location_of(cell.source), quote!(#used_twice #refute));
        self.context.claim(cell.source, &self.context.use_once(location, &address(cell), is_bounded, &if_used))
    }

    fn give(&self, target: VariableId, operand: &Operand) -> TokenStream {
        let (context, name) = (self.context, self.context.value(target));
        let variables = &context.program.variables;
        if variables[target].is_location() {
            let Evaluated { statements, way, .. } =
                context.link(operand, context.target(target), name, self.here, &self.site);
            let own = context.way(target);
            return quote!(#statements let #own = #way;);
        }
        let (sid, (aliases, value)) = (context.sid, context.datum(operand));
        let is_field = operand.variable().is_some_and(|source| matches!(variables[source].kind, Kind::Field));
        match &variables[target].kind {
            Kind::Data(Some(ty)) if is_field && !is_reference(ty) => {
                quote_spanned!(located(value.span())=> let #name: #ty = <#ty as #sid::Clone>::clone(#value);)
            }
            Kind::Data(Some(ty)) => quote!(#aliases let #name: #ty = #value;),
            _ => {
                let collection = context.check_collection(target);
                quote!(#aliases let #name = #value; #collection)
            }
        }
    }

    fn compare(&self, Comparison { anchor, subject, other, equal }: &Comparison) -> TokenStream {
        let (context, exit, location) = (self.context, &self.exit, self.context.program.location_of(*anchor));
        let known = |side: &Operand| {
            side.variable().filter(|&variable| context.program.variables[variable].location() == Some(location))
        };
        let evaluate = |side: &Operand, name: &str| match known(side) {
            Some(variable) => {
                Evaluated { statements: quote!(), value: context.value(variable), way: context.way(variable) }
            }
            None => context.link(
                side,
                Target { location, is_followed: false },
                format_ident!("{name}"),
                self.here,
                &self.site,
            ),
        };
        let Evaluated { statements: first, value: left, way: subject_way } = evaluate(subject, "subject");
        let (second, are_equal, other_way) = if let Operand::Null = other {
            (quote!(), context.is_null(location, &left), None)
        } else {
            let Evaluated { statements, value: right, way } = evaluate(other, "other");
            (statements, context.are_equal(location, &quote!(#left), &quote!(#right)), Some(way))
        };
        let (is_wrong, fault) =
            if *equal { (quote!(!(#are_equal)), quote!(Unequal)) } else { (are_equal, quote!(Equal)) };
        let fail = self.fail(&fault, &subject_way, other_way.as_ref(), &[]);
        let forget = known(subject).is_none().then(|| quote!(if __Pass::EXPLAINS { pass.forget(#subject_way); }));
        quote! {
            #first
            #second
            if #is_wrong {
                #fail
                #exit
            }
            #forget
        }
    }

    /// A side of an equation of data, as a message names it.
    fn describe(&self, side: &Operand) -> String {
        let variables = &self.context.program.variables;
        match side {
            Operand::Variable(id, _) => match &variables[*id].provenance {
                Some(field) if !variables[*id].is_named => format!("{}{}", variables[field.base].name, field.label),
                _ => variables[*id].name.to_string(),
            },
            Operand::Code(code) => text(&code.expression),
            Operand::Null => "null".into(),
        }
    }

    /// The sides stand in an array, so that the second is inferred from the first or coerced to it.
    fn same(&mut self, sides: [&Operand; 2], output: Option<&Ident>) -> TokenStream {
        let context = self.context;
        let variables = &context.program.variables;
        let [(first_aliases, left), (second_aliases, right)] = sides.map(|side| {
            let (aliases, value) = context.datum(side);
            let refers = side.variable().is_some_and(|variable| match &variables[variable].kind {
                Kind::Data(ty) => ty.as_deref().is_some_and(is_reference),
                kind => matches!(kind, Kind::Field),
            });
            (aliases, if refers { value } else { quote_spanned!(located(value.span())=> &(#value)) })
        });
        let names = sides.map(|side| self.describe(side));
        let codes =
            sides.into_iter().filter_map(|side| if let Operand::Code(code) = side { Some(&**code) } else { None });
        let mut values = Vec::new();
        for ((side, name), value) in sides.into_iter().zip(&names).zip([quote!(*left), quote!(*right)]) {
            let is_evident = |code: &Code| {
                matches!(code.expression, syn::Expr::Lit(_)) || code.shown.iter().any(|shown| text(shown) == *name)
            };
            if output.is_some() || !matches!(side, Operand::Code(code) if is_evident(code)) {
                let value = context.text_of(&value);
                values.push(quote!((#name, #value)));
            }
        }
        let (begin, fault) = match output.map(ToString::to_string) {
            Some(output) => {
                let expected = &names[1];
                (self.begin([]), quote!(WrongOutput(#output, #expected)))
            }
            None => {
                self.site.atom = names.join(" = ");
                (self.begin(codes), quote!(Differs))
            }
        };
        // Text is `&str`, whatever it is compared with.
        let is_text = |side: &Operand| matches!(side, Operand::Code(code) if matches!(ungrouped(&code.expression), Expr::Lit(syn::ExprLit { lit: Lit::Str(_), .. })));
        let differ = quote_spanned!(located(right.span())=> *left != *right);
        let field = sides[0].variable().and_then(|variable| variables[variable].provenance.as_ref());
        let node = field.filter(|field| field.member.is_some()).map_or(self.here, |field| field.base);
        let (pair, sides) = match sides.into_iter().any(is_text) {
            true => (quote!((#left, #right)), quote!((left, right))),
            false => (quote!([#left, #right]), quote!([left, right])),
        };
        let (record, exit) = (self.record(&fault, &context.way(node), None, &values), &self.exit);
        quote! {
            #first_aliases
            #second_aliases
            #begin
            match #pair {
                #sides => if #differ {
                    if __Pass::EXPLAINS {
                        #record
                    }
                    #exit
                },
            }
        }
    }

    fn condition(&self, code: &Code, pattern: Option<&syn::Pat>) -> TokenStream {
        let (context, exit, expression) = (self.context, &self.exit, &code.expression);
        let (sid, aliases, begin) = (context.sid, context.aliases(code, None), self.begin([code]));
        let sides = Sides::of(code).filter(|_| pattern.is_none());
        let values = sides.as_ref().map(|sides| sides.values(context)).unwrap_or_default();
        let record = self.record(&quote!(False), &context.way(self.here), None, &values);
        let failure = quote! {
            if __Pass::EXPLAINS {
                #record
            }
            #exit
        };
        let test = match (pattern, sides) {
            (Some(pattern), _) => quote!(let #pattern = (#expression) else { #failure };),
            (None, Some(sides)) => sides.test(&failure),
            (None, None) => quote! {
                let holds: #sid::bool = #expression;
                if !holds {
                    #failure
                }
            },
        };
        quote!(#aliases #begin #test)
    }
}
