(** * [==] is a congruence

    So is [alike strong], by the same argument. [alike bisimilar] is preserved by the operators that do not look at the
    first step. *)

From Pipa Require Export Contexts.

#[local] Hint Extern 1 (Reflexive _) => typeclasses eauto : core.

Section Congruence.
Context {signature : Signature}.
Implicit Types (R : process -> process -> Prop) (x y h k : process).

#[global] Instance Toss_alike R : Proper (alike R ==> eq ==> alike R ==> alike R) Toss.
Proof. intros x x' first p ? <- y y' second f constant. now rewrite !mean_toss, first, second. Qed.

(** [root] asks that the first steps match, with continuations that are alike up to [rest]. *)
Record rooting (root rest : process -> process -> Prop) : Prop := {
  root_equivalence : Equivalence root;
  rest_equivalence : Equivalence rest;
  root_mimics : forall h k, root h k <-> mimics rest h k /\ mimics rest k h;
  root_rest : forall h k, root h k -> rest h k;
  rest_ends : forall h k sigma, rest h k -> ends h sigma <-> ends k sigma;
  rest_wrapped : forall h k, wrapped rest root h k -> rest h k
}.

Lemma rooted_rooting : rooting rooted bisimilar.
Proof.
  split; auto using rooted_equivalence, bisimilar_equivalence, rooted_bisimilar, bisimilar_ends, wrapped_bisimilar.
  reflexivity.
Qed.

Lemma strong_rooting : rooting strong strong.
Proof.
  split; auto using strong_equivalence, strong_ends, wrapped_strong.
  split; [apply strong_mimics | intros []; now apply mimics_strong].
Qed.

Section Rooting.
Context {root rest} (good : rooting root rest).

Local Instance root_is_equivalence : Equivalence root := root_equivalence _ _ good.
Local Instance rest_is_equivalence : Equivalence rest := rest_equivalence _ _ good.

Lemma root_forth h k : root h k -> mimics rest h k.
Proof. apply good. Qed.

(** Proves [root] of two heads by [lemma], in both directions. *)
Local Ltac both_ways lemma :=
  pose proof (rest_wrapped _ _ good); pose proof (rest_ends _ _ good);
  intros; apply (root_mimics _ _ good); split; apply lemma; auto;
  try apply root_forth; try apply (root_rest _ _ good); easy.

Lemma root_alt : Proper (alike root ==> alike root ==> alike root) Alt.
Proof. intros x x' ? y y' ?. apply (alike_each_pair root); try easy; [apply mean_alt | both_ways mimics_alt]. Qed.

Lemma root_merge : Proper (alike root ==> alike root ==> alike root) Merge.
Proof.
  intros x x' ? y y' ?. apply (alike_each_pair root); try easy; [apply mean_merge | both_ways (mimics_merge rest root)].
Qed.

Lemma root_left_merge : Proper (alike root ==> alike root ==> alike root) LeftMerge.
Proof.
  intros x x' ? y y' ?.
  apply (alike_each_pair root); try easy; [apply mean_left_merge | both_ways (mimics_left_merge rest root)].
Qed.

Lemma root_comm_merge : Proper (alike root ==> alike root ==> alike root) CommMerge.
Proof.
  intros x x' ? y y' ?.
  apply (alike_each_pair root); try easy; [apply mean_comm_merge | both_ways (mimics_comm_merge rest root)].
Qed.

Lemma mimics_term h k : mimics rest h k -> mimics rest (Term h) (Term k).
Proof. intros same sigma. split; [apply same | easy]. Qed.

Lemma root_term : Proper (alike root ==> alike root) Term.
Proof. intros x x'. apply alike_each; [apply mean_term | both_ways mimics_term]. Qed.

Lemma root_encap H : Proper (alike root ==> alike root) (Encap H).
Proof. intros x x'. apply alike_each; [apply mean_encap | both_ways (mimics_encap rest root)]. Qed.

Lemma root_hide H : Proper (alike root ==> alike root) (Hide H).
Proof. intros x x'. apply alike_each; [apply mean_hide | both_ways (mimics_hide rest root)]. Qed.

Lemma root_eval rho : Proper (alike root ==> alike root) (Eval rho).
Proof. intros x x'. apply alike_each; [apply mean_eval | both_ways (mimics_eval rest root)]. Qed.

Lemma root_guard phi : Proper (alike root ==> alike root) (Guard phi).
Proof. intros x x'. apply alike_each; [apply mean_guard | both_ways mimics_guard]. Qed.

