(** * Fair RSP: a linear system without a trap has at most one solution

    Take two solutions, and call two heads twins if they are the same state in the one and in the other. Twins match
    step for step up to twins and bisimilarity. That alone proves nothing, because it is also true of [X = tau · X].

    So let a head that is bisimilar to a state of the first solution take a step that is not inert. The state answers,
    perhaps after inert steps. Follow its silent summands down the ranks, for as long as they are inert. This ends at a
    state that takes the step itself, or outside the system. The second solution can go the same way. *)

From Pipa Require Export Linear.

Section Fair.
Context {signature : Signature} {I : Type}.
Implicit Types (s t : I -> process) (u next : linear I) (b : state I) (x y z h k o : process).

Variable E : I -> linear I.

(** A state has a rank if it can terminate under some map, or if each of its silent steps has an outcome with a rank.
    The states without one are the largest trap. *)
Inductive ranked : linear I -> Prop :=
| ranked_outside x : ranked (Outside x)
| ranked_unknown i : ranked (E i) -> ranked (Unknown i)
| ranked_first u p u' : 0 < p -> ranked u -> ranked (Mix u p u')
| ranked_second u p u' : p < 1 -> ranked u' -> ranked (Mix u p u')
| ranked_stops b sigma : stops b sigma -> ranked (State b)
| ranked_silent b : (forall sigma next, leads b sigma Silent next -> ranked next) -> ranked (State b).

(** The variables that have an equation. *)
Variable invariant : I -> Prop.

(** Each variable meets the invariant, unless it stands under a guard that never holds. *)
Fixpoint within u : Prop :=
  match u with
  | Unknown i => invariant i
  | Outside _ => True
  | Mix u _ u' => within u /\ within u'
  | State b => state_within b
  end
with state_within b : Prop :=
  match b with
  | Stop | Foreign _ => True
  | Plus b c => state_within b /\ state_within c
  | When phi b => forall sigma, phi sigma -> state_within b
  | Any _ b => forall v, state_within (b v)
  | Prefix _ next => within next
  end.

Definition system : Prop := forall i, invariant i -> proper (E i) /\ within (E i).
Definition no_trap : Prop := forall i, invariant i -> ranked (Unknown i).
Definition solves s : Prop := forall i, invariant i -> s i == instance s (E i).

Hypothesis closed : system.
Hypothesis fair : no_trap.

Lemma leads_within b sigma l next : state_within b -> leads b sigma l next -> within next.
Proof. induction b; cbn; intros inside found; decompose [ex and or] found; subst; intuition eauto. Qed.

(** The states within a right side have ranks too. *)
Lemma within_ranked u : within u -> ranked u.
Proof.
  induction u using linear_mutual
    with (P0 := fun b => state_within b -> forall sigma next, leads b sigma Silent next -> ranked next);
    cbn [within state_within leads]; try contradiction.
  - apply fair.
  - constructor.
  - intros []. destruct (classic (0 < p)); [apply ranked_first | apply ranked_second; [qlra|]]; auto.
  - intros inside. apply ranked_silent. eauto.
  - intros [] sigma next []; eauto.
  - intros inside sigma next []. eauto.
  - intros inside sigma next []. eauto.
  - intros inside sigma next [_ ->]. auto.
Qed.

Section Solutions.
Variables s t : I -> process.
Hypothesis first : solves s.
Hypothesis second : solves t.

(** ** The two instances of a toss *)

Lemma instances_induction (P : process -> process -> Prop) :
  (forall x x' y y', x == x' -> y == y' -> P x' y' -> P x y) ->
  (forall x, P x x) ->
  (forall x y x' y' p, P x y -> P x' y' -> P (x ⊕[p] x') (y ⊕[p] y')) ->
  (forall b, state_within b -> P (state_instance s b) (state_instance t b)) ->
  forall u, within u -> P (instance s u) (instance t u).
Proof.
  intros equal same toss states.
  assert (sides : forall u, proper u -> within u -> P (instance s u) (instance t u)).
  { induction u; cbn [proper within instance]; intuition auto. }
  induction u as [i| | |]; cbn [within instance]; intuition auto.
  apply equal with (instance s (E i)) (instance t (E i)); auto. now apply sides; apply closed.
Qed.

Definition twins h k := exists b o, state_within b /\ h = own s b ⊞ o /\ k = own t b ⊞ o.

Lemma instances_alike (R : process -> process -> Prop) u :
  (forall h k, rooted h k -> R h k) -> (forall h k, twins h k -> R h k) ->
  within u -> alike R (instance s u) (instance t u).
Proof.
  intros coarse paired. apply instances_induction.
  - intros x x' y y' left right same. now rewrite (alike_mono _ R _ _ coarse left), (alike_mono _ R _ _ coarse right).
  - reflexivity.
  - intros x y x' y' p same same' f constant. now rewrite !mean_toss, (same f), (same' f).
  - intros b inside f constant. rewrite !mean_state by (intros ? ? ?; auto). apply mean_ext. intros o _.
    apply constant, paired. now exists b, o.
