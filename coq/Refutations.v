(** * Seven axioms are false as printed

    Each theorem denies an axiom with the premises that the paper prints, but without the condition that the checker
    asks for. There are three actions, with [a | b = c], and one flexible variable. All but pBED fail because they copy
    a toss or move it past an action, which changes the probability of something that [==] preserves. *)

From Pipa Require Import Nature Collapse.

Module Letters.

Inductive letter := a | b | c.

Definition handshake (first second : letter) := match first, second with a, b | b, a => Some c | _, _ => None end.

#[export] Instance three_actions : Signature.
Proof.
  refine {| name := letter; value := unit; gamma := handshake; flexible := unit; domain _ := bool; key := unit |}.
  - now intros [] [].
  - now intros [] [] [].
  - decide equality.
Defined.

End Letters.

Import Letters.

Local Notation A := (Do (@Basic three_actions a)).
Local Notation B := (Do (@Basic three_actions b)).
Local Notation C := (Do (@Basic three_actions c)).
Local Notation half := (/ (1 + 1)).
Local Notation coin := (A ⊕[half] B).

Section Refutations.

Let on : evaluation := fun _ => true.
Let off : evaluation := fun _ => false.

(** ** What [==] preserves *)

Definition chance (x : process) (P : process -> Prop) := mean x (fun h => indicator (P h)).

Lemma same_chance (P : process -> Prop) x y :
  (forall h k, rooted h k -> P h -> P k) -> x == y -> chance x P = chance y P.
Proof.
  intros invariant same. apply same. intros h k related. unfold indicator.
  rewrite (decide_iff (P h) (P k)); [reflexivity|]. split; now apply invariant.
Qed.

Definition starts (first : letter) (h : process) := exists x, step h on (Plain first) x.

Lemma starts_rooted first h k : rooted h k -> starts first h -> starts first k.
Proof.
  intros related (x & moves%step_can). destruct (rooted_can h k _ _ _ related moves) as (y & ? & _). now exists y.
Qed.

(** Bisimilarity does not preserve [starts], because of silent steps. It preserves this. *)
Definition comes_to (sigma : evaluation) (next : letter) (h : process) :=
  exists x, responds bisimilar sigma (Plain next) x h.

Lemma comes_to_bisimilar sigma next h k : bisimilar h k -> comes_to sigma next h -> comes_to sigma next k.
Proof. intros related (x & response). exists x. now apply same_responses with h. Qed.

Lemma comes_to_directly sigma next h : (forall x, ~ step h sigma Silent x) ->
  comes_to sigma next h <-> exists x, step h sigma (Plain next) x.
Proof.
  intros stable. split.
  - intros (x & [[[=] _]|answer]). destruct answer as [k y|k y ? moves]; [now exists y | now apply stable in moves].
  - intros (x & moves). exists x. now apply can_responds, step_can.
Qed.

Definition c_then_a (h : process) := exists x k, step h on (Plain c) x /\ outcome x k /\ comes_to on a k.

