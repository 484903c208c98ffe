import Std.Data.HashMap
import Std.Data.HashSet
import Mmcheck.Rules.Span.Covers

/-! span: no space of `r` dimensions is spanned by matrices of rank one and holds all the slices.

Nothing is proved of the choice of rows and columns, or of the standard vectors. Any choice is
sound, because each map that is used to skip an anchor is tested. -/

namespace Mmcheck.Spanning
open Vec (label label_multiple)
variable [Modulus]

/-- For `y` as a matrix with `copies` columns: the combinations of its columns that put it in
reduced echelon form, which depends only on its column space. -/
@[nospecialize] def standardiser (width copies : Nat) (y : Vec) : Mat :=
  let column (k : Nat) := Vec.ofFn (width / copies) fun i => y.get (i * copies + k)
  let tagged := Echelon.nil.insertAll copies fun k => ((column k).shift copies).addMul 1 (.unit k)
  let rows := (Array.range (copies + width / copies)).map fun p =>
    (Vec.unit p).addMul (-1) (tagged.reduce (.unit p))
  ⟨(rows.filter (!·.isZero)).map (·.window 0 copies)⟩

/-- `1 ⊗ g` -/
def blocks (size : Nat) (g : Mat) : Mat :=
  .ofRows size fun x => (g.row (x % g.height)).shift (x / g.height * g.height)

/-- How the index `k < n2` of the copies enters the slices. -/
structure Copies where
  count : Nat
  inRows : Bool

namespace Core
variable (core : Core) (copies : Copies)

/-- The pair `(U, W)` that takes `x ⊗ y` to a matrix with a standard `y`. -/
def standardMap (y : Vec) : Mat × Mat :=
  let g := (standardiser core.width copies.count y).transpose copies.count
  (if copies.inRows then blocks core.height (g.solver copies.count) else .ofRows core.height .unit,
    blocks core.width g)

def isStandard (y : Vec) : Bool := label ((core.standardMap copies y).2.leftMul y) = label y

def secondFactor (matrix : Vec) : Vec :=
  matrix.window ((matrix.length - 1) / core.width * core.width) core.width

