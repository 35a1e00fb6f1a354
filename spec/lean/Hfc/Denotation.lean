import Hfc.Events

/-! # The denotational semantics: E⟦e⟧ over a domain E, under assumptions X

This file does not import the device semantics. It has no trees, no messages and no order of firing.
-/

namespace Hfc

/-- E: a set of events -/
abbrev Domain (n : Nat) := Fin n → Bool

/-- Φ: a field evolution, which may be partial -/
abbrev Evolution (n : Nat) := Fin n → Option Value

/-- X: an evolution for each variable -/
abbrev Assumptions (n : Nat) := Var → Evolution n

variable {n : Nat}

/-- λε ∈ E. Φ(ε) -/
def over (E : Domain n) (Φ : Evolution n) : Evolution n := fun ε => if E ε then Φ ε else none

/-- Φ where it is local -/
def Evolution.local (Φ : Evolution n) : Evolution n := fun ε => (Φ ε).filter (!·.isField)

/-- x₁ ↦ Φ₁, …, xₖ ↦ Φₖ, and X for the variables after those -/
def assume (Φs : List (Evolution n)) (X : Assumptions n) : Assumptions n := fun x =>
  Φs[x]?.getD (X (x - Φs.length))

-- ANCHOR: limit
open Classical in
/-- limₖ Φₖ: at each event, the value at which the sequence comes to rest, if it does. -/
noncomputable def limit (Φ : Nat → Evolution n) : Evolution n := fun ε =>
  if h : ∃ v start, ∀ k ≥ start, Φ k ε = some v then some h.choose else none
-- ANCHOR_END: limit

/-- C(ε): the events of E at which F has the name `f` -/
def cluster (E : Domain n) (F : Evolution n) (f : Name) : Domain n := fun ε =>
  E ε && (F ε).bind Value.name = some f

/-- What the defs and lambdas mean: from a name, a cluster, the arguments and the free variables,
an evolution. -/
abbrev Functions (n : Nat) := Name → Domain n → List (Evolution n) → Assumptions n → Evolution n

/-- Over the domain {ε} -/
def Functions.isolated (D : Functions n) (ε : Fin n) : Isolated := fun f args captured =>
  orFault .outOfFuel (D f (· = ε) (args.map fun v _ => some v) (fun j _ => captured[j]?) ε)

/-- What a closure made at ε holds for a free variable whose evolution is Φ. -/
def capture (Φ : Evolution n) (ε : Fin n) : Edition → Option Value
  -- D-LAMBDA: its value at ε
  | .repaired => Φ ε
  -- D-LAMBDA-PUB: all of Φ, written as a table from events to values
  | .published => some (.field ((List.finRange n).filterMap fun ε' => (Φ ε').map (ε'.val, ·)))

/-- The evolutions of the free variables, for the call at ε of the closures F. -/
def freeVariables (F : Evolution n) (ε : Fin n) : Edition → Assumptions n
  -- D-CLOSURE: gathered event by event
  | .repaired => fun j ε' => do (← F ε').captured[j]?
  -- D-LAMBDA-PUB: those that the closure at ε kept
  | .published => fun j ε' => do ((← (← F ε).captured[j]?).entry ε'.val).toOption

namespace EventStructure

variable (S : EventStructure n)

/-- The events of E that ε sees -/
def neighbours (E : Domain n) (ε : Fin n) : List (Fin n) := (S.sees ε).filter E

/-- E⁻(ε) -/
def hood (E : Domain n) (ε : Fin n) : List Device :=
  inOrder (S.device ε :: (S.neighbours E ε).map S.device)

/-- The event of E that ε sees on δ. On its own device, that is ε⁻. -/
def seenOn (E : Domain n) (ε : Fin n) (δ : Device) : Option (Fin n) :=
  (S.neighbours E ε).find? (S.device · = δ)

/-- Φ|E -/
def restrict (E : Domain n) (Φ : Evolution n) : Evolution n :=
  over E fun ε => (Φ ε).map (·.cut (S.hood E ε))

/-- λε ∈ E. λδ ∈ E⁻(ε). own(ε) if δ is the device of ε, and otherwise Φ(ε^δ) -/
def around (E : Domain n) (own Φ : Evolution n) : Evolution n :=
  over E fun ε => Value.tabulate (S.hood E ε) fun δ =>
    if δ = S.device ε then own ε else (S.seenOn E ε δ).bind Φ

