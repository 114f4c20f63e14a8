//! The private functions of a method: which there are, their signatures, and calls of them.

use super::signature::{tuple, with_lifetime};
use super::{Context, levels, machine, recursion};
use crate::validate::typed::order::Order;
use crate::validate::typed::program::{Kind, Rule, VariableId, callees, reads};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, format_ident, quote};
use sid_core::internal::plan::PredicateId;
use std::collections::BTreeSet;

/// Clippy objects to more than these and `self`, and a crate may forbid allowing that.
const MOST_PARAMETERS: usize = 6;

/// What a function does for its predicate.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Machine,
    Levels,
    /// It tries the base cases of a recursion, in the caller's own frame.
    Base,
    /// It tries the other rules.
    Recursion,
}

impl Context<'_> {
    /// The locals that carry these variables: a value each, and for a location its way too.
    pub(super) fn slots(&self, variables: &[VariableId]) -> Vec<Ident> {
        let way = |variable: VariableId| self.program.variables[variable].is_location().then(|| self.way(variable));
        variables.iter().flat_map(|&variable| std::iter::once(self.value(variable)).chain(way(variable))).collect()
    }

    /// The types of the slots of these parameters. In a signature, they need every lifetime named.
    pub(super) fn slot_types(&self, parameters: &[VariableId], in_signature: bool) -> Vec<TokenStream> {
        let mut types = Vec::new();
        for &id in parameters {
            let parameter = &self.program.variables[id];
            match &parameter.kind {
                Kind::Data(Some(ty)) if in_signature => {
                    let lifetime = if parameter.is_followed { &self.signatures.check } else { &self.signatures.data };
                    types.push(with_lifetime(ty, lifetime).into_token_stream());
                }
                Kind::Data(ty) => types.push(quote!(#ty)),
                _ => types.extend([self.value_type(self.program.location_of(id)), quote!(__Pass::Origin)]),
            }
        }
        types
    }

    /// The parameters in which a function takes the slots of its predicate's inputs, and the way to its caller.
    pub(super) fn parameters(&self, predicate: PredicateId) -> Vec<Ident> {
        let slots = 0..=self.slots(&self.program.predicates[predicate].inputs).len();
        slots.map(|slot| format_ident!("input_{slot}")).collect()
    }

    /// The patterns that put those in their slots, as far as some `rules` of the predicate read them.
    pub(super) fn input_patterns(&self, predicate: PredicateId, rules: &[Rule]) -> Vec<TokenStream> {
        let predicate = &self.program.predicates[predicate];
        let read: BTreeSet<VariableId> = rules.iter().flat_map(|rule| reads(&rule.steps)).collect();
        let mut patterns = Vec::new();
        for &input in &predicate.inputs {
            let is_bound = read.contains(&input) || self.program.variables[input].is_location();
            patterns.extend(self.slots(&[input]).iter().map(|slot| if is_bound { quote!(#slot) } else { quote!(_) }));
        }
        let caller = self.way(predicate.caller);
        patterns.push(quote!(#caller));
        patterns
    }

    fn function_name(&self, role: Role, predicate: PredicateId) -> Ident {
        let verb = match role {
            Role::Machine => "calls",
            Role::Levels => "sweeps",
            Role::Base => "tries",
            Role::Recursion => "descends",
        };
        format_ident!("__sid_{}_{verb}_{}", self.name(self.method), self.name(predicate), span = Span::call_site())
    }

    /// What a function takes, which ends with the slots of its predicate, as at most [`MOST_PARAMETERS`]. Pairs
    /// come first, since they stay in registers. Ways take no room unless the pass explains.
    fn packed(&self, predicate: PredicateId, items: &[impl ToTokens]) -> Vec<TokenStream> {
        let slots = |&input: &VariableId| &[false, true][..self.slots(&[input]).len()];
        let is_way = self.program.predicates[predicate].inputs.iter().flat_map(slots).chain(&[true]);
        let is_way = std::iter::repeat_n(&false, items.len() - is_way.clone().count()).chain(is_way);
        let (ways, values): (Vec<_>, Vec<_>) = items.iter().zip(is_way).partition(|(_, is_way)| **is_way);
        let pairs = values.len().saturating_sub(MOST_PARAMETERS);
        let mut packs = vec![Vec::new(); values.len().min(MOST_PARAMETERS)];
        for (position, (value, _)) in values.into_iter().enumerate() {
            let pack = if position < 2 * pairs { position / 2 } else { position - pairs };
            packs[pack.min(MOST_PARAMETERS - 1)].push(value);
        }
        packs[0].extend(ways.into_iter().map(|(way, _)| way));
        packs.iter().map(|pack| tuple(pack)).collect()
    }

    /// A function with this body.
    pub(super) fn function(&self, role: Role, id: PredicateId, body: &TokenStream) -> TokenStream {
        let (sid, predicate) = (self.sid, &self.program.predicates[id]);
        let (name, receiver) = (self.function_name(role, id), self.receiver());
        let (check, data) = (&self.signatures.check, &self.signatures.data);
        let (mut names, mut types): (Vec<_>, Vec<_>) =
            self.shared().into_iter().map(|shared| (shared.name, shared.ty)).unzip();
        if matches!(role, Role::Base | Role::Recursion) {
            names.push(format_ident!("reach"));
            types.push(quote!(&mut #sid::Reach));
        }
        names.extend(self.parameters(id));
        types.extend(self.slot_types(&predicate.inputs, true).into_iter().chain([quote!(__Pass::Origin)]));
        let (patterns, types) = (self.packed(id, &names), self.packed(id, &types));
        let outputs = tuple(&self.slot_types(&predicate.outputs, true));
        let inline = match role {
            Role::Base => quote!(#[inline(always)]),
            Role::Levels => quote!(#[inline(never)]),
            Role::Machine | Role::Recursion => quote!(#[inline]),
        };
        let conditions = self.conditions();
        quote! {
            #conditions
            #[doc(hidden)]
            #inline
            fn #name<#check: #data, #data, __Pass: #sid::Pass>(
                &#check #receiver,
                #(#patterns: #types),*
            ) -> #sid::Result<#outputs, #sid::Stop> {
                use #sid::{ShowDebug as _, ShowNothing as _};
                #body
            }
        }
    }

    /// The expression that calls a function. `first` comes before the inputs.
    pub(super) fn call(
        &self,
        role: Role,
        callee: PredicateId,
        first: Option<&TokenStream>,
        inputs: &[Ident],
    ) -> TokenStream {
        let shared = self.shared().into_iter().map(|shared| shared.name.into_token_stream());
        let arguments: Vec<_> = shared.chain(first.cloned()).chain(inputs.iter().map(Ident::to_token_stream)).collect();
        let (receiver, name, arguments) =
            (self.receiver(), self.function_name(role, callee), self.packed(callee, &arguments));
        quote!(#receiver.#name(#(#arguments),*))
    }

    /// The expression that calls a predicate from outside its group.
    pub(super) fn enter(&self, callee: PredicateId, inputs: &[Ident]) -> TokenStream {
        let (sid, machine) = (self.sid, self.call(Role::Machine, callee, None, inputs));
        if self.orders[callee] == Order::Stepwise {
            return machine;
        }
        let recursion = self.recurse(callee, &quote!(&mut #sid::Reach::from_here()), inputs);
        quote!(if __Pass::EXPLAINS { #machine } else { #recursion })
    }

    pub(super) fn has_levels(&self, predicate: PredicateId) -> bool {
        self.orders[predicate] == Order::Free
    }

    /// The predicates that are called from outside their groups.
    fn entered(&self) -> BTreeSet<PredicateId> {
        let mut entered = BTreeSet::from([self.method]);
        for (caller, predicate) in self.program.predicates.iter().filter(|&(id, _)| self.is_reached[id]) {
            entered
                .extend(callees(&predicate.rules).into_iter().filter(|callee| !self.groups[caller].contains(callee)));
        }
        entered
    }

    /// All the functions of the method's predicates.
    pub(super) fn functions(&self) -> TokenStream {
        let (entered, mut functions) = (self.entered(), TokenStream::new());
        for (id, &order) in self.orders.iter().filter(|&(id, _)| self.is_reached[id]) {
            functions.extend((entered.contains(&id) || order == Order::Written).then(|| machine::function(self, id)));
            functions.extend((order != Order::Stepwise).then(|| recursion::functions(self, id)));
            functions.extend((order == Order::Free).then(|| levels::function(self, id)));
        }
        functions
    }
}
