import Hfc.Events

/-! # The device semantics: δ; Θ; σ ⊢ e ⇓ θ

The book substitutes values for variables. Here they wait in an environment, and a variable is
evaluated as the value that would have replaced it. Subtrees count from 0.
-/

namespace Hfc

/-- θ = v⟨θ₁, …, θₙ⟩ -/
structure Tree where
  root : Value
  subtrees : List Tree

namespace Tree

def leaf (v : Value) : Tree := ⟨v, []⟩

/-- Trees that meet in a Θ come from one expression, so the subtree that is asked for is there. -/
def child (θ : Tree) (i : Nat) : Tree := θ.subtrees.getD i (leaf .nil)

def last (θ : Tree) : Tree := θ.subtrees.getLastD (leaf .nil)

end Tree

/-- Θ -/
abbrev Heard := List (Device × Tree)

namespace Heard

/-- πᵢ(Θ) -/
def sub (Θ : Heard) (i : Nat) : Heard := Θ.map fun (δ, θ) => (δ, θ.child i)

/-- π^f(Θ), at a call with `n` arguments -/
def callers (Θ : Heard) (f : Name) (n : Nat) : Heard :=
  (Θ.filter fun (_, θ) => (θ.child n).root.name = some f).map fun (δ, θ) => (δ, θ.last)

/-- π^b(Θ). As published it looks at the last subtree, which is erratum 3. -/
def builtinCallers (Θ : Heard) (b : Builtin) (n : Nat) : Edition → Heard
  | .repaired => Θ.callers (.builtin b) n
  | .published =>
    (Θ.filter fun (_, θ) => θ.last.root.name = some (.builtin b)).map fun (δ, θ) => (δ, θ.last)

/-- dom(Θ) ∪ {δ} -/
def aligned (Θ : Heard) (δ : Device) : List Device := inOrder (δ :: Θ.map (·.1))

/-- ρ(Θ) -/
def roots (Θ : Heard) : Field := Θ.map fun (δ, θ) => (δ, θ.root)

/-- ρ(Θ)[δ ↦ ℓ] -/
def rootsWith (Θ : Heard) (δ : Device) (ℓ : Value) : Value :=
  .field (Field.cut (Θ.aligned δ) ((δ, ℓ) :: Θ.roots))

/-- ρ(Θ)(δ) if δ ∈ dom(Θ), else `initial` -/
def state (Θ : Heard) (δ : Device) (initial : Value) : Value := (Θ.roots.lookup δ).getD initial

end Heard

/-- The last premise of E-D-APP: the tree of body(f), from the name of f, its arguments, what it
captured, and π^f(Θ). -/
abbrev Bodies := Name → List Value → List Value → Heard → Result Tree

/-- Against Θ = ∅ -/
def Bodies.isolated (bodies : Bodies) : Isolated := fun f args captured => do
  return (← bodies f args captured []).root

section
variable (edition : Edition) (site : Site) (bodies : Bodies)

-- ANCHOR: eval
/-- The rest of a call, once its arguments have the trees `θs` and its function the tree `θf`. -/
def finishCall (Θ : Heard) (θs : List Tree) (θf : Tree) : Result Tree :=
  match θf.root with
  -- E-B-APP
  | .fn (.builtin b) _ => do
    let aligned := (Θ.builtinCallers b θs.length edition).aligned site.device
    return ⟨← b.apply site bodies.isolated aligned (θs.map (·.root)), θs ++ [θf]⟩
  -- E-D-APP
  | .fn f captured => do
    let θ ← bodies f (θs.map (·.root)) captured (Θ.callers f θs.length)
    return ⟨θ.root, θs ++ [θf, θ]⟩
  | _ => .error .illTyped