Lemma root_seq_head h h' y y' : root h h' -> alike root y y' -> mimics rest (h · y) (h' · y').
Proof. intros ?%root_forth. apply (mimics_seq rest root); [apply good.. | assumption]. Qed.

Lemma root_wrapped h k : wrapped root root h k -> root h k.
Proof.
  intros [].
  - reflexivity.
  - both_ways (mimics_merge rest root).
  - both_ways (mimics_encap rest root).
  - both_ways (mimics_hide rest root).
  - both_ways (mimics_eval rest root).
  - apply (root_mimics _ _ good). split; now apply root_seq_head.
  - apply (root_mimics _ _ good).
    split; (apply mimics_going_on; [intro | apply root_seq_head | ]); try apply root_forth; easy.
Qed.

Lemma root_seq : Proper (alike root ==> alike root ==> alike root) Seq.
Proof.
  intros x x' ? y y' ?. apply (lift_seq root root); auto using root_wrapped.
  intros. now apply (rest_ends _ _ good), (root_rest _ _ good).
Qed.

Lemma mimics_sum D (x y : D -> process) :
  (forall d, alike root (x d) (y d)) -> mimics rest (sum_head D x) (sum_head D y).
Proof.
  intros same sigma.
  split; [intros (d & h & found & ending)%ends_sum_head | intros l n (d & h & found & moves)%step_sum_head];
    destruct (alike_outcome root _ _ h _ (same d) found) as (k & ? & related%root_forth).
  - apply ends_sum_head. apply related in ending. eauto.
  - destruct (proj2 (related sigma) l n moves) as (z & ? & ?). exists z. rewrite step_sum_head. eauto.
Qed.

Lemma root_sum D (x y : D -> process) : (forall d, alike root (x d) (y d)) -> alike root (Sum D x) (Sum D y).
Proof.
  intros same f constant. rewrite !mean_sum. apply constant, (root_mimics _ _ good). split; now apply mimics_sum.
Qed.

End Rooting.

(** ** Rooted branching bisimilarity *)

#[global] Instance Alt_congruence : Proper (equivalent ==> equivalent ==> equivalent) Alt.
Proof. exact (root_alt rooted_rooting). Qed.
#[global] Instance Seq_congruence : Proper (equivalent ==> equivalent ==> equivalent) Seq.
Proof. exact (root_seq rooted_rooting). Qed.
#[global] Instance Merge_congruence : Proper (equivalent ==> equivalent ==> equivalent) Merge.
Proof. exact (root_merge rooted_rooting). Qed.
#[global] Instance LeftMerge_congruence : Proper (equivalent ==> equivalent ==> equivalent) LeftMerge.
Proof. exact (root_left_merge rooted_rooting). Qed.
#[global] Instance CommMerge_congruence : Proper (equivalent ==> equivalent ==> equivalent) CommMerge.
Proof. exact (root_comm_merge rooted_rooting). Qed.
#[global] Instance Term_congruence : Proper (equivalent ==> equivalent) Term.
Proof. exact (root_term rooted_rooting). Qed.
#[global] Instance Encap_congruence H : Proper (equivalent ==> equivalent) (Encap H).
Proof. exact (root_encap rooted_rooting H). Qed.
#[global] Instance Hide_congruence H : Proper (equivalent ==> equivalent) (Hide H).
Proof. exact (root_hide rooted_rooting H). Qed.
#[global] Instance Toss_congruence : Proper (equivalent ==> eq ==> equivalent ==> equivalent) Toss.
Proof. exact (Toss_alike rooted). Qed.
#[global] Instance Guard_congruence phi : Proper (equivalent ==> equivalent) (Guard phi).
Proof. exact (root_guard rooted_rooting phi). Qed.
#[global] Instance Eval_congruence rho : Proper (equivalent ==> equivalent) (Eval rho).
Proof. exact (root_eval rooted_rooting rho). Qed.

Theorem Sum_congruence D (x y : D -> process) : (forall d, x d == y d) -> Sum D x == Sum D y.
Proof. exact (root_sum rooted_rooting D x y). Qed.

#[global] Instance Sum_proper D : Proper (pointwise_relation D equivalent ==> equivalent) (Sum D).
Proof. exact (Sum_congruence D). Qed.

#[global] Instance resolved_congruence : Proper (equivalent ==> iff) resolved.
Proof. intros x y same. unfold resolved. now rewrite same. Qed.
#[global] Instance never_ends_congruence : Proper (equivalent ==> iff) never_ends.
Proof. intros x y same. unfold never_ends. now rewrite same. Qed.

