import Mmcheck.Algebra.Echelon

/-! Matrices and arrays of three axes at run time, and the functions that they stand for. -/

namespace Mmcheck
variable [Modulus]

structure Mat where
  rows : Array Vec
  deriving Inhabited

namespace Mat

@[inline] def height (M : Mat) : Nat := M.rows.size
@[inline] def row (M : Mat) (i : Nat) : Vec := if h : i < M.rows.size then M.rows[i] else .zero
@[inline] def get (M : Mat) (i j : Nat) : F := (M.row i).get j
@[inline] def ofRows (m : Nat) (row : Nat → Vec) : Mat := ⟨.ofFn (n := m) fun i => row i⟩
@[inline] def ofFn (m n : Nat) (f : Nat → Fn) : Mat := ofRows m fun i => .ofFn n (f i)

@[simp] theorem get_row (M : Mat) (i : Nat) : (M.row i).get = M.get i := rfl

@[simp] theorem height_ofRows (m : Nat) (row : Nat → Vec) : (ofRows m row).height = m := by
  simp [ofRows, height]

@[simp] theorem get_ofRows (m : Nat) (row : Nat → Vec) (i j : Nat) :
    (ofRows m row).get i j = if i < m then (row i).get j else 0 := by
  by_cases h : i < m <;> simp [ofRows, get, Mat.row, h]

@[simp] theorem get_ofFn (m n : Nat) (f : Nat → Fn) (i j : Nat) :
    (ofFn m n f).get i j = if i < m ∧ j < n then f i j else 0 := by
  simp only [ofFn, get_ofRows, Vec.get_ofFn]; grind

theorem get_beyond {M : Mat} {i : Nat} (h : M.height ≤ i) (j : Nat) : M.get i j = 0 := by
  simp [get, row, show ¬ i < M.rows.size from Nat.not_lt.2 h]

/-- The row vector `v` times `M`. -/
@[nospecialize] def leftMul (M : Mat) (v : Vec) : Vec := Vec.accumulate v.get M.row M.height .zero

@[simp] theorem get_leftMul (M : Mat) (v : Vec) (j : Nat) :
    (M.leftMul v).get j = sum M.height fun i => v.get i * M.get i j := by
  simp [leftMul]

@[nospecialize] def mul (A B : Mat) : Mat := ofRows A.height fun i => B.leftMul (A.row i)

@[simp] theorem get_mul (A B : Mat) (i j : Nat) :
    (A.mul B).get i j = sum B.height fun k => A.get i k * B.get k j := by
  by_cases h : i < A.height
  · simp [mul, h]
  · simp [mul, h, get_beyond (Nat.not_lt.1 h)]

/-- `A + c·B` -/
@[nospecialize] def addMul (A : Mat) (c : F) (B : Mat) : Mat :=
  ofRows (max A.height B.height) fun i => (A.row i).addMul c (B.row i)

@[simp] theorem get_addMul (A : Mat) (c : F) (B : Mat) (i j : Nat) :
    (A.addMul c B).get i j = A.get i j + c * B.get i j := by
  simp only [addMul, get_ofRows, Vec.get_addMul, get_row]
  split
  · rfl
  · rw [get_beyond (by omega), get_beyond (by omega)]; simp

@[nospecialize] def transpose (M : Mat) (width : Nat) : Mat :=
  ofFn width M.height fun j i => M.get i j

@[simp] theorem get_transpose (M : Mat) (width j i : Nat) :
    (M.transpose width).get j i = if j < width then M.get i j else 0 := by
  have := @get_beyond _ M i
  simp only [transpose, get_ofFn]; grind

@[nospecialize] def same (A B : Mat) : Bool :=
  allBelow (fun i => (A.row i).same (B.row i)) (max A.height B.height)

theorem same_iff {A B : Mat} : A.same B ↔ A.get = B.get := by
  simp only [same, allBelow_iff, Vec.same_iff, get_row]
  refine ⟨fun h => funext fun i => ?_, fun h i _ => by rw [h]⟩
  by_cases inside : i < max A.height B.height
  · exact h i inside
  · funext j; rw [get_beyond (by omega), get_beyond (by omega)]

