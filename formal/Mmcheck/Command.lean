import Mmcheck.Reader
import Mmcheck.Command.Files

/-! The command. What it prints as a theorem has the type `Theorem`, and so comes with its proof. -/

namespace Mmcheck
open System (FilePath)

def usage : String := "Usage: mmcheck-lean PATH... [--expect CLAIM]... [--jobs N]

Checks certificates of bounds on tensor rank, with a checker that is proved sound in Lean.

  PATH            A certificate, or a folder to search.
  --expect CLAIM  A claim that must follow, written as it is printed: 'F2 3x3x3 >= 21'.
  --jobs N        How many records to check at once.

Exit 0: verified. 1: rejected. 2: declined, with no verdict."

structure Options where
  (paths claims : Array String := #[])
  jobs : Nat := 8
  help : Bool := false

def Options.set (options : Options) (name value : String) : Except String Options :=
  match name, value.toNat? with
  | "--expect", _ => .ok { options with claims := options.claims.push value }
  | "--jobs", some (jobs + 1) => .ok { options with jobs := jobs + 1 }
  | "--jobs", _ => .error "--jobs needs a number, 1 or more"
  | _, _ => .error s!"the option {name} is unknown"

def parseOptions (options : Options) : List String → Except String Options
  | [] => .ok options
  | "--" :: paths => .ok { options with paths := options.paths ++ paths }
  | "-h" :: rest | "--help" :: rest => parseOptions { options with help := true } rest
  | word :: rest =>
    match word.startsWith "-", word.splitOn "=", rest with
    | false, _, rest => parseOptions { options with paths := options.paths.push word } rest
    | true, [name], value :: rest => do parseOptions (← options.set name value) rest
    | true, name :: value :: more, rest => do
      parseOptions (← options.set name ("=".intercalate (value :: more))) rest
    | true, _, _ => .error s!"the option {word} is unknown, or lacks its value"

/-- A file named `--help` must not make `mmcheck-lean *` exit 0. -/
def readOptions (arguments : List String) : BaseIO (Except String Options) := do
  for word in arguments.takeWhile (· ≠ "--") do
    if word.startsWith "-" ∧ (← (FilePath.symlinkMetadata word).toBaseIO).isOk then
      return .error s!"{shown word} is a file, but reads as an option: put -- before it"
  return parseOptions {} arguments >>= fun options =>
    if options.paths.isEmpty ∧ !options.help then .error "name a certificate or a folder"
    else .ok options

/-- The file is held in memory twice over, so its limit is lower than that of the format. -/
def checkFile (path : FilePath) (jobs : Nat) : BaseIO (Check Passed) := do
  let some size ← sizeOf? path
    | return decline "cannot read it: it is missing, or is not a regular file"
  if let .error failure := within "file size" size (2 ^ 30) then return .error failure
  match ← (IO.FS.readBinFile path).toBaseIO with
  | .ok bytes => return readCertificate bytes >>= (verify · jobs)
  | .error error => return decline s!"cannot read it: {cause error}"

/-- The certificates, smallest first and each once, and all that they must prove. -/
def gather (options : Options) : IO (List FilePath × Array Expectation) := do
  let mut expectations ← options.claims.mapM fun text =>
    return { claim := ← readClaim text "--expect" }
  let mut files : Std.HashMap FilePath (Nat × FilePath) := {}
  for path in options.paths do
    -- An empty name, such as an unset variable leaves, must not mean the current folder.
    let found ← if path.isEmpty then pure {} else search path
    if found.certificates.isEmpty ∧ found.manifests.isEmpty then
      refuse path "nothing to check: found no .mmcert file"
    for file in found.certificates do
      files := files.insert (← identity file) ((← sizeOf? file).getD 0, file)
    expectations := expectations ++ (← found.manifests.flatMapM readManifest)
  let sorted := files.values.mergeSort fun (m, a) (n, b) =>
    m < n ∨ (m = n ∧ a.components ≤ b.components)
  return (sorted.map (·.2), expectations)

inductive Status where
  | verified
  | rejected
  | declined

def report (file : FilePath) : Check Theorem → IO Unit
  | .ok proved => say s!"{shown file}: verified: {resultText proved}"
  | .error { declined, reason } =>
    say s!"{shown file}: {if declined then "declined" else "rejected"}: {reason}"

/-- A file that cites nothing is reported at once, and the others when all have been checked. -/
def judge (files : Array FilePath) (jobs : Nat) : IO (Array (Check Theorem)) := do
  let cites (outcome : Check Passed) := outcome.toOption.any (!·.given.premises.isEmpty)
  let outcomes ← files.mapM fun file => do
    let outcome ← checkFile file jobs
    unless cites outcome do report file (outcome >>= Passed.alone)
    return outcome
  let verdicts := meetPremises outcomes
  for file in files, outcome in outcomes, verdict in verdicts do
    if cites outcome then report file verdict
  return verdicts

/-- Reports each claim that is not met. Each scope is searched once, however many claims it has. -/
def meetsAll (expectations : Array Expectation) (verified : Std.HashMap FilePath Theorem) :
    IO Bool := do
  let mut scopes : Std.HashMap (Option FilePath) Proved := {}
  let mut allMet := true
  for { claim, scope } in expectations do
    let proved ← match scopes[scope]?, scope with
      | some proved, _ => pure proved
      | none, none => pure (.of verified.values)
      | none, some path => do
        let below ← (← search path).certificates.toList.mapM (identity ·)
        pure (.of (below.filterMap (verified[·]?)))
    scopes := scopes.insert scope proved
    unless claim.isMet proved do
      say s!"not proved: {claim.text}{(scope.map (s!" from {shown ·}")).getD ""}"
      allMet := false
  return allMet

def audit (options : Options) : IO Status := do
  let (files, expectations) ← gather options
  let mut verified : Array (FilePath × Theorem) := #[]
  let mut failures : Array Failure := #[]
  for file in files, verdict in ← judge files.toArray options.jobs do
    match verdict with
    | .ok proved => verified := verified.push (← identity file, proved)
    | .error failure => failures := failures.push failure
  for best in inOrder (joined (verified.toList.map (·.2))) do
    say s!"theorem: rank {resultText best}"
  let allMet ← meetsAll expectations (.ofList verified.toList)
  if failures.any (!·.declined) then return .rejected
  if !failures.isEmpty ∨ (files.isEmpty ∧ expectations.isEmpty) then return .declined
  return if allMet then .verified else .rejected

/-- The exit code. -/
def run (arguments : List String) : IO UInt8 := do
  match ← readOptions arguments with
  | .error reason =>
    IO.eprintln s!"mmcheck-lean: {printable reason}\n\n{usage}"
    return 2
  | .ok { help := true, .. } => IO.println usage *> pure 0
  | .ok options =>
    let status ← try audit options catch error => say (toString error) *> pure .declined
    match status with
    | .verified => say "VERIFIED" *> pure 0
    | .rejected => say "REJECTED" *> pure 1
    | .declined => say "DECLINED" *> pure 2

end Mmcheck
