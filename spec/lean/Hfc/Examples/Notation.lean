import Hfc.Tags
import Hfc.Events

/-! # Short ways to write a program and a network -/

namespace Hfc

namespace Term

instance : Coe String Term := ⟨var⟩
instance (k : Nat) : OfNat Term k := ⟨const (.num (.finite k))⟩

def builtin (b : Builtin) : Term := const (.builtin b)
def defn (d : Nat) : Term := const (.defn d)
def sumHood : Term := builtin (.hood .sum true)
def pickHood : Term := builtin .pickHood
def uid : Term := call (builtin .uid) []

/-- `a +[f,f] b` -/
def addFields (a b : Term) : Term := call (builtin (.lifted .add [true, true])) [a, b]

/-- `mux(uid() < bound, a, b)` -/
def byId (bound a b : Term) : Term := op .mux [op .lt [uid, bound], a, b]

end Term

/-- `complete:n` for one round: each device sees those before it. -/
def oneRound (n : Nat) : EventStructure n :=
  .ofEarlier (fun ε => { device := ε }) fun _ => List.finRange n

/-- `line:1` for two rounds. -/
def twoRounds : EventStructure 2 := .ofEarlier (fun _ => { device := 0 }) fun _ => [0]

end Hfc
