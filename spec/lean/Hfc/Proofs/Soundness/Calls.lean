import Hfc.Proofs.Soundness.Builtins
import Hfc.Proofs.Soundness.Callees

/-! # A call is sound, if its function and its arguments are -/

namespace Hfc

variable {P : Program} {D : Signature} {B : Site → Bodies} {Ks Kas : List Values} {Ts : List Ty}
  {R : Ty} {K : Values}

/-- The arguments of a call have an invariant, which is one of the call's own trees. -/
theorem arguments_sound {args : List Expr} (sound : Pointwise (Sound P D B Ks) args Ts) (start : Nat) :
    ∃ Kas, ∃ W : Tree → Prop, Pointwise (Uniform P D) Ts Kas ∧
      ∀ {site env Θ}, Ready P D Ks site env (Heard.aligned Θ site.device) → (∀ p ∈ Θ, W p.2) →
        Yields (evalArgs .repaired site (B site) env Θ start args) fun θs =>
          Hold Kas (θs.map (·.root)) ∧ (∀ v ∈ θs.map (·.root), v.covers (Θ.aligned site.device)) ∧
          ∀ θ : Tree, (∀ i (_ : i < θs.length), θ.child (start + i) = θs[i]) → W θ := by
  induction sound generalizing start with
  | nil => exact ⟨[], fun _ => True, .nil, fun _ _ => .ok ⟨.nil, by simp, by simp⟩⟩
  | cons first _ ih =>
    have ⟨K, W, uniform, first⟩ := first
    have ⟨Kas, Ws, uniforms, others⟩ := ih (start + 1)
    refine ⟨K :: Kas, fun θ => W (θ.child start) ∧ Ws θ, .cons uniform uniforms, fun ready heard => ?_⟩
    refine (first.sub start ready fun p h => (heard p h).1).bind fun θ ⟨made, spans⟩ => ?_
    refine (others ready fun p h => (heard p h).2).bind fun θs ⟨holds, covers, parent⟩ => ?_
    refine .ok ⟨.cons (first.root made) holds, List.forall_mem_cons.mpr ⟨spans.covers, covers⟩,
      fun whole children => ⟨?_, parent whole fun i bound => ?_⟩⟩
    · rw [show whole.child start = θ from children 0 (by simp)]; exact made
    · rw [Nat.add_assoc, Nat.add_comm 1]; exact children (i + 1) (by simpa)

/-- Each name that may be called has an invariant for its body. -/
theorem Callable.bodies (callable : Callable P D Ts R K) (bodies : BodiesSound P D B)
    (uniform : Pointwise (Uniform P D) Ts Kas) (f : Name) :
    ∃ W : Tree → Prop, ∀ {site args captured Θ}, K (.fn f captured) → ¬f.IsBuiltin →
      Site.WellTyped .safe P D site → Hold Kas args →
      (∀ v ∈ args ++ captured, v.covers (Heard.aligned Θ site.device)) → (∀ p ∈ Θ, W p.2) →
      Yields (B site f args captured Θ) fun θ =>
        W θ ∧ Typed P D θ.root R ∧ θ.root.Spans (Θ.aligned site.device) := by
  by_cases called : ∃ captured, K (.fn f captured) ∧ ¬f.IsBuiltin
  · have ⟨_, h, defined⟩ := called
    have ⟨_, _, body, captures, captured⟩ := callable.defined h defined
    have ⟨W, kept⟩ := bodies body uniform captures
    exact ⟨W, fun h _ readings holds covers => kept holds ⟨readings, holds.append (captured h), covers⟩⟩
  · exact ⟨fun _ => True, fun h defined => (called ⟨_, h, defined⟩).elim⟩

