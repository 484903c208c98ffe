import Mmcheck.Arrays
import Mmcheck.Algebra.Points

/-! Quotients: an input that the outputs that are kept do not see is set aside, and costs a term. -/

namespace Mmcheck
variable [Modulus] {l : List Fn} {Z : Ten}

/-- The converse of `Splits.slices`. -/
theorem Splits.of_slices {width : Nat} {pairs : List (Fn × Fn)} {flat : Nat → Fn}
    (spans : ∀ s, Span (pairs.map (outer width)) (flat s)) :
    ∃ l, l.length = pairs.length ∧
      Splits l fun s x => truncate width fun y => flat s (x * width + y) := by
  induction pairs generalizing flat with
  | nil => exact ⟨[], rfl, .nil fun s x y => by simp [truncate, spans s _]⟩
  | cons pair pairs ih =>
    obtain ⟨a, spans⟩ := Classical.axiomOfChoice spans
    obtain ⟨l, length, split⟩ := ih spans
    refine ⟨a :: l, by simpa, .cons pair.1 (truncate width pair.2) split fun s x y => ?_⟩
    by_cases h : y < width <;> simp only [truncate, outer, place_div_mod, h] <;> grind

/-- What the rows of an echelon form span is a combination of the rows that it was made from. -/
theorem Mat.combination {M : Mat} {v : Fn} (h : Span M.echelon.rows v) :
    ∃ c : Fn, ∀ j, v j = sum M.height fun s => c s * M.get s j := by
  have h := h.trans <| M.echelon_basis.least ((List.range M.height).map M.get)
    fun _ ⟨s, lt, same⟩ => same ▸ .mem (List.mem_map_of_mem (by simpa))
  refine h.least (p := fun v => ∃ c : Fn, ∀ j, v j = sum M.height fun s => c s * M.get s j)
    ⟨⟨fun _ => 0, by simp⟩, fun c ⟨a, ha⟩ ⟨b, hb⟩ => ⟨fun s => a s + c * b s, fun j => ?_⟩⟩
    (List.forall_mem_map.2 fun t listed => ⟨fun s => if s = t then 1 else 0, fun j => ?_⟩)
  · simp only [ha, hb, mul_sum, ← sum_add]; exact sum_congr (by grind)
  · rw [sum_single t] <;> grind

/-- Substitution. If the slices of `W` are combinations of those of `Z`, then taking the right
combination of them from each slice of `Z` saves as many terms as they have dimensions. -/
theorem Splits.substitute (split : Splits l Z) (W : Cube) {n : Nat} (X : Nat → Fn)
    (narrow : ∀ i x y, W.nc ≤ y → Z i x y = 0)
    (combined : ∀ s x y, W.get s x y = sum n fun i => X s i * Z i x y) :
    ∃ (C : Nat → Fn) (k : List Fn), k.length + W.flats.rank ≤ l.length ∧
      Splits k fun i x y => Z i x y - W.value (C i) x y := by
  obtain ⟨pairs, length, spans⟩ := split.slices W.nc
  have inside : W.flats.echelon.Inside (pairs.map (outer W.nc)) :=
    Echelon.Inside.nil.insertAll fun s =>
      (Span.sum fun i _ => spans i).congr fun j => (W.get_flats s j).trans (combined ..)
  obtain ⟨_, sublist, short, exchanged⟩ := inside.valid.independent.exchange inside.inside
  obtain ⟨rest, _, rfl⟩ := List.sublist_map_iff.1 sublist
  have each (i : Nat) : ∃ c : Fn, Span (rest.map (outer W.nc)) fun j =>
      Z i (j / W.nc) (j % W.nc) - W.value c (j / W.nc) (j % W.nc) := by
    obtain ⟨u, inRest, inW⟩ := ((spans i).trans exchanged).split
    obtain ⟨c, same⟩ := Mat.combination inW
    simp only [Cube.height_flats, Cube.get_flats] at same
    exact ⟨c, inRest.congr fun j => by rw [Cube.value, ← same]; grind⟩
  obtain ⟨C, each⟩ := Classical.axiomOfChoice each
  obtain ⟨k, count, split⟩ := Splits.of_slices each
  refine ⟨C, k, by simpa [Mat.rank, count, length] using short, split.congr fun i x y => ?_⟩
  by_cases h : y < W.nc
  · simp only [truncate, place_div_mod, h, ite_true]
  · simp [truncate, h, narrow i x y (by omega), W.value_beyond (.inr (Nat.not_lt.1 h))]

