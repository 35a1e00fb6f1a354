import Hfc.Number

/-! # Syntax, once tags are given

Lambdas of one tag are equal up to renaming, so a program holds their code once, under the tag.
What stands in an expression is the tag and the lambda's free variables. `Hfc.Tags` brings a program
as it is written to this form.
-/

namespace Hfc

/-- The built-ins whose result depends on their arguments alone. -/
inductive Pure
  | add | sub | mul | div | lt | le | gt | ge | eq | ne | and | or | not
  | min | max | mux | pair | fst | snd | cons | head | tail
  deriving DecidableEq

inductive Summary
  | min | max | sum | any | all
  deriving DecidableEq

inductive Builtin
  | pure (op : Pure)
  /-- `+[f,l]` has the marks `[true, false]`. -/
  | lifted (op : Pure) (marks : List Bool)
  /-- `min-hood` has `withSelf`, and `min-hood+` has not. -/
  | hood (summary : Summary) (withSelf : Bool)
  | pickHood | mapHood | foldHood | uid | nbrRange
  | sensor (name : String)
  deriving DecidableEq

abbrev Tag := Nat

/-- The name of a function. Defs are numbered in the order in which they are written. -/
inductive Name
  | builtin (b : Builtin)
  | defn (d : Nat)
  | tag (τ : Tag)
  deriving DecidableEq

inductive Constant
  | num (x : Num)
  | bool (p : Bool)
  | string (text : String)
  | nil
  | builtin (b : Builtin)
  | defn (d : Nat)
  deriving DecidableEq

/-- A position in the environment. The body of a function sees its parameters and then its free
variables. The body of a `rep` or `share` sees its own variable at 0, and the others after it. -/
abbrev Var := Nat

-- ANCHOR: expr
inductive Expr
  | var (x : Var)
  | const (c : Constant)
  | lambda (τ : Tag) (free : List Var)
  | call (function : Expr) (args : List Expr)
  | nbr (body : Expr)
  | rep (init body : Expr)
  | share (init body : Expr)
-- ANCHOR_END: expr

structure Code where
  arity : Nat
  body : Expr

structure Program where
  defs : List Code
  lambdas : List (Tag × Code)
  main : Expr

/-- body(f), if f is a def or a lambda of that many parameters. -/
def Program.body (P : Program) (f : Name) (arity : Nat) : Option Expr := do
  let code ← match f with
    | .builtin _ => none
    | .defn d => P.defs[d]?
    | .tag τ => P.lambdas.lookup τ
  if code.arity = arity then some code.body else none

/-- The rules with the repairs of errata 1 and 3, or without them. -/
inductive Edition
  | repaired
  | published

end Hfc
