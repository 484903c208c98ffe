import Mmcheck.Symmetry
import Mmcheck.Rules.Span.Search

/-! Lists of matrices of rank one whose span holds the slices, and the maps that permute them. -/

namespace Mmcheck.Spanning
variable [Modulus]

/-- A space `V` of matrices of `height × width`, each flattened row by row. -/
structure Core where
  (height width : Nat)
  V : Echelon
  valid : V.Valid

theorem exists_shorter {l : List Vec} (dependent : ¬ Independent (l.map Vec.get)) :
    ∃ k ⊆ l, k.length < l.length ∧ ∀ v ∈ l, Span (k.map Vec.get) v.get := by
  induction l with
  | nil => exact absurd trivial dependent
  | cons u l ih =>
    by_cases spanned : Span (l.map Vec.get) u.get
    · exact ⟨l, by simp, by simp,
        List.forall_mem_cons.2 ⟨spanned, fun v listed => .mem (List.mem_map_of_mem listed)⟩⟩
    · obtain ⟨k, subset, shorter, spans⟩ := ih fun h => dependent ⟨spanned, h⟩
      exact ⟨u :: k, by grind, by simpa,
        List.forall_mem_cons.2 ⟨.head, fun v listed => (spans v listed).cons⟩⟩

namespace Core
variable (core : Core)

def flat (M : Nat → Fn) : Fn := fun j =>
  if j < core.height * core.width then M (j / core.width) (j % core.width) else 0

def RankOne (v : Fn) : Prop := ∃ b c : Fn, v = core.flat fun x y => b x * c y

structure Cover (matrices : List Vec) : Prop where
  rankOne : ∀ m ∈ matrices, core.RankOne m.get
  spans : ∀ v ∈ core.V.rows, Span (matrices.map Vec.get) v

/-- Every cover has at least `r` matrices. -/
def Needs (r : Nat) : Prop := ∀ matrices, core.Cover matrices → r ≤ matrices.length

theorem needs_size : core.Needs core.V.size := fun _ cover => by
  simpa using core.valid.independent.length_le cover.spans

/-- One matrix of rank one for each pair of points. -/
@[nospecialize] def items : List Item :=
  let columns := pointsOf (units core.width)
  (pointsOf (units core.height)).flatMap fun b => columns.map fun c =>
    let matrix := Vec.ofFn (core.height * core.width) fun j =>
      b.get (j / core.width) * c.get (j % core.width)
    ⟨matrix, core.V.reduce matrix⟩

theorem items_complete {m : Fn} (rankOne : core.RankOne m) :
    (∀ j, m j = 0) ∨ ∃ i ∈ core.items, ∃ c ≠ (0 : F),
      m = (fun j => c * i.matrix.get j) ∧ i.key = core.V.reduce i.matrix := by
  obtain ⟨b, c, rfl⟩ := rankOne
  have cut : (core.flat fun x y => b x * c y) =
      core.flat fun x y => truncate core.height b x * truncate core.width c y := by
    funext j
    unfold flat; split <;> rename_i inside
    · have positive : 0 < core.width := Nat.pos_of_ne_zero (by grind)
      simp [truncate, Nat.mod_lt j positive, (Nat.div_lt_iff_lt_mul positive).2 inside]
    · rfl
  rw [cut]
  rcases pointsOf_complete (span_units core.height b) with zero | ⟨x, isRow, s, sameRow⟩
  · exact .inl (by simp [flat, zero])
  rcases pointsOf_complete (span_units core.width c) with zero | ⟨y, isColumn, t, sameColumn⟩
  · exact .inl (by simp [flat, zero])
  by_cases zero : s * t = 0
  · exact .inl (by simp only [flat, sameRow, sameColumn]; grind)
  refine .inr ⟨_, List.mem_flatMap.2 ⟨x, isRow, List.mem_map_of_mem isColumn⟩, s * t, zero, ?_, rfl⟩
  funext j
  simp only [flat, sameRow, sameColumn, Vec.get_ofFn]; grind

