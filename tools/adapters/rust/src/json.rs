//! The serialiser that yaair leaves to its user.

use serde::{Deserialize, Serialize};
use yaair::yaair::messages::serializer::Serializer;

pub struct Json;

impl Serializer for Json {
    type Error = serde_json::Error;

    fn serialize<T: Serialize>(&self, value: &T) -> serde_json::Result<Vec<u8>> {
        serde_json::to_vec(value)
    }

    fn deserialize<T: for<'de> Deserialize<'de>>(&self, bytes: &[u8]) -> serde_json::Result<T> {
        serde_json::from_slice(bytes)
    }
}
