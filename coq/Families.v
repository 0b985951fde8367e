(** * RDP for specifications in which a variable may stand behind no action, as in [X(n) = Y(n + 1) + a]

    Such a variable is replaced by its right side. That comes to an end, since it has a lower rank. The constants of the
    resulting specification solve the equations as they were written. *)

From Coq Require Import Arith FunctionalExtensionality Lia.
From Pipa Require Import Congruence Nature.
From Pipa Require Export Recursion Semantics.

Section Families.
Context {signature : Signature}.
Implicit Types (x y : process) (s now E : key -> process) (free : key -> Prop).

(** [x] with [now X] for each variable [X] that stands behind no action. *)
Fixpoint expose now x : process :=
  match x with
  | Eps | Do _ | Rec _ _ | Resolved _ => x
  | Var X => now X
  | Alt x y => Alt (expose now x) (expose now y)
  | Seq x y => Seq (expose now x) (if decide (acts_first x) then y else expose now y)
  | Merge x y => Merge (expose now x) (expose now y)
  | LeftMerge x y => LeftMerge (expose now x) (expose now y)
  | CommMerge x y => CommMerge (expose now x) (expose now y)
  | Term x => Term (expose now x)
  | Encap H x => Encap H (expose now x)
  | Hide H x => Hide H (expose now x)
  | Toss x p y => Toss (expose now x) p (expose now y)
  | Guard phi x => Guard phi (expose now x)
  | Eval sigma x => Eval sigma (expose now x)
  | Sum D x => Sum D (fun d => expose now (x d))
  end.

Lemma expose_acts_first now x : acts_first x -> acts_first (expose now x).
Proof.
  induction x; cbn [acts_first expose]; try tauto; [|auto]. destruct (decide_spec (acts_first x1)); tauto.
Qed.

Lemma expose_prefixed free now x : (forall X, free X -> prefixed (now X)) -> prefixed_but free x -> prefixed (expose now x).
Proof.
  unfold prefixed. intros ready. induction x; cbn [prefixed_but expose]; try tauto; auto.
  destruct (decide_spec (acts_first x1)); intuition auto using expose_acts_first.
Qed.

Lemma expose_ext free now now' x :
  (forall X, free X -> now X = now' X) -> prefixed_but free x -> expose now x = expose now' x.
Proof.
  intros same. induction x; cbn [prefixed_but expose]; intros fine; auto; f_equal; try tauto.
  - destruct (decide_spec (acts_first x1)); tauto.
  - extensionality v. auto.
Qed.

Lemma fill_expose free s now x :
  (forall X, free X -> fill s (now X) == s X) -> prefixed_but free x -> fill s (expose now x) == fill s x.
Proof.
  intros same. induction x; cbn [prefixed_but expose fill]; intros fine; try reflexivity; auto;
    try solve [now rewrite ?IHx, ?IHx1, ?IHx2 by tauto].
  - destruct (decide_spec (acts_first x1)); now rewrite IHx1, ?IHx2 by tauto.
  - apply Sum_congruence. auto.
Qed.

Variables (rank : key -> nat) (E : key -> process).

Definition well_guarded : Prop := forall X, prefixed_but (fun Y => (rank Y <? rank X)%nat = true) (E X).

Fixpoint unrolled (times : nat) (X : key) : process :=
  match times with O => delta | S times => expose (unrolled times) (E X) end.

(** The specification that defines the constants. *)
Definition exposed (X : key) : process := unrolled (S (rank X)) X.

Hypothesis guarded : well_guarded.

Lemma unrolled_enough times : forall more X, (rank X < times)%nat -> (rank X < more)%nat ->
  prefixed (unrolled times X) /\ unrolled times X = unrolled more X.
Proof.
  induction times as [|times IH]; intros [|more] X ? ?; try lia. cbn [unrolled].
  split; [eapply expose_prefixed | eapply expose_ext]; try apply guarded;
    intros Y ?%Nat.ltb_lt; apply (IH more); lia.
Qed.

Theorem RDP_by_rank X : Rec X exposed == fill (fun Y => Rec Y exposed) (E X).
Proof.
  assert (unfolded : forall Y, Rec Y exposed == fill (fun Y => Rec Y exposed) (exposed Y)).
  { intros Y. apply RDP, (unrolled_enough _ (S (rank Y))); lia. }
  rewrite unfolded. eapply fill_expose; [|apply guarded]. intros Y ?%Nat.ltb_lt.
  cbv beta. rewrite unfolded. fold unrolled.
  destruct (unrolled_enough (rank X) (S (rank Y)) Y) as [_ ->]; [lia | lia | reflexivity].
Qed.

End Families.

Lemma never_ends_lasting {signature : Signature} {x} : never_ends x -> lasting x.
Proof. constructor. now apply never_ends_outcomes. Qed.
