import Mmcheck.Check
import Mmcheck.Algebra.Span

/-! How a vector is stored: the bits of a number over F2, and bytes over any other field. -/

namespace Mmcheck
variable [Modulus]

/-- `Σ fᵢ·qⁱ` over `i < n` -/
def codeOf (f : Fn) : Nat → Nat
  | 0 => 0
  | n + 1 => codeOf f n + (f n).val * q ^ n

theorem codeOf_lt (f : Fn) (n : Nat) : codeOf f n < q ^ n := by
  induction n with
  | zero => simp [codeOf]
  | succ n ih =>
    have := Nat.mul_le_mul_right (q ^ n) (Nat.succ_le_of_lt (f n).val_lt)
    grind [codeOf]

@[specialize] def horner (f : Fn) : Nat → Nat → Nat
  | 0, high => high
  | n + 1, high => horner f n (high * q + (f n).val)

theorem horner_eq (f : Fn) (n high : Nat) : horner f n high = high * q ^ n + codeOf f n := by
  induction n generalizing high <;> grind [horner, codeOf]

def Packing : Bool → Type
  | true => Nat
  | false => ByteArray

namespace Packing

@[inline] def bit (set : Bool) : F :=
  ⟨⟨if set then 1 else 0, by have := Modulus.two_le; split <;> omega⟩⟩

theorem bit_eq (set : Bool) : bit set = if set then 1 else 0 := by
  cases set <;> simp [← F.val_inj] <;> rfl

/-- `Nat.testBit` is not inlined. -/
@[inline] def bitAt (v i : Nat) : F :=
  ⟨⟨v >>> i &&& 1, Nat.lt_of_le_of_lt Nat.and_le_right Modulus.two_le⟩⟩

@[simp] theorem bitAt_eq (v i : Nat) : bitAt v i = bit (v.testBit i) := by
  simp only [bitAt, bit, Nat.testBit, Nat.and_comm 1, Nat.and_one_is_mod]
  congr 2; grind

theorem binary (two : q = 2) (a : F) : a = 0 ∨ a = 1 := by
  have := a.val_lt
  simp only [← F.val_inj, F.val_zero, F.val_one]; omega

theorem one_add_one (two : q = 2) : (1 : F) + 1 = 0 := by
  rw [← F.ofNat_one, ← F.ofNat_add, ← F.ofNat_zero, F.ofNat_eq_iff, two]

/-- `2 ^ k`, which Lean's library computes with big numbers however small it is. -/
@[inline] def twoTo (k : Nat) : Nat := if k < 62 then ((1 : UInt64) <<< k.toUInt64).toNat else 2 ^ k

omit [Modulus] in
theorem twoTo_eq (k : Nat) : twoTo k = 2 ^ k := by
  have : ∀ k < 62, ((1 : UInt64) <<< k.toUInt64).toNat = 2 ^ k := by decide
  unfold twoTo; split
  · exact this k ‹_›
  · rfl

@[specialize] def bitsOf (f : Fn) : Nat → Nat → Nat
  | 0, high => high
  | n + 1, high => bitsOf f n (high + high + (f n).val)

theorem testBit_bitsOf (two : q = 2) (f : Fn) (n high i : Nat) :
    (bitsOf f n high).testBit i = if i < n then decide (f i = 1) else high.testBit (i - n) := by
  induction n generalizing high with
  | zero => simp [bitsOf]
  | succ n ih =>
    have small := (f n).val_lt
    rw [bitsOf, ih]
    rcases Nat.lt_trichotomy i n with h | rfl | h
    · simp [h, Nat.lt_succ_of_lt h]
    · simp [← F.val_inj]; omega
    · rw [if_neg (by omega), if_neg (by omega), show i - n = i - (n + 1) + 1 by omega,
        Nat.testBit_succ]
      congr 1; omega

/-- The sum of the bits of a word. -/
@[inline] def parity (x : UInt64) : F :=
  let fold (x k : UInt64) := x ^^^ x >>> k
  bitAt (fold (fold (fold (fold (fold (fold x 32) 16) 8) 4) 2) 1 &&& 1).toNat 0

