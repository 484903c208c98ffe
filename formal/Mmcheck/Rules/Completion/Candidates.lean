import Mmcheck.Rules.Completion.Conditions

/-! The candidates of a node: the pairs `(b, c)` that pass its three tests. -/

namespace Mmcheck.Completion
variable [Modulus]

/-- The equations of one kind from all pencils of excess 0. -/
@[inline] def tightSystem (equations : Condition → List Vec) (given : List Condition) : Echelon :=
  given.foldl (fun e condition => if condition.tight then e.insertList (equations condition) else e)
    .nil

theorem tightSystem_solved {equations : Condition → List Vec} {given : List Condition} {n : Nat}
    {x : Fn} (holds : ∀ k ∈ given, k.tight → ∀ g ∈ equations k, inner n g.get x = 0) :
    (tightSystem equations given).SolvedBy n x :=
  List.foldlRecOn (motive := (Echelon.SolvedBy · n x)) _ _ .nil fun _ solved k mem => by
    split
    · exact solved.insertList (holds k mem ‹_›)
    · exact solved

/-- A condition, laid out for trying many `b`. -/
structure Prepared where
  condition : Condition
  constant : Vec
  /-- What each entry of `b` adds to the equation in `(1, c)` of excess 0. -/
  columns : Mat

@[nospecialize] def Condition.prepared (condition : Condition) (Z : Cube) : Prepared :=
  ⟨condition, .smul condition.α (.unit 0),
    .ofRows (if condition.tight then Z.nb else 0) fun x => equation Z.nc 0 (condition.form.get · x)⟩

/-- Once `b` is chosen, a condition is a set of equations in `(1, c)`. They join those of `e`,
unless its newest says `1 = 0` already. -/
@[nospecialize] def Prepared.givenSecond (prepared : Prepared) (nb : Nat) (b : Vec) (e : Echelon) :
    Echelon :=
  if e matches .cons 0 .. then e
  else if prepared.condition.tight then
    e.insert (.accumulate b.get prepared.columns.row nb prepared.constant)
  else if prepared.condition.onSecond.all (Vec.dot nb · b = 0) then e
  else e.insertList prepared.condition.onThird

theorem Condition.Passes.givenSecond {condition : Condition} {Z : Cube} {b : Vec} {c : Fn}
    {e : Echelon} (passes : condition.Passes Z b.get c)
    (solved : e.SolvedBy (Z.nc + 1) (prepend 1 c)) :
    ((condition.prepared Z).givenSecond Z.nb b e).SolvedBy (Z.nc + 1) (prepend 1 c) := by
  have either {p : Prop} [Decidable p] {x y : Echelon}
      (yes : p → x.SolvedBy (Z.nc + 1) (prepend 1 c))
      (no : ¬ p → y.SolvedBy (Z.nc + 1) (prepend 1 c)) :
      (if p then x else y).SolvedBy (Z.nc + 1) (prepend 1 c) := by
    split <;> simp [*]
  refine either (fun _ => solved) fun _ => either (fun (tight : condition.tight) => ?_)
    fun (loose : ¬ condition.tight) => either (fun _ => solved) fun outside => ?_
  · refine solved.insert (.trans ?_ ((inner_equation ..).trans ((if_pos tight).mp passes).2.2))
    congr 1; funext k
    rw [Vec.get_accumulate, sum_congr
      (g := fun x => b.get x * (equation Z.nc 0 (condition.form.get · x)).get k)
      (by simp +contextual [prepared, tight])]
    by_cases zero : k = 0 <;> by_cases inside : k < Z.nc + 1 <;>
      simp [prepared, equation, prepend, inner, zero, inside, Lean.Grind.CommSemiring.mul_comm]
  · exact solved.insertList (((if_neg loose).mp passes).resolve_left
      (by simpa [prepared, inner, Vec.dot_eq] using outside))

/-- Only `c = 0` solves the system. Its size shows that; the rest of the test saves a proof. -/
@[nospecialize] def onlyZero (third : Echelon) (n : Nat) : Bool :=
  n ≤ third.size && (third.affineSolutions n).all Vec.isZero

/-- The equation `α + cᵀ·form·b = 0` is linear in `(1, c⊗b)`. -/
@[nospecialize] def Condition.linearised (condition : Condition) (Z : Cube) : Vec :=
  ((Vec.join Z.nc Z.nb condition.form.row).shift 1).addMul condition.α (.unit 0)

/-- Some combination of those equations says `1 = 0`. That spares trying each `b` in turn. -/
@[nospecialize] def contradictory (Z : Cube) (given : List Condition) : Bool :=
  let combined := (Mat.mk ((given.filter (·.tight)).map (·.linearised Z)).toArray).echelon
  (combined.reduce (.unit 0)).isZero

