import Hfc.Examples.Computing
import Hfc.Examples.Deriving
import Hfc.Examples.Limits
import Hfc.Examples.Notation

/-! # Erratum 3: returning a built-in aligns with calling it -/

namespace Hfc.Erratum3

open Term in
/-- ```text
mux(uid() < 1, (x) => pick-hood, pick-hood)(nbr{mux(uid() < 1, min-hood+, sum-hood)})(nbr{uid() + 1})
``` -/
def source : Source := {
  main :=
    let summary := call (byId 1 (lambda ["x"] pickHood) pickHood)
      [nbr (byId 1 (builtin (.hood .min false)) sumHood)]
    call summary [nbr (op .add [uid, 1])] }

def program : Program := tagged% source

/-- The one lambda makes no call, so the first unfolding is the limit. -/
theorem functions : program.functions (oneRound 2) .published .onEntry
    = program.unfolding (oneRound 2) .published .onEntry 1 := by
  funext f C Φs Y ε
  refine limit_of_tail 1 (funext fun k => ?_)
  obtain _ | _ | _ | τ := f <;> simp [Program.unfolding, Program.body, program, List.lookup]
  split <;> simp [denote]

-- ANCHOR: statement
theorem erratum_3 : WellTyped .hm program (instances []) .num
    ∧ program.values (oneRound 2) 1 .published = .ok [.num 1, .num .infinity]
    ∧ program.denotation (oneRound 2) .published .onEntry 1 = some (.num 2)
-- ANCHOR_END: statement
    := ⟨by derive_program, by compute, by rw [Program.denotation, functions]; compute⟩

end Hfc.Erratum3
