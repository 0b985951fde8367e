(** * The conditional alphabet axioms

    As with the laws of standard concurrency, the two sides move in lockstep. *)

From Pipa Require Export Contexts Reach.

Section Alphabet.
Context {signature : Signature}.
Implicit Types (x y h k : process) (H I K : actions) (A : name -> Prop).

(** ** Sets of actions *)

Definition no_actions : actions := fun _ => False.
Definition either H K : actions := fun l => H l \/ K l.
Definition disjoint I H : Prop := forall l, member l I -> ~ member l H.
Definition subset K H : Prop := forall l, member l K -> member l H.

(** No action in [K] communicates with one whose name is in [A]. *)
Definition apart K A : Prop := forall a b c, member a K -> named_in A b -> ~ communicate a b c.

Lemma member_either l H K : member l (either H K) <-> member l H \/ member l K.
Proof. unfold member, either. tauto. Qed.

Lemma member_no_actions l : ~ member l no_actions.
Proof. now intros []. Qed.

Lemma hidden_member I l : member l I -> hidden I l = Silent.
Proof. intros. unfold hidden. now rewrite decide_true. Qed.

Lemma hidden_other I l : ~ member l I -> hidden I l = l.
Proof. intros. unfold hidden. now rewrite decide_false. Qed.

Lemma hidden_either H K l : hidden H (hidden K l) = hidden (either H K) l.
Proof.
  unfold hidden at 2 3. rewrite (decide_iff _ _ (member_either l H K)).
  destruct (decide_spec (member l K)), (decide_spec (member l H \/ member l K)); try tauto;
    [apply hidden_silent | apply hidden_member | apply hidden_other]; tauto.
Qed.

Lemma hidden_subset K H l : subset K H -> hidden H (hidden K l) = hidden H l.
Proof.
  intros included. destruct (classic (member l K)).
  - now rewrite (hidden_member K), hidden_silent, hidden_member by auto.
  - now rewrite (hidden_other K).
Qed.

Lemma member_hidden I H l : disjoint I H -> member (hidden I l) H <-> member l H.
Proof.
  intros separate. unfold hidden. destruct (decide_spec (member l I)) as [inner|]; [|easy].
  split; [now intros [] | now intros ?%(separate l inner)].
Qed.

(** ** Laws with one process *)

Inductive same_operand (F G : process -> process) : process -> process -> Prop :=
| both_around h : same_operand F G (F h) (G h).

(** [F] and [G] make no toss of their own, have the same steps, and stay in place after each. *)
Lemma same_wrapping (F G : process -> process) :
  (forall x f, mean (F x) f = mean x (fun h => f (F h))) ->
  (forall x f, mean (G x) f = mean x (fun h => f (G h))) ->
  (forall h sigma, ends (F h) sigma <-> ends (G h) sigma) ->
  (forall h sigma l n, step (F h) sigma l n -> exists x, n = F x /\ step (G h) sigma l (G x)) ->
  (forall h sigma l n, step (G h) sigma l n -> exists x, n = G x /\ step (F h) sigma l (F x)) ->
  forall x, F x == G x.
Proof.
  intros mean_F mean_G ending forth back.
  assert (same : forall x, alike (same_operand F G) (F x) (G x)).
  { intros x f constant. rewrite mean_F, mean_G. apply mean_ext. intros. apply constant. constructor. }
  intros x. apply (by_lockstep _ _ _ (same x)). intros _ _ [h] sigma. split; [apply ending|].
  split; [intros l n (y & -> & ?)%forth | intros l n (y & -> & ?)%back]; eauto.
Qed.

(** Leaves the two directions for the steps, each with a step of the operand. *)
Local Ltac by_wrapping F G :=
  apply (same_wrapping F G); try (intros; now autorewrite with mean); try reflexivity;
  intros h sigma l n moves; step_cases; (eexists; split; [reflexivity|]); cbn [step].

Theorem CA1 x : Encap no_actions x == x.
Proof. by_wrapping (Encap no_actions) (fun x : process => x); eauto using member_no_actions. Qed.

Theorem CA2 x : Hide no_actions x == x.
Proof.
  assert (same : forall l, hidden no_actions l = l) by auto using hidden_other, member_no_actions.
  by_wrapping (Hide no_actions) (fun x : process => x); [now rewrite same | eauto].
Qed.

Theorem CA3 H K x : Encap H (Encap K x) == Encap (either H K) x.
Proof.
  by_wrapping (fun x => Encap H (Encap K x)) (Encap (either H K)).
  - eexists. rewrite member_either. intuition eauto.
  - rewrite member_either in *. eexists. split; [eexists|]; intuition eauto.
Qed.

Theorem CA4 H K x : Hide H (Hide K x) == Hide (either H K) x.
Proof.
  by_wrapping (fun x => Hide H (Hide K x)) (Hide (either H K)); [rewrite hidden_either | rewrite <- hidden_either];
    eauto 10.
