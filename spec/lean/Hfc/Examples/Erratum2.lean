import Hfc.Examples.Computing
import Hfc.Examples.Deriving
import Hfc.Examples.Notation
import Hfc.Theorems

/-! # Erratum 2: a closure that captures a function that returns a field -/

namespace Hfc.Erratum2

open Term in
/-- ```text
def wrap(g) { () => sum-hood(g() +[f,f] nbr{1}) }
mux(uid() < 1, wrap(() => nbr{1}), wrap(() => nbr{2}))()
``` -/
def source : Source := {
  defs := [(["g"], lambda [] (call sumHood [addFields (call "g" []) (nbr 1)]))]
  main := call (byId 1 (call (defn 0) [lambda [] (nbr 1)]) (call (defn 0) [lambda [] (nbr 2)])) [] }

def program : Program := tagged% source

def signature : Signature := instances [(0, [.fn [] (.field .num)], .fn [] .num)]

theorem stuck (edition : Edition) : program.run (oneRound 2) [0, 1] 2 edition = .error .misaligned := by
  cases edition <;> compute

theorem refused (D : Signature) (T : Ty) : ¬WellTyped .safe program D T := fun typed => by
  have := soundness (S := oneRound 2) (order := [0, 1]) (fuel := 2) typed (fun _ => nofun) rfl
  simp [stuck] at this

-- ANCHOR: statement
theorem erratum_2 : WellTyped .hm program signature .num
    ∧ (∀ edition, program.run (oneRound 2) [0, 1] 2 edition = .error .misaligned)
    ∧ ∀ D T, ¬WellTyped .safe program D T
-- ANCHOR_END: statement
    := ⟨by derive_program, stuck, refused⟩

end Hfc.Erratum2
