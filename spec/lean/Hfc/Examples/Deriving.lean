import Hfc.Types

/-! # A tactic that finds the type derivation of a small program -/

namespace Hfc

/-- A signature whose defs have these instances. -/
def instances (listed : List (Nat × List Ty × Ty)) : Signature :=
  { defs := fun d Ts R => (d, Ts, R) ∈ listed }

variable {system : System} {P : Program} {D : Signature}

/-- T-APP with the arguments first, since their types choose the instance of a def. -/
theorem HasType.applied {A Ts : List Ty} {function : Expr} {args : List Expr} {R : Ty}
    (operands : HaveTypes system P D A args Ts) (callee : HasType system P D A function (.fn Ts R))
    (kind : R.isR) : HasType system P D A (.call function args) R := .call callee operands kind

theorem Builtin.HasType.addFields {sensor : String → Ty} :
    Builtin.HasType sensor (.lifted .add [true, true]) [.field .num, .field .num] (.field .num) :=
  .lifted (.arithmetic (by decide)) rfl rfl

theorem Builtin.HasType.sumHood {sensor : String → Ty} {withSelf : Bool} :
    Builtin.HasType sensor (.hood .sum withSelf) [.field .num] .num := .hood rfl

/-- Follows the syntax, and checks kinds and captures once unification has found the types. -/
macro "derive_type" : tactic => `(tactic| (
  repeat' first
    | apply HaveTypes.nil | apply HaveTypes.cons
    | exact HasType.var rfl | apply HasType.num | apply HasType.bool
    | apply HasType.builtin | apply HasType.defn | apply HasType.lambda rfl
    | apply HasType.ifElse rfl (by decide) _ _ rfl _ rfl | apply HasType.applied
    | apply HasType.nbr | apply HasType.rep | apply HasType.share
    | apply BodyHasType.mk (Ts := []) rfl | apply BodyHasType.mk (Ts := [_]) rfl
    | apply BodyHasType.mk (Ts := [_, _]) rfl
    | apply Builtin.HasType.pure | apply Builtin.HasType.uid | apply Builtin.HasType.pickHood
    | apply Builtin.HasType.addFields | apply Builtin.HasType.sumHood | apply Builtin.HasType.hood
    | apply Builtin.HasType.sensor
    | apply Pure.HasType.mux | apply Pure.HasType.pair | apply Pure.HasType.snd
    | exact Pure.HasType.arithmetic (by decide) | exact Pure.HasType.compare (by decide)
    | apply List.Mem.head | apply List.Mem.tail
  all_goals first | rfl | exact ⟨rfl, rfl⟩))

/-- T-PROGRAM, for a signature whose instances are listed. -/
macro "derive_program" : tactic => `(tactic| (
  refine ⟨fun _ _ _ listed => ?_, by derive_type⟩
  repeat' obtain _ | ⟨_, listed⟩ := listed
  all_goals derive_type))

end Hfc
