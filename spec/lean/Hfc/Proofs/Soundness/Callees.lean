import Hfc.Proofs.Soundness.Invariants

/-! # What may be called: a value of a function type, the lambda of a `let`, the arms of an `if` -/

namespace Hfc

variable (P : Program) (D : Signature)

/-- The functions that the devices aligned at a call of the type (Ts) → R may call there. -/
structure Callable (Ts : List Ty) (R : Ty) (K : Values) : Prop where
  function : ∀ {v}, K v → ∃ f captured, v = .fn f captured
  /-- A call that gives a field splits nobody off. -/
  oneName : R.isField → ∀ {v w}, K v → K w → v.name = w.name
  builtin : ∀ {b captured}, K (.fn (.builtin b) captured) → b.HasType D.sensor Ts R
  /-- Those that go on together have captured alike. -/
  defined : ∀ {f captured}, K (.fn f captured) → ¬f.IsBuiltin → ∃ Cs Ks,
    BodyHasType .safe P D f Ts Cs R ∧ Pointwise (Uniform P D) Cs Ks ∧
      ∀ {captured}, K (.fn f captured) → Hold Ks captured

def CalleeSound (B : Site → Bodies) (Ks : List Values) (e : Expr) (Ts : List Ty) (R : Ty) : Prop :=
  ∃ K W, Callable P D Ts R K ∧
    Invariant P D B Ks e K (fun devices v => ∀ w ∈ v.captured, w.covers devices) W

/-- T-FUNCTION holds of every instance. -/
def DefsTyped : Prop := ∀ d Ts R, D.defs d Ts R → BodyHasType .safe P D (.defn d) Ts [] R

variable {P D} {B : Site → Bodies} {A Ts Cs : List Ty} {R S : Ty} {K : Values} {Ks : List Values}
  {f : Name} {τ : Tag} {free : List Var}

theorem FunctionHasType.body (h : FunctionHasType .safe P D Ts R Cs f) (defs : DefsTyped P D)
    (defined : ¬f.IsBuiltin) : BodyHasType .safe P D f Ts Cs R := by
  cases f with
  | builtin b => exact (defined ⟨b, rfl⟩).elim
  | defn d => exact h.2 ▸ defs _ _ _ h.1
  | tag τ => exact h.1