theorem not_contradictory {Z : Cube} {b c : Fn} {given : List Condition}
    (pass : ∀ k ∈ given, k.Passes Z b c) : ¬ contradictory Z given := by
  let Holds (g : Fn) :=
    g 0 + inner Z.nc (fun k => inner Z.nb (fun x => g (k * Z.nb + x + 1)) b) c = 0
  have closed : Closed Holds :=
    ⟨by simp [Holds, inner], fun _ => by simp only [Holds, inner_addMul]; grind⟩
  let M := Mat.mk ((given.filter (·.tight)).map (·.linearised Z)).toArray
  have holds : ∀ g ∈ M.rows.toList.map Vec.get, Holds g := by
    simp only [M, List.forall_mem_map, List.mem_filter]
    intro condition ⟨mem, tight⟩
    refine .trans ?_ ((if_pos tight).mp (pass condition mem)).2.2
    congr 1
    · simp [Condition.linearised]
    refine sum_congr fun k _ => congrArg (· * c k) (sum_congr fun x lt => ?_)
    have : k * Z.nb + x < Z.nc * Z.nb := by
      have := Nat.mul_le_mul_right Z.nb (show k + 1 ≤ Z.nc by omega); grind
    simp [Condition.linearised, Vec.get_join, this, Nat.mod_eq_of_lt lt,
      show (k * Z.nb + x) / Z.nb = k from Nat.div_eq_of_lt_le (by omega) (by grind)]
  intro zero
  rw [contradictory, Vec.isZero_iff, Echelon.get_reduce, ← M.echelon_basis.valid.span_iff] at zero
  have := (zero.trans (M.echelon_basis.least (M.rows.toList.map Vec.get) fun _ ⟨i, lt, same⟩ =>
    .mem (List.mem_map.2 ⟨M.rows[i], List.getElem_mem lt, by
      rw [same, ← Mat.get_row, Mat.row,
        dif_pos (show i < M.rows.size from lt)]; rfl⟩))).least closed holds
  simp [Holds, inner, F.zero_ne_one.symm] at this

/-- Each normalised `b` that solves `second` and passes test 3, with its system for `c`. -/
@[nospecialize] def seconds (node : Node) (given : List Condition) (maps : List Map)
    (second third : Echelon) : List (Vec × Echelon) :=
  let Z := node.residual
  let prepared := given.map (·.prepared Z)
  (second.solutions .zero 0 Z.nb).filterMap fun b =>
    if b.leading = 1 ∧ maps.all (·.allowsSecond Z b) then
      let system := prepared.foldl (fun e condition => condition.givenSecond Z.nb b e) third
      if system.solvable then some (b, system) else none
    else none

@[nospecialize] def pairs (Z : Cube) (maps : List Map) (systems : List (Vec × Echelon)) :
    List (Vec × Vec) :=
  systems.flatMap fun (b, system) =>
    -- A map that sends `b` to a later point allows every `c`.
    let close := maps.filter fun map => (times map.second Z.nb b).label ≤ b.code
    (system.affineSolutions Z.nc).filterMap fun c =>
      if !c.isZero ∧ close.all (·.allows Z b c) then some (b, c) else none

