/-! # Numbers: exact rationals, with two infinities and `nan` -/

namespace Hfc

inductive Num
  | negInfinity
  | finite (q : Rat)
  | infinity
  | nan
  deriving DecidableEq

namespace Num

instance (n : Nat) : OfNat Num n := ⟨finite n⟩

/-- Beside an infinity, only the sign of a number matters. That of `nan` is 0. -/
def sign : Num → Int
  | negInfinity => -1
  | finite q => q.num.sign
  | infinity => 1
  | nan => 0

def infinityOfSign (s : Int) : Num :=
  if s < 0 then negInfinity else if s = 0 then nan else infinity

/-! ## B-ARITHMETIC -/

def add : Num → Num → Num
  | finite p, finite q => finite (p + q)
  | finite _, x | x, finite _ => x
  | x, y => if x = y then x else nan

def mul : Num → Num → Num
  | finite p, finite q => finite (p * q)
  | x, y => infinityOfSign (x.sign * y.sign)

def sub (x y : Num) : Num := x.add (y.mul (finite (-1)))

/-- There is one zero, and dividing by it is multiplying by `infinity`. -/
def inverse : Num → Num
  | finite q => if q = 0 then infinity else finite q⁻¹
  | nan => nan
  | _ => 0

def div (x y : Num) : Num := x.mul y.inverse

/-- `-infinity` < the rationals < `infinity` < `nan`, and `nan` equals itself. -/
def order : Num → Num → Ordering
  | finite p, finite q => compareOfLessAndEq p q
  | x, y => compare x.ctorIdx y.ctorIdx

end Num
end Hfc
