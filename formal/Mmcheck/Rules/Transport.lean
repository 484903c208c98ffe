import Mmcheck.Facts
import Mmcheck.Quotient

/-! transport: a bound moves along a symmetry, into any subspace that holds the image. -/

namespace Mmcheck
variable [Modulus] {problem : Problem} {assumed : Prop}

/-- The first axis goes last. -/
@[nospecialize] def Cube.turned (Z : Cube) : Cube := .ofFn Z.nb Z.nc Z.na fun x y s => Z.get s x y

theorem Cube.get_turned (Z : Cube) : Z.turned.get = fun x y s => Z.get s x y := by
  funext x y s
  have := @get_beyond _ Z s x y
  simp only [turned, get_ofFn]; grind

theorem Cube.keep_turned (Z : Cube) (C : Mat) :
    (Z.turned.keep C).get = fun x y s => (Z.restrict C).get s x y := by
  funext x y s
  rw [get_keep, get_turned, get_restrict]
  simp only [turned, nc_ofFn, pullback, value]

/-- How many more terms `Z` needs than its restriction to the rows of `C`. -/
def checkAside (Z : Cube) (C : Mat) : Option Aside →
    Check {gain // ∀ lower, AtLeast (Z.restrict C).get lower → AtLeast Z.get (lower + gain)}
  | none => return ⟨0, fun _ h => h.of_restrict⟩
  | some ⟨second, third⟩ => do
    let k ← second.rowCount Z.nb
    let m ← third.rowCount Z.nc
    require (k ≤ Z.nb ∧ m ≤ Z.nc) "a side does not fit"
    let ⟨saves⟩ ← checkSaving Z.turned (← second.matrix k Z.nb) (← third.matrix m Z.nc) C k m
    return ⟨k + m, fun lower h => by
      have := saves lower (Z.keep_turned C ▸ h.swap.transpose)
      rw [Cube.get_turned] at this
      exact this.transpose.swap⟩

def checkTransport (S : Subspace problem) (earlier : Earlier problem assumed) (lower source : Nat)
    (symmetry : Packed) (aside : Option Aside) : Proves (assumed → AtLeast S.Z.get lower) := do
  let source ← earlier.bound source
  let g ← problem.readSymmetry (← symmetry.exactly problem.symmetryLength)
  let ⟨C, carries⟩ ← S.image g (problem.basis source.basis)
  require (aside.isNone ∨ 2 ≤ problem.version) "format 1 sets nothing aside"
  let ⟨gain, gains⟩ ← checkAside S.Z C aside
  let given := source.lower + gain
  let ⟨enough⟩ ← establish (lower ≤ given) s!"the rule gives {given}, not {lower}"
  return ⟨fun h => (gains _ fun l split => source.holds h l (carries l split)).mono enough⟩

end Mmcheck
