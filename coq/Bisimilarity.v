(** * Bisimilarity is an equivalence, and how to prove that two heads are bisimilar

    There are two principles of coinduction: [strong_coinduction], for heads that match step for step, and
    [branching_coinduction], for heads that differ in silent steps.

    After a silent step, neither lets both continuations be replaced by bisimilar ones. That would be unsound: it would
    relate [tau · a] to [tau · delta], because [a] is bisimilar to the first and [delta] to the second. *)

From Coq Require Import Relations.
From Pipa Require Export Distributions.

Section Bisimilarity.
Context {signature : Signature}.
Implicit Types (R S T : process -> process -> Prop) (x y h k : process).

Definition union R S h k := R h k \/ S h k.

(** The least equivalence that contains [R]. *)
Definition closure R : process -> process -> Prop := clos_refl_sym_trans process R.

#[global] Instance closure_equivalence R : Equivalence (closure R).
Proof. split; red; [apply rst_refl | apply rst_sym | apply rst_trans]. Qed.

Lemma closure_step R h k : R h k -> closure R h k.
Proof. apply rst_step. Qed.

Lemma closure_least R T : Reflexive T -> Transitive T ->
  (forall h k, R h k -> T h k /\ T k h) -> forall h k, closure R h k -> T h k.
Proof.
  intros reflexive transitive both h k related. enough (T h k /\ T k h) by tauto.
  induction related as [| |? ? _ []|? ? ? _ [] _ []]; eauto.
Qed.

(** ** Answers *)

(** Inert steps lead from the one head to the other. *)
Inductive drifts R (sigma : evaluation) : process -> process -> Prop :=
| stay k : drifts R sigma k k
| drift k y k' k'' :
    step k sigma Silent y -> inert R k y -> outcome y k' -> drifts R sigma k' k'' -> drifts R sigma k k''.

Lemma drifts_trans R sigma h k m : drifts R sigma h k -> drifts R sigma k m -> drifts R sigma h m.
Proof. induction 1; eauto using drift. Qed.

Lemma drifts_related R sigma h k : Equivalence R -> drifts R sigma h k -> R h k.
Proof. intros equivalence. induction 1 as [|k y k' ? _ [_ inside]]; [reflexivity | transitivity k'; auto]. Qed.

Lemma inert_mono R S h x : (forall h k, R h k -> S h k) -> inert R h x -> inert S h x.
Proof. intros part []. split; auto. Qed.

Lemma drifts_mono R S sigma h k : (forall h k, R h k -> S h k) -> drifts R sigma h k -> drifts S sigma h k.
Proof. induction 2; eauto using stay, drift, inert_mono. Qed.

Lemma answers_drifts R sigma l x k :
  answers R sigma l x k <-> exists k' y, drifts R sigma k k' /\ step k' sigma l y /\ alike R x y.
Proof.
  split.
  - induction 1 as [k y|k y k' ? ? ? _ (m & z & ? & ?)]; [exists k, y | exists m, z]; eauto using stay, drift.
  - intros (k' & y & path & moves & same). induction path; eauto using at_once, later.
Qed.

(** [k] has a response to a step with the label [l] to [x]: it stays where it is, or it answers. *)
Definition responds R sigma l x k := l = Silent /\ inert R k x \/ answers R sigma l x k.

(** [k] responds to all that [h] responds to. Unlike the clause of [bisimulation], this is plainly transitive. *)
Definition follows T h k := forall sigma,
  (ends h sigma -> ends k sigma) /\ forall l x, responds T sigma l x h -> responds T sigma l x k.

(** [k] responds to each step of [h], up to the classes of [T]. After a silent step, [N] relates the outcomes. *)
Definition progresses T (N : process -> process -> Prop) h k := forall sigma,
  (ends h sigma -> ends k sigma) /\ forall l x, step h sigma l x -> exists k', drifts T sigma k k' /\
    (l = Silent /\ (forall rho, ~ ends h rho) /\ (forall h', outcome x h' -> N h' k') \/
     exists y, step k' sigma l y /\ alike T x y /\
       (l = Silent -> forall h', outcome x h' -> exists k'', outcome y k'' /\ N h' k'')).

Lemma progresses_mono T T' (N N' : process -> process -> Prop) h k :
  (forall h k, T h k -> T' h k) -> (forall h k, N h k -> N' h k) -> progresses T N h k -> progresses T' N' h k.
