//! The `State` type of a predicate, and its `STATES` and `TABLE`.

use super::Context;
use super::bits::{Bits, state};
use super::names::flag_parts;
use crate::expand::number;
use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use sid_core::Name;
use sid_core::internal::compose;
use sid_core::internal::plan::{Id, PredicateId};
use sid_core::internal::runtime::automata::layout::Layout;
use sid_core::internal::runtime::automata::summary::{EVERYTHING, Summary};
use sid_core::internal::runtime::{for_each_tuple, support::disambiguate};

/// The most rows of a refinement table that are compiled in.
const MOST_ROWS: usize = 128;

/// The names and docs of the flags about a whole unfolding, from the lowest bit.
const WHOLE: [(&str, &str); 5] = [
    ("SATISFIABLE", "The unfolding has a model. If not, every fact about the parameters is set."),
    ("ESTABLISHED", "Every variable is allocated or equal to a free one."),
    ("GARBAGE_FREE", "Every variable is equal to, or reachable from, a free one."),
    ("ACYCLIC", "No variable definitely reaches itself."),
    ("HAS_POINTS_TO", "The unfolding has a points-to atom."),
];

struct Flag {
    name: String,
    bit: usize,
    doc: String,
}

/// The flags of a predicate's states. Two may have one name.
fn flags(context: &Context<'_>, predicate: PredicateId) -> Vec<Flag> {
    let parameters = &context.system[predicate].parameters;
    let (layout, parts) = (Layout(parameters.len()), flag_parts(parameters));
    let mut shown = vec!["null".to_owned()];
    shown.extend(context.names.parameters[predicate].iter().map(ToString::to_string));

    let whole = |(bit, (name, doc)): (usize, (&str, &str))| Flag { name: name.into(), bit, doc: doc.into() };
    let mut flags: Vec<Flag> = WHOLE.into_iter().enumerate().map(whole).collect();
    for at in 1..=layout.0 {
        let (name, doc) = (format!("{}_ALLOCATED", parts[at]), format!("`allocated({})`", shown[at]));
        flags.push(Flag { name, bit: layout.allocated(at), doc });
    }
    let relation = |word: &str, bit: usize, left: usize, right: usize| Flag {
        name: format!("{}_{word}_{}", parts[left], parts[right]),
        bit,
        doc: format!("`{}({}, {})`", word.to_lowercase(), shown[left], shown[right]),
    };
    for at in 1..=layout.0 {
        for (word, row) in [("EQUAL", layout.equal(at)), ("UNEQUAL", layout.unequal(at))] {
            flags.push(relation(word, row, at, 0));
            flags.extend((1..at).map(|other| relation(word, row + other, other, at)));
        }
        flags.extend((0..=layout.0).map(|other| relation("REACHES", layout.reaches(at) + other, at, other)));
    }
    flags
}

pub fn definition(context: &Context<'_>, predicate: PredicateId) -> TokenStream {
    let (layout, flags) = (Layout(context.system[predicate].arity()), flags(context, predicate));
    let bits = Bits::of(layout);
    let kind = if let Bits::Integer { .. } = bits { quote!(integer) } else { quote!(words) };
    let full_word = |word: usize| u64::MAX >> (64 * (word + 1)).saturating_sub(layout.bits());
    let all = bits.literal(&(0..layout.bits().div_ceil(64)).map(full_word).collect::<Vec<_>>());

    let mut names: Vec<Name> = flags.iter().map(|flag| flag.name.as_str().into()).collect();
    disambiguate(&mut names);
    let names = names.iter().map(|name| format_ident!("{}", name.text));
    let values = flags.iter().map(|flag| bits.single(flag.bit));
    let docs = flags.iter().map(|flag| &flag.doc);
    quote! {
        sid::state! {
            #kind #bits, #all;
            #(#names = #values, #docs;)*
        }
    }
}

/// A table that `fill` computes on first use.
fn deferred(row: &TokenStream, fill: &TokenStream) -> TokenStream {
    quote!({
        static ROWS: sid::OnceBox<sid::Vec<#row>> = sid::OnceBox::new();
        sid::Table::deferred(&ROWS, || #fill)
    })
}

fn states(context: &Context<'_>, predicate: PredicateId) -> TokenStream {
    let Some(table) = context.tables[predicate] else {
        return deferred(&quote!(State), &quote!(sid::fill_states(PREDICATE.0, State)));
    };
    let layout = Layout(context.system[predicate].arity());
    let states = (0..table.count()).map(|index| state(layout, table.summary(index)));
    quote!(sid::Table::compiled(&[#(#states),*]))
}

/// The refinement table, if it is small.
fn compiled_table(context: &Context<'_>, predicate: PredicateId) -> Option<TokenStream> {
    let (definition, mut rows) = (&context.system[predicate], Vec::new());
    for (position, rule) in definition.rules.iter().enumerate() {
        let tables = rule.calls.iter().map(|call| context.tables[PredicateId::at(call.predicate)]);
        let tables: Vec<_> = tables.collect::<Option<_>>()?;
        let bounds: Vec<usize> = tables.iter().map(|table| table.count()).collect();
        let tuples = bounds.iter().try_fold(1_usize, |product, &bound| product.checked_mul(bound))?;
        if tuples > MOST_ROWS - rows.len() {
            return None;
        }
        let Ok(()) = for_each_tuple::<std::convert::Infallible>(&bounds, |children| {
            let summaries = tables.iter().zip(children).map(|(table, &child)| table.summary(child).0);
            let state = state(Layout(definition.arity()), Summary(&compose(rule, summaries, EVERYTHING)));
            let (position, children) = (number(position), children.iter().copied().map(number));
            rows.push(quote!(sid::Transition::new(#position, &[#(#children),*], #state)));
            Ok(())
        });
    }
    Some(quote!(sid::Table::compiled(&[#(#rows),*])))
}

/// The refinement table, as the transitions fill it.
fn deferred_table(context: &Context<'_>, predicate: PredicateId) -> TokenStream {
    let rules = &context.system[predicate].rules;
    let arms = rules.iter().enumerate().map(|(position, rule)| {
        let modules = rule.calls.iter().map(|call| &context.names.modules[PredicateId::at(call.predicate)]);
        let calls = (0..rule.calls.len()).map(number);
        let (transition, literal) = (format_ident!("rule_{position}"), number(position));
        let pattern = if position + 1 == rules.len() { quote!(_) } else { quote!(#literal) };
        quote!(#pattern => #transition(#(super::#modules::STATES[children[#calls]]),*))
    });
    let fill = quote!(sid::fill_table(PREDICATE.0, |rule, children| match rule { #(#arms),* }));
    deferred(&quote!(sid::Transition<State>), &fill)
}

pub fn tables(context: &Context<'_>, predicate: PredicateId) -> TokenStream {
    let states = states(context, predicate);
    let table = compiled_table(context, predicate).unwrap_or_else(|| deferred_table(context, predicate));
    quote! {
        #[doc = "The states that some unfolding has, by the size of the smallest such unfolding."]
        pub static STATES: sid::Table<State> = #states;

        #[doc = "The refinement table: the state for each rule and each choice of its calls' states."]
        pub static TABLE: sid::Table<sid::Transition<State>> = #table;
    }
}
