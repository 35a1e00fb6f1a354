import Hfc.Device

/-! # Runs in which no closure carries a field away

E-FLD restricts a field when its variable is read. If the denotation restricts it on entry to the
body, then a closure that captures it in between holds fewer entries there than on a device. That
cannot show if the closure is called on the spot, as those of a `let` and an `if` are.
-/

namespace Hfc

/-- `mux(guard, λ₁, λ₂)`, the function that an `if` calls -/
abbrev Expr.choice (guard : Expr) (τ₁ : Tag) (free₁ : List Var) (τ₂ : Tag) (free₂ : List Var) :
    Expr :=
  .call (.const (.builtin (.pure .mux))) [guard, .lambda τ₁ free₁, .lambda τ₂ free₂]

-- ANCHOR: confined
mutual
/-- Only the lambdas of a `let` or an `if` capture a variable that `fields` marks. -/
def confined (fields : List Bool) : Expr → Bool
  | .var _ | .const _ => true
  | .lambda _ free => free.all fun y => fields[y]? != some true
  | .call (.lambda _ _) args => allConfined fields args
  | .call (.call (.const (.builtin (.pure .mux))) [guard, .lambda _ _, .lambda _ _]) args =>
    confined fields guard && allConfined fields args
  | .call function args => confined fields function && allConfined fields args
  | .nbr e => confined fields e
  | .rep e₁ e₂ => confined fields e₁ && confined (false :: fields) e₂
  | .share e₁ e₂ => confined fields e₁ && confined (true :: fields) e₂

def allConfined (fields : List Bool) : List Expr → Bool
  | [] => true
  | e :: rest => confined fields e && allConfined fields rest
end
-- ANCHOR_END: confined

/-- Evaluates a body as the device semantics does, if it is confined in this environment. -/
def evalWatched (site : Site) (bodies : Bodies) (env : List Value) (Θ : Heard) (e : Expr) :
    Result Tree :=
  if confined (env.map Value.isField) e then eval .repaired site bodies env Θ e
  else .error .fieldEscapes

namespace Program

variable (P : Program) {n : Nat}

def watchedBodies (site : Site) : (fuel : Nat) → Bodies
  | 0 => fun _ _ _ _ => .error .outOfFuel
  | fuel + 1 => fun f args captured Θ => do
    let body ← orFault .illTyped (P.body f args.length)
    evalWatched site (watchedBodies site fuel) (args ++ captured) Θ body

def watchedFire (fuel : Nat) : Firing := fun site Θ =>
  evalWatched site (P.watchedBodies site fuel) [] Θ P.main

/-- Each body that this run enters is confined, for the variables that then hold fields. -/
def Confined (S : EventStructure n) (order : List (Fin n)) (fuel : Nat) : Prop :=
  S.fireAll (P.watchedFire fuel) (fun _ => none) order ≠ .error .fieldEscapes

end Program
end Hfc
