//! As much of a run as a table for people shows. The rest is never turned into text.

use std::collections::VecDeque;

use semcheck_inputs::DeviceId;

/// A table shows this many rounds from the start, and as many from the end.
const ROUNDS_AT_EACH_END: usize = 20;

#[derive(Clone, Debug, Default)]
pub struct Sheet {
    /// Each device's last value stands for all of them.
    pub is_last_only: bool,
    /// In order of id. A device's n-th round is its n-th firing.
    pub rows: Vec<(DeviceId, Ends<String>)>,
    /// The same for the devices' lights, if the program has any.
    pub lights: Vec<(DeviceId, Ends<String>)>,
}

impl Sheet {
    /// The rounds to show, counting from 0, with nothing in place of those that are left out.
    pub fn columns(&self) -> Vec<Option<usize>> {
        let rounds =
            self.rows.iter().map(|(_, ends)| ends.kept.len() + ends.left_out).max().unwrap_or(0);
        if rounds <= 2 * ROUNDS_AT_EACH_END {
            return (0..rounds).map(Some).collect();
        }
        let late = (rounds - ROUNDS_AT_EACH_END..rounds).map(Some);
        (0..ROUNDS_AT_EACH_END).map(Some).chain([None]).chain(late).collect()
    }
}

/// The first and the last rounds of a device.
#[derive(Clone, Debug)]
pub struct Ends<T> {
    kept: VecDeque<T>,
    left_out: usize,
}

impl<T> Default for Ends<T> {
    fn default() -> Self {
        Ends { kept: VecDeque::new(), left_out: 0 }
    }
}

impl<T> Ends<T> {
    pub(crate) fn of(only: T) -> Ends<T> {
        Ends { kept: [only].into(), left_out: 0 }
    }

    pub(crate) fn push(&mut self, next: T) {
        if self.kept.len() == 2 * ROUNDS_AT_EACH_END {
            self.kept.remove(ROUNDS_AT_EACH_END);
            self.left_out += 1;
        }
        self.kept.push_back(next);
    }

    pub(crate) fn map<U>(self, change: impl FnMut(T) -> U) -> Ends<U> {
        Ends { kept: self.kept.into_iter().map(change).collect(), left_out: self.left_out }
    }

    pub fn get(&self, round: usize) -> Option<&T> {
        match round.checked_sub(ROUNDS_AT_EACH_END) {
            Some(later) => self.kept.get(ROUNDS_AT_EACH_END + later.checked_sub(self.left_out)?),
            None => self.kept.get(round),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_device_that_stops_early_shows_its_own_rounds() {
        let row = |rounds: usize| {
            let mut ends = Ends::default();
            (0..rounds).for_each(|round| ends.push(round.to_string()));
            (0, ends)
        };
        let sheet = Sheet { rows: vec![row(100), row(85)], ..Sheet::default() };
        let shown =
            sheet.columns().into_iter().flatten().filter_map(|round| sheet.rows[1].1.get(round));
        assert!(shown.cloned().eq((0..20).chain(80..85).map(|round| round.to_string())));
    }
}
