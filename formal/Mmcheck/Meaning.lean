import Statement
import Mmcheck.Facts

/-! From the terms of the proofs, over the field `F`, to those of Statement.lean, modulo `q`. -/

namespace Mmcheck
variable [Modulus]

@[nospecialize] def cubeOf (T : Tensor) : Cube :=
  .ofFn T.na T.nb T.nc fun i j k => .ofNat (T.entry i j k)

theorem ofNat_sum (r : Nat) (f : Nat → Nat) :
    F.ofNat ((List.range r).map f).sum = sum r fun t => F.ofNat (f t) := by
  induction r <;> simp [sum, List.range_succ, F.ofNat_add, *]

theorem SumOfTerms.splits {Z : Ten} {r : Nat} (h : SumOfTerms Z r) :
    ∃ l, l.length = r ∧ Splits l Z := by
  obtain ⟨a, b, c, total⟩ := h
  induction r generalizing Z with
  | zero => exact ⟨[], rfl, .nil total⟩
  | succ r ih =>
    obtain ⟨l, length, split⟩ := ih fun _ _ _ => rfl
    exact ⟨a r :: l, by simpa, .cons (b r) (c r) split (by simp only [total, sum]; grind)⟩

theorem Splits.sumOfTerms {Z : Ten} {l : List Fn} (h : Splits l Z) : SumOfTerms Z l.length := by
  induction h with
  | nil zero => exact ⟨fun _ _ => 0, fun _ _ => 0, fun _ _ => 0, zero⟩
  | @cons u l _ _ v w _ total ih =>
    obtain ⟨a, b, c, sums⟩ := ih
    let add (f : Nat → Fn) (last : Fn) (t : Nat) := if t < l.length then f t else last
    refine ⟨add a u, add b v, add c w, fun s x y => ?_⟩
    rw [total, sums, List.length_cons, sum,
      sum_congr (f := fun t => add a u t s * add b v t x * add c w t y)
        (g := fun t => a t s * b t x * c t y) (by simp +contextual [add])]
    simp only [add, Nat.lt_irrefl, ite_false]
    exact Lean.Grind.Semiring.add_comm ..

theorem SumOfTerms.of_toFront {Z : Ten} {axis r : Nat} (h : SumOfTerms (toFront axis Z) r) :
    SumOfTerms Z r :=
  let ⟨a, b, c, total⟩ := h
  match axis with
  | 0 => h
  | 1 => ⟨b, a, c, fun s x y => (total x s y).trans (sum_congr (by grind))⟩
  | _ + 2 => ⟨b, c, a, fun s x y => (total y s x).trans (sum_congr (by grind))⟩

theorem hasScheme_iff {T : Tensor} {r : Nat} : HasScheme q T r ↔ SumOfTerms (cubeOf T).get r := by
  simp only [HasScheme, SumOfTerms, cubeOf, Cube.get_ofFn, ← F.ofNat_eq_iff, ofNat_sum, F.ofNat_mul]
  constructor <;> intro ⟨a, b, c, total⟩
  · refine ⟨fun t => truncate T.na (.ofNat <| a t ·), fun t => truncate T.nb (.ofNat <| b t ·),
      fun t => truncate T.nc (.ofNat <| c t ·), fun i j k => ?_⟩
    split <;> rename_i inside
    · simp [truncate, inside, total i inside.1 j inside.2.1 k inside.2.2]
    · exact (sum_eq_zero (by simp only [truncate]; grind)).symm
  · refine ⟨fun t i => (a t i).val, fun t j => (b t j).val, fun t k => (c t k).val, ?_⟩
    intro i hi j hj k hk
    simp [← total i j k, hi, hj, hk]

theorem AtLeast.rankAtLeast {T : Tensor} {lower : Nat} (h : AtLeast (cubeOf T).get lower) :
    RankAtLeast q T lower := fun _ scheme =>
  let ⟨l, length, split⟩ := (hasScheme_iff.1 scheme).splits
  length ▸ h l split

theorem AtLeast.of_rankAtLeast {T : Tensor} {lower : Nat} (h : RankAtLeast q T lower) :
    AtLeast (cubeOf T).get lower := fun _ split => h _ (hasScheme_iff.2 split.sumOfTerms)

end Mmcheck
