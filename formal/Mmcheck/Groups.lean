/-! The places of an array of labels, grouped by label. A hash map would do, but it allocates for
each label, and then spends its time missing the cache. -/

namespace Mmcheck.Groups

/-- Each cell holds a label plus one, or 0. Proofs use only that a label decides its cell. -/
def cellOf (cells : Array Nat) (label : Nat) : Nat :=
  let rec probe (cell : Nat) : Nat → Nat
    | 0 => 0
    | fuel + 1 =>
      if h : cell < cells.size then
        if cells[cell] = 0 ∨ cells[cell] = label + 1 then cell else probe (cell + 1) fuel
      else probe 0 fuel
  probe (((label.toUInt64 * 0x9E3779B97F4A7C15) >>> 32).toNat % cells.size) (cells.size + 1)

theorem cellOf_le (cells : Array Nat) (label : Nat) : cellOf cells label ≤ cells.size := by
  have (cell fuel : Nat) : cellOf.probe cells label cell fuel ≤ cells.size := by
    induction fuel generalizing cell <;> grind [cellOf.probe]
  exact this ..

/-- The places from `link - 1` down. A link is a place plus one, or 0 at the end. -/
def chain (links : Array Nat) : (link : Nat) → List Nat
  | 0 => []
  | k + 1 => k :: chain links (min k (links.getD k 0))

/-- Links each place from `k` on to the last before it that has its cell, which `heads` holds. -/
@[specialize] def link (cell : Nat → Nat) (heads links : Array Nat) (k : Nat) :
    Nat → Array Nat × Array Nat
  | 0 => (heads, links)
  | left + 1 =>
    let c := cell k
    let last := heads.getD c 0
    link cell (heads.setIfInBounds c (k + 1)) (links.push last) (k + 1) left

theorem chain_push (links : Array Nat) (last : Nat) {link : Nat} (le : link ≤ links.size) :
    chain (links.push last) link = chain links link := by
  fun_induction chain links link with
  | case1 => rw [chain]
  | case2 k ih =>
    have : (links.push last).getD k 0 = links.getD k 0 := by
      simp only [Array.getD_eq_getD_getElem?]; grind
    rw [chain, this, ih (by omega)]

theorem mem_chain {cell : Nat → Nat} {heads links : Array Nat} (left : Nat)
    (inside : ∀ j, cell j < heads.size) (early : ∀ c, heads.getD c 0 ≤ links.size)
    (linked : ∀ j < links.size, j ∈ chain links (heads.getD (cell j) 0)) :
    ∀ j < links.size + left, j ∈ chain (link cell heads links links.size left).2
      ((link cell heads links links.size left).1.getD (cell j) 0) := by
  induction left generalizing heads links with
  | zero => exact linked
  | succ left ih =>
    have set (c : Nat) : (heads.setIfInBounds (cell links.size) (links.size + 1)).getD c 0 =
        if c = cell links.size then links.size + 1 else heads.getD c 0 := by
      have := inside links.size
      simp only [Array.getD_eq_getD_getElem?]; grind
    have := @ih (heads.setIfInBounds (cell links.size) (links.size + 1))
      (links.push (heads.getD (cell links.size) 0)) (by simpa) (by grind) fun j lt => by
        have newest (last : Nat) : (links.push last).getD links.size 0 = last := by simp
        rw [set]; split
        · rw [chain, newest, Nat.min_eq_right (early _), chain_push _ _ (early _)]; grind
        · rw [chain_push _ _ (early _)]; grind
    rw [Array.size_push] at this
    exact fun j lt => this j (by omega)

/-- The groups that pass the test, each as a list of places. -/
@[inline] def passing (labels : Array Nat) (test : List Nat → Bool) : List (List Nat) :=
  let cells := labels.foldl (init := .replicate (2 * labels.size) 0) fun cells label =>
    cells.setIfInBounds (cellOf cells label) (label + 1)
  let (heads, links) := link (fun k => cellOf cells (labels.getD k 0))
    (.replicate (cells.size + 1) 0) (.emptyWithCapacity labels.size) 0 labels.size
  heads.foldr (init := []) fun head found =>
    if head = 0 then found else
      let group := chain links head
      if test group then group :: found else found

theorem exists_group (labels : Array Nat) (test : List Nat → Bool) (label : Nat) :
    ∃ group, (∀ k (h : k < labels.size), labels[k] = label → k ∈ group) ∧
      (group ≠ [] → test group → group ∈ passing labels test) := by
  unfold passing
  extract_lets cells
  have linked := mem_chain (cell := fun k => cellOf cells (labels.getD k 0))
    (heads := .replicate (cells.size + 1) 0) (links := #[]) labels.size
    (fun _ => by simpa using Nat.lt_succ_of_le (cellOf_le ..))
    (by simp only [Array.getD_eq_getD_getElem?]; grind) nofun
  split; rename_i heads links same
  rw [show link _ _ #[] #[].size _ = _ from same] at linked
  refine ⟨chain links (heads.getD (cellOf cells label) 0), fun k lt is => ?_, fun full passes => ?_⟩
  · simpa [lt, is] using linked k (by simpa)
  have nonzero : heads.getD (cellOf cells label) 0 ≠ 0 := fun zero => full (by rw [zero, chain])
  have listed : heads.getD (cellOf cells label) 0 ∈ heads.toList := by
    rw [Array.getD_eq_getD_getElem?] at *; grind
  rw [← Array.foldr_toList]
  generalize heads.getD (cellOf cells label) 0 = head at *
  generalize heads.toList = l at listed
  induction l <;> grind

end Mmcheck.Groups
