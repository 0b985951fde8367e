(** * A set of heads that is one class

    If none of the heads in a set can terminate, and each can get by silent steps within the set to every step by
    which any of them leaves it, then they are all bisimilar. This is the reason for both pBE and CFAR. *)

From Pipa Require Export Offers.

Section Collapse.
Context {signature : Signature}.
Implicit Types (x y h k : process).

Lemma same_responses h k sigma l x :
  bisimilar h k -> responds bisimilar sigma l x h -> responds bisimilar sigma l x k.
Proof. intros related. apply (bisimilar_follows bisimilar h k _); auto. intros ? ? ? ?. now apply bisimilar_ends. Qed.

Variable G : process -> Prop.

Definition within x := forall h, outcome x h -> G h.

(** After silent steps that stay in [G], a head can do [l] and go on like [x]. *)
Inductive reaches sigma l x : process -> Prop :=
| here k : can k sigma l x -> reaches sigma l x k
| onward k y k' : step k sigma Silent y -> within y -> outcome y k' -> reaches sigma l x k' -> reaches sigma l x k.

Lemma answers_reaches sigma l x k :
  (forall h, bisimilar k h -> G h) -> answers bisimilar sigma l x k -> reaches sigma l x k.
Proof.
  intros class answer. induction answer as [k y|k y k' moves [_ still] found _ IH]; [apply here; now exists y|].
  apply onward with y k'; [assumption | intros h ?; auto | assumption |].
  apply IH. intros h ?. apply class. transitivity k'; auto.
Qed.

Hypothesis going : forall h sigma, G h -> ~ ends h sigma.

Let together h k := G h /\ G k.

Lemma reaches_drifts sigma l x k :
  reaches sigma l x k -> G k -> exists k', drifts (upto together) sigma k k' /\ can k' sigma l x.
Proof.
  induction 1 as [k|k y k' moves stays found _ IH]; intros inside; [eauto using stay|].
  destruct IH as (m & path & ?); [auto|]. exists m. split; [|assumption]. apply drift with y k'; try assumption.
  split; [auto|]. intros. apply upto_step. split; auto.
Qed.

Theorem collapse :
  (forall h k sigma l x, G h -> G k -> step h sigma l x -> l = Silent /\ within x \/ reaches sigma l x k) ->
  forall h k, G h -> G k -> bisimilar h k.
Proof.
  intros shared. enough (forall h k, G h -> G k -> progresses (upto together) (near together) h k).
  { intros h k ? ?. apply (branching_coinduction together); [intros ? ? []; auto | now split]. }
  intros h k first second sigma. split; [now intros ?%going|]. intros l x moves.
  destruct (shared h k sigma l x first second moves) as [[silent stays]|reached].
  - exists k. split; [constructor|]. left. repeat split; auto. intros. apply near_step. left. split; auto.
  - destruct (reaches_drifts _ _ _ _ reached second) as (k' & path & y & ? & same). exists k'. split; [assumption|].
    right. exists y. split; [assumption|]. split; [exact (alike_mono _ _ _ _ (upto_bisimilar _) same)|].
    intros _ h' found. destruct (alike_outcome bisimilar x y h' _ same found) as (? & ? & ?).
    eauto using near_bisimilar.
Qed.

End Collapse.
