//! The Rust types of a specification, and the function that makes them from a model and checks them.

use super::{block, joined};
use crate::specification::{All, Family, Kids, Specification, Store, Template};

/// For what comes of random names and types, and of giving each specification the same fields and imports.
pub const LINTS: &str = "#[allow(nonstandard_style, dead_code, unused_imports, clippy::type_complexity)]";

pub const IMPORTS: &str = "use std::cell::{Cell, OnceCell, RefCell, UnsafeCell};
use std::sync::{self, Arc, Mutex, OnceLock, RwLock, atomic::AtomicPtr};
use std::{marker::PhantomData, mem::ManuallyDrop, pin::Pin, ptr::NonNull, rc::{self, Rc}};";

/// The links of `self` that are only compared, with how many steps their nodes are from a root's.
const COMPARED: [(&str, usize); 3] = [("before", 1), ("tail", 0), ("stop", 0)];

/// The type and the expression of some layers around a node.
fn nest(layers: &[Template], sort: usize) -> [String; 2] {
    let node = [format!("@Node{sort}^"), format!("node{sort}(heap, code)")];
    let nested = |side: usize| layers.iter().rfold(node[side].clone(), |inner, layer| layer[side].replace('§', &inner));
    [nested(0), nested(1).replace("slots", &format!("slots{sort}"))]
}

fn is_atomic(store: &Store) -> bool {
    ["Arc", "sync"].iter().any(|start| store.layers[2][0].starts_with(start))
}

/// A link that is not for following. It adds to no count, so that a node can still have one owner.
fn back(store: &Store, sort: usize) -> [String; 2] {
    let weak = [
        if is_atomic(store) { "sync::Weak<§>" } else { "rc::Weak<§>" },
        "link.map_or_else(Default::default, |code| slots.weak(code))",
    ];
    match store.family {
        _ if !store.can_point_back() => ["PhantomData<&'?a @T>", "PhantomData"].map(String::from),
        Family::Counted => nest(&[weak, store.layers[3]], sort),
        _ => nest(&store.layers, sort),
    }
}

/// The type of `kids`, and its value for a `model`.
fn kids(store: &Store, sort: usize) -> [String; 2] {
    let ([link, _], each) =
        (nest(&store.layers, sort), format!("model.kids.iter().map(|&link| link{sort}(heap, link))"));
    match store.kids {
        Kids::Vector => [format!("Vec<{link}>"), format!("{each}.collect()")],
        Kids::Array => [format!("[{link}; 2]"), format!("[0, 1].map(|at| link{sort}(heap, model.kids[at]))")],
        Kids::Shared => [
            format!("Rc<[{link}]>"),
            format!(
                "Rc::clone(shared{sort}.borrow_mut().entry(model.kids.clone()).or_insert_with(|| {each}.collect()))"
            ),
        ],
        Kids::Inline => {
            let [node, value] = nest(if store.family == Family::Owned { &[] } else { &store.layers[2..] }, sort);
            [format!("Vec<{node}>"), format!("model.kids.iter().flatten().map(|&code| {value}).collect()")]
        }
    }
}

/// The fields of `self`, each with its type and value.
fn own_fields(specification: &Specification) -> Vec<[String; 3]> {
    let store = &specification.store;
    let mut fields = vec![
        ["log", "crate::log::Log", "Default::default()"].map(String::from),
        ["limit", "u64", "heap.limit"].map(String::from),
    ];
    for name in ["root", "other"] {
        fields.push([name.into(), nest(&store.layers, 0)[0].clone(), format!("link0(heap, heap.own[{name:?}])")]);
    }
    for (name, sort) in COMPARED.map(|(name, steps)| (name, steps % store.sorts)) {
        fields.push([name.into(), back(store, sort)[0].clone(), format!("back{sort}(heap, heap.own[{name:?}])")]);
    }
    for (index, location) in specification.locations().enumerate() {
        let (sort, listed) = (index % store.sorts, format!("heap.listed[{index}]"));
        let [link, _] = back(store, sort);
        // The blocks have the same sentinels.
        fields.extend(
            location
                .sentinel
                .filter(|_| index < store.locations.len())
                .map(|code| [format!("nil{index}"), link.clone(), format!("back{sort}(heap, Some({code}))")]),
        );
        fields.extend(location.all.map(|all| match all {
            All::Range => {
                let span = format!("{listed}.first().map_or((0, 0), |&low| (low, low + {listed}.len()))");
                [format!("span{index}"), "(usize, usize)".into(), span]
            }
            All::Iterator => {
                let links = format!("{listed}.iter().map(|&code| back{sort}(heap, Some(code))).collect()");
                [format!("listed{index}"), format!("Vec<{link}>"), links]
            }
        }));
    }
    for sort in (0..store.sorts).filter(|_| store.family == Family::Keys) {
        let nodes = format!("(0..heap.nodes.len()).map(|code| node{sort}(heap, code)).collect()");
        fields.push([format!("nodes{sort}"), format!("Vec<@Node{sort}^>"), nodes]);
    }
    fields.push(["marker", "PhantomData<&'?a @T>", "PhantomData"].map(String::from));
    fields
}

