//! An nvalue as a library keeps it: a map with a default, in which an entry may equal the default.

use std::collections::BTreeSet;
use std::ops::Deref;
use std::rc::Rc;

use semcheck_inputs::DeviceId;
use semcheck_xc_values::{Local, NValue};

/// The devices of the map. Nothing for a plain value, which is no map.
pub(crate) type Listed = Option<Rc<BTreeSet<DeviceId>>>;

#[derive(Clone)]
pub(crate) struct Held {
    pub value: NValue,
    pub listed: Listed,
    /// Those of each half of a pair that was just made, since a library returns and sends them apart.
    pub halves: Option<[Listed; 2]>,
}

impl Held {
    pub fn new(value: NValue, listed: Listed) -> Held {
        Held { value, listed, halves: None }
    }

    /// A map of `devices`, and of any others that `value` has entries for.
    pub fn map(value: NValue, devices: impl IntoIterator<Item = DeviceId>) -> Held {
        let listed = value.entries().iter().map(|it| it.0).chain(devices).collect();
        Held::new(value, Some(Rc::new(listed)))
    }
}

/// Combines the devices of those `values` that are maps.
pub(crate) fn combined<'a>(
    values: impl IntoIterator<Item = &'a Held>,
    by: impl Fn(&BTreeSet<DeviceId>, &BTreeSet<DeviceId>) -> BTreeSet<DeviceId>,
) -> Listed {
    let maps = values.into_iter().filter_map(|it| it.listed.clone());
    maps.reduce(|a, b| if a == b { a } else { by(&a, &b).into() })
}

impl From<Local> for Held {
    fn from(value: Local) -> Held {
        Held::new(value.into(), None)
    }
}

impl From<NValue> for Held {
    fn from(value: NValue) -> Held {
        if value.entries().is_empty() { Held::new(value, None) } else { Held::map(value, []) }
    }
}

impl Deref for Held {
    type Target = NValue;

    fn deref(&self) -> &NValue {
        &self.value
    }
}
