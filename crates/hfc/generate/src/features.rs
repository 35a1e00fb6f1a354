//! The constructs and built-ins that a program may use, and sets of them.

use std::fmt;
use std::str::FromStr;

use semcheck_diagnostics::{deep, nearest};
use semcheck_harness::{Addition, Additions};
use semcheck_number::Num;
use semcheck_syntax::{Builtin, Hood, Literal, Name, Pure, Reach, Surface, Term, TermKind};

use crate::terms::{binders, mentions};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Feature {
    Nbr,
    Rep,
    Share,
    If,
    Let,
    Def,
    Recursion,
    /// A function anywhere but as the name in a call or the first argument of `map-hood` or `fold-hood`.
    HigherOrder,
    /// A field made outside an `if` and used inside, or passed to a function chosen at run time.
    FieldsInBranches,
    Lifting,
    Strings,
    Lists,
    Fractions,
    NonFinite,
    /// Numbers that a 32-bit float cannot hold.
    HugeNumbers,
    /// `head` or `tail` of a list that may be empty.
    Undefined,
    FunctionResults,
    FieldResults,
    /// A name that hides a variable, a def or a built-in.
    Shadowing,
    Sensors,
    /// `-e`.
    Negation,
    /// One of [`Builtin::all`], lifted or not.
    Builtin(Builtin),
}

const CONSTRUCTS: [(&str, Feature); 21] = [
    ("nbr", Feature::Nbr),
    ("rep", Feature::Rep),
    ("share", Feature::Share),
    ("if", Feature::If),
    ("let", Feature::Let),
    ("def", Feature::Def),
    ("recursion", Feature::Recursion),
    ("higher-order", Feature::HigherOrder),
    ("fields-in-branches", Feature::FieldsInBranches),
    ("lifting", Feature::Lifting),
    ("strings", Feature::Strings),
    ("lists", Feature::Lists),
    ("fractions", Feature::Fractions),
    ("non-finite", Feature::NonFinite),
    ("huge-numbers", Feature::HugeNumbers),
    ("undefined", Feature::Undefined),
    ("function-results", Feature::FunctionResults),
    ("field-results", Feature::FieldResults),
    ("shadowing", Feature::Shadowing),
    ("sensors", Feature::Sensors),
    ("negation", Feature::Negation),
];

impl Feature {
    /// Every feature with its name: the constructs, then the built-ins.
    pub fn all() -> impl Iterator<Item = (&'static str, Feature)> {
        let builtins = Builtin::all().map(|(name, builtin)| (name, Feature::Builtin(builtin)));
        CONSTRUCTS.into_iter().chain(builtins)
    }

    /// A number below 128 that no other feature has.
    fn index(self) -> usize {
        match self {
            Feature::Builtin(Builtin::Sensor(_)) => Feature::Sensors.index(),
            Feature::Builtin(builtin) => CONSTRUCTS.len() + builtin_index(builtin),
            _ => CONSTRUCTS.iter().take_while(|(_, known)| *known != self).count(),
        }
    }
}

pub(crate) const BUILTINS: usize = Pure::ALL.len() + 22;

/// Below [`BUILTINS`]. A lifted built-in counts as the plain one, and all sensors as one.
pub(crate) fn builtin_index(builtin: Builtin) -> usize {
    let among_the_impure = match builtin {
        Builtin::Pure(pure) | Builtin::Lifted(pure, _) => return pure as usize,
        Builtin::Hood(hood, reach) => 2 * hood as usize + reach as usize,
        Builtin::PickHood => 10,
        Builtin::MapHood => 11,
        Builtin::FoldHood => 12,
        Builtin::Uid => 13,
        Builtin::NbrRange => 14,
        Builtin::Sensor(_) => 15,
        Builtin::LocalHood => 16,
        Builtin::Now => 17,
        Builtin::Dt => 18,
        Builtin::NbrLag => 19,
        Builtin::Random => 20,
        Builtin::Position => 21,
    };
    Pure::ALL.len() + among_the_impure
}

impl From<Builtin> for Feature {
    fn from(builtin: Builtin) -> Feature {
        Feature::Builtin(builtin)
    }
}

impl From<Pure> for Feature {
    fn from(pure: Pure) -> Feature {
        Feature::Builtin(Builtin::Pure(pure))
    }
}

