import Mmcheck.Algebra.Tensor

/-! The vectors of a span and its points, listed; and matrices as vectors, row by row. -/

namespace Mmcheck
variable [Modulus]

def scalars : List F := (List.range q).map F.ofNat

theorem mem_scalars (c : F) : c ∈ scalars :=
  List.mem_map.2 ⟨c.val, by simp [c.val_lt], by simp⟩

/-- `v` plus each combination of the list. -/
def shiftsOf (v : Vec) : List Vec → List Vec
  | [] => [v]
  | u :: l => (List.range q).flatMap fun c => shiftsOf (v.addMul (.ofNat c) u) l

/-- The combinations whose first nonzero coefficient is 1. -/
def pointsOf : List Vec → List Vec
  | [] => []
  | u :: l => pointsOf l ++ shiftsOf u l

@[specialize] def pushShifts {α : Type} (f : Vec → α) (found : Array α) (v : Vec) :
    List Vec → Array α
  | [] => found.push (f v)
  | u :: l => q.fold (fun c _ found => pushShifts f found (v.addMul (.ofNat c) u) l) found

/-- `f` of each of `pointsOf`, with no list of them in memory. -/
@[specialize] def mapPoints {α : Type} (f : Vec → α) : List Vec → Array α
  | [] => #[]
  | u :: l => pushShifts f (mapPoints f l) u l

theorem mapPoints_eq {α : Type} (f : Vec → α) (l : List Vec) :
    mapPoints f l = ((pointsOf l).map f).toArray := by
  have shifts (l : List Vec) (found : Array α) (v : Vec) :
      (pushShifts f found v l).toList = found.toList ++ (shiftsOf v l).map f := by
    induction l generalizing found v with
    | nil => simp [pushShifts, shiftsOf]
    | cons u l ih =>
      rw [pushShifts, shiftsOf]
      induction q <;> simp [List.range_succ, *]
  induction l <;> simp [← Array.toList_inj, mapPoints, pointsOf, *]

/-- The number of points of a space of this dimension. -/
@[nospecialize] def pointCount (dimension : Nat) : Nat := dimension.repeat (q * · + 1) 0

theorem pow_eq_pointCount (n : Nat) : q ^ n = (q - 1) * pointCount n + 1 := by
  obtain ⟨k, same⟩ := Nat.exists_eq_add_one_of_ne_zero (NeZero.ne q)
  induction n <;>
    simp only [pointCount, Nat.repeat, Nat.pow_succ, same, Nat.add_sub_cancel] at * <;> grind

theorem pointCount_succ (n : Nat) : pointCount (n + 1) = pointCount n + q ^ n := by
  have := Nat.le_mul_of_pos_left (pointCount n) (Nat.pos_of_neZero q)
  show q * pointCount n + 1 = _
  rw [pow_eq_pointCount, Nat.sub_one_mul]; omega

theorem pointCount_mono {m n : Nat} (le : m ≤ n) : pointCount m ≤ pointCount n := by
  induction le <;> grind [pointCount_succ]