theorem bitAt_xor (two : q = 2) (u v i : Nat) : bitAt (u ^^^ v) i = bitAt u i + bitAt v i := by
  simp only [bitAt_eq, Nat.testBit_xor]
  cases u.testBit i <;> cases v.testBit i <;> simp [bit_eq, one_add_one two]

theorem parity_eq (two : q = 2) (x : UInt64) : parity x = sum 64 (bitAt x.toNat) := by
  have fold (k v : Nat) : sum (k + k) (bitAt v) = sum k (bitAt (v ^^^ v >>> k)) := by
    rw [sum_append, ← sum_add]
    exact sum_congr fun i _ => by rw [bitAt_xor two]; simp
  rw [fold 32, fold 16, fold 8, fold 4, fold 2, fold 1, sum, sum, F.zero_add, parity]
  simp only [bitAt_eq, UInt64.toNat_and, Nat.testBit_and, UInt64.toNat_xor, UInt64.toNat_shiftRight]
  exact congrArg bit (Bool.and_true _)

@[specialize] def dotFrom (u v : Fn) : Nat → Nat → Nat
  | 0, total => total
  | n + 1, total => dotFrom u v n (total + (u n).val * (v n).val)

theorem ofNat_dotFrom (u v : Fn) (n total : Nat) :
    F.ofNat (dotFrom u v n total) = F.ofNat total + sum n fun i => u i * v i := by
  induction n generalizing total with
  | zero => simp [dotFrom, sum]
  | succ n ih => simp only [dotFrom, ih, sum, F.ofNat_add, F.ofNat_mul, F.ofNat_val]; grind

@[inline] def entry (v : ByteArray) (i : Nat) : F :=
  if h : i < v.size then .ofNat v[i].toNat else bit false

theorem entry_beyond {v : ByteArray} {i : Nat} (h : v.size ≤ i) : entry v i = 0 := by
  simp [entry, bit_eq, Nat.not_lt.2 h]

theorem entry_eq (v : ByteArray) (i : Nat) : entry v i = .ofNat (v.data[i]?.getD 0).toNat := by
  unfold entry; split <;> rename_i h
  · rw [Array.getElem?_eq_getElem (xs := v.data) h]; rfl
  · simp [Array.getElem?_eq_none (xs := v.data) (Nat.not_lt.1 h), bit_eq]

@[specialize] def pushBytes (f : Fn) (v : ByteArray) (i : Nat) : Nat → ByteArray
  | 0 => v
  | left + 1 => pushBytes f (v.push (f i).val.toUInt8) (i + 1) left

@[inline] def bytesOf (n : Nat) (f : Fn) : ByteArray := pushBytes f (.emptyWithCapacity n) 0 n

