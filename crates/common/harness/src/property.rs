//! Properties by name, and which of them a campaign tests on which cases.

use semcheck_diagnostics::nearest;
use semcheck_events::Rng;

use crate::Problem;

/// The engines give the same values.
pub const ADEQUACY: &str = "adequacy";
/// A value has its expression's type.
pub const TYPE_PRESERVATION: &str = "type-preservation";
/// A field covers the aligned devices.
pub const DOMAIN_ALIGNMENT: &str = "domain-alignment";
/// A corpus file's own directives hold.
pub const EXPECTATION: &str = "expectation";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Property {
    pub name: &'static str,
    /// What it claims, in one line.
    pub says: &'static str,
    /// Unless it is asked for by name, it is tested on one case in this many.
    pub one_in: u32,
}

#[derive(Clone, Debug)]
pub struct Selection(Vec<Property>);

impl Selection {
    /// Each on its usual share of the cases.
    pub fn usual(properties: impl IntoIterator<Item = Property>) -> Selection {
        Selection(properties.into_iter().collect())
    }

    /// Those of `all` that are named, each on every case; with no `names`, the usual.
    pub fn named(all: &[Property], names: &[String]) -> Result<Selection, Problem> {
        if names.is_empty() {
            return Ok(Selection::usual(all.iter().copied()));
        }
        let known = || all.iter().map(|property| property.name);
        if let Some(unknown) = names.iter().find(|name| known().all(|known| known != *name)) {
            let hint = match nearest(unknown, known()) {
                Some(near) => format!("did you mean `{near}`?"),
                None => format!("the properties are {}", known().collect::<Vec<_>>().join(", ")),
            };
            return Err(Problem::usage(format!("there is no property `{unknown}`; {hint}")));
        }
        let named = all.iter().filter(|property| names.iter().any(|name| name == property.name));
        Ok(Selection(named.map(|&property| Property { one_in: 1, ..property }).collect()))
    }

    pub fn iter(&self) -> impl Iterator<Item = &Property> {
        self.0.iter()
    }

    pub fn has(&self, name: &str) -> bool {
        self.iter().any(|property| property.name == name)
    }

    /// Whether the property is tested on the case of this index.
    pub fn is_due(&self, name: &str, index: u64) -> bool {
        let property = self.iter().find(|property| property.name == name);
        // By chance and not by remainder, so that every shard has its share.
        property.is_some_and(|property| {
            Rng::for_case(fingerprint(name), index).below(property.one_in as usize) == 0
        })
    }
}

/// FNV-1a, which is the same in every build.
pub fn fingerprint(text: &str) -> u64 {
    text.bytes().fold(0xcbf2_9ce4_8422_2325, |hash, byte| {
        (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3)
    })
}
