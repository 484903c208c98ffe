import Mmcheck.Header
import Mmcheck.Premises
import Mmcheck.Rules.Transport
import Mmcheck.Rules.Pencil
import Mmcheck.Rules.Forced
import Mmcheck.Rules.Span
import Mmcheck.Rules.Tree
import Mmcheck.Rules.Cited
import Mmcheck.Rules.Decomposition

/-! Checks one certificate. Each record is checked from what the earlier ones state, so that records
can be checked side by side; induction then shows that all of them hold if the premises do. -/

namespace Mmcheck

def Record.kind : Record → String
  | .bound _ _ (.transport ..) => "transport"
  | .bound _ _ (.pencil ..) => "pencil"
  | .bound _ _ (.forced ..) => "forced"
  | .bound _ _ (.span ..) => "span"
  | .bound _ _ (.tree ..) => "tree"
  | .bound _ _ (.cited ..) => "cited"
  | .part .. => "part"
  | .decomposition .. => "decomposition"

section
variable [Modulus] {problem : Problem} {assumed : Prop}

def checkRule (S : Subspace problem) (earlier : Earlier problem assumed) (lower : Nat) :
    Rule → Check (Given (assumed → AtLeast S.Z.get lower))
  | .transport source symmetry aside =>
    fromEarlier <$> checkTransport S earlier lower source symmetry aside
  | .pencil pencil weight => outright <$> checkPencil S.Z lower pencil weight
  | .forced axis slices forced => outright <$> checkForced S.Z lower axis slices forced
  | .span axis => outright <$> checkSpan S.Z problem.copies lower axis
  | .tree tree => fromEarlier <$> checkTree S earlier lower tree
  | .cited axes first second third => do
    require (3 ≤ problem.version) "only format 3 may cite another file"
    return (← checkCited S.Z lower axes first second third).map fun holds _ => holds
where
  outright {p : Prop} (proof : PLift p) : Given (assumed → p) := .outright fun _ => proof.down
  fromEarlier {p : Prop} (proof : PLift (assumed → p)) : Given (assumed → p) := .outright proof.down

def checkRecord (earlier : Earlier problem assumed) :
    (record : Record) → Check (Given (assumed → record.Holds problem))
  | .bound basis lower rule => do
    within "number of terms" lower (2 ^ 13)
    let ⟨S, same⟩ ← Subspace.read problem basis
    return (← checkRule S earlier lower rule).map fun holds => by rwa [S.Z_eq, same] at holds
  | .part basis goal tree stack => do
    let ⟨S, same⟩ ← Subspace.read problem basis
    let ⟨holds⟩ ← checkPart S earlier goal tree stack
    return .outright (by rwa [S.Z_eq, same] at holds)
  | .decomposition upper first second third => do
    let ⟨holds⟩ ← checkDecomposition problem.whole upper first second third
    return .outright fun _ => holds

def HoldBefore (problem : Problem) (records : Array Record) (i : Nat) : Prop :=
  ∀ j < i, ∀ h : j < records.size, records[j].Holds problem

/-- The file numbers `records[i]` as `i + 1`, since the header is record 0. -/
def checkAt (problem : Problem) (records : Array Record) (i : Nat) (lt : i < records.size) :
    Check (Σ i, Given (HoldBefore problem records i → HoldBefore problem records (i + 1))) := do
  let earlier : Earlier problem (HoldBefore problem records i) := ⟨fun number =>
    if h : 1 ≤ number ∧ number ≤ i then
      some ⟨records[number - 1], fun before => before _ (by omega) _⟩
    else none⟩
  let given ← located s!"record {i + 1} ({records[i].kind})" (checkRecord earlier records[i])
  return ⟨i, given.map fun holds => by simp only [HoldBefore] at *; grind⟩