Qed.

Theorem CA5 I H x : disjoint I H -> Hide I (Encap H x) == Encap H (Hide I x).
Proof.
  intros separate. by_wrapping (fun x => Hide I (Encap H x)) (fun x => Encap H (Hide I x)).
  - eexists. rewrite member_hidden by assumption. eauto 9.
  - rewrite member_hidden in * by assumption. eauto 9.
Qed.

(** ** Laws with a merge *)

(** [F] moves into the first operand of a merge, as [G], beside a head that does at most [A]. *)
Inductive entered (F G : process -> process) A : process -> process -> Prop :=
| enter h k : at_most A k -> entered F G A (F (h ∥ k)) (F (G h ∥ k)).

Lemma communicate_hidden K A a b c :
  apart K A -> named_in A b -> communicate (hidden K a) b c <-> communicate a b c.
Proof.
  intros separate named. unfold hidden. destruct (decide_spec (member a K)) as [inner|]; [|easy].
  split; [inversion 1 | now intros ?%(separate a b c inner named)].
Qed.

Local Ltac still_entered := same_tosses; eauto using at_most_outcome.

Lemma step_encap H h sigma l x : step h sigma l x -> ~ member l H -> step (Encap H h) sigma l (Encap H x).
Proof. cbn [step]. eauto. Qed.

Lemma step_hide I h sigma a l x : step h sigma a x -> l = hidden I a -> step (Hide I h) sigma l (Hide I x).
Proof. cbn [step]. eauto. Qed.

Local Hint Resolve step_first step_second step_both step_encap step_hide : steps.

Lemma encap_beside A H x y K :
  subset K H -> at_most A y -> apart K A -> Encap H (x ∥ y) == Encap H (Encap K x ∥ y).
Proof.
  intros included bound separate. apply (by_lockstep (entered (Encap H) (Encap K) A)); [still_entered|].
  clear x y bound. intros _ _ [h k bound] sigma. split; [reflexivity|]. split; intros l n moves; step_cases.
  all: try match goal with moves : step ?k _ _ _ |- _ => destruct (at_most_step _ _ _ _ _ bound moves) end.
  (* What the first operand does is not in [K]: alone it has passed [H], and otherwise it communicates. *)
  1: assert (~ member l K) by auto.
  3: match goal with _ : communicate ?a _ _ |- _ => assert (~ member a K) by (intro; eapply separate; eassumption) end.
  all: eexists; split; [solve [eauto with steps] | still_entered].
Qed.

Lemma hide_beside A H x y K :
  subset K H -> at_most A y -> apart K A -> Hide H (x ∥ y) == Hide H (Hide K x ∥ y).
Proof.
  intros included bound separate. apply (by_lockstep (entered (Hide H) (Hide K) A)); [still_entered|].
  clear x y bound. intros _ _ [h k bound] sigma. split; [reflexivity|]. split; intros l n moves; step_cases.
  all: try match goal with moves : step ?k _ _ _ |- _ => destruct (at_most_step _ _ _ _ _ bound moves) end.
  (* Alone, an action of [K] is hidden either way. In a communication there is none. *)
  1: rewrite <- (hidden_subset K H) by assumption.
  4: rewrite hidden_subset by assumption.
  3: match goal with both : communicate _ _ _ |- _ => rewrite <- (communicate_hidden K A) in both by assumption end.
  6: rewrite (communicate_hidden K A) in * by assumption.
  all: eexists; split; [solve [eauto with steps] | still_entered].
Qed.

Theorem CA6 H x y K : subset K H -> apart K (alphabet y) -> Encap H (x ∥ y) == Encap H (Encap K x ∥ y).
Proof. intros included. exact (encap_beside _ H x y K included (at_most_alphabet y)). Qed.

Theorem CA7 H x y K : subset K H -> apart K (alphabet y) -> Hide H (x ∥ y) == Hide H (Hide K x ∥ y).
Proof. intros included. exact (hide_beside _ H x y K included (at_most_alphabet y)). Qed.

(** ** How the kernel establishes [apart K (alphabet y)] *)

(** The table has no entry for a name in [K] and one that [y] may do. The data play no part. *)
Lemma apart_by_names K A :
  (forall a b, K (Plain a) \/ (exists d, K (Carrying a d)) -> A b -> gamma a b = None) -> apart K A.
Proof.
  intros none l m n [_ inner] named both.
  destruct both as [a b c entry|a b c d entry]; rewrite none in entry; now eauto.
Qed.

(** A [y] with a variable may do anything, so no action in [K] may communicate at all. *)
Lemma apart_from_all K A : (forall a b c, member a K -> ~ communicate a b c) -> apart K A.
Proof. intros none a b c inner _. now apply none. Qed.

End Alphabet.
