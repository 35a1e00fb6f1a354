//! Properties by name, and which of them a campaign tests on which cases.

use semcheck_diagnostics::nearest;
use semcheck_events::Rng;
use semcheck_harness::Problem;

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

    /// Those of `all` that are named, each on every case.
    pub fn named(all: &[Property], names: &[String]) -> Result<Selection, Problem> {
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
pub(crate) fn fingerprint(text: &str) -> u64 {
    text.bytes().fold(0xcbf2_9ce4_8422_2325, |hash, byte| {
        (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3)
    })
}
