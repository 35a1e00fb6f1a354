import Hfc.Syntax

/-! # Values, fields, and the ways in which a computation stops -/

namespace Hfc

abbrev Device := Nat

inductive Value
  | num (x : Num)
  | bool (p : Bool)
  | string (text : String)
  | nil
  | pair (first second : Value)
  | cons (head tail : Value)
  /-- A closure has the values of its free variables. A built-in or a def has none. -/
  | fn (name : Name) (captured : List Value)
  | field (entries : List (Device × Value))

abbrev Field := List (Device × Value)

inductive Fault
  /-- Calls nest deeper than the fuel allows. -/
  | outOfFuel
  /-- `head(Nil)` or `tail(Nil)`. -/
  | emptyList
  | noReading
  | misaligned
  /-- Also a wrong arity, and a variable or function that does not exist. -/
  | illTyped
  /-- Raised only by the watch of `Hfc.Confinement`, and by no rule. -/
  | fieldEscapes
  deriving DecidableEq

abbrev Result := Except Fault

def orFault {α : Type} (fault : Fault) : Option α → Result α
  | some a => .ok a
  | none => .error fault

def Constant.value : Constant → Value
  | .num x => .num x
  | .bool p => .bool p
  | .string text => .string text
  | .nil => .nil
  | .builtin b => .fn (.builtin b) []
  | .defn d => .fn (.defn d) []

def insertInOrder (δ : Device) : List Device → List Device
  | [] => [δ]
  | δ' :: rest =>
    if δ < δ' then δ :: δ' :: rest else if δ = δ' then δ' :: rest else δ' :: insertInOrder δ rest

/-- A set of devices: each once, in order of id. -/
def inOrder (devices : List Device) : List Device := devices.foldr insertInOrder []

/-- φ restricted to `devices`, and listed in their order. -/
def Field.cut (devices : List Device) (φ : Field) : Field :=
  devices.filterMap fun δ => (φ.lookup δ).map (δ, ·)

namespace Value

def isField : Value → Bool
  | field _ => true
  | _ => false

def name : Value → Option Name
  | fn f _ => some f
  | _ => none

def captured : Value → List Value
  | fn _ values => values
  | _ => []

/-- Restricts a field, and leaves a local value as it is. -/
def cut (devices : List Device) : Value → Value
  | field φ => field (Field.cut devices φ)
  | ℓ => ℓ

/-- A field has an entry for each of `devices`. A local value needs none. -/
def covers (devices : List Device) : Value → Bool
  | field φ => devices.all fun δ => (φ.lookup δ).isSome
  | _ => true

def asLocal (v : Value) : Result Value := if v.isField then .error .illTyped else .ok v

/-- The field {δ ↦ entry δ : δ ∈ devices}, if every entry has a value. -/
def tabulate {m : Type → Type} [Monad m] (devices : List Device) (entry : Device → m Value) :
    m Value := do
  return field (← devices.mapM fun δ => do return (δ, ← entry δ))

end Value
end Hfc
