import Mmcheck.Arrays
import Mmcheck.Algebra.Points

/-! Symmetries of the tensor, and those of format 2. Format 1 has its own in Sides.lean. -/

namespace Mmcheck
variable [Modulus]

/-- A map on bases, such that first factors that serve for an image serve for the basis too. -/
structure Symmetry (T : Cube) where
  image : Mat → Mat
  sound : ∀ X l, Splits l (T.restrict (image X)).get → Splits l (T.restrict X).get

theorem Cube.restrict_mul (T : Cube) (X G : Mat) (s x y : Nat) :
    (T.restrict (X.mul G)).get s x y = sum G.height fun i => X.get s i * T.value (G.get i) x y := by
  simp only [get_restrict, value, Mat.get_mul, sum_mul, mul_sum]
  rw [sum_comm]
  exact sum_congr fun _ _ => sum_congr (by grind)

/-- `U·M·W`, where `M` has `height` rows. -/
def sandwich (U W : Mat) (height : Nat) (M : Nat → Fn) : Nat → Fn := fun x =>
  pullback W.height (fun y k => W.get k y) fun k => pullback height U.get (fun j => M j k) x

theorem sandwich_sum (U W : Mat) (height n : Nat) (c : Fn) (M : Ten) (x y : Nat) :
    sandwich U W height (fun j k => sum n fun i => c i * M i j k) x y =
      sum n fun i => c i * sandwich U W height (M i) x y := by
  simp only [sandwich, (pullback_linear _ _).sum]

theorem get_sandwich (U M W : Mat) : ((U.mul M).mul W).get = sandwich U W M.height M.get := by
  funext x y
  simp only [Mat.get_mul, sandwich, pullback]
  exact sum_congr (by grind)

theorem Splits.sandwich {l : List Fn} {Z : Ten} (h : Splits l Z) (U W : Mat) (height : Nat) :
    Splits l fun s => sandwich U W height (Z s) :=
  (h.mapSecond (pullback_linear _ _)).mapThird (pullback_linear _ _)

namespace Symmetry

/-- `x ↦ x·G`, where `T(x) = U·T(x·G)·W`, or `U·T(x·G)ᵀ·W` if `flipped`. -/
@[nospecialize] def ofMatrices (T : Cube) (flipped : Bool) (G U W : Mat) : Check (Symmetry T) := do
  let moved (i : Nat) := if flipped then (T.eval (G.row i)).transpose T.nc else T.eval (G.row i)
  let ⟨square⟩ ← establish (G.height = T.na) "G has the wrong size"
  let ⟨fixes⟩ ← establish (allBelow (fun i => (T.slice i).same ((U.mul (moved i)).mul W)) T.na)
    "it is not a symmetry of the tensor"
  return ⟨(·.mul G), fun X l split => by
    simp only [allBelow_iff, Mat.same_iff, get_sandwich, Cube.get_slice] at fixes
    cases flipped
    · refine (split.sandwich U W T.nb).congr fun s x y => ?_
      rw [show (T.restrict (X.mul G)).get s = _ from funext fun x =>
        funext (T.restrict_mul X G s x),
        sandwich_sum, square, Cube.get_restrict]
      refine sum_congr fun i lt => ?_
      have height : (moved i).height = T.nb := by simp [moved, Cube.eval]
      rw [fixes i lt, height]; simp [moved]
    · refine (split.transpose.sandwich U W T.nc).congr fun s x y => ?_
      simp only [Cube.restrict_mul]
      rw [sandwich_sum, square, Cube.get_restrict]
      refine sum_congr fun i lt => ?_
      have height : (moved i).height = T.nc := by simp [moved, Mat.transpose, Mat.ofFn]
      have entries : (moved i).get = fun j k => T.value (G.get i) k j := by
        funext j k
        have := @Cube.value_beyond _ T (G.get i) k j
        simp only [moved, ite_true, Mat.get_transpose, Cube.get_eval, Mat.get_row]; grind
      rw [fixes i lt, height, entries]⟩

def identity (T : Cube) : Symmetry T := ⟨id, fun _ _ h => h⟩

def andThen {T : Cube} (g h : Symmetry T) : Symmetry T :=
  ⟨fun X => h.image (g.image X), fun _ _ split => g.sound _ _ (h.sound _ _ split)⟩

def readFlag (flag : Nat) (square : Bool) : Check Bool := do
  require (flag ≤ 1) "a transposition flag must be 0 or 1"
  require (flag = 0 ∨ square) "transposition needs equal sides"
  return flag == 1

/-- A row of the table of format 2: the flag, `G`, `U` and `V`. -/
@[nospecialize] def ofRow (T : Cube) (row : Array Nat) : Check (Symmetry T) := do
  let flipped ← readFlag (row.getD 0 0) (T.nb == T.nc)
  require (row.all (· < q)) s!"an entry is not an element of F{q}"
  let G := matrixAt row 1 T.na T.na
  require (G.rank = T.na) "G must be invertible"
  let U := matrixAt row (1 + T.na * T.na) T.nb T.nb
  let V := matrixAt row (1 + T.na * T.na + T.nb * T.nb) T.nc T.nc
  ofMatrices T flipped G U (V.transpose T.nc)

def ofWord {T : Cube} (table : Array (Symmetry T)) (word : Array Nat) : Check (Symmetry T) :=
  word.foldlM (init := identity T) fun g letter => do
    let some h := table[letter]? | reject s!"there is no symmetry {letter}"
    return g.andThen h

end Symmetry
end Mmcheck
