//! The planted faults. To see what one does, search this crate for its variant.

/// What is known of a planted fault.
#[derive(Clone, Copy, Debug)]
pub struct About {
    pub name: &'static str,
    /// The rule that it breaks.
    pub rule: &'static str,
    /// Completes "It behaves as if ...".
    pub description: &'static str,
    /// The smallest program known to show it in plain data, on one of the two traces beside this crate's tests.
    pub witness: &'static str,
}

macro_rules! catalogue {
    (
        $($planted:ident $name:literal $rule:literal $description:literal $witness:literal)*
        ; $($departure:ident $($about:literal)+)*
    ) => {
        /// A fault that can be switched on.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub enum Mutant {
            $($planted,)*
            $($departure,)*
        }

        impl Mutant {
            /// The planted faults, which measure the search.
            pub const ALL: &[Mutant] = &[$(Mutant::$planted),*];
            /// The further ways in which some library departs from the calculus.
            pub const DEPARTURES: &[Mutant] = &[$(Mutant::$departure),*];

            pub fn about(self) -> About {
                let (name, rule, description, witness) = match self {
                    $(Mutant::$planted => ($name, $rule, $description, $witness),)*
                    $(Mutant::$departure => ($($about),+),)*
                };
                About { name, rule, description, witness }
            }
        }
    };
}

impl Mutant {
    pub fn every() -> impl Iterator<Item = Mutant> {
        Mutant::ALL.iter().chain(Mutant::DEPARTURES).copied()
    }

    pub fn named(name: &str) -> Option<Mutant> {
        Mutant::every().find(|mutant| mutant.about().name == name)
    }

    /// The faults without which it has no meaning, and which are switched on with it.
    pub fn needs(self) -> &'static [Mutant] {
        use Mutant::*;
        match self {
            BranchAsksNeighbour | LostNeighbourCountsAsStart | SumsAskNeighbours => {
                &[FieldsAreCode]
            }
            FoldRunsOwnFunction | FirstPassIsKept => &[FieldsAreCode, MapSeesNeighbours],
            StringsAreBounded
            | ListsAreBounded
            | NanTies
            | LesserStringTies
            | ListThatEndsIsLess
            | FunctionsOrderedByResult => &[ExtremesStartFromABound],
            BoundIsAFunction => &[FunctionsOrderedByResult],
            NegativeZero => &[NumbersAreFloats],
            _ => &[],
        }
    }

    /// Whether it changes no value, and only raises a [`Doubt`](crate::Doubt) where it would matter.
    pub fn is_left_out(self) -> bool {
        use Mutant::*;
        matches!(self, HashOrder | OrderOfFunctions | NegativeZero | BoundIsAFunction)
    }

    /// Whether it changes which programs are accepted, and not how they run.
    pub fn is_in_typing(self) -> bool {
        self.about().rule.starts_with("T-")
    }
}