/-- shift(Φ, Φ₀), of D-STAGE -/
def shift (E : Domain n) (Φ Φ₀ : Evolution n) : Evolution n :=
  over E fun ε => match S.seenOn E ε (S.device ε) with
    | some before => Φ before
    | none => Φ₀ ε

/-- spread(Φ, Φ₀), of D-SHARE -/
def spread (E : Domain n) (Φ Φ₀ : Evolution n) : Evolution n := S.around E (S.shift E Φ Φ₀) Φ

end EventStructure

/-- D-STAGE: R₀, and Rₖ₊₁ = next(Rₖ) -/
def stage (R₀ : Evolution n) (next : Evolution n → Evolution n) : Nat → Evolution n
  | 0 => R₀
  | k + 1 => next (stage R₀ next k)

/-- limₖ Rₖ, which has no value where the initial value has none -/
noncomputable def loop (R₀ : Evolution n) (next : Evolution n → Evolution n) : Evolution n :=
  fun ε => R₀ ε *> limit (stage R₀ next) ε

section
variable (edition : Edition) (S : EventStructure n) (D : Functions n)

-- ANCHOR: denote
/-- D-APP. A call has no value where its function or an argument has none. -/
def applyOver (E : Domain n) (F : Evolution n) (Φs : List (Evolution n)) : Evolution n :=
  over E fun ε => do
    let args ← Φs.mapM (· ε)
    let f ← (← F ε).name
    let C := cluster E F f
    match f with
    -- D-BUILTIN
    | .builtin b => (b.apply (S.site ε) (D.isolated ε) (S.hood C ε) args).toOption
    -- D-DEF and D-CLOSURE
    | _ => D f C Φs (freeVariables F ε edition) ε

mutual
noncomputable def denote (E : Domain n) (X : Assumptions n) : Expr → Evolution n
  -- D-CONST
  | .const c => over E fun _ => some c.value
  -- D-VAR
  | .var x => S.restrict E (X x)
  -- D-LAMBDA
  | .lambda τ free => over E fun ε => do
    return .fn (.tag τ) (← free.mapM fun y => capture (X y) ε edition)
  -- D-APP
  | .call function args => applyOver edition S D E (denote E X function) (denoteAll E X args)
  -- D-NBR
  | .nbr e =>
    let Φ := (denote E X e).local
    S.around E Φ Φ
  -- D-REP
  | .rep e₁ e₂ =>
    let R₀ := (denote E X e₁).local
    loop R₀ fun R => (denote E (assume [S.shift E R R₀] X) e₂).local
  -- D-SHARE
  | .share e₁ e₂ =>
    let R₀ := (denote E X e₁).local
    loop R₀ fun R => (denote E (assume [S.spread E R R₀] X) e₂).local

noncomputable def denoteAll (E : Domain n) (X : Assumptions n) : List Expr → List (Evolution n)
  | [] => []
  | e :: rest => denote E X e :: denoteAll E X rest
end
-- ANCHOR_END: denote

end

/-- When a field that is passed to a def or a closure loses the neighbours outside the cluster. -/
inductive Restriction
  /-- x ↦ Φ|C -/
  | onEntry
  /-- x ↦ Φ over C, which leaves it to D-VAR -/
  | onReading

def EventStructure.pass (S : EventStructure n) (C : Domain n) : Restriction → Evolution n → Evolution n
  | .onEntry => S.restrict C
  | .onReading => over C

namespace Program

variable (P : Program) (S : EventStructure n) (edition : Edition) (restriction : Restriction)

-- ANCHOR: unfolding
/-- D-DEF and D-CLOSURE: D₀ = ∅, and Dₖ₊₁ is the body over C, with Dₖ for its calls. -/
noncomputable def unfolding : Nat → Functions n
  | 0 => fun _ _ _ _ _ => none
  | k + 1 => fun f C Φs Y ε => do
    let body ← P.body f Φs.length
    denote edition S (unfolding k) C (assume (Φs.map (S.pass C restriction)) Y) body ε

/-- limₖ Dₖ -/
noncomputable def functions : Functions n := fun f C Φs Y =>
  limit fun k => P.unfolding S edition restriction k f C Φs Y

/-- E⟦main⟧ over all events, with no assumptions -/
noncomputable def denotation : Evolution n :=
  denote edition S (P.functions S edition restriction) (fun _ => true) (fun _ _ => none) P.main
-- ANCHOR_END: unfolding

end Program
end Hfc