theorem entry_bytesOf (n : Nat) (f : Fn) (i : Nat) :
    entry (bytesOf n f) i = if i < n then f i else 0 := by
  have pushed (v : ByteArray) (k : Nat) : (pushBytes f v k n).data =
      v.data ++ ((List.range' k n).map fun i => (f i).val.toUInt8).toArray := by
    induction n generalizing v k <;> simp [pushBytes, List.range'_succ, *]
  have small : (f i).val % 256 = (f i).val :=
    Nat.mod_eq_of_lt (Nat.lt_of_lt_of_le (f i).val_lt Modulus.small)
  rw [entry_eq, bytesOf, pushed, show (ByteArray.emptyWithCapacity n).data = #[] from rfl]
  split <;> simp [*]

omit [Modulus] in
private theorem div_by_reciprocal {t d : Nat} (positive : 0 < d) (byte : d ≤ 256)
    (small : t < 2 ^ 16) : t * (2 ^ 24 / d + 1) / 2 ^ 24 = t / d := by
  have above := Nat.mul_le_mul_left t (Nat.le_of_lt (Nat.lt_mul_div_succ (2 ^ 24) positive))
  have below := Nat.mul_le_mul_left t
    (show d * (2 ^ 24 / d + 1) ≤ 2 ^ 24 + 256 by have := Nat.mul_div_le (2 ^ 24) d; grind)
  have := Nat.mul_div_le t d; have := Nat.lt_mul_div_succ t positive
  exact Nat.div_eq_of_lt_le (Nat.le_of_mul_le_mul_left (by grind) positive)
    (Nat.lt_of_mul_lt_mul_left (a := d) (by grind))

/-- With this, `mulAdd` takes a remainder without dividing (Barrett). -/
@[inline] def reciprocal : UInt64 := 0x1000000 / q.toUInt64 + 1

/-- `x + c·y` modulo `q` -/
@[inline] def mulAdd (modulus reciprocal : UInt64) (x c y : UInt8) : UInt8 :=
  let total := x.toUInt64 + c.toUInt64 * y.toUInt64
  (total - modulus * (total * reciprocal) >>> 24).toUInt8

theorem toNat_mulAdd (x c y : UInt8) :
    (mulAdd q.toUInt64 reciprocal x c y).toNat = (x.toNat + c.toNat * y.toNat) % q := by
  have := Modulus.small; have positive := Nat.pos_of_neZero q
  have := x.toNat_lt; have := c.toNat_lt; have := y.toNat_lt
  have := Nat.mul_le_mul (show c.toNat ≤ 255 by omega) (show y.toNat ≤ 255 by omega)
  have modulus : q.toUInt64.toNat = q := UInt64.toNat_ofNat_of_lt' (by simp [UInt64.size]; omega)
  have := Nat.div_le_self (2 ^ 24) q
  have inverse : reciprocal.toNat = 2 ^ 24 / q + 1 := by
    rw [reciprocal, UInt64.toNat_add, UInt64.toNat_div, modulus]
    exact Nat.mod_eq_of_lt (show 2 ^ 24 / q + 1 < _ by omega)
  unfold mulAdd; extract_lets total
  have exact : total.toNat = x.toNat + c.toNat * y.toNat := by simp [total]; omega
  have small : total.toNat < 2 ^ 16 := by omega
  rw [← exact]
  have quotient : ((total * reciprocal) >>> 24).toNat = total.toNat / q := by
    have := Nat.mul_le_mul (Nat.le_of_lt small) (show 2 ^ 24 / q + 1 ≤ 2 ^ 25 by omega)
    rw [UInt64.toNat_shiftRight, UInt64.toNat_mul, inverse, Nat.mod_eq_of_lt (by omega)]
    exact (Nat.shiftRight_eq_div_pow _ 24).trans (div_by_reciprocal positive ‹_› small)
  have := Nat.div_add_mod total.toNat q; have := Nat.mod_lt total.toNat positive
  rw [UInt64.toNat_toUInt8, UInt64.toNat_sub, UInt64.toNat_mul, modulus, quotient]; omega

theorem ofNat_mulAdd (x y : UInt8) (c : F) :
    F.ofNat (mulAdd q.toUInt64 reciprocal x c.val.toUInt8 y).toNat =
      .ofNat x.toNat + c * .ofNat y.toNat := by
  have : c.val.toUInt8.toNat = c.val :=
    UInt8.toNat_ofNat_of_lt' (Nat.lt_of_lt_of_le c.val_lt Modulus.small)
  rw [toNat_mulAdd, F.ofNat_eq_iff.2 (Nat.mod_mod ..), F.ofNat_add, F.ofNat_mul, this, F.ofNat_val]

/-- Adds `c·v` to the first `n` entries of `u`, in place if `u` is not shared. -/
def addInto (modulus reciprocal : UInt64) (c : UInt8) (v u : ByteArray) :
    (n : Nat) → n ≤ v.size → n ≤ u.size → ByteArray
  | 0, _, _ => u
  | n + 1, _, _ =>
    addInto modulus reciprocal c v (u.set n (mulAdd modulus reciprocal u[n] c v[n])) n (by omega)
      (by show n ≤ (u.data.set ..).size; rw [Array.size_set]; show n ≤ u.size; omega)

omit [Modulus] in
theorem size_addInto (modulus reciprocal c v u n hv hu) :
    (addInto modulus reciprocal c v u n hv hu).size = u.size := by
  induction n generalizing u with
  | zero => rfl
  | succ n ih => exact (ih ..).trans (Array.size_set ..)

theorem entry_addInto (c : F) (v u : ByteArray) (n : Nat) (hv hu) (i : Nat) :
    entry (addInto q.toUInt64 reciprocal c.val.toUInt8 v u n hv hu) i =
      if i < n then entry u i + c * entry v i else entry u i := by
  have set (u : ByteArray) (n : Nat) (x : UInt8) (h : n < u.size) :
      entry (u.set n x) i = if n = i then .ofNat x.toNat else entry u i := by
    simp only [entry_eq, ByteArray.set, Array.getElem?_set]; split <;> rfl
  induction n generalizing u with
  | zero => rfl
  | succ n ih =>
    have : entry u n = .ofNat u[n].toNat := dif_pos hu
    have : entry v n = .ofNat v[n].toNat := dif_pos hv
    rw [addInto, ih, set, ofNat_mulAdd]; grind

/-- `u + c·v`, cut to the size of `u`. -/
@[inline] def addWithin (u : ByteArray) (c : F) (v : ByteArray) : ByteArray :=
  addInto q.toUInt64 reciprocal c.val.toUInt8 v u (min u.size v.size) (by omega) (by omega)

@[nospecialize] def addMulBytes (u : ByteArray) (c : F) (v : ByteArray) : ByteArray :=
  if v.size ≤ u.size then addWithin u c v
  else
    let scaled := if c = 1 then v else addWithin v (c - 1) v
    if u.size = 0 then scaled else addWithin scaled 1 u

theorem entry_addMulBytes (u : ByteArray) (c : F) (v : ByteArray) (i : Nat) :
    entry (addMulBytes u c v) i = entry u i + c * entry v i := by
  have := @entry_beyond _ u i; have := @entry_beyond _ v i
  by_cases one : c = 1 <;> simp only [addMulBytes, addWithin, one, ite_true, ite_false,
    apply_ite (entry · i), entry_addInto, size_addInto] <;> grind

/-- It has a name since the compiled program parses a long literal anew at each use. -/
@[noinline] def wordLimit : Nat := 2 ^ 62

/-- `u + c·v` over F2. A small `v` is multiplied, since a branch on `c` is a toss of a coin. -/
@[inline] def addMulBits (u c v : Nat) : Nat :=
  if v < wordLimit then u ^^^ (v.toUInt64 * c.toUInt64).toNat else if c = 0 then u else u ^^^ v

theorem bitAt_addMulBits (two : q = 2) (u : Nat) (c : F) (v i : Nat) :
    bitAt (addMulBits u c.val v) i = bitAt u i + c * bitAt v i := by
  rcases binary two c with rfl | rfl
  · simp [addMulBits]
  · have : addMulBits u 1 v = u ^^^ v := by
      unfold addMulBits wordLimit
      split
      · simp [Nat.mod_eq_of_lt (show v < 2 ^ 64 by omega)]
      · rfl
    simp [this, -bitAt_eq, bitAt_xor two]

def lengthFrom (v : ByteArray) : Nat → Nat
  | 0 => 0
  | n + 1 => if (entry v n).val = 0 then lengthFrom v n else n + 1

@[nospecialize] def scaledCode (modulus reciprocal : UInt64) (c : UInt8) (v : ByteArray) :
    Nat → Nat → Nat
  | 0, high => high
  | n + 1, high => scaledCode modulus reciprocal c v n
    (high * q + (mulAdd modulus reciprocal 0 c (if h : n < v.size then v[n] else 0)).toNat)

theorem scaledCode_eq (c : F) (v : ByteArray) (n high : Nat) :
    scaledCode q.toUInt64 reciprocal c.val.toUInt8 v n high = horner (c * entry v ·) n high := by
  induction n generalizing high with
  | zero => rfl
  | succ n ih =>
    have digit (y : UInt8) :
        (mulAdd q.toUInt64 reciprocal 0 c.val.toUInt8 y).toNat = (c * .ofNat y.toNat).val := by
      have := congrArg F.val (ofNat_mulAdd 0 y c)
      rw [F.val_ofNat, toNat_mulAdd, Nat.mod_mod, ← toNat_mulAdd] at this
      simpa using this
    rw [scaledCode, ih, horner, digit, entry]
    split <;> simp [bit_eq]

/-- The code of the multiple whose last nonzero entry is 1. -/
@[nospecialize] def labelBytes (v : ByteArray) : Nat :=
  let length := lengthFrom v v.size
  scaledCode q.toUInt64 reciprocal (entry v (length - 1))⁻¹.val.toUInt8 v length 0

@[inline] def get : {b : Bool} → Packing b → Nat → F
  | true, v, i => bitAt v i
  | false, v, i => entry v i

@[inline] def zero : {b : Bool} → Packing b
  | true => (0 : Nat)
  | false => ByteArray.empty

@[inline] def ofFn : {b : Bool} → Nat → Fn → Packing b
  | true, n, f => bitsOf f n 0
  | false, n, f => bytesOf n f

@[inline] def addMul : {b : Bool} → Packing b → F → Packing b → Packing b
  | true, u, c, v => addMulBits u c.val v
  | false, u, c, v => if c.val = 0 then u else addMulBytes u c v

@[inline] def subMul : {b : Bool} → Packing b → F → Packing b → Packing b
  | true, u, c, v => addMulBits u c.val v
  | false, u, c, v => if c.val = 0 then u else addMulBytes u (-c) v

@[inline] def length : {b : Bool} → Packing b → Nat
  | true, v => if Nat.beq v 0 then 0 else Nat.log2 v + 1
  | false, v => lengthFrom v (ByteArray.size v)

@[inline] def isZero : {b : Bool} → Packing b → Bool
  | true, v => Nat.beq v 0
  | false, v => lengthFrom v (ByteArray.size v) == 0

@[inline] def shift : {b : Bool} → Packing b → Nat → Packing b
  | true, v, k => Nat.mul v (twoTo k)
  | false, v, k => bytesOf (ByteArray.size v + k) fun i => if i < k then 0 else entry v (i - k)

@[inline] def window : {b : Bool} → Packing b → Nat → Nat → Packing b
  | true, v, k, n => Nat.land (Nat.shiftRight v k) (twoTo n - 1)
  | false, v, k, n => ByteArray.extract v k (k + n)

@[inline] def code : {b : Bool} → Packing b → Nat
  | true, v => v
  | false, v => horner (entry v) (lengthFrom v (ByteArray.size v)) 0

@[inline] def ofCode : {b : Bool} → Nat → Nat → Packing b
  | true, n, code => Nat.land code (twoTo n - 1)
  | false, n, code => bytesOf n fun i => .ofNat (i.repeat (· / q) code)

@[inline] def label : {b : Bool} → Packing b → Nat
  | true, v => v
  | false, v => labelBytes v

@[inline] def same : {b : Bool} → Packing b → Packing b → Bool
  | true, u, v => Nat.beq u v
  | false, u, v =>
    allBelow (fun i => entry u i = entry v i) (max (ByteArray.size u) (ByteArray.size v))

@[inline] def unit : {b : Bool} → Nat → Packing b
  | true, k => twoTo k
  | false, k => bytesOf (k + 1) fun i => bit (i == k)

@[inline] def dot : {b : Bool} → Nat → Packing b → Packing b → F
  | true, n, u, v =>
    if n < 62 then parity (Nat.toUInt64 (Nat.land (Nat.land u v) (twoTo n - 1)))
    else .ofNat (dotFrom (bitAt u) (bitAt v) n 0)
  | false, n, u, v => .ofNat (dotFrom (entry u) (entry v) n 0)

variable {b : Bool}

theorem get_zero (i : Nat) : get (zero : Packing b) i = 0 := by
  cases b <;> simp [get, zero, entry, bit_eq]

theorem get_ofFn (two : b → q = 2) (n : Nat) (f : Fn) (i : Nat) :
    get (ofFn n f : Packing b) i = if i < n then f i else 0 := by
  cases b
  · simp [get, ofFn, entry_bytesOf]
  · have := binary (two rfl) (f i)
    simp only [get, bitAt_eq, ofFn, testBit_bitsOf (two rfl), bit_eq, Nat.zero_testBit]; grind

theorem get_addMul (two : b → q = 2) (u : Packing b) (c : F) (v : Packing b) (i : Nat) :
    get (addMul u c v) i = get u i + c * get v i := by
  have zero : c.val = 0 ↔ c = 0 := by simp [← F.val_inj]
  cases b
  · revert u v; intro (u : ByteArray) (v : ByteArray)
    show entry (if c.val = 0 then u else addMulBytes u c v) i = entry u i + c * entry v i
    have := entry_addMulBytes u c v i
    split <;> grind
  · exact bitAt_addMulBits (two rfl) ..

theorem get_subMul (two : b → q = 2) (u : Packing b) (c : F) (v : Packing b) (i : Nat) :
    get (subMul u c v) i = get u i - c * get v i := by
  have zero : c.val = 0 ↔ c = 0 := by simp [← F.val_inj]
  cases b
  · revert u v; intro (u : ByteArray) (v : ByteArray)
    show entry (if c.val = 0 then u else addMulBytes u (-c) v) i = entry u i - c * entry v i
    have := entry_addMulBytes u (-c) v i
    split <;> grind
  · have := one_add_one (two rfl)
    exact (get_addMul two u c v i).trans (by grind)

theorem length_spec (v : Packing b) :
    (∀ i, length v ≤ i → get v i = 0) ∧ (length v ≠ 0 → get v (length v - 1) ≠ 0) := by
  cases b
  · have (v : ByteArray) (n : Nat) : (∀ i, n ≤ i → entry v i = 0) →
        (∀ i, lengthFrom v n ≤ i → entry v i = 0) ∧
          (lengthFrom v n ≠ 0 → entry v (lengthFrom v n - 1) ≠ 0) := by
      have (a : F) : a.val = 0 ↔ a = 0 := by simp [← F.val_inj]
      induction n <;> grind [lengthFrom]
    exact this v _ fun _ => entry_beyond
  · revert v; intro (v : Nat)
    by_cases h : v = 0
    · simp [length, get, h, bit_eq]
    · simp only [length, get, bitAt_eq, Nat.beq_eq, h, ite_false, bit_eq]
      refine ⟨fun i hi => ?_, by simp [Nat.testBit_log2 h, F.zero_ne_one.symm]⟩
      simp [Nat.testBit_lt_two_pow ((Nat.log2_lt h).1 hi)]

theorem isZero_iff (v : Packing b) : isZero v ↔ length v = 0 := by
  cases b <;> simp [isZero, length]

theorem get_shift (v : Packing b) (k i : Nat) :
    get (shift v k) i = if i < k then 0 else get v (i - k) := by
  cases b
  · have := @entry_beyond _ v (i - k)
    simp only [get, shift, entry_bytesOf]; grind
  · revert v; intro (v : Nat)
    simp only [get, bitAt_eq, shift, twoTo_eq, Nat.mul_eq, Nat.testBit_mul_two_pow, bit_eq]; grind

theorem get_window (v : Packing b) (k n i : Nat) :
    get (window v k n) i = if i < n then get v (k + i) else 0 := by
  cases b
  · revert v; intro (v : ByteArray)
    simp only [get, window, entry_eq, ByteArray.data_extract, Array.getElem?_extract]
    split <;> split <;> first | rfl | omega | rw [Array.getElem?_eq_none (by omega)]
  · revert v; intro (v : Nat)
    show bitAt ((v >>> k) &&& (twoTo n - 1)) i = _
    simp only [get, bitAt_eq, twoTo_eq, Nat.testBit_and, Nat.testBit_shiftRight,
      Nat.testBit_two_pow_sub_one, bit_eq]
    grind

theorem get_unit (k i : Nat) : get (unit k : Packing b) i = if i = k then 1 else 0 := by
  cases b
  · simp only [get, unit, entry_bytesOf, bit_eq]; grind
  · simp [get, unit, twoTo_eq, Nat.testBit_two_pow, bit_eq, eq_comm]

theorem dot_eq (two : b → q = 2) (n : Nat) (u v : Packing b) :
    dot n u v = sum n fun i => get u i * get v i := by
  cases b
  · exact (ofNat_dotFrom ..).trans (F.zero_add _)
  revert u v; intro (u : Nat) (v : Nat)
  show ite .. = sum n fun i => bitAt u i * bitAt v i
  split
  · have bits (i : Nat) : bitAt (Nat.toUInt64 (Nat.land (Nat.land u v) (twoTo n - 1))).toNat i =
        if i < n then bitAt u i * bitAt v i else 0 := by
      show bitAt ((u &&& v &&& (twoTo n - 1)) % 2 ^ 64) i = _
      simp only [bitAt_eq, twoTo_eq, Nat.testBit_mod_two_pow, Nat.testBit_and,
        Nat.testBit_two_pow_sub_one, bit_eq]
      grind
    rw [parity_eq (two rfl), show 64 = n + (64 - n) by omega, sum_append,
      sum_eq_zero (n := 64 - n) fun i _ => (bits _).trans (if_neg (by omega)), F.add_zero]
    exact sum_congr fun i lt => (bits i).trans (if_pos lt)
  · exact (ofNat_dotFrom ..).trans (F.zero_add _)

theorem code_eq (two : b → q = 2) (v : Packing b) : code v = codeOf (get v) (length v) := by
  cases b
  · exact (horner_eq ..).trans (by rw [Nat.zero_mul, Nat.zero_add]; rfl)
  · revert v; intro (v : Nat)
    have low (n : Nat) : codeOf (get (b := true) v) n = v % 2 ^ n := by
      induction n with
      | zero => simp [codeOf, Nat.mod_one]
      | succ n ih =>
        have : (get (b := true) v n).val = v / 2 ^ n % 2 := by
          rw [← Nat.shiftRight_eq_div_pow, ← Nat.and_one_is_mod]; rfl
        rw [codeOf, ih, this, Nat.mod_pow_succ, Nat.mul_comm]; congr 3; exact two rfl
    refine ((low _).trans (Nat.mod_eq_of_lt ?_)).symm
    have := @Nat.lt_log2_self v
    simp only [length, Nat.beq_eq]; grind

theorem label_eq (two : b → q = 2) (v : Packing b) :
    label v = codeOf (fun i => (get v (length v - 1))⁻¹ * get v i) (length v) := by
  cases b
  · exact (scaledCode_eq ..).trans <| (horner_eq ..).trans (by rw [Nat.zero_mul, Nat.zero_add]; rfl)
  refine (code_eq two v).trans ?_
  by_cases empty : length v = 0
  · rw [empty]; rfl
  · rw [(binary (two rfl) _).resolve_left ((length_spec v).2 empty)]
    congr 1; grind

theorem same_iff (u v : Packing b) : same u v ↔ ∀ i, get u i = get v i := by
  cases b
  · have := @entry_beyond _ u; have := @entry_beyond _ v
    simp only [same, get, allBelow_iff]; grind
  · revert u v; intro (u : Nat) (v : Nat)
    simp only [same, get, Nat.beq_eq, bitAt_eq, bit_eq]
    exact ⟨by grind, fun h => Nat.eq_of_testBit_eq fun i => by have := h i; grind⟩

end Packing
end Mmcheck
