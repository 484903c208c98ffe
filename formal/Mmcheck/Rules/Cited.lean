import Mmcheck.Joining
import Mmcheck.Given

/-! cited: linear maps on the factors add no term, so a bound on their image is a bound here. -/

namespace Mmcheck
variable [Modulus]

/-- An array whose rank is at most that of `Z`. -/
abbrev Below (Z : Cube) := {E : Cube // ∀ lower, AtLeast E.get lower → AtLeast Z.get lower}

def Below.toFront {Z : Cube} (E : Below Z) (axis : Nat) : Below Z :=
  ⟨E.val.toFront axis, fun _ h => E.property _ (.of_toFront (E.val.get_toFront axis ▸ h))⟩

/-- Moves the last axis to the front, and applies the matrix of `table` to it. -/
def Below.mapLast {Z : Cube} (E : Below Z) (table : Packed) : Check (Below Z) := do
  let rows ← table.rowCount E.val.nc
  require (1 ≤ rows) s!"{table.name}: it must have at least one row"
  within "side of an array" rows 64
  let M ← table.matrix rows E.val.nc
  let turned := E.toFront 2
  return ⟨turned.val.restrict M, fun _ h => turned.property _ h.of_restrict⟩

@[nospecialize] def Cube.same (Z W : Cube) : Bool :=
  allBelow (fun s => (Z.slice s).same (W.slice s)) (max Z.na W.na)

theorem Cube.get_of_same {Z W : Cube} (same : Z.same W) : Z.get = W.get := by
  simp only [Cube.same, allBelow_iff, Mat.same_iff, get_slice] at same
  funext s x y
  by_cases inside : s < max Z.na W.na
  · rw [same s inside]
  · rw [get_beyond (by omega), get_beyond (by omega)]

/-- The bound, on the premise that it holds under the name that `E` has. -/
@[nospecialize] def premiseOn (E : Cube) (lower : Nat) : Check (Given (AtLeast E.get lower)) := do
  let name := nameOf ⟨E.na, E.nb, E.nc, fun i j k => (E.get i j k).val⟩
  let ⟨T, denotes⟩ ← denoted q name
  let ⟨same⟩ ← establish ((cubeOf T).same E) "the name does not denote the cited array"
  return ⟨[⟨q, name, some lower, none⟩], fun premises => by
    obtain ⟨_, U, alsoDenotes, bound, _⟩ := premises _ List.mem_cons_self
    cases denotes_unique denotes alsoDenotes
    exact Cube.get_of_same same ▸ .of_rankAtLeast (bound lower rfl)⟩

def checkCited (Z : Cube) (lower : Nat) (axes : Nat × Nat × Nat) (first second third : Packed) :
    Check (Given (AtLeast Z.get lower)) := do
  let (a, b, c) := axes
  require ([a, b, c].isPerm [0, 1, 2]) "axes: it must hold 0, 1 and 2, each once"
  require (1 ≤ Z.na) "the basis must not be empty"
  -- Axis `b` goes to the front, and then axis `a`, from wherever that has left it.
  let ordered := (Below.toFront ⟨Z, fun _ h => h⟩ b).toFront (if a < b then a + 1 else a)
  let ⟨E, below⟩ ← [third, second, first].foldlM Below.mapLast ordered
  return (← premiseOn E lower).map (below lower)

end Mmcheck
