//! What a branch of the tree says about its tours.

use std::rc::Rc;

use crate::solvers::tours::cuts::Cut;
use crate::solvers::tours::instance::Edge;
use crate::solvers::tours::table::Terminal;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Decision {
    /// Whether they take the edge.
    Edge(Edge, bool),
    /// Whether they visit the terminal.
    Visit(Terminal, bool),
    /// Whether they cross the border of a subtour row's set just twice. If not, they cross it four times or more.
    Tight(Rc<Cut>, bool),
}
