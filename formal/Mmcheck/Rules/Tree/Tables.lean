import Mmcheck.Algebra.Permutation
import Mmcheck.Rules.Completion
import Mmcheck.Rules.Tree.Stack

/-! The tables that the steps of a counting tree cite: rows, mirrors and roots. -/

namespace Mmcheck.Counting
variable [Modulus] {problem : Problem} {assumed : Prop}

/-- A subspace with its points, for which `R(T_S) ≥ r` is known. -/
structure Goal (problem : Problem) (assumed : Prop) where
  S : Subspace problem
  r : Nat
  points : Mat
  points_eq : points = Mmcheck.points S.Z.na
  previous : assumed → AtLeast S.Z.get r

namespace Goal
variable (goal : Goal problem assumed)

def setting : Setting goal.points.height where
  r := goal.r
  Profile x := assumed ∧ IsProfile goal.S.Z goal.r x
  length _ h := h.2.length
  inside _ h := goal.points_eq ▸ h.2.inside

variable {goal} in
theorem splits {x : List Nat} (h : goal.setting.Profile x) :
    Splits (x.map goal.points.get) goal.S.Z.get := goal.points_eq ▸ h.2.splits

/-- The numbers of the points of `d` entries that vanish on the rows of `C`, in increasing order,
since the relations among its columns come out in reduced form. Whoever uses them tests them. -/
@[nospecialize] def vanishingPoints (C : Mat) (d : Nat) : Array Nat :=
  let tagged := Mat.ofFn d (d + C.height) fun j i =>
    if d ≤ i then C.get (i - d) j else if i = j then 1 else 0
  mapPoints pointNumber ((tagged.echelon.relations d).map (·.window 0 d))

/-- The terms that do not vanish on the image of the source decompose it. -/
@[nospecialize] def capacityRow (source : Bound problem assumed) (basis : Mat)
    (same : basis = problem.basis source.basis) (g : Symmetry problem.T) :
    Check (Row goal.setting) := do
  let ⟨C, restricts⟩ ← goal.S.coordinates g basis
  let d := goal.S.Z.na
  let vanishes (p : Nat) := allBelow (fun s => Vec.dot d (C.row s) (goal.points.row p) = 0) C.height
  return ⟨ascending vanishes (vanishingPoints C d), goal.r - source.lower, fun x profile => by
    refine Int.le_trans (sum_ascending ..) ?_
    have split := restricts _ (splits profile)
    rw [List.map_map, same] at split
    have kept := source.holds profile.1 _ <| split.rescale (g := pullback d C.get ∘ goal.points.get)
      (!vanishes ·) fun p _ => by
        by_cases zero : vanishes p
        · refine ⟨0, fun s => ?_, .inr rfl⟩
          by_cases lt : s < C.height
          · simpa [Vec.dot_eq, pullback] using allBelow_iff.1 zero s lt
          · simp [pullback, Mat.get_beyond (Nat.not_lt.1 lt)]
        · exact ⟨1, by simp [d], by simp [zero]⟩
    have total := List.length_eq_countP_add_countP vanishes (l := x)
    have := profile.2.length
    simp only [List.length_map, ← List.countP_eq_length_filter, Bool.not_eq_true,
      Bool.decide_eq_false] at kept total
    omega⟩

/-- The pencil lemma, subtracted from `r` times the greatest possible rank. -/
@[nospecialize] def pencilRow (Φ : Cube) : Row goal.setting :=
  let most := min Φ.nb Φ.nc
  let weight (p : Nat) := Φ.weight (goal.points.row p)
  .ofLoads (most - weight ·) ((most * goal.r : Nat) - (Φ.flatten goal.S.Z).rank) fun x profile => by
    have bound := pencil_lemma Φ goal.S.Z.nb goal.S.Z.nc weight (splits profile)
      fun p _ => Φ.rankLE_weight _
    have bound := Mat.rank_le (Φ.get_flatten _ ▸ bound)
    have light (p : Nat) : weight p ≤ most := Mat.rank_le (Φ.get_eval _ ▸ Φ.rankLE_min _)
    have total (x : List Nat) :
        (x.map (most - weight ·)).sum + (x.map weight).sum = most * x.length := by
      induction x with
      | nil => rfl
      | cons p x ih => have := light p; simp [Nat.mul_succ]; omega
    have := profile.2.length ▸ total x
    omega

def readRows (earlier : Earlier problem assumed) (tree : Tree) : Check (Rows goal.setting) := do
  let Z := goal.S.Z
  let P := goal.points.height
  let count := tree.sources.count +
    (tree.pencils.map fun f => f.entries.count / (Z.na * f.rows * f.columns)).sum
  within "number of rows" count (2 ^ 18)
  within "tree table" (count * P) (2 ^ 26)
  let entries := (tree.pencils.map (·.entries.count / Z.na)).sum
  within "pencil work" (entries * (P * Z.na + (Z.nb * Z.nc) ^ 2)) (2 ^ 26)
  let pencils ← readPencils tree.pencils Z
  let sources ← tree.sources.unpack
  let carriers ← tree.carriers.exactly (sources.size * problem.symmetryLength)
  let mut rows : Array (Row goal.setting) := #[]
  for h : i in [0:sources.size] do
    let row ← located s!"row {i}" do
      let source ← earlier.bound sources[i]
      goal.capacityRow source _ rfl (← problem.symmetryAt carriers i)
    rows := rows.push row
  return .ofArray (rows ++ pencils.map goal.pencilRow)

