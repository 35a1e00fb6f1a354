import Hfc.Proofs.Monotone

/-! # A run solves one equation at each event, and the equations have one solution -/

namespace Hfc.EventStructure

variable {n : Nat} (S : EventStructure n)

theorem induct {motive : Fin n → Prop} (step : ∀ ε, (∀ ε' ∈ S.sees ε, motive ε') → motive ε)
    (ε : Fin n) : motive ε := by
  have ⟨time, earlier⟩ := S.acyclic
  induction h : time ε using Nat.strongRecOn generalizing ε with
  | ind _ ih => exact step ε fun ε' seen => ih _ (h ▸ earlier ε ε' seen) ε' rfl

/-- Each tree is what its event makes of the trees that it sees, which are all there. -/
def Solves (fire : Firing) (trees : Trees n) : Prop :=
  ∀ ε θ, trees ε = some θ →
    (∀ ε' ∈ S.sees ε, (trees ε').isSome) ∧ fire (S.site ε) (S.heard trees ε) = .ok θ

theorem causalAfter_of_sorted {fired order : List (Fin n)}
    (sorted : order.Pairwise fun ε later => ε ≠ later ∧ later ∉ S.sees ε)
    (partition : ∀ ε, ε ∈ fired ↔ ε ∉ order) : S.causalAfter fired order := by
  induction order generalizing fired with
  | nil => rfl
  | cons ε rest ih =>
    have ⟨first, sorted⟩ := List.pairwise_cons.mp sorted
    have ⟨_, earlier⟩ := S.acyclic
    simp only [causalAfter, Bool.and_eq_true, decide_eq_true_eq, List.all_eq_true]
    exact ⟨⟨by simp [partition], fun ε' seen => by have := earlier ε ε' seen; grind⟩, ih sorted (by grind)⟩

theorem exists_causal : ∃ order, S.Causal order ∧ ∀ ε, ε ∈ order := by
  have ⟨time, earlier⟩ := S.acyclic
  let le (ε ε' : Fin n) : Bool := time ε ≤ time ε'
  have distinct := ((List.finRange n).mergeSort_perm le).nodup_iff.mpr (List.nodup_finRange n)
  have sorted := List.pairwise_mergeSort (le := le) (by grind) (by grind) (List.finRange n)
  exact ⟨_, S.causalAfter_of_sorted ((List.Pairwise.and distinct sorted).imp (by grind)) (by simp), by simp⟩

variable {S} {fire : Firing} {trees trees' : Trees n}

theorem heard_congr {ε : Fin n} (h : ∀ ε' ∈ S.sees ε, trees ε' = trees' ε') :
    S.heard trees ε = S.heard trees' ε := by
  unfold heard
  generalize S.sees ε = seen at h
  induction seen <;> simp_all [List.filterMap_cons]

theorem Solves.add {ε : Fin n} {θ : Tree} (solves : S.Solves fire trees) (fresh : trees ε = none)
    (ready : ∀ ε' ∈ S.sees ε, (trees ε').isSome) (fired : fire (S.site ε) (S.heard trees ε) = .ok θ) :
    S.Solves fire (trees.add ε θ) := by
  have kept ε' (h : (trees ε').isSome) : trees.add ε θ ε' = trees ε' := by grind [Trees.add]
  intro ε' θ' found
  have ⟨seen, fired⟩ : (∀ ε'' ∈ S.sees ε', (trees ε'').isSome) ∧
      fire (S.site ε') (S.heard trees ε') = .ok θ' := by
    unfold Trees.add at found
    split at found
    · cases found; subst ε'; exact ⟨ready, fired⟩
    · exact solves _ _ found
  exact ⟨fun _ h => kept _ (seen _ h) ▸ seen _ h, by rwa [heard_congr fun _ h => kept _ (seen _ h)]⟩

theorem fireAll_solves_from {fired order : List (Fin n)} (causal : S.causalAfter fired order)
    (solves : S.Solves fire trees) (domain : ∀ ε, (trees ε).isSome ↔ ε ∈ fired)
    (ran : S.fireAll fire trees order = .ok trees') :
    S.Solves fire trees' ∧ ∀ ε, (trees' ε).isSome ↔ ε ∈ order ∨ ε ∈ fired := by
  induction order generalizing fired trees with
  | nil => cases ran; exact ⟨solves, by simpa using domain⟩
  | cons ε rest ih =>
    simp only [causalAfter, Bool.and_eq_true, decide_eq_true_eq, List.all_eq_true] at causal
    obtain ⟨⟨fresh, ready⟩, causal⟩ := causal
    obtain ⟨θ, first, others⟩ := bind_eq_ok.mp ran
    have := ih causal (solves.add (by simpa [← domain] using fresh) (by simpa [domain] using ready) first)
      (by grind [Trees.add]) others
    grind

theorem fireAll_solves {order : List (Fin n)} (causal : S.Causal order)
    (ran : S.fireAll fire (fun _ => none) order = .ok trees) :
    S.Solves fire trees ∧ ∀ ε, (trees ε).isSome ↔ ε ∈ order := by
  simpa using fireAll_solves_from causal (by simp [Solves]) (by simp) ran

theorem Solves.mono {fire' : Firing} {early : Fault → Prop} (solves : S.Solves fire trees)
    (h : ∀ site Θ, Below early (fire site Θ) (fire' site Θ)) : S.Solves fire' trees :=
  fun ε θ found => ⟨(solves ε θ found).1, (h ..).ok (solves ε θ found).2⟩

theorem Solves.unique (one : S.Solves fire trees) (other : S.Solves fire trees') (ε : Fin n) :
    (trees ε).isSome → (trees' ε).isSome → trees ε = trees' ε := by
  induction ε using S.induct with
  | step ε ih =>
    simp only [Option.isSome_iff_exists]
    rintro ⟨θ, found⟩ ⟨θ', found'⟩
    have ⟨seen, fired⟩ := one ε θ found
    have ⟨seen', fired'⟩ := other ε θ' found'
    rw [heard_congr fun ε' h => ih ε' h (seen ε' h) (seen' ε' h), fired'] at fired
    grind

/-- Any causal order of events that have a solution runs to the end. -/
theorem Solves.fireAll_ok {solution : Trees n} (solves : S.Solves fire solution)
    {fired order : List (Fin n)} (causal : S.causalAfter fired order)
    (within : ∀ ε ∈ order, (solution ε).isSome) (sofar : ∀ ε ∈ fired, trees ε = solution ε) :
    ∃ trees', S.fireAll fire trees order = .ok trees' := by
  induction order generalizing fired trees with
  | nil => exact ⟨_, rfl⟩
  | cons ε rest ih =>
    simp only [causalAfter, Bool.and_eq_true, decide_eq_true_eq, List.all_eq_true] at causal
    obtain ⟨θ, found⟩ := Option.isSome_iff_exists.mp (within ε (by simp))
    rw [fireAll, heard_congr fun ε' h => sofar ε' (causal.1.2 ε' h), (solves ε θ found).2]
    exact ih causal.2 (by grind) (by grind [Trees.add])

end Hfc.EventStructure
