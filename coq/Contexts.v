(** * The operators that outlast a step preserve strong and branching bisimilarity

    These are sequential composition, merge, encapsulation, hiding and evaluation. The pairs of heads that they make of
    related heads are the relation of one coinduction. *)

From Pipa Require Export Bisimilarity.

#[local] Hint Extern 1 (Reflexive _) => typeclasses eauto : core.

Section Contexts.
Context {signature : Signature}.
Implicit Types (R S T W C D : process -> process -> Prop) (x y h k n : process).

(** ** From heads to distributions *)

Lemma alike_each R T (F : process -> process) x x' : (forall y f, mean (F y) f = mean y (fun h => f (F h))) ->
  (forall h h', R h h' -> T (F h) (F h')) -> alike R x x' -> alike T (F x) (F x').
Proof. intros means heads same f constant. rewrite !means. auto. Qed.

Lemma alike_each_pair R T (F : process -> process -> process) x x' y y' : Reflexive R ->
  (forall x y f, mean (F x y) f = mean x (fun h => mean y (fun k => f (F h k)))) ->
  (forall h h' k k', R h h' -> R k k' -> T (F h k) (F h' k')) ->
  alike R x x' -> alike R y y' -> alike T (F x y) (F x' y').
Proof.
  intros reflexive means heads first second f constant. rewrite !means, first.
  - apply mean_ext. auto.
  - intros. apply mean_ext. auto.
Qed.

Lemma alike_resolved R h k : R h k -> alike R (Resolved h) (Resolved k).
Proof. intros related f constant. rewrite !mean_resolved. auto. Qed.

(** The heads that these operators make. [C] relates the operands that run, and [D] those that wait. *)
Inductive wrapped C D : process -> process -> Prop :=
| wrapped_same h : wrapped C D h h
| wrapped_merge h h' k k' : C h h' -> C k k' -> wrapped C D (h ∥ k) (h' ∥ k')
| wrapped_encap H h h' : C h h' -> wrapped C D (Encap H h) (Encap H h')
| wrapped_hide H h h' : C h h' -> wrapped C D (Hide H h) (Hide H h')
| wrapped_eval rho h h' : C h h' -> wrapped C D (Eval rho h) (Eval rho h')
| wrapped_seq h h' y y' : C h h' -> alike D y y' -> wrapped C D (h · y) (h' · y')
| wrapped_going_on h h' y y' k k' : C h h' -> alike D y y' -> D k k' ->
    (exists sigma, ends h sigma) -> (exists sigma, ends h' sigma) -> wrapped C D (going_on h y k) (going_on h' y' k').

#[global] Instance wrapped_equivalence C D : Equivalence C -> Equivalence D -> Equivalence (wrapped C D).
Proof.
  intros running waiting. split; [constructor | intros ? ? []; now constructor |].
  intros h k m first second. destruct first; [assumption|..]; inversion second; subst;
    constructor; try assumption; etransitivity; eassumption.
Qed.

Section Lifting.
Variables C D T : process -> process -> Prop.
Context {running : Reflexive C} {waiting : Reflexive D}.
Hypothesis same_ends : forall h k sigma, C h k -> ends h sigma <-> ends k sigma.
Hypothesis inside : forall h k, wrapped C D h k -> T h k.

Lemma lift_merge x x' y y' : alike C x x' -> alike C y y' -> alike T (x ∥ y) (x' ∥ y').
Proof. apply alike_each_pair; auto using mean_merge, wrapped_merge. Qed.

Lemma lift_encap H x x' : alike C x x' -> alike T (Encap H x) (Encap H x').
Proof. apply alike_each; auto using mean_encap, wrapped_encap. Qed.

Lemma lift_hide H x x' : alike C x x' -> alike T (Hide H x) (Hide H x').
Proof. apply alike_each; auto using mean_hide, wrapped_hide. Qed.

Lemma lift_eval rho x x' : alike C x x' -> alike T (Eval rho x) (Eval rho x').
Proof. apply alike_each; auto using mean_eval, wrapped_eval. Qed.

Lemma lift_seq x x' y y' : alike C x x' -> alike D y y' -> alike T (x · y) (x' · y').
Proof.
  intros first second f constant. rewrite !mean_seq.
  set (rest := fun y h =>
    if decide (exists sigma, ends h sigma) then mean y (fun k => f (going_on h y k)) else f (h · y)).
  assert (heads : forall h h' z, C h h' -> alike D y z -> rest y h = rest z h').
  { intros h h' z related same. unfold rest.
    assert (ending : (exists sigma, ends h sigma) <-> exists sigma, ends h' sigma)
      by (split; intros [sigma ?]; exists sigma; now apply (same_ends h h')).
    rewrite <- (decide_iff _ _ ending).
    destruct (decide_spec (exists sigma, ends h sigma)) as [can|]; [|auto using wrapped_seq].
    pose proof (proj1 ending can). rewrite same; [apply mean_ext|]; intros; apply constant, inside; now constructor. }
  change (mean x (rest y) = mean x' (rest y')). rewrite first; [apply mean_ext|]; intros; now apply heads.
Qed.

End Lifting.

(** ** Heads that match step for step *)

Section Mimicking.
Variables C D T : process -> process -> Prop.
Context {running : Reflexive C} {waiting : Reflexive D}.
Hypothesis same_ends : forall h k sigma, C h k -> ends h sigma <-> ends k sigma.
Hypothesis inside : forall h k, wrapped C D h k -> T h k.

Lemma mimics_left_merge h h' k k' : mimics C h h' -> C k k' -> mimics T (h ⌊ k) (h' ⌊ k').
Proof.
  intros first second sigma. split; [easy|]. intros l n (x & (y & ? & ?)%first & ->).
  exists (y ∥ Resolved k'). split; [cbn; eauto | apply (lift_merge C D); auto using alike_resolved].
Qed.

Lemma mimics_comm_merge h h' k k' : mimics C h h' -> mimics C k k' -> mimics T (h ∣ k) (h' ∣ k').
Proof.
  intros first second sigma. split; [easy|].
  intros l n (a & b & x & y & (x' & ? & ?)%first & (y' & ? & ?)%second & ? & ->).
  exists (x' ∥ y'). split; [now exists a, b, x', y' | now apply (lift_merge C D)].
Qed.

Lemma mimics_merge h h' k k' : C h h' -> C k k' -> mimics C h h' -> mimics C k k' -> mimics T (h ∥ k) (h' ∥ k').
Proof.
  intros left right first second sigma. split; [intros []; split; [now apply first | now apply second]|].
  intros l n [moves|[(x & (y & ? & ?)%second & ->)|moves]].
  - apply (mimics_left_merge h h' k k' first right) in moves as (y & ? & ?). exists y. split; [now left | assumption].
  - exists (Resolved h' ∥ y). split; [cbn; eauto | apply (lift_merge C D); auto using alike_resolved].
  - apply (mimics_comm_merge h h' k k' first second) in moves as (y & ? & ?).
    exists y. split; [now right; right | assumption].
Qed.

Lemma mimics_encap H h h' : mimics C h h' -> mimics T (Encap H h) (Encap H h').
Proof.
  intros same sigma. split; [apply same|]. intros l n (x & (y & ? & ?)%same & ? & ->).
  exists (Encap H y). split; [cbn; eauto | now apply (lift_encap C D)].
Qed.

Lemma mimics_hide H h h' : mimics C h h' -> mimics T (Hide H h) (Hide H h').
Proof.
  intros same sigma. split; [apply same|]. intros l n (a & x & (y & ? & ?)%same & ? & ->).
  exists (Hide H y). split; [cbn; eauto | now apply (lift_hide C D)].
Qed.

Lemma mimics_eval rho h h' : mimics C h h' -> mimics T (Eval rho h) (Eval rho h').
Proof.
  intros same sigma. split; [apply same|]. intros l n (x & (y & ? & ?)%same & ->).
  exists (Eval (after l rho) y). split; [cbn; eauto | now apply (lift_eval C D)].
Qed.

Lemma mimics_seq h h' y y' : mimics C h h' -> alike D y y' -> mimics T (h · y) (h' · y').
Proof.
  intros same rest sigma. split; [easy|]. intros l n (x & (x' & ? & ?)%same & ->).
  exists (x' · y'). split; [cbn; eauto | now apply (lift_seq C D)].
Qed.

End Mimicking.

Lemma mimics_alt R h h' k k' : mimics R h h' -> mimics R k k' -> mimics R (h ⊞ k) (h' ⊞ k').
Proof.
  intros first second sigma. cbn [ends step]. split; [intros [?%first|?%second]; auto|].
  intros l x [(y & ? & ?)%first|(y & ? & ?)%second]; eauto.
Qed.

Lemma mimics_guard R (phi psi : evaluation -> Prop) h h' :
  (forall sigma, phi sigma -> psi sigma) -> mimics R h h' -> mimics R (phi :-> h) (psi :-> h').
Proof.
  intros weaker same sigma. cbn [ends step]. split; [intros [? ?%same]; auto|].
  intros l x [? (y & ? & ?)%same]. eauto.
Qed.

Lemma mimics_going_on R h h' y y' k k' : (forall sigma, ends h sigma -> ends h' sigma) ->
  mimics R (h · y) (h' · y') -> mimics R k k' -> mimics R (going_on h y k) (going_on h' y' k').
Proof. intros. now apply mimics_alt, mimics_guard. Qed.

Lemma strong_ends h k sigma : strong h k -> ends h sigma <-> ends k sigma.
Proof. intros. now apply bisimilar_ends, strong_bisimilar. Qed.

Theorem wrapped_strong h k : wrapped strong strong h k -> strong h k.
Proof.
  apply strong_intro. clear h k. set (T := union (wrapped strong strong) strong).
  enough (forall h k, wrapped strong strong h k -> mimics T h k) as forth by (split; now apply forth).
  assert (inside : forall h k, wrapped strong strong h k -> T h k) by now left.
  assert (steps : forall h k, strong h k -> mimics strong h k) by apply strong_mimics.
  pose proof strong_ends as same_ends. intros ? ? [].
  - reflexivity.
  - apply (mimics_merge strong strong); auto.
  - apply (mimics_encap strong strong); auto.
  - apply (mimics_hide strong strong); auto.
  - apply (mimics_eval strong strong); auto.
  - apply (mimics_seq strong strong); auto.
  - apply mimics_going_on; [intro; now apply same_ends | apply (mimics_seq strong strong); auto |].
    apply mimics_mono with strong; [now right | auto].
Qed.

(** ** Heads that differ in inert steps *)

Lemma bisimilar_responds h k sigma l x : bisimilar h k -> step h sigma l x -> responds bisimilar sigma l x k.
Proof.
  intros related moves.
  destruct (proj2 (proj2 bisimilar_bisimulation h k sigma related) l x moves) as [[]|]; [|now right].
  left. split; [assumption|]. apply (inert_related bisimilar) with h; try assumption. apply bisimilar_ends.
Qed.

(** A head that can end has no inert step. *)
Lemma ending_matches h k : bisimilar h k -> (exists sigma, ends k sigma) -> matches h k.
Proof.
  intros related [rho ending] sigma. split; [now apply bisimilar_ends|]. intros l x moves.
  destruct (bisimilar_responds h k sigma l x related moves) as [(_ & going & _)|answer]; [now destruct (going rho)|].
  destruct answer as [|? ? ? _ [going _]]; [eauto | now destruct (going rho)].
Qed.

Lemma responds_progresses R S h k sigma l x : Equivalence S -> (forall h k, S h k -> R h k \/ bisimilar h k) ->
  (forall rho, ends h rho -> ends k rho) -> responds S sigma l x k ->
  exists k', drifts (upto R) sigma k k' /\
    (l = Silent /\ (forall rho, ~ ends h rho) /\ (forall h', outcome x h' -> near R h' k') \/
     exists y, step k' sigma l y /\ alike (upto R) x y /\
       (l = Silent -> forall h', outcome x h' -> exists k'', outcome y k'' /\ near R h' k'')).
Proof.
  intros equivalence part ending.
  assert (close : forall h k, S h k -> near R h k) by (intros ? ? []%part; auto using near_step, near_bisimilar).
  assert (class : forall h k, S h k -> upto R h k) by (intros ? ? []%part; auto using upto_step, upto_bisimilar).
  intros [(silent & going & still)|(k' & y & path & moves & same)%answers_drifts].
  - exists k. split; [constructor|]. left. split; [assumption|]. split; [intros rho ?; apply (going rho); auto|].
    intros h' found. apply close. symmetry. auto.
  - exists k'. split; [now apply drifts_mono with S|]. right. exists y.
    split; [assumption|]. split; [now apply alike_mono with S|].
    intros _ h' found. destruct (alike_outcome S x y h' _ same found) as (? & ? & ?). eauto.
Qed.

(** An equivalence that is a bisimulation, except where bisimilarity takes over. *)
Lemma equivalence_coinduction W : Equivalence W ->
  (forall h k sigma, W h k -> ends h sigma -> ends k sigma) ->
  (forall h k sigma l x, W h k -> step h sigma l x -> responds W sigma l x k \/ responds bisimilar sigma l x k) ->
  forall h k, W h k -> bisimilar h k.
Proof.
  intros equivalence ending steps. apply branching_coinduction.
  enough (forall h k, W h k -> progresses (upto W) (near W) h k) as forth by (split; now apply forth).
  intros h k related sigma. split; [eauto|]. intros l x moves.
  destruct (steps h k sigma l x related moves);
    [apply (responds_progresses W W) | apply (responds_progresses W bisimilar)]; eauto using bisimilar_equivalence.
Qed.

Notation W := (wrapped bisimilar rooted).

Lemma wrapped_ends h k sigma : W h k -> ends h sigma -> ends k sigma.
Proof.
  assert (running : forall h k sigma, bisimilar h k -> ends h sigma -> ends k sigma) by apply bisimilar_ends.
  intros []; cbn [going_on ends]; intuition eauto using rooted_bisimilar.
Qed.

Lemma responds_alike sigma l x y k : alike W x y -> responds W sigma l y k -> responds W sigma l x k.
Proof.
  intros same [[silent still]|(k' & z & ? & ? & ?)%answers_drifts].
  - left. split; [assumption | now apply (inert_alike W) with y].
  - right. apply answers_drifts. exists k', z. now rewrite same.
Qed.

(** Under [sigma], [F h] takes the silent steps that [h] takes under [rho].
    If [h] goes on as [y], it goes on as [G y]. *)
Record frame (F G : process -> process) (rho sigma : evaluation) : Prop := {
  frame_step : forall h y, step h rho Silent y -> step (F h) sigma Silent (G y);
  frame_wrapped : forall h k, bisimilar h k -> W (F h) (F k);
  frame_ends : forall h, (forall at_, ~ ends h at_) -> forall at_, ~ ends (F h) at_;
  frame_outcome : forall y n, (forall k at_, outcome y k -> ~ ends k at_) ->
    outcome (G y) n <-> exists k, outcome y k /\ n = F k
}.

Section Frame.
Context {F G rho sigma} (framed : frame F G rho sigma).

Lemma frame_inert_outcome h y n : inert bisimilar h y -> outcome (G y) n <-> exists k, outcome y k /\ n = F k.
Proof. intros [going still]. apply framed. intros k at_ found. rewrite <- (bisimilar_ends h k); auto. Qed.

Lemma frame_inert h y : inert bisimilar h y -> inert W (F h) (G y).
Proof.
  intros still. split; [apply framed, still|].
  intros n (k & found & ->)%(frame_inert_outcome h y n still). now apply framed, still.
Qed.

Lemma frame_drifts h k : drifts bisimilar rho h k -> drifts W sigma (F h) (F k).
Proof.
  induction 1 as [|k y k' ? moves still]; [constructor|].
  apply drift with (G y) (F k'); [now apply framed | now apply frame_inert | | assumption].
  apply (frame_inert_outcome k); eauto.
Qed.

Lemma frame_responds (next : process -> process) h k a l x : bisimilar h k -> step h rho a x ->
  (a = Silent -> l = Silent /\ next x = G x) ->
  (forall m y, step m rho a y -> step (F m) sigma l (next y)) ->
  (forall y, alike bisimilar x y -> alike W (next x) (next y)) -> responds W sigma l (next x) (F k).
Proof.
  intros related moves silent steps same.
  destruct (bisimilar_responds h k rho a x related moves)
    as [[[-> ->]%silent still]|(m & y & ? & ? & ?)%answers_drifts].
  - left. auto using frame_inert.
  - right. apply answers_drifts. exists (F m), (next y). auto using frame_drifts.
Qed.

End Frame.

Lemma frame_left k sigma : frame (fun h => h ∥ k) (fun y => y ∥ Resolved k) sigma sigma.
Proof.
  split; [cbn; eauto | now constructor | intros h going rho []; now apply (going rho) |].
  intros y n _. rewrite outcome_merge. split; [intros (h & ? & ? & ->%outcome_resolved & ->); eauto|].
  intros (h & ? & ->). exists h, k. now rewrite outcome_resolved.
Qed.

Lemma frame_right h sigma : frame (fun k => h ∥ k) (fun y => Resolved h ∥ y) sigma sigma.
Proof.
  split; [cbn; eauto | now constructor | intros k going rho []; now apply (going rho) |].
  intros y n _. rewrite outcome_merge. split; [intros (? & k & ->%outcome_resolved & ? & ->); eauto|].
  intros (k & ? & ->). exists h, k. now rewrite outcome_resolved.
Qed.

Lemma frame_encap H sigma : frame (Encap H) (Encap H) sigma sigma.
Proof.
  split; [|now constructor | auto | intros; apply outcome_encap].
  intros h y moves. exists y. repeat split; [assumption | now intros []].
Qed.

Lemma hidden_silent H : hidden H Silent = Silent.
Proof. unfold hidden. now destruct (decide _). Qed.

Lemma frame_hide H sigma : frame (Hide H) (Hide H) sigma sigma.
Proof.
  split; [|now constructor | auto | intros; apply outcome_hide].
  intros h y moves. exists Silent, y. now rewrite hidden_silent.
Qed.

Lemma frame_eval rho sigma : frame (Eval rho) (Eval rho) rho sigma.
Proof. split; [cbn; eauto | now constructor | cbn; auto | intros; apply outcome_eval]. Qed.

Lemma frame_seq z sigma : frame (fun h => h · z) (fun y => y · z) sigma sigma.
Proof.
  split; [cbn; eauto | now constructor | cbn; auto |]. intros y n going. rewrite outcome_seq.
  split; intros (h & found & rest); exists h;
    rewrite decide_false in * by (intros [rho ?]; now apply (going h rho)); auto.
Qed.

Lemma visible_answer h k sigma l x : bisimilar h k -> step h sigma l x -> l <> Silent ->
  exists k' y, drifts bisimilar sigma k k' /\ step k' sigma l y /\ alike bisimilar x y.
Proof.
  intros related moves visible. apply answers_drifts.
  now destruct (bisimilar_responds h k sigma l x related moves) as [[]|].
Qed.

Lemma merge_responds h h' k k' sigma l n :
  bisimilar h h' -> bisimilar k k' -> step (h ∥ k) sigma l n -> responds W sigma l n (h' ∥ k').
Proof.
  pose proof (lift_merge bisimilar rooted W (fun _ _ related => related)) as lift.
  intros left right [(x & moves & ->)|[(y & moves & ->)|(a & b & x & y & first & second & meet & ->)]].
  - apply responds_alike with (x ∥ Resolved k'); [apply lift; [reflexivity | now apply alike_resolved]|].
    apply (frame_responds (frame_left k' sigma) (fun y => y ∥ Resolved k') h h' l); cbn [step]; eauto.
    intros. now apply lift.
  - apply responds_alike with (Resolved h' ∥ y); [apply lift; [now apply alike_resolved | reflexivity]|].
    apply (frame_responds (frame_right h' sigma) (fun y => Resolved h' ∥ y) k k' l); cbn [step]; eauto.
    intros. now apply lift.
  - destruct (visible_answer h h' sigma a x) as (h'' & x' & one & ? & ?); [assumption.. | now destruct meet |].
    destruct (visible_answer k k' sigma b y) as (k'' & y' & two & ? & ?); [assumption.. | now destruct meet |].
    right. apply answers_drifts. exists (h'' ∥ k''), (x' ∥ y'). split; [|split; [|auto]].
    + apply drifts_trans with (h'' ∥ k'); [apply (frame_drifts (frame_left k' sigma) _ _ one)|].
      apply (frame_drifts (frame_right h'' sigma) _ _ two).
    + right. right. now exists a, b, x', y'.
Qed.

Theorem wrapped_bisimilar h k : W h k -> bisimilar h k.
Proof.
  apply (equivalence_coinduction W _ wrapped_ends). clear h k.
  pose proof (fun h k (related : W h k) => related) as inside. pose proof bisimilar_ends as same_ends.
  intros ? ? sigma l n [h|h h' k k'|H h h'|H h h'|rho h h'|h h' y y'|h h' y y' k k' related rest [next _]].
  - left. right. now apply at_once with n.
  - left. now apply merge_responds with h k.
  - intros (x & moves & allowed & ->). left.
    apply (frame_responds (frame_encap H sigma) (Encap H) h h' l); cbn [step]; eauto using (lift_encap _ _ _ inside).
  - intros (a & x & moves & -> & ->). left.
    apply (frame_responds (frame_hide H sigma) (Hide H) h h' a); cbn [step]; eauto using (lift_hide _ _ _ inside).
    intros ->. now rewrite hidden_silent.
  - intros (x & moves & ->). left.
    apply (frame_responds (frame_eval rho sigma) (Eval (after l rho)) h h' l); cbn [step];
      eauto using (lift_eval _ _ _ inside).
    now intros ->.
  - intros (x & moves & ->). left.
    apply responds_alike with (x · y'); [apply (lift_seq bisimilar rooted); auto; reflexivity|].
    apply (frame_responds (frame_seq y' sigma) (fun x => x · y') h h' l); cbn [step]; eauto.
    intros. apply (lift_seq bisimilar rooted); auto; reflexivity.
  - intros [moves|[ending (z & ? & ?)%next]].
    + apply (mimics_seq bisimilar rooted W same_ends inside h h' y y') in moves as (z & ? & ?);
        [|now apply ending_matches | assumption].
      left. right. apply at_once with z; [now left | assumption].
    + right. right. apply at_once with z; [|assumption]. right. split; [now apply (same_ends h)| assumption].
Qed.

End Contexts.
