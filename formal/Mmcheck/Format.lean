/-! The records of a certificate, as docs/format.md lists them. Nothing is assumed of them. -/

namespace Mmcheck

/-- An array as the file has it. It is unpacked only while its record is checked. -/
structure Packed where
  name : String
  (width count : Nat)
  data : ByteArray

structure Family where
  (rows columns : Nat)
  entries : Packed

structure Combinations where
  (sizes gaps multipliers floors : Packed)

structure Completion where
  (terms children efforts : Packed)
  pencils : List Family
  (pencilCounts pencilUses maps mapCounts mapUses : Packed)

structure Tree where
  previous : Nat
  (sources carriers : Packed)
  pencils : List Family
  (mirrors steps points mirrorUses levels : Packed)
  combinations : Combinations
  completion : Completion

structure StatedStack where
  (path highs : Packed)

structure Aside where
  (second third : Packed)

inductive Rule where
  | transport (source : Nat) (symmetry : Packed) (aside : Option Aside)
  | pencil (pencil : Family) (weight : Nat)
  | forced (axis : Nat) (slices : Packed) (forced : Nat)
  | span (axis : Nat)
  | tree (tree : Tree)
  | cited (axes : Nat × Nat × Nat) (first second third : Packed)

inductive Record where
  | bound (basis : List Nat) (lower : Nat) (rule : Rule)
  | part (basis : List Nat) (goal : Nat) (tree : Tree) (stack : StatedStack)
  | decomposition (upper : Nat) (first second third : Packed)

structure StatedQuotient where
  (first second outputs : Packed)

/-- The fields of the header in which the formats differ. -/
inductive Subject where
  | shape (n0 n1 n2 : Nat)
  | tensor (version : Nat) (name : String) (n0 n1 n2 : Nat) (entries : Packed) (axis : Nat)
      (symmetries : Packed) (wordLength : Nat) (quotient : Option StatedQuotient)

structure Certificate where
  field : Nat
  subject : Subject
  (claimedLower claimedUpper : Option Nat)
  /-- Records 1, 2, … of the file, without the end record. -/
  records : Array Record

end Mmcheck
