import Mmcheck.Facts

/-! One frame of a counting tree, and the steps that lower its `high`. There is no algebra here:
a decomposition is known by its profile, the list of the numbers of its points. -/

namespace Mmcheck.Counting

/-- Profiles of `r` points, each below `P`. -/
structure Setting (P : Nat) where
  r : Nat
  Profile : List Nat → Prop
  length : ∀ x, Profile x → x.length = r
  inside : ∀ x, Profile x → ∀ p ∈ x, p < P

variable {P : Nat} {S : Setting P} {path : List Nat}

@[inline] def entry (v : Vector Int P) (p : Nat) : Int := if h : p < P then v[p] else 0

theorem entry_set (v : Vector Int P) {p : Nat} (h : p < P) (value : Int) (k : Nat) :
    entry (v.set p value) k = if k = p then value else entry v k := by
  simp only [entry]; grind

theorem entry_replicate (value : Int) {p : Nat} (h : p < P) :
    entry (Vector.replicate P value) p = value := by simp [entry, h]

theorem sum_count {x : List Nat} (inside : ∀ p ∈ x, p < P) (load : Nat → Nat) :
    sum P (fun p => (load p * x.count p : Int)) = (x.map load).sum := by
  induction x with
  | nil => simp
  | cons k x ih =>
    have one : sum P (fun p => if p = k then (load p : Int) else 0) = load k := by
      rw [sum_single k] <;> grind
    rw [List.map_cons, List.sum_cons, Int.natCast_add, ← ih (by grind), ← one, ← sum_add]
    exact sum_congr fun p _ => by rw [List.count_cons]; split <;> grind

/-- `Σ xₚ ≤ limit` over the points of the row. Each is listed as often as its load says. -/
structure Row (S : Setting P) where
  points : Array (Fin P)
  limit : Int
  holds : ∀ x, S.Profile x → (points.toList.map fun p => (x.count p.val : Int)).sum ≤ limit

@[specialize] def listLoads (load : Nat → Nat) : (n : Nat) → n ≤ P → Array (Fin P)
  | 0, _ => #[]
  | n + 1, h =>
    let before := listLoads load n (by omega)
    (load n).repeat (·.push ⟨n, h⟩) before

theorem sum_listLoads (load : Nat → Nat) (x : Nat → Int) (n : Nat) (h : n ≤ P) :
    ((listLoads load n h).toList.map fun p => x p.val).sum = sum n fun p => load p * x p := by
  induction n with
  | zero => rfl
  | succ n ih =>
    simp only [listLoads, sum, ← ih (by omega)]
    induction load n with
    | zero => simp [Nat.repeat]
    | succ k ih => simp [Nat.repeat, ih]; grind

@[inline] def Row.ofLoads (load : Nat → Nat) (limit : Int)
    (holds : ∀ x, S.Profile x → (x.map load).sum ≤ limit) : Row S :=
  ⟨listLoads load P (Nat.le_refl P), limit, fun x profile => by
    rw [sum_listLoads load fun p => x.count p, sum_count (S.inside x profile)]
    exact holds x profile⟩

/-- The candidates that are points, pass the test, and are above all that were kept before. -/
@[inline] def ascending (test : Nat → Bool) (candidates : Array Nat) : Array (Fin P) :=
  candidates.foldl (init := .emptyWithCapacity candidates.size) fun kept p =>
    if h : p < P ∧ kept.back?.all (·.val < p) ∧ test p then kept.push ⟨p, h.1⟩ else kept

theorem sum_ascending (test : Nat → Bool) (candidates : Array Nat) (x : List Nat) :
    ((ascending (P := P) test candidates).toList.map fun p => (x.count p.val : Int)).sum ≤
      x.countP test := by
  have step (next p : Nat) (le : next ≤ p) (passes : test p) :
      x.countP (fun k => k < next && test k) + x.count p ≤
        x.countP fun k => k < p + 1 && test k := by
    induction x <;> grind
  refine Int.le_trans (Array.foldl_induction (motive := fun _ (kept : Array (Fin P)) =>
      (kept.toList.map fun p => (x.count p.val : Int)).sum ≤
        x.countP fun k => k < kept.back?.elim 0 (·.val + 1) && test k)
    (by simp) fun i kept ih => ?_) (Int.ofNat_le.2 (List.countP_mono_left (by simp)))
  split
  · rename_i h
    have := step (kept.back?.elim 0 (·.val + 1)) _ (by cases last : kept.back? <;> grind) h.2.2
    simp only [Array.toList_push, List.map_append, List.sum_append, List.map_singleton,
      List.sum_singleton, Array.back?_push, Option.elim_some]
    omega
  · exact ih

