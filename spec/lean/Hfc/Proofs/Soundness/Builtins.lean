import Hfc.Proofs.Soundness.Pure

/-! # The built-ins on fields keep to their types, and to the aligned devices -/

namespace Hfc

variable {P : Program} {D : Signature} {site : Site} {devices : List Device} {S R : Ty}
  {Ts : List Ty} {args : List Value}

theorem tabulate_sound {entry : Device → Result Value}
    (h : ∀ δ ∈ devices, Yields (entry δ) (Typed P D · S)) :
    Yields (Value.tabulate devices entry) fun v => Typed P D v (.field S) ∧ v.Spans devices := by
  refine .bind (Q := fun φ : Field => (∀ e ∈ φ, Typed P D e.2 S) ∧ φ.map (·.1) = devices) ?_
    fun φ h => .ok ⟨.field h.1, by rintro _ ⟨⟩; exact h.2⟩
  induction devices with
  | nil => exact .ok (by simp)
  | cons δ rest ih =>
    rw [List.mapM_cons, bind_assoc]
    exact (h δ (by simp)).bind fun _ _ =>
      (ih fun δ member => h δ (by simp [member])).bind fun _ _ => .ok (by grind)

theorem entry_sound {v : Value} {δ : Device} (typed : Typed P D v (.field S)) (spans : v.Spans devices)
    (member : δ ∈ devices) : Yields (v.entry δ) (Typed P D · S) := by
  cases typed with | @field φ _ entries =>
  obtain ⟨w, found⟩ := Option.isSome_iff_exists.mp (Field.lookup_isSome.mpr (spans φ rfl ▸ member))
  rw [Value.entry, found]
  exact entries _ (Field.mem_of_lookup found)

theorem operandsAt_sound {δ : Device} (member : δ ∈ devices) {marks : List Bool} {Ss : List Ty}
    (kinds : Ss.all Ty.isS) (length : marks.length = Ss.length)
    (typed : Pointwise (Typed P D) args (marks.zipWith (if · then .field else id) Ss))
    (spans : ∀ v ∈ args, v.Spans devices) :
    Yields (operandsAt δ marks args) (Pointwise (Typed P D) · Ss) := by
  induction marks generalizing Ss args with
  | nil => cases Ss <;> cases length; cases typed; exact .ok .nil
  | cons marked marks ih =>
    obtain _ | ⟨S, Ss⟩ := Ss
    · cases length
    obtain _ | ⟨first, others⟩ := typed
    have ⟨kind, kinds⟩ := Bool.and_eq_true_iff.mp kinds
    have rest := ih kinds (Nat.succ.inj length) others fun v h => spans v (by simp [h])
    rw [operandsAt]
    cases marked
    · rw [first.asLocal kind]
      exact rest.bind fun _ others => .ok (.cons first others)
    · exact (entry_sound first (spans _ (by simp)) member).bind fun _ first =>
        rest.bind fun _ others => .ok (.cons first others)

theorem entries_sound {δ : Device} (member : δ ∈ devices) {Ss : List Ty}
    (typed : Pointwise (Typed P D) args (Ss.map .field)) (spans : ∀ v ∈ args, v.Spans devices) :
    Yields (args.mapM (·.entry δ)) (Pointwise (Typed P D) · Ss) := by
  induction Ss generalizing args with
  | nil => cases typed; exact .ok .nil
  | cons S Ss ih =>
    obtain _ | ⟨first, others⟩ := typed
    rw [List.mapM_cons]
    exact (entry_sound first (spans _ (by simp)) member).bind fun _ first =>
      (ih others fun v h => spans v (by simp [h])).bind fun _ others => .ok (.cons first others)

theorem ValueHasType.alone (top : Bool) : ∀ {v : Value} {T : Ty}, Typed P D v T → Typed P D (v.alone top) T
  | .num _, _, .num => .num
  | .bool _, _, .bool => .bool
  | .pair _ _, _, .pair first second => .pair (alone top first) (alone top second)
  | .string _, _, h | .nil, _, h | .cons _ _, _, h | .fn _ _, _, h | .field _, _, h => h

theorem Summary.Takes.isS {summary : Summary} (h : summary.Takes S) : S.isS := by
  cases summary <;> simp_all [Takes, Ty.isS]

theorem Summary.Takes.sound {summary : Summary} (takes : summary.Takes S) {own : Value}
    {entries : List Value} (ownTyped : Typed P D own S) (typed : ∀ v ∈ entries, Typed P D v S) :
    Yields (summary.apply own entries) (Typed P D · S) := by
  have fold {op : Pure} {first rest} (h : op.HasType [S, S] S) (start : Typed P D first S)
      (part : rest ⊆ entries) : Yields (apply.fold op first rest) (Typed P D · S) :=
    .foldlM start fun _ sofar _ member => h.sound (.cons sofar (.cons (typed _ (part member)) .nil))
  cases summary with
  | sum => cases takes; exact fold (.arithmetic (by simp)) .num (by simp)
  | any | all => cases takes; exact fold (.logic (by simp)) .bool (by simp)
  | min | max =>
    cases entries
    · exact .ok (ownTyped.alone _)
    · exact fold (.extreme (by simp) takes) (typed _ (by simp)) (by simp)