/-- Dropping entries adds no term. -/
theorem AtLeast.of_corner {na nb nc lower : Nat} (h : AtLeast (Cube.ofFn na nb nc Z).get lower) :
    AtLeast Z lower := fun l split => by
  have split := ((split.mapFirst (truncate_linear na)).mapSecond (truncate_linear nb)).mapThird
    (truncate_linear nc)
  simpa using h _ (split.congr (by simp only [Cube.get_ofFn, truncate]; grind))

namespace Cube

@[nospecialize] def isZero (Z : Cube) : Bool :=
  allBelow (fun s => allBelow (fun x => ((Z.slice s).row x).isZero) Z.nb) Z.na

theorem get_of_isZero {Z : Cube} (zero : Z.isZero) (s x y : Nat) : Z.get s x y = 0 := by
  simp only [isZero, allBelow_iff, Vec.isZero_iff, Mat.get_row, get_slice] at zero
  have := @get_beyond _ Z s x y
  grind

/-- `N·Z[s, x]`, for each `s` and `x`. -/
@[nospecialize] def keep (Z : Cube) (N : Mat) : Cube :=
  .ofFn Z.na Z.nb N.height fun s x y => Vec.dot Z.nc (N.row y) ((Z.slice s).row x)

theorem get_keep (Z : Cube) (N : Mat) (s x y : Nat) :
    (Z.keep N).get s x y = pullback Z.nc N.get (Z.get s x) y := by
  simp only [keep, get_ofFn, Vec.dot_eq, Mat.get_row, get_slice, pullback]
  split
  · rfl
  · refine (sum_eq_zero fun j _ => ?_).symm
    have := @get_beyond _ Z s x j
    have := @Mat.get_beyond _ N y
    grind

/-- A linear form that is zero on each slice is zero on their combinations. -/
theorem form_value (W : Cube) {n : Nat} {u : Fn} (x y : Nat → Nat) (c : Fn)
    (zero : ∀ s, sum n (fun j => u j * W.get s (x j) (y j)) = 0) :
    sum n (fun j => u j * W.value c (x j) (y j)) = 0 := by
  refine ((pullback_linear n fun _ => u).sum W.na c (fun s j => W.get s (x j) (y j)) 0).trans ?_
  simp [pullback, zero]

/-- The matrices `E(·, Yₜ)`, for the rows `Yₜ` of `Y`. -/
def restrictSecond (E : Cube) (Y : Mat) : Cube := (E.toFront 1).restrict Y

theorem get_restrictSecond (E : Cube) (Y : Mat) (t x y : Nat) :
    (E.restrictSecond Y).get t x y = sum E.nb fun j => Y.get t j * E.get x j y := by
  rw [restrictSecond, get_restrict, value, get_toFront]
  simp only [Cube.toFront, na_ofFn, Mmcheck.toFront]

end Cube