Proof.
  intros coarser nearer progress sigma. destruct (progress sigma) as [ending steps]. split; [assumption|].
  intros l x moves. destruct (steps l x moves) as (k' & path & response).
  exists k'. split; [eauto using drifts_mono|].
  destruct response as [(? & ? & ?)|(y & ? & ? & near)]; [left; auto | right; exists y].
  split; [assumption|]. split; [eauto using alike_mono|].
  intros silent h' found. destruct (near silent h' found) as (? & ? & ?). eauto.
Qed.

Lemma bisimulation_ends R h k sigma : bisimulation R -> R h k -> ends h sigma <-> ends k sigma.
Proof. intros [equivalence transfer] related. split; apply transfer; easy. Qed.

Lemma bisimulation_progresses R h k : bisimulation R -> R h k -> progresses R R h k.
Proof.
  intros [equivalence transfer] related sigma. destruct (transfer h k sigma related) as [ending steps].
  split; [assumption|]. intros l x moves. destruct (steps l x moves) as [(silent & going & inside)|answer].
  - exists k. split; [constructor|]. left. repeat split; auto. intros h' found. now rewrite <- (inside h' found).
  - apply answers_drifts in answer as (k' & y & path & ? & ?). exists k'. split; [assumption|].
    right. exists y. eauto 6 using alike_outcome.
Qed.

Section Following.
Variable T : process -> process -> Prop.
Context {equivalence : Equivalence T}.
Hypothesis same_ends : forall h k sigma, T h k -> ends h sigma -> ends k sigma.

Lemma inert_related h k x : T h k -> inert T h x -> inert T k x.
Proof.
  intros related [going inside]. symmetry in related. split; [intros sigma ?; apply (going sigma); eauto|].
  intros m found. rewrite related. auto.
Qed.

Lemma inert_alike h x y : alike T x y -> inert T h y -> inert T h x.
Proof.
  intros same [going inside]. split; [assumption|]. intros m found.
  destruct (alike_outcome T x y m _ same found) as (k & ? & ->). auto.
Qed.

Lemma responds_drifts sigma l x k k' : drifts T sigma k k' -> responds T sigma l x k' -> responds T sigma l x k.
Proof.
  intros path [[silent still]|answer]; [left | right; induction path; eauto using later].
  split; [assumption|]. apply inert_related with k'; [|assumption]. symmetry. now apply drifts_related with sigma.
Qed.

(** The induction is on the inert steps of [h]. So [h'] itself must be in [R]; only its partner may be replaced. *)
Lemma follows_coinduction R : (forall h k, R h k -> T h k) ->
  (forall h k, R h k -> progresses T (fun h' k' => exists m, (h' = m \/ R h' m) /\ T m k' /\ follows T m k') h k) ->
  forall h k, R h k -> follows T h k.
Proof.
  intros part progress h k related sigma. split; [eauto|].
  intros l x [[silent still]|answer]; [left; eauto using inert_related|]. revert k related.
  induction answer as [h y moves same|h y h' moves still found answer IH]; intros k related;
    destruct (proj2 (progress h k related sigma) _ _ moves) as (k' & path & response);
    apply responds_drifts with k'; try assumption;
    assert (class : T h k') by (rewrite (part h k related); now apply drifts_related with sigma).
  - destruct response as [(silent & going & near)|(z & moves' & same' & _)].
    + left. split; [assumption|]. apply inert_alike with y, inert_related with h; try assumption.
      split; [assumption|]. intros h' found. rewrite class. symmetry.
      destruct (near h' found) as (m & [->|?] & ? & _); [|transitivity m]; auto.
    + right. apply at_once with z; [assumption | now rewrite same].
  - assert (carried : forall k'', (exists m, (h' = m \/ R h' m) /\ T m k'' /\ follows T m k'') ->
      responds T sigma l x k'').
    { intros k'' (m & [<-|?] & _ & onward); apply onward; [now right | auto]. }
    destruct response as [(_ & _ & near)|(z & moves' & same & near)]; [auto|].
    destruct (near eq_refl h' found) as (k'' & found' & close). apply responds_drifts with k''; [|auto].
    apply drift with z k''; try assumption; [|constructor].
    apply inert_alike with y; [now symmetry | now apply inert_related with h].
Qed.

Lemma bisimulation_follows R h k : bisimulation R -> (forall h k, R h k -> T h k) -> R h k -> follows T h k.
Proof.
  intros good part. apply follows_coinduction; [assumption|]. clear h k. intros h k related.
  apply progresses_mono with R R; [assumption | | now apply bisimulation_progresses].
  intros h' k' ?. exists k'. split; [now right | now split].
Qed.

End Following.

Lemma closure_ends R : (forall h k sigma, R h k -> ends h sigma <-> ends k sigma) ->
  forall h k sigma, closure R h k -> ends h sigma -> ends k sigma.
Proof.
  intros same h k sigma. apply (closure_least R (fun h k => ends h sigma -> ends k sigma)); try red; auto.
  intros h' k' related. apply (same h' k' sigma related).
Qed.

Lemma closure_bisimulation R :
  (forall h k, R h k -> follows (closure R) h k /\ follows (closure R) k h) -> bisimulation (closure R).
Proof.
  intros both. assert (all : forall h k, closure R h k -> follows (closure R) h k).
  { apply closure_least; [easy | | assumption]. intros h k m first second sigma.
    destruct (first sigma), (second sigma). auto. }
  split; [apply closure_equivalence|]. intros h k sigma related. destruct (all h k related sigma) as [ending steps].
  split; [assumption|]. intros l x moves.
  destruct (steps l x) as [[silent still]|answer]; [right; now apply at_once with x | left | now right].
  split; [assumption|]. apply (inert_related (closure R)) with k; [|now symmetry|assumption].
  intros ? ? ? ?. now apply all.
Qed.

(** ** Bisimilarity is the greatest bisimulation *)

#[global] Instance bisimilar_symmetric : Symmetric bisimilar.
Proof. intros h k (R & good & related). exists R. split; [assumption|]. destruct good. now symmetry. Qed.

Lemma bisimilar_ends h k sigma : bisimilar h k -> ends h sigma <-> ends k sigma.
Proof. intros (R & good & related). now apply bisimulation_ends with R. Qed.

Lemma bisimilar_follows T h k : Equivalence T -> (forall h k sigma, T h k -> ends h sigma -> ends k sigma) ->
  (forall h k, bisimilar h k -> T h k) -> bisimilar h k -> follows T h k.
Proof.
  intros equivalence same_ends part (R & good & related). apply bisimulation_follows with R; try assumption.
  intros. apply part. now exists R.
Qed.

Lemma closure_bisimilar_bisimulation : bisimulation (closure bisimilar).
Proof.
  apply closure_bisimulation. intros h k related.
  split; apply (bisimilar_follows _ _ _ _ (closure_ends _ bisimilar_ends) (closure_step _)); easy.
Qed.

Lemma closure_bisimilar : closure bisimilar = bisimilar.
Proof.
  extensionality h. extensionality k. apply propositional_extensionality. split; [|apply closure_step].
  exists (closure bisimilar). auto using closure_bisimilar_bisimulation.
Qed.

Lemma bisimilar_bisimulation : bisimulation bisimilar.
Proof. rewrite <- closure_bisimilar. apply closure_bisimilar_bisimulation. Qed.

#[global] Instance bisimilar_equivalence : Equivalence bisimilar.
Proof. apply bisimilar_bisimulation. Qed.

(** ** Branching coinduction *)

Definition upto R := closure (union R bisimilar).

#[global] Instance upto_equivalence R : Equivalence (upto R).
Proof. apply closure_equivalence. Qed.

Lemma upto_step R h k : R h k -> upto R h k.
Proof. intros. apply closure_step. now left. Qed.

Lemma upto_bisimilar R h k : bisimilar h k -> upto R h k.
Proof. intros. apply closure_step. now right. Qed.

(** [h] is bisimilar to [k], or in [R] (either way round) with a head that is. *)
Definition near R h k := exists m, (h = m \/ R h m \/ R m h) /\ bisimilar m k.

Lemma near_step R h k : R h k \/ R k h -> near R h k.
Proof. exists k. split; [now right | reflexivity]. Qed.

Lemma near_bisimilar R h k : bisimilar h k -> near R h k.
Proof. exists h. auto. Qed.

Theorem branching_coinduction R :
  (forall h k, R h k -> progresses (upto R) (near R) h k /\ progresses (upto R) (near R) k h) ->
  forall h k, R h k -> bisimilar h k.
Proof.
  intros progress.
  assert (same_ends : forall h k sigma, upto R h k -> ends h sigma -> ends k sigma).
  { apply closure_ends. intros h k sigma [related|]; [|now apply bisimilar_ends].
    destruct (progress h k related) as [forth back]. split; [apply forth | apply back]. }
  pose proof (fun h k => bisimilar_follows (upto R) h k _ same_ends (upto_bisimilar R)) as known.
  assert (new : forall h k, R h k \/ R k h -> follows (upto R) h k).
  { apply (follows_coinduction (upto R) same_ends); [intros h k []; [|symmetry]; now apply upto_step|].
    intros h k related. apply progresses_mono with (upto R) (near R); [auto | |].
    - intros h' k' (m & ? & ?). exists m. auto using upto_bisimilar.
    - destruct related as [related|related]; apply (progress _ _ related). }
  intros h k related. exists (upto R). split; [|now apply upto_step].
  apply closure_bisimulation. intros h' k' []; [auto | split; now apply known].
Qed.

(** ** Rooted bisimilarity *)

(** [k] matches [h] step for step, with continuations that are alike up to [R]. *)
Definition mimics R h k := forall sigma, (ends h sigma -> ends k sigma) /\
  forall l x, step h sigma l x -> exists y, step k sigma l y /\ alike R x y.

#[global] Instance mimics_preorder R : PreOrder (mimics R).
Proof.
  split; [intros h sigma; split; [auto | now eexists; split; [eassumption|]]|].
  intros h k m first second sigma. destruct (first sigma) as [? one], (second sigma) as [? two]. split; [auto|].
  intros l x moves. destruct (one l x moves) as (y & moves' & ?), (two l y moves') as (z & ? & ?).
  exists z. split; [|transitivity y]; assumption.
Qed.

Lemma mimics_mono R S h k : (forall h k, R h k -> S h k) -> mimics R h k -> mimics S h k.
Proof.
  intros part same sigma. destruct (same sigma) as [ending steps]. split; [assumption|].
  intros l x moves. destruct (steps l x moves) as (y & ? & ?). eauto using alike_mono.
Qed.

#[global] Instance matches_preorder : PreOrder matches.
Proof. exact (mimics_preorder bisimilar). Qed.

#[global] Instance rooted_equivalence : Equivalence rooted.
Proof. split; [now split | intros h k []; now split | intros h k m [] []; split; now transitivity k]. Qed.

Lemma matches_progresses R h k : matches h k -> progresses (upto R) (near R) h k.
Proof.
  intros same. apply progresses_mono with bisimilar bisimilar; [apply upto_bisimilar | apply near_bisimilar |].
  intros sigma. destruct (same sigma) as [ending steps]. split; [assumption|]. intros l x moves.
  destruct (steps l x moves) as (y & ? & ?). exists k. split; [constructor|]. right. exists y.
  eauto 7 using alike_outcome, bisimilar_equivalence.
Qed.

Lemma rooted_bisimilar h k : rooted h k -> bisimilar h k.
Proof. apply branching_coinduction. intros ? ? []. auto using matches_progresses. Qed.

Lemma equivalent_bisimilar x y : x == y -> alike bisimilar x y.
Proof. apply alike_mono, rooted_bisimilar. Qed.

(** ** Strong bisimilarity *)

Definition strong h k := exists R, (forall h k, R h k -> mimics R h k /\ mimics R k h) /\ R h k.

Lemma strong_mimics h k : strong h k -> mimics strong h k /\ mimics strong k h.
Proof.
  intros (R & good & related). destruct (good h k related).
  split; apply mimics_mono with R; try assumption; now exists R.
Qed.

Definition simulates R h k := forall sigma, (ends h sigma -> ends k sigma) /\
  forall l x, step h sigma l x -> exists y, step k sigma l y /\ alike (union R strong) x y.

Lemma closure_mimics R h k :
  (forall h k, R h k -> mimics R h k /\ mimics R k h) -> closure R h k -> mimics (closure R) h k.
Proof.
  intros good related. apply mimics_mono with R; [apply closure_step|].
  apply closure_least with (R := R); try assumption; apply mimics_preorder.
Qed.

Lemma closure_strong R h k : (forall h k, R h k -> mimics R h k /\ mimics R k h) -> closure R h k -> strong h k.
Proof. intros good. exists (closure R). split; [|assumption]. split; now apply closure_mimics. Qed.

#[global] Instance strong_equivalence : Equivalence strong.
Proof.
  split; red; intros; apply (closure_strong strong _ _ strong_mimics);
    [reflexivity | symmetry | etransitivity]; apply closure_step; eassumption.
Qed.

Theorem strong_intro R : (forall h k, R h k -> simulates R h k /\ simulates R k h) -> forall h k, R h k -> strong h k.
Proof.
  intros good h k related. exists (union R strong). split; [|now left]. intros h' k' [|known]; [now apply good|].
  destruct (strong_mimics _ _ known). split; apply mimics_mono with strong; try assumption; now right.
Qed.

(** Heads whose first steps match, with strongly bisimilar continuations, are strongly bisimilar. *)
Lemma mimics_strong h k : mimics strong h k -> mimics strong k h -> strong h k.
Proof.
  intros forth back. apply (strong_intro (fun h k => mimics strong h k /\ mimics strong k h)); [|now split].
  intros h' k' []. split; apply (mimics_mono strong); try assumption; now right.
Qed.

Lemma strong_bisimilar h k : strong h k -> bisimilar h k.
Proof.
  exists strong. split; [|assumption]. split; [apply strong_equivalence|]. intros h' k' sigma related.
  destruct (proj1 (strong_mimics _ _ related) sigma) as [ending steps]. split; [assumption|].
  intros l x moves. destruct (steps l x moves) as (y & ? & ?). right. now apply at_once with y.
Qed.

Lemma strong_rooted h k : strong h k -> rooted h k.
Proof. intros []%strong_mimics. split; now apply (mimics_mono strong bisimilar _ _ strong_bisimilar). Qed.

Lemma strong_equivalent x y : alike strong x y -> x == y.
Proof. apply alike_mono, strong_rooted. Qed.

Theorem strong_coinduction R :
  (forall h k, R h k -> simulates R h k /\ simulates R k h) -> forall h k, R h k -> rooted h k.
Proof. intros good h k related. now apply strong_rooted, (strong_intro R). Qed.

End Bisimilarity.
