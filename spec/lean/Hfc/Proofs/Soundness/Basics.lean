import Hfc.Proofs.Evaluation
import Hfc.Proofs.Fields
import Hfc.Types

/-! # Lists taken pointwise, kinds, and computations that do not go wrong -/

namespace Hfc

variable {α β γ : Type}

namespace Pointwise

variable {r : α → β → Prop} {as as' : List α} {bs bs' : List β}

theorem length (h : Pointwise r as bs) : as.length = bs.length := by
  induction h <;> simp [*]

theorem append (h : Pointwise r as bs) (h' : Pointwise r as' bs') :
    Pointwise r (as ++ as') (bs ++ bs') := by
  induction h with
  | nil => exact h'
  | cons first _ ih => exact .cons first ih

theorem get (h : Pointwise r as bs) {i : Nat} {a : α} (found : as[i]? = some a) :
    ∃ b, bs[i]? = some b ∧ r a b := by
  induction h generalizing i with
  | nil => cases found
  | cons first _ ih =>
    cases i with
    | zero => cases found; exact ⟨_, rfl, first⟩
    | succ i => exact ih found

theorem mem (h : Pointwise r as bs) {a : α} (found : a ∈ as) : ∃ b ∈ bs, r a b :=
  have ⟨_, found⟩ := List.getElem?_of_mem found
  have ⟨b, found, related⟩ := h.get found
  ⟨b, List.mem_of_getElem? found, related⟩

theorem select (h : Pointwise r as bs) {positions : List Nat}
    (found : positions.mapM (as[·]?) = some as') :
    ∃ bs', positions.mapM (bs[·]?) = some bs' ∧ Pointwise r as' bs' ∧ bs' ⊆ bs := by
  induction positions generalizing as' with
  | nil => cases found; exact ⟨[], rfl, .nil, by simp⟩
  | cons i rest ih =>
    simp only [List.mapM_cons, Option.bind_eq_bind, Option.bind_eq_some_iff] at found
    obtain ⟨a, first, _, others, ⟨⟩⟩ := found
    have ⟨b, first, related⟩ := h.get first
    have ⟨bs', others, allRelated, subset⟩ := ih others
    exact ⟨b :: bs', by simp [first, others], .cons related allRelated,
      List.cons_subset.mpr ⟨List.mem_of_getElem? first, subset⟩⟩

end Pointwise

namespace Ty

theorem isR_of_isS {T : Ty} (h : T.isS) : T.isR := by
  cases T <;> simp_all [isR, isS]

theorem isL_of_isS {T : Ty} (h : T.isS) : T.isL := by
  cases T with
  | fn _ result => exact isR_of_isS (T := result) h
  | _ => exact h

theorem not_isField_of_isL {T : Ty} (h : T.isL) : T.isField = false := by
  cases T <;> simp_all [isL, isS, isField]

theorem not_isField_of_isS {T : Ty} (h : T.isS) : T.isField = false :=
  not_isField_of_isL (isL_of_isS h)

theorem isR_cases {T : Ty} (h : T.isR) : T.isS ∨ ∃ S, T = .field S ∧ S.isS := by
  cases T <;> simp_all [isR]

end Ty

theorem Signature.MayCapture.isL {D : Signature} {τ : Tag} {Ts Cs : List Ty} {R : Ty}
    (h : D.MayCapture τ Ts R Cs .safe) : ∀ C ∈ Cs, C.isL := by
  simp only [MayCapture, List.all_eq_true] at h
  split at h
  · exact h
  · exact fun C member => Ty.isL_of_isS (h.1 C member)

/-- `r` gives something that meets `Q`, or stops with a fault that types allow. -/
def Yields (r : Result α) (Q : α → Prop) : Prop :=
  match r with
  | .ok a => Q a
  | .error fault => fault.Blameless

namespace Yields

variable {r : Result α} {Q : α → Prop} {Q' : β → Prop}

theorem ok {a : α} (h : Q a) : Yields (.ok a) Q := h

theorem bind {f : α → Result β} (first : Yields r Q) (rest : ∀ a, Q a → Yields (f a) Q') :
    Yields (r >>= f) Q' := by
  cases r
  · exact first
  · exact rest _ first

theorem mono {Q' : α → Prop} (h : Yields r Q) (weaker : ∀ a, Q a → Q' a) : Yields r Q' := by
  cases r
  · exact h
  · exact weaker _ h

theorem mapM {f : α → Result β} {l : List α} (h : ∀ a ∈ l, Yields (f a) fun _ => True) :
    Yields (l.mapM f) fun _ => True := by
  induction l with
  | nil => trivial
  | cons a l ih =>
    rw [List.mapM_cons]
    exact (h a (by simp)).bind fun _ _ => (ih fun a member => h a (by simp [member])).bind fun _ _ => ok trivial

theorem foldlM {f : β → α → Result β} {l : List α} {b : β} (start : Q' b)
    (step : ∀ b, Q' b → ∀ a ∈ l, Yields (f b a) Q') : Yields (l.foldlM f b) Q' := by
  induction l generalizing b with
  | nil => exact start
  | cons a l ih =>
    exact (step b start a (by simp)).bind fun _ next =>
      ih next fun b h a member => step b h a (by simp [member])

end Yields

variable {P : Program} {D : Signature}

/-- A value has a type in `safe`. -/
abbrev Typed (P : Program) (D : Signature) := ValueHasType .safe P D

namespace ValueHasType

variable {v : Value} {T : Ty}

theorem isField (h : Typed P D v T) : v.isField = T.isField := by
  cases h <;> rfl

theorem isLocal (h : Typed P D v T) (kind : T.isS) : v.isField = false :=
  h.isField.trans (Ty.not_isField_of_isS kind)

theorem asLocal (h : Typed P D v T) (kind : T.isS) : v.asLocal = .ok v :=
  asLocal_eq_ok.mpr ⟨h.isLocal kind, rfl⟩

theorem spans (h : Typed P D v T) (kind : T.isS) (devices : List Device) : v.Spans devices := by
  rintro φ rfl
  cases h.isLocal kind

theorem cut (h : Typed P D v T) (devices : List Device) : Typed P D (v.cut devices) T := by
  cases v with
  | field φ => cases h with | field entries => exact .field fun _ h => entries _ (Field.mem_of_mem_cut h)
  | _ => exact h

theorem captured_local (h : Typed P D v T) : ∀ w ∈ v.captured, w.isField = false := by
  cases h with
  | @fn f _ _ _ _ function captured =>
    intro w member
    have ⟨C, listed, typed⟩ := captured.mem member
    cases f with
    | tag => exact (isField typed).trans (Ty.not_isField_of_isL (function.2.isL C listed))
    | _ => cases function.2; cases listed
  | _ => simp [Value.captured]

end ValueHasType

theorem Value.spans_cut {v : Value} {devices : List Device} (h : v.covers devices) :
    (v.cut devices).Spans devices := by
  cases v <;> rintro _ ⟨⟩
  exact Field.devices_cut (covers_field.mp h)

theorem Value.Spans.covers {v : Value} {devices : List Device} (h : v.Spans devices) :
    v.covers devices := by
  cases v with
  | field φ => exact covers_field.mpr (h φ rfl ▸ List.Subset.refl _)
  | _ => rfl

end Hfc