@[simp] theorem length_shiftsOf (v : Vec) (l : List Vec) :
    (shiftsOf v l).length = q ^ l.length := by
  induction l generalizing v <;> simp [shiftsOf, List.map_const', Nat.pow_succ, Nat.mul_comm, *]

@[simp] theorem length_pointsOf (l : List Vec) : (pointsOf l).length = pointCount l.length := by
  induction l with
  | nil => rfl
  | cons u l ih => simp [pointsOf, pointCount_succ, ih]

theorem shiftsOf_complete {l : List Vec} {v : Fn} (h : Span (l.map Vec.get) v) (start : Vec) :
    ∃ w ∈ shiftsOf start l, ∀ i, w.get i = start.get i + v i := by
  induction l generalizing v start with
  | nil => exact ⟨start, by simp [shiftsOf], fun i => by simp [h i]⟩
  | cons u l ih =>
    obtain ⟨c, h⟩ := h
    obtain ⟨w, listed, same⟩ := ih h (start.addMul c u)
    exact ⟨w, List.mem_flatMap.2 ⟨c.val, by simp [c.val_lt], by simpa⟩,
      by simp only [same, Vec.get_addMul]; grind⟩

theorem pointsOf_complete {l : List Vec} {v : Fn} (h : Span (l.map Vec.get) v) :
    (∀ i, v i = 0) ∨ ∃ p ∈ pointsOf l, ∃ c, ∀ i, v i = c * p.get i := by
  induction l generalizing v with
  | nil => exact .inl h
  | cons u l ih =>
    obtain ⟨c, h⟩ := h
    by_cases zero : c = 0
    · exact (ih (v := v) (h.congr (by simp [zero]))).imp_right
        fun ⟨p, listed, rest⟩ => ⟨p, List.mem_append_left _ listed, rest⟩
    · obtain ⟨w, listed, same⟩ := shiftsOf_complete (h.smul c⁻¹) u
      exact .inr ⟨w, List.mem_append_right _ listed, c, by grind⟩

/-- A linear map takes the points of a list to those of its image, in order. -/
theorem pointsOf_image {f : Fn → Fn} (linear : Linear f) {l images : List Vec}
    (maps : images.map Vec.get = l.map (f ·.get)) :
    (pointsOf images).map Vec.get = (pointsOf l).map (f ·.get) := by
  have shifts (l images : List Vec) (v w : Vec) (maps : images.map Vec.get = l.map (f ·.get))
      (start : w.get = f v.get) :
      (shiftsOf w images).map Vec.get = (shiftsOf v l).map (f ·.get) := by
    induction l generalizing images v w <;> cases images <;> simp at maps
    · simpa [shiftsOf]
    rename_i u l ih image images
    simp only [shiftsOf, List.map_flatMap]
    congr 1; funext c
    refine ih _ _ _ maps.2 (funext fun i => ?_)
    rw [funext (Vec.get_addMul v _ u), linear, Vec.get_addMul, start, maps.1]
  induction l generalizing images <;> cases images <;> simp at maps
  · rfl
  rename_i ih _ _
  simp only [pointsOf, List.map_append, ih maps.2, shifts _ _ _ _ maps.2 maps.1]

def Echelon.vecs : Echelon → List Vec
  | .nil => []
  | .cons _ row older => row :: older.vecs

@[simp] theorem Echelon.map_vecs (e : Echelon) : e.vecs.map Vec.get = e.rows := by
  induction e <;> simp [vecs, rows, *]

def truncate (n : Nat) (v : Fn) : Fn := fun i => if i < n then v i else 0

theorem truncate_linear (n : Nat) : Linear (truncate n) := by
  intro u c v i; simp only [truncate]; grind

/-- `v (n - 1), …, v 0` -/
@[specialize] def downFrom (v : Nat → Vec) : Nat → List Vec
  | 0 => []
  | n + 1 => v n :: downFrom v n

@[simp] theorem length_downFrom (v : Nat → Vec) (n : Nat) : (downFrom v n).length = n := by
  induction n <;> simp [downFrom, *]

def units (n : Nat) : List Vec := downFrom .unit n

theorem span_units (n : Nat) (v : Fn) : Span ((units n).map Vec.get) (truncate n v) := by
  induction n with
  | zero => exact fun _ => rfl
  | succ n ih => exact ⟨v n, ih.congr (by simp only [truncate, Vec.get_unit]; grind)⟩

/-- The normalised vectors with `n` entries, by increasing code. -/
@[nospecialize] def points (n : Nat) : Mat := ⟨mapPoints id (units n)⟩

theorem points_eq (n : Nat) : points n = ⟨(pointsOf (units n)).toArray⟩ := by
  simp [points, mapPoints_eq]

@[simp] theorem height_points (n : Nat) : (points n).height = pointCount n := by
  simp [points_eq, Mat.height, units]

theorem get_points {n p : Nat} {v : Vec} (found : (pointsOf (units n))[p]? = some v) :
    (points n).get p = v.get := by
  obtain ⟨lt, rfl⟩ := List.getElem?_eq_some_iff.1 found
  funext i
  simp only [points_eq, Mat.get, Mat.row, List.size_toArray, lt, dite_true, List.getElem_toArray]

theorem points_complete (n : Nat) (v : Fn) :
    ∃ p, ∃ c : F, (∀ i, truncate n v i = c * (points n).get p i) ∧
      (p < (points n).height ∨ c = 0) := by
  rcases pointsOf_complete (span_units n v) with zero | ⟨point, listed, c, same⟩
  · exact ⟨0, 0, by simpa using zero, .inr rfl⟩
  · obtain ⟨p, lt, found⟩ := List.getElem_of_mem listed
    exact ⟨p, c, get_points (List.getElem?_eq_some_iff.2 ⟨lt, found⟩) ▸ same,
      .inl (by simpa [units] using lt)⟩

/-- The number of the point that `v` is a multiple of. -/
@[nospecialize] def pointNumber (v : Vec) : Nat :=
  let last := v.length - 1
  let before := pointCount last
  -- The label counts the leading 1 as `q ^ last`.
  before + v.label - ((q - 1) * before + 1)

private theorem shift_at_code (g : Fn) (n : Nat) (v : Vec) :
    ∃ w, (shiftsOf v (units n))[codeOf g n]? = some w ∧
      ∀ i, w.get i = v.get i + truncate n g i := by
  induction n generalizing v with
  | zero => exact ⟨v, rfl, by simp [truncate]⟩
  | succ n ih =>
    obtain ⟨w, found, same⟩ := ih (v.addMul (g n) (.unit n))
    refine ⟨w, ?_, by simp only [same, truncate, Vec.get_addMul, Vec.get_unit]; grind⟩
    obtain ⟨k, split⟩ := Nat.exists_eq_add_of_lt (g n).val_lt
    rw [units, downFrom, shiftsOf, split, Nat.add_assoc, List.range_add, List.range_succ_eq_map]
    rw [units] at found
    simp [List.getElem?_append, List.map_const', codeOf, codeOf_lt, ← found]

theorem pointNumber_spec {n : Nat} {v : Vec} (lt : pointNumber v < pointCount n) (i : Nat) :
    v.get i = v.leading * (points n).get (pointNumber v) i := by
  cases length : v.length with
  | zero => simp [Vec.leading, Vec.get_beyond, length]
  | succ last =>
    have nonzero : v.leading ≠ 0 := Vec.get_last (by omega)
    have leading : v.get last = v.leading := by rw [Vec.leading, length]; rfl
    let g : Fn := (v.leading⁻¹ * v.get ·)
    have number : pointNumber v = pointCount last + codeOf g last := by
      simp only [pointNumber, Vec.label_eq, length, codeOf, Nat.add_sub_cancel, leading,
        show v.leading⁻¹ * v.leading = 1 by grind, F.val_one, ← pow_eq_pointCount, g]
      omega
    obtain ⟨w, found, same⟩ := shift_at_code g last (.unit last)
    have listed (n : Nat) (le : last + 1 ≤ n) : (pointsOf (units n))[pointNumber v]? = some w := by
      induction le with
      | refl => simpa [units, downFrom, pointsOf, number, List.getElem?_append_right] using found
      | step _ ih => exact (List.getElem?_append_left (List.getElem?_eq_some_iff.1 ih).1).trans ih
    have := @pointCount_mono _ n last
    have := @Vec.get_beyond _ v i
    rw [get_points (listed n (by omega)), same, Vec.get_unit, truncate]; grind

/-- For each point, the number of the point of its product with the first `n` rows of `M`. -/
@[nospecialize] def Mat.pointImages (M : Mat) (n : Nat) : Array Nat :=
  mapPoints pointNumber (downFrom M.row n)

theorem Mat.pointImages_spec (M : Mat) {n p to : Nat} (found : (M.pointImages n)[p]? = some to)
    (lt : to < pointCount n) :
    ∃ c : F, ∀ s, pullback n (fun s i => M.get i s) ((points n).get p) s =
      c * (points n).get to s := by
  have rows (k : Nat) (le : k ≤ n) : (downFrom M.row k).map Vec.get =
      (units k).map (pullback n (fun s i => M.get i s) ·.get) := by
    induction k with
    | zero => rfl
    | succ k ih =>
      refine List.cons_eq_cons.2 ⟨funext fun s => ?_, ih (by omega)⟩
      simp only [pullback, Vec.get_unit, Mat.get_row]
      rw [sum_single k] <;> grind
  simp only [pointImages, mapPoints_eq, List.getElem?_toArray, List.getElem?_map,
    Option.map_eq_some_iff] at found
  obtain ⟨image, found, rfl⟩ := found
  have same := congrArg (·[p]?) (pointsOf_image (pullback_linear _ _) (rows n (Nat.le_refl n)))
  simp only [List.getElem?_map, found, Option.map_some] at same
  obtain ⟨point, listed, same⟩ := Option.map_eq_some_iff.1 same.symm
  exact ⟨image.leading, fun s => by rw [get_points listed, same, pointNumber_spec lt]⟩

/-- Each slice as one row. -/
@[nospecialize] def Cube.flats (Z : Cube) : Mat :=
  .ofRows Z.na fun s => .join Z.nb Z.nc (Z.slice s).row

@[simp] theorem Cube.height_flats (Z : Cube) : Z.flats.height = Z.na := by simp [flats]

theorem Cube.get_flats (Z : Cube) (s j : Nat) :
    Z.flats.get s j = Z.get s (j / Z.nc) (j % Z.nc) := by
  have outside := @get_beyond _ Z s (j / Z.nc) (j % Z.nc)
  have := @Nat.le_div_iff_mul_le Z.nc Z.nb j
  simp only [flats, Mat.get_ofRows, Vec.get_join, Mat.get_row, get_slice]
  grind

@[nospecialize] def Vec.unflatten (v : Vec) (height width : Nat) : Mat :=
  .ofRows height fun x => v.window (x * width) width

@[simp] theorem Vec.get_unflatten (v : Vec) (height width x y : Nat) :
    (v.unflatten height width).get x y =
      if x < height ∧ y < width then v.get (x * width + y) else 0 := by
  simp only [unflatten, Mat.get_ofRows, get_window]; grind

omit [Modulus] in
theorem place_div_mod {width y : Nat} (x : Nat) (lt : y < width) :
    (x * width + y) / width = x ∧ (x * width + y) % width = y :=
  (Nat.div_mod_unique (by omega)).2 ⟨by grind, lt⟩

/-- `b·cᵀ`, row by row. -/
def outer (width : Nat) (pair : Fn × Fn) : Fn := fun j => pair.1 (j / width) * pair.2 (j % width)

/-- The slices of a tensor lie in the span of as many matrices of rank one as it has terms. -/
theorem Splits.slices {l : List Fn} {Z : Ten} (h : Splits l Z) (width : Nat) :
    ∃ pairs : List (Fn × Fn), pairs.length = l.length ∧
      ∀ s, Span (pairs.map (outer width)) fun j => Z s (j / width) (j % width) := by
  induction h with
  | nil zero => exact ⟨[], rfl, fun _ _ => zero ..⟩
  | @cons a _ _ _ b c _ total ih =>
    obtain ⟨pairs, length, spans⟩ := ih
    exact ⟨(b, c) :: pairs, by simpa, fun s => ⟨a s, (spans s).congr (by grind [outer])⟩⟩

theorem Linear.sum {f : Fn → Fn} (linear : Linear f) (n : Nat) (c : Fn) (v : Nat → Fn) (i : Nat) :
    f (fun j => sum n fun t => c t * v t j) i = sum n fun t => c t * f (v t) i := by
  induction n with
  | zero => exact linear.zero i
  | succ n ih => simp only [Mmcheck.sum]; rw [linear, ih]

/-- The rows of `e` are independent, and lie in the span of `l`. -/
structure Echelon.Inside (e : Echelon) (l : List Fn) : Prop where
  valid : e.Valid
  inside : ∀ v ∈ e.rows, Span l v

namespace Echelon.Inside
variable {e : Echelon} {l : List Fn}

theorem nil : Echelon.nil.Inside l := ⟨trivial, nofun⟩

theorem insert (h : e.Inside l) {v : Vec} (new : Span l v.get) : (e.insert v).Inside l :=
  have basis := h.valid.basisOf.insert v
  ⟨basis.valid, basis.least l (by have := h.inside; grind)⟩

theorem insertAll (h : e.Inside l) {n : Nat} {v : Nat → Vec} (new : ∀ i, Span l (v i).get) :
    (e.insertAll n v).Inside l := by
  induction n with
  | zero => exact h
  | succ n ih => exact ih.insert (new n)

theorem size_le (h : e.Inside l) : e.size ≤ l.length := h.valid.basisOf.size_le h.inside

end Echelon.Inside
end Mmcheck
