(** * The laws of standard concurrency

    The two sides of each law make the same tosses and the same steps, and go on as the two sides of the same law.
    So the relation that pairs their heads is a strong bisimulation. *)

From Pipa Require Export Distributions Bisimilarity.

(** Proves [alike R x y], if [x] and [y] resolve the same processes in the same order, to heads that a constructor
    of [R] relates. *)
Ltac same_tosses :=
  let constant := fresh "constant" in
  intros ? constant; autorewrite with mean;
  repeat (apply mean_ext; intros ? ?; autorewrite with mean); apply constant; constructor.

(** Splits the hypotheses into the ways in which a head can make a step. *)
Ltac step_cases :=
  repeat match goal with
  | H : step _ _ _ _ |- _ => progress cbn [step] in H
  | H : exists _, _ |- _ => destruct H
  | H : _ /\ _ |- _ => destruct H
  | H : _ \/ _ |- _ => destruct H
  | H : False |- _ => destruct H
  end; subst.

Section Concurrency.
Context {signature : Signature}.
Implicit Types (x y z h k : process) (R : process -> process -> Prop).

(** [h] and [k] have the same steps, and go on alike up to [R]. *)
Definition lockstep R h k : Prop := forall sigma,
  (ends h sigma <-> ends k sigma) /\
  (forall l x, step h sigma l x -> exists y, step k sigma l y /\ alike R x y) /\
  (forall l y, step k sigma l y -> exists x, step h sigma l x /\ alike R x y).

Lemma lockstep_strong R x y : alike R x y -> (forall h k, R h k -> lockstep R h k) -> alike strong x y.
Proof.
  intros same steps. revert same. apply alike_mono, strong_intro. intros h k related.
  assert (widen : forall x y, alike R x y -> alike (union R strong) x y) by (intros ? ?; apply alike_mono; now left).
  split; intros sigma; destruct (steps h k related sigma) as (ending & forth & back); (split; [tauto|]).
  - intros l n (m & ? & ?)%forth. eauto.
  - intros l n (m & ? & ?)%back. exists m. split; [|symmetry]; auto.
Qed.

Lemma by_lockstep R x y : alike R x y -> (forall h k, R h k -> lockstep R h k) -> x == y.
Proof. intros. now apply strong_equivalent, (lockstep_strong R). Qed.

(** ** Communication *)

Lemma communicate_comm a b c : communicate a b c -> communicate b a c.
Proof. intros []; constructor; now rewrite gamma_comm. Qed.

Lemma gamma_regroup a b c ab abc :
  gamma a b = Some ab -> gamma ab c = Some abc -> exists bc, gamma b c = Some bc /\ gamma a bc = Some abc.
Proof.
  intros first second. generalize (gamma_assoc a b c). rewrite first, second. destruct (gamma b c); [eauto|easy].
Qed.

Lemma communicate_right a b c ab abc :
  communicate a b ab -> communicate ab c abc -> exists bc, communicate b c bc /\ communicate a bc abc.
Proof.
  intros [? ? ? first|? ? ? ? first]; inversion 1 as [? ? ? second|? ? ? ? second]; subst;
    destruct (gamma_regroup _ _ _ _ _ first second) as (? & ? & ?); eauto using plain, carrying.
Qed.

Lemma communicate_left a b c bc abc :
  communicate b c bc -> communicate a bc abc -> exists ab, communicate a b ab /\ communicate ab c abc.
Proof.
  intros first%communicate_comm second%communicate_comm.
  destruct (communicate_right _ _ _ _ _ first second) as (ab & ? & ?). eauto using communicate_comm.
Qed.

(** ** The steps of a merge *)

Lemma step_first h k sigma l x : step h sigma l x -> step (h ∥ k) sigma l (x ∥ Resolved k).
Proof. cbn [step]. eauto. Qed.

Lemma step_second h k sigma l y : step k sigma l y -> step (h ∥ k) sigma l (Resolved h ∥ y).
Proof. cbn [step]. eauto. Qed.

Lemma step_both h k sigma a b l x y :
  step h sigma a x -> step k sigma b y -> communicate a b l -> step (h ∥ k) sigma l (x ∥ y).
Proof. cbn [step]. eauto 12. Qed.

Local Hint Resolve step_first step_second step_both : merge.

(** ** Commutativity *)

Inductive swapped : process -> process -> Prop :=
| swapped_merge h k : swapped (h ∥ k) (k ∥ h)
| swapped_comm_merge h k : swapped (h ∣ k) (k ∣ h).

Lemma alike_swapped x y : alike swapped (x ∥ y) (y ∥ x).
Proof.
  intros f constant. rewrite !mean_merge, mean_swap. do 2 (apply mean_ext; intros). apply constant. constructor.
Qed.

Lemma swapped_step h k sigma l x :
  swapped h k -> step h sigma l x -> exists y, step k sigma l y /\ alike swapped x y.
Proof.
  intros [] moves; step_cases; (eexists; split; [|apply alike_swapped]); cbn [step]; eauto 12 using communicate_comm.
Qed.

Lemma swapped_lockstep h k : swapped h k -> lockstep swapped h k.
Proof.
  intros related sigma. split; [destruct related; cbn [ends]; tauto|]. split; [eauto using swapped_step|].
  intros l y moves. destruct (swapped_step k h sigma l y) as (x & ? & ?); [destruct related; constructor|easy|].
  now exists x.
Qed.

Lemma merge_comm_strong x y : alike strong (x ∥ y) (y ∥ x).
Proof. exact (lockstep_strong _ _ _ (alike_swapped x y) swapped_lockstep). Qed.

Theorem SC1 x y : x ∥ y == y ∥ x.
Proof. apply strong_equivalent, merge_comm_strong. Qed.

Theorem SC4 x y : x ∣ y == y ∣ x.
Proof.
  refine (by_lockstep _ _ _ _ swapped_lockstep). intros f constant. rewrite !mean_comm_merge, mean_swap.
  do 2 (apply mean_ext; intros). apply constant. constructor.
Qed.

(** ** Associativity *)

Inductive regrouped : process -> process -> Prop :=
| regroup h k m : regrouped ((h ∥ k) ∥ m) (h ∥ k ∥ m).

Theorem SC2 x y z : (x ∥ y) ∥ z == x ∥ y ∥ z.
Proof.
  apply (by_lockstep regrouped); [same_tosses|]. intros _ _ [h k m] sigma. split; [cbn [ends]; tauto|].
  split; intros l n moves; step_cases.
  all: try match goal with first : communicate _ _ ?c, second : communicate ?c _ _ |- _ =>
    destruct (communicate_right _ _ _ _ _ first second) as (? & ? & ?)
  | first : communicate _ _ ?c, second : communicate _ ?c _ |- _ =>
    destruct (communicate_left _ _ _ _ _ first second) as (? & ? & ?) end.
  all: eexists; split; [solve [eauto with merge] | same_tosses].
Qed.

(** ** The unit *)

Inductive beside_eps : process -> process -> Prop :=
| eps_idle h : beside_eps (h ∥ eps) h.

Theorem SC3 x : x ∥ eps == x.
Proof.
  apply (by_lockstep beside_eps); [same_tosses|]. intros _ _ [h] sigma. split; [cbn [ends]; tauto|].
  split; intros l n moves.
  - step_cases. eexists. split; [eassumption|same_tosses].
  - eexists. split; [apply step_first, moves|same_tosses].
Qed.

End Concurrency.