theorem BodiesSound.isolated (bodies : BodiesSound P D B) (defs : DefsTyped P D) {site : Site}
    (readings : site.WellTyped .safe P D) : IsolatedSound P D (B site).isolated := by
  intro f captured Ss S args defined function kinds kind typed
  have ⟨Kas, uniform, holds⟩ := uniform_of_isS (P := P) (D := D) kinds
  have ⟨_, kept⟩ := ((Uniform.any (R := .fn Ss S) kind).callable defs).bodies bodies uniform f
  refine (kept function defined readings (holds typed) (fun v member => ?_) (by simp)).bind
    fun _ h => .ok h.2.1
  obtain member | member := List.mem_append.mp member
  · have ⟨_, member, h⟩ := typed.mem member
    exact (h.spans (List.all_eq_true.mp kinds _ member) _).covers
  · exact Value.covers_local (function.captured_local v member) _

theorem Sound.call {function : Expr} {args : List Expr} (bodies : BodiesSound P D B)
    (defs : DefsTyped P D) (callee : CalleeSound P D B Ks function Ts R)
    (operands : Pointwise (Sound P D B Ks) args Ts) (kind : R.isR) :
    Sound P D B Ks (.call function args) R := by
  have ⟨K, Wf, callable, callee⟩ := callee
  have ⟨Kas, Wargs, uniform, arguments⟩ := arguments_sound operands 0
  have ⟨Wbody, body⟩ := Classical.axiomOfChoice (callable.bodies bodies uniform)
  refine ⟨_, fun θ => Typed P D θ.root R ∧ Wargs θ ∧ Wf (θ.child args.length) ∧
    ∀ f, (θ.child args.length).root.name = some f → ¬f.IsBuiltin → Wbody f θ.last,
    .any kind, (·.1), fun {site env Θ} ready heard => ?_⟩
  refine (arguments ready fun p h => (heard p h).2.1).bind fun θs ⟨holds, covers, parent⟩ => ?_
  refine (callee.sub _ ready fun p h => (heard p h).2.2.1).bind fun θf ⟨made, capturedCover⟩ => ?_
  have length : args.length = θs.length := by
    rw [operands.length, uniform.length, holds.length, List.length_map]
  rw [length] at heard ⊢
  have parent v more := parent ⟨v, θs ++ more⟩ fun i bound => by simp [Tree.child_append bound]
  have chosen := callee.root made
  have ⟨f, captured, root⟩ := callable.function chosen
  rw [root] at chosen capturedCover
  have among {v : Value} (h : v.covers (Θ.aligned site.device)) :=
    Value.covers_subset (Θ.aligned_callers_subset f θs.length site.device) h
  have whole {v} (typed : Typed P D v R) (spans : v.Spans ((Θ.callers f θs.length).aligned site.device)) :
      v.Spans (Θ.aligned site.device) := by
    rintro φ rfl
    rw [spans φ rfl, Heard.aligned_callers fun p h =>
      callable.oneName typed.isField.symm (callee.root (heard p h).2.2.1) chosen]
  by_cases isBuiltin : f.IsBuiltin
  · obtain ⟨b, rfl⟩ := isBuiltin
    simp only [finishCall, root]
    refine ((callable.builtin chosen).sound (bodies.isolated defs ready.readings) ready.readings
      (Heard.self_mem_aligned ..) (holds.typed uniform) fun v h => among (covers v h)).bind
      fun v ⟨typed, spans⟩ => .ok ⟨⟨typed, parent .., by simpa, ?_⟩, whole typed spans⟩
    simp [root, Value.name, Name.IsBuiltin]
  · rw [finishCall_defined root isBuiltin]
    refine (body f chosen isBuiltin ready.readings holds (fun v h => among ?_) ?_).bind
      fun θ ⟨entered, typed, spans⟩ => .ok ⟨⟨typed, parent .., by simpa, ?_⟩, whole typed spans⟩
    · exact (List.mem_append.mp h).elim (covers v) (capturedCover v)
    · refine List.forall_mem_map.mpr fun p h => ?_
      have ⟨h, same⟩ := List.mem_filter.mp h
      exact (heard p h).2.2.2 f (of_decide_eq_true same) isBuiltin
    · simp [root, Value.name, entered]

end Hfc
