import Mmcheck.Given
import Mmcheck.Joining

/-! Meets the premises of each file of a run from the theorems of the others.

Only `advance` makes a `Theorem`, and it has nothing to make it from but other theorems. The
rest decides which file to try next, so a mistake there could only leave a true file declined. -/

namespace Mmcheck

/-- Tells an array from its turned forms too, which `implies` does not. It only serves to look a
theorem up: `implies` then compares the arrays, or the names that denote them. -/
private def arrayKey (result : Result) : String :=
  s!"F{result.field} {nameText result.field result.name}"

/-- The theorem with the greatest lower bound on each array. -/
private abbrev Known := Std.HashMap String Theorem

/-- A file, and the first of its premises that is not met. -/
private abbrev Stuck := Passed × Result

/-- Drops premises as long as they are met. -/
private def advance (known : Known) (result : Result) :
    (premises : List Result) → ((∀ premise ∈ premises, premise.Holds) → result.Holds) →
      Except Stuck Theorem
  | [], follows => .ok ⟨result, follows nofun⟩
  | premise :: rest, follows =>
    let stuck := .error (⟨result, premise :: rest, follows⟩, premise)
    match known[arrayKey premise]? with
    | none => stuck
    | some cited =>
      if met : (implies cited.val premise) then
        advance known result rest fun all =>
          follows (List.forall_mem_cons.2 ⟨implies_sound met cited.property, all⟩)
      else stuck

private def Passed.advance (file : Passed) (known : Known) : Except Stuck Theorem :=
  Mmcheck.advance known file.result file.given.premises file.given.follows

private def unmet (premise : Result) : Check Theorem :=
  decline s!"it needs {resultText premise}, which no verified file of this run proves"

/-- The verdict on a file that is checked with no other. -/
def Passed.alone (file : Passed) : Check Theorem :=
  match file.advance {} with
  | .ok proved => .ok proved
  | .error (_, premise) => unmet premise

/-- The verdict on each file. A file waits under the array and the bound of its first unmet premise,
and is tried again only when those are proved. So it is tried at most once more than it has
premises, in whatever order the files come. -/
def meetPremises (files : Array (Check Passed)) : Array (Check Theorem) := Id.run do
  let mut verdicts := files.map (· >>= Passed.alone)
  let mut ready := files.zipIdx.filterMap fun (file, number) => file.toOption.map (·, number)
  let mut known : Known := {}
  let mut waiting : Std.HashMap (String × Nat) (List (Passed × Nat)) := {}
  for turn in [0:(ready.map (·.1.given.premises.length + 1)).sum] do
    let some (file, number) := ready[turn]? | break
    match file.advance known with
    | .error (rest, premise) =>
      verdicts := verdicts.set! number (unmet premise)
      waiting := waiting.alter (arrayKey premise, premise.lower.getD 0) fun others =>
        some ((rest, number) :: others.getD [])
    | .ok proved =>
      verdicts := verdicts.set! number (.ok proved)
      let key := arrayKey proved.val
      let before := (known[key]?.map boundsMet).getD 0
      if before < boundsMet proved then
        known := known.insert key proved
        for bound in [before:boundsMet proved] do
          ready := ready ++ waiting.getD (key, bound) []
  return verdicts
where
  /-- A lower bound of `n` meets the `n + 1` bounds from 0 to `n`. -/
  boundsMet (proved : Theorem) : Nat := (proved.val.lower.map (· + 1)).getD 0

end Mmcheck
