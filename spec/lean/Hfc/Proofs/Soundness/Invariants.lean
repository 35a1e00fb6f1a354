import Hfc.Proofs.Soundness.Basics

/-! # What aligned devices have in common

Fix a place in the program. For each variable there is a set of values, from which every device that
is aligned there holds one. And there is a set of trees, closed under evaluation: a device that hears
only such trees at this place makes such a tree.
-/

namespace Hfc

variable (P : Program) (D : Signature)

abbrev Values := Value → Prop

abbrev Hold : List Values → List Value → Prop := Pointwise fun K v => K v

/-- The sets of values that aligned devices may hold at a type. -/
inductive Uniform : Ty → Values → Prop
  /-- At a return type, any value of that type. -/
  | any {R} : R.isR → Uniform R (Typed P D · R)
  /-- Functions that return a field have one name, and what they captured is uniform again. -/
  | named {f Ts S Cs Ks} : FunctionHasType .safe P D Ts (.field S) Cs f → Pointwise Uniform Cs Ks →
    Uniform (.fn Ts (.field S)) fun v =>
      Typed P D v (.fn Ts (.field S)) ∧ ∃ captured, v = .fn f captured ∧ Hold Ks captured

/-- A device is about to evaluate among `devices`, in an environment drawn from `Ks`. -/
structure Ready (Ks : List Values) (site : Site) (env : List Value) (devices : List Device) : Prop where
  readings : site.WellTyped .safe P D
  holds : Hold Ks env
  covers : ∀ v ∈ env, v.covers devices

/-- `W` is closed under evaluating `e`. A tree in it has its root in `K`, and a new root meets `Q`. -/
structure Invariant (B : Site → Bodies) (Ks : List Values) (e : Expr) (K : Values)
    (Q : List Device → Value → Prop) (W : Tree → Prop) : Prop where
  root : ∀ {θ}, W θ → K θ.root
  kept : ∀ {site env Θ}, Ready P D Ks site env (Θ.aligned site.device) → (∀ p ∈ Θ, W p.2) →
    Yields (eval .repaired site (B site) env Θ e) fun θ => W θ ∧ Q (Θ.aligned site.device) θ.root

/-- What `A ⊢ e : T` means, for an environment drawn from `Ks`. -/
def Sound (B : Site → Bodies) (Ks : List Values) (e : Expr) (T : Ty) : Prop :=
  ∃ K W, Uniform P D T K ∧ Invariant P D B Ks e K Value.Spans W

/-- The same for the bodies that calls enter. -/
def BodiesSound (B : Site → Bodies) : Prop :=
  ∀ {f Ts Cs R Kas Kcs}, BodyHasType .safe P D f Ts Cs R →
    Pointwise (Uniform P D) Ts Kas → Pointwise (Uniform P D) Cs Kcs →
    ∃ W : Tree → Prop, ∀ {site args captured Θ}, Hold Kas args →
      Ready P D (Kas ++ Kcs) site (args ++ captured) (Heard.aligned Θ site.device) → (∀ p ∈ Θ, W p.2) →
      Yields (B site f args captured Θ) fun θ =>
        W θ ∧ Typed P D θ.root R ∧ θ.root.Spans (Θ.aligned site.device)

variable {P D} {B : Site → Bodies} {Ks : List Values} {K : Values} {T : Ty} {Ts : List Ty}
  {v : Value} {vs : List Value} {e : Expr} {site : Site} {env : List Value}

theorem Uniform.typed (uniform : Uniform P D T K) (h : K v) : Typed P D v T := by
  cases uniform
  · exact h
  · exact h.1

theorem Uniform.cut (uniform : Uniform P D T K) (h : K v) (devices : List Device) :
    K (v.cut devices) := by
  cases uniform
  · exact ValueHasType.cut h _
  · obtain ⟨_, rfl, _⟩ := h.2; exact h

theorem Hold.typed (holds : Hold Ks vs) (uniform : Pointwise (Uniform P D) Ts Ks) :
    Pointwise (Typed P D) vs Ts := by
  induction holds generalizing Ts with
  | nil => cases uniform; exact .nil
  | cons h _ ih => obtain _ | ⟨first, others⟩ := uniform; exact .cons (first.typed h) (ih others)

/-- At the types S, being uniform is no more than being typed. -/
theorem uniform_of_isS (kinds : Ts.all Ty.isS) :
    ∃ Ks, Pointwise (Uniform P D) Ts Ks ∧ ∀ {vs}, Pointwise (Typed P D) vs Ts → Hold Ks vs := by
  induction Ts with
  | nil => exact ⟨[], .nil, by rintro _ ⟨⟩; exact .nil⟩
  | cons S Ss ih =>
    have ⟨kind, kinds⟩ := Bool.and_eq_true_iff.mp kinds
    have ⟨Ks, uniform, holds⟩ := ih kinds
    exact ⟨_, .cons (.any (Ty.isR_of_isS kind)) uniform,
      by rintro _ (_ | ⟨first, others⟩); exact .cons first (holds others)⟩

theorem Sound.invariant (sound : Sound P D B Ks e T) (kind : T.isR) :
    ∃ W, Invariant P D B Ks e (Typed P D · T) Value.Spans W := by
  have ⟨K, W, uniform, invariant⟩ := sound
  cases uniform
  · exact ⟨W, invariant⟩
  · cases kind

theorem Ready.cons {devices : List Device} (ready : Ready P D Ks site env devices) (h : K v)
    (spans : v.Spans devices) : Ready P D (K :: Ks) site (v :: env) devices :=
  ⟨ready.readings, .cons h ready.holds, List.forall_mem_cons.mpr ⟨spans.covers, ready.covers⟩⟩

theorem Invariant.sub {Q : List Device → Value → Prop} {W : Tree → Prop} {Θ : Heard}
    (invariant : Invariant P D B Ks e K Q W) (i : Nat)
    (ready : Ready P D Ks site env (Θ.aligned site.device)) (heard : ∀ p ∈ Θ, W (p.2.child i)) :
    Yields (eval .repaired site (B site) env (Θ.sub i) e) fun θ =>
      W θ ∧ Q (Θ.aligned site.device) θ.root := by
  rw [← Θ.aligned_sub i] at ready ⊢
  exact invariant.kept ready (List.forall_mem_map.mpr heard)

end Hfc
