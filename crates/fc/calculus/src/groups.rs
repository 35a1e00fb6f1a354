//! The order in which functions can be checked or translated.

use semcheck_diagnostics::deep;

use crate::program::FunctionId;

/// The sets of mutually recursive functions, each after those that it calls (Tarjan's algorithm).
pub(crate) fn groups(calls: &[&[FunctionId]]) -> Vec<Vec<FunctionId>> {
    let marks = vec![Mark::Unseen; calls.len()];
    let mut search = Search { calls, marks, open: Vec::new(), groups: Vec::new() };
    for function in 0..calls.len() {
        search.lowest_reached_from(function);
    }
    search.groups
}

#[derive(Clone, Copy)]
enum Mark {
    Unseen,
    OpenAt(usize),
    Grouped,
}

struct Search<'a> {
    calls: &'a [&'a [FunctionId]],
    marks: Vec<Mark>,
    open: Vec<FunctionId>,
    groups: Vec<Vec<FunctionId>>,
}

impl Search<'_> {
    fn lowest_reached_from(&mut self, function: FunctionId) -> usize {
        let position = match self.marks[function] {
            Mark::Grouped => return usize::MAX,
            Mark::OpenAt(position) => return position,
            Mark::Unseen => self.open.len(),
        };
        self.marks[function] = Mark::OpenAt(position);
        self.open.push(function);
        let calls = self.calls[function].iter();
        let lowest = calls
            .map(|&called| deep(|| self.lowest_reached_from(called)))
            .fold(position, usize::min);
        if lowest == position {
            let group = self.open.split_off(position);
            group.iter().for_each(|&member| self.marks[member] = Mark::Grouped);
            self.groups.push(group);
        }
        lowest
    }
}
