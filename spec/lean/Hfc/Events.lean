import Hfc.Builtins

/-! # Event structures -/

namespace Hfc

-- ANCHOR: events
/-- A finite DAG of `n` events, numbered in any order. -/
structure EventStructure (n : Nat) where
  site : Fin n → Site
  sees : Fin n → List (Fin n)
  acyclic : ∃ time : Fin n → Nat, ∀ ε, ∀ ε' ∈ sees ε, time ε' < time ε
-- ANCHOR_END: events

namespace EventStructure

variable {n : Nat} (S : EventStructure n)

abbrev device (ε : Fin n) : Device := (S.site ε).device

def causalAfter (fired : List (Fin n)) : List (Fin n) → Bool
  | [] => true
  | ε :: rest => ε ∉ fired && (S.sees ε).all (· ∈ fired) && causalAfter (ε :: fired) rest

/-- `order` lists events once each, after all that they see. It may stop before the last event. -/
abbrev Causal (order : List (Fin n)) : Prop := S.causalAfter [] order = true

/-- The structure in which each event sees the earlier ones that `sees` picks. -/
def ofEarlier (site : Fin n → Site) (sees : Fin n → List (Fin n)) : EventStructure n where
  site
  sees ε := (sees ε).filter (· < ε)
  acyclic := ⟨Fin.val, fun _ _ seen => of_decide_eq_true (List.mem_filter.mp seen).2⟩

end EventStructure
end Hfc
