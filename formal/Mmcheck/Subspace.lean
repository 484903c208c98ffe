import Mmcheck.Symmetry

/-! The tensor that the records speak of, and its restrictions to subspaces. -/

namespace Mmcheck
variable [Modulus]

structure Problem where
  T : Cube
  /-- What `T` would be without a quotient. Only a decomposition speaks of it. -/
  whole : Cube
  /-- The `n2` of the span rule. -/
  copies : Nat
  version : Nat
  symmetryLength : Nat
  readSymmetry : Array Nat → Check (Symmetry T)

namespace Problem

def basis (problem : Problem) (codes : List Nat) : Mat :=
  ⟨(codes.map (Vec.ofCode problem.T.na)).toArray⟩

/-- `T_S` -/
def tensor (problem : Problem) (codes : List Nat) : Cube := problem.T.restrict (problem.basis codes)

/-- Row `i` of a table of symmetries. -/
def symmetryAt (problem : Problem) (table : Array Nat) (i : Nat) : Check (Symmetry problem.T) :=
  let length := problem.symmetryLength
  problem.readSymmetry (table.extract (i * length) ((i + 1) * length))

end Problem

structure Subspace (problem : Problem) where
  codes : List Nat
  (basis solver : Mat)
  Z : Cube
  basis_eq : basis = problem.basis codes
  Z_eq : Z = problem.tensor codes

namespace Subspace
variable {problem : Problem}

def read (problem : Problem) (codes : List Nat) :
    Check {S : Subspace problem // S.codes = codes} := do
  let size := q ^ problem.T.na
  within "number of vectors in a space" size (2 ^ 62)
  within "side of a slice" (max problem.T.nb problem.T.nc) 64
  require (codes.all (· < size)) "a basis code is out of range"
  let basis := problem.basis codes
  require (basis.rank = codes.length) "the basis is dependent"
  return ⟨⟨codes, basis, basis.solver problem.T.na, problem.T.restrict basis, rfl, rfl⟩, rfl⟩

/-- The coordinates in `S` of the image of `X`. A decomposition on them is one on `X`. -/
def image (S : Subspace problem) (g : Symmetry problem.T) (X : Mat) :
    Check {C : Mat // ∀ l, Splits l (S.Z.restrict C).get →
      Splits l (problem.T.restrict X).get} := do
  let image := g.image X
  let C := image.mul S.solver
  let ⟨inside⟩ ← establish (image.same (C.mul S.basis)) "the image must lie in the subspace"
  return ⟨C, fun l split => g.sound _ _ <| split.congr fun s x y => by
    rw [Cube.get_restrict, Mat.same_iff.1 inside, ← Cube.get_restrict, Cube.restrict_mul,
      Cube.get_restrict, S.Z_eq, S.basis_eq]
    simp only [Problem.tensor, Cube.value, Cube.get_restrict, Cube.na_restrict]⟩

/-- The same coordinates turn a decomposition on `S` into one on `X`. -/
def coordinates (S : Subspace problem) (g : Symmetry problem.T) (X : Mat) :
    Check {C : Mat // ∀ l, Splits l S.Z.get →
      Splits (l.map (pullback S.Z.na C.get)) (problem.T.restrict X).get} := do
  let ⟨C, carries⟩ ← S.image g X
  return ⟨C, fun _ split => carries _ (split.restrict C)⟩

end Subspace
end Mmcheck
