import Mmcheck.Rules.Span.Classes

/-! What the search of the span rule must rule out, and the steps that turn one such problem into a
smaller one. -/

namespace Mmcheck.Spanning
variable [Modulus]

/-- `r` independent matrices. Each is in the span of `known` and the items over its key, and
the keys of all of them lie in a space of `e` dimensions. -/
structure Solution (r e : Nat) (known : Echelon) (items : List Item) (matrices : List Fn)
    (key : Fn → Fn) : Prop where
  valid : known.Valid
  independent : Independent matrices
  length : r ≤ matrices.length
  small : ∃ gens : List Vec, gens.length ≤ e ∧ ∀ m ∈ matrices, Span (gens.map Vec.get) (key m)
  covered : ∀ m ∈ matrices, ∀ l, (∀ v ∈ known.rows, Span l v) → SpansOver l items (key m) → Span l m

/-- `v` is not zero, but is zero modulo `line`. -/
def OnLine (line : Echelon) (v : Fn) : Prop := (¬ ∀ j, v j = 0) ∧ ∀ j, line.residue v j = 0

def onLine (line : Echelon) (v : Vec) : Bool := (line.reduce v).isZero && !v.isZero

theorem onLine_sound {line : Echelon} {v : Vec} {c : F} (on : onLine line v) (nonzero : c ≠ 0) :
    OnLine line fun j => c * v.get j := by
  simp only [onLine, Bool.and_eq_true, Bool.not_eq_true', ← Bool.not_eq_true, Vec.isZero_iff,
    Echelon.get_reduce] at on
  exact ⟨fun h => on.2 fun j => by have := h j; grind, fun j => by simp [line.linear.smul, on.1]⟩

/-- Dividing by independent vectors of a span takes as many dimensions from it. -/
theorem shrink (e : Echelon) {a : List Fn} {gens : List Vec} (independent : Independent a)
    (inside : ∀ u ∈ a, Span (gens.map Vec.get) u) (killed : ∀ u ∈ a, ∀ j, e.residue u j = 0) :
    ∃ fewer : List Vec, fewer.length + a.length ≤ gens.length ∧
      ∀ v, Span (gens.map Vec.get) v → Span (fewer.map Vec.get) (e.residue v) := by
  obtain ⟨_, sublist, short, spans⟩ := independent.exchange inside
  obtain ⟨rest, _, rfl⟩ := List.sublist_map_iff.1 sublist
  refine ⟨rest.map e.reduce, by simpa using short, fun v h => (h.trans spans).image e.linear ?_⟩
  intro u listed
  rcases List.mem_append.1 listed with listed | listed
  · obtain ⟨w, kept, rfl⟩ := List.mem_map.1 listed
    exact .mem (e.get_reduce w ▸ List.mem_map_of_mem (List.mem_map_of_mem kept))
  · exact Span.zero.congr (killed u listed)

@[nospecialize] def divided (line : Echelon) (items : List Item) : List Item :=
  items.map fun i => ⟨i.matrix, line.reduce i.key⟩

/-- The matrices whose key is zero join `known`. -/
@[nospecialize] def absorbed (known : Echelon) (items : List Item) : Echelon × List Item :=
  let (zero, others) := items.partition (·.key.isZero)
  (insertEach known (zero.map (·.matrix)), others)

/-- The greatest gain of a class that is not heavy. -/
def share (r e : Nat) (known : Echelon) : Nat := (r - known.size - 1) / pointCount e

namespace Solution
variable {r e : Nat} {known : Echelon} {items : List Item} {matrices : List Fn} {key : Fn → Fn}

theorem divide {line : Echelon} {m : Fn} (h : Solution r (e + 1) known items matrices key)
    (listed : m ∈ matrices) (on : OnLine line (key m)) :
    Solution r e known (divided line items) matrices (line.residue ∘ key) := by
  obtain ⟨gens, short, inside⟩ := h.small
  obtain ⟨fewer, shorter, spans⟩ := shrink line (a := [key m]) (gens := gens) ⟨on.1, trivial⟩
    (by simpa using inside m listed) (by simpa using on.2)
  refine { h with
    small := ⟨fewer, by grind, fun m listed => spans _ (inside m listed)⟩
    covered := fun m listed l old spans => h.covered m listed l old fun i member along =>
      spans ⟨i.matrix, line.reduce i.key⟩ (List.mem_map_of_mem member)
        (line.get_reduce _ ▸ along.map line.linear) }

/-- Items that lie over none of the keys may be left out. -/
theorem keep {kept : List Item} (h : Solution r e known items matrices key)
    (used : ∀ m ∈ matrices, ∀ i ∈ items, Parallel i.key.get (key m) → i ∈ kept) :
    Solution r e known kept matrices key :=
  { h with
    covered := fun m listed l old spans => h.covered m listed l old fun i member along =>
      spans i (used m listed i member along) along }

theorem thin (h : Solution r e known items matrices key) :
    Solution r e known (thinned known items) matrices key :=
  { h with covered := fun m listed l old spans => h.covered m listed l old (.of_thinned old spans) }

theorem absorb (h : Solution r e known items matrices key) :
    Solution r e (absorbed known items).1 (absorbed known items).2 matrices key := by
  simp only [absorbed, List.partition_eq_filter_filter]
  have basis := insertEach_basis h.valid.basisOf ((items.filter (·.key.isZero)).map (·.matrix))
  refine { h with valid := basis.valid, covered := fun m listed l old spans => ?_ }
  refine h.covered m listed l (fun u mem => (basis.spans u (.inr mem)).trans old) fun i member => ?_
  by_cases zero : i.key.isZero
  · exact fun _ => (basis.spans _ (.inl ⟨i.matrix, by grind, rfl⟩)).trans old
  · exact spans i (by grind)

/-- There are `r` dimensions in `known` and any list that spans the items over the keys. -/
theorem count {extra : List Fn} (h : Solution r e known items matrices key)
    (spans : ∀ m ∈ matrices, SpansOver (extra ++ known.rows) items (key m)) :
    r ≤ extra.length + known.size :=
  Nat.le_trans h.length <| by
    simpa using h.independent.length_le fun m listed =>
      h.covered m listed _ (fun _ mem => .mem (List.mem_append_right extra mem)) (spans m listed)

theorem heavy (h : Solution r e known items matrices key) (nonzero : ∀ i ∈ items, ¬ i.key.isZero)
    (lacking : known.size < r) : heavyClasses known (share r e known) items ≠ [] := by
  intro noHeavy
  obtain ⟨gens, short, inside⟩ := h.small
  obtain ⟨extra, few, spans⟩ := few_dimensions h.valid noHeavy short
  have := h.count fun m listed i member ⟨c, _, same⟩ =>
    spans i member (nonzero i member) (((inside m listed).smul c⁻¹).congr (by grind))
  have := Nat.mul_div_le (r - known.size - 1) (pointCount e)
  simp only [share] at *
  omega

end Solution

end Mmcheck.Spanning