@[nospecialize] def echelon (M : Mat) : Echelon := Echelon.nil.insertAll M.height M.row

def rank (M : Mat) : Nat := M.echelon.size

theorem echelon_basis (M : Mat) : M.echelon.BasisOf fun v => ∃ i < M.height, v = M.get i :=
  (Echelon.BasisOf.nil.insertAll M.height M.row).congr (by simp)

theorem span_echelon (M : Mat) (i : Nat) : Span M.echelon.rows (M.get i) := by
  by_cases h : i < M.height
  · exact M.echelon_basis.spans _ ⟨i, h, rfl⟩
  · exact Span.zero.congr (get_beyond (by omega))

theorem rankLE (M : Mat) : RankLE M.get M.rank := ⟨_, by simp [rank], M.span_echelon⟩

theorem rank_le {M : Mat} {r : Nat} (h : RankLE M.get r) : M.rank ≤ r := by
  obtain ⟨l, short, spans⟩ := h
  exact Nat.le_trans (M.echelon_basis.size_le (by grind)) short

/-- For independent rows of `width` entries, a matrix `W` with `v·W·M = v` for each `v` in their
span. Nothing is proved of it: whoever uses it tests the result. -/
@[nospecialize] def solver (M : Mat) (width : Nat) : Mat :=
  let m := M.height
  let tagged := Echelon.nil.insertAll m fun i => ((M.row i).shift m).addMul (-1) (.unit i)
  ofRows width fun j => (tagged.reduce (.unit (m + j))).window 0 m

end Mat

/-- The rows of a matrix in one stretch of memory, so that reading many does not miss the cache.
Over F2 they are that already. -/
structure Table where
  matrix : Mat
  width : Nat
  joined : Vec

@[nospecialize] def Table.of (M : Mat) : Table :=
  if q = 2 then ⟨M, 0, .zero⟩ else
    let width := (M.rows.toList.map Vec.length).max?.getD 0
    ⟨M, width, .ofFn (M.height * width) fun i => M.get (i / width) (i % width)⟩

@[inline] def Table.row (table : Table) (k : Nat) : Vec :=
  if q = 2 then table.matrix.row k else table.joined.window (k * table.width) table.width

theorem Table.get_row {M : Mat} {k : Nat} (lt : k < M.rows.size) :
    ((of M).row k).get = M.rows[k].get := by
  have same : M.row k = M.rows[k] := dif_pos lt
  unfold row of; split
  · rw [same]
  have short := List.le_max?_getD_of_mem (k := 0)
    (List.mem_map_of_mem (f := Vec.length) (Array.getElem_mem_toList lt))
  generalize (M.rows.toList.map Vec.length).max?.getD 0 = width at short ⊢
  funext i
  simp only [Vec.get_window, Vec.get_ofFn]; split
  · have := Nat.mul_le_mul_right width (show k + 1 ≤ M.height from lt)
    rw [if_pos (by grind), Nat.mul_add_mod_of_lt ‹_›,
      Nat.div_eq_of_lt_le (k := k) (by omega) (by grind), Mat.get, same]
  · exact (Vec.get_beyond (by omega)).symm

abbrev Ten := Nat → Nat → Nat → F

/-- An array of `na` slices, each with `nb` rows and `nc` columns. -/
structure Cube where
  slices : Array Mat
  (nb nc : Nat)
  bounded : ∀ s (h : s < slices.size) x y, nb ≤ x ∨ nc ≤ y → slices[s].get x y = 0

namespace Cube

@[inline] def na (Z : Cube) : Nat := Z.slices.size
@[inline] def slice (Z : Cube) (s : Nat) : Mat :=
  if h : s < Z.slices.size then Z.slices[s] else ⟨#[]⟩
@[inline] def get (Z : Cube) (s x y : Nat) : F := (Z.slice s).get x y

instance : Inhabited Cube := ⟨⟨#[], 0, 0, nofun⟩⟩

@[simp] theorem get_slice (Z : Cube) (s : Nat) : (Z.slice s).get = Z.get s := rfl

