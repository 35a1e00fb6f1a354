import Hfc.Proofs.Adequacy.Agreement

/-! # Closures and calls -/

namespace Hfc

open EventStructure

variable {n : Nat} {r : Restriction} {S : EventStructure n} {B : Fin n → Bodies} {D : Functions n}
  {E : Domain n} {A : Fin n → Prop} {X : Assumptions n} {env : Fin n → List Value}
  {t : Fin n → Tree} {ε : Fin n}

/-- If `v` is a function, `denoted` has its name, and has captured like values. -/
def Resembles (r : Restriction) (devices : List Device) (denoted : Option Value) (v : Value) : Prop :=
  ∀ f captured, v = .fn f captured →
    ∃ captured', denoted = some (.fn f captured') ∧ Agree r devices (captured'[·]?) captured

theorem denote_lambda {τ : Tag} {free : List Var} (run : Evaluates r S B E A X env (.lambda τ free) t)
    (inside : A ε) : ∃ captured captured', (t ε).root = .fn (.tag τ) captured ∧
      denote .repaired S D E X (.lambda τ free) ε = some (.fn (.tag τ) captured') ∧
      Agree r (S.hood E ε) (captured'[·]?) captured ∧
      (Watched r (env ε) (.lambda τ free) → captured' = captured) := by
  have ⟨captured, found, root⟩ := eval_lambda_ok (run.eval inside)
  have ⟨captured', assumed, agree, equal⟩ := (run.agree inside).capture τ found
  refine ⟨captured, captured', root, ?_, agree, equal⟩
  simp [denote, over, run.past.within inside, capture, assumed]

theorem Adequate.lambda {τ : Tag} {free : List Var} : Adequate r S B D (.lambda τ free) := by
  intro E A X env t run watched ε inside
  have ⟨_, _, root, denoted, _, equal⟩ := denote_lambda (D := D) run inside
  rw [denoted, root, equal (watched inside)]

theorem mux_functions {site : Site} {isolated : Isolated} {aligned : List Device} {guard v : Value}
    {f g : Name} {vs ws : List Value} :
    (Builtin.pure .mux).apply site isolated aligned [guard, .fn f vs, .fn g ws] = .ok v ↔
      ∃ p, guard = .bool p ∧ v = if p then .fn f vs else .fn g ws := by
  constructor
  · intro h
    unfold Builtin.apply at h
    split at h
    · cases guard <;> cases h
      exact ⟨_, rfl, rfl⟩
    · cases h
  · rintro ⟨p, rfl, rfl⟩; rfl

theorem resembles_choice {guard : Expr} {τ₁ τ₂ : Tag} {free₁ free₂ : List Var}
    (adequate : Adequate r S B D guard)
    (run : Evaluates r S B E A X env (.choice guard τ₁ free₁ τ₂ free₂) t)
    (watched : ∀ {ε}, A ε → Watched r (env ε) guard) (inside : A ε) :
    Resembles r (S.hood E ε) (denote .repaired S D E X (.choice guard τ₁ free₁ τ₂ free₂) ε)
      (t ε).root := by
  have operand {ε} (h : A ε) := (eval_call_ok (run.eval h)).1
  have chosen := adequate (run.child 0 fun h => operand h 0 (by simp)) watched inside
  have ⟨_, _, root₁, denoted₁, agree₁, _⟩ :=
    denote_lambda (D := D) (run.child 1 fun h => operand h 1 (by simp)) inside
  have ⟨_, _, root₂, denoted₂, agree₂, _⟩ :=
    denote_lambda (D := D) (run.child 2 fun h => operand h 2 (by simp)) inside
  have ⟨_, callee, _, _, root, applied, _⟩ := eval_call_ok (run.eval inside)
  rw [← Except.ok.inj callee] at root
  cases root
  have applied := applied _ rfl
  rw [show (t ε).arguments _ = [((t ε).child 0).root, ((t ε).child 1).root, ((t ε).child 2).root]
    from rfl, root₁, root₂] at applied
  have ⟨p, isBool, result⟩ := mux_functions.mp applied
  rw [result, denote]
  simp only [applyOver, denoteAll, over, run.past.within inside, List.mapM_cons, chosen, denoted₁,
    denoted₂, isBool]
  simp only [denote, over, run.past.within inside]
  cases p <;> rintro _ _ ⟨⟩
  · exact ⟨_, rfl, agree₂⟩
  · exact ⟨_, rfl, agree₁⟩

theorem AdequateCalls.isolated (calls : AdequateCalls r S B D) (f : Name) (args captured : List Value) :
    Below (fun _ => True) ((B ε).isolated f args captured) (D.isolated ε f args captured) := by
  refine .of_ok fun v h => ?_
  obtain ⟨θ, body, ⟨⟩⟩ := bind_eq_ok.mp h
  refine orFault_eq_ok.mpr (calls (A := (· = ε)) (t := fun _ => θ) (args := fun _ => args)
    (captured := fun _ => captured) ⟨decide_eq_true, ?_⟩ ?_ rfl)
  · rintro _ rfl; simp [neighbours_alone]
  · rintro _ rfl
    exact ⟨by simp, .refl _ _, by simpa [heardIn, neighbours_alone] using body⟩

theorem mapM_of_map_some {α β : Type} {f : α → Option β} {l : List α} {values : List β}
    (h : l.map f = values.map some) : l.mapM f = some values := by
  induction l generalizing values with
  | nil => cases values <;> cases h; rfl
  | cons a l ih =>
    obtain _ | ⟨v, values⟩ := values
    · cases h
    · simp [(List.cons.inj h).1, ih (List.cons.inj h).2]

/-- D-APP gives what E-B-APP or E-D-APP gives, if the operands agree. -/
theorem applyOver_adequate (calls : AdequateCalls r S B D) (past : S.Past E A) {F : Evolution n}
    {Φs : List (Evolution n)} {k : Nat}
    (args : ∀ {ε}, A ε → Φs.map (· ε) = ((t ε).arguments k).map some)
    (callee : ∀ {ε}, A ε → Resembles r (S.hood E ε) (F ε) ((t ε).child k).root)
    (applied : ∀ {ε}, A ε → ∃ f captured, ((t ε).child k).root = .fn f captured ∧
      Applied (S.site ε) (B ε) (S.heardIn E t ε) k (t ε) f captured)
    (inside : A ε) : applyOver .repaired S D E F Φs ε = some (t ε).root := by
  have callers {ε} (h : A ε) := callers_heardIn (S := S) (E := E) (F := F) (t := t) (k := k) (ε := ε)
    fun ε' seen => by
      have ⟨_, _, root, _⟩ := applied (past.closed h ε' seen)
      have ⟨_, denoted, _⟩ := callee (past.closed h ε' seen) _ _ root
      rw [root, denoted]; rfl
  have ⟨f, _, root, builtin, defined⟩ := applied inside
  have ⟨_, denoted, _⟩ := callee inside _ _ root
  simp only [applyOver, over, past.within inside, if_true, mapM_of_map_some (args inside), denoted,
    Option.bind_eq_bind, Option.bind_some, Value.name]
  split
  next b =>
    have result := builtin b rfl
    rw [callers inside, aligned_heardIn] at result
    rw [(Builtin.apply_below calls.isolated ..).ok result]; rfl
  next other =>
    have isDefined : ¬f.IsBuiltin := fun ⟨b, h⟩ => other b h
    rw [← (defined isDefined).2]
    refine calls (t := fun ε => (t ε).last) (args := fun ε => (t ε).arguments k)
      (captured := fun ε => ((t ε).child k).root.captured) (past.cluster F f) ?_
      ⟨inside, by rw [denoted]; rfl⟩
    intro ε' ⟨inside, name⟩
    have ⟨f', _, root', _, defined'⟩ := applied inside
    have ⟨_, denoted', agree⟩ := callee inside _ _ root'
    obtain rfl : f' = f := by simpa [denoted', Value.name] using name
    refine ⟨args inside, ?_, ?_⟩
    · simpa [freeVariables, denoted', root', Value.captured] using
        agree.subset (hood_cluster_subset F f')
    · rw [← callers inside, root']; exact (defined' isDefined).1

theorem denoteAll_eq_map (edition : Edition) (args : List Expr) :
    denoteAll edition S D E X args = args.map (denote edition S D E X) := by
  induction args <;> simp [denoteAll, *]

theorem Adequate.call (calls : AdequateCalls r S B D) {function : Expr} {args : List Expr}
    (smaller : ∀ e, sizeOf e < sizeOf (Expr.call function args) → Adequate r S B D e) :
    Adequate r S B D (.call function args) := by
  intro E A X env t run watched ε inside
  have premises {ε} (h : A ε) := eval_call_ok (run.eval h)
  have callee := run.child args.length fun h => (premises h).2.1
  have both {ε} (h : A ε) : (r = .onEntry → allConfined ((env ε).map Value.isField) args) ∧
      Resembles r (S.hood E ε) (denote .repaired S D E X function ε) ((t ε).child args.length).root := by
    obtain ⟨τ, free, rfl, splits⟩ | ⟨guard, _, _, _, _, rfl, splits⟩ | splits := confined_call function
    all_goals simp only [Watched, splits, Bool.and_eq_true] at watched
    · have ⟨_, _, root, denoted, agree, _⟩ := denote_lambda (D := D) callee h
      exact ⟨watched h, by rw [root]; rintro _ _ ⟨⟩; exact ⟨_, denoted, agree⟩⟩
    · exact ⟨fun onEntry => (watched h onEntry).2,
        resembles_choice (smaller guard (by simp; omega)) callee (fun h onEntry => (watched h onEntry).1) h⟩
    · have denoted := smaller function (by simp; omega) callee (fun h onEntry => (watched h onEntry).1) h
      exact ⟨fun onEntry => (watched h onEntry).2, fun _ _ root => ⟨_, root ▸ denoted, .refl _ _⟩⟩
  rw [denote, denoteAll_eq_map]
  refine applyOver_adequate calls run.past (fun h => ?_) (fun h => (both h).2)
    (fun h => (premises h).2.2) inside
  refine List.ext_getElem (by simp [Tree.arguments]) fun i bound _ => ?_
  have bound : i < args.length := by simpa using bound
  simpa [Tree.arguments] using smaller args[i] (Expr.sizeOf_arg (List.getElem_mem _))
    (run.child i fun h => (premises h).1 i bound)
    (fun h onEntry => allConfined_iff.mp ((both h).1 onEntry) _ (List.getElem_mem _)) h

end Hfc
