struct List(Vec<u8>);

sid::sid! {
    impl List {
        fn valid() <= emp : { self.0.is_sorted() };
    }
}

fn grammar() {
    sid::explore! {
        #![limit(steps = 0)]
        let mut list = List(Vec::new());
        let unset;
        invarient list.valid();
        invariant list.0.len() < 3;
        list.0.pop();
        step;
        step let x = 1;
        #[cfg(test)]
        step list.0.pop()?;
        step list.0.pop()
        step list.0.clear();
    };
}

fn parts_that_are_missing() {
    sid::explore! { let list = List(Vec::new()); invariant list.valid(); };
    sid::explore! { let mut list = List(Vec::new()); step list.0.pop(); };
}

fn picks() {
    sid::explore! {
        let mut list = List(Vec::new());
        invariant list.valid();
        observe pick!(0..2);
        step list.0.push(pick!(1, 2));
        step list.0.push(pick!(0..));
    };
}

fn types() {
    sid::explore! {
        let mut list = List(Vec::new());
        invariant list.0.is_sorted();
        observe list;
        step list.0.push(pick!(8));
        step list.0.push(pick!(["a"]));
    };
}

fn main() {}
