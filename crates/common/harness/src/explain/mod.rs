//! Questions about one event of a run, and the forms of their answers. Each language answers them.

mod answers;
mod execution;
mod outline;
mod transitions;

pub use answers::{Alignment, Choice, Clusters, LoopStages, Loops, MOST_PARTINGS, Parting};
pub use execution::{Answer, EventSummary, Execution, Moment, no_event};
pub use outline::{Fold, Line, Node, Outline};
pub use transitions::Values;
