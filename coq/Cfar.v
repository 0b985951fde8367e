(** * The cluster fair abstraction rule, as the kernel checks it

    A cluster is written down as data: the left side of each premise, and its right side with the summands sorted into
    steps and exits. That the steps connect the members and hold no trap is then a computation. What is left are
    equations and inequalities, the same that the kernel asks for. The examples at the end show the use. *)

From Coq Require Import Arith Bool Relations.
From Pipa Require Export Cluster.
From Pipa Require Import Congruence Axioms Offers.

Section Cfar.
Context {signature : Signature}.

(** Members count from 0. In a toss, [first] claims that [0 < p], and [second] that [p < 1]. *)
Inductive target := Member (j : nat) | Tossed (D : target) (p : Qc) (first second : bool) (D' : target).

Inductive summands :=
| Nothing  (* delta *)
| Silently (D : target)  (* tau · D *)
| Hidden (a : action) (D : target)  (* a · D, where a is in the hidden set *)
| Exit (x : process)
| Both (s s' : summands).  (* s ⊞ s' *)

Definition cluster := list (process * summands).

Fixpoint entry (c : cluster) (j : nat) : process * summands :=
  match c, j with [], _ => (delta, Nothing) | e :: _, O => e | _ :: rest, S j => entry rest j end.

Definition member_of c j := let (t, _) := entry c j in t.
Definition summands_of c j := let (_, s) := entry c j in s.

Fixpoint target_term c D : process :=
  match D with Member j => member_of c j | Tossed D p _ _ D' => target_term c D ⊕[p] target_term c D' end.

Fixpoint summands_term c s : process :=
  match s with
  | Nothing => delta
  | Silently D => tau · target_term c D
  | Hidden a D => a · target_term c D
  | Exit x => x
  | Both s s' => summands_term c s ⊞ summands_term c s'
  end.

(** ** The exits *)

(** The sum without its steps and without [delta], unless nothing is left. *)
Fixpoint without_steps s : option process :=
  match s with
  | Exit x => Some x
  | Both s s' =>
      match without_steps s, without_steps s' with
      | Some x, Some y => Some (x ⊞ y)
      | Some x, None => Some x
      | None, rest => rest
      end
  | _ => None
  end.

Fixpoint exits_of (c : cluster) : list process :=
  match c with
  | [] => []
  | (_, s) :: rest => match without_steps s with Some e => e :: exits_of rest | None => exits_of rest end
  end.

(** In any order, and each as often as one likes. *)
Definition same_exits c exits := incl (exits_of c) exits /\ incl exits (exits_of c).

(** ** What the user proves *)

Fixpoint weights D : Prop :=
  match D with
  | Member _ => True
  | Tossed D p first second D' =>
      (if first then 0 < p else True) /\ (if second then p < 1 else True) /\ weights D /\ weights D'
  end.

Fixpoint step_obligations I s : Prop :=
  match s with
  | Silently D => weights D
  | Hidden a D => Hide I a == tau /\ Encap I a == delta /\ weights D
  | Both s s' => step_obligations I s /\ step_obligations I s'
  | _ => True
  end.

Fixpoint for_all {A} (P : A -> Prop) items : Prop :=
  match items with [] => True | a :: rest => P a /\ for_all P rest end.

Definition obligations I (c : cluster) exits :=
  for_all (fun '(t, s) => t == summands_term c s) c /\
  for_all (fun '(_, s) => step_obligations I s) c /\
  for_all (fun e => resolved e /\ never_ends e) exits.

(** ** What is computed *)

(** [None] stands for [tau]. An action that is a parameter could not be compared with [tau] by computation. *)
Fixpoint steps_of s : list (option action * target) :=
  match s with
  | Silently D => [(None, D)]
  | Hidden a D => [(Some a, D)]
  | Both s s' => steps_of s ++ steps_of s'
  | _ => []
  end.

Fixpoint below m D : bool := match D with Member j => j <? m | Tossed D _ _ _ D' => below m D && below m D' end.

(** Whatever the weights, [D] becomes some member that passes [test] with a positive probability. *)
Fixpoint hits (test : nat -> bool) D : bool :=
  match D with
  | Member j => test j
  | Tossed D _ first second D' =>
      let one := hits test D in let two := hits test D' in first && one || second && two || one && two
  end.

Definition is_in known j := existsb (Nat.eqb j) known.
Definition has_arrow c i j := existsb (fun s => hits (Nat.eqb j) (snd s)) (steps_of (summands_of c i)).

(** Three rules that add the member [j] to those that are [known]. *)
Definition reached_from c i known j := (j =? i) || existsb (fun k => has_arrow c k j) known.
Definition returns_to c i known j := (j =? i) || existsb (has_arrow c j) known.
Definition has_rank c known j :=
  forallb (fun s => match s with (None, D) => hits (is_in known) D | _ => true end) (steps_of (summands_of c j)).

(** In the end, the rule adds all of the [m] members. *)
Definition covers m (rule : list nat -> nat -> bool) :=
  forallb (is_in (Nat.iter m (fun known => filter (rule known) (seq 0 m)) [])) (seq 0 m).

Definition checked (c : cluster) i : bool :=
  let m := length c in
  (i <? m) && forallb (fun e => forallb (fun s => below m (snd s)) (steps_of (snd e))) c &&
  covers m (reached_from c i) && covers m (returns_to c i) && covers m (has_rank c).

(** ** From these to the conditions of [cluster_abstraction] *)

Lemma for_all_in A (P : A -> Prop) items a : for_all P items -> In a items -> P a.
Proof. induction items; cbn; intuition congruence. Qed.

Lemma is_in_spec known j : is_in known j = true <-> In j known.
Proof. unfold is_in. rewrite existsb_exists. setoid_rewrite Nat.eqb_eq. split; [now intros (? & ? & ->) | eauto]. Qed.

Definition index m := {j | (j < m)%nat}.
Local Notation "` j" := (proj1_sig j) (at level 9, format "` j").

Lemma index_eq m (i j : index m) : `i = `j -> i = j.
Proof. apply eq_sig_hprop. intros. apply proof_irrelevance. Qed.

Lemma covers_induction m rule (P : index m -> Prop) : covers m rule = true ->
  (forall known j, (forall n, In n known -> exists k, `k = n /\ P k) -> rule known `j = true -> P j) -> forall j, P j.
Proof.
  intros all closed j.
  assert (sound : forall rounds n, In n (Nat.iter rounds (fun known => filter (rule known) (seq 0 m)) []) ->
    exists k, `k = n /\ P k).
  { induction rounds; [easy|]. intros n [[_ small]%in_seq added]%filter_In. exists (exist _ n small). eauto. }
  destruct (sound m `j) as (k & ->%index_eq & ?); [|assumption].
  apply is_in_spec, (proj1 (forallb_forall _ _) all), in_seq. split; [apply Nat.le_0_l | apply (proj2_sig j)].
Qed.

Lemma entry_in c (j : index (length c)) : In (member_of c `j, summands_of c `j) c.
Proof.
  destruct j as [j small]. unfold member_of, summands_of. cbn [proj1_sig].
  revert j small. induction c as [|[] c IH]; [easy|].
  intros [|j] small; [now left | right; now apply IH, Nat.succ_lt_mono].
Qed.

Lemma in_exits_of c e : In e (exits_of c) <-> exists j : index (length c), without_steps (summands_of c `j) = Some e.
Proof.
  assert (listed : In e (exits_of c) <-> exists j, (j < length c)%nat /\ without_steps (summands_of c j) = Some e).
  { induction c as [|[t s] c IH]; [split; [easy | now intros (? & ? & _)]|].
    transitivity (without_steps s = Some e \/ In e (exits_of c)).
    - cbn [exits_of]. destruct (without_steps s); cbn [In]; intuition congruence.
    - rewrite IH. split; [intros [?|(j & ? & ?)]; [exists O | exists (S j)] | intros ([|j] & ? & ?)];
        cbn [length] in *; eauto with arith. }
  rewrite listed. split; [intros (j & small & ?); now exists (exist _ j small) | intros ([j ?] & ?); eauto].
Qed.

Lemma hits_outcomes c test D : weights D -> hits test D = true ->
  exists j, test j = true /\ forall h, outcome (member_of c j) h -> outcome (target_term c D) h.
Proof.
  induction D as [j|D IH p first second D' IH']; [eauto|]. intros (above & under & ? & ?) hit.
  assert (0 < p /\ hits test D = true \/ p < 1 /\ hits test D' = true) as [[? (j & ? & ?)%IH]|[? (j & ? & ?)%IH']];
    try assumption; [|exists j; cbn [target_term]; setoid_rewrite outcome_toss; auto ..].
  assert (0 < p \/ p < 1) by (destruct (classic (0 < p)); [left | right]; qlra).
  cbn [hits] in hit. destruct first, second, (hits test D), (hits test D'); try discriminate; tauto.
Qed.

Lemma below_over c D : below (length c) D = true -> over (index (length c)) (fun j => member_of c `j) (target_term c D).
Proof.
  induction D as [j|D IH p first second D' IH'].
  - intros small%Nat.ltb_lt h ?. now exists (exist _ j small).
  - intros []%andb_prop h [[]|[]]%outcome_toss; [now apply IH | now apply IH'].
Qed.

Lemma hidden_inside I (a : action) : Hide I a == tau -> Encap I a == delta -> inside a I.
Proof.
  assert (heads : forall x y h k, x == y -> (forall n, outcome x n <-> n = h) -> outcome y k -> rooted k h).
  { intros x y h k same single found. symmetry in same.
    now destruct (alike_outcome rooted y x k _ same found) as (? & ->%single & ?). }
  intros hiding blocking sigma.
  apply heads with (h := Hide I a) (k := tau) in hiding as [hiding _];
    [apply heads with (h := Encap I a) (k := delta) in blocking as [_ blocking]|..]; try now apply outcome_do.
  2, 3: intros n; autorewrite with outcome; setoid_rewrite outcome_do; split; [now intros (? & -> & ?) | eauto].
  destruct (proj2 (hiding sigma) Silent eps) as (? & (l & y & [labelled ->] & _) & _); [easy|].
  rewrite labelled. apply NNPP. intros free.
  destruct (proj2 (blocking sigma) l (Encap I eps)) as (? & [[=] _] & _). now exists eps.
Qed.

Lemma step_obligations_in I s a D : step_obligations I s -> In (a, D) (steps_of s) ->
  weights D /\ match a with Some a => inside a I | None => True end.
Proof.
  induction s; cbn [steps_of step_obligations]; try easy.
  - now intros ? [[= <- <-]|[]].
  - intros (? & ? & ?) [[= <- <-]|[]]. auto using hidden_inside.
  - intros [] []%in_app_or; auto.
Qed.

Definition step_term c (s : option action * target) :=
  (match fst s with Some a => a | None => Tau end, target_term c (snd s)).

Definition exit_term s := match without_steps s with Some e => e | None => delta end.

Lemma sum_of_app xs ys : sum_of (xs ++ ys) == sum_of xs ⊞ sum_of ys.
Proof.
  assert (cons : forall x rest, sum_of (x :: rest) == x ⊞ sum_of rest) by (intros x []; [symmetry; apply A6 | easy]).
  induction xs as [|x xs IH]; cbn [app]; [now rewrite A1, A6 | now rewrite !cons, IH, A2].
Qed.

Lemma summands_sorted c s : summands_term c s == sum_of (map summand (map (step_term c) (steps_of s))) ⊞ exit_term s.
Proof.
  induction s as [| | |x|s IH s' IH']; try (symmetry; apply A6); [cbn; now rewrite A1, A6|].
  assert (exit_term (Both s s') == exit_term s ⊞ exit_term s') as ->.
  { unfold exit_term. cbn [without_steps].
    destruct (without_steps s), (without_steps s'); rewrite ?A6; try reflexivity. now rewrite A1, A6. }
  cbn [summands_term steps_of]. rewrite !map_app, sum_of_app, IH, IH', !A2.
  now rewrite <- (A2 (exit_term s)), (A1 (exit_term s)), A2.
Qed.

Section Checked.
Variables (I : actions) (c : cluster).
Hypothesis obliged : for_all (fun '(_, s) => step_obligations I s) c.

Let M := index (length c).
Let t (j : M) := member_of c `j.
Let steps (j : M) := map (step_term c) (steps_of (summands_of c `j)).

Lemma step_obliged (j : M) a D : In (a, D) (steps_of (summands_of c `j)) ->
  weights D /\ match a with Some a => inside a I | None => True end.
Proof. apply step_obligations_in, (for_all_in _ _ _ _ obliged (entry_in c j)). Qed.

Lemma has_arrow_sound (i j : M) : has_arrow c `i `j = true -> arrow M t steps i j.
Proof.
  intros ([a D] & listed & hit)%existsb_exists.
  apply (hits_outcomes c) in hit as (? & <-%Nat.eqb_eq & part); [|now apply (step_obliged i a)].
  destruct (outcome_exists (t j)) as [h ?]. do 2 eexists. split; [exact (in_map (step_term c) _ _ listed)|].
  exists h. auto.
Qed.

Lemma covers_connected (root : M) :
  covers (length c) (reached_from c `root) = true -> covers (length c) (returns_to c `root) = true ->
  forall i j, clos_refl_trans M (arrow M t steps) i j.
Proof.
  intros forth back i j. apply rt_trans with root;
    [revert i; apply (covers_induction _ _ _ back) | revert j; apply (covers_induction _ _ _ forth)];
    intros known k earlier
      [->%Nat.eqb_eq%index_eq|(n & (m & <- & ?)%earlier & ?%has_arrow_sound)%existsb_exists]%orb_prop;
    eauto using clos_refl_trans.
Qed.

(** It takes a map to see that an action in [I] is not [tau]. *)
Lemma covers_no_trap (sigma : evaluation) :
  covers (length c) (has_rank c) = true -> forall T, trap M t steps T -> forall j, ~ T j.
Proof.
  intros all T trapped. apply (covers_induction _ _ _ all). intros known j earlier lower caught.
  destruct (trapped j caught) as (? & ([a D] & [= silent <-] & listed)%in_map_iff & stays).
  destruct (step_obliged j a D listed) as [sure hiding]. destruct a; [subst; now destruct (hiding sigma)|].
  apply (proj1 (forallb_forall _ _) lower), (hits_outcomes c) in listed as (n & known_n & part); [|assumption].
  apply is_in_spec, earlier in known_n as (k & <- & free). destruct (outcome_exists (t k)) as [h ?].
  apply free, stays. exists h. auto.
Qed.

End Checked.

Lemma checked_abstraction I c exits i : checked c i = true -> same_exits c exits -> obligations I c exits ->
  alike bisimilar (Hide I (member_of c i)) (Hide I (sum_of exits)).
Proof.
  unfold checked. rewrite !andb_true_iff, Nat.ltb_lt.
  intros ((((small & bounded) & forth) & back) & ranks) [all only] (equations & obliged & good).
  destruct (classic (inhabited evaluation)) as [[sigma]|no_map].
  2: { apply alike_within with delta; intros; apply rooted_bisimilar; split; intros sigma; now destruct no_map. }
  refine (cluster_abstraction I (index (length c)) (fun j => member_of c `j)
    (fun j => map (step_term c) (steps_of (summands_of c `j))) (fun j => exit_term (summands_of c `j)) exits
    _ _ (covers_connected I c obliged (exist _ i small) forth back) (covers_no_trap I c obliged sigma ranks) _ _ _
    (exist _ i small)).
  - intros j. rewrite <- summands_sorted. exact (for_all_in _ _ _ _ equations (entry_in c j)).
  - intros j ? ? ([a D] & [= <- <-] & listed)%in_map_iff. split.
    + apply (step_obliged I c obliged) in listed as [_ ?]. destruct a; auto.
    + apply below_over. pose proof (proj1 (forallb_forall _ _) bounded _ (entry_in c j)) as each_step.
      exact (proj1 (forallb_forall _ _) each_step _ listed).
  - intros j. unfold exit_term. destruct (without_steps _) eqn:rest; [right; apply all, in_exits_of|]; eauto.
  - intros e [j rest]%only%in_exits_of. exists j. unfold exit_term. now rewrite rest.
  - intros e. exact (for_all_in _ _ _ e good).
Qed.

(** ** The rule *)

Theorem CFAR I c exits i (alpha : action) : checked c i = true -> same_exits c exits -> obligations I c exits ->
  alpha · Hide I (member_of c i) == alpha · Hide I (sum_of exits).
Proof. intros. now apply prefix_equivalent, checked_abstraction. Qed.

Theorem CFAR_toss I c exits i (alpha : action) p z :
  probability p -> checked c i = true -> same_exits c exits -> obligations I c exits ->
  alpha · (Hide I (member_of c i) ⊕[p] z) == alpha · (Hide I (sum_of exits) ⊕[p] z).
Proof. intros. now apply prefix_toss_equivalent, checked_abstraction. Qed.

End Cfar.

Ltac list_exits :=
  cbv [same_exits exits_of without_steps]; split; repeat simple apply incl_cons;
  solve [simple apply incl_nil_l | repeat first [simple apply in_eq | simple apply in_cons]].

Ltac list_obligations :=
  cbv [obligations for_all step_obligations weights summands_term target_term member_of entry];
  repeat lazymatch goal with |- _ /\ _ => split | |- True => constructor end.

(** Proves the conclusion of CFAR for the member [i]. It leaves, in this order: [probability p] if there is a toss; the
    premises; for each step, that its action is hidden and blocked, and the claims about its weights; and for each exit,
    that it is resolved and never ends. *)
Ltac by_CFAR c exits i :=
  lazymatch goal with
  | |- Do ?alpha · (Hide ?H _ ⊕[?p] ?z) == _ =>
      refine (CFAR_toss H c exits i alpha p z _ _ _ _); [| now vm_compute | list_exits | list_obligations]
  | |- Do ?alpha · Hide ?H _ == _ =>
      refine (CFAR H c exits i alpha _ _ _); [now vm_compute | list_exits | list_obligations]
  end.

Section Examples.
Context {signature : Signature}.

(** Koomen's fair abstraction rule: a hidden loop is left in the end. *)
Example koomen I (alpha beta : action) x y : x == alpha · x ⊞ y ->
  Hide I alpha == tau -> Encap I alpha == delta -> resolved y -> never_ends y ->
  beta · Hide I x == beta · Hide I y.
Proof. intros. by_CFAR [(x, Both (Hidden alpha (Member 0)) (Exit y))] [y] 0%nat; assumption. Qed.

(** The silent step of [x] is no trap, because it gets to [x'] with a positive probability. The exits are the same. *)
Example lossy_cycle I (alpha beta : action) x x' y p q z :
  x == y ⊞ tau · (x' ⊕[p] x) -> x' == (alpha · x ⊞ delta) ⊞ y -> 0 < p -> probability q ->
  Hide I alpha == tau -> Encap I alpha == delta -> resolved y -> never_ends y ->
  beta · (Hide I x' ⊕[q] z) == beta · (Hide I y ⊕[q] z).
Proof.
  intros. by_CFAR
    [(x, Both (Exit y) (Silently (Tossed (Member 1) p true false (Member 0))));
     (x', Both (Both (Hidden alpha (Member 0)) Nothing) (Exit y))] [y] 1%nat; assumption.
Qed.

(** [x == tau · x] has many solutions, so it is no cluster. *)
Example silent_loop_is_refused x : checked [(x, Silently (Member 0))] 0 = false.
Proof. reflexivity. Qed.

End Examples.