fn node_fields(store: &Store, sort: usize) -> Vec<[String; 3]> {
    let next = store.after(sort);
    let ([link, _], [back, _], [kids, children]) = (nest(&store.layers, next), back(store, next), kids(store, next));
    let plain = [
        ["id", "u64", "code as u64"],
        ["data", "u64", "model.data"],
        ["flag", "u64", "model.data"],
        ["item", "@Item", "@Item { $size: model.data }"],
        ["marker", "PhantomData<&'?a @T>", "PhantomData"],
    ];
    let mut fields = Vec::from(plain.map(|field| field.map(String::from)));
    fields.extend(["left", "right"].map(|name| [name.into(), link.clone(), format!("link{next}(heap, model.{name})")]));
    fields.extend([["back".into(), back, format!("back{next}(heap, model.back)")], ["kids".into(), kids, children]]);
    fields
}

/// The fields with their types, if `side` is 1, or their values, if it is 2.
fn record(fields: &[[String; 3]], side: usize) -> String {
    format!("{{ {} }}", joined(fields.iter().map(|field| format!("#{}: {}", field[0], field[side])), ", "))
}

/// Where there are two blocks, the type of the first.
const WHOLE: &str = "struct @Whole^ { #part: @Store^ }
impl~ std::ops::Deref for @Whole^ { type Target = @Store^; fn deref(&self) -> &@Store^ { &self.#part } }
";

pub fn types(specification: &Specification) -> String {
    let (store, whole) = (&specification.store, if specification.inner.is_some() { WHOLE } else { "" });
    let derive = if store.has_views { "#[derive(Clone)] " } else { "" };
    let node = |sort| format!("{derive}struct @Node{sort}^ {}\n", record(&node_fields(store, sort), 1));
    let (nodes, own) = (joined((0..store.sorts).map(node), ""), record(&own_fields(specification), 1));
    format!("{derive}struct @Item {{ $size: u64 }}\n{nodes}struct @Store^ {own}\n{whole}")
}

/// Whether nothing holds `cell`, which is of this layer.
fn is_free(layer: Template) -> &'static str {
    match layer[0] {
        "RefCell<§>" => "cell.try_borrow_mut().is_ok()",
        "Mutex<§>" => "cell.try_lock().is_ok()",
        "RwLock<§>" => "cell.try_write().is_ok()",
        _ => "true",
    }
}

/// Closures that check the structure and that outline it.
fn calls(Specification { store, predicates, method: (method, arguments), .. }: &Specification) -> String {
    let argument = |input| block::argument(store, input).replace("self.", "store.");
    let output = if predicates[*method].outputs.is_empty() { ".map(|()| 0)" } else { "" };
    let call = format!("store.%walk{method}({})", joined(arguments.iter().map(argument), ", "));
    format!("&|| {call}{output}, &|| sid::outline!({call})")
}

pub fn run(specification: &Specification) -> String {
    let store = &specification.store;
    let each = |line: &dyn Fn(usize) -> String| joined((0..store.sorts).map(|sort| line(sort) + "\n"), "");
    let has_slots = !matches!(store.family, Family::Owned | Family::Keys);
    let stage = |line: &dyn Fn(usize) -> String| if has_slots { each(line) } else { String::new() };
    // Boxes are made by recursion, and other links need the slots.
    let define = |name: String, input: &str, [output, body]: [String; 2]| match store.family {
        Family::Owned => format!("fn {name}~(heap: &crate::Heap, {input}) -> {output} {{ {body} }}"),
        _ => format!("let {name} = |heap: &crate::Heap, {input}| -> {output} {{ {body} }};"),
    };
    let module = if is_atomic(store) { "atomic" } else { "local" };
    let node = |sort| format!("let model = &heap.nodes[code]; @Node{sort} {}", record(&node_fields(store, sort), 2));
    let shared = |sort| format!("let shared{sort} = RefCell::new(std::collections::HashMap::new());");
    let body = [
        stage(&|sort| {
            let [slot, _] = nest(&store.layers[3..], sort);
            format!("let slots{sort} = crate::slots::{module}::Slots::<{slot}>::new(heap.nodes.len());")
        }),
        if store.kids == Kids::Shared { each(&shared) } else { String::new() },
        each(&|sort| define(format!("link{sort}"), "link: Option<usize>", nest(&store.layers, sort))),
        each(&|sort| define(format!("back{sort}"), "link: Option<usize>", back(store, sort))),
        each(&|sort| define(format!("node{sort}"), "code: usize", [format!("@Node{sort}^"), node(sort)])),
        stage(&|sort| format!("slots{sort}.fill(|code| {});", nest(&store.layers[3..], sort)[1])),
        format!("let store: @Store^ = @Store {};\n", record(&own_fields(specification), 2)),
        if specification.inner.is_some() { "let store = @Whole { #part: store };\n".into() } else { String::new() },
        stage(&|sort| format!("let links{sort} = slots{sort}.release();")),
        format!("let mut observation = crate::comparison::observe(heap, &store.#log, {});\n", calls(specification)),
        format!("observation.is_restored &= {{ let cell = &store.#root; {} }};\n", is_free(store.layers[0])),
        stage(&|sort| {
            format!("observation.is_restored &= slots{sort}.hold(&links{sort}, |cell| {});", is_free(store.layers[3]))
        }),
        "drop(store);\n".into(),
        stage(&|sort| format!("slots{sort}.empty();")),
    ];
    format!(
        "#[allow(unused_variables, clippy::all, clippy::undocumented_unsafe_blocks)]
pub fn run(heap: &crate::Heap) -> crate::Observation {{
fn generic~(heap: &crate::Heap, _: PhantomData<&'?a @T>) -> crate::Observation {{\n{}observation\n}}
generic(heap, PhantomData::<&u8>)\n}}\n",
        body.concat()
    )
}
