/-! The field of `q` elements, and finite sums. -/

namespace Mmcheck
open Lean.Grind

/-- The modulus. That every residue has an inverse is tested when a file is opened.

Lean compiles a function that takes an instance as a template, and leaves the loops in its body
calling closures. `@[nospecialize]` says that it is none, so the functions that must be fast
have it. -/
class Modulus where
  q : Nat
  two_le : 2 ≤ q
  small : q ≤ 256
  invertible : ∀ a < q, a ≠ 0 → ∃ b < q, a * b % q = 1

export Modulus (q)
variable [Modulus]

instance : NeZero q := ⟨by have := Modulus.two_le; omega⟩

@[ext] structure F where
  fin : Fin q

namespace F

@[inline] def val (a : F) : Nat := a.fin.val

@[inline] def ofNat (n : Nat) : F := ⟨⟨if n < q then n else n % q, by
  have := Nat.mod_lt n (Nat.pos_of_neZero q); split <;> assumption⟩⟩

theorem fin_ofNat (n : Nat) : (ofNat n).fin = Fin.ofNat q n := by
  ext; simp only [ofNat, Fin.val_ofNat]; split <;> simp [Nat.mod_eq_of_lt, *]

theorem val_ofNat (n : Nat) : (ofNat n).val = n % q := by simp [val, fin_ofNat]

theorem val_lt (a : F) : a.val < q := a.fin.isLt

theorem val_inj {a b : F} : a.val = b.val ↔ a = b := by simp [val, F.ext_iff, Fin.ext_iff]

@[simp] theorem ofNat_val (a : F) : ofNat a.val = a := by
  rw [← val_inj, val_ofNat, Nat.mod_eq_of_lt a.val_lt]

theorem ofNat_eq_iff {m n : Nat} : ofNat m = ofNat n ↔ m % q = n % q := by
  rw [← val_inj, val_ofNat, val_ofNat]

@[inline] instance : DecidableEq F := fun a b => decidable_of_iff (a.val = b.val) val_inj
@[inline] instance (n : Nat) : OfNat F n := ⟨ofNat n⟩
@[inline] instance : Inhabited F := ⟨0⟩
@[inline] instance : Add F := ⟨fun a b => ofNat (a.val + b.val)⟩
-- Whether a product is below `q` is a toss of a coin, so it is quicker to divide than to ask.
@[inline] instance : Mul F :=
  ⟨fun a b => ⟨⟨a.val * b.val % q, Nat.mod_lt _ (Nat.pos_of_neZero q)⟩⟩⟩
@[inline] instance : Sub F := ⟨fun a b => ofNat (q - b.val + a.val)⟩
@[inline] instance : Neg F := ⟨fun a => ofNat (q - a.val)⟩

def inverseFrom (a : F) : Nat → F
  | 0 => 0
  | b + 1 => if a * ofNat b = 1 then ofNat b else inverseFrom a b

instance : Inv F := ⟨fun a => if a = 1 then 1 else inverseFrom a q⟩

theorem ofNat_add (m n : Nat) : ofNat (m + n) = ofNat m + ofNat n :=
  ofNat_eq_iff.2 (by simp [val_ofNat])

theorem ofNat_mul (m n : Nat) : ofNat (m * n) = ofNat m * ofNat n :=
  val_inj.1 (show _ = _ * _ % q by simp [val_ofNat])

@[simp] theorem ofNat_zero : ofNat 0 = 0 := rfl
@[simp] theorem ofNat_one : ofNat 1 = 1 := rfl
@[simp] theorem val_zero : (0 : F).val = 0 := by simp [← ofNat_zero, val_ofNat]
@[simp] theorem val_one : (1 : F).val = 1 := by
  rw [← ofNat_one, val_ofNat, Nat.mod_eq_of_lt Modulus.two_le]

private theorem fin_add (a b : F) : (a + b).fin = a.fin + b.fin := fin_ofNat _
private theorem fin_mul (a b : F) : (a * b).fin = a.fin * b.fin := rfl
private theorem fin_sub (a b : F) : (a - b).fin = a.fin - b.fin := fin_ofNat _
private theorem fin_neg (a : F) : (-a).fin = -a.fin := fin_ofNat _
private theorem fin_zero : (0 : F).fin = 0 := fin_ofNat _
private theorem fin_one : (1 : F).fin = 1 := fin_ofNat _

