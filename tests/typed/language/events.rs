//! What a pass that observes is told, through the hidden interface of generated code.

use sid::__private::typed::{Identity, Outcome, Pass, Shown, Text};

#[derive(Default)]
struct Recorder(Vec<String>);

impl Pass for Recorder {
    const OBSERVES: bool = true;
    type Path = ();
    const NOWHERE: () = ();

    fn enter(&mut self, predicate: &'static str) {
        self.0.push(format!("{predicate}("));
    }

    fn leave(&mut self) {
        self.0.push(")".into());
    }

    fn rule(&mut self, number: usize) {
        self.0.push(format!("#{number}"));
    }

    fn node(&mut self, (): (), _: Identity) -> bool {
        true
    }

    fn contents(&mut self, name: &'static str) -> bool {
        self.0.push(name.into());
        false
    }

    fn link(
        &mut self,
        (): (),
        (Text::Start(label) | Text::Step(label)): &'static Text,
        _: bool,
        value: &dyn Fn() -> Shown,
    ) {
        self.0.push(format!("{label}->{}", value()));
    }

    fn value(&mut self, name: &'static str, text: Option<String>) {
        self.0.push(format!("{name}={}", text.unwrap()));
    }
}

struct Node {
    key: char,
    left: Option<usize>,
    right: Option<usize>,
}

struct Tree(Vec<Node>);

sid::sid! {
    impl Tree {
        location At(i: usize) -> Node { at: self.0.get(i) }
        fn valid() <= tree(0_usize);
        tree(x: At) <= emp : { x = null } | exists l r. x -> Node { key, left: l, right: r } * tree(l) * tree(r) : { *key < 'z' };
    }
}

#[test]
fn the_events_come_in_the_order_of_the_rules() {
    let tree = Tree(vec![Node { key: 'b', left: Some(1), right: None }, Node { key: 'a', left: None, right: None }]);
    let mut recorder = Recorder::default();
    assert!(tree.valid().is_ok() && matches!(tree.__sid_run0_valid((&mut recorder, None)), Outcome::Holds(())));
    assert_eq!(
        recorder.0.join(" "),
        "valid( #0 0_usize->0 tree( Node key='b' .left->1 .right->null #1 \
        tree( Node key='a' .left->null .right->null #1 tree( #0 ) ) tree( #0 ) ) tree( #0 ) )"
    );
}
