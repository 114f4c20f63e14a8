//! Every identifier that the macro makes. Hygiene covers only locals and labels, and even a local clashes with a
//! constant of its name. So all start with a prefix that no name in the invocation starts with.

use crate::typed::plan::model::Walk;
use crate::typed::plan::ops::{FrameId, Local};
use crate::typed::validate::program::{LocationId, Variable, VariableId};
use proc_macro2::{Span, TokenStream, TokenTree};
use sid_core::internal::plan::{Id, PredicateId};
use syn::{Ident, Lifetime, ext::IdentExt};

/// The macro's own span, which lints leave alone, moved to where an error should point.
pub fn located(at: Span) -> Span {
    Span::mixed_site().located_at(at)
}

/// How the names begin that [`entry_of`] gives.
pub const ENTRY: &str = "__sid_method_";

/// The hidden method that gives `#[invariant]` the check, for a method without inputs.
pub fn check_of(method: &Ident) -> Ident {
    Ident::new(&format!("__sid_check_{}", method.unraw()), located(method.span()))
}

/// The hidden method by which other blocks run a method in their own pass. They cannot know this one's prefix.
pub fn entry_of(method: &Ident) -> Ident {
    Ident::new(&format!("{ENTRY}{}", method.unraw()), located(method.span()))
}

