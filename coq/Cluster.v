(** * A hidden cluster is bisimilar to its exits

    The members are [t j], for [j] in any type. Each is a sum of steps within the cluster, and an exit. We show that
    the hidden heads of the members, of whatever is bisimilar to one, and of the sum of the exits, are one class.

    A member gets to the steps of another by following the arrows, which hiding has made silent. The sum of the exits
    has no arrows. It gets to the steps of a member because, without a trap, the member owes each of them to an exit. *)

From Coq Require Import Relations.
From Pipa Require Export Distributions Conditions.
From Pipa Require Import Congruence Collapse.

Section Sums.
Context {signature : Signature}.

(** Nested to the right, and without a [delta] at the end. *)
Fixpoint sum_of (xs : list process) : process :=
  match xs with [] => delta | [x] => x | x :: rest => x ⊞ sum_of rest end.

Lemma offers_sum_of A (term : A -> process) P items : (forall a, In a items -> offers (term a) (P a)) ->
  offers (sum_of (map term items)) (fun sigma l x => exists a, In a items /\ P a sigma l x).
Proof.
  induction items as [|a [|b rest] IH]; intros all.
  - refine (offers_iff _ _ _ _ offers_delta). split; [easy | now intros (? & [] & _)].
  - refine (offers_iff _ _ _ _ (all a (in_eq _ _))). split; [eauto using in_eq | now intros (? & [<-|[]] & ?)].
  - refine (offers_iff _ _ _ _ (offers_alt _ _ _ _ (all a (in_eq _ _)) (IH _))); [|auto using in_cons].
    split; [intros [?|(? & ? & ?)] | intros (? & [<-|?] & ?)]; eauto using in_eq, in_cons.
Qed.

Definition summand (s : action * process) : process := fst s · snd s.

End Sums.

Section Cluster.
Context {signature : Signature}.
Implicit Types (x y h k : process).

Variables (I : actions) (M : Type) (t : M -> process).
Variables (steps : M -> list (action * process)) (exit : M -> process) (exits : list process).

(** [D] is a toss over members, or a member. *)
Definition over D := forall h, outcome D h -> exists j, outcome (t j) h.

(** [D] becomes the member [j] with a positive probability. *)
Definition becomes D j := exists h, outcome D h /\ outcome (t j) h.

Definition arrow i j := exists a D, In (a, D) (steps i) /\ becomes D j.

(** Each member in [T] has a step that is [tau] already, and that cannot leave [T]. *)
Definition trap (T : M -> Prop) := forall i, T i -> exists D, In (Tau, D) (steps i) /\ forall j, becomes D j -> T j.

Hypothesis equations : forall j, t j == sum_of (map summand (steps j)) ⊞ exit j.
Hypothesis hidden_steps : forall j a D, In (a, D) (steps j) -> (a = Tau \/ inside a I) /\ over D.
Hypothesis connected : forall i j, clos_refl_trans M arrow i j.
Hypothesis no_trap : forall T, trap T -> forall j, ~ T j.
Hypothesis all_exits : forall j, exit j = delta \/ In (exit j) exits.
Hypothesis only_exits : forall e, In e exits -> exists j, exit j = e.
Hypothesis good_exits : forall e, In e exits -> resolved e /\ never_ends e.

(** ** The first steps *)

Lemma delta_idle sigma l x : ~ may delta sigma l x.
Proof. now intros (h & ->%outcome_do & ? & [] & _). Qed.

Lemma member_offers j : offers (t j) (fun sigma l x =>
  (exists s, In s (steps j) /\ label_of sigma (fst s) = Some l /\ alike bisimilar x (snd s)) \/ may (exit j) sigma l x).
Proof.
  apply (offers_equivalent _ _ _ (equations j)), offers_alt.
  - apply (offers_sum_of _ summand (fun s sigma l x => label_of sigma (fst s) = Some l /\ alike bisimilar x (snd s))).
    intros. apply offers_prefix.
  - destruct (all_exits j) as [->|[]%good_exits]; [|now apply offers_may].
    refine (offers_iff _ _ _ _ offers_delta). split; [easy | apply delta_idle].
Qed.

Lemma exits_offer : offers (sum_of exits) (fun sigma l x => exists j, may (exit j) sigma l x).
Proof.
  rewrite <- (map_id exits). refine (offers_iff _ _ _ _ (offers_sum_of _ _ may _ _)).
  - split; [intros (e & [j <-]%only_exits & ?); eauto | intros (j & moves)].
    destruct (all_exits j) as [none|]; [rewrite none in moves; now apply delta_idle in moves | eauto].
  - intros e []%good_exits. now apply offers_may.
