(** * The paper's RSP, as a special case of fair RSP

    A linear term of the paper may have a toss within a sum. Once the tosses are moved to the top, it is a right side of
    a linear system. A guarded specification has no cycle of silent steps, and so no trap. Its constants solve it, by
    RDP. *)

From Coq Require Import ClassicalEpsilon.
From Pipa Require Import Congruence.
From Pipa Require Export Recursion Ranks.

Section Rsp.
Context {signature : Signature}.
Implicit Types (x y : process) (s E : key -> process) (u v : linear key).

Section Terms.
Variables defined lower : key -> Prop.

(** A linear term whose variables are [defined], and in [lower] where they follow [tau]. *)
Inductive linear_term : process -> Prop :=
| linear_delta : linear_term delta
| linear_eps phi : linear_term (phi :-> eps)
| linear_prefix phi alpha X : defined X -> (alpha = Tau -> lower X) -> linear_term (phi :-> Do alpha · Var X)
| linear_alt x y : linear_term x -> linear_term y -> linear_term (x ⊞ y)
| linear_toss x p y : linear_term x -> linear_term y -> linear_term (x ⊕[p] y).

Lemma linear_prefixed x : linear_term x -> prefixed x.
Proof. unfold prefixed. induction 1; cbn; auto. Qed.

(** What a linear term becomes: a toss over states. *)
Definition sorted u : Prop := proper u /\ within defined u /\ escapes lower u.

Lemma linear_sorted x : linear_term x -> exists u, sorted u /\ forall s, fill s x == instance s u.
Proof.
  induction 1 as [|phi|phi alpha X ? silent|x y _ (u & left & one) _ (v & right & other)
                 |x p y _ (u & left & one) _ (v & right & other)].
  - exists (State (Foreign delta)). split; [cbv; auto | reflexivity].
  - exists (State (When phi Stop)). split; [cbv; auto | reflexivity].
  - exists (State (When phi (Prefix (One alpha) (Unknown X)))). split; [|reflexivity].
    unfold sorted. cbn [proper within state_within escapes state_escapes never_silent]. destruct alpha; intuition auto.
  - destruct (sum_of_sides defined lower u v (proj1 left) (proj1 right)) as (w & ? & ? & ? & sum).
    exists w. split; [unfold sorted in *; tauto|].
    intros s. cbn [fill]. now rewrite one, other.
  - exists (Mix u p v). split; [unfold sorted in *; cbn [proper within escapes]; tauto|].
    intros s. cbn [fill instance]. now rewrite one, other.
Qed.

End Terms.

(** The equations of [E] for the variables in [defined] are linear, and each [tau] leads to an earlier variable.
    There may be infinitely many. *)
Definition guarded_linear (defined : key -> Prop) E : Prop :=
  exists earlier, well_founded earlier /\ forall X, defined X -> linear_term defined (fun Y => earlier Y X) (E X).

Lemma guarded_unique defined E s s' : guarded_linear defined E ->
  (forall Y, defined Y -> s Y == fill s (E Y)) -> (forall Y, defined Y -> s' Y == fill s' (E Y)) ->
  forall X, defined X -> s X == s' X.
Proof.
  intros (earlier & founded & all) first second.
  destruct (choice (fun X u => defined X ->
    sorted defined (fun Y => earlier Y X) u /\ forall s, fill s (E X) == instance s u)) as [sides same].
  { intros X. destruct (classic (defined X)) as [[u ?]%all%linear_sorted|]; [now exists u | now exists (Unknown X)]. }
  pose proof (fun X inside => proj1 (same X inside)) as fine. unfold sorted in fine.
  assert (closed : system sides defined) by (intros X ?%fine; tauto).
  apply (fair_RSP sides defined closed).
  - apply (no_trap_by_order _ _ earlier founded closed). intros X ?%fine. tauto.
  - intros X inside. rewrite <- (proj2 (same X inside)). auto.
  - intros X inside. rewrite <- (proj2 (same X inside)). auto.
Qed.

Theorem RSP s X E defined : guarded_linear defined E -> defined X ->
  (forall Y, defined Y -> s Y == fill s (E Y)) -> s X == Rec X E.
Proof.
  intros guarded inside premises. apply (guarded_unique defined E s (fun Y => Rec Y E)); try assumption.
  intros Y known. destruct guarded as (earlier & _ & all). eapply RDP, linear_prefixed, all, known.
Qed.

(** A rank shows that a specification is guarded. *)
Lemma guarded_by_rank (rank : key -> nat) (defined : key -> Prop) E :
  (forall X, defined X -> linear_term defined (fun Y => rank Y < rank X)%nat (E X)) -> guarded_linear defined E.
Proof. exists (Wf_nat.ltof key rank). split; [apply Wf_nat.well_founded_ltof | assumption]. Qed.

Example toss_within_sum X a p phi x :
  let body y := (phi :-> Basic a · y) ⊕[p] (phi :-> eps) ⊞ phi :-> Basic a · y in
  x == body x -> x == Rec X (fun _ => body (Var X)).
Proof.
  intros body premise. apply (RSP (fun _ => x) X _ (eq X)); [|reflexivity | intros; exact premise].
  apply (guarded_by_rank (fun _ => 0%nat)). intros Y _. repeat constructor; discriminate.
Qed.

End Rsp.
