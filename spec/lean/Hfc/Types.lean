import Hfc.Confinement

/-! # Types: `hm` and `safe`, for a program whose defs are instantiated

There are no type variables. A def has a set of types, its instances, and its body is checked at
each. The program is not copied, so all instances keep its names and tags.
-/

namespace Hfc

inductive Ty
  | num | bool | string
  | pair (first second : Ty)
  | list (item : Ty)
  | field (entry : Ty)
  | fn (params : List Ty) (result : Ty)

namespace Ty

def isField : Ty → Bool
  | field _ => true
  | _ => false

/-- S ::= B | (T, …, T) → S -/
def isS : Ty → Bool
  | num | bool | string => true
  | pair a b => a.isS && b.isS
  | list a => a.isS
  | field _ => false
  | fn _ result => result.isS

/-- R ::= S | field(S) -/
def isR : Ty → Bool
  | field entry => entry.isS
  | T => T.isS

/-- L ::= B | (T, …, T) → R -/
def isL : Ty → Bool
  | fn _ result => result.isR
  | T => T.isS

end Ty

/-- The lists have one length, and `r` holds at each position. -/
inductive Pointwise {α β : Type} (r : α → β → Prop) : List α → List β → Prop
  | nil : Pointwise r [] []
  | cons {a b as bs} : r a b → Pointwise r as bs → Pointwise r (a :: as) (b :: bs)

/-- The instances of the schemes of the pure built-ins. -/
inductive Pure.HasType : Pure → List Ty → Ty → Prop
  | arithmetic {op} : op ∈ [.add, .sub, .mul, .div] → HasType op [.num, .num] .num
  | compare {op} : op ∈ [.lt, .le, .gt, .ge] → HasType op [.num, .num] .bool
  | equal {op T} : op ∈ [.eq, .ne] → T.isL || T.isR → HasType op [T, T] .bool
  | logic {op} : op ∈ [.and, .or] → HasType op [.bool, .bool] .bool
  | not : HasType .not [.bool] .bool
  | extreme {op S} : op ∈ [.min, .max] → S.isS → HasType op [S, S] S
  | mux {S} : S.isS → HasType .mux [.bool, S, S] S
  | pair {S₁ S₂} : S₁.isS → S₂.isS → HasType .pair [S₁, S₂] (.pair S₁ S₂)
  | fst {S₁ S₂} : S₁.isS → S₂.isS → HasType .fst [.pair S₁ S₂] S₁
  | snd {S₁ S₂} : S₁.isS → S₂.isS → HasType .snd [.pair S₁ S₂] S₂
  | cons {S} : S.isS → HasType .cons [S, .list S] (.list S)
  | head {S} : S.isS → HasType .head [.list S] S
  | tail {S} : S.isS → HasType .tail [.list S] (.list S)

/-- The entries that a summary takes. -/
def Summary.Takes (S : Ty) : Summary → Prop
  | .min | .max => S.isS
  | .sum => S = .num
  | .any | .all => S = .bool

/-- The instances of the schemes of all built-ins, given the one type of each sensor. -/
inductive Builtin.HasType (sensor : String → Ty) : Builtin → List Ty → Ty → Prop
  | pure {op Ts S} : Pure.HasType op Ts S → HasType sensor (.pure op) Ts S
  | lifted {op marks Ss S} : Pure.HasType op Ss S → Ss.all Ty.isS → marks.length = Ss.length →
    HasType sensor (.lifted op marks) (marks.zipWith (if · then .field else id) Ss) (.field S)
  | hood {summary withSelf S} : summary.Takes S → HasType sensor (.hood summary withSelf) [.field S] S
  | pickHood {S} : S.isS → HasType sensor .pickHood [.field S] S
  | mapHood {Ss S} : Ss.all Ty.isS → S.isS →
    HasType sensor .mapHood (.fn Ss S :: Ss.map .field) (.field S)
  | foldHood {S} : S.isS → HasType sensor .foldHood [.fn [S, S] S, .field S] S
  | uid : HasType sensor .uid [] .num
  | nbrRange : HasType sensor .nbrRange [] (.field .num)
  | sensor {name} : (sensor name).isS → HasType sensor (.sensor name) [] (sensor name)

inductive System
  | hm
  | safe

-- ANCHOR: signature
/-- D: what is fixed for the whole program. -/
structure Signature where
  /-- The instances of each def, as the types of its parameters and of its result. -/
  defs : Nat → List Ty → Ty → Prop := fun _ _ _ => False
  sensor : String → Ty := fun _ => .num
  /-- T-TAG: a closure's tag and type settle the types of what it has captured. -/
  captures : Tag → List Ty → Ty → List Ty := fun _ _ _ => []

/-- May a lambda of the tag τ and the type (Ts) → R have free variables of the types Cs? -/
def Signature.MayCapture (D : Signature) (τ : Tag) (Ts : List Ty) (R : Ty) (Cs : List Ty) :
    System → Prop
  | .hm => Cs.all Ty.isL
  | .safe => if R.isField then Cs.all Ty.isL = true else Cs.all Ty.isS ∧ Cs = D.captures τ Ts R
-- ANCHOR_END: signature

section
variable (system : System) (P : Program) (D : Signature)

