import Hfc.Proofs.Adequacy.Calls
import Hfc.Proofs.Adequacy.Loops
import Hfc.Proofs.Runs

/-! # Every expression, every unfolding, and whole runs -/

namespace Hfc

open EventStructure

variable {n : Nat} {r : Restriction} {S : EventStructure n} {B : Fin n → Bodies} {D : Functions n}

theorem AdequateCalls.adequate (calls : AdequateCalls r S B D) (e : Expr) : Adequate r S B D e := by
  induction e using Expr.induct with
  | step e smaller =>
    cases e with
    | const c =>
      intro E A X env t run _ ε inside
      rw [← Except.ok.inj (run.eval inside)]
      simp [denote, over, run.past.within inside, Tree.leaf]
    | var x =>
      intro E A X env t run _ ε inside
      obtain ⟨v, found, result⟩ := bind_eq_ok.mp (run.eval inside)
      have ⟨v', assumed, same⟩ := run.agree inside x v (orFault_eq_ok.mp found)
      rw [← Except.ok.inj result]
      simp [denote, restrict, over, run.past.within inside, assumed, same.cut, Tree.leaf]
    | lambda τ free => exact Adequate.lambda
    | call function args => exact Adequate.call calls smaller
    | nbr e => exact Adequate.nbr (smaller e (by simp))
    | rep e₁ e₂ => exact Adequate.rep (smaller e₁ (by simp; omega)) (smaller e₂ (by simp; omega))
    | share e₁ e₂ => exact Adequate.share (smaller e₁ (by simp; omega)) (smaller e₂ (by simp; omega))

/-- `bodies` are those of the program, depth by depth, and enter only what `r` can bear. -/
structure Unfolds (r : Restriction) (P : Program) (bodies : Site → Nat → Bodies) : Prop where
  zero : ∀ {site f args captured Θ θ}, bodies site 0 f args captured Θ ≠ .ok θ
  succ : ∀ {site fuel f args captured Θ θ}, bodies site (fuel + 1) f args captured Θ = .ok θ →
    ∃ body, P.body f args.length = some body ∧ Watched r (args ++ captured) body ∧
      eval .repaired site (bodies site fuel) (args ++ captured) Θ body = .ok θ

namespace Unfolds

variable {P : Program} {bodies : Site → Nat → Bodies}

/-- The k-th unfolding has the calls that nest at most k deep. -/
theorem unfolding (unfolds : Unfolds r P bodies) {fuel k : Nat} (enough : fuel ≤ k) :
    AdequateCalls r S (fun ε => bodies (S.site ε) fuel) (P.unfolding S .repaired r k) := by
  induction fuel generalizing k with
  | zero => exact fun _ called _ inside => (unfolds.zero (called inside).2.2).elim
  | succ fuel ih =>
    obtain _ | k := k
    · omega
    intro C A f Φs Y args captured t past called ε inside
    have length {ε} (h : A ε) : (args ε).length = Φs.length := by
      simpa using congrArg List.length (called h).1.symm
    have entered {ε} (h : A ε) := length h ▸ unfolds.succ (called h).2.2
    have ⟨body, found, _⟩ := entered inside
    simp only [found, Option.some.injEq, exists_eq_left'] at entered
    simp only [Program.unfolding, found, Option.bind_eq_bind, Option.bind_some]
    exact AdequateCalls.adequate (ih (Nat.le_of_succ_le_succ enough)) body
      ⟨past, fun h => (called h).2.1.arguments (past.within h) (called h).1, fun h => (entered h).2⟩
      (fun h => (entered h).1) inside

theorem functions (unfolds : Unfolds r P bodies) (fuel : Nat) :
    AdequateCalls r S (fun ε => bodies (S.site ε) fuel) (P.functions S .repaired r) :=
  fun past called _ inside => limit_eq fuel fun _ enough => unfolds.unfolding enough past called inside

theorem denotation (unfolds : Unfolds r P bodies) {fire : Firing} {fuel : Nat}
    (main : ∀ {site Θ θ}, fire site Θ = .ok θ →
      Watched r [] P.main ∧ eval .repaired site (bodies site fuel) [] Θ P.main = .ok θ)
    {order : List (Fin n)} {trees : Trees n} (causal : S.Causal order)
    (ran : S.fireAll fire (fun _ => none) order = .ok trees) :
    ∀ ε ∈ order, ∃ θ, trees ε = some θ ∧ P.denotation S .repaired r ε = some θ.root := by
  have ⟨solves, domain⟩ := S.fireAll_solves causal ran
  let t ε := (trees ε).getD (.leaf .nil)
  have found {ε} (h : (trees ε).isSome) : trees ε = some (t ε) := by
    obtain ⟨_, found⟩ := Option.isSome_iff_exists.mp h
    simp [t, found]
  have solved {ε} (h : (trees ε).isSome) := solves ε (t ε) (found h)
  have heard {ε} (h : (trees ε).isSome) : S.heard trees ε = S.heardIn (fun _ => true) t ε := by
    rw [heard_congr (trees' := some ∘ t) fun ε' seen => found ((solved h).1 ε' seen), heardIn, neighbours,
      List.filter_eq_self.mpr fun _ _ => rfl]
    simp [EventStructure.heard]
  have fired {ε} (h : (trees ε).isSome) := main (heard h ▸ (solved h).2)
  intro ε member
  exact ⟨t ε, found ((domain ε).mpr member),
    AdequateCalls.adequate (unfolds.functions fuel) P.main (A := fun ε => (trees ε).isSome)
      (env := fun _ => [])
      ⟨⟨fun _ => rfl, fun h ε' seen => (solved h).1 ε' (List.mem_filter.mp seen).1⟩,
        fun _ _ _ h => (nomatch h), fun h => (fired h).2⟩ (fun h => (fired h).1) ((domain ε).mpr member)⟩

end Unfolds

theorem evalWatched_ok {site : Site} {bodies : Bodies} {env : List Value} {Θ : Heard} {e : Expr}
    {θ : Tree} (h : evalWatched site bodies env Θ e = .ok θ) :
    Watched .onEntry env e ∧ eval .repaired site bodies env Θ e = .ok θ := by
  unfold evalWatched at h
  split at h
  · exact ⟨fun _ => ‹_›, h⟩
  · cases h

theorem Program.bodies_unfold (P : Program) : Unfolds .onReading P (P.bodies .repaired) where
  zero := nofun
  succ h :=
    have ⟨body, found, evaluated⟩ := bind_eq_ok.mp h
    ⟨body, orFault_eq_ok.mp found, nofun, evaluated⟩

theorem Program.watchedBodies_unfold (P : Program) : Unfolds .onEntry P P.watchedBodies where
  zero := nofun
  succ h :=
    have ⟨body, found, evaluated⟩ := bind_eq_ok.mp h
    ⟨body, orFault_eq_ok.mp found, evalWatched_ok evaluated⟩

end Hfc