Qed.

Lemma step_is_hidden j a D sigma : In (a, D) (steps j) -> exists l, label_of sigma a = Some l /\ hidden I l = Silent.
Proof.
  unfold hidden. intros [[->|listed] _]%hidden_steps; [exists Silent; now destruct (decide _)|].
  specialize (listed sigma). destruct (label_of sigma a) as [l|]; [exists l; now rewrite decide_true | easy].
Qed.

(** ** The class *)

(** [h] is bisimilar to the heads of the member [j]. A premise fixes its continuations no further than that. *)
Definition stands_for j h := exists k, outcome (t j) k /\ bisimilar k h.
Definition belongs h := exists j, stands_for j h.
Definition class g := exists h, g = Hide I h /\ (belongs h \/ outcome (sum_of exits) h).

Lemma head_stands_for j k : outcome (t j) k -> stands_for j k.
Proof. now exists k. Qed.

Lemma stands_for_head j h k : stands_for j h -> outcome (t j) k -> bisimilar k h.
Proof. intros (m & ? & <-) ?. apply rooted_bisimilar. eapply offers_rooted; eauto using member_offers. Qed.

Lemma belongs_bisimilar h k : bisimilar h k -> belongs h -> belongs k.
Proof. intros related (j & m & ? & ?). exists j, m. now rewrite <- related. Qed.

Lemma inert_belongs h x : belongs h -> inert bisimilar h x -> within belongs x.
Proof. intros ? [_ still] k found. apply belongs_bisimilar with h; auto. Qed.

Lemma alike_belongs x y : alike bisimilar x y -> within belongs y -> within belongs x.
Proof.
  intros same stays h found. destruct (alike_outcome bisimilar x y h _ same found) as (k & ? & ?).
  apply belongs_bisimilar with k; [easy | auto].
Qed.

Lemma target_belongs j a D : In (a, D) (steps j) -> within belongs D.
Proof. intros [_ members]%hidden_steps h [k ?]%members. exists k. now apply head_stands_for. Qed.

Lemma hidden_class x : within belongs x -> within class (Hide I x).
Proof. intros stays g (h & ? & ->)%outcome_hide. exists h. auto. Qed.

(** ** Getting to a step that leaves the cluster *)

Section Leaving.
Variables (sigma : evaluation) (l : label) (x : process).

Definition gets_there h := reaches class sigma (hidden I l) (Hide I x) (Hide I h).

Lemma gets_at_once h : can h sigma l x -> gets_there h.
Proof. intros (y & ? & same). apply here. exists (Hide I y). split; [now exists l, y | now rewrite same]. Qed.

Lemma gets_later h a y k :
  step h sigma a y -> hidden I a = Silent -> within belongs y -> outcome y k -> gets_there k -> gets_there h.
Proof.
  intros. apply onward with (Hide I y) (Hide I k); [now exists a, y | now apply hidden_class | | assumption].
  apply outcome_hide. eauto.
Qed.

Lemma gets_by_answer a y h :
  (forall k, can k sigma a y -> gets_there k) -> answers bisimilar sigma a y h -> belongs h -> gets_there h.