impl fmt::Display for Feature {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let named = Feature::all().find(|(_, known)| known.index() == self.index());
        out.write_str(named.map_or("", |(name, _)| name))
    }
}

impl FromStr for Feature {
    type Err = String;

    fn from_str(name: &str) -> Result<Feature, String> {
        let found = Feature::all().find(|(known, _)| *known == name);
        found.map(|(_, feature)| feature).ok_or_else(|| {
            let names = || Feature::all().map(|(name, _)| name);
            match nearest(name, names()) {
                Some(near) => format!("there is no feature `{name}`; did you mean `{near}`?"),
                None => format!("the features are: {}", names().collect::<Vec<_>>().join(" ")),
            }
        })
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Features(u128);

impl Features {
    pub const NONE: Features = Features(0);

    /// What to leave out so that every number is a small integer.
    pub fn whole_numbers() -> Features {
        let infinite_when_alone = |hood| Builtin::Hood(hood, Reach::OthersOnly).into();
        let inexact =
            [Pure::Sqrt, Pure::Exp, Pure::Log, Pure::Sin, Pure::Cos, Pure::Pow, Pure::Atan2];
        Features::from_iter([
            Feature::Fractions,
            Feature::NonFinite,
            Feature::HugeNumbers,
            Pure::Divide.into(),
            Pure::Mod.into(),
            Builtin::Random.into(),
            infinite_when_alone(Hood::Min),
            infinite_when_alone(Hood::Max),
        ])
        .union(inexact.map(Feature::from).into_iter().collect())
    }

    /// Those that came with an addition. `deep` brings none.
    pub fn added_by(addition: Addition) -> Features {
        let builtins: &[Builtin] = match addition {
            Addition::Maths => {
                let maths = Pure::ALL.into_iter().filter(|pure| pure.is_maths());
                return maths.map(Feature::from).chain([Feature::Negation]).collect();
            }
            Addition::LocalHood => &[Builtin::LocalHood],
            Addition::Time => &[Builtin::Now, Builtin::Dt, Builtin::NbrLag],
            Addition::Random => &[Builtin::Random],
            Addition::Position => &[Builtin::Position],
            Addition::Deep => &[],
        };
        builtins.iter().map(|&builtin| Feature::from(builtin)).collect()
    }

    /// What to leave out so as to use no addition but these.
    pub fn beyond(with: Additions) -> Features {
        let others = Addition::ALL.into_iter().filter(|&addition| !with.has(addition));
        others.map(Features::added_by).fold(Features::NONE, Features::union)
    }

    pub fn of_number(number: &Num) -> Features {
        of_number(number)
    }

    /// Those that show in the text of a program. That leaves out `FieldsInBranches`, `Undefined`,
    /// `FunctionResults` and `FieldResults`, which depend on types or on the run.
    pub fn of(program: &Surface) -> Features {
        let mut survey = Survey { found: Features::NONE, defs: Vec::new(), variables: Vec::new() };
        for def in &program.defs {
            survey.note(Feature::Def);
            survey.note_shadowing(&def.name.name);
            survey.defs.push(&def.name.name);
            let hidden = def.params.iter().any(|param| param.name == def.name.name);
            if !hidden && mentions(&def.body, &def.name.name) {
                survey.note(Feature::Recursion);
            }
            survey.under(&def.params, &def.body);
        }
        survey.term(&program.main);
        survey.found
    }

    #[must_use]
    pub fn with(self, feature: impl Into<Feature>) -> Features {
        Features(self.0 | 1 << feature.into().index())
    }

    #[must_use]
    pub fn union(self, other: Features) -> Features {
        Features(self.0 | other.0)
    }

    #[inline]
    pub fn contains(self, feature: impl Into<Feature>) -> bool {
        self.0 != 0 && self.0 >> feature.into().index() & 1 == 1
    }

    pub fn is_disjoint(self, other: Features) -> bool {
        self.0 & other.0 == 0
    }

    pub fn iter(self) -> impl Iterator<Item = Feature> {
        Feature::all().map(|(_, feature)| feature).filter(move |&feature| self.contains(feature))
    }
}

impl FromIterator<Feature> for Features {
    fn from_iter<I: IntoIterator<Item = Feature>>(features: I) -> Features {
        features.into_iter().fold(Features::NONE, Features::with)
    }
}

/// The features that a number needs.
pub(crate) fn of_number(number: &Num) -> Features {
    let whole_and_small = number.to_i64().is_some_and(|whole| whole.abs() <= 1 << 24);
    match (number.is_finite(), number.is_whole()) {
        _ if whole_and_small => Features::NONE,
        (false, _) => Features::NONE.with(Feature::NonFinite),
        (true, false) => Features::NONE.with(Feature::Fractions),
        (true, true) => Features::NONE.with(Feature::HugeNumbers),
    }
}

struct Survey<'a> {
    found: Features,
    defs: Vec<&'a Name>,
    variables: Vec<&'a Name>,
}

impl<'a> Survey<'a> {
    fn note(&mut self, feature: impl Into<Feature>) {
        self.found = self.found.with(feature);
    }

