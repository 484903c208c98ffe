import Mmcheck

/-! The theorems, restated, and what they rest on. verify.sh reads what this file prints. -/

theorem accepted_is_true (certificate : Mmcheck.Certificate) (jobs : Nat) (result : Result) :
    Mmcheck.check certificate jobs = Except.ok result → Result.Holds result :=
  Mmcheck.check_sound

/-- Files that cite each other, too: no premise is left as a hypothesis. -/
theorem run_is_true (certificates : Array Mmcheck.Certificate) (jobs : Nat) (result : Result) :
    Except.ok result ∈ Mmcheck.checkRun certificates jobs → Result.Holds result :=
  Mmcheck.checkRun_sound

/-- The command prints only values of this type as theorems, and cannot make one without its proof.
A file whose premises are not met has another type, `Mmcheck.Passed`. -/
theorem printed_is_true (printed : Mmcheck.Theorem) : Result.Holds printed.val := printed.property

theorem met_is_true (result claim : Result) :
    Mmcheck.implies result claim = true → Result.Holds result → Result.Holds claim :=
  Mmcheck.implies_sound

#print axioms accepted_is_true
#print axioms run_is_true
#print axioms printed_is_true
#print axioms met_is_true
-- The command, with every proof inside it, and the one rewriting that the compiler is given.
#print axioms Mmcheck.run
#print axioms Mmcheck.ofFn_eq