theorem get_beyond {Z : Cube} {s x y : Nat} (h : Z.na ≤ s ∨ Z.nb ≤ x ∨ Z.nc ≤ y) :
    Z.get s x y = 0 := by
  unfold get slice; split
  · exact Z.bounded s ‹_› x y (by unfold na at h; omega)
  · exact Mat.get_beyond (by simp [Mat.height]) y

@[inline] def ofSlices (na nb nc : Nat) (slice : Nat → Mat)
    (bounded : ∀ s x y, nb ≤ x ∨ nc ≤ y → (slice s).get x y = 0) : Cube :=
  ⟨.ofFn (n := na) fun s => slice s, nb, nc, by simpa using fun s _ => bounded s⟩

@[simp] theorem get_ofSlices (na nb nc slice bounded) (s x y : Nat) :
    (ofSlices na nb nc slice bounded).get s x y = if s < na then (slice s).get x y else 0 := by
  by_cases h : s < na <;> simp [ofSlices, get, Cube.slice, h, Mat.get, Mat.row]

@[inline] def ofFn (na nb nc : Nat) (f : Ten) : Cube :=
  ofSlices na nb nc (fun s => .ofFn nb nc (f s)) (by simp; omega)

@[simp] theorem get_ofFn (na nb nc : Nat) (f : Ten) (s x y : Nat) :
    (ofFn na nb nc f).get s x y = if s < na ∧ x < nb ∧ y < nc then f s x y else 0 := by
  simp only [ofFn, get_ofSlices, Mat.get_ofFn]; grind

@[simp] theorem na_ofFn (na nb nc : Nat) (f : Ten) : (ofFn na nb nc f).na = na := Array.size_ofFn
@[simp] theorem nb_ofFn (na nb nc : Nat) (f : Ten) : (ofFn na nb nc f).nb = nb := rfl
@[simp] theorem nc_ofFn (na nb nc : Nat) (f : Ten) : (ofFn na nb nc f).nc = nc := rfl

/-- `Z(a) = Σ aₛ·Zₛ` -/
def value (Z : Cube) (a : Fn) : Nat → Fn := fun x y => sum Z.na fun s => a s * Z.get s x y

theorem value_beyond {Z : Cube} {a : Fn} {x y : Nat} (h : Z.nb ≤ x ∨ Z.nc ≤ y) :
    Z.value a x y = 0 := sum_eq_zero fun s _ => by simp [get_beyond (.inr h)]

@[nospecialize] def eval (Z : Cube) (a : Vec) : Mat :=
  .ofRows Z.nb fun x => .accumulate a.get (fun s => (Z.slice s).row x) Z.na .zero

@[simp] theorem get_eval (Z : Cube) (a : Vec) : (Z.eval a).get = Z.value a.get := by
  funext x y
  by_cases h : x < Z.nb
  · simp [eval, h, value]
  · simp [eval, h, value_beyond (.inl (Nat.not_lt.1 h))]

/-- The tensor whose slices are `Z(Xₛ)`, for the rows `Xₛ` of `X`. -/
def restrict (Z : Cube) (X : Mat) : Cube :=
  ofSlices X.height Z.nb Z.nc (fun s => Z.eval (X.row s)) fun _ _ _ h => by
    simp [value_beyond h]

@[simp] theorem na_restrict (Z : Cube) (X : Mat) : (Z.restrict X).na = X.height := Array.size_ofFn
@[simp] theorem nb_restrict (Z : Cube) (X : Mat) : (Z.restrict X).nb = Z.nb := rfl
@[simp] theorem nc_restrict (Z : Cube) (X : Mat) : (Z.restrict X).nc = Z.nc := rfl

theorem get_restrict (Z : Cube) (X : Mat) (s x y : Nat) :
    (Z.restrict X).get s x y = Z.value (X.get s) x y := by
  by_cases h : s < X.height
  · simp [restrict, h]
  · simp [restrict, h, value, Mat.get_beyond (Nat.not_lt.1 h)]

end Cube
end Mmcheck
