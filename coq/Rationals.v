(** * Arithmetic on the rationals in lowest terms, by way of the decision procedures for [Q] *)

From Coq Require Import QArith Lqa.
From Coq Require Export Ring Field Qcanon.

Lemma this_eq (p q : Qc) : p = q <-> (this p == this q)%Q.
Proof. split; [now intros -> | apply Qc_is_canon]. Qed.

Lemma this_plus p q : (this (p + q) == this p + this q)%Q.
Proof. apply Qred_correct. Qed.

Lemma this_opp p : (this (- p) == - this p)%Q.
Proof. apply Qred_correct. Qed.

Lemma this_minus p q : (this (p - q) == this p - this q)%Q.
Proof. unfold Qcminus. now rewrite this_plus, this_opp. Qed.

Lemma this_mult p q : (this (p * q) == this p * this q)%Q.
Proof. apply Qred_correct. Qed.

Lemma this_Q2Qc q : (this (Q2Qc q) == q)%Q.
Proof. apply Qred_correct. Qed.

#[global] Hint Rewrite this_eq this_plus this_minus this_opp this_mult this_Q2Qc : to_Q.

(** Restates the goal in [Q], with the comparisons among the hypotheses. *)
Ltac to_Q :=
  repeat match goal with
  | H : _ /\ _ |- _ => destruct H
  | H : (_ <= _)%Qc |- _ => revert H
  | H : (_ < _)%Qc |- _ => revert H
  | H : @eq Qc _ _ |- _ => revert H
  | H : ~ (_ <= _)%Qc |- _ => revert H
  | H : ~ (_ < _)%Qc |- _ => revert H
  | H : ~ @eq Qc _ _ |- _ => revert H
  end;
  unfold Qcle, Qclt; autorewrite with to_Q; intros.

Ltac qlra := to_Q; lra.
Ltac qnra := to_Q; nra.
