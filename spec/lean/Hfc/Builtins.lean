import Hfc.Value

/-! # Built-ins

Both semantics use these. Each works out for itself which devices are aligned, and how `map-hood`
and `fold-hood` call their function.
-/

namespace Hfc

/-- δ and σ: who is firing, and what it senses. -/
structure Site where
  device : Device
  sensors : String → Option Value := fun _ => none
  range : Device → Num := fun _ => 1
  pick : Nat := 0

/-- Compares two local values of one type, part by part. -/
def Value.compareBy (functions : Name → Name → Ordering) : Value → Value → Result Ordering
  | .num x, .num y => .ok (x.order y)
  | .bool p, .bool q => .ok (compare p q)
  | .string s, .string t => .ok (compare s t)
  | .nil, .nil => .ok .eq
  | .nil, .cons _ _ => .ok .lt
  | .cons _ _, .nil => .ok .gt
  | .pair a b, .pair c d | .cons a b, .cons c d => do
    let first ← compareBy functions a c
    if first = .eq then compareBy functions b d else .ok first
  | .fn f _, .fn g _ => .ok (functions f g)
  | _, _ => .error .illTyped

/-- The total order, in which all functions tie. -/
def Value.order : Value → Value → Result Ordering := compareBy fun _ _ => .eq

def Value.equalsLocal (a b : Value) : Result Bool := do
  return (← compareBy (fun f g => if f = g then .eq else .lt) a b) = .eq

/-- B-EQUAL. Two fields have been restricted to the same devices by now. -/
def Value.equals : Value → Value → Result Bool
  | .field φ, .field ψ => do
    return (← (φ.zip ψ).mapM fun (a, b) => a.2.equalsLocal b.2).all id
  | a, b => a.equalsLocal b

/-- B-MIN-MAX. The second wins only if it lies strictly on that `side` of the first. -/
def extreme (side : Ordering) (a b : Value) : Result Value := do
  return if (← b.order a) = side then b else a

/-- B-ARITHMETIC, B-COMPARE, B-EQUAL, B-LOGIC, B-MIN-MAX, B-MUX, B-PAIR and B-LIST -/
def Pure.apply : Pure → List Value → Result Value
  | .add, [.num x, .num y] => .ok (.num (x.add y))
  | .sub, [.num x, .num y] => .ok (.num (x.sub y))
  | .mul, [.num x, .num y] => .ok (.num (x.mul y))
  | .div, [.num x, .num y] => .ok (.num (x.div y))
  | .lt, [.num x, .num y] => .ok (.bool (x.order y).isLT)
  | .le, [.num x, .num y] => .ok (.bool (x.order y).isLE)
  | .gt, [.num x, .num y] => .ok (.bool (x.order y).isGT)
  | .ge, [.num x, .num y] => .ok (.bool (x.order y).isGE)
  | .eq, [a, b] => do return .bool (← a.equals b)
  | .ne, [a, b] => do return .bool !(← a.equals b)
  | .and, [.bool p, .bool q] => .ok (.bool (p && q))
  | .or, [.bool p, .bool q] => .ok (.bool (p || q))
  | .not, [.bool p] => .ok (.bool !p)
  | .min, [a, b] => extreme .lt a b
  | .max, [a, b] => extreme .gt a b
  | .mux, [.bool p, a, b] => do
    let a ← a.asLocal
    let b ← b.asLocal
    return if p then a else b
  | .pair, [a, b] => do return .pair (← a.asLocal) (← b.asLocal)
  | .fst, [.pair a _] => .ok a
  | .snd, [.pair _ b] => .ok b
  | .cons, [a, .nil] => do return .cons (← a.asLocal) .nil
  | .cons, [a, .cons b rest] => do return .cons (← a.asLocal) (.cons b rest)
  | .head, [.cons a _] => .ok a
  | .tail, [.cons _ rest] => .ok rest
  | .head, [.nil] | .tail, [.nil] => .error .emptyList
  | _, _ => .error .illTyped

