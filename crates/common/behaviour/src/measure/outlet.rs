//! Lets rows out in the order of their runs, and holds only a few of those that must wait.

use std::ops::ControlFlow;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use super::Row;

/// A run with this many rows in hand waits for its turn.
const MOST_WAITING: usize = 10_000;

pub(super) struct Outlet<'a> {
    state: Mutex<State<'a>>,
    moved_on: Condvar,
}

struct State<'a> {
    emit: &'a mut (dyn FnMut(&Row) -> ControlFlow<()> + Send),
    /// The run whose rows go out at once.
    turn: u64,
    is_closed: bool,
}

pub(super) struct Rows<'o, 'a> {
    outlet: &'o Outlet<'a>,
    run: u64,
    waiting: Vec<Row>,
}

impl<'a> Outlet<'a> {
    pub fn new(emit: &'a mut (dyn FnMut(&Row) -> ControlFlow<()> + Send)) -> Outlet<'a> {
        Outlet {
            state: Mutex::new(State { emit, turn: 0, is_closed: false }),
            moved_on: Condvar::new(),
        }
    }

    pub fn rows_of(&self, run: u64) -> Rows<'_, 'a> {
        Rows { outlet: self, run, waiting: Vec::new() }
    }

    fn lock(&self) -> MutexGuard<'_, State<'a>> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Rows<'_, '_> {
    pub fn push(&mut self, row: Row) -> ControlFlow<()> {
        self.waiting.push(row);
        let is_full = self.waiting.len() >= MOST_WAITING;
        let must_wait = |state: &mut State| is_full && state.turn != self.run && !state.is_closed;
        let state = self.outlet.moved_on.wait_while(self.outlet.lock(), must_wait);
        let mut state = state.unwrap_or_else(PoisonError::into_inner);
        if state.turn == self.run {
            state.let_out(&mut self.waiting);
        }
        state.flow()
    }

    /// To be called for each run in order. Once one `is_last`, those that wait are sent away.
    pub fn finish(mut self, is_last: bool) -> ControlFlow<()> {
        let mut state = self.outlet.lock();
        state.let_out(&mut self.waiting);
        (state.turn, state.is_closed) = (self.run + 1, state.is_closed || is_last);
        state.flow()
    }
}

/// A run that was abandoned never finishes, and the others must not wait for it.
impl Drop for Rows<'_, '_> {
    fn drop(&mut self) {
        let mut state = self.outlet.lock();
        state.is_closed |= state.turn <= self.run;
        self.outlet.moved_on.notify_all();
    }
}

impl State<'_> {
    fn let_out(&mut self, rows: &mut Vec<Row>) {
        for row in rows.drain(..) {
            self.is_closed = self.is_closed || (self.emit)(&row).is_break();
        }
    }

    fn flow(&self) -> ControlFlow<()> {
        if self.is_closed { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}
