import Mmcheck.Rules.Span.Solution

/-! A quick sieve for the last level of the search. There all keys are on one line, so that line
and zero must have enough dimensions between them. -/

namespace Mmcheck.Spanning
open Vec (label label_multiple)
variable [Modulus]

/-- Items, laid out for going through them many times. -/
structure Pool where
  items : Array Item
  (keys matrices : Table)

@[nospecialize] def Pool.of (items : List Item) : Pool :=
  let items := items.toArray
  ⟨items, .of ⟨items.map (·.key)⟩, .of ⟨items.map (·.matrix)⟩⟩

/-- The items that can matter once `line` is divided out and one dimension is left. -/
@[nospecialize] def sieved (r : Nat) (known line : Echelon) (pool : Pool) : List Item :=
  let labels := Array.ofFn (n := pool.items.size) fun k => label (line.reduce (pool.keys.row k))
  let atOrigin := label .zero
  let origin := ((Array.range labels.size).filter (labels.getD · 0 = atOrigin)).toList
  let certain := insertEach known (origin.map pool.matrices.row)
  if r ≤ certain.size then pool.items.toList else
    let heavy := heavyGroups pool.matrices.row certain (r - certain.size - 1) labels
    (origin ++ heavy.flatten).map (pool.items[·]!)

theorem Solution.sieve {r : Nat} {known line : Echelon} {items : List Item} {matrices : List Fn}
    {key : Fn → Fn} (h : Solution r 1 known (divided line items) matrices key) :
    Solution r 1 known (divided line (sieved r known line (.of items))) matrices key := by
  obtain ⟨g, inside⟩ : ∃ g : Vec, ∀ m ∈ matrices, Span [g.get] (key m) :=
    match h.small with
    | ⟨[], _, inside⟩ => ⟨.zero, fun m listed => (inside m listed).cons⟩
    | ⟨[g], _, inside⟩ => ⟨g, inside⟩
  unfold sieved
  extract_lets labels atOrigin origin certain heavy
  split
  · exact h
  have size : labels.size = items.length := Array.size_ofFn
  have two (m : Fn) (listed : m ∈ matrices) (k : Nat) (lt : k < items.length) :
      Parallel (line.reduce items[k].key).get (key m) → k ∈ origin ∨ labels[k] = label g := by
    intro ⟨c, nonzero, same⟩
    obtain ⟨d, on⟩ := inside m listed
    simp only [same, Span] at on
    have own : labels[k] = label (line.reduce items[k].key) :=
      (Array.getElem_ofFn ..).trans <| label_multiple F.zero_ne_one.symm fun j => by
        simp only [Echelon.get_reduce, Pool.of]; rw [Table.get_row (by simpa)]; simp
    by_cases vanishes : d = 0
    · rw [label_multiple (v := .zero) nonzero fun j => by have := on j; simp; grind] at own
      exact .inl (by simpa [origin, size, lt] using own)
    · exact .inr (own.trans (label_multiple (c := c⁻¹ * d) (by grind) fun j => by
        have := on j; grind))
  have basis : certain.BasisOf _ := insertEach_basis h.valid.basisOf _
  obtain ⟨extra, short, spans⟩ | ⟨group, isHeavy, holds⟩ :=
    light_or_heavy (Pool.of items).matrices.row basis.valid (r - certain.size - 1) labels (label g)
  · have old (v : Fn) (h) : Span (extra ++ certain.rows) v := (basis.spans v h).mono (by grind)
    have := h.independent.length_le (b := extra ++ certain.rows) fun m listed =>
      h.covered m listed _ (fun v mem => old v (.inr mem)) <|
        List.forall_mem_map.2 fun i member along => by
          obtain ⟨k, lt, rfl⟩ := List.getElem_of_mem member
          refine ((two m listed k lt along).elim
            (fun mem => old _ (.inl ⟨_, List.mem_map_of_mem mem, rfl⟩)) (spans k _)).congr
              fun j => ?_
          simp only [Pool.of]; rw [Table.get_row (by simpa)]; simp
    have := h.length
    simp only [List.length_append, Echelon.length_rows] at *; omega
  · refine h.keep fun m listed => List.forall_mem_map.2 fun i member along =>
      List.mem_map.2 ⟨i, ?_, rfl⟩
    obtain ⟨k, lt, rfl⟩ := List.getElem_of_mem member
    exact List.mem_map.2 ⟨k, List.mem_append.2 <| (two m listed k lt along).imp_right fun same =>
      List.mem_flatten_of_mem isHeavy (holds k _ same), by simp [Pool.of, lt]⟩

end Mmcheck.Spanning
