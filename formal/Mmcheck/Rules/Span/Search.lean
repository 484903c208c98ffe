import Mmcheck.Rules.Span.Sieve

/-! The search of the span rule: are there `r` independent matrices of rank one whose keys span at
most `e` dimensions? If so, one of them is in a heavy class. Each such class is tried in turn, as
the next line to divide by, and is then left out. -/

namespace Mmcheck.Spanning
variable [Modulus]

/-- What is left to search once a line is chosen, if `e` more dimensions are. -/
def along (r e : Nat) (known line : Echelon) (pool : Pool) : List Item :=
  divided line (if e = 1 then sieved r known line pool else pool.items.toList)

theorem Solution.along {r e : Nat} {known line : Echelon} {items : List Item} {matrices : List Fn}
    {key : Fn → Fn} {m : Fn} (h : Solution r (e + 1) known items matrices key)
    (listed : m ∈ matrices) (on : OnLine line (key m)) :
    Solution r e known (along r e known line (.of items)) matrices (line.residue ∘ key) := by
  unfold Spanning.along; split
  · subst e; exact (h.divide listed on).sieve
  · exact h.divide listed on

/-- Tries each line with `deeper`, and leaves its items out. Returns the items that are left. -/
@[nospecialize] def excludeLines (deeper : Echelon → List Item → Bool) :
    List Echelon → List Item → Option (List Item)
  | [], items => some items
  | line :: others, items =>
    if deeper line items then
      excludeLines deeper others (items.filter (!onLine line ·.key))
    else none

theorem excludeLines_sound {r e : Nat} {known : Echelon} {deeper : List Item → Bool}
    {tried : List Echelon} {items left : List Item} {matrices : List Fn} {key : Fn → Fn}
    (sound : ∀ items key, deeper items → ¬ Solution r e known items matrices key)
    (done : excludeLines (fun line items => deeper (along r e known line (.of items))) tried items =
      some left)
    (h : Solution r (e + 1) known items matrices key) :
    Solution r (e + 1) known left matrices key ∧ left ⊆ items ∧
      ∀ line ∈ tried, ∀ m ∈ matrices, ¬ OnLine line (key m) := by
  induction tried generalizing items with
  | nil => cases done; exact ⟨h, by simp, nofun⟩
  | cons line others ih =>
    obtain ⟨refuted, done⟩ := Option.ite_none_right_eq_some.1 done
    have avoids (m : Fn) (listed : m ∈ matrices) : ¬ OnLine line (key m) :=
      fun on => sound _ _ refuted (h.along listed on)
    obtain ⟨solution, subset, rest⟩ := ih done <| h.keep fun m listed i member ⟨c, nonzero, same⟩ =>
      List.mem_filter.2 ⟨member, by
        simpa using fun on => avoids m listed (same ▸ onLine_sound on nonzero)⟩
    exact ⟨solution, by grind, List.forall_mem_cons.2 ⟨avoids, rest⟩⟩

def lineOf (members : List Item) : Echelon := insertEach .nil (members.take 1 |>.map (·.key))

/-- Whether there is no solution. -/
def search (r : Nat) (e : Nat) (known : Echelon) (items : List Item) : Bool :=
  let (known, items) := absorbed known items
  let heavy := heavyClasses known (share r e known)
  known.size < r && match e with
    | 0 => true
    | e + 1 =>
      let tried := heavy items
      tried.isEmpty ||
        (excludeLines (fun line items => search r e known (along r e known line (.of items)))
          (tried.map lineOf) items).any (heavy · |>.isEmpty)

theorem search_sound {r e : Nat} {known : Echelon} {items : List Item} {matrices : List Fn}
    {key : Fn → Fn} (refuted : search r e known items) :
      ¬ Solution r e known items matrices key := by
  induction e generalizing known items key
  all_goals
    intro h
    have h := h.absorb
    have nonzero : ∀ i ∈ (absorbed known items).2, ¬ i.key.isZero := by simp [absorbed]
    unfold search at refuted
    generalize absorbed known items = state at *
    simp only [Bool.and_eq_true, decide_eq_true_eq, Bool.or_eq_true, List.isEmpty_iff,
      Option.any_eq_true] at refuted
  case zero =>
    obtain ⟨gens, short, inside⟩ := h.small
    cases List.eq_nil_of_length_eq_zero (Nat.le_zero.1 short)
    have := h.count (extra := []) fun m listed i member ⟨c, _, same⟩ =>
      (nonzero i member (Vec.isZero_iff.2 fun j => by have := inside m listed j; grind)).elim
    grind
  case succ e ih _ =>
    rcases refuted with ⟨lacking, noHeavy | ⟨left, done, noHeavy⟩⟩
    · exact h.heavy nonzero lacking noHeavy
    · obtain ⟨h, subset, _⟩ :=
        excludeLines_sound (deeper := search r e state.1) (fun _ _ => ih) done h
      exact h.heavy (fun i member => nonzero i (subset member)) lacking noHeavy

end Mmcheck.Spanning
