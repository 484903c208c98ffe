import Mmcheck.Algebra.Points
import Mmcheck.Groups

/-! Matrices of rank one, in classes by their point in a quotient space, and the heavy classes. -/

namespace Mmcheck.Spanning
open Vec (label label_multiple)
variable [Modulus]

/-- A matrix of rank one, and its image in the quotient. -/
structure Item where
  (matrix key : Vec)
  deriving Inhabited

@[nospecialize] def insertEach (e : Echelon) (vectors : List Vec) : Echelon :=
  vectors.foldl .insert e

theorem insertEach_basis {e : Echelon} {gens : Fn → Prop} (h : e.BasisOf gens)
    (vectors : List Vec) :
    (insertEach e vectors).BasisOf fun u => (∃ v ∈ vectors, u = v.get) ∨ gens u := by
  induction vectors generalizing e gens with
  | nil => exact h.congr (by simp)
  | cons v vectors ih => exact (ih (h.insert v)).congr (by grind)

/-- Whether the matrices at these places add at most `most` dimensions to `known`. It stops once
that is clear. -/
@[specialize] def isLight (matrix : Nat → Vec) (known : Echelon) (most : Nat) : List Nat → Bool
  | [] => true
  | first :: rest => (rest.drop (most - 1)).isEmpty && 0 < most ||
    let new := known.reduce (matrix first)
    if new.isZero then isLight matrix known most rest
    else 0 < most && isLight matrix (known.insert new) (most - 1) rest

theorem isLight_sound {matrix : Nat → Vec} {known : Echelon} {most : Nat} {places : List Nat}
    (valid : known.Valid) (light : isLight matrix known most places) :
    ∃ extra : List Fn, extra.length ≤ most ∧ ∀ k ∈ places,
      Span (extra ++ known.rows) (matrix k).get := by
  induction places generalizing known most with
  | nil => exact ⟨[], Nat.zero_le _, nofun⟩
  | cons first rest ih =>
    simp only [isLight, Bool.or_eq_true, Bool.and_eq_true, List.isEmpty_iff, List.drop_eq_nil_iff,
      decide_eq_true_eq] at light
    rcases light with few | light
    · exact ⟨(first :: rest).map (matrix · |>.get), by grind, fun i listed => .mem (by grind)⟩
    have old := known.get_reduce _ ▸ known.span_sub_residue (matrix first).get
    split at light
    · obtain ⟨extra, short, spans⟩ := ih valid light
      refine ⟨extra, short, List.forall_mem_cons.2 ⟨(old.mono (by grind)).congr ?_, spans⟩⟩
      simp [Vec.isZero_iff.1 ‹_›]
    · simp only [Bool.and_eq_true, decide_eq_true_eq] at light
      have basis := valid.basisOf.insert (known.reduce (matrix first))
      obtain ⟨extra, short, spans⟩ := ih basis.valid light.2
      refine ⟨(known.reduce (matrix first)).get :: extra, by grind, List.forall_mem_cons.2
        ⟨⟨1, (old.mono fun _ => List.mem_append_right extra).congr (by simp)⟩,
          fun i listed => (spans i listed).trans ?_⟩⟩
      exact List.forall_mem_append.2
        ⟨fun _ _ => .mem (by grind), basis.least _ fun _ _ => .mem (by grind)⟩

@[inline] def heavyGroups (matrix : Nat → Vec) (known : Echelon) (most : Nat) (labels : Array Nat) :
    List (List Nat) := Groups.passing labels (!isLight matrix known most ·)

theorem light_or_heavy (matrix : Nat → Vec) {known : Echelon} (valid : known.Valid) (most : Nat)
    (labels : Array Nat) (code : Nat) :
    (∃ extra : List Fn, extra.length ≤ most ∧ ∀ k (h : k < labels.size), labels[k] = code →
      Span (extra ++ known.rows) (matrix k).get) ∨
    ∃ group ∈ heavyGroups matrix known most labels,
      ∀ k (h : k < labels.size), labels[k] = code → k ∈ group := by
  obtain ⟨group, holds, listed⟩ := Groups.exists_group labels (!isLight matrix known most ·) code
  by_cases light : isLight matrix known most group
  · exact .inl ((isLight_sound valid light).imp (by grind))
  · exact .inr ⟨group, listed (by rintro rfl; exact light rfl) (by simpa using light), holds⟩

