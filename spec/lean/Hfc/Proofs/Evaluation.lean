import Hfc.Confinement
import Hfc.Proofs.Results

/-! # Reading the rules backwards: what a finished evaluation says of its subtrees -/

namespace Hfc

theorem Expr.induct {motive : Expr → Prop}
    (step : ∀ e, (∀ e', sizeOf e' < sizeOf e → motive e') → motive e) (e : Expr) : motive e :=
  step e fun e' _ => Expr.induct step e'

theorem Expr.sizeOf_arg {function e : Expr} {args : List Expr} (h : e ∈ args) :
    sizeOf e < sizeOf (Expr.call function args) := by
  have := List.sizeOf_lt_of_mem h
  simp
  omega

/-- The roots of the first `k` subtrees: at a call, its arguments. -/
def Tree.arguments (θ : Tree) (k : Nat) : List Value := (List.range k).map fun i => (θ.child i).root

theorem Tree.child_append {θs more : List Tree} {i : Nat} (h : i < θs.length) (v : Value) :
    (Tree.mk v (θs ++ more)).child i = θs[i] := by
  simp [Tree.child, List.getElem?_append_left h, h]

@[simp] theorem Tree.child_function (θs more : List Tree) (θf : Tree) (v : Value) :
    (Tree.mk v (θs ++ θf :: more)).child θs.length = θf := by
  simp [Tree.child]

@[simp] theorem Tree.last_body (θs : List Tree) (θf θ : Tree) (v : Value) :
    (Tree.mk v (θs ++ [θf, θ])).last = θ := by
  simp [Tree.last]

@[simp] theorem Tree.arguments_append (θs more : List Tree) (v : Value) :
    (Tree.mk v (θs ++ more)).arguments θs.length = θs.map (·.root) := by
  apply List.ext_getElem (by simp [Tree.arguments])
  intro i _ h
  simp [Tree.arguments, Tree.child_append (by simpa using h : i < θs.length)]

def Name.IsBuiltin (f : Name) : Prop := ∃ b, f = .builtin b

variable {site : Site} {bodies : Bodies} {env : List Value} {Θ : Heard} {θ : Tree}

theorem finishCall_defined {f : Name} {captured : List Value} {θs : List Tree} {θf : Tree}
    (root : θf.root = .fn f captured) (defined : ¬f.IsBuiltin) :
    finishCall .repaired site bodies Θ θs θf = (do
      let θ ← bodies f (θs.map (·.root)) captured (Θ.callers f θs.length)
      return ⟨θ.root, θs ++ [θf, θ]⟩) := by
  cases f <;> simp_all [finishCall, Name.IsBuiltin]

theorem evalArgs_ok {args : List Expr} {θs : List Tree} {start : Nat}
    (h : evalArgs .repaired site bodies env Θ start args = .ok θs) :
    θs.length = args.length ∧ ∀ i (_ : i < args.length) (_ : i < θs.length),
      eval .repaired site bodies env (Θ.sub (start + i)) args[i] = .ok θs[i] := by
  induction args generalizing start θs with
  | nil => cases h; simp
  | cons e rest ih =>
    simp only [evalArgs, bind_eq_ok] at h
    obtain ⟨θ, first, θs, others, ⟨⟩⟩ := h
    have ⟨length, each⟩ := ih others
    refine ⟨by simp [length], fun i _ _ => ?_⟩
    cases i with
    | zero => exact first
    | succ i => simpa [Nat.add_assoc, Nat.add_comm 1] using each i (by grind) (by grind)

/-- The premises of E-B-APP or E-D-APP that follow those on the operands. -/
def Applied (site : Site) (bodies : Bodies) (Θ : Heard) (k : Nat) (θ : Tree) (f : Name)
    (captured : List Value) : Prop :=
  (∀ b, f = .builtin b →
    b.apply site bodies.isolated ((Θ.callers f k).aligned site.device) (θ.arguments k) = .ok θ.root)
  ∧ (¬f.IsBuiltin →
    bodies f (θ.arguments k) captured (Θ.callers f k) = .ok θ.last ∧ θ.last.root = θ.root)

theorem finishCall_ok {θs : List Tree} {θf : Tree}
    (h : finishCall .repaired site bodies Θ θs θf = .ok θ) :
    ∃ more f captured, θ.subtrees = θs ++ θf :: more ∧ θf.root = .fn f captured ∧
      Applied site bodies Θ θs.length θ f captured := by
  unfold finishCall at h
  split at h
  next b captured root =>
    obtain ⟨v, applied, ⟨⟩⟩ := bind_eq_ok.mp h
    exact ⟨_, _, _, rfl, root, by rintro _ ⟨⟩; simpa [Heard.builtinCallers] using applied,
      fun h => (h ⟨_, rfl⟩).elim⟩
  next f captured defined root =>
    obtain ⟨θ, applied, ⟨⟩⟩ := bind_eq_ok.mp h
    exact ⟨_, _, _, rfl, root, fun b h => (defined b h).elim, fun _ => by simpa using applied⟩
  next => cases h

theorem eval_call_ok {function : Expr} {args : List Expr}
    (h : eval .repaired site bodies env Θ (.call function args) = .ok θ) :
    (∀ i (_ : i < args.length), eval .repaired site bodies env (Θ.sub i) args[i] = .ok (θ.child i))
    ∧ eval .repaired site bodies env (Θ.sub args.length) function = .ok (θ.child args.length)
    ∧ ∃ f captured, (θ.child args.length).root = .fn f captured
      ∧ Applied site bodies Θ args.length θ f captured := by
  simp only [eval, bind_eq_ok] at h
  obtain ⟨θs, operands, θf, callee, finished⟩ := h
  have ⟨length, each⟩ := evalArgs_ok operands
  obtain ⟨v, subtrees⟩ := θ
  obtain ⟨more, f, captured, rfl, root, applied⟩ := finishCall_ok finished
  refine ⟨fun i hi => ?_, ?_⟩
  · simpa [Tree.child_append (length ▸ hi)] using each i hi (length ▸ hi)
  · rw [← length] at callee ⊢
    rw [Tree.child_function]
    exact ⟨callee, f, captured, root, applied⟩

theorem eval_lambda_ok {τ : Tag} {free : List Var}
    (h : eval .repaired site bodies env Θ (.lambda τ free) = .ok θ) :
    ∃ captured, free.mapM (env[·]?) = some captured ∧ θ.root = .fn (.tag τ) captured := by
  simp only [eval, bind_eq_ok, orFault_eq_ok] at h
  obtain ⟨captured, found, ⟨⟩⟩ := h
  exact ⟨captured, found, rfl⟩

theorem eval_nbr_ok {e : Expr} (h : eval .repaired site bodies env Θ (.nbr e) = .ok θ) :
    eval .repaired site bodies env (Θ.sub 0) e = .ok (θ.child 0) ∧ (θ.child 0).root.isField = false
    ∧ θ.root = (Θ.sub 0).rootsWith site.device (θ.child 0).root := by
  simp only [eval, bind_eq_ok, asLocal_eq_ok] at h
  obtain ⟨θ, body, _, ⟨isLocal, rfl⟩, ⟨⟩⟩ := h
  exact ⟨body, isLocal, rfl⟩

/-- The premises of E-REP and E-SHARE, which differ in what `x` makes of the state. -/
structure Looped (site : Site) (bodies : Bodies) (env : List Value) (Θ : Heard) (e₁ e₂ : Expr)
    (x : Value → Value) (θ : Tree) : Prop where
  init : eval .repaired site bodies env (Θ.sub 0) e₁ = .ok (θ.child 0)
  initLocal : (θ.child 0).root.isField = false
  body : eval .repaired site bodies (x ((Θ.sub 1).state site.device (θ.child 0).root) :: env)
    (Θ.sub 1) e₂ = .ok (θ.child 1)
  bodyLocal : (θ.child 1).root.isField = false
  root : θ.root = (θ.child 1).root

theorem eval_rep_ok {e₁ e₂ : Expr} (h : eval .repaired site bodies env Θ (.rep e₁ e₂) = .ok θ) :
    Looped site bodies env Θ e₁ e₂ id θ := by
  simp only [eval, bind_eq_ok, asLocal_eq_ok] at h
  obtain ⟨_, init, _, ⟨initLocal, rfl⟩, _, body, _, ⟨bodyLocal, rfl⟩, ⟨⟩⟩ := h
  exact ⟨init, initLocal, body, bodyLocal, rfl⟩

theorem eval_share_ok {e₁ e₂ : Expr} (h : eval .repaired site bodies env Θ (.share e₁ e₂) = .ok θ) :
    Looped site bodies env Θ e₁ e₂ ((Θ.sub 1).rootsWith site.device) θ := by
  simp only [eval, bind_eq_ok, asLocal_eq_ok] at h
  obtain ⟨_, init, _, ⟨initLocal, rfl⟩, _, body, _, ⟨bodyLocal, rfl⟩, ⟨⟩⟩ := h
  exact ⟨init, initLocal, body, bodyLocal, rfl⟩

theorem allConfined_iff {fields : List Bool} {args : List Expr} :
    allConfined fields args ↔ ∀ e ∈ args, confined fields e := by
  induction args <;> simp [allConfined, *]

theorem confined_choice {fields : List Bool} {guard : Expr} {τ₁ τ₂ : Tag} {free₁ free₂ : List Var} :
    confined fields (.choice guard τ₁ free₁ τ₂ free₂) → confined fields guard := by
  simp +contextual [confined, allConfined]

/-- The three kinds of function that a confined call may have. -/
theorem confined_call (function : Expr) :
    (∃ τ free, function = .lambda τ free ∧
      ∀ fields args, confined fields (.call function args) = allConfined fields args)
    ∨ (∃ guard τ₁ free₁ τ₂ free₂, function = .choice guard τ₁ free₁ τ₂ free₂ ∧ ∀ fields args,
      confined fields (.call function args) = (confined fields guard && allConfined fields args))
    ∨ ∀ fields args, confined fields (.call function args)
      = (confined fields function && allConfined fields args) := by
  by_cases isLambda : ∃ τ free, function = .lambda τ free
  · obtain ⟨τ, free, rfl⟩ := isLambda
    exact .inl ⟨τ, free, rfl, fun _ _ => by rw [confined]⟩
  by_cases isChoice : ∃ guard τ₁ free₁ τ₂ free₂, function = .choice guard τ₁ free₁ τ₂ free₂
  · obtain ⟨guard, τ₁, free₁, τ₂, free₂, rfl⟩ := isChoice
    exact .inr (.inl ⟨guard, τ₁, free₁, τ₂, free₂, rfl, fun _ _ => by rw [confined]⟩)
  refine .inr (.inr fun fields args => ?_)
  rw [confined] <;> grind

end Hfc