variable {core} in
/-- A shortest cover is independent, so the search would find it. -/
theorem Cover.solution {e : Nat} {matrices : List Vec} {kept : List Item}
    (cover : core.Cover matrices)
    (needs : core.Needs (core.V.size + e)) (short : matrices.length ≤ core.V.size + e)
    (used : ∀ m ∈ matrices, ∀ i ∈ core.items, Parallel i.matrix.get m.get → i ∈ kept) :
    Solution (core.V.size + e) e .nil kept (matrices.map Vec.get) core.V.residue where
  valid := trivial
  length := by simpa using needs _ cover
  independent := Classical.byContradiction fun dependent => by
    obtain ⟨k, subset, shorter, spans⟩ := exists_shorter dependent
    have := needs k ⟨fun m listed => cover.rankOne m (subset listed),
      fun v listed => (cover.spans v listed).trans (List.forall_mem_map.2 spans)⟩
    omega
  small := by
    obtain ⟨gens, fewer, spans⟩ := shrink core.V core.valid.independent cover.spans
      fun u listed => core.valid.residue_eq_zero (.mem listed)
    exact ⟨gens, by rw [Echelon.length_rows] at fewer; omega, fun m listed => spans m (.mem listed)⟩
  covered := List.forall_mem_map.2 fun m listed l _ spans => by
    obtain zero | ⟨i, member, c, nonzero, same, key⟩ := core.items_complete (cover.rankOne m listed)
    · exact Span.zero.congr zero
    have along : Parallel i.matrix.get m.get := ⟨c, nonzero, same⟩
    refine same ▸ (spans i (used m listed i member along) ?_).smul c
    rw [key, Echelon.get_reduce]; exact along.map core.V.linear

/-- `M ↦ U·M·W` -/
@[nospecialize] def move (U W : Mat) (v : Vec) : Vec :=
  .join core.height core.width ((U.mul (v.unflatten core.height core.width)).mul W).row

def moveFn (U W : Mat) (v : Fn) : Fn :=
  core.flat <| sandwich U W core.height fun x y =>
    if x < core.height ∧ y < core.width then v (x * core.width + y) else 0

theorem get_move (U W : Mat) (v : Vec) : (core.move U W v).get = core.moveFn U W v.get := by
  have height : (v.unflatten core.height core.width).height = core.height := by simp [Vec.unflatten]
  funext j
  simp only [move, moveFn, flat, Vec.get_join, Mat.get_row, get_sandwich, height,
    ← Vec.get_unflatten]

theorem moveFn_linear (U W : Mat) : Linear (core.moveFn U W) := by
  intro u c v j
  simp only [moveFn, flat]; split
  · simp only [sandwich, pullback, mul_sum, ← sum_add]
    exact sum_congr fun _ _ => sum_congr (by grind)
  · simp

theorem moveFn_rankOne (U W : Mat) {v : Fn} (h : core.RankOne v) :
    core.RankOne (core.moveFn U W v) := by
  obtain ⟨b, c, rfl⟩ := h
  refine ⟨pullback core.height U.get b,
    pullback W.height (fun y k => W.get k y) (truncate core.width c), congrArg core.flat ?_⟩
  funext x y
  simp only [sandwich, pullback, mul_sum, sum_mul]
  refine sum_congr fun k _ => sum_congr fun i lt => ?_
  by_cases inside : k < core.width
  · have : (i + 1) * core.width ≤ core.height * core.width := Nat.mul_le_mul_right _ lt
    simp only [flat, truncate, place_div_mod i inside]; grind
  · simp [truncate, inside]

/-- Whether `V` lies in its image. -/
def keeps (U W : Mat) : Bool :=
  let image := insertEach .nil (core.V.vecs.map (core.move U W))
  core.V.vecs.all fun v => (image.reduce v).isZero

variable {core} in
theorem Cover.move {U W : Mat} {matrices : List Vec} (cover : core.Cover matrices)
    (keeps : core.keeps U W) : core.Cover (matrices.map (core.move U W)) where
  rankOne := List.forall_mem_map.2 fun m listed =>
    core.get_move U W m ▸ core.moveFn_rankOne U W (cover.rankOne m listed)
  spans := core.V.map_vecs ▸ List.forall_mem_map.2 fun v listed => by
    have basis := insertEach_basis .nil (core.V.vecs.map (core.move U W))
    have inImage := List.all_eq_true.1 keeps v listed
    rw [Vec.isZero_iff, Echelon.get_reduce, ← basis.valid.span_iff] at inImage
    refine inImage.trans (basis.least _ ?_)
    rintro _ (⟨_, moved, rfl⟩ | ⟨⟨⟩⟩)
    obtain ⟨u, listed, rfl⟩ := List.mem_map.1 moved
    have := (cover.spans u.get (core.V.map_vecs ▸ List.mem_map_of_mem listed)).map
      (core.moveFn_linear U W)
    simpa only [List.map_map, Function.comp_def, get_move] using this

end Core
end Mmcheck.Spanning