catalogue! {
    // ANCHOR: faults
    // Branches
    IfDoesNotSplit "if-does-not-split" "S-IF"
        "the two arms of an `if` align with each other"
        "if (sns-bool()) { sum-hood(nbr{1}) } else { sum-hood(nbr{1}) }"
    NestedIfDoesNotSplit "nested-if-does-not-split" "S-IF"
        "an arm that is itself an `if` does not split the domain"
        "if (sns-bool()) { if (True) { sum-hood(nbr{1}) } else { 0 } }
         else { if (True) { sum-hood(nbr{1}) } else { 0 } }"
    EqualArmsAlign "equal-arms-align" "S-IF"
        "the arms of an `if` align when their text is the same"
        "if (sns-bool()) { sum-hood(nbr{1}) } else { sum-hood(nbr{1}) }"
    IfRunsBothArms "if-runs-both-arms" "S-IF"
        "`if` runs both arms on every device, as `mux` does"
        "if (True) { 0 } else { head(Nil) }"
    MuxIsLazy "mux-is-lazy" "E-B-APP"
        "`mux` runs only the chosen argument, as `if` does"
        "mux(sns-bool(), sum-hood(nbr{1}), 0)"
    LogicIsLazy "logic-is-lazy" "E-B-APP"
        "`and` and `or` run their second argument only where the first does not decide"
        "sns-bool() or any-hood(nbr{sns-bool()})"

    // The names of functions
    CallsDoNotSplit "calls-do-not-split" "E-D-APP"
        "different functions called at one place align with each other"
        "if (sns-bool()) { () => 0 } else { () => sum-hood(nbr-range()) }()"
    CallsOpenNoScope "calls-open-no-scope" "E-D-APP"
        "a call is no point of alignment, so what it runs shifts the slots of the code after it"
        "if (sns-bool()) { sum-hood } else { min-hood }(nbr{1})"
    BuiltinsDoNotSplit "builtins-do-not-split" "E-B-APP"
        "different built-ins called at one place align with each other"
        "if (sns-bool()) { sum-hood } else { min-hood }(nbr{1})"
    LambdasShareAName "lambdas-share-a-name" "E-D-APP"
        "all lambdas have one name, and only defs are told apart"
        "if (sns-bool()) { () => 0 } else { () => sum-hood(nbr-range()) }()"
    ShallowTags "shallow-tags" "E-D-APP"
        "a tag depends only on the top two levels of a lambda's body"
        "if (sns-bool()) { () => sum-hood(nbr{0}) } else { () => sum-hood(nbr{1}) }()"
    TagsByPosition "tags-by-position" "E-D-APP"
        "equal lambdas written in two places have different tags"
        "if (sns-bool()) { () => sum-hood(nbr{1}) } else { () => sum-hood(nbr{1}) }()"
    TagsByText "tags-by-text" "E-D-APP"
        "a tag is a lambda's text, with the names of its variables and without their binders"
        "if (sns-bool()) { (x) => sum-hood(x) } else { (y) => sum-hood(y) }(nbr{1})"
    ClosuresAlignByCaptures "closures-align-by-captures" "E-D-APP"
        "closures of one tag align only if they have captured equal values"
        "let x = uid() in (() => sum-hood(nbr{x}))()"

    // Closures
    ClosuresCaptureNothing "closures-capture-nothing" "E-LOC"
        "a lambda keeps no values, so its free variables are looked up among its callers'"
        "((x) => () => x)(0)()"
    ClosuresReadLatestBinding "closures-read-latest-binding" "E-LOC"
        "a closure reads the values that its free variables were last given on the calling device"
        "let x = sns-num() in rep(() => x) { (f) => f }()"

    // Paths
    ArgumentsShareASlot "arguments-share-a-slot" "E-B-APP"
        "all the arguments of a call are run at one position"
        "sum-hood(nbr{0}) + sum-hood(nbr{1})"
    InnerCallOpensNoSlot "inner-call-opens-no-slot" "E-B-APP"
        "a two-argument call that is itself an argument takes the position of the call around it"
        "sum-hood(nbr{0}) + (sum-hood(nbr{1}) + 0)"
    DefsFiledByName "defs-filed-by-name" "E-D-APP"
        "a def's body is filed under its name alone, wherever it is called"
        "def f(x) { sum-hood(nbr{x}) } f(0) + f(1)"
    LambdasFiledByName "lambdas-filed-by-name" "E-D-APP"
        "a lambda's body is filed under its tag alone, wherever it is called"
        "fold-hood((x, y) => sum-hood(nbr{1}), nbr{0})"
    RecursionReusesPosition "recursion-reuses-position" "E-D-APP"
        "a recursive call takes the position of its caller"
        "def f(n) { sum-hood(nbr{n}) + if (n < 1) { f(1) } else { 0 } } f(0)"
    NbrSlotsAreCounted "nbr-slots-are-counted" "E-NBR"
        "the slot of a `nbr` depends on how many have run in this firing"
        "if (sns-bool()) { sum-hood(nbr{0}) } else { 0 } + sum-hood(nbr{1})"

    // Restriction
    FieldsNeverRestricted "fields-never-restricted" "E-FLD"
        "a field keeps the devices that have taken another branch or called another function"
        "if (sns-bool()) { sum-hood } else { min-hood }(nbr{1})"
    IfDoesNotRestrict "if-does-not-restrict" "E-FLD"
        "a field made outside an `if` keeps the devices of the other arm"
        "let x = nbr{1} in if (sns-bool()) { sum-hood(x) } else { 0 }"
    CallsDoNotRestrict "calls-do-not-restrict" "E-FLD"
        "a field passed to a function keeps the devices that call another"
        "if (sns-bool()) { min-hood } else { (x) => sum-hood(x) }(nbr{1})"
    FieldRebuiltByNbr "field-rebuilt-by-nbr" "E-FLD"
        "a field in a variable is restricted by taking `nbr` of the device's own entry"
        "let x = nbr-range() in sum-hood(x)"

    // nbr
    NbrOwnEntryIsStale "nbr-own-entry-is-stale" "E-NBR"
        "the device's own entry of a `nbr` is that of its last firing"
        "sum-hood(nbr{sns-num()})"
    NbrKeepsFirstValue "nbr-keeps-first-value" "E-NBR"
        "a `nbr` that has a past sends its first value for ever"
        "sum-hood(nbr{sns-num()})"
    NbrBodyRunsAlone "nbr-body-runs-alone" "E-NBR"
        "the body of a `nbr` sees no neighbours"
        "sum-hood(nbr{sum-hood(nbr{1})})"
    NbrSendsUpdatedState "nbr-sends-updated-state" "E-NBR"
        "`nbr` of the variable of a `rep` sends the value that the `rep` ends with"
        "rep(1) { (x) => sum-hood(nbr{x}) }"

    // rep and share
    RepStartsWithInit "rep-starts-with-init" "E-REP"
        "a `rep` with no past gives its initial value, and not that of its body"
        "rep(0) { (x) => 1 }"
    RepInitOnlyAtFirst "rep-init-only-at-first" "E-REP"
        "the initial value of a `rep` is run only where there is no past"
        "rep(sum-hood(nbr{1})) { (x) => x }"
    RepInitShiftsSlots "rep-init-shifts-slots" "E-REP"
        "the initial value of a `rep` is run only where there is no past, in the slots of the body"
        "rep(sum-hood(nbr{0})) { (x) => sum-hood(nbr{1}) }"
    RepsShareACell "reps-share-a-cell" "E-REP"
        "all the `rep`s of one body keep their state in one cell"
        "rep(0) { (x) => rep(uid) { (y) => y }() }"
    RepBorrowsState "rep-borrows-state" "E-REP"
        "a `rep` with no past starts from the state of a neighbour"
        "rep(uid()) { (x) => x }"
    StateSurvivesAbsence "state-survives-absence" "E-REP"
        "a `rep` or `share` keeps its state through firings in which it is not run"
        "if (sns-bool()) { rep(0) { (x) => x + 1 } } else { 0 }"
    ShareSendsOldValue "share-sends-old-value" "E-SHARE"
        "`share` sends the value that the device began the firing with"
        "share(0) { (x) => max-hood(x) + 1 }"
    ShareForgetsOwnPast "share-forgets-own-past" "E-SHARE"
        "the device's own entry in a `share` is always the initial value"
        "share(1) { (x) => sum-hood(x) }"
    ShareStartsAlone "share-starts-alone" "E-SHARE"
        "a `share` with no past sees no neighbours"
        "share(1) { (x) => sum-hood(x) }"
    ShareInitOnlyAtFirst "share-init-only-at-first" "E-SHARE"
        "the initial value of a `share` is run only where there is no past"
        "share(sum-hood(nbr{1})) { (x) => max-hood(x) }"

    // map-hood, fold-hood and lifting
    MapSeesNeighbours "map-sees-neighbours" "B-MAP-HOOD"
        "`map-hood` runs its function among the caller's neighbours, at one position"
        "sum-hood(map-hood(() => sum-hood(nbr{1})))"
    MapKeepsAPast "map-keeps-a-past" "B-MAP-HOOD"
        "the function of `map-hood` has a past"
        "sum-hood(map-hood(() => rep(0) { (x) => x + 1 }))"
    FoldSeesNeighbours "fold-sees-neighbours" "B-FOLD-HOOD"
        "`fold-hood` runs its function among the caller's neighbours, at one position"
        "fold-hood((a, b) => sum-hood(nbr{1}), nbr{0})"
    FoldKeepsAPast "fold-keeps-a-past" "B-FOLD-HOOD"
        "the function of `fold-hood` has a past"
        "fold-hood((a, b) => rep(0) { (x) => x + 1 }, nbr{0})"
    FoldStartsWithSelf "fold-starts-with-self" "B-FOLD-HOOD"
        "`fold-hood` takes the device's own entry first, and that entry wins a tie in a hood"
        "fold-hood(-, nbr-range())"
    FoldAccumulatorSecond "fold-accumulator-second" "B-FOLD-HOOD"
        "`fold-hood` passes the accumulator as the second argument"
        "fold-hood(-, nbr-range())"
    FoldFromTheRight "fold-from-the-right" "B-FOLD-HOOD"
        "`fold-hood` associates to the right"
        "fold-hood(-, nbr{1})"
    LiftPutsFieldFirst "lift-puts-field-first" "B-LIFT"
        "`b[l,f]` is run as `b[f,l]` with its arguments exchanged"
        "sum-hood(0 -[l,f] nbr{1})"
    LiftAsksNeighbours "lift-asks-neighbours" "B-LIFT"
        "an `if` that is a local argument of a lifted built-in gives each neighbour's own result"
        "sum-hood(nbr{0} +[f,l] if (True) { uid() } else { 0 })"

    // Hoods
    HoodsExchanged "hoods-exchanged" "B-HOOD"
        "the hood functions with and without `+` are exchanged"
        "sum-hood(nbr{1})"
    HoodsAlwaysCountSelf "hoods-always-count-self" "B-HOOD"
        "the hood functions with `+` count the device itself"
        "sum-hood+(nbr{1})"
    SelfLeftOutByValue "self-left-out-by-value" "B-HOOD"
        "the hood functions with `+` leave out every entry that equals the device's own"
        "sum-hood+(nbr{1})"
    MaxHoodTakesMinimum "max-hood-takes-minimum" "B-HOOD"
        "`max-hood` takes the minimum"
        "max-hood(nbr-range())"
    MaxHoodStartsAtZero "max-hood-starts-at-zero" "B-HOOD"
        "`max-hood` of numbers is never below 0"
        "max-hood(nbr{-1})"
    MinHoodSeedWins "min-hood-seed-wins" "B-HOOD"
        "`min-hood` of pairs starts from infinities, which only a smaller first component replaces"
        "min-hood(nbr{Pair(infinity, 0)})"
    HoodTiesGoToLast "hood-ties-go-to-last" "B-HOOD"
        "the highest device id wins a tie in `min-hood` and `max-hood`"
        "min-hood(nbr{mux(sns-bool(), uid, sns-num)})()"
    AloneGivesOwnValue "alone-gives-own-value" "B-HOOD"
        "with no one left, `min-hood+` and `max-hood+` give the device's own value"
        "min-hood+(nbr{0})"
    AloneIsShallow "alone-is-shallow" "B-HOOD"
        "with no one left, `min-hood+` and `max-hood+` make a nested pair one infinity"
        "min-hood+(nbr{Pair(0, Pair(0, 0))})"
    AloneKeepsBooleans "alone-keeps-booleans" "B-HOOD"
        "with no one left, `min-hood+` and `max-hood+` leave a Boolean as it is"
        "min-hood+(nbr{False})"
    AllOfNoneIsFalse "all-of-none-is-false" "B-HOOD"
        "with no one left, `all-hood+` is `False`"
        "all-hood+(nbr{True})"
    PickGivesOwnEntry "pick-gives-own-entry" "B-PICK-HOOD"
        "`pick-hood` gives the device's own entry"
        "pick-hood(nbr-range())"
    PickDoesNotWrap "pick-does-not-wrap" "B-PICK-HOOD"
        "`pick-hood` gives the last entry when `pick` is too large"
        "pick-hood(nbr-range())"

    // Inputs
    OwnRangeStartsInfinite "own-range-starts-infinite" "B-NBR-RANGE"
        "the device is infinitely far from itself until it has a past"
        "min-hood(nbr-range())"
    OwnRangeIsOne "own-range-is-one" "B-NBR-RANGE"
        "the device's distance from itself is looked up like any other"
        "min-hood(nbr-range())"
    MissingRangeIsZero "missing-range-is-zero" "B-NBR-RANGE"
        "a distance that is not given is 0"
        "sum-hood(nbr-range())"
    SensorsLag "sensors-lag" "B-SENSOR"
        "a sensor gives the reading of the device's last firing"
        "sns-num()"

    // Pure built-ins
    NumbersAreFloats "numbers-are-floats" "B-ARITHMETIC"
        "numbers are 64-bit floats"
        "1 / 3"
    DivisionByZeroIsNan "division-by-zero-is-nan" "B-ARITHMETIC"
        "`x / 0` is `nan`"
        "1 / 0"
    ZeroTimesAnythingIsZero "zero-times-anything-is-zero" "B-ARITHMETIC"
        "`0 * x` is 0 even if x is infinite or `nan`"
        "0 * infinity"
    NanIsUnordered "nan-is-unordered" "B-COMPARE"
        "`<`, `<=`, `>` and `>=` are false of `nan`, as in IEEE 754"
        "0 < nan"
    NanIsUnequal "nan-is-unequal" "B-EQUAL"
        "`nan` differs from itself, as in IEEE 754"
        "nan = nan"
    EqualityComparesCaptures "equality-compares-captures" "B-EQUAL"
        "`=` compares what closures have captured"
        "(let x = 0 in () => x) = (let x = 1 in () => x)"
    FunctionsAllEqual "functions-all-equal" "B-EQUAL"
        "`=` holds of any two functions"
        "min = max"
    TiesGoToSecond "ties-go-to-second" "B-MIN-MAX"
        "the second argument wins a tie in `min` and `max`"
        "min(uid, sns-num)()"
    PairsOrderedByFirst "pairs-ordered-by-first" "B-MIN-MAX"
        "pairs are ordered by their first components alone"
        "max(Pair(0, 0), Pair(0, 1))"
    NilIsGreatest "nil-is-greatest" "B-MIN-MAX"
        "`Nil` comes after every other list"
        "min(Nil, Cons(0, Nil))"
    TrueIsLeast "true-is-least" "B-MIN-MAX"
        "`True` comes before `False`"
        "min(True, False)"

    // Messages
    OwnExportNotKept "own-export-not-kept" "N-FIR"
        "a device does not keep its own message, and so has no past"
        "rep(0) { (x) => x + 1 }"
    FiledUnderReceiver "filed-under-receiver" "N-FIR"
        "a message is filed under the receiver's id, so that no neighbour is ever seen"
        "sum-hood(nbr{1})"
    DeafUntilFirstFiring "deaf-until-first-firing" "N-FIR"
        "a device receives nothing before its own first firing"
        "sum-hood(nbr{1})"
    LinksGoBothWays "links-go-both-ways" "N-FIR"
        "a message also travels against the direction of a link"
        "sum-hood(nbr{1})"
    ClockStandsStill "clock-stands-still" "N-FIR"
        "time never advances, so no message expires"
        "sum-hood(nbr{1})"
    DepartedNeverExpire "departed-never-expire" "N-FIR"
        "the last message of a device that has left never expires"
        "sum-hood(nbr{1})"
    OwnExportNeverExpires "own-export-never-expires" "N-FIR"
        "a device's own message never expires"
        "rep(0) { (x) => x + 1 }"
    ExpiresEarly "expires-early" "N-FIR"
        "a message that is exactly as old as the timeout is dropped"
        "sum-hood(nbr{1})"
    RebootKeepsState "reboot-keeps-state" "N-ENV"
        "a device that restarts keeps its past"
        "rep(0) { (x) => x + 1 }"
    LeavingWithdrawsMessages "leaving-withdraws-messages" "N-ENV"
        "the messages of a device that leaves vanish at once"
        "sum-hood(nbr{1})"

    // Types
    IfMayGiveField "if-may-give-field" "T-IF"
        "the arms of an `if` may be fields"
        "if (True) { nbr{0} } else { nbr{0} }"
    MuxTakesAnyLocal "mux-takes-any-local" "T-N-FUN"
        "`mux` may choose between functions that return fields"
        "mux(True, nbr-range, nbr-range)"
    InstancesLoseKinds "instances-lose-kinds" "T-N-FUN"
        "the variables of a def's scheme lose their kinds where it is used"
        "def f(x) { nbr{x} } f(nbr{0})"
    ExtraArgumentsIgnored "extra-arguments-ignored" "T-APP"
        "a call may have more arguments than the function has parameters"
        "uid(0)"
    NoOccursCheck "no-occurs-check" "T-APP"
        "a type may contain itself"
        "(x) => x(x)"
    LambdasCaptureFields "lambdas-capture-fields" "T-A-FUN"
        "a lambda may have a free variable that is a field"
        "(x) => () => sum-hood(x)"
    NbrOfAnything "nbr-of-anything" "T-NBR"
        "the body of a `nbr` may be a field"
        "nbr{nbr{0}}"
    RepOfAnything "rep-of-anything" "T-REP"
        "the state of a `rep` may be a field"
        "rep(nbr{0}) { (x) => x }"
    RepBodyUnchecked "rep-body-unchecked" "T-REP"
        "the body of a `rep` may have another type than its initial value"
        "rep(0) { (x) => True }"
    ShareOfAnything "share-of-anything" "T-SHARE"
        "the state of a `share` may be a field"
        "share(nbr{0}) { (x) => nbr{0} }"
    // ANCHOR_END: faults
    ;

    // Variables
    ClosuresReadATable "closures-read-a-table" "E-LOC"
        "a lambda captures nothing, and reads what its variables were last given in this firing"
        "def k(x) { () => x } let a = k(1) in let b = k(2) in a()"
    RecursionOverwritesVariables "recursion-overwrites-variables" "E-D-APP"
        "a recursive call overwrites the variables of its caller"
        "def f(n) { if (n < 1) { 0 } else { f(n - 1) + n } } f(1)"

    // State
    InnerArmsKeepState "inner-arms-keep-state" "E-REP"
        "leaving an arm does not drop the state in the arms of an `if` inside it"
        "if (sns-bool()) { if (True) { rep(0) { (x) => x + 1 } } else { 0 } } else { 0 }"
    ReceiversKeepState "receivers-keep-state" "E-REP"
        "leaving an arm does not drop the state in what is called, or taken apart, there"
        "if (sns-bool()) { fst(pair(rep(0) { (x) => x + 1 }, 0)) } else { 0 }"
    ArgumentsRestart "arguments-restart" "E-D-APP"
        "the state in a call's arguments is dropped when the function changes"
        "mux(sns-bool(), (x) => x, (x) => x + 0)(rep(0) { (n) => n + 1 })"

    // Calls
    LambdasOpenNoScope "lambdas-open-no-scope" "E-D-APP"
        "only a def is a point of alignment, so what a lambda runs shifts the code after it"
        "mux(sns-bool(), () => 0, () => sum-hood(nbr{0}))() + sum-hood(nbr{1})"
    SitesAreCounted "sites-are-counted" "E-D-APP"
        "code aligns by its count within a def, so equal lambdas may part and unequal ones align"
        "mux(sns-bool(), () => sum-hood(nbr{1}), () => sum-hood(nbr{1}))()"
    EqualityByPosition "equality-by-position" "B-EQUAL"
        "`=` tells apart equal lambdas that are written in two places"
        "(() => 0) = (() => 0)"

    // Fields as code
    FieldsAreCode "fields-are-code" "E-NBR"
        "a hood runs its argument once for each neighbour, and elsewhere `nbr` is the local value"
        "let x = nbr{uid()} in min-hood(x)"
    BranchAsksNeighbour "branch-asks-neighbour" "S-IF"
        "inside a hood, an `if` gives each neighbour's own result"
        "sum-hood(nbr{0} +[f,l] if (sns-bool()) { 0 } else { 1 })"
    FoldRunsOwnFunction "fold-runs-own-function" "B-MAP-HOOD"
        "inside a hood, calling a neighbour's function runs the device's own"
        "sum-hood(map-hood((f) => f(), nbr{mux(sns-bool(), () => 0, () => 1)}))"
    LostNeighbourCountsAsStart "lost-neighbour-counts-as-start" "B-HOOD"
        "a neighbour that loses alignment inside a hood counts as the hood's start value"
        "sum-hood(nbr{1} +[f,l] if (sns-bool()) { let x = nbr{0} in sum-hood(x) } else { 0 })"
    SumsAskNeighbours "sums-ask-neighbours" "B-HOOD"
        "`sum-hood` and `all-hood` take `nbr` of their argument, so each neighbour gives its own entry"
        "sum-hood(nbr-range())"
    FirstPassIsKept "first-pass-is-kept" "B-MAP-HOOD"
        "inside a hood, a `rep` or another hood runs for the first device, and the rest get that result"
        "max-hood(map-hood((x) => rep(0) { (y) => x }, nbr{uid()}))"

    // The functions of maps and folds
    MapRunsOnADefault "map-runs-on-a-default" "B-MAP-HOOD"
        "`map-hood` first runs its function on one more entry, the field's default"
        "sum-hood(map-hood((x) => if (x < infinity) { 0 } else { head(Nil) }, nbr-range()))"
    FoldHearsNeighbours "fold-hears-neighbours" "B-FOLD-HOOD"
        "the function of `fold-hood` hears the caller's neighbours, though it has no past"
        "fold-hood((a, b) => sum-hood(nbr{1}), nbr{0})"
    SendingTwiceFails "sending-twice-fails" "B-FOLD-HOOD"
        "an `nbr` in the function of a map or a fold fails when it is run a second time"
        "fold-hood((a, b) => sum-hood(nbr{1}), nbr{0})"
    InnerFoldIsEmpty "inner-fold-is-empty" "B-FOLD-HOOD"
        "a hood inside the function of a fold sees no one, not even the device"
        "fold-hood((a, b) => sum-hood(nbr{1}), nbr{0})"
    FoldEndsWithSelf "fold-ends-with-self" "B-FOLD-HOOD"
        "`fold-hood` takes the device's own entry last, and that entry loses a tie in a hood"
        "fold-hood((a, b) => a, nbr{uid()})"

    // Hoods
    AloneFails "alone-fails" "B-HOOD"
        "with no one left, `min-hood+` and `max-hood+` fail on a Boolean, a string or a function"
        "min-hood+(nbr{False})"
    AloneFillsTuples "alone-fills-tuples" "B-HOOD"
        "with no one left, `min-hood+` and `max-hood+` fill a pair or a list with infinities"
        "min-hood+(nbr{Pair(0, False)})"
    AloneIsLargestInt "alone-is-largest-int" "B-HOOD"
        "with no one left, `min-hood+` and `max-hood+` of whole numbers give the ends of 32 bits"
        "min-hood+(nbr{0})"
    NanWinsByPosition "nan-wins-by-position" "B-MIN-MAX"
        "against `nan`, `min-hood` keeps the earlier number, and the other extremes the later"
        "min(0, nan)"

    // Bounds
    ExtremesStartFromABound "extremes-start-from-a-bound" "B-HOOD"
        "`min-hood` folds from a top and keeps the earlier in a tie, `max-hood` from a bottom and the later"
        "min-hood(nbr{nan})"
    StringsAreBounded "strings-are-bounded" "B-HOOD"
        "`min-hood` of strings starts from \"Z\", and `max-hood` from \"A\""
        "min-hood(nbr{\"a\"})"
    ListsAreBounded "lists-are-bounded" "B-HOOD"
        "`min-hood` and `max-hood` of lists both start from `Nil`"
        "min-hood(nbr{Cons(0, Nil)})"
    NanTies "nan-ties" "B-HOOD"
        "in `min-hood` and `max-hood`, `nan` ties with every number"
        "max-hood(nbr{mux(sns-bool(), nan, 0)})"
    LesserStringTies "lesser-string-ties" "B-HOOD"
        "in `min-hood` and `max-hood`, a string ties with a greater one that comes after it"
        "max-hood(nbr{mux(sns-bool(), Pair(\"B\", 1), Pair(\"C\", 0))})"
    StringsOrderedByUtf16 "strings-ordered-by-utf16" "B-MIN-MAX"
        "strings are ordered by their UTF-16 units, so an emoji is less than a full-width letter"
        "max-hood(nbr{mux(sns-bool(), \"😀\", \"Ａ\")}) = \"😀\""
    ListThatEndsIsLess "list-that-ends-is-less" "B-HOOD"
        "in `min-hood` and `max-hood`, the earlier list is less if either ends before they differ"
        "max-hood(nbr{mux(sns-bool(), Cons(0, Nil), Nil)})"
    FunctionsOrderedByResult "functions-ordered-by-result" "B-HOOD"
        "`min-hood` and `max-hood` call functions, and order them by what they give"
        "min-hood(nbr{mux(sns-bool(), () => 1, () => 0)})()"

    // Left out: these raise a doubt, and change no value.
    HashOrder "hash-order" "B-FOLD-HOOD"
        "a fold takes the neighbours in the order of a hash table"
        "fold-hood((a, b) => a * 10 + b, nbr{uid()})"
    OrderOfFunctions "order-of-functions" "B-MIN-MAX"
        "functions do not tie, but are ordered by the names that the host gives them"
        "min(() => 0, () => 1)()"
    NegativeZero "negative-zero" "B-ARITHMETIC"
        "zero has a sign, which a division or the comparison of two pairs can show"
        "1 / (0 * -1)"
    BoundIsAFunction "bound-is-a-function" "B-HOOD"
        "where its start wins, `min-hood` or `max-hood` gives a function that the library has made"
        "min-hood+(nbr{() => 0})()"
}