/-- Substitution for the first inputs and then the second, neither of which `N` sees. -/
theorem AtLeast.of_keep {E : Cube} {X Y N : Mat} {lower : Nat} (h : AtLeast (E.keep N).get lower)
    (firstUnseen : ((E.restrict X).keep N).isZero)
    (secondUnseen : ((E.restrictSecond Y).keep N).isZero)
    (noProduct : ((E.restrict X).restrictSecond Y).isZero) :
    AtLeast E.get (lower + ((E.restrict X).flats.rank + (E.restrictSecond Y).flats.rank)) := by
  have spread (a b c : F) : a * (b - c) = a * b - a * c := by grind
  intro l split
  obtain ⟨C, l₁, saved₁, split⟩ := split.substitute (E.restrict X) X.get
    (fun _ _ _ le => E.get_beyond (.inr (.inr le))) (E.get_restrict X)
  obtain ⟨l₂, length₂, split⟩ := split.swap
  obtain ⟨D, l₃, saved₃, split⟩ := split.substitute (E.restrictSecond Y) (n := E.nb) Y.get
    (fun _ _ _ le => by
      rw [E.get_beyond (.inr (.inr le)), (E.restrict X).value_beyond (.inr le), F.sub_zero])
    (fun t i y => by
      have := (E.restrict X).form_value (n := E.nb) (u := Y.get t) (fun j => j) (fun _ => y) (C i)
        fun s => ((E.restrict X).get_restrictSecond Y t s y).symm.trans
          (Cube.get_of_isZero noProduct t s y)
      simp only [Cube.get_restrictSecond, spread, sum_sub, this, F.sub_zero])
  obtain ⟨l₄, length₄, split⟩ := split.swap
  have unseen (W : Cube) (width : W.nc = E.nc) (zero : (W.keep N).isZero) (c : Fn) (x y : Nat) :
      sum E.nc (fun j => N.get y j * W.value c x j) = 0 :=
    width ▸ W.form_value (fun _ => x) (fun j => j) c fun s =>
      (W.get_keep N s x y).symm.trans (Cube.get_of_isZero zero s x y)
  have := h l₄ <| (split.mapThird (pullback_linear E.nc N.get)).congr fun i j y => by
    simp only [Cube.get_keep, pullback, spread, sum_sub, F.sub_zero,
      unseen (E.restrict X) rfl firstUnseen, unseen (E.restrictSecond Y) rfl secondUnseen]
  omega

/-- Setting aside the `k` rows of `X` and the `m` rows of `Y` saves a term for each. -/
def checkSaving (E : Cube) (X Y N : Mat) (k m : Nat) :
    Proves (∀ lower, AtLeast (E.keep N).get lower → AtLeast E.get (lower + (k + m))) := do
  let firsts := E.restrict X
  let seconds := E.restrictSecond Y
  let ⟨firstRank⟩ ← establish (firsts.flats.rank = k) "slices are dependent"
  let ⟨secondRank⟩ ← establish (seconds.flats.rank = m) "slices are dependent"
  let ⟨firstUnseen⟩ ← establish ((firsts.keep N).isZero) "what is kept sees what is set aside"
  let ⟨secondUnseen⟩ ← establish ((seconds.keep N).isZero) "what is kept sees what is set aside"
  let ⟨noProduct⟩ ← establish ((firsts.restrictSecond Y).isZero)
    "vectors that are set aside have a product"
  return ⟨fun _ h => by
    rw [← firstRank, ← secondRank]
    exact h.of_keep firstUnseen secondUnseen noProduct⟩

/-- An array whose rank is less than that of `E` by at least `setAside`. -/
structure QuotientOf (E : Cube) where
  Q : Cube
  setAside : Nat
  sound : ∀ lower, AtLeast Q.get lower → AtLeast E.get (lower + setAside)

def readQuotient (E : Cube) : Option StatedQuotient → Check (QuotientOf E)
  | none => return ⟨E, 0, fun _ h => h⟩
  | some ⟨first, second, outputs⟩ => located "quotient" do
    let k ← first.rowCount E.na
    let m ← second.rowCount E.nb
    let kept ← outputs.rowCount E.nc
    require (k < E.na ∧ m < E.nb ∧ 1 ≤ kept ∧ kept ≤ E.nc) "a side does not fit"
    let X ← first.matrix k E.na
    let Y ← second.matrix m E.nb
    let N ← outputs.matrix kept E.nc
    let ⟨saves⟩ ← checkSaving E X Y N k m
    let seen := E.keep N
    return ⟨.ofFn (E.na - k) (E.nb - m) kept seen.get, k + m, fun _ h => saves _ h.of_corner⟩

end Mmcheck
