import Mmcheck.Rules.Span.Solution

/-! A quick sieve for the last level of the search. There all keys are on one line, so that line
and zero must have enough dimensions between them. -/

namespace Mmcheck.Spanning
open Vec (label label_multiple)
variable [Modulus]

/-- The items that can matter once `line` is divided out and one dimension is left. This is the
inner loop, so it makes no new item. -/
@[nospecialize] def sieved (r : Nat) (known line : Echelon) (items : List Item) : List Item :=
  let classes := classes items line
  let origin := classes[label .zero]?.getD []
  let certain := insertEach known (origin.map (·.matrix))
  if r ≤ certain.size then items
  else origin ++ (heavyAmong certain (r - certain.size - 1) classes).flatten

theorem Solution.sieve {r : Nat} {known line : Echelon} {items : List Item} {matrices : List Fn}
    {key : Fn → Fn} (h : Solution r 1 known (divided line items) matrices key) :
    Solution r 1 known (divided line (sieved r known line items)) matrices key := by
  obtain ⟨g, inside⟩ : ∃ g : Vec, ∀ m ∈ matrices, Span [g.get] (key m) :=
    match h.small with
    | ⟨[], _, inside⟩ => ⟨.zero, fun m listed => (inside m listed).cons⟩
    | ⟨[g], _, inside⟩ => ⟨g, inside⟩
  unfold sieved
  extract_lets all origin certain
  split
  · exact h
  have two (m : Fn) (listed : m ∈ matrices) (i : Item) (member : i ∈ items) :
      Parallel (line.reduce i.key).get (key m) → i ∈ origin ∨ i ∈ all[label g]?.getD [] := by
    intro ⟨c, nonzero, same⟩
    obtain ⟨d, on⟩ := inside m listed
    simp only [same, Span] at on
    have member := mem_classes member line
    by_cases zero : d = 0
    · rw [label_multiple (v := .zero) nonzero fun j => by have := on j; simp; grind] at member
      exact .inl member
    · rw [label_multiple (v := g) (c := c⁻¹ * d) (by grind) fun j => by have := on j; grind] at member
      exact .inr member
  have basis : certain.BasisOf _ := insertEach_basis h.valid.basisOf _
  obtain light | heavy := light_or_heavy certain (r - certain.size - 1) all (label g)
  · obtain ⟨extra, short, spans⟩ := isLight_sound basis.valid light
    have old (v : Fn) (h) : Span (extra ++ certain.rows) v := (basis.spans v h).mono (by grind)
    have := h.independent.length_le (b := extra ++ certain.rows) fun m listed =>
      h.covered m listed _ (fun v mem => old v (.inr mem)) <|
        List.forall_mem_map.2 fun i member along => (two m listed i member along).elim
          (fun mem => old _ (.inl ⟨_, List.mem_map_of_mem mem, rfl⟩)) (spans i)
    have := h.length
    simp only [List.length_append, Echelon.length_rows] at *; omega
  · refine h.keep fun m listed => List.forall_mem_map.2 fun i member along =>
      List.mem_map.2 ⟨i, ?_, rfl⟩
    exact List.mem_append.2 <| (two m listed i member along).imp_right
      (List.mem_flatten_of_mem heavy)

end Mmcheck.Spanning
