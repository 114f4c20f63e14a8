use crate::handles::FixedVertexHandle;
use crate::{DelaunayTriangulation, HintGenerator, Point2, Triangulation};
use alloc::vec::Vec;
use trial::{explored, rejected};

type Mesh = DelaunayTriangulation<Point2<f64>>;

/// A point of a small grid, where many lie on one line or one circle.
fn point(x: u8, y: u8) -> Point2<f64> {
    Point2::new(x.into(), y.into())
}

fn positions(mesh: &Mesh) -> Vec<Point2<f64>> {
    mesh.vertices().map(|vertex| vertex.position()).collect()
}

/// Explores every call but `clear`, and some more.
macro_rules! explore {
    ($mesh:ident; $($more:tt)*) => {
        || sid::explore! {
            #![limit(steps = 20_000)]
            let mut $mesh = Mesh::new();
            invariant $mesh.valid();
            observe positions(&$mesh).iter().map(|p| [p.x as u8, p.y as u8]).collect::<Vec<_>>();
            observe $mesh.hint_generator().get_hint(point(0, 0));
            step $mesh.insert(point(pick!(0..5), pick!(0..5)));
            $($more)*
            step $mesh.remove(FixedVertexHandle::from_index(pick!(0..$mesh.num_vertices())));
            step $mesh.locate_and_remove(point(pick!(0..5), pick!(0..5)));
            step $mesh = Mesh::bulk_load(positions(&$mesh)).unwrap();
            step $mesh = Mesh::bulk_load_stable(positions(&$mesh)).unwrap();
            step $mesh = $mesh.clone();
        }
    };
}

#[test]
fn all() {
    explored("all", explore!(mesh; step mesh.clear();));
}

#[test]
fn without_clear() {
    explored("without-clear", explore!(mesh;));
}

#[test]
fn damage() {
    let damaged = |change: fn(&mut Mesh)| {
        let mut mesh = Mesh::new();
        for (x, y) in [(0, 2), (8, 2), (4, 0), (4, 4)] {
            mesh.insert(point(x, y)).unwrap();
        }
        sid::assert_heap!(mesh.valid());
        change(&mut mesh);
        mesh.valid()
    };
    rejected(damaged(|mesh| mesh.dcel.edges[0].entries[0].prev = mesh.dcel.edges[0].entries[0].next), "prev");
    rejected(damaged(|mesh| mesh.dcel.faces.swap(1, 2)), "face.index() == f");
    rejected(damaged(|mesh| mesh.dcel.vertices.swap(0, 1)), "origin.index() == v");
    rejected(damaged(|mesh| mesh.dcel.vertices.iter_mut().for_each(|v| v.data.x *= -1.0)), "is_on_left_side");
    rejected(damaged(|mesh| mesh.dcel.vertices[3].data = point(4, 99)), "in_circle");
}

/// The attribute on the trait calls `checked`, which must lead to `valid` and not to the trait's default.
#[test]
fn the_trait_checks_with_the_specification() {
    let mut mesh = Mesh::new();
    mesh.insert(point(0, 0)).unwrap();
    mesh.insert(point(0, 1)).unwrap();
    mesh.clear();
    rejected(mesh.checked(), "adjacent_edge");
}
