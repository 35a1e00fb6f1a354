import Hfc.Examples.Erratum2
import Hfc.Examples.Erratum3
import Hfc.Examples.Erratum5
import Hfc.Examples.Erratum6
import Hfc.Examples.Witness
import Lean.Elab.Command
import Lean.Util.CollectAxioms

/-! # Prints what each main theorem rests on, and fails on anything but Lean's own three axioms -/

open Lean Hfc

def standard : List Lean.Name := [``propext, ``Classical.choice, ``Quot.sound]

def mainTheorems : List Lean.Name :=
  [``determinism, ``more_fuel, ``any_order, ``some_order, ``adequacy, ``adequacy_on_entry,
   ``safe_is_confined, ``soundness, ``Erratum1.erratum_1, ``Erratum2.erratum_2,
   ``Erratum3.erratum_3, ``Erratum5.erratum_5, ``Erratum6.erratum_6, ``Witness.typed,
   ``Witness.values]

run_cmd for name in mainTheorems do
  let used ← collectAxioms name
  IO.println s!"{name}: {used.qsort Name.lt |>.toList}"
  unless used.all standard.contains do throwError "{name} rests on more than {standard}"