mutual
def eval (env : List Value) (Θ : Heard) : Expr → Result Tree
  -- E-LOC
  | .const c => .ok (.leaf c.value)
  | .lambda τ free => do return .leaf (.fn (.tag τ) (← orFault .illTyped (free.mapM (env[·]?))))
  -- E-FLD, or E-LOC if the value is local
  | .var x => do return .leaf ((← orFault .illTyped env[x]?).cut (Θ.aligned site.device))
  | .call function args => do
    let θs ← evalArgs env Θ 0 args
    let θf ← eval env (Θ.sub args.length) function
    finishCall edition site bodies Θ θs θf
  -- E-NBR
  | .nbr e => do
    let θ ← eval env (Θ.sub 0) e
    return ⟨(Θ.sub 0).rootsWith site.device (← θ.root.asLocal), [θ]⟩
  -- E-REP
  | .rep e₁ e₂ => do
    let θ₁ ← eval env (Θ.sub 0) e₁
    let ℓ := (Θ.sub 1).state site.device (← θ₁.root.asLocal)
    let θ₂ ← eval (ℓ :: env) (Θ.sub 1) e₂
    return ⟨← θ₂.root.asLocal, [θ₁, θ₂]⟩
  -- E-SHARE
  | .share e₁ e₂ => do
    let θ₁ ← eval env (Θ.sub 0) e₁
    let ℓ := (Θ.sub 1).state site.device (← θ₁.root.asLocal)
    let θ₂ ← eval ((Θ.sub 1).rootsWith site.device ℓ :: env) (Θ.sub 1) e₂
    return ⟨← θ₂.root.asLocal, [θ₁, θ₂]⟩

/-- Each argument under its own πᵢ(Θ), from the `i`-th on. -/
def evalArgs (env : List Value) (Θ : Heard) (i : Nat) : List Expr → Result (List Tree)
  | [] => .ok []
  | e :: rest => do return (← eval env (Θ.sub i) e) :: (← evalArgs env Θ (i + 1) rest)
end
-- ANCHOR_END: eval

end

/-- Bodies in which calls nest at most `fuel` deep. -/
def Program.bodies (P : Program) (edition : Edition) (site : Site) : (fuel : Nat) → Bodies
  | 0 => fun _ _ _ _ => .error .outOfFuel
  | fuel + 1 => fun f args captured Θ => do
    let body ← orFault .illTyped (P.body f args.length)
    eval edition site (P.bodies edition site fuel) (args ++ captured) Θ body

/-- One firing: the tree that a device makes from what it senses and what it has heard. -/
abbrev Firing := Site → Heard → Result Tree

/-- δ; Θ; σ ⊢ main ⇓ θ -/
def Program.fire (P : Program) (edition : Edition) (fuel : Nat) : Firing := fun site Θ =>
  eval edition site (P.bodies edition site fuel) [] Θ P.main

/-! ## On an event structure -/

variable {n : Nat}

/-- The trees of the events that have fired. -/
abbrev Trees (n : Nat) := Fin n → Option Tree

def Trees.add (trees : Trees n) (ε : Fin n) (θ : Tree) : Trees n :=
  fun ε' => if ε' = ε then some θ else trees ε'

/-- An event's Θ is made of the trees of the events that it sees. -/
def EventStructure.heard (S : EventStructure n) (trees : Trees n) (ε : Fin n) : Heard :=
  (S.sees ε).filterMap fun ε' => (trees ε').map (S.device ε', ·)

def EventStructure.fireAll (S : EventStructure n) (fire : Firing) (trees : Trees n) :
    List (Fin n) → Result (Trees n)
  | [] => .ok trees
  | ε :: rest => do S.fireAll fire (trees.add ε (← fire (S.site ε) (S.heard trees ε))) rest

/-- Fires the events in `order`, and stops at the first fault. -/
def Program.run (P : Program) (S : EventStructure n) (order : List (Fin n)) (fuel : Nat)
    (edition : Edition := .repaired) : Result (Trees n) :=
  S.fireAll (P.fire edition fuel) (fun _ => none) order

/-- The value at each event, if they fire in the order of their numbers. -/
def Program.values (P : Program) (S : EventStructure n) (fuel : Nat)
    (edition : Edition := .repaired) : Result (List Value) := do
  return ((List.finRange n).filterMap (← P.run S (List.finRange n) fuel edition)).map (·.root)

end Hfc
