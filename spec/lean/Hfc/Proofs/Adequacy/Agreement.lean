import Hfc.Proofs.Adequacy.Domains
import Hfc.Proofs.Monotone

/-! # The statement that goes through the induction

It speaks of any part of a domain that holds its own past, and assumes nothing of the evolutions
elsewhere. So it applies to an early stage of a loop, which is right only on the earliest events.
-/

namespace Hfc

/-- A value of the denotation is that of the device, but for what restriction on entry has cut. -/
def Alike (devices : List Device) (v' v : Value) : Restriction → Prop
  | .onEntry => v'.cut devices = v.cut devices
  | .onReading => v' = v

namespace Alike

variable {r : Restriction} {devices : List Device} {v' v : Value}

theorem refl : Alike devices v v r := by
  cases r <;> rfl

theorem cut (alike : Alike devices v' v r) : v'.cut devices = v.cut devices := by
  cases r
  · exact alike
  · exact congrArg _ alike

theorem subset {small : List Device} (alike : Alike devices v' v r) (h : small ⊆ devices) :
    Alike small v' v r := by
  cases r
  · rw [Alike, ← Value.cut_cut h, alike.cut, Value.cut_cut h]
  · exact alike

theorem eq (alike : Alike devices v' v r) (isLocal : r = .onEntry → v.isField = false) : v' = v := by
  cases r
  · have isLocal' : v'.isField = false := by simpa [isLocal] using congrArg Value.isField alike.cut
    rw [← Value.cut_local isLocal' devices, alike.cut, Value.cut_local (isLocal rfl)]
  · exact alike

end Alike

/-- The assumptions at an event are like the device's environment. -/
def Agree (r : Restriction) (devices : List Device) (X : Var → Option Value) (env : List Value) : Prop :=
  ∀ x v, env[x]? = some v → ∃ v', X x = some v' ∧ Alike devices v' v r

/-- Only restriction on entry needs an expression to be confined. -/
abbrev Watched (r : Restriction) (env : List Value) (e : Expr) : Prop :=
  r = .onEntry → confined (env.map Value.isField) e

namespace Agree

variable {r : Restriction} {devices : List Device} {X : Var → Option Value} {env : List Value}

theorem refl (devices : List Device) (env : List Value) : Agree r devices (env[·]?) env :=
  fun _ v h => ⟨v, h, .refl⟩

theorem subset {small : List Device} (agree : Agree r devices X env) (h : small ⊆ devices) :
    Agree r small X env := fun x v found =>
  have ⟨v', assumed, alike⟩ := agree x v found
  ⟨v', assumed, alike.subset h⟩

theorem capture (agree : Agree r devices X env) (τ : Tag) {free : List Var} {captured : List Value}
    (found : free.mapM (env[·]?) = some captured) :
    ∃ captured', free.mapM X = some captured' ∧ Agree r devices (captured'[·]?) captured ∧
      (Watched r env (.lambda τ free) → captured' = captured) := by
  induction free generalizing captured with
  | nil => cases found; exact ⟨[], rfl, refl _ _, fun _ => rfl⟩
  | cons y rest ih =>
    simp only [List.mapM_cons, Option.bind_eq_bind, Option.bind_eq_some_iff] at found
    obtain ⟨v, first, vs, others, ⟨⟩⟩ := found
    have ⟨v', assumed, alike⟩ := agree y v first
    have ⟨vs', assumed', agree', equal⟩ := ih others
    refine ⟨v' :: vs', by simp [assumed, assumed'], ?_, fun watched => ?_⟩
    · rintro (_ | x) w h
      · cases h; exact ⟨v', rfl, alike⟩
      · exact agree' x w h
    · have locals h := Bool.and_eq_true_iff.mp (watched h)
      rw [equal fun h => (locals h).2, alike.eq fun h => by simpa [first] using (locals h).1]

variable {n : Nat} {Y : Assumptions n} {ε : Fin n}

theorem cons {Φ : Evolution n} {v : Value} (agree : Agree r devices (Y · ε) env)
    (here : Φ ε = some v) : Agree r devices (assume [Φ] Y · ε) (v :: env) := by
  rintro (_ | x) w h
  · cases h; exact ⟨v, here, .refl⟩
  · exact agree x w h

theorem arguments {S : EventStructure n} {C : Domain n} {Φs : List (Evolution n)} {args : List Value}
    (agree : Agree r (S.hood C ε) (Y · ε) env) (inside : C ε) (here : Φs.map (· ε) = args.map some) :
    Agree r (S.hood C ε) (assume (Φs.map (S.pass C r)) Y · ε) (args ++ env) := by
  induction Φs generalizing args with
  | nil => cases args <;> cases here; exact agree
  | cons Φ Φs ih =>
    obtain _ | ⟨v, args⟩ := args
    · cases here
    have ⟨first, others⟩ := List.cons.inj here
    rintro (_ | x) w h
    · cases h
      cases r <;> simp [assume, EventStructure.pass, EventStructure.restrict, over, inside, first, Alike,
        Value.cut_cut]
    · simpa [assume] using ih others x w h

end Agree

variable {n : Nat} (r : Restriction) (S : EventStructure n) (B : Fin n → Bodies) (D : Functions n)

/-- At each event of `A`, the device evaluates `e` to the tree `t`, aligned with the events of E. -/
structure Evaluates (E : Domain n) (A : Fin n → Prop) (X : Assumptions n)
    (env : Fin n → List Value) (e : Expr) (t : Fin n → Tree) : Prop where
  past : S.Past E A
  agree : ∀ {ε}, A ε → Agree r (S.hood E ε) (X · ε) (env ε)
  eval : ∀ {ε}, A ε → eval .repaired (S.site ε) (B ε) (env ε) (S.heardIn E t ε) e = .ok (t ε)

def Adequate (e : Expr) : Prop :=
  ∀ {E A X env t}, Evaluates r S B E A X env e t →
    (∀ {ε}, A ε → Watched r (env ε) e) →
    ∀ {ε}, A ε → denote .repaired S D E X e ε = some (t ε).root

/-- What the functions `D` mean is what the bodies `B` give. -/
def AdequateCalls : Prop :=
  ∀ {C A f Φs Y} {args captured : Fin n → List Value} {t}, S.Past C A →
    (∀ {ε}, A ε → Φs.map (· ε) = (args ε).map some ∧ Agree r (S.hood C ε) (Y · ε) (captured ε) ∧
      B ε f (args ε) (captured ε) (S.heardIn C t ε) = .ok (t ε)) →
    ∀ {ε}, A ε → D f C Φs Y ε = some (t ε).root

variable {r S B}

theorem Evaluates.child {E A X env e t} (whole : Evaluates r S B E A X env e t) {part : Expr} (i : Nat)
    (h : ∀ {ε}, A ε → Hfc.eval .repaired (S.site ε) (B ε) (env ε) ((S.heardIn E t ε).sub i) part
      = .ok ((t ε).child i)) : Evaluates r S B E A X env part fun ε => (t ε).child i :=
  ⟨whole.past, whole.agree, fun inside => S.sub_heardIn i ▸ h inside⟩

end Hfc
