import Mmcheck.Names
import Mmcheck.Sides

/-! The header: the field, the tensor with its name, and what a symmetry is. -/

namespace Mmcheck

def readField (q : Nat) : Check {modulus : Modulus // IsPrime modulus.q} := do
  within "field" q 251
  let ⟨small⟩ ← establish (q ≤ 256) "an element of the field does not fit in a byte"
  let ⟨prime⟩ ← establish (2 ≤ q ∧ ∀ k < q, 2 ≤ k → q % k ≠ 0) s!"the field size {q} is not prime"
  let ⟨invertible⟩ ← establish (∀ a < q, a ≠ 0 → ∃ b < q, a * b % q = 1) "a residue has no inverse"
  return ⟨⟨q, prime.1, small, invertible⟩, prime⟩

variable [Modulus]

/-- The records speak of the named tensor or its quotient, with one axis moved to the front. -/
structure Header where
  name : TensorName
  problem : Problem
  setAside : Nat
  denotes : ∃ E axis, name.Denotes q E ∧ problem.whole.get = toFront axis (cubeOf E).get ∧
    ∀ lower, AtLeast problem.T.get lower → AtLeast (cubeOf E).get (lower + setAside)

def readHeader : Subject → Check Header
  | .shape n0 n1 n2 => do
    require (1 ≤ min n0 (min n1 n2)) "each side of the shape must be at least 1"
    within "side of the shape" (max n0 (max n1 n2)) 16
    let T := cubeOf (matrixProduct n0 n1 n2)
    let problem := ⟨T, T, n2, 1, 1 + n0 * n0 + n1 * n1, Symmetry.ofSides n0 n1 n2⟩
    return ⟨.matrix n0 n1 n2, problem, 0, _, 0, rfl, rfl, fun _ h => h⟩
  | .tensor version stated n0 n1 n2 entries axis symmetries wordLength quotient => do
    require (1 ≤ min n0 (min n1 n2)) "each side must be at least 1"
    within "side of an array" (max n0 (max n1 n2)) 64
    require (axis ≤ 2) "the axis must be 0, 1 or 2"
    require (1 ≤ wordLength) "a word must have at least one entry"
    within "length of a word" wordLength 16
    let entries ← entries.elements (n0 * n1 * n2)
    let name := nameOf ⟨n0, n1, n2, fun i j k => entries.getD ((i * n1 + j) * n2 + k) 0⟩
    let text := nameText q name
    require (stated.toList = text.toList.take 64) s!"the name of the array is {text}"
    let ⟨E, denotes⟩ ← denoted q name
    let whole := cubeOf E
    let ⟨Q, setAside, sound⟩ ← readQuotient whole quotient
    let T := Q.toFront axis
    let length := 1 + T.na * T.na + T.nb * T.nb + T.nc * T.nc
    let count ← symmetries.rowCount length
    within "number of symmetries" count (2 ^ 14)
    let rows ← symmetries.unpack
    let table ← (Array.range count).mapM fun i =>
      located s!"symmetry {i}" (Symmetry.ofRow T (rows.extract (i * length) ((i + 1) * length)))
    let problem := ⟨T, whole.toFront axis, 1, version, wordLength, Symmetry.ofWord table⟩
    return ⟨name, problem, setAside, E, axis, denotes, Cube.get_toFront ..,
      fun lower h => sound lower (.of_toFront (Q.get_toFront axis ▸ h))⟩

end Mmcheck