/-- Each record waits for the one `jobs` places before it, so at most `jobs` are checked at once. -/
def checkRecords (problem : Problem) (records : Array Record) (jobs : Nat) :
    Check (Given (HoldBefore problem records records.size)) :=
  let tasks := records.size.fold (init := #[]) fun i lt tasks =>
    let check := fun _ => checkAt problem records i lt
    tasks.push <| match (if jobs ≤ i then tasks[i - jobs]? else none) with
      | some before => Task.map (fun result => Except.bind result fun _ => check ()) before
      | none => Task.spawn check
  iterate (σ := fun i => Given (HoldBefore problem records i)) records.size (.outright nofun)
    fun i _ before => do
      let some task := tasks[i]? | decline "a record was not checked"
      let ⟨checked, step⟩ ← task.get
      let ⟨same⟩ ← establish (checked = i) "a record was not checked"
      return before.andThen (step.map fun holds => by subst same; exact holds)

def Record.lower (dimension : Nat) : Record → Option Nat
  | .bound basis lower _ => if basis.length = dimension then some lower else none
  | _ => none

/-- The entries of the array that a record cites, which is kept until the run ends. -/
def Record.citedEntries (T : Cube) : Record → Nat
  | .bound basis _ (.cited _ first second third) =>
    min (64 ^ 3) (first.count * second.count * third.count / (basis.length * T.nb * T.nc))
  | _ => 0

def Record.upper : Record → Option Nat
  | .decomposition upper .. => some upper
  | _ => none

/-- The best bounds on the whole tensor. -/
def Header.result (header : Header) (records : List Record) : Result where
  field := q
  name := header.name
  lower := (records.filterMap (Record.lower header.problem.T.na)).max?.map (· + header.setAside)
  upper := (records.filterMap Record.upper).min?

theorem Header.result_holds (header : Header) {records : List Record} (prime : IsPrime q)
    (all : ∀ record ∈ records, record.Holds header.problem) : (header.result records).Holds := by
  obtain ⟨E, axis, denotes, same, gains⟩ := header.denotes
  refine ⟨prime, E, denotes, fun lower best => ?_, fun upper best => ?_⟩
  · obtain ⟨lower, greatest, rfl⟩ := Option.map_eq_some_iff.1 best
    obtain ⟨record, listed, states⟩ := List.mem_filterMap.1 (List.max?_mem greatest)
    have holds := all record listed
    cases record <;> simp [Record.lower] at states
    exact (gains lower (.of_restrict (states.2 ▸ holds))).rankAtLeast
  · obtain ⟨record, listed, states⟩ := List.mem_filterMap.1 (List.min?_mem best)
    have holds := all record listed
    cases record <;> simp [Record.upper] at states
    exact hasScheme_iff.2 (SumOfTerms.of_toFront (axis := axis) (same ▸ states ▸ holds))

end

def verify (certificate : Certificate) (jobs : Nat) : Check Passed := do
  let { field, subject, claimedLower, claimedUpper, records } := certificate
  let ⟨_modulus, prime⟩ ← located "record 0 (header)" (readField field)
  let header ← located "record 0 (header)" (readHeader subject)
  require (claimedLower.isSome ∨ claimedUpper.isSome) "record 0 (header): it claims nothing"
  within "number of cited entries" (records.map (·.citedEntries header.problem.T)).sum (2 ^ 25)
  let given ← checkRecords header.problem records jobs
  let result := header.result records.toList
  require (meets result claimedLower claimedUpper) "the header claims more than the records prove"
  return ⟨result, given.reverse.map fun all => header.result_holds prime fun record listed => by
    obtain ⟨i, lt, rfl⟩ := List.getElem_of_mem listed
    exact all i lt lt⟩

/-- The verdict on a file that is checked alone. -/
def check (certificate : Certificate) (jobs : Nat) : Check Result :=
  (verify certificate jobs >>= Passed.alone).map Subtype.val

/-- The verdicts on the files of a run. The command takes these two steps, reading as it goes. -/
def checkRun (certificates : Array Certificate) (jobs : Nat) : Array (Check Result) :=
  (meetPremises (certificates.map (verify · jobs))).map (·.map Subtype.val)

private theorem holds_of_ok {verdict : Check Theorem} {result : Result}
    (accepted : verdict.map Subtype.val = .ok result) : result.Holds := by
  match verdict with
  | .ok ⟨_, holds⟩ => cases accepted; exact holds
  | .error _ => cases accepted

/-- Whatever the checker accepts is true. -/
theorem check_sound {certificate : Certificate} {jobs : Nat} {result : Result}
    (accepted : check certificate jobs = .ok result) : result.Holds := by
  unfold check at accepted
  exact holds_of_ok accepted

theorem checkRun_sound {certificates : Array Certificate} {jobs : Nat} {result : Result}
    (accepted : .ok result ∈ checkRun certificates jobs) : result.Holds :=
  let ⟨_, _, same⟩ := Array.mem_map.1 accepted
  holds_of_ok same

end Mmcheck