/-- A symmetry that maps `S` into itself sends the point `p` to the point of `p ∘ g`. -/
@[nospecialize] def mirrorOf (g : Symmetry problem.T) : Check (Mirror goal.setting) := do
  let ⟨C, restricts⟩ ← goal.S.coordinates g goal.S.basis
  let P := goal.points.height
  let d := goal.S.Z.na
  let images := (C.transpose d).pointImages d
  let ⟨move, size, moves⟩ ← tabulate (α := Fin P) (p := fun p to =>
      ∃ c : F, ∀ s, pullback d C.get (goal.points.get p) s = c * goal.points.get to s) P
        fun p _ => do
    let ⟨found⟩ ← establish (images.getD p P < P) "it does not permute the points"
    return ⟨⟨_, found⟩, by
      obtain ⟨c, same⟩ := (C.transpose d).pointImages_spec (n := d) (p := p) (to := images.getD p P)
        (by rw [Array.getD_eq_getD_getElem?] at *; grind)
        (by rwa [← height_points, ← goal.points_eq])
      refine ⟨c, fun s => ?_⟩
      rw [← goal.points_eq] at same
      exact .trans (sum_congr (by simp +contextual)) (same s)⟩
  let π (p : Nat) : Nat := if h : p < move.size then move[p].val else 0
  let back := P.fold (init := Array.replicate P 0) fun p _ back => back.setIfInBounds (π p) p
  let ⟨undone⟩ ← establish (allBelow (fun p => back.getD (π p) 0 = p) P)
    "it does not permute the points"
  return ⟨⟨move, size⟩, fun x profile => by
    have inside (p : Nat) (lt : p < P) : π p < P := by grind
    simp only [allBelow_iff, decide_eq_true_eq] at undone
    have closed (x : List Nat) (profile : goal.setting.Profile x) :
        goal.setting.Profile (x.map π) := by
      have small := goal.setting.inside x profile
      have split := restricts _ (splits profile)
      rw [List.map_map, goal.S.basis_eq, ← Problem.tensor, ← goal.S.Z_eq] at split
      have split := split.rescale (g := goal.points.get ∘ π) (fun _ => true) fun p listed =>
        have lt : p < move.size := Nat.lt_of_lt_of_eq (small p listed) size.symm
        (moves p lt).imp fun _ h => ⟨by simpa [π, lt] using h, .inl rfl⟩
      refine ⟨profile.1, by simpa using profile.2.length, ?_, ?_⟩ <;> rw [← goal.points_eq]
      · exact List.forall_mem_map.2 fun p listed => inside p (small p listed)
      · rwa [List.filter_eq_self.2 fun _ _ => rfl, ← List.map_map] at split
    obtain ⟨y, moved, counts⟩ := closed_under_inverse inside
      (fun p hp k hk same => by rw [← undone p hp, same, undone k hk])
      goal.setting.inside closed profile
    exact ⟨y, moved, fun p lt => by simpa [π, size, show p < P from lt] using counts p lt⟩⟩

def readMirrors (mirrors : Packed) : Check (Array (Mirror goal.setting)) := do
  let count ← mirrors.rowCount problem.symmetryLength
  within "tree table" (count * goal.points.height) (2 ^ 26)
  let table ← mirrors.unpack
  (Array.range count).mapM fun i => located s!"mirror {i}" do
    goal.mirrorOf (← problem.symmetryAt table i)

omit [Modulus] in
theorem exists_rest {x path : List Nat} (contains : Contains x path) :
    ∃ rest, x.Perm (path ++ rest) := by
  induction path generalizing x with
  | nil => exact ⟨x, .refl x⟩
  | cons p path ih =>
    have listed : p ∈ x := List.count_pos_iff.1 (by have := contains p; grind)
    obtain ⟨rest, same⟩ := ih (x := x.erase p) fun k => by have := contains k; grind
    exact ⟨rest, (List.perm_cons_erase listed).trans (same.cons p)⟩

def checkRoots (completion : Completion) (paths : Array (List Nat)) :
    Check (Array {path : List Nat // goal.setting.Excludes path}) := do
  let known (path : List Nat) := path.reverse.map goal.points.row
  let ⟨excluded⟩ ← located "completion"
    (checkCompletion goal.S.Z goal.r completion (paths.map known))
  return paths.attachWith _ fun path listed x profile contains => by
    obtain ⟨rest, same⟩ := exists_rest contains
    have same := same.trans ((List.reverse_perm path).symm.append_right rest)
    refine excluded (goal.previous profile.1) _ (Array.mem_map_of_mem listed)
      (rest.map goal.points.get)
      (by simpa [known, profile.2.length] using same.length_eq.symm) ?_
    simpa [known, Function.comp_def] using (splits profile).perm (same.map _)

/-- A shortest decomposition has no zero first factor, so it has a profile. -/
theorem raises (excluded : goal.setting.Excludes []) (h : assumed) :
    AtLeast goal.S.Z.get (goal.r + 1) := by
  intro l split
  let Z := goal.S.Z
  have cut := (split.mapFirst (truncate_linear Z.na)).congr (W := Z.get) fun s x y => by
    have := @Cube.get_beyond _ Z s x y
    simp only [truncate]; grind
  obtain ⟨number, scaled⟩ := Classical.axiomOfChoice (points_complete Z.na)
  let keep (a : Fn) : Bool := number a < (Mmcheck.points Z.na).height
  have kept := cut.rescale (g := (Mmcheck.points Z.na).get ∘ number) keep
    fun a _ => by simpa [keep] using scaled a
  have enough := goal.previous h _ kept
  have fewer := List.length_filter_le keep l
  rw [List.length_map] at enough
  refine Nat.lt_of_not_le fun short => excluded ((l.filter keep).map number)
    ⟨h, by rw [List.length_map]; omega, ?_, by rwa [List.map_map]⟩ fun _ => Nat.zero_le _
  exact List.forall_mem_map.2 fun a listed => by simpa [keep] using (List.mem_filter.1 listed).2

end Goal
end Mmcheck.Counting