Lemma c_then_a_rooted h k : rooted h k -> c_then_a h -> c_then_a k.
Proof.
  intros related (x & m & moves%step_can & found & next).
  destruct (rooted_can h k _ _ _ related moves) as (y & ? & same).
  destruct (alike_outcome bisimilar x y m _ same found) as (m' & ? & ?). exists y, m'. eauto using comes_to_bisimilar.
Qed.

(** ** Computing with closed terms *)

Lemma indicator_true (P : Prop) : P -> indicator P = 1.
Proof. intros. unfold indicator. now rewrite decide_true. Qed.

Lemma indicator_false (P : Prop) : ~ P -> indicator P = 0.
Proof. intros. unfold indicator. now rewrite decide_false. Qed.

(** Takes apart what is assumed about the steps of closed heads. *)
Local Ltac inspect := repeat match goal with
  | H : step _ _ _ _ |- _ => progress cbn in H
  | H : False |- _ => destruct H
  | H : _ /\ _ |- _ => destruct H
  | H : _ \/ _ |- _ => destruct H
  | H : exists _, _ |- _ => destruct H
  | H : communicate _ _ _ |- _ => inversion H; clear H
  | H : Some _ = Some _ |- _ => injection H as H
  | H : Plain _ = Plain _ |- _ => injection H as H
  | _ => discriminate
  | _ => progress subst
  end.

(** Leaves the chance of [P] as a sum over heads. *)
Local Ltac expand := unfold chance; repeat match goal with
  | |- context [mean eps ?f] => rewrite (mean_eps f)
  | |- context [mean (Do ?alpha) ?f] => rewrite (mean_do alpha f)
  | |- context [mean (?x ⊞ ?y) ?f] => rewrite (mean_alt x y f)
  | |- context [mean (?x · ?y) ?f] => rewrite (mean_seq x y f)
  | |- context [mean (?x ⌊ ?y) ?f] => rewrite (mean_left_merge x y f)
  | |- context [mean (?x ∣ ?y) ?f] => rewrite (mean_comm_merge x y f)
  | |- context [mean (?phi :-> ?x) ?f] => rewrite (mean_guard phi x f)
  | |- context [mean (?x ⊕[?p] ?y) ?f] => rewrite (mean_toss x p y f), (clamp_id p) by easy
  | |- context [decide ?P] =>
      first [rewrite (decide_true P) by (exists on; cbn; tauto) | rewrite (decide_false P) by now intros [? []]]
  end.

(** Decides each [indicator] in the goal by one of two tactics, and finds that the two sides differ. *)
Local Ltac evaluate holds fails := repeat match goal with |- context [indicator ?P] =>
  first [rewrite (indicator_true P) by holds | rewrite (indicator_false P) by fails] end;
  lazymatch goal with |- context [indicator ?P] => fail "undecided:" P | _ => idtac end;
  intros same%(f_equal this); vm_compute in same; discriminate same.

Lemma handshake_ab : communicate (Plain a) (Plain b) (Plain c).
Proof. now constructor. Qed.

Lemma handshake_ba : communicate (Plain b) (Plain a) (Plain c).
Proof. now constructor. Qed.

Local Ltac some_step := eexists; cbn [step going_on ends];
  let rec search := match goal with
    | |- _ \/ _ => (left; search) || (right; search)
    | |- _ /\ _ => split; search
    | |- exists _, _ => eexists; search
    | |- _ = _ => reflexivity
    | _ => first [exact I | exact handshake_ab | exact handshake_ba]
    end in search.

Local Ltac by_first_step first :=
  intros same%(same_chance _ _ _ (starts_rooted first)); revert same; expand;
  evaluate some_step ltac:(intros [? ?]; inspect).

(** ** Copies of a toss: 1/2 against 3/4 *)

Theorem A4_as_printed_is_false : ~ (forall x y z, (x ⊞ y) · z == x · z ⊞ y · z).
Proof. intros law. generalize (law eps eps coin). by_first_step a. Qed.

Theorem CM8_as_printed_is_false : ~ (forall x y z, (x ⊞ y) ∣ z == x ∣ z ⊞ y ∣ z).
Proof. intros law. generalize (law A A coin). by_first_step c. Qed.

Theorem CM9_as_printed_is_false : ~ (forall x y z, x ∣ (y ⊞ z) == x ∣ y ⊞ x ∣ z).
Proof. intros law. generalize (law coin A A). by_first_step c. Qed.

Theorem GC7_as_printed_is_false : ~ (forall (phi psi : evaluation -> Prop) x,
  (fun sigma => phi sigma \/ psi sigma) :-> x == phi :-> x ⊞ psi :-> x).
Proof. intros law. generalize (law (fun _ => True) (fun _ => True) coin). by_first_step a. Qed.

(** ** The left merge, where the difference shows after [c] *)

Lemma c_then_a_alt h k : c_then_a (h ⊞ k) <-> c_then_a h \/ c_then_a k.
Proof. unfold c_then_a. cbn [step]. split; [intros (x & m & [] & ?) | intros [(x & m & [])|(x & m & [])]]; eauto 6. Qed.

(** [h] can do [c], and it then has the one outcome [done], which has no step. *)
Definition only_c (h done : process) := (exists x, step h on (Plain c) x) /\
  (forall l x, step h on l x -> forall k, outcome x k <-> k = done) /\ forall l x, ~ step done on l x.

Lemma comes_to_beside done (other : name) : (forall l x, ~ step done on l x) ->
  comes_to on a (done ∥ Basic other) <-> other = a.
Proof.
  intros idle. rewrite comes_to_directly.
  - split; [intros (x & moves); inspect; try (edestruct idle; eassumption); congruence | intros ->; some_step].
  - intros x moves. inspect; edestruct idle; eassumption.
Qed.

Lemma c_then_a_left_merge h done (other : name) : only_c h done -> c_then_a (h ⌊ Basic other) <-> other = a.
Proof.
  intros ((x & moves) & next & idle). rewrite <- (comes_to_beside done other idle). split.
  - intros (? & k & (y & moves' & ->) & found & ?).
    now apply outcome_merge in found as (? & ? & ->%(next _ _ moves') & ->%outcome_resolved & ->).
  - exists (x ∥ Resolved (Basic other)), (done ∥ Basic other). split; [now exists x|]. split; [|assumption].
    apply outcome_merge. exists done, (Basic other). now rewrite (next _ _ moves), outcome_resolved.
Qed.

Theorem CM4_as_printed_is_false : ~ (forall x y z, (x ⊞ y) ⌊ z == x ⌊ z ⊞ y ⌊ z).
Proof.
  intros law. generalize (same_chance _ _ _ c_then_a_rooted (law C C coin)). expand.
  assert (only_c C eps /\ only_c (C ⊞ C) eps) as [one two].
  { split; (split; [some_step|]); (split; [|auto]); intros l x moves k; inspect; apply outcome_eps. }
  let test := rewrite ?c_then_a_alt, ?(c_then_a_left_merge _ _ _ one), ?(c_then_a_left_merge _ _ _ two);
    solve [intuition discriminate] in evaluate test test.
Qed.

Lemma outcome_eps_seq x n : outcome (eps · x) n <-> exists k, outcome x k /\ n = going_on eps x k.
Proof.
  rewrite outcome_seq. split; [intros (h & ->%outcome_eps & shape) | exists eps; rewrite outcome_eps];
    rewrite decide_true in * by (now exists on); auto.
Qed.

Theorem CM3_as_printed_is_false : ~ (forall (alpha : action) x y, alpha · x ⌊ y == alpha · (x ∥ y)).
Proof.
  intros law. generalize (same_chance _ _ _ c_then_a_rooted (law (Basic c) eps coin)). expand.
  assert (one : only_c (C · eps) (going_on eps eps eps)).
  { split; [some_step|]. split; intros l x moves; inspect. intros k. rewrite outcome_eps_seq.
    setoid_rewrite outcome_eps. split; [now intros (? & -> & ?) | eauto]. }
  assert (c_then_a (C · (eps ∥ coin))).
  { exists (eps · (eps ∥ coin)), (going_on eps (eps ∥ coin) (eps ∥ A)). split; [now exists eps|]. split.
    - apply outcome_eps_seq. eexists. split; [|reflexivity]. apply outcome_merge. exists eps, A.
      rewrite outcome_eps, outcome_toss, outcome_do. repeat split. now left.
    - apply comes_to_directly; [intros x moves; inspect | some_step]. }
  let test := rewrite ?(c_then_a_left_merge _ _ _ one); easy in evaluate test test.
Qed.

(** ** pBED: after the silent step, [b] no longer waits for the guard *)

Lemma prefix_alike (first : name) x y : Basic first · x == Basic first · y -> alike bisimilar x y.
Proof.
  intros same. destruct (outcome_exists (Basic first · x)) as [h found].
  apply (proj2 (offers_equivalent _ _ _ same (offers_prefix _ y) h found) on (Plain first) x).
  now apply (offers_prefix _ x h found).
Qed.

Theorem pBED_as_printed_is_false : ~ (forall (alpha : action) phi x y p z,
  probability p -> resolved x -> resolved y -> never_ends (x ⊞ y) ->
  alpha · ((phi :-> tau · (x ⊞ y) ⊞ phi :-> x) ⊕[p] z) == alpha · ((phi :-> (x ⊞ y)) ⊕[p] z)).
Proof.
  intros law. set (phi := fun sigma : @evaluation three_actions => sigma tt = true).
  assert (same : alike bisimilar
    ((phi :-> tau · (delta ⊞ B) ⊞ phi :-> delta) ⊕[1] delta) ((phi :-> (delta ⊞ B)) ⊕[1] delta)).
  { apply (prefix_alike a), law; [easy | ..].
    1, 2: apply resolved_outcomes; now intros h k ->%outcome_do ->%outcome_do.
    apply never_ends_outcomes. now intros ? sigma (? & ? & ->%outcome_do & ->%outcome_do & ->)%outcome_alt []. }
  assert (related : bisimilar (phi :-> tau · (delta ⊞ B) ⊞ phi :-> delta) (phi :-> (delta ⊞ B))).
  { set (k := phi :-> (delta ⊞ B)). apply NNPP. intros apart.
    assert (constant : respects bisimilar (fun h => indicator (bisimilar h k))).
    { intros h h' related. unfold indicator.
      now rewrite (decide_iff (bisimilar h k) (bisimilar h' k)) by now rewrite related. }
    generalize (same _ constant). unfold k in *. expand.
    rewrite (indicator_false _ apart), (indicator_true (bisimilar (phi :-> _) _)) by easy. intros. qlra. }
  apply (same_responses _ _ on Silent (eps · (delta ⊞ B))) in related as [(_ & _ & still)|answer].
  - assert (comes_to off b (phi :-> (delta ⊞ B))) as free.
    { apply comes_to_bisimilar with (going_on eps (delta ⊞ B) (delta ⊞ B)).
      - symmetry. apply still, outcome_eps_seq. eexists. split; [|reflexivity]. apply outcome_alt.
        exists delta, B. now rewrite !outcome_do.
      - apply comes_to_directly; [intros x moves; inspect | some_step]. }
    apply comes_to_directly in free; [|intros x moves]; inspect.
  - inversion answer; inspect.
  - apply can_responds, step_can. left. split; [reflexivity | now exists eps].
Qed.

(** ** So [==] does not relate everything *)

Corollary equivalent_is_not_trivial : ~ (forall x y, x == y).
Proof. intros all. apply A4_as_printed_is_false. auto. Qed.

(** It tells actions apart, and it sees weights. *)
Corollary actions_differ : ~ A == B.
Proof. by_first_step a. Qed.

Corollary weights_differ : ~ coin == A ⊕[half] coin.
Proof. by_first_step a. Qed.

End Refutations.