@[nospecialize] def heavyClasses (known : Echelon) (most : Nat) (items : List Item) :
    List (List Item) :=
  let items := items.toArray
  (heavyGroups (items[·]!.matrix) known most (items.map (label ·.key))).map (·.map (items[·]!))

/-- If no class is heavy, the matrices over a subspace of dimension `n` add few dimensions. -/
theorem few_dimensions {known : Echelon} {most n : Nat} {items : List Item} {gens : List Vec}
    (valid : known.Valid) (noHeavy : heavyClasses known most items = []) (le : gens.length ≤ n) :
    ∃ extra : List Fn, extra.length ≤ pointCount n * most ∧ ∀ i ∈ items, ¬ i.key.isZero →
      Span (gens.map Vec.get) i.key.get → Span (extra ++ known.rows) i.matrix.get := by
  have over (points : List Vec) : ∃ extra : List Fn, extra.length ≤ points.length * most ∧
      ∀ p ∈ points, ∀ i ∈ items, label i.key = label p →
        Span (extra ++ known.rows) i.matrix.get := by
    induction points with
    | nil => exact ⟨[], by simp, nofun⟩
    | cons p points ih =>
      obtain ⟨others, _, spansOthers⟩ := ih
      obtain ⟨own, _, spansOwn⟩ | ⟨_, heavy, _⟩ :=
        light_or_heavy (items.toArray[·]!.matrix) valid most
          (items.toArray.map (label ·.key)) (label p)
      case inr => cases List.map_eq_nil_iff.1 noHeavy ▸ heavy
      refine ⟨own ++ others, by simp [Nat.succ_mul]; omega, List.forall_mem_cons.2 ⟨?_, ?_⟩⟩
      · intro i member same
        obtain ⟨k, lt, rfl⟩ := List.getElem_of_mem member
        exact ((spansOwn k (by simpa) (by simpa)).mono (by grind)).congr (by simp [lt])
      · exact fun p listed i member same => (spansOthers p listed i member same).mono (by grind)
  obtain ⟨extra, short, spans⟩ := over (pointsOf gens)
  rw [length_pointsOf] at short
  refine ⟨extra, Nat.le_trans short (Nat.mul_le_mul_right _ (pointCount_mono le)), ?_⟩
  intro i listed nonzero inside
  rw [Vec.isZero_iff] at nonzero
  obtain ⟨p, isPoint, c, same⟩ := (pointsOf_complete inside).resolve_left nonzero
  exact spans p isPoint i listed (label_multiple (by grind) same)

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
  let items := items.toArray
  (Groups.passing (items.map (label ·.key)) fun _ => true).flatMap fun group =>
    thinClass known (group.map (items[·]!))

theorem SpansOver.of_thinned {known : Echelon} {items : List Item} {l : List Fn} {key : Fn}
    (old : ∀ v ∈ known.rows, Span l v) (h : SpansOver l (thinned known items) key) :
    SpansOver l items key := fun i listed along => by
  obtain ⟨k, lt, same⟩ := List.getElem_of_mem listed
  obtain ⟨group, holds, kept⟩ :=
    Groups.exists_group (items.toArray.map (label ·.key)) (fun _ => true) (label i.key)
  have inGroup := holds k (by simpa) (by simp [same])
  have member : i ∈ group.map (items.toArray[·]!) := List.mem_map.2 ⟨k, inGroup, by simpa [lt]⟩
  have h : SpansOver l (thinClass known (group.map (items.toArray[·]!))) key := fun j listed =>
    h j (List.mem_flatMap.2 ⟨group, kept (List.ne_nil_of_mem inGroup) rfl, listed⟩)
  generalize group.map (items.toArray[·]!) = members at member h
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