theorem Builtin.HasType.primitive_sound {b : Builtin} (h : b.HasType D.sensor Ts R)
    (firstOrder : b ≠ .mapHood ∧ b ≠ .foldHood) (readings : site.WellTyped .safe P D)
    (self : site.device ∈ devices) (typed : Pointwise (Typed P D) args Ts)
    (spans : ∀ v ∈ args, v.Spans devices) :
    Yields (b.primitive site devices args) fun v => Typed P D v R ∧ v.Spans devices := by
  have ofLocal {r : Result Value} (kind : R.isS) (h : Yields r (Typed P D · R)) :
      Yields r fun v => Typed P D v R ∧ v.Spans devices := h.mono fun _ h => ⟨h, h.spans kind _⟩
  cases h with
  | pure h => exact ofLocal h.isS (h.sound typed)
  | lifted h kinds length =>
    exact tabulate_sound fun δ member =>
      (operandsAt_sound member kinds length typed spans).bind fun _ => h.sound
  | hood takes =>
    obtain _ | ⟨field, ⟨⟩⟩ := typed
    have own := entry_sound field (spans _ (by simp)) self
    cases field with | field entries =>
    exact ofLocal takes.isS (own.bind fun _ own => takes.sound own (by grind))
  | pickHood kind =>
    obtain _ | ⟨field, ⟨⟩⟩ := typed
    cases field with | @field φ _ entries =>
    have exact := spans (.field φ) (by simp) φ rfl
    have bound : site.pick % φ.length < φ.length := Nat.mod_lt _ (by cases φ <;> grind)
    change Yields (orFault _ _) _
    rw [List.getElem?_eq_getElem bound]
    exact ofLocal kind (.ok (entries _ (List.getElem_mem _)))
  | mapHood => exact absurd rfl firstOrder.1
  | foldHood => exact absurd rfl firstOrder.2
  | uid => cases typed; exact ofLocal rfl (.ok .num)
  | nbrRange => cases typed; exact tabulate_sound fun _ _ => .ok .num
  | @sensor name kind =>
    cases typed
    refine ofLocal kind (?_ : Yields (orFault _ _) _)
    cases found : site.sensors name
    · exact .inr (.inr rfl)
    · exact readings _ _ found

/-- A def or a closure of local parameters and result, called alone, keeps to its type. -/
def IsolatedSound (P : Program) (D : Signature) (isolated : Isolated) : Prop :=
  ∀ {f captured Ss S args}, ¬f.IsBuiltin → Typed P D (.fn f captured) (.fn Ss S) → Ss.all Ty.isS →
    S.isS → Pointwise (Typed P D) args Ss → Yields (isolated f args captured) (Typed P D · S)

variable {isolated : Isolated}

theorem callAlone_sound (sound : IsolatedSound P D isolated) (readings : site.WellTyped .safe P D)
    {f : Value} {Ss : List Ty} (function : Typed P D f (.fn Ss S)) (kinds : Ss.all Ty.isS)
    (kind : S.isS) (typed : Pointwise (Typed P D) args Ss) :
    Yields (callAlone site isolated f args) (Typed P D · S) := by
  have finish v (h : Typed P D v S) : Yields v.asLocal (Typed P D · S) := h.asLocal kind ▸ h
  unfold callAlone
  split
  next b _ =>
    cases function with | fn scheme _ =>
    refine (scheme.1.primitive_sound ?_ readings (by simp) typed fun v member => ?_).bind
      fun v h => finish v h.1
    · constructor <;> rintro rfl <;> cases scheme.1 <;> simp [Ty.isS] at kind kinds
    · have ⟨_, member, h⟩ := typed.mem member
      exact h.spans (List.all_eq_true.mp kinds _ member) _
  next defined => exact (sound (fun ⟨b, h⟩ => defined b h) function kinds kind typed).bind finish
  next other => cases function; exact (other _ _ rfl).elim

theorem Builtin.HasType.compute_sound {b : Builtin} (h : b.HasType D.sensor Ts R)
    (sound : IsolatedSound P D isolated) (readings : site.WellTyped .safe P D)
    (self : site.device ∈ devices) (typed : Pointwise (Typed P D) args Ts)
    (spans : ∀ v ∈ args, v.Spans devices) :
    Yields (b.compute site isolated devices args) fun v => Typed P D v R ∧ v.Spans devices := by
  have primitive firstOrder := h.primitive_sound firstOrder readings self typed spans
  cases h with
  | mapHood kinds kind =>
    obtain _ | ⟨function, fields⟩ := typed
    exact tabulate_sound fun δ member =>
      (entries_sound member fields fun v h => spans v (by simp [h])).bind fun _ =>
        callAlone_sound sound readings function kinds kind
  | foldHood kind =>
    obtain _ | ⟨function, _ | ⟨field, ⟨⟩⟩⟩ := typed
    cases field with | @field φ _ entries =>
    obtain _ | ⟨first, rest⟩ := φ
    · cases spans (.field []) (by simp) _ rfl; cases self
    refine .mono (Q := (Typed P D · R)) (.foldlM (entries first (by simp)) fun _ sofar entry member => ?_)
      fun _ h => ⟨h, h.spans kind _⟩
    exact callAlone_sound sound readings function (by simp [kind]) kind
      (.cons sofar (.cons (entries entry (by simp [member])) .nil))
  | _ => exact primitive (by simp)

theorem Builtin.HasType.sound {b : Builtin} (h : b.HasType D.sensor Ts R)
    (sound : IsolatedSound P D isolated) (readings : site.WellTyped .safe P D)
    (self : site.device ∈ devices) (typed : Pointwise (Typed P D) args Ts)
    (covers : ∀ v ∈ args, v.covers devices) :
    Yields (b.apply site isolated devices args) fun v => Typed P D v R ∧ v.Spans devices := by
  rw [Builtin.apply, if_pos (List.all_eq_true.mpr covers)]
  refine h.compute_sound sound readings self ?_ (by simpa using fun v h => Value.spans_cut (covers v h))
  clear h covers
  induction typed with
  | nil => exact .nil
  | cons first _ ih => exact .cons (first.cut _) ih

end Hfc
