import Mmcheck.Meaning
import Mmcheck.Quotient

/-! The symmetries of format 1: `X ↦ P·X·Q` and `X ↦ P·Xᵀ·Q`, in a matrix product. -/

namespace Mmcheck
variable [Modulus] {l : List Fn} {m n n2 : Nat} {M N : Ten}

/-- Slice `s` is `Mₛᵀ ⊗ 1`, where `Mₛ` is cut to `m × n`, and 1 has the side `n2`. -/
def copied (m n n2 : Nat) (M : Ten) : Ten := fun s y z =>
  if z / n2 < m ∧ y / n2 < n ∧ y % n2 = z % n2 ∧ 0 < n2 then M s (z / n2) (y / n2) else 0

theorem restrict_matrixProduct (X : Mat) : ((cubeOf (matrixProduct m n n2)).restrict X).get =
    copied m n n2 fun s i j => X.get s (i * n + j) := by
  funext s y z
  simp only [Cube.get_restrict, Cube.value, cubeOf, matrixProduct, Cube.get_ofFn, Cube.na_ofFn,
    copied]
  by_cases empty : n2 = 0
  · simp [empty]
  simp only [← Nat.div_lt_iff_lt_mul (Nat.pos_of_ne_zero empty)]
  rw [sum_single (z / n2 * n + y / n2) fun x _ _ => by
    have := Nat.div_add_mod' x n; grind [F.ofNat_zero]]
  have := @place_div_mod n (y / n2) (z / n2)
  have := @Nat.mul_le_mul_right (z / n2 + 1) m n
  grind [F.ofNat_zero, F.ofNat_one]

theorem Splits.copied_transpose (split : Splits l (copied m n n2 M))
    (same : ∀ s, ∀ i < n, ∀ j < m, N s i j = M s j i) : Splits l (copied n m n2 N) :=
  split.transpose.congr (by grind [copied])

/-- The rows of an invertible matrix span the unit vectors. -/
theorem Mat.exists_inverse {P : Mat} (height : P.height = m) (narrow : ∀ i j, m ≤ j → P.get i j = 0)
    (full : P.rank = m) (i : Nat) :
    ∃ c : Fn, i < m → ∀ j, sum m (fun k => c k * P.get k j) = if j = i then 1 else 0 := by
  obtain ⟨rest, _, short, spans⟩ := P.echelon_basis.valid.independent.exchange <|
    P.echelon_basis.least ((units m).map Vec.get) fun v ⟨k, _, same⟩ =>
      (span_units m v).congr fun j => by have := narrow k j; rw [same, truncate]; grind
  cases (List.eq_nil_of_length_eq_zero (by simp [units, Mat.rank] at short full; omega) : rest = [])
  obtain ⟨c, same⟩ := Mat.combination ((span_units m fun j => if j = i then 1 else 0).trans spans)
  exact ⟨c, fun lt j => by rw [← height, ← same, truncate]; grind⟩

/-- An invertible matrix on the left of each `Mₛ` can be undone on the third factors. -/
theorem Splits.copied_undo {P : Mat} (split : Splits l (copied m n n2 N)) (height : P.height = m)
    (narrow : ∀ i j, m ≤ j → P.get i j = 0) (full : P.rank = m)
    (product : ∀ s, ∀ i < m, ∀ j < n, N s i j = sum m fun k => P.get i k * M s k j) :
    Splits l (copied m n n2 M) := by
  obtain ⟨A, inverse⟩ := Classical.axiomOfChoice (Mat.exists_inverse height narrow full)
  let undo (v : Fn) : Fn := fun z =>
    pullback m (fun i k => if i < m then A i k else 0) (fun k => v (k * n2 + z % n2)) (z / n2)
  have linear : Linear undo := fun _ _ _ _ => pullback_linear ..
  refine (split.mapThird linear).congr fun s y z => ?_
  by_cases empty : n2 = 0
  · simp [undo, copied, pullback, empty]
  have place (k : Nat) := place_div_mod k (Nat.mod_lt z (Nat.pos_of_ne_zero empty))
  simp only [undo, copied, pullback, place]; split
  · rename_i inside
    rw [sum_congr (g := fun k => sum m fun j => A (z / n2) k * P.get k j * M s j (y / n2))
      fun k lt => by
        rw [if_pos inside.1, if_pos ⟨lt, inside.2⟩, product s k lt _ inside.2.1, mul_sum]
        exact sum_congr (by grind), sum_comm]
    simp only [← sum_mul, inverse _ inside.1]
    rw [sum_single (z / n2)] <;> grind
  · exact (sum_eq_zero (by grind)).symm

/-- A symmetry of format 1: the flag, `P` and `Q`. -/
@[nospecialize] def Symmetry.ofSides (n0 n1 n2 : Nat) (row : Array Nat) :
    Check (Symmetry (cubeOf (matrixProduct n0 n1 n2))) := do
  let flipped ← readFlag (row.getD 0 0) (n0 == n1)
  require (row.all (· < q)) s!"an entry is not an element of F{q}"
  let P := matrixAt row 1 n0 n0
  let Q := matrixAt row (1 + n0 * n0) n1 n1
  let ⟨fullP⟩ ← establish (P.rank = n0) "P must be invertible"
  let ⟨fullQ⟩ ← establish ((Q.transpose n1).rank = n1) "Q must be invertible"
  let turned (x : Vec) : Mat :=
    if flipped ∧ n0 = n1 then (x.unflatten n0 n1).transpose n0 else x.unflatten n0 n1
  let image (X : Mat) : Mat :=
    .ofRows X.height fun s => .join n0 n1 ((P.mul (turned (X.row s))).mul Q).row
  return ⟨image, fun X l split => by
    rw [restrict_matrixProduct] at split ⊢
    have height (x : Vec) : (turned x).height = n0 := by
      simp only [turned]; split <;> simp [Mat.transpose, Mat.ofFn, Vec.unflatten]
    have entries (s i j : Nat) (hi : i < n0) (hj : j < n1) :
        (image X).get s (i * n1 + j) = ((P.mul (turned (X.row s))).mul Q).get i j := by
      have := Nat.mul_le_mul_right n1 (show i + 1 ≤ n0 from hi)
      simp only [image, Mat.get_ofRows, Vec.get_join, place_div_mod i hj]; split
      · exact if_pos (by grind)
      · have zero (a b : Nat) : (turned (X.row s)).get a b = 0 := by
          have := X.get_beyond (i := s) (by omega)
          simp only [turned]; split <;> simp [this]
        simp [zero]
    have split := (split.copied_transpose fun _ _ _ _ _ => rfl).copied_undo
      (M := fun s j i => (P.mul (turned (X.row s))).get i j) (P := Q.transpose n1)
      (Mat.height_ofRows ..) (by simp [Q, matrixAt]; omega) fullQ fun s j hj i hi => by
        rw [entries s i j hi hj, Mat.get_mul, show Q.height = n1 from Mat.height_ofRows ..]
        exact sum_congr (by simp only [Mat.get_transpose]; grind)
    have split := (split.copied_transpose fun _ _ _ _ _ => rfl).copied_undo
      (M := fun s => (turned (X.row s)).get) (P := P) (Mat.height_ofRows ..)
      (by simp [P, matrixAt]; omega) fullP (by simp [height])
    simp only [turned] at split; split at split
    · obtain ⟨_, rfl⟩ := ‹flipped ∧ n0 = n1›
      exact split.copied_transpose (by simp +contextual)
    · exact split.congr (by simp only [copied, Vec.get_unflatten, Mat.get_row]; grind)⟩

end Mmcheck
