sid::sid! {
    typo(x) <= x -> nxet;
    garbled(x, y) <= x -> -> y;
    hopeless(x) <= x -> null : { x = null };
    caller(x) <= typo(x) * garbled(x, x);
}

fn main() {
    let heap = sid::Snapshot::new();
    let _ = (typo::check(&heap, 1), garbled::footprint(&heap, 1, 2), hopeless::check(&heap, 1));
    let _ = (typo::rule_0(), typo::State::X_ALLOCATED, typo::STATES.len(), caller::TABLE.len());
    let _ = caller::rule_0(typo::rule_0(), garbled::rule_0());
    let _ = sid::formula!(|x| caller(x) * garbled(x, x));
}
