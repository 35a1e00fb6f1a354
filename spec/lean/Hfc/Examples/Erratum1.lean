import Hfc.Examples.Computing
import Hfc.Examples.Deriving
import Hfc.Examples.Limits
import Hfc.Examples.Notation

/-! # Erratum 1: a closure that moves -/

namespace Hfc.Erratum1

open Term in
/-- `((y) => rep(() => y) { (f) => f }())(rep(0) { (n) => n + 1 })` -/
def source : Source := {
  main := call (lambda ["y"] (call (rep (lambda [] "y") "f" "f") [])) [rep 0 "n" (op .add ["n", 1])] }

def program : Program := tagged% source

theorem typed : WellTyped .hm program (instances []) .num := by derive_program

theorem denoted : program.denotation twoRounds .published .onEntry 1 = some (.num 2) := by
  change denote _ _ _ _ _ (.call (.lambda 0 []) [.rep _ _]) 1 = _
  rw [denote, denoteAll, denote.eq_6, loop_of_fixed (fun ε => some (.num (.finite (ε.val + 1 : Nat)))) 2
    (Fin.forall_fin_two.mpr ⟨by compute, by compute⟩) (Fin.forall_fin_two.mpr ⟨by compute, by compute⟩)]
  refine limit_of_tail 2 (funext fun k => ?_)
  rw [Program.unfolding_succ (body := .call (.rep (.lambda 1 [0]) (.var 0)) []) (by compute),
    denote.eq_4, denote.eq_6,
    loop_of_fixed _ 0 (fun _ => rfl) (Fin.forall_fin_two.mpr ⟨by compute, by compute⟩)]
  compute

-- ANCHOR: statement
theorem erratum_1 : WellTyped .hm program (instances []) .num
    ∧ program.values twoRounds 2 .published = .ok [.num 1, .num 1]
    ∧ program.denotation twoRounds .published .onEntry 1 = some (.num 2)
-- ANCHOR_END: statement
    := ⟨typed, by compute, denoted⟩

end Hfc.Erratum1
