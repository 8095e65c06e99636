//! A small simple graph, as one bit mask for each vertex.

use std::fmt;

use crate::{Error, Result};

/// A simple graph on the vertices `0..order`, with at most [`Graph::MAX_ORDER`] of them.
///
/// It parses from graph6 or sparse6, and prints as graph6. Equal graphs have equal labels.
///
/// ```
/// let pentagon = steiner::Graph::from_edges(5, (0..5).map(|v| (v, (v + 1) % 5)))?;
/// assert_eq!(pentagon.to_string(), "Dhc");
/// assert_eq!(pentagon, "Dhc".parse()?);
/// assert_eq!(pentagon.group_order(), 10u8.into());
/// # Ok::<(), steiner::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Graph {
    /// Symmetric, with a zero diagonal, and zero in each row and column from `order` on.
    pub(super) rows: [u32; Self::MAX_ORDER],
    order: u8,
}

impl Graph {
    /// The most vertices that a graph may have.
    pub const MAX_ORDER: usize = 32;

    /// The graph with no edges.
    ///
    /// # Panics
    /// If `order` passes [`Graph::MAX_ORDER`]. [`Graph::from_edges`] gives an error instead.
    pub fn empty(order: usize) -> Self {
        assert!(order <= Self::MAX_ORDER, "a graph on {order} vertices");
        Self {
            rows: [0; Self::MAX_ORDER],
            order: order as u8,
        }
    }

    /// The graph with these edges. A loop, a repeated edge or an unknown vertex is an error.
    pub fn from_edges(
        order: usize,
        edges: impl IntoIterator<Item = (usize, usize)>,
    ) -> Result<Self> {
        let mut graph = Self::empty(checked_order(order as u64)?);
        for (a, b) in edges {
            let fault = if a.max(b) >= order {
                format!("leaves the graph, which has {order} vertices, numbered from 0")
            } else if a == b {
                "is a loop, and only simple graphs are supported".into()
            } else if graph.has_edge(a, b) {
                "is repeated, and only simple graphs are supported".into()
            } else {
                graph.add_edge(a, b);
                continue;
            };
            return Err(Error::Input(format!("the edge {a}-{b} {fault}")));
        }
        Ok(graph)
    }

    /// The number of vertices.
    #[inline]
    pub fn order(&self) -> usize {
        self.order.into()
    }

    /// The neighbours of a vertex below [`Graph::order`]: bit `u` is set if `u` is one.
    #[inline]
    pub fn neighbours(&self, vertex: usize) -> u32 {
        self.rows[vertex]
    }

    /// The number of neighbours of a vertex below [`Graph::order`].
    #[inline]
    pub fn degree(&self, vertex: usize) -> usize {
        self.rows[vertex].count_ones() as usize
    }

    /// The edges `(a, b)` with `a < b`, in lexicographic order.
    pub fn edges(&self) -> impl Iterator<Item = (usize, usize)> + Clone + '_ {
        (0..self.order())
            .flat_map(|a| members(self.rows[a] & !first_vertices(a)).map(move |b| (a, b)))
    }

    /// The graph on the same vertices with exactly the edges that this one lacks.
    #[inline]
    pub fn complement(&self) -> Self {
        let mut complement = *self;
        let all = first_vertices(self.order());
        for (vertex, row) in complement.rows[..self.order()].iter_mut().enumerate() {
            *row ^= all ^ (1 << vertex);
        }
        complement
    }

    /// The same graph with its vertices numbered backwards.
    pub(super) fn reversed(&self) -> Self {
        let mut reversed = *self;
        let rows = &mut reversed.rows[..self.order()];
        rows.reverse();
        for row in rows {
            *row = row.reverse_bits() >> (Self::MAX_ORDER - self.order());
        }
        reversed
    }

    #[inline]
    pub(crate) fn has_edge(&self, a: usize, b: usize) -> bool {
        self.rows[a] >> b & 1 == 1
    }

    #[inline]
    pub(crate) fn add_edge(&mut self, a: usize, b: usize) {
        assert!(a != b && a.max(b) < self.order(), "no edge {a}-{b} fits");
        self.rows[a] |= 1 << b;
        self.rows[b] |= 1 << a;
    }

    #[inline]
    pub(crate) fn remove_edge(&mut self, a: usize, b: usize) {
        self.rows[a] &= !(1 << b);
        self.rows[b] &= !(1 << a);
    }

    /// This graph and one more vertex, the last, with these neighbours.
    #[inline]
    pub(crate) fn with_vertex(&self, neighbours: u32) -> Self {
        let mut larger = Self::empty(self.order() + 1);
        larger.rows = self.rows;
        for neighbour in members(neighbours) {
            larger.add_edge(neighbour, self.order());
        }
        larger
    }
}

impl fmt::Debug for Graph {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Graph({self})")
    }
}

/// Refuses a number of vertices past the limit.
pub(super) fn checked_order(order: u64) -> Result<usize> {
    if order > Graph::MAX_ORDER as u64 {
        return Err(Error::Input(format!(
            "the graph has {order} vertices, and the limit is {}",
            Graph::MAX_ORDER
        )));
    }
    Ok(order as usize)
}

/// The set of the vertices `0..count`, for `count <= 32`.
#[inline]
pub(super) fn first_vertices(count: usize) -> u32 {
    ((1u64 << count) - 1) as u32
}

/// The vertices in a set, ascending.
#[inline]
pub(crate) fn members(mut set: u32) -> impl Iterator<Item = usize> + Clone {
    std::iter::from_fn(move || {
        let vertex = (set != 0).then(|| set.trailing_zeros() as usize % 32)?;
        set &= set - 1;
        Some(vertex)
    })
}
