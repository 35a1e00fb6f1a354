import Hfc.Proofs.Runs
import Hfc.Proofs.Soundness.Calls
import Hfc.Proofs.Soundness.Confined
import Hfc.Proofs.Soundness.Loops

/-! # Every rule, every depth of calls, and whole runs -/

namespace Hfc

variable {P : Program} {D : Signature} {B : Site → Bodies} {A Ts : List Ty} {Ks : List Values}
  {T R : Ty} {e : Expr}

theorem Sound.leaf {K : Values} (uniform : Uniform P D T K)
    (h : ∀ {site env Θ}, Ready P D Ks site env (Heard.aligned Θ site.device) → ∃ v,
      eval .repaired site (B site) env Θ e = .ok (.leaf v) ∧ K v ∧ v.Spans (Θ.aligned site.device)) :
    Sound P D B Ks e T :=
  ⟨K, fun θ => K θ.root, uniform, id, fun ready _ => by
    have ⟨_, made, result⟩ := h ready
    rw [made]; exact result⟩

theorem Sound.data {c : Constant} (typed : Typed P D c.value T) (kind : T.isS) :
    Sound P D B Ks (.const c) T :=
  .leaf (.any (Ty.isR_of_isS kind)) fun _ => ⟨_, rfl, typed, typed.spans kind _⟩

theorem Sound.function {f : Name} {Cs : List Ty} {Kcs : List Values}
    (function : FunctionHasType .safe P D Ts R Cs f) (kind : R.isR)
    (uniform : Pointwise (Uniform P D) Cs Kcs)
    (h : ∀ {site env Θ}, Ready P D Ks site env (Heard.aligned Θ site.device) → ∃ captured,
      Hold Kcs captured ∧ eval .repaired site (B site) env Θ e = .ok (.leaf (.fn f captured))) :
    Sound P D B Ks e (.fn Ts R) := by
  obtain kind | ⟨S, rfl, _⟩ := Ty.isR_cases kind
  · refine .leaf (.any kind) fun ready => ?_
    have ⟨_, holds, made⟩ := h ready
    exact ⟨_, made, .fn function (holds.typed uniform), nofun⟩
  · refine .leaf (.named function uniform) fun ready => ?_
    have ⟨_, holds, made⟩ := h ready
    exact ⟨_, made, ⟨.fn function (holds.typed uniform), _, rfl, holds⟩, nofun⟩

theorem Sound.var {x : Var} (uniform : Pointwise (Uniform P D) A Ks) (assumed : A[x]? = some T) :
    Sound P D B Ks (.var x) T := by
  have ⟨K, set, uniform⟩ := uniform.get assumed
  refine .leaf uniform fun ready => ?_
  have ⟨v, found, holds⟩ := ready.holds.get set
  exact ⟨_, by simp [eval, found, orFault], uniform.cut holds _,
    Value.spans_cut (ready.covers v (List.mem_of_getElem? found))⟩

theorem BodyHasType.isR {system : System} {f : Name} {Cs : List Ty}
    (h : BodyHasType system P D f Ts Cs R) : R.isR := by
  cases h; assumption

theorem HasType.sound (typed : HasType .safe P D A e T) (bodies : BodiesSound P D B)
    (defs : DefsTyped P D) (uniform : Pointwise (Uniform P D) A Ks) : Sound P D B Ks e T := by
  induction e using Expr.induct generalizing A Ks T with
  | step e smaller =>
  cases typed with
  | var assumed => exact .var uniform assumed
  | num | bool | string => exact .data (by constructor) rfl
  | nil kind => exact .data .nil kind
  | @builtin _ b _ _ scheme kind =>
    exact .function (f := .builtin b) ⟨scheme, rfl⟩ kind .nil fun _ => ⟨_, .nil, rfl⟩
  | @defn _ d _ _ scheme kind =>
    exact .function (f := .defn d) ⟨scheme, rfl⟩ kind .nil fun _ => ⟨_, .nil, rfl⟩
  | @lambda _ τ _ _ _ _ types body captures =>
    have ⟨_, uniform, makes⟩ := closure_uniform uniform types
    refine .function (f := .tag τ) ⟨body, captures⟩ body.isR uniform fun ready => ?_
    have ⟨_, holds, _, made⟩ := makes ready
    exact ⟨_, holds, made ..⟩
  | call callee operands kind =>
    exact .call bodies defs ((smaller _ (by simp; omega) callee uniform).callee defs)
      (operands.pointwise fun e member _ h => smaller e (Expr.sizeOf_arg member) h uniform) kind
  | ifElse _ distinct kind guard types₁ body₁ types₂ body₂ =>
    exact .call bodies defs (.choice uniform distinct kind (smaller _ (by simp; omega) guard uniform)
      types₁ body₁ types₂ body₂) .nil body₁.isR
  | letIn value types body =>
    exact .call bodies defs (.lambda uniform types body)
      (.cons (smaller _ (by simp; omega) value uniform) .nil) body.isR
  | nbr body kind => exact .nbr (smaller _ (by simp) body uniform) kind
  | rep init body kind =>
    exact .rep (smaller _ (by simp; omega) init uniform)
      (smaller _ (by simp; omega) body (.cons (.any (Ty.isR_of_isS kind)) uniform)) kind
  | share init body kind =>
    exact .share (smaller _ (by simp; omega) init uniform)
      (smaller _ (by simp; omega) body (.cons (.any kind) uniform)) kind

