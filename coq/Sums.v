(** * The laws of the sum over an infinite sort

    A sum has one head, with the steps and the termination of each outcome of each instance. In each law the other
    side has these very steps, once a resolved process in it is replaced by one of its outcomes.

    The kernel always asks that the body be resolved. Only [sum_constant] and [sum_eliminate] need that. *)

From Pipa Require Export Congruence Nature.
From Pipa Require Import Concurrency.

Section Sums.
Context {signature : Signature}.
Variable D : Type.
Implicit Types (x y : D -> process) (z h k : process) (d e : D).

(** A process is a sum if each of its outcomes does just what the outcomes of the instances do. *)
Lemma is_sum x z :
  (forall k sigma, outcome z k ->
    (ends k sigma <-> exists d h, outcome (x d) h /\ ends h sigma) /\
    forall l n, step k sigma l n <-> exists d h, outcome (x d) h /\ step h sigma l n) ->
  z == Sum D x.
Proof.
  intros same. apply alike_within with (sum_head D x); [|now intros k ->%outcome_sum].
  intros k found. split; intros sigma; destruct (same k sigma found) as [ending steps];
    (split; [now rewrite ends_sum_head, ending|]); intros l n moves; exists n; (split; [|reflexivity]).
  - now apply steps, step_sum_head.
  - now apply step_sum_head, steps.
Qed.

Lemma instance_ends x d h sigma : outcome (x d) h -> ends h sigma -> ends (sum_head D x) sigma.
Proof. rewrite ends_sum_head. eauto. Qed.

Lemma instance_step x d h sigma l n : outcome (x d) h -> step h sigma l n -> step (sum_head D x) sigma l n.
Proof. rewrite step_sum_head. eauto. Qed.

Local Hint Resolve instance_ends instance_step : core.

(** Takes each hypothesis on termination or on a step apart, down to the outcomes of the instances. *)
Local Ltac instance_cases :=
  repeat (cbn [ends step] in *; step_cases;
    try match goal with
    | H : ends (sum_head _ _) _ |- _ => apply ends_sum_head in H
    | H : step (sum_head _ _) _ _ _ |- _ => apply step_sum_head in H
    end).

(** ** The sum alone *)

Theorem sum_double x : Sum D x == Sum D x ⊞ Sum D x.
Proof. apply resolved_outcomes. now intros h k ->%outcome_sum ->%outcome_sum. Qed.

(** A sum whose instances do no more than one of them is that one. *)
Lemma sum_is_instance x e :
  resolved (x e) ->
  (forall d h sigma, outcome (x d) h -> ends h sigma \/ (exists l n, step h sigma l n) -> outcome (x e) h) ->
  Sum D x == x e.
Proof.
  rewrite resolved_outcomes. intros related only.
  apply alike_within with (sum_head D x); [now intros k ->%outcome_sum|]. intros k found. split; intros sigma; split.
  - intros (d & h & drawn & ending)%ends_sum_head. apply (related h k); eauto.
  - intros l n (d & h & drawn & moves)%step_sum_head. apply (related h k); eauto 6.
  - eauto.
  - intros l n moves. exists n. split; [eauto|reflexivity].
Qed.

Theorem sum_constant z : inhabited D -> resolved z -> Sum D (fun _ => z) == z.
Proof. intros [e] fixed. now apply (sum_is_instance (fun _ => z) e). Qed.

Theorem sum_absorb x e : Sum D x == Sum D x ⊞ x e.
Proof.
  symmetry. apply is_sum. intros m sigma (h & k & ->%outcome_sum & found & ->)%outcome_alt.
  repeat split; intros; instance_cases; eauto.
Qed.

