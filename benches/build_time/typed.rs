//! Typed specifications of any size, each as the source of a program.

const LINK: &str = "type Link = Option<Box<Node>>;";
const EMPTY: &str = "emp : { x = null, size = 0 }";

fn joined(count: usize, separator: &str, part: impl Fn(usize) -> String) -> String {
    Vec::from_iter((0..count).map(part)).join(separator)
}

/// The types, and a block with these predicates whose method is run.
fn program(roots: usize, node: &str, predicates: &str) -> String {
    let roots = joined(roots, ", ", |at| format!("root{at}: Link"));
    format!(
        "#![allow(dead_code)] {LINK} #[derive(Default)] struct Set {{ {roots} }} {node}
        sid::sid! {{ impl Set {{ location Ptr -> Node; {predicates} }} }}
        fn main() {{ Set::default().valid().unwrap(); }}"
    )
}

/// A rule for a node with two children.
fn branch(pattern: &str, [left, right]: [usize; 2], least: usize) -> String {
    format!("exists l r. x -> {pattern} * p{left}(l; a) * p{right}(r; b) : {{ *key > {least}, size = a + b + 1 }}")
}

/// Predicates that all call each other, as those of a syntax tree do.
pub fn predicates(count: usize) -> String {
    let predicate = |at: usize| {
        let rule = branch("Node { key, l, r }", [(at + 1) % count, (at + 2) % count], at);
        format!("p{at}(x: Ptr; size: usize) <= {EMPTY} | {rule};")
    };
    let predicates = joined(count, "\n", predicate);
    program(1, "struct Node { key: u32, l: Link, r: Link }", &format!("fn valid() <= p0(self.root0; _); {predicates}"))
}

/// One predicate with a rule for each variant of an enum.
pub fn rules(count: usize) -> String {
    let variants = joined(count, ", ", |at| format!("V{at}(u32, Link, Link)"));
    let rules = joined(count, " | ", |at| branch(&format!("Node::V{at}(key, l, r)"), [0, 0], at));
    let predicates = format!("fn valid() <= p0(self.root0; _); p0(x: Ptr; size: usize) <= {EMPTY} | {rules};");
    program(1, &format!("enum Node {{ {variants} }}"), &predicates)
}

/// One rule that follows all the links of a node, and needs all their results.
pub fn links(count: usize) -> String {
    let each = |separator: &str, text: &str| joined(count, separator, |at| text.replace('#', &at.to_string()));
    let (names, fields, calls, sizes) = (each(" ", "l#"), each(", ", "l#"), each(" * ", "p(l#; s#)"), each(", ", "s#"));
    let rule = format!("exists {names}. x -> Node {{ {fields} }} * {calls} : {{ size = [{sizes}].iter().sum() }}");
    let predicates = format!("fn valid() <= p(self.root0; _); p(x: Ptr; size: usize) <= {EMPTY} | {rule};");
    program(1, &format!("struct Node {{ {} }}", each(", ", "l#: Link")), &predicates)
}

/// Lists that start in `self`.
pub fn roots(count: usize) -> String {
    let calls = joined(count, " * ", |at| format!("list(self.root{at})"));
    let list = "list(x: Ptr) <= emp : { x = null } | exists next. x -> Node { next } * list(next);";
    program(count, "struct Node { next: Link }", &format!("fn valid() <= {calls}; {list}"))
}

/// So many balanced search trees, each in a module of its own.
pub fn trees(count: usize) -> String {
    let tree = "pub struct Set { root: Link, len: usize } struct Node { key: u32, left: Link, right: Link }
        sid::sid! { impl Set {
            location Ptr -> Node;
            pub fn valid() <= avl(self.root, 0..u32::MAX; _, self.len);
            avl(x: Ptr, range: std::ops::Range<u32>; height: u8, size: usize) <= emp : { x = null, height = 0, size = 0 }
                | exists l r. x -> Node { key, left: l, right: r }
                    * avl(l, range.start..*key; hl, nl) * avl(r, key + 1..range.end; hr, nr)
                    : { range.contains(key), hl.abs_diff(hr) <= 1, height = 1 + hl.max(hr), size = nl + nr + 1 };
        } }
        #[used] static CHECK: fn(&Set) -> bool = |set| set.valid().is_ok();";
    joined(count, "\n", |at| format!("pub mod m{at} {{ {LINK} {tree} }}"))
}
