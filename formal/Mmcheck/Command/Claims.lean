import Mmcheck.Verify

/-! Claims as text. Nothing here is proved. -/

namespace Mmcheck

structure Claim where
  field : Nat
  /-- A name, or the text of a digest. -/
  name : TensorName ⊕ String
  (lower upper : Option Nat)

def Claim.text : Claim → String
  | ⟨field, .inl name, lower, upper⟩ => resultText ⟨field, name, lower, upper⟩
  | ⟨field, .inr digest, lower, upper⟩ => s!"F{field} {digest} {boundsText lower upper}"

/-- What claims are judged against. A digest stands for the name of a verified tensor that has it. -/
structure Proved where
  best : Std.HashMap Topic Theorem
  digests : Thunk (Std.HashMap String TensorName)

def Proved.of (theorems : List Theorem) : Proved where
  best := joined theorems
  digests := .mk fun _ => .ofList <| theorems.filterMap fun ⟨{ field, name, .. }, _⟩ =>
    (denoted field name).toOption.map fun T => (digestName field T.val, name)

def Claim.isMet (claim : Claim) (proved : Proved) : Bool :=
  (claim.name.elim some (proved.digests.get[·]?)).any fun name =>
    let wanted : Result := ⟨claim.field, name, claim.lower, claim.upper⟩
    proved.best[topicOf wanted]?.any (implies ·.val wanted)

private def after (start text : String) : Option String := (text.dropPrefix? start).map (·.copy)

private def number (text : String) : Option Nat :=
  if text.length ≤ 9 ∧ text.all Char.isDigit then text.toNat? else none

/-- The modulus of `x^4+2x^2+1`, which must be monic. -/
private def parseModulus (q : Nat) (text : String) : Option (List Nat) := do
  let terms ← (text.splitOn "+").mapM fun term => do
    match term.splitOn "x" with
    | [constant] => return (0, ← number constant)
    | [c, power] =>
      let power ← if power.isEmpty then some 1 else after "^" power >>= number
      return (power, ← if c.isEmpty then some 1 else number c)
    | _ => failure
  let degree ← (terms.map (·.1)).max?
  let coefficient (k : Nat) := ((terms.filter (·.1 = k)).map (·.2)).sum % q
  guard (1 ≤ degree ∧ degree ≤ 64 ∧ coefficient degree = 1)
  return (List.range degree).map coefficient

/-- The name that is printed for the array that `text` names. -/
private def parseName [Modulus] (text : String) : Option TensorName :=
  let side (text : String) := (number text).filter fun n => 1 ≤ n ∧ n ≤ 64
  let family (start : String) (code : Nat) :=
    (after start text >>= side).map fun n => nameOfModulus (monic q n code)
  let product : Option TensorName := do
    let [n0, n1, n2] ← (text.splitOn "x").mapM number | failure
    return .matrix n0 n1 n2
  let poly : Option TensorName := do
    let sides ← ((← after "poly" text).splitOn "x").mapM side
    guard (sides.length ≤ 2)
    return nameOf (polynomialProduct (← sides.head?) (← sides.getLast?))
  let ext : Option TensorName := do
    let n ← after "ext" text >>= side
    let code ← (List.range (2 ^ 16)).find? fun code => passesBerlekamp (monic q n code)
    return nameOfModulus (monic q n code)
  let mod : Option TensorName := do
    nameOfModulus <$> parseModulus q (← (← after "mod(" text).dropSuffix? ")").copy
  product <|> poly <|> family "trunc" 0 <|> family "cyclic" (q - 1) <|> family "negacyclic" 1 <|>
    ext <|> mod

def wordsOf (text : String) : List String :=
  ((text.map fun c => if c.isWhitespace then ' ' else c).splitOn " ").filter (!·.isEmpty)

/-- Reads a claim in the form in which theorems are printed. -/
def parseClaim (text : String) : Option Claim := do
  let field :: name :: bounds := (wordsOf text.toLower).dropWhile (· ∈ ["theorem:", "rank"])
    | failure
  let ⟨_modulus, _⟩ ← (readField (← after "f" field >>= number)).toOption
  let (lower, upper) : Option Nat × Option Nat ← match bounds with
    | ["=", both] => do pure (some (← number both), some (← number both))
    | [">=", lower] => do pure (some (← number lower), none)
    | ["<=", upper] => do pure (none, some (← number upper))
    | [">=", lower, "and", "<=", upper] => do pure (some (← number lower), some (← number upper))
    | _ => failure
  if name.startsWith "tensor:" then
    guard (name.length = 71)
    return ⟨q, .inr name, lower, upper⟩
  return ⟨q, .inl (← parseName name), lower, upper⟩

end Mmcheck