local macro "in_fin" : tactic => `(tactic| (
  intros
  apply F.ext
  simp only [fin_add, fin_mul, fin_sub, fin_neg, fin_zero, fin_one]
  grind))

def pow (a : F) : Nat → F
  | 0 => 1
  | n + 1 => pow a n * a

def ofInt (i : Int) : F := if i < 0 then -ofNat i.natAbs else ofNat i.natAbs

private theorem ofInt_neg (i : Int) : ofInt (-i) = -ofInt i := by
  unfold ofInt
  by_cases zero : i = 0
  · subst zero; show (0 : F) = -0; in_fin
  · rw [Int.natAbs_neg]; split <;> split <;> first | omega | rfl | in_fin

instance : CommRing F where
  natCast := ⟨ofNat⟩
  intCast := ⟨ofInt⟩
  nsmul := ⟨fun n a => ofNat n * a⟩
  zsmul := ⟨fun i a => ofInt i * a⟩
  npow := ⟨pow⟩
  add_zero := by in_fin
  add_comm := by in_fin
  add_assoc := by in_fin
  mul_assoc := by in_fin
  mul_comm := by in_fin
  mul_one := by in_fin
  one_mul := by in_fin
  left_distrib := by in_fin
  right_distrib := by in_fin
  zero_mul := by in_fin
  mul_zero := by in_fin
  neg_add_cancel := by in_fin
  sub_eq_add_neg := by in_fin
  pow_zero _ := rfl
  pow_succ _ _ := rfl
  ofNat_succ a := ofNat_add a 1
  neg_zsmul i a := by show ofInt (-i) * a = -(ofInt i * a); rw [ofInt_neg]; in_fin
  zsmul_natCast_eq_nsmul n a := by
    show ofInt n * a = ofNat n * a; rw [ofInt, if_neg (by omega)]; rfl
  intCast_ofNat n := by show ofInt (n : Int) = ofNat n; rw [ofInt, if_neg (by omega)]; rfl
  intCast_neg := ofInt_neg

@[simp] theorem zero_ne_one : (0 : F) ≠ 1 := by simp [← val_inj]

theorem mul_inv {a : F} (nonzero : a ≠ 0) : a * a⁻¹ = 1 := by
  obtain ⟨b, lt, h⟩ := Modulus.invertible a.val a.val_lt (by simpa [← val_inj] using nonzero)
  have found : a * ofNat b = 1 := by
    rw [← ofNat_val a, ← ofNat_mul, ← val_inj, val_ofNat, h, val_one]
  have search (n : Nat) : b < n → a * inverseFrom a n = 1 := by
    induction n with
    | zero => omega
    | succ n ih =>
      intro lt; unfold inverseFrom; split
      · assumption
      · exact ih (by have : b ≠ n := (by rintro rfl; contradiction); omega)
  show a * (if a = 1 then 1 else inverseFrom a q) = 1
  split
  · grind
  · exact search q lt

theorem inv_zero : (0 : F)⁻¹ = 0 := by
  show (if (0 : F) = 1 then 1 else inverseFrom 0 q) = 0
  rw [if_neg zero_ne_one]
  induction q <;> simp [inverseFrom, Semiring.zero_mul, *]

private theorem inv_inv (a : F) : a⁻¹⁻¹ = a := by
  by_cases zero : a = 0
  · rw [zero, inv_zero, inv_zero]
  · have once := mul_inv zero
    have twice := mul_inv (a := a⁻¹) fun h => zero_ne_one (by rw [← once, h]; grind)
    grind

instance : Field F where
  div a b := a * b⁻¹
  zpow := ⟨fun a i => if i < 0 then (pow a i.natAbs)⁻¹ else pow a i.natAbs⟩
  div_eq_mul_inv _ _ := rfl
  zero_ne_one := zero_ne_one
  inv_zero := inv_zero
  mul_inv_cancel := mul_inv
  zpow_zero _ := rfl
  zpow_succ a n := by
    show ite .. = ite .. * a
    rw [if_neg (by omega), if_neg (by omega)]; rfl
  zpow_neg a n := by
    show ite .. = (ite ..)⁻¹
    by_cases zero : n = 0
    · subst zero; exact (if_pos rfl).symm
    · rw [Int.natAbs_neg]; split <;> split <;> first | omega | simp [inv_inv]

@[simp] theorem zero_mul (a : F) : 0 * a = 0 := by grind
@[simp] theorem mul_zero (a : F) : a * 0 = 0 := by grind
@[simp] theorem one_mul (a : F) : 1 * a = a := by grind
@[simp] theorem mul_one (a : F) : a * 1 = a := by grind
@[simp] theorem zero_add (a : F) : 0 + a = a := by grind
@[simp] theorem add_zero (a : F) : a + 0 = a := by grind
@[simp] theorem sub_zero (a : F) : a - 0 = a := by grind

end F
end Mmcheck
