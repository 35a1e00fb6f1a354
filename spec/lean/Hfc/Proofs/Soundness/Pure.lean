import Hfc.Proofs.Soundness.Basics

/-! # The pure built-ins keep to their types -/

namespace Hfc

variable {P : Program} {D : Signature}

theorem compareBy_sound (functions : Name → Name → Ordering) : ∀ {a b : Value} {T : Ty},
    Typed P D a T → Typed P D b T → T.isL → Yields (a.compareBy functions b) fun _ => True
  | .pair a₁ a₂, _, _, .pair first second, .pair first' second', kind => by
    have ⟨kind₁, kind₂⟩ := Bool.and_eq_true_iff.mp kind
    refine (compareBy_sound functions first first' (Ty.isL_of_isS kind₁)).bind fun _ _ => ?_
    split
    · exact compareBy_sound functions second second' (Ty.isL_of_isS kind₂)
    · trivial
  | .cons a₁ a₂, _, .list S, .cons head tail, .cons head' tail', kind => by
    refine (compareBy_sound functions head head' (Ty.isL_of_isS kind)).bind fun _ _ => ?_
    split
    · exact compareBy_sound functions tail tail' kind
    · trivial
  | .cons _ _, _, _, .cons _ _, .nil, _ => trivial
  | .num _, _, _, .num, other, _ | .bool _, _, _, .bool, other, _ | .string _, _, _, .string, other, _
  | .nil, _, _, .nil, other, _ | .fn _ _, _, _, .fn _ _, other, _ => by cases other <;> trivial
  | .field _, _, _, .field _, _, kind => nomatch kind

variable {a b : Value} {T : Ty}

theorem equalsLocal_sound (first : Typed P D a T) (second : Typed P D b T) (kind : T.isL) :
    Yields (a.equalsLocal b) fun _ => True :=
  (compareBy_sound _ first second kind).bind fun _ _ => .ok trivial

theorem equals_sound (first : Typed P D a T) (second : Typed P D b T) (kind : T.isL || T.isR) :
    Yields (a.equals b) fun _ => True := by
  obtain kind | ⟨S, rfl, kind⟩ : T.isL ∨ ∃ S, T = .field S ∧ S.isS := by
    grind [Ty.isR_cases, Ty.isL_of_isS]
  · unfold Value.equals
    split
    · cases first; cases kind
    · exact equalsLocal_sound first second kind
  · cases first with | field first => cases second with | field second =>
    refine .bind (.mapM fun (a, b) member => ?_) fun _ _ => .ok trivial
    have ⟨left, right⟩ := List.of_mem_zip member
    exact equalsLocal_sound (first a left) (second b right) (Ty.isL_of_isS kind)

theorem extreme_sound (side : Ordering) (first : Typed P D a T) (second : Typed P D b T)
    (kind : T.isS) : Yields (extreme side a b) (Typed P D · T) := by
  unfold extreme
  exact (compareBy_sound _ second first (Ty.isL_of_isS kind)).bind fun _ _ => by split <;> assumption

theorem Pure.HasType.isS {op : Pure} {Ts : List Ty} {S : Ty} (h : op.HasType Ts S) : S.isS := by
  cases h <;> simp_all [Ty.isS]

theorem Pure.HasType.sound {op : Pure} {Ts : List Ty} {S : Ty} {args : List Value}
    (h : op.HasType Ts S) (typed : Pointwise (Typed P D) args Ts) :
    Yields (op.apply args) (Typed P D · S) := by
  cases h with
  | arithmetic which | compare which =>
    obtain _ | ⟨⟨⟩, _ | ⟨⟨⟩, ⟨⟩⟩⟩ := typed
    simp only [List.mem_cons, List.not_mem_nil, or_false] at which
    obtain rfl | rfl | rfl | rfl := which <;> exact .ok (by constructor)
  | equal which kind =>
    obtain _ | ⟨first, _ | ⟨second, ⟨⟩⟩⟩ := typed
    simp only [List.mem_cons, List.not_mem_nil, or_false] at which
    obtain rfl | rfl := which <;> exact (equals_sound first second kind).bind fun _ _ => .ok .bool
  | logic which =>
    obtain _ | ⟨⟨⟩, _ | ⟨⟨⟩, ⟨⟩⟩⟩ := typed
    simp only [List.mem_cons, List.not_mem_nil, or_false] at which
    obtain rfl | rfl := which <;> exact .ok .bool
  | not => obtain _ | ⟨⟨⟩, ⟨⟩⟩ := typed; exact .ok .bool
  | extreme which kind =>
    obtain _ | ⟨first, _ | ⟨second, ⟨⟩⟩⟩ := typed
    simp only [List.mem_cons, List.not_mem_nil, or_false] at which
    obtain rfl | rfl := which <;> exact extreme_sound _ first second kind
  | mux kind =>
    obtain _ | ⟨⟨⟩, _ | ⟨first, _ | ⟨second, ⟨⟩⟩⟩⟩ := typed
    change Yields (_ >>= _) _
    rw [first.asLocal kind, second.asLocal kind]
    exact .ok (by split <;> assumption)
  | pair kind₁ kind₂ =>
    obtain _ | ⟨first, _ | ⟨second, ⟨⟩⟩⟩ := typed
    change Yields (_ >>= _) _
    rw [first.asLocal kind₁, second.asLocal kind₂]
    exact .ok (.pair first second)
  | fst | snd => obtain _ | ⟨⟨⟩, ⟨⟩⟩ := typed; exact .ok ‹_›
  | cons kind =>
    obtain _ | ⟨head, _ | ⟨tail, ⟨⟩⟩⟩ := typed
    have whole := ValueHasType.cons head tail
    cases tail <;> (change Yields (_ >>= _) _; rw [head.asLocal kind]; exact .ok whole)
  | head | tail =>
    obtain _ | ⟨⟨⟩, ⟨⟩⟩ := typed
    · exact .inr (.inl rfl)
    · exact .ok ‹_›

end Hfc