-- ANCHOR: rules
mutual
/-- D; A ⊢ e : T -/
inductive HasType : List Ty → Expr → Ty → Prop
  -- T-VAR
  | var {A x T} : A[x]? = some T → HasType A (.var x) T
  -- T-DAT
  | num {A x} : HasType A (.const (.num x)) .num
  | bool {A p} : HasType A (.const (.bool p)) .bool
  | string {A text} : HasType A (.const (.string text)) .string
  | nil {A S} : S.isS → HasType A (.const .nil) (.list S)
  -- T-N-FUN
  | builtin {A b Ts R} : Builtin.HasType D.sensor b Ts R → R.isR →
    HasType A (.const (.builtin b)) (.fn Ts R)
  | defn {A d Ts R} : D.defs d Ts R → R.isR → HasType A (.const (.defn d)) (.fn Ts R)
  -- T-A-FUN and T-TAG
  | lambda {A τ free Ts R Cs} : free.mapM (A[·]?) = some Cs → BodyHasType (.tag τ) Ts Cs R →
    D.MayCapture τ Ts R Cs system → HasType A (.lambda τ free) (.fn Ts R)
  -- T-APP
  | call {A function args Ts R} : HasType A function (.fn Ts R) → HaveTypes A args Ts → R.isR →
    HasType A (.call function args) R
  -- T-IF. In `hm`, an `if` is typed as the call that it is.
  | ifElse {A guard τ₁ free₁ Cs₁ τ₂ free₂ Cs₂ S} : system = .safe → τ₁ ≠ τ₂ → S.isS →
    HasType A guard .bool →
    free₁.mapM (A[·]?) = some Cs₁ → BodyHasType (.tag τ₁) [] Cs₁ S →
    free₂.mapM (A[·]?) = some Cs₂ → BodyHasType (.tag τ₂) [] Cs₂ S →
    HasType A (.call (.choice guard τ₁ free₁ τ₂ free₂) []) S
  -- T-LET
  | letIn {A τ free e T Cs R} : HasType A e T → free.mapM (A[·]?) = some Cs →
    BodyHasType (.tag τ) [T] Cs R → HasType A (.call (.lambda τ free) [e]) R
  -- T-NBR
  | nbr {A e S} : HasType A e S → S.isS → HasType A (.nbr e) (.field S)
  -- T-REP
  | rep {A e₁ e₂ S} : HasType A e₁ S → HasType (S :: A) e₂ S → S.isS → HasType A (.rep e₁ e₂) S
  -- T-SHARE
  | share {A e₁ e₂ S} : HasType A e₁ S → HasType (.field S :: A) e₂ S → S.isS →
    HasType A (.share e₁ e₂) S

inductive HaveTypes : List Ty → List Expr → List Ty → Prop
  | nil {A} : HaveTypes A [] []
  | cons {A e T es Ts} : HasType A e T → HaveTypes A es Ts → HaveTypes A (e :: es) (T :: Ts)

/-- With parameters of the types Ts and free variables of the types Cs, body(f) has the type R. -/
inductive BodyHasType : Name → List Ty → List Ty → Ty → Prop
  | mk {f Ts Cs R body} : P.body f Ts.length = some body → HasType (Ts ++ Cs) body R → R.isR →
    BodyHasType f Ts Cs R
end

/-- T-FUNCTION and T-PROGRAM -/
structure WellTyped (T : Ty) : Prop where
  defs : ∀ d Ts R, D.defs d Ts R → BodyHasType system P D (.defn d) Ts [] R
  main : HasType system P D [] P.main T
-- ANCHOR_END: rules

/-- A function of the name `f` and the type (Ts) → R may hold values of the types Cs. -/
def FunctionHasType (Ts : List Ty) (R : Ty) (Cs : List Ty) : Name → Prop
  | .builtin b => Builtin.HasType D.sensor b Ts R ∧ Cs = []
  | .defn d => D.defs d Ts R ∧ Cs = []
  | .tag τ => BodyHasType system P D (.tag τ) Ts Cs R ∧ D.MayCapture τ Ts R Cs system

inductive ValueHasType : Value → Ty → Prop
  | num {x} : ValueHasType (.num x) .num
  | bool {p} : ValueHasType (.bool p) .bool
  | string {text} : ValueHasType (.string text) .string
  | nil {S} : ValueHasType .nil (.list S)
  | pair {a b S₁ S₂} : ValueHasType a S₁ → ValueHasType b S₂ → ValueHasType (.pair a b) (.pair S₁ S₂)
  | cons {a b S} : ValueHasType a S → ValueHasType b (.list S) → ValueHasType (.cons a b) (.list S)
  | fn {f captured Ts R Cs} : FunctionHasType system P D Ts R Cs f →
    Pointwise ValueHasType captured Cs → ValueHasType (.fn f captured) (.fn Ts R)
  | field {φ S} : (∀ entry ∈ φ, ValueHasType entry.2 S) → ValueHasType (.field φ) (.field S)

/-- Each reading has the type of its sensor. -/
def Site.WellTyped (site : Site) : Prop :=
  ∀ name v, site.sensors name = some v → ValueHasType system P D v (D.sensor name)

end

/-- If `v` is a field, it has an entry for each of `devices` and no other. -/
def Value.Spans (devices : List Device) (v : Value) : Prop :=
  ∀ φ, v = .field φ → φ.map (·.1) = devices

/-- The faults that types do not claim to rule out. -/
def Fault.Blameless (fault : Fault) : Prop :=
  fault = .outOfFuel ∨ fault = .emptyList ∨ fault = .noReading

end Hfc
