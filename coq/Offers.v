(** * What a process offers

    A process that is resolved and never ends at once is determined by its first steps, which all its outcomes share.
    The rules for silent steps are about such processes, so their proofs use this description and not the heads. *)

From Pipa Require Export Bisimilarity.
From Pipa Require Import Nature.

Section Offers.
Context {signature : Signature}.
Implicit Types (x y h k : process) (P Q : evaluation -> label -> process -> Prop).

(** The head [h] has a step with the label [l] that goes on like [x]. *)
Definition can h sigma l x := exists y, step h sigma l y /\ alike bisimilar x y.

(** Some outcome of [x] has such a step. *)
Definition may x sigma l y := exists h, outcome x h /\ can h sigma l y.

(** No outcome of [x] can terminate, and each has just the steps [P]. *)
Definition offers x P := forall h, outcome x h ->
  (forall sigma, ~ ends h sigma) /\ forall sigma l y, can h sigma l y <-> P sigma l y.

Lemma step_can h sigma l x : step h sigma l x -> can h sigma l x.
Proof. now exists x. Qed.

Lemma can_responds h sigma l x : can h sigma l x -> responds bisimilar sigma l x h.
Proof. intros (y & ? & ?). right. now apply at_once with y. Qed.

Lemma rooted_can h k sigma l x : rooted h k -> can h sigma l x -> can k sigma l x.
Proof.
  intros [same _] (y & moves & ?). destruct (proj2 (same sigma) l y moves) as (z & ? & ?).
  exists z. split; [|transitivity y]; assumption.
Qed.

Lemma offers_iff x P Q : (forall sigma l y, P sigma l y <-> Q sigma l y) -> offers x P -> offers x Q.
Proof. intros same offer h found. setoid_rewrite <- same. now apply offer. Qed.

Lemma offers_rooted x y P h k : offers x P -> offers y P -> outcome x h -> outcome y k -> rooted h k.
Proof.
  intros first second [going steps]%first [going' steps']%second. split; intros sigma; split.
  - now intros ?%going.
  - now intros l n ?%step_can%steps%steps'.
  - now intros ?%going'.
  - now intros l n ?%step_can%steps'%steps.
Qed.

Lemma offers_unique x y P : offers x P -> offers y P -> x == y.
Proof.
  intros. destruct (outcome_exists x) as [h found]. apply alike_within with h; eauto using offers_rooted.
Qed.

Lemma offers_equivalent x y P : x == y -> offers y P -> offers x P.
Proof.
  intros same offer h found. destruct (alike_outcome rooted x y h _ same found) as (k & [going steps]%offer & related).
  split; [intros sigma ?; now apply (going sigma), related|].
  intros sigma l n. rewrite <- steps. split; now apply rooted_can.
Qed.

Lemma offers_may x : resolved x -> never_ends x -> offers x (may x).
Proof.
  rewrite resolved_outcomes, never_ends_outcomes. intros single going h found. split; [auto|].
  intros sigma l y. split; [now exists h | intros (k & ? & ?)]. apply rooted_can with k; auto.
Qed.

Lemma offers_delta : offers delta (fun _ _ _ => False).
Proof. intros h ->%outcome_do. split; [auto|]. split; [now intros (? & [] & _) | easy]. Qed.

Lemma offers_alt x y P Q : offers x P -> offers y Q -> offers (x ⊞ y) (fun sigma l n => P sigma l n \/ Q sigma l n).
Proof.
  intros first second n (h & k & [going steps]%first & [going' steps']%second & ->)%outcome_alt.
  split; [now intros sigma [?%going|?%going']|].
  intros sigma l n. rewrite <- steps, <- steps'. unfold can. cbn [step].
  split; [intros (? & [] & ?) | intros [(? & [])|(? & [])]]; eauto.
Qed.

Lemma offers_guard phi x P : offers x P -> offers (phi :-> x) (fun sigma l n => phi sigma /\ P sigma l n).
Proof.
  intros offer n (h & [going steps]%offer & ->)%outcome_guard. split; [now intros sigma [_ ?%going]|].
  intros sigma l n. rewrite <- steps. unfold can. cbn [step].
  split; [intros (? & [] & ?) | intros (? & ? & [])]; eauto.
Qed.

Lemma eps_alike x : alike bisimilar (eps · x) x.
Proof.
  intros f constant. rewrite mean_seq, mean_eps. destruct (decide_spec (exists sigma, ends eps sigma)) as [_|no_map].
  - apply mean_ext. intros h _. apply constant, strong_bisimilar.
    apply mimics_strong; intros sigma; cbn; (split; [tauto|]); intros l y moves; exists y; (split; [|reflexivity]).
    + now destruct moves as [(? & [] & _)|[]].
    + auto.
  - symmetry. apply mean_constant_on. intros h _. apply constant, rooted_bisimilar.
    split; intros sigma; destruct no_map; now exists sigma.
Qed.

Lemma offers_prefix (alpha : action) x :
  offers (alpha · x) (fun sigma l n => label_of sigma alpha = Some l /\ alike bisimilar n x).
Proof.
  intros n (h & ->%outcome_do & shape)%outcome_seq. rewrite decide_false in shape by now intros []. subst n.
  split; [auto|]. intros sigma l n. split.
  - intros (y & (z & [? ->] & ->) & same). now rewrite eps_alike in same.
  - intros []. exists (eps · x). split; [now exists eps | now rewrite eps_alike].
Qed.

(** After an action, the root condition is gone. *)
Lemma prefix_equivalent (alpha : action) x y : alike bisimilar x y -> alpha · x == alpha · y.
Proof.
  intros same. eapply offers_unique; [|apply offers_prefix]. refine (offers_iff _ _ _ _ (offers_prefix alpha x)).
  intros. cbn beta. now rewrite same.
Qed.

Lemma prefix_toss_equivalent (alpha : action) x y p z :
  alike bisimilar x y -> alpha · (x ⊕[p] z) == alpha · (y ⊕[p] z).
Proof. intros same. apply prefix_equivalent. intros f constant. now rewrite !mean_toss, (same f constant). Qed.

End Offers.
