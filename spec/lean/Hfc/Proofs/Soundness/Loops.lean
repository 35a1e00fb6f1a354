import Hfc.Proofs.Soundness.Invariants

/-! # T-NBR, T-REP and T-SHARE are sound -/

namespace Hfc

variable {P : Program} {D : Signature} {B : Site → Bodies} {Ks : List Values} {S : Ty}
  {Θ : Heard} {i : Nat} {ℓ : Value}

theorem roots_sub_typed (heard : ∀ p ∈ Θ, Typed P D (p.2.child i).root S) :
    ∀ entry ∈ (Θ.sub i).roots, Typed P D entry.2 S :=
  List.forall_mem_map.mpr (List.forall_mem_map.mpr heard)

theorem state_typed (heard : ∀ p ∈ Θ, Typed P D (p.2.child i).root S) (initial : Typed P D ℓ S)
    (δ : Device) : Typed P D ((Θ.sub i).state δ ℓ) S := by
  unfold Heard.state
  cases found : (Θ.sub i).roots.lookup δ
  · exact initial
  · exact roots_sub_typed heard _ (Field.mem_of_lookup found)

theorem rootsWith_typed (heard : ∀ p ∈ Θ, Typed P D (p.2.child i).root S) (own : Typed P D ℓ S)
    (δ : Device) : Typed P D ((Θ.sub i).rootsWith δ ℓ) (.field S) :=
  (ValueHasType.field (List.forall_mem_cons.mpr ⟨own, roots_sub_typed heard⟩)).cut _

theorem rootsWith_spans (δ : Device) : ((Θ.sub i).rootsWith δ ℓ).Spans (Θ.aligned δ) := by
  rintro _ ⟨⟩
  rw [Field.devices_cut, Heard.aligned_sub]
  intro δ'
  simp [Heard.aligned, Heard.roots]

theorem Sound.nbr {e : Expr} (body : Sound P D B Ks e S) (kind : S.isS) :
    Sound P D B Ks (.nbr e) (.field S) := by
  have ⟨W, body⟩ := body.invariant (Ty.isR_of_isS kind)
  refine ⟨_, fun θ => Typed P D θ.root (.field S) ∧ W (θ.child 0), .any kind, (·.1), fun ready heard => ?_⟩
  refine (body.sub 0 ready fun p h => (heard p h).2).bind fun θ ⟨made, _⟩ => ?_
  rw [(body.root made).asLocal kind]
  exact .ok ⟨⟨rootsWith_typed (fun p h => body.root (heard p h).2) (body.root made) _, made⟩,
    rootsWith_spans _⟩

/-- What `rep` and `share` have in common. `x` makes of the state what the variable holds. -/
theorem Sound.loop {e e₁ e₂ : Expr} {T : Ty} (x : Heard → Device → Value → Value)
    (init : Sound P D B Ks e₁ S) (body : Sound P D B ((Typed P D · T) :: Ks) e₂ S) (kind : S.isS)
    (rule : ∀ site env Θ, eval .repaired site (B site) env Θ e = do
      let θ₁ ← eval .repaired site (B site) env (Θ.sub 0) e₁
      let ℓ := (Θ.sub 1).state site.device (← θ₁.root.asLocal)
      let θ₂ ← eval .repaired site (B site) (x Θ site.device ℓ :: env) (Θ.sub 1) e₂
      return ⟨← θ₂.root.asLocal, [θ₁, θ₂]⟩)
    (bound : ∀ {Θ ℓ} δ, (∀ p ∈ Θ, Typed P D (p.2.child 1).root S) → Typed P D ℓ S →
      Typed P D (x Θ δ ℓ) T ∧ (x Θ δ ℓ).Spans (Θ.aligned δ)) :
    Sound P D B Ks e S := by
  have ⟨W₁, init⟩ := init.invariant (Ty.isR_of_isS kind)
  have ⟨W₂, body⟩ := body.invariant (Ty.isR_of_isS kind)
  refine ⟨_, fun θ => Typed P D θ.root S ∧ W₁ (θ.child 0) ∧ W₂ (θ.child 1), .any (Ty.isR_of_isS kind),
    (·.1), fun {site _ _} ready heard => ?_⟩
  rw [rule]
  refine (init.sub 0 ready fun p h => (heard p h).2.1).bind fun θ₁ ⟨made₁, _⟩ => ?_
  rw [(init.root made₁).asLocal kind]
  have states p h := body.root (heard p h).2.2
  have ⟨typed, spans⟩ := bound site.device states (state_typed states (init.root made₁) site.device)
  refine (body.sub 1 (ready.cons typed spans) fun p h => (heard p h).2.2).bind fun θ₂ ⟨made₂, spans⟩ => ?_
  rw [(body.root made₂).asLocal kind]
  exact .ok ⟨⟨body.root (θ := θ₂) made₂, made₁, made₂⟩, spans⟩

theorem Sound.rep {e₁ e₂ : Expr} (init : Sound P D B Ks e₁ S)
    (body : Sound P D B ((Typed P D · S) :: Ks) e₂ S) (kind : S.isS) : Sound P D B Ks (.rep e₁ e₂) S :=
  .loop (fun _ _ ℓ => ℓ) init body kind (fun _ _ _ => rfl) fun _ _ h => ⟨h, h.spans kind _⟩

theorem Sound.share {e₁ e₂ : Expr} (init : Sound P D B Ks e₁ S)
    (body : Sound P D B ((Typed P D · (.field S)) :: Ks) e₂ S) (kind : S.isS) :
    Sound P D B Ks (.share e₁ e₂) S :=
  .loop (fun Θ => (Θ.sub 1).rootsWith) init body kind (fun _ _ _ => rfl) fun δ heard own =>
    ⟨rootsWith_typed heard own δ, rootsWith_spans δ⟩

end Hfc