/-- T-TAG at work: at a type S, the name of a function settles the types of what it captured. -/
theorem FunctionHasType.captures {Cs' : List Ty} (h : FunctionHasType .safe P D Ts S Cs f)
    (h' : FunctionHasType .safe P D Ts S Cs' f) (kind : S.isS) : Cs.all Ty.isS ∧ Cs' = Cs := by
  cases f <;> simp only [FunctionHasType, Signature.MayCapture, Ty.not_isField_of_isS kind] at h h' <;> grind

theorem Uniform.callable (uniform : Uniform P D (.fn Ts R) K) (defs : DefsTyped P D) :
    Callable P D Ts R K where
  function h := by cases uniform.typed h; exact ⟨_, _, rfl⟩
  builtin h := by cases uniform.typed h with | fn scheme _ => exact scheme.1
  oneName isField _ _ one other := by
    cases uniform with
    | any kind => cases (Ty.not_isField_of_isS (T := R) kind).symm.trans isField
    | named =>
      obtain ⟨_, _, rfl, _⟩ := one
      obtain ⟨_, _, rfl, _⟩ := other
      rfl
  defined h defined := by
    cases uniform with
    | any kind =>
      cases h with | fn function _ =>
      have ⟨Ks, uniform, holds⟩ := uniform_of_isS (P := P) (D := D) (function.captures function kind).1
      refine ⟨_, Ks, function.body defs defined, uniform, fun h => ?_⟩
      cases h with | fn other captured => exact holds ((function.captures other kind).2 ▸ captured)
    | named function uniform =>
      obtain ⟨_, _, ⟨⟩, _⟩ := h
      exact ⟨_, _, function.body defs defined, uniform, by rintro _ ⟨_, _, ⟨⟩, holds⟩; exact holds⟩

theorem Sound.callee {e : Expr} (sound : Sound P D B Ks e (.fn Ts R)) (defs : DefsTyped P D) :
    CalleeSound P D B Ks e Ts R :=
  have ⟨K, W, uniform, invariant⟩ := sound
  ⟨K, W, uniform.callable defs, invariant.root, fun ready heard =>
    (invariant.kept ready heard).mono fun _ ⟨made, _⟩ => ⟨made, fun w member =>
      Value.covers_local ((uniform.typed (invariant.root made)).captured_local w member) _⟩⟩

/-- Aligned devices that make a closure capture alike. -/
theorem closure_uniform (uniform : Pointwise (Uniform P D) A Ks) (types : free.mapM (A[·]?) = some Cs) :
    ∃ Kcs, Pointwise (Uniform P D) Cs Kcs ∧ ∀ {site env devices}, Ready P D Ks site env devices →
      ∃ captured, Hold Kcs captured ∧ (∀ v ∈ captured, v.covers devices) ∧ ∀ τ bodies Θ,
        eval .repaired site bodies env Θ (.lambda τ free) = .ok (.leaf (.fn (.tag τ) captured)) := by
  have ⟨Kcs, sets, uniform, _⟩ := uniform.select types
  refine ⟨Kcs, uniform, fun ready => ?_⟩
  have ⟨captured, found, holds, subset⟩ := ready.holds.select sets
  exact ⟨captured, holds, fun v h => ready.covers v (subset h), by simp [eval, found, orFault]⟩

/-- The closures of the tag τ that captured from `Ks`. -/
def closures (τ : Tag) (Ks : List Values) : Values := fun v =>
  ∃ captured, v = .fn (.tag τ) captured ∧ Hold Ks captured

theorem CalleeSound.lambda (uniform : Pointwise (Uniform P D) A Ks)
    (types : free.mapM (A[·]?) = some Cs) (body : BodyHasType .safe P D (.tag τ) Ts Cs R) :
    CalleeSound P D B Ks (.lambda τ free) Ts R := by
  have ⟨Kcs, uniform, makes⟩ := closure_uniform uniform types
  refine ⟨closures τ Kcs, fun θ => closures τ Kcs θ.root, ⟨?_, ?_, ?_, ?_⟩, id, fun ready _ => ?_⟩
  · rintro _ ⟨_, rfl, _⟩; exact ⟨_, _, rfl⟩
  · rintro _ _ _ ⟨_, rfl, _⟩ ⟨_, rfl, _⟩; rfl
  · rintro _ _ ⟨_, ⟨⟩, _⟩
  · rintro _ _ ⟨_, ⟨⟩, _⟩ _
    exact ⟨_, _, body, uniform, by rintro _ ⟨_, ⟨⟩, holds⟩; exact holds⟩
  · have ⟨_, holds, covers, made⟩ := makes ready
    rw [made]
    exact .ok ⟨⟨_, rfl, holds⟩, covers⟩

theorem CalleeSound.choice {guard : Expr} {τ₁ τ₂ : Tag} {free₁ free₂ : List Var} {Cs₁ Cs₂ : List Ty}
    (uniform : Pointwise (Uniform P D) A Ks) (distinct : τ₁ ≠ τ₂) (kind : S.isS)
    (test : Sound P D B Ks guard .bool)
    (types₁ : free₁.mapM (A[·]?) = some Cs₁) (body₁ : BodyHasType .safe P D (.tag τ₁) [] Cs₁ S)
    (types₂ : free₂.mapM (A[·]?) = some Cs₂) (body₂ : BodyHasType .safe P D (.tag τ₂) [] Cs₂ S) :
    CalleeSound P D B Ks (.choice guard τ₁ free₁ τ₂ free₂) [] S := by
  have ⟨Ks₁, uniform₁, makes₁⟩ := closure_uniform uniform types₁
  have ⟨Ks₂, uniform₂, makes₂⟩ := closure_uniform uniform types₂
  have ⟨W, test⟩ := test.invariant rfl
  let K v := closures τ₁ Ks₁ v ∨ closures τ₂ Ks₂ v
  refine ⟨K, fun θ => K θ.root ∧ W (θ.child 0), ⟨?_, ?_, ?_, ?_⟩, (·.1), fun ready heard => ?_⟩
  · rintro _ (⟨_, rfl, _⟩ | ⟨_, rfl, _⟩) <;> exact ⟨_, _, rfl⟩
  · simp [Ty.not_isField_of_isS kind]
  · rintro _ _ (⟨_, ⟨⟩, _⟩ | ⟨_, ⟨⟩, _⟩)
  · rintro _ _ (⟨_, ⟨⟩, _⟩ | ⟨_, ⟨⟩, _⟩) _
    · exact ⟨_, _, body₁, uniform₁, by simp [K, closures, distinct]⟩
    · exact ⟨_, _, body₂, uniform₂, by simp [K, closures, distinct.symm]⟩
  · have ⟨_, holds₁, covers₁, made₁⟩ := makes₁ ready
    have ⟨_, holds₂, covers₂, made₂⟩ := makes₂ ready
    rw [eval]
    simp only [evalArgs, made₁, made₂, bind_assoc]
    refine (test.sub 0 ready fun p h => (heard p h).2).bind fun ⟨v, _⟩ ⟨made, _⟩ => ?_
    cases (test.root made : Typed P D v .bool) with | @bool p =>
    cases p
    · exact .ok ⟨⟨.inr ⟨_, rfl, holds₂⟩, made⟩, covers₂⟩
    · exact .ok ⟨⟨.inl ⟨_, rfl, holds₁⟩, made⟩, covers₁⟩

end Hfc