Qed.

Lemma instances_outcome u : within u -> forall h, outcome (instance s u) h ->
  exists k h' k', outcome (instance t u) k /\ bisimilar h h' /\ (h' = k' \/ twins h' k') /\ bisimilar k' k.
Proof.
  apply (instances_induction (fun x y => forall h, outcome x h ->
    exists k h' k', outcome y k /\ bisimilar h h' /\ (h' = k' \/ twins h' k') /\ bisimilar k' k)).
  - intros x x' y y' left%equivalent_bisimilar right%equivalent_bisimilar known h found. symmetry in right.
    destruct (alike_outcome _ _ _ _ _ left found) as (m & (n & h' & k' & found' & ? & ? & ?)%known & ?).
    destruct (alike_outcome _ _ _ _ _ right found') as (k & ? & ?).
    exists k, h', k'. repeat split; try assumption; etransitivity; eassumption.
  - intros x h found. exists h, h, h. auto with relations.
  - intros x y x' y' p known known' h [[? found%known]|[? found%known']]%outcome_toss;
      destruct found as (k & h' & k' & ? & ?); exists k, h', k'; rewrite outcome_toss; auto.
  - intros b inside h (o & (k & ? & ?)%(state_outcome t) & ?)%outcome_state.
    exists k, (own s b ⊞ o), (own t b ⊞ o). repeat split; try assumption. right. now exists b, o.
Qed.

Lemma twins_ends h k sigma : twins h k -> ends h sigma <-> ends k sigma.
Proof. intros (b & o & _ & -> & ->). cbn [ends]. now rewrite !ends_own. Qed.

Lemma twins_step b o sigma l x : step (own s b ⊞ o) sigma l x -> exists y, step (own t b ⊞ o) sigma l y /\
  (x = y \/ exists next, leads b sigma l next /\ x == instance s next /\ y == instance t next).
Proof.
  intros [(next & found & ->)%step_own|found]; [exists (eps · instance t next) | exists x; cbn; auto].
  split; [left; apply step_own | right]; eauto using after_prefix.
Qed.

Lemma twins_mimic (R : process -> process -> Prop) h k :
  (forall h k, rooted h k -> R h k) -> (forall h k, twins h k -> R h k) -> twins h k -> mimics R h k.
Proof.
  intros coarse paired related sigma. split; [apply (twins_ends _ _ _ related)|].
  destruct related as (b & o & inside & -> & ->).
  intros l x (y & moves & same)%twins_step. exists y. split; [assumption|].
  destruct same as [->|(next & found & left & right)]; [reflexivity|].
  rewrite (alike_mono _ R _ _ coarse left), (alike_mono _ R _ _ coarse right).
  eauto using instances_alike, leads_within.
Qed.

(** ** A twin responds to all that the other responds to *)

Variable T : process -> process -> Prop.
Context {equivalence : Equivalence T}.
Hypothesis same_ends : forall h k sigma, T h k -> ends h sigma -> ends k sigma.
Hypothesis coarse : forall h k, bisimilar h k -> T h k.
Hypothesis paired : forall h k, twins h k -> T h k.

Let coarser_than_rooted h k (same : rooted h k) : T h k := coarse h k (rooted_bisimilar h k same).

Lemma own_twins b o : state_within b -> twins (own s b ⊞ o) (own t b ⊞ o).
Proof. now exists b, o. Qed.

Section Response.
Variables (sigma : evaluation) (l : label) (x : process).
Let able := responds T sigma l x.
Let may_be_able y := exists k, outcome y k /\ able k.

Lemma able_bisimilar h k : bisimilar h k -> able h -> able k.
Proof. intros same. now apply (bisimilar_follows T h k _ same_ends coarse same). Qed.

Lemma may_be_able_alike y z : alike bisimilar y z -> may_be_able y -> may_be_able z.
Proof.
  intros same (h & found & ?). destruct (alike_outcome _ _ _ _ _ same found) as (k & ? & ?).
  exists k. eauto using able_bisimilar.
Qed.

(** The twin takes the same inert step. *)
Lemma able_after_inert b o y : state_within b ->
  step (own s b ⊞ o) sigma Silent y -> inert T (own s b ⊞ o) y -> may_be_able y ->
  (forall next, leads b sigma Silent next -> y == instance s next -> may_be_able (instance t next)) ->
  able (own t b ⊞ o).
Proof.
  intros inside (z & moves & same)%twins_step still outside onward.
  assert (alike T z y /\ may_be_able z) as (alike_y & k & found & goal).
  { destruct same as [<-|(next & found & left & right)]; [now split|]. split.
    - rewrite (alike_mono _ T _ _ coarser_than_rooted left), (alike_mono _ T _ _ coarser_than_rooted right).
      symmetry. eauto using instances_alike, leads_within.
    - apply may_be_able_alike with (instance t next); [now apply equivalent_bisimilar | auto]. }
  apply (responds_drifts T same_ends) with k; [|assumption]. apply drift with z k; try assumption; [|constructor].
  apply (inert_alike T) with y; [assumption|].
  apply (inert_related T same_ends) with (own s b ⊞ o); auto using own_twins.
Qed.

Section Descent.
Variables (h y : process) (a : label).
Hypothesis moves : step h sigma a y.
Hypothesis not_inert : ~ (a = Silent /\ inert bisimilar h y).
Hypothesis start : able h.
Hypothesis arrival : forall b o z, state_within b -> bisimilar h (own s b ⊞ o) ->
  step (own s b ⊞ o) sigma a z -> alike bisimilar y z -> able (own t b ⊞ o).

Let descends u := (forall k, outcome (instance s u) k -> bisimilar h k) -> may_be_able (instance t u).

Lemma descend_state b o : state_within b -> bisimilar h (own s b ⊞ o) ->
  (exists rho, stops b rho) \/ (forall next, leads b sigma Silent next -> descends next) -> able (own t b ⊞ o).
Proof.
  intros inside same lower.
  destruct (proj2 (proj2 bisimilar_bisimulation _ _ sigma same) _ _ moves) as [|answer]; [contradiction|].
  inversion answer as [? z|? z k silent still found _]; subst; [eauto|]. destruct (still) as [going class].
  destruct lower as [[rho stopping]|lower]; [destruct (going rho); left; now apply ends_own|].
  apply able_after_inert with z; try assumption.
  - now apply inert_mono with bisimilar.
  - exists k. split; [assumption|]. apply able_bisimilar with h; [rewrite same|]; auto.
  - intros next leading equal%equivalent_bisimilar. apply (lower next leading). intros m found'. symmetry in equal.
    destruct (alike_outcome _ _ _ _ _ equal found') as (n & ? & ->). rewrite same. auto.
Qed.

Lemma descend_head b : state_within b ->
  (exists rho, stops b rho) \/ (forall next, leads b sigma Silent next -> descends next) -> descends (State b).
Proof.
  intros inside lower class. destruct (outcome_exists (foreign b)) as [o found].
  destruct (state_outcome s b o found) as (m & ? & same), (state_outcome t b o found) as (k & ? & same').
  exists k. split; [assumption|]. apply (able_bisimilar _ _ same'), descend_state; [| rewrite same |]; auto.
Qed.

Lemma descend u : ranked u -> within u -> descends u.
Proof.
  induction 1 as [z|i _ IH|u p u' ? _ IH|u p u' ? _ IH|b rho|b _ IH]; cbn [within]; intros inside.
  - intros class. destruct (outcome_exists z) as [k found]. exists k. eauto using able_bisimilar.
  - intros class. apply may_be_able_alike with (instance t (E i)); [symmetry; now apply equivalent_bisimilar, second|].
    apply IH; [now apply closed|]. intros m found.
    destruct (alike_outcome bisimilar (instance s (E i)) (s i) m _) as (n & ? & ->); auto.
    symmetry. now apply equivalent_bisimilar, first.
  - intros class. destruct (IH (proj1 inside)) as (k & ? & ?); [intros; apply class | exists k; split; [|assumption]];
      apply outcome_toss; auto.
  - intros class. destruct (IH (proj2 inside)) as (k & ? & ?); [intros; apply class | exists k; split; [|assumption]];
      apply outcome_toss; auto.
  - apply descend_head; eauto.
  - apply descend_head; eauto using leads_within.
Qed.

Lemma descent b o : state_within b -> bisimilar h (own s b ⊞ o) -> able (own t b ⊞ o).
Proof. intros inside same. apply descend_state; eauto 6 using descend, within_ranked, leads_within. Qed.

End Descent.

Lemma twin_answers h : answers T sigma l x h ->
  forall b o, state_within b -> bisimilar h (own s b ⊞ o) -> able (own t b ⊞ o).
Proof.
  induction 1 as [h y moves same|h y h' moves still found answer IH].
  - destruct (classic (l = Silent /\ inert bisimilar h y)) as [[silent still]|visible].
    + intros b o inside class. left. split; [assumption|]. apply (inert_alike T _ _ _ same).
      apply (inert_related T same_ends) with h; [|now apply inert_mono with bisimilar].
      transitivity (own s b ⊞ o); auto using own_twins.
    + apply (descent h y l moves visible); [right; now apply at_once with y|]. intros b o z inside _ moves' same'.
      destruct (proj2 (twins_mimic T _ _ coarser_than_rooted paired (own_twins b o inside) sigma) _ _ moves')
        as (z' & ? & same''). right. apply at_once with z'; [assumption|].
      rewrite same, <- same''. now apply alike_mono with bisimilar.
  - destruct (classic (Silent = Silent /\ inert bisimilar h y)) as [(_ & _ & class)|visible].
    + intros b o inside same. apply IH; [assumption|]. now rewrite <- (class h' found).
    + apply (descent h y Silent moves visible); [right; now apply later with y h'|].
      intros b o z inside class moves' same. apply able_after_inert with z; try assumption.
      * apply (inert_alike T) with y; [symmetry; now apply alike_mono with bisimilar|].
        apply (inert_related T same_ends) with h; auto.
      * apply (may_be_able_alike _ _ same). exists h'. split; [|right]; assumption.
      * intros next leading equal%equivalent_bisimilar. rewrite equal in same.
        destruct (alike_outcome _ _ _ _ _ same found) as (m & found' & near).
        apply instances_outcome in found' as (k & m' & k' & ? & near' & related & last); [|eauto using leads_within].
        exists k. split; [assumption|]. apply (able_bisimilar _ _ last). rewrite near' in near.
        destruct related as [<-|(c & o' & ? & -> & ->)]; [apply (able_bisimilar _ _ near); now right | auto].
Qed.

End Response.

Lemma twins_follow h k : twins h k -> follows T h k.
Proof.
  intros related sigma. split; [apply (twins_ends _ _ _ related)|]. intros l x [[silent still]|answer].
  - left. split; [assumption|]. apply (inert_related T same_ends) with h; auto.
  - destruct related as (b & o & inside & -> & ->). now apply (twin_answers _ _ _ _ answer).
Qed.

End Solutions.

Lemma twins_swap s t h k : twins s t h k -> twins t s k h.
Proof. intros (b & o & ? & ? & ?). now exists b, o. Qed.

Lemma twins_bisimilar s t h k : solves s -> solves t -> twins s t h k -> bisimilar h k.
Proof.
  intros first second related. exists (upto (twins s t)). split; [|now apply upto_step]. clear h k related.
  assert (same_ends : forall h k sigma, upto (twins s t) h k -> ends h sigma -> ends k sigma).
  { apply closure_ends. intros h k sigma []; [now apply (twins_ends s t) | now apply bisimilar_ends]. }
  apply closure_bisimulation. intros h k [related|related]; split.
  - apply (twins_follow s t first second (upto _) same_ends); auto using upto_bisimilar, upto_step.
  - apply (twins_follow t s second first (upto _) same_ends); auto using upto_bisimilar, twins_swap.
    intros. symmetry. now apply upto_step, twins_swap.
  - now apply (bisimilar_follows (upto _) _ _ _ same_ends (upto_bisimilar _)).
  - now apply (bisimilar_follows (upto _) _ _ _ same_ends (upto_bisimilar _)).
Qed.

Theorem fair_RSP s t : solves s -> solves t -> forall i, invariant i -> s i == t i.
Proof.
  intros first second i inside. apply (instances_alike s t first second rooted (Unknown i)); [auto | | assumption].
  intros h k related. split; [apply (twins_mimic s t) | apply (twins_mimic t s)];
    eauto using rooted_bisimilar, twins_bisimilar, twins_swap.
Qed.

End Fair.
