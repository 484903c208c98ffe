import Mmcheck.Meaning
import Mmcheck.Reader.Sha256

/-! The names of tensors. `nameOf` only guesses: what is checked is what the name denotes. -/

namespace Mmcheck

/-- `modularProduct`, which would divide afresh for each entry, with each power of `x` kept. -/
def modularTable (q : Nat) (f : List Nat) : Tensor :=
  let powers := Array.ofFn (n := 2 * f.length) fun n =>
    (remainder q f (List.replicate n 0 ++ [1])).toArray
  { modularProduct q f with
    entry i j k :=
      if h : i + j < powers.size then powers[i + j].getD k 0 else (modularProduct q f).entry i j k }

theorem modularTable_eq (q : Nat) (f : List Nat) : modularTable q f = modularProduct q f := by
  simp [modularTable, modularProduct]

def irreducible (q : Nat) (f : List Nat) : Bool :=
  (List.range (f.length / 2)).all fun k =>
    allBelow (fun code => (remainder q (monic q (k + 1) code) (f ++ [1])).any (· != 0))
      (q ^ (k + 1))

theorem irreducible_iff {q : Nat} {f : List Nat} : irreducible q f ↔ Irreducible q f := by
  simp [irreducible, Irreducible]

/-- The search for the modulus of `extN`, from a code on. -/
def leastIrreducible (q n code : Nat) (before : ∀ less < code, ¬ Irreducible q (monic q n less)) :
    (fuel : Nat) → Check {T // (TensorName.ext n).Denotes q T}
  | 0 => decline "no irreducible polynomial was found"
  | fuel + 1 =>
    if found : irreducible q (monic q n code) then
      .ok ⟨_, code, modularTable_eq .., irreducible_iff.1 found, before⟩
    else leastIrreducible q n (code + 1) (by rw [irreducible_iff] at found; grind) fuel

def denoted (q : Nat) : (name : TensorName) → Check {T // name.Denotes q T}
  | .matrix .. | .poly .. | .array _ => .ok ⟨_, rfl⟩
  | .trunc _ | .cyclic _ | .negacyclic _ | .mod _ => .ok ⟨_, modularTable_eq ..⟩
  | .ext n => do
    within "number of trial divisors" (q ^ (n / 2)) (2 ^ 20)
    leastIrreducible q n 0 nofun (q ^ n)

def digestName (q : Nat) (T : Tensor) : String :=
  let entries : Array UInt8 := .ofFn (n := T.na * T.nb * T.nc) fun ⟨i, _⟩ =>
    (T.entry (i / T.nc / T.nb) (i / T.nc % T.nb) (i % T.nc)).toUInt8
  "tensor:" ++ Sha256.hex (Sha256.digest (s!"{q} {T.na} {T.nb} {T.nc}\n".toUTF8 ++ ⟨entries⟩))

def polynomialText (coefficients : List Nat) : String :=
  "+".intercalate <| coefficients.zipIdx.reverse.filterMap fun (c, k) =>
    let power := if k = 0 then "" else if k = 1 then "x" else s!"x^{k}"
    if c = 0 then none else if c = 1 ∧ k ≠ 0 then power else s!"{c}{power}"

def nameText (q : Nat) : TensorName → String
  | .matrix n0 n1 n2 => s!"{n0}x{n1}x{n2}"
  | .poly m n => if m = n then s!"poly{n}" else s!"poly{m}x{n}"
  | .trunc n => s!"trunc{n}"
  | .cyclic n => s!"cyclic{n}"
  | .negacyclic n => s!"negacyclic{n}"
  | .ext n => s!"ext{n}"
  | .mod f => s!"mod({polynomialText (f ++ [1])})"
  | .array T => digestName q T

variable [Modulus]

/-- Berlekamp's test: `y ↦ y^q` must be invertible modulo `f`, and fix only the constants. -/
def passesBerlekamp (f : List Nat) : Bool :=
  let n := f.length
  let modulus := Vec.ofFn (n + 1) fun i => .ofNat (f.getD i 1)
  let timesX (v : Vec) := (v.shift 1).addMul (-v.get (n - 1)) modulus |>.window 0 n
  let frobenius : Mat :=
    ⟨(n - 1).repeat (fun rows => rows.push (q.repeat timesX rows.back!)) #[.unit 0]⟩
  frobenius.rank = n ∧ (frobenius.addMul (-1) (.ofRows n .unit)).rank = n - 1

/-- Every degree has an irreducible polynomial among the first few codes. -/
def isLeastIrreducible (f : List Nat) : Bool := Id.run do
  for code in [0:2 ^ 20] do
    let candidate := monic q f.length code
    if passesBerlekamp candidate then return candidate == f
  return false

def nameOfModulus (f : List Nat) : TensorName :=
  let n := f.length
  if n = 1 then .matrix 1 1 1
  else if f = monic q n 0 then .trunc n
  else if f = monic q n (q - 1) then .cyclic n
  else if f = monic q n 1 then .negacyclic n
  else if isLeastIrreducible f then .ext n
  else .mod f

/-- The first name that fits. -/
@[nospecialize] def nameOf (E : Tensor) : TensorName := Id.run do
  let sameRow (T : Tensor) (i j : Nat) := allBelow (fun k => T.entry i j k == E.entry i j k) E.nc
  let fits (T : Tensor) := (T.na, T.nb, T.nc) == (E.na, E.nb, E.nc) &&
    allBelow (fun i => allBelow (sameRow T i) E.nb) E.na
  for n0 in [1:E.na + 1] do
    if fits (matrixProduct n0 (E.na / n0) (E.nc / n0)) then
      return .matrix n0 (E.na / n0) (E.nc / n0)
  if fits (polynomialProduct E.na E.nb) then return .poly E.na E.nb
  let f := (List.range E.na).map fun k => (q - E.entry (E.na - 1) 1 k) % q
  if 2 ≤ E.na ∧ fits (modularTable q f) then return nameOfModulus f
  return .array E

end Mmcheck
