//! Neighbouring field values.

use crate::{DeviceId, Map, Value};

/// A local value for each of some devices.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Field(Map<DeviceId, Value>);

impl Field {
    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    #[inline]
    pub fn get(&self, device: DeviceId) -> Option<&Value> {
        self.0.get(&device)
    }

    /// φ[δ ↦ ℓ]
    #[must_use]
    pub fn with(mut self, device: DeviceId, value: Value) -> Field {
        self.0.insert(device, value);
        self
    }

    /// In order of device id.
    pub fn iter(&self) -> impl Iterator<Item = (DeviceId, &Value)> {
        self.0.iter().map(|(device, value)| (*device, value))
    }

    pub fn devices(&self) -> impl Iterator<Item = DeviceId> {
        self.iter().map(|(device, _)| device)
    }

    pub fn values(&self) -> impl Iterator<Item = &Value> {
        self.iter().map(|(_, value)| value)
    }

    /// The entries of those of the distinct `devices` that have one.
    #[must_use]
    pub fn restricted(&self, devices: &[DeviceId]) -> Field {
        if devices.len() == self.len() && devices.iter().all(|&device| self.get(device).is_some()) {
            return self.clone();
        }
        devices.iter().filter_map(|&device| Some((device, self.get(device)?.clone()))).collect()
    }
}

impl FromIterator<(DeviceId, Value)> for Field {
    fn from_iter<I: IntoIterator<Item = (DeviceId, Value)>>(entries: I) -> Field {
        Field(entries.into_iter().collect())
    }
}