theorem watchedBodies_sound (defs : DefsTyped P D) : ∀ fuel, BodiesSound P D (P.watchedBodies · fuel)
  | 0 => fun _ _ _ => ⟨fun _ => True, fun _ _ _ => .inl rfl⟩
  | fuel + 1 => fun (.mk found typed _) params captures => by
    have ⟨K, W, uniform, invariant⟩ :=
      typed.sound (watchedBodies_sound defs fuel) defs (params.append captures)
    refine ⟨W, fun holds ready heard => ?_⟩
    simp only [Program.watchedBodies, ← holds.length, ← params.length, found, orFault, ok_bind]
    rw [typed.evalWatched (ready.holds.typed (params.append captures))]
    exact (invariant.kept ready heard).mono fun _ ⟨made, spans⟩ =>
      ⟨made, uniform.typed (invariant.root made), spans⟩

/-- A set of trees that holds whatever a device makes from trees in it. -/
theorem WellTyped.invariant (typed : WellTyped .safe P D T) (fuel : Nat) :
    ∃ W : Tree → Prop, (∀ {θ}, W θ → Typed P D θ.root T) ∧
      ∀ {site Θ}, Site.WellTyped .safe P D site → (∀ p ∈ Θ, W p.2) →
        Yields (P.watchedFire fuel site Θ) fun θ => W θ ∧ θ.root.Spans (Heard.aligned Θ site.device) := by
  have ⟨K, W, uniform, invariant⟩ := typed.main.sound (watchedBodies_sound typed.defs fuel) typed.defs .nil
  refine ⟨W, fun h => uniform.typed (invariant.root h), fun readings heard => ?_⟩
  rw [Program.watchedFire, typed.main.evalWatched .nil]
  exact invariant.kept ⟨readings, .nil, nofun⟩ heard

variable {n : Nat} {S : EventStructure n}

theorem EventStructure.forall_heard {W : Tree → Prop} {trees : Trees n}
    (h : ∀ ε θ, trees ε = some θ → W θ) (ε : Fin n) : ∀ p ∈ S.heard trees ε, W p.2 := by
  simp only [heard, List.mem_filterMap, Option.map_eq_some_iff]
  rintro _ ⟨_, _, _, found, rfl⟩
  exact h _ _ found

theorem EventStructure.fireAll_yields {fire : Firing} {W : Tree → Prop}
    (kept : ∀ ε Θ, (∀ p ∈ Θ, W p.2) → Yields (fire (S.site ε) Θ) W) (order : List (Fin n))
    {trees : Trees n} (start : ∀ ε θ, trees ε = some θ → W θ) :
    Yields (S.fireAll fire trees order) fun trees => ∀ ε θ, trees ε = some θ → W θ := by
  induction order generalizing trees with
  | nil => exact start
  | cons ε rest ih =>
    exact (kept ε _ (forall_heard start ε)).bind fun θ _ => ih (by grind [Trees.add])

theorem EventStructure.aligned_heard {trees : Trees n} {ε : Fin n}
    (seen : ∀ ε' ∈ S.sees ε, (trees ε').isSome) :
    (S.heard trees ε).aligned (S.device ε) = inOrder (S.device ε :: (S.sees ε).map S.device) := by
  unfold Heard.aligned heard
  congr 2
  generalize S.sees ε = events at seen
  induction events with
  | nil => rfl
  | cons ε' rest ih =>
    obtain ⟨_, found⟩ := Option.isSome_iff_exists.mp (seen ε' (by simp))
    simp [found, ih fun _ h => seen _ (by simp [h])]

theorem WellTyped.watched (typed : WellTyped .safe P D T)
    (readings : ∀ ε, (S.site ε).WellTyped .safe P D) (order : List (Fin n)) (fuel : Nat) :
    Yields (S.fireAll (P.watchedFire fuel) (fun _ => none) order) fun trees =>
      ∀ ε θ, trees ε = some θ → Typed P D θ.root T ∧
        (S.Causal order → θ.root.Spans (inOrder (S.device ε :: (S.sees ε).map S.device))) := by
  have ⟨W, root, kept⟩ := typed.invariant fuel
  have all := S.fireAll_yields (fun ε _ heard => (kept (readings ε) heard).mono fun _ => (·.1)) order
    (trees := fun _ => none) nofun
  cases ran : S.fireAll (P.watchedFire fuel) (fun _ => none) order <;> rw [ran] at all
  · exact all
  refine fun ε θ found => ⟨root (all ε θ found), fun causal => ?_⟩
  have ⟨seen, fired⟩ := (S.fireAll_solves causal ran).1 ε θ found
  have made := kept (readings ε) (S.forall_heard all ε)
  rw [fired] at made
  exact S.aligned_heard seen ▸ made.2

end Hfc