Theorem sum_split x y : Sum D (fun d => x d ⊞ y d) == Sum D x ⊞ Sum D y.
Proof.
  symmetry. apply is_sum. intros m sigma (h & k & ->%outcome_sum & ->%outcome_sum & ->)%outcome_alt.
  assert (either : forall P : process -> Prop, (forall h k, P (h ⊞ k) <-> P h \/ P k) ->
    (exists d h, outcome (x d) h /\ P h) \/ (exists d h, outcome (y d) h /\ P h) <->
    exists d h, outcome (x d ⊞ y d) h /\ P h).
  { intros P splits. split.
    - intros [(d & h & ? & ?)|(d & k & ? & ?)];
        [destruct (outcome_exists (y d)) as [k] | destruct (outcome_exists (x d)) as [h]];
        exists d, (h ⊞ k); rewrite outcome_alt, splits; eauto 7.
    - intros (d & m & (h & k & ? & ? & ->)%outcome_alt & [|]%splits); eauto. }
  split; intros; cbn [ends step]; rewrite ?ends_sum_head, ?step_sum_head.
  - now apply (either (fun h => ends h sigma)).
  - now apply (either (fun h => step h sigma l n)).
Qed.

Theorem sum_eliminate (phi : D -> evaluation -> Prop) x e :
  (forall d, resolved (phi d :-> x d)) -> (forall d sigma, phi d sigma -> d = e) ->
  Sum D (fun d => phi d :-> x d) == phi e :-> x e.
Proof.
  intros fixed only. apply (sum_is_instance (fun d => phi d :-> x d)); [apply fixed|].
  intros d h sigma found active. rewrite <- (only d sigma); [assumption|].
  apply outcome_guard in found. instance_cases; assumption.
Qed.

(** ** An operator moves into a sum *)

(** [F] turns each head [h] of the sum and of its instances into [G h], and makes no toss. *)
Lemma enter_sum (F G : process -> process) x :
  (forall z, z = Sum D x \/ (exists d, z = x d) -> forall n, outcome (F z) n <-> exists h, outcome z h /\ n = G h) ->
  (forall sigma, (ends (G (sum_head D x)) sigma <-> exists d h, outcome (x d) h /\ ends (G h) sigma) /\
    forall l n, step (G (sum_head D x)) sigma l n <-> exists d h, outcome (x d) h /\ step (G h) sigma l n) ->
  F (Sum D x) == Sum D (fun d => F (x d)).
Proof.
  intros heads same. apply is_sum. intros k sigma (h & ->%outcome_sum & ->)%heads; [|now left].
  assert (inner : forall P : process -> Prop,
    (exists d h, outcome (x d) h /\ P (G h)) <-> exists d h, outcome (F (x d)) h /\ P h).
  { split.
    - intros (d & h & ? & ?). exists d, (G h). rewrite heads; eauto.
    - intros (d & k & (h & ? & ->)%heads & ?); eauto. }
  destruct (same sigma) as [-> steps]. split; [apply (inner (fun h => ends h sigma))|].
  intros l n. rewrite steps. apply (inner (fun h => step h sigma l n)).
Qed.

Local Ltac same_moves := intros sigma; repeat apply conj; try split; intros; instance_cases; eauto 14.
Local Ltac enter F := apply (enter_sum F F); [intros; now autorewrite with outcome | same_moves].

Theorem sum_term x : Term (Sum D x) == Sum D (fun d => Term (x d)).
Proof. enter Term. Qed.

Theorem sum_guard x phi : phi :-> Sum D x == Sum D (fun d => phi :-> x d).
Proof. enter (Guard phi). Qed.

Theorem sum_encap x H : Encap H (Sum D x) == Sum D (fun d => Encap H (x d)).
Proof. enter (Encap H). Qed.

Theorem sum_hide x I : Hide I (Sum D x) == Sum D (fun d => Hide I (x d)).
Proof. enter (Hide I). Qed.

Theorem sum_eval x rho : Eval rho (Sum D x) == Sum D (fun d => Eval rho (x d)).
Proof. enter (Eval rho). Qed.