def Value.entry (δ : Device) : Value → Result Value
  | .field φ => orFault .misaligned (φ.lookup δ)
  | _ => .error .illTyped

/-- B-LIFT: the arguments that a lifted built-in has for the device δ. -/
def operandsAt (δ : Device) : List Bool → List Value → Result (List Value)
  | [], [] => .ok []
  | marked :: marks, v :: args => do
    return (← if marked then v.entry δ else v.asLocal) :: (← operandsAt δ marks args)
  | _, _ => .error .illTyped

/-- B-HOOD-ALONE. `top` is for `min-hood+`. -/
def Value.alone (top : Bool) : Value → Value
  | .num _ => .num (if top then .infinity else .negInfinity)
  | .bool _ => .bool top
  | .pair a b => .pair (a.alone top) (b.alone top)
  | ℓ => ℓ

/-- B-HOOD, over `entries`. `own` is the device's own entry. -/
def Summary.apply (own : Value) (entries : List Value) : Summary → Result Value
  | .sum => fold .add (.num 0) entries
  | .any => fold .or (.bool false) entries
  | .all => fold .and (.bool true) entries
  | .min => best .min (own.alone true) entries
  | .max => best .max (own.alone false) entries
where
  fold (op : Pure) (first : Value) (rest : List Value) : Result Value :=
    rest.foldlM (fun a b => op.apply [a, b]) first
  best (op : Pure) (ifAlone : Value) : List Value → Result Value
    | [] => .ok ifAlone
    | first :: rest => fold op first rest

/-- The built-ins that call no function. The fields among the arguments are over `aligned`. -/
def Builtin.primitive (site : Site) (aligned : List Device) : Builtin → List Value → Result Value
  | .pure op, args => op.apply args
  -- B-LIFT
  | .lifted op marks, args => Value.tabulate aligned fun δ => operandsAt δ marks args >>= op.apply
  -- B-HOOD
  | .hood summary withSelf, [.field φ] => do
    let own ← (Value.field φ).entry site.device
    summary.apply own ((φ.filter fun entry => withSelf || entry.1 != site.device).map (·.2))
  -- B-PICK-HOOD
  | .pickHood, [.field φ] => orFault .misaligned (φ[site.pick % φ.length]?.map (·.2))
  -- B-UID
  | .uid, [] => .ok (.num (.finite site.device))
  -- B-NBR-RANGE
  | .nbrRange, [] =>
    Value.tabulate aligned fun δ => .ok (.num (if δ = site.device then 0 else site.range δ))
  -- B-SENSOR
  | .sensor name, [] => orFault .noReading (site.sensors name)
  | _, _ => .error .illTyped

/-- How a semantics calls a def or a closure, given its name, its arguments and what it captured,
with no neighbours and no past. -/
abbrev Isolated := Name → List Value → List Value → Result Value

/-- The call that `map-hood` and `fold-hood` make. -/
def callAlone (site : Site) (isolated : Isolated) (f : Value) (args : List Value) : Result Value :=
  match f with
  | .fn (.builtin b) _ => b.primitive site [site.device] args >>= Value.asLocal
  | .fn name captured => isolated name args captured >>= Value.asLocal
  | _ => .error .illTyped

def Builtin.compute (site : Site) (isolated : Isolated) (aligned : List Device) :
    Builtin → List Value → Result Value
  -- B-MAP-HOOD
  | .mapHood, f :: fields =>
    Value.tabulate aligned fun δ => fields.mapM (·.entry δ) >>= callAlone site isolated f
  -- B-FOLD-HOOD
  | .foldHood, [f, .field ((_, first) :: rest)] =>
    rest.foldlM (fun a entry => callAlone site isolated f [a, entry.2]) first
  | b, args => b.primitive site aligned args

/-- b(args), where each field must cover the `aligned` devices and is restricted to them. -/
def Builtin.apply (site : Site) (isolated : Isolated) (aligned : List Device) (b : Builtin)
    (args : List Value) : Result Value :=
  if args.all (·.covers aligned) then b.compute site isolated aligned (args.map (·.cut aligned))
  else .error .misaligned

end Hfc
