//! The module of one predicate.

use super::{Context, PRELUDE, checker, docs, list, state, transition::transition};
use sid_core::internal::limits::MACRO_ARITY;

/// The public checkers. `body` gets the expression that starts a run, the method that ends it, and
/// the arguments as values.
fn checkers(context: &Context<'_>, predicate: usize, body: &dyn Fn(&str, &str, &[String]) -> String) -> String {
    let names = &context.names.parameters[predicate];
    let values = list(names.iter().map(|name| format!("{name}: H::Value")));
    let errors = "///\n/// # Errors\n/// Why not, or that the search ran out of budget: see `Violation::is_undecided`.";
    let mut text = format!(
        "/// Whether the predicate holds of the whole heap.\n{errors}
        pub fn check<H: sid::Heap>(heap: &H, {values}) -> Result<(), sid::Violation<H::Value>> {{ {} }}
        /// The cells of a part of the heap of which the predicate holds, if there is such a part.\n{errors}
        pub fn footprint<H: sid::Heap>(heap: &H, {values}) -> Result<sid::Footprint<H::Value>, sid::Violation<H::Value>> {{ {} }}\n",
        body("sid::HeapWalk::<H, false>::new(heap)", "verdict", names),
        body("sid::HeapWalk::<H, true>::new(heap)", "footprint", names),
    );
    if let Some(first) = names.first() {
        let start = format!("sid::live_walk::<{}, _>(&{first})", context.validated.plan.entries[predicate].is_affine);
        text += &format!(
            "/// Whether the predicate holds of live nodes that the arguments lead to, and of how many.\n{errors}
            ///\n/// # Panics\n/// If a `RefCell` on the way is borrowed mutably.
            pub fn check_live({}) -> Result<usize, sid::Violation<sid::Address>> {{ {} }}\n",
            list(names.iter().map(|name| format!("{name}: impl sid::Link"))),
            body(&start, "verdict", &names.iter().map(|name| format!("sid::follow(&{name})")).collect::<Vec<_>>()),
        );
    }
    text
}

/// The module, or the predicate if its transitions alone outgrow `limit`.
pub fn module(context: &Context<'_>, predicate: usize, limit: u64) -> Result<String, usize> {
    let definition = &context.system.definitions[predicate];
    let hidden = if context.settings[predicate].part_of.is_some() { "#[doc(hidden)]" } else { "" };
    let mut text = format!(
        "#[doc = {:?}] {hidden}\npub mod {} {{ {PRELUDE}",
        docs::module(context, predicate),
        context.names.modules[predicate]
    );
    text += &format!(
        "/// The handle that `Formula` and `Generator` take.
        pub const PREDICATE: sid::Predicate<{}> = sid::Predicate::new(&super::__tables::SPECIFICATION, {predicate});\n",
        definition.arity()
    );
    text += &checkers(context, predicate, &|start, finish, arguments| {
        let run = match context.validated.plan.entries[predicate].procedure {
            Some(procedure) => {
                format!("{}.is_some()", checker::call(context, procedure, "super::__walk::", "&mut __run", arguments))
            }
            None => format!(
                "{{ sid::Walk::defer(&mut __run, {predicate}, &[{}]); true }}",
                list(arguments.iter().map(|value| format!("Some({value})")))
            ),
        };
        format!(
            "let mut __run = {start}; let __held = {run}; __run.{finish}(__held, PREDICATE.0, &[{}])",
            list(arguments)
        )
    });
    text += &state::definition(context, predicate);
    for (number, rule) in definition.rules.iter().enumerate() {
        text += &transition(context, number, rule);
        if text.len() as u64 > limit {
            return Err(predicate);
        }
    }
    Ok(text + &state::tables(context, predicate) + "}\n")
}

/// A module that only keeps an error from causing others. It is never part of a program.
pub fn stub(context: &Context<'_>, predicate: usize) -> String {
    /// Stubs, too, take time to compile.
    const MOST_STUBS: usize = 100;
    let arity = context.system.definitions[predicate].arity();
    let mut items = String::new();
    if predicate < MOST_STUBS && arity <= 2 * MACRO_ARITY {
        items = format!(
            "{PRELUDE} pub const PREDICATE: sid::Predicate<{arity}> = sid::Predicate::new(&SPECIFICATION, 0);
            static SPECIFICATION: sid::Specification = sid::Specification::new(&[], &[]);"
        );
        items += &checkers(context, predicate, &|_, _, _| "loop {}".into());
    }
    format!("#[allow(missing_docs)] pub mod {} {{ {items} }}\n", context.names.modules[predicate])
}