macro_rules! names {
    ($($(#[$doc:meta])* $name:ident = $text:literal,)* ; $($(#[$about:meta])* $lifetime:ident = $word:literal,)*) => {
        pub struct Names {
            prefix: String,
            /// The runtime's hidden module.
            pub sid: Ident,
            $($(#[$doc])* pub $name: Ident,)*
            $($(#[$about])* pub $lifetime: Lifetime,)*
        }

        impl Names {
            fn with_prefix(prefix: String) -> Names {
                Names {
                    sid: Ident::new(&prefix, Span::mixed_site()),
                    $($name: Ident::new(&format!("{prefix}_{}", $text), Span::mixed_site()),)*
                    $($lifetime: Lifetime::new(&format!("'{prefix}_{}", $word), Span::mixed_site()),)*
                    prefix,
                }
            }
        }
    };
}

names! {
    /// The state of a pass.
    check = "check",
    pass = "pass",
    pass_type = "Pass",
    method = "method",
    method_table = "METHOD",
    buffer = "buffer",
    leaks = "leaks",
    callee = "callee",
    results = "results",
    stop = "stop",
    stack = "stack",
    key = "key",
    found = "found",
    node = "node",
    item = "item",
    left = "left",
    right = "right",
    holds = "holds",
    fingerprint = "fingerprint",
    outer = "outer",
    checking = "checking",
    /// The run of a script in `explore!`.
    #[cfg_attr(not(feature = "explore"), expect(dead_code, reason = "only that macro has it"))]
    run = "run",
    ;
    /// That for which `self` is borrowed. It outlives the pass.
    this_lifetime = "this",
    /// That of a method's inputs, which does too.
    input_lifetime = "input",
    /// That of the nodes at its outputs, which are only addresses.
    output_lifetime = "output",
    /// Lasts for a whole pass. Nodes are borrowed for it.
    check_lifetime = "check",
    /// That of the data that one predicate gives another.
    data_lifetime = "data",
    long_lifetime = "long",
    short_lifetime = "short",
    call_label = "call",
    rules_label = "rules",
}

fn collect(tokens: TokenStream, reserved: &mut Vec<String>) {
    let mut pending = vec![tokens];
    while let Some(tokens) = pending.pop() {
        for token in tokens {
            match token {
                TokenTree::Ident(name) => {
                    reserved.extend(Some(name.unraw().to_string()).filter(|it| it.starts_with("__sid")))
                }
                TokenTree::Group(group) => pending.push(group.stream()),
                _ => {}
            }
        }
    }
}

impl Names {
    pub fn avoiding(invocation: TokenStream) -> Names {
        let mut taken = Vec::new();
        collect(invocation, &mut taken);
        let (mut prefix, mut number) = (String::from("__sid"), 0);
        while taken.iter().any(|name| name.starts_with(&prefix)) {
            number += 1;
            prefix = format!("__sid{number}");
        }
        Names::with_prefix(prefix)
    }

    /// No two roles are alike, and none has a digit, so no two of these names are.
    fn numbered(&self, role: &str, number: usize) -> Ident {
        Ident::new(&format!("{}_{role}{number}", self.prefix), Span::mixed_site())
    }

    fn described(&self, role: &str, number: usize, about: &Ident) -> Ident {
        Ident::new(&format!("{}_{role}{number}_{}", self.prefix, about.unraw()), located(about.span()))
    }

    /// A variable before it is in the scope of the user's expressions, if it ever is.
    pub fn hidden(&self, id: VariableId, variable: &Variable) -> Ident {
        self.described("v", id.index(), &variable.name)
    }

    /// Data keeps the user's name, so that their expressions can use it.
    pub fn local(&self, local: Local, variable: &Variable) -> Ident {
        match local {
            Local::Value(_) if variable.is_named && !variable.is_location() => variable.name.clone(),
            Local::Value(id) => self.hidden(id, variable),
            Local::Path(id) => self.numbered("path", id.index()),
            Local::Iterator(id) => self.numbered("iterator", id.index()),
            Local::Items(id) => self.numbered("items", id.index()),
            Local::Start(id) => self.numbered("start", id.index()),
            Local::Slot(id) => self.numbered("slot", id.index()),
            Local::Entry(id) => self.numbered("entry", id.index()),
        }
    }

    /// The address of the node that has been found for a key.
    pub fn address(&self, source: VariableId) -> Ident {
        self.numbered("address", source.index())
    }

    /// The stack for the values of a slice.
    pub fn values(&self, slice: VariableId) -> Ident {
        self.numbered("values", slice.index())
    }

    /// The closure that is a location's `at`.
    pub fn at(&self, location: LocationId) -> Ident {
        self.numbered("at", location.index())
    }

    /// Where a loop has the inputs for the piece at this position.
    pub fn inputs_of(&self, piece: usize) -> Ident {
        self.numbered("inputs", piece)
    }

    /// Where it has the outputs of a predicate.
    pub fn outputs_of(&self, predicate: PredicateId) -> Ident {
        self.numbered("outputs", predicate.index())
    }

    /// The stack for what this frame saves.
    pub fn frames(&self, frame: FrameId) -> Ident {
        self.numbered("frames", frame.index())
    }

    /// That for what it puts aside until a later one.
    pub fn aside(&self, frame: FrameId, until: FrameId) -> Ident {
        Ident::new(&format!("{}_{}", self.numbered("aside", frame.index()), until.index()), Span::mixed_site())
    }

    /// The type of a method's input that is any link, and the one by which it leads to the node.
    pub fn link_types(&self, position: usize) -> [Ident; 2] {
        ["Link", "Via"].map(|role| self.numbered(role, position))
    }

    /// The labels of the block that tries a rule and of that for an iteration, inside so many loops.
    pub fn labels(&self, depth: usize) -> [Lifetime; 2] {
        ["rule", "iteration"].map(|role| Lifetime::new(&format!("'{}", self.numbered(role, depth)), Span::mixed_site()))
    }

    /// What stands for a `pick!` in the text of its statement.
    #[cfg(feature = "explore")]
    pub fn pick(&self, number: usize) -> Ident {
        self.numbered("pick", number)
    }

    /// The function that runs a pass of a method.
    pub fn pass_of(&self, method: &Ident) -> Ident {
        self.described("run", 0, method)
    }

    /// The function that gives the tables of a method.
    pub fn tables_of(&self, method: &Ident) -> Ident {
        self.described("tables", 0, method)
    }

    /// The function that shows a node of this location type.
    pub fn contents_of(&self, method: &Ident, location: LocationId) -> Ident {
        self.described("contents", location.index(), method)
    }

    /// The function that sends the scout over nodes of this location type.
    pub fn trip_of(&self, method: &Ident, location: LocationId) -> Ident {
        self.described("trip", location.index(), method)
    }

    pub fn function(&self, method: &Ident, walk: Walk, predicate: PredicateId) -> Ident {
        let role = match walk {
            Walk::Direct => "direct",
            Walk::Loop => "loop",
            Walk::Group => "group",
            Walk::Recursion => "recursion",
            Walk::Remainder => "remainder",
        };
        self.described(role, predicate.index(), method)
    }
}
