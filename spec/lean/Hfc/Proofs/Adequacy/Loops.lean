import Hfc.Proofs.Adequacy.Agreement

/-! # `nbr`, `rep` and `share` -/

namespace Hfc

open EventStructure

variable {n : Nat} {r : Restriction} {S : EventStructure n} {B : Fin n → Bodies} {D : Functions n}

theorem Adequate.nbr {e : Expr} (body : Adequate r S B D e) : Adequate r S B D (.nbr e) := by
  intro E A X env t run watched ε inside
  have premises {ε} (h : A ε) := eval_nbr_ok (run.eval h)
  have values {ε} (h : A ε) := Evolution.local_eq
    (body (run.child 0 fun h => (premises h).1) watched h) (premises h).2.1
  rw [denote, (premises inside).2.2, sub_heardIn]
  exact around_eq (run.past.within inside) (values inside)
    fun ε' seen => values (run.past.closed inside ε' seen)

/-- An event's entry settles one stage after those of the events that it sees. -/
theorem limit_stage {E : Domain n} {A : Fin n → Prop} (past : S.Past E A) {R₀ : Evolution n}
    {next : Evolution n → Evolution n} {v : Fin n → Value}
    (step : ∀ {A' R}, S.Past E A' → (∀ {ε}, A' ε → A ε) →
      (∀ {ε}, A' ε → ∀ ε' ∈ S.neighbours E ε, R ε' = some (v ε')) →
      ∀ {ε}, A' ε → next R ε = some (v ε))
    {ε : Fin n} (inside : A ε) : limit (stage R₀ next) ε = some (v ε) := by
  have ⟨time, earlier⟩ := S.acyclic
  have earlier {ε ε'} (seen : ε' ∈ S.neighbours E ε) := earlier ε ε' (List.mem_filter.mp seen).1
  refine limit_eq (time ε + 1) fun k late => ?_
  induction k generalizing ε with
  | zero => omega
  | succ k ih =>
    refine step (A' := fun ε => A ε ∧ time ε ≤ k) ⟨fun h => past.within h.1, fun h ε' seen => ?_⟩
      (·.1) (fun h ε' seen => ?_) ⟨inside, by omega⟩
    · exact ⟨past.closed h.1 ε' seen, by have := earlier seen; omega⟩
    · exact ih (past.closed h.1 ε' seen) (by have := earlier seen; omega)

/-- What `rep` and `share` have in common. `push` is shift or spread, and `x` makes of the state what
the device's variable holds. -/
theorem loop_adequate {e e₁ e₂ : Expr} (init : Adequate r S B D e₁) (body : Adequate r S B D e₂)
    {E A X env t} (run : Evaluates r S B E A X env e t) {x : Fin n → Value → Value}
    {push : Evolution n → Evolution n → Evolution n}
    (premises : ∀ {ε}, A ε → Looped (S.site ε) (B ε) (env ε) (S.heardIn E t ε) e₁ e₂ (x ε) (t ε))
    (watched : ∀ {ε}, A ε → Watched r (env ε) e₁ ∧
      ∀ ℓ, ℓ.isField = false → Watched r (x ε ℓ :: env ε) e₂)
    (pushed : ∀ {ε R R₀ ℓ}, E ε → R₀ ε = some ℓ →
      (∀ ε' ∈ S.neighbours E ε, R ε' = some ((t ε').child 1).root) →
      push R R₀ ε = some (x ε ((S.heardIn E (fun ε => (t ε).child 1) ε).state (S.device ε) ℓ)))
    {ε : Fin n} (inside : A ε) :
    loop (denote .repaired S D E X e₁).local (fun R =>
      (denote .repaired S D E (assume [push R (denote .repaired S D E X e₁).local] X) e₂).local) ε
      = some (t ε).root := by
  have first {ε} (h : A ε) := Evolution.local_eq
    (init (run.child 0 fun h => (premises h).init) (fun h => (watched h).1) h) (premises h).initLocal
  have stateLocal {ε} (h : A ε) : ((S.heardIn E (fun ε => (t ε).child 1) ε).state (S.device ε)
      ((t ε).child 0).root).isField = false := by
    rw [Heard.state, lookup_roots]
    cases found : S.seenOn E ε (S.device ε) with
    | none => exact (premises h).initLocal
    | some ε' => exact (premises (run.past.closed h ε' (List.mem_of_find?_eq_some found))).bodyLocal
  rw [loop, first inside, (premises inside).root]
  refine limit_stage (v := fun ε => ((t ε).child 1).root) run.past ?_ inside
  intro A' R past part seen ε h
  refine Evolution.local_eq (body (t := fun ε => (t ε).child 1) ⟨past, fun h => ?_, fun h => ?_⟩
    (fun h => (watched (part h)).2 _ (stateLocal (part h))) h) (premises (part h)).bodyLocal
  · exact (run.agree (part h)).cons (pushed (past.within h) (first (part h)) (seen h))
  · simpa only [sub_heardIn] using (premises (part h)).body

theorem Adequate.rep {e₁ e₂ : Expr} (init : Adequate r S B D e₁) (body : Adequate r S B D e₂) :
    Adequate r S B D (.rep e₁ e₂) := by
  intro E A X env t run watched ε inside
  rw [denote]
  refine loop_adequate (x := fun _ => id) init body run (fun h => eval_rep_ok (run.eval h))
    (fun h => ?_) shift_eq inside
  have parts onEntry := Bool.and_eq_true_iff.mp (watched h onEntry)
  exact ⟨fun h => (parts h).1, fun _ isLocal h => by simpa [isLocal] using (parts h).2⟩

theorem Adequate.share {e₁ e₂ : Expr} (init : Adequate r S B D e₁) (body : Adequate r S B D e₂) :
    Adequate r S B D (.share e₁ e₂) := by
  intro E A X env t run watched ε inside
  rw [denote]
  refine loop_adequate init body run (fun h => eval_share_ok (run.eval h)) (fun h => ?_)
    (fun inside initial seen => ?_) inside
  · have parts onEntry := Bool.and_eq_true_iff.mp (watched h onEntry)
    exact ⟨fun h => (parts h).1, fun _ _ h => (parts h).2⟩
  · rw [sub_heardIn]
    exact around_eq inside (shift_eq inside initial seen) seen

end Hfc
