import Hfc.Tags
import Lean.Elab.Tactic.ElabTerm

/-! # Computing with a small program, inside a proof -/

namespace Hfc

deriving instance Lean.ToExpr for Num
deriving instance Lean.ToExpr for Pure
deriving instance Lean.ToExpr for Summary
deriving instance Lean.ToExpr for Builtin
deriving instance Lean.ToExpr for Constant
deriving instance Lean.ToExpr for Expr
deriving instance Lean.ToExpr for Code
deriving instance Lean.ToExpr for Program

/-- `source.resolve`, written out, so that a proof need not work out the tags at every step. -/
macro "tagged% " source:term : term => `(by_elab return Lean.toExpr (Source.resolve $source))

open Lean Elab Tactic Meta in
/-- `rfl`, which the kernel alone checks: it is far quicker than the elaborator. -/
elab "compute" : tactic => closeMainGoalUsing `compute fun goal _ => do
  let goal ← instantiateMVars goal
  let some (_, left, _) := goal.cleanupAnnotations.eq? | throwError "the goal is no equation"
  mkAuxTheorem goal (← mkEqRefl left)

end Hfc
