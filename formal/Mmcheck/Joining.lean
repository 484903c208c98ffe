import Std.Data.HashMap
import Mmcheck.Text

/-! The results of several files, joined, and the claims that they imply. Two names count as one
only where it is proved that their tensors have one rank. -/

namespace Mmcheck
variable {q r n0 n1 n2 : Nat} {T U : Tensor}

/-- A scheme of a matrix product, with the two indices of each matrix kept apart. -/
private def Multiplies (q n0 n1 n2 r : Nat) : Prop :=
  ∃ a b c : Nat → Nat → Nat → Nat, ∀ i < n0, ∀ j < n1, ∀ k < n2, ∀ i' < n0, ∀ j' < n1, ∀ k' < n2,
    ((List.range r).map fun t => a t i j * b t j' k * c t i' k').sum % q =
      (if i = i' ∧ j = j' ∧ k = k' then 1 else 0) % q

private theorem multiplies_iff :
    HasScheme q (matrixProduct n0 n1 n2) r ↔ Multiplies q n0 n1 n2 r := by
  constructor <;> intro ⟨a, b, c, sums⟩
  · have place {m n i j : Nat} (hi : i < m) (hj : j < n) :
        i * n + j < m * n ∧ (i * n + j) / n = i ∧ (i * n + j) % n = j :=
      ⟨by have := Nat.mul_le_mul_right n (Nat.succ_le_of_lt hi); grind,
        (Nat.div_mod_unique (by omega)).2 ⟨by grind, hj⟩⟩
    refine ⟨fun t i j => a t (i * n1 + j), fun t j k => b t (j * n2 + k),
      fun t i k => c t (i * n2 + k), fun i hi j hj k hk i' hi' j' hj' k' hk' => ?_⟩
    have x := place hi hj; have y := place hj' hk; have z := place hi' hk'
    simpa only [matrixProduct, x.2, y.2, z.2] using sums _ x.1 _ y.1 _ z.1
  · have split {m n x : Nat} (lt : x < m * n) : x / n < m ∧ x % n < n :=
      ⟨Nat.div_lt_of_lt_mul (Nat.mul_comm .. ▸ lt), Nat.mod_lt _ (Nat.pos_of_lt_mul_left lt)⟩
    exact ⟨fun t x => a t (x / n1) (x % n1), fun t y => b t (y / n2) (y % n2),
      fun t z => c t (z / n2) (z % n2), fun x hx y hy z hz =>
      sums _ (split hx).1 _ (split hx).2 _ (split hy).2 _ (split hz).1 _ (split hy).1 _
        (split hz).2⟩

private theorem Multiplies.swapFirst : Multiplies q n0 n1 n2 r → Multiplies q n1 n0 n2 r :=
  fun ⟨a, b, c, sums⟩ => ⟨fun t j i => a t i j, c, b, fun j hj i hi k hk j' hj' i' hi' k' hk' => by
    refine .trans ?_ ((sums i hi j hj k' hk' i' hi' j' hj' k hk).trans (by congr 1; grind))
    simp only [Nat.mul_right_comm]⟩

private theorem Multiplies.swapLast : Multiplies q n0 n1 n2 r → Multiplies q n0 n2 n1 r :=
  fun ⟨a, b, c, sums⟩ => ⟨c, fun t k j => b t j k, a, fun i hi k hk j hj i' hi' k' hk' j' hj' => by
    refine .trans ?_ ((sums i' hi' j' hj' k' hk' i hi j hj k hk).trans (by congr 1; grind))
    congr 3; funext t; grind⟩

private theorem swapPolynomials {m n : Nat} :
    HasScheme q (polynomialProduct m n) r → HasScheme q (polynomialProduct n m) r :=
  fun ⟨a, b, c, sums⟩ => ⟨b, a, c, fun i hi j hj k hk => by
    have := sums j hj i hi k (by simp only [polynomialProduct] at *; omega)
    simpa only [polynomialProduct, Nat.add_comm j, Nat.mul_comm (a _ _)] using this⟩

private theorem addZeroTerms {more : Nat} (scheme : HasScheme q T r) (le : r ≤ more) :
    HasScheme q T more := by
  induction le with
  | refl => exact scheme
  | @step r _ ih =>
    obtain ⟨a, b, c, sums⟩ := ih
    refine ⟨fun t i => if t < r then a t i else 0, b, c, fun i hi j hj k hk => ?_⟩
    rw [← sums i hi j hj k hk, List.range_succ, List.map_append,
      List.map_congr_left (g := fun t => a t i * b t j * c t k) (by simp +contextual)]
    simp

/-- Whether the names are the same, up to the order of the sides of a product. -/
def oneSubject : TensorName → TensorName → Bool
  | .matrix a b c, .matrix n0 n1 n2 =>
    (n0, n1, n2) ∈ [(a, b, c), (a, c, b), (b, a, c), (b, c, a), (c, a, b), (c, b, a)]
  | .poly a b, .poly m n => (m, n) ∈ [(a, b), (b, a)]
  | .trunc m, .trunc n | .cyclic m, .cyclic n | .negacyclic m, .negacyclic n
  | .ext m, .ext n => m = n
  | .mod f, .mod g => f = g
  | .array T, .array U => T.na = U.na ∧ T.nb = U.nb ∧ T.nc = U.nc ∧
    ∀ i < T.na, ∀ j < T.nb, ∀ k < T.nc, T.entry i j k = U.entry i j k
  | _, _ => false

theorem oneSubject_sound {name other : TensorName} (same : oneSubject name other)
    (denotes : name.Denotes q T) :
    ∃ U, other.Denotes q U ∧ ∀ r, HasScheme q T r ↔ HasScheme q U r := by
  unfold oneSubject at same
  split at same <;> simp only [decide_eq_true_eq, Bool.false_eq_true] at same
  any_goals subst same; exact ⟨T, denotes, fun _ => .rfl⟩
  all_goals refine ⟨_, rfl, fun r => ?_⟩; cases denotes
  · simp only [multiplies_iff]
    have := @Multiplies.swapFirst q r; have := @Multiplies.swapLast q r
    grind
  · have := @swapPolynomials q r
    grind
  · obtain ⟨na, nb, nc, entries⟩ := same
    simp +contextual only [HasScheme, ← na, ← nb, ← nc, entries]

theorem denotes_unique {name : TensorName} (one : name.Denotes q T) (two : name.Denotes q U) :
    T = U := by
  cases name with
  | ext n =>
    obtain ⟨code, rfl, irreducible, least⟩ := one
    obtain ⟨other, rfl, irreducible', least'⟩ := two
    rw [show code = other by have := least other; have := least' code; grind]
  | _ => exact Eq.trans one (Eq.symm two)

/-- Whether the bounds of `result` are at least as strong as these. -/
def meets (result : Result) (lower upper : Option Nat) : Bool :=
  lower.all (fun wanted => result.lower.any (wanted ≤ ·)) &&
    upper.all (fun wanted => result.upper.any (· ≤ wanted))

def related (result other : Result) : Bool :=
  result.field = other.field && oneSubject result.name other.name

def implies (result claim : Result) : Bool :=
  related result claim && meets result claim.lower claim.upper

/-- A claim that counts as met is true. -/
theorem implies_sound {result claim : Result} (met : implies result claim) (holds : result.Holds) :
    claim.Holds := by
  simp only [implies, related, meets, Bool.and_eq_true, decide_eq_true_eq, Option.all_eq_true,
    Option.any_eq_true] at met
  obtain ⟨⟨field, subject⟩, lowers, uppers⟩ := met
  obtain ⟨prime, T, denotes, lower, upper⟩ := holds
  obtain ⟨U, denotes, same⟩ := oneSubject_sound subject denotes
  rw [Result.Holds, ← field]
  refine ⟨prime, U, denotes, fun wanted stated r scheme => ?_, fun wanted stated => ?_⟩
  · obtain ⟨bound, proved, le⟩ := lowers wanted stated
    exact Nat.le_trans le (lower bound proved r ((same r).2 scheme))
  · obtain ⟨bound, proved, le⟩ := uppers wanted stated
    exact addZeroTerms ((same bound).1 (upper bound proved)) le

/-- `result`, with each bound that another result on its subject improves. -/
def improved (result other : Result) : Result :=
  if related other result then
    { result with
      lower := result.lower.merge max other.lower
      upper := result.upper.merge min other.upper }
  else result

theorem improved_holds {result other : Result} (holds : result.Holds) (also : other.Holds) :
    (improved result other).Holds := by
  unfold improved; split
  · obtain ⟨_, U, same, lower', upper'⟩ :=
      implies_sound (claim := { result with lower := other.lower, upper := other.upper })
        (by cases h : other.lower <;> cases k : other.upper <;>
          simp_all [implies, related, meets]) also
    obtain ⟨prime, T, denotes, lower, upper⟩ := holds
    cases denotes_unique same denotes
    refine ⟨prime, _, denotes, fun bound best => ?_, fun bound best => ?_⟩
    · cases h : result.lower <;> cases k : other.lower <;> grind [Option.merge]
    · cases h : result.upper <;> cases k : other.upper <;> grind [Option.merge]
  · exact holds

/-- A result with the proof that it is true. The command prints nothing else as a theorem. -/
abbrev Theorem := {result : Result // result.Holds}

/-- Finds the results that may have one subject, and sorts them as mmcheck does. -/
structure Topic where
  field : Nat
  text : String
  shape : List Nat := []
  deriving BEq, Hashable, Ord

def topicOf (result : Result) : Topic :=
  let field := result.field
  match result.name with
  | .matrix n0 n1 n2 => ⟨field, "", [n0, n1, n2].mergeSort⟩
  | .poly m n => { field, text := nameText field (.poly (min m n) (max m n)) }
  | name => { field, text := nameText field name }

/-- The best bounds on each subject, under the name that its last theorem has. -/
def joined (theorems : List Theorem) : Std.HashMap Topic Theorem :=
  theorems.foldl (init := {}) fun found next => found.alter (topicOf next.val) fun
    | none => some next
    | some best => some ⟨improved next best, improved_holds next.property best.property⟩

def inOrder (best : Std.HashMap Topic Theorem) : List Theorem :=
  (best.toList.mergeSort fun a b => (compare a.1 b.1).isLE).map (·.2)

end Mmcheck