Proof.
  intros final. induction 1 as [k z|k z k' moves still found _ IH]; intros here; [apply final; now exists z|].
  pose proof (inert_belongs _ _ here still). apply gets_later with Silent z k'; auto using hidden_silent.
Qed.

(** A head that can go on like [y] gets there if all that are bisimilar to one outcome of [y] do. *)
Lemma gets_by_outcome h a y k : can h sigma a y -> hidden I a = Silent -> within belongs y -> outcome y k ->
  (forall m, bisimilar k m -> gets_there m) -> gets_there h.
Proof.
  intros (z & moves & same) silent stays found onward.
  destruct (alike_outcome bisimilar y z k _ same found) as (m & ? & ?).
  apply gets_later with a z m; auto. now apply alike_belongs with y.
Qed.

Lemma gets_along_arrow i j :
  arrow i j -> (forall h, stands_for j h -> gets_there h) -> forall h, stands_for i h -> gets_there h.
Proof.
  intros (a & D & listed & k & found & head) onward h (m & first & related).
  destruct (step_is_hidden i a D sigma listed) as (b & labelled & silent).
  assert (moves : can m sigma b D) by (apply (member_offers i m first); left; now exists (a, D)).
  destruct (same_responses m h _ _ _ related (can_responds _ _ _ _ moves)) as [(_ & _ & still)|answer].
  - apply onward. exists k. split; [assumption | symmetry; auto].
  - apply (gets_by_answer b D); [|assumption|now exists i, m]. intros h' ?.
    apply gets_by_outcome with b D k; eauto using target_belongs. intros. apply onward. now exists k.
Qed.

Hypothesis leaves : ~ (hidden I l = Silent /\ within belongs x).

Lemma response_is_answer h : belongs h -> responds bisimilar sigma l x h -> answers bisimilar sigma l x h.
Proof.
  intros ? [[silent ?]|]; [|assumption]. destruct leaves. rewrite silent. eauto using hidden_silent, inert_belongs.
Qed.

(** The member [j] answers the step, perhaps after inert steps. *)
Definition has_it j := exists k, outcome (t j) k /\ responds bisimilar sigma l x k.

Lemma members_get_there j h : has_it j -> belongs h -> gets_there h.
Proof.
  intros (k & head & response) [i stands]. revert h stands.
  induction (clos_rt_rt1n _ _ _ _ (connected i j)) as [j|]; [|eauto using gets_along_arrow].
  intros h stands. assert (belongs h) by now exists j. apply (gets_by_answer l x); auto using gets_at_once.
  apply response_is_answer, same_responses with k; eauto using stands_for_head.
Qed.

(** Otherwise, the members that have the step would be a trap. *)
Lemma exits_get_there j e : has_it j -> outcome (sum_of exits) e -> gets_there e.
Proof.
  intros has head. apply NNPP. intros fails. refine (no_trap has_it _ j has). intros i (k & first & response).
  assert (here : belongs k) by (exists i; now apply head_stands_for).
  assert (owed : forall a y, may (exit i) sigma a y -> can e sigma a y) by (intros; apply (exits_offer e head); eauto).
  destruct (response_is_answer k here response) as [k y moves same|k y k' moves still found answer].
  - assert (can k sigma l x) as [([a D] & listed & labelled & next)|?]%(member_offers i k first) by now exists y.
    + destruct leaves. destruct (step_is_hidden i a D sigma listed) as (b & ? & ?).
      split; [cbn in labelled; congruence | eauto using alike_belongs, target_belongs].
    + destruct fails. auto using gets_at_once.
  - apply step_can, (member_offers i k first) in moves as [([a D] & listed & labelled & next)|?].
    + destruct a; try discriminate. exists D. split; [assumption|]. intros n (m & reached & ?).
      exists m. split; [assumption|]. apply same_responses with k; [|assumption].
      now apply (inert_alike bisimilar k D y).
    + pose proof (inert_belongs _ _ here still). destruct fails.
      apply gets_by_outcome with Silent y k'; auto using hidden_silent.
      eauto using members_get_there, belongs_bisimilar.
Qed.

End Leaving.

Lemma step_of_member h sigma l x :
  belongs h \/ outcome (sum_of exits) h -> can h sigma l x -> exists j, has_it sigma l x j.
Proof.
  intros [(j & k & head & related)|head] moves.
  - exists j, k. split; [assumption|]. apply same_responses with h; [easy | now apply can_responds].
  - apply (exits_offer h head) in moves as [j ?]. destruct (outcome_exists (t j)) as [k first].
    exists j, k. split; [assumption|]. apply can_responds, (member_offers j k first). now right.
Qed.

Lemma class_bisimilar g g' : class g -> class g' -> bisimilar g g'.
Proof.
  apply collapse; clear g g'.
  - intros ? sigma (h & -> & [(j & k & head & related)|head]); cbn [ends]; [|apply (exits_offer h head)].
    rewrite <- (bisimilar_ends k h sigma related). apply (member_offers j k head).
  - intros ? ? sigma ? ? (h & -> & source) (k & -> & other) (l & x & moves%step_can & -> & ->).
    destruct (classic (hidden I l = Silent /\ within belongs x)) as [[]|leaves]; [auto using hidden_class | right].
    destruct (step_of_member h sigma l x source moves) as [j has].
    destruct other; [eapply members_get_there | eapply exits_get_there]; eassumption.
Qed.

Theorem cluster_abstraction i : alike bisimilar (Hide I (t i)) (Hide I (sum_of exits)).
Proof.
  destruct (outcome_exists (sum_of exits)) as [e head].
  apply alike_within with (Hide I e); intros g (h & found & ->)%outcome_hide;
    (apply class_bisimilar; [exists e | exists h]); auto.
  split; [reflexivity|]. left. exists i. now apply head_stands_for.
Qed.

End Cluster.
