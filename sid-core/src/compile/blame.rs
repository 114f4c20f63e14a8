//! The atom or variable of an unfolding that is at fault, and why.

use sid_runtime::internal::automata::frame::Frame;
use sid_runtime::internal::support::{on_cycle, reachable};
use sid_runtime::{Name, Property, Span, SymbolicHeap, System};

/// The first atom that contradicts those before it.
pub(super) fn contradiction(heap: &SymbolicHeap) -> Option<(Span, String)> {
    let (mut frame, name) = (Frame::new(heap.variables.len()), |variable: usize| &heap.variables[variable].text);
    if let Some(cell) = heap.cells.iter().find(|cell| !frame.allocate(cell.source)) {
        let reason = if cell.source == 0 {
            "`null` cannot be allocated".into()
        } else {
            format!("`{}` is allocated twice", name(cell.source))
        };
        return Some((cell.span, reason));
    }
    let atom = heap.pure.iter().find(|atom| !frame.compare(atom))?;
    let reason = match [atom.left, atom.right].map(|side| (frame.is_taken(side), frame.are_equal(side, 0))) {
        _ if !atom.equal => "they are equal".into(),
        [(true, false), (true, false)] => "they are separate cells".into(),
        [(true, false), (_, true)] => format!("`{}` is allocated", name(atom.left)),
        [(_, true), (true, false)] => format!("`{}` is allocated", name(atom.right)),
        _ => "they are unequal".into(),
    };
    let text = System::default().print(heap, |printer| printer.comparison(atom));
    Some((atom.span, format!("`{text}` cannot hold, because {reason}")))
}

/// The variables that are neither allocated nor equal to a free one.
pub(super) fn dangling(heap: &SymbolicHeap) -> Vec<&Name> {
    let Some(frame) = Frame::of(heap) else { return Vec::new() };
    let is_dangling =
        |&variable: &usize| !frame.is_taken(variable) && (1..=heap.arity).all(|free| !frame.are_equal(free, variable));
    (heap.arity + 1..heap.variables.len()).filter(is_dangling).map(|variable| &heap.variables[variable]).collect()
}

/// What breaks `property` in a satisfiable unfolding, if it is one with a single culprit.
pub(super) fn property(heap: &SymbolicHeap, property: &Property) -> Option<(Span, String)> {
    let frame = Frame::of(heap)?;
    let mut edges = vec![Vec::new(); heap.variables.len()];
    for cell in &heap.cells {
        edges[frame.find(cell.source)].extend(cell.variables().skip(1).map(|field| frame.find(field)));
    }
    if *property == Property::ESTABLISHED {
        dangling(heap).first().map(|name| (name.span, format!("`{}` dangles", name.text)))
    } else if *property == Property::ACYCLIC {
        let cyclic = on_cycle(&edges);
        let cell = heap.cells.iter().rfind(|cell| cyclic[frame.find(cell.source)])?;
        Some((cell.span, format!("`{}` reaches itself", heap.variables[cell.source].text)))
    } else if *property == Property::GARBAGE_FREE {
        let mut is_reached = vec![false; edges.len()];
        reachable(&edges, (0..=heap.arity).map(|free| frame.find(free)))
            .into_iter()
            .for_each(|class| is_reached[class] = true);
        let name = &heap.variables[(0..edges.len()).find(|&variable| !is_reached[frame.find(variable)])?];
        Some((name.span, format!("no parameter reaches `{}`", name.text)))
    } else {
        None
    }
}
