//! The faults, each with the rule that it breaks and the smallest program known to show it.

pub struct About {
    pub name: &'static str,
    pub rule: &'static str,
    /// Completes "It behaves as if ...".
    pub description: &'static str,
    pub witness: &'static str,
}

macro_rules! departures {
    ($($variant:ident $name:literal $rule:literal $description:literal $witness:literal;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Departure { $($variant),* }

        impl Departure {
            pub const ALL: &[Departure] = &[$(Departure::$variant),*];

            pub fn about(self) -> About {
                match self {
                    $(Departure::$variant => About {
                        name: $name, rule: $rule, description: $description, witness: $witness,
                    }),*
                }
            }
        }
    };
}

departures! {
    TotalIsSecond "fold-total-is-second" "A-FOLD"
        "a fold's function takes the entry first and the total second"
        "nfold(-, 1, 0)";
    FoldCountsUnaligned "fold-counts-unaligned" "A-FOLD"
        "a fold takes the devices that its nvalue was made among, whether or not they are aligned"
        "if (uid() < 1) { 0 } else { nfold(+, senseDist, 0) }";
    FoldCountsSelf "fold-counts-self" "A-FOLD"
        "a fold takes the device's own entry too"
        "nfold(+, 1, 0)";
    FoldDescends "fold-descends" "A-FOLD"
        "a fold goes from the greatest id to the least"
        "nfold((a, b) => b, senseDist, 0)";
    FoldSeesNeighbours "fold-sees-neighbours" "A-FOLD"
        "the function of a fold has neighbours and a past, and its first calls align, as do its second"
        "nfold((a, b) => nbr(0, 1), 0, 0)";
    OnlyCommonEntries "operator-keeps-common-entries" "A-PURE"
        "an operator on two nvalues keeps only the entries of the devices that both were made among"
        "senseDist + if (sns-bool()) { nbr(0, 0) } else { 0 }";
    MuxIsLocal "mux-reads-own-guard" "A-PURE"
        "`mux` chooses once, by the device's own entry of its guard"
        "mux(nbr(True, False), 0, 1)";
    OwnEntryFromInit "own-entry-starts-as-init" "A-XC"
        "in a device's first round, its own entry of what it receives is that of the initial value"
        "nbr(senseDist, 0)";
    DefaultFromOwnInit "default-is-own-init" "A-XC"
        "the default of what is received is the device's own entry of the initial value"
        "nbr(senseDist, 0)";
    InitEntriesStay "init-entries-stay" "A-XC"
        "the entries of the initial value stand in for devices that sent nothing"
        "nbr(senseDist, 0)";
    ReturnsWhatItSends "exchange-returns-sent" "A-XC"
        "`exchange` returns what it sends"
        "nbr(0, 1)";
    UnalignedNotSent "unaligned-entries-not-sent" "A-XC"
        "entries for devices that are not aligned are not sent"
        "val w = senseDist; if (sns-bool()) { nbr(0, w) } else { 0 }";
    NoDefaults "newcomer-reads-senders-own" "A-XC"
        "a device that the sender had not heard reads the sender's own entry, not its default"
        "nbr(0, senseDist)";
    SendsOwnEntry "sends-own-entry-to-all" "A-XC"
        "every device is sent the sender's own entry"
        "nbr(0, senseDist)";
    OldIsWhole "old-is-not-cut-down" "A-OLDNBR"
        "the old value keeps the entries of devices that are no longer aligned"
        "old(0, senseDist)";
    OldIsReceived "old-is-own-entry" "A-OLDNBR"
        "the old value is the device's own entry of it"
        "old(senseDist, 0)";
    VariablesRestrict "variables-are-restricted" "E-NVAL"
        "a variable loses the entries of devices that are not aligned, as in HFC"
        "val w = senseDist; if (sns-bool()) { w } else { 0 }";
    CapturesAreLocal "closures-capture-own-entry" "E-LIT"
        "a closure captures only the device's own entry of an nvalue"
        "val w = senseDist; (() => w)()";
    CopiesAlign "equal-lambdas-align" "E-APP"
        "two copies of a function align, as in HFC"
        "if (sns-bool()) { nbr(0, 1) } else { nbr(0, 1) }";
    CallsAreCounted "calls-are-counted" "E-APP"
        "a call is known by how many came before it in its function, those that a fold makes among them"
        "nfold((a, b) => a, 0, 0) + nfold(+, 1, 0)";
    CallsTheDefault "calls-the-default" "E-APP"
        "a call applies the default of its function, not the device's own entry"
        "updateSelf(-, +)(0, 1)";
    RangesAreAligned "ranges-of-aligned-only" "A-SENS"
        "`nbr-range` and `nbr-lag` have entries for aligned devices alone"
        "if (sns-bool()) { senseDist } else { 0 }";
    UpdateDefKeepsAll "update-def-keeps-unaligned" "A-UPD-DEF"
        "`updateDef` keeps the entries of devices that are not aligned"
        "if (sns-bool()) { updateDef(senseDist, 0) } else { 0 }";
    UpdateDefIsBare "update-def-moves-aligned" "A-UPD-DEF"
        "`updateDef` gives its new default to aligned devices that had the old one"
        "updateDef(1, 0)";
    FalseDrops "false-status-drops-process" "A-SPAWN"
        "a process whose status is `False` at the device has no output and sends nothing"
        "spawn((k) => (0, False), cons(0, Nil))";
    StatusIsLocal "status-is-senders-own" "A-SPAWN"
        "a status invites every device or none, by the sender's own entry"
        "spawn((k) => (0, senseDist < 1), cons(uid(), Nil))";
    OwnStatusIgnored "own-status-is-ignored" "A-SPAWN"
        "a device's own status does not keep a process going"
        "spawn((k) => (0, True), cons(sns-num(), Nil))";
    KeysDoNotAlign "processes-share-messages" "A-SPAWN"
        "processes of different keys align"
        "spawn((k) => (nbr(0, 1), False), cons(uid(), Nil))";
    KeysUnsorted "keys-in-order-of-arrival" "A-SPAWN"
        "processes are listed with the device's own first, and not in the order of their keys"
        "spawn((k) => (0, True), cons(uid(), Nil))";
}

/// The libraries that have been run against their profiles.
pub const CONFIRMED: [&str; 1] = ["phyelds"];

/// Each library, its release, and the departures that stand for it.
pub const LIBRARIES: [(&str, &str, &[Departure]); 5] = {
    use Departure::*;
    [
        ("fcpp", "FCPP of February 2024", &[TotalIsSecond]),
        (
            "phyelds",
            "phyelds 8.13.1",
            &[
                FoldCountsUnaligned,
                FoldSeesNeighbours,
                OnlyCommonEntries,
                OwnEntryFromInit,
                CallsAreCounted,
                RangesAreAligned,
                FalseDrops,
                StatusIsLocal,
            ],
        ),
        (
            "ecoop-artifact",
            "the Scala artifact of ECOOP 2022",
            &[ReturnsWhatItSends, OldIsWhole, OwnEntryFromInit],
        ),
        ("scafi", "ScaFi 3", &[DefaultFromOwnInit, UnalignedNotSent]),
        ("collektive", "Collektive", &[NoDefaults]),
    ]
};

impl Departure {
    pub fn named(name: &str) -> Option<Departure> {
        Departure::ALL.iter().copied().find(|departure| departure.about().name == name)
    }
}
