import Hfc.Syntax

/-! # Programs as they are written, and their tags -/

namespace Hfc

inductive Term
  | var (x : String)
  | const (c : Constant)
  | lambda (params : List String) (body : Term)
  | call (function : Term) (args : List Term)
  | nbr (body : Term)
  | rep (init : Term) (x : String) (body : Term)
  | share (init : Term) (x : String) (body : Term)

structure Source where
  /-- The parameters and the body of each def. -/
  defs : List (List String × Term) := []
  main : Term

namespace Term

def op (b : Pure) (args : List Term) : Term := call (const (.builtin (.pure b))) args

/-- S-IF -/
def ifElse (guard e₁ e₂ : Term) : Term :=
  let arm (side : Bool) (e : Term) := lambda [] (op .snd [op .pair [const (.bool side), e]])
  call (op .mux [guard, arm true e₁, arm false e₂]) []

/-- S-LET -/
def letIn (x : String) (e₁ e₂ : Term) : Term := call (lambda [x] e₂) [e₁]

end Term

/-- A parameter position of a def, or of a lambda up to its tag. -/
abbrev Binder := Name × Nat

/-- The variables in sight, in the order of the environment. -/
abbrev Scope := List (String × Binder)

def Scope.ofParams (owner : Name) (params : List String) : Scope :=
  params.zipIdx.map fun (x, position) => (x, owner, position)

inductive Token
  | bound (position : Nat)
  | free (x : String)
  | binder (binder : Option Binder)
  | const (c : Constant)
  | lambda (arity : Nat)
  | call (arity : Nat)
  | nbr | rep | share
  deriving DecidableEq

mutual
/-- A term in prefix order, without the names of its bound variables. -/
def Term.outline (bound : List String) : Term → List Token
  | .var x => [if x ∈ bound then .bound (bound.idxOf x) else .free x]
  | .const c => [.const c]
  | .lambda params body => .lambda params.length :: body.outline (params ++ bound)
  | .call function args => .call args.length :: function.outline bound ++ Term.outlines bound args
  | .nbr body => .nbr :: body.outline bound
  | .rep init x body => .rep :: init.outline bound ++ body.outline (x :: bound)
  | .share init x body => .share :: init.outline bound ++ body.outline (x :: bound)

def Term.outlines (bound : List String) : List Term → List Token
  | [] => []
  | e :: rest => e.outline bound ++ Term.outlines bound rest
end

/-- The free variables of `(params) => body`, in order of first appearance. -/
def freeIn (params : List String) (body : Term) : List String :=
  ((body.outline params).filterMap fun | .free x => some x | _ => none).eraseDups

-- ANCHOR: tags
/-- Two lambdas share a tag when they have the same key: when they are equal up to the renaming of
bound variables, and their free variables have the same binders. -/
def tagKey (scope : Scope) (params : List String) (body : Term) : List Token :=
  ((Term.lambda params body).outline []).map fun
    | .free x => .binder (scope.lookup x)
    | token => token
-- ANCHOR_END: tags

structure TagTable where
  /-- A tag is a position in this list. -/
  keys : List (List Token) := []
  lambdas : List (Tag × Code) := []

def tagOf (key : List Token) : StateM TagTable Tag := modifyGet fun table =>
  (table.keys.idxOf key, if key ∈ table.keys then table else { table with keys := table.keys ++ [key] })

def TagTable.define (table : TagTable) (τ : Tag) (code : Code) : TagTable :=
  if (table.lambdas.lookup τ).isSome then table
  else { table with lambdas := table.lambdas ++ [(τ, code)] }

/-- The scope in the `(x) => body` of a `rep` or `share`, which counts as a lambda. -/
def Scope.inLoop (scope : Scope) (x : String) (body : Term) : StateM TagTable Scope := do
  return Scope.ofParams (.tag (← tagOf (tagKey scope [x] body))) [x] ++ scope

def Scope.position (scope : Scope) (x : String) : Var := scope.findIdx (·.1 = x)

mutual
def Term.resolve (scope : Scope) : Term → StateM TagTable Expr
  | .var x => return .var (scope.position x)
  | .const c => return .const c
  | .lambda params body => do
    let τ ← tagOf (tagKey scope params body)
    let free := (freeIn params body).map scope.position
    let code ← body.resolve (Scope.ofParams (.tag τ) params ++ free.filterMap (scope[·]?))
    modify (·.define τ ⟨params.length, code⟩)
    return .lambda τ free
  | .call function args => do return .call (← function.resolve scope) (← Term.resolveAll scope args)
  | .nbr body => do return .nbr (← body.resolve scope)
  | .rep init x body => do
    return .rep (← init.resolve scope) (← body.resolve (← scope.inLoop x body))
  | .share init x body => do
    return .share (← init.resolve scope) (← body.resolve (← scope.inLoop x body))

def Term.resolveAll (scope : Scope) : List Term → StateM TagTable (List Expr)
  | [] => return []
  | e :: rest => do return (← e.resolve scope) :: (← Term.resolveAll scope rest)
end

/-- The program, and its `readings`: closed terms whose lambdas are tagged along with its own. -/
def Source.resolveWith (source : Source) (readings : List Term) : Program × List Expr :=
  StateT.run' (m := Id) (s := ({} : TagTable)) do
    let defs ← source.defs.zipIdx.mapM fun ((params, body), d) => do
      return Code.mk params.length (← body.resolve (Scope.ofParams (.defn d) params))
    let main ← source.main.resolve []
    let readings ← Term.resolveAll [] readings
    return ({ defs, main, lambdas := (← get).lambdas }, readings)

def Source.resolve (source : Source) : Program := (source.resolveWith []).1

end Hfc
