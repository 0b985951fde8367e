(** * The operators as scripts write them, as far as Coq's syntax allows *)

From Pipa Require Export Semantics.

Declare Scope process_scope.
Delimit Scope process_scope with process.
Bind Scope process_scope with process.

Coercion Do : action >-> process.
Notation delta := (Do Delta).
Notation tau := (Do Tau).
Notation eps := Eps.

(** From the tightest to the loosest. All nest to the right. *)
Infix "·" := Seq (at level 41, right associativity) : process_scope.
Notation "phi :-> x" := (Guard phi x) (at level 43, right associativity) : process_scope.
Infix "∥" := Merge (at level 45, right associativity) : process_scope.
Infix "⌊" := LeftMerge (at level 45, right associativity) : process_scope.
Infix "∣" := CommMerge (at level 45, right associativity) : process_scope.
Notation "x ⊕[ p ] y" := (Toss x p y) (at level 45, right associativity, format "x  ⊕[ p ]  y") : process_scope.
Infix "⊞" := Alt (at level 47, right associativity) : process_scope.

#[global] Open Scope process_scope.

Section Conditions.
Context {signature : Signature}.

Definition probability (p : Qc) : Prop := 0 <= p /\ p <= 1.
Definition resolved (x : process) : Prop := x == x ⊞ x.
Definition never_ends (x : process) : Prop := Term x == delta.

End Conditions.