Theorem sum_seq_never_ends x z : (forall d, never_ends (x d)) -> Sum D x · z == Sum D (fun d => x d · z).
Proof.
  intros never. apply (enter_sum (fun h => h · z) (fun h => h · z)); [|same_moves].
  intros first which n. assert (stuck : forall h, outcome first h -> decide (exists sigma, ends h sigma) = false).
  { intros h found. apply decide_false. intros [sigma ending]. setoid_rewrite never_ends_outcomes in never.
    destruct which as [->|[d ->]]; [apply outcome_sum in found|]; instance_cases; eapply never; eassumption. }
  rewrite outcome_seq. split; intros (h & found & rest); exists h; rewrite (stuck h found) in *; auto.
Qed.

(** For an operator with a resolved operand, it is enough to look at one outcome of that operand. *)
Lemma enter_beside (F : process -> process -> process) x z :
  Proper (equivalent ==> equivalent ==> equivalent) F -> resolved z ->
  (forall k, F (Sum D x) (Resolved k) == Sum D (fun d => F (x d) (Resolved k))) ->
  F (Sum D x) z == Sum D (fun d => F (x d) z).
Proof.
  intros congruence [k same]%resolved_head law. transitivity (F (Sum D x) (Resolved k)); [now apply congruence|].
  rewrite law. apply Sum_congruence. intros d. now apply congruence.
Qed.

(** The head of [h · Resolved k]. It moves like [going_on], whether [h] can terminate or not. *)
Definition followed h k : process :=
  if decide (exists sigma, ends h sigma) then going_on h (Resolved k) k else h · Resolved k.

Lemma outcome_followed z k n : outcome (z · Resolved k) n <-> exists h, outcome z h /\ n = followed h k.
Proof.
  rewrite outcome_seq. unfold followed.
  split; intros (h & found & rest); exists h; (split; [assumption|]); destruct (decide _); try assumption.
  - now destruct rest as (? & ->%outcome_resolved & ?).
  - exists k. now rewrite outcome_resolved.
Qed.

Lemma ends_followed h k sigma : ends (followed h k) sigma <-> ends h sigma /\ ends k sigma.
Proof. unfold followed. destruct (decide_spec (exists sigma, ends h sigma)); cbn [going_on ends]; intuition eauto. Qed.

Lemma step_followed h k sigma l n :
  step (followed h k) sigma l n <-> step (h · Resolved k) sigma l n \/ ends h sigma /\ step k sigma l n.
Proof.
  unfold followed. destruct (decide_spec (exists sigma, ends h sigma)) as [|never]; [reflexivity|].
  split; [now left|]. intros [|[]]; [assumption|]. destruct never. eauto.
Qed.

Theorem sum_seq x z : resolved z -> Sum D x · z == Sum D (fun d => x d · z).
Proof.
  intros fixed. apply (enter_beside Seq _ _ _ fixed). intros k.
  apply (enter_sum (fun h => h · Resolved k) (fun h => followed h k)); [intros; apply outcome_followed|].
  setoid_rewrite ends_followed. setoid_rewrite step_followed. same_moves.
Qed.

Local Ltac enter_with F :=
  let k := fresh "k" in
  intros k; apply (enter_sum (fun h => F h (Resolved k)) (fun h => F h k)); [|same_moves];
  intros; autorewrite with outcome; setoid_rewrite outcome_resolved; split; intros; step_cases; eauto.

Theorem sum_left_merge x z : resolved z -> Sum D x ⌊ z == Sum D (fun d => x d ⌊ z).
Proof. intros fixed. apply (enter_beside LeftMerge _ _ _ fixed). enter_with LeftMerge. Qed.

Theorem sum_comm_merge x z : resolved z -> Sum D x ∣ z == Sum D (fun d => x d ∣ z).
Proof. intros fixed. apply (enter_beside CommMerge _ _ _ fixed). enter_with CommMerge. Qed.

Theorem comm_merge_sum x z : resolved z -> z ∣ Sum D x == Sum D (fun d => z ∣ x d).
Proof. intros fixed. rewrite SC4, sum_comm_merge by assumption. apply Sum_congruence. intros d. apply SC4. Qed.

End Sums.
