import Hfc.Device

/-! # Sets of devices, restriction, and the projections of Θ -/

namespace Hfc

theorem mem_insertInOrder {δ δ' : Device} {l : List Device} :
    δ ∈ insertInOrder δ' l ↔ δ = δ' ∨ δ ∈ l := by
  fun_induction insertInOrder δ' l <;> grind

@[simp] theorem mem_inOrder {δ : Device} {l : List Device} : δ ∈ inOrder l ↔ δ ∈ l := by
  induction l with
  | nil => simp [inOrder]
  | cons _ _ ih => exact mem_insertInOrder.trans ((or_congr Iff.rfl ih).trans List.mem_cons.symm)

namespace Field

theorem mem_of_lookup {φ : Field} {δ : Device} {v : Value} (h : φ.lookup δ = some v) :
    (δ, v) ∈ φ := by
  obtain ⟨_, _, rfl, _⟩ := List.lookup_eq_some_iff.mp h
  simp

theorem lookup_isSome {φ : Field} {δ : Device} : (φ.lookup δ).isSome ↔ δ ∈ φ.map (·.1) := by
  simp [List.lookup_isSome_iff]

theorem cut_cons (δ : Device) (devices : List Device) (φ : Field) :
    cut (δ :: devices) φ = ((φ.lookup δ).map (δ, ·)).toList ++ cut devices φ := by
  cases h : φ.lookup δ <;> simp [cut, h]

theorem lookup_cut (devices : List Device) (φ : Field) (δ : Device) :
    (cut devices φ).lookup δ = if δ ∈ devices then φ.lookup δ else none := by
  induction devices with
  | nil => rfl
  | cons δ' rest ih =>
    rw [cut_cons]
    cases h : φ.lookup δ' <;> grind

theorem cut_cut {small large : List Device} (h : small ⊆ large) (φ : Field) :
    cut small (cut large φ) = cut small φ := by
  induction small with
  | nil => rfl
  | cons δ rest ih =>
    have ⟨first, others⟩ := List.cons_subset.mp h
    rw [cut_cons, cut_cons, ih others, lookup_cut, if_pos first]

theorem mem_of_mem_cut {devices : List Device} {φ : Field} {entry : Device × Value}
    (h : entry ∈ cut devices φ) : entry ∈ φ := by
  simp only [cut, List.mem_filterMap, Option.map_eq_some_iff] at h
  obtain ⟨_, _, _, found, rfl⟩ := h
  exact mem_of_lookup found

theorem devices_cut {devices : List Device} {φ : Field} (h : devices ⊆ φ.map (·.1)) :
    (cut devices φ).map (·.1) = devices := by
  induction devices with
  | nil => rfl
  | cons δ rest ih =>
    have ⟨first, others⟩ := List.cons_subset.mp h
    obtain ⟨v, found⟩ := Option.isSome_iff_exists.mp (lookup_isSome.mpr first)
    simp [cut_cons, found, ih others]

end Field

namespace Value

theorem cut_cut {small large : List Device} (h : small ⊆ large) (v : Value) :
    (v.cut large).cut small = v.cut small := by
  cases v <;> simp [cut, Field.cut_cut h]

theorem cut_local {v : Value} (h : v.isField = false) (devices : List Device) :
    v.cut devices = v := by
  cases v <;> simp_all [cut, isField]

@[simp] theorem isField_cut (v : Value) (devices : List Device) :
    (v.cut devices).isField = v.isField := by
  cases v <;> rfl

theorem covers_field {devices : List Device} {φ : Field} :
    (field φ).covers devices ↔ devices ⊆ φ.map (·.1) := by
  simp only [covers, List.all_eq_true, Field.lookup_isSome, List.subset_def]

theorem covers_local {v : Value} (h : v.isField = false) (devices : List Device) :
    v.covers devices := by
  cases v <;> simp_all [covers, isField]

theorem covers_subset {small large : List Device} (h : small ⊆ large) {v : Value}
    (covered : v.covers large) : v.covers small := by
  cases v with
  | field φ => exact covers_field.mpr (h.trans (covers_field.mp covered))
  | _ => rfl

end Value

namespace Heard

@[simp] theorem aligned_sub (Θ : Heard) (i : Nat) (δ : Device) :
    (Θ.sub i).aligned δ = Θ.aligned δ := by
  simp [aligned, sub, Function.comp_def]

theorem self_mem_aligned (Θ : Heard) (δ : Device) : δ ∈ Θ.aligned δ := by
  simp [aligned]

theorem aligned_callers_subset (Θ : Heard) (f : Name) (n : Nat) (δ : Device) :
    (Θ.callers f n).aligned δ ⊆ Θ.aligned δ := by
  intro δ'
  simp only [aligned, callers, mem_inOrder]
  grind

/-- A call splits nobody off if all have called the same function. -/
theorem aligned_callers {Θ : Heard} {f : Name} {n : Nat}
    (same : ∀ p ∈ Θ, (p.2.child n).root.name = some f) (δ : Device) :
    (Θ.callers f n).aligned δ = Θ.aligned δ := by
  rw [callers, List.filter_eq_self.mpr fun p h => by simpa using same p h]
  simp [aligned, Function.comp_def]

end Heard
end Hfc
