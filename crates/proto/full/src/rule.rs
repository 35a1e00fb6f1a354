//! The names of the rules, as the specification has them.

macro_rules! rules {
    ($($rule:ident $name:literal)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Rule { $($rule),* }

        impl Rule {
            pub const ALL: &[Rule] = &[$(Rule::$rule),*];

            pub fn name(self) -> &'static str {
                match self { $(Rule::$rule => $name),* }
            }
        }
    };
}

rules! {
    Export "P-EXPORT"
    Align "P-ALIGN"
    MetaStore "P-META-STORE"
    CtxSub "P-CTX-SUB"
    CtxInit "P-CTX-INIT"
    CtxAdvance "P-CTX-ADVANCE"
    Math "P-MATH"
    Sense "P-SENSE"
    Act "P-ACT"
    VarFound "P-VAR-FOUND"
    VarLookBack "P-VAR-LOOK-BACK"
    VarLookUp "P-VAR-LOOK-UP"
    VarLookUpField "P-VAR-LOOK-UP-FIELD"
    DefVar "P-DEF-VAR"
    Let "P-LET"
    DefFun "P-DEF-FUN"
    AnonFun "P-ANON-FUN"
    ApplyFun "P-APPLY-FUN"
    If "P-IF"
    IfField "P-IF-FIELD"
    RepInit "P-REP-INIT"
    RepUpdate "P-REP-UPDATE"
    LetfedInit "P-LETFED-INIT"
    LetfedUpdate "P-LETFED-UPDATE"
    FirstUpdate "P-FIRST-UPDATE"
    Nbr "P-NBR"
    Metric "P-METRIC"
    Local "P-LOCAL"
    FieldMath "P-FIELD-MATH"
    FhoodR "P-FHOOD-R"
    FhoodF "P-FHOOD-F"
    Null "P-NULL"
    Afresh "P-AFRESH"
    Spread "P-SPREAD"
    Map "P-MAP"
    Fold "P-FOLD"
    Device "P-DEVICE"
    Reload "P-RELOAD"
    Receive "P-RECEIVE"
    Move "P-MOVE"
    Drop "P-DROP"
    Signal "P-SIGNAL"
    Join "P-JOIN"
    Expire "P-EXPIRE"
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct RuleSet(u64);

impl RuleSet {
    pub fn insert(&mut self, rule: Rule) {
        self.0 |= 1 << rule as u8;
    }

    pub fn merge(&mut self, others: RuleSet) {
        self.0 |= others.0;
    }

    pub fn names(self) -> impl Iterator<Item = &'static str> {
        let held = Rule::ALL.iter().filter(move |&&rule| self.0 >> rule as u8 & 1 == 1);
        held.map(|rule| rule.name())
    }
}
