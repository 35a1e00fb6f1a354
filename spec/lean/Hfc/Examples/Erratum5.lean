import Hfc.Examples.Computing
import Hfc.Examples.Deriving
import Hfc.Examples.Notation
import Hfc.Theorems

/-! # Erratum 5: closures of one tag that capture different types -/

namespace Hfc.Erratum5

open Term in
/-- ```text
def mk(x, f) { () => f(pick-hood(nbr{x})) }
mux(uid() < 1, mk(True, (b) => 0), mk(5, (n) => n))()
``` -/
def source : Source := {
  defs := [(["x", "f"], lambda [] (call "f" [call pickHood [nbr "x"]]))]
  main := call (byId 1 (call (defn 0) [const (.bool true), lambda ["b"] 0])
    (call (defn 0) [5, lambda ["n"] "n"])) [] }

def program : Program := tagged% source

/-- Two instances of `mk : (s1, (s1) -> s2) -> () -> s2` -/
def signature : Signature := instances
  [(0, [.bool, .fn [.bool] .num], .fn [] .num), (0, [.num, .fn [.num] .num], .fn [] .num)]

theorem refused (D : Signature) (T : Ty) : ¬WellTyped .safe program D T := fun typed => by
  have sound := soundness (S := oneRound 2) (order := [0, 1]) (fuel := 2) typed (fun _ => nofun) rfl
  have roots : (program.run (oneRound 2) [0, 1] 2).map (fun trees => [0, 1].map fun ε => (trees ε).map (·.root))
      = .ok [some (.num 0), some (.bool true)] := by compute
  split at sound <;> rename_i ran <;> rw [ran] at roots
  · cases roots
  have ⟨_, found₀, first, _⟩ := sound 0 (by simp)
  have ⟨_, found₁, second, _⟩ := sound 1 (by simp)
  simp [Except.map, found₀, found₁] at roots
  rw [roots.1] at first
  rw [roots.2] at second
  cases first
  cases second

-- ANCHOR: statement
theorem erratum_5 : WellTyped .hm program signature .num
    ∧ (∀ edition, program.values (oneRound 2) 2 edition = .ok [.num 0, .bool true])
    ∧ ∀ D T, ¬WellTyped .safe program D T
-- ANCHOR_END: statement
    := ⟨by derive_program, fun edition => by cases edition <;> compute, refused⟩

end Hfc.Erratum5
