(** * The axioms for the silent step: pBE, and pBED under its condition *)

From Pipa Require Import Nature Collapse.

Section Silent.
Context {signature : Signature}.

(** [u] can do some of what [w] can, and has a silent step to [w] under each map under which [w] has any step. *)
Lemma silent_step_absorbed u w P Q : offers u P -> offers w Q ->
  (forall sigma l x, P sigma l x -> l = Silent /\ alike bisimilar x w \/ Q sigma l x) ->
  (forall sigma l x, Q sigma l x -> P sigma Silent w) ->
  alike bisimilar u w.
Proof.
  intros before after part silent. destruct (outcome_exists w) as [m head]. destruct (after m head) as [going steps].
  assert (like_w : forall x h, alike bisimilar x w -> outcome x h -> bisimilar m h).
  { intros x h same found. destruct (alike_outcome bisimilar x w h _ same found) as (k & ? & ->).
    now apply rooted_bisimilar, (offers_rooted w w Q). }
  set (G h := outcome u h \/ bisimilar m h).
  assert (class : forall sigma l x k, responds bisimilar sigma l x m -> bisimilar m k ->
    l = Silent /\ within G x \/ reaches G sigma l x k).
  { intros sigma l x k response related. destruct (same_responses m k _ _ _ related response) as [(? & _ & ?)|].
    - left. split; [assumption|]. right. rewrite related. auto.
    - right. apply answers_reaches; [|assumption]. right. now rewrite related. }
  assert (shared : forall sigma l x k, responds bisimilar sigma l x m -> G k ->
    l = Silent /\ within G x \/ reaches G sigma l x k).
  { intros sigma l x k response [found|]; [|auto]. pose proof response as [(? & _ & ?)|answer].
    { left. split; [assumption|]. right. auto. }
    assert (can k sigma Silent w) as (y & moves & same).
    { apply (before k found). destruct answer; eapply silent, steps, step_can; eassumption. }
    symmetry in same. destruct (outcome_exists y) as [k' next].
    destruct (class sigma l x k'); eauto. right. apply onward with y k'; try assumption. right. eauto. }
  apply alike_within with m; [|intros k; now apply like_w]. intros first found.
  apply (collapse G); [| |now right|now left].
  - intros h sigma [[? _]%before|related]; [auto | now rewrite <- (bisimilar_ends m h)].
  - intros h k sigma l x [[_ own]%before|related] inside moves%step_can.
    + apply own, part in moves as [[]|?%steps%can_responds]; [left | auto]. split; [assumption|]. right. eauto.
    + apply shared; [|assumption]. apply same_responses with h; [easy | now apply can_responds].
Qed.

Lemma offers_operands x y : resolved x -> resolved y -> never_ends (x ⊞ y) -> offers x (may x) /\ offers y (may y).
Proof.
  intros ? ? going. rewrite never_ends_outcomes in going.
  destruct (outcome_exists x) as [h0], (outcome_exists y) as [k0].
  split; (apply offers_may; [assumption|]); apply never_ends_outcomes; intros h sigma found ending;
    [apply (going (h ⊞ k0) sigma) | apply (going (h0 ⊞ h) sigma)]; rewrite ?outcome_alt; cbn [ends]; eauto.
Qed.

Theorem pBE (alpha : action) x y p z : probability p -> resolved x -> resolved y -> never_ends (x ⊞ y) ->
  alpha · ((tau · (x ⊞ y) ⊞ x) ⊕[p] z) == alpha · ((x ⊞ y) ⊕[p] z).
Proof.
  intros _ ? ? ?. destruct (offers_operands x y) as [first second]; try assumption. apply prefix_toss_equivalent.
  apply (silent_step_absorbed _ _ _ _
    (offers_alt _ _ _ _ (offers_prefix Tau _) first) (offers_alt _ _ _ _ first second)).
  - intros sigma l n [[[= <-] ?]|?]; auto.
  - now left.
Qed.

(** The last premise is not printed. It says that [x ⊞ y] does nothing where the silent step is absent. *)
Theorem pBED (alpha : action) phi x y p z : probability p -> resolved x -> resolved y -> never_ends (x ⊞ y) ->
  x ⊞ y == phi :-> (x ⊞ y) ->
  alpha · ((phi :-> tau · (x ⊞ y) ⊞ phi :-> x) ⊕[p] z) == alpha · ((phi :-> (x ⊞ y)) ⊕[p] z).
Proof.
  intros _ ? ? ? guarded%equivalent_bisimilar. destruct (offers_operands x y) as [first second]; try assumption.
  apply prefix_toss_equivalent. eapply silent_step_absorbed.
  - apply offers_alt; apply offers_guard; [apply offers_prefix | exact first].
  - apply offers_guard, offers_alt; eassumption.
  - intros sigma l n [(_ & [= <-] & same)|[]]; [rewrite guarded in same|]; auto.
  - intros sigma l n []. now left.
Qed.

End Silent.