    fn is_bound(&self, name: &Name) -> bool {
        self.variables.contains(&name) || self.defs.contains(&name)
    }

    fn note_shadowing(&mut self, name: &Name) {
        if self.is_bound(name) || Builtin::named(name).is_some() {
            self.note(Feature::Shadowing);
        }
    }

    fn under(&mut self, params: &'a [semcheck_syntax::Binder], body: &'a Term) {
        for param in params {
            self.note_shadowing(&param.name);
            self.variables.push(&param.name);
        }
        self.term(body);
        self.variables.truncate(self.variables.len() - params.len());
    }

    fn term(&mut self, term: &'a Term) {
        deep(|| match &term.kind {
            TermKind::Name(name) if self.variables.contains(&name) => {}
            TermKind::Name(_) | TermKind::Lifted(..) | TermKind::Lambda { .. } => {
                self.note(Feature::HigherOrder);
                self.function(term);
            }
            TermKind::Literal(Literal::Num(number)) => {
                self.found = self.found.union(of_number(number));
            }
            TermKind::Literal(Literal::Str(_)) => self.note(Feature::Strings),
            TermKind::Literal(Literal::Nil) => self.note(Feature::Lists),
            TermKind::Literal(Literal::Bool(_)) => {}
            TermKind::Call { function, args } => self.call(function, args),
            TermKind::Negation(_) => self.construct(Feature::Negation, term),
            TermKind::Nbr(_) => self.construct(Feature::Nbr, term),
            TermKind::Rep { .. } => self.construct(Feature::Rep, term),
            TermKind::Share { .. } => self.construct(Feature::Share, term),
            TermKind::If { .. } => self.construct(Feature::If, term),
            TermKind::Let { .. } => self.construct(Feature::Let, term),
        });
    }

    fn construct(&mut self, feature: Feature, term: &'a Term) {
        self.note(feature);
        for (index, child) in term.children().enumerate() {
            self.under(binders(term, index), child);
        }
    }

    fn call(&mut self, function: &'a Term, args: &'a [Term]) {
        if matches!(function.kind, TermKind::Lambda { .. }) {
            self.note(Feature::HigherOrder);
        }
        let called = self.function(function);
        if called == Some(Builtin::Pure(Pure::Subtract)) && args.len() == 1 {
            self.note(Feature::Negation);
        }
        for (index, arg) in args.iter().enumerate() {
            if index == 0 && matches!(called, Some(Builtin::MapHood | Builtin::FoldHood)) {
                self.function(arg);
            } else {
                self.term(arg);
            }
        }
    }

    /// Surveys a term that stands where a first-order program may have a function.
    fn function(&mut self, term: &'a Term) -> Option<Builtin> {
        match &term.kind {
            TermKind::Name(name) if self.variables.contains(&name) => {
                self.note(Feature::HigherOrder);
            }
            TermKind::Name(name) if self.defs.contains(&name) => {}
            TermKind::Name(name) => return self.builtin(name),
            TermKind::Lifted(name, _) => {
                self.note(Feature::Lifting);
                self.builtin(name);
            }
            TermKind::Lambda { params, body } => self.under(params, body),
            _ => {
                self.note(Feature::HigherOrder);
                self.term(term);
            }
        }
        None
    }

    fn builtin(&mut self, name: &str) -> Option<Builtin> {
        let builtin = Builtin::named(name);
        self.note(builtin.map_or(Feature::Sensors, Feature::Builtin));
        if matches!(builtin, Some(Builtin::Pure(Pure::Cons | Pure::Head | Pure::Tail))) {
            self.note(Feature::Lists);
        }
        builtin
    }
}
