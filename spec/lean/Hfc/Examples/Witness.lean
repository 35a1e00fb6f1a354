import Hfc.Examples.Computing
import Hfc.Examples.Deriving
import Hfc.Examples.Erratum1
import Hfc.Theorems

/-! # Programs that meet the hypotheses of every theorem -/

namespace Hfc.Witness

open Term in
/-- It has `share`, recursion, a field inside an `if`, a lambda that captures a function that returns
a field, and a function that arrives through a sensor.
```text
def spread(step) { share(0) { (d) => if (uid() < 1) { 0 } else { sum-hood(step(d)) } } }
def count(n) { if (n < 1) { 0 } else { count(n - 1) + 1 } }
let metric = () => nbr{sns-fun()()} in spread((d) => d +[f,f] metric()) + count(2)
``` -/
def source : Source :=
  let (spread, count) := (defn 0, defn 1)
  { defs := [
      (["step"], share 0 "d" (ifElse (op .lt [uid, 1]) 0 (call sumHood [call "step" ["d"]]))),
      (["n"], ifElse (op .lt ["n", 1]) 0 (op .add [call count [op .sub ["n", 1]], 1]))]
    main := letIn "metric" (lambda [] (nbr (call (call (builtin (.sensor "sns-fun")) []) [])))
      (op .add [call spread [lambda ["d"] (addFields "d" (call "metric" []))], call count [2]]) }

def program : Program := tagged% source

def signature : Signature :=
  { instances [(0, [.fn [.field .num] (.field .num)], .num), (1, [.num], .num)] with
    sensor := fun _ => .fn [] .num }

/-- Device 2 hears devices 0 and 1, which may fire in either order. Every sensor reads `uid`. -/
def network : EventStructure 3 :=
  .ofEarlier (fun ε => { device := ε, sensors := fun _ => some (.fn (.builtin .uid) []) })
    fun ε => if ε = 2 then [0, 1] else []

theorem typed : WellTyped .safe program signature .num := by derive_program

theorem readings (ε : Fin 3) : (network.site ε).WellTyped .safe program signature := by
  rintro _ _ ⟨⟩
  exact .fn (f := .builtin .uid) ⟨.uid, rfl⟩ .nil

/-- `spread` gives 0, then 0 + 1, then (1 + 1) + (0 + 2); and `count` gives 2. -/
theorem values : program.values network 7 = .ok [.num 2, .num 3, .num 6] := by compute

/-- What adequacy says of a run whose value at ε has been computed. -/
theorem denoted {n : Nat} {P : Program} {S : EventStructure n} {order : List (Fin n)} {fuel : Nat}
    {ε : Fin n} {v : Value} (causal : S.Causal order) (member : ε ∈ order)
    (confined : P.Confined S order fuel)
    (computed : (P.run S order fuel).map (fun trees => (trees ε).map (·.root)) = .ok (some v)) :
    ∀ restriction, P.denotation S .repaired restriction ε = some v := by
  cases ran : P.run S order fuel <;> rw [ran] at computed
  · cases computed
  have := adequacy causal ran ε member
  have := adequacy_on_entry causal ran confined ε member
  rintro (_ | _) <;> grind [Except.map]

example : ∀ restriction, program.denotation network .repaired restriction 2 = some (.num 6) :=
  denoted (order := [0, 1, 2]) (fuel := 7) rfl (by simp) (safe_is_confined typed readings) (by compute)

example (order : List (Fin 3)) (causal : network.Causal order) :=
  soundness (fuel := 7) typed readings causal

example : ∃ trees trees', program.run network [0, 1, 2] 7 = .ok trees ∧
    program.run network [1, 0, 2] 100 = .ok trees' ∧ trees 2 = trees' 2 := by
  have ⟨trees, ran, _⟩ := bind_eq_ok.mp values
  have longer := (more_fuel (fuel' := 100) (by simp [ran]) (by omega)).trans ran
  have ⟨trees', ran'⟩ := any_order (order' := [1, 0, 2]) rfl longer rfl (by simp)
  exact ⟨trees, trees', ran, ran', determinism rfl ran rfl ran' 2 (by simp) (by simp)⟩

/-- T-LET admits what T-A-FUN does not: `let f = nbr{1} in let n = 2 in sum-hood(f)`. -/
example :
    let inner : Code := ⟨1, .call (.const (.builtin (.hood .sum true))) [.var 1]⟩
    let outer : Code := ⟨1, .call (.lambda 1 [0]) [.const (.num 2)]⟩
    let main : Expr := .call (.lambda 0 []) [.nbr (.const (.num 1))]
    WellTyped .safe ⟨[], [(0, outer), (1, inner)], main⟩ {} .num :=
  ⟨nofun, .letIn (.nbr .num rfl) rfl (.mk rfl (.letIn .num rfl
    (.mk rfl (.call (.builtin .sumHood rfl) (.cons (.var rfl) .nil) rfl) rfl)) rfl)⟩

/-- The closure of erratum 1 captures a number, by T-TAG. Repaired, its program denotes 1. -/
example : ∀ restriction, Erratum1.program.denotation twoRounds .repaired restriction 1 = some (.num 1) :=
  have typed : WellTyped .safe Erratum1.program
      { instances [] with captures := fun τ _ _ => if τ = 1 then [.num] else [] } .num := by
    derive_program
  denoted (order := [0, 1]) (fuel := 2) rfl (by simp) (safe_is_confined typed fun _ => nofun) (by compute)

end Hfc.Witness
