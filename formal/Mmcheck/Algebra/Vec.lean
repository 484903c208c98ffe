import Mmcheck.Algebra.Packing

/-! Vectors at run time. A vector has no length: it is zero from some place on. Outside this file,
it is known only through `Vec.get`, the function that it stands for. -/

namespace Mmcheck
variable [Modulus]

structure Vec where
  packed : Packing (q == 2)

namespace Vec

@[inline] def get (v : Vec) (i : Nat) : F := v.packed.get i
@[inline] def zero : Vec := ⟨.zero⟩
@[inline] def ofFn (n : Nat) (f : Fn) : Vec := ⟨.ofFn n f⟩
/-- `u + c·v` -/
@[inline] def addMul (u : Vec) (c : F) (v : Vec) : Vec := ⟨u.packed.addMul c v.packed⟩
@[inline] def subMul (u : Vec) (c : F) (v : Vec) : Vec := ⟨u.packed.subMul c v.packed⟩
/-- One more than the place of the last nonzero entry, or 0. -/
@[inline] def length (v : Vec) : Nat := v.packed.length
@[inline] def isZero (v : Vec) : Bool := v.packed.isZero
/-- `v` with `k` zeros in front. -/
@[inline] def shift (v : Vec) (k : Nat) : Vec := ⟨v.packed.shift k⟩
/-- The `n` entries from place `k` on. -/
@[inline] def window (v : Vec) (k n : Nat) : Vec := ⟨v.packed.window k n⟩
/-- `Σ vᵢ·qⁱ` -/
@[inline] def code (v : Vec) : Nat := v.packed.code
/-- The first `n` digits of `code`. Proofs need only that a code decides its vector. -/
@[nospecialize] def ofCode (n code : Nat) : Vec := ⟨.ofCode n code⟩
/-- The code of the normalised multiple, which names a point. -/
@[inline] def label (v : Vec) : Nat := v.packed.label
@[inline] def same (u v : Vec) : Bool := u.packed.same v.packed
@[inline] def unit (k : Nat) : Vec := ⟨.unit k⟩
@[inline] def dot (n : Nat) (u v : Vec) : F := u.packed.dot n v.packed

instance : Inhabited Vec := ⟨zero⟩

@[simp] theorem get_zero (i : Nat) : zero.get i = 0 := Packing.get_zero i

@[simp] theorem get_ofFn (n : Nat) (f : Fn) (i : Nat) :
    (ofFn n f).get i = if i < n then f i else 0 := Packing.get_ofFn (by simp) n f i

@[simp] theorem get_addMul (u : Vec) (c : F) (v : Vec) (i : Nat) :
    (u.addMul c v).get i = u.get i + c * v.get i := Packing.get_addMul (by simp) ..

@[simp] theorem get_subMul (u : Vec) (c : F) (v : Vec) (i : Nat) :
    (u.subMul c v).get i = u.get i - c * v.get i := Packing.get_subMul (by simp) ..

@[simp] theorem get_shift (v : Vec) (k i : Nat) :
    (v.shift k).get i = if i < k then 0 else v.get (i - k) := Packing.get_shift ..

@[simp] theorem get_window (v : Vec) (k n i : Nat) :
    (v.window k n).get i = if i < n then v.get (k + i) else 0 := Packing.get_window ..

@[simp] theorem get_unit (k i : Nat) : (unit k).get i = if i = k then 1 else 0 :=
  Packing.get_unit k i

theorem dot_eq (n : Nat) (u v : Vec) : dot n u v = sum n fun i => u.get i * v.get i :=
  Packing.dot_eq (by simp) ..

theorem get_beyond {v : Vec} {i : Nat} (h : v.length ≤ i) : v.get i = 0 :=
  (Packing.length_spec v.packed).1 i h

theorem get_last {v : Vec} (h : v.length ≠ 0) : v.get (v.length - 1) ≠ 0 :=
  (Packing.length_spec v.packed).2 h

theorem isZero_iff_length {v : Vec} : v.isZero ↔ v.length = 0 := Packing.isZero_iff _

theorem isZero_iff {v : Vec} : v.isZero ↔ ∀ i, v.get i = 0 := by
  have := @get_last _ v; have := @get_beyond _ v
  rw [isZero_iff_length]; grind

theorem length_le {v : Vec} {n : Nat} (zero : ∀ i, n ≤ i → v.get i = 0) : v.length ≤ n := by
  have := @get_last _ v
  grind

theorem length_congr {u v : Vec} (h : ∀ i, u.get i = 0 ↔ v.get i = 0) : u.length = v.length :=
  Nat.le_antisymm (length_le fun i le => (h i).2 (get_beyond le))
    (length_le fun i le => (h i).1 (get_beyond le))

