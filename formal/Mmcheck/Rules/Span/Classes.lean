import Std.Data.HashMap
import Mmcheck.Algebra.Points

/-! Matrices of rank one, in classes by their point in a quotient space, and the heavy classes. -/

namespace Mmcheck.Spanning
open Vec (label label_multiple)
variable [Modulus]

/-- A matrix of rank one, and its image in the quotient. -/
structure Item where
  (matrix key : Vec)

/-- The items by the label of their key modulo `line`. -/
@[nospecialize] def classes (items : List Item) (line : Echelon := .nil) :
    Std.HashMap Nat (List Item) :=
  items.foldl (init := .emptyWithCapacity items.length) fun found item =>
    found.alter (label (line.reduce item.key)) fun members => item :: members.getD []

theorem mem_classes {items : List Item} {item : Item} (listed : item ∈ items)
    (line : Echelon := .nil) :
    item ∈ (classes items line)[label (line.reduce item.key)]?.getD [] := by
  unfold classes
  generalize (.emptyWithCapacity items.length : Std.HashMap Nat (List Item)) = found
  replace listed : item ∈ items ∨ item ∈ found[label (line.reduce item.key)]?.getD [] := .inl listed
  induction items generalizing found with
  | nil => simpa using listed
  | cons first items ih => exact ih _ (by rw [Std.HashMap.getElem?_alter]; grind)

@[nospecialize] def insertEach (e : Echelon) (vectors : List Vec) : Echelon :=
  vectors.foldl .insert e

theorem insertEach_basis {e : Echelon} {gens : Fn → Prop} (h : e.BasisOf gens)
    (vectors : List Vec) :
    (insertEach e vectors).BasisOf fun u => (∃ v ∈ vectors, u = v.get) ∨ gens u := by
  induction vectors generalizing e gens with
  | nil => exact h.congr (by simp)
  | cons v vectors ih => exact (ih (h.insert v)).congr (by grind)

/-- Whether the members add at most `most` dimensions to `known`. It stops once that is clear. -/
@[nospecialize] def isLight (known : Echelon) (most : Nat) : List Item → Bool
  | [] => true
  | first :: rest => (rest.drop (most - 1)).isEmpty && 0 < most ||
    let new := known.reduce first.matrix
    if new.isZero then isLight known most rest
    else 0 < most && isLight (known.insert new) (most - 1) rest

theorem isLight_sound {known : Echelon} {most : Nat} {members : List Item} (valid : known.Valid)
    (light : isLight known most members) :
    ∃ extra : List Fn, extra.length ≤ most ∧ ∀ i ∈ members,
      Span (extra ++ known.rows) i.matrix.get := by
  induction members generalizing known most with
  | nil => exact ⟨[], Nat.zero_le _, nofun⟩
  | cons first rest ih =>
    simp only [isLight, Bool.or_eq_true, Bool.and_eq_true, List.isEmpty_iff, List.drop_eq_nil_iff,
      decide_eq_true_eq] at light
    rcases light with few | light
    · exact ⟨(first :: rest).map (·.matrix.get), by grind, fun i listed => .mem (by grind)⟩
    have old := known.get_reduce _ ▸ known.span_sub_residue first.matrix.get
    split at light
    · obtain ⟨extra, short, spans⟩ := ih valid light
      refine ⟨extra, short, List.forall_mem_cons.2 ⟨(old.mono (by grind)).congr ?_, spans⟩⟩
      simp [Vec.isZero_iff.1 ‹_›]
    · simp only [Bool.and_eq_true, decide_eq_true_eq] at light
      have basis := valid.basisOf.insert (known.reduce first.matrix)
      obtain ⟨extra, short, spans⟩ := ih basis.valid light.2
      refine ⟨(known.reduce first.matrix).get :: extra, by grind, List.forall_mem_cons.2
        ⟨⟨1, (old.mono fun _ => List.mem_append_right extra).congr (by simp)⟩,
          fun i listed => (spans i listed).trans ?_⟩⟩
      exact List.forall_mem_append.2
        ⟨fun _ _ => .mem (by grind), basis.least _ fun _ _ => .mem (by grind)⟩

@[nospecialize] def heavyAmong (known : Echelon) (most : Nat)
    (classes : Std.HashMap Nat (List Item)) : List (List Item) :=
  classes.fold (init := []) fun heavy _ members =>
    if isLight known most members then heavy else members :: heavy

theorem light_or_heavy (known : Echelon) (most : Nat) (classes : Std.HashMap Nat (List Item))
    (code : Nat) : isLight known most (classes[code]?.getD []) ∨
      classes[code]?.getD [] ∈ heavyAmong known most classes := by
  cases found : classes[code]? with
  | none => exact .inl rfl
  | some members =>
    have listed := Std.HashMap.mem_toList_iff_getElem?_eq_some.2 found
    rw [heavyAmong, Std.HashMap.fold_eq_foldl_toList, List.foldl_eq_foldr_reverse]
    rw [← List.mem_reverse] at listed
    generalize classes.toList.reverse = l at listed
    induction l <;> grind

def heavyClasses (known : Echelon) (most : Nat) (items : List Item) : List (List Item) :=
  heavyAmong known most (classes items)

