import Hfc.Proofs.Adequacy.Domains

/-! # Working out the limits in the denotation of a small program -/

namespace Hfc

variable {n : Nat}

theorem limit_of_tail {Φ : Nat → Evolution n} {ε : Fin n} {entry : Option Value} (start : Nat)
    (rests : (fun k => Φ (k + start) ε) = fun _ => entry) : limit Φ ε = entry :=
  limit_eq start fun k late => Nat.sub_add_cancel late ▸ congrFun rests (k - start)

theorem Program.unfolding_succ {P : Program} {S : EventStructure n} {edition : Edition}
    {r : Restriction} {k : Nat} {f : Name} {C : Domain n} {Φs : List (Evolution n)}
    {Y : Assumptions n} {body : Expr} (found : P.body f Φs.length = some body) :
    P.unfolding S edition r (k + 1) f C Φs Y
      = denote edition S (P.unfolding S edition r k) C (assume (Φs.map (S.pass C r)) Y) body := by
  simp [unfolding, found]

/-- A stage that equals the next is the limit. -/
theorem loop_of_fixed {R₀ : Evolution n} {next : Evolution n → Evolution n} (R : Evolution n)
    (start : Nat) (reached : ∀ ε, stage R₀ next start ε = R ε) (fixed : ∀ ε, next R ε = R ε) :
    loop R₀ next = fun ε => R₀ ε *> R ε := by
  have rests k : stage R₀ next (start + k) = R := by
    induction k with
    | zero => exact funext reached
    | succ k ih => exact (congrArg next ih).trans (funext fixed)
  funext ε
  rw [loop, limit_of_tail (entry := R ε) start (funext fun k => by rw [Nat.add_comm, rests])]

end Hfc
