import Hfc.Examples.Computing
import Hfc.Examples.Deriving
import Hfc.Examples.Limits
import Hfc.Examples.Notation

/-! # Erratum 6: a closure that carries a field out of its cluster -/

namespace Hfc.Erratum6

open Term in
/-- ```text
def keep(x, g) { () => g(x) }
def drop(x, g) { () => 0 }
def mk(x, f) { () => f(pick-hood(nbr{x})) }
def apart(h) {
  mux(uid() < 2, mux(uid() < 2, h, drop)(nbr{1}, sum-hood), mux(uid() < 2, drop, h)(nbr{1}, sum-hood))()
}
def test() { mux(uid() < 1, mk(keep, (h) => 0), mk(drop, apart))() }
test()
``` -/
def source : Source :=
  let (keep, drop, mk, apart, test) := (defn 0, defn 1, defn 2, defn 3, defn 4)
  { defs := [
      (["x", "g"], lambda [] (call "g" ["x"])),
      (["x", "g"], lambda [] 0),
      (["x", "f"], lambda [] (call "f" [call pickHood [nbr "x"]])),
      (["h"], call (byId 2 (call (byId 2 "h" drop) [nbr 1, sumHood])
        (call (byId 2 drop "h") [nbr 1, sumHood])) []),
      ([], call (byId 1 (call mk [keep, lambda ["h"] 0]) (call mk [drop, apart])) [])]
    main := call test [] }

def program : Program := tagged% source

def signature : Signature :=
  let thunk : Ty := .fn [] .num
  let params (T : Ty) : List Ty := [T, .fn [T] .num]
  let (ofNumber, ofField) : Ty × Ty := (.fn (params .num) thunk, .fn (params (.field .num)) thunk)
  instances [(0, params .num, thunk), (1, params (.field .num), thunk), (2, params ofNumber, thunk),
    (2, params ofField, thunk), (3, [ofField], .num), (4, [], .num)]

-- ANCHOR: statement
theorem erratum_6 : WellTyped .hm program signature .num
    ∧ program.values (oneRound 3) 4 = .ok [.num 0, .num 1, .num 2]
    ∧ program.denotation (oneRound 3) .repaired .onEntry 2 = none
-- ANCHOR_END: statement
    := ⟨by derive_program, by compute, limit_of_tail 4 (by compute)⟩

end Hfc.Erratum6