/-- A permutation of the points that takes counts to counts. -/
structure Mirror (S : Setting P) where
  move : Vector (Fin P) P
  holds : ∀ x, S.Profile x → ∃ y, S.Profile y ∧ ∀ p (h : p < P), y.count p = x.count move[p].val

/-- `Σ costₚ·xₚ ≤ budget` -/
structure Combination (S : Setting P) where
  costs : Vector Int P
  budget : Int
  holds : ∀ x, S.Profile x → sum P (fun p => entry costs p * x.count p) ≤ budget

def Combination.floor (S : Setting P) (floor : Nat) : Combination S :=
  ⟨.replicate P (-floor), -floor * S.r, fun x profile => by
    have total := sum_count (S.inside x profile) fun _ => 1
    simp only [List.map_const', List.sum_replicate_nat, S.length x profile, Nat.mul_one] at total
    rw [← total, mul_sum]
    exact sum_le_sum fun p h => by rw [entry_replicate _ h]; grind⟩

def Combination.add (total : Combination S) (multiplier : Nat) (row : Row S) : Combination S :=
  let amount : Int := multiplier
  let raise (costs : Vector Int P) (p : Fin P) := costs.set p (costs[p] + amount)
  ⟨row.points.foldl raise total.costs, total.budget + amount * row.limit, fun x profile => by
    have added (l : List (Fin P)) (costs : Vector Int P) :
        sum P (fun p => entry (l.foldl raise costs) p * x.count p) =
          sum P (fun p => entry costs p * x.count p) +
            amount * (l.map fun p => (x.count p.val : Int)).sum := by
      induction l generalizing costs with
      | nil => simp
      | cons k l ih =>
        have one : sum P (fun p => if p = k then amount * x.count p else 0) =
            amount * x.count k.val := by rw [sum_single k.val] <;> grind
        rw [List.foldl_cons, ih, List.map_cons, List.sum_cons, Int.mul_add, ← Int.add_assoc, ← one,
          ← sum_add]
        congr 1
        exact sum_congr fun p h => by simp only [raise, entry_set]; grind [entry]
    rw [← Array.foldl_toList, added]
    exact Int.add_le_add (total.holds x profile)
      (Int.mul_le_mul_of_nonneg_left (row.holds x profile) (Int.natCast_nonneg _))⟩

/-- No profile contains the path. -/
def Setting.Excludes (S : Setting P) (path : List Nat) : Prop :=
  ∀ x, S.Profile x → ¬ Contains x path

abbrev Low (P : Nat) (path : List Nat) :=
  {low : Vector Int P // ∀ p < P, entry low p = path.count p}

/-- The invariant: every profile with `x ≥ low` has `x ≤ high`. -/
abbrev High (S : Setting P) (path : List Nat) :=
  {high : Vector Int P // ∀ x, S.Profile x → Contains x path → ∀ p < P, x.count p ≤ entry high p}

@[inline] def lowerTo (high : High S path) (p : Nat) (lt : p < P) (bound : Int)
    (holds : ∀ x, S.Profile x → Contains x path → x.count p ≤ bound) : High S path :=
  if high.val[p] ≤ bound then high else
    ⟨high.val.set p bound, by have := high.property; simp only [entry_set]; grind⟩

/-- Lowers `high` at each point to at most `bound`. -/
@[inline] def lowerAll (high : High S path) (bound : Nat → Int)
    (holds : ∀ x, S.Profile x → Contains x path → ∀ p < P, x.count p ≤ bound p) : High S path :=
  P.fold (init := high) fun p lt high => lowerTo high p lt (bound p) fun x a b => holds x a b p lt

private theorem slack_le_sum {α : Type} {l : List α} {f g : α → Int} (le : ∀ a ∈ l, f a ≤ g a) :
    (l.map f).sum ≤ (l.map g).sum ∧ ∀ a ∈ l, g a - f a ≤ (l.map g).sum - (l.map f).sum := by
  induction l with
  | nil => simp
  | cons a l ih => have := ih (by grind); simp only [List.map_cons, List.sum_cons]; grind

/-- A row with no room left allows no further term at the points that load it. -/
def saturate (low : Low P path) (high : High S path) (row : Row S) : High S path :=
  if full : row.limit ≤ row.points.foldl (fun total p => total + entry low.val p.val) 0 then
    row.points.size.fold (init := high) fun i _ high =>
      lowerTo high row.points[i] row.points[i].isLt (entry low.val row.points[i])
        fun x profile contains => by
          rw [← Array.foldl_toList, ← List.foldl_map (g := (· + ·)), ← List.sum_eq_foldl] at full
          have := (slack_le_sum (l := row.points.toList) (f := fun p => entry low.val p.val)
            (g := fun p => x.count p.val) fun p _ => by
              have := low.property p p.isLt; have := contains p; omega).2 row.points[i] (by simp)
          have := row.holds x profile
          omega
  else high

/-- The least that the costs can come to between `low` and `high`. -/
def least (low high costs : Vector Int P) : Int :=
  P.fold (init := 0) fun p _ total => total + costs[p] * if 0 < costs[p] then low[p] else high[p]

theorem least_eq (low high costs : Vector Int P) : least low high costs =
    sum P fun p => entry costs p * if 0 < entry costs p then entry low p else entry high p := by
  have fold (f : Nat → Int) (n : Nat) : sum n f = n.fold (fun p _ total => total + f p) 0 := by
    induction n <;> simp [sum, *]
  rw [fold, least]; congr; funext p lt; simp [entry, lt]

theorem least_le (low : Low P path) (high : High S path) (total : Combination S) {x : List Nat}
    (profile : S.Profile x) (contains : Contains x path) :
    least low.val high.val total.costs ≤ total.budget ∧ ∀ p < P, 0 < entry total.costs p →
      (x.count p - entry low.val p) * entry total.costs p ≤
        total.budget - least low.val high.val total.costs := by
  have slack (f g : Nat → Int) (n : Nat) (le : ∀ p < n, f p ≤ g p) :
      sum n f ≤ sum n g ∧ ∀ p < n, g p - f p ≤ sum n g - sum n f := by
    induction n with
    | zero => simp [sum]
    | succ n ih => have := ih (by grind); have := le n; simp only [sum]; grind
  have := slack (fun p => entry total.costs p *
      if 0 < entry total.costs p then entry low.val p else entry high.val p)
    (fun p => entry total.costs p * x.count p) P fun p lt => by
      split
      · exact Int.mul_le_mul_of_nonneg_left
          (by have := low.property p lt; have := contains p; omega) (by omega)
      · exact Int.mul_le_mul_of_nonpos_left (by omega) (high.property x profile contains p lt)
  have budget := total.holds x profile
  rw [least_eq]
  refine ⟨Int.le_trans this.1 budget, fun p lt costly => ?_⟩
  have := this.2 p lt
  simp only [costly, ite_true] at this
  grind

def tighten (low : Low P path) (high : High S path) (total : Combination S) : High S path :=
  let spare := total.budget - least low.val high.val total.costs
  P.fold (init := high) fun p lt lowered =>
    if costly : 0 < entry total.costs p then
      lowerTo lowered p lt (max (-1) (entry low.val p + spare / entry total.costs p))
        fun x profile contains => by
          have : _ ≤ spare / _ := Int.le_ediv_of_mul_le costly
            ((least_le low high total profile contains).2 p lt costly)
          omega
    else lowered

def refute (low : Low P path) (high : High S path) (total : Combination S) :
    Proves (S.Excludes path) := do
  let value := least low.val high.val total.costs
  let ⟨over⟩ ← establish (total.budget < value)
    s!"the multipliers give {value} <= {total.budget}, which is no contradiction"
  return ⟨fun _ profile contains => Int.not_le.2 over (least_le low high total profile contains).1⟩

def close (low : Low P path) (high : High S path) : Proves (S.Excludes path) := do
  let ⟨crossed⟩ ← establish (¬ allBelow (fun p => entry low.val p ≤ entry high.val p) P)
    "no point is assumed more often than it is allowed"
  return ⟨fun x profile contains => crossed <| allBelow_iff.2 fun p lt => by
    have := low.property p lt; have := high.property x profile contains p lt; have := contains p
    grind⟩

/-- The counts `p ↦ x (π p)` are a profile's too, so the fact of any frame applies to them. -/
def mirror {other : List Nat} (low : Low P path) (high : High S path) (source : High S other)
    (π : Mirror S) : Check (High S path) := do
  let ⟨applies⟩ ← establish
    (∀ p ∈ other, if h : p < P then other.count p ≤ entry low.val π.move[p] else False)
    "the mirror does not put the points of the frame among the assumed"
  return P.fold (init := high) fun p lt high =>
    lowerTo high π.move[p] π.move[p].isLt (entry source.val p) fun x profile contains => by
      obtain ⟨y, moved, counts⟩ := π.holds x profile
      refine counts p lt ▸ source.property y moved (fun k => ?_) p lt
      by_cases listed : k ∈ other
      · have := applies k listed
        split at this
        · rename_i lt
          have := low.property _ π.move[k].isLt; have := contains π.move[k]; have := counts k lt
          omega
        · contradiction
      · simp [List.count_eq_zero.2 listed]

end Mmcheck.Counting
