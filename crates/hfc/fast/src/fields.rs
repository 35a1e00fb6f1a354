//! The fields of one event, as runs of two arrays that grow and shrink like a stack.

use std::ops::Range;

use semcheck_values::{DeviceId, FaultKind, Value};

use crate::store::Store;
use crate::word::Word;

/// A run of [`Fields::devices`], in order of id. Most fields have the very domain of the code
/// that uses them, which takes one comparison to find out.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Domain {
    pub start: u32,
    pub len: u32,
}

/// A run of [`Fields::values`], with one for each device of the domain.
#[derive(Clone, Copy)]
pub(crate) struct Field {
    pub domain: Domain,
    pub start: u32,
}

#[derive(Default)]
pub(crate) struct Fields {
    pub devices: Vec<DeviceId>,
    pub values: Vec<Word>,
}

/// How far the arrays had grown at some point.
#[derive(Clone, Copy, Default)]
pub(crate) struct Mark(usize, usize);

#[inline]
pub(crate) fn run(start: u32, len: u32) -> Range<usize> {
    start as usize..start as usize + len as usize
}

impl Fields {
    #[inline]
    pub fn mark(&self) -> Mark {
        Mark(self.devices.len(), self.values.len())
    }

    /// Forgets the fields and domains made since `mark`.
    #[inline]
    pub fn release(&mut self, Mark(devices, values): Mark) {
        self.devices.truncate(devices);
        self.values.truncate(values);
    }

    #[inline]
    pub fn devices(&self, domain: Domain) -> &[DeviceId] {
        &self.devices[run(domain.start, domain.len)]
    }

    #[inline]
    pub fn values(&self, field: Field) -> &[Word] {
        &self.values[run(field.start, field.domain.len)]
    }

    /// The field whose values are about to be pushed.
    #[inline]
    pub fn begin(&self, domain: Domain) -> Field {
        Field { domain, start: self.values.len() as u32 }
    }

    /// A new field that is `fill` throughout, and its values.
    #[inline(always)]
    pub fn add(&mut self, domain: Domain, fill: Word) -> (Field, &mut [Word]) {
        let (field, start) = (self.begin(domain), self.values.len());
        self.values.resize(start + domain.len as usize, fill);
        (field, &mut self.values[start..])
    }

    /// The devices pushed since there were `start` of them.
    #[inline]
    pub fn domain_since(&self, start: usize) -> Domain {
        Domain { start: start as u32, len: (self.devices.len() - start) as u32 }
    }

    /// The entries of `field` for those devices of `domain` that have one.
    #[inline]
    pub fn restricted(&mut self, field: Field, domain: Domain) -> Field {
        if field.domain == domain { field } else { self.intersection(field, domain) }
    }

    fn intersection(&mut self, field: Field, domain: Domain) -> Field {
        let (result, first_device) = (self.begin(domain), self.devices.len());
        let mut position = 0;
        for index in run(domain.start, domain.len) {
            let (device, known) = (self.devices[index], self.devices(field.domain));
            position += known[position..].iter().take_while(|&&other| other < device).count();
            if known.get(position) == Some(&device) {
                self.devices.push(device);
                self.values.push(self.values(field)[position]);
            }
        }
        let found = self.domain_since(first_device);
        if found.len < domain.len {
            return Field { domain: found, ..result };
        }
        self.devices.truncate(first_device);
        result
    }

    /// Restricts the argument of a built-in, which must have an entry for every aligned device.
    #[inline]
    pub fn covering(&mut self, field: Field, domain: Domain) -> Result<Field, FaultKind> {
        let field = self.restricted(field, domain);
        if field.domain == domain {
            return Ok(field);
        }
        let known = self.devices(field.domain);
        let missing = self.devices(domain).iter().find(|id| known.binary_search(id).is_err());
        missing.map_or(Ok(field), |&device| Err(FaultKind::Misaligned(device)))
    }

    /// A copy that can outlive the event.
    #[cold]
    pub fn to_value(&self, field: Field, store: &Store) -> Value {
        let values = self.values(field).iter().map(|&word| store.value(word).into_owned());
        Value::Field(self.devices(field.domain).iter().copied().zip(values).collect())
    }

    #[cold]
    pub fn import(&mut self, field: &semcheck_values::Field, store: &mut Store) -> Field {
        let first_device = self.devices.len();
        self.devices.extend(field.devices());
        let result = self.begin(self.domain_since(first_device));
        self.values.extend(field.values().map(|value| store.hold(value.clone())));
        result
    }
}
