import Hfc.Proofs.Evaluation

/-! # More fuel, or no watch, changes no outcome that was reached -/

namespace Hfc

variable {early : Fault → Prop}

theorem Builtin.apply_below {isolated isolated' : Isolated}
    (h : ∀ f args captured, Below early (isolated f args captured) (isolated' f args captured))
    (site : Site) (aligned : List Device) (b : Builtin) (args : List Value) :
    Below early (b.apply site isolated aligned args) (b.apply site isolated' aligned args) := by
  have alone f args : Below early (callAlone site isolated f args) (callAlone site isolated' f args) := by
    unfold callAlone
    split
    · exact .refl _
    · exact (h ..).bind fun _ => .refl _
    · exact .refl _
  unfold Builtin.apply Builtin.compute
  split
  · split
    · refine .bind (.mapM (fun δ => ?_) _) fun _ => .refl _
      exact .bind (.bind (.refl _) (alone _)) fun _ => .refl _
    · exact .foldlM (fun _ _ => alone ..) ..
    · exact .refl _
  · exact .refl _

def BodiesBelow (early : Fault → Prop) (bodies bodies' : Bodies) : Prop :=
  ∀ f args captured Θ, Below early (bodies f args captured Θ) (bodies' f args captured Θ)

section
variable {bodies bodies' : Bodies} (edition : Edition) (site : Site)

theorem finishCall_below (h : BodiesBelow early bodies bodies') (Θ : Heard) (θs : List Tree)
    (θf : Tree) : Below early (finishCall edition site bodies Θ θs θf)
      (finishCall edition site bodies' Θ θs θf) := by
  unfold finishCall
  split
  · exact .bind (Builtin.apply_below (fun _ _ _ => (h ..).bind fun _ => .refl _) ..) fun _ => .refl _
  · exact (h ..).bind fun _ => .refl _
  · exact .refl _

mutual
theorem eval_below (h : BodiesBelow early bodies bodies') (env : List Value) (Θ : Heard) :
    ∀ e, Below early (eval edition site bodies env Θ e) (eval edition site bodies' env Θ e)
  | .const _ | .lambda _ _ | .var _ => .refl _
  | .call function args =>
    (evalArgs_below h _ _ _ args).bind fun _ => (eval_below h _ _ function).bind fun _ =>
      finishCall_below edition site h ..
  | .nbr e => (eval_below h _ _ e).bind fun _ => .refl _
  | .rep e₁ e₂ | .share e₁ e₂ =>
    (eval_below h _ _ e₁).bind fun _ => .bind (.refl _) fun _ =>
      (eval_below h _ _ e₂).bind fun _ => .refl _

theorem evalArgs_below (h : BodiesBelow early bodies bodies') (env : List Value) (Θ : Heard)
    (i : Nat) : ∀ args, Below early (evalArgs edition site bodies env Θ i args)
      (evalArgs edition site bodies' env Θ i args)
  | [] => .refl _
  | e :: rest =>
    (eval_below h _ _ e).bind fun _ => (evalArgs_below h _ _ _ rest).bind fun _ => .refl _
end

theorem evalWatched_below (h : BodiesBelow (· = .fieldEscapes) bodies bodies') (env : List Value)
    (Θ : Heard) (e : Expr) : Below (· = .fieldEscapes) (evalWatched site bodies env Θ e)
      (eval .repaired site bodies' env Θ e) := by
  unfold evalWatched
  split
  · exact eval_below _ _ h ..
  · exact .inl ⟨_, rfl, rfl⟩

end

theorem EventStructure.fireAll_below {n : Nat} (S : EventStructure n) {fire fire' : Firing}
    (h : ∀ site Θ, Below early (fire site Θ) (fire' site Θ)) (trees : Trees n)
    (order : List (Fin n)) : Below early (S.fireAll fire trees order) (S.fireAll fire' trees order) := by
  induction order generalizing trees with
  | nil => exact .refl _
  | cons ε rest ih => exact (h ..).bind fun _ => ih _

namespace Program

variable (P : Program)

theorem bodies_below (edition : Edition) (site : Site) :
    ∀ {fuel more : Nat}, fuel ≤ more →
      BodiesBelow (· = .outOfFuel) (P.bodies edition site fuel) (P.bodies edition site more)
  | 0, _, _ => fun _ _ _ _ => .inl ⟨_, rfl, rfl⟩
  | _ + 1, _ + 1, h => fun _ _ _ _ =>
    .bind (.refl _) (eval_below _ _ (bodies_below edition site (Nat.le_of_succ_le_succ h)) _ _)

theorem fire_below (edition : Edition) {fuel more : Nat} (h : fuel ≤ more) (site : Site) (Θ : Heard) :
    Below (· = .outOfFuel) (P.fire edition fuel site Θ) (P.fire edition more site Θ) :=
  eval_below _ _ (P.bodies_below edition site h) ..

theorem watchedBodies_below (site : Site) : ∀ fuel,
    BodiesBelow (· = .fieldEscapes) (P.watchedBodies site fuel) (P.bodies .repaired site fuel)
  | 0 => fun _ _ _ _ => .refl _
  | fuel + 1 => fun _ _ _ _ =>
    .bind (.refl _) (evalWatched_below _ (watchedBodies_below site fuel) _ _)

/-- A watch that finds nothing has changed nothing. -/
theorem run_eq_watched {n : Nat} {S : EventStructure n} {order : List (Fin n)} {fuel : Nat}
    (h : P.Confined S order fuel) :
    P.run S order fuel = S.fireAll (P.watchedFire fuel) (fun _ => none) order :=
  (S.fireAll_below (fun site _ => evalWatched_below _ (P.watchedBodies_below site fuel) ..) ..).eq h

end Program
end Hfc