/-- If no class is heavy, the matrices over a subspace of dimension `n` add few dimensions. -/
theorem few_dimensions {known : Echelon} {most n : Nat} {items : List Item} {gens : List Vec}
    (valid : known.Valid) (noHeavy : heavyClasses known most items = []) (le : gens.length ≤ n) :
    ∃ extra : List Fn, extra.length ≤ pointCount n * most ∧ ∀ i ∈ items, ¬ i.key.isZero →
      Span (gens.map Vec.get) i.key.get → Span (extra ++ known.rows) i.matrix.get := by
  have over (points : List Vec) : ∃ extra : List Fn, extra.length ≤ points.length * most ∧
      ∀ p ∈ points, ∀ i ∈ (classes items)[label p]?.getD [],
        Span (extra ++ known.rows) i.matrix.get := by
    induction points with
    | nil => exact ⟨[], by simp, nofun⟩
    | cons p points ih =>
      obtain ⟨others, _, spansOthers⟩ := ih
      obtain ⟨own, _, spansOwn⟩ := isLight_sound valid <|
        (light_or_heavy known most (classes items) (label p)).resolve_right
          (List.eq_nil_iff_forall_not_mem.1 noHeavy _)
      refine ⟨own ++ others, by simp [Nat.succ_mul]; omega, List.forall_mem_cons.2 ⟨?_, ?_⟩⟩
      · exact fun i member => (spansOwn i member).mono (by grind)
      · exact fun p listed i member => (spansOthers p listed i member).mono (by grind)
  obtain ⟨extra, short, spans⟩ := over (pointsOf gens)
  refine ⟨extra, Nat.le_trans short (Nat.mul_le_mul_right _ (length_pointsOf gens ▸ pointCount_mono le)), ?_⟩
  intro i listed nonzero inside
  rw [Vec.isZero_iff] at nonzero
  obtain ⟨p, isPoint, c, same⟩ := (pointsOf_complete inside).resolve_left nonzero
  exact spans p isPoint i (by rw [← label_multiple (by grind) same]; exact mem_classes listed)

def Parallel (u v : Fn) : Prop := ∃ c ≠ (0 : F), v = fun j => c * u j

theorem Parallel.trans {u v w : Fn} : Parallel u v → Parallel v w → Parallel u w :=
  fun ⟨c, _, one⟩ ⟨d, _, two⟩ => ⟨d * c, by grind, by subst one two; grind⟩

theorem Parallel.map {u v : Fn} {f : Fn → Fn} (linear : Linear f) :
    Parallel u v → Parallel (f u) (f v) :=
  fun ⟨c, nonzero, same⟩ => ⟨c, nonzero, same ▸ funext (linear.smul c u)⟩

@[nospecialize] def parallel (u v : Vec) : Bool :=
  let c := v.leading * u.leading⁻¹
  c ≠ 0 && v.same (.smul c u)

theorem parallel_sound {u v : Vec} (h : parallel u v) : Parallel u.get v.get := by
  simp only [parallel, Bool.and_eq_true, decide_eq_true_eq, Vec.same_iff] at h
  exact ⟨_, h.1, h.2.trans (funext (Vec.get_smul _ _))⟩

/-- `l` spans the matrices of all items whose keys are parallel to `key`. -/
def SpansOver (l : List Fn) (items : List Item) (key : Fn) : Prop :=
  ∀ i ∈ items, Parallel i.key.get key → Span l i.matrix.get

/-- A basis of a class, modulo `known`. -/
@[nospecialize] def thinClass (known : Echelon) (members : List Item) : List Item :=
  match members with
  | first :: _ =>
    if members.all (parallel first.key ·.key) then
      (insertEach .nil (members.map (known.reduce ·.matrix))).vecs.map (⟨·, first.key⟩)
    else members
  | [] => []

def thinned (known : Echelon) (items : List Item) : List Item :=
  (classes items).toList.flatMap (thinClass known ·.2)

theorem SpansOver.of_thinned {known : Echelon} {items : List Item} {l : List Fn} {key : Fn}
    (old : ∀ v ∈ known.rows, Span l v) (h : SpansOver l (thinned known items) key) :
    SpansOver l items key := fun i listed along => by
  have member : i ∈ (classes items)[label i.key]?.getD [] := mem_classes listed
  cases found : (classes items)[label i.key]? <;> simp only [found, Option.getD] at member
  · cases member
  rename_i members
  have h : SpansOver l (thinClass known members) key := fun k kept => h k <|
    List.mem_flatMap.2 ⟨(_, members), Std.HashMap.mem_toList_iff_getElem?_eq_some.2 found, kept⟩
  unfold thinClass at h
  split at h
  · split at h
    · rename_i all
      have along := (parallel_sound (List.all_eq_true.1 all i member)).trans along
      have reduced := (insertEach_basis .nil (List.map (known.reduce ·.matrix) _)).spans _
        (.inl ⟨_, List.mem_map_of_mem member, rfl⟩)
      rw [Echelon.get_reduce, ← Echelon.map_vecs] at reduced
      exact ((reduced.trans
        (List.forall_mem_map.2 fun v mem => h _ (List.mem_map_of_mem mem) along)).add
        ((known.span_sub_residue i.matrix.get).trans old)).congr (by grind)
    · exact h i member along
  · cases member

end Mmcheck.Spanning