/-- The system for `b`: test 2, and the column spaces of excess 0. -/
@[nospecialize] def secondSystem (node : Node) (given : List Condition) : Echelon :=
  let start := node.repeatedPoint
  (tightSystem (·.onSecond) given).insertList
    ((List.range' start (node.residual.nb - start)).map Vec.unit)

@[nospecialize] def thirdSystem (given : List Condition) : Echelon := tightSystem (·.onThird) given

/-- The list holds the least pair, if the node has a completion at all. -/
def Covers (node : Node) (found : List (Vec × Vec)) : Prop :=
  ∀ b c, node.Least b c → ∃ pair ∈ found, node.Least pair.1 pair.2

namespace Node.Least
variable {node : Node} {b c : Vec} {given : List Condition}

theorem third_nonzero (h : node.Least b c) : ¬ c.isZero :=
  mt Vec.isZero_iff.1 (h.completes.nonzero h.shortest).2

theorem conditions (h : node.Least b c) (pencils : List Cube) :
    ∃ given, conditions node pencils = some given ∧
      ∀ k ∈ given, k.Passes node.residual b.get c.get := by
  have := mt Vec.isZero_iff_length.2 h.third_nonzero
  exact conditions_pass h.completes (by have := h.third_length; omega) pencils

private theorem truncate_eq {v : Vec} {n : Nat} (short : v.length ≤ n) : truncate n v.get = v.get :=
  funext fun i => by have := @Vec.get_beyond _ v i; grind [truncate]

theorem mem_second (h : node.Least b c) (pass : ∀ k ∈ given, k.Passes node.residual b.get c.get) :
    ∃ v ∈ (secondSystem node given).solutions .zero 0 node.residual.nb, v.get = b.get := by
  have short := h.repeatedPoint
  have solved : (secondSystem node given).SolvedBy node.residual.nb b.get := by
    refine (tightSystem_solved fun k mem tight => ?_).insertList
      (List.forall_mem_map.2 fun p mem => sum_eq_zero fun i _ => ?_)
    · exact ((if_pos tight).mp (pass k mem)).1
    · have := @Vec.get_beyond _ b i
      rw [List.mem_range'_1] at mem; rw [Vec.get_unit]; grind
  have := solved.mem_solutions (n := node.residual.nb) (known := 0) (start := .zero)
    (by funext; simp [truncate]) (by omega)
  rwa [truncate_eq (by unfold Node.repeatedPoint at short; omega)] at this

theorem mem_third (h : node.Least b c) {e : Echelon}
    (solved : e.SolvedBy (node.residual.nc + 1) (prepend 1 c.get)) :
    ∃ v ∈ e.affineSolutions node.residual.nc, v.get = c.get :=
  truncate_eq h.third_length ▸ solved.mem_affineSolutions

end Node.Least

theorem thirdSystem_solved {Z : Cube} {b c : Fn} {given : List Condition}
    (pass : ∀ k ∈ given, k.Passes Z b c) : (thirdSystem given).SolvedBy (Z.nc + 1) (prepend 1 c) :=
  tightSystem_solved fun k mem tight => ((if_pos tight).mp (pass k mem)).2.1

theorem covers_of_onlyZero {node : Node} {pencils : List Cube} {given : List Condition}
    (found : conditions node pencils = some given)
    (shut : onlyZero (thirdSystem given) node.residual.nc) : Covers node [] := fun b c h => by
  obtain ⟨_, same, pass⟩ := h.conditions pencils
  cases found.symm.trans same
  obtain ⟨v, mem, same⟩ := h.mem_third (thirdSystem_solved pass)
  exact absurd (List.all_eq_true.1 (Bool.and_eq_true _ _ ▸ shut).2 v mem)
    (h.congr rfl same).third_nonzero

theorem covers_pairs {node : Node} {pencils : List Cube} {maps : List Map} {given : List Condition}
    (found : conditions node pencils = some given) (fixed : maps.all (·.fixes node.residual)) :
    Covers node (pairs node.residual maps
      (seconds node given maps (secondSystem node given) (thirdSystem given))) := fun b c h => by
  obtain ⟨_, same, pass⟩ := h.conditions pencils
  cases found.symm.trans same
  obtain ⟨b, memB, sameB⟩ := h.mem_second pass
  rw [← sameB] at pass
  let system := (given.map (·.prepared node.residual)).foldl
    (fun e k => k.givenSecond node.residual.nb b e) (thirdSystem given)
  have solved : system.SolvedBy (node.residual.nc + 1) (prepend 1 c.get) :=
    List.foldlRecOn (motive := (Echelon.SolvedBy · _ _)) _ _ (thirdSystem_solved pass)
      fun _ solved => List.forall_mem_map.2 fun k mem => (pass k mem).givenSecond solved
  obtain ⟨c, memC, sameC⟩ := h.mem_third solved
  have h := h.congr sameB sameC
  have allowed (map : Map) (mem : map ∈ maps) :=
    Map.allows_least h (List.all_eq_true.1 fixed map mem)
  refine ⟨(b, c), List.mem_flatMap.2 ⟨(b, system), List.mem_filterMap.2 ⟨b, memB, ?_⟩,
    List.mem_filterMap.2 ⟨c, memC, if_pos ⟨?_, List.all_eq_true.2 fun map mem =>
      allowed map (List.mem_filter.1 mem).1⟩⟩⟩, h⟩
  · rw [if_pos ⟨h.normalised, List.all_eq_true.2 (Map.allowsSecond_of_allows <| allowed · ·)⟩]
    exact if_pos solved.solvable
  · simpa using h.third_nonzero

/-- The candidates in order. `allowance` is `2^e`, for the effort `e`. -/
@[nospecialize] def candidates (node : Node) (pencils : List Cube) (maps : List Map)
    (allowance : Nat) : Check {found // Covers node found} := do
  let Z := node.residual
  let ⟨fixed⟩ ← establish (maps.all (·.fixes Z)) "one of its maps does not fix the residual"
  match found : conditions node pencils with
  | none => return ⟨[], fun _ _ h => by have := h.conditions pencils; grind⟩
  | some given =>
    let third := thirdSystem given
    if shut : onlyZero third Z.nc then return ⟨[], covers_of_onlyZero found shut⟩ else
    let second := secondSystem node given
    let tooMany := "it has more solutions to try than its effort allows"
    require (second.count Z.nb ≤ allowance) tooMany
    if absurd : 16 < second.count Z.nb ∧ contradictory Z given then
      return ⟨[], fun _ _ h => by
        obtain ⟨_, same, pass⟩ := h.conditions pencils
        cases found.symm.trans same
        exact (not_contradictory pass absurd.2).elim⟩
    else
    let systems := seconds node given maps second third
    require ((systems.map (·.2.count Z.nc)).sum ≤ allowance) tooMany
    let sorted := (pairs Z maps systems).mergeSort fun (b, c) (b', c') => precedes b c b' c'
    return ⟨sorted, by
      simpa only [Covers, sorted, List.mem_mergeSort] using covers_pairs found fixed⟩

end Mmcheck.Completion
