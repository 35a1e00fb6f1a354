import Hfc.Denotation
import Hfc.Proofs.Fields

/-! # A domain of events, seen from one event, is a Θ -/

namespace Hfc

variable {n : Nat}

theorem limit_eq {Φ : Nat → Evolution n} {ε : Fin n} {entry : Option Value} (start : Nat)
    (rests : ∀ k ≥ start, Φ k ε = entry) : limit Φ ε = entry := by
  unfold limit
  split
  next h =>
    have ⟨start', rests'⟩ := h.choose_spec
    rw [← rests' (start + start') (by omega), rests _ (by omega)]
  next h =>
    cases entry
    · rfl
    · exact (h ⟨_, start, rests⟩).elim

theorem Evolution.local_eq {Φ : Evolution n} {ε : Fin n} {v : Value} (h : Φ ε = some v)
    (isLocal : v.isField = false) : Φ.local ε = some v := by
  simp [Evolution.local, h, isLocal]

theorem Value.tabulate_lookup {devices : List Device} {φ : Field} (h : devices ⊆ φ.map (·.1)) :
    tabulate devices (φ.lookup ·) = some (field (Field.cut devices φ)) := by
  suffices devices.mapM (fun δ => do return (δ, ← φ.lookup δ)) = some (Field.cut devices φ) by
    rw [tabulate, this]; rfl
  induction devices with
  | nil => rfl
  | cons δ rest ih =>
    have ⟨first, others⟩ := List.cons_subset.mp h
    obtain ⟨v, found⟩ := Option.isSome_iff_exists.mp (Field.lookup_isSome.mpr first)
    rw [List.mapM_cons, ih others, Field.cut_cons, found]; rfl

namespace EventStructure

variable (S : EventStructure n)

/-- The Θ of ε at a node where the events of E are aligned, and have made the trees `t`. -/
def heardIn (E : Domain n) (t : Fin n → Tree) (ε : Fin n) : Heard :=
  (S.neighbours E ε).map fun ε' => (S.device ε', t ε')

/-- A part of E that holds the past, within E, of each of its events. -/
structure Past (E : Domain n) (A : Fin n → Prop) : Prop where
  within : ∀ {ε}, A ε → E ε
  closed : ∀ {ε}, A ε → ∀ ε' ∈ S.neighbours E ε, A ε'

variable {S} {E : Domain n} {t : Fin n → Tree} {ε : Fin n}

@[simp] theorem aligned_heardIn : (S.heardIn E t ε).aligned (S.site ε).device = S.hood E ε := by
  simp [Heard.aligned, heardIn, hood, Function.comp_def]

theorem sub_heardIn (i : Nat) :
    (S.heardIn E t ε).sub i = S.heardIn E (fun ε => (t ε).child i) ε := by
  simp [Heard.sub, heardIn]

theorem neighbours_cluster (F : Evolution n) (f : Name) : S.neighbours (cluster E F f) ε
    = (S.neighbours E ε).filter fun ε' => (F ε').bind Value.name = some f := by
  simp only [neighbours, List.filter_filter, Bool.and_comm]
  rfl

/-- π^f keeps the cluster. -/
theorem callers_heardIn {F : Evolution n} {k : Nat}
    (names : ∀ ε' ∈ S.neighbours E ε, (F ε').bind Value.name = ((t ε').child k).root.name)
    (f : Name) :
    (S.heardIn E t ε).callers f k = S.heardIn (cluster E F f) (fun ε => (t ε).last) ε := by
  simp only [Heard.callers, heardIn, neighbours_cluster, List.filter_map, List.map_map]
  congr 1
  exact List.filter_congr fun ε' h => by simp [names ε' h]

theorem hood_cluster_subset (F : Evolution n) (f : Name) :
    S.hood (cluster E F f) ε ⊆ S.hood E ε := by
  intro δ
  simp only [hood, mem_inOrder, neighbours_cluster]
  grind

theorem Past.cluster {A : Fin n → Prop} (past : S.Past E A) (F : Evolution n) (f : Name) :
    S.Past (cluster E F f) fun ε => A ε ∧ (F ε).bind Value.name = some f where
  within h := by simp [Hfc.cluster, past.within h.1, h.2]
  closed h ε' seen := by
    rw [neighbours_cluster, List.mem_filter] at seen
    exact ⟨past.closed h.1 ε' seen.1, of_decide_eq_true seen.2⟩

theorem neighbours_alone : S.neighbours (· = ε) ε = [] := by
  have ⟨_, earlier⟩ := S.acyclic
  simp only [neighbours, List.filter_eq_nil_iff, decide_eq_true_eq]
  rintro _ seen rfl
  exact Nat.lt_irrefl _ (earlier _ _ seen)

theorem lookup_roots (δ : Device) :
    (S.heardIn E t ε).roots.lookup δ = (S.seenOn E ε δ).map fun ε' => (t ε').root := by
  simp only [heardIn, Heard.roots, seenOn, List.map_map]
  induction S.neighbours E ε <;> grind

variable {Φ : Evolution n} {ℓ : Value}

theorem shift_eq {Φ₀ : Evolution n} (inside : E ε) (initial : Φ₀ ε = some ℓ)
    (seen : ∀ ε' ∈ S.neighbours E ε, Φ ε' = some (t ε').root) :
    S.shift E Φ Φ₀ ε = some ((S.heardIn E t ε).state (S.device ε) ℓ) := by
  simp only [shift, over, inside, if_true, Heard.state, lookup_roots]
  cases found : S.seenOn E ε (S.device ε) with
  | none => exact initial
  | some ε' => exact seen ε' (List.mem_of_find?_eq_some found)

theorem around_eq {own : Evolution n} (inside : E ε) (here : own ε = some ℓ)
    (seen : ∀ ε' ∈ S.neighbours E ε, Φ ε' = some (t ε').root) :
    S.around E own Φ ε = some ((S.heardIn E t ε).rootsWith (S.device ε) ℓ) := by
  rw [around, over, if_pos inside, Heard.rootsWith, aligned_heardIn, ← Value.tabulate_lookup]
  · congr 1
    funext δ
    rw [List.lookup_cons, lookup_roots]
    cases found : S.seenOn E ε δ with
    | none => grind
    | some ε' => have := seen ε' (List.mem_of_find?_eq_some found); grind
  · intro δ
    simp [hood, heardIn, Heard.roots]

end EventStructure
end Hfc
