import Hfc.Proofs.Soundness.Basics

/-! # What `safe` accepts is confined -/

namespace Hfc

variable {P : Program} {D : Signature} {A : List Ty}

theorem HaveTypes.pointwise {system : System} {r : Expr → Ty → Prop} {args : List Expr} {Ts : List Ty}
    (typed : HaveTypes system P D A args Ts) (h : ∀ e ∈ args, ∀ T, HasType system P D A e T → r e T) :
    Pointwise r args Ts := by
  induction args generalizing Ts with
  | nil => cases typed; exact .nil
  | cons e rest ih =>
    cases typed with | cons first others =>
    exact .cons (h e (by simp) _ first) (ih others fun e member => h e (by simp [member]))

theorem confined_lambda {τ : Tag} {free : List Var} {Cs : List Ty}
    (types : free.mapM (A[·]?) = some Cs) (kinds : ∀ C ∈ Cs, C.isL) :
    confined (A.map Ty.isField) (.lambda τ free) := by
  induction free generalizing Cs with
  | nil => rfl
  | cons y rest ih =>
    simp only [List.mapM_cons, Option.bind_eq_bind, Option.bind_eq_some_iff] at types
    obtain ⟨C, first, _, others, ⟨⟩⟩ := types
    have ⟨kind, kinds⟩ := List.forall_mem_cons.mp kinds
    exact Bool.and_eq_true_iff.mpr ⟨by simp [first, Ty.not_isField_of_isL kind], ih others kinds⟩

theorem HasType.confined {e : Expr} {T : Ty} (typed : HasType .safe P D A e T) :
    confined (A.map Ty.isField) e := by
  induction e using Expr.induct generalizing A T with
  | step e smaller =>
  cases typed with
  | lambda types _ captures => exact confined_lambda types captures.isL
  | @call _ function args _ _ callee operands =>
    have callee := smaller function (by simp; omega) callee
    have operands := operands.pointwise (r := fun e _ => Hfc.confined (A.map Ty.isField) e)
      fun e member _ => smaller e (Expr.sizeOf_arg member)
    have operands := allConfined_iff.mpr fun e member => (operands.mem member).elim fun _ => (·.2)
    obtain ⟨_, _, rfl, splits⟩ | ⟨_, _, _, _, _, rfl, splits⟩ | splits := confined_call function
    · rwa [splits]
    · rw [splits, operands, confined_choice callee]; rfl
    · rw [splits, operands, callee]; rfl
  | ifElse _ _ _ guard => exact Bool.and_eq_true_iff.mpr ⟨smaller _ (by simp; omega) guard, rfl⟩
  | letIn value => exact Bool.and_eq_true_iff.mpr ⟨smaller _ (by simp; omega) value, rfl⟩
  | @nbr _ e _ body => exact smaller e (by simp) body
  | rep init body kind =>
    refine Bool.and_eq_true_iff.mpr ⟨smaller _ (by simp; omega) init, ?_⟩
    simpa [Ty.not_isField_of_isS kind] using smaller _ (by simp; omega) body
  | share init body =>
    exact Bool.and_eq_true_iff.mpr ⟨smaller _ (by simp; omega) init, smaller _ (by simp; omega) body⟩
  | _ => rfl

theorem HasType.evalWatched {e : Expr} {T : Ty} {env : List Value} (typed : HasType .safe P D A e T)
    (values : Pointwise (Typed P D) env A) (site : Site) (bodies : Bodies) (Θ : Heard) :
    evalWatched site bodies env Θ e = eval .repaired site bodies env Θ e := by
  have fields : env.map Value.isField = A.map Ty.isField := by
    clear typed
    induction values with
    | nil => rfl
    | cons first _ ih => simp [first.isField, ih]
  rw [Hfc.evalWatched, fields, if_pos typed.confined]

end Hfc