(** ** Strong bisimilarity *)

#[global] Instance Alt_strong : Proper (alike strong ==> alike strong ==> alike strong) Alt.
Proof. exact (root_alt strong_rooting). Qed.
#[global] Instance Seq_strong : Proper (alike strong ==> alike strong ==> alike strong) Seq.
Proof. exact (root_seq strong_rooting). Qed.
#[global] Instance Merge_strong : Proper (alike strong ==> alike strong ==> alike strong) Merge.
Proof. exact (root_merge strong_rooting). Qed.
#[global] Instance LeftMerge_strong : Proper (alike strong ==> alike strong ==> alike strong) LeftMerge.
Proof. exact (root_left_merge strong_rooting). Qed.
#[global] Instance CommMerge_strong : Proper (alike strong ==> alike strong ==> alike strong) CommMerge.
Proof. exact (root_comm_merge strong_rooting). Qed.
#[global] Instance Term_strong : Proper (alike strong ==> alike strong) Term.
Proof. exact (root_term strong_rooting). Qed.
#[global] Instance Encap_strong H : Proper (alike strong ==> alike strong) (Encap H).
Proof. exact (root_encap strong_rooting H). Qed.
#[global] Instance Hide_strong H : Proper (alike strong ==> alike strong) (Hide H).
Proof. exact (root_hide strong_rooting H). Qed.
#[global] Instance Guard_strong phi : Proper (alike strong ==> alike strong) (Guard phi).
Proof. exact (root_guard strong_rooting phi). Qed.
#[global] Instance Eval_strong rho : Proper (alike strong ==> alike strong) (Eval rho).
Proof. exact (root_eval strong_rooting rho). Qed.
#[global] Instance Sum_strong D : Proper (pointwise_relation D (alike strong) ==> alike strong) (Sum D).
Proof. exact (root_sum strong_rooting D). Qed.

(** ** Branching bisimilarity *)

#[global] Instance Seq_bisimilar : Proper (alike bisimilar ==> equivalent ==> alike bisimilar) Seq.
Proof. intros x x' ? y y' ?. now apply (lift_seq bisimilar rooted _ bisimilar_ends wrapped_bisimilar). Qed.
#[global] Instance Merge_bisimilar : Proper (alike bisimilar ==> alike bisimilar ==> alike bisimilar) Merge.
Proof. intros x x' ? y y' ?. now apply (lift_merge _ _ _ wrapped_bisimilar). Qed.
#[global] Instance Encap_bisimilar H : Proper (alike bisimilar ==> alike bisimilar) (Encap H).
Proof. exact (lift_encap _ _ _ wrapped_bisimilar H). Qed.
#[global] Instance Hide_bisimilar H : Proper (alike bisimilar ==> alike bisimilar) (Hide H).
Proof. exact (lift_hide _ _ _ wrapped_bisimilar H). Qed.
#[global] Instance Eval_bisimilar rho : Proper (alike bisimilar ==> alike bisimilar) (Eval rho).
Proof. exact (lift_eval _ _ _ wrapped_bisimilar rho). Qed.

(** What is left of [Do alpha · x] after its step. *)
Lemma eps_seq_strong x : alike strong (eps · x) x.
Proof.
  intros f constant. rewrite mean_seq, mean_eps. destruct (decide_spec (exists sigma, ends eps sigma)) as [_|none].
  - apply mean_ext. intros k _. apply constant, mimics_strong; intros sigma; cbn; (split; [tauto|]).
    + intros l y [(? & [] & _)|[_ ?]]. now exists y.
    + intros l y ?. exists y. split; [auto | reflexivity].
  - (* With no evaluation map at all, no head does anything. *)
    symmetry. apply mean_constant_on. intros k _.
    apply constant, mimics_strong; intros sigma; destruct none; now exists sigma.
Qed.

Theorem prefix_congruence alpha x y : alike bisimilar x y -> Do alpha · x == Do alpha · y.
Proof.
  assert (forth : forall x y, alike bisimilar x y -> matches (Do alpha · x) (Do alpha · y)).
  { clear. intros x y same sigma. split; [easy|]. intros l n (? & [? ->] & ->). exists (eps · y). split; [cbn; eauto|].
    now rewrite !(alike_mono _ _ _ _ strong_bisimilar (eps_seq_strong _)). }
  intros same f constant. rewrite !mean_seq, !mean_do, decide_false by now intros [].
  apply constant. split; now apply forth.
Qed.

End Congruence.