theorem code_eq (v : Vec) : v.code = codeOf v.get v.length := Packing.code_eq (by simp) _

theorem code_congr {u v : Vec} (h : u.get = v.get) : u.code = v.code := by
  rw [code_eq, code_eq, length_congr (v := v) (by simp [h]), h]

theorem code_lt {u v : Vec} (shorter : u.length < v.length) : u.code < v.code := by
  have last : 0 < (v.get (v.length - 1)).val := by
    simpa [← F.val_inj, Nat.pos_iff_ne_zero] using get_last (v := v) (by omega)
  have := codeOf_lt u.get u.length
  have := Nat.pow_le_pow_right (Nat.pos_of_neZero q) (show u.length ≤ v.length - 1 by omega)
  have := Nat.le_mul_of_pos_left (q ^ (v.length - 1)) last
  rw [code_eq, code_eq, show v.length = v.length - 1 + 1 by omega, codeOf]
  omega

theorem same_iff {u v : Vec} : u.same v ↔ u.get = v.get :=
  (Packing.same_iff ..).trans funext_iff.symm

/-- The last nonzero entry, or 0. -/
@[inline] def leading (v : Vec) : F := v.get (v.length - 1)

theorem label_eq (v : Vec) : v.label = codeOf (v.leading⁻¹ * v.get ·) v.length :=
  Packing.label_eq (by simp) _

theorem label_multiple {u v : Vec} {c : F} (nonzero : c ≠ 0) (same : ∀ i, u.get i = c * v.get i) :
    u.label = v.label := by
  have length : u.length = v.length := length_congr (by grind)
  simp only [label_eq, leading, length, same]
  congr 1; grind

attribute [irreducible] unit dot code label same get zero ofFn addMul subMul length isZero shift
  window

@[inline] def smul (c : F) (v : Vec) : Vec := if c = 1 then v else zero.addMul c v

@[simp] theorem get_smul (c : F) (v : Vec) (i : Nat) : (smul c v).get i = c * v.get i := by
  unfold smul; split <;> simp [*]

/-- The multiple whose last nonzero entry is 1. -/
@[inline] def normalise (v : Vec) : Vec := smul v.leading⁻¹ v

/-- `Σ c t · v t` over `t < n` -/
@[specialize] def combine (n : Nat) (c : Fn) (v : Nat → Vec) : Vec :=
  match n with
  | 0 => zero
  | n + 1 => if (c n).val = 0 then combine n c v else (combine n c v).addMul (c n) (v n)

@[simp] theorem get_combine (n : Nat) (c : Fn) (v : Nat → Vec) (i : Nat) :
    (combine n c v).get i = sum n fun t => c t * (v t).get i := by
  induction n with
  | zero => simp [combine, sum]
  | succ n ih =>
    have : (c n).val = 0 ↔ c n = 0 := by simp [← F.val_inj]
    simp only [combine, sum, this]; split <;> simp [*]

/-- `start + Σ c t · v t` over `t < n`. Unlike `combine`, it asks for every `v t`. -/
@[specialize] def accumulate (c : Fn) (v : Nat → Vec) : Nat → Vec → Vec
  | 0, start => start
  | n + 1, start => accumulate c v n (start.addMul (c n) (v n))

@[simp] theorem get_accumulate (c : Fn) (v : Nat → Vec) (n : Nat) (start : Vec) (i : Nat) :
    (accumulate c v n start).get i = start.get i + sum n fun t => c t * (v t).get i := by
  induction n generalizing start with
  | zero => simp [accumulate, sum]
  | succ n ih => simp only [accumulate, sum, ih, get_addMul]; grind

/-- `n` vectors of `width` entries each, end to end. -/
@[specialize] def join (n width : Nat) (v : Nat → Vec) : Vec :=
  match n with
  | 0 => zero
  | n + 1 => (join n width v).addMul 1 (((v n).window 0 width).shift (n * width))

theorem get_join (n width : Nat) (v : Nat → Vec) (i : Nat) :
    (join n width v).get i = if i < n * width then (v (i / width)).get (i % width) else 0 := by
  induction n with
  | zero => simp [join]
  | succ n ih =>
    simp only [join, get_addMul, ih, get_shift, get_window, Nat.succ_mul]
    by_cases inside : n * width ≤ i ∧ i < n * width + width
    · have quotient : i / width = n := Nat.div_eq_of_lt_le inside.1 (by grind)
      have : i % width = i - n * width := by rw [Nat.mod_def, quotient, Nat.mul_comm]
      grind
    · grind

end Vec
end Mmcheck
