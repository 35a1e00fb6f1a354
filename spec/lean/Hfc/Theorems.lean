import Hfc.Proofs.Adequacy.Programs
import Hfc.Proofs.Soundness.Programs

/-! # The theorems

Their statements use only the definitions outside `Hfc.Proofs`.
-/

namespace Hfc

variable {n : Nat} {P : Program} {S : EventStructure n} {order order' : List (Fin n)}
  {fuel fuel' : Nat} {edition : Edition} {trees trees' : Trees n} {D : Signature} {T : Ty}

/-! ## Determinism -/

-- ANCHOR: determinism
theorem determinism
    (causal : S.Causal order) (ran : P.run S order fuel edition = .ok trees)
    (causal' : S.Causal order') (ran' : P.run S order' fuel' edition = .ok trees') :
    ∀ ε ∈ order, ε ∈ order' → trees ε = trees' ε
-- ANCHOR_END: determinism
    := fun ε member member' =>
  have ⟨solves, domain⟩ := S.fireAll_solves causal ran
  have ⟨solves', domain'⟩ := S.fireAll_solves causal' ran'
  (solves.mono (P.fire_below edition (Nat.le_max_left fuel fuel'))).unique
    (solves'.mono (P.fire_below edition (Nat.le_max_right fuel fuel'))) ε
    ((domain ε).mpr member) ((domain' ε).mpr member')

-- ANCHOR: more_fuel
theorem more_fuel (enough : P.run S order fuel edition ≠ .error .outOfFuel)
    (more : fuel ≤ fuel') :
    P.run S order fuel' edition = P.run S order fuel edition
-- ANCHOR_END: more_fuel
    := (S.fireAll_below (P.fire_below edition more) ..).eq enough

-- ANCHOR: any_order
theorem any_order
    (causal : S.Causal order) (ran : P.run S order fuel edition = .ok trees)
    (causal' : S.Causal order') (same : order' ⊆ order) :
    ∃ trees', P.run S order' fuel edition = .ok trees'
-- ANCHOR_END: any_order
    :=
  have ⟨solves, domain⟩ := S.fireAll_solves causal ran
  solves.fireAll_ok causal' (fun ε member => (domain ε).mpr (same member)) nofun

-- ANCHOR: some_order
theorem some_order (S : EventStructure n) : ∃ order, S.Causal order ∧ ∀ ε, ε ∈ order
-- ANCHOR_END: some_order
    := S.exists_causal

/-! ## Adequacy -/

-- ANCHOR: adequacy
theorem adequacy (causal : S.Causal order) (ran : P.run S order fuel = .ok trees) :
    ∀ ε ∈ order, ∃ θ, trees ε = some θ ∧
      P.denotation S .repaired .onReading ε = some θ.root
-- ANCHOR_END: adequacy
    := P.bodies_unfold.denotation (fun fired => ⟨nofun, fired⟩) causal ran

-- ANCHOR: adequacy_on_entry
theorem adequacy_on_entry
    (causal : S.Causal order) (ran : P.run S order fuel = .ok trees)
    (confined : P.Confined S order fuel) :
    ∀ ε ∈ order, ∃ θ, trees ε = some θ ∧
      P.denotation S .repaired .onEntry ε = some θ.root
-- ANCHOR_END: adequacy_on_entry
    := P.watchedBodies_unfold.denotation evalWatched_ok causal (P.run_eq_watched confined ▸ ran)

/-! ## Soundness of `safe` -/

-- ANCHOR: safe_is_confined
theorem safe_is_confined (typed : WellTyped .safe P D T)
    (readings : ∀ ε, (S.site ε).WellTyped .safe P D) : P.Confined S order fuel
-- ANCHOR_END: safe_is_confined
    := fun escaped => by
  simpa [escaped, Yields, Fault.Blameless] using typed.watched readings order fuel

-- ANCHOR: soundness
theorem soundness (typed : WellTyped .safe P D T)
    (readings : ∀ ε, (S.site ε).WellTyped .safe P D) (causal : S.Causal order) :
    match P.run S order fuel with
    | .error fault => fault = .outOfFuel ∨ fault = .emptyList ∨ fault = .noReading
    | .ok trees => ∀ ε ∈ order, ∃ θ, trees ε = some θ ∧
        ValueHasType .safe P D θ.root T ∧
        θ.root.Spans (inOrder (S.device ε :: (S.sees ε).map S.device))
-- ANCHOR_END: soundness
    := by
  have watched := typed.watched readings order fuel
  rw [← P.run_eq_watched (safe_is_confined typed readings)] at watched
  split <;> rename_i ran <;> rw [ran] at watched
  · exact watched
  · intro ε member
    have ⟨θ, found⟩ := Option.isSome_iff_exists.mp (((S.fireAll_solves causal ran).2 ε).mpr member)
    exact ⟨θ, found, (watched ε θ found).1, (watched ε θ found).2 causal⟩

end Hfc
