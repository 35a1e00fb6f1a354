//! Nvalues: a default, and entries for finitely many devices.

use std::sync::Arc;

use semcheck_inputs::DeviceId;

use crate::Local;

/// No entry equals the default, so two that agree at every device are equal part by part.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct NValue {
    default: Local,
    /// In order of device. Nothing if there are none, so that a local value allocates nothing.
    entries: Option<Arc<Vec<(DeviceId, Local)>>>,
}

impl NValue {
    /// `entries` are in order of device.
    #[inline]
    pub fn new(default: Local, mut entries: Vec<(DeviceId, Local)>) -> NValue {
        debug_assert!(entries.is_sorted_by(|(a, _), (b, _)| a < b));
        entries.retain(|(_, entry)| *entry != default);
        NValue { default, entries: (!entries.is_empty()).then(|| Arc::new(entries)) }
    }

    /// w(d)
    #[inline]
    pub fn at(&self, device: DeviceId) -> &Local {
        self.entry(device).unwrap_or(&self.default)
    }

    /// Nothing if the device has the default.
    #[inline]
    pub fn entry(&self, device: DeviceId) -> Option<&Local> {
        let entries = self.entries();
        entries.binary_search_by_key(&device, |(known, _)| *known).ok().map(|at| &entries[at].1)
    }

    #[inline]
    pub fn default_value(&self) -> &Local {
        &self.default
    }

    #[inline]
    pub fn entries(&self) -> &[(DeviceId, Local)] {
        self.entries.as_ref().map_or(&[], |entries| entries)
    }

    /// The default, and then each entry.
    pub fn locals(&self) -> impl Iterator<Item = &Local> {
        [&self.default].into_iter().chain(self.entries().iter().map(|(_, entry)| entry))
    }

    /// w[d ↦ ℓ]
    pub fn with(&self, device: DeviceId, value: Local) -> NValue {
        let mut entries = self.entries().to_vec();
        match entries.binary_search_by_key(&device, |(known, _)| *known) {
            Ok(at) => entries[at].1 = value,
            Err(at) => entries.insert(at, (device, value)),
        }
        NValue::new(self.default.clone(), entries)
    }

    /// Its own values on `devices`, which may come in any order, and `default` elsewhere.
    pub fn on(&self, devices: impl Iterator<Item = DeviceId>, default: &Local) -> NValue {
        let mut entries: Vec<_> = devices.map(|device| (device, self.at(device).clone())).collect();
        entries.sort_by_key(|(device, _)| *device);
        entries.dedup_by_key(|(device, _)| *device);
        NValue::new(default.clone(), entries)
    }

    pub fn size(&self) -> u32 {
        self.locals().map(Local::size).fold(0, u32::saturating_add)
    }
}

impl From<Local> for NValue {
    #[inline]
    fn from(default: Local) -> NValue {
        NValue { default, entries: None }
    }
}
