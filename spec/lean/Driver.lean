import Hfc.Device
import Hfc.Tags
import Lean.Data.Json

/-! # `Program.run`, behind the protocol of `semcheck conform`

The tags and free variables in a request are ignored, so that `Hfc.Tags` is tested too.
-/

open Hfc
open Lean (Json)

/-- An error says why the case is unsupported. -/
abbrev Parsed := Except String

def fuel : Nat := 10000

def pureNames : List (String × Hfc.Pure) :=
  [("+", .add), ("-", .sub), ("*", .mul), ("/", .div), ("<", .lt), ("<=", .le), (">", .gt),
   (">=", .ge), ("=", .eq), ("!=", .ne), ("and", .and), ("or", .or), ("not", .not), ("min", .min),
   ("max", .max), ("mux", .mux), ("pair", .pair), ("fst", .fst), ("snd", .snd), ("cons", .cons),
   ("head", .head), ("tail", .tail)]

def builtinNames : List (String × Builtin) :=
  let summaries : List (String × Summary) :=
    [("min", .min), ("max", .max), ("sum", .sum), ("any", .any), ("all", .all)]
  pureNames.map (fun (name, op) => (name, .pure op))
    ++ summaries.flatMap (fun (name, summary) =>
      [(name ++ "-hood", .hood summary true), (name ++ "-hood+", .hood summary false)])
    ++ [("pick-hood", .pickHood), ("map-hood", .mapHood), ("fold-hood", .foldHood), ("uid", .uid),
        ("nbr-range", .nbrRange)]

def named {α : Type} (table : List (String × α)) (name : String) : Parsed α :=
  (table.lookup name).elim (throw s!"unknown name `{name}`") pure

def parseNumber : String → Parsed Num
  | "infinity" => pure .infinity
  | "-infinity" => pure .negInfinity
  | "nan" => pure .nan
  | text =>
    match (text.splitOn "/").map String.toInt? with
    | [some whole] => pure (.finite whole)
    | [some above, some below] => pure (.finite (Rat.divInt above below))
    | _ => throw s!"`{text}` is no number"

def key (α : Type) [Lean.FromJson α] (json : Json) (name : String) : Parsed α :=
  json.getObjValAs? α name

/-- The entries of the object under `name`, which may be left out. -/
def entries (json : Json) (name : String) : List (String × Json) :=
  ((json.getObjValD name).getObj?.toOption.map (·.toList)).getD []

partial def parseTerm (defs : List (String × Nat)) (node : Json) : Parsed Term := do
  let text := key String node
  let part (name : String) := parseTerm defs (node.getObjValD name)
  match ← text "kind" with
  | "num" => return .const (.num (← parseNumber (← text "value")))
  | "bool" => return .const (.bool (← key Bool node "value"))
  | "string" => return .const (.string (← text "value"))
  | "nil" => return .const .nil
  | "var" => return .var (← text "name")
  | "def" => return .const (.defn (← named defs (← text "name")))
  | "builtin" => return .const (.builtin (← named builtinNames (← text "name")))
  | "lifted" =>
    let op ← named pureNames (← text "name")
    return .const (.builtin (.lifted op (← key (List Bool) node "fields")))
  | "sensor" => return .const (.builtin (.sensor (← text "name")))
  | "lambda" => return .lambda (← key (List String) node "params") (← part "body")
  | "call" =>
    return .call (← part "function") (← (← key (List Json) node "args").mapM (parseTerm defs))
  | "nbr" => return .nbr (← part "body")
  | "rep" => return .rep (← part "init") (← text "var") (← part "body")
  | "share" => return .share (← part "init") (← text "var") (← part "body")
  | "if" => return .ifElse (← part "guard") (← part "then") (← part "else")
  | "let" => return .letIn (← text "var") (← part "value") (← part "body")
  | kind => throw s!"unknown kind of node `{kind}`"

/-- The program, and the value of each reading under its text. -/
def parseProgram (ast : Json) : Parsed (Program × List (String × Value)) := do
  let defNodes ← key (List Json) ast "defs"
  let term := parseTerm (← defNodes.mapM (key String · "name")).zipIdx
  let defs ← defNodes.mapM fun node => do
    return (← key (List String) node "params", ← term (node.getObjValD "body"))
  let (texts, nodes) := (entries ast "readings").unzip
  let source : Source := { defs, main := ← term (ast.getObjValD "main") }
  let (program, readings) := source.resolveWith (← nodes.mapM term)
  let values ← readings.mapM fun main =>
    match { program with main }.fire .repaired 0 { device := 0 } [] with
    | .ok θ => pure θ.root
    | .error _ => throw "a reading is no value"
  return (program, texts.zip values)

def parseSite (readings : List (String × Value)) (event : Json) : Parsed Site := do
  let sensors ← (entries event "sensors").mapM fun (name, text) => do
    return (name, ← named readings (← text.getStr?))
  let ranges ← (entries event "ranges").mapM fun (device, text) => do
    return (device.toNat?, ← parseNumber (← text.getStr?))
  return {
    device := ← key Nat event "device"
    sensors := (sensors.lookup ·)
    range := fun δ => (ranges.lookup (some δ)).getD 1
    pick := match (sensors.lookup "pick" : Option Value) with
      | some (.num (.finite pick)) => pick.num.toNat
      | _ => 0 }

def printValue : Value → Parsed String
  | .num (.finite q) => pure (toString q)
  | .num .infinity => pure "infinity"
  | .num .negInfinity => pure "-infinity"
  | .num .nan => pure "nan"
  | .bool p => pure (if p then "True" else "False")
  | .string text => pure s!"\"{text}\""
  | .nil => pure "Nil"
  | .pair a b => do return s!"Pair({← printValue a}, {← printValue b})"
  | .cons a b => do return s!"Cons({← printValue a}, {← printValue b})"
  | .fn _ _ | .field _ => throw "a result is a field, or holds a function"

def describe : Fault → String
  | .outOfFuel => s!"calls nest more than {fuel} deep"
  | .emptyList => "the head or tail of Nil"
  | .noReading => "a sensor has no reading"
  | .misaligned => "a field is misaligned"
  | .illTyped => "an operation is ill-typed"
  | .fieldEscapes => "a closure carries a field away"

def answer (line : String) : Parsed (List String) := do
  let request ← Json.parse line
  let (program, readings) ← parseProgram (request.getObjValD "ast")
  let events ← (← key (Array Json) request "events").mapM fun event => do
    return (← parseSite readings event, ← key (List Nat) event "sees")
  let S : EventStructure events.size := .ofEarlier (events[·].1) fun ε =>
    events[ε].2.filterMap fun seen => if h : seen < events.size then some ⟨seen, h⟩ else none
  (← (program.values S fuel).mapError describe).mapM printValue

def main : IO Unit := do
  let (input, output) := (← IO.getStdin, ← IO.getStdout)
  repeat
    let line ← input.getLine
    if line.isEmpty then break
    let reply := match answer line with
      | .ok values => ("values", Lean.toJson values)
      | .error why => ("unsupported", Json.str why)
    output.putStrLn (Json.mkObj [reply]).compress
    output.flush
