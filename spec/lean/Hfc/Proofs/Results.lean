import Hfc.Value

/-! # Reasoning about computations that may stop -/

namespace Hfc

variable {α β : Type}

@[simp] theorem pure_eq_ok (a : α) : (pure a : Result α) = .ok a := rfl

@[simp] theorem ok_bind (a : α) (f : α → Result β) : (Except.ok a >>= f) = f a := rfl

@[simp] theorem error_bind (fault : Fault) (f : α → Result β) :
    (Except.error fault >>= f) = .error fault := rfl

theorem bind_eq_ok {r : Result α} {f : α → Result β} {b : β} :
    (r >>= f) = .ok b ↔ ∃ a, r = .ok a ∧ f a = .ok b := by
  cases r <;> simp

@[simp] theorem orFault_eq_ok {fault : Fault} {o : Option α} {a : α} :
    orFault fault o = .ok a ↔ o = some a := by
  cases o <;> simp [orFault]

theorem asLocal_eq_ok {v w : Value} : v.asLocal = .ok w ↔ v.isField = false ∧ v = w := by
  unfold Value.asLocal
  cases v.isField <;> simp

/-- `r` is `r'`, unless it gave up with one of the faults that `early` allows. -/
def Below (early : Fault → Prop) (r r' : Result α) : Prop :=
  (∃ fault, r = .error fault ∧ early fault) ∨ r = r'

namespace Below

variable {early : Fault → Prop}

theorem refl (r : Result α) : Below early r r := .inr rfl

theorem bind {r r' : Result α} {f f' : α → Result β} (first : Below early r r')
    (rest : ∀ a, Below early (f a) (f' a)) : Below early (r >>= f) (r' >>= f') := by
  obtain ⟨fault, rfl, h⟩ | rfl := first
  · exact .inl ⟨fault, rfl, h⟩
  · cases r
    · exact refl _
    · exact rest _

theorem mapM {f f' : α → Result β} (h : ∀ a, Below early (f a) (f' a)) (l : List α) :
    Below early (l.mapM f) (l.mapM f') := by
  induction l with
  | nil => exact refl _
  | cons a l ih =>
    simp only [List.mapM_cons]
    exact (h a).bind fun _ => ih.bind fun _ => refl _

theorem foldlM {f f' : β → α → Result β} (h : ∀ b a, Below early (f b a) (f' b a)) (l : List α)
    (b : β) : Below early (l.foldlM f b) (l.foldlM f' b) := by
  induction l generalizing b with
  | nil => exact refl _
  | cons a l ih => exact (h b a).bind ih

theorem ok {r r' : Result α} {a : α} (h : Below early r r') (done : r = .ok a) : r' = .ok a := by
  obtain ⟨_, rfl, _⟩ | rfl := h
  · cases done
  · exact done

theorem of_ok {r r' : Result α} (h : ∀ a, r = .ok a → r' = .ok a) : Below (fun _ => True) r r' := by
  cases r
  · exact .inl ⟨_, rfl, trivial⟩
  · exact .inr (h _ rfl).symm

theorem eq {r r' : Result α} {fault : Fault} (h : Below (· = fault) r r')
    (other : r ≠ .error fault) : r' = r := by
  obtain ⟨_, rfl, rfl⟩ | rfl := h
  · exact absurd rfl other
  · rfl

end Below
end Hfc