/-- The map for each `y` by its label, if it keeps `V`. -/
abbrev Maps := Std.HashMap Nat {map : Mat × Mat // core.keeps map.1 map.2}

def standardMaps : core.Maps := (points core.width).rows.foldl (init := {}) fun maps y =>
  let map := core.standardMap copies y
  if keeps : core.keeps map.1 map.2 then maps.insert (label y) ⟨map, keeps⟩ else maps

/-- Whether a map that keeps `V` takes the matrix onto one of these lines, which go by label. -/
def mapsOnto (maps : core.Maps) (tried : Std.HashMap Nat Echelon) (matrix : Vec) : Bool :=
  maps[label (core.secondFactor matrix)]?.any fun map =>
    let key := core.V.reduce (core.move map.val.1 map.val.2 matrix)
    tried[label key]?.any (onLine · key)

structure Anchors where
  /-- The labels of the heavy points. -/
  heavy : Std.HashSet Nat
  /-- The lines of those that are standard, by label. -/
  tried : Std.HashMap Nat Echelon

def anchors (e : Nat) (all : List Item) : Anchors :=
  let (known, items) := absorbed .nil all
  let heavy := heavyClasses known (share (core.V.size + (e + 1)) (e + 1) known) items
  let standard :=
    Std.HashSet.ofArray (((points core.width).rows.filter (core.isStandard copies)).map label)
  let isAnchor (i : Item) := standard.contains (label (core.secondFactor i.matrix))
  let labelOf (members : List Item) := members.head?.elim 0 (label ·.key)
  ⟨.ofList (heavy.map labelOf),
    .ofList ((heavy.filter (·.any isAnchor)).map fun members => (labelOf members, lineOf members))⟩

/-- Tries the anchors, and leaves out all that the maps take onto them. Then no class is heavy. -/
def searchByAnchors (anchors : Anchors) (e : Nat) (all : List Item) : Bool :=
  let r := core.V.size + (e + 1)
  let (known, items) := absorbed .nil all
  let maps := core.standardMaps copies
  let skipped (i : Item) :=
    anchors.heavy.contains (label i.key) && core.mapsOnto maps anchors.tried i.matrix
  let pool := Pool.of (thinned known items)
  (anchors.tried.toList.map Prod.snd).all
      (fun line => search r e known (along r e known line pool)) &&
    search r (e + 1) .nil (all.filter (!skipped ·))

theorem searchByAnchors_sound {anchors : Anchors} {e : Nat}
    (refuted : core.searchByAnchors copies anchors e core.items)
    (needs : core.Needs (core.V.size + (e + 1))) {matrices : List Vec}
    (cover : core.Cover matrices) : ¬ matrices.length ≤ core.V.size + (e + 1) := by
  intro short
  obtain ⟨done, refuted⟩ := (Bool.and_eq_true _ _).mp refuted
  refine search_sound refuted
    (cover.solution needs short fun m listed i member ⟨c, nonzero, same⟩ =>
      List.mem_filter.2 ⟨member, (Bool.not_eq_true' _).mpr (Bool.eq_false_iff.2 fun skipped => ?_)⟩)
  simp only [mapsOnto, Bool.and_eq_true, Option.any_eq_true] at skipped
  obtain ⟨_, ⟨_, keeps⟩, _, line, isTried, on⟩ := skipped
  have isTried :=
    List.mem_map_of_mem (f := Prod.snd) (Std.HashMap.mem_toList_iff_getElem?_eq_some.2 isTried)
  have moved := (cover.move keeps).solution needs (by simpa) fun _ _ _ member _ => member
  refine search_sound (List.all_eq_true.1 done line isTried)
    (moved.absorb.thin.along (List.mem_map_of_mem (List.mem_map_of_mem listed)) ?_)
  have on := onLine_sound on nonzero
  simp only [Echelon.get_reduce, get_move, ← core.V.linear.smul,
    ← (core.moveFn_linear _ _).smul] at on
  rwa [get_move, same]

/-- From `r` to `r + 1`, where `r` is `e` more than the dimension of `V`. -/
def raise (all : {all // all = core.items}) (e : Nat) (needs : core.Needs (core.V.size + e)) :
    Proves (core.Needs (core.V.size + e + 1)) :=
  let reason := s!"a decomposition into {core.V.size + e} terms exists"
  match e, needs, copies.count with
  -- With one dimension to find, there is no search for anchors to shorten.
  | e + 2, needs, _ + 2 => do
    let anchors := core.anchors copies (e + 1) all.val
    let ⟨refuted⟩ ← establish (core.searchByAnchors copies anchors (e + 1) all.val) reason
    return ⟨fun _ cover =>
      Nat.lt_of_not_le (core.searchByAnchors_sound copies (all.property ▸ refuted) needs cover)⟩
  | e, needs, _ => do
    let ⟨refuted⟩ ← establish (search (core.V.size + e) e .nil all.val) reason
    return ⟨fun _ cover => Nat.lt_of_not_le fun short =>
      search_sound (all.property ▸ refuted)
        (cover.solution needs short fun _ _ _ member _ => member)⟩

def checkLimits (e : Nat) : Check Unit := do
  let size := core.height * core.width
  within "span table" (pointCount core.height * pointCount core.width * size ^ 2) (2 ^ 26)
  let standard := (points core.width).rows.countP (core.isStandard copies)
  let bases (length : Nat) := (e - 1).fold (fun i _ product => product * (q ^ length - q ^ i)) 1
  let candidates :=
    pointCount core.height * standard * (bases (size - core.V.size - 1) / bases (e - 1))
  within "number of span candidates" candidates (2 ^ 25)
  within "span work" (candidates * pointCount e * size * min core.height core.width) (2 ^ 33)

def ofCube (Z : Cube) : Core := ⟨Z.nb, Z.nc, Z.flats.echelon, Z.flats.echelon_basis.valid⟩

theorem atLeast_of_needs {Z : Cube} {r : Nat} (needs : (ofCube Z).Needs r) : AtLeast Z.get r := by
  intro l split
  obtain ⟨pairs, length, spans⟩ := split.slices Z.nc
  let matrix (pair : Fn × Fn) := Vec.ofFn (Z.nb * Z.nc) (outer Z.nc pair)
  have same (pair : Fn × Fn) : (matrix pair).get = truncate (Z.nb * Z.nc) (outer Z.nc pair) :=
    funext (Vec.get_ofFn _ _)
  have := needs (pairs.map matrix)
      ⟨List.forall_mem_map.2 fun pair _ => ⟨pair.1, pair.2, same pair⟩, by
    refine Z.flats.echelon_basis.least _ fun _ ⟨s, lt, isSlice⟩ => ?_
    have inside := ((spans s).congr (Z.get_flats s)).map (truncate_linear (Z.nb * Z.nc))
    simp only [List.map_map, Function.comp_def, same, isSlice] at inside ⊢
    exact inside.congr fun j => by
      simp only [truncate, Cube.flats, Mat.get_ofRows, Vec.get_join]; grind⟩
  simpa [length] using this

end Core

/-- The first slices along the axis that form a basis. -/
def firstBasis (Z : Cube) (axis : Nat) : Array Nat :=
  let flats := (Z.toFront axis).flats
  Prod.snd <| flats.height.fold (init := (Echelon.nil, #[])) fun i _ (e, kept) =>
    if (e.reduce (flats.row i)).isZero then (e, kept) else (e.insert (flats.row i), kept.push i)

def select (Z : Cube) (rows columns : Array Nat) : Cube :=
  .ofFn Z.na rows.size columns.size fun s x y => Z.get s (rows.getD x 0) (columns.getD y 0)

theorem atLeast_of_select {Z : Cube} {rows columns : Array Nat} {r : Nat}
    (h : AtLeast (select Z rows columns).get r) : AtLeast Z.get r := fun l split => by
  have linear (kept : Array Nat) :
      Linear fun v => truncate kept.size fun x => v (kept.getD x 0) := by
    intro u c v i; simp only [truncate]; grind
  refine h l (((split.mapSecond (linear rows)).mapThird (linear columns)).congr fun s x y => ?_)
  have := @Cube.get_beyond _ Z s (rows.getD x 0) (columns.getD y 0)
  simp only [select, Cube.get_ofFn, truncate]; grind

end Spanning

open Spanning in
def checkSpan [Modulus] (tensor : Cube) (copies lower axis : Nat) :
    Proves (AtLeast tensor.get lower) := do
  require (axis ≤ 2) "the axis must be 0, 1 or 2"
  let Z := tensor.toFront axis
  let core := Core.ofCube (select Z (firstBasis Z 1) (firstBasis Z 2))
  have concludes {r : Nat} (needs : core.Needs r) (le : lower ≤ r) : AtLeast tensor.get lower :=
    (tensor.get_toFront axis ▸ atLeast_of_select (Core.atLeast_of_needs needs)).of_toFront.mono le
  if small : lower ≤ core.V.size then return ⟨concludes core.needs_size small⟩
  else
    require (lower ≤ core.height * core.width) "the matrix units of the core are a decomposition"
    let copies : Copies := ⟨copies, axis = 0⟩
    core.checkLimits copies (lower - 1 - core.V.size)
    let all := ⟨core.items, rfl⟩
    let ⟨needs⟩ ← iterate (σ := fun e => PLift (core.Needs (core.V.size + e))) (lower - core.V.size)
      ⟨core.needs_size⟩ fun e _ ⟨needs⟩ => core.raise copies all e needs
    return ⟨concludes needs (by omega)⟩

end Mmcheck
