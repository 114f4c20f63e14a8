//! Box-and-pointer pictures of heaps. Cells are placed along a spanning forest, each arrow then
//! takes the cheapest of a few dozen curves, and the forest with the cheapest arrows wins.

mod forest;
mod geometry;
mod layout;
mod route;
mod svg;

pub use svg::to_svg;

use sid_core::Model;
use sid_core::internal::runtime::support::{Arrow, CellBox, Numbering, Picture};

/// The most cells in a picture of a whole heap. More would be unreadable.
const MOST_CELLS: usize = 100;

/// The picture, with its caption saying so if it shows fewer than all of the `total` cells.
pub fn noting_omissions(mut picture: Picture, total: usize) -> Picture {
    if picture.cells.len() < total {
        picture.caption += &format!(" ({} of {total} cells shown)", picture.cells.len());
    }
    picture
}

/// The picture of a model, or of the cells nearest to its variables if it is large.
pub fn of_model(model: &Model, spell: &dyn Fn(u64) -> String, caption: String) -> Picture {
    let (mut shown, mut wanted) = (Numbering::default(), std::collections::VecDeque::from(model.values()));
    let mut others = model.heap.iter().map(|(location, _)| location);
    while shown.keys().len() < MOST_CELLS
        && let Some(location) = wanted.pop_front().or_else(|| others.next())
    {
        wanted.extend(model.heap.get(location).filter(|_| shown.insert(location).1).unwrap_or_default());
    }
    let arrow = |name: String, value: u64| Arrow {
        name,
        value: if value == 0 { "null".into() } else { spell(value) },
        target: shown.find(&value),
        is_bad: false,
    };
    let cell = |&location: &u64| {
        let record = model.heap.record(location);
        let name =
            |at: usize| record.and_then(|record| record.fields.get(at).cloned()).unwrap_or_else(|| at.to_string());
        let fields = model.heap.get(location).unwrap_or_default().iter().enumerate();
        CellBox {
            title: record.map_or_else(|| spell(location), |record| format!("{} {}", record.name, spell(location))),
            fields: fields.map(|(at, &value)| arrow(name(at), value)).collect(),
            is_bad: false,
        }
    };
    let roots = model.stack.iter().map(|(name, value)| arrow(name.clone(), *value)).collect();
    noting_omissions(Picture { caption, roots, cells: shown.keys().iter().map(cell).collect() }, model.heap.len())
}

/// Several pictures as one, with the first one's caption if it is alone.
pub fn merged(pictures: Vec<Picture>) -> Picture {
    let (mut whole, is_alone) = (Picture::default(), pictures.len() == 1);
    for Picture { caption, mut roots, mut cells } in pictures {
        for arrow in roots.iter_mut().chain(cells.iter_mut().flat_map(|cell| &mut cell.fields)) {
            arrow.target = arrow.target.map(|target| target + whole.cells.len());
        }
        whole.caption.extend(is_alone.then_some(caption));
        whole.roots.extend(roots);
        whole.cells.extend(cells);
    }
    whole
}
