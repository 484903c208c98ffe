import Mmcheck.Format
import Mmcheck.Reader.Msgpack

/-! From msgpack values to typed records. This does the job of the schemas. -/

namespace Mmcheck.Reader
open Msgpack (Value)

/-- Takes fields out of a map. -/
abbrev Fields := StateT (List (String × Value)) Check

def field {α : Type} (name : String) (read : Value → Check α) : Fields α := do
  let some value := (← get).lookup name | reject s!"the field {name} is missing"
  modify (·.filter (·.1 != name))
  located name (read value)

/-- Reads a map, which must have no other field. -/
def object {α : Type} (fields : Fields α) : Value → Check α
  | .map pairs => do
    let (result, left) ← fields.run pairs
    if let (name, _) :: _ := left then reject s!"the field {name} is not allowed"
    return result
  | _ => reject "it must be a map"

def asNatural : Value → Check Nat
  | .integer (.ofNat n) => .ok n
  | _ => reject "it must be an integer, and not negative"

def asList {α : Type} (item : Value → Check α) : Value → Check (List α)
  | .list items => items.mapM item
  | _ => reject "it must be a list"

def natural (name : String) : Fields Nat := field name asNatural

def optional (name : String) : Fields (Option Nat) := field name fun
  | .nil => .ok none
  | value => some <$> asNatural value

def text (name : String) : Fields String := field name fun
  | .string text => .ok text
  | _ => reject "it must be a string"

def bin (name : String) : Fields ByteArray := field name fun
  | .bin data => .ok data
  | _ => reject "it must be a bin"

def triple (name : String) : Fields (Nat × Nat × Nat) := field name fun value => do
  let [n0, n1, n2] ← asList asNatural value | reject "it must have three items"
  return (n0, n1, n2)

def array (name : String) : Fields Packed := field name <| object do
  return ⟨name, ← natural "width", ← natural "count", ← bin "data"⟩

def asFamily : Value → Check Family := object do
  return ⟨← natural "rows", ← natural "columns", ← array "entries"⟩

def combinations : Fields Combinations := field "combinations" <| object do
  return ⟨← array "sizes", ← array "gaps", ← array "multipliers", ← array "floors"⟩

def completion : Fields Completion := field "completion" <| object do
  return {
    terms := ← array "terms"
    children := ← array "children"
    efforts := ← array "efforts"
    pencils := ← field "pencils" (asList asFamily)
    pencilCounts := ← array "pencil_counts"
    pencilUses := ← array "pencil_uses"
    maps := ← array "maps"
    mapCounts := ← array "map_counts"
    mapUses := ← array "map_uses" }

def tree : Fields Tree :=
  return {
    previous := ← natural "previous"
    sources := ← array "sources"
    carriers := ← array "carriers"
    pencils := ← field "pencils" (asList asFamily)
    mirrors := ← array "mirrors"
    steps := ← array "steps"
    points := ← array "points"
    mirrorUses := ← array "mirror_uses"
    levels := ← array "levels"
    combinations := ← combinations
    completion := ← completion }

/-- A map that may be left out. -/
def omissible {α : Type} (name : String) (fields : Fields α) : Fields (Option α) := do
  if ((← get).lookup name).isNone then return none
  some <$> field name (object fields)

def aside : Fields (Option Aside) := omissible "aside" do
  return ⟨← array "second", ← array "third"⟩

def rule : Fields Rule := do
  match ← text "rule" with
  | "transport" => return .transport (← natural "source") (← array "symmetry") (← aside)
  | "pencil" => return .pencil (← field "pencil" asFamily) (← natural "weight")
  | "forced" => return .forced (← natural "axis") (← array "slices") (← natural "forced")
  | "span" => return .span (← natural "axis")
  | "tree" => return .tree (← tree)
  | "cited" =>
    return .cited (← triple "axes") (← array "first") (← array "second") (← array "third")
  | _ => reject "the rule is unknown"

inductive Entry where
  | record (record : Record)
  | last (records : Nat) (digest : ByteArray)

def asEntry : Value → Check Entry := object do
  let basis := field "basis" (asList asNatural)
  match ← text "type" with
  | "bound" => return .record (.bound (← basis) (← natural "lower") (← rule))
  | "part" =>
    let stack ← field "stack" <| object do return ⟨← array "path", ← array "highs"⟩
    return .record (.part (← basis) (← natural "goal") (← tree) stack)
  | "decomposition" =>
    let upper ← natural "upper"
    return .record (.decomposition upper (← array "first") (← array "second") (← array "third"))
  | "end" => return .last (← natural "records") (← bin "sha256")
  | _ => reject "the type is unknown, or is that of a second header"

def quotient : Fields (Option StatedQuotient) := omissible "quotient" do
  return ⟨← array "first", ← array "second", ← array "outputs"⟩

/-- A certificate with no record yet. -/
def asHeader : Value → Check Certificate := object do
  require ((← text "type") = "header" ∧ (← text "format") = "mmcert")
    "this is not a certificate: it does not begin with an mmcert header"
  let version ← field "version" fun
    | .integer version => .ok version
    | _ => reject "it must be an integer"
  let subject : Subject ← match version with
    | 1 => do
      let (n0, n1, n2) ← triple "shape"
      pure (.shape n0 n1 n2)
    | 2 | 3 => do
      let (n0, n1, n2) ← triple "sides"
      pure <| .tensor version.toNat (← text "name") n0 n1 n2 (← array "entries") (← natural "axis")
        (← array "symmetries") (← natural "word_length") (← quotient)
    | _ => decline s!"unknown format version {version}: this checker reads 1, 2 and 3"
  let (lower, upper) ← field "claim" <| object do return (← optional "lower", ← optional "upper")
  return ⟨← natural "field", subject, lower, upper, #[]⟩

end Mmcheck.Reader
