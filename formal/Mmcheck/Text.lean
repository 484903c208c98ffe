import Mmcheck.Names

/-! Results as text. Nothing here is proved. -/

namespace Mmcheck

def boundsText : Option Nat → Option Nat → String
  | some lower, some upper => if lower = upper then s!"= {lower}" else s!">= {lower} and <= {upper}"
  | some lower, none => s!">= {lower}"
  | none, some upper => s!"<= {upper}"
  | none, none => "has no bound"

def resultText (result : Result) : String :=
  s!"F{result.field} {nameText result.field result.name} {boundsText result.lower result.upper}"

end Mmcheck
