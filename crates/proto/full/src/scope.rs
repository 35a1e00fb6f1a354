//! What a variable can see of the memory context: the assignments before the hole, innermost first.

use std::sync::Arc;

use semcheck_diagnostics::deep;

use crate::program::VarId;

/// Persistent, so that a function keeps the one in which it was made.
#[derive(Debug)]
pub struct Scope<T>(Option<Arc<Link<T>>>);

#[derive(Debug)]
struct Link<T> {
    entry: Entry<T>,
    before: Scope<T>,
}

#[derive(Debug)]
pub enum Entry<T> {
    Assignment(VarId, T),
    /// The opening bracket of a sub-tree.
    Start,
}

impl<T> Scope<T> {
    pub fn assign(&mut self, var: VarId, value: T) {
        self.push(Entry::Assignment(var, value));
    }

    pub fn push(&mut self, entry: Entry<T>) {
        self.0 = Some(Arc::new(Link { entry, before: std::mem::take(self) }));
    }

    pub fn entries(&self) -> impl Iterator<Item = &Entry<T>> {
        std::iter::successors(self.0.as_deref(), |link| link.before.0.as_deref())
            .map(|link| &link.entry)
    }

    /// The same for two scopes only if they are one, for as long as both last.
    pub fn identity(&self) -> usize {
        self.0.as_ref().map_or(0, |link| Arc::as_ptr(link).addr())
    }

    /// What `var` stands for, and how many entries come before it.
    pub fn find(&self, var: VarId) -> Option<(usize, &T)> {
        self.entries().enumerate().find_map(|(passed, entry)| match entry {
            Entry::Assignment(assigned, value) if *assigned == var => Some((passed, value)),
            _ => None,
        })
    }
}

impl<T> Default for Scope<T> {
    fn default() -> Scope<T> {
        Scope(None)
    }
}

impl<T> Clone for Scope<T> {
    fn clone(&self) -> Scope<T> {
        Scope(self.0.clone())
    }
}

impl<T> Drop for Link<T> {
    fn drop(&mut self) {
        deep(|| (self.entry, self.before) = (Entry::Start, Scope(None)));
    }
}
