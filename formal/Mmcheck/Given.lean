import Statement

/-! What is proved on premises, which other files must meet. -/

namespace Mmcheck

/-- A proof of `p` from the premises. -/
structure Given (p : Prop) where
  premises : List Result
  follows : (∀ premise ∈ premises, premise.Holds) → p

variable {p r : Prop}

def Given.outright (proof : p) : Given p := ⟨[], fun _ => proof⟩

def Given.map (given : Given p) (f : p → r) : Given r :=
  ⟨given.premises, fun all => f (given.follows all)⟩

/-- The premises of `step` go in front, so that the time does not depend on those of `given`. -/
def Given.andThen (given : Given p) (step : Given (p → r)) : Given r :=
  ⟨step.premises ++ given.premises, fun all =>
    step.follows (fun _ listed => all _ (List.mem_append_left _ listed))
      (given.follows fun _ listed => all _ (List.mem_append_right _ listed))⟩

def Given.reverse (given : Given p) : Given p :=
  ⟨given.premises.reverse, fun all => given.follows fun _ listed => all _ (by simpa)⟩

/-- A file whose records and claim have passed. It is no theorem until its premises are met. -/
structure Passed where
  result : Result
  given : Given result.Holds

end Mmcheck
